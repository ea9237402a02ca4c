/* Whole writes on file descriptors, whatever signals arrive meanwhile. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Sets errno when it fails. */
bool descriptor_write(int descriptor, const void *bytes, size_t length);
/* Whether a read would return at once. */
bool descriptor_is_ready(int descriptor);
/* Closes it unless it is -1, and makes it -1. */
void descriptor_close(int *descriptor);
