/* Slices a routine, and tells control from accumulators. */
#include "chain/plan.h"

#include "base/graph.h"
#include "syntax/definition.h"

typedef struct {
    Plan *plan;
    bool *relevant; /* by place */
    int *cycle;     /* by slot: equal for those whose values flow into each other */
    bool *drawn;    /* by slot: it holds a fresh draw */
    bool changed;
} Slicing;

static bool is_continuous(const Plan *plan, const Expr *expr) {
    for (int i = 0; i < expr->count; i++)
        if ((expr->kind == EXPR_EXP || expr_is_polynomial_in(expr, i)) &&
            is_continuous(plan, expr->operands[i]))
            return true;
    return expr->kind == EXPR_SLOT && plan->roles[expr->slot].continuous;
}

bool plan_passes_through(const Plan *plan, const Expr *expr, int operand) {
    return expr_is_polynomial_in(expr, operand) ||
           (expr->kind == EXPR_EXP && is_continuous(plan, expr));
}

static void find_continuous(Plan *plan) {
    for (bool changed = true; changed;) {
        changed = false;
        for (guint pc = 0; pc < plan->routine->code->len; pc++) {
            const Instruction *instruction = instruction_at(plan->routine, pc);
            if (instruction->kind == DO_DRAW)
                plan->roles[instruction->slots[0]].continuous =
                    !definition_clause(instruction->definition, "values");
            for (int i = 0; instruction->kind == DO_SET && i < instruction->count; i++) {
                Role *role = &plan->roles[instruction->slots[i]];
                if (!role->continuous && is_continuous(plan, instruction->exprs[i]))
                    changed = role->continuous = true;
            }
        }
    }
}

static int *find_cycles(const Routine *routine) {
    GArray **reads = g_new(GArray *, routine->slots);
    for (int slot = 0; slot < routine->slots; slot++)
        reads[slot] = g_array_new(false, false, sizeof(int));
    for (guint pc = 0; pc < routine->code->len; pc++) {
        const Instruction *instruction = instruction_at(routine, pc);
        for (int i = 0; instruction->kind == DO_SET && i < instruction->count; i++)
            expr_collect(instruction->exprs[i], reads[instruction->slots[i]]);
    }
    g_autofree int *first = g_new0(int, routine->slots + 1);
    g_autoptr(GArray) targets = g_array_new(false, false, sizeof(int));
    for (int slot = 0; slot < routine->slots; slot++) {
        g_array_append_vals(targets, reads[slot]->data, reads[slot]->len);
        first[slot + 1] = (int)targets->len;
        g_array_unref(reads[slot]);
    }
    g_free(reads);
    int *cycle = g_new(int, routine->slots);
    graph_components((Graph){routine->slots, first, (int *)targets->data}, cycle);
    return cycle;
}

static void set_flag(Slicing *slicing, bool *flag) {
    slicing->changed |= !*flag;
    *flag = true;
}

static void need(Slicing *slicing, const Expr *expr, bool control) {
    if (expr->kind == EXPR_SLOT) {
        Role *role = &slicing->plan->roles[expr->slot];
        set_flag(slicing, control ? &role->control : &role->accumulator);
    }
    for (int i = 0; i < expr->count; i++)
        need(slicing, expr->operands[i], control || !plan_passes_through(slicing->plan, expr, i));
}

static bool feeds_back(const Slicing *slicing, const Expr *expr, int target) {
    for (int i = 0; i < expr->count; i++)
        if (feeds_back(slicing, expr->operands[i], target))
            return true;
    return expr->kind == EXPR_SLOT && slicing->cycle[expr->slot] == slicing->cycle[target] &&
           !slicing->plan->roles[expr->slot].control;
}

static void need_factor(Slicing *slicing, const Expr *expr) {
    if (expr->kind == EXPR_SLOT && !slicing->drawn[expr->slot] &&
        !slicing->plan->roles[expr->slot].continuous)
        need(slicing, expr, true);
    for (int i = 0; i < expr->count; i++)
        need_factor(slicing, expr->operands[i]);
}

