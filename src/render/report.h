/* What one command has to say: lines for a person, and an object for a script. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "model/loop.h"
#include "render/style.h"
#include "render/text.h"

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
/* The title of a part, set off from what came before. */
void report_heading(Report *report, const char *title);
/* Takes over the value. */
void report_set(Report *report, const char *key, json_t *value);
/* Puts the lines so far under "text", beside the other fields. */
void report_include_text(Report *report);
/* The tree as text, or as LaTeX if the style asks for that. It is only for this report's lines,
 * which escape everything else and so know it by marks that no text can hold. */
char *report_math(const Report *report, const Node *node);

/* Ready to print; empty if there is nothing to say. */
char *report_output(const Report *report);
/* One line of JSON: "ok", and then the fields. */
char *json_line(bool ok, json_t *fields);
/* An error with its places. Those in a line of the loop, which may be NULL, show its number. */
char *error_output(const Error *error, const Loop *loop, Style style);
