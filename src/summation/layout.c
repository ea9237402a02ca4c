#include "summation/layout.h"

#include <string.h>

#include "base/each.h"
#include "notation/print.h"
#include "summation/values.h"

/* In a longer form, only poles suggest where a sum might end. */
enum { FEW_TERMS = 12 };

bool sum_get_hurwitz(Scalar *shift, const NestedSum *sum, const Symbol *n) {
    g_auto(Scalar) lead = SCALAR(0);
    return sum->depth == 1 && scalar_is_one(&sum->kernel) &&
           rational_degree(&lead, &sum->base, n) == 1 && rational_at(shift, &sum->base, n, 0);
}

bool sum_is_harmonic(const NestedSum *sum, const Symbol *n) {
    g_auto(Scalar) shift = SCALAR(0);
    return sum_get_hurwitz(&shift, sum, n) && scalar_is_one(&shift);
}

bool run_is_falling(Scalar *first, const Run *run, const Symbol *n) {
    g_auto(Rational) offset = RATIONAL(0);
    g_auto(Scalar) rest = SCALAR(0);
    g_auto(Integer) coefficient = 0;
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    rational_at(first, &run->base, n, run->start);
    scalar_offset(&offset, first);
    scalar_set_rational(&rest, &offset);
    scalar_sub(&rest, first, &rest);
    for (slong i = 0; i < scalar_term_count(&rest); i++) {
        scalar_term(&coefficient, powers, &rest, i);
        if (fmpz_sgn(&coefficient) > 0)
            return false;
    }
    return !scalar_is_numeric(&rest);
}

static void placement_clear(void *data) {
    Placement *placement = data;
    nested_sum_unref(placement->sum);
    closed_free(placement->body);
}

static void run_clear(void *data) {
    scalar_clear(&((Run *)data)->base);
}

static void part_clear(void *data) {
    Part *part = data;
    scalar_clear(&part->geometric);
    g_array_unref(part->runs);
    closed_free(part->polynomial);
}

void layout_free(Layout *layout) {
    if (!layout)
        return;
    g_array_unref(layout->placements);
    g_array_unref(layout->parts);
    g_free(layout);
}

const Placement *layout_placement(const Layout *layout, const NestedSum *sum) {
    const Placement *placement = &g_array_index(layout->placements, Placement, 0);
    while (nested_sum_compare(placement->sum, sum))
        placement++;
    return placement;
}

/* Whether the irreducible polynomial divides the numerator of f, or with -1 its denominator. */
static bool divides(const Scalar *irreducible, const Scalar *f, slong side) {
    g_auto(Scalar) part = SCALAR(0), top = SCALAR(0);
    scalar_numerator(&top, irreducible);
    (side > 0 ? scalar_numerator : scalar_denominator)(&part, f);
    if (scalar_is_rational(&top))
        return false;
    scalar_div(&part, &part, &top);
    return scalar_is_polynomial(&part);
}

/* Takes base(n + end), or the inverse of base(n + end - 1), out of `common` while that cancels. */
static void move_end(Run *run, Scalar *common, const Symbol *n) {
    g_auto(Scalar) factor = SCALAR(0), next = counter_plus(n, 1);
    bool factorial = scalar_equal(&run->base, &next);
    for (slong way = 1; way >= -1 && !run->end; way -= 2)
        while (way > 0 || run->exponent > 0 || !factorial) {
            rational_shift(&factor, &run->base, n, run->end - (way < 0));
            if (!divides(&factor, common, way * run->exponent))
                break;
            scalar_pow(&factor, &factor, way * run->exponent);
            scalar_div(common, common, &factor);
            run->end += way;
        }
}

/* Follows the end, as far as that brings in no new divisor. */
static void move_start(Run *run, Scalar *common, const Symbol *n) {
    g_auto(Scalar) factor = SCALAR(0);
    for (slong way = run->end > 0 ? 1 : -1; run->start != run->end; run->start += way) {
        rational_at(&factor, &run->base, n, run->start - (way < 0));
        if (scalar_is_zero(&factor) || (way * run->exponent < 0 && !scalar_is_numeric(&factor) &&
                                        !divides(&factor, common, 1)))
            return;
        scalar_pow(&factor, &factor, way * run->exponent);
        scalar_mul(common, common, &factor);
    }
}

static void add_run(Part *part, const ShiftedFactor *factor, Scalar *common, const Symbol *n) {
    Run run = {scalar_copy(&factor->base), factor->degree, 0, 0, factor->exponent > 0 ? 1 : -1};
    g_auto(Scalar) next = counter_plus(n, 1);
    move_end(&run, common, n);
    if (!scalar_equal(&run.base, &next))
        move_start(&run, common, n);
    for (guint i = 0; i < part->runs->len; i++) {
        Run *other = run_at(part, i);
        if (scalar_equal(&other->base, &run.base) && other->start == run.start &&
            other->end == run.end) {
            other->exponent += run.exponent;
            run_clear(&run);
            return;
        }
    }
    g_array_append_val(part->runs, run);
}

