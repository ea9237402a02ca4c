#include "wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "base/each.h"

static const char DELIMITER[] = "<IDS|MSG>";
enum { HEADER, PARENT, METADATA, CONTENT, SIGNED_FRAMES };

struct Wire {
    GChecksumType digest;
    char *key, *session;
    GMutex lock;      /* for what follows, and for the socket that publishes */
    GHashTable *seen; /* every signature that was accepted */
};

Wire *wire_new(const char *scheme, const char *key) {
    static const struct {
        const char *name;
        GChecksumType digest;
    } SCHEMES[] = {{"hmac-sha256", G_CHECKSUM_SHA256},
                   {"hmac-sha512", G_CHECKSUM_SHA512},
                   {"hmac-sha1", G_CHECKSUM_SHA1}};
    for (size_t i = 0; i < G_N_ELEMENTS(SCHEMES); i++)
        if (g_str_equal(scheme, SCHEMES[i].name)) {
            Wire *wire = g_new(Wire, 1);
            *wire = (Wire){SCHEMES[i].digest, g_strdup(key), g_uuid_string_random(),
                           .seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
            g_mutex_init(&wire->lock);
            return wire;
        }
    return NULL;
}

void wire_free(Wire *wire) {
    g_hash_table_unref(wire->seen);
    g_mutex_clear(&wire->lock);
    g_free(wire->key);
    g_free(wire->session);
    g_free(wire);
}

void letter_free(Letter *letter) {
    g_ptr_array_unref(letter->route);
    json_decref(letter->header);
    json_decref(letter->content);
    g_free(letter);
}

static GPtrArray *frame_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
}

static GBytes *text_frame(const char *text) {
    return g_bytes_new(text, strlen(text));
}

static char *signature_of(const Wire *wire, GBytes *const *frames) {
    if (!*wire->key)
        return g_strdup("");
    g_autoptr(GHmac) hmac = g_hmac_new(wire->digest, (const guchar *)wire->key, strlen(wire->key));
    for (int i = 0; i < SIGNED_FRAMES; i++)
        g_hmac_update(hmac, g_bytes_get_data(frames[i], NULL), (gssize)g_bytes_get_size(frames[i]));
    return g_strdup(g_hmac_get_string(hmac));
}

/* The time that this takes says nothing about where the two differ. */
static bool is_same(const char *expected, GBytes *frame) {
    gsize size = 0;
    const char *given = g_bytes_get_data(frame, &size);
    unsigned difference = size != strlen(expected);
    for (gsize i = 0; i < size && expected[i]; i++)
        difference |= (guchar)(given[i] ^ expected[i]);
    return !difference;
}

/* `frames` starts at the signature. */
static bool is_authentic(Wire *wire, GBytes *const *frames) {
    if (!*wire->key)
        return true;
    g_autofree char *expected = signature_of(wire, frames + 1);
    if (!is_same(expected, frames[0]))
        return false;
    g_mutex_lock(&wire->lock);
    bool is_new = g_hash_table_add(wire->seen, g_steal_pointer(&expected));
    g_mutex_unlock(&wire->lock);
    return is_new;
}

static GPtrArray *receive_frames(void *socket) {
    GPtrArray *frames = frame_array_new();
    for (bool more = true; more;) {
        zmq_msg_t frame;
        (void)zmq_msg_init(&frame);
        if (zmq_msg_recv(&frame, socket, ZMQ_DONTWAIT) >= 0) {
            g_ptr_array_add(frames, g_bytes_new(zmq_msg_data(&frame), zmq_msg_size(&frame)));
            more = zmq_msg_more(&frame);
        } else {
            more = errno == EINTR;
        }
        (void)zmq_msg_close(&frame);
    }
    return frames;
}

static json_t *object_in(GBytes *frame) {
    json_auto_t *value =
        json_loadb(g_bytes_get_data(frame, NULL), g_bytes_get_size(frame), JSON_ALLOW_NUL, NULL);
    return json_is_object(value) ? json_incref(value) : NULL;
}

Letter *wire_receive(Wire *wire, void *socket) {
    g_autoptr(GPtrArray) frames = receive_frames(socket);
    g_autoptr(GBytes) delimiter = text_frame(DELIMITER);
    guint hops = 0;
    if (!g_ptr_array_find_with_equal_func(frames, delimiter, g_bytes_equal, &hops) ||
        frames->len < hops + 2 + SIGNED_FRAMES ||
        !is_authentic(wire, (GBytes **)frames->pdata + hops + 1))
        return NULL;
    GBytes **parts = (GBytes **)frames->pdata + hops + 2;
    json_auto_t *parent = object_in(parts[PARENT]), *metadata = object_in(parts[METADATA]);
    g_autoptr(Letter) letter = g_new(Letter, 1);
    *letter = (Letter){NULL, object_in(parts[HEADER]), object_in(parts[CONTENT]), NULL};
    letter->type = json_string_value(json_object_get(letter->header, "msg_type"));
    g_ptr_array_set_size(frames, (gint)hops);
    letter->route = g_steal_pointer(&frames);
    return letter->type && letter->content && parent && metadata ? g_steal_pointer(&letter) : NULL;
}

static GBytes *json_frame(json_t *taken) {
    json_auto_t *value = taken;
    char *text = json_dumps(value, JSON_COMPACT);
    return text ? g_bytes_new_with_free_func(text, strlen(text), free, text) : text_frame("{}");
}

static json_t *header_new(const Wire *wire, const char *type) {
    g_autofree char *id = g_uuid_string_random();
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *date = g_date_time_format_iso8601(now);
    return json_pack("{ss ss ss ss ss ss}", "msg_id", id, "session", wire->session, "username",
                     "momenta", "date", date, "msg_type", type, "version", JUPYTER_PROTOCOL);
}

static void send_frame(void *socket, GBytes *frame, bool more) {
    gsize size = 0;
    const void *bytes = g_bytes_get_data(frame, &size);
    while (zmq_send(socket, bytes, size, more ? ZMQ_SNDMORE : 0) < 0 && errno == EINTR)
        continue;
}

static void send_after_route(const Wire *wire, void *socket, const Letter *parent, const char *type,
                             json_t *content) {
    GBytes *parts[SIGNED_FRAMES] = {
        json_frame(header_new(wire, type)),
        json_frame(parent ? json_incref(parent->header) : json_object()), json_frame(json_object()),
        json_frame(content)};
    g_autofree char *text = signature_of(wire, parts);
    g_autoptr(GBytes) delimiter = text_frame(DELIMITER), signature = text_frame(text);
    send_frame(socket, delimiter, true);
    send_frame(socket, signature, true);
    for (int i = 0; i < SIGNED_FRAMES; i++) {
        send_frame(socket, parts[i], i != CONTENT);
        g_bytes_unref(parts[i]);
    }
}

void wire_reply(Wire *wire, void *socket, const Letter *parent, const char *type, json_t *content) {
    FOR_EACH (GBytes, hop, parent->route)
        send_frame(socket, hop, true);
    send_after_route(wire, socket, parent, type, content);
}

void wire_publish(Wire *wire, void *socket, const Letter *parent, const char *type,
                  json_t *content) {
    g_autoptr(GBytes) topic = text_frame(type);
    g_mutex_lock(&wire->lock);
    send_frame(socket, topic, true);
    send_after_route(wire, socket, parent, type, content);
    g_mutex_unlock(&wire->lock);
}
