#include "render/grid.h"

#include <string.h>

#include "base/each.h"

Grid *grid_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
}

GPtrArray *grid_add_column(Grid *grid, const char *heading) {
    GPtrArray *column = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(column, g_strdup(heading));
    g_ptr_array_add(grid, column);
    return column;
}

static guint row_count(const Grid *grid) {
    return ((const GPtrArray *)grid->pdata[0])->len;
}

void report_grid(Report *report, const Grid *grid) {
    g_autofree int *widths = g_new0(int, grid->len);
    FOR_EACH (const GPtrArray, column, grid)
        FOR_EACH (const char, cell, column)
            widths[column_index] = MAX(widths[column_index], text_width(cell));
    for (guint row = 0; row < row_count(grid); row++) {
        g_autoptr(GString) line = g_string_new(NULL);
        FOR_EACH (const GPtrArray, column, grid) {
            const char *cell = column->pdata[row];
            int margin = widths[column_index] - text_width(cell) + (column_index ? 2 : 0);
            g_string_append_printf(line, "%*s%s", margin, "", cell);
        }
        report_line(report, "%s", g_strchomp(line->str));
    }
}

/* A spreadsheet would run a cell that starts like a formula. In parentheses it is text there, and
 * still the same expression to the shell. */
static void append_cell(GString *out, const char *cell) {
    bool is_number = !cell[strspn(cell, "0123456789+-./e")];
    bool shielded = !is_number && strchr("=+-@", *cell), quoted = strpbrk(cell, ",;\"\n");
    g_autoptr(GString) text = g_string_new(cell);
    g_string_replace(text, "\"", "\"\"", 0);
    g_string_append_printf(out, "%s%s%s%s%s", quoted ? "\"" : "", shielded ? "(" : "", text->str,
                           shielded ? ")" : "", quoted ? "\"" : "");
}

char *grid_csv(const Grid *grid) {
    GString *out = g_string_new(NULL);
    for (guint row = 0; row < row_count(grid); row++)
        FOR_EACH (const GPtrArray, column, grid) {
            append_cell(out, column->pdata[row]);
            g_string_append_c(out, column_index + 1 < grid->len ? ',' : '\n');
        }
    return g_string_free(out, false);
}