/* A falling run is written with its signs turned. */
static void turn_signs(Part *part, Scalar *common, const Symbol *n) {
    g_auto(Scalar) first = SCALAR(0);
    for (guint i = 0; i < part->runs->len; i++) {
        const Run *run = run_at(part, i);
        if (run->degree > 1 || run->exponent % 2 == 0 || !run_is_falling(&first, run, n))
            continue;
        scalar_neg(&part->geometric, &part->geometric);
        scalar_scale(common, common, (run->end - run->start) % 2 ? -1 : 1, 1);
    }
}

/* rising(1/2, n) is binomial(2*n, n)*factorial(n)/4^n. */
static void take_central(Part *part, Scalar *kernel, const Symbol *n) {
    g_auto(Scalar) half = counter_plus(n, 0), ratio = counter_plus(n, 1);
    scalar_add(&half, &half, &(Scalar){{1, 2}, NULL});
    scalar_div(&ratio, &half, &ratio);
    scalar_scale(&ratio, &ratio, 4, 1);
    for (slong side = -1; side <= 1; side += 2)
        for (; divides(&half, kernel, side); part->central += side)
            (side > 0 ? scalar_div : scalar_mul)(kernel, kernel, &ratio);
}

static Part part_of(const Closed *c, const Scalar *wanted) {
    const Symbol *n = c->n;
    Part part = {SCALAR(0), 0, g_array_new(false, false, sizeof(Run)), closed_zero(n)};
    g_array_set_clear_func(part.runs, run_clear);
    g_auto(Scalar) common = SCALAR(0), rest = SCALAR(0), kernel = scalar_copy(wanted);
    FOR_CLOSED(term, c)
    if (scalar_equal(&term->kernel, wanted)) {
        closed_add_term(part.polynomial, &term->coefficient, &SCALAR(1), term->sums);
        scalar_gcd(&common, &common, &term->coefficient);
    }
    take_central(&part, &kernel, n);
    g_autoptr(GArray) factors = rational_plain_factors(&part.geometric, &kernel, n);
    scalar_set(&rest, &common);
    for (guint i = 0; i < factors->len; i++)
        for (slong copy = 0; copy < ABS(shifted_at(factors, i)->exponent); copy++)
            add_run(&part, shifted_at(factors, i), &rest, n);
    turn_signs(&part, &rest, n);
    scalar_div(&rest, &rest, &common);
    closed_replace(&part.polynomial, closed_scaled(part.polynomial, &rest));
    return part;
}

/* Where the sums of one family begin and end. */
typedef struct {
    const NestedSum *sum;
    slong start, end;
} Ends;

typedef struct {
    Layout *layout;
    const GArray *ends;
} Placing;

static bool same_family(const NestedSum *a, const NestedSum *b) {
    return a == b || (a->depth == 1 && b->depth == 1 && scalar_equal(&a->base, &b->base) &&
                      scalar_equal(&a->kernel, &b->kernel));
}

/* The sum in terms of the placed one, which takes its name. NULL if a term would be undefined. */
static Closed *place(const NestedSum *sum, const void *data) {
    const Placing *placing = data;
    const Symbol *n = placing->layout->n;
    Ends ends = {sum, 0, 0};
    for (guint i = 0; i < placing->ends->len; i++)
        if (same_family(g_array_index(placing->ends, Ends, i).sum, sum))
            ends = g_array_index(placing->ends, Ends, i);
    g_autoptr(Closed) alone = closed_of_sum(n, sum);
    g_autoptr(Closed) summand = closed_term(n, &sum->letter, &sum->kernel, sum->inner);
    slong lag = MAX(closed_is_numeric(summand), -ends.start);
    g_autoptr(Closed) body = closed_shift(summand, -lag),
                      at_start = closed_shift(alone, ends.start),
                      at_end = closed_shift(alone, ends.end);
    g_auto(Scalar) scale = SCALAR(0), constant = SCALAR(0);
    if (closed_regular_from(body) > ends.start + lag || !closed_value(&constant, at_start, 0))
        return NULL;
    Closed *image = closed_rational(n, &constant);
    scalar_content(&scale.rational, &constant,
                   &closed_term_at(body, body->terms->len - 1)->coefficient);
    closed_addmul(image, alone, &scale);
    closed_addmul(image, alone, &SCALAR(1));
    closed_addmul(image, at_end, &SCALAR(-1));
    scalar_pow(&scale, &scale, -1);
    Placement placement = {nested_sum_ref(sum), ends.start, ends.end, lag,
                           closed_scaled(body, &scale)};
    g_array_append_val(placing->layout->placements, placement);
    return image;
}

