/* Paragraphs in the LaTeX that notebooks typeset. That has only a math mode, so a paragraph is rows
 * of an array, broken here, and its prose is in \text. */
#pragma once

#include "render/result.h"

/* Appends the rows of a block that is no table or picture. Returns whether it has a formula. */
bool mathjax_append_rows(GString *rows, const ResultBlock *block);
/* The rows as one formula, between dollar signs. */
char *mathjax_display(const char *rows);
