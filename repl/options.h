/* The command line. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "session/host.h"

enum { STATUS_OK, STATUS_ERROR, STATUS_USAGE };

typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } ColourChoice;

typedef struct {
    GPtrArray *files, *commands; /* strings borrowed from argv */
    bool interactive, help, version, install_kernel;
    const char *prefix; /* for the kernel, or NULL */
    Format format;
    ColourChoice colour;
    Host host; /* the limits; terminal_attach fills in the rest */
} Options;

/* Says what is wrong on standard error. `options` needs clearing either way. */
bool options_parse(Options *options, int argc, char **argv);
void options_clear(Options *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

extern const char OPTIONS_HELP[];
