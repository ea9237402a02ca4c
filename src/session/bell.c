#include "session/bell.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/descriptor.h"

bool bell_open(Bell *bell) {
    int ends[2] = {-1, -1};
    bool ok = descriptor_pair(ends);
    *bell = (Bell){ends[0], ends[1]};
    for (int i = 0; ok && i < 2; i++)
        (void)fcntl(ends[i], F_SETFL, O_NONBLOCK);
    return ok;
}

void bell_close(Bell *bell) {
    descriptor_close(&bell->rung);
    descriptor_close(&bell->heard);
}

void bell_ring(const Bell *bell) {
    int saved = errno;
    (void)!write(bell->rung, "", 1);
    errno = saved;
}

void bell_silence(const Bell *bell) {
    char bytes[64];
    while (read(bell->heard, bytes, sizeof bytes) > 0)
        continue;
}
