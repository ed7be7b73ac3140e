/* Products over GF(2) and GF(3) by the method of the Four Russians.
 *
 * A *table* holds every combination of a few rows of B, so that one look-up adds them all. A *pass*
 * fills half the first cache with tables for one panel of columns, and goes down a band of C.
 */
#ifndef FOUR_RUSSIANS_H
#define FOUR_RUSSIANS_H

#include "bits.h"

#include <stdlib.h>

#define PANEL_LINES 2
#define BAND 1024        /* rows of C at most, whose panel stays in the second cache */
#define KEYS (32 * BAND) /* prepared at a time */
#define AHEAD 8          /* rows of C that are being fetched */
#define TABLE_DEPTH 4    /* rows of B */
#define MOST_ENTRIES 164 /* in all tables of a pass */

typedef uint8_t Entry[PANEL_LINES * LINE];

/* The coefficients of a row in one pass fill 32 bits. */
INLINE size_t pass_depth(unsigned bits) { return 32 / bits; }
INLINE size_t tables_in_a_pass(unsigned bits) { return pass_depth(bits) / TABLE_DEPTH; }

/* Over GF(3), take the coefficients as digits -1, 0 and 1 of a number from -40 to 40. A table has
 * no entries for negative numbers: a sliced line is negated by reading its halves in turned order.
 */
INLINE size_t entries_in_a_table(unsigned bits) { return bits == 1 ? 16 : 41; }

/* Turn four such coefficients into the place of the half that is read first. */
INLINE uint8_t ternary_key(uint8_t lanes)
{
    uint8_t twos = lanes >> 1 & 0x55, ones = lanes & 0x55;
    uint8_t plus = ones - (ones >> 2 & 0x11), minus = twos - (twos >> 2 & 0x11); /* in base 3... */
    int8_t number = plus - minus - 7 * ((plus >> 4) - (minus >> 4));             /* ...and 9 */
    return (number < 0 ? -number : number) * (sizeof(Entry) / sizeof(Words)) + (number < 0);
}

/* A *key* is a row's coefficients in one pass. Return the byte of a table at which it points. */
INLINE size_t place_in_table(unsigned bits, uint32_t key, size_t table)
{
    uint32_t width = TABLE_DEPTH * bits, unit = bits == 1 ? sizeof(Entry) : sizeof(Words);
    uint32_t turn = (table * width - __builtin_ctz(unit)) % 32;
    uint32_t turned = key >> turn | key << -turn % 32; /* It shifts and scales in one step. */
    return turned & ((1 << width) - 1) * unit;
}

/* The combinations of the first rows of B. Keys do not point at those of rows that it lacks. */
INLINE void make_table(unsigned bits, Entry *table, Planes B, size_t lines, bool negate)
{
    for (size_t j = 0; j < lines * LINE; j += LINE) {
        store_line(table[0] + j, (Line){0});
#pragma GCC unroll 4
        for (size_t r = 0, own = 1; r < TABLE_DEPTH; r++, own *= bits + 1) {
            if (r == B.count)
                break;
            Line row = sliced(bits, load_line(plane(B, r) + j));
            if (negate)
                row = negative(bits, row);
            store_line(table[own] + j, row);
#pragma GCC unroll 13
            for (size_t e = 1; e <= (own - 1) / bits; e++) {
                Line old = load_line(table[e] + j);
                store_line(table[own + e] + j, line_sum(bits, row, old));
                if (bits == 2)
                    store_line(table[own - e] + j, line_sum(bits, row, negative(bits, old)));
            }
        }
    }
}

/* One pass. C stays sliced from the first to the last. */
INLINE void look_up(unsigned bits, Planes C, const uint32_t *keys, Entry *entries, size_t tables,
                    size_t lines, bool is_first, bool is_last)
{
    /* A sum over GF(3) is slow to finish, so the last two of four entries are summed meanwhile. */
    bool pairs_up = bits == 2 && tables == 4;
    uint8_t *target = C.data;
#pragma GCC unroll 2
    for (const uint32_t *end = keys + C.count; keys < end; keys++, target += C.stride) {
        uint32_t key = *keys;
        Line sums[PANEL_LINES], third[PANEL_LINES];
#pragma GCC unroll 2
        for (size_t j = 0; j < lines; j++) {
            prefetch(target, AHEAD * C.stride + j * LINE);
            sums[j] = load_line(target + j * LINE);
            if (is_first)
                sums[j] = sliced(bits, sums[j]);
        }
#pragma GCC unroll 8
        for (size_t t = 0; t < tables_in_a_pass(bits); t++) {
            if (t == tables)
                break;
            const uint8_t *first = (uint8_t *)entries + place_in_table(bits, key, t);
            __asm__("" : "+r"(first)); /* The compiler then reaches all from this one register. */
            const uint8_t *second =
                bits == 1 ? first + sizeof(Words) : (uint8_t *)((uintptr_t)first ^ sizeof(Words));
#pragma GCC unroll 2
            for (size_t j = 0; j < lines; j++) {
                size_t offset = t * entries_in_a_table(bits) * sizeof(Entry) + j * LINE;
                Line entry = {*(Words *)(first + offset), *(Words *)(second + offset)};
                if (pairs_up && t == 2)
                    third[j] = entry;
                else if (pairs_up && t == 3)
                    sums[j] = line_sum(bits, sums[j], line_sum(bits, third[j], entry));
                else
                    sums[j] = line_sum(bits, sums[j], entry);
            }
        }
#pragma GCC unroll 2
        for (size_t j = 0; j < lines; j++) {
            if (is_last)
                sums[j] = sliced(bits, sums[j]);
            store_line(target + j * LINE, sums[j]);
        }
    }
}

