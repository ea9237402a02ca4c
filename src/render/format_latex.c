/* Results as paragraphs of LaTeX, in which all but the formulas is escaped. */
#include <string.h>

#include "base/each.h"
#include "notation/print.h"
#include "render/renderer.h"
#include "render/text.h"

enum { SOURCE_WIDTH = 1000 };

static const char PREAMBLE[] = "\\documentclass{article}\n"
                               "\\usepackage{amsmath}\n"
                               "\\addtolength{\\textwidth}{4cm} \\addtolength{\\hoffset}{-2cm}\n"
                               "\\begin{document}\n"
                               "\\raggedright\n"
                               "\\lineskiplimit=4pt \\lineskip=4pt\n\n";
static const char POSTAMBLE[] = "\n\\end{document}\n";

/* A sign between two formulas joins them into one. */
static const char *joining_sign(const char *text) {
    static const char *const SIGNS[][2] = {{" = ", " = "},      {" == ", " = "},
                                           {" <= ", " \\leq "}, {" >= ", " \\geq "},
                                           {" ~ ", " \\sim "},  {" := ", " := "}};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
        if (g_str_equal(text, SIGNS[i][0]))
            return SIGNS[i][1];
    return NULL;
}

/* Sets the signs that stand in our sentences, and their wide gaps. */
static void append_prose(GString *out, const char *text) {
    static const char *const SIGNS[][2] = {{"n \\textgreater{}= ", "$n \\geq {}$"},
                                           {"n = ", "$n = {}$"},
                                           {"\\textasciitilde{} -", "$\\approx -$"},
                                           {"\\textasciitilde{} ", "$\\approx$ "},
                                           {"   ", "\\quad "}};
    g_autofree char *valid = g_utf8_make_valid(text, -1), *escaped = latex_escape(valid);
    for (const char *at = escaped; *at;) {
        size_t i = at == escaped || *at == ' ' || at[-1] == ' ' ? 0 : G_N_ELEMENTS(SIGNS);
        while (i < G_N_ELEMENTS(SIGNS) && !g_str_has_prefix(at, SIGNS[i][0]))
            i++;
        if (i == G_N_ELEMENTS(SIGNS)) {
            g_string_append_c(out, *at++);
            continue;
        }
        g_string_append(out, SIGNS[i][1]);
        at += strlen(SIGNS[i][0]);
        at += strspn(at, " ");
    }
}

/* Inline formulas, unlike displayed ones, break by themselves where the line ends. */
char *phrase_latex(const Phrase *phrase) {
    GString *out = g_string_new(NULL);
    bool in_math = false;
    for (guint i = 0; i < phrase->len; i++) {
        const Piece *piece = piece_at(phrase, i);
        if (piece->math) {
            g_autofree char *latex = node_latex(piece->math);
            g_string_append_printf(out, "%s%s", in_math ? "" : "$\\displaystyle ", latex);
            in_math = true;
        } else if (in_math && i + 1 < phrase->len && joining_sign(piece->text)) {
            g_string_append(out, joining_sign(piece->text));
        } else {
            g_string_append(out, in_math ? "$" : "");
            append_prose(out, piece->text);
            in_math = false;
        }
    }
    return g_string_free(g_string_append(out, in_math ? "$" : ""), false);
}

static void append_paragraph(GString *out, const ResultBlock *block) {
    g_autoptr(Phrase) phrase = block->label ? phrase_new("%s    %P", block->label, block->phrase)
                                            : g_array_ref(block->phrase);
    g_autofree char *body = phrase_latex(phrase);
    g_autofree char *line =
        g_strconcat("\\noindent\\hangindent=3em ", block->margin ? "\\quad " : "", body,
                    "\\par\\smallskip", NULL);
    text_append_wrapped(out, line, SOURCE_WIDTH, 0);
}

/* In a typewriter face, so that columns stay aligned. */
static void append_verbatim(GString *out, const ResultBlock *block) {
    g_autoptr(GString) text = g_string_new(NULL);
    block_append_text(text, block, (Style){FORMAT_TEXT, false, 0});
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
    for (char **line = lines; line[0] && line[1]; line++) {
        g_autofree char *escaped = latex_escape(*line);
        g_autoptr(GString) spaced = g_string_new(escaped);
        g_string_replace(spaced, " ", "\\ ", 0);
        g_string_append(g_string_prepend(spaced, "\\noindent\\texttt{"), "}\\par");
        text_append_wrapped(out, **line ? spaced->str : "\\medskip", SOURCE_WIDTH, 0);
    }
}

static void append_block(GString *out, const ResultBlock *block) {
    if (block->kind == BLOCK_HEADING) {
        g_autofree char *title = phrase_latex(block->phrase);
        g_string_append_printf(out, "%s\\subsection*{%s}\n", out->len ? "\n" : "", title);
    } else if (block->kind < BLOCK_LISTING) {
        append_paragraph(out, block);
    } else {
        append_verbatim(out, block);
    }
}

static char *render_latex(const Result *result, G_GNUC_UNUSED Style style) {
    GString *out = g_string_new(NULL);
    FOR_EACH (const ResultBlock, block, result->blocks)
        append_block(out, block);
    if (result->document)
        g_string_append(g_string_prepend(out, PREAMBLE), POSTAMBLE);
    return g_string_free(out, false);
}

const Renderer LATEX_RENDERER = {render_latex, error_text, .draws = false};
