/* Sequences as trees. */
#include "base/each.h"
#include "notation/arrange.h"
#include "notation/groups.h"
#include "notation/shapes.h"

/* Past this many terms, nobody reads a formula for its factors. */
enum {
    MOST_TERMS_TO_ARRANGE = 24,
    HIGHEST_DEGREE_TO_ARRANGE = 64,
    HIGHEST_DEGREE_TO_DIVIDE = 6,
    LARGEST_DELAY = 4
};

/* The name of a counter that is more than a name, until its tree is put in. */
static const char STAND_IN[] = "#";

/* n: as a tree for exponents, and as a bound name for coefficients. */
typedef struct {
    const Node *tree;
    Scalar name;
    bool plain; /* the formula is long */
} Counter;

static Node *counter_power(const Node *counter, int exponent) {
    return exponent ? power_tree(node_ref(counter), exponent) : NULL;
}

/* Either may be NULL. */
static Node *join(Node *a, Node *b) {
    return a && b ? node_of(NODE_PRODUCT, NULL, a, b) : a ? a : b;
}

static int term_count(const Univariate *u) {
    int count = 0;
    for (int k = 0; k < u->length; k++)
        count += !scalar_is_zero(&u->coefficients[k]);
    return count;
}

static slong size_of(const Univariate *u) {
    slong size = 0;
    for (int k = 0; k < u->length; k++)
        size += scalar_term_count(&u->coefficients[k]);
    return size;
}

/* A term of a long formula, for which no other form is tried. */
static Node *plain_term_tree(const Scalar *coefficient, Node *factor) {
    Fraction fraction = fraction_one();
    fraction_multiply(&fraction, product_tree(coefficient, PLACE_INNER), false);
    return fraction_tree(&fraction, factor);
}

static Node *polynomial_tree(const Univariate *u, const Node *unknown) {
    GPtrArray *terms = node_array_new();
    bool plain = size_of(u) > MOST_TERMS_TO_ARRANGE;
    for (int k = u->length; k--;)
        if (!scalar_is_zero(&u->coefficients[k]))
            g_ptr_array_add(terms, (plain ? plain_term_tree : term_tree)(
                                       &u->coefficients[k], counter_power(unknown, k)));
    return sum_tree(terms);
}

static void gather_gcd(Scalar *gcd, const Univariate *u) {
    for (int k = u->length; k--;)
        scalar_gcd(gcd, gcd, &u->coefficients[k]);
}

static bool looks_negative(const Scalar *s) {
    g_autoptr(Node) node = term_tree(s, node_name("n"));
    return node->kind == NODE_NEGATE;
}

static Univariate divided(const Univariate *u, const Scalar *divisor) {
    g_auto(Scalar) inverse = SCALAR(0);
    Univariate quotient = UNIVARIATE_ZERO;
    scalar_div(&inverse, &SCALAR(1), divisor);
    univariate_scale(&quotient, u, &inverse);
    return quotient;
}

/* u(n)*function, with the common factor of u in front. */
static Node *weighted_tree(const Univariate *u, const Node *counter, Node *function) {
    if (!function)
        return polynomial_tree(u, counter);
    const Scalar *leading = &u->coefficients[u->length - 1];
    if (term_count(u) == 1)
        return term_tree(leading, join(counter_power(counter, u->length - 1), function));
    g_auto(Scalar) common = SCALAR(0), first = SCALAR(0);
    gather_gcd(&common, u);
    if (scalar_vanishes(&common) != TRUTH_NO)
        scalar_set_si(&common, 1, 1);
    scalar_div(&first, leading, &common);
    if (looks_negative(&first))
        scalar_neg(&common, &common);
    g_auto(Univariate) rest = divided(u, &common);
    return term_tree(&common, join(polynomial_tree(&rest, counter), function));
}

