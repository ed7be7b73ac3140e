/* Odd primes below 256 with AVX2: 16-bit sums for small primes, 32-bit sums for the others. */
#include "bytes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TILE_ROWS 4     /* 8 of the 16 registers hold sums. */
#define SMALL_PRIMES 48 /* Below this, 16 bits hold a sum of at least 28 products. */

/* How many products, each at most (p/2)(p-1) in size, keep a sum within +-(2^15 - 2p). */
INLINE size_t short_depth(int p) { return MIN(DEPTH, (32768 - 2 * p) / (p / 2 * (p - 1)) / 4 * 4); }

FOR_AVX2 INLINE __m256i reduce_short(__m256i sums, int p)
{
    __m256i modulus = _mm256_set1_epi16(p);
    __m256i quotient = _mm256_mulhi_epu16(sums, _mm256_set1_epi16(barrett_factor(p)));
    __m256i rest = _mm256_sub_epi16(sums, _mm256_mullo_epi16(quotient, modulus));
    return _mm256_min_epu16(rest, _mm256_sub_epi16(rest, modulus));
}

/* `rows` x `vectors` of 32 columns, at most four in all. */
FOR_AVX2 INLINE void short_sums(int p, uint8_t *target, size_t step, const int8_t *coefficients,
                                const uint8_t *B, size_t stride, size_t depth, size_t rows,
                                size_t vectors)
{
    __m256i sums[TILE_ROWS][2], zero = _mm256_setzero_si256();
    __m256i lift = _mm256_set1_epi16(32768 / p * p); /* A multiple of p keeps the sum positive. */
#pragma GCC unroll 4
    for (size_t s = 0; s < rows * vectors; s++) {
        __m256i old = *(__m256i *)(target + s * step);
        sums[s][0] = _mm256_add_epi16(lift, _mm256_unpacklo_epi8(old, zero));
        sums[s][1] = _mm256_add_epi16(lift, _mm256_unpackhi_epi8(old, zero));
    }
    for (size_t t = 0; t < depth; t += 2) {
        const __m256i *a = (const __m256i *)(B + t * stride);
        const __m256i *b = (const __m256i *)row_or_last(B, stride, t + 1, depth);
#pragma GCC unroll 4
        for (size_t j = 0; j < vectors; j++) {
            __m256i low = _mm256_unpacklo_epi8(a[j], b[j]), high = _mm256_unpackhi_epi8(a[j], b[j]);
#pragma GCC unroll 4
            for (size_t i = 0; i < rows; i++) {
                int16_t two;
                memcpy(&two, coefficients + i * DEPTH + t, 2);
                __m256i pair = _mm256_set1_epi16(two), *sum = sums[i + j];
                sum[0] = _mm256_add_epi16(sum[0], _mm256_maddubs_epi16(low, pair));
                sum[1] = _mm256_add_epi16(sum[1], _mm256_maddubs_epi16(high, pair));
            }
        }
    }
#pragma GCC unroll 4
    for (size_t s = 0; s < rows * vectors; s++)
        *(__m256i *)(target + s * step) =
            _mm256_packus_epi16(reduce_short(sums[s][0], p), reduce_short(sums[s][1], p));
}

FOR_AVX2 INLINE void short_tile(int p, uint8_t *target, size_t target_stride,
                                const int8_t *coefficients, const uint8_t *B, size_t stride,
                                size_t depth, size_t rows, size_t lines)
{
    size_t vectors = rows > 1 ? 1 : MIN(4, 2 * lines), step = rows > 1 ? target_stride : 32;
    for (size_t j = 0; j < lines * LINE; j += 32 * vectors)
        short_sums(p, target + j, step, coefficients, B + j, stride, depth, rows, vectors);
}

/* Sums below 2^23, modulo p. The rounded quotient is off by less than one. */
FOR_AVX2 INLINE __m256i reduce_long(__m256i sums, int p)
{
    __m256 scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_set1_ps(1.0f / p));
    __m256i modulus = _mm256_set1_epi32(p);
    __m256i rest = _mm256_sub_epi32(sums, _mm256_mullo_epi32(_mm256_cvtps_epi32(scaled), modulus));
    return _mm256_min_epu32(rest, _mm256_add_epi32(rest, modulus));
}

