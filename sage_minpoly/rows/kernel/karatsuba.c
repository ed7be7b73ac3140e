/* Large products over GF(p^k) from about k^1.6 products over GF(p), instead of k^2.
 *
 * With A = A0 + x A1 and B = B0 + x B1, where x is a power of the generator,
 *
 *     A B = (1 - x) A0 B0 + (x^2 - x) A1 B1 + x (A0 + A1)(B0 + B1).
 *
 * Halving down to single planes gives a list of terms, each a weight in GF(p^k) times the product
 * of a sum of planes of A and the same sum of planes of B.
 *
 * The products P1, P2, ... go into one running total, which is added to C after each:
 *
 *     w1 P1 + w2 P2 + w3 P3 = (w1 - w2) P1 + (w2 - w3)(P1 + P2) + w3 (P1 + P2 + P3).
 *
 * Each digit of a weight that is not zero costs a sum, so neighbours are chosen to share digits.
 */
#include "kernel.h"

#include <stdlib.h>

#define MOST_PLANES 32 /* Beyond this the sums cost about as much as is saved. */
#define MOST_TERMS 243 /* three for each halving */
#define SUM_COST 16    /* of adding a plane, counted in rows of a product */

typedef struct {
    uint32_t planes; /* a set, as bits */
    uint64_t weight[MOST_PLANES];
} Term;

struct Karatsuba {
    size_t count, factor_sums, product_sums; /* Sums are counted over all terms. */
    Term terms[MOST_TERMS];
};

static uint64_t difference(const Field *field, uint64_t x, uint64_t y)
{
    return x >= y ? x - y : x + (field->p - y);
}

static void add_term(const Field *field, uint32_t planes, const uint64_t *weight)
{
    Term *term = field->karatsuba->terms;
    while (term->planes && term->planes != planes) /* Halves of unequal size repeat terms. */
        term++;
    field->karatsuba->count += !term->planes;
    term->planes = planes;
    for (size_t d = 0; d < field->degree; d++)
        term->weight[d] = ((DoubleWord)term->weight[d] + weight[d]) % field->p;
}

/* The terms of `weight` times a product of polynomials with `count` coefficients. */
static void add_terms(const Field *field, const uint32_t *sets, size_t count,
                      const uint64_t *weight)
{
    if (count == 1) {
        add_term(field, sets[0], weight);
        return;
    }
    size_t half = (count + 1) / 2, size = field->degree * sizeof *weight;
    uint64_t low[MOST_PLANES], middle[MOST_PLANES], high[MOST_PLANES];
    uint32_t sums[MOST_PLANES];
    memcpy(middle, weight, size);
    memcpy(high, weight, size);
    for (size_t i = 0; i < half; i++) {
        sums[i] = sets[i] | (half + i < count ? sets[half + i] : 0);
        digits_times_generator(field, middle);
        digits_times_generator(field, high);
        digits_times_generator(field, high);
    }
    for (size_t d = 0; d < field->degree; d++) {
        low[d] = difference(field, weight[d], middle[d]);
        high[d] = difference(field, high[d], middle[d]);
    }
    add_terms(field, sets, half, low);
    add_terms(field, sets + half, count - half, high);
    add_terms(field, sums, half, middle);
}

static size_t differing_digits(const Field *field, const Term *a, const Term *b)
{
    size_t count = 0;
    for (size_t d = 0; d < field->degree; d++)
        count += a->weight[d] != b->weight[d];
    return count;
}

/* From the last place to the first, choose the term nearest to the one that follows. */
static void weigh_running_totals(const Field *field, Term *terms, size_t count)
{
    Term following = {0};
    for (size_t last = count; last-- > 0;) {
        Term *nearest = terms + last;
        for (Term *term = terms; term < terms + last; term++)
            if (differing_digits(field, term, &following) <
                differing_digits(field, nearest, &following))
                nearest = term;
        Term chosen = *nearest;
        *nearest = terms[last];
        terms[last].planes = chosen.planes;
        for (size_t d = 0; d < field->degree; d++)
            terms[last].weight[d] = difference(field, chosen.weight[d], following.weight[d]);
        following = chosen;
    }
}

