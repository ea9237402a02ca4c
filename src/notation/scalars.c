/* Scalars as trees: of the shapes that have the value, the one of least cost. */
#include "algebra/special.h"
#include "base/each.h"
#include "notation/outlook.h"
#include "notation/print.h"
#include "notation/shapes.h"

enum {
    MOST_TERMS_TO_FACTOR = 24,
    HIGHEST_DEGREE_TO_FACTOR = 64, /* in one symbol */
    MOST_TERMS_TO_NORMALISE = 4,
    MOST_NORMALISATIONS = 25,
    FACTOR_ALLOWANCE = 20, /* percent of the cost */
};

Node *remembered_tree(Search *search, const char *name, const Scalar *s, Place place) {
    if (scalar_is_rational(s) || scalar_term_count(s) > MOST_TERMS_TO_FACTOR)
        return search(s, place);
    Outlook *outlook = field_outlook(scalar_field(s));
    if (!outlook->trees)
        outlook->trees =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)node_unref);
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "%s %d ", name, place);
    scalar_append_key(key, s);
    Node *tree = g_hash_table_lookup(outlook->trees, key->str);
    if (!tree) {
        tree = search(s, place);
        g_hash_table_insert(outlook->trees, g_strdup(key->str), tree);
    }
    return node_ref(tree);
}

/* A sum among the factors. */
typedef struct {
    Node *sum;
    Scalar value;
    slong exponent;
    bool firm;
} Bracket;

static void turn_round(Bracket *bracket, Fraction *fraction, Place place) {
    scalar_neg(&bracket->value, &bracket->value);
    node_unref(bracket->sum);
    bracket->sum = best_sum_tree(&bracket->value, place);
    fraction->negative ^= bracket->exponent % 2 != 0;
}

/* Where no sign is typical, the first of two orders by their text is taken: a - b. */
static Bracket bracket_of(const Factor *factor, Fraction *fraction, Place place) {
    Bracket bracket = {NULL, scalar_copy(&factor->base), factor->exponent, false};
    int sign = scalar_orientation(&bracket.firm, &factor->base);
    if (sign < 0) {
        turn_round(&bracket, fraction, place);
        return bracket;
    }
    bracket.sum = best_sum_tree(&bracket.value, place);
    if (sign)
        return bracket;
    g_autoptr(Node) first = node_ref(bracket.sum);
    turn_round(&bracket, fraction, place);
    g_autoptr(Node) best = least_tree(node_ref(first), node_ref(bracket.sum));
    if (best == first)
        turn_round(&bracket, fraction, place);
    return bracket;
}

/* n*(a - 1) rather than -n*(1 - a). The cheapest bracket that is free to takes the sign. */
static void absorb_sign(GArray *brackets, Fraction *fraction) {
    Bracket *best = NULL;
    for (guint i = 0; fraction->negative && i < brackets->len; i++) {
        Bracket *bracket = &g_array_index(brackets, Bracket, i);
        if (bracket->exponent % 2 && !bracket->firm &&
            (!best || compare_costs(bracket->sum, best->sum) < 0))
            best = bracket;
    }
    if (!best)
        return;
    turn_round(best, fraction, PLACE_ALONE);
    if (starts_negative(best->sum))
        turn_round(best, fraction, PLACE_ALONE);
}

static void multiply_brackets(Fraction *fraction, const Product *product, Place place) {
    g_autoptr(GArray) brackets = g_array_new(false, false, sizeof(Bracket));
    for (guint i = 0; i < product->factors->len; i++)
        if (!scalar_as_symbol(&factor_at(product, i)->base)) {
            Bracket bracket = bracket_of(factor_at(product, i), fraction, place);
            g_array_append_val(brackets, bracket);
        }
    if (place == PLACE_ALONE)
        absorb_sign(brackets, fraction);
    g_autoptr(GPtrArray) nodes = node_array_new();
    for (guint i = 0; i < brackets->len; i++) {
        Bracket *bracket = &g_array_index(brackets, Bracket, i);
        Node *node = power_tree(bracket->sum, FLINT_ABS(bracket->exponent));
        g_ptr_array_add(nodes,
                        bracket->exponent < 0 ? node_of(NODE_RECIPROCAL, NULL, node, NULL) : node);
        scalar_clear(&bracket->value);
    }
    sort_factors(nodes);
    FOR_EACH (const Node, node, nodes)
        fraction_multiply(fraction, node_ref(node), false);
}

