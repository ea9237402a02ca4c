#include "formula/growth.h"

#include "base/each.h"
#include "formula/dominance.h"
#include "formula/peaks.h"
#include "formula/sections.h"
#include "formula/value.h"
#include "formula/zero.h"
#include "model/arithmetic.h"

void growth_clear(Growth *growth) {
    scalar_clear(&growth->coefficient);
    scalar_clear(&growth->base);
    scalar_clear(&growth->power);
    g_clear_pointer(&growth->terms, formula_unref);
}

static void growth_move(Growth *to, Growth *from) {
    growth_clear(to);
    *to = *from;
    *from = GROWTH_ZERO;
}

static bool undecided(const Provisos *provisos, const char *why) {
    fail(provisos->error, NO_SPAN, "cannot settle the limit or the leading term: %s", why);
    return error_hint(provisos->error, "try 'with' or 'assume' for any constants, or 'table'");
}

static bool is_numeric(const Component *component) {
    return univariate_all(&component->factor, scalar_is_numeric);
}

static GArray *peak_array_new(void) {
    GArray *peaks = g_array_new(false, false, sizeof(Peak));
    g_array_set_clear_func(peaks, (GDestroyNotify)peak_clear);
    return peaks;
}

#define peak_at(array, i) (&g_array_index((array), Peak, (i)))

/* Keeps in `peaks` those of the greatest modulus and, among these, the highest power of n. */
static bool consider(GArray *peaks, const Component *component, const Provisos *provisos) {
    const Peak *best = peaks->len ? peak_at(peaks, 0) : NULL;
    if (best && best->measured && roots_within(component, &best->modulus, provisos))
        return true;
    g_auto(Peak) peak = {.modulus = SCALAR(0)};
    if (!peak_of(&peak, component, provisos))
        return false;
    Signs order = SIGN_POSITIVE;
    if (best && is_numeric(component))
        order = peaks_compare(&peak, best);
    else if (best && scalar_equal(&peak.modulus, &best->modulus))
        order = SIGN_ZERO;
    else if (best && !roots_within(best->component, &peak.modulus, provisos))
        order = SIGN_ANY;
    if (order == SIGN_ZERO && component->weights->len != best->component->weights->len)
        order =
            component->weights->len > best->component->weights->len ? SIGN_POSITIVE : SIGN_NEGATIVE;
    if (order == SIGN_POSITIVE)
        g_array_set_size(peaks, 0);
    if (order == SIGN_POSITIVE || order == SIGN_ZERO) {
        g_array_append_val(peaks, peak);
        peak.modulus = SCALAR(0);
    }
    return order != SIGN_ANY;
}

/* The components' highest powers of n, if all their roots have the greatest modulus. */
static Formula *leading_terms(const GArray *peaks) {
    g_autoptr(Sequence) sum = sequence_zero();
    for (guint i = 0; i < peaks->len; i++) {
        const Peak *peak = peak_at(peaks, i);
        const Component *component = peak->component;
        guint last = component->weights->len - 1;
        const Scalar *q = component->factor.coefficients;
        g_auto(Scalar) product = SCALAR(0);
        scalar_pow(&product, &peak->modulus, 2L * (component->factor.length - 1));
        scalar_submul(&product, &q[0], &q[0]);
        if (!peak->measured || (component->factor.length > 2 && !scalar_is_zero(&product)))
            return NULL;
        g_autoptr(GArray) weights = univariate_array_new(last + 1);
        *univariate_at(weights, last) = univariate_copy(univariate_at(component->weights, last));
        sequence_add_component(sum, &component->factor, weights);
    }
    return formula_of(g_steal_pointer(&sum));
}

