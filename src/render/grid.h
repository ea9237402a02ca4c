/* Columns of text, to be aligned for a person or written as CSV. */
#pragma once

#include "render/report.h"

/* An array of columns of equal length, each an array of strings with its heading first. */
typedef GPtrArray Grid;

Grid *grid_new(void);
/* The new column, which takes over the strings that are added to it. */
GPtrArray *grid_add_column(Grid *grid, const char *heading);

void report_grid(Report *report, const Grid *grid);
char *grid_csv(const Grid *grid);
