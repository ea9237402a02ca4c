#include "session/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/descriptor.h"

enum { LOG_BYTES = 1 << 16 };

extern char **environ; /* NOLINT(readability-redundant-declaration): only glibc declares it */

static void withhold_descriptors(posix_spawn_file_actions_t *actions) {
    (void)posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
#ifdef HAVE_POSIX_SPAWN_FILE_ACTIONS_ADDCLOSEFROM_NP
    (void)posix_spawn_file_actions_addclosefrom_np(actions, STDERR_FILENO + 1);
#endif
}

/* Ctrl-C reaches the whole process group, and the host decides what it means. So the worker has
 * SIGINT blocked from its first instruction, and no other signal. */
static int spawn(pid_t *id, const Host *host, guint64 memory, int socket, int log) {
    posix_spawn_file_actions_t actions;
    (void)posix_spawn_file_actions_init(&actions);
    (void)posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    (void)posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO);
    if (!host->shares_descriptors)
        withhold_descriptors(&actions);
    sigset_t blocked;
    (void)sigemptyset(&blocked);
    (void)sigaddset(&blocked, SIGINT);
    posix_spawnattr_t attributes;
    (void)posix_spawnattr_init(&attributes);
    (void)posix_spawnattr_setsigmask(&attributes, &blocked);
    (void)posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    g_autofree char *bytes = g_strdup_printf("%" G_GUINT64_FORMAT, memory);
    char *arguments[] = {host->installation->worker, host->installation->library, bytes, NULL};
    int cause = posix_spawn(id, arguments[0], &actions, &attributes, arguments, environ);
    (void)posix_spawnattr_destroy(&attributes);
    (void)posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int process_start(Process *process, const Host *host, guint64 memory) {
    int sockets[2] = {-1, -1}, log[2] = {-1, -1};
    pid_t id = 0;
    int cause = descriptor_pair(sockets) && descriptor_pair(log)
                    ? spawn(&id, host, memory, sockets[1], log[1])
                    : errno;
    descriptor_close(&sockets[1]);
    descriptor_close(&log[1]);
    if (cause) {
        descriptor_close(&sockets[0]);
        descriptor_close(&log[0]);
    }
    *process = (Process){cause ? 0 : id, sockets[0], log[0]};
    return cause;
}

void process_read_log(Process *process, GString *logged) {
    char block[4096];
    ssize_t count = read(process->log, block, sizeof block);
    if (count > 0 && logged && logged->len < LOG_BYTES)
        g_string_append_len(logged, block, count);
    else if (count == 0 || (count < 0 && errno != EINTR))
        descriptor_close(&process->log);
}

/* A shutdown reaches the worker even if a child of the host has a copy of the socket. */
static void hang_up(Process *process) {
    if (process->socket >= 0)
        (void)shutdown(process->socket, SHUT_RDWR);
    descriptor_close(&process->socket);
}

void process_kill(Process *process) {
    /* One whose log has ended is gone, and a host that reaps all children has freed its number. */
    if (process->id && process->log >= 0)
        (void)kill(process->id, SIGKILL);
    hang_up(process);
}

/* The log ends after the memory is released, so waitpid then returns at once. */
bool process_reap(Process *process, int milliseconds, GString *logged, int *status) {
    hang_up(process);
    gint64 deadline = g_get_monotonic_time() / 1000 + milliseconds;
    while (process->log >= 0) {
        int left = milliseconds < 0 ? -1 : (int)MAX(deadline - g_get_monotonic_time() / 1000, 0);
        int ready = poll(&(struct pollfd){process->log, POLLIN, 0}, 1, left);
        if (ready == 0)
            return false;
        if (ready > 0)
            process_read_log(process, logged);
    }
    *status = 0;
    while (process->id && waitpid(process->id, status, 0) < 0 && errno == EINTR)
        continue;
    *process = NO_PROCESS;
    return true;
}
