/* The tour in the standard library's tutorial.txt: text to show, and commands after "> ".
 * It has a session of its own, so the user's loop, undo history and cache stay as they are. */
#pragma once

#include "shell.h"

/* False after an error, which it has printed. */
bool tutorial_run(Shell *shell);
