/* From the tree of a program to its routine. A distribution that is defined by a value is written
 * out in place, so that only choices and distributions with a formula remain. */
#include "base/each.h"
#include "chain/routine.h"
#include "model/arithmetic.h"
#include "model/evaluate.h"
#include "syntax/definition.h"

/* The parameters of the definition that is being written out. */
typedef struct {
    const Node *parameters;
    const Expr **arguments;
    bool in_library;
} Bindings;

typedef struct {
    Routine *routine;
    Bindings bindings;
    Span span;
    int loops;
    Error **error; /* after an error, lowering goes on with zeros */
    bool failed;
} Lowering;

static const Expr *lower(Lowering *lowering, const Node *node);
static void lower_into(Lowering *lowering, int slot, const Node *node);

static int here(const Lowering *lowering) {
    return (int)lowering->routine->code->len;
}

/* Valid until the next one. */
static Instruction *emit(Lowering *lowering, InstructionKind kind, int count) {
    int pc = routine_emit(lowering->routine, kind, lowering->span, count);
    Instruction *instruction = instruction_at(lowering->routine, pc);
    instruction->in_loop = lowering->loops;
    return instruction;
}

static int emit_one(Lowering *lowering, InstructionKind kind, int slot, const Expr *expr) {
    Instruction *instruction = emit(lowering, kind, expr ? 1 : 0);
    instruction->slots[0] = slot;
    instruction->exprs[0] = expr;
    return here(lowering) - 1;
}

static void aim(Lowering *lowering, int pc, int target) {
    instruction_at(lowering->routine, pc)->targets[0] = target;
}

static void close_region(Lowering *lowering, int pc) {
    instruction_at(lowering->routine, pc)->end = here(lowering);
}

/* Ends the side on which a test holds. Returns the jump that `join` needs. */
static int turn(Lowering *lowering, int test) {
    int jump = emit_one(lowering, DO_JUMP, 0, NULL);
    aim(lowering, test, here(lowering));
    return jump;
}

static void join(Lowering *lowering, int test, int jump) {
    aim(lowering, jump, here(lowering));
    close_region(lowering, test);
}

static const Expr *constant(Lowering *lowering, Value value) {
    return expr_constant(lowering->routine, value);
}

static bool draws(const Lowering *lowering, const Node *node) {
    return node_draws(node, lowering->routine->program->loop->declarations);
}

static const Expr *lower_constant(Lowering *lowering, const Node *node) {
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(GPtrArray) none = g_ptr_array_new();
    NameScope scope = {lowering->routine->program, .names = none, .error = lowering->error};
    lowering->failed = lowering->failed || !evaluate_constant(&value, &scope, node, "this");
    return constant(lowering, value_of(lowering->routine->values, &value));
}

static const Expr *lower_name(Lowering *lowering, const Node *node) {
    const Node *parameters = lowering->bindings.parameters;
    for (int i = 0; parameters && i < parameters->count; i++)
        if (g_str_equal(parameters->children[i]->name, node->name))
            return lowering->bindings.arguments[i];
    const Atom *variable = program_variable(lowering->routine->program, node->name);
    if (!variable || (parameters && g_str_equal(node->name, "pi")))
        return lower_constant(lowering, node);
    return expr_slot(lowering->routine, routine_slot(lowering->routine, variable));
}

static const Expr **lower_children(Lowering *lowering, const Node *node) {
    const Expr **exprs = routine_allocate(lowering->routine, (size_t)node->count * sizeof(Expr *));
    for (int i = 0; i < node->count; i++)
        exprs[i] = infinite_sign(node->children[i]) && node->kind == NODE_CALL
                       ? NULL
                       : lower(lowering, node->children[i]);
    return exprs;
}

static const Expr *through_slot(Lowering *lowering, const Node *node) {
    int slot = lowering->routine->slots++;
    lower_into(lowering, slot, node);
    return expr_slot(lowering->routine, slot);
}

static int count_drawing(const Lowering *lowering, const Node *node, int first) {
    int count = 0;
    for (int i = first; i < node->count; i++)
        count += draws(lowering, node->children[i]);
    return count;
}

/* A partial result has a slot of its own before a third draw, so that the first two can merge. */
static const Expr *lower_chain(Lowering *lowering, const Node *node, ExprKind kind) {
    Routine *routine = lowering->routine;
    const Expr *result = NULL;
    for (int i = 0, drawn = 0; i < node->count; i++) {
        const Node *child = node->children[i];
        if (draws(lowering, child) && ++drawn > 2) {
            emit_one(lowering, DO_SET, routine->slots, result);
            result = expr_slot(routine, routine->slots++);
        }
        bool divides = kind == EXPR_PRODUCT && result && child->kind == NODE_RECIPROCAL;
        const Expr *next = lower(lowering, divides ? child->children[0] : child);
        result = result ? expr_binary(routine, divides ? EXPR_QUOTIENT : kind, result, next) : next;
    }
    return result ? result : constant(lowering, kind == EXPR_PRODUCT);
}

