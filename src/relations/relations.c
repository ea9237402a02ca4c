#include "relations/relations.h"

#include "base/each.h"
#include "formula/simplify.h"
#include "formula/zero.h"
#include "notation/trees.h"
#include "relations/elimination.h"
#include "relations/groebner.h"
#include "relations/guess.h"
#include "relations/independence.h"
#include "relations/sample.h"

/* A sequence that is not C-finite does not say how many of its first values are exceptional. */
enum { LIKELY_EXCEPTIONS = 4, MOST_THINNED = 24 };

void relations_clear(Relations *relations) {
    g_clear_pointer(&relations->basis, g_ptr_array_unref);
    g_clear_pointer(&relations->equations, g_ptr_array_unref);
    g_clear_pointer(&relations->doubt, g_array_unref);
}

static void gather_symbols(const Scalar *s, void *all) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        array_include(all, symbol);
}

static bool has_independent_symbols(const GPtrArray *formulas, const Provisos *provisos) {
    g_autoptr(GPtrArray) symbols = g_ptr_array_new();
    g_autoptr(Conditions) known = provisos_known(provisos);
    g_auto(Scalar) whole = SCALAR(0);
    FOR_EACH (const Formula, f, formulas)
        formula_visit(f, gather_symbols, symbols);
    for (guint i = 0; i < known->len; i++) {
        const Condition *condition = condition_at(known, i);
        if (condition->signs != SIGN_ZERO || condition_get_integer(&whole, condition))
            continue;
        FOR_EACH (const Symbol, symbol, symbols)
            if (scalar_mentions(&condition->value, symbol))
                return false;
    }
    return symbols_are_independent(symbols);
}

/* Adds what a search of low degrees finds, and returns the degree that it has covered. */
static int add_guesses(GPtrArray **basis, const GPtrArray *formulas, int from,
                       const AnswerDraft *draft) {
    g_autoptr(GPtrArray) all = multivariate_array_new();
    int degree = guess_relations(all, formulas, from, false, draft);
    FOR_EACH (Multivariate, relation, *basis)
        g_ptr_array_add(all, g_array_ref(relation));
    GPtrArray *merged = groebner_eliminate(all);
    g_ptr_array_unref(*basis);
    *basis = merged ? merged : g_steal_pointer(&all);
    return degree;
}

static bool has_irrational_roots(const GPtrArray *formulas) {
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    FOR_EACH (const Formula, f, formulas)
        formula_leaves(f, leaves);
    FOR_EACH (const Sequence, leaf, leaves)
        for (guint i = 0; i < leaf->components->len; i++)
            if (component_at(leaf, i)->factor.length > 2)
                return true;
    return false;
}

/* The basis, if the queries that are not linear in later ones are independent; or else NULL. This
 * spares the elimination where it is dearest: among many roots with little to find. */
static GPtrArray *linear_basis(const GPtrArray *formulas, int from, const AnswerDraft *draft) {
    g_autoptr(GPtrArray) linear = multivariate_array_new(), rest = g_ptr_array_new();
    if (has_irrational_roots(formulas))
        guess_relations(linear, formulas, from, true, draft);
    FOR_EACH (Formula, f, formulas) {
        bool leads = false;
        FOR_EACH (const Multivariate, relation, linear)
            leads |= summand_at(relation, 0)->exponents.of[KEPT(f_index)];
        if (!leads)
            g_ptr_array_add(rest, f);
    }
    return rest->len && formulas_are_independent(rest) ? groebner_eliminate(linear) : NULL;
}

static Phrase *describe_gap(Gap gap, int degree) {
    static const char *const REASONS[] = {
        [GAP_SYMBOLS] = "the numbers and constants in the formulas may be related to each other",
        [GAP_ROOTS] = "not all relations among the bases could be found within the limits",
        [GAP_FUNCTIONS] = "a query is more than a quotient of sums of powers",
        [GAP_LIMIT] = "eliminating n exceeds the limit on work, unknowns or degree",
    };
    if (degree)
        return phrase_new("the list is proven complete only up to degree %d: %s", degree,
                          REASONS[gap]);
    return gap ? phrase_new("the list is not proven complete: %s", REASONS[gap]) : NULL;
}

static bool all_hold_at(const GPtrArray *basis, const GPtrArray *formulas, int n,
                        const Provisos *provisos) {
    g_autoptr(GArray) values = formulas_probe(formulas, n, provisos);
    g_auto(Scalar) value = SCALAR(0);
    if (!values)
        return false;
    FOR_EACH (const Multivariate, relation, basis) {
        multivariate_evaluate(&value, relation, values);
        if (!value_is_zero(&value, provisos))
            return false;
    }
    return true;
}

