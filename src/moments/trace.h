/* A record of a pre-expectation, written by the computation itself for someone who steps through.
 */
#pragma once

#include "model/program.h"

typedef enum {
    EVENT_SUBSTITUTE, /* into the start, the statement's values, or else those of the choice `draw`
                       */
    EVENT_MULTIPLY,   /* `poly` is the result, multiplied out */
    EVENT_AVERAGE,    /* over `draw`: E[left[i]] = right[i] */
    EVENT_MIX,        /* the sum of left[i] * right[i] */
    EVENT_REDUCE,     /* `poly` is the result before ranges simplified it */
} EventKind;

typedef struct {
    EventKind kind;
    Poly poly;
    const Draw *draw;
    GArray *left, *right; /* of Poly */
} Event;

/* One statement. The statements inside a branch come before the branch itself. */
typedef struct {
    const Statement *statement;
    GPtrArray *events;
    Poly start, result; /* a branch has no start of its own */
} Step;

/* An array of Step. */
GPtrArray *trace_new(void);
/* Where the trace is NULL, so is the step, and so are its events. */
Step *trace_add_step(GPtrArray *trace, const Statement *statement, const Poly *start);
/* `poly` may be NULL. */
Event *step_add_event(Step *step, EventKind kind, const Poly *poly);
void event_add_pair(Event *event, const Poly *left, const Poly *right);
/* Makes one step of an inner loop and the assignments that start it. */
void trace_fold_entries(GPtrArray *trace);
