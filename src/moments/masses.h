/* Averages over a discrete draw by adding up its mass. */
#pragma once

#include "moments/pass.h"

/* Whether the draw has a `mass`, and its values lie between two numbers. */
bool has_finite_mass(const Draw *draw);
/* The sum over the values from `first` to `last` of p times the mass. */
bool add_up_mass(Poly *r, const Poly *p, const Draw *draw, slong first, slong last,
                 const BackwardPass *pass);
/* E[p], where has_finite_mass. */
bool average_by_mass(Poly *p, const Draw *draw, const BackwardPass *pass);
