#include "connection.h"

#include <string.h>
#include <zmq.h>

#include "base/limits.h"

static const struct {
    const char *port;
    int type;
} CHANNELS[CHANNEL_COUNT] = {
    [CHANNEL_SHELL] = {"shell_port", ZMQ_ROUTER},  [CHANNEL_CONTROL] = {"control_port", ZMQ_ROUTER},
    [CHANNEL_INPUT] = {"stdin_port", ZMQ_ROUTER},  [CHANNEL_OUTPUT] = {"iopub_port", ZMQ_PUB},
    [CHANNEL_HEARTBEAT] = {"hb_port", ZMQ_ROUTER},
};

static const char *text_at(const json_t *file, const char *key) {
    return json_string_value(json_object_get(file, key));
}

/* Nothing has a default, so a file that is cut short opens no port. */
static char *address_of(const json_t *file, Channel channel, Error **error) {
    const char *transport = text_at(file, "transport"), *host = text_at(file, "ip");
    json_int_t port = json_integer_value(json_object_get(file, CHANNELS[channel].port));
    bool is_tcp = g_strcmp0(transport, "tcp") == 0;
    if (!is_tcp && g_strcmp0(transport, "ipc") != 0)
        fail(error, NO_SPAN, "its transport must be tcp or ipc");
    else if (!host || !*host)
        fail(error, NO_SPAN, "it has no ip");
    else if (port < 1 || port > G_MAXUINT16)
        fail(error, NO_SPAN, "it has no valid %s", CHANNELS[channel].port);
    else
        return g_strdup_printf("%s://%s%c%d", transport, host, is_tcp ? ':' : '-', (int)port);
    return NULL;
}

static bool bind_channel(Connection *connection, Channel channel, const char *address,
                         Error **error) {
    void *socket = zmq_socket(connection->context, CHANNELS[channel].type);
    connection->sockets[channel] = socket;
    /* JSON writes a byte in six at most. Output is never dropped for want of room. */
    int64_t largest = 8 * (int64_t)LIMIT_FILE_BYTES;
    int linger = 1000, unbounded = 0,
        ipv6 = strchr(address + strlen("tcp:"), ':') != strrchr(address, ':');
    (void)zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &largest, sizeof largest);
    (void)zmq_setsockopt(socket, ZMQ_LINGER, &linger, sizeof linger);
    (void)zmq_setsockopt(socket, ZMQ_IPV6, &ipv6, sizeof ipv6);
    if (channel == CHANNEL_OUTPUT)
        (void)zmq_setsockopt(socket, ZMQ_SNDHWM, &unbounded, sizeof unbounded);
    return zmq_bind(socket, address) == 0 ||
           fail(error, NO_SPAN, "cannot bind %s: %s", address, zmq_strerror(zmq_errno()));
}

static bool open_channels(Connection *connection, const json_t *file, Error **error) {
    const char *scheme = text_at(file, "signature_scheme"), *key = text_at(file, "key");
    if (!key)
        return fail(error, NO_SPAN, "it has no key");
    if (!(connection->wire = wire_new(scheme ? scheme : "hmac-sha256", key)))
        return fail(error, NO_SPAN, "its signature scheme is unknown");
    g_autoptr(GPtrArray) addresses = g_ptr_array_new_with_free_func(g_free);
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
        g_ptr_array_add(addresses, address_of(file, channel, error));
        if (!addresses->pdata[channel])
            return false;
    }
    connection->context = zmq_ctx_new();
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (!bind_channel(connection, channel, addresses->pdata[channel], error))
            return false;
    return true;
}

bool connection_open(Connection *connection, const char *path, Error **error) {
    json_error_t problem;
    json_auto_t *file = json_load_file(path, 0, &problem);
    bool ok =
        file ? open_channels(connection, file, error) : fail(error, NO_SPAN, "%s", problem.text);
    return ok || error_prefix(error, "cannot use the connection file '%s': ", path);
}

void connection_close(Connection *connection) {
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        g_clear_pointer(&connection->sockets[channel], zmq_close);
    g_clear_pointer(&connection->context, zmq_ctx_term);
    g_clear_pointer(&connection->wire, wire_free);
}
