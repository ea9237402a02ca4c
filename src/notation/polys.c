/* Polynomials in the variables and draws as trees. */
#include "algebra/partial.h"
#include "base/each.h"
#include "notation/arrange.h"
#include "notation/print.h"

static Node *atom_tree(const Atom *atom) {
    if (atom->kind == ATOM_VARIABLE)
        return node_name(atom->name);
    if (atom->kind == ATOM_DRAW) {
        g_autofree char *name = g_strdup_printf("u%d", atom->index + 1);
        return node_name(name);
    }
    if (atom->kind == ATOM_POWER) {
        g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
        power_operands(&base, &exponent, &atom->argument);
        return node_of(NODE_POWER, NULL, poly_tree(&base), poly_tree(&exponent));
    }
    static const char *const NAMES[] = {
        [ATOM_EXP] = "exp",   [ATOM_COS] = "cos", [ATOM_SIN] = "sin", [ATOM_FLOOR] = "floor",
        [ATOM_SQRT] = "sqrt", [ATOM_LOG] = "log", [ATOM_ERF] = "erf"};
    Node *argument = poly_tree(&atom->argument);
    if (atom->kind == ATOM_POSITIVE)
        return node_of(NODE_COMPARE, ">", argument, node_integer(0));
    return atom->kind == ATOM_RECIPROCAL ? argument
                                         : node_of(NODE_CALL, NAMES[atom->kind], argument, NULL);
}

Node *monomial_tree(const Monomial *m) {
    Fraction product = fraction_one();
    for (AtomKind kind = ATOM_VARIABLE; kind <= ATOM_ERF; kind++) {
        GPtrArray *factors = node_array_new();
        FOR_POWERS (power, m)
            if (power->atom->kind == kind)
                g_ptr_array_add(factors, power_tree(atom_tree(power->atom), power->exponent));
        sort_by_text(factors);
        g_ptr_array_extend_and_steal(kind == ATOM_RECIPROCAL ? product.below : product.above,
                                     factors);
    }
    return fraction_tree(&product, NULL);
}

typedef struct {
    const Term *term;
    Node *monomial;
    char *key;
    int degree, drawn; /* in the variables, and in the rest */
    int highest;       /* exponent */
} SortedTerm;

static int compare_entries(const void *first, const void *second) {
    const SortedTerm *a = first, *b = second;
    if (!a->term->monomial || !b->term->monomial)
        return !a->term->monomial - !b->term->monomial;
    if (a->drawn != b->drawn && a->degree && b->degree)
        return a->drawn - b->drawn;
    if (a->degree != b->degree)
        return b->degree - a->degree;
    if (a->drawn != b->drawn)
        return b->drawn - a->drawn;
    return a->highest != b->highest ? b->highest - a->highest : compare_names(a->key, b->key);
}

static Node *terms_tree(const Poly *p, bool expected, const Node *index) {
    g_autofree SortedTerm *entries = g_new0(SortedTerm, p->length + 1);
    FOR_TERMS (term, p) {
        SortedTerm *entry = &entries[term - p->terms];
        *entry = (SortedTerm){term, .monomial = monomial_tree(term->monomial)};
        entry->key = node_text(entry->monomial);
        FOR_POWERS (power, term->monomial) {
            *(power->atom->kind == ATOM_DRAW ? &entry->drawn : &entry->degree) += power->exponent;
            entry->highest = MAX(entry->highest, power->exponent);
        }
    }
    qsort(entries, (size_t)p->length, sizeof *entries, compare_entries);
    GPtrArray *terms = node_array_new();
    for (SortedTerm *entry = entries; entry < entries + p->length; entry++) {
        Node *factor = entry->monomial;
        if (!entry->term->monomial)
            g_clear_pointer(&factor, node_unref);
        if (factor && expected)
            factor = node_of(NODE_BRACKET, "E", factor, NULL);
        if (factor && index)
            factor = node_of(NODE_INDEXED, NULL, factor, node_ref(index));
        g_ptr_array_add(terms, term_tree(&entry->term->coefficient, factor));
        g_free(entry->key);
    }
    return positive_first_tree(terms);
}

Node *poly_tree(const Poly *p) {
    return terms_tree(p, false, NULL);
}

Node *expectation_tree(const Poly *p, const Node *index) {
    return terms_tree(p, true, index);
}
