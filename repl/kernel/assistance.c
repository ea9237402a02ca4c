/* Help while a cell is typed. Jupyter counts positions in characters. */
#include <string.h>

#include "base/each.h"
#include "kernel.h"
#include "session/completion.h"
#include "syntax/script.h"

static const char *code_or_nothing(const Letter *letter) {
    const char *code = code_of(letter);
    return code ? code : "";
}

static const char *cursor_in(const char *code, const Letter *letter) {
    const json_t *given = json_object_get(letter->content, "cursor_pos");
    glong length = g_utf8_strlen(code, -1);
    json_int_t position = json_is_integer(given) ? json_integer_value(given) : length;
    return g_utf8_offset_to_pointer(code, CLAMP(position, 0, length));
}

static bool leaves_block_open(const char *text) {
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    return script_is_open(script);
}

static void offer_files(GPtrArray *words, const char *typed) {
    const char *slash = strrchr(typed, '/'), *start = slash ? slash + 1 : typed;
    g_autofree char *folder = g_strndup(typed, start - typed);
    g_autoptr(GDir) listing = g_dir_open(*folder ? folder : ".", 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (g_str_has_prefix(name, start) && (*name != '.' || *start))
            g_ptr_array_add(words, g_strconcat(folder, name, NULL));
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

json_t *answer_complete(Kernel *kernel, const Letter *letter) {
    const char *code = code_or_nothing(letter);
    g_autofree char *typed = g_strndup(code, cursor_in(code, letter) - code);
    Vocabulary vocabulary = {session_names(kernel->session), kernel->library,
                             leaves_block_open(typed)};
    g_auto(Candidates) found = completion_candidates(&vocabulary, typed);
    if (found.files)
        offer_files(found.words, typed + found.start);
    g_ptr_array_sort(found.words, compare_strings);
    json_t *matches = json_array();
    FOR_EACH (const char, word, found.words)
        if (!word_index || !g_str_equal(word, found.words->pdata[word_index - 1]))
            json_array_append_new(matches, json_string(word));
    return json_pack("{ss so si si s{}}", "status", "ok", "matches", matches, "cursor_start",
                     (int)g_utf8_strlen(typed, found.start), "cursor_end",
                     (int)g_utf8_strlen(typed, -1), "metadata");
}

/* The name at the cursor, or else the one before it on its line, as in "normal(". */
static char *name_at(const char *code, const char *cursor) {
    const char *end = cursor + strcspn(cursor, NAME_BREAKS "#");
    while (end > code && end[-1] != '\n' && strchr(NAME_BREAKS, end[-1]))
        end--;
    const char *start = end;
    while (start > code && !strchr(NAME_BREAKS "#", start[-1]))
        start--;
    return g_strndup(start, end - start);
}

static char *describe_own_name(Session *session, const char *name) {
    static const char *const KINDS[] = {"variable", "constant"};
    g_auto(GStrv) names = g_strsplit(session_names(session), "\n", -1);
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        g_autofree char *line = g_strconcat(KINDS[i], " ", name, NULL);
        if (g_strv_contains((const char *const *)names, line))
            return g_strdup_printf("%s is a %s of this program:\n\n%s", name, KINDS[i],
                                   session_snapshot(session));
    }
    return NULL;
}

static char *help_for(Session *session, const char *name) {
    g_autofree char *command = g_strconcat("help ", name, NULL);
    g_auto(Reply) reply = session_run(session, (Request){.text = command, .line = 1});
    json_auto_t *displays = displays_of(&reply);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(displays); i++) {
        const json_t *plain = json_object_get(json_array_get(displays, i), "text/plain");
        g_string_append_printf(text, "%s\n", json_string_value(plain));
    }
    return g_string_free(text, !text->len);
}

json_t *answer_inspect(Kernel *kernel, const Letter *letter) {
    const char *code = code_or_nothing(letter);
    g_autofree char *name = name_at(code, cursor_in(code, letter));
    g_autofree char *text = describe_own_name(kernel->session, name);
    if (!text && *name)
        text = help_for(kernel->session, name);
    return json_pack("{ss sb s{ss*} s{}}", "status", "ok", "found", text != NULL, "data",
                     "text/plain", text, "metadata");
}

/* As at the prompt, an empty line closes a block. */
json_t *answer_is_complete(Kernel *kernel G_GNUC_UNUSED, const Letter *letter) {
    const char *code = code_or_nothing(letter), *newline = strrchr(code, '\n');
    const char *last = newline ? newline + 1 : code;
    size_t margin = strspn(last, " \t");
    if (!last[margin] || !leaves_block_open(code))
        return json_pack("{ss}", "status", "complete");
    g_autofree char *line = g_strchomp(g_strdup(last));
    g_autofree char *indent =
        g_strdup_printf("%.*s%s", (int)margin, last, g_str_has_suffix(line, ":") ? "    " : "");
    return json_pack("{ss ss}", "status", "incomplete", "indent", indent);
}
