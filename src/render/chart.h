/* What a plot shows, apart from how a terminal or an SVG file draws it. */
#pragma once

#include <glib.h>

#include "render/style.h"

typedef struct {
    double x, y; /* y is NaN in a gap */
    double low;  /* an area reaches from here to y */
} Vertex;

typedef struct {
    char *label;
    bool area;        /* as opposed to a line */
    int colour;       /* the same for a line and its band */
    GArray *vertices; /* by ascending x */
} Trail;

#define vertex_at(trail, i) (&g_array_index((trail)->vertices, Vertex, (i)))

typedef struct {
    char *title; /* or NULL */
    char *x_label;
    bool whole_x; /* x takes only integers */
    GPtrArray *trails;
    GPtrArray *notes; /* of strings */
} Chart;

Chart *chart_new(const char *x_label, bool whole_x);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)

Trail *chart_add_trail(Chart *chart, const char *label, bool area, int colour);
void chart_add_note(Chart *chart, const char *format, ...) G_GNUC_PRINTF(2, 3);
void trail_add(Trail *trail, Vertex vertex);
/* A rectangle that stands on the x axis. */
void trail_add_bar(Trail *trail, double left, double right, double height);

/* The ticks are at `first`, `first + step`, ... */
typedef struct {
    double low, high;
    double first, step;
    int ticks;
} Axis;

/* Each has up to about `wanted` round steps. The y axis starts and ends on a tick.
 * The chart must have a vertex that is no gap. */
Axis chart_x_axis(const Chart *chart, int wanted);
Axis chart_y_axis(const Chart *chart, int wanted);
double axis_tick(const Axis *axis, int i);
char *axis_label(const Axis *axis, int i);
/* 0 at the low end, 1 at the high end. */
double axis_fraction(const Axis *axis, double value);

/* chart_text.c: appends the picture in characters. */
void chart_append_text(GString *out, const Chart *chart, Style style);
/* chart_svg.c */
char *chart_svg(const Chart *chart);