/* 1/sqrt(5) rather than sqrt(5)/5. */
static void lower_roots(Scalar *s, GArray *powers) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) rest = SCALAR(0), root = SCALAR(0);
    g_auto(Univariate) collected = UNIVARIATE_ZERO;
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_SQRT)
            continue;
        scalar_collect(&collected, s, symbol);
        scalar_denominator(&rest, s);
        scalar_div(&rest, &rest, &symbol->argument);
        scalar_denominator(&rest, &rest);
        if (!scalar_is_one(&rest) || !scalar_is_zero(univariate_coefficient(&collected, 0)))
            continue;
        scalar_set_symbol(&root, symbol);
        scalar_mul(s, s, &root);
        g_array_append_vals(powers, &(SymbolPower){symbol, -1}, 1);
    }
}

/* The two terms of 1 - a^2 say more than its factors. */
static void join_binomials(Product *product) {
    g_auto(Scalar) joined = SCALAR(0);
    for (guint i = 0; i < product->factors->len; i++)
        for (guint k = 0; k < product->factors->len; k++) {
            Factor *a = factor_at(product, i), *b = factor_at(product, k);
            slong count = scalar_term_count(&b->base);
            if (i == k || a->exponent != b->exponent || scalar_term_count(&a->base) != 2 ||
                count < 2 || count > MOST_TERMS_TO_FACTOR)
                continue;
            scalar_mul(&joined, &a->base, &b->base);
            if (scalar_term_count(&joined) != 2 ||
                scalar_degree(&joined) != scalar_degree(&a->base) + scalar_degree(&b->base))
                continue;
            scalar_swap(&a->base, &joined);
            g_array_remove_index(product->factors, k);
            join_binomials(product);
            return;
        }
}

/* Takes over the fraction, which has the factors that are written already. */
static Node *plain_factors_tree(const Product *product, const GArray *roots, Fraction *special,
                                Place place) {
    g_autoptr(GArray) powers = g_array_copy((GArray *)roots);
    Fraction fraction = fraction_one();
    for (guint i = 0; i < product->factors->len; i++) {
        SymbolPower power = {scalar_as_symbol(&factor_at(product, i)->base),
                             factor_at(product, i)->exponent};
        if (power.symbol)
            g_array_append_val(powers, power);
    }
    fraction_multiply(&fraction, node_rational(&product->content.rational), false);
    multiply_symbols(&fraction, powers);
    fraction_multiply(&fraction, fraction_tree(special, NULL), false);
    multiply_brackets(&fraction, product, place);
    fraction_sort(&fraction);
    return fraction_tree(&fraction, NULL);
}

static Node *factors_tree(const Product *original, const GArray *roots, Place place) {
    g_auto(Product) product = product_copy(original);
    Fraction special = fraction_one();
    move_gammas(&special, &product);
    move_powers(&special, &product);
    join_binomials(&product);
    return plain_factors_tree(&product, roots, &special, place);
}

Node *factored_tree(const Scalar *s) {
    g_auto(Product) product = product_of(s);
    g_autoptr(GArray) roots = g_array_new(false, false, sizeof(SymbolPower));
    Fraction none = fraction_one();
    return plain_factors_tree(&product, roots, &none, PLACE_ALONE);
}

/* The product of the powers and exponentials in one term. */
static void growing_part(Scalar *r, const Scalar *sum, slong index) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Scalar) factor = SCALAR(0);
    scalar_term(fmpq_numref(&factor.rational), powers, sum, index);
    scalar_set_si(r, 1, 1);
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        if ((power.symbol->kind != SYMBOL_EXP && power.symbol->kind != SYMBOL_POWER) ||
            scalar_is_zero(&power.symbol->argument))
            continue;
        scalar_set_symbol(&factor, power.symbol);
        scalar_pow(&factor, &factor, power.exponent);
        scalar_mul(r, r, &factor);
    }
}

