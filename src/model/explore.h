/* Runs a program on the joint states of a few variables. That is dearer than ranges that treat
 * each variable alone, but it sees how they are related, and a state that it reaches is real. */
#pragma once

#include "model/program.h"

typedef struct {
    GHashTable *tracked;  /* a set of variables that depend on no others */
    GHashTable *declared; /* their types */
    bool brief;           /* it gives up early */
    bool validates;       /* a state that breaks a rule is an error */
} Exploration;

/* If the states are few enough, sets in `bounds` what the body can assign to each variable.
 * Adds to the set `endless` those seen to have too many values between iterations. */
bool explore(GHashTable *bounds, GHashTable *endless, const Program *program, Exploration plan,
             Error **error);
