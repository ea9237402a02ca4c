/* Whole scripts, for a host that has no terminal: no editor, no recovery and no tutorial. */
#pragma once

#include "session/session.h"

/* Gets each reply in turn, and whether it is the script's last. */
typedef void (*ReplyListener)(void *data, const Reply *reply, bool is_last);

/* Runs the text, in any encoding that text_decode takes, up to its first error or `quit`.
 * `renews` is as in a Request. */
void batch_run(Session *session, const char *bytes, bool renews, ReplyListener listener,
               void *data);
