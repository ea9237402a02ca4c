/* Formulas as trees. */
#include "base/each.h"
#include "formula/terms.h"
#include "notation/arrange.h"

enum { MOST_TERMS = 24, HIGHEST_POWER = 4 };

/* Whether f is a short rational function of n, and then which. */
static bool get_rational_function(Scalar *r, const Formula *f, const Scalar *n) {
    const Sequence *s = f->sequence;
    g_auto(Scalar) part = SCALAR(1);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    if (s) {
        if (s->components->len != 1 || component_at(s, 0)->factor.length != 2 ||
            component_at(s, 0)->weights->len > MOST_TERMS)
            return false;
        component_get_term(&polynomial, &part, component_at(s, 0));
        univariate_evaluate(r, &polynomial, n);
        return scalar_is_one(&part) && scalar_term_count(r) <= MOST_TERMS;
    }
    if (!f->parts || f->kind == FORMULA_FUNCTION || ABS(f->exponent) > HIGHEST_POWER)
        return false;
    scalar_set_si(r, f->kind != FORMULA_SUM, 1);
    FOR_EACH (const Formula, operand, f->parts) {
        if (!get_rational_function(&part, operand, n) || scalar_vanishes(&part) != TRUTH_NO)
            return false;
        scalar_pow(&part, &part, f->kind == FORMULA_POWER ? f->exponent : 1);
        (f->kind == FORMULA_SUM ? scalar_add : scalar_mul)(r, r, &part);
    }
    return scalar_term_count(r) <= MOST_TERMS;
}

/* As a factor, 2*n + 2 is 2*(n + 1). */
static Node *factor_tree(const Formula *f, Field *field, const Node *counter) {
    g_auto(Scalar) name = SCALAR(0), value = SCALAR(0);
    if (counter->kind == NODE_NAME)
        scalar_set_symbol(&name, field_bound(field, counter->name));
    if (scalar_is_zero(&name) || !get_rational_function(&value, f, &name))
        return formula_tree(f, field, counter);
    Fraction fraction = scalar_fraction(&value);
    return fraction_tree(&fraction, NULL);
}

/* sqrt(x)^3 is x^(3/2). */
static Node *raised_tree(const Formula *base, int exponent, Field *field, const Node *counter) {
    if (exponent == 1 || g_strcmp0(base->function, "sqrt") != 0)
        return power_tree(factor_tree(base, field, counter), exponent);
    g_auto(Rational) half = RATIONAL(0);
    fmpq_set_si(&half, exponent, 2);
    return node_of(NODE_POWER, NULL, formula_tree(base->parts->pdata[0], field, counter),
                   node_rational(&half));
}

static Node *terms_tree(const Terms *terms, const Node *counter) {
    g_assert(terms->kind->tree);
    g_autoptr(Node) moved =
        terms->offset ? node_of(NODE_SUM, NULL, node_ref(counter), node_integer(terms->offset))
                      : node_ref(counter);
    return terms->kind->tree(terms->data, moved);
}

Node *formula_tree(const Formula *f, Field *field, const Node *counter) {
    g_auto(Scalar) name = SCALAR(0), value = SCALAR(0);
    if (!f->sequence && counter->kind == NODE_NAME) {
        scalar_set_symbol(&name, field_bound(field, counter->name));
        if (get_rational_function(&value, f, &name))
            return scalar_tree(&value);
    }
    if (f->sequence)
        return sequence_tree(f->sequence, field, counter);
    if (f->terms)
        return terms_tree(f->terms, counter);
    const Formula *first = f->parts->pdata[0];
    if (f->kind == FORMULA_FUNCTION)
        return node_of(NODE_CALL, f->function, formula_tree(first, field, counter), NULL);
    if (f->kind == FORMULA_SUM) {
        GPtrArray *terms = node_array_new();
        FOR_EACH (const Formula, part, f->parts)
            g_ptr_array_add(terms, formula_tree(part, field, counter));
        return positive_first_tree(terms);
    }
    Fraction fraction = fraction_one();
    if (f->kind == FORMULA_POWER)
        fraction_multiply(&fraction, raised_tree(first, ABS(f->exponent), field, counter),
                          f->exponent < 0);
    else
        FOR_EACH (const Formula, part, f->parts)
            fraction_multiply(&fraction, factor_tree(part, field, counter), false);
    fraction_sort(&fraction);
    return fraction_tree(&fraction, NULL);
}
