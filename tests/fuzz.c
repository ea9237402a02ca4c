/* A libFuzzer target for the parser and the command reader. tests.am says how to run it. */
#include <stdint.h>

#include "base/files.h"
#include "commands/interpreter.h"
#include "syntax/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input must not choose files of this machine to read or to write. */
static bool names_a_file(const char *text) {
    g_autofree char *folded = g_utf8_normalize(text, -1, G_NORMALIZE_NFKC);
    return g_regex_match_simple("save|load|to\\b", folded, 0, 0);
}

static void assert_text(const char *text, Format format) {
    for (const char *c = text; c && *c; c++)
        g_assert_true(!g_ascii_iscntrl(*c) || *c == '\n' || (*c == '\t' && format != FORMAT_JSON));
    g_assert_true(!text || g_utf8_validate(text, -1, NULL));
}

/* The shell refills a new worker from the last snapshot, so each must be a valid loop file. */
static void assert_restores(const char *snapshot, Style style) {
    g_autoptr(Interpreter) fresh = interpreter_new("stdlib");
    g_auto(Reply) reply = interpreter_run(
        fresh, &(Request){.text = snapshot, .line = 1, .replace = true, .style = style});
    g_assert_false(reply.failed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const Format FORMATS[] = {FORMAT_TEXT, FORMAT_JSON, FORMAT_LATEX};
    g_autofree char *text = text_decode((const char *)data, size, NULL);
    if (!text || names_a_file(text))
        return -1;
    g_autoptr(Interpreter) interpreter = interpreter_new("stdlib");
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    script_flush(script);
    Style style = {FORMATS[size % G_N_ELEMENTS(FORMATS)], false, size % 2 ? 40 : 0};
    g_autofree char *snapshot = NULL;
    for (Chunk *chunk; (chunk = script_take(script)); chunk_free(chunk)) {
        Request request = {.text = chunk->text, .line = chunk->line, .style = style};
        g_auto(Reply) reply = interpreter_run(interpreter, &request);
        assert_text(reply.out, style.format);
        assert_text(reply.err, style.format);
        if (reply.snapshot) {
            g_free(snapshot);
            snapshot = g_steal_pointer(&reply.snapshot);
        }
    }
    if (snapshot)
        assert_restores(snapshot, style);
    return 0;
}
