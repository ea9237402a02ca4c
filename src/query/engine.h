/* One program, the cache of its recurrences, and the closed forms solved so far. */
#pragma once

#include "formula/formula.h"
#include "moments/system.h"
#include "solve/solve.h"

typedef struct Engine Engine;

/* `computed` counts the recurrences derived. */
Engine *engine_new(long *computed, Paths paths);
void engine_free(Engine *engine);
/* Takes over the program, and discards what depends on the differences from the last one. */
void engine_set_program(Engine *engine, Program *program);
Cache *engine_cache(const Engine *engine);
Paths engine_paths(const Engine *engine);
/* What program_doubts gives. */
const GPtrArray *engine_doubts(Engine *engine);

/* One question in progress. */
typedef struct {
    Engine *engine;
    const Program *program;
    Provisos provisos;
    const Poly *given; /* a condition on every moment, or NULL */
} AnswerDraft;

AnswerDraft draft_open(Engine *engine, Error **error);
void draft_close(AnswerDraft *draft);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AnswerDraft, draft_close)
BackwardPass draft_pass(const AnswerDraft *draft);

/* What is asked of the polynomials `x`, `y` and `given`; the last two may be NULL. */
typedef struct Task Task;
struct Task {
    Formula *(*compute)(AnswerDraft *draft, const Task *task);
    int order;
    const Poly *x, *y, *given;
};

/* The result of a task, which is computed once for as long as its variables keep their history. */
Formula *engine_perform(AnswerDraft *draft, Task task);
/* E[p], from its own system. */
Formula *engine_mean(AnswerDraft *draft, const Poly *p);
