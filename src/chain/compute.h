/* The value of an expression in one state. */
#pragma once

#include "chain/source.h"

/* A result of VALUE_NONE means an error, or else that a pending value must be split first. */
typedef struct {
    Routine *routine;
    Sources *sources;
    const Value *slots;
    Error **error;
    Value split;     /* that pending value, or 0 */
    Value threshold; /* as pending_split takes it */
} Computation;

Value compute(Computation *computation, const Expr *expr);
/* Never pending. */
Value compute_plain(Computation *computation, const Expr *expr);
/* Asks for every value of a pending one, and passes any other through. */
Value compute_listed(Computation *computation, Value value);
/* 1 if a - b has one of the signs, else 0. */
Value compute_comparison(Computation *computation, Value a, Value b, Signs signs);
Value compute_sum(Computation *computation, Value a, Value b);
Value compute_mod(Computation *computation, Value a, Value divisor);
/* A plain value that is not zero. */
Value compute_divisor(Computation *computation, const Expr *expr);
