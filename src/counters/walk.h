/* Follows a block forwards, with each variable as a polynomial in the state before the block and in
 * unknowns for what is drawn. What comes out as a constant is known: it depends at most on n.
 * On the way it copies the statements, with what is known put in. */
#pragma once

#include "model/program.h"

enum { MET_KNOWN = 1, MET_UNKNOWN = 2 };

/* What the copies take for granted. */
typedef struct {
    GArray *divisors;    /* of Scalar: they are not zero */
    Conditions *domains; /* of roots and logarithms */
    Conditions *bounds;  /* of probabilities and parameters that are known */
    GArray *open;    /* of Poly in the state before the block: the other bounds say it is >= 0 */
    GArray *chances; /* likewise, but the copies are wrong unless it is: see thresholds.h */
    bool unsure;     /* it has met a bound that is in neither list */
    slong from;      /* the comparisons with n come out as the copies say from here on */
    bool used;       /* something known has been put in */
    /* NULL, or borrowed: from each function to whether its argument was known, as MET_ flags. */
    GHashTable *functions;
    /* The first rule that every run which comes to the block breaks, or NULL. */
    Error *fault;
    bool out_of_bounds; /* that is a bound, and no domain */
} Findings;

Findings findings_none(void);
void findings_clear(Findings *findings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Findings, findings_clear)

typedef struct {
    const Program *program;
    GHashTable *state; /* from a variable to a Poly; one that is absent stands for itself */
    /* NULL while counters are being looked for. Comparisons with n then stay undecided. */
    Findings *findings;
    bool certain; /* every run that comes to the block gets this far */
    int unknowns;
} Walk;

Walk walk_start(const Program *program, Findings *findings);
void walk_clear(Walk *walk);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Walk, walk_clear)

/* Whether the atom is an unknown between 0 and 1. */
bool atom_is_share(const Atom *atom);
/* Takes over the value. */
void walk_set(Walk *walk, const Atom *variable, Poly value);
/* p in terms of the state before the block. */
Poly walk_value(Walk *walk, const Poly *p);
/* p in the same variables, but for those that are known, and functions of what is. */
Poly walk_resolve(Walk *walk, const Poly *p, Span span);
/* An array that owns the copies, which borrow from the originals. */
GPtrArray *walk_block(Walk *walk, const GPtrArray *block);
