/* Both ends are the same program, so a message is the bytes of the structure, then each of its
 * strings after its size. Size 0 stands for NULL. */
#include "message.h"

#include <stddef.h>
#include <string.h>

#include "descriptor.h"

typedef struct {
    size_t size;
    size_t count, strings[5]; /* offsets */
} Layout;

static const Layout REQUEST = {
    sizeof(Request), 2, {offsetof(Request, text), offsetof(Request, file)}};
static const Layout REPLY = {sizeof(Reply),
                             5,
                             {offsetof(Reply, out), offsetof(Reply, err), offsetof(Reply, snapshot),
                              offsetof(Reply, names), offsetof(Reply, watches)}};

static char **string_at(const void *record, const Layout *layout, size_t index) {
    return (char **)((char *)record + layout->strings[index]);
}

/* One write, so that the other side wakes once. */
static bool send_record(int socket, const void *record, const Layout *layout) {
    g_autoptr(GString) bytes = g_string_new_len(record, (gssize)layout->size);
    for (size_t i = 0; i < layout->count; i++) {
        const char *text = *string_at(record, layout, i);
        size_t size = text ? strlen(text) + 1 : 0;
        g_string_append_len(bytes, (const char *)&size, sizeof size);
        g_string_append_len(bytes, text, (gssize)size);
    }
    return descriptor_write(socket, bytes->str, bytes->len);
}

static bool receive_string(int socket, char **text) {
    size_t size = 0;
    if (!descriptor_read(socket, &size, sizeof size))
        return false;
    *text = g_try_malloc(size);
    return !size || (*text && descriptor_read(socket, *text, size));
}

static void clear_record(void *record, const Layout *layout) {
    for (size_t i = 0; i < layout->count; i++)
        g_free(*string_at(record, layout, i));
    memset(record, 0, layout->size);
}

static bool receive_record(int socket, void *record, const Layout *layout) {
    bool ok = descriptor_read(socket, record, layout->size);
    for (size_t i = 0; i < layout->count; i++) {
        *string_at(record, layout, i) = NULL;
        ok = ok && receive_string(socket, string_at(record, layout, i));
    }
    if (!ok)
        clear_record(record, layout);
    return ok;
}

bool request_send(int socket, const Request *request) {
    return send_record(socket, request, &REQUEST);
}

bool request_receive(int socket, Request *request) {
    return receive_record(socket, request, &REQUEST);
}

void request_clear(Request *request) {
    clear_record(request, &REQUEST);
}

bool reply_send(int socket, const Reply *reply) {
    return send_record(socket, reply, &REPLY);
}

bool reply_receive(int socket, Reply *reply) {
    return receive_record(socket, reply, &REPLY);
}
