#include "model/starts.h"

#include "base/each.h"

static bool meets(const GPtrArray *variables, GHashTable *set) {
    FOR_EACH (const Atom, variable, variables)
        if (g_hash_table_contains(set, variable))
            return true;
    return false;
}

static bool is_implied(const Program *program, const Statement *statement) {
    if (statement->code)
        return false;
    const Atom *variable = statement->targets->pdata[0];
    g_autofree char *name = program_initial_name(program, variable->name);
    return !name_is_hidden(variable->name) && !g_hash_table_contains(program->bindings, name);
}

/* In a plain simultaneous assignment, each target has its own sources. */
static void follow(GHashTable *unknown, const Program *program, const GPtrArray *block) {
    FOR_EACH (const Statement, statement, block) {
        g_autoptr(GPtrArray) tainted = g_ptr_array_new();
        FOR_EACH (Atom, target, statement->targets) {
            g_autoptr(GPtrArray) sources = g_ptr_array_new();
            bool plain = statement->values && !statement->draws->len;
            if (plain)
                poly_collect(poly_at(statement->values, target_index), ATOM_VARIABLE, sources);
            if (is_implied(program, statement) ||
                meets(plain ? sources : statement->reads, unknown))
                g_ptr_array_add(tainted, target);
        }
        FOR_EACH (Atom, target, statement->targets)
            g_hash_table_remove(unknown, target);
        FOR_EACH (Atom, target, tainted)
            g_hash_table_add(unknown, target);
    }
}

/* A path from a start that is longer than there are variables goes round a cycle, and then there is
 * one of at most twice that length too. */
int start_delay(const Program *program, const GPtrArray *variables) {
    g_autoptr(GHashTable) unknown = g_hash_table_new(NULL, NULL);
    follow(unknown, program, program->init);
    int delay = 0, count = (int)program->variables->len;
    for (int n = 0; n <= 2 * count && g_hash_table_size(unknown); n++) {
        if (meets(variables, unknown))
            delay = n + 1;
        if (delay > count)
            return -1;
        follow(unknown, program, program->body);
    }
    return delay;
}

Tree *tree_with_starts(const Program *program) {
    Tree *tree = tree_copy(program->tree);
    FOR_EACH (const Statement, statement, program->init) {
        if (!is_implied(program, statement))
            continue;
        Node *name = node_name(((Atom *)statement->targets->pdata[0])->name);
        g_ptr_array_insert(
            tree->before, 0,
            code_new(CODE_ASSIGN, NO_SPAN, 0, node_of(NODE_ASSIGN, NULL, name, node_integer(0))));
    }
    return tree;
}

/* Whether the block may read the variable before it assigns it. A branch counts among its reads
 * what it may leave alone, so its sides are looked at in turn. */
static bool reads_first(const GPtrArray *block, const Atom *variable, bool *assigned) {
    FOR_EACH (const Statement, statement, block) {
        if (*assigned || !statement->code || !g_ptr_array_find(statement->reads, variable, NULL)) {
            *assigned |= statement->code && g_ptr_array_find(statement->targets, variable, NULL);
            continue;
        }
        g_autoptr(GPtrArray) polys = g_ptr_array_new();
        statement_polys(statement, polys);
        FOR_EACH (const Poly, poly, polys)
            if (poly_mentions(poly, variable))
                return true;
        if (reads_first(statement->then, variable, &(bool){false}) ||
            reads_first(statement->otherwise, variable, &(bool){false}))
            return true;
    }
    return false;
}

bool start_is_read(const Program *program, const Atom *variable) {
    bool assigned = false;
    return reads_first(program->init, variable, &assigned) ||
           reads_first(program->body, variable, &(bool){assigned}) ||
           reads_first(program->final, variable, &assigned);
}
