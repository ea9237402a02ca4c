/* Moments, cumulants and covariances from means. Each function returns NULL on an error, and takes
 * `given` as the indicator of a condition, or NULL. */
#pragma once

#include "query/engine.h"

Formula *statistic_moment(Inquiry *inquiry, const Poly *x, int order, const Poly *given);
Formula *statistic_central(Inquiry *inquiry, const Poly *x, int order, const Poly *given);
/* The order is at least 1. */
Formula *statistic_cumulant(Inquiry *inquiry, const Poly *x, int order, const Poly *given);
Formula *statistic_covariance(Inquiry *inquiry, const Poly *x, const Poly *y, const Poly *given);
