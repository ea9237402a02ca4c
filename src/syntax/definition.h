/* What follows `dist`:
 *
 *   NAME[(PARAMETERS)] [= VALUE | mgf T = SUM | moment K = SUM | falling K = SUM]
 *       [values LOW..HIGH | support LOW..HIGH] [mass K = SUM | density X = SUM] [where CONDITION]
 *
 * A mass or density may stand before the range, and does so if it is the only formula.
 * The tree is a call of NAME whose children are the clauses, each a call of its keyword. */
#pragma once

#include "syntax/parser.h"

Node *parse_definition(Parser *parser);

/* The clause "parameters", "=", or that of another keyword above; or NULL.
 * Its children are the parts above, in order. There is always a "parameters". */
const Node *definition_clause(const Node *definition, const char *keyword);

/* 1 for `inf`, -1 for `-inf`, and else 0. */
int infinite_sign(const Node *node);
/* A definition by a value, with the call's infinite arguments written in place of their
 * parameters. Where there is nothing to write, a new reference to the same tree. */
Node *definition_with_infinities(const Node *definition, const Node *call);
