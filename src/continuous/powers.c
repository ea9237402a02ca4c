/* With G the distribution function after n iterations, the mean of g is the integral of g dG: the
 * jumps of G, and on each stretch by parts the integral of G*g'. */
#include "continuous/powers.h"

#include "algebra/special.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "formula/terms.h"
#include "integration/forms.h"
#include "integration/quadrature.h"
#include "summation/sums.h"

/* Up to these, a power of the distribution function is multiplied out and integrated exactly. */
enum { MOST_NORMAL_DRAWS = 3, MOST_EXPANDED_DRAWS = 100 };

Closed *closed_harmonic_from(const Symbol *n, int order, int offset) {
    g_auto(Scalar) term = SCALAR(0);
    scalar_set_symbol(&term, n);
    scalar_add(&term, &term, &SCALAR(1 + offset));
    scalar_pow(&term, &term, -order);
    g_autoptr(Closed) forcing = closed_rational(n, &term);
    g_auto(FirstOrder) solution = {0};
    bool solved = first_order_solve(&solution, &SCALAR(1), forcing, NULL);
    g_assert(solved);
    return first_order_through(&solution, 0, &SCALAR(0));
}

GPtrArray *moments_from_cumulants(const Symbol *n, const GPtrArray *cumulants) {
    GPtrArray *moments = closed_array_new();
    g_auto(Scalar) ways = SCALAR(0);
    g_ptr_array_add(moments, closed_rational(n, &SCALAR(1)));
    for (guint k = 1; k <= cumulants->len; k++) {
        Closed *moment = closed_zero(n);
        for (guint j = 1; j <= k; j++) {
            g_autoptr(Closed) product = closed_mul(cumulants->pdata[j - 1], moments->pdata[k - j]);
            fmpz_bin_uiui(fmpq_numref(&ways.rational), k - 1, j - 1);
            closed_addmul(moment, product, &ways);
        }
        g_ptr_array_add(moments, moment);
    }
    return moments;
}

typedef struct {
    Closed *sum;
    const Atom *mark;
    Integrator *integrator;
    const Stretch *stretch;
    /* A start with the law of a step is one more draw. */
    int offset;
    Scalar draws;
} Total;

/* Adds factor*base^(n + offset). */
static void add_power(Total *total, const Scalar *factor, const Scalar *base, int offset) {
    g_auto(Scalar) coefficient = SCALAR(0);
    if (scalar_vanishes(base) == TRUTH_YES)
        return;
    scalar_mul(&coefficient, factor, offset ? base : &SCALAR(1));
    if (!scalar_is_zero(&coefficient))
        closed_add_term(total->sum, &coefficient, base, NULL);
}

static Scalar at_end(const Total *total, const Poly *p, int end) {
    return value_at_point(p, total->mark, &total->stretch->ends[end], total->integrator);
}

/* Adds factor*G, just inside an end of the stretch. */
static void add_chance(Total *total, const Scalar *factor, int end) {
    g_auto(Scalar) start = at_end(total, &total->stretch->start, end),
                   step = at_end(total, &total->stretch->step, end);
    scalar_mul(&start, &start, factor);
    add_power(total, &start, &step, 0);
}

/* Subtracts primitive*step^draws between the ends. It is 0 at an infinite one. */
static void subtract_between(Total *total, const Poly *primitive) {
    for (int end = 0; end < 2; end++) {
        if (!total->stretch->bounded[end])
            continue;
        g_auto(Scalar) factor = at_end(total, primitive, end),
                       base = at_end(total, &total->stretch->step, end);
        scalar_scale(&factor, &factor, 1 - 2L * end, 1);
        add_power(total, &factor, &base, total->offset);
    }
}

