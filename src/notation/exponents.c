/* Powers with a symbolic exponent, put together again from the field's irreducible ones. */
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "base/each.h"
#include "notation/products.h"

enum { LONGEST_SHIFT = 8, HIGHEST_MULTIPLE = 16 };

typedef struct {
    Scalar base, exponent;
} Raised;

#define raised_at(array, i) (&g_array_index((array), Raised, (i)))

static void raised_clear(void *raised) {
    scalar_clear(&((Raised *)raised)->base);
    scalar_clear(&((Raised *)raised)->exponent);
}

/* Takes the powers out of the product, one for each base. */
static GArray *take_powers(Product *product) {
    GArray *powers = g_array_new(false, false, sizeof(Raised));
    g_array_set_clear_func(powers, raised_clear);
    g_auto(Scalar) base = SCALAR(0), exponent = SCALAR(0);
    for (guint i = product->factors->len; i--;) {
        const Factor *factor = factor_at(product, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        if (!symbol || !symbol_get_power(&base, &exponent, symbol) || scalar_is_zero(&base))
            continue;
        guint k = 0;
        while (k < powers->len && !scalar_equal(&raised_at(powers, k)->base, &base))
            k++;
        if (k == powers->len)
            g_array_append_vals(powers, &(Raised){scalar_copy(&base), SCALAR(0)}, 1);
        scalar_addmul(&raised_at(powers, k)->exponent, &exponent, &SCALAR(factor->exponent));
        g_array_remove_index(product->factors, i);
    }
    return powers;
}

/* A number joins its own power only if nothing of it is left: 2^(N + 1), but 6*2^N. */
static void absorb_factors(Raised *power, Product *product) {
    g_auto(Scalar) rest = SCALAR(0);
    for (slong step = -1; step <= 1; step += 2) {
        for (int count = 0; count < LONGEST_SHIFT && product_cancel(product, &power->base, step);
             count++)
            scalar_add(&power->exponent, &power->exponent, &SCALAR(step));
        for (slong k = step; scalar_is_rational(&power->base) && ABS(k) <= 2; k += step) {
            scalar_pow(&rest, &power->base, -k);
            scalar_mul(&rest, &rest, &product->content);
            if (fmpq_height_bits(&rest.rational) > 1 ||
                fmpq_height_bits(&product->content.rational) <= 1)
                continue;
            scalar_swap(&product->content, &rest);
            scalar_add(&power->exponent, &power->exponent, &SCALAR(k));
        }
    }
}

/* Makes the exponent look positive, and a number to a multiple a larger number: 4^N. */
static void normalise(Raised *power) {
    g_auto(Scalar) multiple = SCALAR(0), unit = SCALAR(0);
    scalar_content(&multiple.rational, &unit, &power->exponent);
    scalar_numerator(&multiple, &multiple);
    slong times;
    if (!scalar_is_rational(&power->base) ||
        !scalar_get_si(&times, &multiple, -HIGHEST_MULTIPLE, HIGHEST_MULTIPLE) || !times ||
        scalar_is_numeric(&power->exponent))
        return;
    scalar_pow(&power->base, &power->base, FLINT_ABS(times));
    scalar_scale(&power->exponent, &power->exponent, 1, FLINT_ABS(times));
}

/* Joins the powers whose exponents are multiples of one another. */
static void join_bases(GArray *powers) {
    g_auto(Scalar) ratio = SCALAR(0);
    for (guint i = 0; i < powers->len; i++)
        for (guint k = powers->len; k--;) {
            Raised *own = raised_at(powers, i), *other = raised_at(powers, k);
            slong times;
            if (k == i || scalar_is_zero(&own->exponent))
                continue;
            scalar_div(&ratio, &other->exponent, &own->exponent);
            if (!scalar_get_si(&times, &ratio, -HIGHEST_MULTIPLE, HIGHEST_MULTIPLE))
                continue;
            scalar_pow(&ratio, &other->base, times);
            scalar_mul(&own->base, &own->base, &ratio);
            g_array_remove_index(powers, k);
            i -= k < i;
        }
}

static bool looks_negative(const Scalar *exponent) {
    g_autoptr(Node) tree = scalar_tree(exponent);
    return tree->kind == NODE_NEGATE;
}

/* A quotient or a negative number is turned over, and any other base goes below the line, to avoid
 * a minus sign. */
static void multiply_by_raised(GPtrArray *nodes, const Raised *power) {
    g_auto(Scalar) base = scalar_copy(&power->base), exponent = scalar_copy(&power->exponent);
    bool below = looks_negative(&exponent);
    scalar_scale(&exponent, &exponent, below ? -1 : 1, 1);
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, &base);
    if (below && (!scalar_is_one(&denominator) || scalar_numeric_signs(&base) == SIGN_NEGATIVE)) {
        scalar_pow(&base, &base, -1);
        below = false;
    }
    if (scalar_is_one(&base) || scalar_is_zero(&exponent))
        return;
    Node *node = node_of(NODE_POWER, NULL, scalar_tree(&base), scalar_tree(&exponent));
    g_ptr_array_add(nodes, below ? node_of(NODE_RECIPROCAL, NULL, node, NULL) : node);
}

/* Bit 0 of `way` absorbs factors before bases are joined, and bit 1 joins them. */
static Node *powers_tree(Product *product, int way) {
    g_autoptr(GArray) powers = take_powers(product);
    for (guint i = 0; way & 1 && i < powers->len; i++)
        absorb_factors(raised_at(powers, i), product);
    if (way & 2)
        join_bases(powers);
    g_autoptr(GPtrArray) nodes = node_array_new();
    for (guint i = 0; i < powers->len; i++) {
        if (!(way & 1)) {
            normalise(raised_at(powers, i));
            absorb_factors(raised_at(powers, i), product);
        }
        multiply_by_raised(nodes, raised_at(powers, i));
    }
    sort_by_text(nodes);
    Node *tree = node_new(NODE_PRODUCT, NULL);
    FOR_EACH (const Node, node, nodes)
        node_append(tree, node_ref(node));
    return tree;
}

void move_powers(Fraction *fraction, Product *product) {
    g_auto(Product) probe = product_copy(product);
    g_autoptr(GArray) powers = take_powers(&probe);
    Choice choice = CHOICE_NONE;
    for (int way = powers->len > 1 ? 3 : 1; powers->len && way >= 0; way--) {
        Product rest = product_copy(product);
        Node *tree = powers_tree(&rest, way);
        choice_offer(&choice, tree, rest);
    }
    choice_apply(&choice, fraction, product);
}