/* The moments of x := x*y close only if y is known. */
static void need_factors(Slicing *slicing, const Expr *expr, int target) {
    bool multiplies = expr->kind == EXPR_PRODUCT;
    for (int i = 0; i < expr->count; i++) {
        const Expr *other = expr->operands[multiplies ? !i : i];
        if ((multiplies || expr->kind == EXPR_POWER) && other->kind != EXPR_CONSTANT &&
            feeds_back(slicing, expr->operands[i], target))
            need_factor(slicing, other);
        need_factors(slicing, expr->operands[i], target);
    }
}

static bool squares_itself(const Slicing *slicing, const Expr *expr, int target) {
    for (int i = 0; i < expr->count; i++)
        if (squares_itself(slicing, expr->operands[i], target))
            return true;
    return (expr->kind == EXPR_PRODUCT || expr->kind == EXPR_POWER) &&
           feeds_back(slicing, expr->operands[0], target) &&
           (expr->kind == EXPR_POWER || feeds_back(slicing, expr->operands[1], target));
}

static bool is_needed(const Role *role) {
    return role->control || role->accumulator;
}

/* Whether the instruction matters, where `governs` tells that something in its region does. */
static bool visit(Slicing *slicing, const Instruction *instruction, bool governs) {
    const Plan *plan = slicing->plan;
    InstructionKind kind = instruction->kind;
    bool matters = governs || kind == DO_OBSERVE || kind == DO_END || kind == DO_HEAD;
    if (kind == DO_CHECK && instruction->slots[0] < 0)
        matters = true;
    else if (kind == DO_DRAW || kind == DO_CHECK)
        matters = is_needed(&plan->roles[instruction->slots[0]]) &&
                  (kind == DO_DRAW || !is_continuous(plan, instruction->exprs[0]));
    for (int i = 0; i < instruction->count; i++) {
        const Expr *expr = instruction->exprs[i];
        const Role *target =
            &plan->roles[kind == DO_CHECK ? 0 : instruction->slots[kind == DO_SET ? i : 0]];
        if (kind == DO_SET && is_needed(target)) {
            matters = true;
            need(slicing, expr, target->control);
            if (instruction->in_loop && !target->control)
                need_factors(slicing, expr, instruction->slots[i]);
        } else if (kind != DO_SET && matters) {
            need(slicing, expr, kind != DO_DRAW || target->control || !is_continuous(plan, expr));
        }
    }
    return matters;
}

/* A loop matters even if nothing in it does, since it may not end. A truncated draw does not. */
static void slice(Slicing *slicing) {
    const Routine *routine = slicing->plan->routine;
    for (slicing->changed = true; slicing->changed;) {
        slicing->changed = false;
        for (int pc = (int)routine->code->len - 1, next = pc + 1; pc >= 0; pc--) {
            const Instruction *instruction = instruction_at(routine, pc);
            bool governs = next < instruction->end;
            if (instruction->kind == DO_HEAD && instruction->head == HEAD_RETRY && !governs)
                continue;
            if (instruction->kind == DO_TEST && pc &&
                instruction_at(routine, pc - 1)->kind == DO_HEAD)
                governs |= instruction_at(routine, pc - 1)->head != HEAD_RETRY;
            if (visit(slicing, instruction, governs)) {
                slicing->relevant[pc] = true;
                next = pc;
            }
        }
    }
}

static void drop_irrelevant(const Slicing *slicing) {
    Plan *plan = slicing->plan;
    for (guint pc = 0; pc < plan->routine->code->len; pc++) {
        Instruction *instruction = instruction_at(plan->routine, pc);
        if (!slicing->relevant[pc] && instruction->kind != DO_JUMP) {
            instruction->kind = DO_JUMP;
            instruction->count = 0;
            instruction->targets[0] = instruction->end;
        }
        if (instruction->kind != DO_SET)
            continue;
        int kept = 0;
        for (int i = 0; i < instruction->count; i++)
            if (is_needed(&plan->roles[instruction->slots[i]])) {
                plan->nonlinear |=
                    instruction->in_loop &&
                    squares_itself(slicing, instruction->exprs[i], instruction->slots[i]);
                instruction->slots[kept] = instruction->slots[i];
                instruction->exprs[kept++] = instruction->exprs[i];
            }
        instruction->count = kept;
    }
}

