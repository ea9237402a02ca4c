/* How far someone has stepped through an expansion. A walk holds monomials only. Each command
 * traces the current one anew, so nothing here points into a program. */
#pragma once

#include "moments/worklist.h"

typedef struct {
    guint monomial; /* in the worklist */
    guint taken;    /* how many of its steps have been shown */
    bool finished;  /* its recurrence has been */
    guint known;    /* the length of the worklist by then */
} Position;

typedef struct {
    Poly start;
    GPtrArray *with; /* the values of constants that `expand` was given, or NULL */
    Worklist worklist;
    GArray *positions; /* one for `expand`, and one for each step since */
} Walk;

/* Takes over the polynomial. */
Walk *walk_new(Poly start, GPtrArray *with);
void walk_free(Walk *walk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Walk, walk_free)

Position walk_position(const Walk *walk);
bool walk_is_closed(const Walk *walk);
/* Takes the step to `next`. If that finishes a monomial, those of its recurrence are to come. */
void walk_advance(Walk *walk, Position next, const Poly *recurrence);
/* Takes back all but so many positions. */
void walk_go_back(Walk *walk, guint positions);