static const Expr *lower_truth(Lowering *lowering, const Node *node) {
    const Expr *value = lower(lowering, node);
    return value->kind == EXPR_COMPARE
               ? value
               : expr_compare(lowering->routine, SIGN_NOT_ZERO, value, constant(lowering, 0));
}

static const Expr *lower_comparison(Lowering *lowering, const Node *node) {
    const Expr *left = lower(lowering, node->children[0]);
    const Expr *right = lower(lowering, node->children[1]);
    return expr_compare(lowering->routine, comparison_signs(node->name), left, right);
}

/* The operands of `and` or `or`, from the first on. */
static const Expr *lower_connective(Lowering *lowering, const Node *node, int first) {
    Routine *routine = lowering->routine;
    bool all = node->kind == NODE_AND;
    const Expr *test = lower_truth(lowering, node->children[first]);
    const Expr *settled = constant(lowering, !all);
    if (first + 1 == node->count)
        return test;
    if (!count_drawing(lowering, node, first + 1)) {
        const Expr *rest = lower_connective(lowering, node, first + 1);
        return expr_conditional(routine, test, all ? rest : settled, all ? settled : rest);
    }
    int slot = routine->slots++;
    int pc = emit_one(lowering, DO_TEST, 0, expr_compare(routine, SIGN_NOT_ZERO, test, settled));
    emit_one(lowering, DO_SET, slot, lower_connective(lowering, node, first + 1));
    int jump = turn(lowering, pc);
    emit_one(lowering, DO_SET, slot, settled);
    join(lowering, pc, jump);
    return expr_slot(routine, slot);
}

static bool is_function(const Lowering *lowering, const Node *node) {
    return call_is_function(node, lowering->routine->program->loop->declarations);
}

static const Expr *lower_call(Lowering *lowering, const Node *node) {
    if (!is_function(lowering, node))
        return through_slot(lowering, node);
    const Expr **operands = lower_children(lowering, node);
    for (int i = 0; i < node->count; i++)
        operands[i] = operands[i] ? operands[i] : lower(lowering, node->children[i]);
    return expr_call(lowering->routine, node->name, node->count, operands);
}

static const Expr *lower(Lowering *lowering, const Node *node) {
    Routine *routine = lowering->routine;
    switch (node->kind) {
    case NODE_NAME:
        return lower_name(lowering, node);
    case NODE_SUM:
    case NODE_PRODUCT:
        return lower_chain(lowering, node, node->kind == NODE_SUM ? EXPR_SUM : EXPR_PRODUCT);
    case NODE_NEGATE:
        return expr_difference(routine, constant(lowering, 0), lower(lowering, node->children[0]));
    case NODE_RECIPROCAL:
        return expr_binary(routine, EXPR_QUOTIENT, constant(lowering, 1),
                           lower(lowering, node->children[0]));
    case NODE_POWER:
        return expr_new(routine, EXPR_POWER, 2, lower_children(lowering, node));
    case NODE_CALL:
        return lower_call(lowering, node);
    case NODE_CHOICE:
        return through_slot(lowering, node);
    case NODE_CONDITIONAL:
        return count_drawing(lowering, node, 1)
                   ? through_slot(lowering, node)
                   : expr_new(routine, EXPR_CONDITIONAL, 3, lower_children(lowering, node));
    case NODE_COMPARE:
        return lower_comparison(lowering, node);
    case NODE_AND:
    case NODE_OR:
        return lower_connective(lowering, node, 0);
    case NODE_NOT:
        return expr_compare(routine, SIGN_ZERO, lower(lowering, node->children[0]),
                            constant(lowering, 0));
    default:
        return lower_constant(lowering, node);
    }
}

static void emit_check(Lowering *lowering, int slot, const Expr *value, Signs signs, char *rule) {
    int pc = emit_one(lowering, DO_CHECK, slot, value);
    Instruction *check = instruction_at(lowering->routine, pc);
    check->signs = signs;
    check->rule = rule;
    g_ptr_array_add(lowering->routine->owned, rule);
}

static const Expr *fractional_part(Lowering *lowering, const Expr *value) {
    return expr_binary(lowering->routine, EXPR_MOD, value, constant(lowering, 1));
}

