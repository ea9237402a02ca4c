/* What one command has to say: lines for a person, and an object for a script. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "model/loop.h"
#include "render/style.h"

typedef struct {
    Style style;
    GString *text;
    json_t *object; /* if it stays empty, JSON has the lines under "text" */
} Report;

Report report_open(Style style);
void report_close(Report *report);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Report, report_close)

/* Each adds lines, in which control characters are made harmless. These are kept as they are, */
void report_line(Report *report, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* and these are wrapped at spaces to the terminal's width, with a hanging indent. */
void report_wrapped(Report *report, int indent, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Takes over the value. */
void report_set(Report *report, const char *key, json_t *value);
/* The tree as text, or as LaTeX if the style asks for that. */
char *report_math(const Report *report, const Node *node);

/* Ready to print; empty if there is nothing to say. */
char *report_output(const Report *report);
/* An error with its places. Those in a line of the loop, which may be NULL, show its number. */
char *error_output(const Error *error, const Loop *loop, Style style);

/* The columns that the text takes on a terminal. */
int text_width(const char *text);
/* With a replacement for each control character but the newline. */
char *text_printable(const char *text);
