/* Odd primes below 256 with AVX-512: one instruction adds four products to each of 16 sums. */
#include "bytes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TILE_ROWS 6 /* 24 of the 32 registers hold sums. */

/* Sums below 2^23, modulo p. The rounded quotient is off by less than one. */
FOR_AVX512 INLINE __m512i reduce(__m512i sums, int p)
{
    __m512 scaled = _mm512_mul_ps(_mm512_cvtepi32_ps(sums), _mm512_set1_ps(1.0f / p));
    __m512i modulus = _mm512_set1_epi32(p);
    __m512i rest = _mm512_sub_epi32(sums, _mm512_mullo_epi32(_mm512_cvtps_epi32(scaled), modulus));
    return _mm512_min_epu32(rest, _mm512_add_epi32(rest, modulus));
}

/* Put the four bytes of each column side by side. Packing undoes the order that this makes. */
FOR_AVX512 INLINE void interleave(__m512i quads[4], __m512i a, __m512i b, __m512i c, __m512i d)
{
    __m512i low_ab = _mm512_unpacklo_epi8(a, b), high_ab = _mm512_unpackhi_epi8(a, b);
    __m512i low_cd = _mm512_unpacklo_epi8(c, d), high_cd = _mm512_unpackhi_epi8(c, d);
    quads[0] = _mm512_unpacklo_epi16(low_ab, low_cd);
    quads[1] = _mm512_unpackhi_epi16(low_ab, low_cd);
    quads[2] = _mm512_unpacklo_epi16(high_ab, high_cd);
    quads[3] = _mm512_unpackhi_epi16(high_ab, high_cd);
}

/* This is _mm512_dpbusd_epi32, with which GCC 12 stores every sum at every step. */
FOR_AVX512 INLINE __m512i add_four_products(__m512i sums, __m512i entries, __m512i coefficients)
{
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(entries), "v"(coefficients));
    return sums;
}

FOR_AVX512 INLINE void tile(int p, uint8_t *target, size_t target_stride,
                            const int8_t *coefficients, const uint8_t *B, size_t stride,
                            size_t depth, size_t rows, size_t lines)
{
    __m512i sums[TILE_ROWS][4], zero = _mm512_setzero_si512(); /* by row, or else by line */
    size_t step = rows > 1 ? target_stride : LINE;
#pragma GCC unroll 6
    for (size_t s = 0; s < rows * lines; s++)
        interleave(sums[s], _mm512_load_si512(target + s * step), zero, zero, zero);
    for (size_t t = 0; t < depth; t += 4) {
        const __m512i *a = (const __m512i *)(B + t * stride);
        const __m512i *b = (const __m512i *)row_or_last(B, stride, t + 1, depth);
        const __m512i *c = (const __m512i *)row_or_last(B, stride, t + 2, depth);
        const __m512i *d = (const __m512i *)row_or_last(B, stride, t + 3, depth);
#pragma GCC unroll 4
        for (size_t j = 0; j < lines; j++) {
            __m512i quads[4];
            interleave(quads, a[j], b[j], c[j], d[j]);
#pragma GCC unroll 6
            for (size_t i = 0; i < rows; i++) {
                int32_t four;
                memcpy(&four, coefficients + i * DEPTH + t, 4);
#pragma GCC unroll 4
                for (size_t q = 0; q < 4; q++)
                    sums[i + j][q] =
                        add_four_products(sums[i + j][q], quads[q], _mm512_set1_epi32(four));
            }
        }
    }
#pragma GCC unroll 6
    for (size_t s = 0; s < rows * lines; s++) {
        __m512i low = _mm512_packus_epi32(reduce(sums[s][0], p), reduce(sums[s][1], p));
        __m512i high = _mm512_packus_epi32(reduce(sums[s][2], p), reduce(sums[s][3], p));
        _mm512_store_si512(target + s * step, _mm512_packus_epi16(low, high));
    }
}

FOR_AVX512 static void product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    tiled_product(field, C, A, B, negate, tile, TILE_ROWS, DEPTH);
}

FOR_AVX512 INLINE __m512i multiply_add(__m512i target, __m512i c, __m512i source, __m512i p,
                                       __m512i factor)
{
    __m512i sum = _mm512_add_epi16(target, _mm512_mullo_epi16(c, source));
    __m512i rest = _mm512_sub_epi16(sum, _mm512_mullo_epi16(_mm512_mulhi_epu16(sum, factor), p));
    return _mm512_min_epu16(rest, _mm512_sub_epi16(rest, p));
}

FOR_AVX512 static void multiple(const Field *field, uint8_t *target, uint64_t c,
                                const uint8_t *source, size_t size)
{
    __m512i p = _mm512_set1_epi16(field->p), factor = _mm512_set1_epi16(barrett_factor(field->p));
    __m512i scalar = _mm512_set1_epi16(c), mask = _mm512_set1_epi16(255);
    for (size_t j = 0; j < size; j += LINE) {
        __m512i x = _mm512_load_si512(target + j), y = _mm512_load_si512(source + j);
        __m512i even = multiply_add(x & mask, scalar, y & mask, p, factor);
        __m512i odd =
            multiply_add(_mm512_srli_epi16(x, 8), scalar, _mm512_srli_epi16(y, 8), p, factor);
        _mm512_store_si512(target + j, even | _mm512_slli_epi16(odd, 8));
    }
}

Arithmetic byte_arithmetic_avx512(void) { return (Arithmetic){product, multiple}; }

#endif
