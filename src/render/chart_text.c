/* A chart in characters. Lines are drawn in Braille dots, two across and four down in each cell,
 * and areas are shaded. Where there are several lines, marks tell them apart without colour. */
#include <math.h>

#include "base/each.h"
#include "render/chart.h"
#include "render/text.h"

enum { PLAIN_WIDTH = 72, WIDEST = 100, FEWEST_COLUMNS = 8, ROWS = 15, MARK_SPACING = 12 };
enum { BRAILLE = 0x2800, SHADE = 0x2591, FULL_ROW = 0x2836 };

static const char *const COLOURS[] = {"34", "31", "32", "35", "33", "36"};
static const char MARKS[] = "ox+*#@%&";

typedef struct {
    gunichar character; /* 0 if it is empty */
    int colour;
} Cell;

typedef struct {
    Axis x, y;
    int columns, rows, margin;
    Cell *cells;
} Canvas;

/* In cells, where a whole number is the middle of one. */
static double column_of(const Canvas *canvas, double x) {
    return axis_fraction(&canvas->x, x) * (canvas->columns - 1);
}

static double row_of(const Canvas *canvas, double y) {
    return (1 - axis_fraction(&canvas->y, y)) * (canvas->rows - 1);
}

static Cell *cell_at(const Canvas *canvas, double column, double row) {
    return &canvas->cells[(int)(row + 0.5) * canvas->columns + (int)(column + 0.5)];
}

static double between(double from, double to, double part) {
    return from + (to - from) * part;
}

