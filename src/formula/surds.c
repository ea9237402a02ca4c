#include "formula/surds.h"

#include "base/each.h"

enum { MOST_SURDS = 64 };

void ratio_clear(Ratio *r) {
    g_clear_pointer(&r->top, sequence_unref);
    g_clear_pointer(&r->bottom, sequence_unref);
}

static Ratio ratio_copy(const Ratio *r) {
    return (Ratio){sequence_ref(r->top), sequence_ref(r->bottom)};
}

static void ratio_move(Ratio *r, Ratio *from) {
    ratio_clear(r);
    *r = *from;
    *from = (Ratio){0};
}

/* NULL stands for 1, in the operands and the result. */
static bool times(Sequence **r, const Sequence *a, const Sequence *b, Error **error) {
    *r = a && b ? sequence_mul(a, b, error) : sequence_ref(a ? a : b);
    return *r || !(a && b);
}

static bool same(const Sequence *a, const Sequence *b) {
    if (a == b || !a || !b)
        return a == b;
    g_autoptr(Sequence) difference = sequence_scaled(a, &SCALAR(-1));
    sequence_addmul(difference, b, &SCALAR(1));
    return sequence_is_zero(difference);
}

bool ratio_equal(const Ratio *a, const Ratio *b) {
    if (!a->top || !b->top || same(a->bottom, b->bottom))
        return same(a->top, b->top);
    g_autoptr(Sequence) left = NULL, right = NULL;
    return times(&left, a->top, b->bottom, NULL) && times(&right, b->top, a->bottom, NULL) &&
           same(left, right);
}

bool ratio_mul(Ratio *r, const Ratio *a, const Ratio *b, Error **error) {
    g_auto(Ratio) product = {0};
    if (!times(&product.top, a->top, b->top, error) ||
        !times(&product.bottom, a->bottom, b->bottom, error))
        return false;
    ratio_move(r, &product);
    return true;
}

/* 1/s if s is c*b^n, or else NULL. */
static Sequence *inverse_of(const Sequence *s) {
    if (s->corrections->len || s->components->len != 1 || component_at(s, 0)->factor.length != 2 ||
        component_at(s, 0)->weights->len != 1)
        return NULL;
    g_auto(Univariate) c = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0);
    component_get_term(&c, &base, component_at(s, 0));
    if (scalar_vanishes(c.coefficients) != TRUTH_NO || scalar_vanishes(&base) != TRUTH_NO)
        return NULL;
    scalar_div(c.coefficients, &SCALAR(1), c.coefficients);
    scalar_div(&base, &SCALAR(1), &base);
    return sequence_term(&c, &base);
}

bool ratio_div(Ratio *r, const Ratio *a, const Ratio *b, Error **error) {
    if (sequence_is_zero(b->top))
        return fail(error, NO_SPAN, "division by zero");
    g_autoptr(Sequence) inverse = inverse_of(b->top);
    return ratio_mul(r, a, &(Ratio){b->bottom, inverse ? NULL : b->top}, error) &&
           ratio_mul(r, r, &(Ratio){inverse, NULL}, error);
}

static bool ratio_add(Ratio *r, const Ratio *other, Error **error) {
    g_auto(Ratio) left = ratio_copy(r), right = ratio_copy(other);
    if (!same(r->bottom, other->bottom) &&
        (!ratio_mul(&left, r, &(Ratio){other->bottom, other->bottom}, error) ||
         !ratio_mul(&right, other, &(Ratio){r->bottom, r->bottom}, error)))
        return false;
    Sequence *sum = sequence_scaled(left.top, &SCALAR(1));
    sequence_addmul(sum, right.top, &SCALAR(1));
    ratio_move(r, &(Ratio){sum, g_steal_pointer(&left.bottom)});
    return true;
}

static void surd_clear(Surd *surd) {
    ratio_clear(&surd->factor);
    ratio_clear(&surd->radicand);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Surd, surd_clear)

static GArray *surds_new(void) {
    GArray *surds = g_array_new(false, false, sizeof(Surd));
    g_array_set_clear_func(surds, (GDestroyNotify)surd_clear);
    return surds;
}

static bool add_surd(GArray *sum, const Surd *surd, Error **error) {
    for (guint i = 0; i < sum->len; i++) {
        Surd *own = surd_at(sum, i);
        if (!ratio_equal(&own->radicand, &surd->radicand))
            continue;
        if (!ratio_add(&own->factor, &surd->factor, error))
            return false;
        if (sequence_is_zero(own->factor.top))
            g_array_remove_index(sum, i);
        return true;
    }
    if (!sequence_is_zero(surd->factor.top))
        g_array_append_vals(sum, &(Surd){ratio_copy(&surd->factor), ratio_copy(&surd->radicand)},
                            1);
    return sum->len <= MOST_SURDS;
}

/* Takes over the sequence. */
static GArray *surds_of(Sequence *s, const Ratio *radicand) {
    g_auto(Surd) surd = {{s, NULL}, ratio_copy(radicand)};
    GArray *surds = surds_new();
    add_surd(surds, &surd, NULL);
    return surds;
}

static GArray *surds_one(void) {
    return surds_of(sequence_constant(&SCALAR(1)), &(Ratio){0});
}

