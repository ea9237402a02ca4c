#include "integration/elimination.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/definite.h"
#include "integration/forms.h"
#include "integration/polytope.h"
#include "integration/primitive.h"

enum { COST_OF_QUOTIENT = 100, COST_OF_ROOT = 1000 };

static void tail_clear(void *data) {
    Tail *tail = data;
    poly_clear(&tail->base);
    poly_clear(&tail->terms);
}

GArray *tail_array_new(void) {
    GArray *tails = g_array_new(false, false, sizeof(Tail));
    g_array_set_clear_func(tails, tail_clear);
    return tails;
}

static Poly *tail_terms(GArray *tails, int side, const Poly *base) {
    guint i = 0;
    while (i < tails->len &&
           !(tail_at(tails, i)->side == side && poly_equal(&tail_at(tails, i)->base, base)))
        i++;
    if (i == tails->len)
        g_array_append_vals(tails, &(Tail){side, poly_copy(base), POLY_ZERO}, 1);
    return &tail_at(tails, i)->terms;
}

int elimination_cost(const Patch *patch, const Atom *u, Reach reach) {
    const Monomial *rest, *own = monomial_involving(&rest, patch->region, u);
    int cost = 0, counts[2] = {0, 0};
    FOR_POWERS (power, own) {
        g_autoptr(GArray) parts = poly_by_powers(&power->atom->argument, u);
        if (!parts || parts->len > 3 || !poly_is_constant(poly_at(parts, 2)))
            return -1;
        cost += poly_at(parts, 2)->length              ? COST_OF_ROOT
                : !poly_is_constant(poly_at(parts, 1)) ? COST_OF_QUOTIENT
                                                       : 0;
        counts[scalar_numeric_signs(poly_constant_term(poly_at(parts, 1))) == SIGN_NEGATIVE]++;
    }
    if (reach == REACH_PLAIN && (cost || !has_plain_integral(&patch->integrand, u, !own)))
        return -1;
    /* A bare Gaussian density gives an erf that the next one matches. */
    g_auto(Poly) slope = reach == REACH_PLAIN ? POLY_ZERO : poly_partial(&patch->integrand, u);
    return cost + 2 * MAX(counts[0], 1) * MAX(counts[1], 1) + (slope.length > 0);
}

/* The indicator of sign*(u - bound) > 0. */
static void restrict_by(Poly *r, const Atom *u, const Poly *bound, slong sign) {
    g_auto(Poly) gap = poly_atom(u);
    poly_addmul(&gap, bound, &SCALAR(-1));
    poly_mul_applied(r, u->ring, ATOM_POSITIVE, &gap, sign);
}

static Poly solve_quadratic(const GArray *parts, const Atom *u, Integrator *integrator) {
    const Scalar *square = poly_constant_term(poly_at(parts, 2));
    int sign = integrator_sign(integrator, square);
    g_auto(Scalar) factor = SCALAR(0);
    scalar_div(&factor, &SCALAR(-1), square);
    g_auto(Poly) spread = poly_times(poly_at(parts, 0), &factor);
    scalar_scale(&factor, &factor, 1, 2);
    g_auto(Poly) middle = poly_times(poly_at(parts, 1), &factor);
    poly_add_product(&spread, &middle, &middle);
    g_auto(Poly) between = poly_applied(u->ring, ATOM_POSITIVE, &spread, 1), root = POLY_ZERO;
    pieces_simplify(&between, integrator);
    if (between.length)
        poly_function(&root, u->ring, ATOM_SQRT, &spread);
    if (poly_is_constant(&spread))
        pieces_simplify(&root, integrator);
    for (slong side = -1; side <= 1; side += 2) {
        g_auto(Poly) bound = poly_copy(&middle);
        poly_addmul(&bound, &root, &SCALAR(side));
        restrict_by(&between, u, &bound, -side);
    }
    /* Where the spread is 0, the one root is a null set. */
    return sign < 0 ? poly_take(&between) : poly_complement(&between);
}

static Poly solve_by_division(const GArray *parts, const Atom *u, Integrator *integrator) {
    const Poly *slope = poly_at(parts, 1);
    g_auto(Poly) bound = poly_applied(u->ring, ATOM_RECIPROCAL, slope, -1),
                 flat = poly_monomial(NULL);
    poly_mul(&bound, &bound, poly_at(parts, 0));
    Poly sum = POLY_ZERO;
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) side = poly_applied(u->ring, ATOM_POSITIVE, slope, sign);
        poly_addmul(&flat, &side, &SCALAR(-1));
        restrict_by(&side, u, &bound, sign);
        poly_addmul(&sum, &side, &SCALAR(1));
    }
    poly_mul_applied(&flat, u->ring, ATOM_POSITIVE, poly_at(parts, 0), 1);
    poly_addmul(&sum, &flat, &SCALAR(!integrator_is_atomless(integrator, slope)));
    return sum;
}

