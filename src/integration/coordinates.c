/* Logarithmic and polar coordinates. Each is tried, and kept only if it leaves a plainer patch. */
#include "algebra/elementary.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/moves.h"

static bool stands_in_wave(const Poly *p, const Atom *u) {
    g_autoptr(GPtrArray) waves = g_ptr_array_new();
    poly_collect(p, ATOM_EXP, waves);
    poly_collect(p, ATOM_COS, waves);
    poly_collect(p, ATOM_SIN, waves);
    FOR_EACH (const Atom, wave, waves) {
        g_auto(Poly) slope = poly_partial(&wave->argument, u);
        if (slope.length)
            return true;
    }
    return false;
}

static const Atom *find_curved(const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind == ATOM_POSITIVE && !poly_is_linear(&power->atom->argument))
                return power->atom;
    return NULL;
}

bool take_logarithms(Poly *r, const Patch *patch, Integrator *integrator) {
    g_auto(Poly) whole = patch_poly(patch);
    const Atom *curved = find_curved(&whole);
    if (!curved)
        return false;
    for (; curved; curved = find_curved(&whole)) {
        const Atom *u = NULL;
        FOR_EACH (const Atom, dummy, integrator->dummies)
            if (atom_mentions(curved, dummy) && !stands_in_wave(&whole, dummy))
                u = dummy;
        if (!u || integrator->trouble)
            return false;
        g_auto(Poly) before = poly_take(&whole), growth = poly_atom(u);
        poly_function(&growth, u->ring, ATOM_EXP, &growth);
        for (slong sign = -1; sign <= 1; sign += 2) {
            g_auto(Poly) half = poly_times(&growth, &SCALAR(sign));
            poly_substitute(&half, &before, u, &half);
            poly_add_product(&whole, &half, &growth);
        }
        pieces_simplify(&whole, integrator);
    }
    g_autoptr(GPtrArray) singular = poly_singular_functions(&whole);
    poly_replace(r, poly_take(&whole));
    return !singular->len;
}

/* A function whose argument has no product of two dummies, and squares of one sign in several. */
static const Atom *find_sphere(GPtrArray *axes, const Poly *p, const Integrator *integrator) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Poly *argument = &power->atom->argument;
            Signs signs = 0;
            g_ptr_array_set_size(axes, 0);
            FOR_EACH (Atom, u, integrator->dummies) {
                g_autoptr(GArray) parts =
                    power->atom->kind == ATOM_EXP ? NULL : poly_by_powers(argument, u);
                if (!parts || parts->len > 3 || !poly_at(parts, 2)->length ||
                    !poly_is_constant(poly_at(parts, 2)) || !poly_is_constant(poly_at(parts, 1)))
                    continue;
                signs |= scalar_signs(poly_constant_term(poly_at(parts, 2)), integrator->facts);
                g_ptr_array_add(axes, u);
            }
            if (axes->len > 1 && (signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE))
                return power->atom;
        }
    return NULL;
}

/* Moves and stretches the axes, so that the argument is a multiple of the sum of their squares. */
static void make_round(Poly *p, const Poly *argument, const GPtrArray *axes,
                       Integrator *integrator) {
    g_autoptr(Substitution) substitution = substitution_new();
    g_auto(Scalar) first = SCALAR(0), stretch = SCALAR(0), middle = SCALAR(0);
    FOR_EACH (const Atom, u, axes) {
        g_autoptr(GArray) parts = poly_by_powers(argument, u);
        const Scalar *square = poly_constant_term(poly_at(parts, 2));
        if (!u_index)
            scalar_set(&first, square);
        scalar_div(&stretch, &first, square);
        integrator_sqrt(&stretch, integrator, &stretch);
        scalar_div(&middle, poly_constant_term(poly_at(parts, 1)), square);
        scalar_scale(&middle, &middle, -1, 2);
        g_auto(Poly) moved = poly_atom(u);
        poly_scale(&moved, &stretch);
        poly_add_constant(&moved, &middle);
        substitution_bind(substitution, u, &moved);
        poly_scale(p, &stretch);
    }
    substitution_apply(p, substitution, p);
    pieces_simplify(p, integrator);
}

