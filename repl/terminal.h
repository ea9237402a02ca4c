/* Standard output and standard error, and what they can display. */
#pragma once

#include "options.h"

/* Looks at the terminal anew, since its width changes. */
Style terminal_style(const Options *options);

/* Printable, with a final newline, and broken at spaces to fit a width that is not 0. */
char *terminal_paragraph(const char *bytes, int width);

/* Writes to standard output; NULL is nothing. False if that is closed or full. */
bool terminal_print(const char *text);
void terminal_print_error(const char *text);
/* One paragraph on standard error: a remark, as opposed to an answer. */
void terminal_notice(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Makes the terminal the host of sessions. It borrows the installation. */
void terminal_attach(Options *options, const Installation *installation);
