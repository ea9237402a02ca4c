/* Moments, cumulants and covariances from means. Each function returns NULL on an error, and takes
 * `given` as the indicator of a condition, or NULL. */
#pragma once

#include "query/engine.h"

/* The probability of the runs that count. It is an error if there are none. */
Formula *statistic_weight(AnswerDraft *draft, const Poly *given);
Formula *statistic_moment(AnswerDraft *draft, const Poly *x, int order, const Poly *given);
Formula *statistic_central(AnswerDraft *draft, const Poly *x, int order, const Poly *given);
/* The order is at least 1. */
Formula *statistic_cumulant(AnswerDraft *draft, const Poly *x, int order, const Poly *given);
Formula *statistic_covariance(AnswerDraft *draft, const Poly *x, const Poly *y, const Poly *given);