static void assign_roles(Plan *plan, Quantity quantity) {
    const Routine *routine = plan->routine;
    g_autofree bool *relevant = g_new0(bool, routine->code->len);
    g_autofree bool *drawn = g_new0(bool, routine->slots);
    g_autofree int *cycle = find_cycles(routine);
    for (guint pc = 0; pc < routine->code->len; pc++)
        if (instruction_at(routine, pc)->kind == DO_DRAW)
            drawn[instruction_at(routine, pc)->slots[0]] = true;
    Slicing slicing = {plan, relevant, cycle, drawn, false};
    if (quantity.x)
        need(&slicing, quantity.x, quantity.listed);
    if (quantity.given)
        need(&slicing, quantity.given, true);
    slice(&slicing);
    drop_irrelevant(&slicing);
    for (int slot = 0; slot < routine->slots; slot++)
        plan->roles[slot].accumulator &= !plan->roles[slot].control;
}

bool plan_mark(Plan *plan, const Expr *expr) {
    bool varies = expr->kind == EXPR_SLOT && plan->roles[expr->slot].accumulator;
    for (int i = 0; i < expr->count; i++)
        if (plan_passes_through(plan, expr, i))
            varies |= plan_mark(plan, expr->operands[i]);
    if (varies)
        g_hash_table_add(plan->varying, (void *)expr);
    return varies;
}

Plan *plan_new(Routine *routine, Quantity quantity, bool reduce_counters) {
    Plan *plan = g_new(Plan, 1);
    *plan = (Plan){routine, g_new0(Role, routine->slots + ANSWER_SLOTS),
                   NULL,    (int)routine->code->len - 1,
                   false,   g_hash_table_new(NULL, NULL)};
    plan->live = routine_allocate(routine, routine->code->len * sizeof(GArray *));
    for (guint pc = 0; pc < routine->code->len; pc++)
        if (instruction_at(routine, pc)->head == HEAD_MAIN)
            plan->goal = (int)pc;
    plan->roles[routine->slots + SLOT_MOMENTS].accumulator = true;
    plan->roles[routine->slots + SLOT_VALUE].control = true;
    find_continuous(plan);
    assign_roles(plan, quantity);
    if (reduce_counters)
        plan_reduce_counters(plan, quantity);
    plan_find_live(plan, quantity);
    for (guint pc = 0; pc < routine->code->len; pc++)
        for (int i = 0; i < instruction_at(routine, pc)->count; i++)
            plan_mark(plan, instruction_at(routine, pc)->exprs[i]);
    return plan;
}

void plan_free(Plan *plan) {
    if (!plan)
        return;
    for (guint pc = 0; pc < plan->routine->code->len; pc++)
        if (plan->live[pc])
            g_array_unref(plan->live[pc]);
    g_free(plan->roles);
    g_hash_table_unref(plan->varying);
    g_free(plan);
}

bool plan_covers(const Plan *plan, const Plan *wanted) {
    if (plan->goal != wanted->goal || plan->routine->code->len != wanted->routine->code->len)
        return false;
    for (int slot = 0; slot < plan->routine->slots; slot++) {
        Role own = plan->roles[slot], other = wanted->roles[slot];
        if (own.control != other.control || own.accumulator < other.accumulator ||
            own.reduced != other.reduced || own.capped != other.capped || own.cap != other.cap ||
            own.period != other.period)
            return false;
    }
    const GArray *own = plan->live[plan->goal], *other = wanted->live[plan->goal];
    guint found = 0;
    for (guint i = 0; i < own->len && found < other->len; i++)
        found += g_array_index(own, int, i) == g_array_index(other, int, found);
    return found == other->len;
}

bool plan_has_counters(const Plan *plan) {
    for (int slot = 0; slot < plan->routine->slots; slot++)
        if (plan->roles[slot].reduced)
            return true;
    return false;
}