/* Writes the argument with the first axis as the radius, if it depends on the radius alone. */
static bool by_radius(Poly *r, const Poly *argument, const GPtrArray *axes) {
    g_auto(Scalar) square = SCALAR(0);
    FOR_TERMS (term, argument)
        if (term->monomial == monomial_power(axes->pdata[0], 2))
            scalar_neg(&square, &term->coefficient);
    poly_replace(r, poly_copy(argument));
    FOR_EACH (const Atom, u, axes)
        poly_push(r, monomial_power(u, 2), &square);
    poly_settle(r);
    FOR_EACH (const Atom, u, axes)
        if (poly_mentions(r, u))
            return false;
    scalar_neg(&square, &square);
    poly_push(r, monomial_power(axes->pdata[0], 2), &square);
    poly_settle(r);
    return true;
}

/* Whether an indicator of the region keeps the radius so small that the plane lies outside. */
static bool is_out_of_reach(const Poly *plane, const Monomial *region, const GPtrArray *axes,
                            Integrator *integrator) {
    g_auto(Scalar) norm = SCALAR(0), excess = SCALAR(0);
    g_auto(Poly) ball = POLY_ZERO;
    FOR_TERMS (term, plane) {
        if (term->monomial &&
            !g_ptr_array_find((GPtrArray *)axes, term->monomial->powers->atom, NULL))
            return false;
        if (term->monomial)
            scalar_addmul(&norm, &term->coefficient, &term->coefficient);
    }
    FOR_POWERS (power, region) {
        if (power->atom->kind != ATOM_POSITIVE || !by_radius(&ball, &power->atom->argument, axes) ||
            ball.length != 2 || ball.terms->monomial ||
            ball.terms[1].monomial != monomial_power(axes->pdata[0], 2) ||
            integrator_sign(integrator, &ball.terms[1].coefficient) >= 0)
            continue;
        scalar_div(&excess, &ball.terms[0].coefficient, &ball.terms[1].coefficient);
        scalar_mul(&excess, &excess, &norm);
        scalar_addmul(&excess, poly_constant_term(plane), poly_constant_term(plane));
        scalar_neg(&excess, &excess);
        if (integrator_is_positive(integrator, poly_constant_term(plane)) &&
            !integrator_is_positive(integrator, &excess))
            return true;
    }
    return false;
}

/* The integral of the powers of the axes over the unit sphere, or over those halves of it that
 * the indicators of their signs leave. Takes these and the differentials out of `*m`. */
static Poly angular_part(const Monomial **m, const GPtrArray *axes, Integrator *integrator) {
    Field *field = ring_field(integrator->ring);
    g_auto(Scalar) value = SCALAR(2), half = SCALAR(0);
    int degree = 0;
    FOR_EACH (const Atom, u, axes) {
        int k = monomial_exponent(*m, u), halves = k % 2 ? 0 : 2;
        g_auto(Poly) axis = poly_atom(u);
        for (slong sign = -1; sign <= 1; sign += 2) {
            g_auto(Poly) side = poly_applied(u->ring, ATOM_POSITIVE, &axis, sign);
            const Atom *indicator = side.terms->monomial->powers->atom;
            halves = !monomial_exponent(*m, indicator) ? halves : k % 2 ? (int)sign : 1;
            *m = monomial_without(*m, indicator);
        }
        scalar_set_si(&half, k + 1, 2);
        scalar_gamma(&half, field, &half);
        scalar_mul(&value, &value, &half);
        scalar_scale(&value, &value, halves, 2);
        degree += k + 1;
        *m = monomial_without(monomial_without(*m, u), integrator_differential(integrator, u));
    }
    scalar_set_si(&half, degree, 2);
    scalar_gamma(&half, field, &half);
    scalar_div(&value, &value, &half);
    const Atom *radius = axes->pdata[0];
    g_auto(Poly) axis = poly_atom(radius);
    Poly part = POLY_ZERO;
    poly_push(&part,
              monomial_mul(monomial_power(radius, degree - 1),
                           monomial_power(integrator_differential(integrator, radius), 1)),
              &value);
    poly_mul_applied(&part, radius->ring, ATOM_POSITIVE, &axis, 1);
    return part;
}

