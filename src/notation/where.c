/* Conditions as a person states them: 0 < eta < 2/3, and 0 <= a <= N. */
#include "algebra/cells.h"
#include "base/each.h"
#include "model/arithmetic.h"
#include "notation/print.h"
#include "notation/shapes.h"

enum { MOST_TERMS_TO_BALANCE = 6, MOST_TO_PRUNE = 12 };

static Node *comparison(Node *left, Signs signs, Node *right) {
    return node_of(NODE_COMPARE, signs_comparison(signs), left, right);
}

/* Moves the terms that are subtracted to the right. */
static void balance(Scalar *left, Scalar *right, const Scalar *value) {
    g_autoptr(GArray) terms = scalar_summands(value);
    g_auto(Rational) content = RATIONAL(0);
    g_auto(Scalar) unused = SCALAR(0);
    for (guint i = 0; i < terms->len; i++) {
        scalar_content(&content, &unused, scalar_at(terms, i));
        if (fmpq_sgn(&content) < 0 || scalar_is_rational(scalar_at(terms, i)))
            scalar_sub(right, right, scalar_at(terms, i));
    }
    scalar_add(left, value, right);
    /* a > b + 1 and a + 1 > b, but not a > b - 1. */
    scalar_offset(&content, right);
    if (!scalar_is_rational(right) && fmpq_sgn(&content) < 0) {
        scalar_sub(right, right, &(Scalar){content, NULL});
        scalar_add(left, value, right);
    }
    if (scalar_is_rational(right) && scalar_term_count(left) == 1) {
        scalar_content(&content, left, left);
        scalar_div(right, right, &(Scalar){content, NULL});
    }
}

Node *condition_tree(const Condition *condition) {
    g_auto(Scalar) value = SCALAR(0), left = SCALAR(0), right = SCALAR(0);
    if (condition_get_integer(&value, condition))
        return node_of(NODE_CALL, "integer", scalar_tree(&value), NULL);
    Signs signs =
        condition->signs && condition->signs != SIGN_ANY ? condition->signs : SIGN_NEGATIVE;
    g_auto(Rational) content = RATIONAL(0);
    if (!scalar_without_powers(&value, &condition->value, NULL))
        scalar_set(&value, &condition->value);
    if (scalar_is_numeric(&value) || !scalar_is_polynomial(&value) ||
        scalar_term_count(&value) > MOST_TERMS_TO_BALANCE)
        return comparison(scalar_tree(&value), signs, node_integer(0));
    g_autoptr(GArray) factors = scalar_factors(&content, &value);
    scalar_set_si(&value, fmpq_sgn(&content), 1);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        scalar_pow(&left, &factor->base, factor->exponent);
        Signs own = scalar_numeric_signs(&left);
        scalar_mul(&value, &value,
                   own == SIGN_POSITIVE   ? &SCALAR(1)
                   : own == SIGN_NEGATIVE ? &SCALAR(-1)
                                          : &left);
    }
    /* Of the two ways round, the one with a number on the right, and else the cheaper left. */
    Node *best = NULL;
    for (int way = 0; way < 2; way++, scalar_neg(&value, &value), signs = signs_negated(signs)) {
        scalar_clear(&right);
        balance(&left, &right, &value);
        if (scalar_is_rational(&left))
            continue;
        Node *own = comparison(expanded_tree(&left), signs, expanded_tree(&right));
        bool wins = !best || compare_costs(own->children[0], best->children[0]) < 0;
        node_unref(wins ? best : own);
        best = wins ? own : best;
    }
    return best;
}

/* The cells of one constant: those that the facts allow, and those that `where` leaves of them. */
typedef struct {
    Cells cells;
    bool *possible, *allowed;
} Region;

static void region_clear(Region *region) {
    cells_clear(&region->cells);
    g_free(region->possible);
    g_free(region->allowed);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Region, region_clear)

