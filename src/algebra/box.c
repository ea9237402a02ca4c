/* Proves signs of symbolic scalars. The facts bound each symbol to an interval, and a polynomial
 * whose Bernstein coefficients on that box agree in sign has that sign. */
#include "algebra/box.h"

enum { MOST_TERMS = 400 };

typedef struct {
    Scalar value;
    bool exists, open;
} End;

typedef struct {
    End low, high;
} Interval;

static void interval_clear(Interval *interval) {
    scalar_clear(&interval->low.value);
    scalar_clear(&interval->high.value);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Interval, interval_clear)

/* Records that symbol - point has one of these signs, for a rational point. */
static void restrict_to(Interval *interval, const Scalar *point, Signs signs) {
    for (int side = -1; side <= 1; side += 2) {
        End *end = side < 0 ? &interval->low : &interval->high;
        if (signs & (side < 0 ? SIGN_NEGATIVE : SIGN_POSITIVE))
            continue;
        int order = end->exists ? side * fmpq_cmp(&point->rational, &end->value.rational) : -1;
        if (order > 0)
            continue;
        end->open = !(signs & SIGN_ZERO) || (order == 0 && end->open);
        end->exists = true;
        scalar_set(&end->value, point);
    }
}

static void restrict_by_enclosure(Interval *interval, const Symbol *symbol) {
    g_auto(Scalar) point = SCALAR(0);
    g_auto(Ball) ball = ball_zero(), work = ball_zero();
    scalar_set_symbol(&point, symbol);
    scalar_enclose(&ball, &point, FIRST_PRECISION);
    arf_ptr bound = arb_midref(acb_realref(&work));
    if (!acb_is_finite(&ball) || !acb_is_real(&ball) ||
        fmpz_bits(ARF_EXPREF(arb_midref(acb_realref(&ball)))) > 12)
        return;
    scalar_clear(&point);
    arb_get_lbound_arf(bound, acb_realref(&ball), FIRST_PRECISION);
    arf_get_fmpq(&point.rational, bound);
    restrict_to(interval, &point, SIGN_NOT_NEGATIVE);
    arb_get_ubound_arf(bound, acb_realref(&ball), FIRST_PRECISION);
    arf_get_fmpq(&point.rational, bound);
    restrict_to(interval, &point, SIGN_NOT_POSITIVE);
}

static Signs signs_against(const Scalar *s, slong point, const Conditions *facts) {
    g_auto(Scalar) difference = SCALAR(0);
    scalar_sub(&difference, s, &SCALAR(point));
    return scalar_signs(&difference, facts);
}

static void restrict_power(Interval *interval, const Symbol *power, const Conditions *facts) {
    Signs base = scalar_signs(&power->argument, facts),
          exponent = scalar_signs(&power->second, facts);
    Signs against_one = signs_against(&power->argument, 1, facts);
    if (!(base & SIGN_NEGATIVE)) {
        restrict_to(interval, &SCALAR(0), base | SIGN_POSITIVE);
        restrict_to(interval, &SCALAR(1), signs_product(against_one, exponent));
    } else if (scalar_is_one(&power->replacement) ||
               (!((against_one & SIGN_POSITIVE) || (exponent & SIGN_NEGATIVE)) &&
                !(signs_against(&power->argument, -1, facts) & SIGN_NEGATIVE))) {
        restrict_to(interval, &SCALAR(-1), SIGN_NOT_NEGATIVE);
        restrict_to(interval, &SCALAR(1), SIGN_NOT_POSITIVE);
    }
}

static void restrict_by_kind(Interval *interval, const Symbol *symbol, const Conditions *facts) {
    SymbolKind kind = symbol->kind;
    if (kind == SYMBOL_EXP) {
        restrict_to(interval, &SCALAR(0), SIGN_POSITIVE);
        restrict_to(interval, &SCALAR(1), scalar_signs(&symbol->argument, facts));
    } else if (kind == SYMBOL_SQRT || kind == SYMBOL_ABS) {
        Signs zero = scalar_signs(&symbol->argument, facts) & SIGN_ZERO;
        restrict_to(interval, &SCALAR(0), SIGN_POSITIVE | zero);
    } else if (kind == SYMBOL_COS || kind == SYMBOL_SIN || kind == SYMBOL_ERF) {
        Signs reaches = kind == SYMBOL_ERF ? 0 : SIGN_ZERO;
        restrict_to(interval, &SCALAR(-1), SIGN_POSITIVE | reaches);
        restrict_to(interval, &SCALAR(1), SIGN_NEGATIVE | reaches);
    } else if (kind == SYMBOL_POWER) {
        restrict_power(interval, symbol, facts);
    } else if (kind == SYMBOL_LOG) {
        restrict_to(interval, &SCALAR(0), signs_against(&symbol->argument, 1, facts));
    } else if (kind == SYMBOL_ATAN) {
        restrict_to(interval, &SCALAR(0), scalar_signs(&symbol->argument, facts));
    } else if (kind == SYMBOL_GAMMA && scalar_signs(&symbol->argument, facts) == SIGN_POSITIVE) {
        restrict_to(interval, &SCALAR(0), SIGN_POSITIVE);
    } else if (kind == SYMBOL_FLOOR ||
               (kind == SYMBOL_HARMONIC &&
                signs_against(&symbol->argument, -1, facts) == SIGN_POSITIVE)) {
        /* Both grow, and fix 0 and 1. */
        for (slong point = 0; point <= 1; point++)
            restrict_to(interval, &SCALAR(point),
                        signs_against(&symbol->argument, point, facts) | SIGN_ZERO);
    }
}

