#include "session/worker.h"

#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "session/process.h"
#include "session/protocol.h"

enum { TICK_MILLISECONDS = 100, REAPING_MILLISECONDS = 200 };
static const double SECONDS_BEFORE_PROGRESS = 0.5;

struct Worker {
    const Host *host;
    guint64 memory;
    Process process;
    GArray *dying;     /* of Process */
    GString *received; /* the start of the next message */
    GString *logged;   /* what libraries print as they abort */
};

/* One request under way. */
typedef struct {
    gint64 started;
    char *what;
    gint64 count;
    char *offer;
    gint64 offer_due;
    bool shown; /* the host has been told of progress */
} Wait;

/* Half of the machine's, so that a runaway computation stops before the system swaps. */
static guint64 default_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (guint64)pages * (guint64)sysconf(_SC_PAGESIZE) / 2 : 4ULL << 30;
}

Worker *worker_new(const Host *host) {
    Worker *worker = g_new(Worker, 1);
    *worker = (Worker){host,
                       host->memory ? host->memory : default_memory(),
                       NO_PROCESS,
                       g_array_new(false, false, sizeof(Process)),
                       g_string_new(NULL),
                       g_string_new(NULL)};
    return worker;
}

static void show_log(Worker *worker) {
    g_auto(GStrv) lines = g_strsplit(worker->logged->str, "\n", -1);
    for (char **line = lines; worker->host->notice && *line; line++)
        if (**line)
            worker->host->notice(worker->host->data, *line);
    g_string_truncate(worker->logged, 0);
}

static void abandon(Worker *worker) {
    process_kill(&worker->process);
    if (worker->process.id)
        g_array_append_val(worker->dying, worker->process);
    worker->process = NO_PROCESS;
}

static void reap_dying(Worker *worker, int milliseconds) {
    int status;
    for (guint i = worker->dying->len; i-- > 0;)
        if (process_reap(&g_array_index(worker->dying, Process, i), milliseconds, NULL, &status))
            g_array_remove_index(worker->dying, i);
}

bool worker_free(Worker *worker, bool patient) {
    int status = 0, milliseconds = patient ? -1 : REAPING_MILLISECONDS;
    if (worker_is_alive(worker))
        (void)process_reap(&worker->process, milliseconds, worker->logged, &status);
    if (status)
        show_log(worker);
    abandon(worker);
    reap_dying(worker, milliseconds);
    for (guint i = 0; i < worker->dying->len; i++)
        descriptor_close(&g_array_index(worker->dying, Process, i).log);
    g_array_unref(worker->dying);
    g_string_free(worker->received, true);
    g_string_free(worker->logged, true);
    g_free(worker);
    return !status;
}

bool worker_is_alive(Worker *worker) {
    /* Between requests, all there can be to read is the end. */
    return worker->process.socket >= 0 && !descriptor_is_ready(worker->process.socket);
}

static bool start(Worker *worker, Error **error) {
    abandon(worker);
    g_string_truncate(worker->received, 0);
    g_string_truncate(worker->logged, 0);
    int cause = process_start(&worker->process, worker->host, worker->memory);
    return !cause || fail(error, NO_SPAN, "cannot start '%s': %s",
                          worker->host->installation->worker, g_strerror(cause));
}

static bool explain_death(Worker *worker, Error **error) {
    int status = 0;
    (void)process_reap(&worker->process, REAPING_MILLISECONDS, worker->logged, &status);
    show_log(worker);
    if (!status)
        return fail(error, NO_SPAN, "the computation crashed");
    if (!WIFSIGNALED(status))
        return fail(error, NO_SPAN, "the computation crashed (status %d)", WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGKILL)
        return fail(error, NO_SPAN, "the computation was killed, perhaps for lack of memory");
    return fail(error, NO_SPAN, "the computation crashed (%s)", g_strsignal(WTERMSIG(status)));
}

