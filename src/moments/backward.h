/* The methods that take a question back through the program. */
#pragma once

#include "moments/method.h"

/* The paper's: a closed system of recurrences, solved. At the end of a loop, their limit. */
Formula *recurrences_method(const Attempt *attempt, const MomentQuestion *question);
/* One iteration at a time, which needs no closure. */
Formula *steps_method(const Attempt *attempt, const MomentQuestion *question);

/* E[p] as a C-finite sequence. */
Formula *closed_form_of(const Attempt *attempt, const Poly *p);

/* E[p] after n iterations, from any source. */
typedef Formula *(*MeanAtEvery)(const Attempt *attempt, const Poly *p);
typedef bool (*LimitOf)(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos);
/* Answers WHEN_END by the limit of the mean over the runs that have stopped, once that is shown to
 * be the mean at the end. */
Formula *mean_at_end(const Attempt *attempt, const MomentQuestion *question, MeanAtEvery mean,
                     LimitOf limit);