/* A choice, or a call of categorical, whose values are 0, 1, ... */
static void lower_choice(Lowering *lowering, int slot, const Node *node) {
    Routine *routine = lowering->routine;
    bool listed = node->kind == NODE_CHOICE;
    int count = listed ? (node->count + 1) / 2 : node->count;
    g_autofree const Expr **weights = g_new(const Expr *, count);
    const Expr *rest = constant(lowering, 1);
    for (int i = 0; i < count; i++) {
        int place = listed ? 2 * i + 1 : i;
        const Expr *given = place < node->count ? lower(lowering, node->children[place]) : NULL;
        weights[i] = i + 1 < count ? given : rest;
        rest = given ? expr_difference(routine, rest, given) : NULL;
    }
    if (rest && rest->kind != EXPR_CONSTANT)
        emit_check(lowering, slot, rest, SIGN_ZERO, g_strdup("the probabilities must sum to 1"));
    int pc = here(lowering);
    memcpy(emit(lowering, DO_CHOOSE, count)->exprs, weights, (size_t)count * sizeof(Expr *));
    g_autofree int *jumps = g_new(int, count);
    for (int i = 0; i < count; i++) {
        instruction_at(routine, pc)->targets[i] = here(lowering);
        if (listed)
            lower_into(lowering, slot, node->children[2 * (size_t)i]);
        else
            emit_one(lowering, DO_SET, slot, constant(lowering, i));
        jumps[i] = emit_one(lowering, DO_JUMP, 0, NULL);
    }
    for (int i = 0; i < count; i++)
        join(lowering, pc, jumps[i]);
}

static void lower_truncated(Lowering *lowering, int slot, const Node *node) {
    Routine *routine = lowering->routine;
    const Expr *value = expr_slot(routine, routine->slots++), *inside = constant(lowering, 1);
    for (int side = 1; side <= 2; side++)
        if (!infinite_sign(node->children[side])) {
            const Expr *bound = lower(lowering, node->children[side]);
            Signs signs = side == 1 ? SIGN_NOT_NEGATIVE : SIGN_NOT_POSITIVE;
            inside = expr_conditional(routine, inside, expr_compare(routine, signs, value, bound),
                                      constant(lowering, 0));
        }
    int head = here(lowering);
    emit(lowering, DO_HEAD, 0)->head = HEAD_RETRY;
    lower_into(lowering, value->slot, node->children[0]);
    int test = emit_one(lowering, DO_TEST, 0, inside);
    aim(lowering, test, head);
    emit_one(lowering, DO_SET, slot, value);
    close_region(lowering, test);
    close_region(lowering, head);
}

static void lower_where(Lowering *lowering, int slot, const char *name, const Node *condition) {
    Routine *routine = lowering->routine;
    for (int i = 0; i < condition->count; i++) {
        if (infinite_sign(condition->children[i]))
            return;
        if (condition->kind == NODE_AND)
            lower_where(lowering, slot, name, condition->children[i]);
    }
    if (condition->kind == NODE_AND)
        return;
    bool compares = condition->kind == NODE_COMPARE;
    const Expr *value = lower(lowering, condition->children[0]);
    if (compares)
        value = expr_difference(routine, value, lower(lowering, condition->children[1]));
    if (value->kind == EXPR_CONSTANT)
        return;
    g_autofree char *text = span_text(condition->span);
    emit_check(lowering, slot, compares ? value : fractional_part(lowering, value),
               compares ? comparison_signs(condition->name) : SIGN_ZERO,
               g_strdup_printf("invalid parameter: %s needs %s", name, text));
}

static void lower_draw(Lowering *lowering, int slot, const Node *call) {
    const Program *program = lowering->routine->program;
    Bindings outer = lowering->bindings;
    const Node *own = outer.in_library
                          ? NULL
                          : find_distribution(program->loop->declarations, call->name, call->count);
    const Node *found = own ? own : find_distribution(program->library, call->name, call->count);
    g_assert(found);
    Node *definition = definition_with_infinities(found, call);
    g_ptr_array_add(lowering->routine->nodes, definition);
    const Node *where = definition_clause(definition, "where");
    const Node *value = definition_clause(definition, "=");
    const Expr **arguments = lower_children(lowering, call);
    lowering->bindings = (Bindings){definition_clause(definition, "parameters"), arguments, !own};
    if (where)
        lower_where(lowering, slot, call->name, where->children[0]);
    if (value) {
        lower_into(lowering, slot, value->children[0]);
    } else {
        Instruction *draw = emit(lowering, DO_DRAW, call->count);
        draw->exprs = arguments;
        draw->slots[0] = lowering->routine->slots++;
        draw->definition = definition;
        draw->in_library = !own;
        emit_one(lowering, DO_SET, slot, expr_slot(lowering->routine, draw->slots[0]));
    }
    lowering->bindings = outer;
}

