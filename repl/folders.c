#include "folders.h"

#include <glib.h>
#include <stdlib.h>

static char *program_folder(const char *program) {
    g_autofree char *path = g_file_read_link("/proc/self/exe", NULL);
    if (!path) {
        g_autofree char *found = g_find_program_in_path(program);
        path = found ? realpath(found, NULL) : NULL;
    }
    return path ? g_path_get_dirname(path) : NULL;
}

char *library_folder(const char *program) {
    /* In the build folder, and in an installation, even one that was moved. */
    static const char *const BESIDE_PROGRAM[] = {"stdlib", "../share/momenta"};
    const char *chosen = g_getenv("MOMENTA_STDLIB");
    if (chosen && *chosen)
        return g_strdup(chosen);
    g_autofree char *base = program_folder(program);
    for (size_t i = 0; base && i < G_N_ELEMENTS(BESIDE_PROGRAM); i++) {
        g_autofree char *folder = g_canonicalize_filename(BESIDE_PROGRAM[i], base);
        g_autofree char *sample = g_build_filename(folder, "distributions.prob", NULL);
        if (g_file_test(sample, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&folder);
    }
    return g_strdup(PKGDATADIR);
}

char *state_folder(void) {
    /* A home folder that is missing is not ours to create. */
    const char *state = g_get_user_state_dir(), *home = g_get_home_dir();
    if (!g_path_is_absolute(state) ||
        (g_str_has_prefix(state, home) && !g_file_test(home, G_FILE_TEST_IS_DIR)))
        return NULL;
    g_autofree char *folder = g_build_filename(state, "momenta", NULL);
    return g_mkdir_with_parents(folder, 0700) == 0 ? g_steal_pointer(&folder) : NULL;
}
