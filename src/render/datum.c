#include "render/datum.h"

#include "base/each.h"

static Datum *datum_of(Datum datum) {
    if (datum.kind >= DATUM_LIST)
        datum.items = g_ptr_array_new_with_free_func((GDestroyNotify)datum_free);
    return g_memdup2(&datum, sizeof datum);
}

void datum_free(Datum *datum) {
    if (!datum)
        return;
    g_free(datum->key);
    g_clear_pointer(&datum->phrase, g_array_unref);
    g_clear_pointer(&datum->items, g_ptr_array_unref);
    g_free(datum);
}

Datum *datum_null(void) {
    return datum_of((Datum){.kind = DATUM_NULL});
}

Datum *datum_truth(bool truth) {
    return datum_of((Datum){DATUM_TRUTH, .integer = truth});
}

Datum *datum_integer(slong integer) {
    return datum_of((Datum){DATUM_INTEGER, .integer = integer});
}

Datum *datum_real(double real) {
    return datum_of((Datum){DATUM_REAL, .real = real});
}

Datum *datum_phrase(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return datum_of((Datum){DATUM_PHRASE, .phrase = phrase});
}

Datum *datum_list(void) {
    return datum_of((Datum){.kind = DATUM_LIST});
}

Datum *datum_formulas(const GPtrArray *nodes) {
    Datum *list = datum_list();
    FOR_EACH (const Node, node, nodes)
        datum_add(list, datum_phrase("%N", node));
    return list;
}

Datum *datum_record(void) {
    return datum_of((Datum){.kind = DATUM_RECORD});
}

void datum_add(Datum *list, Datum *item) {
    g_assert(list->kind == DATUM_LIST);
    g_ptr_array_add(list->items, item);
}

void datum_set(Datum *record, const char *key, Datum *value) {
    g_assert(record->kind == DATUM_RECORD && !value->key);
    value->key = g_strdup(key);
    FOR_EACH (Datum, field, record->items)
        if (g_str_equal(field->key, key)) {
            record->items->pdata[field_index] = value;
            datum_free(field);
            return;
        }
    g_ptr_array_add(record->items, value);
}

void datum_merge(Datum *record, Datum *other) {
    FOR_EACH (Datum, field, other->items) {
        g_autofree char *key = g_steal_pointer(&field->key);
        other->items->pdata[field_index] = NULL;
        datum_set(record, key, field);
    }
    datum_free(other);
}
