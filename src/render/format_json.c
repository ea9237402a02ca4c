/* Each result or error as one line of JSON. Formulas are text that the shell reads back. */
#include "base/each.h"
#include "render/message.h"
#include "render/renderer.h"

/* A file's name can be any bytes. */
static json_t *json_of_text(const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return json_string_nocheck(valid);
}

static json_t *json_of_datum(const Datum *datum) {
    if (datum->kind == DATUM_PHRASE) {
        g_autofree char *text = phrase_text(datum->phrase);
        return json_of_text(text);
    }
    if (!datum->items)
        return datum->kind == DATUM_TRUTH     ? json_boolean(datum->integer)
               : datum->kind == DATUM_INTEGER ? json_integer(datum->integer)
               : datum->kind == DATUM_REAL    ? json_real(datum->real)
                                              : json_null();
    json_t *whole = datum->kind == DATUM_LIST ? json_array() : json_object();
    FOR_EACH (const Datum, item, datum->items)
        if (item->key)
            json_object_set_new(whole, item->key, json_of_datum(item));
        else
            json_array_append_new(whole, json_of_datum(item));
    return whole;
}

static void add_text(json_t *fields, const Result *result) {
    g_autoptr(GString) text = g_string_new(NULL);
    FOR_EACH (const ResultBlock, block, result->blocks)
        if (block->kind != BLOCK_ASIDE)
            block_append_text(text, block, (Style){FORMAT_TEXT, false, 0});
    if (text->len)
        json_object_set_new(fields, "text", json_stringn(text->str, text->len - 1));
}

static char *render_json(const Result *result, G_GNUC_UNUSED Style style) {
    json_auto_t *fields = json_of_datum(result->fields);
    if (result->narrated || !json_object_size(fields))
        add_text(fields, result);
    return json_object_size(fields) ? json_line(true, fields) : g_strdup("");
}

static char *error_json(const Error *error, G_GNUC_UNUSED const Loop *loop,
                        G_GNUC_UNUSED Style style) {
    json_auto_t *fields = json_pack("{so}", "error", message_json(error->message));
    if (error->places->len) {
        Span place = g_array_index(error->places, Span, 0);
        if (place.source->file)
            json_object_set_new(fields, "file", json_of_text(place.source->file));
        json_object_set_new(fields, "line", json_integer(span_line_number(place)));
        json_object_set_new(fields, "column", json_integer(span_column(place)));
    }
    if (error->hint)
        json_object_set_new(fields, "hint", message_json(error->hint));
    return json_line(false, fields);
}

const Renderer JSON_RENDERER = {render_json, error_json, .for_programs = true, .draws = true};
