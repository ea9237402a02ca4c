/* The language's functions on doubles. Each gives NaN where it is undefined. */
#pragma once

#include "simulate/machine.h"

typedef struct {
    const char *name;
    /* A single argument comes with 1 as the second, and more than two are taken in turn. */
    RealFunction function;
    int fewest, most;
    bool rounds;
} NamedFunction;

/* NULL if there is none with this name. */
const NamedFunction *function_find(const char *name);
/* What it means that the function gave NaN. */
const char *function_problem(RealFunction function);

double function_divide(double a, double b);
double function_power(double base, double exponent);
double function_is_integer(double x, double unused);
