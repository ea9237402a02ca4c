/* Private to summation/: asymptotic expansions with proven error terms.
 *
 * An expansion is a sum of terms coefficient * n^(tower*n) * base^n * n^power * log(n)^logs. A
 * vague term stands for anything of at most that order. Constants can leave two terms incomparable;
 * an order is then chosen, as a condition, only where a result depends on it. Functions take over
 * the expansions that they are given, and return NULL if one is NULL. */
#pragma once

#include "formula/formula.h"

typedef struct {
    Scalar coefficient, tower, base, power, logs;
    bool vague;
} Order;

/* An array of Order. */
typedef GArray Expansion;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Expansion, g_array_unref)
#define order_at(expansion, i) (&g_array_index((expansion), Order, (i)))
#define ORDER_OF(k) ((Order){SCALAR(k), SCALAR(0), SCALAR(1), SCALAR(0), SCALAR(0), false})

Order order_copy(const Order *order);
void order_release(Order *order);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Order, order_release)

typedef struct {
    const Provisos *provisos;
    int depth;           /* how many terms of each series are taken */
    const char *trouble; /* why a result is NULL */
    bool shallow;        /* a greater depth may help */
} Expander;

/* Sets the trouble, and returns NULL. */
Expansion *expander_fail(Expander *expander, const char *trouble);
/* The sign of the difference of their sizes; SIGN_ANY if it is open. With `choose`, a is taken to
 * be the smaller if the constants allow both. */
Signs orders_compare(const Order *a, const Order *b, bool choose, Expander *expander);

Expansion *expansion_zero(void);
Expansion *expansion_of(const Order *order);
Expansion *expansion_constant(const Scalar *value);
/* coefficient * n^power * log(n)^logs */
Expansion *expansion_term(const Scalar *coefficient, slong power, slong logs);
Expansion *expansion_ref(const Expansion *e);
Expansion *expansion_add(Expansion *a, Expansion *b, Expander *expander);
Expansion *expansion_mul(Expansion *a, Expansion *b, Expander *expander);
Expansion *expansion_scaled(Expansion *e, const Scalar *factor, Expander *expander);
/* Anything of its order. */
Expansion *expansion_vague(Expansion *e, Expander *expander);

/* The term that outweighs all others, borrowed; it is not vague, and not zero. */
const Order *expansion_leader(const Expansion *e, Expander *expander);
/* The sum of coefficients[k]*small^k, and an error term of the order of the next. */
Expansion *expansion_series(Expansion *small, const GArray *coefficients, Expander *expander);
Expansion *expansion_pow(Expansion *e, const Scalar *exponent, Expander *expander);
Expansion *expansion_exp(Expansion *e, Expander *expander);
Expansion *expansion_log(Expansion *e, Expander *expander);
/* For an argument that grows without bound. */
Expansion *expansion_gamma(Expansion *x, Expander *expander);
/* The sum over k < n, but for a constant. */
Expansion *expansion_sum(Expansion *summand, Expander *expander);
