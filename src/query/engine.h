/* One program, the cache of its recurrences, and the moments found so far. */
#pragma once

#include "moments/method.h"
#include "moments/system.h"

typedef struct Engine Engine;

/* `computed` counts the recurrences derived. */
Engine *engine_new(long *computed, Paths paths);
void engine_free(Engine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Engine, engine_free)
/* Takes over the program, and discards what depends on the differences from the last one. */
void engine_set_program(Engine *engine, Program *program);
const Program *engine_program(const Engine *engine);
Cache *engine_cache(const Engine *engine);
Paths engine_paths(const Engine *engine);

/* The engine for a program that is made from this one. It belongs to this engine, and keeps its
 * cache through edits. `derive` is called once for each program; NULL if that fails. */
typedef Program *(*ProgramMaker)(const Program *program, const void *data, Error **error);
Engine *engine_derived(Engine *engine, const char *key, ProgramMaker derive, const void *data,
                       Error **error);
/* The recurrences that it holds, with those of the engines derived from it. */
int engine_recurrences(const Engine *engine);

/* One answer in progress. */
typedef struct {
    Engine *engine;
    const Program *program;
    Provisos provisos;
    When when;     /* what a bracket is about */
    slong horizon; /* the last n that will be looked at, or -1 where a formula is wanted */
    bool hasty;    /* only the quickest methods are tried */
    GPtrArray *notes;
    GPtrArray *working; /* borrowed; NULL unless the methods are to explain themselves */
    const struct StandIns *stand_ins; /* of the bracket being read, or NULL */
} AnswerDraft;

/* It is about the main loop's n-th iteration, or about the end if there is none or n is the size.
 */
AnswerDraft draft_open(Engine *engine, Error **error);
void draft_close(AnswerDraft *draft);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AnswerDraft, draft_close)
/* Lets what is known so far guide how formulas are written. */
void draft_set_outlook(const AnswerDraft *draft);
/* From now on, exact terms up to this n will do. */
void draft_look_until(AnswerDraft *draft, const fmpz *n);
BackwardPass draft_pass(const AnswerDraft *draft);
/* It borrows from the draft. */
Attempt draft_attempt(const AnswerDraft *draft);

/* What is asked of the polynomials `x`, `y` and `given`; any may be NULL. */
typedef struct Task Task;
struct Task {
    Formula *(*compute)(AnswerDraft *draft, const Task *task);
    int order;
    const Poly *x, *y, *given;
};

/* The result of a task, which is computed once for as long as its variables keep their history. */
Formula *engine_perform(AnswerDraft *draft, Task task);
/* E[x^order * given] at the draft's time, by the ladder, before any division by a weight. */
Formula *engine_moment(AnswerDraft *draft, const Poly *x, int order, const Poly *given);
Formula *engine_mean(AnswerDraft *draft, const Poly *p);
