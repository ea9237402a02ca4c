/* The real line of one symbol, cut at the roots of some rational functions of it. Each of them has
 * one sign in each cell, so questions about them are decided exactly.
 *
 * Cells count from the left. Cell 2*i + 1 is root i, and the even cells are the open intervals. */
#pragma once

#include "algebra/conditions.h"

typedef struct {
    const Symbol *symbol;
    GArray *roots; /* of qqbar_struct, ascending */
} Cells;

Cells cells_of(const Symbol *symbol);
void cells_clear(Cells *cells);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cells, cells_clear)

/* The symbol of which s is a rational function, of a degree low enough to cut by; or NULL. */
const Symbol *cells_symbol(const Scalar *s);
void cells_cut(Cells *cells, const Scalar *s);
/* Cuts by each of the conditions that is on this line. */
void cells_cut_conditions(Cells *cells, const Conditions *conditions);

guint cells_count(const Cells *cells);
/* For an s that it was cut by. At a pole it has no sign. */
Signs cells_signs(const Cells *cells, const Scalar *s, guint cell);
/* Whether the conditions that are on this line hold in the cell. */
bool cells_satisfies(const Cells *cells, const Conditions *conditions, guint cell);
/* False unless the root is rational or quadratic. */
bool cells_root(Scalar *r, const Cells *cells, guint cell);
