#include "formula/bound.h"

#include "algebra/special.h"
#include "base/each.h"
#include "formula/terms.h"
#include "formula/value.h"

static bool fail_form(const Provisos *provisos) {
    fail(provisos->error, NO_SPAN, "the formula in the number of iterations has no form at a symbolic bound");
    return error_hint(provisos->error, "call the bound n, or give it a value");
}

static bool sequence_at_bound(Scalar *r, const Sequence *s, const Scalar *bound, const Provisos *provisos) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0), factor = SCALAR(0);
    scalar_clear(r);
    for (guint i = 0; i < s->components->len; i++) {
        if (component_at(s, i)->factor.length != 2)
            return fail_form(provisos);
        component_get_term(&polynomial, &base, component_at(s, i));
        if (!scalar_integer_power(&base, provisos->field, &base, bound))
            return fail_form(provisos);
        univariate_evaluate(&factor, &polynomial, bound);
        scalar_addmul(r, &factor, &base);
    }
    return true;
}

bool formula_at_bound(Scalar *r, const Formula *f, const Scalar *bound, const Provisos *provisos) {
    g_auto(Scalar) index = SCALAR(0);
    scalar_sub(&index, bound, &SCALAR(MAX(f->start, formula_exceptions(f))));
    if (!provisos_require(provisos, &index, SIGN_NOT_NEGATIVE))
        return fail_form(provisos);
    if (f->sequence)
        return sequence_at_bound(r, f->sequence, bound, provisos);
    if (f->terms) {
        scalar_add(&index, bound, &SCALAR(f->terms->offset));
        return f->terms->kind->value_at_bound ? f->terms->kind->value_at_bound(r, f->terms->data, &index, provisos)
                                              : fail_form(provisos);
    }
    g_autoptr(GArray) operands = scalar_array_new(f->parts->len);
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_at_bound(scalar_at(operands, part_index), part, bound, provisos))
            return false;
    return formula_operate(r, f, operands, provisos);
}
