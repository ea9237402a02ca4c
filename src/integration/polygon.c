/* Upright cuts through its corners divide a polygon into trapezoids, each the image of the unit
 * square, over which Arb integrates. */
#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/moves.h"
#include "integration/quadrature.h"

/* In a region where x has just one bound on either side: makes x run from 0 to 1 between them. */
static bool stretch_to_unit(Poly *integrand, const Monomial *region, const Atom *x,
                            Integrator *integrator) {
    g_autoptr(GArray) ends = poly_array_new(2);
    const Monomial *rest, *own = monomial_involving(&rest, region, x);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) bound = POLY_ZERO, unit = poly_atom(x);
    unsigned found = 0;
    FOR_POWERS (power, own) {
        if (!poly_split_linear(&slope, &bound, &power->atom->argument, x))
            return false;
        int end = integrator_sign(integrator, &slope) < 0;
        scalar_div(&slope, &SCALAR(-1), &slope);
        poly_addmul(poly_at(ends, end), &bound, &slope);
        found |= 1U << end;
    }
    g_auto(Poly) width = poly_minus(poly_at(ends, 1), poly_at(ends, 0));
    poly_add_product(poly_at(ends, 0), &width, &unit);
    poly_substitute(integrand, integrand, x, poly_at(ends, 0));
    poly_mul(integrand, integrand, &width);
    return found == 3 && own->length == 2;
}

/* The region times the cases of the order of each two bounds on y. */
static Poly cut_at_corners(const Monomial *region, const Atom *y, Integrator *integrator) {
    g_autoptr(GArray) bounds = poly_array_new(0);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    Poly cases = poly_monomial(region);
    FOR_POWERS (power, region) {
        if (!poly_split_linear(&slope, &rest, &power->atom->argument, y) || scalar_is_zero(&slope))
            continue;
        scalar_div(&slope, &SCALAR(-1), &slope);
        poly_scale(&rest, &slope);
        for (guint i = 0; i < bounds->len; i++) {
            g_auto(Poly) gap = poly_minus(&rest, poly_at(bounds, i)),
                         sides = poly_applied(y->ring, ATOM_POSITIVE, &gap, 1),
                         other = poly_applied(y->ring, ATOM_POSITIVE, &gap, -1);
            poly_addmul(&sides, &other, &SCALAR(1));
            poly_mul(&cases, &cases, &sides);
            pieces_simplify(&cases, integrator);
        }
        poly_array_add(bounds, poly_take(&rest));
    }
    return cases;
}

/* Where a region with two bounds on y has any points. */
static Poly region_shadow(const Monomial *region, const Atom *y, Integrator *integrator) {
    const Monomial *rest, *own = monomial_involving(&rest, region, y);
    g_auto(Poly) room = POLY_ZERO;
    for (int i = 0; i < 2; i++) {
        g_auto(Poly) slope = poly_partial(&own->powers[!i].atom->argument, y);
        poly_scale(&slope, &SCALAR(integrator_sign(integrator, poly_constant_term(&slope))));
        poly_add_product(&room, &own->powers[i].atom->argument, &slope);
    }
    Poly shadow = poly_applied(y->ring, ATOM_POSITIVE, &room, 1);
    poly_mul_monomial(&shadow, rest);
    pieces_simplify(&shadow, integrator);
    return shadow;
}

bool integrate_over_polygon(Poly *r, const Patch *patch, Integrator *integrator) {
    g_autoptr(GPtrArray) axes = g_ptr_array_new();
    g_auto(Poly) integrand = poly_copy(&patch->integrand);
    FOR_EACH (const Atom, differential, integrator->differentials)
        if (poly_mentions(&integrand, differential)) {
            g_ptr_array_add(axes, integrator->dummies->pdata[differential_index]);
            poly_replace(&integrand, poly_partial(&integrand, differential));
        }
    if (axes->len != 2)
        return false;
    g_auto(Poly) cases = cut_at_corners(patch->region, axes->pdata[1], integrator);
    g_auto(Scalar) value = SCALAR(0);
    FOR_TERMS (trapezoid, &cases) {
        g_auto(Poly) mapped = poly_copy(&integrand);
        const Monomial *sides, *outer;
        monomial_involving(&sides, trapezoid->monomial, axes->pdata[1]);
        monomial_involving(&outer, sides, axes->pdata[0]);
        if (!stretch_to_unit(&mapped, trapezoid->monomial, axes->pdata[1], integrator))
            return false;
        g_auto(Poly) shadow = region_shadow(trapezoid->monomial, axes->pdata[1], integrator);
        if (shadow.length != 1 ||
            !stretch_to_unit(&mapped, shadow.terms->monomial, axes->pdata[0], integrator) ||
            !certified_double_integral(&value, &mapped, axes->pdata[0], axes->pdata[1]))
            return false;
        scalar_mul(&value, &value, &trapezoid->coefficient);
        poly_push(r, outer, &value);
    }
    poly_settle(r);
    return true;
}
