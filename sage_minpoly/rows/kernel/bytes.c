/* Odd primes below 256 in plain C, and the choice among the levels. */
#include "bytes.h"

INLINE void tile(int p, uint8_t *target, size_t target_stride, const int8_t *coefficients,
                 const uint8_t *B, size_t stride, size_t depth, size_t rows, size_t lines)
{
    (void)target_stride, (void)rows; /* One row at a time. */
    int32_t sums[ROW_LINES * LINE];
    for (size_t j = 0; j < lines * LINE; j++)
        sums[j] = target[j] + DEPTH * (p / 2) * p; /* A multiple of p keeps the sum positive. */
    for (size_t t = 0; t < depth; t++)
        for (size_t j = 0; j < lines * LINE; j++)
            sums[j] += (int16_t)(coefficients[t] * B[t * stride + j]);
    float inverse = 1.0f / p;
    for (size_t j = 0; j < lines * LINE; j++) {
        int32_t rest = sums[j] - p * (int32_t)(sums[j] * inverse + 0.5f);
        target[j] = rest < 0 ? rest + p : rest;
    }
}

static void product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    /* No tiles of several rows: the compiler would not keep their sums in registers. */
    tiled_product(field, C, A, B, negate, tile, SIZE_MAX, DEPTH);
}

static void multiple(const Field *field, uint8_t *target, uint64_t c, const uint8_t *source,
                     size_t size)
{
    uint16_t p = field->p, factor = barrett_factor(p), scalar = c;
    for (size_t j = 0; j < size; j++) {
        uint16_t sum = target[j] + scalar * source[j];
        uint16_t rest = sum - p * (uint16_t)((uint32_t)sum * factor >> 16);
        target[j] = rest >= p ? rest - p : rest;
    }
}

Arithmetic byte_arithmetic(Level level, uint64_t p)
{
#ifdef __x86_64__
    if (level != PORTABLE)
        return level == AVX512 ? byte_arithmetic_avx512() : byte_arithmetic_avx2(p);
#endif
    (void)level, (void)p;
    return (Arithmetic){product, multiple};
}
