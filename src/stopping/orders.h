/* How fast quantities grow in the iterations of a loop, as long as it goes on.
 *
 * A bound n^a * b^n holds up to a constant factor and from some n on. Unless it is asked to hold
 * surely, it holds up to a factor n^e for any e > 0, and from a random n that has all its moments.
 */
#pragma once

#include "stopping/study.h"

/* n^(halves/2) * (top/bottom)^n, where top >= bottom. With top = 0 there is no bound. */
typedef struct {
    int halves;
    slong top, bottom;
} Order;

#define ORDER_ONE ((Order){0, 1, 1})
#define ORDER_NONE ((Order){0, 0, 1})

static inline bool order_is_polynomial(Order order) {
    return order.top == order.bottom;
}

/* As strcmp does. ORDER_NONE is the largest. */
int order_compare(Order a, Order b);

typedef struct {
    Order most;  /* bounds the absolute value */
    int sign;    /* that it has in the end, or 0 if that is unknown */
    Order least; /* with a sign: bounds the absolute value from below */
} Extent;

typedef struct Orders Orders;

/* Borrows the study, which has its regions. */
Orders *orders_new(const Study *study, bool surely);
void orders_free(Orders *orders);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Orders, orders_free)

/* Of p, where `known` holds. */
Extent extent_of(Orders *orders, const Constraints *known, const Poly *p);
/* Of p, as the sum of its changes. */
Extent extent_of_sum(Orders *orders, const Poly *p);
/* Of the mean change of p, to the power, in whatever region. */
Extent extent_of_moment(Orders *orders, const Poly *p, int power);
/* Bounds each moment of the change of p, given the state. */
Order order_of_changes(Orders *orders, const Poly *p);
