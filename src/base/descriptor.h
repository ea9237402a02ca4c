/* Whole writes on file descriptors, whatever signals arrive meanwhile. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Sets errno when it fails. */
bool descriptor_write(int descriptor, const void *bytes, size_t length);
/* Whether a read would return at once. */
bool descriptor_is_ready(int descriptor);
/* Two connected sockets that close on exec. Neither has the number of a standard stream, even in a
 * process that has closed those. */
bool descriptor_pair(int ends[2]);
/* Closes it unless it is -1, and makes it -1. */
void descriptor_close(int *descriptor);