FOR_AVX2 INLINE __m256i widen(const uint8_t *bytes)
{
    return _mm256_cvtepu8_epi16(*(const __m128i *)bytes);
}

/* `rows` x `vectors` of 16 columns, four in all. */
FOR_AVX2 INLINE void long_sums(int p, uint8_t *target, size_t step, const int32_t *pairs,
                               const uint8_t *B, size_t stride, size_t depth, size_t rows,
                               size_t vectors)
{
    __m256i sums[TILE_ROWS][2], zero = _mm256_setzero_si256();
#pragma GCC unroll 4
    for (size_t s = 0; s < TILE_ROWS; s++) {
        sums[s][0] = _mm256_unpacklo_epi16(widen(target + s * step), zero);
        sums[s][1] = _mm256_unpackhi_epi16(widen(target + s * step), zero);
    }
    for (size_t t = 0; t < depth; t += 2) {
#pragma GCC unroll 4
        for (size_t j = 0; j < vectors; j++) {
            __m256i a = widen(B + t * stride + 16 * j);
            __m256i b = widen(row_or_last(B, stride, t + 1, depth) + 16 * j);
            __m256i low = _mm256_unpacklo_epi16(a, b), high = _mm256_unpackhi_epi16(a, b);
#pragma GCC unroll 4
            for (size_t i = 0; i < rows; i++) {
                __m256i pair = _mm256_set1_epi32(pairs[(i * DEPTH + t) / 2]), *sum = sums[i + j];
                sum[0] = _mm256_add_epi32(sum[0], _mm256_madd_epi16(low, pair));
                sum[1] = _mm256_add_epi32(sum[1], _mm256_madd_epi16(high, pair));
            }
        }
    }
#pragma GCC unroll 4
    for (size_t s = 0; s < TILE_ROWS; s++) {
        __m256i rests = _mm256_packus_epi32(reduce_long(sums[s][0], p), reduce_long(sums[s][1], p));
        *(__m128i *)(target + s * step) =
            _mm_packus_epi16(_mm256_castsi256_si128(rests), _mm256_extracti128_si256(rests, 1));
    }
}

FOR_AVX2 INLINE void long_tile(int p, uint8_t *target, size_t target_stride,
                               const int8_t *coefficients, const uint8_t *B, size_t stride,
                               size_t depth, size_t rows, size_t lines)
{
    union {
        int16_t singles[TILE_ROWS * DEPTH];
        int32_t pairs[TILE_ROWS * DEPTH / 2];
    } wide;
    for (size_t i = 0; i < rows; i++)
        for (size_t t = 0; t < depth + depth % 2; t++)
            wide.singles[i * DEPTH + t] = coefficients[i * DEPTH + t];
    size_t vectors = TILE_ROWS / rows, step = rows > 1 ? target_stride : 16;
    for (size_t j = 0; j < lines * LINE; j += 16 * vectors)
        long_sums(p, target + j, step, wide.pairs, B + j, stride, depth, rows, vectors);
}

FOR_AVX2 static void short_product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    tiled_product(field, C, A, B, negate, short_tile, TILE_ROWS, short_depth(field->p));
}

FOR_AVX2 static void long_product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    tiled_product(field, C, A, B, negate, long_tile, TILE_ROWS, DEPTH);
}

FOR_AVX2 static void multiple(const Field *field, uint8_t *target, uint64_t c,
                              const uint8_t *source, size_t size)
{
    __m256i scalar = _mm256_set1_epi16(c), mask = _mm256_set1_epi16(255);
    int p = field->p;
    for (size_t j = 0; j < size; j += 32) {
        __m256i x = *(__m256i *)(target + j), y = *(const __m256i *)(source + j);
        __m256i even = _mm256_add_epi16(x & mask, _mm256_mullo_epi16(scalar, y & mask));
        __m256i odd = _mm256_add_epi16(_mm256_srli_epi16(x, 8),
                                       _mm256_mullo_epi16(scalar, _mm256_srli_epi16(y, 8)));
        *(__m256i *)(target + j) =
            reduce_short(even, p) | _mm256_slli_epi16(reduce_short(odd, p), 8);
    }
}

Arithmetic byte_arithmetic_avx2(uint64_t p)
{
    return (Arithmetic){p < SMALL_PRIMES ? short_product : long_product, multiple};
}

#endif