static Region region_of(const Symbol *constant, const Conditions *where, const Conditions *facts) {
    Region region = {cells_of(constant), NULL, NULL};
    cells_cut_conditions(&region.cells, where);
    cells_cut_conditions(&region.cells, facts);
    guint count = cells_count(&region.cells);
    region.possible = g_new(bool, count);
    region.allowed = g_new(bool, count);
    for (guint i = 0; i < count; i++) {
        region.possible[i] = cells_satisfies(&region.cells, facts, i);
        region.allowed[i] = region.possible[i] && cells_satisfies(&region.cells, where, i);
    }
    return region;
}

static bool add_bound(GPtrArray *trees, const Region *region, guint root, Signs signs) {
    g_auto(Scalar) value = SCALAR(0);
    if (!cells_root(&value, &region->cells, root))
        return false;
    g_ptr_array_add(trees,
                    comparison(symbol_tree(region->cells.symbol), signs, scalar_tree(&value)));
    return true;
}

/* An interval, less some points. False if the region is not that, or an end has no short form. */
static bool add_interval(GPtrArray *trees, const Region *region) {
    guint count = cells_count(&region->cells), first = count, last = 0;
    for (guint i = 0; i < count; i++)
        if (region->allowed[i]) {
            first = MIN(first, i);
            last = i;
        }
    bool below = false, above = false, written = first < count;
    g_autoptr(GPtrArray) own = node_array_new();
    for (guint i = 0; i < count; i++) {
        bool excluded = region->possible[i] && !region->allowed[i];
        below |= excluded && i < first;
        above |= excluded && i > last;
        if (excluded && i > first && i < last)
            written = written && i % 2 && add_bound(own, region, i, SIGN_NOT_ZERO);
    }
    if (written && first == last && first % 2 && (below || above))
        return add_bound(trees, region, first, SIGN_ZERO);
    if (written && below)
        written = add_bound(own, region, first - !(first % 2),
                            first % 2 ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE);
    if (written && above)
        written = add_bound(own, region, last + !(last % 2),
                            last % 2 ? SIGN_NOT_POSITIVE : SIGN_NEGATIVE);
    if (written)
        g_ptr_array_extend_and_steal(trees, g_steal_pointer(&own));
    return written;
}

/* Writes the conditions on one constant, and removes them. Exclusions alone stay as they are. */
static void move_constant(GPtrArray *trees, Conditions *where, const Conditions *facts,
                          const Symbol *constant) {
    g_autoptr(Conditions) own = conditions_new();
    bool bounded = false;
    for (guint i = where->len; i--;) {
        const Condition *condition = condition_at(where, i);
        if (cells_symbol(&condition->value) != constant)
            continue;
        bounded |= condition->signs != SIGN_NOT_ZERO;
        conditions_add(own, &condition->value, condition->signs);
        g_array_remove_index(where, i);
    }
    if (bounded) {
        g_auto(Region) region = region_of(constant, own, facts);
        if (add_interval(trees, &region))
            return;
    }
    for (guint i = 0; i < own->len; i++)
        g_ptr_array_add(trees, condition_tree(condition_at(own, i)));
}

/* Drops the exclusions that the inequalities imply. */
static void prune_exclusions(Conditions *where, const Conditions *facts) {
    g_autoptr(Conditions) bounds = conditions_new();
    for (guint i = 0; i < where->len; i++)
        if (condition_at(where, i)->signs != SIGN_NOT_ZERO)
            conditions_add(bounds, &condition_at(where, i)->value, condition_at(where, i)->signs);
    if (!bounds->len || where->len > MOST_TO_PRUNE)
        return;
    conditions_extend(bounds, facts);
    for (guint i = where->len; i--;)
        if (condition_at(where, i)->signs == SIGN_NOT_ZERO &&
            !(scalar_signs(&condition_at(where, i)->value, bounds) & SIGN_ZERO))
            g_array_remove_index(where, i);
}

/* integer(b) for integer(a + b), given integer(a). */
static void add_plain_integer(Conditions *plain, Scalar *x, const Conditions *facts) {
    g_autoptr(Conditions) known = conditions_new();
    conditions_extend(known, facts);
    conditions_extend(known, plain);
    g_autoptr(GArray) terms = scalar_summands(x);
    for (guint i = 0; i < terms->len; i++)
        if (scalar_is_whole(scalar_at(terms, i), known))
            scalar_sub(x, x, scalar_at(terms, i));
    conditions_require_integer(plain, facts, x);
}

