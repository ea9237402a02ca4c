/* Scripts, from wherever they come. Each returns false after an error, which it has printed. */
#pragma once

#include "shell.h"

/* "-" is standard input. */
bool input_run_file(Shell *shell, const char *path);
bool input_run_argument(Shell *shell, const char *bytes);
/* Runs each command as it arrives, so that another program can converse with the shell. */
bool input_run_stream(Shell *shell);
