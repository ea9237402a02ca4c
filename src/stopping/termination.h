/* Whether a program stops with probability 1, and in finite expected time. */
#pragma once

#include "moments/method.h"
#include "stopping/judge.h"

/* What it needs of the constants goes into the attempt's provisos. It sets no error. */
Termination termination_of(const Attempt *attempt);
