#include "query/brackets.h"

#include "base/limits.h"
#include "query/reader.h"
#include "query/statistics.h"

typedef struct {
    AnswerDraft *draft;
    const Poly *x, *y, *given;
    int order;
} Arguments;

static Formula *moment(const Arguments *a) {
    return statistic_moment(a->draft, a->x, a->order, a->given);
}

static Formula *central(const Arguments *a) {
    return statistic_central(a->draft, a->x, a->order, a->given);
}

static Formula *cumulant(const Arguments *a) {
    return statistic_cumulant(a->draft, a->x, a->order, a->given);
}

static Formula *covariance(const Arguments *a) {
    return statistic_covariance(a->draft, a->x, a->y, a->given);
}

static Formula *variance(const Arguments *a, const Poly *x) {
    return statistic_central(a->draft, x, 2, a->given);
}

static Formula *deviation(const Arguments *a) {
    return formula_function("sqrt", variance(a, a->x));
}

static Formula *standardised(const Arguments *a) {
    Formula *top = central(a);
    if (!top)
        return NULL;
    return formula_mul(top, a->order % 2 ? formula_power(deviation(a), -a->order)
                                         : formula_power(variance(a, a->x), -a->order / 2));
}

static Formula *correlation(const Arguments *a) {
    Formula *top = covariance(a);
    if (!top)
        return NULL;
    return formula_div(formula_div(top, deviation(a)), formula_function("sqrt", variance(a, a->y)));
}

typedef enum { OF_VALUE, OF_POWER, OF_CONDITION, OF_PAIR, OF_ORDER } Shape;

typedef struct {
    const char *name;
    Formula *(*compute)(const Arguments *);
    Shape shape;
    int order; /* for OF_ORDER, the least */
} Form;

static const Form FORMS[] = {
    {"E", moment, OF_POWER, 1},          {"P", moment, OF_CONDITION, 1},
    {"Var", central, OF_VALUE, 2},       {"Cov", covariance, OF_PAIR, 1},
    {"Central", central, OF_ORDER, 0},   {"Cumulant", cumulant, OF_ORDER, 1},
    {"Std", deviation, OF_VALUE, 2},     {"Skew", standardised, OF_VALUE, 3},
    {"Kurt", standardised, OF_VALUE, 4}, {"Corr", correlation, OF_PAIR, 1},
};

static const Form *find_form(const Node *bracket, Error **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const Form *form = FORMS; form < FORMS + G_N_ELEMENTS(FORMS); form++) {
        g_ptr_array_add(names, (void *)form->name);
        if (g_ascii_strcasecmp(form->name, bracket->name) != 0)
            continue;
        if (bracket->count == (form->shape >= OF_PAIR ? 2 : 1))
            return form;
        fail(error, bracket->span, "%s[...] takes %s", form->name,
             form->shape == OF_PAIR    ? "two arguments"
             : form->shape == OF_ORDER ? "an argument and an order"
                                       : "one argument");
        return NULL;
    }
    fail(error, bracket->span, "unknown form '%s[...]'", bracket->name);
    error_suggest(error, bracket->name, names);
    return NULL;
}

/* X^K is kept as X and K, which may never need multiplying out. */
static bool read_power(Poly *x, int *order, AnswerDraft *draft, const Node *node) {
    if (node->kind != NODE_POWER)
        return read_poly(x, draft, node);
    g_auto(Poly) exponent = POLY_ZERO;
    if (!read_poly(x, draft, node->children[0]) || !read_poly(&exponent, draft, node->children[1]))
        return false;
    if (poly_is_constant(x) || !poly_is_constant(&exponent))
        return read_poly(x, draft, node);
    return read_bounded(order, draft, node->children[1], "the order", 0, LIMIT_ORDER);
}

static bool read_first(Poly *x, int *order, AnswerDraft *draft, Shape shape, const Node *node) {
    if (shape == OF_POWER)
        return read_power(x, order, draft, node);
    return (shape == OF_CONDITION ? read_condition : read_poly)(x, draft, node);
}

Formula *read_bracket(AnswerDraft *draft, const Node *bracket) {
    const Form *form = find_form(bracket, draft->provisos.error);
    if (!form)
        return NULL;
    g_auto(Poly) x = POLY_ZERO, y = POLY_ZERO, given = poly_monomial(NULL);
    Arguments a = {draft, &x, &y, bracket->given || draft->given ? &given : NULL, form->order};
    const Node *last = bracket->children[bracket->count - 1];
    if (!read_first(&x, &a.order, draft, form->shape, bracket->children[0]) ||
        (form->shape == OF_PAIR && !read_poly(&y, draft, last)) ||
        (form->shape == OF_ORDER &&
         !read_bounded(&a.order, draft, last, "the order", form->order, LIMIT_ORDER)) ||
        (bracket->given && !read_condition(&given, draft, bracket->given)))
        return NULL;
    if (draft->given)
        poly_mul(&given, &given, draft->given);
    return form->compute(&a);
}
