/* From a system to the closed form of the one expectation that was asked for: a proven annihilator,
 * then as many exact terms as its degree, then residues. */
#pragma once

#include "base/error.h"
#include "solve/sequence.h"
#include "solve/system.h"

/* The shell picks each path by size. Tests force them, to see that they agree. */
typedef enum {
    PATH_CHOSEN = 0,
    PATH_EXACT = 1 << 0,    /* terms in exact arithmetic */
    PATH_MODULAR = 1 << 1,  /* terms modulo primes, wherever the coefficients allow */
    PATH_KRYLOV = 1 << 2,   /* the annihilator from iterates, wherever the coefficients allow */
    PATH_COMPOSED = 1 << 3, /* recurrences multiplied out */
    PATH_JOINT = 1 << 4,    /* no splitting into independent parts */
} Paths;

Sequence *solve_system(const System *system, Paths paths, Error **error);
