/* Answers about the end of a program whose loops are bounded by the size n. */
#pragma once

#include "query/engine.h"

/* A formula in the size. Where a method's answer holds only from some size on, or where terms will
 * do and there is no formula, the program is answered for each size by itself. */
Formula *sized_moment(const Attempt *attempt, const MomentQuestion *question);
/* The engine for one size. */
Engine *engine_of_size(Engine *engine, const fmpz *n, Error **error);
