/* File names in commands, and writing to them. */
#pragma once

#include "commands/call.h"

/* The rest of the line as a file name, without its quotes. NULL on an error. */
char *call_file_name(Call *call);

typedef struct {
    char *path; /* NULL if there is none */
    bool force;
} Destination;

void destination_clear(Destination *destination);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Destination, destination_clear)

/* Reads `FILE` or `! FILE`. */
bool call_read_destination(Call *call, Destination *destination);
/* Reads `to FILE` or `to! FILE` at the end of a command, if it is there, and then the end. */
bool call_destination(Call *call, Destination *destination);
/* Writes atomically and reports it. Refuses inside `load`, and to replace other contents unless
 * forced by the word `forcing`. */
bool call_write_forced_by(Call *call, const Destination *destination, const char *text,
                          const char *forcing);
/* The same after `to`. */
bool call_write(Call *call, const Destination *destination, const char *text);
