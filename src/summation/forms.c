#include "summation/forms.h"

#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"
#include "notation/arrange.h"
#include "summation/layout.h"

Node *tree_with(const Node *tree, const char *name, const Node *value) {
    if (node_is_name(tree, name))
        return node_ref(value);
    if (!node_count_name(tree, name))
        return node_ref(tree);
    Node *copy = node_new(tree->kind, tree->name);
    for (int i = 0; i < tree->count; i++)
        node_append(copy, tree_with(tree->children[i], name, value));
    return copy;
}

Node *free_index(const Node *tree) {
    static const char *const NAMES[] = {"k", "j", "i", "m"};
    for (size_t i = 0;; i++) {
        g_autofree char *name =
            i < G_N_ELEMENTS(NAMES) ? g_strdup(NAMES[i]) : g_strdup_printf("k%zu", i - 3);
        if (!node_count_name(tree, name))
            return node_name(name);
    }
}

static Node *offset_tree(const Symbol *n, slong offset) {
    g_auto(Scalar) point = counter_plus(n, offset);
    return scalar_tree(&point);
}

/* sum(...) or product(...) of a body in n, which it takes over. */
static Node *ranging_tree(const char *name, Node *body, slong first, slong end, const Symbol *n) {
    Node *index = free_index(body);
    Node *call = node_of(NODE_CALL, name, tree_with(body, "n", index), index);
    node_append(call, node_integer(first));
    node_append(call, offset_tree(n, end - 1));
    node_unref(body);
    return call;
}

static Node *harmonic_tree(Node *last, int order) {
    return node_of(NODE_CALL, "harmonic", last, order > 1 ? node_integer(order) : NULL);
}

static Node *placed_tree(const Placement *placement, const Symbol *n) {
    const NestedSum *sum = placement->sum;
    g_auto(Scalar) shift = SCALAR(0);
    slong first;
    if (sum_get_hurwitz(&shift, sum, n) && scalar_get_si(&first, &shift, 1, G_MAXINT)) {
        Node *upper = harmonic_tree(offset_tree(n, first - 1 + placement->end), sum->order);
        if (first + placement->start == 1)
            return upper;
        Node *lower = harmonic_tree(node_integer(first - 1 + placement->start), sum->order);
        return node_of(NODE_SUM, NULL, upper, negated_tree(lower));
    }
    g_autoptr(Layout) body = layout_of(placement->body);
    return ranging_tree("sum", layout_tree(body), placement->start + placement->lag,
                        placement->end + placement->lag, n);
}

static void multiply_by_power(Fraction *fraction, Node *base, slong exponent) {
    fraction_multiply(fraction, power_tree(base, ABS(exponent)), exponent < 0);
}

/* A falling run takes in a factorial of its length, which makes it a binomial. */
static void multiply_by_runs(Fraction *fraction, const Part *part, const Symbol *n) {
    g_autoptr(GArray) lengths = g_array_new(false, false, sizeof(Run));
    g_auto(Scalar) first = SCALAR(0);
    for (guint i = 0; i < part->runs->len; i++) {
        const Run *run = run_at(part, i);
        slong length = run->end - run->start;
        bool falling = run->degree == 1 && run_is_falling(&first, run, n);
        if (run->degree > 1) {
            multiply_by_power(
                fraction, ranging_tree("product", scalar_tree(&run->base), run->start, run->end, n),
                run->exponent);
            continue;
        }
        scalar_scale(&first, &first, falling ? -1 : 1, 1);
        if (falling || !scalar_is_one(&first))
            multiply_by_power(fraction,
                              node_of(NODE_CALL, falling ? "binomial" : "rising",
                                      scalar_tree(&first), offset_tree(n, length)),
                              run->exponent);
        if (!falling && !scalar_is_one(&first))
            continue;
        guint j = 0;
        while (j < lengths->len && g_array_index(lengths, Run, j).end != length)
            j++;
        if (j == lengths->len)
            g_array_append_vals(lengths, &(Run){.end = length}, 1);
        g_array_index(lengths, Run, j).exponent += run->exponent;
    }
    for (guint j = 0; j < lengths->len; j++) {
        const Run *run = &g_array_index(lengths, Run, j);
        if (run->exponent)
            multiply_by_power(fraction,
                              node_of(NODE_CALL, "factorial", offset_tree(n, run->end), NULL),
                              run->exponent);
    }
}

static void multiply_by_kernel(Fraction *fraction, const Part *part, const Symbol *n) {
    g_auto(Scalar) side = SCALAR(0), twice = counter_plus(n, 0);
    for (int below = 0; below < 2; below++) {
        (below ? scalar_denominator : scalar_numerator)(&side, &part->geometric);
        if (!scalar_is_one(&side))
            fraction_multiply(fraction,
                              node_of(NODE_POWER, NULL, scalar_tree(&side), node_name("n")), below);
    }
    scalar_scale(&twice, &twice, 2, 1);
    if (part->central)
        multiply_by_power(fraction,
                          node_of(NODE_CALL, "binomial", scalar_tree(&twice), node_name("n")),
                          part->central);
    multiply_by_runs(fraction, part, n);
}

