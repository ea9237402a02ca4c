/* The mean at given times. The question goes back one iteration at a time as a piecewise function
 * of the state, and draws that cannot yet be integrated go along with it. */
#pragma once

#include "moments/method.h"

/* Terms up to the horizon. They keep a program of their own, and are worked out on demand. */
Formula *mean_by_integrated_steps(const Attempt *attempt, const Poly *p, slong horizon);
