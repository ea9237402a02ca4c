/* Reading one entry with Readline. Readline is global, so there is one line editor. */
#pragma once

#include "session/completion.h"

typedef enum {
    ENTRY_TEXT,
    ENTRY_CANCELLED, /* Ctrl-C */
    ENTRY_END,       /* Ctrl-D */
    ENTRY_HANGUP,    /* the terminal is gone */
} EntryKind;

void line_editor_start(void);

/* The line starts as `suggestion`, unless that is NULL. For ENTRY_TEXT, sets `*text` to UTF-8,
 * which has several lines if they were pasted. */
EntryKind line_editor_read(const char *prompt, const char *suggestion, const Vocabulary *vocabulary,
                           char **text);

/* Whether more input is waiting already, as it is in the middle of a paste. */
bool line_editor_has_input(void);
