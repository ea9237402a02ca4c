#include "query/numbers.h"

#include <math.h>

#include "base/each.h"
#include "formula/value.h"
#include "model/missing.h"
#include "summation/sequences.h"

enum { ACCURATE_BITS = 56, CHEAP_PRECISION = 512 };
static const double LARGEST_DOUBLE = 1e300;

typedef struct {
    const AnswerDraft *draft;
    GPtrArray *names;
} Search;

static void note_constants(const Scalar *s, void *data) {
    const Search *search = data;
    if (scalar_is_numeric(s))
        return;
    FOR_EACH (const Symbol, symbol, field_symbols(search->draft->provisos.field))
        if (symbol->kind == SYMBOL_CONSTANT && scalar_mentions(s, symbol))
            array_include(search->names, symbol->name);
}

static bool require_numeric(const Formula *f, const AnswerDraft *draft) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    formula_visit(f, note_constants, &(Search){draft, names});
    return !names->len || fail_missing_values(draft->provisos.error, NO_SPAN, names);
}

static Sequence *without_exceptions(const Sequence *s, const void *data G_GNUC_UNUSED,
                                    Error **error G_GNUC_UNUSED) {
    return sequence_formula(s);
}

bool formula_require_numbers(const Formula *f, const AnswerDraft *draft) {
    g_autoptr(Formula) settled = formula_map(f, without_exceptions, NULL, NULL);
    return require_numeric(settled, draft);
}

static bool has_started(const Formula *f, const fmpz *n) {
    FOR_EACH (const Formula, part, f->parts)
        if (!has_started(part, n))
            return false;
    return fmpz_cmp_si(n, f->start) >= 0;
}

static bool is_real(const Ball *ball) {
    return acb_is_finite(ball) && arb_contains_zero(acb_imagref(ball));
}

/* Whether the ball became as tight as a double. */
static bool tighten(Ball *r, const Formula *f, const fmpz *n, slong most) {
    for (slong precision = 2L * FIRST_PRECISION; precision <= most; precision *= 4) {
        formula_enclose(r, f, n, precision + (slong)fmpz_bits(n));
        if (is_real(r) && arb_rel_accuracy_bits(acb_realref(r)) >= ACCURATE_BITS)
            return true;
    }
    return false;
}

static bool exact_ball(Ball *r, const Formula *f, const fmpz *n, const AnswerDraft *draft) {
    g_auto(Scalar) value = SCALAR(0);
    if (!formula_value(&value, f, n, &draft->provisos))
        return false;
    if (scalar_vanishes(&value) == TRUTH_YES)
        scalar_set(&value, &SCALAR(0));
    g_autoptr(Formula) constant = formula_constant(&value);
    if (!require_numeric(constant, draft))
        return false;
    return tighten(r, constant, &(fmpz){0}, LAST_PRECISION) ||
           fail(draft->provisos.error, NO_SPAN, "this cannot be had as a real number");
}

bool formula_ball(Ball *r, const Formula *f, const fmpz *n, const AnswerDraft *draft) {
    if (!has_started(f, n) || fmpz_cmp_si(n, formula_regular_from(f)) < 0)
        return exact_ball(r, f, n, draft);
    if (!formula_require_numbers(f, draft))
        return false;
    if (tighten(r, f, n, CHEAP_PRECISION))
        return true;
    /* No ball tells 0 from a small number, or a zero divisor from a small one. */
    if (formula_fits(f, n))
        return exact_ball(r, f, n, draft);
    return tighten(r, f, n, LAST_PRECISION) ||
           (is_real(r) && mag_cmp_2exp_si(arb_radref(acb_realref(r)), -LAST_PRECISION / 2) < 0) ||
           fail(draft->provisos.error, NO_SPAN, "this cannot be had as a real number");
}

bool formula_double(double *r, const Formula *f, const fmpz *n, const AnswerDraft *draft) {
    g_auto(Ball) ball = ball_zero();
    if (!formula_ball(&ball, f, n, draft))
        return false;
    *r = arf_get_d(arb_midref(acb_realref(&ball)), ARF_RND_NEAR);
    return fabs(*r) <= LARGEST_DOUBLE ||
           fail(draft->provisos.error, NO_SPAN, "this exceeds 10^300");
}
