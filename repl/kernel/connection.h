/* The sockets that a connection file names, and no others. */
#pragma once

#include "base/error.h"
#include "wire.h"

typedef enum {
    CHANNEL_SHELL,
    CHANNEL_CONTROL,
    CHANNEL_INPUT,
    CHANNEL_OUTPUT,
    CHANNEL_HEARTBEAT,
    CHANNEL_COUNT,
} Channel;

typedef struct {
    void *context;
    void *sockets[CHANNEL_COUNT];
    Wire *wire;
} Connection;

/* It needs closing either way. */
bool connection_open(Connection *connection, const char *path, Error **error);
/* Sends what is still queued, for a second at most. */
void connection_close(Connection *connection);
