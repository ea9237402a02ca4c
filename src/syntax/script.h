/* Cuts a stream of lines into chunks that run one at a time: a command, or a run of statements.
 * It never waits for more input than it needs, so it serves files, pipes and the prompt alike. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *text;
    int line; /* of its first line, from 1 */
} Chunk;

void chunk_free(Chunk *chunk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chunk, chunk_free)

typedef struct Script Script;

Script *script_new(void);
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

/* Takes one or more lines of UTF-8; the last needs no newline. */
void script_feed(Script *script, const char *lines);
/* Ends the run of statements, if any: at the end of input, or when the prompt has a whole one. */
void script_flush(Script *script);
/* Supplies the `end` of a block that is not indented, unless several are open. */
void script_end_flat_block(Script *script);
/* Whether the statements held so far are in the middle of a block or an expression. */
bool script_is_open(const Script *script);
/* The next complete chunk, or NULL. */
Chunk *script_take(Script *script);
