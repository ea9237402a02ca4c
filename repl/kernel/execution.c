/* Running a cell. In the notebook's format, each line of a reply's output is the JSON of one
 * display: the same thing in several media types. */
#include <string.h>

#include "kernel.h"
#include "session/batch.h"

typedef struct {
    Kernel *kernel;
    bool silent;
    json_t *failure; /* the fields of the error, or NULL */
} Cell;

static void publish(const Cell *cell, const char *type, json_t *content) {
    if (cell->silent)
        json_decref(content);
    else
        kernel_publish(cell->kernel, cell->kernel->running, type, content);
}

json_t *displays_of(const Reply *reply) {
    json_t *displays = json_array();
    for (const char *line = reply->out ? reply->out : ""; *line; line += strspn(line, "\n")) {
        size_t length = strcspn(line, "\n");
        json_array_append_new(displays, json_loadb(line, length, 0, NULL));
        line += length;
    }
    return displays;
}

static json_t *failure_of(const char *text) {
    g_autofree char *valid = g_strchomp(g_utf8_make_valid(text ? text : "error", -1));
    g_auto(GStrv) lines = g_strsplit(valid, "\n", -1);
    json_t *traceback = json_array();
    for (char **line = lines; *line; line++)
        json_array_append_new(traceback, json_string(*line));
    return json_pack("{ss ss so}", "ename", "error", "evalue", valid, "traceback", traceback);
}

static void show_reply(void *data, const Reply *reply, bool is_last) {
    Cell *cell = data;
    json_auto_t *displays = displays_of(reply);
    size_t count = json_array_size(displays);
    for (size_t i = 0; i < count; i++) {
        json_t *content = json_pack("{sO s{}}", "data", json_array_get(displays, i), "metadata");
        bool is_result = is_last && i + 1 == count && !reply->failed;
        if (is_result)
            json_object_set_new(content, "execution_count", json_integer(cell->kernel->count));
        publish(cell, is_result ? "execute_result" : "display_data", content);
    }
    if (reply->failed) {
        cell->failure = failure_of(reply->err);
        publish(cell, "error", json_incref(cell->failure));
    } else if (reply->err && *reply->err) {
        publish(cell, "stream", json_pack("{ss ss}", "name", "stderr", "text", reply->err));
    }
}

static void run_cell(Cell *cell, const char *code) {
    Session *session = cell->kernel->session;
    if (code) {
        batch_run(session, code, true, show_reply, cell);
        return;
    }
    g_auto(Reply) refusal = session_refuse(session, "this is binary data, not text");
    show_reply(cell, &refusal, true);
}

json_t *answer_execute(Kernel *kernel, const Letter *letter) {
    const json_t *request = letter->content;
    if (kernel->aborting)
        return json_pack("{ss si}", "status", "aborted", "execution_count", kernel->count);
    Cell cell = {kernel, json_is_true(json_object_get(request, "silent")), NULL};
    kernel->count += !cell.silent && !json_is_false(json_object_get(request, "store_history"));
    kernel->running = letter;
    publish(&cell, "execute_input",
            json_pack("{sO si}", "code", json_object_get(request, "code"), "execution_count",
                      kernel->count));
    run_cell(&cell, code_of(letter));
    kernel->running = NULL;
    json_t *content = json_pack("{ss si}", "status", cell.failure ? "error" : "ok",
                                "execution_count", kernel->count);
    kernel->aborting =
        cell.failure && !cell.silent && !json_is_false(json_object_get(request, "stop_on_error"));
    json_object_update_new(content, cell.failure
                                        ? cell.failure
                                        : json_pack("{s[] s{}}", "payload", "user_expressions"));
    return content;
}
