#include "session/installation.h"

#include <stdlib.h>

static const char WORKER[] = "momenta-worker";

/* The first of the folders, taken from `base`, that holds the file. */
static char *folder_with(const char *file, const char *base, const char *const *folders,
                         const char *otherwise) {
    for (; base && *folders; folders++) {
        g_autofree char *folder = g_canonicalize_filename(*folders, base);
        g_autofree char *path = g_build_filename(folder, file, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&folder);
    }
    return g_strdup(otherwise);
}

static char *chosen(const char *variable) {
    const char *value = g_getenv(variable);
    return value && *value ? g_canonicalize_filename(value, NULL) : NULL;
}

/* The anchor is in the build folder, or in bin, lib, lib/ARCHITECTURE or libexec/momenta. */
Installation installation_near(const char *anchor) {
    static const char *const PROGRAMS[] = {".", "../libexec/momenta", "../../libexec/momenta",
                                           NULL};
    static const char *const DATA[] = {"stdlib", "../../share/momenta", NULL};
    Installation found = {chosen("MOMENTA_WORKER"), chosen("MOMENTA_STDLIB")};
    g_autofree char *base = anchor ? g_path_get_dirname(anchor) : NULL;
    g_autofree char *programs = folder_with(WORKER, base, PROGRAMS, PKGLIBEXECDIR);
    if (!found.worker)
        found.worker = g_build_filename(programs, WORKER, NULL);
    if (!found.library)
        found.library = folder_with("distributions.prob", programs, DATA, PKGDATADIR);
    return found;
}

void installation_clear(Installation *installation) {
    g_clear_pointer(&installation->worker, g_free);
    g_clear_pointer(&installation->library, g_free);
}

char *program_path(const char *name) {
    char *path = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *found = path ? NULL : g_find_program_in_path(name);
    return found ? realpath(found, NULL) : path;
}

char *installation_program(const Installation *installation, const char *name) {
    g_autofree char *folder = g_path_get_dirname(installation->worker);
    return g_build_filename(folder, name, NULL);
}
