/* Proves that a polynomial takes only whole values. */
#pragma once

#include "model/program.h"

/* `needs` gets the integer(...) conditions that this takes of the constants. If it is NULL, none
 * may be needed, and every coefficient on the way is an integer, so congruences carry over. */
bool poly_is_whole(const Poly *p, const Program *program, Conditions *needs);