/* The term of the part's polynomial, divided by `common`; with a part, times its kernel. */
static Node *monomial_of_sums(const ClosedTerm *term, const Scalar *common, const Part *part,
                              const Layout *layout, GHashTable *trees) {
    g_auto(Scalar) coefficient = SCALAR(0);
    scalar_div(&coefficient, &term->coefficient, common);
    if (!term->sums->len && !part)
        return scalar_tree(&coefficient);
    Fraction fraction = scalar_fraction(&coefficient);
    if (part)
        multiply_by_kernel(&fraction, part, layout->n);
    for (guint i = 0, end = 0; i < term->sums->len; i = end) {
        const NestedSum *sum = term->sums->pdata[i];
        while (end < term->sums->len && !nested_sum_compare(term->sums->pdata[end], sum))
            end++;
        if (!g_hash_table_contains(trees, sum->key))
            g_hash_table_insert(trees, sum->key,
                                placed_tree(layout_placement(layout, sum), layout->n));
        multiply_by_power(&fraction, node_ref(g_hash_table_lookup(trees, sum->key)), end - i);
    }
    return fraction_tree(&fraction, NULL);
}

/* Higher powers first, then lower orders, and the term without sums last. */
static int compare_for_reading(const void *first, const void *second) {
    const GPtrArray *a = (*(ClosedTerm *const *)first)->sums,
                    *b = (*(ClosedTerm *const *)second)->sums;
    return a->len != b->len ? (a->len < b->len) - (a->len > b->len) : sums_compare(a, b);
}

static Node *polynomial_tree(const Part *part, const Scalar *common, const Layout *layout,
                             GHashTable *trees) {
    g_autoptr(GPtrArray) order = g_ptr_array_new();
    FOR_CLOSED(term, part->polynomial)
    g_ptr_array_add(order, (void *)term);
    g_ptr_array_sort(order, compare_for_reading);
    GPtrArray *terms = node_array_new();
    FOR_EACH (const ClosedTerm, term, order)
        g_ptr_array_add(terms, monomial_of_sums(term, common, NULL, layout, trees));
    return positive_first_tree(terms);
}

static Node *part_tree(const Part *part, const Layout *layout, GHashTable *trees) {
    bool plain = scalar_is_one(&part->geometric) && !part->central && !part->runs->len;
    if (part->polynomial->terms->len == 1)
        return monomial_of_sums(closed_term_at(part->polynomial, 0), &SCALAR(1),
                                plain ? NULL : part, layout, trees);
    g_auto(Scalar) common = SCALAR(0);
    FOR_CLOSED(term, part->polynomial)
    scalar_gcd(&common, &common, &term->coefficient);
    Node *best = NULL;
    for (int factored = 0; factored <= !scalar_is_one(&common); factored++) {
        const Scalar *front = factored ? &common : &SCALAR(1);
        Fraction fraction = scalar_fraction(front);
        multiply_by_kernel(&fraction, part, layout->n);
        fraction_multiply(&fraction, polynomial_tree(part, front, layout, trees), false);
        Node *tree = fraction_tree(&fraction, NULL);
        best = best ? shorter_tree(best, tree) : tree;
    }
    return best;
}

Node *layout_tree(const Layout *layout) {
    g_autoptr(GHashTable) trees =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)node_unref);
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < layout->parts->len; i++)
        g_ptr_array_add(terms, part_tree(part_at(layout, i), layout, trees));
    return positive_first_tree(terms);
}

Node *closed_tree(const Closed *c, const Node *counter) {
    g_autoptr(Layout) layout = layout_of(c);
    g_autoptr(Node) tree = layout_tree(layout);
    return tree_with(tree, "n", counter);
}

/* A summing factor with constants may vanish at some k, where the sum would divide by it. A bound
 * on n among the conditions already ends the sum before that. */
static void require_summable(const NestedSum *sum, const Symbol *n, const Provisos *provisos) {
    for (guint i = 0; i < provisos->where->len; i++)
        if (scalar_mentions(&condition_at(provisos->where, i)->value, n))
            return;
    g_autoptr(GArray) factors = rational_plain_factors(NULL, &sum->kernel, n);
    g_auto(Scalar) first = SCALAR(0), whole = SCALAR(0);
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *factor = shifted_at(factors, i);
        if (factor->exponent > 0 || factor->degree > 1)
            continue;
        bool falling = run_is_falling(&first, &(Run){factor->base, 1, 0, 0, 1}, n);
        if (scalar_is_numeric(&first) ||
            (!falling && provisos_require(provisos, &first, SIGN_POSITIVE)))
            continue;
        scalar_neg(&first, &first);
        scalar_floor(&whole, n->field, &first);
        scalar_sub(&first, &first, &whole);
        provisos_require_divisor(provisos, &first);
    }
    FOR_EACH (const NestedSum, inner, sum->inner)
        require_summable(inner, n, provisos);
}