/* Tries each bracket from `next` on divided by the powers in one of its terms, so that
 * (p^N - q^N)/p^N becomes 1 - (q/p)^N. Their places in the array stay as they are. */
static Node *normalised_tree(const Product *product, const GArray *roots, Place place, guint next,
                             const Scalar *moved, int *budget) {
    if (next == product->factors->len) {
        g_auto(Product) whole = product_copy(product);
        product_multiply(&whole, moved, 1);
        --*budget;
        return factors_tree(&whole, roots, place);
    }
    Node *best = normalised_tree(product, roots, place, next + 1, moved, budget);
    const Factor *factor = factor_at(product, next);
    slong count = scalar_term_count(&factor->base);
    g_auto(Scalar) divisor = SCALAR(0);
    for (slong t = 0; count > 1 && count <= MOST_TERMS_TO_NORMALISE && t<count && * budget> 0;
         t++) {
        growing_part(&divisor, &factor->base, t);
        if (scalar_is_one(&divisor))
            continue;
        g_auto(Product) other = product_copy(product);
        scalar_div(&factor_at(&other, next)->base, &factor->base, &divisor);
        scalar_pow(&divisor, &divisor, factor->exponent);
        scalar_mul(&divisor, &divisor, moved);
        best = least_tree(best, normalised_tree(&other, roots, place, next + 1, &divisor, budget));
    }
    return best;
}

static bool is_worth_factoring(const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    return scalar_term_count(s) <= MOST_TERMS_TO_FACTOR ||
           (symbols->len == 1 && scalar_degree(s) <= HIGHEST_DEGREE_TO_FACTOR);
}

/* A long numerator only loses the factors that all its terms have. */
static Product in_factors(const Scalar *s) {
    if (is_worth_factoring(s))
        return product_of(s);
    g_auto(Scalar) top = SCALAR(0), rest = SCALAR(0);
    scalar_numerator(&top, s);
    scalar_common_term(&rest, &top);
    scalar_div(&top, &top, &rest);
    scalar_denominator(&rest, s);
    Product product = product_of(&rest);
    for (guint i = 0; i < product.factors->len; i++)
        factor_at(&product, i)->exponent *= -1;
    scalar_pow(&product.content, &product.content, -1);
    scalar_numerator(&rest, s);
    scalar_common_term(&rest, &rest);
    product_multiply(&product, &rest, 1);
    product_append(&product, &top, 1);
    return product;
}

static Node *search_products(const Scalar *s, Place place) {
    if (scalar_is_rational(s))
        return node_rational(&s->rational);
    g_auto(Scalar) rest = scalar_copy(s);
    g_autoptr(GArray) roots = g_array_new(false, false, sizeof(SymbolPower));
    lower_roots(&rest, roots);
    g_auto(Product) product = in_factors(&rest);
    int budget = MOST_NORMALISATIONS;
    return is_worth_factoring(s) &&
                   (scalar_has_kind(s, SYMBOL_EXP) || scalar_has_kind(s, SYMBOL_POWER))
               ? normalised_tree(&product, roots, place, 0, &SCALAR(1), &budget)
               : factors_tree(&product, roots, place);
}

Node *product_tree(const Scalar *s, Place place) {
    return remembered_tree(search_products, "product", s, place);
}

/* -(a + b) is -a - b. */
static Node *without_outer_bracket(Node *tree) {
    if (tree->kind != NODE_NEGATE || tree->children[0]->kind != NODE_SUM)
        return tree;
    GPtrArray *terms = node_array_new();
    for (int i = 0; i < tree->children[0]->count; i++)
        g_ptr_array_add(terms, negated_tree(node_ref(tree->children[0]->children[i])));
    node_unref(tree);
    return positive_first_tree(terms);
}

