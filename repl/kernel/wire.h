/* Jupyter's messages on ZeroMQ sockets: routing frames, a delimiter, a signature, and then header,
 * parent header, metadata and content in JSON. Any thread may call these on a socket it holds. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

#define JUPYTER_PROTOCOL "5.3"

typedef struct Wire Wire;

/* NULL for an unknown scheme. With an empty key, nothing is signed. */
Wire *wire_new(const char *scheme, const char *key);
void wire_free(Wire *wire);

typedef struct {
    GPtrArray *route; /* of GBytes */
    json_t *header, *content;
    const char *type; /* in the header */
} Letter;

void letter_free(Letter *letter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Letter, letter_free)

/* Takes the message that is waiting. NULL if it is malformed, wrongly signed or a replay. */
Letter *wire_receive(Wire *wire, void *socket);
/* These take over the content. `parent` may be NULL in the second. */
void wire_reply(Wire *wire, void *socket, const Letter *parent, const char *type, json_t *content);
void wire_publish(Wire *wire, void *socket, const Letter *parent, const char *type,
                  json_t *content);
