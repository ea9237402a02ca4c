#include "session/protocol.h"

#include <errno.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

typedef struct {
    guint32 version, kind, size;
} Header;

typedef struct {
    MessageKind kind;
    size_t offset, size; /* 0 for a string */
} Part;

#define STRING(kind, member)                                                                       \
    { kind, offsetof(Message, member), 0 }
#define NUMBER(kind, member)                                                                       \
    { kind, offsetof(Message, member), sizeof((Message *)NULL)->member }

static const Part PARTS[] = {
    STRING(MESSAGE_REQUEST, request.text),
    STRING(MESSAGE_REQUEST, request.file),
    NUMBER(MESSAGE_REQUEST, request.line),
    NUMBER(MESSAGE_REQUEST, request.replace),
    NUMBER(MESSAGE_REQUEST, request.forgiving),
    NUMBER(MESSAGE_REQUEST, request.unfinished),
    NUMBER(MESSAGE_REQUEST, request.renews),
    NUMBER(MESSAGE_REQUEST, request.latin1),
    NUMBER(MESSAGE_REQUEST, request.style.format),
    NUMBER(MESSAGE_REQUEST, request.style.colour),
    NUMBER(MESSAGE_REQUEST, request.style.width),
    STRING(MESSAGE_REQUEST, folder),
    STRING(MESSAGE_REPLY, reply.out),
    STRING(MESSAGE_REPLY, reply.err),
    NUMBER(MESSAGE_REPLY, reply.failed),
    NUMBER(MESSAGE_REPLY, reply.refuted),
    NUMBER(MESSAGE_REPLY, reply.answered),
    NUMBER(MESSAGE_REPLY, reply.saved),
    NUMBER(MESSAGE_REPLY, reply.action),
    STRING(MESSAGE_REPLY, reply.snapshot),
    STRING(MESSAGE_REPLY, reply.names),
    STRING(MESSAGE_REPLY, reply.watches),
    STRING(MESSAGE_PROGRESS, what),
    NUMBER(MESSAGE_PROGRESS, count),
    STRING(MESSAGE_OFFER, output),
    NUMBER(MESSAGE_OFFER, milliseconds),
};

/* The part of the message after this one, which may be NULL; NULL after the last. */
static const Part *next_part(const Message *message, const Part *part) {
    for (part = part ? part + 1 : PARTS; part < PARTS + G_N_ELEMENTS(PARTS); part++)
        if (part->kind == message->kind)
            return part;
    return NULL;
}

static void *place_of(const Message *message, const Part *part) {
    return (char *)message + part->offset;
}

void message_clear(Message *message) {
    for (const Part *part = NULL; (part = next_part(message, part));) {
        if (!part->size)
            g_free(*(char **)place_of(message, part));
    }
    *message = (Message){0};
}

static bool send_all(int socket, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = send(socket, bytes + done, length - done, MSG_NOSIGNAL);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

static void append_string(GString *bytes, const char *text) {
    guint32 size = text ? strlen(text) + 1 : 0;
    g_string_append_len(bytes, (const char *)&size, sizeof size);
    g_string_append_len(bytes, text, size);
}

/* One write, so that the other side wakes once. */
bool message_send(int socket, const Message *message) {
    g_autoptr(GString) bytes = g_string_set_size(g_string_new(NULL), sizeof(Header));
    for (const Part *part = NULL; (part = next_part(message, part));) {
        if (part->size)
            g_string_append_len(bytes, place_of(message, part), (gssize)part->size);
        else
            append_string(bytes, *(char **)place_of(message, part));
    }
    if (bytes->len > G_MAXINT32) {
        message_send_out_of_memory(socket);
        return false;
    }
    Header header = {PROTOCOL_VERSION, message->kind, bytes->len - sizeof header};
    memcpy(bytes->str, &header, sizeof header);
    return send_all(socket, bytes->str, bytes->len);
}

void message_send_out_of_memory(int socket) {
    static const Header HEADER = {PROTOCOL_VERSION, MESSAGE_OUT_OF_MEMORY, 0};
    (void)send_all(socket, (const char *)&HEADER, sizeof HEADER);
}

bool message_gather(int socket, GString *received) {
    char block[1 << 14];
    ssize_t count = read(socket, block, sizeof block);
    if (count > 0)
        g_string_append_len(received, block, count);
    return count > 0 || (count < 0 && errno == EINTR);
}

typedef struct {
    const char *next;
    size_t left;
} Cursor;

static bool take_bytes(Cursor *cursor, void *target, size_t size) {
    if (size > cursor->left)
        return false;
    memcpy(target, cursor->next, size);
    cursor->next += size;
    cursor->left -= size;
    return true;
}

static bool take_string(Cursor *cursor, char **text) {
    guint32 size = 0;
    if (!take_bytes(cursor, &size, sizeof size) || size > cursor->left)
        return false;
    *text = g_malloc(size);
    return !size || (take_bytes(cursor, *text, size) && !(*text)[size - 1]);
}

Receipt message_take(GString *received, Message *message) {
    Cursor cursor = {received->str, received->len};
    Header header;
    if (!take_bytes(&cursor, &header, sizeof header))
        return RECEIPT_PARTIAL;
    if (header.version != PROTOCOL_VERSION)
        return RECEIPT_OTHER_VERSION;
    if (cursor.left < header.size)
        return RECEIPT_PARTIAL;
    cursor.left = header.size;
    *message = (Message){.kind = header.kind};
    bool ok = header.kind <= MESSAGE_OUT_OF_MEMORY;
    for (const Part *part = NULL; (part = next_part(message, part));) {
        void *place = place_of(message, part);
        ok = ok &&
             (part->size ? take_bytes(&cursor, place, part->size) : take_string(&cursor, place));
    }
    g_string_erase(received, 0, (gssize)(sizeof header + header.size));
    if (ok && !cursor.left)
        return RECEIPT_WHOLE;
    message_clear(message);
    return RECEIPT_MALFORMED;
}
