/* Lines are put in their final form as they are added: harmless on a terminal, or as paragraphs of
 * LaTeX in which all but the formulas is escaped. */
#include "render/report.h"

#include <stdlib.h>
#include <string.h>

#include "notation/print.h"

/* Around a formula in LaTeX. No UTF-8 holds this byte, so no name or comment can pose as one. */
#define MATH_MARK "\xff"

enum { LATEX_SOURCE_WIDTH = 1000 };

Report report_open(Style style) {
    return (Report){style, g_string_new(NULL), json_object()};
}

void report_close(Report *report) {
    g_string_free(report->text, true);
    json_decref(report->object);
}

/* A sign between two formulas joins them into one. */
static const char *joining_sign(const char *text) {
    static const char *const SIGNS[][2] = {
        {" = ", " = "},      {" == ", " = "},     {" <= ", " \\leq "}, {" ~ ", " \\sim "},
        {" <= ", " \\leq "}, {" >= ", " \\geq "}, {" := ", " := "}};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
        if (g_str_equal(text, SIGNS[i][0]))
            return SIGNS[i][1];
    return NULL;
}

/* Sets the signs that stand in our sentences, and their wide gaps. */
static void append_prose(GString *out, const char *text) {
    static const char *const PHRASES[][2] = {{"n \\textgreater{}= ", "$n \\geq {}$"},
                                             {"n = ", "$n = {}$"},
                                             {"\\textasciitilde{} -", "$\\approx -$"},
                                             {"\\textasciitilde{} ", "$\\approx$ "},
                                             {"   ", "\\quad "}};
    g_autofree char *escaped = latex_escape(text);
    for (const char *at = escaped; *at;) {
        size_t i = at == escaped || *at == ' ' || at[-1] == ' ' ? 0 : G_N_ELEMENTS(PHRASES);
        while (i < G_N_ELEMENTS(PHRASES) && !g_str_has_prefix(at, PHRASES[i][0]))
            i++;
        if (i == G_N_ELEMENTS(PHRASES)) {
            g_string_append_c(out, *at++);
            continue;
        }
        g_string_append(out, PHRASES[i][1]);
        at += strlen(PHRASES[i][0]);
        at += strspn(at, " ");
    }
}

/* Inline formulas, unlike displayed ones, break by themselves where the line ends. */
static char *latex_paragraph(const char *line) {
    size_t margin = strspn(line, " ");
    GString *out = g_string_new("\\noindent\\hangindent=3em ");
    if (margin)
        g_string_append(out, "\\quad ");
    g_auto(GStrv) parts = g_strsplit(line + margin, MATH_MARK, -1);
    for (int i = 0; parts[i]; i++) {
        bool between = i && parts[i + 1];
        if (i % 2)
            g_string_append(out, parts[i]);
        else if (between && joining_sign(parts[i]))
            g_string_append(out, joining_sign(parts[i]));
        else {
            g_string_append(out, i ? "$" : "");
            append_prose(out, parts[i]);
            g_string_append(out, parts[i + 1] ? "$\\displaystyle " : "");
        }
    }
    g_string_append(out, "\\par\\smallskip");
    return g_string_free(out, false);
}

/* In a typewriter face, so that columns stay aligned. */
static char *latex_verbatim(const char *line) {
    g_autofree char *escaped = latex_escape(line);
    g_auto(GStrv) words = g_strsplit(escaped, " ", -1);
    g_autofree char *spaced = g_strjoinv("\\ ", words);
    return g_strdup_printf("\\noindent\\texttt{%s}\\par", spaced);
}

static void add_line(Report *report, const char *line, bool wrapped, int indent) {
    if (report->style.format != FORMAT_LATEX) {
        g_autofree char *printable = text_printable(line);
        bool wraps = wrapped && report->style.format == FORMAT_TEXT;
        text_append_wrapped(report->text, printable, wraps ? report->style.width : 0, indent);
        return;
    }
    g_autofree char *latex = !*line                               ? g_strdup("\\medskip")
                             : wrapped || strstr(line, MATH_MARK) ? latex_paragraph(line)
                                                                  : latex_verbatim(line);
    text_append_wrapped(report->text, latex, LATEX_SOURCE_WIDTH, 0);
}

G_GNUC_PRINTF(4, 0)
static void add_lines(Report *report, bool wrapped, int indent, const char *format,
                      va_list arguments) {
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    char *line = text;
    do {
        size_t length = strcspn(line, "\n"), ending = line[length] == '\n';
        line[length] = '\0';
        add_line(report, line, wrapped, indent);
        line += length + ending;
    } while (*line);
}

void report_line(Report *report, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(report, false, 0, format, arguments);
    va_end(arguments);
}

void report_wrapped(Report *report, int indent, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(report, true, indent, format, arguments);
    va_end(arguments);
}

void report_heading(Report *report, const char *title) {
    bool latex = report->style.format == FORMAT_LATEX;
    bool bold = report->style.format == FORMAT_TEXT && report->style.colour;
    g_autofree char *text = latex ? latex_escape(title) : text_printable(title);
    if (report->text->len)
        g_string_append_c(report->text, '\n');
    g_string_append_printf(report->text,
                           latex  ? "\\subsection*{%s}\n"
                           : bold ? "\033[1m%s\033[0m\n"
                                  : "%s\n",
                           text);
}

void report_set(Report *report, const char *key, json_t *value) {
    json_object_set_new(report->object, key, value);
}

static json_t *text_json(const GString *text) {
    return json_stringn(text->str, text->len - (text->len > 0));
}

void report_include_text(Report *report) {
    report_set(report, "text", text_json(report->text));
}

char *report_math(const Report *report, const Node *node) {
    if (report->style.format != FORMAT_LATEX)
        return node_text(node);
    g_autofree char *latex = node_latex(node);
    return g_strconcat(MATH_MARK, latex, MATH_MARK, NULL);
}

char *json_line(bool ok, json_t *fields) {
    json_auto_t *object = json_pack("{sb}", "ok", ok);
    json_object_update(object, fields);
    char *text = json_dumps(object, JSON_COMPACT);
    char *line = g_strconcat(text, "\n", NULL);
    free(text);
    return line;
}

char *report_output(const Report *report) {
    const GString *text = report->text;
    if (report->style.format == FORMAT_JSON && json_object_size(report->object))
        return json_line(true, report->object);
    if (report->style.format != FORMAT_JSON || !text->len)
        return g_strdup(text->str);
    json_auto_t *fields = json_pack("{so}", "text", text_json(text));
    return json_line(true, fields);
}
