/* The user's definitions, as written: what `show` prints, `save` writes and the editor changes. */
#pragma once

#include "syntax/listing.h"

enum { DEFAULT_DIGITS = 17 };

typedef struct {
    Listing listing;
    GPtrArray *declarations; /* of Line: dist, set and assume */
    int digits;
} Loop;

Loop *loop_new(void);
Loop *loop_copy(const Loop *loop);
void loop_free(Loop *loop);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loop, loop_free)

bool loop_has_statements(const Loop *loop);
/* Forgets the statements, settings and assumptions, but not the distributions. */
void loop_forget_statements(Loop *loop);

/* Lines are numbered from 1. The guard of the main loop has no number. */
int loop_line_count(const Loop *loop);
const Line *loop_line(const Loop *loop, int number);
/* The part of the listing that holds the line, and its index there. */
GPtrArray *loop_part(const Loop *loop, int number, guint *index);
/* The line that holds the span, or NULL. `number` is 0 for a line without one. */
const Line *loop_line_at(const Loop *loop, Span span, int *number);

/* The loop file, or with `numbered` the display of `show`. */
char *loop_text(const Loop *loop, bool numbered);

/* The definition with this name, in any case, and this many parameters, among lines that are
 * declarations. A negative count matches any. */
const Node *find_distribution(const GPtrArray *declarations, const char *name, int count);
/* Reads a file of `dist` lines. */
GPtrArray *read_distributions(const char *path, Error **error);
