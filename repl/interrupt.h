/* Ctrl-C, as a flag and as a descriptor that a wait can include without a race. */
#pragma once

#include <stdbool.h>

/* Calling it again takes the signal back from a library that has set its own handler. */
void interrupt_install(void);
bool interrupt_is_pending(void);
void interrupt_clear(void);
/* Readable while an interrupt is pending. */
int interrupt_descriptor(void);
/* Waits for input. False if a signal comes first, or an interrupt is pending. */
bool interrupt_await(int descriptor);