/* u(n)*function, where the function may be NULL. A short u is arranged like any scalar. */
static Node *group_tree(const Univariate *u, const Counter *counter, Node *function, bool alone) {
    if (counter->plain && function && u->length == 1)
        return plain_term_tree(&u->coefficients[0], function);
    if (size_of(u) > MOST_TERMS_TO_ARRANGE || u->length > HIGHEST_DEGREE_TO_ARRANGE)
        return weighted_tree(u, counter->tree, function);
    g_auto(Scalar) value = SCALAR(0);
    univariate_evaluate(&value, u, &counter->name);
    return alone && !function ? scalar_tree(&value) : term_tree(&value, function);
}

/* base^(n - delay), or NULL for the base 1. */
static Node *exponential_tree(const Scalar *base, const Node *counter, int delay) {
    if (scalar_is_one(base))
        return NULL;
    g_autoptr(Node) exponent = node_ref(counter);
    if (delay)
        exponent = node_of(NODE_SUM, NULL, exponent, node_integer(-delay));
    g_autoptr(Node) tree = scalar_tree(base);
    if (node_is_call(tree, "exp")) {
        Fraction fraction = fraction_one();
        fraction_multiply(&fraction, node_ref(tree->children[0]), false);
        fraction_multiply(&fraction, node_ref(exponent), false);
        return node_of(NODE_CALL, "exp", fraction_tree(&fraction, NULL), NULL);
    }
    if (tree->kind == NODE_POWER)
        return node_of(NODE_POWER, NULL, node_ref(tree->children[0]),
                       join(node_ref(tree->children[1]), node_ref(exponent)));
    return node_of(NODE_POWER, NULL, node_ref(tree), node_ref(exponent));
}

/* Moves powers of the base out of the polynomial: n*a^(n - 1), and 2^(n + 1). */
static int absorb_base(Univariate *u, const Scalar *base) {
    g_auto(Scalar) common = SCALAR(0), before = SCALAR(0), after = SCALAR(0);
    gather_gcd(&common, u);
    if (scalar_is_rational(base)) {
        for (int delay = -1; delay <= 1 && fmpq_height_bits(&base->rational) > 1; delay += 2) {
            scalar_pow(&before, base, delay);
            scalar_mul(&after, &before, &common);
            if (scalar_is_rational(&after) && fmpq_height_bits(&after.rational) <= 1) {
                univariate_scale(u, u, &before);
                return delay;
            }
        }
        return 0;
    }
    int delay = 0;
    g_auto(Scalar) power = SCALAR(0);
    for (int step = -1; step <= 1 && scalar_is_polynomial(base) && scalar_is_free(base); step += 2)
        for (scalar_pow(&power, base, step); ABS(delay) < LARGEST_DELAY; delay += step) {
            (step > 0 ? scalar_denominator : scalar_numerator)(&before, &common);
            scalar_div(&after, &before, base);
            if (!scalar_is_polynomial(&after))
                break;
            scalar_mul(&common, &common, &power);
            univariate_scale(u, u, &power);
        }
    return delay;
}

/* Writes base^n as root^(k*n), so that m*m^(2*n) can become m^(2*n + 1). Returns k*n. */
static Node *take_root(Scalar *root, const Scalar *base, const Node *counter) {
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, base);
    const Factor *only = factors->len == 1 ? &g_array_index(factors, Factor, 0) : NULL;
    bool is_power = only && only->exponent > 1 && fmpq_is_one(&content) && scalar_is_free(base);
    scalar_set(root, is_power ? &only->base : base);
    return join(is_power ? node_integer(only->exponent) : NULL, node_ref(counter));
}

