#include "moments/carried.h"

#include "base/each.h"
#include "moments/joint.h"

/* Adds the variables in a value, and tells whether a draw with a density is in it. What only
 * decides a condition or a weight does not count. */
static bool trace_value(GPtrArray *variables, const Poly *value, const Statement *statement) {
    bool continuous = false;
    FOR_TERMS (term, value)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            const Draw *draw =
                atom->kind == ATOM_DRAW ? statement->draws->pdata[atom->index] : NULL;
            if (atom->kind == ATOM_VARIABLE)
                array_include(variables, atom);
            else if (atom->kind != ATOM_POSITIVE && atom->kind != ATOM_FLOOR)
                continuous |= trace_value(variables, &atom->argument, statement);
            if (!draw)
                continue;
            continuous |= draw_has_density(draw);
            const GArray *parts = draw_has_density(draw) ? draw->arguments : draw->values;
            for (guint i = 0; i < parts->len; i++)
                continuous |= trace_value(variables, poly_at(parts, i), statement);
        }
    return continuous;
}

GPtrArray *continuous_variables(const Program *program) {
    g_autoptr(GPtrArray) statements = program_statements(program);
    GPtrArray *found = g_ptr_array_new();
    for (guint known = G_MAXUINT; known != found->len;) {
        known = found->len;
        FOR_EACH (const Statement, statement, statements)
            for (guint i = 0; statement->values && i < statement->values->len; i++) {
                g_autoptr(GPtrArray) sources = g_ptr_array_new();
                bool continuous = trace_value(sources, poly_at(statement->values, i), statement);
                FOR_EACH (const Atom, source, sources)
                    continuous = continuous || g_ptr_array_find(found, source, NULL);
                if (continuous)
                    array_include(found, statement->targets->pdata[i]);
            }
    }
    return found;
}

/* Replaces the variables by those that they were computed from before the block. */
static void trace_block(GPtrArray *variables, const GPtrArray *block) {
    for (guint k = block ? block->len : 0; k--;) {
        const Statement *statement = block->pdata[k];
        g_autoptr(GPtrArray) sources =
            statement->values ? g_ptr_array_new() : g_ptr_array_copy(variables, NULL, NULL);
        for (guint i = 0; statement->values && i < statement->values->len; i++)
            if (g_ptr_array_remove(variables, statement->targets->pdata[i]))
                trace_value(sources, poly_at(statement->values, i), statement);
        trace_block(sources, statement->then);
        trace_block(variables, statement->otherwise);
        FOR_EACH (const Atom, source, sources)
            array_include(variables, source);
    }
}

bool is_accumulated(const Program *program, const Atom *variable) {
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    const Statement *first =
        program->body && program->body->len == 1 ? program->body->pdata[0] : NULL;
    const GPtrArray *body =
        first && !first->values && poly_equal(&first->condition, &program->guard) ? first->then
                                                                                  : program->body;
    bool assigned = false;
    FOR_EACH (const Statement, statement, body)
        assigned |= g_ptr_array_find(statement->targets, variable, NULL);
    g_ptr_array_add(sources, (void *)variable);
    trace_block(sources, body);
    return assigned && g_ptr_array_find(sources, variable, NULL);
}
