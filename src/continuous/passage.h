/* A loop that runs only while one continuous value, its position, is short of a level, and whose
 * steps do not depend on where it is and never go back. A product counts by its logarithm. */
#pragma once

#include "continuous/probe.h"

typedef struct {
    Probe *probe;
    const Atom *x; /* the variable; in results it stands for the position */
    const Atom *y; /* the distance to a level */
    int direction; /* the position is direction*x, or direction*log(x) */
    bool logarithmic;
    /* The steps are alike between these. The far one is the level. */
    Scalar ends[2];
    bool has_start;
} Passage;

void passage_clear(Passage *passage);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Passage, passage_clear)

/* Whether the loop is of that kind. */
bool passage_find(Passage *passage, Probe *probe);

/* The variable in terms of a position, and the position in terms of the variable. */
Poly passage_variable(const Passage *passage, const Poly *position);
Poly passage_position(const Passage *passage);
/* The indicator that the position is below this one, as a function of the variable. */
Poly passage_below(const Passage *passage, const Poly *position);
/* The mean of p after one iteration, as a function of the position between the ends. */
Poly passage_step(const Passage *passage, const Poly *p);
/* The mean of m over the iterations that go on and end below the mark, for any position. */
Poly passage_reach(const Passage *passage, const Monomial *m);
/* The mean of m over the iterations that go on and advance by less than y. False unless its pieces
 * are the same at every position. */
bool passage_kernel(Poly *r, const Passage *passage, const Monomial *m);
/* The mean of p after the first statements, as a function of the mark. */
Poly passage_start(const Passage *passage, const Poly *p);
