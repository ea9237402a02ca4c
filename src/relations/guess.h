/* Relations of low degree among any formulas: found from exact terms, and proven by `check`. */
#pragma once

#include "base/limits.h"
#include "query/engine.h"
#include "relations/multivariate.h"

/* True only with a proof that it holds for n >= from. Formula i is the kept unknown i. */
bool relation_is_proven(const Multivariate *relation, const GPtrArray *formulas, int from,
                        const AnswerDraft *draft);
/* Appends proven relations that hold for n >= from. They are of degree 1 if `linear`. Returns the
 * degree up to which the search has missed none of those. */
int guess_relations(GPtrArray *relations, const GPtrArray *formulas, int from, bool linear,
                    const AnswerDraft *draft);
/* The values at n, as an array of Scalar. NULL if one is undefined. */
GArray *formulas_probe(const GPtrArray *formulas, int n, const Provisos *provisos);
