/* What is known of one loop: its paths, an invariant, and the cases of an iteration. */
#pragma once

#include "base/limits.h"
#include "stopping/paths.h"

/* States in which the same paths can be taken. An unknown counts as part of the state. */
typedef struct {
    Constraints *known;
    GPtrArray *paths; /* borrowed from the steps */
} Region;

typedef struct {
    Tracer *tracer;
    const Code *code;
    GPtrArray *entries; /* the paths up to the loop on which its guard holds */
    GPtrArray *steps;   /* through the guard and the body, from any state */
    /* The steps once more, forked by whether the guard holds after them. */
    GPtrArray *onward, *leaving;
    GPtrArray *read;        /* of Atom: the variables whose values an iteration uses */
    GArray *bounds;         /* of Poly: each is 0 at a threshold that may matter */
    Constraints *invariant; /* holds whenever an iteration begins */
    GPtrArray *regions;     /* they cover all such states; NULL until study_divide */
} Study;

/* Borrows the entries, which have passed the guard. NULL on an error. */
Study *study_new(const Runner *runner, const Code *loop, GPtrArray *entries);
void study_free(Study *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Study, study_free)

/* Finds the regions. False if they are too many, or a probability may lie outside [0, 1]. */
bool study_divide(Study *study, Error **error);
/* Whether p, on the path, brings draws and unknowns together. The result of an inner loop may
 * depend on the draws before it, so no mean can then be taken. */
bool path_is_entangled(const Tracer *tracer, const Path *path, const Poly *p);
/* The mean of the change of p in one iteration, to the power. False if there is no formula. */
bool study_moment(Poly *r, const Study *study, const Region *region, const Poly *p, int power);
/* What one path adds to that. */
bool study_path_moment(Poly *r, const Study *study, const Path *path, const Poly *p, int power);

/* Takes an entry to the end of the loop: each variable that the loop assigns becomes an unknown,
 * with the facts that are proven of it. */
void study_skip(const Study *study, GPtrArray *entries);
