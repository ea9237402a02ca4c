/* Derivatives of closed forms in a constant. */
#pragma once

#include "summation/closed.h"

/* NULL for a form with a recurrence. */
Closed *closed_derivative(const Closed *c, const Symbol *constant);
