/* Finds the counters whose exact value no test needs. Such a counter only has amounts added to it,
 * and is read only through remainders, comparisons with constants and min with a constant. Beyond
 * the largest constant it must not fall again, which the run itself checks. */
#include "chain/plan.h"

/* slope*counter + offset, where the offset is VALUE_NONE if it varies. */
typedef struct {
    Value slope, offset;
} Linear;

typedef struct {
    const Plan *plan;
    Values *values;
    int slot;
    Role role;
    bool counts, falls;
} Survey;

static bool is_number(const Survey *survey, Linear form) {
    return !form.slope && form.offset != VALUE_NONE &&
           value_is_rational(survey->values, form.offset);
}

static bool read_linear(Linear *form, const Survey *survey, const Expr *expr) {
    Values *values = survey->values;
    if (!expr_reads(expr, survey->slot) || expr->kind == EXPR_SLOT) {
        bool own = expr_reads(expr, survey->slot);
        *form = (Linear){own, own ? 0 : expr->kind == EXPR_CONSTANT ? expr->constant : VALUE_NONE};
        return true;
    }
    Linear a, b;
    if ((expr->kind != EXPR_SUM && expr->kind != EXPR_PRODUCT) ||
        !read_linear(&a, survey, expr->operands[0]) || !read_linear(&b, survey, expr->operands[1]))
        return false;
    bool fixed = a.offset != VALUE_NONE && b.offset != VALUE_NONE;
    if (expr->kind == EXPR_SUM) {
        *form = (Linear){value_add(values, a.slope, b.slope),
                         fixed ? value_add(values, a.offset, b.offset) : VALUE_NONE};
        return true;
    }
    if (!is_number(survey, a) && !is_number(survey, b))
        return false;
    *form = (Linear){a.slope ? value_mul(values, a.slope, b.offset)
                             : value_mul(values, b.slope, a.offset),
                     fixed ? value_mul(values, a.offset, b.offset) : VALUE_NONE};
    return true;
}

/* For a comparison or a minimum of the two. */
static bool note_threshold(Survey *survey, const Expr *expr) {
    Values *values = survey->values;
    Linear a, b;
    if (!read_linear(&a, survey, expr->operands[0]) ||
        !read_linear(&b, survey, expr->operands[1]) || a.offset == VALUE_NONE ||
        b.offset == VALUE_NONE || a.slope == b.slope)
        return false;
    if (expr->kind == EXPR_MIN &&
        ((a.slope && b.slope) ||
         signs_of_value(values, value_add(values, a.slope, b.slope)) != SIGN_POSITIVE))
        return false;
    Value last = value_floor(values, value_div(values, value_sub(values, b.offset, a.offset),
                                               value_sub(values, a.slope, b.slope)));
    if (!value_is_small(last) || !value_is_small(last + 1))
        return false;
    survey->role.cap = survey->role.capped ? MAX(survey->role.cap, last + 1) : last + 1;
    survey->role.capped = true;
    return true;
}

static bool note_remainder(Survey *survey, const Expr *expr) {
    Linear a, divisor;
    if (!read_linear(&a, survey, expr->operands[0]) || !a.slope ||
        !read_linear(&divisor, survey, expr->operands[1]) || !is_number(survey, divisor) ||
        !divisor.offset)
        return false;
    Scalar period =
        value_scalar(survey->values, value_div(survey->values, divisor.offset, a.slope));
    g_auto(Integer) common = MAX(survey->role.period, 1);
    fmpz_lcm(&common, &common, fmpq_numref(&period.rational));
    if (fmpz_cmp_si(&common, VALUE_BOXED) >= 0)
        return false;
    survey->role.period = (Value)fmpz_get_si(&common);
    return true;
}

/* `averaged` tells that only the moments of the expression matter. */
static bool survey_use(Survey *survey, const Expr *expr, bool averaged) {
    if (expr->kind == EXPR_SLOT && expr->slot == survey->slot) {
        survey->role.accumulator = true;
        return averaged;
    }
    bool bounds = expr->kind == EXPR_COMPARE || (expr->kind == EXPR_MIN && expr->count == 2);
    if ((bounds && note_threshold(survey, expr)) ||
        (expr->kind == EXPR_MOD && note_remainder(survey, expr)))
        return true;
    for (int i = 0; i < expr->count; i++)
        if (!survey_use(survey, expr->operands[i],
                        averaged && plan_passes_through(survey->plan, expr, i)))
            return false;
    return true;
}

static bool survey_instruction(Survey *survey, const Instruction *instruction) {
    for (int i = 0; i < instruction->count; i++) {
        const Expr *expr = instruction->exprs[i];
        bool sets = instruction->kind == DO_SET;
        Linear step;
        if (!expr_reads(expr, survey->slot))
            continue;
        if (sets && instruction->slots[i] == survey->slot) {
            if (!read_linear(&step, survey, expr) || step.slope != 1)
                return false;
            survey->counts |= instruction->in_loop;
            survey->falls |= step.offset != VALUE_NONE &&
                             signs_of_value(survey->values, step.offset) == SIGN_NEGATIVE;
            continue;
        }
        bool was_capped = survey->role.capped;
        survey->role.capped = false;
        Value cap = survey->role.cap;
        if (!survey_use(survey, expr, sets && !survey->plan->roles[instruction->slots[i]].control))
            return false;
        /* A loop that tests it bounds it by itself. */
        if (survey->role.capped && instruction->kind == DO_TEST && instruction[-1].kind == DO_HEAD)
            return false;
        if (was_capped)
            survey->role.cap = survey->role.capped ? MAX(cap, survey->role.cap) : cap;
        survey->role.capped |= was_capped;
    }
    return true;
}

void plan_reduce_counters(Plan *plan, Quantity quantity) {
    const Routine *routine = plan->routine;
    for (int slot = 0; routine_variable(routine, slot); slot++) {
        Survey survey = {plan, routine->values, slot, plan->roles[slot], false, false};
        bool fits = survey.role.control && !survey.role.continuous &&
                    (!quantity.x || survey_use(&survey, quantity.x, !quantity.listed)) &&
                    (!quantity.given || survey_use(&survey, quantity.given, false));
        for (guint pc = 0; fits && pc < routine->code->len; pc++)
            fits = survey_instruction(&survey, instruction_at(routine, pc));
        if (fits && survey.counts && (survey.role.capped ? !survey.falls : survey.role.period)) {
            plan->roles[slot] = survey.role;
            plan->roles[slot].reduced = true;
        }
    }
}
