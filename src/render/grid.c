#include "render/grid.h"

#include <string.h>

#include "base/each.h"
#include "render/text.h"

Grid *grid_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
}

GPtrArray *grid_add_column(Grid *grid, Phrase *heading) {
    GPtrArray *column = phrase_array_new();
    g_ptr_array_add(column, heading);
    g_ptr_array_add(grid, column);
    return column;
}

static guint row_count(const Grid *grid) {
    return ((const GPtrArray *)grid->pdata[0])->len;
}

void grid_append_text(GString *out, const Grid *grid) {
    g_autofree int *widths = g_new0(int, grid->len);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    FOR_EACH (const GPtrArray, column, grid)
        FOR_EACH (const Phrase, cell, column) {
            char *text = phrase_text(cell);
            g_ptr_array_add(texts, text);
            widths[column_index] = MAX(widths[column_index], text_width(text));
        }
    for (guint row = 0; row < row_count(grid); row++) {
        g_autoptr(GString) line = g_string_new(NULL);
        for (guint column = 0; column < grid->len; column++) {
            const char *cell = texts->pdata[column * row_count(grid) + row];
            int margin = widths[column] - text_width(cell) + (column ? 2 : 0);
            g_string_append_printf(line, "%*s%s", margin, "", cell);
        }
        g_string_append_printf(out, "%s\n", g_strchomp(line->str));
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
            g_autofree char *cell = phrase_text(column->pdata[row]);
            append_cell(out, cell);
            g_string_append_c(out, column_index + 1 < grid->len ? ',' : '\n');
        }
    return g_string_free(out, false);
}
