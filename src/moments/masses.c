#include "moments/masses.h"

#include "algebra/elementary.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "model/mass.h"
#include "moments/carried.h"
#include "syntax/definition.h"

/* The roots of unity of this order have short forms. */
enum { PERIOD = 24 };

static bool whole_end(slong *r, const Poly *end) {
    return poly_is_constant(end) &&
           scalar_get_si(r, poly_constant_term(end), -LIMIT_MASSES, LIMIT_MASSES);
}

bool has_finite_mass(const Draw *draw) {
    slong end;
    return definition_clause(draw->definition, "mass") && draw->has_low && draw->has_high &&
           whole_end(&end, &draw->low) && whole_end(&end, &draw->high);
}

/* It is 0 past the last value, whatever the formula gives. */
static bool mass_at(Poly *r, const Draw *draw, const Poly *value, const BackwardPass *pass) {
    g_auto(Poly) beyond = poly_minus(value, &draw->high);
    if (draw->has_high && poly_is_constant(&beyond) &&
        !pass_require(pass, poly_constant_term(&beyond), SIGN_NOT_POSITIVE)) {
        poly_clear(r);
        return true;
    }
    if (!draw_formula(r, pass->program, draw, "mass", value, pass->error))
        return false;
    if (draw->has_high && !poly_is_constant(&beyond)) {
        poly_add_constant(&beyond, &SCALAR(-1));
        poly_mul_applied(r, draw->atom->ring, ATOM_POSITIVE, &beyond, -1);
    }
    return true;
}

static bool add_up_mass(Poly *r, const Poly *p, const Draw *draw, slong first, slong last,
                        const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO, mass = POLY_ZERO, term = POLY_ZERO;
    for (slong k = first; k <= last; k++) {
        g_auto(Poly) value = poly_constant(&SCALAR(k));
        poly_substitute(&term, p, draw->atom, &value);
        if (!term.length)
            continue;
        if (!mass_at(&mass, draw, &value, pass))
            return false;
        poly_add_product(&sum, &term, &mass);
    }
    poly_replace(r, poly_take(&sum));
    return true;
}

static bool check_total(const Draw *draw, slong first, slong last, const BackwardPass *pass) {
    g_auto(Poly) total = poly_monomial(NULL);
    if (definition_clause(draw->definition, "mgf") ||
        definition_clause(draw->definition, "falling"))
        return true;
    if (!add_up_mass(&total, &total, draw, first, last, pass))
        return false;
    poly_add_constant(&total, &SCALAR(-1));
    return !poly_is_constant(&total) || pass_require(pass, poly_constant_term(&total), SIGN_ZERO) ||
           fail(pass->error, definition_clause(draw->definition, "mass")->children[1]->span,
                "%s is not a distribution: its mass does not sum to 1", draw->definition->name);
}

bool average_by_mass(Poly *p, const Draw *draw, const BackwardPass *pass) {
    slong first = 0, last = 0;
    return whole_end(&first, &draw->low) && whole_end(&last, &draw->high) &&
           check_total(draw, first, last, pass) && add_up_mass(p, p, draw, first, last, pass);
}

/* The multiple of u that makes the argument of each floor of u alone rise by a whole number. */
static slong find_period(const Poly *p, const Atom *u, GPtrArray *floors) {
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    slong period = 1, length;
    poly_collect(p, ATOM_FLOOR, all);
    FOR_EACH (Atom, floor, all) {
        if (!poly_split_linear(&slope, &rest, &floor->argument, u) || !poly_is_constant(&rest) ||
            !scalar_is_rational(&slope) || scalar_is_zero(&slope))
            continue;
        scalar_denominator(&slope, &slope);
        if (!scalar_get_si(&length, &slope, 1, PERIOD) || PERIOD % length)
            continue;
        period *= length / (slong)n_gcd((ulong)period, (ulong)length);
        g_ptr_array_add(floors, floor);
    }
    return period;
}

