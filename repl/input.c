#include "input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/limits.h"
#include "interrupt.h"

static const char STREAM_NAME[] = "<stdin>";

static bool report(Shell *shell, const Error *error) {
    return shell_report(shell, session_refuse(shell->session, "%s", error->message));
}

static bool names_a_network(const char *path) {
    const char *suffix = strrchr(path, '.');
    return suffix && !g_ascii_strcasecmp(suffix, ".bif");
}

/* A network is no script, so `load` reads it. Latin-1 carries any bytes of its name there. */
static bool load_network(Shell *shell, const char *path) {
    char quote = strchr(path, '"') ? '\'' : '"';
    if (strchr(path, quote) || strpbrk(path, "\r\n"))
        return shell_report(shell,
                            session_refuse(shell->session, "'load' cannot name the file %s", path));
    shell->latin1 = !g_utf8_validate(path, -1, NULL);
    g_autofree char *name =
        shell->latin1 ? g_convert(path, -1, "UTF-8", "LATIN1", NULL, NULL, NULL) : g_strdup(path);
    g_autofree char *command = g_strdup_printf("load %c%s%c", quote, name, quote);
    bool ok = shell_run_text(shell, command, NULL);
    shell->latin1 = false;
    return ok;
}

bool input_run_file(Shell *shell, const char *path) {
    if (g_str_equal(path, "-"))
        return input_run_stream(shell);
    if (names_a_network(path))
        return load_network(shell, path);
    g_autoptr(Error) error = NULL;
    g_autofree char *text = file_read_text(path, &error);
    return text ? shell_run_text(shell, text, path) : report(shell, error);
}

bool input_run_argument(Shell *shell, const char *bytes) {
    g_autoptr(Error) error = NULL;
    g_autofree char *text = text_decode(bytes, strlen(bytes), &error);
    shell->latin1 = !g_utf8_validate(bytes, -1, NULL);
    bool ok = text ? shell_run_text(shell, text, NULL) : report(shell, error);
    shell->latin1 = false;
    return ok;
}

typedef struct {
    GString *bytes;
    size_t taken; /* of those bytes */
    size_t unrun; /* bytes taken since the last chunk ran */
    bool begun, ended;
    bool is_wide;  /* UTF-16, which is not cut into lines before it is decoded */
    bool latin1;   /* the last line was not UTF-8 */
    bool after_cr; /* so an LF that comes next ends no further line */
} Stream;

static bool read_more(Stream *stream, Error **error) {
    g_string_erase(stream->bytes, 0, (gssize)stream->taken);
    stream->taken = 0;
    if (stream->unrun + stream->bytes->len > LIMIT_FILE_BYTES)
        return fail(error, NO_SPAN, "it exceeds the file size limit of %d MiB",
                    LIMIT_FILE_BYTES >> 20);
    while (!interrupt_await(STDIN_FILENO))
        if (interrupt_is_pending())
            return fail(error, NO_SPAN, "interrupted");
    char block[1 << 16];
    ssize_t count = read(STDIN_FILENO, block, sizeof block);
    if (count < 0)
        return errno == EINTR || errno == EAGAIN || fail(error, NO_SPAN, "%s", g_strerror(errno));
    g_string_append_len(stream->bytes, block, count);
    stream->ended = count == 0;
    const guchar *start = (const guchar *)stream->bytes->str;
    if (!stream->begun && stream->bytes->len >= 2)
        stream->is_wide = !start[0] || !start[1] || (start[0] >= 0xfe && start[1] >= 0xfe);
    return true;
}

/* The length of the next line with its end; 0 if that has not arrived. */
static size_t line_length(Stream *stream) {
    const GString *bytes = stream->bytes;
    if (stream->after_cr && stream->taken < bytes->len) {
        stream->taken += bytes->str[stream->taken] == '\n';
        stream->after_cr = false;
    }
    for (size_t i = stream->taken; !stream->is_wide && i < bytes->len; i++)
        if (bytes->str[i] == '\n' || bytes->str[i] == '\r') {
            stream->after_cr = bytes->str[i] == '\r';
            return i + 1 - stream->taken;
        }
    return stream->ended ? bytes->len - stream->taken : 0;
}

/* NULL at the end, or with an error. */
static char *next_line(Stream *stream, Error **error) {
    size_t length;
    while (!(length = line_length(stream)))
        if (stream->ended || !read_more(stream, error))
            return NULL;
    const char *start = stream->bytes->str + stream->taken;
    stream->begun = true;
    stream->taken += length;
    stream->unrun += length;
    stream->latin1 = !stream->is_wide && !g_utf8_validate_len(start, length, NULL);
    return text_decode(start, length, error);
}

bool input_run_stream(Shell *shell) {
    g_autoptr(GString) bytes = g_string_new(NULL);
    g_autoptr(Script) script = script_new();
    g_autoptr(Error) error = NULL;
    Stream stream = {.bytes = bytes};
    for (char *line; !shell->finished && (line = next_line(&stream, &error));) {
        script_feed(script, line);
        g_free(line);
        guint64 before = shell->chunks_run;
        shell->latin1 = stream.latin1;
        bool ok = shell_run_ready(shell, script, STREAM_NAME);
        shell->latin1 = false;
        if (!ok)
            return false;
        if (shell->chunks_run != before)
            stream.unrun = 0;
    }
    if (error) {
        error_prefix(&error, "cannot read standard input: ");
        return report(shell, error);
    }
    script_flush(script);
    return shell_run_ready(shell, script, STREAM_NAME);
}
