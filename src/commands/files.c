/* `load`, `save` and `examples`. */
#include <string.h>

#include "base/each.h"
#include "base/files.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "commands/destination.h"
#include "commands/dispatch.h"
#include "commands/importing.h"
#include "model/editing.h"

static const char SUFFIX[] = ".prob";

static void remember_file(Interpreter *interpreter, const char *path, const char *text) {
    g_free(interpreter->file);
    g_free(interpreter->file_text);
    interpreter->file = g_canonicalize_filename(path, NULL);
    interpreter->file_text = g_strdup(text);
}

/* The file that this shell saved last is not a different file, unless it has changed since. */
static bool is_own_file(const Interpreter *interpreter, const char *path) {
    g_autofree char *full = g_canonicalize_filename(path, NULL);
    if (g_strcmp0(full, interpreter->file) != 0)
        return false;
    g_autofree char *text = file_read_text(path, NULL);
    return !g_strcmp0(text, interpreter->file_text);
}

bool run_save(Call *call) {
    g_auto(Destination) destination = {0};
    g_autofree char *text = loop_text(call->interpreter->loop, false);
    if (!call_read_destination(call, &destination))
        return false;
    destination.force |= is_own_file(call->interpreter, destination.path);
    if (!call_write_forced_by(call, &destination, text, "save!"))
        return false;
    remember_file(call->interpreter, destination.path, text);
    return call->reply->saved = true;
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static GPtrArray *example_names(const Interpreter *interpreter) {
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = g_build_filename(interpreter->library, "loops", NULL);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name; dir && (name = g_dir_read_name(dir));)
        if (g_str_has_suffix(name, SUFFIX))
            g_ptr_array_add(names, g_strndup(name, strlen(name) - strlen(SUFFIX)));
    g_ptr_array_sort(names, compare_strings);
    return names;
}

static char *example_path(const Interpreter *interpreter, const char *name) {
    return g_strconcat(interpreter->library, "/loops/", name, SUFFIX, NULL);
}

/* Beside the file that asks, or here; with or without its suffix; or else in the library. */
static char *find_file(const Call *call, const char *name) {
    const char *asking = call->parser->span.source->path;
    g_autofree char *folder = g_path_get_dirname(asking ? asking : "");
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    if (!g_path_is_absolute(name) && !g_str_equal(folder, "."))
        g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_add(paths, g_strdup(name));
    g_ptr_array_add(paths, g_strconcat(name, SUFFIX, NULL));
    g_ptr_array_add(paths, example_path(call->interpreter, name));
    FOR_EACH (const char, path, paths)
        if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_DIR))
            return g_strdup(path);
    if (strpbrk(name, "/.") || g_file_test(name, G_FILE_TEST_EXISTS))
        return g_strdup(name);
    g_autoptr(GPtrArray) names = example_names(call->interpreter);
    g_autofree char *shown = bytes_printable(name);
    fail(call->error, NO_SPAN, "there is no file or example '%s'", shown);
    error_suggest(call->error, shown, names);
    return NULL;
}

bool run_load(Call *call) {
    g_autofree char *name = call_file_name(call);
    g_autofree char *path = name ? find_file(call, name) : NULL;
    if (!path)
        return false;
    if (call->depth >= LIMIT_LOAD_DEPTH)
        return fail(call->error, NO_SPAN, "files load each other past the nesting limit of %d",
                    LIMIT_LOAD_DEPTH);
    g_autofree char *text = file_read_text(path, call->error);
    if (!text)
        return false;
    if (names_network(path))
        return load_network(call, text, path);
    /* A file of distributions alone adds them to the loop that is there. */
    Loop *loop = call_edit(call);
    g_autoptr(Loop) before = loop_copy(loop);
    loop_forget_statements(loop);
    loop->digits = DEFAULT_DIGITS;
    Call inner = *call;
    inner.depth++;
    if (!call_run_script(&inner, text, path))
        return false;
    loop = call->interpreter->loop;
    if (loop_has_statements(loop)) {
        call->reply->saved = !call->depth;
        return true;
    }
    FOR_EACH (const Line, line, loop->declarations)
        loop_declare(before, line_copy(line));
    loop_free(call_edit(call));
    call->interpreter->loop = g_steal_pointer(&before);
    return true;
}

bool run_examples(Call *call) {
    if (!parser_expect_end(call->parser))
        return false;
    g_autoptr(GPtrArray) names = example_names(call->interpreter);
    Datum *list = datum_list();
    int width = 0;
    FOR_EACH (const char, name, names)
        width = MAX(width, (int)strlen(name));
    FOR_EACH (const char, name, names) {
        g_autofree char *path = example_path(call->interpreter, name);
        g_autofree char *text = file_read_text(path, NULL);
        const char *first = text && *text == '#' ? text + strspn(text, "# ") : "";
        g_autofree char *summary = g_strndup(first, strcspn(first, "\n"));
        result_item(call->result, name, width + 2, "%s", summary);
        Datum *example = datum_record();
        datum_set(example, "name", datum_phrase("%s", name));
        datum_set(example, "summary", datum_phrase("%s", summary));
        datum_add(list, example);
    }
    result_say(call->result, "'load NAME' takes one; 'show' then has a question to try.");
    result_set(call->result, "examples", list);
    return true;
}
