/* A closed form is zero only if it has no term. With a recurrence in it, it is zero if an
 * annihilator exists and as many values vanish as its order, past the poles of its coefficients.
 * A sign is proven term by term, or by induction from the sign of the difference. */
#include "summation/proofs.h"

#include "base/each.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "formula/zero.h"
#include "summation/asymptotics.h"
#include "summation/eventual.h"
#include "summation/ratios.h"
#include "summation/sequences.h"
#include "summation/values.h"

enum { MOST_DIFFERENCES = 4, LATEST_START = 2048 };

/* The coefficients of f, at the places of its terms in `basis`, which gains the new ones. */
static GArray *coordinates(const Closed *f, GPtrArray *basis) {
    GArray *vector = scalar_array_new(basis->len + f->terms->len);
    FOR_CLOSED(term, f) {
        guint place = basis->len;
        FOR_EACH (const ClosedTerm, other, basis)
            if (!sums_compare(other->sums, term->sums) &&
                scalar_equal(&other->kernel, &term->kernel))
                place = other_index;
        if (place == basis->len)
            g_ptr_array_add(basis, (void *)term);
        scalar_set(scalar_at(vector, place), &term->coefficient);
    }
    return vector;
}

GArray *closed_annihilator(slong *from, const Closed *f) {
    g_autoptr(GPtrArray) shifts = closed_array_new(), vectors = vector_array_new(),
                         basis = g_ptr_array_new();
    for (guint order = 0; order <= LIMIT_ANNIHILATOR_ORDER; order++) {
        g_ptr_array_add(shifts, order ? closed_shift(shifts->pdata[order - 1], 1) : closed_copy(f));
        g_ptr_array_add(vectors, coordinates(shifts->pdata[order], basis));
        g_autoptr(GPtrArray) found = vectors_dependencies(vectors);
        if (!found->len)
            continue;
        GArray *coefficients = g_array_ref(found->pdata[0]);
        *from = closed_regular_from(f);
        for (guint i = 0; i < order; i++) {
            slong past = rational_past_poles(scalar_at(coefficients, i), f->n);
            *from = MAX(*from, past);
        }
        return coefficients;
    }
    return NULL;
}

bool recurrence_holds_at(const GArray *annihilator, const Formula *f, int n,
                         const Provisos *provisos) {
    g_auto(Scalar) sum = SCALAR(0), coefficient = SCALAR(0), value = SCALAR(0);
    for (int i = 0; i < (int)annihilator->len; i++) {
        if (!rational_at(&coefficient, scalar_at(annihilator, i), counter_symbol(provisos->field),
                         n) ||
            !formula_probe(&value, f, n + i, provisos))
            return false;
        scalar_addmul(&sum, &coefficient, &value);
    }
    return scalar_is_zero(&sum);
}

static bool vanishes_between(const Closed *f, slong first, slong end, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    for (slong n = first; n < end; n++)
        if (!closed_value(&value, f, n) || !value_is_zero(&value, provisos))
            return false;
    return true;
}

static slong zero_from(const Closed *f, const Provisos *provisos) {
    bool zero = true;
    FOR_CLOSED(term, f)
    zero = zero && value_is_zero(&term->coefficient, provisos);
    slong from = closed_regular_from(f);
    if (zero || !closed_is_recurrent(f) || from > LATEST_START)
        return zero ? from : -1;
    if (!vanishes_between(f, from + 2, from + 4, provisos))
        return -1;
    g_autoptr(GArray) annihilator = closed_annihilator(&from, f);
    return annihilator && from <= LATEST_START &&
                   vanishes_between(f, from, from + annihilator->len, provisos)
               ? from
               : -1;
}

static Signs weakened(Signs signs) {
    return signs | SIGN_ZERO;
}

static bool is_positive_product(const Scalar *kernel, const GPtrArray *sums, const Symbol *n,
                                const Conditions *known) {
    FOR_EACH (const NestedSum, sum, sums)
        if (holds_from(&sum->letter, SIGN_POSITIVE, n, known) ||
            !is_positive_product(&sum->kernel, sum->inner, n, known))
            return false;
    return !holds_from(kernel, SIGN_POSITIVE, n, known);
}

