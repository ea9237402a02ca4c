#include "commands/importing.h"

#include <string.h>

#include "model/editing.h"
#include "networks/network.h"

bool names_network(const char *path) {
    const char *suffix = strrchr(path, '.');
    return suffix && !g_ascii_strcasecmp(suffix, ".bif");
}

static void note_scaled_rows(Result *result, const Network *network) {
    int line = span_line_number(network->first_scaled);
    g_autofree char *note =
        network->scaled == 1
            ? g_strdup_printf("the row on line %d misses the sum 1 slightly, and is scaled to 1",
                              line)
            : g_strdup_printf(
                  "%d rows miss the sum 1 slightly, and are scaled to 1; the first is on line %d",
                  network->scaled, line);
    Datum *notes = datum_list();
    datum_add(notes, datum_phrase("%s", note));
    result_say(result, "note: %s", note);
    result_set(result, "notes", notes);
}

bool load_network(Call *call, const char *text, const char *path) {
    g_autoptr(Source) file = source_new(path, text, 1);
    g_autoptr(Network) network = network_read(file, call->error);
    if (!network)
        return false;
    g_autofree char *program = network_text(network);
    g_autoptr(Source) source = source_new(NULL, program, 1);
    g_auto(Parser) parser = parser_open((Span){source, 0, (int)strlen(source->text)}, call->error);
    g_auto(Listing) listing = listing_empty();
    if (!parse_listing(&parser, &listing))
        return false;
    Loop *loop = call_edit(call);
    loop_forget_statements(loop);
    loop->digits = DEFAULT_DIGITS;
    loop_add_listing(loop, &listing);
    if (network->scaled)
        note_scaled_rows(call->result, network);
    call->reply->saved = !call->depth;
    return true;
}
