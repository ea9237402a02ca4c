/* A deterministic, linear loop whose variables are the means of some combinations. */
#pragma once

#include "query/engine.h"

/* Its text, for an array of Poly from combinations_of_degree. NULL on an error. */
char *synthesise_loop(const AnswerDraft *draft, const GArray *combinations);
