#include "session/batch.h"

#include <string.h>

#include "base/files.h"
#include "base/limits.h"
#include "syntax/script.h"

static Reply act(Session *session, Action action) {
    const char *cause = NULL;
    if (action == ACTION_UNDO || action == ACTION_REDO)
        return session_travel(session, action == ACTION_UNDO ? -1 : 1, &cause);
    return session_refuse(session, "this command works only in the shell");
}

static Reply run_chunk(Session *session, const Chunk *chunk, bool renews) {
    Reply reply =
        session_run(session, (Request){.text = chunk->text, .line = chunk->line, .renews = renews});
    Action action = reply.action;
    if (reply.failed || action == ACTION_NONE || action == ACTION_QUIT)
        return reply;
    reply_clear(&reply);
    return act(session, action);
}

static char *decode(const char *bytes, Error **error) {
    size_t length = strlen(bytes);
    if (length <= LIMIT_FILE_BYTES)
        return text_decode(bytes, length, error);
    fail(error, NO_SPAN, "this exceeds the file size limit of %d MiB", LIMIT_FILE_BYTES >> 20);
    return NULL;
}

void batch_run(Session *session, const char *bytes, bool renews, ReplyListener listener,
               void *data) {
    g_autoptr(Error) error = NULL;
    g_autofree char *text = decode(bytes, &error);
    if (!text) {
        g_auto(Reply) refusal = session_refuse(session, "%s", error->message);
        listener(data, &refusal, true);
        return;
    }
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    script_flush(script);
    for (Chunk *next = script_take(script); next;) {
        g_autoptr(Chunk) chunk = next;
        g_auto(Reply) reply = run_chunk(session, chunk, renews);
        next = reply.failed || reply.action == ACTION_QUIT ? NULL : script_take(script);
        listener(data, &reply, !next);
    }
}
