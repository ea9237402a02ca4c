#include "render/message.h"

#include <stdlib.h>
#include <string.h>

#include "render/text.h"

enum { LONGEST_MESSAGE = 600 };

static char *message_text(const char *message) {
    g_autofree char *printable = text_printable(message);
    return text_abridged(printable, LONGEST_MESSAGE);
}

void message_append(GString *out, bool is_hint, const char *message, Style style) {
    const char *label = is_hint ? "hint:" : "error:";
    g_autofree char *text = message_text(message), *line = g_strconcat(label, " ", text, NULL);
    gssize start = (gssize)out->len;
    text_append_wrapped(out, line, style.width, 2);
    if (!style.colour)
        return;
    g_string_insert(out, start + (gssize)strlen(label), "\033[0m");
    g_string_insert(out, start, is_hint ? "\033[1m" : "\033[1;31m");
}

json_t *message_json(const char *message) {
    g_autofree char *text = message_text(message);
    return json_string(text);
}

char *json_line(bool ok, json_t *fields) {
    json_auto_t *object = json_pack("{sb}", "ok", ok);
    json_object_update(object, fields);
    char *text = json_dumps(object, JSON_COMPACT);
    char *line = g_strconcat(text, "\n", NULL);
    free(text);
    return line;
}
