#include "worker.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "descriptor.h"
#include "interrupt.h"
#include "message.h"
#include "serve.h"
#include "terminal.h"

enum { LOG_BYTES = 1 << 16, TICK_MILLISECONDS = 100 };
static const double SECONDS_BEFORE_PROGRESS = 0.5;

struct Worker {
    const Options *options;
    const char *library;
    pid_t process; /* 0 once it is reaped */
    int socket;    /* -1 once it is dead or dying */
    /* What libraries print as they abort. It must not get among the answers. */
    int log;
    GString *logged;
};

Worker *worker_new(const Options *options, const char *library) {
    Worker *worker = g_new(Worker, 1);
    *worker = (Worker){options, library, 0, -1, -1, g_string_new(NULL)};
    return worker;
}

/* Closes the log at its end. */
static void read_log(Worker *worker) {
    char block[4096];
    ssize_t count = read(worker->log, block, sizeof block);
    if (count > 0 && worker->logged->len < LOG_BYTES)
        g_string_append_len(worker->logged, block, count);
    else if (count == 0 || (count < 0 && errno != EINTR))
        descriptor_close(&worker->log);
}

/* Returns its wait status. An idle worker ends when the socket closes. */
static int reap(Worker *worker) {
    descriptor_close(&worker->socket);
    while (worker->log >= 0)
        read_log(worker);
    int status = 0;
    while (worker->process && waitpid(worker->process, &status, 0) < 0 && errno == EINTR)
        continue;
    worker->process = 0;
    return status;
}

static void show_log(Worker *worker) {
    g_auto(GStrv) lines = g_strsplit(worker->logged->str, "\n", -1);
    for (char **line = lines; *line; line++)
        if (**line)
            terminal_notice("%s", *line);
    g_string_truncate(worker->logged, 0);
}

bool worker_free(Worker *worker) {
    bool was_alive = worker_is_alive(worker);
    bool ok = reap(worker) == 0 || !was_alive;
    if (!ok)
        show_log(worker);
    g_string_free(worker->logged, true);
    g_free(worker);
    return ok;
}

bool worker_is_alive(Worker *worker) {
    /* Between requests, all there can be to read is the end. */
    return worker->socket >= 0 && !descriptor_is_ready(worker->socket);
}

/* Returns 0 or an errno. */
static int start(Worker *worker) {
    (void)reap(worker);
    g_string_truncate(worker->logged, 0);
    int sockets[2] = {-1, -1}, log[2] = {-1, -1};
    pid_t shell = getpid();
    bool connected = socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0 && pipe(log) == 0;
    pid_t process = connected ? fork() : -1;
    if (process == 0) {
        descriptor_close(&sockets[0]);
        descriptor_close(&log[0]);
        serve(&(Service){sockets[1], log[1], shell, worker->library, worker->options->memory});
    }
    int cause = process < 0 ? errno : 0;
    descriptor_close(&sockets[1]);
    descriptor_close(&log[1]);
    worker->process = MAX(process, 0);
    worker->socket = sockets[0];
    worker->log = log[0];
    (void)fcntl(worker->socket, F_SETFD, FD_CLOEXEC);
    (void)fcntl(worker->log, F_SETFD, FD_CLOEXEC);
    return cause;
}

typedef enum { WAIT_GOES_ON, WAIT_READY, WAIT_INTERRUPTED, WAIT_TIMED_OUT } Wait;

static Wait wait_one_tick(Worker *worker, double elapsed) {
    double timeout = worker->options->timeout, milliseconds = TICK_MILLISECONDS;
    if (timeout > 0 && elapsed >= timeout)
        return WAIT_TIMED_OUT;
    if (timeout > 0)
        milliseconds = MIN(milliseconds, (timeout - elapsed) * 1000 + 1);
    struct pollfd watched[] = {
        {worker->socket, POLLIN, 0}, {worker->log, POLLIN, 0}, {interrupt_descriptor(), POLLIN, 0}};
    (void)poll(watched, G_N_ELEMENTS(watched), (int)milliseconds);
    if (interrupt_is_pending())
        return WAIT_INTERRUPTED;
    if (watched[1].revents)
        read_log(worker);
    return watched[0].revents ? WAIT_READY : WAIT_GOES_ON;
}

static Wait await_reply(Worker *worker) {
    gint64 started = g_get_monotonic_time();
    double elapsed = 0, progress_due = SECONDS_BEFORE_PROGRESS;
    Wait wait;
    while ((wait = wait_one_tick(worker, elapsed)) == WAIT_GOES_ON) {
        elapsed = (double)(g_get_monotonic_time() - started) / G_USEC_PER_SEC;
        if (elapsed >= progress_due) {
            terminal_show_progress(elapsed);
            progress_due = (double)(gint64)elapsed + 1;
        }
    }
    if (elapsed >= SECONDS_BEFORE_PROGRESS || wait == WAIT_INTERRUPTED)
        terminal_erase_progress();
    return wait;
}

/* It is reaped later: the system takes a while to release much memory. */
static void kill_process(Worker *worker) {
    (void)kill(worker->process, SIGKILL);
    descriptor_close(&worker->socket);
}

/* FLINT, GMP and GLib each say that they cannot "allocate" or "reallocate" before they abort. */
static bool ran_out_of_memory(const Worker *worker) {
    return strstr(worker->logged->str, "allocate ") && !strstr(worker->logged->str, "Sanitizer");
}

static bool explain_death(Worker *worker, Error **error) {
    kill_process(worker);
    int status = reap(worker);
    if (ran_out_of_memory(worker))
        return fail(error, NO_SPAN,
                    "out of memory: the limit is %" G_GUINT64_FORMAT " MiB (--memory)",
                    worker->options->memory >> 20);
    show_log(worker);
    if (!WIFSIGNALED(status))
        return fail(error, NO_SPAN, "the computation crashed (status %d)", WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGKILL)
        return fail(error, NO_SPAN, "the computation was killed, perhaps for lack of memory");
    return fail(error, NO_SPAN, "the computation crashed (%s)", strsignal(WTERMSIG(status)));
}

bool worker_ask(Worker *worker, const Request *request, Reply *reply, Error **error) {
    int cause = worker_is_alive(worker) ? 0 : start(worker);
    if (cause)
        return fail(error, NO_SPAN, "cannot start a process: %s", g_strerror(cause));
    if (!request_send(worker->socket, request))
        return explain_death(worker, error);
    Wait wait = await_reply(worker);
    if (wait == WAIT_READY) {
        if (!reply_receive(worker->socket, reply))
            return explain_death(worker, error);
        if (worker->logged->len)
            show_log(worker);
        return true;
    }
    kill_process(worker);
    if (wait == WAIT_INTERRUPTED)
        return fail(error, NO_SPAN, "interrupted");
    return fail(error, NO_SPAN, "timed out: the time limit is %g s (--timeout)",
                worker->options->timeout);
}
