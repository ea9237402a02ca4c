#include "notation/definitions.h"

#include "notation/trees.h"
#include "syntax/forms.h"

/* Each of these keeps the condition of the bracket, and takes over its other nodes. */

static Node *form(const Node *bracket, const char *name, Node *first, Node *second) {
    return bracket_new(name, first, second, node_ref(bracket->given));
}

static Node *argument(const Node *bracket, int index) {
    return node_ref(bracket->children[index]);
}

static Node *moment(const Node *bracket, int k) {
    return form(bracket, "E", power_tree(argument(bracket, 0), k), NULL);
}

static Node *of_order(const Node *bracket, const char *name, int k) {
    return form(bracket, name, argument(bracket, 0), node_integer(k));
}

static Node *variance(const Node *bracket, int index) {
    return form(bracket, "Var", argument(bracket, index), NULL);
}

static Node *times(Node *a, Node *b) {
    return node_of(NODE_PRODUCT, NULL, a, b);
}

static Node *over(Node *a, Node *b) {
    return times(a, node_of(NODE_RECIPROCAL, NULL, b, NULL));
}

static Node *root(Node *square) {
    return node_of(NODE_CALL, "sqrt", square, NULL);
}

static void add_term(GPtrArray *terms, int sign, int n, int k, Node *factor) {
    g_auto(Scalar) coefficient = SCALAR(0);
    fmpz_bin_uiui(fmpq_numref(&coefficient.rational), (ulong)n, (ulong)k);
    scalar_scale(&coefficient, &coefficient, sign, 1);
    g_ptr_array_add(terms, term_tree(&coefficient, factor));
}

/* The binomial theorem, with its last two terms as one. */
static Node *central(const Node *bracket, int k) {
    if (k < 2)
        return node_integer(1 - k);
    GPtrArray *terms = node_array_new();
    g_ptr_array_add(terms, moment(bracket, k));
    for (int j = k - 1; j >= 2; j--)
        add_term(terms, (k - j) % 2 ? -1 : 1, k, j,
                 times(moment(bracket, j), power_tree(moment(bracket, 1), k - j)));
    add_term(terms, k % 2 ? 1 : -1, k - 1, 1, power_tree(moment(bracket, 1), k));
    return sum_tree(terms);
}

static Node *cumulant(const Node *bracket, int k) {
    GPtrArray *terms = node_array_new();
    g_ptr_array_add(terms, moment(bracket, k));
    for (int j = 1; j < k; j++)
        add_term(terms, -1, k - 1, j - 1,
                 times(j > 1 ? of_order(bracket, "Cumulant", j) : moment(bracket, 1),
                       moment(bracket, k - j)));
    return sum_tree(terms);
}

static Node *covariance(const Node *bracket) {
    Node *joint = form(bracket, "E", times(argument(bracket, 0), argument(bracket, 1)), NULL);
    Node *apart = times(moment(bracket, 1), form(bracket, "E", argument(bracket, 1), NULL));
    return node_of(NODE_SUM, NULL, joint, node_of(NODE_NEGATE, NULL, apart, NULL));
}

static Node *conditional(const Node *bracket) {
    const Node *given = bracket->given;
    bool is_test = given->kind >= NODE_COMPARE && given->kind <= NODE_NOT;
    Node *test =
        is_test ? node_ref(given) : node_of(NODE_COMPARE, "!=", node_ref(given), node_integer(0));
    Node *joint = node_of(node_is_form(bracket, FORM_PROBABILITY) ? NODE_AND : NODE_PRODUCT, NULL,
                          argument(bracket, 0), test);
    return over(bracket_new(bracket->name, joint, NULL, NULL),
                bracket_new("P", node_ref(test), NULL, NULL));
}

Node *bracket_definition(const Node *bracket, int order) {
    switch (form_of(bracket, NULL)->kind) {
    case FORM_VARIANCE:
        return central(bracket, 2);
    case FORM_CENTRAL:
        return central(bracket, order);
    case FORM_CUMULANT:
        return cumulant(bracket, order);
    case FORM_COVARIANCE:
        return covariance(bracket);
    case FORM_DEVIATION:
        return root(variance(bracket, 0));
    case FORM_SKEWNESS:
        return over(of_order(bracket, "Central", 3),
                    node_of(NODE_POWER, NULL, variance(bracket, 0), node_rational(&(fmpq){3, 2})));
    case FORM_KURTOSIS:
        return over(of_order(bracket, "Central", 4), power_tree(variance(bracket, 0), 2));
    case FORM_CORRELATION:
        return over(form(bracket, "Cov", argument(bracket, 0), argument(bracket, 1)),
                    times(root(variance(bracket, 0)), root(variance(bracket, 1))));
    default:
        return bracket->given ? conditional(bracket) : NULL;
    }
}
