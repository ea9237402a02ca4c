/* Scalars as sums. The order of terms never depends on the order in which symbols were met. */
#include "base/each.h"
#include "notation/outlook.h"
#include "notation/print.h"
#include "notation/shapes.h"

enum {
    MOST_TERMS_TO_COLLECT = 10,
    MOST_SYMBOLS_TO_COLLECT = 4,
    MOST_TERMS_TO_GROUP = 48,
    COLLECTING_WORTH = 10, /* percent of the cost */
};

typedef struct {
    Node *node;
    slong counted; /* the degree in n */
    slong degree;  /* in the constants, exponentials and largest roots */
    char *key;     /* the text of the monomial */
} Summand;

/* Higher degrees first; but a plain number before roots and the like, as in 1 + sqrt(5). */
static int compare_summands(const void *first, const void *second) {
    const Summand *a = first, *b = second;
    if (a->counted != b->counted)
        return a->counted > b->counted ? -1 : 1;
    if (a->degree != b->degree)
        return a->degree > b->degree ? -1 : 1;
    return compare_names(a->key, b->key);
}

/* Its node is the monomial. Powers of probabilities shrink, so they ascend: 1 - p + p^2. */
static Summand summand_of(const GArray *powers, bool ascending) {
    Summand summand = {0};
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        SymbolKind kind = power.symbol->kind;
        if (kind == SYMBOL_BOUND)
            summand.counted += power.exponent;
        else if (!power.symbol->numeric || kind == SYMBOL_EXP || kind == SYMBOL_ROOT)
            summand.degree += ascending ? -power.exponent : power.exponent;
    }
    Fraction fraction = fraction_one();
    multiply_symbols(&fraction, powers);
    summand.node = fraction_tree(&fraction, NULL);
    /* Within one degree, a^2 comes before a*b. */
    summand.key = g_strdelimit(node_text(summand.node), "^", '!');
    return summand;
}

static bool ascends(const GPtrArray *symbols) {
    FOR_EACH (const Symbol, symbol, symbols)
        if (symbol->kind != SYMBOL_BOUND && !symbol_is_probability(symbol))
            return false;
    return true;
}

/* Takes over the array. */
static GPtrArray *in_order(GArray *summands) {
    g_array_sort(summands, compare_summands);
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < summands->len; i++) {
        g_ptr_array_add(terms, g_array_index(summands, Summand, i).node);
        g_free(g_array_index(summands, Summand, i).key);
    }
    g_array_unref(summands);
    return terms;
}

GPtrArray *polynomial_terms(const Scalar *s) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    GArray *summands = g_array_new(false, false, sizeof(Summand));
    g_auto(Rational) coefficient = RATIONAL(0);
    bool ascending = ascends(symbols);
    for (slong i = 0, count = scalar_term_count(s); i < count; i++) {
        scalar_term(fmpq_numref(&coefficient), powers, s, i);
        Summand summand = summand_of(powers, ascending);
        Fraction whole = fraction_one();
        fraction_multiply(&whole, node_rational(&coefficient), false);
        fraction_multiply(&whole, summand.node, false);
        summand.node = fraction_tree(&whole, NULL);
        g_array_append_val(summands, summand);
    }
    return in_order(summands);
}

typedef struct {
    const GPtrArray *chosen;
    Scalar denominator;
    GArray *powers, *summands;
    bool ascending;
    Place place;
} Collection;

/* Adds the parts of the polynomial, which is the coefficient of `powers` times these. */
static void collect_from(Collection *collection, const Scalar *polynomial, const Scalar *monomial,
                         guint next) {
    g_auto(Scalar) part = SCALAR(0);
    if (next == collection->chosen->len) {
        Summand summand = summand_of(collection->powers, collection->ascending);
        node_unref(summand.node);
        scalar_mul(&part, polynomial, monomial);
        scalar_div(&part, &part, &collection->denominator);
        summand.node = product_tree(&part, collection->place);
        g_array_append_val(collection->summands, summand);
        return;
    }
    const Symbol *symbol = collection->chosen->pdata[next];
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    scalar_collect(&u, polynomial, symbol);
    guint length = collection->powers->len;
    for (int k = 0; k < u.length; k++) {
        if (scalar_is_zero(&u.coefficients[k]))
            continue;
        if (k)
            g_array_append_vals(collection->powers, &(SymbolPower){symbol, k}, 1);
        scalar_set_symbol(&part, symbol);
        scalar_pow(&part, &part, k);
        scalar_mul(&part, &part, monomial);
        collect_from(collection, &u.coefficients[k], &part, next + 1);
        g_array_set_size(collection->powers, length);
    }
}

