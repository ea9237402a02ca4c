/* Private to the combinations: the defective part of a polynomial, and its step. */
#pragma once

#include "algebra/echelon.h"
#include "moments/cache.h"
#include "solve/system.h"

typedef struct {
    Cache *cache;
    const BackwardPass *pass;
    double work; /* how many more terms it may compute */
    int degree;  /* unless 0: a monomial above it seldom leads anywhere, and costs more */
} Defects;

bool is_defective(const Defects *defects, const Monomial *m);
Poly defective_part(const Defects *defects, const Poly *p);
/* By the ids of its monomials. */
Vector *poly_vector(const Poly *p);
/* E[p](n + 1) in moments at n. False on an error, which is CAUSE_LIMIT if the work is used up. */
bool defects_step(Poly *r, Defects *defects, const Poly *p);
/* A system for the sum of `asked`, an array of Poly, whose states are appended to `states`. */
System *defects_close(Defects *defects, const GArray *asked, GArray *states);
