/* The method for `%` of unbounded variables. */
#pragma once

#include "query/engine.h"

/* Asks the ladder about a program that keeps their remainders too. */
Formula *remainders_method(const Attempt *attempt, const MomentQuestion *question);
