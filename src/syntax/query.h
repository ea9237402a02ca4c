/* Questions. A command such as `var x` is read as its bracket form, here Var[x]. */
#pragma once

#include "syntax/forms.h"
#include "syntax/parser.h"

typedef struct {
    Node *expression;
    GPtrArray *with; /* of assignments, or NULL */
    Node *at;        /* or NULL */
} Query;

void query_clear(Query *query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Query, query_clear)

/* A command that is a query, or an expression over bracket forms. */
Node *parse_question(Parser *parser);
/* X, or E[X] for the same. */
Node *parse_averaged(Parser *parser);
/* `with` and `at`, if they are there. */
bool parse_modifiers(Parser *parser, Query *query);
/* A question and its modifiers. */
bool parse_query(Parser *parser, Query *query);
/* p = 1/2 */
Node *parse_binding(Parser *parser);
