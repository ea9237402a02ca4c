/* What steers a walk: the variables that must be known exactly, and the linear forms in the others
 * that conditions compare. Private to charting.c. */
#pragma once

#include "stopping/walk.h"

typedef struct {
    Poly form;     /* its last coefficient is 1 */
    bool symbolic; /* it is compared with a constant */
    /* Where it only ever rises (1) or falls (-1), all values from the cap on behave alike. */
    int direction;
    Scalar cap;
} Form;

typedef struct {
    GPtrArray *exact; /* of Atom */
    GArray *forms;
} Forms;

#define form_at(forms_, i) (&g_array_index((forms_)->forms, Form, (i)))

Forms forms_of(const RandomWalk *walk);
void forms_clear(Forms *forms);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Forms, forms_clear)

/* Writes a reduced polynomial as slope * form + rest, where the rest has only exact variables.
 * Returns the index of the form, or -1 if the slope is 0. */
int forms_split(Scalar *slope, Poly *rest, const Forms *forms, const Poly *p);
