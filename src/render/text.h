/* Text as a terminal shows it. */
#pragma once

#include <glib.h>

/* The columns that the text takes on a terminal. */
int text_width(const char *text);
int character_width(gunichar c);
/* With a replacement for each control character but the newline. */
char *text_printable(const char *text);
/* Appends one line and its newline, broken at spaces to the width unless that is 0. */
void text_append_wrapped(GString *out, const char *line, int width, int indent);
/* At most about this many characters: a longer text loses its middle. */
char *text_abridged(const char *text, int most);
