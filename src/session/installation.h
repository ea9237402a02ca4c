/* Where the worker and the standard library are: in the build folder, in an installation that
 * may have been moved, or where MOMENTA_WORKER and MOMENTA_STDLIB say. */
#pragma once

#include <glib.h>

typedef struct {
    char *worker;  /* the executable */
    char *library; /* the folder of the standard library */
} Installation;

/* `anchor` is the path of the program or the shared library that asks, or NULL. */
Installation installation_near(const char *anchor);
void installation_clear(Installation *installation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Installation, installation_clear)

/* The path of the running program, whose argv[0] is given; NULL if it is unknown. */
char *program_path(const char *name);
/* The file of this name among the installation's private programs. */
char *installation_program(const Installation *installation, const char *name);
