/* momenta: exact moments of probabilistic loops. This process reads input and prints answers;
 * the mathematics runs in a worker that it can kill and replace. */
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/each.h"
#include "input.h"
#include "interrupt.h"
#include "kernelspec.h"
#include "prompt.h"
#include "terminal.h"

static void prepare_process(void) {
    /* Or the first file that we open would take the place of a closed standard stream. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", O_RDWR);
    /* A failed write is reported where it happens. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    /* If inherited as ignored, it would hide how the worker ended. */
    (void)signal(SIGCHLD, SIG_DFL);
    interrupt_install();
}

/* Whether standard input is a script although no FILE says so. */
static bool input_is_piped(const Options *options) {
    if (g_ptr_array_find_with_equal_func(options->files, "-", g_str_equal, NULL))
        return false;
    if (!options->files->len && !options->commands->len)
        return !isatty(STDIN_FILENO);
    struct stat input;
    return fstat(STDIN_FILENO, &input) == 0 && (S_ISFIFO(input.st_mode) || S_ISREG(input.st_mode));
}

static bool run_scripts(Shell *shell, const Options *options) {
    FOR_EACH (const char, path, options->files)
        if (!shell->finished && !input_run_file(shell, path))
            return false;
    if (input_is_piped(options) && !input_run_stream(shell))
        return false;
    FOR_EACH (const char, command, options->commands)
        if (!shell->finished && !input_run_argument(shell, command))
            return false;
    return true;
}

static bool run(const Options *options, const char *library) {
    Shell shell = shell_open(options, library);
    bool ok = run_scripts(&shell, options);
    bool wants_prompt = options->interactive || (ok && !shell.answered);
    if (wants_prompt && !shell.finished && isatty(STDIN_FILENO))
        ok = prompt_run(&shell);
    else
        ok = ok && !shell.refuted;
    return shell_close(&shell) && ok;
}

int main(int argc, char **argv) {
    g_auto(Options) options = {0};
    if (!options_parse(&options, argc, argv))
        return STATUS_USAGE;
    if (options.help || options.version)
        return terminal_print(options.help ? OPTIONS_HELP : PACKAGE_STRING "\n") ? STATUS_OK
                                                                                 : STATUS_ERROR;
    prepare_process();
    g_autofree char *program = program_path(argv[0]);
    g_auto(Installation) installation = installation_near(program);
    if (options.install_kernel)
        return kernelspec_install(&installation, options.prefix) ? STATUS_OK : STATUS_ERROR;
    terminal_attach(&options, &installation);
    return run(&options, installation.library) ? STATUS_OK : STATUS_ERROR;
}
