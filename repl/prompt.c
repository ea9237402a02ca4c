#include "prompt.h"

#include <string.h>

#include "folders.h"
#include "history.h"
#include "line_editor.h"
#include "terminal.h"

/* Whether the statements held are complete, now that `entry` has joined them. */
static bool completes_statements(const Script *script, const char *entry) {
    /* A terminal that does not bracket a paste sends it line by line, blank lines too. */
    if (line_editor_has_input())
        return false;
    g_autofree char *text = g_strstrip(g_strdup(entry));
    bool is_whole_paste = strchr(text, '\n') && !g_str_has_suffix(text, ":");
    return !script_is_open(script) || !*text || is_whole_paste;
}

/* False if the rest of the script is to be dropped. */
static bool run_entry(Shell *shell, Script *script, const char *entry) {
    script_feed(script, entry);
    if (completes_statements(script, entry))
        script_flush(script);
    return shell_run_ready(shell, script, NULL);
}

/* Returns the kind of the last entry. */
static EntryKind converse(Shell *shell, const char *folder) {
    g_autoptr(Script) script = script_new();
    EntryKind kind = ENTRY_TEXT;
    while (!shell->finished) {
        bool is_open = script_is_open(script);
        Vocabulary vocabulary = {session_names(shell->session), shell->library, is_open};
        g_autofree char *entry = NULL;
        kind = line_editor_read(is_open ? "| " : "> ", NULL, &vocabulary, &entry);
        if (kind == ENTRY_HANGUP || (kind == ENTRY_END && !is_open))
            break;
        if (entry)
            history_record(folder, entry);
        if (kind == ENTRY_CANCELLED || !run_entry(shell, script, entry ? entry : "")) {
            script_free(script);
            script = script_new();
        }
    }
    return kind;
}

bool prompt_run(Shell *shell) {
    g_autofree char *folder = state_folder();
    g_autoptr(Recovery) recovery = recovery_new(folder);
    /* The same command line would give this loop again. */
    session_mark_saved(shell->session);
    shell->recovery = recovery;
    shell->at_prompt = true;
    line_editor_start();
    history_restore(folder);
    terminal_notice("momenta %s: exact moments of probabilistic loops. Try 'help' or 'tutorial'.",
                    PACKAGE_VERSION);
    recovery_offer(recovery);
    bool ok = converse(shell, folder) != ENTRY_HANGUP && !shell->output_lost;
    if (ok)
        recovery_keep(recovery, NULL);
    shell->recovery = NULL;
    return ok;
}
