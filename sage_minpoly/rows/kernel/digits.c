/* Entries in and out: bytes of several digits in base p, to and from lanes of 1 to 8 bits. */
#include "bits.h"

#define CHUNK 512 /* entries at a time: whole lines of any plane */

typedef uint16_t __attribute__((may_alias)) TwoBytes;
typedef uint8_t Chunk[CHUNK] __attribute__((aligned(LINE)));

/* Join neighbouring bytes, of which each uses so many bits. Compilers vectorise this well. */
INLINE void join_pairs(unsigned used, uint8_t *restrict joined, const uint8_t *restrict bytes,
                       size_t count)
{
    const TwoBytes *pairs = (const TwoBytes *)bytes;
    for (size_t j = 0; j < count / 2; j++)
        joined[j] = (TwoBytes)(pairs[j] | pairs[j] >> (8 - used));
}

/* Lanes from bytes that hold one each. */
INLINE void squeeze(unsigned bits, uint8_t *lanes, const uint8_t *bytes, size_t count)
{
    Chunk twos, fours;
    if (bits == 8) {
        memcpy(lanes, bytes, count);
        return;
    }
    join_pairs(bits, twos, bytes, count);
    join_pairs(2 * bits, bits == 1 ? fours : lanes, twos, count / 2);
    if (bits == 1)
        join_pairs(4, lanes, fours, count / 4);
}

INLINE void write_chunk(unsigned bits, uint8_t p, Planes target, size_t left, const uint8_t *codes,
                        size_t count)
{
    Chunk rest, digits;
    size_t padded = (count + LINE - 1) / LINE * LINE;
    if (bits == 8 && target.count == 1) { /* The codes are the lanes. */
        memcpy(target.data + left, codes, count);
        return;
    }
    uint16_t inverse = 65535 / p + 1; /* Quotients of bytes come out exactly. */
    memcpy(rest, codes, count);
    memset(rest + count, 0, padded - count);
    for (size_t d = 0; d < target.count; d++) {
        bool is_top = bits > 1 && d + 1 == target.count; /* The rest is then a digit. */
        for (size_t j = 0; !is_top && j < padded; j++) {
            if (bits == 1) {
                digits[j] = (rest[j] & (uint8_t)(1 << d)) != 0;
            } else {
                uint8_t quotient = (uint32_t)rest[j] * inverse >> 16;
                digits[j] = rest[j] - quotient * (bits == 8 ? p : 3);
                rest[j] = quotient;
            }
        }
        squeeze(bits, plane(target, d) + left * bits / 8, is_top ? rest : digits, padded);
    }
}

INLINE void read_chunk(unsigned bits, uint8_t p, Planes source, size_t left, uint8_t *codes,
                       size_t count)
{
    Chunk sums, digits;
    size_t padded = (count + LINE - 1) / LINE * LINE;
    memset(sums, 0, padded);
    for (size_t d = source.count; d-- > 0;) {
        const uint8_t *lanes = plane(source, d) + left * bits / 8;
        for (size_t j = 0; bits < 8 && j < padded; j += 8)
            *(Word *)(digits + j) = eight_lanes(bits, lanes, j);
        for (size_t j = 0; j < padded; j++)
            sums[j] = sums[j] * (bits == 8 ? p : bits + 1) + (bits == 8 ? lanes : digits)[j];
    }
    memcpy(codes, sums, count);
}

INLINE void transfer(unsigned bits, const Field *field, Planes rows, Run places, uint8_t *codes,
                     bool is_write)
{
    for (size_t top = 0; top < rows.count; top += field->degree, codes += rows.width) {
        Planes planes = some_planes(rows, top + places.first, places.count);
        for (size_t left = 0; left < rows.width; left += CHUNK)
            if (is_write)
                write_chunk(bits, field->p, planes, left, codes + left,
                            MIN(CHUNK, rows.width - left));
            else
                read_chunk(bits, field->p, planes, left, codes + left,
                           MIN(CHUNK, rows.width - left));
    }
}

void transfer_digits(const Field *field, Planes rows, Run places, uint8_t *codes, bool is_write)
{
    if (field->lane_bits == 1)
        transfer(1, field, rows, places, codes, is_write);
    else if (field->lane_bits == 2)
        transfer(2, field, rows, places, codes, is_write);
    else
        transfer(8, field, rows, places, codes, is_write);
}
