#include "model/compile.h"

#include "base/each.h"
#include "model/evaluate.h"
#include "model/table.h"

/* Adds to `reads` what the block reads before assigning it, and to `assigned` what it always
 * assigns. */
static void find_exposed(const GPtrArray *block, GPtrArray *reads, GHashTable *assigned) {
    FOR_EACH (const Statement, statement, block) {
        FOR_EACH (const Atom, variable, statement->reads)
            if (!g_hash_table_contains(assigned, variable))
                array_include(reads, variable);
        /* A target that a branch may leave alone is among its reads. */
        FOR_EACH (Atom, variable, statement->targets)
            g_hash_table_add(assigned, variable);
    }
}

static void find_reads(Statement *statement) {
    g_autoptr(GPtrArray) polys = g_ptr_array_new();
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_collect(poly, ATOM_VARIABLE, statement->reads);
    if (statement->values)
        return;
    const GPtrArray *blocks[] = {statement->then, statement->otherwise};
    for (int side = 0; side < 2; side++) {
        g_autoptr(GHashTable) assigned = g_hash_table_new(NULL, NULL);
        find_exposed(blocks[side], statement->reads, assigned);
        FOR_EACH (const Statement, other, blocks[!side])
            FOR_EACH (const Atom, variable, other->targets) {
                array_include(statement->targets, variable);
                if (!g_hash_table_contains(assigned, variable))
                    array_include(statement->reads, variable);
            }
    }
}

typedef struct {
    Program *program;
    bool certain; /* every run passes here once, before the main loop */
    Error **error;
} Part;

static bool compile_block(Part part, GPtrArray *block, const GPtrArray *codes);

static Part uncertain(Part part) {
    return (Part){part.program, false, part.error};
}

static NameScope scope_of(Part part, Statement *statement) {
    return (NameScope){part.program, part.program, statement ? statement->draws : NULL,
                       .error = part.error};
}

static Statement *add_statement(GPtrArray *block, const Code *code) {
    Statement *statement = statement_new(code->span, code->number);
    statement->code = code;
    g_ptr_array_add(block, statement);
    return statement;
}

/* Before the loop, a variable with a constant value is read as that value. */
static void fold(Program *program, const Statement *statement, bool certain) {
    FOR_EACH (Atom, target, statement->targets) {
        const Poly *value = poly_at(statement->values, target_index);
        g_hash_table_remove(program->folded, target);
        if (certain && poly_is_constant(value)) {
            Poly copy = poly_copy(value);
            g_hash_table_insert(program->folded, target, g_memdup2(&copy, sizeof copy));
        }
    }
}

static void unfold(Program *program, const GPtrArray *body) {
    g_autoptr(GPtrArray) codes = g_ptr_array_new();
    codes_flatten(body, codes);
    FOR_EACH (const Code, code, codes)
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            g_hash_table_remove(program->folded,
                                program_variable(program, code->node->children[i]->name));
}

/* `x := a if c else b` is a branch, so that each side is judged on its own states only. */
static bool compile_assignment(Part part, GPtrArray *block, const Code *code, Node *const *values) {
    Statement *statement = add_statement(block, code);
    NameScope scope = scope_of(part, statement);
    int count = code->node->count / 2;
    if (count == 1 && values[0]->kind == NODE_CONDITIONAL && !code->table) {
        Node *const *parts = values[0]->children;
        if (!evaluate_condition(&statement->condition, &scope, parts[0]))
            return false;
        bool known = poly_is_constant(&statement->condition), holds = statement->condition.length;
        if (((holds || !known) &&
             !compile_assignment(uncertain(part), statement->then, code, parts + 1)) ||
            ((!holds || !known) &&
             !compile_assignment(uncertain(part), statement->otherwise, code, parts + 2)))
            return false;
        find_reads(statement);
        return true;
    }
    statement->values = poly_array_new((guint)count);
    for (int i = 0; i < count; i++) {
        g_ptr_array_add(statement->targets,
                        (void *)program_variable(part.program, code->node->children[i]->name));
        Poly *value = poly_at(statement->values, i);
        if (code->table ? !table_compile(value, &scope, code) : !evaluate(value, &scope, values[i]))
            return false;
    }
    fold(part.program, statement, part.certain);
    find_reads(statement);
    return true;
}

static bool compile_observation(Part part, Statement *statement, const Code *code) {
    NameScope scope = scope_of(part, statement);
    g_ptr_array_add(statement->targets, (void *)part.program->evidence);
    statement->values = poly_array_new(1);
    Poly *value = poly_at(statement->values, 0);
    if (!evaluate_condition(value, &scope, code->node))
        return false;
    g_auto(Poly) before = poly_atom(part.program->evidence);
    poly_mul(value, value, &before);
    return true;
}

