/* Statements and draws as data. */
#include "base/each.h"
#include "model/program.h"
#include "model/values.h"

static void requirement_clear(void *data) {
    Requirement *requirement = data;
    poly_clear(&requirement->value);
    g_free(requirement->meaning);
}

Draw *draw_new(const Node *node) {
    Draw *draw = g_new0(Draw, 1);
    draw->node = node_ref(node);
    draw->values = poly_array_new(0);
    draw->weights = poly_array_new(0);
    draw->names = g_ptr_array_new_with_free_func(g_free);
    draw->arguments = poly_array_new(0);
    draw->requirements = g_array_new(false, false, sizeof(Requirement));
    g_array_set_clear_func(draw->requirements, requirement_clear);
    return draw;
}

void draw_free(Draw *draw) {
    node_unref(draw->node);
    node_unref(draw->definition);
    g_array_unref(draw->values);
    g_array_unref(draw->weights);
    g_ptr_array_unref(draw->names);
    g_array_unref(draw->arguments);
    g_array_unref(draw->requirements);
    poly_clear(&draw->low);
    poly_clear(&draw->high);
    g_free(draw);
}

Statement *statement_new(Span span, int number) {
    Statement *statement = g_new(Statement, 1);
    *statement = (Statement){.span = span,
                             .number = number,
                             .targets = g_ptr_array_new(),
                             .reads = g_ptr_array_new(),
                             .ranges = range_array_new(),
                             .draws = g_ptr_array_new_with_free_func((GDestroyNotify)draw_free),
                             .then = statement_array_new(),
                             .otherwise = statement_array_new()};
    return statement;
}

static void statement_free(void *data) {
    Statement *statement = data;
    g_ptr_array_unref(statement->targets);
    g_ptr_array_unref(statement->reads);
    g_ptr_array_unref(statement->ranges);
    g_ptr_array_unref(statement->draws);
    g_ptr_array_unref(statement->then);
    g_ptr_array_unref(statement->otherwise);
    g_clear_pointer(&statement->values, g_array_unref);
    poly_clear(&statement->condition);
    poly_clear(&statement->count);
    poly_clear(&statement->left);
    g_clear_pointer(&statement->bounds, g_array_unref);
    g_clear_pointer(&statement->needs, g_array_unref);
    g_clear_pointer(&statement->head, g_hash_table_unref);
    g_free(statement);
}

GPtrArray *statement_array_new(void) {
    return g_ptr_array_new_with_free_func(statement_free);
}

void statements_flatten(const GPtrArray *block, GPtrArray *all) {
    FOR_EACH (Statement, statement, block) {
        g_ptr_array_add(all, statement);
        statements_flatten(statement->then, all);
        statements_flatten(statement->otherwise, all);
    }
}

static void add_polys(GPtrArray *polys, const GArray *array) {
    for (guint i = 0; array && i < array->len; i++)
        g_ptr_array_add(polys, poly_at(array, i));
}

void statement_polys(const Statement *statement, GPtrArray *polys) {
    add_polys(polys, statement->values);
    g_ptr_array_add(polys, (void *)&statement->condition);
    if (statement->counted)
        g_ptr_array_add(polys, (void *)&statement->count);
    FOR_EACH (const Draw, draw, statement->draws) {
        add_polys(polys, draw->values);
        add_polys(polys, draw->weights);
        add_polys(polys, draw->arguments);
    }
}

bool statement_has_requirements(const Statement *statement) {
    FOR_EACH (const Draw, draw, statement->draws)
        if (draw->requirements->len)
            return true;
    return false;
}

const Range *statement_range(const Statement *statement, const Atom *variable) {
    guint index;
    return g_ptr_array_find(statement->reads, variable, &index) && index < statement->ranges->len
               ? statement->ranges->pdata[index]
               : NULL;
}

static void append_block_key(GString *key, const GPtrArray *block) {
    g_string_append_c(key, '{');
    FOR_EACH (const Statement, statement, block)
        statement_append_key(key, statement);
    g_string_append_c(key, '}');
}

void statement_append_key(GString *key, const Statement *statement) {
    FOR_EACH (const Atom, target, statement->targets)
        g_string_append_printf(key, "%d:=", target->id);
    g_autoptr(GPtrArray) polys = g_ptr_array_new();
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_append_key(key, poly);
    FOR_EACH (const Draw, draw, statement->draws) {
        g_autofree char *text = draw->definition ? span_text(draw->definition->span) : NULL;
        g_string_append_printf(key, "\n%d %u %d %s\n", draw->first_private, draw->values->len,
                               draw->truncated, text ? text : "");
    }
    FOR_EACH (const Range, range, statement->ranges) {
        g_string_append_printf(key, "|%d in ", ((Atom *)statement->reads->pdata[range_index])->id);
        range_append_key(key, range);
    }
    g_string_append_c(key, !statement->reachable ? '!' : statement->repeats ? '*' : '.');
    conditions_append_key(key, statement->needs);
    append_block_key(key, statement->then);
    append_block_key(key, statement->otherwise);
}
