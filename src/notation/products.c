#include "notation/products.h"

Product product_of(const Scalar *s) {
    Product product = {SCALAR(0), NULL};
    product.factors = scalar_factors(&product.content.rational, s);
    return product;
}

Product product_copy(const Product *product) {
    Product copy = product_of(&product->content);
    for (guint i = 0; i < product->factors->len; i++) {
        Factor factor = {scalar_copy(&factor_at(product, i)->base),
                         factor_at(product, i)->exponent};
        g_array_append_val(copy.factors, factor);
    }
    return copy;
}

void product_clear(Product *product) {
    scalar_clear(&product->content);
    g_clear_pointer(&product->factors, g_array_unref);
}

static Factor *find_factor(const Product *product, const Scalar *base) {
    for (guint i = 0; i < product->factors->len; i++)
        if (scalar_equal(&factor_at(product, i)->base, base))
            return factor_at(product, i);
    return NULL;
}

void product_append(Product *product, const Scalar *base, slong exponent) {
    Factor *found = find_factor(product, base);
    if (!found)
        g_array_append_vals(product->factors, &(Factor){scalar_copy(base), exponent}, 1);
    else if (!(found->exponent += exponent))
        g_array_remove_index(product->factors, (guint)(found - factor_at(product, 0)));
}

void product_multiply(Product *product, const Scalar *s, slong exponent) {
    g_auto(Product) other = product_of(s);
    scalar_pow(&other.content, &other.content, exponent);
    scalar_mul(&product->content, &product->content, &other.content);
    for (guint i = 0; i < other.factors->len; i++)
        product_append(product, &factor_at(&other, i)->base,
                       factor_at(&other, i)->exponent * exponent);
}

bool product_cancel(Product *product, const Scalar *s, slong exponent) {
    g_auto(Product) other = product_of(s);
    for (guint i = 0; i < other.factors->len; i++) {
        const Factor *found = find_factor(product, &factor_at(&other, i)->base);
        if (!found || found->exponent / (factor_at(&other, i)->exponent * exponent) < 1)
            return false;
    }
    if (other.factors->len)
        product_multiply(product, s, -exponent);
    return other.factors->len;
}

/* A guess, which spares writing the rest out. */
static slong product_cost(const Product *product) {
    enum { COST_OF_A_TERM = 7 };
    g_autoptr(Node) content = node_rational(&product->content.rational);
    slong cost = fmpq_height_bits(&product->content.rational) > 1 ? tree_cost(content) + 2 : 0;
    for (guint i = 0; i < product->factors->len; i++)
        cost += COST_OF_A_TERM * (scalar_term_count(&factor_at(product, i)->base) +
                                  (ABS(factor_at(product, i)->exponent) > 1));
    return cost;
}

void choice_offer(Choice *choice, Node *tree, Product rest) {
    Choice other = {tree, rest, tree_cost(tree) + product_cost(&rest)};
    Choice loser = !choice->tree || other.cost < choice->cost ? *choice : other;
    if (loser.tree != tree)
        *choice = other;
    node_unref(loser.tree);
    product_clear(&loser.rest);
}

void choice_apply(Choice *choice, Fraction *fraction, Product *product) {
    if (!choice->tree)
        return;
    fraction_multiply(fraction, choice->tree, false);
    product_clear(product);
    *product = choice->rest;
}
