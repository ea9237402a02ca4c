#include "render/mathjax.h"

#include <string.h>

#include "notation/print.h"
#include "render/text.h"

enum { ROW_WIDTH = 100 };
static const char ROW_END[] = " \\\\[3pt]\n", ROW_START[] = "\\displaystyle ";

typedef struct {
    GString *out;
    const char *font;
    bool wraps;
    int column;
    bool in_text; /* the font's brace is open */
} Row;

static void leave_text(Row *row) {
    if (row->in_text)
        g_string_append_c(row->out, '}');
    row->in_text = false;
}

static void append_math(Row *row, const char *latex) {
    leave_text(row);
    g_string_append(row->out, latex);
}

static void break_row(Row *row) {
    append_math(row, ROW_END);
    g_string_append_printf(row->out, "%s\\qquad ", ROW_START);
    row->column = 0;
}

/* Typesetters disagree on escapes inside \text, so what means something to one stands outside. */
static size_t append_sign(Row *row, const char *text) {
    static const char *const SIGNS[][2] = {
        {" = ", " = "},      {" == ", " = "},       {" <= ", " \\leq "},    {" >= ", " \\geq "},
        {" != ", " \\neq "}, {" ~ ", " \\approx "}, {"\\", "\\backslash "}, {"{", "\\{"},
        {"}", "\\}"},        {"$", "\\$"},          {"&", "\\&"},           {"#", "\\#"},
        {"%", "\\%"},        {"_", "\\_"},          {"^", "\\hat{\\ }"},    {"~", "{\\sim}"},
        {"<", "{<}"},        {">", "{>}"},          {"  ", "\\ \\ "}};
    if (!row->wraps && g_str_has_prefix(text, "  ")) {
        append_math(row, "\\hphantom{\\texttt{xx}}");
        return 2;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
        if (g_str_has_prefix(text, SIGNS[i][0]) && (row->wraps || !SIGNS[i][0][1])) {
            append_math(row, SIGNS[i][1]);
            return strlen(SIGNS[i][0]);
        }
    return 0;
}

static void append_prose(Row *row, const char *text) {
    g_autofree char *printable = text_printable(text);
    for (const char *at = printable; *at; row->column++) {
        size_t length = append_sign(row, at);
        if (length) {
            at += length;
        } else if (*at == '\n' || (*at == ' ' && row->wraps && row->column > ROW_WIDTH)) {
            break_row(row);
            at++;
        } else {
            if (!row->in_text)
                g_string_append_printf(row->out, "\\%s{", row->font);
            row->in_text = true;
            g_string_append_unichar(row->out, g_utf8_get_char(at));
            at = g_utf8_next_char(at);
        }
    }
}

bool mathjax_append_rows(GString *rows, const ResultBlock *block) {
    bool is_code = block->kind == BLOCK_LISTING, has_math = false;
    const char *font = block->kind == BLOCK_HEADING ? "textbf" : "text";
    Row row = {.out = rows, .font = is_code ? "texttt" : font, .wraps = !is_code};
    g_string_append_printf(rows, "%s%s", ROW_START, block->margin ? "\\quad " : "");
    if (block->label) {
        append_prose(&row, block->label);
        append_math(&row, "\\quad ");
    }
    for (guint i = 0; block->phrase && i < block->phrase->len; i++) {
        const Piece *piece = piece_at(block->phrase, i);
        if (!piece->math) {
            append_prose(&row, piece->text);
            continue;
        }
        g_autofree char *text = node_text(piece->math);
        if (is_code) {
            append_prose(&row, text);
            continue;
        }
        g_autofree char *latex = node_latex(piece->math);
        g_autoptr(GString) plain = g_string_new(latex);
        g_string_replace(plain, "\\allowbreak ", "", 0); /* which MathJax 2 lacks */
        append_math(&row, plain->str);
        row.column += text_width(text) * 2 / 3; /* a formula is narrower once it is typeset */
        has_math = true;
    }
    append_math(&row, ROW_END);
    return has_math;
}

char *mathjax_display(const char *rows) {
    int length = (int)(strlen(rows) - strlen(ROW_END));
    if (strstr(rows, ROW_END) == rows + length)
        return g_strdup_printf("$%.*s$", length, rows);
    return g_strdup_printf("$\\begin{array}{l}\n%.*s\n\\end{array}$", length, rows);
}