/* With the roots r and -r, even and odd n each have a leading coefficient. */
static Course alternating_course(const GArray *peaks, const Scalar *coefficient,
                                 const Provisos *provisos) {
    const Peak *turning = peak_at(peaks, !peak_at(peaks, 0)->turning);
    const Component *component = turning->component;
    bool apart = peaks->len == 2 && !turning->positive && component->factor.length == 2;
    if (!apart && (peaks->len != 1 || component->factor.length != 3))
        return COURSE_UNSURE;
    Peak mirrored = {component, .modulus = SCALAR(0)};
    g_auto(Scalar) other = SCALAR(0), product = SCALAR(0);
    scalar_neg(&mirrored.modulus, &turning->modulus);
    bool apart_enough = peak_coefficient(&other, &mirrored);
    peak_clear(&mirrored);
    if (!apart_enough)
        return COURSE_UNSURE;
    scalar_mul(&product, coefficient, coefficient);
    scalar_submul(&product, &other, &other);
    Signs signs = scalar_signs(&product, provisos->facts);
    return signs == SIGN_POSITIVE   ? COURSE_WAVERS
           : signs == SIGN_NEGATIVE ? COURSE_SWINGS
                                    : COURSE_UNSURE;
}

static bool find_peaks(GArray *peaks, const Sequence *s, const Provisos *provisos) {
    /* Numbers come first, so that constants are supposed small rather than large. */
    for (int symbolic = 0; symbolic < 2; symbolic++)
        for (guint i = 0; i < s->components->len; i++)
            if (is_numeric(component_at(s, i)) != symbolic &&
                !consider(peaks, component_at(s, i), provisos))
                return undecided(provisos, "the roots of its recurrence cannot be ordered");
    return true;
}

/* The leading terms are almost periodic, so a sign that they take once keeps coming back. */
static bool takes_both_signs(const Formula *terms, const Provisos *provisos) {
    enum { SAMPLES = 64 };
    Signs seen = 0;
    g_auto(Scalar) value = SCALAR(0);
    for (int n = 1; n <= SAMPLES && seen != SIGN_NOT_ZERO; n++) {
        Signs signs = formula_probe(&value, terms, n, provisos) ? scalar_numeric_signs(&value) : 0;
        seen |= signs == SIGN_ANY ? 0 : signs & SIGN_NOT_ZERO;
    }
    return seen == SIGN_NOT_ZERO;
}

/* A positive root shares the greatest modulus with others. */
static Course turning_course(const Growth *growth, const GArray *peaks, const Sequence *s,
                             const Provisos *provisos) {
    Course course = alternating_course(peaks, &growth->coefficient, provisos);
    g_autoptr(Formula) whole = formula_of(sequence_ref(s));
    if (course != COURSE_UNSURE || !formula_is_numeric(whole))
        return course;
    int power = (int)peak_at(peaks, 0)->component->weights->len - 1;
    if (sequence_dominated_from(s, &growth->coefficient, power, &growth->base) >= 0)
        return COURSE_WAVERS;
    return growth->terms && takes_both_signs(growth->terms, provisos) ? COURSE_SWINGS : course;
}

static bool describe_peaks(Growth *growth, const GArray *peaks, const Sequence *s,
                           const Provisos *provisos) {
    const Peak *main = peak_at(peaks, 0);
    bool turning = false;
    for (guint i = 0; i < peaks->len; i++) {
        turning |= peak_at(peaks, i)->turning;
        if (peak_at(peaks, i)->positive || !main->measured)
            main = peak_at(peaks, i);
    }
    growth->measured = main->measured;
    scalar_set(&growth->base, &main->modulus);
    if (!main->measured)
        scalar_set_si(&growth->base, main->grows, 1);
    scalar_set_si(&growth->power, main->component->weights->len - 1, 1);
    scalar_set_si(&growth->coefficient, 1, 1);
    if (main->positive && !peak_coefficient(&growth->coefficient, main))
        return undecided(provisos, "the roots of its recurrence cannot be told apart");
    growth->terms = turning ? leading_terms(peaks) : NULL;
    growth->course = !turning         ? COURSE_STEADY
                     : main->positive ? turning_course(growth, peaks, s, provisos)
                                      : COURSE_SWINGS;
    return true;
}

static void gather_content(const Scalar *s, void *content) {
    g_auto(Scalar) top = SCALAR(0);
    scalar_numerator(&top, s);
    if (scalar_is_zero(content))
        scalar_swap(content, &top);
    else if (!scalar_is_zero(&top) && scalar_is_numeric(&top) && scalar_vanishes(&top) == TRUTH_NO)
        scalar_set_si(content, 1, 1);
}

