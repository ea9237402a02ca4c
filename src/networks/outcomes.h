/* Runs one statement on given values of the variables that it reads. */
#pragma once

#include "model/program.h"

/* `values` maps an Atom to its Scalar. False if it needs another, or a function other than a
 * comparison that the facts decide. */
bool poly_value(Scalar *r, const Poly *p, GHashTable *values, const Conditions *facts);
/* Appends to two arrays of Scalar the values that it can assign, perhaps more than once, and their
 * probabilities. False unless it always assigns its one target once, from finite choices. */
bool statement_outcomes(GArray *results, GArray *weights, const Statement *statement,
                        GHashTable *values, const Conditions *facts);
