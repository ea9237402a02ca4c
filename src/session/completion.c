#include "session/completion.h"

#include <stdlib.h>
#include <string.h>

#include "commands/interpreter.h"

static const char BLANKS[] = " \t";

static int word_start(const char *line, const char *breaks) {
    size_t start = strlen(line);
    while (start && !strchr(breaks, line[start - 1]))
        start--;
    return (int)start;
}

static Completion command_completion(const char *names, const char *word) {
    static const char *const KINDS[] = {"command", "timed", "query"};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        g_autofree char *start = g_strdup_printf("\n%s %s ", KINDS[i], word);
        const char *line = strstr(names, start);
        if (line)
            return (Completion)strtol(line + strlen(start), NULL, 10);
    }
    return COMPLETE_NAMES | COMPLETE_DISTRIBUTIONS;
}

/* What the command at `text` takes at `cursor`. A command that takes another, as `time` and
 * `limit` do, leaves the rest of the line to that one. */
static Completion expected_after(const char *names, const char *text, const char *cursor) {
    size_t length = strcspn(text, NAME_BREAKS);
    g_autofree char *command = g_strndup(text, length);
    Completion kinds = command_completion(names, command);
    const char *next = text + length + strspn(text + length, BLANKS);
    if (next >= cursor || !(kinds & (COMPLETE_COMMANDS | COMPLETE_QUERIES)))
        return kinds;
    /* `plot mean x, var x` lists queries. */
    const char *before = cursor;
    while (before > next && strchr(BLANKS, before[-1]))
        before--;
    if (before[-1] == ',')
        return kinds;
    return length ? expected_after(names, next, cursor) | (kinds & COMPLETE_FILES) : COMPLETE_NAMES;
}

static Completion expected_at(const Vocabulary *vocabulary, const char *line, const char *cursor) {
    const char *first = line + word_start(line, "\n");
    bool indented = strchr(BLANKS, *first) && *first;
    first += strspn(first, BLANKS);
    if (first < cursor)
        return expected_after(vocabulary->names, first, cursor);
    return vocabulary->in_block && indented
               ? COMPLETE_KEYWORDS | COMPLETE_NAMES
               : COMPLETE_KEYWORDS | COMPLETE_COMMANDS | COMPLETE_NAMES;
}

static void offer(GPtrArray *words, const char *typed, const char *word, const char *ending) {
    if (g_str_has_prefix(word, typed))
        g_ptr_array_add(words, g_strconcat(word, ending, NULL));
}

static Completion wanted_by(const char *kind) {
    static const struct {
        const char *kind;
        Completion wanted;
    } KINDS[] = {{"distribution", COMPLETE_DISTRIBUTIONS},
                 {"function", COMPLETE_DISTRIBUTIONS},
                 {"keyword", COMPLETE_KEYWORDS},
                 {"command", COMPLETE_COMMANDS},
                 {"timed", COMPLETE_COMMANDS | COMPLETE_TIMED},
                 {"query", COMPLETE_COMMANDS | COMPLETE_QUERIES}};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (g_str_equal(kind, KINDS[i].kind))
            return KINDS[i].wanted;
    return COMPLETE_NAMES;
}

static void offer_names(GPtrArray *words, const char *typed, const char *names, Completion kinds) {
    g_auto(GStrv) lines = g_strsplit(names, "\n", -1);
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) parts = g_strsplit(*line, " ", -1);
        Completion wanted = parts[0] && parts[1] ? wanted_by(parts[0]) : COMPLETE_NOTHING;
        if (kinds & wanted)
            offer(words, typed, parts[1], wanted == COMPLETE_DISTRIBUTIONS ? "(" : "");
    }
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
    if (kinds & COMPLETE_EXAMPLES)
        offer_examples(found.words, typed, vocabulary->library);
    return found;
}

void candidates_clear(Candidates *candidates) {
    g_clear_pointer(&candidates->words, g_ptr_array_unref);
}
