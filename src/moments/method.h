/* What a method of the ladder is asked, and what it has to work with. query/ladder.c lists them. */
#pragma once

#include "formula/formula.h"
#include "moments/cache.h"
#include "notation/phrase.h"
#include "solve/solve.h"

typedef enum {
    WHEN_EVERY, /* after n iterations of the main loop, as a formula that can be printed */
    WHEN_UNTIL, /* the same, but exact terms for n up to the horizon will do */
    WHEN_LIMIT, /* the limit of that, as a constant */
    WHEN_END,   /* at the end of the program, as a constant; in a sized one, it may hold n */
} When;

/* E[x^order * given], where only those runs count that have passed every `observe` so far and, for
 * WHEN_END, that end. The ladder divides by the weight of those runs, for which it asks with the
 * order 0. x may be undefined where `given` is 0. */
typedef struct {
    const Poly *x;
    int order;
    const Poly *given; /* an indicator, or NULL */
    When when;
    slong horizon; /* -1 unless terms will do */
} MomentQuestion;

typedef struct {
    const Program *program;
    Cache *cache;
    Paths paths;
    const Provisos *provisos; /* what a method that declines has added here is dropped */
    GHashTable *memory;
    GPtrArray *notes;      /* of Phrase: remarks that belong to the answer */
    GPtrArray *working;    /* of Phrase: how it was found. NULL unless `derive` asks. */
    struct Engine *engine; /* for the methods in query/, which ask the ladder in their turn */
} Attempt;

/* Answers, or returns NULL with an error whose cause says how telling it is. An infinite moment is
 * an error too: see error_mark_infinite. */
typedef Formula *(*Method)(const Attempt *attempt, const MomentQuestion *question);

/* Declines with CAUSE_UNSUITED, and returns NULL. */
Formula *attempt_decline(const Attempt *attempt);
BackwardPass attempt_pass(const Attempt *attempt);
/* Says so where a probability or a parameter is not proven to stay valid. */
void attempt_note_doubts(const Attempt *attempt);
/* x^order * given * the program's evidence, multiplied out. */
bool question_poly(Poly *r, const Attempt *attempt, const MomentQuestion *question);

/* What a method keeps for the next question, until the program changes. */
GHashTable *method_memory_new(void);
void *attempt_recall(const Attempt *attempt, const char *key);
void attempt_remember(const Attempt *attempt, const char *key, void *data, GDestroyNotify release);