/* One iteration: the body, if the condition holds. */
static bool compile_guarded(Part part, GPtrArray *block, const Code *loop, const Poly *condition) {
    if (poly_is_constant(condition) && condition->length)
        return compile_block(uncertain(part), block, loop->body);
    Statement *guard = add_statement(block, loop);
    guard->condition = poly_copy(condition);
    if (!compile_block(uncertain(part), guard->then, loop->body))
        return false;
    find_reads(guard);
    return true;
}

static bool compile_loop(Part part, Statement *statement, const Code *code) {
    NameScope scope = scope_of(part, NULL);
    const Node *count = code->count ? code->count : code->most;
    statement->repeats = true;
    statement->counted = count;
    if (count && !evaluate(&statement->count, &scope, count))
        return false;
    statement->bounds = poly_array_new(code->bounds->len);
    FOR_EACH (const Node, bound, code->bounds)
        if (!evaluate(poly_at(statement->bounds, bound_index), &scope, bound))
            return false;
    unfold(part.program, code->body);
    if (count && !evaluate(&statement->left, &scope, count))
        return false;
    g_auto(Poly) going = poly_monomial(NULL);
    if (!evaluate_condition(&statement->condition, &scope, code->node) ||
        (code->going && !evaluate_condition(&going, &scope, code->going)))
        return false;
    if (!count) {
        g_ptr_array_add(statement->targets, (void *)part.program->evidence);
        g_ptr_array_add(statement->reads, (void *)part.program->evidence);
    }
    return compile_guarded(part, statement->then, code, count ? &going : &statement->condition);
}

static bool compile_code(Part part, GPtrArray *block, const Code *code) {
    if (code->kind == CODE_ASSIGN)
        return compile_assignment(part, block, code, code->node->children + code->node->count / 2);
    Statement *statement = add_statement(block, code);
    NameScope scope = scope_of(part, statement);
    bool ok = code->kind == CODE_OBSERVE ? compile_observation(part, statement, code)
              : code->kind == CODE_LOOP
                  ? compile_loop(part, statement, code)
                  : evaluate_condition(&statement->condition, &scope, code->node) &&
                        compile_block(uncertain(part), statement->then, code->body) &&
                        compile_block(uncertain(part), statement->otherwise, code->otherwise);
    if (ok)
        find_reads(statement);
    return ok;
}

static bool compile_block(Part part, GPtrArray *block, const GPtrArray *codes) {
    FOR_EACH (const Code, code, codes)
        if (!compile_code(part, block, code))
            return false;
    return true;
}

static bool compile_main_loop(Part part, const Code *loop) {
    Program *program = part.program;
    NameScope scope = scope_of(part, NULL);
    const Node *count = loop->count ? loop->count : loop->most;
    if (count && !evaluate(&program->count, &scope, count))
        return false;
    unfold(program, loop->body);
    const Node *left = count ? count : loop->left;
    return (!left || evaluate(&program->left, &scope, left)) &&
           evaluate_condition(&program->guard, &scope, loop->node) &&
           compile_guarded(part, program->body, loop, &program->guard);
}

/* A hidden variable is assigned before it is read, but for the evidence. */
static bool imply_initial_values(Part part) {
    Program *program = part.program;
    g_autoptr(GPtrArray) reads = g_ptr_array_new();
    g_autoptr(GHashTable) assigned = g_hash_table_new(NULL, NULL);
    find_exposed(program->init, reads, assigned);
    NameScope scope = scope_of(part, NULL);
    FOR_EACH (Atom, variable, program->variables) {
        if (g_hash_table_contains(assigned, variable) && !g_ptr_array_find(reads, variable, NULL))
            continue;
        Statement *statement = statement_new(NO_SPAN, 0);
        g_ptr_array_insert(program->init, 0, statement);
        g_ptr_array_add(statement->targets, variable);
        statement->values = poly_array_new(1);
        g_autofree char *name = program_initial_name(program, variable->name);
        g_autoptr(Node) node = name_is_hidden(variable->name)
                                   ? node_integer(variable == program->evidence)
                                   : node_name(name);
        if (!evaluate(poly_at(statement->values, 0), &scope, node))
            return false;
    }
    return true;
}

bool compile_statements(Program *program, Error **error) {
    const Tree *tree = program->tree;
    Part part = {program, true, error};
    return compile_block(part, program->init, tree->before) &&
           (!tree->main || compile_main_loop(part, tree->main)) &&
           compile_block(uncertain(part), program->final, tree->after) &&
           imply_initial_values(part);
}
