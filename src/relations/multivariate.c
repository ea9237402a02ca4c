#include "relations/multivariate.h"

#include <string.h>

#include "algebra/structure.h"

void exponents_raise(Exponents *e, int unknown, int by) {
    e->of[unknown] = (guint8)(e->of[unknown] + by);
    e->degree += by;
    e->hidden_degree += unknown < LIMIT_UNKNOWNS ? by : 0;
}

Exponents exponents_combine(const Exponents *a, const Exponents *b, int sign) {
    Exponents r = {a->hidden_degree + sign * b->hidden_degree, a->degree + sign * b->degree, {0}};
    FOR_UNKNOWNS(unknown)
    r.of[unknown] = (guint8)(a->of[unknown] + sign * b->of[unknown]);
    return r;
}

Exponents exponents_lcm(const Exponents *a, const Exponents *b) {
    Exponents r = *a;
    FOR_UNKNOWNS(unknown)
    if (b->of[unknown] > a->of[unknown])
        exponents_raise(&r, unknown, b->of[unknown] - a->of[unknown]);
    return r;
}

bool exponents_divide(const Exponents *divisor, const Exponents *e) {
    if (divisor->degree > e->degree || divisor->hidden_degree > e->hidden_degree)
        return false;
    guint8 excess = 0;
    FOR_UNKNOWNS(unknown)
    excess |= divisor->of[unknown] > e->of[unknown];
    return !excess;
}

int exponents_compare(const void *a, const void *b) {
    const Exponents *x = a, *y = b;
    if (x->hidden_degree != y->hidden_degree)
        return x->hidden_degree - y->hidden_degree;
    return x->degree != y->degree ? x->degree - y->degree : memcmp(y->of, x->of, sizeof x->of);
}

static void summand_clear(void *summand) {
    scalar_clear(&((Summand *)summand)->coefficient);
}

Multivariate *multivariate_new(void) {
    Multivariate *p = g_array_new(false, false, sizeof(Summand));
    g_array_set_clear_func(p, summand_clear);
    return p;
}

Multivariate *multivariate_constant(const Scalar *value) {
    Multivariate *p = multivariate_new();
    if (!scalar_is_zero(value))
        g_array_append_vals(p, &(Summand){EXPONENTS_ONE, scalar_copy(value)}, 1);
    return p;
}

Multivariate *multivariate_unknown(int unknown) {
    Multivariate *p = multivariate_constant(&SCALAR(1));
    exponents_raise(&summand_at(p, 0)->exponents, unknown, 1);
    return p;
}

void multivariate_add_term(Multivariate *r, const Exponents *e, const Scalar *coefficient) {
    g_autoptr(Multivariate) one = multivariate_constant(&SCALAR(1));
    multivariate_addmul(r, one, e, coefficient);
}

void multivariate_addmul(Multivariate *r, const Multivariate *p, const Exponents *e,
                         const Scalar *coefficient) {
    g_assert(r != p);
    gsize count = 0, i = 0;
    g_autofree Summand *old = g_array_steal(r, &count);
    for (guint k = 0; k < p->len; k++) {
        Summand sum = {exponents_combine(&summand_at(p, k)->exponents, e, 1), SCALAR(0)};
        int order = 0;
        for (; i < count && (order = exponents_compare(&old[i].exponents, &sum.exponents)) > 0; i++)
            g_array_append_val(r, old[i]);
        if (i < count && !order)
            sum.coefficient = old[i++].coefficient;
        scalar_addmul(&sum.coefficient, &summand_at(p, k)->coefficient, coefficient);
        if (!scalar_is_zero(&sum.coefficient))
            g_array_append_val(r, sum);
    }
    if (i < count)
        g_array_append_vals(r, old + i, (guint)(count - i));
}

Multivariate *multivariate_mul(const Multivariate *a, const Multivariate *b) {
    Multivariate *product = multivariate_new();
    for (guint i = 0; i < b->len; i++)
        multivariate_addmul(product, a, &summand_at(b, i)->exponents,
                            &summand_at(b, i)->coefficient);
    return product;
}

static void divide_by(Multivariate *p, const Scalar *divisor) {
    g_auto(Scalar) factor = SCALAR(0);
    scalar_div(&factor, &SCALAR(1), divisor);
    for (guint i = 0; i < p->len; i++)
        scalar_mul(&summand_at(p, i)->coefficient, &summand_at(p, i)->coefficient, &factor);
}

void multivariate_make_monic(Multivariate *p) {
    divide_by(p, &summand_at(p, 0)->coefficient);
}

void multivariate_make_primitive(Multivariate *p) {
    g_auto(Scalar) common = scalar_copy(&summand_at(p, 0)->coefficient), lead = SCALAR(0);
    for (guint i = 1; i < p->len; i++)
        scalar_gcd(&common, &common, &summand_at(p, i)->coefficient);
    divide_by(p, &common);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &lead, &summand_at(p, 0)->coefficient);
    divide_by(p, &SCALAR(fmpq_sgn(&content)));
}

int multivariate_degree(const Multivariate *p) {
    int degree = 0;
    for (guint i = 0; i < p->len; i++)
        degree = MAX(degree, summand_at(p, i)->exponents.degree);
    return degree;
}

void multivariate_evaluate(Scalar *r, const Multivariate *p, const GArray *values) {
    g_auto(Scalar) term = SCALAR(0), power = SCALAR(0);
    scalar_clear(r);
    for (guint i = 0; i < p->len; i++) {
        scalar_set(&term, &summand_at(p, i)->coefficient);
        for (guint k = 0; k < values->len; k++) {
            scalar_pow(&power, scalar_at(values, k), summand_at(p, i)->exponents.of[KEPT(k)]);
            scalar_mul(&term, &term, &power);
        }
        scalar_add(r, r, &term);
    }
}

GPtrArray *multivariate_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
}