/* The same region as a sum of ones whose indicators are linear in u, with constant slopes. */
static Poly solve_region(const Monomial *region, const Atom *u, Integrator *integrator) {
    const Monomial *rest, *own = monomial_involving(&rest, region, u);
    Poly product = poly_monomial(rest);
    FOR_POWERS (power, own) {
        g_autoptr(GArray) parts = poly_by_powers(&power->atom->argument, u);
        g_auto(Poly) solved = poly_at(parts, 2)->length ? solve_quadratic(parts, u, integrator)
                              : poly_is_constant(poly_at(parts, 1))
                                  ? poly_atom(power->atom)
                                  : solve_by_division(parts, u, integrator);
        poly_mul(&product, &product, &solved);
    }
    return product;
}

/* A primitive in parts. Those in a Tail with a base are functions of the logarithm of the base,
 * for which u stands there: roots, powers and logarithms of it are then exponentials. */
typedef struct {
    const Atom *u;
    Integrator *integrator;
    GArray *parts; /* of Tail, whose side is unused */
    Poly remainder;
    Poly sum;
    GArray *tails;
    bool failed;
} Work;

static void work_clear(Work *work) {
    g_array_unref(work->parts);
    g_array_unref(work->tails);
    poly_clear(&work->remainder);
    poly_clear(&work->sum);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Work, work_clear)

/* The linear argument of a singular function in the term, made positive in the region; or 0. */
static Poly find_base(const Poly *term, const Monomial *region, const Atom *u,
                      Integrator *integrator) {
    g_autoptr(GPtrArray) singular = poly_singular_functions(term);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    FOR_EACH (const Atom, function, singular) {
        if (!poly_split_linear(&slope, &rest, &function->argument, u) || scalar_is_zero(&slope))
            continue;
        for (slong sign = -1; sign <= 1; sign += 2) {
            g_auto(Poly) beyond = poly_applied(u->ring, ATOM_POSITIVE, &function->argument, -sign);
            poly_mul_monomial(&beyond, region);
            pieces_simplify(&beyond, integrator);
            if (!beyond.length)
                return poly_times(&function->argument, &SCALAR(sign));
        }
    }
    return POLY_ZERO;
}

static bool integrate_by_base(Work *work, const Poly *term, const Poly *base) {
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO, growth = poly_atom(work->u), integrand = POLY_ZERO,
                 value = POLY_ZERO, remainder = POLY_ZERO;
    if (!base->length || !poly_split_linear(&slope, &rest, base, work->u))
        return false;
    poly_function(&growth, work->u->ring, ATOM_EXP, &growth);
    g_auto(Poly) inverse = poly_minus(&growth, &rest);
    scalar_div(&slope, &SCALAR(1), &slope);
    poly_scale(&inverse, &slope);
    poly_substitute(&integrand, term, work->u, &inverse);
    poly_mul(&integrand, &integrand, &growth);
    poly_scale(&integrand, &slope);
    pieces_simplify(&integrand, work->integrator);
    add_primitive(&value, &remainder, &integrand, work->u, work->integrator);
    if (!remainder.length)
        poly_addmul(tail_terms(work->parts, 0, base), &value, &SCALAR(1));
    return !remainder.length;
}

static void find_primitive(Work *work, const Poly *integrand, const Monomial *region) {
    g_auto(Poly) left = POLY_ZERO;
    add_primitive(tail_terms(work->parts, 0, &POLY_ZERO), &left, integrand, work->u,
                  work->integrator);
    FOR_TERMS (term, &left) {
        g_auto(Poly) alone = POLY_ZERO;
        poly_push(&alone, term->monomial, &term->coefficient);
        g_auto(Poly) base = find_base(&alone, region, work->u, work->integrator);
        if (!integrate_by_base(work, &alone, &base))
            poly_push(&work->remainder, term->monomial, &term->coefficient);
    }
}

/* Adds side*weight times a part of the primitive at the bound, which is NULL at infinity. */
static void add_end(Work *work, const Tail *part, const Poly *bound, int side, const Poly *weight) {
    g_auto(Poly) value = poly_copy(&part->terms), point = bound ? poly_copy(bound) : POLY_ZERO;
    if (bound && part->base.length) {
        poly_substitute(&point, &part->base, work->u, bound);
        pieces_simplify(&point, work->integrator);
    }
    g_auto(Poly) factor = poly_times(weight, &SCALAR(side));
    if (bound && (!part->base.length || point.length)) {
        if (part->base.length)
            poly_function(&point, work->u->ring, ATOM_LOG, &point);
        poly_substitute(&value, &value, work->u, &point);
        poly_add_product(&work->sum, &value, &factor);
        return;
    }
    int direction = !part->base.length ? side : bound ? -1 : 1;
    g_auto(Poly) limit = take_limit(&value, work->u, direction, work->integrator);
    poly_add_product(&work->sum, &limit, &factor);
    if (value.length)
        poly_add_product(tail_terms(work->tails, bound ? 0 : side, &part->base), &value, &factor);
}