bool go_polar(Poly *r, const Patch *patch, Integrator *integrator) {
    g_auto(Poly) whole = patch_poly(patch), sum = POLY_ZERO, factor = POLY_ZERO;
    g_autoptr(GPtrArray) axes = g_ptr_array_new();
    const Atom *sphere = find_sphere(axes, &whole, integrator);
    if (!sphere)
        return false;
    make_round(&whole, &sphere->argument, axes, integrator);
    FOR_TERMS (term, &whole) {
        const Monomial *left = term->monomial;
        FOR_EACH (const Atom, u, axes)
            if (!monomial_exponent(left, integrator_differential(integrator, u)))
                return false;
        g_auto(Poly) product = angular_part(&left, axes, integrator);
        FOR_POWERS (power, left) {
            const Atom *atom = power->atom;
            if (!atom_is_function(atom))
                poly_replace(&factor, poly_atom(atom));
            else if (by_radius(&factor, &atom->argument, axes))
                poly_function(&factor, atom->ring, atom->kind, &factor);
            else if (atom->kind == ATOM_POSITIVE && poly_is_linear(&atom->argument) &&
                     is_out_of_reach(&atom->argument, left, axes, integrator))
                continue;
            else
                return false;
            poly_pow(&factor, &factor, power->exponent);
            poly_mul(&product, &product, &factor);
        }
        poly_addmul(&sum, &product, &term->coefficient);
    }
    poly_replace(r, poly_take(&sum));
    return true;
}

static bool is_quadratic_form(const Poly *p, const GPtrArray *unknowns,
                              const Integrator *integrator) {
    FOR_TERMS (term, p)
        if (monomial_has_function(term->monomial) || monomial_degree(term->monomial) != 2)
            return false;
    return unknowns->len == 2 && integrator_differential(integrator, unknowns->pdata[0]) &&
           integrator_differential(integrator, unknowns->pdata[1]);
}

bool take_slope(Poly *r, const Patch *patch, Integrator *integrator) {
    g_autoptr(GPtrArray) roots = g_ptr_array_new(), plane = g_ptr_array_new();
    g_auto(Poly) whole = patch_poly(patch);
    poly_collect(&whole, ATOM_SQRT, roots);
    g_auto(Poly) first = roots->len ? poly_atom(roots->pdata[0]) : POLY_ZERO;
    if (find_sphere(plane, &first, integrator)) {
        make_round(&whole, &((const Atom *)roots->pdata[0])->argument, plane, integrator);
        g_ptr_array_set_size(roots, 0);
        poly_collect(&whole, ATOM_SQRT, roots);
    }
    FOR_EACH (const Atom, root, roots) {
        g_autoptr(GPtrArray) axes = poly_unknowns(&root->argument);
        if (!is_quadratic_form(&root->argument, axes, integrator))
            continue;
        for (int longer = 0; longer < 2; longer++) {
            const Atom *other = axes->pdata[!longer];
            g_auto(Poly) x = poly_atom(axes->pdata[longer]), slope = poly_atom(other),
                         part = POLY_ZERO,
                         weight = poly_between(root->ring, &slope, &SCALAR(-1), &SCALAR(1)),
                         above = poly_applied(root->ring, ATOM_POSITIVE, &x, 1),
                         below = poly_applied(root->ring, ATOM_POSITIVE, &x, -1),
                         sign = poly_minus(&above, &below);
            poly_mul(&weight, &weight, &sign);
            poly_mul(&weight, &weight, &x);
            poly_mul(&slope, &slope, &x);
            poly_substitute(&part, &whole, other, &slope);
            poly_add_product(r, &part, &weight);
        }
        return true;
    }
    return false;
}
