/* What the analyses of one program share: the variables that matter, the draws met so far, and what
 * is taken to hold of the constants. */
#pragma once

#include "moments/average.h"
#include "stopping/constraints.h"

typedef struct {
    /* A copy that borrows all but its facts, so that expressions can be compiled against it. */
    Program program;
    const Program *source;
    GPtrArray *variables; /* of Atom: those that matter. A path has a value for each. */
    Statement *noises;    /* holds every draw compiled so far */
    Averager *averager;
    guint averaged;    /* the draws that the averager knows */
    Conditions *where; /* what means have needed of the constants; also among the facts */
    GHashTable *signs; /* of scalars, by their keys and the facts at the time */
    int unknowns;      /* how many have been named */
} Tracer;

/* Follows what can affect a loop's guard, an `observe`, or a variable of `asked`, which may be
 * NULL. `supposed` joins the program's facts. */
Tracer *tracer_new(const Program *program, const Poly *asked, const Conditions *supposed);
void tracer_free(Tracer *tracer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tracer, tracer_free)

/* As scalar_signs under the facts, but remembered. */
Signs tracer_signs(const Tracer *tracer, const Scalar *s);

/* The index among `variables`, or -1. */
int tracer_index(const Tracer *tracer, const Atom *atom);
bool tracer_follows(const Tracer *tracer, const Code *code);
/* The variables that matter and that the block may assign. */
GPtrArray *tracer_assigned(const Tracer *tracer, const GPtrArray *block);
/* Adds the variables that the expression reads to the array. */
void node_add_variables(GPtrArray *variables, const Program *program, const Node *node);

/* Compiles an expression, whose draws are new ones. */
bool tracer_compile(Poly *r, Tracer *tracer, const Node *node, bool condition, Error **error);
const Draw *tracer_draw(const Tracer *tracer, const Atom *atom);
/* Whether it is the library's distribution of this name. */
bool tracer_draw_is(const Tracer *tracer, const Draw *draw, const char *name);
/* A new draw with the same bounds, whose law is not known: it has no mean, and is not fixed. */
const Atom *tracer_opaque_draw(Tracer *tracer, const Draw *model);
/* Whether the draw has the same law in every state, independent of the others. */
bool draw_is_fixed(const Draw *draw);
/* Whether every draw in p is fixed, stands outside functions, and has all its moments. */
bool tracer_is_plain(const Tracer *tracer, const Poly *p);
/* Averages over the draws. */
bool tracer_mean(Poly *p, Tracer *tracer, Error **error);

/* A new atom for a value of which nothing is known yet. */
const Atom *tracer_unknown(Tracer *tracer);
bool tracer_has_unknown(const Tracer *tracer, const Poly *p);
