/* Proves that a walk's total reward converges absolutely, so that any solution of its equations
 * that grows no faster than allowed is the expectation. This is optional stopping, with its
 * conditions. */
#pragma once

#include "stopping/expansion.h"

/* Settles the fates or finds a tilt. False on an error, which may say that the mean is infinite. */
bool expansion_converges(Expansion *expansion);