/* A number that is not zero only if the weight is zero at no root of the factor. */
static void weight_witness(Scalar *r, const Univariate *weight, const Univariate *factor,
                           const Provisos *provisos) {
    const Scalar *q = factor->coefficients, *w = weight->coefficients;
    g_auto(Scalar) part = SCALAR(0);
    scalar_clear(r);
    for (int k = 0; k < weight->length; k++)
        gather_content(&w[k], r);
    if (factor->length != 3 || weight->length != 2)
        return;
    scalar_mul(&part, &q[1], &q[1]);
    scalar_submul(&part, &q[0], &SCALAR(4));
    if (value_signs(&part, provisos) == SIGN_NEGATIVE)
        return;
    /* At a real root the two coefficients can cancel, so this is the product over both roots. */
    scalar_mul(&part, &q[0], &w[1]);
    scalar_submul(&part, &q[1], &w[0]);
    scalar_mul(r, &part, &w[1]);
    scalar_addmul(r, &w[0], &w[0]);
}

static bool weight_vanishes(const Univariate *weight, const Provisos *provisos) {
    for (int k = 0; k < weight->length; k++)
        if (!value_is_zero(&weight->coefficients[k], provisos))
            return false;
    return true;
}

/* Without the highest terms that an assumed equation, or a relation between numbers, makes zero. */
static Sequence *without_vanishing_terms(const Sequence *s, const Provisos *provisos) {
    g_autoptr(Sequence) rest = sequence_zero();
    for (guint i = 0; i < s->components->len; i++) {
        const GArray *weights = component_at(s, i)->weights;
        guint count = weights->len;
        while (count && weight_vanishes(univariate_at(weights, count - 1), provisos))
            count--;
        g_autoptr(GArray) kept = univariate_array_new(count);
        for (guint j = 0; j < count; j++)
            *univariate_at(kept, j) = univariate_copy(univariate_at(weights, j));
        sequence_add_component(rest, &component_at(s, i)->factor, kept);
    }
    return sequence_without_idle_roots(rest, provisos->error);
}

static bool sequence_growth(Growth *growth, const Sequence *whole, const Provisos *provisos) {
    g_autoptr(Sequence) s = without_vanishing_terms(whole, provisos);
    g_autoptr(GArray) peaks = peak_array_new();
    if (!s || !find_peaks(peaks, s, provisos) ||
        (peaks->len && !describe_peaks(growth, peaks, s, provisos)))
        return false;
    /* What leads must not be zero for these constants. */
    g_auto(Scalar) leading = scalar_copy(&growth->coefficient);
    for (guint i = 0; i < peaks->len; i++) {
        const Component *component = peak_at(peaks, i)->component;
        const Univariate *weight = univariate_at(component->weights, component->weights->len - 1);
        for (int k = 0; k < weight->length; k++)
            provisos_require_defined(provisos, &weight->coefficients[k]);
        if (growth->course != COURSE_STEADY)
            weight_witness(&leading, weight, &component->factor, provisos);
        if (value_vanishes(&leading, provisos) != TRUTH_NO ||
            !provisos_require(provisos, &leading, SIGN_NOT_ZERO))
            return undecided(provisos, "its leading coefficient may be zero");
    }
    return true;
}

/* coefficient * n^power * base^n */
static Formula *steady_term(const Growth *growth) {
    g_auto(Scalar) twice = SCALAR(0);
    g_auto(Univariate) polynomial = univariate_constant(&growth->coefficient);
    slong halves;
    scalar_scale(&twice, &growth->power, 2, 1);
    if (!scalar_get_si(&halves, &twice, -G_MAXINT, G_MAXINT))
        return NULL;
    Formula *term = formula_of(sequence_term(&polynomial, &growth->base));
    if (halves % 2)
        return formula_mul(term,
                           formula_power(formula_function("sqrt", formula_counter()), (int)halves));
    return formula_mul(term, formula_power(formula_counter(), (int)halves / 2));
}

