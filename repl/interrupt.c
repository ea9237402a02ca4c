#include "interrupt.h"

#include <poll.h>
#include <signal.h>

#include "session/bell.h"

static volatile sig_atomic_t pending;
static Bell bell = {-1, -1};

static void note_interrupt(int number) {
    (void)number;
    pending = 1;
    bell_ring(&bell);
}

void interrupt_install(void) {
    if (bell.heard < 0)
        (void)bell_open(&bell);
    /* Without SA_RESTART, so that it also ends the wait for a slow file. */
    (void)sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, NULL);
}

bool interrupt_is_pending(void) {
    return pending;
}

void interrupt_clear(void) {
    while (pending) {
        pending = 0;
        bell_silence(&bell);
    }
}

int interrupt_descriptor(void) {
    return bell.heard;
}

bool interrupt_await(int descriptor) {
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {bell.heard, POLLIN, 0}};
    return !pending && poll(watched, 2, -1) > 0 && !pending && watched[0].revents;
}