/* The waves of one base, from `*index` on, with what they have in common in front. */
static Node *waves_tree(const GArray *groups, guint *index, const Scalar *common,
                        const Counter *counter) {
    const Scalar *base = &group_at(groups, *index)->base;
    g_auto(Scalar) shared = SCALAR(0);
    guint first = *index;
    for (; *index < groups->len && group_at(groups, *index)->wave &&
           scalar_equal(&group_at(groups, *index)->base, base);
         ++*index)
        gather_gcd(&shared, &group_at(groups, *index)->polynomial);
    Node *growth = exponential_tree(base, counter->tree, 0);
    if (*index == first + 1) {
        g_auto(Univariate) u = divided(&group_at(groups, first)->polynomial, common);
        return group_tree(&u, counter, join(growth, node_ref(group_at(groups, first)->wave)),
                          false);
    }
    if (!growth || scalar_vanishes(&shared) != TRUTH_NO)
        scalar_set(&shared, common);
    GPtrArray *terms = node_array_new();
    for (guint i = first; i < *index; i++) {
        g_auto(Univariate) u = divided(&group_at(groups, i)->polynomial, &shared);
        g_ptr_array_add(terms, group_tree(&u, counter, node_ref(group_at(groups, i)->wave), false));
    }
    scalar_div(&shared, &shared, common);
    return term_tree(&shared, join(growth, positive_first_tree(terms)));
}

/* The sum of the groups, each divided by `common`. */
static Node *groups_tree(const GArray *groups, const Scalar *common, const Counter *counter) {
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < groups->len;) {
        const Group *group = group_at(groups, i);
        if (group->wave) {
            g_ptr_array_add(terms, waves_tree(groups, &i, common, counter));
            continue;
        }
        g_auto(Univariate) u = divided(&group->polynomial, common);
        g_auto(Scalar) root = SCALAR(0);
        g_autoptr(Node) exponent = take_root(&root, &group->base, counter->tree);
        int delay = scalar_is_one(&root) ? 0 : absorb_base(&u, &root);
        g_ptr_array_add(terms, group_tree(&u, counter, exponential_tree(&root, exponent, delay),
                                          groups->len == 1));
        i++;
    }
    return positive_first_tree(terms);
}

/* Takes over the tree. */
static Node *with_common_factor(Node *plain, const GArray *groups, const Counter *counter) {
    if (groups->len == 1 || plain->kind != NODE_SUM || counter->plain)
        return plain;
    g_auto(Scalar) common = SCALAR(0);
    for (guint i = 0; i < groups->len; i++)
        gather_gcd(&common, &group_at(groups, i)->polynomial);
    if (scalar_is_one(&common) || scalar_vanishes(&common) != TRUTH_NO)
        return plain;
    if (looks_negative(&common))
        scalar_neg(&common, &common);
    Node *rest = groups_tree(groups, &common, counter);
    if (starts_negative(rest)) {
        scalar_neg(&common, &common);
        node_unref(rest);
        rest = groups_tree(groups, &common, counter);
    }
    Node *best = term_tree(&common, rest);
    return product_or_sum_tree(best, plain);
}

typedef struct {
    const char *name;
    bool taken;
} NameSearch;

static void search_name(const Scalar *s, void *data) {
    NameSearch *search = data;
    if (scalar_is_numeric(s))
        return;
    FOR_EACH (const Symbol, symbol, field_symbols(scalar_field(s)))
        search->taken |= symbol->kind == SYMBOL_CONSTANT &&
                         g_str_equal(symbol->name, search->name) && scalar_mentions(s, symbol);
}

static Node *free_name(const Sequence *s) {
    for (int i = 0;; i++) {
        g_autofree char *name = i ? g_strdup_printf("z%d", i) : g_strdup("z");
        NameSearch search = {name, false};
        sequence_visit(s, search_name, &search);
        if (!search.taken)
            return node_name(name);
    }
}

