/* The main loop as a walk on the integers, steered by a finite *phase*.
 *
 * The position is a linear form in the variables. Variables that neither steer nor make up the
 * position are *accumulators*. */
#pragma once

#include "base/limits.h"
#include "moments/method.h"
#include "stopping/paths.h"

/* The position is at most, or at least, this integer. */
typedef struct {
    Scalar at;
    bool upper;
} Fence;

typedef enum { MOVE_SHIFT, MOVE_JUMP, MOVE_VALUE } MoveKind;

/* A path from one phase. MOVE_VALUE reads off what was asked, which is the path's last value. */
typedef struct {
    MoveKind kind;
    const Path *path;
    int from, to; /* phases; a start has no `from` */
    GArray *fences;
    Scalar chance;
    Scalar amount; /* the shift, or the position after a jump */
} Move;

typedef struct {
    GArray *state;  /* of Poly: each variable in terms of the position and the accumulators */
    GArray *values; /* of Scalar: those of the walk's `steering` */
    GPtrArray *moves;
} Phase;

typedef struct {
    Tracer *tracer;
    const Provisos *provisos;
    const Poly *asked; /* borrowed */
    bool ends;         /* values are read when the program ends, and else in every state */
    GPtrArray *entries, *steps, *readings; /* of Path */
    GArray *hull;

    const Atom *position;
    Poly form;        /* the position in terms of the variables */
    GArray *steering; /* of Poly: what a phase fixes */
    int chosen;       /* the one among them that is the position instead, or -1 */
    GPtrArray *phases, *starts;
    int stride;        /* the largest shift */
    bool is_bare;      /* every phase and position is a value of the variables themselves */
    Sequence *by_size; /* NULL, or a part of the mean that is a sequence in the size */
    bool is_chain;     /* it has turned out to be a small chain, which is for another method */
} RandomWalk;

/* The paths alone, for a program whose one loop is the main one. NULL on an error. */
RandomWalk *random_walk_new(const Program *program, const Poly *asked, bool ends,
                            const Provisos *provisos);
void random_walk_free(RandomWalk *walk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RandomWalk, random_walk_free)

/* Finds the position, the phases and the moves. False on an error. */
bool walk_chart(RandomWalk *walk);

/* p without the variables that the linear equations of the loop determine. */
Poly walk_reduced(const RandomWalk *walk, const Poly *p);
/* p, which is about the state before a move, in the position and the accumulators. */
Poly walk_in_phase(const RandomWalk *walk, int phase, const Poly *p);
/* Declines, with a cause that any other method's outranks. Returns false. */
bool walk_unsuited(const RandomWalk *walk);
/* Fails for a loop that is a walk, but beyond the method. */
bool walk_refuse(const RandomWalk *walk, Cause cause, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Requires integer(x). */
bool walk_require_whole(const RandomWalk *walk, const Scalar *x);
Signs walk_signs(const RandomWalk *walk, const Scalar *x);
