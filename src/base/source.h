/* Input text, and spans that point into it. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Valid UTF-8 with LF line ends. Immutable and reference-counted. */
typedef struct {
    char *file; /* its name, printable; NULL for what was typed */
    char *text;
    int first_line;
    char *path; /* the name as the system has it */
} Source;

/* Bytes [start, end) of a source. A span borrows its source; trees and errors hold a reference. */
typedef struct {
    Source *source;
    int start, end;
} Span;

#define NO_SPAN ((Span){NULL, 0, 0})

/* Valid UTF-8 on one line, with control characters and stray bytes written as escapes. */
char *bytes_printable(const char *bytes);

Source *source_new(const char *file, const char *text, int first_line);
Source *source_ref(Source *source);
void source_unref(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_unref)

Span span_join(Span first, Span last);
bool span_contains(Span outer, Span inner);
/* The whole line on which the span starts. */
Span span_line(Span span);
/* Both count from 1; columns count characters. */
int span_line_number(Span span);
int span_column(Span span);
/* The text on one line: comments are dropped and line breaks become spaces. */
char *span_text(Span span);