static void find_interval(Interval *interval, const Symbol *symbol, const Conditions *facts) {
    if (symbol->numeric)
        restrict_by_enclosure(interval, symbol);
    restrict_by_kind(interval, symbol, facts);
    g_auto(Univariate) line = UNIVARIATE_ZERO;
    g_auto(Scalar) root = SCALAR(0);
    for (guint i = 0; facts && i < facts->len; i++) {
        const Condition *fact = condition_at(facts, i);
        scalar_collect(&line, &fact->value, symbol);
        if (line.length != 2 || univariate_field(&line) || !scalar_is_polynomial(&fact->value))
            continue;
        /* A fact is stored with a positive first term. */
        scalar_div(&root, &line.coefficients[0], &line.coefficients[1]);
        scalar_neg(&root, &root);
        restrict_to(interval, &root, fact->signs);
    }
}

/* Rewrites u in a variable that covers the interval as it runs from 0 to infinity, up to a
 * positive factor. */
static void map_to_half_line(Univariate *u, const Interval *interval) {
    int degree = u->length - 1;
    const End *start = interval->low.exists ? &interval->low : &interval->high;
    g_auto(Scalar) width = SCALAR(interval->low.exists ? 1 : -1), power = SCALAR(1);
    bool bounded = interval->low.exists && interval->high.exists;
    if (bounded)
        scalar_sub(&width, &interval->high.value, &interval->low.value);
    univariate_shift(u, u, &start->value);
    g_auto(Univariate) scaled = UNIVARIATE_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    for (int k = 0; k <= degree; k++) {
        scalar_mul(&coefficient, univariate_coefficient(u, k), &power);
        univariate_set_coefficient(&scaled, bounded ? degree - k : k, &coefficient);
        scalar_mul(&power, &power, &width);
    }
    if (bounded)
        univariate_shift(&scaled, &scaled, &SCALAR(1));
    univariate_move(u, &scaled);
}

Signs signs_sum(Signs a, Signs b) {
    Signs nonzero = (a | b) & SIGN_NOT_ZERO;
    return nonzero == SIGN_NOT_ZERO ? SIGN_ANY : nonzero | (a & b & SIGN_ZERO);
}

Signs box_signs(const Scalar *polynomial, const Conditions *facts) {
    if (scalar_is_numeric(polynomial))
        return scalar_numeric_signs(polynomial);
    if (scalar_term_count(polynomial) > MOST_TERMS)
        return SIGN_ANY;
    g_autoptr(GPtrArray) symbols = scalar_symbols(polynomial);
    guint first = 0;
    while (((Symbol *)symbols->pdata[first])->numeric)
        first++;
    g_auto(Interval) interval = {{SCALAR(0), false, false}, {SCALAR(0), false, false}};
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    find_interval(&interval, symbols->pdata[first], facts);
    scalar_collect(&u, polynomial, symbols->pdata[first]);
    int degree = u.length - 1;
    if (degree > MOST_TERMS)
        return SIGN_ANY;
    bool bounded = interval.low.exists && interval.high.exists;
    bool whole_line = !interval.low.exists && !interval.high.exists;
    if (!whole_line)
        map_to_half_line(&u, &interval);
    /* The first and last coefficients are the values at the ends. */
    const End *first_end = bounded || !interval.low.exists ? &interval.high : &interval.low;
    Signs inside = SIGN_ZERO, ends = 0;
    for (int k = 0; k <= degree && inside != SIGN_ANY; k++) {
        Signs signs = box_signs(univariate_coefficient(&u, k), facts);
        inside = whole_line && k % 2 && signs != SIGN_ZERO ? SIGN_ANY : signs_sum(inside, signs);
        if ((k == 0 && !first_end->open) || (k == degree && bounded && !interval.low.open))
            ends |= signs;
    }
    return inside | ends;
}

void box_add_bounds(Conditions *bounds, const Symbol *symbol, const Conditions *facts) {
    g_auto(Interval) interval = {{SCALAR(0), false, false}, {SCALAR(0), false, false}};
    g_auto(Scalar) self = SCALAR(0), gap = SCALAR(0);
    if (symbol->numeric)
        restrict_by_enclosure(&interval, symbol);
    restrict_by_kind(&interval, symbol, facts);
    scalar_set_symbol(&self, symbol);
    for (int side = 0; side <= 1; side++) {
        const End *end = side ? &interval.high : &interval.low;
        scalar_sub(&gap, &self, &end->value);
        if (end->exists)
            conditions_add(bounds, &gap,
                           (side ? SIGN_NEGATIVE : SIGN_POSITIVE) | (end->open ? 0 : SIGN_ZERO));
    }
}
