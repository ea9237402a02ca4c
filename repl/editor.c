#include "editor.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/descriptor.h"
#include "base/files.h"
#include "interrupt.h"

static const char *editor_command(void) {
    static const char *const VARIABLES[] = {"VISUAL", "EDITOR"};
    for (size_t i = 0; i < G_N_ELEMENTS(VARIABLES); i++) {
        const char *command = g_getenv(VARIABLES[i]);
        if (command && *command)
            return command;
    }
    g_autofree char *preferred = g_find_program_in_path("editor");
    return preferred ? "editor" : "vi";
}

/* The editor must neither read the rest of a script nor write among the answers. */
static void prepare_child(void *shell) {
#ifdef __linux__
    (void)prctl(PR_SET_PDEATHSIG, SIGHUP);
#endif
    if (getppid() != *(pid_t *)shell)
        (void)raise(SIGHUP);
    (void)signal(SIGPIPE, SIG_DFL);
    int terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);
    if (!isatty(STDIN_FILENO))
        (void)dup2(terminal >= 0 ? terminal : open("/dev/null", O_RDONLY | O_CLOEXEC),
                   STDIN_FILENO);
    if (!isatty(STDOUT_FILENO))
        (void)dup2(terminal >= 0 ? terminal : STDERR_FILENO, STDOUT_FILENO);
}

static bool run_editor(const char *path, Error **error) {
    /* Through sh, since the command may come with options. */
    const char *command = editor_command();
    g_autofree char *line = g_strconcat("exec ", command, " \"$1\"", NULL);
    const char *arguments[] = {"/bin/sh", "-c", line, "momenta", path, NULL};
    g_autoptr(GError) cause = NULL;
    pid_t shell = getpid();
    int status = 0;
    bool started = g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_CHILD_INHERITS_STDIN,
                                prepare_child, &shell, NULL, NULL, &status, &cause);
    /* A Ctrl-C meanwhile was meant for the editor. */
    interrupt_clear();
    if (!started)
        return fail(error, NO_SPAN, "cannot start the editor: %s", cause->message);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127)
        return fail(error, NO_SPAN, "cannot find the editor '%s'; set EDITOR", command);
    return status == 0 || fail(error, NO_SPAN, "the editor '%s' failed; nothing changed", command);
}

char *editor_revise(const char *text, Error **error) {
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "momenta-XXXXXX.prob", NULL);
    int file = g_mkstemp(path);
    bool written = file >= 0 && descriptor_write(file, text, strlen(text));
    if (!written)
        fail(error, NO_SPAN, "cannot write a file in '%s': %s", g_get_tmp_dir(), g_strerror(errno));
    if (file < 0)
        return NULL;
    descriptor_close(&file);
    char *revised = written && run_editor(path, error) ? file_read_text(path, error) : NULL;
    (void)unlink(path);
    return revised;
}
