/* Where the shell's files are. */
#pragma once

/* Where history and unsaved loops are kept, created if need be; NULL if it cannot be. */
char *state_folder(void);
