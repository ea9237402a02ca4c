#include "commands/destination.h"

#include <string.h>

#include "base/files.h"

char *call_file_name(Call *call) {
    Parser *parser = call->parser;
    const char *rest = parser->span.source->text + parser->next[-1].span.end;
    g_autofree char *name = g_strstrip(g_strndup(rest, strcspn(rest, "\n")));
    char *closing = *name && strchr("\"'", *name) ? strchr(name + 1, *name) : NULL;
    char *end = closing ? closing : strstr(name, " #");
    if (end)
        *end = '\0';
    const char *path = closing ? name + 1 : g_strchomp(name);
    if (!*path) {
        parser_expected(parser, "a file name");
        return NULL;
    }
    while (!parser_at_end(parser))
        parser_advance(parser);
    g_autofree char *bytes = call->request->latin1 && !call->depth
                                 ? g_convert(path, -1, "ISO-8859-1", "UTF-8", NULL, NULL, NULL)
                                 : NULL;
    path = bytes ? bytes : path;
    return g_str_has_prefix(path, "~/") ? g_build_filename(g_get_home_dir(), path + 2, NULL)
                                        : g_strdup(path);
}

void destination_clear(Destination *destination) {
    g_clear_pointer(&destination->path, g_free);
}

bool call_read_destination(Call *call, Destination *destination) {
    const Token *next = call->parser->next;
    destination->force = next[-1].span.end == next->span.start && parser_accept(call->parser, "!");
    return (destination->path = call_file_name(call));
}

bool call_destination(Call *call, Destination *destination) {
    return parser_accept(call->parser, "to") ? call_read_destination(call, destination)
                                             : parser_expect_end(call->parser);
}

bool call_write_forced_by(Call *call, const Destination *destination, const char *text,
                          const char *forcing) {
    const char *path = destination->path;
    g_autofree char *name = bytes_printable(path);
    if (call->depth)
        return fail(call->error, NO_SPAN, "a loaded file cannot write files");
    if (!destination->force && g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        g_autofree char *old = file_read_text(path, NULL);
        if (g_strcmp0(old, text) != 0) {
            fail(call->error, NO_SPAN, "%s exists, and has other contents", name);
            return error_hint(call->error, "to overwrite it, write '%s %s'", forcing, name);
        }
    }
    if (!file_write_text(path, text, call->error))
        return false;
    result_say(call->result, "wrote %s", name);
    result_set(call->result, "file", datum_phrase("%s", name));
    return true;
}

bool call_write(Call *call, const Destination *destination, const char *text) {
    return call_write_forced_by(call, destination, text, "to!");
}
