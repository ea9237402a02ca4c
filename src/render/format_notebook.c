/* Results as Jupyter's displays, one line of JSON each: paragraphs with formulas in LaTeX, tables
 * in HTML and charts in SVG, always with the plain text beside them. */
#include <jansson.h>
#include <string.h>

#include "base/each.h"
#include "render/mathjax.h"
#include "render/renderer.h"
#include "render/text.h"

/* Past this, MathJax refuses to expand a macro. */
enum { MOST_LATEX_BYTES = 4000 };

/* The paragraphs since the last display. */
typedef struct {
    GString *out, *plain, *rows;
    bool has_math;
} Page;

static void append_display(GString *out, const GString *plain, const char *type, const char *rich) {
    g_autofree char *text =
        g_strchomp(g_utf8_make_valid(plain->str + strspn(plain->str, "\n"), -1));
    if (!*text && !rich)
        return;
    json_auto_t *display = json_pack("{ss}", "text/plain", text);
    if (rich)
        json_object_set_new(display, type, json_string(rich));
    g_autofree char *line = json_dumps(display, JSON_COMPACT);
    g_string_append_printf(out, "%s\n", line);
}

static void flush(Page *page) {
    bool typeset = page->has_math && page->rows->len <= MOST_LATEX_BYTES;
    g_autofree char *latex = typeset ? mathjax_display(page->rows->str) : NULL;
    append_display(page->out, page->plain, "text/latex", latex);
    g_string_truncate(page->plain, 0);
    g_string_truncate(page->rows, 0);
    page->has_math = false;
}

static void add_paragraph(Page *page, const ResultBlock *block, Style style) {
    g_autoptr(GString) rows = g_string_new(NULL);
    bool has_math = mathjax_append_rows(rows, block);
    if ((has_math || page->has_math) && page->rows->len + rows->len > MOST_LATEX_BYTES)
        flush(page);
    g_string_append(page->rows, rows->str);
    page->has_math |= has_math;
    block_append_text(page->plain, block, style);
}

/* MathJax leaves what is marked as code alone, dollar signs and all. */
static void append_cell(GString *html, const char *tag, const Phrase *cell) {
    g_autofree char *text = phrase_text(cell), *printable = text_printable(text);
    g_autofree char *escaped = g_markup_escape_text(printable, -1);
    g_string_append_printf(html, "<%s><code style=\"background:none\">%s</code></%s>", tag, escaped,
                           tag);
}

static char *grid_html(const Grid *grid) {
    GString *html = g_string_new("<table>\n<thead>\n");
    const GPtrArray *first = grid->pdata[0];
    for (guint row = 0; row < first->len; row++) {
        g_string_append(html, "<tr>");
        FOR_EACH (const GPtrArray, column, grid)
            append_cell(html, row ? "td" : "th", column->pdata[row]);
        g_string_append(html, row ? "</tr>\n" : "</tr>\n</thead>\n<tbody>\n");
    }
    return g_string_free(g_string_append(html, "</tbody>\n</table>"), false);
}

static char *bars_svg(const ResultBlock *block) {
    g_autofree char *name = phrase_text(block->phrase);
    g_autoptr(Chart) chart = block->bars->len ? bars_chart(block->bars, name) : NULL;
    return chart ? chart_svg(chart) : NULL;
}

static void add_figure(Page *page, const ResultBlock *block, Style style) {
    flush(page);
    g_autoptr(GString) plain = g_string_new(NULL);
    block_append_text(plain, block, style);
    g_autofree char *rich = block->grid   ? grid_html(block->grid)
                            : block->bars ? bars_svg(block)
                                          : chart_svg(block->chart);
    append_display(page->out, plain, block->grid ? "text/html" : "image/svg+xml", rich);
}

static char *render_notebook(const Result *result, Style style) {
    g_autoptr(GString) plain = g_string_new(NULL), rows = g_string_new(NULL);
    Page page = {g_string_new(NULL), plain, rows, false};
    FOR_EACH (const ResultBlock, block, result->blocks)
        if (block->grid || block->bars || block->chart)
            add_figure(&page, block, style);
        else
            add_paragraph(&page, block, style);
    flush(&page);
    return g_string_free(page.out, false);
}

const Renderer NOTEBOOK_RENDERER = {render_notebook, error_text, .draws = true};
