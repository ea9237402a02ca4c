/* Lowest terms for a ratio of sequences. */
#pragma once

#include "formula/surds.h"

/* Leaves out the exceptional first values, and divides by every common factor that it finds. */
Ratio ratio_cancel(const Ratio *r, Field *field);
