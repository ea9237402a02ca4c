/* Standard output and standard error, and what they can display. */
#pragma once

#include "options.h"

/* Looks at the terminal anew, since its width changes. */
Style terminal_style(const Options *options);

/* Valid UTF-8 on one line, with control characters and stray bytes written as escapes. */
char *terminal_printable(const char *bytes);
/* The same with a final newline, and broken at spaces to fit a width that is not 0. */
char *terminal_paragraph(const char *bytes, int width);

/* Writes to standard output; NULL is nothing. False if that is closed or full. */
bool terminal_print(const char *text);
void terminal_print_error(const char *text);
/* One paragraph on standard error: a remark, as opposed to an answer. */
void terminal_notice(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* A line on standard error that is written over, if that is a terminal. */
void terminal_show_progress(double seconds);
void terminal_erase_progress(void);
