/* The request for values, where formulas in the constants will not do. */
#pragma once

#include "base/error.h"

/* Asks for values of the constants with these names. Returns false. */
bool fail_missing_values(Error **error, Span span, const GPtrArray *names);
