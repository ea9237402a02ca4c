/* The methods that rewrite the program, and ask the ladder about the result. */
#pragma once

#include "query/engine.h"

/* The end of a counted loop is one iteration of the same loop without its count. */
Formula *counted_method(const Attempt *attempt, const MomentQuestion *question);
/* A main loop whose count or chances are drawn beforehand is summed up as an inner loop is. */
Formula *summary_method(const Attempt *attempt, const MomentQuestion *question);
/* Numbers in place of the starts that the loop overwrites. */
Formula *starts_method(const Attempt *attempt, const MomentQuestion *question);

/* The engine whose main loop is the last outermost loop, without its count if it has one. Where the
 * program has a main loop and no size, or no loop at all, that is the engine itself. */
Engine *engine_of_last_loop(Engine *engine, Error **error);
/* An engine that agrees with this one about the names in the tree from iteration n on, and in which
 * as few starts as may be are symbolic. */
Engine *engine_past_starts(Engine *engine, const Node *asked, const fmpz *n);