/* The step is c*(t - root)^degree. */
static bool subtract_power_law(Total *total, const Poly *weight) {
    const Poly *step = &total->stretch->step;
    g_autoptr(GArray) parts = poly_by_powers(step, total->mark);
    int degree = parts ? (int)parts->len - 1 : 0;
    while (degree && !poly_at(parts, degree)->length)
        degree--;
    if (!degree)
        return false;
    g_auto(Scalar) shift = SCALAR(0), divisor = SCALAR(0);
    scalar_div(&shift, poly_constant_term(poly_at(parts, degree - 1)),
               poly_constant_term(poly_at(parts, degree)));
    scalar_scale(&shift, &shift, 1, (ulong)degree);
    g_auto(Poly) centred = poly_atom(total->mark), back = poly_copy(&centred), moved = POLY_ZERO,
                 primitive = POLY_ZERO;
    poly_add_constant(&back, &shift);
    scalar_neg(&shift, &shift);
    poly_add_constant(&centred, &shift);
    poly_substitute(&moved, step, total->mark, &centred);
    if (moved.length != 1)
        return false;
    poly_substitute(&moved, weight, total->mark, &centred);
    FOR_TERMS (term, &moved) {
        int k = monomial_degree(term->monomial) + 1;
        scalar_scale(&divisor, &total->draws, degree, 1);
        scalar_add(&divisor, &divisor, &SCALAR(k));
        scalar_div(&divisor, &term->coefficient, &divisor);
        poly_push(&primitive, monomial_power(total->mark, k), &divisor);
    }
    poly_settle(&primitive);
    poly_substitute(&primitive, &primitive, total->mark, &back);
    subtract_between(total, &primitive);
    return true;
}

/* Whether the term is c*exp(rate*t). */
static bool get_rate(Scalar *rate, const Term *term, const Atom *mark) {
    const Atom *growth = monomial_find(term->monomial, ATOM_EXP, mark);
    g_auto(Poly) rest = POLY_ZERO;
    return growth && monomial_degree(term->monomial) == 1 &&
           poly_split_linear(rate, &rest, &growth->argument, mark);
}

static bool subtract_exponential_law(Total *total, const Poly *weight) {
    const Poly *step = &total->stretch->step;
    g_auto(Scalar) rate = SCALAR(0);
    if (step->length != 1 || !get_rate(&rate, step->terms, total->mark))
        return false;
    scalar_mul(&rate, &rate, &total->draws);
    scalar_div(&rate, &SCALAR(-1), &rate);
    g_auto(Poly) primitive = POLY_ZERO, part = poly_times(weight, &rate);
    for (; part.length; poly_scale(&part, &rate)) {
        poly_addmul(&primitive, &part, &SCALAR(-1));
        poly_replace(&part, poly_partial(&part, total->mark));
    }
    subtract_between(total, &primitive);
    return true;
}

/* The greatest of m exponential draws is a sum of ones with 1, 2, ... m times their rate. */
static bool add_greatest_exponential(Total *total) {
    const Stretch *stretch = total->stretch;
    g_auto(Poly) tail = poly_complement(&stretch->step), other = poly_complement(&stretch->start),
                 asked = poly_atom(total->mark);
    g_auto(Scalar) rate = SCALAR(0), factor = SCALAR(0), low = at_end(total, &stretch->step, 0);
    poly_add_constant(&asked, &stretch->ends[0]);
    poly_substitute(&asked, &stretch->asked, total->mark, &asked);
    g_autoptr(GArray) parts = poly_by_powers(&asked, total->mark);
    if (!stretch->bounded[0] || stretch->bounded[1] || !parts || (other.length && !total->offset) ||
        tail.length != 1 || !get_rate(&rate, tail.terms, total->mark) ||
        scalar_vanishes(&low) != TRUTH_YES)
        return false;
    const Symbol *n = total->sum->n;
    g_autoptr(GPtrArray) cumulants = closed_array_new();
    scalar_div(&rate, &SCALAR(-1), &rate);
    scalar_set(&factor, &rate);
    for (int order = 1; order < (int)parts->len; order++) {
        g_autoptr(Closed) sum = closed_harmonic_from(n, order, total->offset);
        closed_add_term(sum, &SCALAR(total->offset), &SCALAR(1), NULL);
        g_ptr_array_add(cumulants, closed_scaled(sum, &factor));
        scalar_mul(&factor, &factor, &rate);
        scalar_scale(&factor, &factor, order, 1);
    }
    g_autoptr(GPtrArray) moments = moments_from_cumulants(n, cumulants);
    FOR_EACH (const Closed, moment, moments)
        closed_addmul(total->sum, moment, poly_constant_term(poly_at(parts, moment_index)));
    return true;
}

