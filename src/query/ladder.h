/* The methods, in the order in which they are tried. */
#pragma once

#include "query/engine.h"

/* The first answer, or else the most telling of the reasons. The attempt's own engine is asked. */
Formula *ladder_climb(const Attempt *attempt, const MomentQuestion *question, bool hasty);
/* The same for a derived engine, on behalf of an attempt. */
Formula *ladder_delegate(const Attempt *attempt, Engine *derived, const MomentQuestion *question);
