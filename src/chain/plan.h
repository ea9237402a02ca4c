/* What each slot of a routine is for, in one question.
 *
 * A control slot is part of the state: tests, probabilities and functions read it. An accumulator
 * is only added and multiplied, and is known by its moments. A counter that is tested only by its
 * remainder or against constants is both: the state holds it reduced. */
#pragma once

#include "chain/routine.h"

typedef struct {
    bool control, accumulator;
    bool continuous; /* it is a polynomial in a continuous draw */
    /* For a reduced counter: values from `cap` on count modulo `period`, or as `cap` itself. */
    bool reduced, capped;
    Value cap, period;
} Role;

/* What is asked of each final state. Either may be NULL. */
typedef struct {
    const Expr *x, *given;
    bool listed; /* the values of x are wanted, and not only its moments */
} Quantity;

/* After the routine's own slots come those for the moments of an answer, and for its value. */
enum { SLOT_MOMENTS, SLOT_VALUE, ANSWER_SLOTS };

typedef struct {
    Routine *routine;
    Role *roles;
    GArray **live;       /* by place: the control slots that matter there, where runs may meet */
    int goal;            /* the place at which the question is asked */
    bool nonlinear;      /* an accumulator seems to feed back through a product with itself */
    GHashTable *varying; /* the expressions that are polynomials in some accumulator */
} Plan;

/* Turns what the quantity does not depend on into jumps. */
Plan *plan_new(Routine *routine, Quantity quantity, bool reduce_counters);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

/* Whether a chain that follows `plan` also serves the question behind `wanted`. */
bool plan_covers(const Plan *plan, const Plan *wanted);
bool plan_has_counters(const Plan *plan);
/* Enters the parts of an expression in `varying`, and says whether it belongs there itself. */
bool plan_mark(Plan *plan, const Expr *expr);

static inline bool plan_varies(const Plan *plan, const Expr *expr) {
    return g_hash_table_contains(plan->varying, expr);
}

/* The steps of plan_new that have files of their own. */
void plan_reduce_counters(Plan *plan, Quantity quantity);
void plan_find_live(Plan *plan, Quantity quantity);
/* Whether the operand need not be known for the expression to be averaged. */
bool plan_passes_through(const Plan *plan, const Expr *expr, int operand);
