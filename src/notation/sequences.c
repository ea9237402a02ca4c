/* Sequences and formulas as trees. */
#include "base/each.h"
#include "notation/arrange.h"
#include "notation/groups.h"

/* Past this many terms, nobody reads a formula for its factors. */
enum { MOST_TERMS_TO_ARRANGE = 24, LARGEST_DELAY = 4, GROUPS_WORTH = 20 /* percent */ };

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

static Node *polynomial_tree(const Univariate *u, const Node *unknown) {
    GPtrArray *terms = node_array_new();
    for (int k = u->length; k--;)
        if (!scalar_is_zero(&u->coefficients[k]))
            g_ptr_array_add(terms, term_tree(&u->coefficients[k], counter_power(unknown, k)));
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

static Node *waves_tree(const GArray *groups, guint *index, const Scalar *common,
                        const Node *counter) {
    const Scalar *base = &group_at(groups, *index)->base;
    GPtrArray *terms = node_array_new();
    for (; *index < groups->len && group_at(groups, *index)->wave &&
           scalar_equal(&group_at(groups, *index)->base, base);
         ++*index) {
        const Group *group = group_at(groups, *index);
        g_auto(Univariate) u = divided(&group->polynomial, common);
        g_ptr_array_add(terms, weighted_tree(&u, counter, node_ref(group->wave)));
    }
    Node *waves = positive_first_tree(terms), *growth = exponential_tree(base, counter, 0);
    bool negative = waves->kind == NODE_NEGATE;
    waves = join(negative ? negated_tree(waves) : waves, growth);
    return negative ? negated_tree(waves) : waves;
}

/* The sum of the groups, each divided by `common`. */
static Node *groups_tree(const GArray *groups, const Scalar *common, const Node *counter) {
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < groups->len;) {
        const Group *group = group_at(groups, i);
        if (group->wave) {
            g_ptr_array_add(terms, waves_tree(groups, &i, common, counter));
            continue;
        }
        g_auto(Univariate) u = divided(&group->polynomial, common);
        g_auto(Scalar) root = SCALAR(0);
        g_autoptr(Node) exponent = take_root(&root, &group->base, counter);
        int delay = scalar_is_one(&root) ? 0 : absorb_base(&u, &root);
        g_ptr_array_add(terms,
                        weighted_tree(&u, counter, exponential_tree(&root, exponent, delay)));
        i++;
    }
    return positive_first_tree(terms);
}

/* Takes over the tree. */
static Node *with_common_factor(Node *plain, const GArray *groups, const Node *counter) {
    if (groups->len == 1 && group_at(groups, 0)->polynomial.length == 1)
        return plain;
    g_auto(Scalar) common = SCALAR(0);
    slong size = 0;
    for (guint i = 0; i < groups->len; i++) {
        const Univariate *u = &group_at(groups, i)->polynomial;
        for (int k = 0; k < u->length; k++)
            size += scalar_term_count(&u->coefficients[k]);
    }
    for (guint i = 0; size <= MOST_TERMS_TO_ARRANGE && i < groups->len; i++)
        gather_gcd(&common, &group_at(groups, i)->polynomial);
    if (scalar_is_rational(&common) || plain->kind != NODE_SUM ||
        scalar_vanishes(&common) != TRUTH_NO)
        return plain;
    /* Of two signs that are as short, the one that leaves the leading term positive wins. */
    const Univariate *first = &group_at(groups, 0)->polynomial;
    g_auto(Scalar) leading = SCALAR(0);
    scalar_div(&leading, &first->coefficients[first->length - 1], &common);
    if (looks_negative(&leading))
        scalar_neg(&common, &common);
    Node *best = NULL;
    for (int side = 0; side < 2; side++, scalar_neg(&common, &common)) {
        Fraction fraction = scalar_fraction(&common);
        fraction_multiply(&fraction, groups_tree(groups, &common, counter), false);
        Node *tree = fraction_tree(&fraction, NULL);
        best = best ? shorter_tree(best, tree) : tree;
    }
    return preferred_tree(plain, best, GROUPS_WORTH);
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

/* rootsum(q, z, W/q'*z^n), with denominators cleared out of q and W. */
static Node *rootsum_tree(const Component *component, const Node *z, const Node *counter) {
    g_auto(Scalar) scale = SCALAR(0), common = SCALAR(0);
    gather_gcd(&scale, &component->factor);
    scalar_numerator(&common, &scale);
    scalar_div(&scale, &scale, &common);
    scalar_clear(&common);
    for (guint j = 0; j < component->weights->len; j++)
        gather_gcd(&common, univariate_at(component->weights, j));
    if (scalar_vanishes(&common) != TRUTH_NO)
        scalar_set_si(&common, 1, 1);
    GPtrArray *terms = node_array_new();
    for (guint j = component->weights->len; j--;) {
        g_auto(Univariate) weight = divided(univariate_at(component->weights, j), &common);
        if (weight.length)
            g_ptr_array_add(terms, weighted_tree(&weight, z, counter_power(counter, (int)j)));
    }
    g_auto(Univariate) q = divided(&component->factor, &scale), slope = UNIVARIATE_ZERO;
    univariate_derivative(&slope, &q);
    Fraction body = fraction_one();
    fraction_multiply(&body, sum_tree(terms), false);
    fraction_multiply(&body, polynomial_tree(&slope, z), true);
    Node *call = node_of(NODE_CALL, "rootsum", polynomial_tree(&q, z), node_ref(z));
    node_append(call,
                fraction_tree(&body, node_of(NODE_POWER, NULL, node_ref(z), node_ref(counter))));
    scalar_div(&common, &common, &scale);
    return term_tree(&common, call);
}

static int compare_degrees(const void *a, const void *b) {
    return (*(Component *const *)a)->factor.length - (*(Component *const *)b)->factor.length;
}

Node *sequence_tree(const Sequence *s, Field *field, const Node *counter) {
    g_autoptr(GPtrArray) unsolved = g_ptr_array_new();
    g_autoptr(GArray) groups = sequence_groups(s, field, counter, unsolved);
    GPtrArray *terms = node_array_new();
    if (groups->len)
        g_ptr_array_add(
            terms, with_common_factor(groups_tree(groups, &SCALAR(1), counter), groups, counter));
    g_autoptr(Node) z = unsolved->len ? free_name(s) : NULL;
    g_ptr_array_sort(unsolved, compare_degrees);
    FOR_EACH (const Component, component, unsolved)
        g_ptr_array_add(terms, rootsum_tree(component, z, counter));
    return sum_tree(terms);
}

/* sqrt(x)^3 is x^(3/2). */
static Node *raised_tree(const Formula *base, int exponent, Field *field, const Node *counter) {
    if (exponent == 1 || g_strcmp0(base->function, "sqrt") != 0)
        return power_tree(formula_tree(base, field, counter), exponent);
    g_auto(Rational) half = RATIONAL(0);
    fmpq_set_si(&half, exponent, 2);
    return node_of(NODE_POWER, NULL, formula_tree(base->parts->pdata[0], field, counter),
                   node_rational(&half));
}

Node *formula_tree(const Formula *f, Field *field, const Node *counter) {
    if (f->sequence)
        return sequence_tree(f->sequence, field, counter);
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
            fraction_multiply(&fraction, formula_tree(part, field, counter), false);
    return fraction_tree(&fraction, NULL);
}
