#include "render/result.h"

#include <math.h>
#include <string.h>

#include "base/each.h"

enum { DETAIL_MARGIN = 2 };

static void block_free(void *data) {
    ResultBlock *block = data;
    g_clear_pointer(&block->phrase, g_array_unref);
    g_free(block->label);
    g_clear_pointer(&block->grid, g_ptr_array_unref);
    g_clear_pointer(&block->bars, g_array_unref);
    chart_free(block->chart);
    g_free(block);
}

Result result_open(void) {
    return (Result){g_ptr_array_new_with_free_func(block_free), .fields = datum_record()};
}

void result_close(Result *result) {
    g_ptr_array_unref(result->blocks);
    datum_free(result->fields);
}

static ResultBlock *add_block(Result *result, ResultBlock block) {
    ResultBlock *added = g_memdup2(&block, sizeof block);
    g_ptr_array_add(result->blocks, added);
    return added;
}

ResultBlock *result_add(Result *result, BlockKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return add_block(result, (ResultBlock){kind, .phrase = phrase});
}

ResultBlock *result_say(Result *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return add_block(result, (ResultBlock){BLOCK_PARAGRAPH, .phrase = phrase});
}

ResultBlock *result_detail(Result *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return add_block(result, (ResultBlock){BLOCK_PARAGRAPH, DETAIL_MARGIN, .phrase = phrase});
}

ResultBlock *result_item(Result *result, const char *label, int column, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return add_block(result, (ResultBlock){BLOCK_ITEM, .phrase = phrase, .label = g_strdup(label),
                                           .column = column});
}

void result_listing(Result *result, int margin, const char *text) {
    do {
        size_t length = strcspn(text, "\n");
        g_autofree char *line = g_strndup(text, length);
        result_add(result, BLOCK_LISTING, "%s", line)->margin = margin;
        text += length + (text[length] == '\n');
    } while (*text);
}

void result_gap(Result *result) {
    add_block(result, (ResultBlock){.kind = BLOCK_GAP});
}

void result_table(Result *result, Grid *grid) {
    add_block(result, (ResultBlock){BLOCK_TABLE, .grid = grid});
}

void result_bars(Result *result, const Node *quantity, GArray *bars) {
    result_add(result, BLOCK_BARS, "%N", quantity)->bars = bars;
}

static Datum *trail_fields(const Trail *trail) {
    Datum *fields = datum_record(), *points = datum_list();
    for (guint i = 0; i < trail->vertices->len; i++) {
        const Vertex *v = vertex_at(trail, i);
        if (isnan(v->y))
            continue;
        Datum *point = datum_list();
        datum_add(point, datum_real(v->x));
        if (trail->area)
            datum_add(point, datum_real(v->low));
        datum_add(point, datum_real(v->y));
        datum_add(points, point);
    }
    datum_set(fields, "label", datum_phrase("%s", trail->label));
    datum_set(fields, "kind", datum_phrase(trail->area ? "area" : "line"));
    datum_set(fields, "points", points);
    return fields;
}

void result_chart(Result *result, Chart *chart) {
    Datum *series = datum_list(), *notes = datum_list();
    FOR_EACH (const Trail, trail, chart->trails)
        datum_add(series, trail_fields(trail));
    FOR_EACH (const char, note, chart->notes)
        datum_add(notes, datum_phrase("%s", note));
    result_set(result, "series", series);
    result_set(result, "notes", notes);
    add_block(result, (ResultBlock){BLOCK_CHART, .chart = chart});
}

void result_set(Result *result, const char *key, Datum *value) {
    datum_set(result->fields, key, value);
}
