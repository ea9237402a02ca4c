/* momenta-worker LIBRARY MEMORY: the process that does the mathematics. A session starts it with
 * a socket as its standard output, and it answers requests until that closes. */
#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/flint_compat.h"
#include "base/progress.h"
#include "confinement.h"
#include "session/protocol.h"

enum { PROGRESS_MICROSECONDS = 100000 };

typedef struct {
    int socket;
    gint64 progress_due;
} Link;

static void send_progress(void *data, const char *what, long count) {
    Link *link = data;
    gint64 now = g_get_monotonic_time();
    if (now < link->progress_due)
        return;
    link->progress_due = now + PROGRESS_MICROSECONDS;
    (void)message_send(link->socket,
                       &(Message){.kind = MESSAGE_PROGRESS, .what = what, .count = count});
}

static void send_offer(void *data, const char *output, int milliseconds) {
    Message message = {.kind = MESSAGE_OFFER, .output = output, .milliseconds = milliseconds};
    (void)message_send(((Link *)data)->socket, &message);
}

static bool answer(Interpreter *interpreter, Link *link, const Message *message) {
    if (message->folder)
        (void)!chdir(message->folder);
    link->progress_due = g_get_monotonic_time() + PROGRESS_MICROSECONDS;
    confinement_watch(true);
    g_auto(Reply) reply = interpreter_run(interpreter, &message->request);
    confinement_watch(false);
    return message_send(link->socket, &(Message){.kind = MESSAGE_REPLY, .reply = reply});
}

static void serve(Interpreter *interpreter, Link *link) {
    g_autoptr(GString) received = g_string_new(NULL);
    for (bool ok = true; ok;) {
        g_auto(Message) message = {0};
        Receipt receipt = message_take(received, &message);
        if (receipt == RECEIPT_PARTIAL) {
            ok = message_gather(link->socket, received);
        } else if (receipt == RECEIPT_WHOLE && message.kind == MESSAGE_REQUEST) {
            ok = answer(interpreter, link, &message);
        } else {
            /* Any message shows our version. */
            (void)message_send(link->socket, &(Message){.kind = MESSAGE_REQUEST});
            ok = false;
        }
    }
}

int main(int argc, char **argv) {
    guint64 memory = 0;
    if (argc != 3 || !g_ascii_string_to_unsigned(argv[2], 10, 1, G_MAXUINT64, &memory, NULL)) {
        (void)fputs("momenta-worker is started by momenta, not by hand\n", stderr);
        return EXIT_FAILURE;
    }
    /* What a library prints must not get among the messages. */
    Link link = {fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1), 0};
    (void)dup2(STDERR_FILENO, STDOUT_FILENO);
    confine(link.socket, memory);
    json_set_alloc_funcs(g_malloc, g_free);
    /* Its functions then give NaN, where they would abort. */
    (void)gsl_set_error_handler_off();
    ProgressListener listener = {send_progress, send_offer, &link};
    progress_listen(&listener);
    Interpreter *interpreter = interpreter_new(argv[1]);
    serve(interpreter, &link);
    /* Only the leak checker gains from freeing a large cache piece by piece. */
    if (!SANITIZED)
        _exit(EXIT_SUCCESS);
    interpreter_free(interpreter);
    flint_cleanup_master();
    return EXIT_SUCCESS;
}
