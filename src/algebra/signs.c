/* Proves signs of symbolic scalars, factor by factor. The cheap argument comes first: bounds on
 * each symbol alone. Then come equations, chains of inequalities, and the roots of a polynomial. */
#include "algebra/box.h"
#include "algebra/cells.h"
#include "algebra/functions.h"
#include "algebra/linear.h"
#include "algebra/special.h"
#include "base/each.h"

enum { MOST_TERMS = 400, MOST_TERMS_TO_STUDY = 24, DEEPEST_CHANGE = 2 };

static bool is_settled(Signs signs) {
    return !(signs & (signs - 1));
}

/* What the facts say of s, where it is a multiple of one of them plus a number. */
static Signs signs_by_facts(const Scalar *s, const Conditions *facts) {
    Signs signs = SIGN_ANY;
    g_auto(Scalar) multiple = SCALAR(0), rest = SCALAR(0);
    g_autoptr(GArray) own = scalar_summands(s);
    for (guint i = 0; facts && i < facts->len; i++) {
        const Condition *fact = condition_at(facts, i);
        g_autoptr(GArray) other = scalar_summands(&fact->value);
        scalar_div(&multiple, scalar_at(own, 0), scalar_at(other, 0));
        if (!scalar_is_rational(&multiple))
            continue;
        scalar_set(&rest, s);
        scalar_submul(&rest, &multiple, &fact->value);
        Signs scaled = signs_product(fact->signs, scalar_numeric_signs(&multiple));
        signs &= scalar_is_zero(&rest) ? scaled : signs_sum(scaled, scalar_numeric_signs(&rest));
    }
    return signs;
}

/* Between integers, x > 0 is x >= 1. */
static void add_sharpened(Conditions *known, const Condition *fact, const Conditions *facts) {
    g_auto(Scalar) value = SCALAR(0), rest = SCALAR(0), offset = SCALAR(0);
    conditions_add(known, &fact->value, fact->signs);
    slong side = !(fact->signs & SIGN_NEGATIVE) - !(fact->signs & SIGN_POSITIVE);
    scalar_offset(&offset.rational, &fact->value);
    scalar_sub(&rest, &fact->value, &offset);
    scalar_content(&value.rational, &rest, &rest);
    if (!side || scalar_is_zero(&value) || !scalar_is_free(&rest) || !scalar_is_whole(&rest, facts))
        return;
    /* side*rest + offset is positive, or not negative. */
    fmpq_abs(&value.rational, &value.rational);
    scalar_div(&offset, &offset, &value);
    scalar_div(&rest, &fact->value, &value);
    scalar_sub(&rest, &rest, &offset);
    scalar_scale(&offset, &offset, side, 1);
    (fact->signs & SIGN_ZERO ? scalar_floor : scalar_ceil)(&offset, NULL, &offset);
    scalar_sub(&offset, &offset, &SCALAR(!(fact->signs & SIGN_ZERO)));
    scalar_addmul(&offset, &rest, &SCALAR(side));
    conditions_add(known, &offset, SIGN_NOT_NEGATIVE);
}

/* What ties a function to its argument. */
static void add_ties(Conditions *known, const Symbol *symbol) {
    g_auto(Scalar) self = SCALAR(0), gap = SCALAR(0);
    scalar_set_symbol(&self, symbol);
    scalar_sub(&gap, &self, &symbol->argument);
    if (symbol->kind == SYMBOL_ABS) {
        conditions_add(known, &gap, SIGN_NOT_NEGATIVE);
        scalar_add(&gap, &self, &symbol->argument);
        conditions_add(known, &gap, SIGN_NOT_NEGATIVE);
    } else if (symbol->kind == SYMBOL_FLOOR) {
        conditions_add(known, &gap, SIGN_NOT_POSITIVE);
        scalar_add(&gap, &gap, &SCALAR(1));
        conditions_add(known, &gap, SIGN_POSITIVE);
    } else if (symbol->kind == SYMBOL_EXP) {
        scalar_sub(&gap, &gap, &SCALAR(1));
        conditions_add(known, &gap, SIGN_NOT_NEGATIVE);
    } else if (symbol->kind == SYMBOL_LOG) {
        scalar_add(&gap, &gap, &SCALAR(1));
        conditions_add(known, &gap, SIGN_NOT_POSITIVE);
    }
}

