/* The user's text editor: $VISUAL, $EDITOR, or else what the system has. */
#pragma once

#include "base/error.h"

/* The text as the editor leaves it. NULL if the editor fails or is abandoned. */
char *editor_revise(const char *text, Error **error);