/* rootsum(q, z, weights/divisor*z^n)/scale, where the divisor may be NULL. */
static Node *rootsum_of(const Univariate *q, const GArray *weights, const Univariate *divisor,
                        const Scalar *scale, const Node *z, const Node *counter) {
    g_auto(Scalar) common = SCALAR(0);
    for (guint j = 0; j < weights->len; j++)
        gather_gcd(&common, univariate_at(weights, j));
    if (scalar_vanishes(&common) != TRUTH_NO)
        scalar_set_si(&common, 1, 1);
    GPtrArray *terms = node_array_new();
    for (guint j = weights->len; j--;) {
        g_auto(Univariate) weight = divided(univariate_at(weights, j), &common);
        if (weight.length)
            g_ptr_array_add(terms, weighted_tree(&weight, z, counter_power(counter, (int)j)));
    }
    Fraction body = fraction_one();
    fraction_multiply(&body, sum_tree(terms), false);
    if (divisor)
        fraction_multiply(&body, polynomial_tree(divisor, z), true);
    Node *call = node_of(NODE_CALL, "rootsum", polynomial_tree(q, z), node_ref(z));
    node_append(call,
                fraction_tree(&body, node_of(NODE_POWER, NULL, node_ref(z), node_ref(counter))));
    scalar_div(&common, &common, scale);
    return term_tree(&common, call);
}

/* rootsum(q, z, W/q'*z^n), with denominators cleared out of q and W. For a small rational q, the
 * quotient may be shorter as a polynomial. */
static Node *rootsum_tree(const Component *component, const Node *z, const Node *counter) {
    g_auto(Scalar) scale = SCALAR(0), common = SCALAR(0);
    gather_gcd(&scale, &component->factor);
    scalar_numerator(&common, &scale);
    scalar_div(&scale, &scale, &common);
    g_auto(Univariate) q = divided(&component->factor, &scale), slope = UNIVARIATE_ZERO;
    univariate_derivative(&slope, &q);
    Node *quotient = rootsum_of(&q, component->weights, &slope, &scale, z, counter);
    if (univariate_field(&q) || q.length > HIGHEST_DEGREE_TO_DIVIDE + 1 ||
        !univariate_invmod(&slope, &slope, &q))
        return quotient;
    g_autoptr(GArray) weights = univariate_array_new(component->weights->len);
    for (guint j = 0; j < weights->len; j++)
        univariate_mulmod(univariate_at(weights, j), univariate_at(component->weights, j), &slope,
                          &q);
    return shorter_tree(quotient, rootsum_of(&q, weights, NULL, &scale, z, counter));
}

static int compare_degrees(const void *a, const void *b) {
    return (*(Component *const *)a)->factor.length - (*(Component *const *)b)->factor.length;
}

/* Takes over the tree, which is not shared but for the counter. */
static Node *with_counter(Node *tree, const Node *counter) {
    if (node_is_name(tree, STAND_IN)) {
        node_unref(tree);
        return node_ref(counter);
    }
    for (int i = 0; tree != counter && i < tree->count; i++)
        tree->children[i] = with_counter(tree->children[i], counter);
    return tree;
}

static Node *solved_tree(const GArray *groups, Field *field, const Node *tree) {
    slong size = 0;
    for (guint i = 0; i < groups->len; i++)
        size += size_of(&group_at(groups, i)->polynomial);
    Counter counter = {tree, SCALAR(0), size > MOST_TERMS_TO_ARRANGE};
    bool named = tree->kind == NODE_NAME;
    scalar_set_symbol(&counter.name, field_bound(field, named ? tree->name : STAND_IN));
    Node *sum = with_common_factor(groups_tree(groups, &SCALAR(1), &counter), groups, &counter);
    scalar_clear(&counter.name);
    return named ? sum : with_counter(sum, tree);
}

Node *sequence_tree(const Sequence *s, Field *field, const Node *counter) {
    g_autoptr(GPtrArray) unsolved = g_ptr_array_new();
    g_autoptr(GArray) groups = sequence_groups(s, field, counter, unsolved);
    GPtrArray *terms = node_array_new();
    if (groups->len)
        g_ptr_array_add(terms, solved_tree(groups, field, counter));
    g_autoptr(Node) z = unsolved->len ? free_name(s) : NULL;
    g_ptr_array_sort(unsolved, compare_degrees);
    FOR_EACH (const Component, component, unsolved)
        g_ptr_array_add(terms, rootsum_tree(component, z, counter));
    return sum_tree(terms);
}
