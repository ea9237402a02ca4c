#include "render/chart.h"

#include <math.h>

#include "base/each.h"
#include "render/approximate.h"

static void trail_free(void *data) {
    Trail *trail = data;
    g_free(trail->label);
    g_array_unref(trail->vertices);
    g_free(trail);
}

Chart *chart_new(const char *x_label, bool whole_x) {
    Chart *chart = g_new(Chart, 1);
    *chart = (Chart){NULL, g_strdup(x_label), whole_x, g_ptr_array_new_with_free_func(trail_free),
                     g_ptr_array_new_with_free_func(g_free)};
    return chart;
}

void chart_free(Chart *chart) {
    if (!chart)
        return;
    g_free(chart->title);
    g_free(chart->x_label);
    g_ptr_array_unref(chart->trails);
    g_ptr_array_unref(chart->notes);
    g_free(chart);
}

Trail *chart_add_trail(Chart *chart, const char *label, bool area, int colour) {
    Trail *trail = g_new(Trail, 1);
    *trail = (Trail){g_strdup(label), area, colour, g_array_new(false, false, sizeof(Vertex))};
    g_ptr_array_add(chart->trails, trail);
    return trail;
}

void chart_add_note(Chart *chart, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(chart->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void trail_add(Trail *trail, Vertex vertex) {
    g_array_append_val(trail->vertices, vertex);
}

void trail_add_bar(Trail *trail, double left, double right, double height) {
    Vertex corners[] = {{left, 0, 0}, {left, height, 0}, {right, height, 0}, {right, 0, 0}};
    g_array_append_vals(trail->vertices, corners, G_N_ELEMENTS(corners));
}

/* An extent that doubles cannot divide is widened. */
static Axis extent(const Chart *chart, bool vertical) {
    Axis axis = {.low = INFINITY, .high = -INFINITY};
    FOR_EACH (const Trail, trail, chart->trails)
        for (guint i = 0; i < trail->vertices->len; i++) {
            const Vertex *v = vertex_at(trail, i);
            double high = vertical ? v->y : v->x, low = vertical && trail->area ? v->low : high;
            axis.low = fmin(axis.low, low);
            axis.high = fmax(axis.high, high);
        }
    double size = fmax(fabs(axis.low), fabs(axis.high));
    if (axis.high - axis.low <= fmax(1e-13 * size, 1e-300)) {
        double room = size > 1e-290 ? size / 10 : 1;
        axis.low -= room;
        axis.high += room;
    }
    return axis;
}

/* The least of 1, 2 or 5 times a power of ten that is not below x. */
static double round_step(double x) {
    double power = pow(10, floor(log10(x))), rest = x / power - 1e-9;
    return power * (rest <= 1 ? 1 : rest <= 2 ? 2 : rest <= 5 ? 5 : 10);
}

/* A rounding error must not push the ends past a tick. */
static const double SLACK = 1e-6;

Axis chart_x_axis(const Chart *chart, int wanted) {
    Axis axis = extent(chart, false);
    axis.step = fmax(round_step((axis.high - axis.low) / wanted), chart->whole_x ? 1 : 0);
    double first = ceil(axis.low / axis.step - SLACK);
    axis.first = first * axis.step;
    axis.ticks = (int)(floor(axis.high / axis.step + SLACK) - first) + 1;
    return axis;
}

Axis chart_y_axis(const Chart *chart, int wanted) {
    Axis axis = extent(chart, true);
    axis.step = round_step((axis.high - axis.low) / wanted);
    double first = floor(axis.low / axis.step + SLACK), last = ceil(axis.high / axis.step - SLACK);
    axis.first = axis.low = first * axis.step;
    axis.high = last * axis.step;
    axis.ticks = (int)(last - first) + 1;
    return axis;
}

double axis_tick(const Axis *axis, int i) {
    return axis->first + i * axis->step;
}

char *axis_label(const Axis *axis, int i) {
    return approximate_text(axis_tick(axis, i), axis->step);
}

double axis_fraction(const Axis *axis, double value) {
    return CLAMP((value - axis->low) / (axis->high - axis->low), 0, 1);
}
