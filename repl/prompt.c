#include "prompt.h"

#include <string.h>

#include "folders.h"
#include "history.h"
#include "line_editor.h"
#include "syntax/lexer.h"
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

static bool starts_with_statement(const char *text) {
    g_autoptr(Source) source = source_new(NULL, text, 1);
    g_autoptr(GArray) tokens = lex((Span){source, 0, (int)strlen(source->text)});
    const Token *token = &g_array_index(tokens, Token, 0);
    while (token->kind == TOKEN_NEWLINE)
        token++;
    return token_starts_statement(token) && !token->indent;
}

/* After an error in a paste, its statements are still taken, but no command is run. */
static void run_ready(Shell *shell, Script *script) {
    if (shell_run_ready(shell, script, NULL))
        return;
    for (Chunk *next; !shell->finished && (next = script_take(script));) {
        g_autoptr(Chunk) chunk = next;
        if (starts_with_statement(chunk->text))
            shell_run_text(shell, chunk->text, NULL);
    }
}

/* A bad line that is typed into a block is refused at once, and the block stays open. */
static bool joins_block(Shell *shell, GString *block, const char *entry) {
    gsize length = block->len;
    g_string_append_printf(block, "%s\n", entry);
    if (!length || !*entry || strchr(entry, '\n') || line_editor_has_input() ||
        shell_report(
            shell, session_run(shell->session, (Request){.text = block->str, .unfinished = true})))
        return true;
    g_string_truncate(block, length);
    return false;
}

/* `block` has the lines of the open block so far. */
static void run_entry(Shell *shell, Script *script, GString *block, const char *entry) {
    if (!script_is_open(script))
        g_string_truncate(block, 0);
    if (!*entry && !block->len && !line_editor_has_input())
        shell_report(shell, session_run(shell->session, (Request){.text = "", .forgiving = true}));
    if (!joins_block(shell, block, entry))
        return;
    script_feed(script, entry);
    if (completes_statements(script, entry)) {
        if (!*entry)
            script_end_flat_block(script);
        script_flush(script);
    }
    run_ready(shell, script);
}

/* Returns the kind of the last entry. */
static EntryKind converse(Shell *shell, const char *folder) {
    g_autoptr(Script) script = script_new();
    g_autoptr(GString) block = g_string_new(NULL);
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
        if (kind == ENTRY_CANCELLED) {
            script_free(script);
            script = script_new();
        } else {
            run_entry(shell, script, block, entry ? entry : "");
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