/* The slot is assigned last on every path, so the expression may read it. */
static void lower_into(Lowering *lowering, int slot, const Node *node) {
    if (node->kind == NODE_CHOICE || node_is_call(node, "categorical")) {
        lower_choice(lowering, slot, node);
    } else if (node_is_call(node, "truncated")) {
        lower_truncated(lowering, slot, node);
    } else if (node->kind == NODE_CALL && !is_function(lowering, node)) {
        lower_draw(lowering, slot, node);
    } else if (node->kind == NODE_CONDITIONAL) {
        int test = emit_one(lowering, DO_TEST, 0, lower(lowering, node->children[0]));
        lower_into(lowering, slot, node->children[1]);
        int jump = turn(lowering, test);
        lower_into(lowering, slot, node->children[2]);
        join(lowering, test, jump);
    } else {
        emit_one(lowering, DO_SET, slot, lower(lowering, node));
    }
}

static void lower_assignment(Lowering *lowering, const Node *node) {
    int count = node->count / 2;
    if (count == 1) {
        lower_into(lowering, lower_name(lowering, node->children[0])->slot, node->children[1]);
        return;
    }
    const Expr **exprs = lower_children(lowering, node);
    Instruction *set = emit(lowering, DO_SET, count);
    for (int i = 0; i < count; i++) {
        set->slots[i] = exprs[i]->slot;
        set->exprs[i] = exprs[count + i];
    }
}

static void lower_block(Lowering *lowering, const GPtrArray *block);

static void lower_loop(Lowering *lowering, const Code *code, HeadKind kind) {
    lowering->span = code->span;
    FOR_EACH (const Node, bound, code->bounds)
        emit_check(lowering, -1, fractional_part(lowering, lower(lowering, bound)), SIGN_ZERO,
                   g_strdup("the bounds of a counted loop must be whole numbers"));
    int head = here(lowering);
    emit(lowering, DO_HEAD, 0)->head = kind;
    lowering->loops++;
    int test = emit_one(lowering, DO_TEST, 0, lower(lowering, code->node));
    lower_block(lowering, code->body);
    aim(lowering, emit_one(lowering, DO_JUMP, 0, NULL), head);
    aim(lowering, test, kind == HEAD_MAIN ? head : here(lowering));
    lowering->loops--;
    close_region(lowering, test);
    close_region(lowering, head);
}

static void lower_block(Lowering *lowering, const GPtrArray *block) {
    FOR_EACH (const Code, code, block) {
        lowering->span = code->span;
        if (code->kind == CODE_ASSIGN) {
            lower_assignment(lowering, code->node);
        } else if (code->kind == CODE_LOOP) {
            lower_loop(lowering, code, HEAD_INNER);
        } else if (code->kind == CODE_OBSERVE) {
            emit_one(lowering, DO_OBSERVE, 0, lower(lowering, code->node));
        } else {
            int test = emit_one(lowering, DO_TEST, 0, lower(lowering, code->node));
            lower_block(lowering, code->body);
            int jump = turn(lowering, test);
            lower_block(lowering, code->otherwise);
            join(lowering, test, jump);
        }
    }
}

/* A variable whose start the program does not name is assigned before anything reads it. */
static void lower_starts(Lowering *lowering) {
    const Program *program = lowering->routine->program;
    FOR_EACH (const Atom, variable, program->variables) {
        g_autofree char *name = program_initial_name(program, variable->name);
        g_autoptr(Node) start = node_name(name);
        if (program_has_constant(program, name))
            emit_one(lowering, DO_SET, (int)variable_index, lower_constant(lowering, start));
        else
            emit_one(lowering, DO_SET, (int)variable_index,
                     constant(lowering, variable == program->evidence));
    }
}

Routine *routine_of(const Program *program, bool endless, Error **error) {
    g_autoptr(Routine) routine = routine_new(program);
    Lowering lowering = {routine, .span = NO_SPAN, .error = error};
    const Tree *tree = program->tree;
    /* The start is a place of its own, to which no run comes back. */
    aim(&lowering, emit_one(&lowering, DO_JUMP, 0, NULL), 1);
    lower_starts(&lowering);
    lower_block(&lowering, tree->before);
    if (tree->main)
        lower_loop(&lowering, tree->main, endless ? HEAD_MAIN : HEAD_INNER);
    if (!endless)
        lower_block(&lowering, tree->after);
    emit(&lowering, DO_END, 0);
    return lowering.failed ? NULL : g_steal_pointer(&routine);
}
