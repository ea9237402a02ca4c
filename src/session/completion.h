/* What Tab offers, by the words before the one being typed. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *names;   /* as in a Reply */
    const char *library; /* the folder of the standard library */
    bool in_block;       /* the line continues a listing */
} Vocabulary;

typedef struct {
    int start;        /* of the word in the line */
    GPtrArray *words; /* that it may become; a distribution comes with its "(" */
    bool files;       /* it may also be the name of a file */
} Candidates;

/* `line` is the text up to the cursor. */
Candidates completion_candidates(const Vocabulary *vocabulary, const char *line);
void candidates_clear(Candidates *candidates);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Candidates, candidates_clear)

/* These end a name. Only blanks and quotes end the name of a file. */
#define NAME_BREAKS " \t\n\"'+-*/^()[]{},;:=<>!&|@"
#define FILE_BREAKS " \t\n\"'"