/* Whether its terms differ in the exponent of one of the symbols. */
static bool splits(const Scalar *s, const GPtrArray *chosen) {
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    FOR_EACH (const Symbol, symbol, chosen) {
        scalar_collect(&u, s, symbol);
        for (int k = 0; k + 1 < u.length; k++)
            if (!scalar_is_zero(&u.coefficients[k]))
                return true;
    }
    return false;
}

Node *collected_tree(const Scalar *s, const GPtrArray *chosen, Place place) {
    if (!splits(s, chosen))
        return NULL;
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    Collection collection = {chosen,          SCALAR(0),
                             powers,          g_array_new(false, false, sizeof(Summand)),
                             ascends(chosen), MAX(place, PLACE_TERM)};
    g_auto(Scalar) numerator = SCALAR(0);
    scalar_numerator(&numerator, s);
    scalar_denominator(&collection.denominator, s);
    collect_from(&collection, &numerator, &SCALAR(1), 0);
    scalar_clear(&collection.denominator);
    return positive_first_tree(in_order(collection.summands));
}

Node *expanded_tree(const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, s);
    if (scalar_is_one(&denominator) &&
        (scalar_is_free(s) || scalar_term_count(s) > MOST_TERMS_TO_GROUP))
        return positive_first_tree(polynomial_terms(s));
    Node *sum = collected_tree(s, symbols, PLACE_INNER);
    return sum ? sum : product_tree(s, PLACE_INNER);
}

/* Takes over the best so far. */
static Node *try_collecting(Node *best, const Scalar *s, const GPtrArray *chosen, Place place) {
    Node *other = collected_tree(s, chosen, place);
    return other ? preferred_tree(best, other, COLLECTING_WORTH) : best;
}

Node *cheapest_by_a_constant(Node *best, const Scalar *s, Place place) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s), only = g_ptr_array_new();
    guint constants = 0;
    FOR_EACH (const Symbol, symbol, symbols)
        constants += symbol->kind == SYMBOL_CONSTANT;
    if (scalar_term_count(s) > MOST_TERMS_TO_COLLECT || constants > MOST_SYMBOLS_TO_COLLECT)
        return best;
    FOR_EACH (Symbol, symbol, symbols) {
        g_ptr_array_set_size(only, 0);
        g_ptr_array_add(only, symbol);
        Node *own = symbol->kind == SYMBOL_CONSTANT ? collected_tree(s, only, place) : NULL;
        best = own && best ? least_tree(best, own) : own ? own : best;
    }
    return best;
}

static Node *search_sums(const Scalar *s, Place place) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_autoptr(GPtrArray) functions = g_ptr_array_new(), counters = g_ptr_array_new();
    FOR_EACH (Symbol, symbol, symbols)
        if (symbol->kind != SYMBOL_CONSTANT)
            g_ptr_array_add(symbol->name ? counters : functions, symbol);
    Node *best = expanded_tree(s);
    slong count = scalar_term_count(s);
    if (count < 3 || count > MOST_TERMS_TO_GROUP || symbols->len < 2)
        return best;
    if (functions->len < symbols->len)
        best = try_collecting(best, s, functions, PLACE_INNER);
    best = try_collecting(best, s, counters, PLACE_INNER);
    Node *other = place == PLACE_INNER ? NULL : cheapest_by_a_constant(NULL, s, PLACE_INNER);
    return other ? preferred_tree(best, other, COLLECTING_WORTH) : best;
}

Node *best_sum_tree(const Scalar *s, Place place) {
    return remembered_tree(search_sums, "sum", s, place);
}
