#include "line_editor.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <readline/readline.h>

#include "base/descriptor.h"
#include "base/files.h"
#include "interrupt.h"

/* Readline's hooks take no argument of ours. */
static struct {
    const Vocabulary *vocabulary;
    const char *suggestion;
    Candidates candidates;
    bool cancelled, hung_up;
} current;

bool line_editor_has_input(void) {
    return descriptor_is_ready(STDIN_FILENO);
}

/* A tab with more right behind it was pasted, and one that starts a line of a block indents. */
static bool tab_is_text(void) {
    bool at_margin = (int)strspn(rl_line_buffer, " \t") >= rl_point;
    return line_editor_has_input() || (at_margin && current.vocabulary->in_block);
}

/* Ctrl-C reads as the end of input, which gets Readline out of a search or a question too. */
static int cancel(void) {
    if (!current.cancelled) {
        rl_point = rl_end;
        rl_insert_text("^C");
        rl_redisplay();
    }
    current.cancelled = true;
    return EOF;
}

static int read_key(FILE *stream) {
    for (;;) {
        bool suspended = rl_pending_signal() == SIGTSTP;
        rl_check_signals();
        if (suspended)
            rl_forced_update_display();
        if (interrupt_is_pending())
            return cancel();
        if (!interrupt_await(fileno(stream)))
            continue;
        unsigned char key = 0;
        ssize_t count = read(fileno(stream), &key, 1);
        if (count == 1) {
            rl_inhibit_completion = key == '\t' && tab_is_text();
            return key;
        }
        if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
            current.hung_up = true;
            return EOF;
        }
    }
}

/* Readline asks this first, to learn where the word starts. */
static char *choose_breaks(void) {
    g_autofree char *line = g_strndup(rl_line_buffer, (size_t)rl_point);
    candidates_clear(&current.candidates);
    current.candidates = completion_candidates(current.vocabulary, line);
    return current.candidates.files ? FILE_BREAKS : NAME_BREAKS;
}

static char *next_match(const char *typed, int state) {
    const GPtrArray *words = current.candidates.words;
    guint index = (guint)state;
    if (index < words->len)
        return strdup(words->pdata[index]);
    if (!current.candidates.files)
        return NULL;
    char *file = rl_filename_completion_function(typed, (int)(index - words->len));
    rl_filename_completion_desired = file || index > words->len;
    return file;
}

static char **complete(const char *typed, int start, int end) {
    (void)start;
    (void)end;
    rl_attempted_completion_over = 1;
    char **matches = rl_completion_matches(typed, next_match);
    rl_completion_suppress_append = matches && g_str_has_suffix(matches[0], "(");
    return matches;
}

static int begin_line(void) {
    /* Readline's own handler would leave the cursor in the middle of the text. */
    interrupt_install();
    return current.suggestion ? rl_insert_text(current.suggestion) : 0;
}

void line_editor_start(void) {
    (void)setlocale(LC_CTYPE, "");
    rl_readline_name = "momenta";
    /* Standard output that is redirected gets the answers alone. */
    rl_outstream = isatty(STDOUT_FILENO) ? stdout : stderr;
    rl_getc_function = read_key;
    rl_startup_hook = begin_line;
    rl_completion_word_break_hook = choose_breaks;
    rl_attempted_completion_function = complete;
    rl_variable_bind("enable-bracketed-paste", "on");
    rl_variable_bind("match-hidden-files", "off");
    rl_initialize();
    /* Pasted UTF-8 is text in the C locale too, not a run of Meta keys. */
    rl_variable_bind("input-meta", "on");
    rl_variable_bind("output-meta", "on");
    rl_variable_bind("convert-meta", "off");
}

EntryKind line_editor_read(const char *prompt, const char *suggestion, const Vocabulary *vocabulary,
                           char **text) {
    current.vocabulary = vocabulary;
    current.suggestion = suggestion;
    current.cancelled = false;
    interrupt_clear();
    /* The window may have changed size during a command. */
    rl_reset_screen_size();
    char *line = readline(prompt);
    candidates_clear(&current.candidates);
    EntryKind kind = current.hung_up     ? ENTRY_HANGUP
                     : current.cancelled ? ENTRY_CANCELLED
                     : line              ? ENTRY_TEXT
                                         : ENTRY_END;
    interrupt_clear();
    if (kind == ENTRY_TEXT && !(*text = text_decode(line, strlen(line), NULL)))
        kind = ENTRY_CANCELLED;
    /* With bracketed paste, Readline ends the line itself. */
    if (!line && g_strcmp0(rl_variable_value("enable-bracketed-paste"), "on") != 0)
        (void)fputc('\n', rl_outstream);
    (void)fflush(rl_outstream);
    free(line);
    return kind;
}