/* A sum of positive terms is positive once n has reached its depth. */
static slong termwise_from(const Closed *f, Signs signs, const Conditions *known) {
    slong from = f->terms->len || signs & SIGN_ZERO ? 0 : -1;
    FOR_CLOSED(term, f) {
        slong own = is_positive_product(&term->kernel, term->sums, f->n, known)
                        ? holds_from(&term->coefficient, signs, f->n, known)
                        : -1;
        if (own < 0)
            return -1;
        from = MAX(from, own);
        FOR_EACH (const NestedSum, sum, term->sums)
            from = MAX(from, sum->depth);
    }
    return from;
}

static bool limit_has_signs(const Closed *f, Signs signs, const Provisos *provisos) {
    g_autoptr(Conditions) known = provisos_known(provisos), more = conditions_new();
    g_autoptr(Formula) formula = formula_of_closed(f, NULL);
    g_auto(Scalar) limit = SCALAR(0);
    int infinite;
    return asymptotic_limit(&limit, &infinite, formula,
                            &(Provisos){provisos->field, known, more, NULL}) &&
           !infinite && !more->len && !(value_signs(&limit, provisos) & ~signs);
}

/* `signs` is one side, with or without zero. */
static slong signed_from(const Closed *f, Signs signs, int differences, const Provisos *provisos) {
    g_autoptr(Conditions) known = provisos_known(provisos);
    slong regular = closed_regular_from(f), from = termwise_from(f, signs, known);
    if (from >= 0 || !differences)
        return from < 0 ? -1 : MAX(from, regular);
    g_autoptr(Closed) change = closed_shift(f, 1);
    g_auto(Scalar) value = SCALAR(0);
    closed_addmul(change, f, &SCALAR(-1));
    from = signed_from(change, weakened(signs), differences - 1, provisos);
    slong latest = closed_is_numeric(f) ? LATEST_START : LIMIT_SYMBOLIC_TERMS / 4;
    for (slong n = MAX(from, regular); from >= 0 && n <= latest; n += 1 + n / 2)
        if (closed_value(&value, f, n) && !(value_signs(&value, provisos) & ~signs))
            return n;
    /* Or it comes down to a limit that is still on that side. */
    from = from < 0 ? signed_from(change, signs_negated(signs), differences - 1, provisos) : -1;
    return from >= 0 && limit_has_signs(f, weakened(signs), provisos) ? MAX(from, regular) : -1;
}

static slong ratio_signed_from(const ClosedRatio *form, Signs signs, const Provisos *provisos) {
    if (signs == SIGN_NOT_ZERO) {
        slong from = ratio_signed_from(form, SIGN_POSITIVE, provisos);
        return from >= 0 ? from : ratio_signed_from(form, SIGN_NEGATIVE, provisos);
    }
    if (closed_is_recurrent(form->top) || (form->bottom && closed_is_recurrent(form->bottom)))
        return -1;
    for (int negative = 0; negative < 1 + !!form->bottom; negative++) {
        Signs side = negative ? SIGN_NOT_POSITIVE : SIGN_NOT_NEGATIVE;
        slong below =
            form->bottom ? signed_from(form->bottom, side, MOST_DIFFERENCES, provisos) : 0;
        slong above = below < 0 ? -1
                                : signed_from(form->top, negative ? signs_negated(signs) : signs,
                                              MOST_DIFFERENCES, provisos);
        if (above >= 0)
            return MAX(above, below);
    }
    return -1;
}

/* A recurrence cannot be taken backwards, so the claim is moved forwards instead. */
static int lag_of(const Formula *f) {
    int lag = f->terms ? MAX(0, -f->terms->offset) : 0;
    FOR_EACH (const Formula, part, f->parts) {
        int own = lag_of(part);
        lag = MAX(lag, own);
    }
    return lag;
}

int formula_proven_from(const Formula *f, Signs signs, int from, const Provisos *provisos) {
    int lag = lag_of(f);
    g_autoptr(Formula) moved = lag ? formula_shift(f, lag, NULL) : formula_ref(f);
    g_autoptr(GPtrArray) opaque = formula_array_new();
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    if (!moved || !ratio_of_formula(&form, moved, &(Conversion){provisos, true, opaque}))
        return -1;
    slong proven = signs & SIGN_ZERO ? zero_from(form.top, provisos) : -1;
    if (proven < 0 && signs != SIGN_ZERO && !opaque->len)
        proven = ratio_signed_from(&form, signs, provisos);
    proven = proven < 0 ? -1 : MAX(MAX(proven, form.from) + lag, from);
    return proven <= LATEST_START + from ? (int)proven : -1;
}