/* The linked facts, and what the functions in them and in s obey. */
static Conditions *consequences(const Scalar *s, const Conditions *linked) {
    Conditions *known = conditions_new();
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) unused = SCALAR(0);
    /* Arguments are judged by the facts without functions, which ends the recursion. */
    g_autoptr(Conditions) plain = conditions_new();
    for (guint i = 0; i < linked->len; i++) {
        const Condition *fact = condition_at(linked, i);
        if (condition_get_integer(&unused, fact))
            continue;
        if (scalar_is_free(&fact->value))
            conditions_add(plain, &fact->value, fact->signs);
        add_sharpened(known, fact, linked);
        g_autoptr(GPtrArray) own = scalar_symbols(&fact->value);
        FOR_EACH (const Symbol, symbol, own)
            array_include(symbols, symbol);
    }
    FOR_EACH (const Symbol, symbol, symbols)
        if (!symbol->name) {
            add_ties(known, symbol);
            box_add_bounds(known, symbol, plain);
        }
    return known;
}

/* Exclusions are left out: a closed form can have dozens, and their roots are dear. */
static Signs signs_by_cells(const Scalar *s, const Conditions *facts) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, s);
    g_autoptr(Conditions) known = conditions_linked(constants, facts, false);
    g_auto(Cells) cells = cells_of(cells_symbol(s));
    cells_cut(&cells, s);
    cells_cut_conditions(&cells, known);
    Signs signs = 0;
    for (guint cell = 0; cell < cells_count(&cells); cell++)
        if (cells_satisfies(&cells, known, cell))
            signs |= cells_signs(&cells, s, cell);
    return signs;
}

static Signs signs_by_changes(const Scalar *polynomial, const Conditions *known, int depth);

/* Makes the fact's value the new meaning of a constant in which it is linear: a >= b becomes
 * a >= 0, with a + b for a elsewhere. */
static Signs signs_after_change(const Scalar *polynomial, const Conditions *known,
                                const Condition *fact, const Symbol *constant, int depth) {
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    scalar_collect(&u, &fact->value, constant);
    if (!constant->name || !scalar_mentions(polynomial, constant) || u.length != 2 ||
        !scalar_is_rational(&u.coefficients[1]) || scalar_is_numeric(&u.coefficients[0]) ||
        !scalar_is_polynomial(&fact->value))
        return SIGN_ANY;
    g_auto(Scalar) old = SCALAR(0), value = SCALAR(0);
    scalar_set_symbol(&old, constant);
    scalar_sub(&old, &old, &u.coefficients[0]);
    scalar_div(&old, &old, &u.coefficients[1]);
    g_autoptr(Conditions) changed = conditions_new();
    for (guint i = 0; i < known->len; i++)
        if (scalar_is_free(&condition_at(known, i)->value) &&
            scalar_substitute(&value, &condition_at(known, i)->value, constant, &old))
            conditions_add(changed, &value, condition_at(known, i)->signs);
    scalar_substitute(&value, polynomial, constant, &old);
    return box_signs(&value, changed) & signs_by_changes(&value, changed, depth - 1);
}

static Signs signs_by_changes(const Scalar *polynomial, const Conditions *known, int depth) {
    Signs signs = SIGN_ANY;
    for (guint i = 0; depth && i < known->len && signs == SIGN_ANY; i++) {
        const Condition *fact = condition_at(known, i);
        g_autoptr(GPtrArray) symbols = scalar_symbols(&fact->value);
        FOR_EACH (const Symbol, symbol, symbols)
            if (symbols->len > 1 && scalar_is_free(&fact->value) &&
                scalar_degree(&fact->value) == 1)
                signs &= signs_after_change(polynomial, known, fact, symbol, depth);
    }
    return signs;
}

/* The bounds on each constant of s alone that chains of inequalities give, at -1, 0 and 1. */
static void add_projections(Conditions *known, const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) gap = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols)
        for (slong point = -1; symbol->name && point <= 1; point++) {
            scalar_set_symbol(&gap, symbol);
            scalar_sub(&gap, &gap, &SCALAR(point));
            Signs signs = linear_signs(&gap, known);
            if (signs != SIGN_ANY)
                conditions_add(known, &gap, signs);
        }
}

static bool is_simple_bound(const Scalar *value) {
    return cells_symbol(value) && scalar_degree(value) == 1 && scalar_is_polynomial(value);
}

static Signs signs_by_study(const Scalar *polynomial, const Conditions *facts) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, polynomial);
    g_autoptr(Conditions) linked = conditions_linked(constants, facts, false);
    bool boxed = scalar_is_free(polynomial), linear = scalar_degree(polynomial) == 1;
    for (guint i = 0; i < linked->len; i++)
        boxed &= is_simple_bound(&condition_at(linked, i)->value);
    if (boxed)
        return !linear && cells_symbol(polynomial) ? signs_by_cells(polynomial, linked) : SIGN_ANY;
    g_autoptr(Conditions) known = consequences(polynomial, linked);
    Signs signs = linear_signs(polynomial, known);
    if (!linear && !is_settled(signs)) {
        add_projections(known, polynomial);
        signs &= box_signs(polynomial, known);
    }
    if (!is_settled(signs) && cells_symbol(polynomial))
        signs &= signs_by_cells(polynomial, known);
    if (signs == SIGN_ANY && !linear && scalar_is_free(polynomial))
        signs = signs_by_changes(polynomial, known, DEEPEST_CHANGE);
    return signs;
}

