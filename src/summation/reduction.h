/* Private to summation/: splits a hypergeometric term into a difference and a least remainder.
 *
 * This is the reduction of Abramov and Petkovšek, completed by one of polynomials as Chen, Huang,
 * Kauers and Li do. It finds what Gosper's algorithm finds, and the remainder is linear in the
 * term.
 */
#pragma once

#include "base/error.h"
#include "summation/closed.h"

/* weight * n^power/base^order, over the denominator of the kernel. */
typedef struct {
    Scalar weight, letter, base;
    int order, power;
} Remainder;

/* An array of Remainder whose sum, plus kernel(n)*g(n + 1) - g(n), is f. NULL on an error. */
GArray *reduce_term(Scalar *g, const Scalar *f, const Scalar *kernel, const Symbol *n,
                    Error **error);
bool fail_shift_limit(Error **error);
