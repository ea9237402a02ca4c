/* Products of gammas, as the factorials, binomials and rising powers that they came from. */
#include "algebra/special.h"
#include "base/each.h"
#include "notation/outlook.h"
#include "notation/products.h"

enum { MOST_GAMMAS = 12, LARGEST_ROW = 1000 };

/* The arguments of the gammas above and below the line, each as often as its exponent says. */
typedef struct {
    GArray *above, *below;
    Field *field;
} Gammas;

static void gammas_clear(Gammas *gammas) {
    g_array_unref(gammas->above);
    g_array_unref(gammas->below);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Gammas, gammas_clear)

static Gammas take_gammas(Product *product) {
    Gammas gammas = {scalar_array_new(0), scalar_array_new(0), NULL};
    for (guint i = product->factors->len; i--;) {
        const Factor *factor = factor_at(product, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        if (!symbol || symbol->kind != SYMBOL_GAMMA || ABS(factor->exponent) > MOST_GAMMAS)
            continue;
        gammas.field = symbol->field;
        for (slong k = 0; k < ABS(factor->exponent); k++)
            scalar_array_add(factor->exponent > 0 ? gammas.above : gammas.below, &symbol->argument);
        g_array_remove_index(product->factors, i);
    }
    return gammas;
}

/* x*gamma(x) is gamma(x + 1). An integer below the line is not lowered, towards a pole. */
static void absorb_factors(GArray *arguments, Product *product, slong side) {
    g_auto(Scalar) lower = SCALAR(0);
    for (guint i = 0; i < arguments->len; i++) {
        Scalar *x = scalar_at(arguments, i);
        while (product_cancel(product, x, side))
            scalar_add(x, x, &SCALAR(1));
        while ((side > 0 || !scalar_looks_whole(x)) &&
               (scalar_sub(&lower, x, &SCALAR(1)), product_cancel(product, &lower, -side)))
            scalar_swap(x, &lower);
    }
}

/* The tree of x - 1. */
static Node *predecessor_tree(const Scalar *x) {
    g_auto(Scalar) lower = SCALAR(0);
    scalar_sub(&lower, x, &SCALAR(1));
    return scalar_tree(&lower);
}

/* Removes gamma(top) from the arguments, or where that is a number from the product. */
static bool take_top(GArray *arguments, Product *product, const Scalar *top, slong side) {
    slong row;
    g_auto(Scalar) value = SCALAR(0);
    if (scalar_get_si(&row, top, 2, LARGEST_ROW)) {
        scalar_gamma(&value, NULL, top);
        product_multiply(product, &value, -side);
        return true;
    }
    for (guint i = 0; i < arguments->len; i++)
        if (scalar_equal(scalar_at(arguments, i), top)) {
            g_array_remove_index(arguments, i);
            return true;
        }
    return false;
}

static bool take_binomial(Fraction *fraction, Product *product, GArray *tops, GArray *bottoms,
                          slong side) {
    g_auto(Scalar) top = SCALAR(0);
    for (guint i = 0; i < bottoms->len; i++)
        for (guint k = 0; k < i; k++) {
            const Scalar *x = scalar_at(bottoms, i), *y = scalar_at(bottoms, k);
            scalar_add(&top, x, y);
            scalar_sub(&top, &top, &SCALAR(1));
            if (!(scalar_looks_whole(x) || scalar_looks_whole(y)) ||
                !take_top(tops, product, &top, side))
                continue;
            Node *chosen = shorter_tree(predecessor_tree(x), predecessor_tree(y));
            fraction_multiply(
                fraction, node_of(NODE_CALL, "binomial", predecessor_tree(&top), chosen), side < 0);
            g_array_remove_index(bottoms, i);
            g_array_remove_index(bottoms, k);
            return true;
        }
    return false;
}

static bool take_rising(Fraction *fraction, GArray *tops, GArray *bottoms, slong side) {
    g_auto(Scalar) length = SCALAR(0);
    for (guint i = 0; i < tops->len; i++)
        for (guint k = 0; k < bottoms->len; k++) {
            scalar_sub(&length, scalar_at(tops, i), scalar_at(bottoms, k));
            bool firm;
            if (scalar_is_rational(&length) || !scalar_looks_whole(&length) ||
                scalar_looks_whole(scalar_at(bottoms, k)) || scalar_orientation(&firm, &length) < 0)
                continue;
            fraction_multiply(fraction,
                              node_of(NODE_CALL, "rising", scalar_tree(scalar_at(bottoms, k)),
                                      scalar_tree(&length)),
                              side < 0);
            g_array_remove_index(tops, i);
            g_array_remove_index(bottoms, k);
            return true;
        }
    return false;
}

static void multiply_singly(Fraction *fraction, GArray *arguments, bool divides) {
    g_autoptr(GPtrArray) nodes = node_array_new();
    while (arguments->len) {
        g_auto(Scalar) x = scalar_copy(scalar_at(arguments, 0));
        slong exponent = 0;
        for (guint i = arguments->len; i--;)
            if (scalar_equal(scalar_at(arguments, i), &x)) {
                g_array_remove_index(arguments, i);
                exponent++;
            }
        Node *call = scalar_looks_whole(&x)
                         ? node_of(NODE_CALL, "factorial", predecessor_tree(&x), NULL)
                         : node_of(NODE_CALL, "gamma", scalar_tree(&x), NULL);
        g_ptr_array_add(nodes, power_tree(call, exponent));
    }
    sort_by_text(nodes);
    FOR_EACH (const Node, node, nodes)
        fraction_multiply(fraction, node_ref(node), divides);
}

static Node *gammas_tree(Product *product, bool absorbs) {
    g_auto(Gammas) gammas = take_gammas(product);
    Fraction fraction = fraction_one();
    if (absorbs) {
        absorb_factors(gammas.above, product, 1);
        absorb_factors(gammas.below, product, -1);
    }
    while (take_binomial(&fraction, product, gammas.above, gammas.below, 1) ||
           take_binomial(&fraction, product, gammas.below, gammas.above, -1) ||
           take_rising(&fraction, gammas.above, gammas.below, 1) ||
           take_rising(&fraction, gammas.below, gammas.above, -1))
        ;
    multiply_singly(&fraction, gammas.above, false);
    multiply_singly(&fraction, gammas.below, true);
    return fraction_tree(&fraction, NULL);
}

void move_gammas(Fraction *fraction, Product *product) {
    g_auto(Product) probe = product_copy(product);
    g_auto(Gammas) gammas = take_gammas(&probe);
    Choice choice = CHOICE_NONE;
    for (int absorbs = 1; gammas.field && absorbs >= 0; absorbs--) {
        Product rest = product_copy(product);
        Node *tree = gammas_tree(&rest, absorbs);
        choice_offer(&choice, tree, rest);
    }
    choice_apply(&choice, fraction, product);
}