/* Without those, from the largest down, that the others generate. */
static GPtrArray *thin_out(const GPtrArray *basis) {
    GPtrArray *kept = g_ptr_array_new();
    g_ptr_array_extend(kept, (GPtrArray *)basis, NULL, NULL);
    for (guint i = kept->len; kept->len <= MOST_THINNED && i--;) {
        Multivariate *own = g_ptr_array_remove_index(kept, i);
        g_autoptr(GPtrArray) others = groebner_eliminate(kept);
        g_autoptr(Multivariate) rest = multivariate_new();
        multivariate_addmul(rest, own, &EXPONENTS_ONE, &SCALAR(1));
        if (!others || !groebner_reduce(rest, others) || rest->len)
            g_ptr_array_insert(kept, (int)i, own);
    }
    return kept;
}

static Node *summand_tree(const Exponents *e, const Scalar *coefficient, const GPtrArray *labels) {
    g_autoptr(Node) product = node_new(NODE_PRODUCT, NULL);
    FOR_EACH (const Node, label, labels)
        if (e->of[KEPT(label_index)])
            node_append(product, power_tree(node_ref(label), e->of[KEPT(label_index)]));
    const Node *factor = product->count == 1 ? product->children[0] : product;
    return term_tree(coefficient, product->count ? node_ref(factor) : NULL);
}

static Node *polynomial_tree(const Multivariate *p, const GPtrArray *labels) {
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < p->len; i++)
        g_ptr_array_add(terms, summand_tree(&summand_at(p, i)->exponents,
                                            &summand_at(p, i)->coefficient, labels));
    return sum_tree(terms);
}

/* In a short equation each term stands on the side where it has no minus sign. A long one keeps its
 * order, and only the constant moves. */
static Node *equation_tree(const Multivariate *p, const GPtrArray *labels) {
    enum { SHORT = 4 };
    GPtrArray *sides[] = {node_array_new(), node_array_new()};
    g_auto(Scalar) coefficient = SCALAR(0);
    for (guint i = 0; i < p->len; i++) {
        const Summand *summand = summand_at(p, i);
        g_autoptr(Node) term = summand_tree(&summand->exponents, &summand->coefficient, labels);
        bool moves = !summand->exponents.degree || (p->len <= SHORT && term->kind == NODE_NEGATE);
        scalar_scale(&coefficient, &summand->coefficient, moves ? -1 : 1, 1);
        g_ptr_array_add(sides[moves], summand_tree(&summand->exponents, &coefficient, labels));
    }
    int left = !sides[0]->len;
    return node_of(NODE_COMPARE, "==", sum_tree(sides[left]), sum_tree(sides[!left]));
}

static void write_trees(Relations *relations, const GPtrArray *basis, const GPtrArray *labels) {
    g_autoptr(GPtrArray) generators = thin_out(basis);
    relations->basis = node_array_new();
    relations->equations = node_array_new();
    FOR_EACH (Multivariate, relation, basis) {
        multivariate_make_primitive(relation);
        g_ptr_array_add(relations->basis, polynomial_tree(relation, labels));
    }
    FOR_EACH (const Multivariate, relation, generators)
        g_ptr_array_add(relations->equations, equation_tree(relation, labels));
}

bool relations_find(Relations *relations, AnswerDraft *draft, const GPtrArray *labels,
                    const GPtrArray *formulas) {
    const Provisos *provisos = &draft->provisos;
    if (formulas->len > LIMIT_RELATED_QUERIES)
        return fail(provisos->error, NO_SPAN, "this exceeds the limit of %d queries",
                    LIMIT_RELATED_QUERIES);
    int from = 0;
    bool c_finite = true, total = true, independent = has_independent_symbols(formulas, provisos);
    FOR_EACH (const Formula, f, formulas) {
        if (!formula_require_divisors(f, provisos))
            return false;
        from = MAX(from, MAX(f->start, formula_exceptions(f)));
        c_finite &= formula_is_c_finite(f);
        total &= formula_is_total(f);
    }
    from += c_finite ? 0 : LIKELY_EXCEPTIONS;
    Gap gap = independent ? GAP_NONE : GAP_SYMBOLS;
    g_autoptr(GPtrArray) basis =
        independent && c_finite ? linear_basis(formulas, from, draft) : NULL;
    basis = basis ? basis : eliminate_counter(formulas, &gap);
    /* Among related symbols, the elimination may have divided by a zero in disguise. */
    for (guint i = basis->len; !independent && i--;)
        if (!relation_is_proven(basis->pdata[i], formulas, from, draft))
            g_ptr_array_remove_index(basis, i);
    int degree = gap >= GAP_ROOTS && independent ? add_guesses(&basis, formulas, from, draft) : 0;
    /* Only for a C-finite sequence do the first terms tell what holds for large n. */
    if (!total || degree < LIMIT_RELATION_DEGREE)
        relations->doubt = describe_gap(gap, total ? degree : 0);
    write_trees(relations, basis, labels);
    while (from && all_hold_at(basis, formulas, from - 1, provisos))
        from--;
    relations->from = basis->len ? from : 0;
    return provisos_is_possible(provisos);
}
