/* Questions. A command such as `var x` is read as its bracket form, here Var[x]. */
#pragma once

#include "syntax/forms.h"
#include "syntax/parser.h"

/* A time that is no number of iterations. */
typedef enum { EPOCH_NONE, EPOCH_END, EPOCH_LIMIT } Epoch;

typedef struct {
    Node *expression;
    GPtrArray *with; /* of assignments, or NULL */
    Node *at;        /* or NULL */
    Epoch epoch;     /* of `at end` or `at infinity`, until the expression says so itself */
} Query;

void query_clear(Query *query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Query, query_clear)

/* The epoch that the word `after` or `limit` stands for. */
Epoch epoch_named(const char *word);
/* after(x) or limit(x), or x itself for EPOCH_NONE. Takes over x. */
Node *epoch_around(Epoch epoch, Node *x);
/* The epoch of such a call. */
Epoch epoch_of(const Node *node);
/* Reads that word, if it stands before an operand. */
Epoch parse_epoch(Parser *parser);

/* A command that is a query, or an expression over bracket forms. `after Q`, `limit Q`,
 * `asymptotic Q` and `diff Q, p` become calls. */
Node *parse_question(Parser *parser);
/* X as the expression, for which E[X] may stand too, and then `with`. */
bool parse_averaged_query(Parser *parser, Query *query);
/* `with` and `at`, if they are there. */
bool parse_modifiers(Parser *parser, Query *query);
/* A question and its modifiers. */
bool parse_query(Parser *parser, Query *query);
/* p = 1/2 */
Node *parse_binding(Parser *parser);
