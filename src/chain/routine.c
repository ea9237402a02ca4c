#include "chain/routine.h"

#include "base/limits.h"

Routine *routine_new(const Program *program) {
    Routine *routine = g_new(Routine, 1);
    *routine = (Routine){program,
                         values_new(program->facts),
                         g_array_new(false, false, sizeof(Instruction)),
                         (int)program->variables->len,
                         g_ptr_array_new_with_free_func(g_free),
                         node_array_new(),
                         false,
                         0};
    return routine;
}

void routine_free(Routine *routine) {
    if (!routine)
        return;
    values_free(routine->values);
    g_array_unref(routine->code);
    g_ptr_array_unref(routine->owned);
    g_ptr_array_unref(routine->nodes);
    g_free(routine);
}

const Atom *routine_variable(const Routine *routine, int slot) {
    const GPtrArray *variables = routine->program->variables;
    return slot < (int)variables->len ? variables->pdata[slot] : NULL;
}

int routine_slot(const Routine *routine, const Atom *variable) {
    guint slot = 0;
    bool found = g_ptr_array_find(routine->program->variables, variable, &slot);
    g_assert(found);
    return (int)slot;
}

void *routine_allocate(Routine *routine, size_t size) {
    void *memory = g_malloc0(size);
    g_ptr_array_add(routine->owned, memory);
    return memory;
}

int routine_emit(Routine *routine, InstructionKind kind, Span span, int count) {
    size_t room = (size_t)count + 1;
    Instruction instruction = {kind, span, count, .end = (int)routine->code->len + 1};
    instruction.exprs = routine_allocate(routine, room * (sizeof(Expr *) + 2 * sizeof(int)));
    instruction.slots = (int *)(instruction.exprs + room);
    instruction.targets = instruction.slots + room;
    g_array_append_val(routine->code, instruction);
    return instruction.end - 1;
}

Expr *expr_new(Routine *routine, ExprKind kind, int count, const Expr *const *operands) {
    Expr *expr = routine_allocate(routine, sizeof(Expr) + (size_t)count * sizeof(Expr *));
    expr->kind = kind;
    expr->count = count;
    if (kind == EXPR_COMPARE || kind == EXPR_MIN || kind == EXPR_MAX || kind == EXPR_MOD)
        expr->nearest = routine_allocate(routine, sizeof *expr->nearest);
    for (int i = 0; i < count; i++)
        expr->operands[i] = operands[i];
    return expr;
}

const Expr *expr_constant(Routine *routine, Value value) {
    Expr *expr = expr_new(routine, EXPR_CONSTANT, 0, NULL);
    expr->constant = value;
    return expr;
}

const Expr *expr_slot(Routine *routine, int slot) {
    Expr *expr = expr_new(routine, EXPR_SLOT, 0, NULL);
    expr->slot = slot;
    return expr;
}

static bool is_constant(const Expr *expr, Value value) {
    return expr->kind == EXPR_CONSTANT && expr->constant == value;
}

const Expr *expr_binary(Routine *routine, ExprKind kind, const Expr *a, const Expr *b) {
    Values *values = routine->values;
    if (kind == EXPR_QUOTIENT && b->kind == EXPR_CONSTANT &&
        signs_of_value(values, b->constant) != SIGN_ZERO)
        return expr_binary(routine, EXPR_PRODUCT, a,
                           expr_constant(routine, value_div(values, 1, b->constant)));
    if (kind == EXPR_SUM || kind == EXPR_PRODUCT) {
        Value neutral = kind == EXPR_PRODUCT;
        if (is_constant(a, neutral) || is_constant(b, neutral))
            return is_constant(a, neutral) ? b : a;
        if (a->kind == EXPR_CONSTANT && b->kind == EXPR_CONSTANT)
            return expr_constant(
                routine, (neutral ? value_mul : value_add)(values, a->constant, b->constant));
    }
    return expr_new(routine, kind, 2, (const Expr *[]){a, b});
}

const Expr *expr_difference(Routine *routine, const Expr *a, const Expr *b) {
    return expr_binary(routine, EXPR_SUM, a,
                       expr_binary(routine, EXPR_PRODUCT, expr_constant(routine, -1), b));
}

const Expr *expr_compare(Routine *routine, Signs signs, const Expr *a, const Expr *b) {
    Expr *expr = expr_new(routine, EXPR_COMPARE, 2, (const Expr *[]){a, b});
    expr->signs = signs;
    return expr;
}

const Expr *expr_conditional(Routine *routine, const Expr *test, const Expr *yes, const Expr *no) {
    return expr_new(routine, EXPR_CONDITIONAL, 3, (const Expr *[]){test, yes, no});
}

static const Expr *negated(Routine *routine, const Expr *expr) {
    return expr_difference(routine, expr_constant(routine, 0), expr);
}

const Expr *expr_call(Routine *routine, const char *name, int count, const Expr *const *operands) {
    static const struct {
        const char *name;
        ExprKind kind;
        int count; /* 0 for any */
    } NATIVE[] = {{"min", EXPR_MIN, 0},     {"max", EXPR_MAX, 0}, {"abs", EXPR_ABS, 1},
                  {"floor", EXPR_FLOOR, 1}, {"mod", EXPR_MOD, 2}, {"exp", EXPR_EXP, 1}};
    for (size_t i = 0; count && i < G_N_ELEMENTS(NATIVE); i++)
        if (!g_ascii_strcasecmp(name, NATIVE[i].name) &&
            (!NATIVE[i].count || NATIVE[i].count == count)) {
            routine->piecewise |= NATIVE[i].kind != EXPR_EXP;
            return expr_new(routine, NATIVE[i].kind, count, operands);
        }
    if (count == 1 && !g_ascii_strcasecmp(name, "ceil"))
        return negated(routine, expr_new(routine, EXPR_FLOOR, 1,
                                         (const Expr *[]){negated(routine, operands[0])}));
    if (count == 1 && !g_ascii_strcasecmp(name, "int"))
        return expr_conditional(
            routine, expr_compare(routine, SIGN_NEGATIVE, operands[0], expr_constant(routine, 0)),
            expr_call(routine, "ceil", 1, operands), expr_call(routine, "floor", 1, operands));
    Expr *expr = expr_new(routine, EXPR_FUNCTION, count, operands);
    expr->name = g_ascii_strdown(name, -1);
    g_ptr_array_add(routine->owned, (void *)expr->name);
    return expr;
}

bool expr_reads(const Expr *expr, int slot) {
    for (int i = 0; i < expr->count; i++)
        if (expr_reads(expr->operands[i], slot))
            return true;
    return expr->kind == EXPR_SLOT && expr->slot == slot;
}

void expr_collect(const Expr *expr, GArray *slots) {
    if (expr->kind == EXPR_SLOT)
        g_array_append_val(slots, expr->slot);
    for (int i = 0; i < expr->count; i++)
        expr_collect(expr->operands[i], slots);
}

bool expr_is_polynomial_in(const Expr *expr, int operand) {
    if (expr->kind == EXPR_POWER) {
        const Expr *exponent = expr->operands[1];
        return !operand && exponent->kind == EXPR_CONSTANT && exponent->constant >= 0 &&
               exponent->constant <= LIMIT_DEGREE;
    }
    return expr->kind == EXPR_SUM || expr->kind == EXPR_PRODUCT ||
           (expr->kind == EXPR_QUOTIENT && !operand) || (expr->kind == EXPR_CONDITIONAL && operand);
}
