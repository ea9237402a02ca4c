/* Branching processes: a population in which each member has offspring by one law, independently.
 */
#pragma once

#include "moments/method.h"
#include "stopping/study.h"

typedef struct {
    const Atom *size;
    Scalar start, mean;
    Scalar generating; /* E[s^offspring], in the bound symbol `s` */
    const Symbol *s;
    bool endless; /* the guard always holds; else it holds exactly while the size is positive */
} Population;

void population_clear(Population *population);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Population, population_clear)

/* Whether the main loop makes one generation, and is the only loop that may not be counted. The
 * tracer must follow the size. It is false too where each member has exactly one child. */
bool population_of(Population *population, Tracer *tracer, const Atom *size);
/* For a loop that has a finite mean time: whether it is such a population, beside which other
 * variables only add up polynomials in the size. All of them then have every moment. */
bool is_dying_population(const Study *study);

/* extinction.c: for a question about the size alone, at the end or in the limit. */
Formula *extinction_method(const Attempt *attempt, const Poly *asked, When when);