void plan_karatsuba(Field *field)
{
    Karatsuba *plan = field->karatsuba =
        field->degree > 1 && field->degree <= MOST_PLANES ? calloc(1, sizeof *plan) : NULL;
    if (!plan)
        return;
    uint32_t sets[MOST_PLANES];
    for (size_t d = 0; d < field->degree; d++)
        sets[d] = 1u << d;
    add_terms(field, sets, field->degree, (uint64_t[MOST_PLANES]){1});
    weigh_running_totals(field, plan->terms, plan->count);
    for (const Term *term = plan->terms; term < plan->terms + plan->count; term++) {
        int planes = __builtin_popcount(term->planes);
        plan->factor_sums += planes > 1 ? planes : 0;
        for (size_t d = 0; d < field->degree; d++)
            plan->product_sums += term->weight[d] != 0;
    }
}

bool karatsuba_pays(const Field *field, size_t count, size_t depth, size_t width)
{
    const Karatsuba *plan = field->karatsuba;
    if (!plan)
        return false;
    /* Sums for each entry of A, of B and of C; and each term has its own tables or packing. */
    double sums = (double)plan->factor_sums / width +
                  (double)(plan->factor_sums + plan->count) / count +
                  (double)plan->product_sums / depth;
    return plan->count + SUM_COST * sums < field->degree * field->degree;
}

/* The sum of a set of planes of each row, made in `room` unless the set has one member. */
static Planes sum_of_planes(const Field *field, Planes rows, uint32_t set, Planes room)
{
    Planes first = digit_planes(field, rows, __builtin_ctz(set));
    size_t size = plane_size(field, rows.width);
    if (!(set &= set - 1))
        return first;
    for (size_t i = 0; i < first.count; i++) {
        memcpy(plane(room, i), plane(first, i), size);
        for (uint32_t rest = set; rest; rest &= rest - 1)
            field->arithmetic.add_multiple(field, plane(room, i), 1,
                                           plane(rows, i * field->degree + __builtin_ctz(rest)),
                                           size);
    }
    return (Planes){room.data, first.count, first.width, room.stride};
}

/* `rooms` are for one plane of each row of C, A and B. */
static void add_block(const Field *field, Planes C, Planes A, Planes B, bool negate,
                      const Planes rooms[3])
{
    const Karatsuba *plan = field->karatsuba;
    Planes total = {rooms[0].data, C.count / field->degree, C.width, rooms[0].stride};
    size_t size = plane_size(field, C.width);
    memset(total.data, 0, total.count * total.stride);
    for (const Term *term = plan->terms; term < plan->terms + plan->count; term++) {
        field->arithmetic.add_product(field, total,
                                      sum_of_planes(field, A, term->planes, rooms[1]),
                                      sum_of_planes(field, B, term->planes, rooms[2]), negate);
        for (size_t i = 0; i < total.count; i++)
            for (size_t d = 0; d < field->degree; d++)
                if (term->weight[d])
                    field->arithmetic.add_multiple(field, plane(C, i * field->degree + d),
                                                   term->weight[d], plane(total, i), size);
    }
}

bool add_karatsuba_product(const Field *field, Planes C, Planes A, Planes B, bool negate)
{
    /* Blocks large enough to repay the sums, whose single planes stay in the second cache. */
    size_t count = C.count / field->degree, side = field->lane_bits < 8 ? 1024 : 256;
    size_t band = even_part(count, side / 2, ROW_GRAIN);
    size_t chunk = even_part(A.width, side, line_lanes(field));
    size_t strip = even_part(C.width, MAX(512, 16 * line_lanes(field)), 2 * line_lanes(field));
    Planes rooms[3] = {new_planes(field, band, strip), new_planes(field, band, chunk),
                       new_planes(field, chunk, strip)};
    bool has_room = rooms[0].data && rooms[1].data && rooms[2].data;
    for (size_t top = 0; has_room && top < count; top += band)
        for (size_t left = 0; left < C.width; left += strip)
            for (size_t start = 0; start < A.width; start += chunk)
                add_block(field, block(field, C, top, band, left, strip),
                          block(field, A, top, band, start, chunk),
                          block(field, B, start, chunk, left, strip), negate, rooms);
    for (int i = 0; i < 3; i++)
        free(rooms[i].data);
    return has_room;
}
