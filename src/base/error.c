#include "base/error.h"

#include <string.h>

#include "base/each.h"

#define FORMAT_ARGUMENTS(text, format)                                                             \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    char *text = g_strdup_vprintf(format, arguments);                                              \
    va_end(arguments)

static void release_place(void *place) {
    source_unref(((Span *)place)->source);
}

static void replace(char **slot, char *text) {
    g_free(*slot);
    *slot = text;
}

bool fail(Error **error, Span span, const char *format, ...) {
    if (!error || *error)
        return false;
    FORMAT_ARGUMENTS(message, format);
    *error = g_new0(Error, 1);
    (*error)->message = message;
    (*error)->cause = CAUSE_OTHER;
    (*error)->places = g_array_new(false, false, sizeof(Span));
    g_array_set_clear_func((*error)->places, release_place);
    return error_add_place(error, span);
}

bool error_hint(Error **error, const char *format, ...) {
    if (error && *error) {
        FORMAT_ARGUMENTS(hint, format);
        replace(&(*error)->hint, hint);
    }
    return false;
}

bool error_prefix(Error **error, const char *format, ...) {
    if (error && *error) {
        FORMAT_ARGUMENTS(prefix, format);
        replace(&(*error)->message, g_strconcat(prefix, (*error)->message, NULL));
        g_free(prefix);
    }
    return false;
}

bool error_add_place(Error **error, Span span) {
    if (!error || !*error || !span.source)
        return false;
    GArray *places = (*error)->places;
    for (guint i = 0; i < places->len; i++)
        if (span_contains(span, g_array_index(places, Span, i)))
            return false;
    source_ref(span.source);
    g_array_append_val(places, span);
    return false;
}

bool error_locate(Error **error, Span span) {
    return error && *error && !(*error)->places->len && error_add_place(error, span);
}

bool error_relocate(Error **error, Span span) {
    if (error && *error)
        g_array_set_size((*error)->places, 0);
    return error_add_place(error, span);
}

bool error_mark(Error **error, Cause cause) {
    if (error && *error)
        (*error)->cause = cause;
    return false;
}

bool error_mark_infinite(Error **error, int sign) {
    if (error && *error)
        (*error)->sign = sign;
    return error_mark(error, CAUSE_INFINITE);
}

enum { LONGEST_SUGGESTION = 40 };

/* Edit distance without regard to case, where swapping two neighbours is one edit. */
static int distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            int differs = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
            cost[i][j] = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

bool error_suggest(Error **error, const char *name, const GPtrArray *known) {
    int length = (int)strlen(name);
    if (!error || !*error || length > LONGEST_SUGGESTION)
        return false;
    const char *nearest = NULL;
    int least = 2 + length / 4;
    FOR_EACH (const char, candidate, known) {
        int candidate_length = (int)strlen(candidate);
        if (candidate_length > LONGEST_SUGGESTION)
            continue;
        int cost = distance(name, length, candidate, candidate_length);
        if (cost < least) {
            least = cost;
            nearest = candidate;
        }
    }
    if (nearest)
        replace(&(*error)->message,
                g_strdup_printf("%s; did you mean '%s'?", (*error)->message, nearest));
    return false;
}

bool error_pass(Error **error, Error **from) {
    if (error && !*error)
        *error = g_steal_pointer(from);
    return false;
}

void error_free(Error *error) {
    if (!error)
        return;
    g_free(error->message);
    g_free(error->hint);
    g_array_unref(error->places);
    g_free(error);
}
