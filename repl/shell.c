#include "shell.h"

#include <string.h>

#include "editor.h"
#include "terminal.h"
#include "tutorial.h"

/* Only the leak checker's verdict is worth a long wait for the worker's end. */
#ifdef SANITIZED
enum { PATIENT = true };
#else
enum { PATIENT = false };
#endif

Shell shell_open(const Options *options, const char *library) {
    return (Shell){.options = options, .library = library, .session = session_new(&options->host)};
}

bool shell_close(Shell *shell) {
    g_free(shell->draft);
    return session_free(shell->session, PATIENT);
}

bool shell_report(Shell *shell, Reply reply) {
    /* First, so that whatever the user has seen confirmed is on record. */
    if (shell->recovery)
        recovery_keep(shell->recovery,
                      session_is_unsaved(shell->session) ? session_snapshot(shell->session) : NULL);
    if (!terminal_print(reply.out))
        shell->output_lost = shell->finished = true;
    terminal_print_error(reply.err);
    shell->answered |= reply.answered;
    shell->refuted |= reply.refuted;
    bool ok = !reply.failed && !shell->output_lost;
    reply_clear(&reply);
    return ok;
}

static bool refuse(Shell *shell, const char *message) {
    return shell_report(shell, session_refuse(shell->session, "%s", message));
}

static bool travel(Shell *shell, int direction) {
    const char *cause = NULL;
    Reply reply = session_travel(shell->session, direction, &cause);
    if (cause && shell->at_prompt)
        terminal_notice("%s: %s", direction < 0 ? "undone" : "redone", cause);
    return shell_report(shell, reply);
}

static bool edit(Shell *shell) {
    g_autoptr(Error) error = NULL;
    g_autofree char *text =
        editor_revise(shell->draft ? shell->draft : session_snapshot(shell->session), &error);
    if (!text)
        return refuse(shell, error->message);
    g_clear_pointer(&shell->draft, g_free);
    if (!text[strspn(text, " \t\n")]) {
        terminal_notice("The text is empty, so the loop stays as it was.");
        return true;
    }
    if (shell_report(shell, session_replace(shell->session, text, "edit", "edit")))
        return true;
    shell->draft = g_steal_pointer(&text);
    if (shell->at_prompt)
        terminal_notice("The loop stays as it was. 'edit' reopens your text; empty it to give up.");
    return false;
}

static bool recover(Shell *shell) {
    if (!shell->recovery)
        return refuse(shell, "'recover' works only at the prompt");
    g_autoptr(Orphan) orphan = recovery_find(shell->recovery);
    if (!orphan)
        return refuse(shell, "there is no unsaved loop to recover");
    if (!shell_report(shell,
                      session_replace(shell->session, orphan->text, orphan->path, "recover")))
        return false;
    orphan_discard(orphan);
    bool ok =
        shell_report(shell, session_run(shell->session, (Request){.text = "show", .line = 1}));
    recovery_offer(shell->recovery);
    return ok;
}

static bool act(Shell *shell, Action action) {
    switch (action) {
    case ACTION_NONE:
        break;
    case ACTION_QUIT:
        shell->finished = true;
        break;
    case ACTION_UNDO:
        return travel(shell, -1);
    case ACTION_REDO:
        return travel(shell, 1);
    case ACTION_EDIT:
        return edit(shell);
    case ACTION_RECOVER:
        return shell->in_tutorial ? refuse(shell, "'quit' the tutorial first") : recover(shell);
    case ACTION_TUTORIAL:
        return shell->in_tutorial ? refuse(shell, "this is the tutorial") : tutorial_run(shell);
    }
    return true;
}

static bool run_chunk(Shell *shell, const Chunk *chunk, const char *file) {
    Request request = {.text = chunk->text,
                       .file = file,
                       .line = file ? chunk->line : 1,
                       .forgiving = shell->at_prompt,
                       .latin1 = shell->latin1};
    Reply reply = session_run(shell->session, request);
    Action action = reply.action;
    shell->chunks_run++;
    return shell_report(shell, reply) && act(shell, action);
}

bool shell_run_ready(Shell *shell, Script *script, const char *file) {
    for (Chunk *next; !shell->finished && (next = script_take(script));) {
        g_autoptr(Chunk) chunk = next;
        if (!run_chunk(shell, chunk, file))
            return false;
    }
    return true;
}

bool shell_run_text(Shell *shell, const char *text, const char *file) {
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    script_flush(script);
    return shell_run_ready(shell, script, file);
}
