/* The formulas of a distribution's definition, at given arguments. */
#pragma once

#include "model/program.h"

/* The formula of the draw's clause with this keyword, where its variable has the value. */
bool draw_formula(Poly *r, const Program *program, const Draw *draw, const char *keyword,
                  const Poly *value, Error **error);

/* These take a definition with a `mass` and one constant for each parameter. The caller has checked
 * its `where`. */

/* The ends of its `values`. `bounded` is false for an end at infinity. */
bool definition_values(Scalar ends[2], bool bounded[2], const Program *program,
                       const Node *definition, const Scalar *arguments, Error **error);
/* The probability of a whole number between those ends. It may be 0. */
bool definition_mass(Scalar *r, const Program *program, const Node *definition,
                     const Scalar *arguments, const Scalar *value, Error **error);
