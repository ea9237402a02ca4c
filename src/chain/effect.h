/* What a path does to the accumulators, as a number that equal effects share. An effect is an
 * earlier one and then one instruction, with the values that the state gave to its other parts. */
#pragma once

#include "chain/compute.h"
#include "chain/plan.h"

enum { NO_EFFECT = 0 };

typedef struct Effects Effects;

typedef struct {
    const Monomial *monomial;
    Value coefficient;
    Signs signs; /* of the random coefficient whose mean that is; it stays here if that is 0 */
} Share;

Effects *effects_new(const Plan *plan, Sources *sources);
void effects_free(Effects *effects);
/* The accumulator in a slot. */
const Atom *effects_atom(const Effects *effects, int slot);

/* Appends the values that the parts of the expression without an accumulator have. False as when a
 * computation gives VALUE_NONE. */
bool effects_capture(const Effects *effects, Computation *computation, const Expr *expr,
                     GArray *captured);
/* Follows an effect with an assignment or a draw, given what was captured of its operands. */
int effects_then(Effects *effects, int effect, const Instruction *instruction,
                 const GArray *captured);
/* Follows it with the draw behind a pending value. */
int effects_then_seal(Effects *effects, int effect, Value pending);

/* The mean of a product of accumulators after the effect, by the products before it: a borrowed
 * array of Share, or NULL on an error. With `absolute` the same terms bound its absolute value. */
const GArray *effects_image(Effects *effects, int effect, const Monomial *m, bool absolute,
                            Error **error);
/* Whether each such bound so far is the mean of the absolute value itself. */
bool effects_are_sharp(const Effects *effects);
