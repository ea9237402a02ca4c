/* Where the shell's files are. */
#pragma once

/* The standard library. `program` is argv[0]. */
char *library_folder(const char *program);

/* Where history and unsaved loops are kept, created if need be; NULL if it cannot be. */
char *state_folder(void);
