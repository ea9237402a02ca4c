/* A chart as an SVG file: the title and the legend, the frame, and then the notes. */
#include <math.h>

#include "base/each.h"
#include "render/chart.h"
#include "render/text.h"

enum { WIDTH = 720, FRAME_HEIGHT = 340, EDGE = 24, LINE = 20, LETTER = 8, LONGEST_TEXT = 90 };
enum { MOST_DOTS = 41 };

/* They stay distinct for readers who do not tell red from green. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#56b4e9"};

typedef struct {
    GString *out;
    Axis x, y;
    int left, top; /* of the frame */
} Sheet;

static const char *colour_of(const Trail *trail) {
    return COLOURS[trail->colour % (int)G_N_ELEMENTS(COLOURS)];
}

static double across(const Sheet *sheet, double x) {
    return sheet->left + axis_fraction(&sheet->x, x) * (WIDTH - 2 * EDGE - sheet->left);
}

static double down(const Sheet *sheet, double y) {
    return sheet->top + (1 - axis_fraction(&sheet->y, y)) * FRAME_HEIGHT;
}

static void append_text(GString *out, double x, double y, const char *anchor, const char *text) {
    g_autofree char *printable = text_printable(text);
    g_autofree char *brief = text_abridged(printable, LONGEST_TEXT);
    g_autofree char *escaped = g_markup_escape_text(brief, -1);
    g_string_append_printf(out, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">%s</text>\n", x, y,
                           anchor, escaped);
}

/* A command of a path. The locale has no say in its numbers. */
static void append_step(GString *out, char command, double x, double y) {
    char first[G_ASCII_DTOSTR_BUF_SIZE], second[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf(out, "%c%s %s", command, g_ascii_formatd(first, sizeof first, "%.1f", x),
                           g_ascii_formatd(second, sizeof second, "%.1f", y));
}

static void open_path(GString *out, const Trail *trail, int thickness) {
    if (trail->area)
        g_string_append_printf(out, "<path fill=\"%s\" fill-opacity=\"0.3\" d=\"",
                               colour_of(trail));
    else
        g_string_append_printf(out,
                               "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%d\" "
                               "stroke-linecap=\"round\" stroke-linejoin=\"round\" d=\"",
                               colour_of(trail), thickness);
}

static void append_legend(GString *out, const Trail *trail, int baseline) {
    open_path(out, trail, 2);
    g_string_append_printf(out, trail->area ? "M%d %dv-6h24v12h-24z\"/>\n" : "M%d %dh24\"/>\n",
                           EDGE, baseline - 4);
    append_text(out, EDGE + 32, baseline, "start", trail->label);
}

static void append_rule(GString *out, double x, double y, double right, double below) {
    g_string_append(out, "<path stroke=\"#dddddd\" d=\"");
    append_step(out, 'M', x, y);
    append_step(out, 'L', right, below);
    g_string_append(out, "\"/>\n");
}

static void append_axes(const Sheet *sheet, const char *name) {
    double right = across(sheet, sheet->x.high), bottom = down(sheet, sheet->y.low);
    for (int i = 0; i < sheet->y.ticks; i++) {
        g_autofree char *label = axis_label(&sheet->y, i);
        double y = down(sheet, axis_tick(&sheet->y, i));
        append_rule(sheet->out, sheet->left, y, right, y);
        append_text(sheet->out, sheet->left - LETTER, y + 4, "end", label);
    }
    for (int i = 0; i < sheet->x.ticks; i++) {
        g_autofree char *label = axis_label(&sheet->x, i);
        double x = across(sheet, axis_tick(&sheet->x, i));
        append_rule(sheet->out, x, sheet->top, x, bottom);
        append_text(sheet->out, x, bottom + LINE, "middle", label);
    }
    g_string_append_printf(sheet->out,
                           "<path fill=\"none\" stroke=\"#444444\" d=\"M%d %dV%.0fH%.0f\"/>\n",
                           sheet->left, sheet->top, bottom, right);
    append_text(sheet->out, (sheet->left + right) / 2, bottom + 2 * LINE, "middle", name);
}

/* The vertices from `start` to before `end`, among which there is no gap. */
static void append_stretch(const Sheet *sheet, const Trail *trail, guint start, guint end) {
    for (guint i = start; i < end; i++)
        append_step(sheet->out, i == start ? 'M' : 'L', across(sheet, vertex_at(trail, i)->x),
                    down(sheet, vertex_at(trail, i)->y));
    for (guint i = end; trail->area && i > start; i--)
        append_step(sheet->out, 'L', across(sheet, vertex_at(trail, i - 1)->x),
                    down(sheet, vertex_at(trail, i - 1)->low));
    /* With this, one vertex alone is a dot. */
    g_string_append(sheet->out, "h0");
}

static void append_trail(const Sheet *sheet, const Trail *trail, bool dots) {
    guint count = trail->vertices->len;
    open_path(sheet->out, trail, dots ? 6 : 2);
    for (guint start = 0; start < count;) {
        guint end = start;
        while (end < count && !isnan(vertex_at(trail, end)->y) && !(dots && end > start))
            end++;
        if (end > start)
            append_stretch(sheet, trail, start, end);
        start = MAX(end, start + 1);
    }
    g_string_append(sheet->out, "\"/>\n");
}

static void append_trails(const Sheet *sheet, const Chart *chart) {
    FOR_EACH (const Trail, trail, chart->trails)
        if (trail->area)
            append_trail(sheet, trail, false);
    FOR_EACH (const Trail, trail, chart->trails) {
        if (!trail->area)
            append_trail(sheet, trail, false);
        if (!trail->area && trail->vertices->len <= MOST_DOTS)
            append_trail(sheet, trail, true);
    }
}

static int widest_label(const Axis *axis) {
    int widest = 0;
    for (int i = 0; i < axis->ticks; i++) {
        g_autofree char *label = axis_label(axis, i);
        widest = MAX(widest, text_width(label));
    }
    return widest;
}

char *chart_svg(const Chart *chart) {
    g_autoptr(GString) body = g_string_new(NULL);
    int baseline = EDGE - LINE / 2;
    if (chart->title)
        append_text(body, EDGE, baseline += LINE, "start", chart->title);
    FOR_EACH (const Trail, trail, chart->trails)
        append_legend(body, trail, baseline += LINE);
    Sheet sheet = {body, chart_x_axis(chart, 10), chart_y_axis(chart, 8), .top = baseline + LINE};
    if (widest_label(&sheet.x) > 6)
        sheet.x = chart_x_axis(chart, 4);
    sheet.left = EDGE + LETTER * (widest_label(&sheet.y) + 1);
    append_axes(&sheet, chart->x_label);
    append_trails(&sheet, chart);
    baseline = sheet.top + FRAME_HEIGHT + 2 * LINE;
    FOR_EACH (const char, note, chart->notes)
        append_text(body, EDGE, baseline += LINE, "start", note);
    return g_strdup_printf("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                           "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\">\n"
                           "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n%s</svg>\n",
                           WIDTH, baseline + LINE, WIDTH, baseline + LINE, body->str);
}