/* Subtracts the integral of G*g'. */
static bool subtract_integral(Total *total) {
    const Stretch *stretch = total->stretch;
    g_auto(Poly) weight = poly_derivative(&stretch->asked, total->mark);
    if (!total->offset)
        poly_mul(&weight, &weight, &stretch->start);
    if (!weight.length)
        return true;
    if (!stretch->bounded[1])
        return false;
    if (poly_is_constant(&stretch->step)) {
        g_auto(Scalar) area = stretch_integral(stretch, &weight, total->mark, total->integrator);
        scalar_neg(&area, &area);
        add_power(total, &area, poly_constant_term(&stretch->step), total->offset);
        return true;
    }
    return !poly_has_function(&weight) &&
           (subtract_power_law(total, &weight) || subtract_exponential_law(total, &weight));
}

static bool add_stretch(Total *total) {
    const Stretch *stretch = total->stretch;
    if (!stretch->start.length || !stretch->step.length ||
        (poly_is_constant(&stretch->start) && poly_is_constant(&stretch->step)))
        return true;
    if (!poly_is_constant(&stretch->asked) && add_greatest_exponential(total))
        return true;
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    poly_collect(&stretch->asked, ATOM_FLOOR, floors);
    poly_collect(&stretch->asked, ATOM_POWER, floors);
    if (floors->len || !subtract_integral(total))
        return false;
    for (int end = 0; end < 2; end++) {
        if (!stretch->bounded[end])
            continue;
        g_auto(Scalar) value = at_end(total, &stretch->asked, end);
        scalar_scale(&value, &value, 2L * end - 1, 1);
        add_chance(total, &value, end);
    }
    if (!stretch->bounded[1])
        add_power(total, poly_constant_term(&stretch->asked), &SCALAR(1), 0);
    return true;
}

Closed *closed_mean_of_maximum(const GArray *stretches, const Atom *mark, Integrator *integrator) {
    const Symbol *n = counter_symbol(ring_field(mark->ring));
    g_autoptr(Closed) sum = closed_zero(n);
    g_auto(Scalar) factor = SCALAR(0);
    for (guint i = 0; i < stretches->len; i++) {
        const Stretch *stretch = stretch_at(stretches, i);
        Total total = {
            sum, mark, integrator, stretch, poly_equal(&stretch->start, &stretch->step), SCALAR(0)};
        scalar_set_symbol(&total.draws, n);
        scalar_add(&total.draws, &total.draws, &SCALAR(total.offset));
        bool solved = add_stretch(&total);
        scalar_clear(&total.draws);
        if (!solved)
            return NULL;
        if (!i)
            continue;
        add_chance(&total, &stretch->at_low, 0);
        total.stretch = stretch - 1;
        scalar_neg(&factor, &stretch->at_low);
        add_chance(&total, &factor, 1);
    }
    return g_steal_pointer(&sum);
}

typedef struct {
    GArray *stretches;
    const Atom *mark;
} Law;

static void law_free(void *data) {
    g_array_unref(((Law *)data)->stretches);
    g_free(data);
}

