/* Answers about the end of a program whose loops are bounded by the size n. */
#pragma once

#include "query/engine.h"

/* A formula in the size. Where a method's answer holds only from some size on, or where terms will
 * do and there is no formula, the program is answered for each size by itself. */
Formula *sized_moment(const Attempt *attempt, const MomentQuestion *question);
/* Whether the answer so far holds for some sizes only, and perhaps for no large one. */
bool sizes_are_restricted(const Provisos *provisos);
/* What its conditions say at one size, or NULL if they rule that out. */
Conditions *conditions_at_size(const Provisos *provisos, slong n);
/* The engine for one size. */
Engine *engine_of_size(Engine *engine, const fmpz *n, Error **error);
