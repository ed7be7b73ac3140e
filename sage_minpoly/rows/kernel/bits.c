/* GF(2) and GF(3): the product for a single row, and the choice of a method. */

/* GCC would otherwise reorder the sums of a line, and run out of registers for their addresses. */
#ifndef __clang__
#pragma GCC optimize("no-tree-reassoc", "no-tree-ter")
#endif

#include "four_russians.h"
#include "patterns.h"

#define GROUP 8 /* rows added in one pass over the target */
/* Tables repay their making from this many rows of C on. */
#define TABLE_ROWS (bits == 1 && size > sizeof(Entry) ? 24 : 10)

/* Add the rows of B whose coefficient has a certain bit set; the others are never read. */
INLINE void add_selected(unsigned bits, uint8_t *target, const uint8_t *coefficients, unsigned bit,
                         Planes B, size_t size, bool negate)
{
    const uint8_t *selected[CHUNK];
    size_t count = 0, done = 0;
    for (size_t first = 0; first < B.count * bits; first += 64) {
        uint64_t word = get_bits(coefficients, first, MIN(64, B.count * bits - first));
        for (word = bits == 1 ? word : word >> bit & LOW_BITS; word; word &= word - 1)
            selected[count++] = plane(B, (first + __builtin_ctzll(word)) / bits);
    }
    for (; done + GROUP <= count; done += GROUP) {
        const uint8_t *group[GROUP]; /* A local copy stays in registers. */
        memcpy(group, selected + done, sizeof group);
        add_rows(bits, target, group, GROUP, size, negate);
    }
    if (done < count)
        add_rows(bits, target, selected + done, count - done, size, negate);
}

INLINE void product(unsigned bits, const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    size_t size = plane_size(field, C.width);
    if (C.count >= TABLE_ROWS && add_by_tables(bits, C, A, B, size, negate))
        return;
    bool has_patterns = C.count > 1 && B.count >= PATTERN_DEPTH && size >= PATTERN_LINES * LINE;
    size_t band = has_patterns ? even_part(C.count, PATTERN_ROWS, 1) : 1;
    for (size_t start = 0; start < B.count; start += CHUNK, A.data += CHUNK * bits / 8) {
        Planes source = some_planes(B, start, MIN(CHUNK, B.count - start));
        for (size_t i = 0; i < C.count; i += band) {
            size_t count = MIN(band, C.count - i);
            if (count > 1)
                add_by_patterns(bits, some_planes(C, i, count), some_planes(A, i, count), source,
                                size, negate);
            else
                for (unsigned bit = 0; bit < bits; bit++) /* The coefficient 2 is -1. */
                    add_selected(bits, plane(C, i), plane(A, i), bit, source, size, negate != bit);
        }
    }
}

#define DEFINE_LEVEL(attributes, name, bits)                                                       \
    attributes static void product_##name(const Field *field, Planes C, Planes A, Planes B,        \
                                          bool negate)                                             \
    {                                                                                              \
        product(bits, field, C, A, B, negate);                                                     \
    }                                                                                              \
    attributes static void multiple_##name(const Field *field, uint8_t *target, uint64_t c,        \
                                           const uint8_t *source, size_t size)                     \
    {                                                                                              \
        (void)field;                                                                               \
        add_rows(bits, target, &source, 1, size, c == 2);                                          \
    }                                                                                              \
    static const Arithmetic name = {product_##name, multiple_##name};

DEFINE_LEVEL(, binary_portable, 1)
DEFINE_LEVEL(, ternary_portable, 2)
#ifdef __x86_64__
DEFINE_LEVEL(FOR_AVX2, binary_avx2, 1) /* It waits for the cache, and AVX-512 is no faster. */
DEFINE_LEVEL(FOR_AVX2, ternary_avx2, 2)
DEFINE_LEVEL(FOR_AVX512, ternary_avx512, 2)
#endif

Arithmetic bit_arithmetic(Level level, uint64_t p)
{
#ifdef __x86_64__
    if (level != PORTABLE)
        return p == 2 ? binary_avx2 : level == AVX512 ? ternary_avx512 : ternary_avx2;
#endif
    (void)level;
    return p == 2 ? binary_portable : ternary_portable;
}
