#include "moments/domains.h"

#include "algebra/partial.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/integrator.h"
#include "moments/carried.h"

static const Atom *undefined_value(const BackwardPass *pass) {
    return ring_variable(pass->program->ring, "undefined'");
}

static bool is_sum_of_squares(const Poly *p) {
    FOR_TERMS (term, p) {
        if (scalar_numeric_signs(&term->coefficient) != SIGN_POSITIVE)
            return false;
        FOR_POWERS (power, term->monomial)
            if (power->exponent % 2 && power->atom->kind != ATOM_EXP)
                return false;
    }
    return true;
}

static bool is_continuous(const Poly *p, const GPtrArray *continuous, const BackwardPass *pass) {
    g_autoptr(GPtrArray) unknowns = poly_unknowns(p);
    FOR_EACH (const Atom, unknown, unknowns)
        if (unknown->kind == ATOM_DRAW || g_ptr_array_find((GPtrArray *)continuous, unknown, NULL))
            return true;
    return integrator_mentions_dummy(pass->integrator, p);
}

void mark_undefined(Poly *p, const BackwardPass *pass) {
    g_autoptr(GPtrArray) functions = g_ptr_array_new();
    poly_collect(p, ATOM_SQRT, functions);
    poly_collect(p, ATOM_LOG, functions);
    poly_collect(p, ATOM_POWER, functions);
    g_autoptr(GPtrArray) continuous = functions->len ? continuous_variables(pass->program) : NULL;
    FOR_EACH (const Atom, function, functions) {
        g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO, value = poly_atom(function),
                     mark = poly_atom(undefined_value(pass));
        power_operands(&base, &exponent, &function->argument);
        if (!poly_is_constant(&exponent) || is_sum_of_squares(&base) ||
            !is_continuous(&base, continuous, pass))
            continue;
        g_auto(Poly) inside = poly_applied(function->ring, ATOM_POSITIVE, &base, 1),
                     outside = function->kind == ATOM_LOG
                                   ? poly_complement(&inside)
                                   : poly_applied(function->ring, ATOM_POSITIVE, &base, -1);
        if (function->kind == ATOM_POWER)
            poly_replace(&inside, poly_complement(&outside));
        poly_mul(&value, &value, &inside);
        poly_add_product(&value, &mark, &outside);
        poly_substitute(p, p, function, &value);
    }
}

bool require_defined(const Poly *p, const BackwardPass *pass) {
    if (!poly_mentions(p, undefined_value(pass)))
        return true;
    /* The terms that would cancel the mark may be in another moment, so this proves no fault. */
    fail(pass->error, NO_SPAN,
         "the argument of a root or a logarithm is not shown to stay in its domain");
    return error_mark(pass->error, CAUSE_UNSOLVABLE);
}
