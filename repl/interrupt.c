#include "interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

static volatile sig_atomic_t pending;
static int wake[2] = {-1, -1};

static void note_interrupt(int number) {
    (void)number;
    int saved = errno;
    pending = 1;
    (void)!write(wake[1], "", 1);
    errno = saved;
}

void interrupt_install(void) {
    if (wake[0] < 0 && pipe(wake) == 0)
        for (int end = 0; end < 2; end++) {
            (void)fcntl(wake[end], F_SETFL, O_NONBLOCK);
            (void)fcntl(wake[end], F_SETFD, FD_CLOEXEC);
        }
    /* Without SA_RESTART, so that it also ends the wait for a slow file. */
    (void)sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, NULL);
}

bool interrupt_is_pending(void) {
    return pending;
}

void interrupt_clear(void) {
    char bytes[64];
    while (pending) {
        pending = 0;
        while (read(wake[0], bytes, sizeof bytes) > 0)
            continue;
    }
}

int interrupt_descriptor(void) {
    return wake[0];
}

bool interrupt_await(int descriptor) {
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {wake[0], POLLIN, 0}};
    return !pending && poll(watched, 2, -1) > 0 && !pending && watched[0].revents;
}
