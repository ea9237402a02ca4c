#include "integration/definite.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "integration/forms.h"
#include "integration/pieces.h"
#include "integration/primitive.h"
#include "integration/quadrature.h"

/* square*((u - middle)^2 - spread) */
typedef struct {
    Scalar square, middle, spread;
} Parabola;

static void parabola_clear(Parabola *parabola) {
    scalar_clear(&parabola->square);
    scalar_clear(&parabola->middle);
    scalar_clear(&parabola->spread);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parabola, parabola_clear)

#define PARABOLA_ZERO ((Parabola){SCALAR(0), SCALAR(0), SCALAR(0)})

static bool read_parabola(Parabola *parabola, const Atom *function, const Atom *u) {
    g_autoptr(GArray) parts = function ? poly_by_powers(&function->argument, u) : NULL;
    if (!parts || parts->len > 3 || !poly_at(parts, 2)->length)
        return false;
    scalar_set(&parabola->square, poly_constant_term(poly_at(parts, 2)));
    scalar_div(&parabola->middle, poly_constant_term(poly_at(parts, 1)), &parabola->square);
    scalar_scale(&parabola->middle, &parabola->middle, -1, 2);
    scalar_div(&parabola->spread, poly_constant_term(poly_at(parts, 0)), &parabola->square);
    scalar_neg(&parabola->spread, &parabola->spread);
    scalar_addmul(&parabola->spread, &parabola->middle, &parabola->middle);
    return true;
}

/* exp(-a*u^2)*erf(b*u) from 0 to infinity is atan(b/sqrt(a))/sqrt(pi*a). */
static bool integrate_wedge(Scalar *r, const Monomial *m, const Atom *u,
                            const Scalar *const ends[2], Integrator *integrator) {
    const Atom *erf = monomial_find(m, ATOM_ERF, u);
    g_auto(Parabola) exponent = PARABOLA_ZERO;
    g_auto(Scalar) slope = SCALAR(0), width = SCALAR(0), pi = SCALAR(0);
    g_auto(Poly) offset = POLY_ZERO;
    if (!erf || monomial_degree(m) != 2 || (ends[0] && ends[1]) ||
        (ends[!ends[0]] && !scalar_is_zero(ends[!ends[0]])) ||
        !read_parabola(&exponent, monomial_find(m, ATOM_EXP, u), u) ||
        !scalar_is_zero(&exponent.middle) ||
        !poly_split_linear(&slope, &offset, &erf->argument, u) || offset.length)
        return false;
    Field *field = ring_field(integrator->ring);
    scalar_neg(&width, &exponent.square);
    if (!integrator_require_positive(integrator, &width))
        return false;
    integrator_sqrt(&width, integrator, &width);
    scalar_div(&slope, &slope, &width);
    scalar_atan(r, field, &slope);
    scalar_set_pi(&pi, field);
    scalar_sqrt(&pi, field, &pi);
    scalar_mul(&width, &width, &pi);
    scalar_div(r, r, &width);
    scalar_scale(r, r, !ends[1] - !ends[0], 1);
    return true;
}

/* u = middle + radius*along(w), and the root of the parabola is then height*across(w). */
typedef struct {
    Poly along, across;
    Scalar ends[2];
} Arc;