/* Where bound i is the tightest. Of equal ones, the first counts. */
static Poly tightest(const GArray *bounds, guint i, int side, Integrator *integrator) {
    Poly product = poly_monomial(NULL);
    for (guint j = 0; j < bounds->len; j++) {
        g_auto(Poly) lead = poly_minus(poly_at(bounds, j), poly_at(bounds, i));
        poly_scale(&lead, &SCALAR(side));
        g_auto(Poly) factor = j < i ? poly_applied(integrator->ring, ATOM_POSITIVE, &lead, 1)
                                    : pieces_not_negative(&lead, integrator);
        poly_mul(&product, &product, &factor);
    }
    return product;
}

/* `weights` collects, for each side and bound, where that bound ends a stretch. */
static void add_stretch(Work *work, GArray *const bounds[2], GArray *const weights[2],
                        const guint chosen[2], const Poly *region) {
    g_auto(Poly) weight = poly_copy(region), definite = POLY_ZERO;
    const Poly *ends[2];
    for (int end = 0; end < 2; end++) {
        g_auto(Poly) factor = tightest(bounds[end], chosen[end], 2 * end - 1, work->integrator);
        poly_mul(&weight, &weight, &factor);
        ends[end] = bounds[end]->len ? poly_at(bounds[end], chosen[end]) : NULL;
    }
    if (ends[0] && ends[1]) {
        g_auto(Poly) length = poly_minus(ends[1], ends[0]);
        poly_mul_applied(&weight, work->u->ring, ATOM_POSITIVE, &length, 1);
    }
    pieces_simplify(&weight, work->integrator);
    if (!weight.length)
        return;
    for (int end = 0; end < 2; end++)
        poly_addmul(poly_at(weights[end], chosen[end]), &weight, &SCALAR(1));
    work->failed = work->failed ||
                   !definite_integral(&definite, &work->remainder, work->u, ends, work->integrator);
    poly_add_product(&work->sum, &definite, &weight);
}

static void integrate_region(Work *work, const Term *region) {
    const Monomial *rest, *own = monomial_involving(&rest, region->monomial, work->u);
    g_autoptr(GArray) lower = poly_array_new(0), upper = poly_array_new(0);
    GArray *const bounds[] = {lower, upper};
    g_auto(Poly) outer = POLY_ZERO, bound = POLY_ZERO;
    g_auto(Scalar) slope = SCALAR(0);
    poly_push(&outer, rest, &region->coefficient);
    FOR_POWERS (power, own) {
        int sign = poly_split_linear(&slope, &bound, &power->atom->argument, work->u)
                       ? integrator_sign(work->integrator, &slope)
                       : 0;
        if (!sign) {
            work->failed = true;
            return;
        }
        scalar_div(&slope, &SCALAR(-1), &slope);
        poly_array_add(bounds[sign < 0], poly_times(&bound, &slope));
    }
    g_autoptr(GArray) starts = poly_array_new(MAX(lower->len, 1)),
                      stops = poly_array_new(MAX(upper->len, 1));
    GArray *const weights[] = {starts, stops};
    for (guint i = 0; i < starts->len; i++)
        for (guint j = 0; j < stops->len; j++)
            add_stretch(work, bounds, weights, (guint[]){i, j}, &outer);
    for (int end = 0; end < 2; end++)
        for (guint i = 0; i < weights[end]->len; i++)
            for (guint k = 0; poly_at(weights[end], i)->length && k < work->parts->len; k++)
                add_end(work, tail_at(work->parts, k),
                        bounds[end]->len ? poly_at(bounds[end], i) : NULL, 2 * end - 1,
                        poly_at(weights[end], i));
}

bool eliminate(Poly *sum, GArray *tails, const Patch *patch, const Atom *u, Reach reach,
               Integrator *integrator) {
    g_auto(Work) work = {u, integrator, tail_array_new(), .tails = tail_array_new()};
    g_auto(Poly) integrand =
        poly_partial(&patch->integrand, integrator_differential(integrator, u));
    find_primitive(&work, &integrand, patch->region);
    if (work.remainder.length && reach != REACH_DEFINITE)
        return false;
    g_auto(Poly) regions = solve_region(patch->region, u, integrator);
    FOR_TERMS (region, &regions)
        integrate_region(&work, region);
    if (work.failed)
        return false;
    poly_push_multiple(sum, &work.sum, NULL, &SCALAR(1));
    for (guint i = 0; i < work.tails->len; i++) {
        const Tail *tail = tail_at(work.tails, i);
        poly_addmul(tail_terms(tails, tail->side, &tail->base), &tail->terms, &SCALAR(1));
    }
    return true;
}
