#include "syntax/forms.h"

static const BracketForm FORMS[FORM_COUNT] = {
    {FORM_MEAN, "E", "mean", TAKES_VALUE, 1, {"expectation", "expect", "expected"}},
    {FORM_PROBABILITY, "P", "prob", TAKES_CONDITION, 1, {"Pr", "probability"}},
    {FORM_VARIANCE, "Var", "var", TAKES_VALUE, 2, {"V", "variance"}},
    {FORM_DEVIATION, "Std", "stddev", TAKES_VALUE, 2, {"sd", "stdev"}},
    {FORM_SKEWNESS, "Skew", "skew", TAKES_VALUE, 3, {"skewness"}},
    {FORM_KURTOSIS, "Kurt", "kurt", TAKES_VALUE, 4, {"kurtosis"}},
    {FORM_COVARIANCE, "Cov", "cov", TAKES_PAIR, 2, {"covariance"}},
    {FORM_CORRELATION, "Corr", "corr", TAKES_PAIR, 2, {"correlation", "cor"}},
    {FORM_CENTRAL, "Central", "central", TAKES_ORDER, 0, {NULL}},
    {FORM_CUMULANT, "Cumulant", "cumulant", TAKES_ORDER, 1, {NULL}},
};

const BracketForm *form_named(const char *name) {
    for (const BracketForm *form = FORMS; form < FORMS + FORM_COUNT; form++) {
        if (!g_ascii_strcasecmp(form->name, name) || !g_ascii_strcasecmp(form->command, name))
            return form;
        for (const char *const *spelling = form->spellings; *spelling; spelling++)
            if (!g_ascii_strcasecmp(*spelling, name))
                return form;
    }
    return NULL;
}

static void fail_unknown(const Node *bracket, Error **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const BracketForm *form = FORMS; form < FORMS + FORM_COUNT; form++)
        g_ptr_array_add(names, (void *)form->name);
    fail(error, bracket->span, "unknown form '%s[...]'", bracket->name);
    error_suggest(error, bracket->name, names);
}

const BracketForm *form_of(const Node *bracket, Error **error) {
    const BracketForm *form = form_named(bracket->name);
    if (form && bracket->count == (form->takes >= TAKES_PAIR ? 2 : 1))
        return form;
    if (!form)
        fail_unknown(bracket, error);
    else
        fail(error, bracket->span, "%s[...] takes %s", form->name,
             form->takes == TAKES_PAIR    ? "two arguments"
             : form->takes == TAKES_ORDER ? "an argument and an order"
                                          : "one argument");
    return NULL;
}

bool node_is_form(const Node *node, FormKind kind) {
    const BracketForm *form = node->kind == NODE_BRACKET ? form_of(node, NULL) : NULL;
    return form && form->kind == kind;
}

Node *bracket_new(const char *name, Node *first, Node *second, Node *given) {
    Node *bracket = node_of(NODE_BRACKET, name, first, second);
    bracket->given = given;
    return bracket;
}

Node *bracket_around(const char *name, const Node *x) {
    return node_at(bracket_new(name, node_ref(x), NULL, NULL), x->span);
}
