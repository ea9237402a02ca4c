/* Runs a program on the joint states of a few variables. That is dearer than ranges that treat
 * each variable alone, but it sees how they are related, and a state that it reaches is real. */
#pragma once

#include "model/program.h"

/* `tracked` is a set of variables that depend on no others; `declared` has their types.
 * If the states are few enough, sets in `bounds` what the body can assign to each.
 * Adds to the set `endless` those seen to have too many values between iterations. */
bool explore(GHashTable *bounds, GHashTable *endless, const Program *program, GHashTable *tracked,
             GHashTable *declared, Error **error);
