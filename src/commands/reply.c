/* What a front end needs of replies. It reaches no mathematics. */
#include "commands/interpreter.h"
#include "render/message.h"

void reply_clear(Reply *reply) {
    g_free(reply->out);
    g_free(reply->err);
    g_free(reply->snapshot);
    g_free(reply->names);
    g_free(reply->watches);
    *reply = (Reply){0};
}

Reply interpreter_refusal(const char *message, Style style) {
    if (style.format == FORMAT_JSON) {
        json_auto_t *fields = json_pack("{so}", "error", message_json(message));
        return (Reply){.out = json_line(false, fields), .failed = true};
    }
    GString *text = g_string_new(NULL);
    message_append(text, false, message, style);
    return (Reply){.err = g_string_free(text, false), .failed = true};
}