/* 1 if u is congruent to the residue, and 0 at other whole numbers: a mean over roots of unity. */
static Poly class_indicator(const Atom *u, slong residue, slong period) {
    Poly sum = POLY_ZERO;
    g_auto(Scalar) turn = SCALAR(0);
    for (slong j = 0; 2 * j <= period; j++) {
        g_auto(Poly) angle = poly_atom(u);
        poly_add_constant(&angle, &SCALAR(-residue));
        scalar_set_pi(&turn, ring_field(u->ring));
        scalar_scale(&turn, &turn, 2 * j, (ulong)period);
        poly_scale(&angle, &turn);
        poly_function(&angle, u->ring, ATOM_COS, &angle);
        scalar_set_si(&turn, !j || 2 * j == period ? 1 : 2, (ulong)period);
        poly_addmul(&sum, &angle, &turn);
    }
    return sum;
}

static bool remove_floors(Poly *p, const Atom *u) {
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    slong period = find_period(p, u, floors);
    g_auto(Poly) whole = floors->len ? poly_take(p) : POLY_ZERO;
    for (slong residue = 0; floors->len && residue < period; residue++) {
        g_autoptr(Substitution) substitution = substitution_new();
        FOR_EACH (const Atom, floor, floors) {
            g_auto(Poly) start = poly_constant(&SCALAR(residue));
            poly_substitute(&start, &floor->argument, u, &start);
            g_auto(Poly) value = poly_minus(&floor->argument, &start);
            poly_function(&start, u->ring, ATOM_FLOOR, &start);
            poly_addmul(&value, &start, &SCALAR(1));
            substitution_bind(substitution, floor, &value);
        }
        g_auto(Poly) part = POLY_ZERO, among = class_indicator(u, residue, period);
        substitution_apply(&part, substitution, &whole);
        poly_add_product(p, &part, &among);
    }
    poly_linearise(p);
    return floors->len;
}

/* For a numeric polynomial in u: a whole number past which it has the sign of its last term. */
static bool find_last_change(slong *last, bool *positive, const Poly *argument, const Atom *u) {
    g_autoptr(GArray) parts = poly_by_powers(argument, u);
    g_auto(Scalar) bound = SCALAR(0), ratio = SCALAR(0);
    guint degree = parts ? parts->len - 1 : 0;
    while (degree && !poly_at(parts, degree)->length)
        degree--;
    for (guint k = 0; degree && k <= degree; k++)
        if (!poly_is_constant(poly_at(parts, k)) ||
            !scalar_is_numeric(poly_constant_term(poly_at(parts, k))))
            return false;
    const Scalar *leading = degree ? poly_constant_term(poly_at(parts, degree)) : NULL;
    if (!leading || scalar_numeric_signs(leading) == SIGN_ANY)
        return false;
    *positive = scalar_numeric_signs(leading) == SIGN_POSITIVE;
    /* Past 1, the terms of the other sign are together at most their sum times u^(degree - 1). */
    scalar_set(&bound, &SCALAR(degree > 1));
    for (guint k = 0; k < degree; k++) {
        scalar_div(&ratio, poly_constant_term(poly_at(parts, k)), leading);
        if (scalar_numeric_signs(&ratio) & SIGN_NEGATIVE)
            scalar_sub(&bound, &bound, &ratio);
    }
    scalar_floor(&bound, ring_field(u->ring), &bound);
    return scalar_get_si(last, &bound, 0, LIMIT_MASSES);
}

/* Whether the mass is c*exp(rate*k) without end, as that of a geometric draw. */
static bool is_memoryless(Scalar *rate, const Draw *draw, const BackwardPass *pass) {
    g_auto(Poly) k = poly_atom(draw->atom), mass = POLY_ZERO, rest = POLY_ZERO;
    if (draw->has_high || !draw_formula(&mass, pass->program, draw, "mass", &k, NULL) ||
        mass.length != 1)
        return false;
    const Atom *decay = monomial_find(mass.terms->monomial, ATOM_EXP, draw->atom);
    if (!decay || monomial_degree(mass.terms->monomial) > 1 ||
        !poly_split_linear(rate, &rest, &decay->argument, draw->atom))
        return false;
    g_autoptr(GPtrArray) symbols = scalar_symbols(rate);
    FOR_EACH (const Symbol, symbol, symbols)
        if (symbol->kind == SYMBOL_LOG && !pass_require(pass, &symbol->argument, SIGN_POSITIVE))
            return false;
    return true;
}

