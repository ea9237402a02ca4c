#include "integration/majorant.h"

#include "base/each.h"
#include "integration/forms.h"

static bool is_indicator(const Atom *atom, G_GNUC_UNUSED const void *data) {
    return atom->kind == ATOM_POSITIVE;
}

/* A simple pole along a plane is integrable at a corner, and is seen anywhere else. */
static bool has_corner_pole(const Monomial *m, const Integrator *integrator) {
    int order = 0;
    FOR_POWERS (power, m) {
        if (power->atom->kind != ATOM_RECIPROCAL)
            continue;
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&power->atom->argument);
        int dummies = 0;
        FOR_EACH (const Atom, unknown, unknowns)
            dummies += integrator_differential(integrator, unknown) != NULL;
        if (dummies > 1)
            order += power->exponent * (poly_is_linear(&power->atom->argument) ? 1 : 2);
    }
    return order > 1;
}

static void multiply_by_sign(Poly *r, const Monomial *m, const Integrator *integrator) {
    FOR_POWERS (power, m) {
        const Atom *atom = power->atom;
        bool divides = atom->kind == ATOM_RECIPROCAL && poly_is_linear(&atom->argument);
        if (power->exponent % 2 == 0 || !(divides || integrator_differential(integrator, atom)))
            continue;
        g_auto(Poly) factor = divides ? poly_copy(&atom->argument) : poly_atom(atom),
                     above = poly_applied(atom->ring, ATOM_POSITIVE, &factor, 1),
                     below = poly_applied(atom->ring, ATOM_POSITIVE, &factor, -1),
                     sign = poly_minus(&above, &below);
        poly_mul(r, r, &sign);
    }
}

GArray *corner_majorants(const Poly *p, const Integrator *integrator) {
    g_autoptr(GPtrArray) shapes = g_ptr_array_new();
    const Monomial *shape;
    FOR_TERMS (term, p) {
        monomial_split(&shape, term->monomial, is_indicator, NULL);
        if (has_corner_pole(shape, integrator))
            array_include(shapes, shape);
    }
    GArray *majorants = poly_array_new(0);
    FOR_EACH (const Monomial, m, shapes) {
        /* The square of a step function keeps its support, where regions were meant to cancel. */
        g_auto(Poly) weight = POLY_ZERO;
        FOR_TERMS (term, p) {
            const Monomial *region = monomial_split(&shape, term->monomial, is_indicator, NULL);
            if (shape == m)
                poly_push(&weight, region, &term->coefficient);
        }
        poly_settle(&weight);
        poly_mul(&weight, &weight, &weight);
        multiply_by_sign(&weight, m, integrator);
        poly_mul_monomial(&weight, m);
        poly_array_add(majorants, poly_take(&weight));
    }
    return majorants;
}
