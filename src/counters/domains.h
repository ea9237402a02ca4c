/* sqrt(h)^2 is h and w/w is 1 only where the left sides are defined, and no system shows that. */
#pragma once

#include "counters/course.h"

/* Proves that the roots of random values that the mean depends on, and the variables that it
 * divides by, are in their domains. It may take constants not to be negative. False on an error. */
bool require_domains(const Course *course);
