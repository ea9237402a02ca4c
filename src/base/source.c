#include "base/source.h"

#include <string.h>

char *bytes_printable(const char *bytes) {
    GString *text = g_string_new(NULL);
    while (*bytes) {
        gunichar character = g_utf8_get_char_validated(bytes, -1);
        if (g_unichar_validate(character) && !g_unichar_iscntrl(character) &&
            g_unichar_type(character) != G_UNICODE_FORMAT) {
            g_string_append_unichar(text, character);
            bytes = g_utf8_next_char(bytes);
        } else {
            g_string_append_printf(text, "\\x%02x", (guchar)*bytes++);
        }
    }
    return g_string_free(text, false);
}

Source *source_new(const char *file, const char *text, int first_line) {
    Source *source = g_rc_box_new(Source);
    *source = (Source){file ? bytes_printable(file) : NULL, g_utf8_make_valid(text, -1), first_line,
                       g_strdup(file)};
    return source;
}

Source *source_ref(Source *source) {
    return source ? g_rc_box_acquire(source) : NULL;
}

static void source_clear(void *data) {
    Source *source = data;
    g_free(source->file);
    g_free(source->path);
    g_free(source->text);
}

void source_unref(Source *source) {
    if (source)
        g_rc_box_release_full(source, source_clear);
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, MAX(first.end, last.end)};
}

bool span_contains(Span outer, Span inner) {
    return outer.source && outer.source == inner.source && outer.start <= inner.start &&
           inner.end <= outer.end;
}

Span span_line(Span span) {
    const char *text = span.source->text;
    int start = span.start;
    while (start > 0 && text[start - 1] != '\n')
        start--;
    return (Span){span.source, start, start + (int)strcspn(text + start, "\n")};
}

int span_line_number(Span span) {
    int line = span.source->first_line;
    for (int i = 0; i < span.start; i++)
        line += span.source->text[i] == '\n';
    return line;
}

int span_column(Span span) {
    int start = span_line(span).start;
    return 1 + (int)g_utf8_strlen(span.source->text + start, span.start - start);
}

char *span_text(Span span) {
    GString *out = g_string_new(NULL);
    for (int i = span.start; i < span.end; i++) {
        const char *text = span.source->text;
        if (text[i] != '#' && text[i] != '\n') {
            g_string_append_c(out, text[i]);
            continue;
        }
        i += (int)strcspn(text + i, "\n");
        i += (int)strspn(text + i, "\n \t") - 1;
        if (out->len && out->str[out->len - 1] != ' ')
            g_string_append_c(out, ' ');
    }
    return g_string_free(out, false);
}
