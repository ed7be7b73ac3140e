/* Moving entries about, with no arithmetic. */
#include "kernel.h"

static void copy_bits(uint8_t *target, size_t to, const uint8_t *source, size_t from, size_t count)
{
    if ((to | from | count) % 8 == 0) {
        memcpy(target + to / 8, source + from / 8, count / 8);
        return;
    }
    while (count) { /* as many bits as lie within one word on both sides */
        size_t step = MIN(count, MIN(64 - to % 64, 64 - from % 64));
        uint64_t mask = UINT64_MAX >> (64 - step);
        uint64_t bits = ((const Word *)source)[from / 64] >> from % 64 & mask;
        Word *word = (Word *)target + to / 64;
        *word = (*word & ~(mask << to % 64)) | bits << to % 64;
        to += step, from += step, count -= step;
    }
}

void paste(const Field *field, Planes target, ptrdiff_t offset, Planes source)
{
    size_t bits = field->lane_bits, to = offset > 0 ? offset : 0, from = to - offset;
    if (to >= target.width || from >= source.width)
        return;
    size_t count = MIN(target.width - to, source.width - from);
    for (size_t i = 0; i < target.count; i++)
        copy_bits(plane(target, i), to * bits, plane(source, i), from * bits, count * bits);
}

static void gather_bits(Planes target, Planes source, const size_t *columns)
{
    for (size_t i = 0; i < target.count; i++)
        for (size_t start = 0; start < target.width; start += 64) {
            const Word *words = (const Word *)plane(source, i);
            uint64_t word = 0;
            for (size_t j = MIN(target.width, start + 64); j-- > start;)
                word = 2 * word + (words[columns[j] / 64] >> columns[j] % 64 & 1);
            ((Word *)plane(target, i))[start / 64] = word;
        }
}

INLINE void gather_lanes(unsigned bits, Planes target, Planes source, const size_t *columns)
{
    for (size_t i = 0; i < target.count; i++)
        for (size_t j = 0; j < target.width; j++)
            set_lane(bits, plane(target, i), j, get_lane(bits, plane(source, i), columns[j]));
}

void gather_columns(const Field *field, Planes target, Planes source, const size_t *columns)
{
    unsigned bits = field->lane_bits;
    size_t run = 0;
    while (run < target.width && columns[run] == columns[0] + run)
        run++;
    if (run && run == target.width)
        paste(field, target, -(ptrdiff_t)columns[0], source);
    else if (bits == 1)
        gather_bits(target, source, columns);
    else if (bits == 8)
        gather_lanes(8, target, source, columns);
    else
        gather_lanes(bits, target, source, columns);
}

/* Transpose the square of lanes in 64 / bits words: swap its off-diagonal quarters, then theirs...
 */
INLINE void transpose_square(unsigned bits, uint64_t *words)
{
    uint64_t mask = UINT32_MAX;
#pragma GCC unroll 6
    for (unsigned shift = 32; shift >= bits; shift /= 2, mask ^= mask << shift)
        for (unsigned half = shift / bits, start = 0; start < 64 / bits; start += 2 * half)
            for (unsigned i = start; i < start + half; i++) {
                uint64_t swapped = (words[i] >> shift ^ words[i + half]) & mask;
                words[i] ^= swapped << shift;
                words[i + half] ^= swapped;
            }
}

INLINE void transpose_lanes(unsigned bits, Planes target, Planes source)
{
    size_t side = 64 / bits, strip = LINE / sizeof(Word) * side; /* A strip fills target lines. */
    uint64_t words[64];
    for (size_t top = 0; top < source.count; top += strip)
        for (size_t j = 0; j < source.width; j += side)
            for (size_t i = top; i < MIN(source.count, top + strip); i += side) {
                for (size_t r = 0; r < side; r++)
                    words[r] =
                        i + r < source.count ? ((const Word *)plane(source, i + r))[j / side] : 0;
                transpose_square(bits, words);
                for (size_t r = 0; r < side; r++)
                    if (j + r < source.width)
                        ((Word *)plane(target, j + r))[i / side] = words[r];
            }
}

void transpose(const Field *field, Planes target, Planes source)
{
    size_t degree = field->degree;
    for (size_t d = 0; d < degree && source.count && source.width; d++) {
        Planes to = {plane(target, d), source.width, target.width, target.stride * degree};
        Planes from = {plane(source, d), target.width, source.width, source.stride * degree};
        switch (field->lane_bits) {
        case 1: transpose_lanes(1, to, from); break;
        case 8: transpose_lanes(8, to, from); break;
        case 32: transpose_lanes(32, to, from); break;
        default: transpose_lanes(64, to, from);
        }
    }
}

bool is_zero(Planes planes)
{
    uint64_t any = 0;
    for (size_t i = 0; i < planes.count && !any; i++)
        for (size_t j = 0; j < planes.stride / sizeof(Word); j++)
            any |= ((const Word *)plane(planes, i))[j];
    return !any;
}
