/* The course of one mean through a loop with counters.
 *
 * For large n all iterations are alike, and give one closed system with n in its coefficients. The
 * first few, where a comparison with a counter goes the other way or a coefficient has a pole, are
 * taken one by one. Each function returns false or NULL on an error. */
#pragma once

#include "base/limits.h"
#include "counters/counters.h"
#include "formula/formula.h"
#include "moments/cache.h"
#include "moments/reduce.h"

typedef struct Stretch Stretch;

typedef struct {
    const Counters *counters;
    Cache *cache;
    const Provisos *provisos;
    const Poly *asked;
    bool at_end;       /* the statements after the loop count too */
    bool random_guard; /* no counter tells when it fails */
    slong stop;        /* after so many iterations nothing changes; or -1 */
    /* The system, for n >= from. Row i is the mean of states[i] at n + 1. */
    GPtrArray *states;
    GHashTable *places; /* from a state to its index + 1 */
    GArray *rows;       /* of Poly */
    Poly goal;
    slong from;
    bool lasting; /* the system holds for ever, and not just if nothing breaks before `from` */
    bool used;    /* it differs from the system without counters */
    bool unsure;  /* a probability or a parameter is not proven to stay valid */
    GHashTable *functions; /* as in Findings */
    /* Private. */
    GHashTable *store, *iterations, *means;
    slong alike_from; /* the comparisons with counters go one way from here on */
    Poly guard;
    Reducer *head;
} Course;

/* Borrows everything. */
Course *course_new(const Counters *counters, Cache *cache, const Poly *asked,
                   const Provisos *provisos);
void course_free(Course *course);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Course, course_free)

/* Finds the system. */
bool course_close(Course *course);
/* Fails if iteration number step + 1 breaks a rule in every run, without a look at earlier ones. */
bool course_probe(Course *course, slong step);
/* E[p] after so many iterations. */
bool course_mean(Scalar *r, Course *course, const Poly *p, slong step);
/* The same for what was asked. `*defined` is false, with no error, if that has no value there. */
bool course_value(Scalar *r, bool *defined, Course *course, slong step);
