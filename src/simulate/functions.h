/* The language's functions on doubles. Each gives NaN where it is undefined. */
#pragma once

#include "simulate/machine.h"

/* NULL if there is none with this name. Sets the number of its arguments. */
Function function_find(const char *name, int *count);

double function_divide(double a, double b);
double function_power(double base, double exponent);