static bool raise_growth(Growth *growth, const Scalar *exponent, const Provisos *provisos) {
    bool inverts = fmpq_sgn(&exponent->rational) < 0, whole = scalar_is_integer(exponent);
    if (growth->course == COURSE_ZERO)
        return !inverts || fail(provisos->error, NO_SPAN, "division by zero");
    if (growth->course > COURSE_WAVERS || !growth->measured)
        return undecided(provisos, "it oscillates inside a root, a power or a divisor");
    if (!whole && !provisos_suppose(provisos, &growth->coefficient, SIGN_POSITIVE))
        return undecided(provisos, "the argument of a root is negative");
    scalar_mul(&growth->power, &growth->power, exponent);
    g_clear_pointer(&growth->terms, formula_unref);
    if (!checked_power(&growth->base, provisos->field, &growth->base, exponent, provisos->error) ||
        !checked_power(&growth->coefficient, provisos->field, &growth->coefficient, exponent,
                       provisos->error))
        return false;
    scalar_resolve(&growth->base, provisos->facts);
    scalar_resolve(&growth->coefficient, provisos->facts);
    return true;
}

static bool multiply_growth(Growth *r, Growth *other, const Provisos *provisos) {
    if (r->course == COURSE_ZERO || other->course == COURSE_ZERO) {
        growth_move(r, &GROWTH_ZERO);
        return true;
    }
    if ((r->course != COURSE_STEADY && other->course != COURSE_STEADY) || !r->measured ||
        !other->measured)
        return undecided(provisos, "several of its factors oscillate");
    r->course = MAX(r->course, other->course);
    r->terms = formula_mul(r->terms, g_steal_pointer(&other->terms));
    scalar_mul(&r->coefficient, &r->coefficient, &other->coefficient);
    scalar_mul(&r->base, &r->base, &other->base);
    scalar_add(&r->power, &r->power, &other->power);
    return true;
}

static bool add_growth(Growth *r, Growth *other, const Provisos *provisos) {
    if (r->course == COURSE_ZERO || other->course == COURSE_ZERO) {
        if (r->course == COURSE_ZERO)
            growth_move(r, other);
        return true;
    }
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, &r->base, &other->base);
    if (scalar_is_zero(&gap))
        scalar_sub(&gap, &r->power, &other->power);
    if (!r->measured || !other->measured)
        return undecided(provisos, "one of its terms oscillates");
    if (scalar_is_zero(&gap)) {
        scalar_add(&r->coefficient, &r->coefficient, &other->coefficient);
        return (r->course == COURSE_STEADY && other->course == COURSE_STEADY &&
                provisos_suppose(provisos, &r->coefficient, SIGN_NOT_ZERO)) ||
               undecided(provisos, "its largest terms may cancel");
    }
    if (provisos_suppose(provisos, &gap, SIGN_POSITIVE))
        return true;
    growth_move(r, other);
    return provisos_suppose(provisos, &gap, SIGN_NEGATIVE) ||
           undecided(provisos, "its terms cannot be ordered");
}

static bool combine_growths(Growth *growth, const Formula *f, const Provisos *provisos) {
    FOR_EACH (const Formula, part, f->parts) {
        g_auto(Growth) own = GROWTH_ZERO;
        if (!formula_growth(part_index ? &own : growth, part, provisos) ||
            (part_index &&
             !(f->kind == FORMULA_SUM ? add_growth : multiply_growth)(growth, &own, provisos)))
            return false;
    }
    if (f->kind == FORMULA_POWER)
        return raise_growth(growth, &SCALAR(f->exponent), provisos);
    return f->kind != FORMULA_FUNCTION || raise_growth(growth, &(Scalar){{1, 2}, NULL}, provisos);
}

bool formula_growth(Growth *growth, const Formula *f, const Provisos *provisos) {
    if (f->terms)
        return undecided(provisos, "no closed form is known of its terms");
    if (f->kind == FORMULA_FUNCTION && !g_str_equal(f->function, "sqrt"))
        return undecided(provisos, "it has a function of n other than a power");
    if (!(f->sequence ? sequence_growth(growth, f->sequence, provisos)
                      : combine_growths(growth, f, provisos)))
        return false;
    if (growth->course <= COURSE_STEADY) {
        formula_unref(growth->terms);
        growth->terms = growth->course ? steady_term(growth) : formula_constant(&SCALAR(0));
    }
    return true;
}
