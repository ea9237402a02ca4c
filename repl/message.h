/* Requests and replies on the socket between the shell and its worker. */
#pragma once

#include "commands/interpreter.h"

/* All return false once the other side is gone. */
bool request_send(int socket, const Request *request);
/* The request owns its strings, until request_clear. */
bool request_receive(int socket, Request *request);
void request_clear(Request *request);

bool reply_send(int socket, const Reply *reply);
bool reply_receive(int socket, Reply *reply);
