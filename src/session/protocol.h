/* The messages between a session and its worker. A session sends a request; the worker answers
 * with any number of progress reports and offers, and then one reply, or says that its memory ran
 * out.
 *
 * A message is three 32-bit words (version, kind, size of the rest) and then its fields. Numbers
 * are in the machine's byte order, and a string follows its size, which is 0 for NULL. */
#pragma once

#include "commands/interpreter.h"

/* It goes up whenever a message changes its fields or their meaning. */
enum { PROTOCOL_VERSION = 1 };

typedef enum {
    MESSAGE_REQUEST,
    MESSAGE_REPLY,
    MESSAGE_PROGRESS,
    MESSAGE_OFFER,
    MESSAGE_OUT_OF_MEMORY,
} MessageKind;

/* It has the fields of its kind. One that was received owns its strings. */
typedef struct {
    MessageKind kind;
    Request request;
    const char *folder; /* of a request: where relative paths start */
    Reply reply;
    const char *what; /* of progress, as in progress_report */
    gint64 count;
    const char *output; /* of an offer, as in progress_offer */
    int milliseconds;
} Message;

void message_clear(Message *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Message, message_clear)

/* False once the other side is gone. It raises no SIGPIPE. */
bool message_send(int socket, const Message *message);
/* Allocates nothing, so that it also serves a signal handler. */
void message_send_out_of_memory(int socket);

typedef enum { RECEIPT_WHOLE, RECEIPT_PARTIAL, RECEIPT_OTHER_VERSION, RECEIPT_MALFORMED } Receipt;

/* Appends what one read of the socket gives. False at its end. */
bool message_gather(int socket, GString *received);
/* Moves the first message out of `received`, if it is whole. */
Receipt message_take(GString *received, Message *message);