static void draw_dot(const Canvas *canvas, double column, double row, int colour) {
    static const gunichar DOTS[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    Cell *cell = cell_at(canvas, column, row);
    gunichar dots = (cell->character & ~0xffU) == BRAILLE ? cell->character : BRAILLE;
    *cell = (Cell){dots | DOTS[(int)(4 * row + 2) % 4][(int)(2 * column + 1) % 2], colour};
}

static void draw_segment(const Canvas *canvas, const Vertex *a, const Vertex *b, int colour) {
    double left = column_of(canvas, a->x), right = column_of(canvas, b->x);
    double from = row_of(canvas, a->y), to = row_of(canvas, b->y);
    int steps = 1 + (int)fmax(2 * (right - left), 4 * fabs(to - from));
    for (int i = 0; i <= steps; i++)
        draw_dot(canvas, between(left, right, (double)i / steps),
                 between(from, to, (double)i / steps), colour);
}

static void shade_segment(const Canvas *canvas, const Vertex *a, const Vertex *b, int colour) {
    double left = column_of(canvas, a->x), right = column_of(canvas, b->x);
    /* A bar that is narrower than a column takes the nearest. */
    if (left < right && ceil(left) > right && a->y == b->y) {
        left = round((left + right) / 2);
        right = left + 0.5;
    }
    for (int column = (int)ceil(left); left < right && column <= right; column++) {
        double part = (column - left) / (right - left);
        double bottom = row_of(canvas, between(a->low, b->low, part));
        double top = row_of(canvas, between(a->y, b->y, part));
        for (int row = (int)(top + 0.5); top < bottom && row <= (int)(bottom + 0.5); row++)
            *cell_at(canvas, column, row) = (Cell){SHADE, colour};
    }
}

static void draw_trail(const Canvas *canvas, const Trail *trail) {
    for (guint i = 0; i < trail->vertices->len; i++) {
        const Vertex *v = vertex_at(trail, i), *before = i && !isnan(v[-1].y) ? v - 1 : v;
        if (!isnan(v->y))
            (trail->area ? shade_segment : draw_segment)(canvas, before, v, trail->colour);
    }
}

static gunichar mark_of(const Trail *trail) {
    return (gunichar)MARKS[trail->colour % (int)(sizeof MARKS - 1)];
}

static void draw_marks(const Canvas *canvas, const Trail *trail) {
    /* Each line starts at another column, so that two that coincide both show. */
    double next = 3 * (trail->colour + 1) % MARK_SPACING;
    for (guint i = 0; i < trail->vertices->len; i++) {
        const Vertex *v = vertex_at(trail, i);
        double column = column_of(canvas, v->x);
        if (isnan(v->y) || column < next)
            continue;
        *cell_at(canvas, column, row_of(canvas, v->y)) = (Cell){mark_of(trail), trail->colour};
        next = column + MARK_SPACING;
    }
}

static Canvas canvas_open(const Chart *chart, int width) {
    Canvas canvas = {.y = chart_y_axis(chart, 5)};
    for (int i = 0; i < canvas.y.ticks; i++) {
        g_autofree char *label = axis_label(&canvas.y, i);
        canvas.margin = MAX(canvas.margin, text_width(label) + 1);
    }
    int steps = MAX(canvas.y.ticks - 1, 1);
    canvas.rows = ROWS / steps * steps + 1;
    canvas.columns = MAX(width - canvas.margin - 2, FEWEST_COLUMNS);
    canvas.x = chart_x_axis(chart, MAX(canvas.columns / 8, 3));
    canvas.cells = g_new0(Cell, (gsize)(canvas.rows * canvas.columns));
    return canvas;
}

static void append_cells(GString *out, const Cell *cells, int count, bool coloured) {
    while (count && !cells[count - 1].character)
        count--;
    int current = -1;
    for (const Cell *cell = cells; cell < cells + count; cell++) {
        if (coloured && cell->character && cell->colour != current) {
            current = cell->colour;
            g_string_append_printf(out, "\033[%sm", COLOURS[current % (int)G_N_ELEMENTS(COLOURS)]);
        }
        g_string_append_unichar(out, cell->character ? cell->character : ' ');
    }
    g_string_append(out, current < 0 ? "" : "\033[0m");
}

static void append_words(GString *out, const char *text, int width, int indent) {
    g_autofree char *printable = text_printable(text);
    text_append_wrapped(out, printable, width, indent);
}

static void append_rows(GString *out, const Canvas *canvas, Style style) {
    int spacing = (canvas->rows - 1) / (canvas->y.ticks - 1);
    for (int row = 0; row < canvas->rows; row++) {
        g_autofree char *label =
            row % spacing ? NULL : axis_label(&canvas->y, canvas->y.ticks - 1 - row / spacing);
        g_string_append_printf(out, "%*s %s", canvas->margin - 1, label ? label : "",
                               label ? "┤" : "│");
        append_cells(out, cell_at(canvas, 0, row), canvas->columns, style.colour);
        g_string_append_c(out, '\n');
    }
}

/* A tick whose label has no room is left out. */
static void append_x_axis(GString *out, const Canvas *canvas, const char *name) {
    g_autoptr(GString) rule = g_string_new(NULL), labels = g_string_new(NULL);
    int origin = canvas->margin + 1, end = origin + canvas->columns, drawn = 0;
    for (int i = 0; i < canvas->x.ticks; i++) {
        g_autofree char *label = axis_label(&canvas->x, i);
        int column = (int)(column_of(canvas, axis_tick(&canvas->x, i)) + 0.5);
        int length = text_width(label), start = MIN(origin + column - length / 2, end - length);
        if (start <= (int)labels->len)
            continue;
        g_string_append_printf(labels, "%*s%s", start - (int)labels->len, "", label);
        for (; drawn <= column; drawn++)
            g_string_append(rule, drawn == column ? "┬" : "─");
    }
    for (; drawn < canvas->columns; drawn++)
        g_string_append(rule, "─");
    g_string_append_printf(out, "%*s└%s\n%s\n", canvas->margin, "", rule->str, labels->str);
    g_autofree char *brief = text_abridged(name, canvas->columns);
    g_string_append_printf(out, "%*s%s\n", origin + MAX(canvas->columns - text_width(brief), 0) / 2,
                           "", brief);
}

static void append_legend(GString *out, const Trail *trail, bool marked, Style style) {
    Cell side = {trail->area ? SHADE : FULL_ROW, trail->colour}, key[] = {side, side, side};
    if (marked && !trail->area)
        key[1].character = mark_of(trail);
    /* The key takes the place of a margin, after the line is wrapped. */
    gssize start = (gssize)out->len, length = G_N_ELEMENTS(key);
    g_autofree char *line = g_strdup_printf("%*s %s", (int)length, "", trail->label);
    append_words(out, line, style.width, (int)length + 1);
    g_autoptr(GString) picture = g_string_new(NULL);
    append_cells(picture, key, (int)length, style.colour);
    g_string_insert(g_string_erase(out, start, length), start, picture->str);
}

void chart_append_text(GString *out, const Chart *chart, Style style) {
    int width = style.width, lines = 0;
    Canvas canvas = canvas_open(chart, width ? MIN(width, WIDEST) : PLAIN_WIDTH);
    FOR_EACH (const Trail, trail, chart->trails)
        if (trail->area)
            draw_trail(&canvas, trail);
    FOR_EACH (const Trail, trail, chart->trails)
        if (!trail->area) {
            draw_trail(&canvas, trail);
            lines++;
        }
    if (chart->title)
        append_words(out, chart->title, style.width, 2);
    FOR_EACH (const Trail, trail, chart->trails) {
        if (lines > 1 && !trail->area)
            draw_marks(&canvas, trail);
        append_legend(out, trail, lines > 1, style);
    }
    append_rows(out, &canvas, style);
    append_x_axis(out, &canvas, chart->x_label);
    FOR_EACH (const char, note, chart->notes)
        append_words(out, note, style.width, 2);
    g_free(canvas.cells);
}