/* A comparison of u with other values. With one that accumulates, no system would close. */
static const Atom *find_rival(Scalar *slope, Poly *level, const Poly *p, const Atom *u,
                              const Program *program) {
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators) {
        if (!poly_split_linear(slope, level, &indicator->argument, u) ||
            !scalar_is_rational(slope) || scalar_is_zero(slope))
            continue;
        g_autoptr(GPtrArray) unknowns = poly_unknowns(level);
        FOR_EACH (const Atom, unknown, unknowns)
            if (is_accumulated(program, unknown))
                return NULL;
        if (unknowns->len)
            return indicator;
    }
    return NULL;
}

/* Given that it passes over its first m values, such a draw is m plus one with the same law. */
static void forget_rivals(Poly *p, const Draw *draw, const BackwardPass *pass) {
    const Atom *u = draw->atom;
    g_auto(Scalar) slope = SCALAR(0), rate = SCALAR(0);
    g_auto(Poly) skipped = POLY_ZERO;
    const Atom *indicator = find_rival(&slope, &skipped, p, u, pass->program);
    if (!indicator || !is_memoryless(&rate, draw, pass))
        return;
    slong sign = fmpq_sgn(&slope.rational);
    scalar_div(&slope, &SCALAR(-sign), &slope);
    poly_scale(&skipped, &slope);
    poly_function(&skipped, u->ring, ATOM_FLOOR, &skipped);
    poly_scale(&skipped, &SCALAR(sign));
    poly_add_constant(&skipped, &SCALAR(sign > 0));
    poly_addmul(&skipped, &draw->low, &SCALAR(-1));
    g_auto(Poly) early = poly_constant(&SCALAR(sign < 0)), late = poly_complement(&early),
                 shifted = poly_atom(u), some = poly_applied(u->ring, ATOM_POSITIVE, &skipped, 1),
                 none = poly_complement(&some);
    poly_substitute(&early, p, indicator, &early);
    poly_substitute(&late, p, indicator, &late);
    g_auto(Poly) change = poly_minus(&late, &early);
    poly_addmul(&shifted, &skipped, &SCALAR(1));
    poly_substitute(&shifted, &change, u, &shifted);
    poly_scale(&skipped, &rate);
    poly_mul_applied(&some, u->ring, ATOM_EXP, &skipped, 1);
    poly_replace(p, poly_take(&early));
    poly_add_product(p, &change, &none);
    poly_add_product(p, &shifted, &some);
    poly_linearise(p);
    forget_rivals(p, draw, pass);
}

bool smooth_discrete(Poly *p, const Draw *draw, const BackwardPass *pass) {
    while (remove_floors(p, draw->atom))
        continue;
    slong first = 0, last = -1, change;
    if (!definition_clause(draw->definition, "mass") || !draw->has_low ||
        !whole_end(&first, &draw->low))
        return true;
    forget_rivals(p, draw, pass);
    g_auto(Poly) tail = poly_copy(p);
    for (bool positive, changed = true; changed;) {
        g_autoptr(GPtrArray) indicators = g_ptr_array_new();
        poly_collect(&tail, ATOM_POSITIVE, indicators);
        changed = false;
        FOR_EACH (const Atom, indicator, indicators)
            if (find_last_change(&change, &positive, &indicator->argument, draw->atom)) {
                g_auto(Poly) truth = poly_constant(&SCALAR(positive));
                poly_substitute(&tail, &tail, indicator, &truth);
                last = MAX(last, change);
                changed = true;
            }
    }
    if (last < 0)
        return true;
    poly_addmul(p, &tail, &SCALAR(-1));
    if (!add_up_mass(p, p, draw, first, last, pass))
        return false;
    poly_addmul(p, &tail, &SCALAR(1));
    poly_linearise(p);
    return true;
}