static void add_jump(Scalar *r, const Stretch *stretch, const Atom *mark, slong n,
                     Integrator *integrator) {
    for (int end = 0; end < 2; end++) {
        g_auto(Scalar) start = value_at_point(&(stretch - end)->start, mark, &stretch->ends[0],
                                              integrator),
                       step = value_at_point(&(stretch - end)->step, mark, &stretch->ends[0],
                                             integrator);
        scalar_pow(&step, &step, n);
        scalar_mul(&step, &step, &start);
        (end ? scalar_submul : scalar_addmul)(r, &step, &stretch->at_low);
    }
}

/* The integral of g*(start'*step + n*start*step')*step^(n - 1). */
static bool add_density(Scalar *r, const Stretch *stretch, const Atom *mark, slong n,
                        Integrator *integrator) {
    g_auto(Poly) weight = poly_derivative(&stretch->start, mark),
                 slope = poly_derivative(&stretch->step, mark);
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(GPtrArray) erfs = g_ptr_array_new();
    if (n)
        poly_mul(&weight, &weight, &stretch->step);
    poly_scale(&slope, &SCALAR(n));
    poly_add_product(&weight, &slope, &stretch->start);
    poly_mul(&weight, &weight, &stretch->asked);
    pieces_simplify(&weight, integrator);
    poly_collect(&stretch->step, ATOM_ERF, erfs);
    if (!weight.length)
        return true;
    if (n <= (erfs->len ? MOST_NORMAL_DRAWS : MOST_EXPANDED_DRAWS)) {
        poly_pow(&slope, &stretch->step, (int)MAX(n - 1, 0));
        poly_mul(&weight, &weight, &slope);
        value = stretch_integral(stretch, &weight, mark, integrator);
    } else if (!certified_power_integral(
                   &value, &weight, &stretch->step, (int)n - 1, mark,
                   (const Scalar *[]){stretch->bounded[0] ? &stretch->ends[0] : NULL,
                                      stretch->bounded[1] ? &stretch->ends[1] : NULL})) {
        return false;
    }
    scalar_add(r, r, &value);
    return !integrator->trouble;
}

static bool law_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Law *law = data;
    g_autoptr(Integrator) integrator =
        integrator_new(law->mark->ring, provisos->facts, provisos->where, &(bool){false});
    bool ok = fmpz_cmp_si(n, LIMIT_MAXIMUM_DRAWS) <= 0;
    scalar_clear(r);
    for (guint i = 0; ok && i < law->stretches->len; i++) {
        if (i)
            add_jump(r, stretch_at(law->stretches, i), law->mark, fmpz_get_si(n), integrator);
        ok = add_density(r, stretch_at(law->stretches, i), law->mark, fmpz_get_si(n), integrator);
    }
    return (ok && !integrator->trouble) ||
           fail(provisos->error, NO_SPAN,
                "the integral for this extreme is beyond the limits of exact and of certified "
                "integration") ||
           error_mark(provisos->error, CAUSE_LIMIT);
}

static void visit_poly(const Poly *p, void (*visit)(const Scalar *, void *), void *visitor) {
    FOR_TERMS (term, p) {
        visit(&term->coefficient, visitor);
        FOR_POWERS (power, term->monomial)
            visit_poly(&power->atom->argument, visit, visitor);
    }
}

static void law_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    const Law *law = data;
    for (guint i = 0; i < law->stretches->len; i++) {
        const Stretch *stretch = stretch_at(law->stretches, i);
        visit(&stretch->ends[0], visitor);
        visit(&stretch->at_low, visitor);
        visit_poly(&stretch->start, visit, visitor);
        visit_poly(&stretch->step, visit, visitor);
        visit_poly(&stretch->asked, visit, visitor);
    }
}

Formula *terms_of_maximum(GArray *stretches, const Atom *mark) {
    static const TermsKind INTEGRALS = {law_value, law_free, .visit = law_visit};
    return formula_of_terms(terms_new(&INTEGRALS, g_memdup2(&(Law){stretches, mark}, sizeof(Law))));
}
