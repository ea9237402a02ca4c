/* Results as lines for a terminal or a text file. Control characters are made harmless. */
#include "base/each.h"
#include "render/renderer.h"
#include "render/text.h"

/* How much further than a line of formulas its continuation is indented. */
enum { FORMULA_HANG = 4 };

static bool has_math(const Phrase *phrase) {
    for (guint i = 0; i < phrase->len; i++)
        if (piece_at(phrase, i)->math)
            return true;
    return false;
}

static void append_phrase(GString *out, const ResultBlock *block, int width) {
    g_autofree char *text = phrase_text(block->phrase);
    const char *label = block->label ? block->label : "";
    int padding = block->label ? MAX(block->column - block->margin - text_width(label), 1) : 0;
    g_autofree char *line =
        g_strdup_printf("%*s%s%*s%s", block->margin, "", label, padding, "", text);
    g_autofree char *printable = text_printable(line);
    int hang = has_math(block->phrase) ? FORMULA_HANG : 0;
    text_append_wrapped(out, printable, width, MAX(block->margin, block->column) + hang);
}

static void append_heading(GString *out, const Phrase *title, bool bold) {
    g_autofree char *text = phrase_text(title), *printable = text_printable(text);
    g_string_append_printf(out, bold ? "%s\033[1m%s\033[0m\n" : "%s%s\n", out->len ? "\n" : "",
                           printable);
}

void block_append_text(GString *out, const ResultBlock *block, Style style) {
    switch (block->kind) {
    case BLOCK_HEADING:
        return append_heading(out, block->phrase, style.colour);
    case BLOCK_PARAGRAPH:
    case BLOCK_ANSWER:
    case BLOCK_ASIDE:
    case BLOCK_ITEM:
        return append_phrase(out, block, style.width);
    case BLOCK_LISTING:
        return append_phrase(out, block, 0);
    case BLOCK_GAP:
        g_string_append_c(out, '\n');
        return;
    case BLOCK_TABLE:
        return grid_append_text(out, block->grid);
    case BLOCK_BARS:
        return bars_append_text(out, block->bars, block->phrase, style.width);
    case BLOCK_CHART:
        return chart_append_text(out, block->chart, style);
    }
}

static char *render_text(const Result *result, Style style) {
    GString *out = g_string_new(result->fresh_page && style.width ? "\033[H\033[2J" : "");
    FOR_EACH (const ResultBlock, block, result->blocks)
        block_append_text(out, block, style);
    return g_string_free(out, false);
}

const Renderer TEXT_RENDERER = {render_text, error_text, .draws = true};
