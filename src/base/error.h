/* The one way to report a failure: return false or NULL, and set the caller's Error.
 * A caller that does not care why passes NULL. */
#pragma once

#include "base/source.h"

/* Why a question has no answer, from the least telling reason to the most. From CAUSE_INFINITE on
 * it is a fact about the program, and no other method is tried. */
typedef enum {
    CAUSE_UNSUITED,   /* the method is for programs of another kind */
    CAUSE_OTHER,      /* what `fail` sets */
    CAUSE_UNSOLVABLE, /* the input is sound, but the method finds no closed form */
    CAUSE_LIMIT,      /* the method applies, but a stated limit stops it */
    CAUSE_INFINITE,   /* the moment is proven to be infinite, with the sign `sign` */
    CAUSE_DIVERGENT,  /* a moment does not exist */
    CAUSE_INVALID,    /* a possible run divides by zero, or breaks another rule */
} Cause;

typedef struct {
    char *message;
    char *hint;     /* what to try instead, or NULL */
    GArray *places; /* of Span, the main one first */
    Cause cause;
    int sign;
} Error;

/* Sets the error and returns false. */
bool fail(Error **error, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* These amend an error that is set, and return false. */
bool error_hint(Error **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool error_prefix(Error **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool error_add_place(Error **error, Span span);
/* Gives a place to an error that has none. */
bool error_locate(Error **error, Span span);
/* Replaces every place. */
bool error_relocate(Error **error, Span span);
bool error_mark(Error **error, Cause cause);
bool error_mark_infinite(Error **error, int sign);
/* Appends "; did you mean ...?" if one of the strings in `known` is close to `name`. */
bool error_suggest(Error **error, const char *name, const GPtrArray *known);
/* Moves `*from` to `*error`. */
bool error_pass(Error **error, Error **from);

void error_free(Error *error);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Error, error_free)
