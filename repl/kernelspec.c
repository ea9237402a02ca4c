#include "kernelspec.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/files.h"
#include "terminal.h"

static char *jupyter_folder(const char *prefix) {
    const char *chosen = g_getenv("JUPYTER_DATA_DIR");
    if (prefix)
        return g_build_filename(prefix, "share", "jupyter", NULL);
    if (chosen && *chosen)
        return g_strdup(chosen);
#ifdef __APPLE__
    return g_build_filename(g_get_home_dir(), "Library", "Jupyter", NULL);
#else
    return g_build_filename(g_get_user_data_dir(), "jupyter", NULL);
#endif
}

static bool write_specification(const char *folder, const char *kernel, Error **error) {
    if (access(kernel, X_OK) != 0)
        return fail(error, NO_SPAN, "there is no '%s': the kernel is built only where libzmq is",
                    kernel);
    json_auto_t *fields =
        json_pack("{s[ss] ss ss ss}", "argv", kernel, "{connection_file}", "display_name",
                  "momenta", "language", "momenta", "interrupt_mode", "message");
    if (!fields)
        return fail(error, NO_SPAN, "Jupyter cannot start '%s', whose name is not UTF-8", kernel);
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return fail(error, NO_SPAN, "cannot create '%s': %s", folder, g_strerror(errno));
    g_autofree char *path = g_build_filename(folder, "kernel.json", NULL);
    g_autofree char *dumped = json_dumps(fields, JSON_INDENT(1));
    g_autofree char *text = g_strconcat(dumped, "\n", NULL);
    return file_write_text(path, text, error);
}

bool kernelspec_install(const Installation *installation, const char *prefix) {
    g_autofree char *kernel = installation_program(installation, "momenta-kernel");
    g_autofree char *jupyter = jupyter_folder(prefix);
    g_autofree char *folder = g_build_filename(jupyter, "kernels", "momenta", NULL);
    g_autoptr(Error) error = NULL;
    if (!write_specification(folder, kernel, &error)) {
        terminal_notice("momenta: %s", error->message);
        return false;
    }
    g_autofree char *line = g_strconcat("registered the kernel 'momenta' in ", folder, NULL);
    g_autofree char *text = terminal_paragraph(line, 0);
    return terminal_print(text);
}
