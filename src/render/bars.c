#include "render/bars.h"

#include <math.h>

#include "render/text.h"

enum { LONGEST_BAR = 40, SHORTEST_BAR = 4, FULL_BLOCK = 0x2588, WIDEST_NAME = 20 };

static void bar_clear(void *data) {
    Bar *bar = data;
    g_array_unref(bar->label);
    g_array_unref(bar->figure);
}

GArray *bar_array_new(void) {
    GArray *bars = g_array_new(false, false, sizeof(Bar));
    g_array_set_clear_func(bars, bar_clear);
    return bars;
}

/* The characters after the full block are each an eighth narrower. */
static char *blocks(double length) {
    GString *text = g_string_new(NULL);
    for (int eighths = (int)round(8 * length); eighths > 0; eighths -= 8)
        g_string_append_unichar(text, (gunichar)(FULL_BLOCK + MAX(8 - eighths, 0)));
    return g_string_free(text, false);
}

void bars_append_text(GString *out, const GArray *bars, const Phrase *name, int width) {
    static const char HEADING[] = "probability";
    g_autofree char *whole = phrase_text(name), *brief = text_abridged(whole, WIDEST_NAME);
    int labels = text_width(brief), figures = text_width(HEADING), room = LONGEST_BAR;
    double highest = 0;
    for (guint i = 0; i < bars->len; i++) {
        g_autofree char *label = phrase_text(bar_at(bars, i)->label);
        g_autofree char *figure = phrase_text(bar_at(bars, i)->figure);
        labels = MAX(labels, text_width(label));
        figures = MAX(figures, text_width(figure));
        highest = fmax(highest, bar_at(bars, i)->height);
    }
    if (width)
        room = CLAMP(width - labels - figures - 7, SHORTEST_BAR, LONGEST_BAR);
    g_string_append_printf(out, "  %*s%s  %*s\n", labels - text_width(brief), "", brief, figures,
                           HEADING);
    for (guint i = 0; i < bars->len; i++) {
        const Bar *bar = bar_at(bars, i);
        g_autofree char *label = phrase_text(bar->label), *figure = phrase_text(bar->figure);
        g_autofree char *picture = blocks(highest > 0 ? room * bar->height / highest : 0);
        g_string_append_printf(out, "  %*s  %*s%s%s\n", labels, label, figures, figure,
                               *picture ? "  " : "", picture);
    }
}

Chart *bars_chart(const GArray *bars, const char *name) {
    double span = bar_at(bars, bars->len - 1)->position - bar_at(bars, 0)->position;
    double gap = span > 0 ? span : 1;
    bool whole = true;
    for (guint i = 0; i < bars->len; i++) {
        whole &= bar_at(bars, i)->position == round(bar_at(bars, i)->position);
        if (i)
            gap = fmin(gap, bar_at(bars, i)->position - bar_at(bars, i - 1)->position);
    }
    double reach = fmax(0.4 * gap, span / 800);
    Chart *chart = chart_new(name, whole);
    Trail *trail = chart_add_trail(chart, "probability", true, 0);
    for (guint i = 0; i < bars->len; i++)
        trail_add_bar(trail, bar_at(bars, i)->position - reach, bar_at(bars, i)->position + reach,
                      bar_at(bars, i)->height);
    return chart;
}