void closed_require_defined(const Closed *c, const Provisos *provisos) {
    g_autoptr(Layout) layout = closed_is_recurrent(c) ? NULL : layout_of(c);
    g_auto(Scalar) common = SCALAR(1), fixed = SCALAR(0);
    for (guint i = 0; layout && i < layout->placements->len; i++)
        require_summable(g_array_index(layout->placements, Placement, i).sum, c->n, provisos);
    for (guint i = 0; layout && i < layout->parts->len; i++) {
        provisos_require_defined(provisos, &part_at(layout, i)->geometric);
        FOR_CLOSED(term, part_at(layout, i)->polynomial)
        scalar_gcd(&common, &common, &term->coefficient);
    }
    g_auto(Univariate) bottom = UNIVARIATE_ZERO;
    scalar_denominator(&common, &common);
    scalar_collect(&bottom, &common, c->n);
    for (int k = 0; k < bottom.length; k++)
        scalar_gcd(&fixed, &fixed, &bottom.coefficients[k]);
    scalar_pow(&fixed, &fixed, -1);
    provisos_require_defined(provisos, &fixed);
}

/* A sum of 1/(k + shift)^order. Where the shift looks negative, it is read from its other end. */
static bool placed_at_bound(Scalar *r, const Placement *placement, const Scalar *bound,
                            const Symbol *n) {
    const NestedSum *sum = placement->sum;
    g_auto(Scalar) low = SCALAR(0), high = SCALAR(0), scale = SCALAR(0);
    if (!sum_get_hurwitz(&low, sum, n))
        return false;
    bool falling = run_is_falling(&low, &(Run){sum->base, 1, placement->start, 0, 1}, n);
    scalar_add(&high, &low, bound);
    scalar_add(&high, &high, &SCALAR(placement->end - placement->start));
    Scalar *ends[] = {&low, &high};
    for (int i = 0; i < 2; i++) {
        if (falling)
            scalar_neg(ends[i], ends[i]);
        else
            scalar_sub(ends[i], ends[i], &SCALAR(1));
        if (!scalar_harmonic(ends[i], n->field, ends[i], &SCALAR(sum->order)))
            return false;
    }
    scalar_sub(r, &high, &low);
    rational_shift(&scale, &sum->letter, n, -placement->lag);
    scalar_div(&scale, &closed_term_at(placement->body, 0)->coefficient, &scale);
    scalar_scale(&scale, &scale, falling && sum->order % 2 == 0 ? -1 : 1, 1);
    scalar_mul(r, r, &scale);
    return true;
}

static bool kernel_at_bound(Scalar *r, const Part *part, const Scalar *bound, const Symbol *n) {
    g_auto(Scalar) first = SCALAR(0), length = SCALAR(0);
    scalar_scale(&length, bound, 2, 1);
    if (!scalar_integer_power(r, n->field, &part->geometric, bound) ||
        (part->central && !scalar_binomial(&first, n->field, &length, bound)))
        return false;
    scalar_pow(&first, &first, part->central);
    scalar_mul(r, r, &first);
    for (guint i = 0; i < part->runs->len; i++) {
        const Run *run = run_at(part, i);
        scalar_add(&length, bound, &SCALAR(run->end - run->start));
        if (run_is_falling(&first, run, n)) {
            scalar_add(&first, &first, &length);
            scalar_sub(&first, &SCALAR(1), &first);
        }
        if (run->degree > 1 || !scalar_rising(&first, n->field, &first, &length) ||
            (scalar_is_zero(&first) && run->exponent < 0))
            return false;
        scalar_pow(&first, &first, run->exponent);
        scalar_mul(r, r, &first);
    }
    return true;
}

static bool add_part_at_bound(Scalar *r, const Part *part, const Layout *layout,
                              const Scalar *bound) {
    g_auto(Scalar) kernel = SCALAR(0), value = SCALAR(0), factor = SCALAR(0);
    if (!kernel_at_bound(&kernel, part, bound, layout->n))
        return false;
    FOR_CLOSED(term, part->polynomial) {
        if (!scalar_substitute(&value, &term->coefficient, layout->n, bound))
            return false;
        FOR_EACH (const NestedSum, sum, term->sums) {
            if (!placed_at_bound(&factor, layout_placement(layout, sum), bound, layout->n))
                return false;
            scalar_mul(&value, &value, &factor);
        }
        scalar_addmul(r, &value, &kernel);
    }
    return true;
}

bool closed_at_bound(Scalar *r, const Closed *c, const Scalar *bound, const Provisos *provisos) {
    g_autoptr(Layout) layout = closed_is_recurrent(c) ? NULL : layout_of(c);
    g_auto(Scalar) total = SCALAR(0);
    bool written = layout;
    for (guint i = 0; written && i < layout->parts->len; i++)
        written = add_part_at_bound(&total, part_at(layout, i), layout, bound);
    if (!written) {
        fail(provisos->error, NO_SPAN, "found no formula for a sum or product up to this bound");
        error_hint(provisos->error, "give the bound a value with 'with'");
        return error_mark(provisos->error, CAUSE_UNSOLVABLE);
    }
    scalar_swap(r, &total);
    return true;
}
