/* One renderer for each format prints results and errors. A new format is a file that defines one,
 * its name in style.h, and its line in renderer.c. */
#pragma once

#include "base/error.h"
#include "model/loop.h"
#include "render/result.h"
#include "render/style.h"

typedef struct {
    /* Ready to print; empty if there is nothing to say. */
    char *(*result)(const Result *result, Style style);
    /* Places in a line of the loop, which may be NULL, show its number. */
    char *(*error)(const Error *error, const Loop *loop, Style style);
    bool for_programs; /* nothing is abridged, and errors stand among the results */
    bool draws;        /* it can show a chart */
} Renderer;

extern const Renderer TEXT_RENDERER, JSON_RENDERER, LATEX_RENDERER, NOTEBOOK_RENDERER;

const Renderer *renderer_of(Format format);

/* What one format lends to the others. */

/* format_text.c: appends one block as lines. */
void block_append_text(GString *out, const ResultBlock *block, Style style);
/* format_latex.c: for LaTeX's text mode, with the formulas between dollar signs. */
char *phrase_latex(const Phrase *phrase);
/* errors.c: with each of its places quoted and marked. */
char *error_text(const Error *error, const Loop *loop, Style style);
