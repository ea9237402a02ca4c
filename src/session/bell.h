/* A descriptor that is readable from a ring until it is silenced, for a Host's `interrupt`. */
#pragma once

#include <stdbool.h>

typedef struct {
    int heard, rung;
} Bell;

bool bell_open(Bell *bell);
void bell_close(Bell *bell);
/* From any thread or a signal handler. */
void bell_ring(const Bell *bell);
void bell_silence(const Bell *bell);
