/* Division, powers and the built-in functions, on polynomials. Errors have no place unless a node
 * is given. */
#pragma once

#include "model/evaluate.h"

bool checked_mul(Poly *r, const Poly *factor, const NameScope *scope, const Node *node);
bool poly_invert(Poly *r, const NameScope *scope);
bool poly_raise(Poly *r, const NameScope *scope, const Poly *exponent);
/* For a call that call_is_function accepts. */
bool evaluate_function(Poly *r, const NameScope *scope, const Node *call);
