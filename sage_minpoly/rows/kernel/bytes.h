/* Odd primes below 256: an entry is a byte. The loops around a tile, which all levels share. */
#ifndef BYTES_H
#define BYTES_H

#include "kernel.h"

/* Rows of B summed before a reduction. With coefficients centred on zero a sum stays below
 * 256 * 125 * 250 + 251 < 2^23, so it is exact as a float. */
#define DEPTH 256
#define BAND 96     /* rows of A whose coefficients are prepared at a time */
#define ROW_LINES 4 /* lines of a tile that has a single row */

/* Add to `rows` x `lines` of the target the first `depth` rows of B times the coefficients. These
 * come DEPTH to a row and are followed by zeros, so that a tile may take four at a time. */
typedef void Tile(int p, uint8_t *target, size_t target_stride, const int8_t *coefficients,
                  const uint8_t *B, size_t stride, size_t depth, size_t rows, size_t lines);

Arithmetic byte_arithmetic_avx2(uint64_t p);
Arithmetic byte_arithmetic_avx512(void);

/* Row `index` of B or, past the end, any row: its coefficient is zero. */
INLINE const uint8_t *row_or_last(const uint8_t *B, size_t stride, size_t index, size_t depth)
{
    return B + MIN(index, depth - 1) * stride;
}

INLINE void centre(int8_t *restrict centred, const uint8_t *restrict residues, size_t count,
                   uint8_t p, bool negate)
{
    uint8_t half = p / 2;
    for (size_t t = 0; t < count; t++) {
        uint8_t c = residues[t] - (residues[t] > half ? p : 0);
        centred[t] = negate ? -c : c;
    }
    memset(centred + count, 0, -count % 4);
}

/* C += A B by tiles of `tile_rows` rows where there are so many; `max_depth` is at most DEPTH. */
INLINE void tiled_product(const Field *field, Planes C, Planes A, Planes B, bool negate, Tile tile,
                          size_t tile_rows, size_t max_depth)
{
    int8_t coefficients[BAND][DEPTH];
    uint8_t panel[DEPTH][LINE]
        __attribute__((aligned(LINE))); /* one line of each row, in 4 pages */
    size_t size = plane_size(field, C.width);
    int p = field->p;
    for (size_t top = 0; top < C.count; top += BAND) {
        size_t rows = MIN(BAND, C.count - top), tiled = rows - rows % tile_rows;
        for (size_t start = 0; start < B.count; start += max_depth) {
            size_t depth = MIN(max_depth, B.count - start);
            const uint8_t *source = plane(B, start);
            for (size_t i = 0; i < rows; i++)
                centre(coefficients[i], plane(A, top + i) + start, depth, p, negate);
            for (size_t j = 0; tiled && j < size; j += LINE) {
                for (size_t t = 0; t < depth; t++) {
                    memcpy(panel[t], source + t * B.stride + j, LINE);
                    if (j + LINE < size)
                        __builtin_prefetch(source + t * B.stride + j + LINE, 0, 2);
                }
                for (size_t i = 0; i < tiled; i += tile_rows)
                    tile(p, plane(C, top + i) + j, C.stride, coefficients[i], panel[0], LINE, depth,
                         tile_rows, 1);
            }
            for (size_t i = tiled; i < rows; i++) {
                uint8_t *target = plane(C, top + i);
                size_t j = 0;
                for (; j + ROW_LINES * LINE <= size; j += ROW_LINES * LINE)
                    tile(p, target + j, 0, coefficients[i], source + j, B.stride, depth, 1,
                         ROW_LINES);
                for (; j < size; j += LINE)
                    tile(p, target + j, 0, coefficients[i], source + j, B.stride, depth, 1, 1);
            }
        }
    }
}

/* For x < 2^16, the high half of x * (2^16 / p) is x / p or one less (Barrett's reduction). */
INLINE uint16_t barrett_factor(unsigned p) { return 65536 / p; }

#endif
