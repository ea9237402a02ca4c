/* Keeps the worker within its memory, and from outliving its host. When memory runs out, the
 * process says so on the socket and ends. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#ifndef SANITIZED
#define SANITIZED 0
#endif

void confine(int socket, guint64 memory);
/* A worker that is not at work sleeps on the socket, and needs no watching. */
void confinement_watch(bool at_work);