INLINE void add_panel(unsigned bits, Planes C, const uint32_t *keys, Planes B, size_t left,
                      size_t lines, bool negate)
{
    Entry entries[MOST_ENTRIES] __attribute__((aligned(LINE)));
    size_t step = pass_depth(bits);
    C.data += left;
    B.data += left;
    for (size_t start = 0; start < B.count; start += step, keys += C.count) {
        /* The next pass is further down, or else at the top of the next panel. */
        size_t next = start + step < B.count ? (start + step) * B.stride : lines * LINE;
        size_t tables = (MIN(step, B.count - start) - 1) / TABLE_DEPTH + 1;
        for (size_t t = 0; t < tables; t++) {
            size_t first = start + t * TABLE_DEPTH;
            for (size_t r = 0; r < TABLE_DEPTH; r++)
                for (size_t j = 0; j < lines; j++)
                    prefetch(B.data, next + (t * TABLE_DEPTH + r) * B.stride + j * LINE);
            make_table(bits, entries + t * entries_in_a_table(bits),
                       some_planes(B, first, B.count - first), lines, negate);
        }
        bool is_first = start == 0, is_last = start + step >= B.count;
        /* Whole passes have loops of their own, with nothing to decide. */
        if (tables < tables_in_a_pass(bits))
            look_up(bits, C, keys, entries, tables, lines, is_first, true);
        else if (bits == 2 && (is_first || is_last))
            look_up(bits, C, keys, entries, tables_in_a_pass(bits), lines, is_first, is_last);
        else
            look_up(bits, C, keys, entries, tables_in_a_pass(bits), lines, false, false);
    }
}

/* The keys of columns of A from `start` on, by pass and then by row. */
INLINE void make_keys(unsigned bits, uint32_t *keys, Planes A, size_t start, size_t depth)
{
    size_t passes = (depth - 1) / pass_depth(bits) + 1;
    for (size_t i = 0; i < A.count; i++) {
        const HalfWord *coefficients = (const HalfWord *)plane(A, i) + start / pass_depth(bits);
        prefetch((const uint8_t *)coefficients, AHEAD * A.stride);
        for (size_t pass = 0; pass < passes; pass++) /* The last may reach into the padding. */
            keys[pass * A.count + i] = coefficients[pass];
    }
    for (size_t j = 0; bits == 2 && j < passes * A.count * sizeof *keys; j++)
        ((uint8_t *)keys)[j] = ternary_key(((uint8_t *)keys)[j]);
}

/* For want of memory, do nothing and return false. */
INLINE bool add_by_tables(unsigned bits, Planes C, Planes A, Planes B, size_t size, bool negate)
{
    size_t band = even_part(C.count, BAND, 1), chunk = KEYS / band * pass_depth(bits);
    uint32_t *keys = malloc(MIN(KEYS, band * (B.count / pass_depth(bits) + 1)) * sizeof *keys);
    if (!keys)
        return false;
    for (size_t top = 0; top < C.count; top += band)
        for (size_t start = 0; start < B.count; start += chunk) {
            Planes target = some_planes(C, top, MIN(band, C.count - top));
            Planes source = some_planes(B, start, MIN(chunk, B.count - start));
            make_keys(bits, keys, some_planes(A, top, target.count), start, source.count);
            size_t left = 0;
            for (; left + sizeof(Entry) <= size; left += sizeof(Entry))
                add_panel(bits, target, keys, source, left, PANEL_LINES, negate);
            if (left < size)
                add_panel(bits, target, keys, source, left, 1, negate);
        }
    free(keys);
    return true;
}

#endif
