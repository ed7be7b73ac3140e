/* Primes from 257 to 2^22: an entry has 32 bits, and sums are exact in doubles. */
#include "kernel.h"

#define DEPTH 256 /* 256 products below 2^44, and one entry, stay below 2^53. */
#define SPAN 1024 /* columns whose sums are held at a time */
#define GROUP 8   /* rows added in one pass over the sums */

/* An integer below 2^53 and 2^30 p in size, modulo p. The quotient is off by less than one. */
INLINE int32_t reduce(double sum, int32_t p, double inverse)
{
    int32_t rest = sum - p * (double)(int32_t)(sum * inverse + 0.5);
    return rest < 0 ? rest + p : rest;
}

INLINE void add_rows(double *restrict sums, const double *coefficients, const uint8_t *rows,
                     size_t stride, size_t count, size_t span)
{
    for (size_t j = 0; j < span; j++) {
        double sum = sums[j];
        for (size_t r = 0; r < count; r++)
            sum += coefficients[r] * ((const HalfWord *)(rows + r * stride))[j];
        sums[j] = sum;
    }
}

INLINE void half_word_product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    double sums[SPAN] __attribute__((aligned(LINE))), coefficients[DEPTH];
    int32_t p = field->p;
    size_t width = plane_size(field, C.width) / sizeof(HalfWord);
    for (size_t start = 0; start < B.count; start += DEPTH)
        for (size_t left = 0; left < width; left += SPAN)
            for (size_t i = 0; i < C.count; i++) {
                size_t depth = MIN(DEPTH, B.count - start), span = MIN(SPAN, width - left), t;
                HalfWord *target = (HalfWord *)plane(C, i) + left;
                const HalfWord *scalars = (const HalfWord *)plane(A, i) + start;
                const uint8_t *source = plane(B, start) + left * sizeof(HalfWord);
                for (t = 0; t < depth; t++)
                    coefficients[t] = negate ? p - scalars[t] : scalars[t];
                for (size_t j = 0; j < span; j++)
                    sums[j] = target[j];
                for (t = 0; t + GROUP <= depth; t += GROUP)
                    add_rows(sums, coefficients + t, source + t * B.stride, B.stride, GROUP, span);
                for (; t < depth; t++)
                    add_rows(sums, coefficients + t, source + t * B.stride, B.stride, 1, span);
                for (size_t j = 0; j < span; j++)
                    target[j] = reduce(sums[j], p, 1.0 / p);
            }
}

INLINE void half_word_multiple(const Field *field, uint8_t *target, uint64_t c,
                               const uint8_t *source, size_t size)
{
    HalfWord *restrict x = (HalfWord *)target;
    const HalfWord *restrict y = (const HalfWord *)source;
    int32_t p = field->p;
    for (size_t j = 0; j < size / sizeof(HalfWord); j++)
        x[j] = reduce(x[j] + (double)c * y[j], p, 1.0 / p);
}

AT_EVERY_LEVEL(half_word_arithmetic, half_word_product, half_word_multiple)
