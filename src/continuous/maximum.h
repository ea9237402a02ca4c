/* A variable that is the greatest or the least of independent draws with one law, and of its start.
 * Its position, the variable or its negative, is below t with the chance start(t)*step(t)^n. */
#pragma once

#include "continuous/probe.h"

/* An interval in which nothing jumps. The functions are of the probe's mark. */
typedef struct {
    Scalar ends[2];
    bool bounded[2];
    Poly start, step;
    Poly asked;    /* the function whose mean is asked for */
    Scalar at_low; /* its value at the lower end itself */
} Stretch;

#define stretch_at(stretches, i) (&g_array_index((stretches), Stretch, (i)))

typedef struct {
    const Atom *variable;
    int direction;
    Poly start, step;
} Maximum;

void maximum_clear(Maximum *maximum);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Maximum, maximum_clear)

bool maximum_find(Maximum *maximum, const Atom *variable, Probe *probe);
/* The indicator that its position is below the mark. */
Poly maximum_below(const Maximum *maximum, const Probe *probe);
/* Gives the indicators in p their values for a position below all else. */
void maximum_look_from_below(Poly *p, const Maximum *maximum, Integrator *integrator);
/* The stretches in ascending order, for a function of the variable. NULL if that is not piecewise.
 */
GArray *maximum_stretches(const Maximum *maximum, const Poly *asked, Probe *probe);

/* A function of the mark at a point. */
Scalar value_at_point(const Poly *p, const Atom *mark, const Scalar *point, Integrator *integrator);
/* Its integral over the stretch. The integrator's trouble tells of a failure. */
Scalar stretch_integral(const Stretch *stretch, const Poly *p, const Atom *mark,
                        Integrator *integrator);
