/* What follows `dist`:
 *
 *   NAME[(PARAMETERS)] ( = VALUE | mgf T = SUM | moment K = SUM )
 *       [values LOW..HIGH | support LOW..HIGH] [density X = SUM] [where CONDITION]
 *
 * The tree is a call of NAME whose children are the clauses, each a call of its keyword. */
#pragma once

#include "syntax/parser.h"

Node *parse_definition(Parser *parser);

/* The clause "parameters", "=", "mgf", "moment", "values", "support", "density" or "where", or
 * NULL. Its children are the parts above, in order. There is always a "parameters". */
const Node *definition_clause(const Node *definition, const char *keyword);
