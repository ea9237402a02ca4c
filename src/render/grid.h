/* Columns of phrases, to be aligned for a person or written as CSV. */
#pragma once

#include "notation/phrase.h"

/* An array of columns of equal length, each an array of Phrase with its heading first. */
typedef GPtrArray Grid;

Grid *grid_new(void);
/* The new column, which takes over its heading and the phrases that are added to it. */
GPtrArray *grid_add_column(Grid *grid, Phrase *heading);

void grid_append_text(GString *out, const Grid *grid);
char *grid_csv(const Grid *grid);
