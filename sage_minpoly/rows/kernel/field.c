/* Row operations over GF(p^k), from the two operations over GF(p). */
#include "wide.h"

#define COLUMN_BAND 64 /* rows whose entries an exchange reads at a time */

Level best_level(void)
{
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
    if (HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2") && HAS("pclmul"))
        return HAS("avx512f") && HAS("avx512bw") && HAS("avx512dq") && HAS("avx512vl") &&
                       HAS("avx512vnni")
                   ? AVX512
                   : AVX2;
#endif
    return PORTABLE;
}

void choose_arithmetic(Field *field, Level level)
{
    uint64_t p = field->p;
    if (p == 2) {
        field->lane_bits = 1;
        field->arithmetic = bit_arithmetic(level, p);
        field->product_speed = 250;
    } else if (p == 3) {
        field->lane_bits = 2;
        field->arithmetic = bit_arithmetic(level, p);
        field->product_speed = 125;
    } else if (p < 256) {
        field->lane_bits = 8;
        field->arithmetic = byte_arithmetic(level, p);
        field->product_speed = 60;
    } else if (p < HALF_WORD_PRIMES) {
        field->lane_bits = 32;
        field->arithmetic = half_word_arithmetic(level, p);
        field->product_speed = 60;
    } else {
        field->lane_bits = 64;
        field->arithmetic = word_arithmetic(level);
        field->product_speed = 20;
        uint64_t radix = -p % p;
        field->p_inverse = inverse_of_odd_word(p);
        field->radix_squared = (DoubleWord)radix * radix % p;
    }
    plan_karatsuba(field);
}

/* Euclid's algorithm. Throughout, x = u x0 and y = -v x0 modulo p, and u y + v x = p. */
uint64_t inverse_residue(uint64_t x, uint64_t p)
{
    uint64_t y = p, u = 1, v = 0;
    while (x > 1) {
        v += y / x * u, y %= x;
        if (y <= 1)
            return p - v;
        u += x / y * v, x %= y;
    }
    return u;
}

void digits_times_generator(const Field *field, uint64_t *digits)
{
    uint64_t top = digits[field->degree - 1], p = field->p;
    for (size_t d = field->degree; d-- > 0;) {
        uint64_t lower = d ? digits[d - 1] : 0, c = field->top_power[d];
        if (p == 2)
            digits[d] = lower ^ (top & c);
        else if (!c)
            digits[d] = lower;
        else if (p < 1 << 16) /* Narrow divisions are several times as fast. */
            digits[d] = (uint32_t)(lower + top * c) % (uint32_t)p;
        else
            digits[d] = (lower + (DoubleWord)top * c) % p;
    }
}

void times_generator(const Field *field, Planes target, Planes source)
{
    size_t degree = field->degree, size = plane_size(field, source.width);
    for (size_t first = 0; first < source.count; first += degree) {
        const uint8_t *top = plane(source, first + degree - 1);
        memset(plane(target, first), 0, size);
        for (size_t d = 1; d < degree; d++)
            memcpy(plane(target, first + d), plane(source, first + d - 1), size);
        for (size_t d = 0; d < degree; d++)
            if (field->top_power[d])
                field->arithmetic.add_multiple(field, plane(target, first + d), field->top_power[d],
                                               top, size);
    }
}

void add_times_generator(const Field *field, Planes target, Planes source)
{
    size_t top = field->degree - 1;
    field->arithmetic.add_multiple(field, plane(target, 1), 1, source.data, top * source.stride);
    for (size_t d = 0; d <= top; d++)
        if (field->top_power[d])
            field->arithmetic.add_multiple(field, plane(target, d), field->top_power[d],
                                           plane(source, top), source.stride);
}

/* With B = B0 + a B1 + ..., add c B = c B0 + (c a) B1 + ... */
void add_multiple(const Field *field, Planes target, uint64_t *digits, Planes source, bool negate)
{
    if (field->wide) {
        add_wide_multiple(field, target, digits, source, negate);
        return;
    }
    size_t degree = field->degree, size = plane_size(field, target.width);
    for (size_t d = 0; negate && d < degree; d++)
        digits[d] = digits[d] ? field->p - digits[d] : 0;
    for (size_t j = 0; j < degree; j++) {
        if (j)
            digits_times_generator(field, digits);
        for (size_t d = 0; d < degree; d++)
            for (size_t first = 0; digits[d] && first < target.count; first += degree)
                field->arithmetic.add_multiple(field, plane(target, first + d), digits[d],
                                               plane(source, first + j), size);
    }
}

static void subtract_one(const Field *field, Planes row, size_t column)
{
    if (field->wide) {
        subtract_wide_one(field, row, column);
        return;
    }
    uint64_t digit = get_lane(field->lane_bits, row.data, column);
    set_lane(field->lane_bits, row.data, column, (digit ? digit : field->p) - 1);
}

/* Add to each row its entry in the column times D, given D, a D, a^2 D, ... The digits of the entry
 * are the coefficients of a product over GF(p), which unlike a loop over them has no branches. */
INLINE void add_column_product(unsigned bits, const Field *field, Planes rows, size_t column,
                               Planes multiples)
{
    Word entries[COLUMN_BAND];
    size_t degree = field->degree;
    for (size_t top = 0; top * degree < rows.count; top += COLUMN_BAND) {
        Planes band = block(field, rows, top, COLUMN_BAND, 0, rows.width);
        Planes A = {(uint8_t *)entries, band.count / degree, degree, sizeof(Word)};
        for (size_t i = 0; i < A.count; i++) {
            uint64_t entry = 0;
            for (size_t d = degree; d-- > 0;)
                entry = entry << bits | get_lane(bits, plane(band, i * degree + d), column);
            entries[i] = entry;
        }
        field->arithmetic.add_product(field, joined(field, band), A, joined(field, multiples),
                                      false);
    }
}

/* See Rows.exchange in interface.py. `inverse` is that of the pivot. `scratch` is zero, and has a
 * row for each coefficient of an entry. */
void exchange(const Field *field, Planes rows, size_t row, size_t column, uint64_t *inverse,
              Planes scratch)
{
    Planes pivot_row = some_rows(field, rows, row, 1);
    size_t size = pivot_row.count * pivot_row.stride;
    memcpy(scratch.data, pivot_row.data, size);
    memset(pivot_row.data, 0, size);
    subtract_one(field, scratch, column);
    add_multiple(field, pivot_row, inverse, scratch, true);
    if (field->wide) {
        add_wide_column_times(field, rows, row, column, scratch);
        return;
    }
    size_t degree = field->degree;
    memcpy(scratch.data, pivot_row.data, size);
    if (is_narrow(field, pivot_row)) {
        add_narrow_product(field, rows, rows, column, pivot_row);
        memcpy(pivot_row.data, scratch.data, size); /* Only the other rows were to change. */
        return;
    }
    /* With D, a D, a^2 D, ... at hand, each digit takes one multiple, of all planes at once. */
    for (size_t d = 1; d < degree; d++)
        add_times_generator(field, some_rows(field, scratch, d, 1),
                            some_rows(field, scratch, d - 1, 1));
    if (field->lane_bits < 8 && degree > 1 && degree * field->lane_bits <= 64) {
        field->lane_bits == 1 ? add_column_product(1, field, rows, column, scratch)
                              : add_column_product(2, field, rows, column, scratch);
        memcpy(pivot_row.data, scratch.data, size);
        return;
    }
    uint64_t *digits = inverse;
    for (size_t i = 0; i * degree < rows.count; i++)
        if (i != row && get_digits(field, rows, i, column, digits))
            for (size_t d = 0; d < degree; d++)
                if (digits[d])
                    field->arithmetic.add_multiple(field, plane(rows, i * degree), digits[d],
                                                   plane(scratch, d * degree), size);
}

/* See Rows.clean in interface.py. */
void clean(const Field *field, Planes row, Planes by, const size_t *pivots, Planes used,
           uint64_t *digits)
{
    for (size_t i = 0; i < used.width; i++)
        if (get_digits(field, row, 0, pivots[i], digits)) {
            set_digits(field, used, 0, i, digits);
            add_multiple(field, row, digits, some_rows(field, by, i, 1), true);
        }
}
