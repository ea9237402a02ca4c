#include "session/session.h"

#include <string.h>

#include "session/timeline.h"
#include "session/worker.h"

enum { UNDO_BYTES = 64 << 20, CAUSE_CHARACTERS = 60 };

struct Session {
    const Host *host;
    gint64 started; /* the command under way, whose time limit also covers the filling */
    Worker *worker;
    bool filled; /* the worker, if alive, holds the current snapshot */
    Timeline *timeline;
    char *names, *watches, *saved; /* each may be NULL */
};

Session *session_new(const Host *host) {
    Session *session = g_new(Session, 1);
    *session =
        (Session){.host = host, .worker = worker_new(host), .timeline = timeline_new(UNDO_BYTES)};
    return session;
}

bool session_free(Session *session, bool patient) {
    bool ok = worker_free(session->worker, patient);
    timeline_free(session->timeline);
    g_free(session->names);
    g_free(session->watches);
    g_free(session->saved);
    g_free(session);
    return ok;
}

Reply session_refuse(const Session *session, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *message = bytes_printable(raw);
    return interpreter_refusal(message, session->host->style(session->host->data));
}

const char *session_snapshot(const Session *session) {
    return timeline_at(session->timeline, 0)->snapshot;
}

static void keep(char **slot, const char *text) {
    if (text) {
        g_free(*slot);
        *slot = g_strdup(text);
    }
}

static bool ask(Session *session, Request request, Reply *reply, Error **error) {
    request.style = session->host->style(session->host->data);
    if (!worker_ask(session->worker, &request, session->started, reply, error))
        return false;
    keep(&session->names, reply->names);
    keep(&session->watches, reply->watches);
    return true;
}

static void notify(const Session *session, const char *label, const char *text) {
    g_autofree char *whole = g_strconcat(label, text, NULL);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(whole), "\n", -1);
    for (char **line = lines; session->host->notice && *line; line++)
        session->host->notice(session->host->data, *line);
}

/* A watch that cannot be answered again is given up, or no command would ever get its turn. */
static bool restore_watches(Session *session, Error **error) {
    g_autofree char *watches = g_steal_pointer(&session->watches);
    g_auto(GStrv) lines = g_strsplit(watches ? watches : "", "\n", -1);
    bool ok = true;
    for (char **line = lines; *line; line++) {
        if (!**line)
            continue;
        g_auto(Reply) reply = {0};
        ok = ok && ask(session, (Request){.text = *line, .line = 1}, &reply, error);
        if (!ok || reply.failed)
            notify(session, "given up: ", *line);
    }
    return ok;
}

static bool fill_worker(Session *session, Error **error) {
    if (session->filled && worker_is_alive(session->worker))
        return true;
    session->filled = false;
    Request request = {.text = session_snapshot(session), .line = 1, .replace = true};
    g_auto(Reply) reply = {0};
    if (*request.text && !ask(session, request, &reply, error))
        return false;
    /* Going on with an empty loop beats refusing every command; `undo` still has the old one. */
    if (reply.failed) {
        notify(session, "", reply.err);
        timeline_push(session->timeline, "", "the loss of the loop");
    }
    session->filled = restore_watches(session, error);
    if (reply.failed)
        return fail(error, NO_SPAN, "the loop could not be restored; 'undo' tries again");
    return session->filled;
}

static Reply submit(Session *session, Request request) {
    g_autoptr(Error) error = NULL;
    Reply reply = {0};
    session->started = g_get_monotonic_time();
    if (fill_worker(session, &error) && ask(session, request, &reply, &error))
        return reply;
    return session_refuse(session, "%s", error->message);
}

/* Its first line, cut short. */
static char *summarise(const char *command) {
    g_autofree char *text = g_strstrip(g_strdup(command));
    glong length = MIN(g_utf8_strlen(text, (gssize)strcspn(text, "\n")), CAUSE_CHARACTERS);
    char *end = g_utf8_offset_to_pointer(text, length);
    return g_strdup_printf("%.*s%s", (int)(end - text), text, *end ? " ..." : "");
}

static bool is_only_comments(const char *text) {
    while (*(text += strspn(text, " \t\n")) == '#')
        text += strcspn(text, "\n");
    return !*text;
}

/* A remark between an edit and its `undo` is not what is meant to be undone. */
static void record(Session *session, const char *snapshot, const char *command) {
    if (snapshot && is_only_comments(command)) {
        timeline_amend(session->timeline, snapshot);
    } else if (snapshot) {
        g_autofree char *cause = summarise(command);
        timeline_push(session->timeline, snapshot, cause);
    }
}

Reply session_run(Session *session, Request request) {
    Reply reply = submit(session, request);
    record(session, reply.snapshot, request.text);
    if (reply.saved)
        session_mark_saved(session);
    return reply;
}

Reply session_replace(Session *session, const char *text, const char *file, const char *cause) {
    Reply reply =
        submit(session, (Request){.text = text, .file = file, .line = 1, .replace = true});
    record(session, reply.snapshot, cause);
    return reply;
}

Reply session_travel(Session *session, int direction, const char **cause) {
    const Version *target = timeline_at(session->timeline, direction);
    if (!target)
        return session_refuse(session, "nothing to %s", direction < 0 ? "undo" : "redo");
    g_autofree char *text = g_strdup(target->snapshot);
    Reply reply = submit(session, (Request){.text = text, .line = 1, .replace = true});
    if (!reply.failed) {
        *cause = timeline_at(session->timeline, MAX(direction, 0))->cause;
        timeline_move(session->timeline, direction);
    }
    return reply;
}

const char *session_names(Session *session) {
    /* Before the first change, the distributions have to be asked for. */
    if (!session->names) {
        Request request = {.text = session_snapshot(session), .line = 1, .replace = true};
        Reply reply = submit(session, request);
        reply_clear(&reply);
    }
    return session->names ? session->names : "";
}

bool session_is_unsaved(const Session *session) {
    const char *snapshot = session_snapshot(session);
    return *snapshot && g_strcmp0(snapshot, session->saved) != 0;
}

void session_mark_saved(Session *session) {
    keep(&session->saved, session_snapshot(session));
}
