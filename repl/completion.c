#include "completion.h"

#include <string.h>

#include "base/each.h"
#include "commands/interpreter.h"

static const char BLANKS[] = " \t";

static int word_start(const char *line, const char *breaks) {
    size_t start = strlen(line);
    while (start && !strchr(breaks, line[start - 1]))
        start--;
    return (int)start;
}

/* What the command at `text` takes at `cursor`. A command that takes another, as `time` and
 * `limit` do, leaves the rest of the line to that one. */
static Completion expected_after(const char *text, const char *cursor) {
    size_t length = strcspn(text, NAME_BREAKS);
    g_autofree char *command = g_strndup(text, length);
    Completion kinds = command_completion(command);
    const char *next = text + length + strspn(text + length, BLANKS);
    if (next >= cursor || !(kinds & (COMPLETE_COMMANDS | COMPLETE_QUERIES)))
        return kinds;
    /* `plot mean x, var x` lists queries. */
    const char *before = cursor;
    while (before > next && strchr(BLANKS, before[-1]))
        before--;
    if (before[-1] == ',')
        return kinds;
    return length ? expected_after(next, cursor) | (kinds & COMPLETE_FILES) : COMPLETE_NAMES;
}

static Completion expected_at(const Vocabulary *vocabulary, const char *line, const char *cursor) {
    const char *first = line + word_start(line, "\n");
    bool indented = strchr(BLANKS, *first) && *first;
    first += strspn(first, BLANKS);
    if (first < cursor)
        return expected_after(first, cursor);
    return vocabulary->in_block && indented ? COMPLETE_NAMES : COMPLETE_COMMANDS | COMPLETE_NAMES;
}

static void offer(GPtrArray *words, const char *typed, const char *word, const char *ending) {
    if (g_str_has_prefix(word, typed))
        g_ptr_array_add(words, g_strconcat(word, ending, NULL));
}

static void offer_names(GPtrArray *words, const char *typed, const char *names, Completion kinds) {
    g_auto(GStrv) lines = g_strsplit(names, "\n", -1);
    for (char **line = lines; *line; line++) {
        const char *space = strchr(*line, ' ');
        bool is_distribution = g_str_has_prefix(*line, "distribution ");
        if (space && kinds & (is_distribution ? COMPLETE_DISTRIBUTIONS : COMPLETE_NAMES))
            offer(words, typed, space + 1, is_distribution ? "(" : "");
    }
}

static void offer_commands(GPtrArray *words, const char *typed, bool queries_only) {
    g_autoptr(GPtrArray) commands = command_names(queries_only);
    FOR_EACH (const char, command, commands)
        offer(words, typed, command, "");
}

static void offer_examples(GPtrArray *words, const char *typed, const char *library) {
    g_autofree char *path = g_build_filename(library, "loops", NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *file; folder && (file = g_dir_read_name(folder));)
        if (g_str_has_suffix(file, ".prob")) {
            g_autofree char *name = g_strndup(file, strlen(file) - strlen(".prob"));
            offer(words, typed, name, "");
        }
}

Candidates completion_candidates(const Vocabulary *vocabulary, const char *line) {
    int start = word_start(line, NAME_BREAKS);
    Completion kinds = expected_at(vocabulary, line, line + start);
    /* Where names and files both fit, a word is a file's if it looks like a path. */
    int path_start = word_start(line, FILE_BREAKS);
    bool files =
        kinds & COMPLETE_FILES && (!(kinds & COMPLETE_NAMES) || line[path_start] == '/' ||
                                   line[path_start] == '~' || strchr(line + path_start, '.'));
    Candidates found = {files ? path_start : start, g_ptr_array_new_with_free_func(g_free), files};
    const char *typed = line + found.start;
    offer_names(found.words, typed, vocabulary->names, kinds);
    if (kinds & (COMPLETE_COMMANDS | COMPLETE_QUERIES))
        offer_commands(found.words, typed, !(kinds & COMPLETE_COMMANDS));
    if (kinds & COMPLETE_EXAMPLES)
        offer_examples(found.words, typed, vocabulary->library);
    return found;
}

void candidates_clear(Candidates *candidates) {
    g_clear_pointer(&candidates->words, g_ptr_array_unref);
}
