/* An order in which to sum out unknowns so that the tables stay small. */
#pragma once

#include "networks/potential.h"

typedef struct {
    GArray *unknowns;        /* of int: all that the potentials have */
    double products, widest; /* in all, and the entries of the largest table that it makes */
} Order;

Order order_find(const GPtrArray *potentials, const GArray *sizes);
void order_clear(Order *order);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Order, order_clear)
