#include "terminal.h"

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/source.h"
#include "interrupt.h"

enum { DEFAULT_WIDTH = 80, PROGRESS_WIDTH = 60 };

static bool wants_colour(ColourChoice choice) {
    if (choice != COLOUR_AUTO)
        return choice == COLOUR_ALWAYS;
    const char *refusal = g_getenv("NO_COLOR");
    return !(refusal && *refusal) && g_strcmp0(g_getenv("TERM"), "dumb") != 0 &&
           isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
}

/* 0 if it is no terminal. */
static int width_of(int descriptor) {
    struct winsize size;
    if (ioctl(descriptor, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col ? size.ws_col : DEFAULT_WIDTH;
}

Style terminal_style(const Options *options) {
    Style style = {.format = options->format};
    if (style.format == FORMAT_JSON)
        return style;
    style.colour = wants_colour(options->colour);
    style.width = width_of(STDOUT_FILENO);
    return style;
}

char *terminal_paragraph(const char *bytes, int width) {
    g_autofree char *text = bytes_printable(bytes);
    char *line = text, *space = NULL;
    for (char *at = text; width && *at; at++) {
        if (*at == ' ')
            space = at;
        if (space && g_utf8_strlen(line, at + 1 - line) > width) {
            *space = '\n';
            line = space + 1;
            space = NULL;
        }
    }
    return g_strconcat(text, "\n", NULL);
}

bool terminal_print(const char *text) {
    if (!text || descriptor_write(STDOUT_FILENO, text, strlen(text)))
        return true;
    /* A reader that has seen enough, such as head, is nothing to report. */
    if (errno != EPIPE)
        terminal_notice("momenta: cannot write the output: %s", g_strerror(errno));
    return false;
}

void terminal_print_error(const char *text) {
    if (text)
        (void)descriptor_write(STDERR_FILENO, text, strlen(text));
}

void terminal_notice(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *text = terminal_paragraph(raw, width_of(STDERR_FILENO));
    terminal_print_error(text);
}

/* Spaces erase on any terminal. */
static void show_progress(const void *options, const Progress *progress) {
    (void)options;
    int width = MIN(width_of(STDERR_FILENO) - 1, PROGRESS_WIDTH);
    if (width <= 0)
        return;
    g_autoptr(GString) text = g_string_new(NULL);
    if (progress) {
        g_string_printf(text, "working, %.0f s", progress->seconds);
        if (progress->what)
            g_string_append_printf(text, ", %" G_GINT64_FORMAT " %s", progress->count,
                                   progress->what);
        g_string_append(text, "; Ctrl-C stops");
    }
    g_autofree char *line = g_strdup_printf("\r%*s\r%.*s", width, "", width, text->str);
    terminal_print_error(line);
}

static void show_notice(const void *options, const char *text) {
    (void)options;
    terminal_notice("%s", text);
}

static Style current_style(const void *options) {
    return terminal_style(options);
}

void terminal_attach(Options *options, const Installation *installation) {
    Host *host = &options->host;
    host->installation = installation;
    host->interrupt = interrupt_descriptor();
    host->shares_descriptors = true;
    host->style = current_style;
    host->notice = show_notice;
    host->progress = show_progress;
    host->data = options;
}
