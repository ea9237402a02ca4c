/* A line of prose with formulas in it, kept as values until a renderer prints it. */
#pragma once

#include "syntax/node.h"

typedef struct {
    char *text; /* or NULL */
    Node *math; /* or NULL */
} Piece;

/* An array of Piece. */
typedef GArray Phrase;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Phrase, g_array_unref)
#define piece_at(phrase, i) (&g_array_index((phrase), Piece, (i)))

/* The format takes %s, %d, %u, %ld and %%; %N borrows a Node, %T takes one over, and %S is a
 * Scalar; %L borrows an array of Node, and lists them; %P borrows another Phrase. */
Phrase *phrase_new(const char *format, ...);
Phrase *phrase_new_valist(const char *format, va_list arguments);
void phrase_append(Phrase *phrase, const char *format, ...);
/* With its formulas as text. */
char *phrase_text(const Phrase *phrase);

/* An array that owns its phrases. */
GPtrArray *phrase_array_new(void);
/* Appends a phrase, unless the array is NULL. */
void phrases_add(GPtrArray *phrases, const char *format, ...);
