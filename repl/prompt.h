/* The interactive loop. */
#pragma once

#include "shell.h"

/* Runs until `quit` or Ctrl-D. False if it ends because the terminal or the output is lost. */
bool prompt_run(Shell *shell);