static void arc_clear(Arc *arc) {
    poly_clear(&arc->along);
    poly_clear(&arc->across);
    scalar_clear(&arc->ends[0]);
    scalar_clear(&arc->ends[1]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arc, arc_clear)

/* By -cos and sin, or by sinh and cosh. The ends come in as values of `along`. */
static void set_arc(Arc *arc, const Atom *w, bool circular, Integrator *integrator) {
    Field *field = ring_field(w->ring);
    g_auto(Poly) angle = poly_atom(w),
                 up = poly_applied(w->ring, circular ? ATOM_COS : ATOM_EXP, &angle, 1),
                 down = poly_applied(w->ring, circular ? ATOM_SIN : ATOM_EXP, &angle,
                                     circular ? 1 : -1);
    g_auto(Scalar) root = SCALAR(0);
    poly_addmul(&arc->along, &up, &(Scalar){{circular ? -1 : 1, circular ? 1 : 2}, NULL});
    poly_addmul(&arc->along, &down, &(Scalar){{circular ? 0 : -1, circular ? 1 : 2}, NULL});
    arc->across = poly_copy(&down);
    poly_addmul(&arc->across, &arc->along, &SCALAR(!circular));
    for (Scalar *end = arc->ends; end < arc->ends + 2; end++) {
        if (circular) {
            scalar_neg(end, end);
            scalar_acos(end, field, end);
            continue;
        }
        scalar_set(&root, &SCALAR(1));
        scalar_addmul(&root, end, end);
        integrator_sqrt(&root, integrator, &root);
        scalar_add(end, end, &root);
        scalar_log(end, field, end);
    }
}

/* u^k times the root of a parabola. */
static bool integrate_arc(Scalar *r, const Monomial *m, const Atom *u, const Scalar *const ends[2],
                          Integrator *integrator) {
    const Atom *root = monomial_find(m, ATOM_SQRT, u);
    int k = monomial_exponent(m, u);
    g_auto(Parabola) parabola = PARABOLA_ZERO;
    if (!ends[0] || !ends[1] || monomial_degree(m) != k + 1 || !read_parabola(&parabola, root, u))
        return false;
    int sign = integrator_sign(integrator, &parabola.square);
    if (integrator_sign(integrator, &parabola.spread) != -sign)
        return false;
    g_auto(Scalar) radius = SCALAR(0), factor = SCALAR(0);
    g_auto(Arc) arc = {POLY_ZERO, POLY_ZERO, {SCALAR(0), SCALAR(0)}};
    scalar_scale(&radius, &parabola.spread, -sign, 1);
    integrator_sqrt(&radius, integrator, &radius);
    for (int end = 0; end < 2; end++) {
        scalar_sub(&arc.ends[end], ends[end], &parabola.middle);
        scalar_div(&arc.ends[end], &arc.ends[end], &radius);
        scalar_set(&factor, &SCALAR(-1));
        scalar_addmul(&factor, &arc.ends[end], &arc.ends[end]);
        if (sign < 0 && integrator_is_positive(integrator, &factor))
            return false;
    }
    set_arc(&arc, u, sign < 0, integrator);
    g_auto(Poly) integrand = poly_times(&arc.along, &radius), value = POLY_ZERO, left = POLY_ZERO;
    poly_add_constant(&integrand, &parabola.middle);
    poly_pow(&integrand, &integrand, k);
    poly_pow(&arc.across, &arc.across, 2);
    poly_mul(&integrand, &integrand, &arc.across);
    pieces_simplify(&integrand, integrator);
    add_primitive(&value, &left, &integrand, u, integrator);
    scalar_clear(r);
    for (int end = 0; end < 2; end++) {
        g_auto(Poly) point = poly_constant(&arc.ends[end]);
        poly_substitute(&point, &value, u, &point);
        scalar_addmul(r, poly_constant_term(&point), &SCALAR(2L * end - 1));
    }
    scalar_scale(&factor, &parabola.square, sign, 1);
    integrator_sqrt(&factor, integrator, &factor);
    scalar_mul(r, r, &factor);
    scalar_mul(r, r, &parabola.spread);
    scalar_scale(r, r, -sign, 1);
    return true;
}

/* u^k over a parabola that has no root. With v = u - middle, v^2 is spread modulo the divisor. */
static bool integrate_quotient(Scalar *r, const Monomial *m, const Atom *u,
                               const Scalar *const ends[2], Integrator *integrator) {
    int k = monomial_exponent(m, u);
    g_auto(Parabola) parabola = PARABOLA_ZERO;
    if (monomial_degree(m) != k + 1 || (k && !(ends[0] && ends[1])) ||
        !read_parabola(&parabola, monomial_find(m, ATOM_RECIPROCAL, u), u) ||
        integrator_sign(integrator, &parabola.spread) >= 0)
        return false;
    Field *field = ring_field(u->ring);
    g_auto(Scalar) width = SCALAR(0), v = SCALAR(0), part = SCALAR(0), value = SCALAR(0);
    scalar_neg(&v, &parabola.middle);
    scalar_neg(&width, &parabola.spread);
    g_auto(Univariate) above = univariate_with_root(&v), below = univariate_constant(&width),
                       whole = UNIVARIATE_ZERO;
    univariate_pow(&above, &above, k);
    univariate_set_coefficient(&below, 2, &SCALAR(1));
    univariate_divide(&whole, &above, &above, &below);
    integrator_sqrt(&width, integrator, &width);
    scalar_clear(r);
    for (int end = 0; end < 2; end++) {
        scalar_set_pi(&part, field);
        scalar_scale(&part, &part, 2L * end - 1, 2);
        if (ends[end]) {
            scalar_sub(&v, ends[end], &parabola.middle);
            scalar_div(&part, &v, &width);
            scalar_atan(&part, field, &part);
        }
        scalar_div(&value, univariate_coefficient(&above, 0), &width);
        scalar_mul(&value, &value, &part);
        univariate_evaluate(&part, &below, &v);
        scalar_log(&part, field, &part);
        scalar_scale(&part, &part, 1, 2);
        scalar_addmul(&value, &part, univariate_coefficient(&above, 1));
        for (int j = 0; j < whole.length; j++) {
            scalar_pow(&part, &v, j + 1);
            scalar_scale(&part, &part, 1, (ulong)j + 1);
            scalar_addmul(&value, &part, &whole.coefficients[j]);
        }
        scalar_addmul(r, &value, &SCALAR(2L * end - 1));
    }
    scalar_div(r, r, &parabola.square);
    return true;
}

/* u^(order - 1) * log(u)^logarithms * exp(-rate*u^degree) */
typedef struct {
    Scalar order, rate;
    int degree, logarithms;
} EulerForm;

static void euler_form_clear(EulerForm *form) {
    scalar_clear(&form->order);
    scalar_clear(&form->rate);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EulerForm, euler_form_clear)

static bool read_euler_exponent(EulerForm *form, const Poly *exponent, const Poly *x) {
    FOR_TERMS (term, exponent) {
        const Power *power = term->monomial->powers;
        if (term->monomial->length > 1)
            return false;
        if (power->atom->kind == ATOM_LOG && power->exponent == 1 &&
            poly_equal(&power->atom->argument, x)) {
            scalar_add(&form->order, &form->order, &term->coefficient);
            continue;
        }
        if (atom_is_function(power->atom) || form->degree)
            return false;
        form->degree = power->exponent;
        scalar_neg(&form->rate, &term->coefficient);
    }
    return true;
}

static bool read_euler_form(EulerForm *form, const Monomial *m, const Atom *u) {
    g_auto(Poly) x = poly_atom(u);
    FOR_POWERS (power, m) {
        AtomKind kind = power->atom->kind;
        if (kind == ATOM_EXP ? !read_euler_exponent(form, &power->atom->argument, &x)
                             : power->atom != u && !poly_equal(&power->atom->argument, &x))
            return false;
        slong halves = power->atom == u          ? 2
                       : kind == ATOM_SQRT       ? 1
                       : kind == ATOM_RECIPROCAL ? -2
                                                 : 0;
        g_auto(Scalar) step = SCALAR(0);
        scalar_set_si(&step, halves * power->exponent, 2);
        scalar_add(&form->order, &form->order, &step);
        if (kind == ATOM_LOG)
            form->logarithms = power->exponent;
        else if (!halves && kind != ATOM_EXP)
            return false;
    }
    return form->degree;
}

/* From 0 to infinity, Euler's integral for gamma. A logarithm is a derivative in the order. */
static bool integrate_euler(Scalar *r, const Monomial *m, const Atom *u,
                            const Scalar *const ends[2], Integrator *integrator) {
    g_auto(EulerForm) form = {SCALAR(1), SCALAR(0), 0, 0};
    if (!ends[0] || !scalar_is_zero(ends[0]) || ends[1] || !read_euler_form(&form, m, u) ||
        !integrator_require_positive(integrator, &form.order) ||
        !integrator_require_positive(integrator, &form.rate))
        return false;
    Field *field = ring_field(u->ring);
    const Symbol *order = field_constant(field, "order'");
    g_auto(Scalar) share = scalar_copy(&form.order), power = SCALAR(0);
    if (form.logarithms)
        scalar_set_symbol(&share, order);
    scalar_scale(&share, &share, 1, (ulong)form.degree);
    if (!scalar_gamma(r, field, &share) || !scalar_real_power(&power, field, &form.rate, &share))
        return false;
    scalar_div(r, r, &power);
    scalar_scale(r, r, 1, (ulong)form.degree);
    for (int k = 0; k < form.logarithms; k++)
        scalar_derivative(r, r, order);
    return scalar_specialise(r, r, order, &form.order);
}

bool definite_integral(Poly *r, const Poly *integrand, const Atom *u, const Poly *const ends[2],
                       Integrator *integrator) {
    const Scalar *points[2];
    for (int end = 0; end < 2; end++) {
        if (integrand->length && ends[end] && !poly_is_constant(ends[end]))
            return false;
        points[end] = ends[end] ? poly_constant_term(ends[end]) : NULL;
    }
    g_auto(Scalar) value = SCALAR(0);
    FOR_TERMS (term, integrand) {
        const Monomial *rest, *own = monomial_involving(&rest, term->monomial, u);
        g_auto(Poly) alone = poly_monomial(own);
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&alone);
        if (unknowns->len != 1 || !(integrate_wedge(&value, own, u, points, integrator) ||
                                    integrate_arc(&value, own, u, points, integrator) ||
                                    integrate_quotient(&value, own, u, points, integrator) ||
                                    integrate_euler(&value, own, u, points, integrator) ||
                                    certified_integral(&value, &alone, u, points)))
            return false;
        scalar_mul(&value, &value, &term->coefficient);
        poly_push(r, rest, &value);
    }
    poly_settle(r);
    return true;
}
