/* GF(2): an entry is a bit, and a sum is an exclusive or. */
#include "kernel.h"

#define LINE_WORDS (LINE / sizeof(Word))
#define GROUP 8        /* rows added in one pass over the target */
#define CHUNK_WORDS 16 /* words of coefficients whose rows are listed at a time */
#define PANEL_LINES 2  /* The tables of a panel then take 32 KiB, and stay in the first cache. */
/* From this many rows on, tables of sums repay their making. Rows wider than a panel need three
 * times as many, as they are then read out of order. */
#define TABLE_ROWS 8

/* Word `index` of a row of `depth` coefficients. */
INLINE uint64_t coefficient_word(const uint8_t *coefficients, size_t index, size_t depth)
{
    uint64_t word = ((const Word *)coefficients)[index];
    return depth - 64 * index < 64 ? word & ~(UINT64_MAX << depth % 64) : word;
}

INLINE void add_rows(Word *restrict target, const uint8_t **rows, size_t count, size_t lines)
{
#pragma GCC unroll 1 /* Unrolled, it would no longer be vectorised. */
    for (size_t j = 0; j < lines * LINE_WORDS; j++) {
        uint64_t sum = target[j];
#pragma GCC unroll 16
        for (size_t r = 0; r < count; r++)
            sum ^= ((const Word *)rows[r])[j];
        target[j] = sum;
    }
}

/* Add the rows of B that the coefficients select; the others are never read. */
INLINE void add_selected(Word *target, const uint8_t *coefficients, Planes B, size_t lines)
{
    const uint8_t *selected[64 * CHUNK_WORDS];
    size_t words = (B.count + 63) / 64;
    for (size_t start = 0; start < words; start += CHUNK_WORDS) {
        size_t count = 0, done = 0;
        for (size_t w = start; w < MIN(words, start + CHUNK_WORDS); w++)
            for (uint64_t word = coefficient_word(coefficients, w, B.count); word; word &= word - 1)
                selected[count++] = plane(B, 64 * w + __builtin_ctzll(word));
        for (; done + GROUP <= count; done += GROUP) {
            const uint8_t *group[GROUP]; /* A local copy stays in registers. */
            memcpy(group, selected + done, sizeof group);
            add_rows(target, group, GROUP, lines);
        }
        for (; done < count; done++)
            add_rows(target, selected + done, 1, lines);
    }
}

INLINE void set_sum(Word *restrict sum, const Word *restrict a, const Word *restrict b,
                    size_t lines)
{
#pragma GCC unroll 1
    for (size_t j = 0; j < lines * LINE_WORDS; j++)
        sum[j] = a[j] ^ b[j];
}

/* The method of the Four Russians on a panel of columns: all 16 sums of each 4 rows of B. */
INLINE void add_by_tables(Planes C, Planes A, Planes B, size_t first_line, size_t lines)
{
    Word tables[16][16][PANEL_LINES * LINE_WORDS] __attribute__((aligned(LINE)));
    for (size_t w = 0; 64 * w < B.count; w++) {
        for (size_t t = 0; t < 16; t++) {
            memset(tables[t][0], 0, lines * LINE);
            for (size_t bit = 0; bit < 4 && 64 * w + 4 * t + bit < B.count; bit++) {
                const Word *row =
                    (const Word *)(plane(B, 64 * w + 4 * t + bit) + first_line * LINE);
                for (size_t known = 0; known < 1u << bit; known++)
                    set_sum(tables[t][known | 1 << bit], tables[t][known], row, lines);
            }
        }
        for (size_t i = 0; i < C.count; i++) {
            uint64_t word = coefficient_word(plane(A, i), w, B.count);
            const uint8_t *sums[16];
#pragma GCC unroll 16
            for (size_t t = 0; t < 16; t++)
                sums[t] = (const uint8_t *)tables[t][word >> 4 * t & 15];
            add_rows((Word *)(plane(C, i) + first_line * LINE), sums, 16, lines);
        }
    }
}

INLINE void bit_product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    (void)negate;
    size_t lines = plane_size(field, C.width) / LINE, line = 0;
    if (C.count < (lines > PANEL_LINES ? 3 : 1) * TABLE_ROWS) {
        for (size_t i = 0; i < C.count; i++)
            add_selected((Word *)plane(C, i), plane(A, i), B, lines);
        return;
    }
    for (; line + PANEL_LINES <= lines; line += PANEL_LINES)
        add_by_tables(C, A, B, line, PANEL_LINES);
    for (; line < lines; line++)
        add_by_tables(C, A, B, line, 1);
}

INLINE void bit_multiple(const Field *field, uint8_t *target, uint64_t c, const uint8_t *source,
                         size_t size)
{
    (void)field, (void)c;
    add_rows((Word *)target, &source, 1, size / LINE);
}

AT_EVERY_LEVEL(bit_arithmetic, bit_product, bit_multiple)
