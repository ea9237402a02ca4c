/* A sequence along one residue class of n. Roots that differ by a root of unity meet there, so what
 * rises in steps or alternates has one leading term in each class. */
#pragma once

#include "base/limits.h"
#include "formula/formula.h"

/* A step that turns every root whose angle is a simple fraction of a turn onto the positive axis.
 * It is a guess, and 1 if there is none: a section is right for any step. */
int sequence_period(const Sequence *s, const Conditions *facts);
int formula_period(const Formula *f, const Conditions *facts);

/* n -> s(step*n + residue). NULL on an error. */
Sequence *sequence_section(const Sequence *s, int step, int residue, Error **error);
/* The same for a C-finite formula. */
Formula *formula_section(const Formula *f, int step, int residue, Error **error);

/* Splits each factor at the roots that its highest weight does not use, as z^2 - 2 is split for
 * sqrt(2)^n. NULL on an error. */
Sequence *sequence_without_idle_roots(const Sequence *s, Error **error);
