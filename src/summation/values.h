/* A closed form at one n: exactly, or in a ball. */
#pragma once

#include "summation/closed.h"

enum {
    LIMIT_SUMMED_TERMS = 1 << 16,   /* of a sum or product whose exact value is asked for */
    LIMIT_UNSUMMED_TERMS = 1 << 12, /* the same where the sum has no closed form */
    LIMIT_SYMBOLIC_TERMS = 64,      /* the same with constants, before `at` leaves it unsummed */
    LIMIT_ENCLOSED_TERMS = 1 << 20, /* that are added up for the digits of a slow nested sum */
};

/* False at a pole. The cost grows with the point. */
bool closed_value(Scalar *r, const Closed *c, slong point);
/* Whether it depends on no constant. */
bool closed_is_numeric(const Closed *c);
/* Whether its exact value at the point is affordable. */
bool closed_value_fits(const Closed *c, const fmpz *point);
/* For a form without constants. Indeterminate at a pole, and where the limit stops it. */
void closed_enclose(acb_t r, const Closed *c, const fmpz *point, slong precision);