bool scalar_without_powers(Scalar *r, const Scalar *s, const Conditions *facts) {
    if (scalar_term_count(s) != 2 || !scalar_is_polynomial(s) || scalar_is_numeric(s) ||
        !(scalar_has_kind(s, SYMBOL_POWER) || scalar_has_kind(s, SYMBOL_EXP)))
        return false;
    g_autoptr(GArray) terms = scalar_summands(s);
    g_auto(Scalar) ratio = SCALAR(0), k = SCALAR(0), top = SCALAR(0), bottom = SCALAR(0);
    scalar_div(&ratio, scalar_at(terms, 0), scalar_at(terms, 1));
    scalar_neg(&ratio, &ratio);
    if (!scalar_get_power(&ratio, &k, &ratio))
        return false;
    scalar_numerator(&top, &ratio);
    scalar_denominator(&bottom, &ratio);
    slong orientation = scalar_signs(&bottom, facts) & SIGN_POSITIVE ? 1 : -1;
    scalar_scale(&top, &top, orientation, 1);
    scalar_scale(&bottom, &bottom, orientation, 1);
    Signs bases = scalar_signs(&top, facts) | scalar_signs(&bottom, facts);
    Signs scale = scalar_signs(scalar_at(terms, 1), facts) & SIGN_NOT_ZERO;
    if (bases & SIGN_NEGATIVE || scale == SIGN_NOT_ZERO)
        return false;
    /* s is top^k - bottom^k, up to a factor that is not zero where s is defined. */
    scalar_sub(r, &top, &bottom);
    scalar_mul(r, r, &k);
    scalar_scale(r, r, scale == SIGN_NEGATIVE ? 1 : -1, 1);
    return bases == SIGN_POSITIVE || !(scalar_signs(&k, facts) & SIGN_NEGATIVE);
}

static Signs signs_of_factor(const Scalar *polynomial, const Conditions *facts) {
    Signs signs = box_signs(polynomial, facts) & signs_by_facts(polynomial, facts);
    g_auto(Scalar) simpler = SCALAR(0);
    const Symbol *symbol = scalar_as_symbol(polynomial);
    if (symbol && symbol->kind == SYMBOL_GAMMA)
        signs &= SIGN_NOT_ZERO;
    if (!is_settled(signs) && scalar_without_powers(&simpler, polynomial, facts))
        signs &= scalar_signs(&simpler, facts);
    if (!is_settled(signs) && !scalar_is_numeric(polynomial) &&
        scalar_term_count(polynomial) <= MOST_TERMS_TO_STUDY)
        signs &= signs_by_study(polynomial, facts);
    return signs;
}

static Signs signs_of_product(const Scalar *s, const Conditions *facts) {
    if (scalar_is_numeric(s))
        return scalar_numeric_signs(s);
    if (scalar_has_kind(s, SYMBOL_I) || scalar_term_count(s) > MOST_TERMS)
        return SIGN_ANY;
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, s);
    Signs product = fmpq_sgn(&content) < 0 ? SIGN_NEGATIVE : SIGN_POSITIVE;
    for (guint i = 0; i < factors->len && product != SIGN_ANY; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        Signs signs = signs_of_factor(&factor->base, facts);
        if (factor->exponent % 2 == 0 && signs != SIGN_ZERO)
            signs = (signs & SIGN_ZERO) | SIGN_POSITIVE;
        product = signs_product(product, factor->exponent < 0 ? signs & SIGN_NOT_ZERO : signs);
    }
    product &= signs_by_facts(s, facts);
    if (!is_settled(product) && factors->len > 1 && cells_symbol(s))
        product &= signs_by_cells(s, facts);
    return product;
}

Signs scalar_signs(const Scalar *s, const Conditions *facts) {
    Signs signs = signs_of_product(s, facts);
    g_auto(Scalar) value = SCALAR(0);
    bool equation = false;
    for (guint i = 0; facts && i < facts->len; i++)
        equation |= condition_at(facts, i)->signs == SIGN_ZERO &&
                    !condition_get_integer(&value, condition_at(facts, i));
    if (is_settled(signs) || !equation)
        return signs;
    g_autoptr(GHashTable) solutions = point_new();
    g_autoptr(Conditions) rest = conditions_solve(solutions, facts);
    if (!g_hash_table_size(solutions) || !scalar_specialise_at(&value, s, solutions))
        return signs;
    scalar_resolve(&value, rest);
    return signs & signs_of_product(&value, rest);
}
