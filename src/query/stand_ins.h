/* Inside a bracket, n and other brackets are not random. Each largest part that is made of them is
 * read as a formula, and a symbol stands in for it in the bracket's polynomials. */
#pragma once

#include "query/engine.h"

typedef struct StandIns {
    Node *bracket; /* with names in place of those parts */
    GPtrArray *names;
    GArray *symbols; /* of Poly, one for each name; the value itself where it is constant */
    GPtrArray *formulas;
} StandIns;

/* NULL on an error. */
StandIns *stand_ins_of(AnswerDraft *draft, const Node *bracket);
void stand_ins_free(StandIns *stand_ins);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StandIns, stand_ins_free)

bool poly_has_stand_in(const Poly *p, const StandIns *stand_ins);
/* Whether each one occurs only rationally, in the coefficients. */
bool stand_ins_come_out(const Poly *p, const StandIns *stand_ins);
/* A coefficient, with the formulas put back. */
Formula *stand_ins_formula(const StandIns *stand_ins, const Scalar *coefficient);
