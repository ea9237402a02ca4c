/* A variable without an initial value starts at a constant, so no condition on it can be decided at
 * n = 0. If each iteration assigns it before reading it, that start has no bearing on a later n,
 * and any value can take its place. */
#include <string.h>

#include "base/each.h"
#include "commands/call.h"
#include "query/reader.h"

static bool start_is_idle(const Program *program, const Atom *variable) {
    FOR_EACH (const Statement, statement, program->init)
        if (statement->number && (g_ptr_array_find(statement->reads, variable, NULL) ||
                                  g_ptr_array_find(statement->targets, variable, NULL)))
            return false;
    FOR_EACH (const Statement, statement, program->body) {
        if (g_ptr_array_find(statement->reads, variable, NULL))
            return false;
        if (g_ptr_array_find(statement->targets, variable, NULL))
            return true;
    }
    return false;
}

static bool is_past_start(Engine *engine, const Query *query) {
    g_autoptr(Error) ignored = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &ignored);
    g_autoptr(GPtrArray) indexed = g_ptr_array_new();
    g_auto(Integer) n = 0;
    if (query->expression)
        node_collect(query->expression, NODE_INDEXED, indexed);
    return query->at && !indexed->len && read_natural(&n, &draft, query->at, "n") &&
           !fmpz_is_zero(&n);
}

/* It is read from text, by which the workspace knows one `with` from another. */
static Node *zero_binding(const char *name) {
    g_autofree char *text = g_strconcat(name, " = 0", NULL);
    g_autoptr(Source) source = source_new(NULL, text, 1);
    g_auto(Parser) parser = parser_open((Span){source, 0, (int)strlen(text)}, NULL);
    return parse_binding(&parser);
}

/* A constant that the loop or the command may name is left alone. */
static void bind_idle_starts(GPtrArray *with, const Program *program, const char *command) {
    g_autofree char *listing = loop_text(program->loop, false);
    FOR_EACH (const Atom, variable, program->variables) {
        g_autofree char *name = program_initial_name(program, variable->name);
        if (!g_hash_table_contains(program->head, variable) && strstr(command, variable->name) &&
            start_is_idle(program, variable) && !strstr(listing, name) && !strstr(command, name))
            g_ptr_array_add(with, zero_binding(name));
    }
}

Engine *call_engine_at(const Call *call, const Query *query) {
    Engine *engine = call_engine(call, query->with);
    if (!engine || !is_past_start(engine, query))
        return engine;
    g_autoptr(GPtrArray) with = node_array_new();
    g_autofree char *command = span_text(call->parser->span);
    bind_idle_starts(with, cache_program(engine_cache(engine)), command);
    if (!with->len)
        return engine;
    FOR_EACH (const Node, binding, query->with)
        g_ptr_array_add(with, node_ref(binding));
    return call_engine(call, with);
}
