#include "tutorial.h"

#include <string.h>

#include "base/files.h"
#include "line_editor.h"
#include "terminal.h"

enum { TEXT_WIDTH = 78 };
static const char COMMAND_MARK[] = "> ";

/* Standard output holds nothing but JSON when that is asked for. */
static bool narrate(Shell *tour, const char *line) {
    int width = terminal_style(tour->options).width;
    char *text = terminal_paragraph(line, width ? MIN(width, TEXT_WIDTH) : TEXT_WIDTH);
    bool is_aside = tour->options->format == FORMAT_JSON;
    return shell_report(tour, is_aside ? (Reply){.err = text} : (Reply){.out = text});
}

/* The user may try other commands first. An empty line skips this one. */
static void suggest(Shell *tour, const char *command) {
    for (bool done = false; !done && !tour->finished;) {
        Vocabulary vocabulary = {session_names(tour->session), tour->library, false};
        g_autofree char *entry = NULL;
        if (line_editor_read("tutorial> ", command, &vocabulary, &entry) != ENTRY_TEXT) {
            tour->finished = true;
            return;
        }
        (void)shell_run_text(tour, entry, NULL);
        done = !*g_strstrip(entry) || g_str_equal(entry, command);
    }
}

static bool follow(Shell *tour, const char *line) {
    if (!g_str_has_prefix(line, COMMAND_MARK))
        return narrate(tour, line);
    const char *command = line + sizeof COMMAND_MARK - 1;
    if (!tour->at_prompt)
        return narrate(tour, line) && shell_run_text(tour, command, NULL);
    suggest(tour, command);
    return true;
}

/* Makes each paragraph one line, to be broken anew for the terminal. */
static void join_paragraphs(char *text) {
    for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1)
        if (end > line && end[1] != '\n' && !g_str_has_prefix(line, COMMAND_MARK) &&
            !g_str_has_prefix(end + 1, COMMAND_MARK))
            *end = ' ';
}

bool tutorial_run(Shell *shell) {
    g_autofree char *path = g_build_filename(shell->library, "tutorial.txt", NULL);
    g_autoptr(Error) error = NULL;
    g_autofree char *text = file_read_text(path, &error);
    if (!text)
        return shell_report(shell, session_refuse(shell->session, "%s", error->message));
    join_paragraphs(g_strchomp(text));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    Shell tour = shell_open(shell->options, shell->library);
    tour.in_tutorial = true;
    tour.at_prompt = shell->at_prompt;
    if (tour.at_prompt)
        terminal_notice(
            "Enter runs the suggested command; Ctrl-U clears it; Ctrl-C ends the tour.");
    bool ok = true;
    for (char **line = lines; ok && *line && !tour.finished; line++)
        ok = follow(&tour, *line);
    if (tour.at_prompt)
        terminal_notice("The tour is over, and your own loop is as you left it.");
    shell->answered = true;
    shell->finished = shell->output_lost = tour.output_lost;
    return shell_close(&tour) && ok;
}
