#include "model/missing.h"

#include "base/each.h"

bool fail_missing_values(Error **error, Span span, const GPtrArray *names) {
    g_autoptr(GString) list = g_string_new(NULL), example = g_string_new(NULL);
    FOR_EACH (const char, name, names) {
        g_string_append_printf(list, "%s%s", name_index ? ", " : "", name);
        g_string_append_printf(example, "%s%s = ...", name_index ? ", " : "", name);
    }
    fail(error, span, "this needs %s for %s", names->len > 1 ? "values" : "a value", list->str);
    return error_hint(error, "add 'with %s', or use 'set'", example->str);
}
