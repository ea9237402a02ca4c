/* Indefinite sums and products of closed forms. The results are identities between forms, so they
 * hold at every n at which all the forms in them have values. Each returns NULL on an error. */
#pragma once

#include "base/error.h"
#include "summation/closed.h"

/* A product whose factor vanishes later than this is better left as it is: its closed form would be
 * 0, after that many exceptional values. */
enum { MOST_VANISHING = 32 };

/* A form g with g(n + 1) - g(n) = f(n). */
Closed *closed_antidifference(const Closed *f, Error **error);
/* One term p with p(n + 1) = ratio(n)*p(n), for a rational function that is not zero. */
Closed *closed_product(const Scalar *ratio, const Symbol *n, Error **error);

/* The solutions of y(n + 1) = ratio(n)*y(n) + forcing(n) are factor*(sum + a constant). */
typedef struct {
    Closed *factor, *summand, *sum;
    slong from; /* the factor is not zero from here on, and all has a value */
} FirstOrder;

void first_order_clear(FirstOrder *solution);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirstOrder, first_order_clear)

bool first_order_solve(FirstOrder *solution, const Scalar *ratio, const Closed *forcing,
                       Error **error);
/* The solution with this value at a point that is not before `from`. */
Closed *first_order_through(const FirstOrder *solution, slong point, const Scalar *value);
