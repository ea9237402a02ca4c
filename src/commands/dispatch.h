/* From text to the command that it names. */
#pragma once

#include "commands/call.h"

/* NULL if there is none. */
const Command *command_find(const Call *call, const char *name);
/* Borrowed strings. */
GPtrArray *command_names(const Call *call);

/* Runs the command or the statements at the parser. */
bool call_run(Call *call);
/* Runs one chunk. */
bool call_run_text(const Call *call, const char *text, const char *file, int line);
/* Runs a whole text, and prints each answer in it. */
bool call_run_script(const Call *call, const char *text, const char *file);
/* Answers each watched question again. One that fails is shown, but the edit stands. */
void call_run_watches(const Call *call);