static Layout *layout_with(const Closed *c, const GArray *ends) {
    g_autoptr(Layout) layout = g_new(Layout, 1);
    *layout = (Layout){c->n, g_array_new(false, false, sizeof(Placement)),
                       g_array_new(false, false, sizeof(Part))};
    g_array_set_clear_func(layout->placements, placement_clear);
    g_array_set_clear_func(layout->parts, part_clear);
    g_autoptr(Closed) placed = closed_map_sums(c, place, &(Placing){layout, ends});
    for (guint i = placed ? placed->terms->len : 0; i--;) {
        const Scalar *kernel = &closed_term_at(placed, i)->kernel;
        guint later = i + 1;
        while (later < placed->terms->len &&
               !scalar_equal(&closed_term_at(placed, later)->kernel, kernel))
            later++;
        if (later < placed->terms->len)
            continue;
        Part part = part_of(placed, kernel);
        g_array_append_val(layout->parts, part);
    }
    return placed ? g_steal_pointer(&layout) : NULL;
}

/* A long form is too dear to print for each candidate, so its terms are counted instead. */
static size_t length_of(const Layout *layout, const Closed *c) {
    size_t count = 0;
    g_auto(Scalar) bottom = SCALAR(0);
    for (guint i = 0; c->terms->len > FEW_TERMS && i < layout->parts->len; i++)
        FOR_CLOSED(term, part_at(layout, i)->polynomial) {
            scalar_denominator(&bottom, &term->coefficient);
            count += (size_t)(scalar_term_count(&term->coefficient) + scalar_term_count(&bottom));
        }
    if (count)
        return count;
    g_autoptr(Node) tree = layout_tree(layout);
    g_autofree char *text = node_text(tree);
    return strlen(text);
}

static void include_end(GArray *ends, slong end) {
    for (guint i = 0; i < ends->len; i++)
        if (g_array_index(ends, slong, i) == end)
            return;
    g_array_append_val(ends, end);
}

/* An end that takes in the farthest poles of the family's base, and the nearest ends. */
static GArray *likely_ends(const Closed *c, const NestedSum *sum) {
    GArray *ends = g_array_new(false, false, sizeof(slong));
    g_auto(Scalar) common = SCALAR(1);
    slong low = 0, high = 0;
    FOR_CLOSED(term, c)
    scalar_gcd(&common, &common, &term->coefficient);
    g_autoptr(GArray) poles = rational_plain_factors(NULL, &common, c->n);
    for (guint i = 0; i < poles->len; i++) {
        slong offset;
        scalar_sub(&common, &shifted_at(poles, i)->base, &sum->base);
        if (shifted_at(poles, i)->degree == 1 &&
            scalar_get_si(&offset, &common, -LIMIT_SHIFT, LIMIT_SHIFT)) {
            low = MIN(low, offset);
            high = MAX(high, offset + 1);
        }
    }
    const slong candidates[] = {0, low, high, c->terms->len <= FEW_TERMS,
                                -(c->terms->len <= FEW_TERMS)};
    for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++)
        include_end(ends, candidates[i]);
    return ends;
}

/* Tries other ends for the last family in `chosen`, and keeps the shortest layout. */
static void improve(Layout **best, GArray *chosen, const Closed *c) {
    Ends *ends = &g_array_index(chosen, Ends, chosen->len - 1), winner = *ends;
    g_autoptr(GArray) candidates = likely_ends(c, ends->sum);
    bool fixed = sum_is_harmonic(ends->sum, c->n);
    size_t shortest = candidates->len > 1 ? length_of(*best, c) : 0;
    slong regular = closed_regular_from(c);
    for (guint i = 0; i < candidates->len; i++)
        for (guint j = 0; j < (fixed ? 1 : candidates->len); j++) {
            ends->end = g_array_index(candidates, slong, i);
            ends->start = g_array_index(candidates, slong, j);
            if ((!i && !j) || ends->start - ends->end > regular ||
                (c->terms->len > FEW_TERMS && !fixed && i != j))
                continue;
            Layout *layout = layout_with(c, chosen);
            size_t length = layout ? length_of(layout, c) : shortest;
            layout_free(length < shortest ? *best : layout);
            if (length < shortest) {
                *best = layout;
                shortest = length;
                winner = *ends;
            }
        }
    *ends = winner;
}

Layout *layout_of(const Closed *c) {
    g_autoptr(GArray) chosen = g_array_new(false, false, sizeof(Ends));
    g_autoptr(GPtrArray) sums = closed_sums(c);
    Layout *best = layout_with(c, chosen);
    FOR_EACH (const NestedSum, sum, sums) {
        bool known = sum->depth > 1;
        for (guint i = 0; i < chosen->len; i++)
            known |= same_family(g_array_index(chosen, Ends, i).sum, sum);
        if (known)
            continue;
        g_array_append_vals(chosen, &(Ends){sum, 0, 0}, 1);
        improve(&best, chosen, c);
    }
    return best;
}
