/* Products over GF(2) and GF(3) for a few rows of C, too few to repay tables.
 *
 * A *pattern* is a column of A. The rows of B that have the same pattern are summed, and the sum is
 * added to each row of C that wants it. So each row of B is read once.
 */
#ifndef PATTERNS_H
#define PATTERNS_H

#include "bits.h"

#define CHUNK 256                         /* rows of B at a time: they stay in cache */
#define PATTERN_ROWS (bits == 1 ? 5 : 3)  /* of C at a time, whose patterns are... */
#define PATTERNS 64                       /* ...below this */
#define PATTERN_LINES (bits == 1 ? 4 : 1) /* in a row repay the sorting by patterns... */
#define PATTERN_DEPTH 48                  /* ...if B has so many rows */
#define SPAN 4                            /* lines whose sums are held at a time */

/* One pattern, in so many lines from `left` on. */
INLINE void add_listed(unsigned bits, Planes C, unsigned pattern, Planes B, const uint8_t *list,
                       size_t count, size_t left, size_t lines, bool negate)
{
    Line sums[SPAN] = {0};
    for (size_t r = 0; r < count; r++)
#pragma GCC unroll 4
        for (size_t j = 0; j < lines; j++)
            sums[j] = line_sum(bits, sums[j],
                               sliced(bits, load_line(plane(B, list[r]) + left + j * LINE)));
    for (uint8_t *target = C.data + left; pattern; pattern >>= bits, target += C.stride) {
        unsigned coefficient = pattern % (1 << bits);
#pragma GCC unroll 4
        for (size_t j = 0; coefficient && j < lines; j++)
            add_line(bits, target + j * LINE, sums[j], negate != (coefficient == 2));
    }
}

INLINE void add_by_patterns(unsigned bits, Planes C, Planes A, Planes B, size_t size, bool negate)
{
    uint8_t patterns[CHUNK] __attribute__((aligned(8))) = {0}, lists[PATTERNS][CHUNK];
    uint16_t counts[PATTERNS] = {0};
    for (size_t i = 0; i < C.count; i++)
        for (size_t t = 0; t < B.count; t += 8)
            *(Word *)(patterns + t) |= eight_lanes(bits, plane(A, i), t) << i * bits;
    for (size_t t = 0; t < B.count; t++)
        lists[patterns[t]][counts[patterns[t]]++] = t;
    for (unsigned k = 1; k < 1u << C.count * bits; k++) {
        size_t left = 0;
        for (; counts[k] && left + SPAN * LINE <= size; left += SPAN * LINE)
            add_listed(bits, C, k, B, lists[k], counts[k], left, SPAN, negate);
        for (; counts[k] && left < size; left += LINE)
            add_listed(bits, C, k, B, lists[k], counts[k], left, 1, negate);
    }
}

#endif
