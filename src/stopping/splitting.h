/* How a path forks, at a draw or at a comparison. Private to paths.c. */
#pragma once

#include "stopping/paths.h"

/* As path_value, where the values beyond the variables are those of the draws from `first` on. */
Poly path_resolve(const Tracer *tracer, const Path *path, const Poly *p, int first);
/* Appends the value of this draw to each path, which has those from `first` up to it. */
bool split_draw(const Runner *runner, GPtrArray *paths, int first, int index);
/* Leaves no comparison in the values, and none of the state alone in the weights. */
bool split_comparisons(const Runner *runner, GPtrArray *paths);
