#include "terminal.h"

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "descriptor.h"

enum { DEFAULT_WIDTH = 80, PROGRESS_WIDTH = 32 };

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

char *terminal_printable(const char *bytes) {
    GString *text = g_string_new(NULL);
    while (*bytes) {
        gunichar character = g_utf8_get_char_validated(bytes, -1);
        if (g_unichar_validate(character) && !g_unichar_iscntrl(character) &&
            g_unichar_type(character) != G_UNICODE_FORMAT) {
            g_string_append_unichar(text, character);
            bytes = g_utf8_next_char(bytes);
        } else {
            g_string_append_printf(text, "\\x%02x", (guchar)*bytes++);
        }
    }
    return g_string_free(text, false);
}

char *terminal_paragraph(const char *bytes, int width) {
    g_autofree char *text = terminal_printable(bytes);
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
static void overwrite_line(const char *text) {
    g_autofree char *line = g_strdup_printf("\r%*s\r%s", PROGRESS_WIDTH, "", text);
    if (isatty(STDERR_FILENO))
        terminal_print_error(line);
}

void terminal_show_progress(double seconds) {
    g_autofree char *text = g_strdup_printf("working, %.0f s; Ctrl-C stops", seconds);
    overwrite_line(text);
}

void terminal_erase_progress(void) {
    overwrite_line("");
}