/* A power that must not be zero becomes its base, which asks a little more. */
static Conditions *plain_conditions(const Conditions *where, const Conditions *facts) {
    Conditions *plain = conditions_new();
    g_auto(Scalar) x = SCALAR(0);
    for (int sums = 0; sums <= 1; sums++)
        for (guint i = 0; where && i < where->len; i++) {
            const Condition *own = condition_at(where, i);
            const Symbol *power = scalar_as_symbol(&own->value);
            bool integer = condition_get_integer(&x, own);
            if (sums != (integer && scalar_term_count(&x) > 1))
                continue;
            if (integer)
                add_plain_integer(plain, &x, facts);
            else if (!power || power->kind != SYMBOL_POWER || own->signs & SIGN_ZERO ||
                     own->signs == SIGN_NEGATIVE ||
                     (own->signs == SIGN_POSITIVE && scalar_signs(&power->argument, where) &
                                                         scalar_signs(&power->argument, facts) &
                                                         SIGN_NEGATIVE) ||
                     !conditions_require(plain, facts, &power->argument, own->signs))
                conditions_add(plain, &own->value, own->signs);
        }
    return plain;
}

/* The side of an inequality that is the smaller, or the larger; NULL for any other condition. */
static Node *side_of(const Node *tree, bool larger) {
    if (tree->kind != NODE_COMPARE || (*tree->name != '<' && *tree->name != '>'))
        return NULL;
    return tree->children[larger == (*tree->name == '<')];
}

/* a < b < c for a < b and b < c; or NULL. */
static Node *chain_of(const Node *lower, const Node *upper) {
    Node *middle = side_of(lower, true), *other = side_of(upper, false);
    if (!middle || !other || compare_costs(middle, other) || middle->kind == NODE_NUMBER)
        return NULL;
    return node_of(NODE_AND, NULL,
                   node_of(NODE_COMPARE, lower->name[1] ? "<=" : "<",
                           node_ref(side_of(lower, false)), node_ref(middle)),
                   node_of(NODE_COMPARE, upper->name[1] ? "<=" : "<", node_ref(middle),
                           node_ref(side_of(upper, true))));
}

static void join_chains(GPtrArray *trees) {
    for (guint i = 0; i < trees->len; i++)
        for (guint k = 0; k < trees->len; k++) {
            Node *chain = i == k ? NULL : chain_of(trees->pdata[i], trees->pdata[k]);
            if (!chain)
                continue;
            node_unref(trees->pdata[i]);
            trees->pdata[i] = chain;
            g_ptr_array_remove_index(trees, k);
            i -= k < i;
            break;
        }
}

/* What is an integer, then bounds, then exclusions. */
static int rank_of(const Node *tree) {
    return tree->kind == NODE_CALL ? 0 : g_strcmp0(tree->name, "!=") ? 1 : 2;
}

static int compare_conditions(const void *first, const void *second) {
    const Node *a = *(Node *const *)first, *b = *(Node *const *)second;
    if (rank_of(a) != rank_of(b))
        return rank_of(a) - rank_of(b);
    g_autofree char *left = node_text(a), *right = node_text(b);
    return compare_names(left, right);
}

GPtrArray *where_trees(const Conditions *where, const Conditions *facts) {
    g_autoptr(Conditions) rest = plain_conditions(where, facts);
    prune_exclusions(rest, facts);
    conditions_prune(rest, facts);
    GPtrArray *trees = node_array_new();
    while (rest->len) {
        const Condition *last = condition_at(rest, rest->len - 1);
        const Symbol *constant = cells_symbol(&last->value);
        if (constant) {
            move_constant(trees, rest, facts, constant);
        } else {
            g_ptr_array_add(trees, condition_tree(last));
            g_array_set_size(rest, rest->len - 1);
        }
    }
    g_ptr_array_sort(trees, compare_conditions);
    join_chains(trees);
    return trees;
}
