/* From a message to the function that answers it. */
#include <string.h>
#include <zmq.h>

#include "kernel.h"

enum { QUEUE_MILLISECONDS = 20 };

void kernel_publish(Kernel *kernel, const Letter *parent, const char *type, json_t *content) {
    Connection *connection = &kernel->connection;
    wire_publish(connection->wire, connection->sockets[CHANNEL_OUTPUT], parent, type, content);
}

const char *code_of(const Letter *letter) {
    const json_t *code = json_object_get(letter->content, "code");
    const char *text = json_string_value(code);
    return text && strlen(text) == json_string_length(code) ? text : NULL;
}

/* Python's colours suit the language, which has none of its own in the front ends. */
static json_t *answer_kernel_info(Kernel *kernel G_GNUC_UNUSED,
                                  const Letter *letter G_GNUC_UNUSED) {
    return json_pack(
        "{ss ss ss ss ss s[] s{ss ss ss ss ss ss}}", "status", "ok", "protocol_version",
        JUPYTER_PROTOCOL, "implementation", "momenta", "implementation_version", PACKAGE_VERSION,
        "banner", PACKAGE_STRING ". Try 'help'.", "help_links", "language_info", "name", "momenta",
        "version", PACKAGE_VERSION, "mimetype", "text/x-momenta", "file_extension", ".prob",
        "codemirror_mode", "python", "pygments_lexer", "python");
}

static json_t *answer_history(Kernel *kernel G_GNUC_UNUSED, const Letter *letter G_GNUC_UNUSED) {
    return json_pack("{ss s[]}", "status", "ok", "history");
}

static json_t *answer_comm_info(Kernel *kernel G_GNUC_UNUSED, const Letter *letter G_GNUC_UNUSED) {
    return json_pack("{ss s{}}", "status", "ok", "comms");
}

static json_t *answer_interrupt(Kernel *kernel, const Letter *letter G_GNUC_UNUSED) {
    bell_ring(&kernel->interrupt);
    return json_pack("{ss}", "status", "ok");
}

static json_t *answer_shutdown(Kernel *kernel, const Letter *letter) {
    bell_ring(&kernel->shutdown);
    bell_ring(&kernel->interrupt);
    bool restart = json_is_true(json_object_get(letter->content, "restart"));
    return json_pack("{ss sb}", "status", "ok", "restart", restart);
}

typedef struct {
    const char *request, *reply;
    json_t *(*answer)(Kernel *kernel, const Letter *letter);
    bool needs_code; /* such a request also uses the session, so it is for the shell channel */
} Handler;

static const Handler HANDLERS[] = {
    {"execute_request", "execute_reply", answer_execute, true},
    {"complete_request", "complete_reply", answer_complete, true},
    {"inspect_request", "inspect_reply", answer_inspect, true},
    {"is_complete_request", "is_complete_reply", answer_is_complete, true},
    {"kernel_info_request", "kernel_info_reply", answer_kernel_info, false},
    {"history_request", "history_reply", answer_history, false},
    {"comm_info_request", "comm_info_reply", answer_comm_info, false},
    {"interrupt_request", "interrupt_reply", answer_interrupt, false},
    {"shutdown_request", "shutdown_reply", answer_shutdown, false},
};

static const Handler *handler_for(const Letter *letter, Channel channel) {
    bool has_code =
        channel == CHANNEL_SHELL && json_is_string(json_object_get(letter->content, "code"));
    for (size_t i = 0; i < G_N_ELEMENTS(HANDLERS); i++)
        if (g_str_equal(letter->type, HANDLERS[i].request))
            return has_code || !HANDLERS[i].needs_code ? &HANDLERS[i] : NULL;
    return NULL;
}

void kernel_serve(Kernel *kernel, Channel channel) {
    Connection *connection = &kernel->connection;
    g_autoptr(Letter) letter = wire_receive(connection->wire, connection->sockets[channel]);
    const Handler *handler = letter ? handler_for(letter, channel) : NULL;
    if (!handler)
        return;
    kernel_publish(kernel, letter, "status", json_pack("{ss}", "execution_state", "busy"));
    json_t *content = handler->answer(kernel, letter);
    /* Before the reply, so that a cell which is sent in answer to it does not count as queued. */
    zmq_pollitem_t queue = {connection->sockets[channel], 0, ZMQ_POLLIN, 0};
    if (channel == CHANNEL_SHELL && kernel->aborting)
        kernel->aborting = zmq_poll(&queue, 1, QUEUE_MILLISECONDS) > 0;
    wire_reply(connection->wire, connection->sockets[channel], letter, handler->reply, content);
    kernel_publish(kernel, letter, "status", json_pack("{ss}", "execution_state", "idle"));
}