static GArray *surds_mul(const GArray *a, const GArray *b, Error **error) {
    g_autoptr(GArray) sum = surds_new();
    for (guint i = 0; i < a->len; i++)
        for (guint j = 0; j < b->len; j++) {
            const Surd *x = surd_at(a, i), *y = surd_at(b, j);
            g_auto(Surd) product = {0};
            bool squares = ratio_equal(&x->radicand, &y->radicand);
            if (!ratio_mul(&product.factor, &x->factor, &y->factor, error) ||
                !(squares ? ratio_mul(&product.factor, &product.factor, &x->radicand, error)
                          : ratio_mul(&product.radicand, &x->radicand, &y->radicand, error)) ||
                !add_surd(sum, &product, error))
                return NULL;
        }
    return g_steal_pointer(&sum);
}

static GArray *surds_inverse(const GArray *surds, Error **error) {
    if (surds->len != 1) {
        if (!surds->len)
            fail(error, NO_SPAN, "division by zero");
        return NULL;
    }
    const Surd *only = surd_at(surds, 0);
    g_auto(Surd) inverse = {{sequence_constant(&SCALAR(1)), NULL}, ratio_copy(&only->radicand)};
    if (!ratio_div(&inverse.factor, &inverse.factor, &only->factor, error) ||
        (only->radicand.top &&
         !ratio_div(&inverse.factor, &inverse.factor, &only->radicand, error)))
        return NULL;
    GArray *result = surds_new();
    add_surd(result, &inverse, NULL);
    return result;
}

static GArray *surds_pow(const GArray *surds, int exponent, Error **error) {
    if (exponent < 0) {
        g_autoptr(GArray) inverse = surds_inverse(surds, error);
        return inverse ? surds_pow(inverse, -exponent, error) : NULL;
    }
    if (exponent <= 1)
        return exponent ? g_array_ref((GArray *)surds) : surds_one();
    g_autoptr(GArray) half = surds_pow(surds, exponent / 2, error);
    g_autoptr(GArray) square = half ? surds_mul(half, half, error) : NULL;
    return square && exponent % 2 ? surds_mul(square, surds, error) : g_steal_pointer(&square);
}

/* abs(x) is sqrt(x^2). */
static GArray *surds_function(const char *name, const GArray *surds, Error **error) {
    if (g_str_equal(name, "abs")) {
        g_autoptr(GArray) square = surds_mul(surds, surds, error);
        return square ? surds_function("sqrt", square, error) : NULL;
    }
    if (!g_str_equal(name, "sqrt") || surds->len > 1)
        return NULL;
    if (!surds->len)
        return surds_new();
    return surd_at(surds, 0)->radicand.top
               ? NULL
               : surds_of(sequence_constant(&SCALAR(1)), &surd_at(surds, 0)->factor);
}

static void note_complex(const Scalar *s, void *complex) {
    *(bool *)complex |= scalar_has_kind(s, SYMBOL_I);
}

/* The rules for roots and absolute values are those of real numbers. */
static bool is_real(const Formula *f) {
    bool complex = false;
    formula_visit(f, note_complex, &complex);
    return !complex;
}

static GArray *expand(const Formula *f, Error **error) {
    if (f->sequence)
        return surds_of(sequence_ref(f->sequence), &(Ratio){0});
    if (f->terms)
        return NULL;
    g_autoptr(GArray) result = f->kind == FORMULA_SUM ? surds_new() : NULL;
    FOR_EACH (const Formula, part, f->parts) {
        const GArray *own = formula_expand(part, error);
        if (!own)
            return NULL;
        if (f->kind == FORMULA_POWER)
            return surds_pow(own, f->exponent, error);
        if (f->kind == FORMULA_FUNCTION)
            return is_real(part) ? surds_function(f->function, own, error) : NULL;
        for (guint i = 0; f->kind == FORMULA_SUM && i < own->len; i++)
            if (!add_surd(result, surd_at(own, i), error))
                return NULL;
        if (f->kind == FORMULA_PRODUCT) {
            g_autoptr(GArray) before = g_steal_pointer(&result);
            if (!(result = before ? surds_mul(before, own, error) : g_array_ref((GArray *)own)))
                return NULL;
        }
    }
    return g_steal_pointer(&result);
}

const GArray *formula_expand(const Formula *f, Error **error) {
    if (!f->expansion)
        ((Formula *)f)->expansion = expand(f, error);
    return f->expansion;
}

Sequence *formula_sequence(const Formula *f, Error **error) {
    const GArray *surds = f ? formula_expand(f, error) : NULL;
    if (!surds || surds->len > 1)
        return NULL;
    if (!surds->len)
        return sequence_zero();
    const Surd *only = surd_at(surds, 0);
    return only->radicand.top || only->factor.bottom ? NULL : sequence_ref(only->factor.top);
}

bool formula_get_constant(Scalar *value, const Formula *f) {
    /* Only leaves that are constant count, so that nothing large is multiplied out to see. */
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    FOR_EACH (const Sequence, leaf, leaves)
        if (!sequence_get_constant(value, leaf))
            return false;
    g_autoptr(Sequence) s = f->start ? NULL : formula_sequence(f, NULL);
    return s && sequence_get_constant(value, s);
}