/* 1 - 2/N, and 1 - (1 - p)^6. NULL unless what is left is one term or a power. */
static Node *complement_tree(const Scalar *s) {
    g_auto(Scalar) rest = SCALAR(0);
    scalar_sub(&rest, s, &SCALAR(1));
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    if (scalar_term_count(&rest) > 1 &&
        (symbols->len > 1 || !scalar_is_polynomial(s) || scalar_degree(s) < 2 ||
         !symbol_is_probability(symbols->pdata[0]) || !is_worth_factoring(s)))
        return NULL;
    GPtrArray *terms = node_array_new();
    g_ptr_array_add(terms, node_integer(1));
    g_ptr_array_add(terms, product_tree(&rest, PLACE_TERM));
    return sum_tree(terms);
}

static Node *shaped_tree(const Scalar *s, Place place) {
    if (scalar_term_count(s) == 1)
        return product_tree(s, place);
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_autoptr(GPtrArray) functions = g_ptr_array_new(), counters = g_ptr_array_new();
    FOR_EACH (Symbol, symbol, symbols)
        if (symbol->kind != SYMBOL_CONSTANT)
            g_ptr_array_add(symbol->name ? counters : functions, symbol);
    bool small = is_worth_factoring(s);
    Node *by_powers = collected_tree(s, counters, place);
    if (by_powers && !small)
        return by_powers;
    Node *others[] = {by_powers, small ? collected_tree(s, functions, place) : NULL,
                      scalar_is_polynomial(s) && scalar_term_count(s) == 2 ? expanded_tree(s)
                                                                           : NULL,
                      complement_tree(s)};
    Node *sum = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        sum = sum && others[i] ? shorter_tree(sum, others[i]) : sum ? sum : others[i];
    if (functions->len && !scalar_is_polynomial(s))
        sum = cheapest_by_a_constant(sum, s, place);
    Node *product = product_tree(s, place);
    if (place == PLACE_ALONE)
        product = without_outer_bracket(product);
    return sum ? product_or_sum_tree(product, sum) : product;
}

static Node *search_shapes(const Scalar *s, Place place) {
    if (scalar_is_rational(s))
        return node_rational(&s->rational);
    if (scalar_is_free(s))
        return shaped_tree(s, place);
    Node *best = root_sums_tree(s);
    if (best)
        return best;
    g_autoptr(GArray) rewritings = scalar_array_new(0);
    add_rewritings(rewritings, s);
    best = shaped_tree(s, place);
    for (guint i = 0; i < rewritings->len; i++)
        best = shorter_tree(best, scalar_is_rational(scalar_at(rewritings, i))
                                      ? scalar_tree(scalar_at(rewritings, i))
                                      : shaped_tree(scalar_at(rewritings, i), place));
    return best;
}

Node *placed_tree(const Scalar *s, Place place) {
    return remembered_tree(search_shapes, "shape", s, place);
}

Fraction scalar_fraction(const Scalar *s) {
    Fraction fraction = fraction_one();
    Node *tree = placed_tree(s, PLACE_TERM);
    /* As a factor, a sum pays for its brackets. */
    if (tree->kind == NODE_SUM && is_worth_factoring(s)) {
        Node *product = product_tree(s, PLACE_TERM);
        g_autoptr(Node) best =
            preferred_tree(node_of(NODE_PRODUCT, NULL, product, node_integer(1)),
                           node_of(NODE_PRODUCT, NULL, tree, node_integer(1)), FACTOR_ALLOWANCE);
        tree = node_ref(best->children[0]);
    }
    fraction_multiply(&fraction, tree, false);
    return fraction;
}

Node *term_tree(const Scalar *coefficient, Node *factor) {
    if (!factor)
        return without_outer_bracket(placed_tree(coefficient, PLACE_TERM));
    Fraction fraction = scalar_fraction(coefficient);
    return fraction_tree(&fraction, factor);
}

Node *scalar_tree(const Scalar *s) {
    return placed_tree(s, PLACE_ALONE);
}
