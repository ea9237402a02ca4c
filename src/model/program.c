/* Compiles the lines of a loop into statements. */
#include "model/program.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/evaluate.h"
#include "model/ranges.h"
#include "model/values.h"

static void poly_free(void *p) {
    poly_clear(p);
    g_free(p);
}

static Program *program_new(Ring *ring, const GPtrArray *library, const Loop *loop) {
    Program *program = g_new(Program, 1);
    *program = (Program){
        .ring = ring,
        .loop = loop_copy(loop),
        .library = library,
        .variables = g_ptr_array_new(),
        .variable_named = g_hash_table_new(g_str_hash, g_str_equal),
        .constants = g_ptr_array_new_with_free_func(g_free),
        .bindings =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)node_unref),
        .folded = g_hash_table_new_full(NULL, NULL, NULL, poly_free),
        .init = statement_array_new(),
        .body = statement_array_new(),
        .guard = poly_monomial(NULL),
        .facts = conditions_new(),
        .premises = conditions_new(),
        .head = range_table_new(),
        .bounds = range_table_new(),
        .trusted = g_ptr_array_new(),
    };
    return program;
}

void program_free(Program *program) {
    if (!program)
        return;
    GPtrArray *arrays[] = {program->variables, program->constants, program->init, program->body,
                           program->trusted};
    GHashTable *tables[] = {program->variable_named, program->bindings, program->folded,
                            program->head, program->bounds};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_ptr_array_unref(arrays[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        g_hash_table_unref(tables[i]);
    g_array_unref(program->facts);
    g_array_unref(program->premises);
    poly_clear(&program->guard);
    loop_free(program->loop);
    g_free(program);
}

const Atom *program_variable(const Program *program, const char *name) {
    return g_hash_table_lookup(program->variable_named, name);
}

bool program_has_constant(const Program *program, const char *name) {
    return g_ptr_array_find_with_equal_func(program->constants, name, g_str_equal, NULL);
}

bool program_fail_unknown(const Program *program, const Node *name, Error **error) {
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    FOR_EACH (Atom, variable, program->variables)
        g_ptr_array_add(known, variable->name);
    g_ptr_array_extend(known, program->constants, NULL, NULL);
    fail(error, name->span, "unknown name '%s'", name->name);
    if (!known->len)
        return error_hint(error, "the loop is empty: try 'init', 'update' or 'examples'");
    return error_suggest(error, name->name, known);
}

char *program_initial_name(const Program *program, const char *variable) {
    GString *name = g_string_new(variable);
    g_string_append_c(name, '0');
    for (bool taken = true; taken;) {
        taken = program_variable(program, name->str);
        if (taken)
            g_string_insert_c(name, (gssize)name->len - 1, '_');
    }
    return g_string_free(name, false);
}

static void declare_variables(Program *program) {
    for (int number = 1; number <= loop_line_count(program->loop); number++) {
        const Line *line = loop_line(program->loop, number);
        for (int i = 0; line->kind == LINE_ASSIGN && i < line->node->count / 2; i++) {
            const Atom *variable = ring_variable(program->ring, line->node->children[i]->name);
            if (g_hash_table_insert(program->variable_named, variable->name, (void *)variable))
                g_ptr_array_add(program->variables, (void *)variable);
        }
    }
}

static bool bind(Program *program, const Node *assignment, Error **error) {
    const Node *name = assignment->children[0];
    if (program_variable(program, name->name)) {
        fail(error, name->span, "%s is a variable, and only a constant can be given a value",
             name->name);
        return error_hint(error, "change its line with 'init %s := ...'", name->name);
    }
    g_hash_table_insert(program->bindings, g_strdup(name->name), node_ref(assignment->children[1]));
    return true;
}

static bool assume(const NameScope *scope, const Node *condition) {
    for (int i = 0; condition->kind == NODE_AND && i < condition->count; i++)
        if (!assume(scope, condition->children[i]))
            return false;
    if (condition->kind == NODE_AND)
        return true;
    if (condition->kind != NODE_COMPARE)
        return fail(scope->error, condition->span, "'assume' takes comparisons, joined by 'and'");
    g_auto(Scalar) left = SCALAR(0), right = SCALAR(0);
    if (!evaluate_constant(&left, scope, condition->children[0], "what is assumed") ||
        !evaluate_constant(&right, scope, condition->children[1], "what is assumed"))
        return false;
    scalar_sub(&left, &left, &right);
    Signs signs = comparison_signs(condition->name);
    if (!(scalar_signs(&left, scope->growing->facts) & signs))
        return fail(
            scope->error, condition->span,
            "this assumption contradicts the values or the other conditions of the constants");
    if (!scalar_is_numeric(&left))
        conditions_add(scope->growing->facts, &left, signs);
    return true;
}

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
    const GPtrArray *lines;
    int first_number;
    Error **error;
    int depth; /* of branches */
} Part;

static bool compile_block(const Part *part, GPtrArray *block, guint start, guint end);

static NameScope statement_scope(const Part *part, Statement *statement) {
    return (NameScope){part->program, part->program, statement->draws, .error = part->error};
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

static bool compile_assignment(const Part *part, Statement *statement, const Line *line) {
    NameScope scope = statement_scope(part, statement);
    int count = line->node->count / 2;
    statement->values = poly_array_new((guint)count);
    for (int i = 0; i < count; i++) {
        g_ptr_array_add(statement->targets,
                        (void *)program_variable(part->program, line->node->children[i]->name));
        if (!evaluate(poly_at(statement->values, i), &scope, line->node->children[count + i]))
            return false;
    }
    fold(part->program, statement,
         part->lines == part->program->loop->listing.init && !line->depth);
    return true;
}

/* An `elif` is a branch that makes up the other side of the one above it. */
static bool compile_statement(const Part *part, GPtrArray *block, guint start, guint end) {
    const Line *line = part->lines->pdata[start];
    if (line->kind == LINE_ELSE)
        return compile_block(part, block, start + 1, end);
    Part inner = *part;
    if (inner.depth++ > LIMIT_BRANCH_DEPTH)
        return fail(part->error, line->node->span,
                    "this exceeds the limit of %d nested or chained branches", LIMIT_BRANCH_DEPTH);
    Statement *statement = statement_new(line->node->span, part->first_number + (int)start);
    g_ptr_array_add(block, statement);
    NameScope scope = statement_scope(part, statement);
    guint middle = lines_skip_block(part->lines, start);
    bool ok =
        line->kind == LINE_ASSIGN
            ? compile_assignment(part, statement, line)
            : evaluate_condition(&statement->condition, &scope, line->node) &&
                  compile_block(&inner, statement->then, start + 1, middle) &&
                  (middle == end || compile_statement(&inner, statement->otherwise, middle, end));
    if (ok)
        find_reads(statement);
    return ok;
}

static bool compile_block(const Part *part, GPtrArray *block, guint start, guint end) {
    for (guint next; start < end; start = next) {
        next = lines_skip_statement(part->lines, start);
        if (!compile_statement(part, block, start, next))
            return false;
    }
    return true;
}

static bool compile_body(Program *program, Error **error) {
    const Listing *listing = &program->loop->listing;
    for (guint index = 0; index < listing->body->len; index++) {
        const Line *line = listing->body->pdata[index];
        for (int i = 0; line->kind == LINE_ASSIGN && i < line->node->count / 2; i++)
            g_hash_table_remove(program->folded,
                                program_variable(program, line->node->children[i]->name));
    }
    NameScope scope = {program, program, .error = error};
    if (listing->guard && !evaluate_condition(&program->guard, &scope, listing->guard->node))
        return false;
    Part part = {program, listing->body, (int)listing->init->len + 1, error, 0};
    if (poly_is_constant(&program->guard) && program->guard.length)
        return compile_block(&part, program->body, 0, listing->body->len);
    Statement *guard = statement_new(listing->guard->node->span, 0);
    g_ptr_array_add(program->body, guard);
    guard->condition = poly_copy(&program->guard);
    if (!compile_block(&part, guard->then, 0, listing->body->len))
        return false;
    find_reads(guard);
    return true;
}

static bool imply_initial_values(Program *program, Error **error) {
    g_autoptr(GPtrArray) reads = g_ptr_array_new();
    g_autoptr(GHashTable) assigned = g_hash_table_new(NULL, NULL);
    find_exposed(program->init, reads, assigned);
    NameScope scope = {program, program, .error = error};
    FOR_EACH (Atom, variable, program->variables) {
        if (g_hash_table_contains(assigned, variable) && !g_ptr_array_find(reads, variable, NULL))
            continue;
        Statement *statement = statement_new(NO_SPAN, 0);
        g_ptr_array_insert(program->init, 0, statement);
        g_ptr_array_add(statement->targets, variable);
        statement->values = poly_array_new(1);
        g_autofree char *name = program_initial_name(program, variable->name);
        g_autoptr(Node) node = node_name(name);
        if (!evaluate(poly_at(statement->values, 0), &scope, node))
            return false;
    }
    return true;
}

static bool compile(Program *program, const GPtrArray *with, Error **error) {
    const Loop *loop = program->loop;
    declare_variables(program);
    FOR_EACH (const Line, line, loop->declarations)
        if (line->kind == LINE_SET && !bind(program, line->node, error))
            return false;
    FOR_EACH (const Node, assignment, with)
        if (!bind(program, assignment, error))
            return false;
    Part init = {program, loop->listing.init, 1, error, 0};
    if (!compile_block(&init, program->init, 0, init.lines->len) || !compile_body(program, error) ||
        !imply_initial_values(program, error))
        return false;
    NameScope scope = {program, program, .error = error};
    g_auto(Poly) value = POLY_ZERO;
    FOR_EACH (const Line, line, loop->declarations)
        if ((line->kind == LINE_ASSUME && !assume(&scope, line->node)) ||
            (line->kind == LINE_SET && !evaluate(&value, &scope, line->node->children[0])))
            return false;
    return program_infer_ranges(program, error);
}

Program *program_compile(Ring *ring, const GPtrArray *library, const Loop *loop,
                         const GPtrArray *with, Error **error) {
    g_autoptr(Program) program = program_new(ring, library, loop);
    return compile(program, with, error) ? g_steal_pointer(&program) : NULL;
}
