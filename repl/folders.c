#include "folders.h"

#include <glib.h>

char *state_folder(void) {
    /* A home folder that is missing is not ours to create. */
    const char *state = g_get_user_state_dir(), *home = g_get_home_dir();
    if (!g_path_is_absolute(state) ||
        (g_str_has_prefix(state, home) && !g_file_test(home, G_FILE_TEST_IS_DIR)))
        return NULL;
    g_autofree char *folder = g_build_filename(state, "momenta", NULL);
    return g_mkdir_with_parents(folder, 0700) == 0 ? g_steal_pointer(&folder) : NULL;
}
