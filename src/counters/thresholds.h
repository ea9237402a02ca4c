/* `random() < red/total` and `die(total) <= red` are coins whose chance is linear in the state, as
 * long as the threshold stays between the ends of the draw. */
#pragma once

#include "model/program.h"

/* Whether it is a polynomial in n with integer coefficients. */
bool is_whole_in_counter(const Scalar *s, const Symbol *n);

/* Where a uniform draw of the statement stands in nothing but one such comparison, makes it that
 * coin and returns it. The caller must prove that its weights are not negative. */
const Draw *toss_for_thresholds(Statement *statement, const Program *program);
