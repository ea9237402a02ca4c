/* The one time at which a distribution is looked at: an iteration, the end, or the limit. */
#pragma once

#include "query/engine.h"
#include "syntax/query.h"

typedef struct {
    Epoch epoch;   /* as it was asked for */
    bool numbered; /* there is an `at` */
    Integer n;     /* 0 without one, where a formula is constant */
} Instant;

void instant_clear(Instant *instant);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Instant, instant_clear)

/* From the `at` and the epoch of the query, into an Instant of zeros. It turns the draft to that
 * time, which is the end if `asked` has a value only there. False on an error. */
bool instant_read(Instant *instant, AnswerDraft *draft, const Query *query, const Node *asked);
/* read_formula, for a draft that instant_read has turned. */
Formula *instant_formula(const Instant *instant, AnswerDraft *draft, const Node *expression);
/* " at n = 10", " at the end", " in the long run", or nothing for a program without a main loop. */
Phrase *instant_phrase(const Instant *instant, const AnswerDraft *draft);
