/* Questions as people write them on paper. Their tokens are rewritten to the one spelling that the
 * grammar reads, before it groups them, so that p(1 - p)^2 squares only the second factor:
 *
 *   E(x)  V[x]  variance x  after(mean t)  P[x = 1, y = 2]  |a|  n*p(1 - p)  n!  1/e
 *
 * Each function rewrites from the parser's next token on, and so moves all its tokens. */
#pragma once

#include "syntax/parser.h"

typedef enum { MEANING_NONE, MEANING_CONSTANT, MEANING_VARIABLE } Meaning;

/* The user's own names, which win over every new spelling. */
typedef struct {
    Meaning (*meaning)(const void *data, const char *name);
    const void *data;
} Glossary;

/* False on an error, where what was written has two readings. */
bool respell_question(Parser *parser, Glossary glossary);
/* Only |a| as abs(a). */
void respell_bars(Parser *parser);