/* Waits one tick at most for more bytes. */
static bool listen_once(Worker *worker, Wait *wait, Error **error) {
    const Host *host = worker->host;
    double elapsed = (double)(g_get_monotonic_time() - wait->started) / G_USEC_PER_SEC;
    if (host->timeout > 0 && elapsed >= host->timeout)
        return fail(error, NO_SPAN, "timed out: the time limit is %g s (--timeout)", host->timeout);
    if (wait->offer && g_get_monotonic_time() >= wait->offer_due)
        return false;
    if (host->progress && elapsed >= SECONDS_BEFORE_PROGRESS) {
        host->progress(host->data, &(Progress){elapsed, wait->what, wait->count});
        wait->shown = true;
    }
    double left = host->timeout > 0 ? (host->timeout - elapsed) * 1000 + 1 : TICK_MILLISECONDS;
    struct pollfd watched[] = {{worker->process.socket, POLLIN, 0},
                               {worker->process.log, POLLIN, 0},
                               {host->interrupt, POLLIN, 0}};
    (void)poll(watched, G_N_ELEMENTS(watched), (int)MIN(left, TICK_MILLISECONDS));
    if (watched[2].revents) {
        g_clear_pointer(&wait->offer, g_free);
        wait->shown = true; /* a terminal has echoed the key */
        return fail(error, NO_SPAN, "interrupted");
    }
    if (watched[1].revents)
        process_read_log(&worker->process, worker->logged);
    return !watched[0].revents || message_gather(worker->process.socket, worker->received) ||
           explain_death(worker, error);
}

static bool await_reply(Worker *worker, Wait *wait, Reply *reply, Error **error) {
    for (;;) {
        g_auto(Message) message = {0};
        Receipt receipt = message_take(worker->received, &message);
        if (receipt == RECEIPT_PARTIAL) {
            if (!listen_once(worker, wait, error))
                return false;
        } else if (receipt != RECEIPT_WHOLE || message.kind == MESSAGE_REQUEST) {
            return fail(error, NO_SPAN, "'%s' belongs to another version of momenta",
                        worker->host->installation->worker);
        } else if (message.kind == MESSAGE_OUT_OF_MEMORY) {
            return fail(error, NO_SPAN,
                        "out of memory: the limit is %" G_GUINT64_FORMAT " MiB (--memory)",
                        worker->memory >> 20);
        } else if (message.kind == MESSAGE_PROGRESS) {
            g_free(wait->what);
            wait->what = g_strdup(message.what);
            wait->count = message.count;
        } else if (message.kind == MESSAGE_OFFER) {
            g_free(wait->offer);
            wait->offer = g_strdup(message.output);
            wait->offer_due = g_get_monotonic_time() + 1000 * (gint64)message.milliseconds;
        } else {
            *reply = message.reply;
            message.reply = (Reply){0};
            return true;
        }
    }
}

bool worker_ask(Worker *worker, const Request *request, gint64 started, Reply *reply,
                Error **error) {
    reap_dying(worker, 0);
    if (!worker_is_alive(worker) && !start(worker, error))
        return false;
    g_autofree char *folder = getcwd(NULL, 0);
    Message message = {.kind = MESSAGE_REQUEST, .request = *request, .folder = folder};
    /* If this fails, the worker's last words or its end will say why. */
    (void)message_send(worker->process.socket, &message);
    Wait wait = {.started = started};
    g_autoptr(Error) failure = NULL;
    bool ok = await_reply(worker, &wait, reply, &failure);
    g_autofree char *offer = wait.offer;
    g_free(wait.what);
    if (wait.shown && worker->host->progress)
        worker->host->progress(worker->host->data, NULL);
    if (!ok)
        abandon(worker);
    else if (worker->logged->len)
        show_log(worker);
    if (!ok && !offer)
        return error_pass(error, &failure);
    if (!ok)
        *reply = (Reply){.out = g_steal_pointer(&offer), .answered = true};
    return true;
}
