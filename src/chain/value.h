/* Exact numbers in 32 bits. A small integer stands for itself, and any other scalar is numbered in
 * a table, so that equal numbers are equal words. */
#pragma once

#include <stdint.h>

#include "algebra/conditions.h"

typedef int32_t Value;
typedef struct Values Values;

enum {
    VALUE_BOXED = 1 << 30, /* from here on, entries of the table */
    VALUE_NONE = INT32_MIN,
    /* Between VALUE_NONE and -VALUE_BOXED lie the pending values of source.h. */
};

static inline bool value_is_small(int64_t value) {
    return value > -VALUE_BOXED && value < VALUE_BOXED;
}

static inline bool value_is_pending(Value value) {
    return value <= -VALUE_BOXED && value != VALUE_NONE;
}

/* Borrows the facts. */
Values *values_new(const Conditions *facts);
void values_free(Values *values);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Values, values_free)
/* A measure, in bytes, of the room and the time that the table has taken. */
size_t values_cost(const Values *values);

Value value_of(Values *values, const Scalar *s);
Value value_of_integer(Values *values, slong integer);
/* Borrowed: it must not be cleared. */
Scalar value_scalar(const Values *values, Value value);
#define VALUE_SCALAR(values, value) ((const Scalar[]){value_scalar(values, value)})
bool value_is_rational(const Values *values, Value value);
bool value_is_integer(const Values *values, Value value);

Value value_add(Values *values, Value a, Value b);
Value value_sub(Values *values, Value a, Value b);
Value value_mul(Values *values, Value a, Value b);
/* The divisor must not be zero. */
Value value_div(Values *values, Value a, Value b);
Value value_abs(Values *values, Value value);
/* VALUE_NONE if it cannot be told. */
Value value_floor(Values *values, Value value);
/* Every sign that the facts leave to it. */
Signs signs_of_value(Values *values, Value value);
/* The same of a - b. */
Signs value_compare(Values *values, Value a, Value b);

static inline bool signs_are_single(Signs signs) {
    return !(signs & (signs - 1));
}
