/* If some functions are constant along a direction in the space of the dummies, a shear makes that
 * direction an axis. Its Jacobian is 1. */
#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/moves.h"

enum { PLANE = 2 };

/* The arguments that must not change: those of all functions but an outermost exp. */
static void collect_fixed(GPtrArray *fixed, const Poly *p, bool outermost, bool curves_only) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            bool is_free = outermost &&
                           (atom->kind == ATOM_EXP || (curves_only && atom->kind == ATOM_POSITIVE &&
                                                       poly_is_linear(&atom->argument)));
            if (!is_free && atom_is_function(atom))
                array_include(fixed, &atom->argument);
            collect_fixed(fixed, &atom->argument, false, curves_only);
        }
}

/* The derivatives of the arguments in u as one vector, each marked by a power of its own. */
static Poly gradient(const GPtrArray *fixed, const Atom *u, const Atom *mark) {
    Poly vector = POLY_ZERO;
    FOR_EACH (const Poly, argument, fixed) {
        g_auto(Poly) slope = poly_partial(argument, u);
        poly_push_multiple(&vector, &slope, monomial_power(mark, (int)argument_index), &SCALAR(1));
    }
    poly_settle(&vector);
    return vector;
}

static bool is_gaussian(const Poly *integrand, const Atom *u) {
    FOR_TERMS (term, integrand) {
        const Atom *growth = monomial_find(term->monomial, ATOM_EXP, u);
        g_autoptr(GArray) parts = growth ? poly_by_powers(&growth->argument, u) : NULL;
        if (parts && poly_at(parts, 2)->length)
            return true;
    }
    return false;
}

/* Gaussian elimination. Each row is a vector, with the combination of dummies that gives it. */
static bool reduce_row(Poly *vector, Poly *direction, const GArray *vectors,
                       const GArray *directions) {
    g_auto(Scalar) factor = SCALAR(0);
    for (guint i = 0; i < vectors->len; i++) {
        const Term *pivot = poly_at(vectors, i)->terms;
        scalar_clear(&factor);
        FOR_TERMS (term, vector)
            if (term->monomial == pivot->monomial)
                scalar_neg(&factor, &term->coefficient);
        scalar_div(&factor, &factor, &pivot->coefficient);
        poly_addmul(vector, poly_at(vectors, i), &factor);
        poly_addmul(direction, poly_at(directions, i), &factor);
    }
    return !vector->length;
}

static void shear_along(Poly *p, const Poly *direction, const Atom *axis) {
    g_autoptr(Substitution) substitution = substitution_new();
    FOR_TERMS (term, direction) {
        const Atom *u = term->monomial->powers->atom;
        g_auto(Poly) moved = poly_atom(u), step = poly_atom(axis);
        poly_addmul(&moved, &step, &term->coefficient);
        if (u != axis)
            substitution_bind(substitution, u, &moved);
    }
    substitution_apply(p, substitution, p);
}

static bool shear(Poly *r, const Patch *patch, bool curves_only, guint highest_rank,
                  Integrator *integrator) {
    g_autoptr(GPtrArray) fixed = g_ptr_array_new();
    g_autoptr(GArray) vectors = poly_array_new(0), directions = poly_array_new(0);
    g_auto(Poly) whole = patch_poly(patch), free_direction = POLY_ZERO;
    const Atom *axis = NULL;
    collect_fixed(fixed, &whole, true, curves_only);
    FOR_EACH (const Atom, u, integrator->dummies) {
        if (!curves_only && !is_gaussian(&patch->integrand, u))
            continue;
        g_auto(Poly) vector = gradient(fixed, u, integrator->differentials->pdata[0]),
                     direction = poly_atom(u);
        if (!vector.length)
            continue;
        if (reduce_row(&vector, &direction, vectors, directions)) {
            axis = u;
            poly_replace(&free_direction, poly_take(&direction));
        } else if (integrator_require_divisor(integrator, &vector.terms->coefficient)) {
            poly_array_add(vectors, poly_take(&vector));
            poly_array_add(directions, poly_take(&direction));
        }
    }
    if (!axis || vectors->len > highest_rank)
        return false;
    shear_along(&whole, &free_direction, axis);
    poly_replace(r, poly_take(&whole));
    return true;
}

bool shear_to_plane(Poly *r, const Patch *patch, Integrator *integrator) {
    return shear(r, patch, false, PLANE, integrator);
}

bool shear_gaussians(Poly *r, const Patch *patch, Integrator *integrator) {
    return shear(r, patch, false, G_MAXUINT, integrator);
}

bool shear_out_of_curves(Poly *r, const Patch *patch, Integrator *integrator) {
    return shear(r, patch, true, G_MAXUINT, integrator);
}
