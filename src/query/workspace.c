#include "query/workspace.h"

#include "base/each.h"

struct Workspace {
    Ring *ring;
    GPtrArray *library;
    long computed;
    Engine *engine, *variant;
    char *bindings; /* of the variant; NULL if the loop has changed since */
};

Workspace *workspace_new(GPtrArray *library, Paths paths) {
    Workspace *workspace = g_new0(Workspace, 1);
    workspace->ring = ring_new();
    workspace->library = library;
    workspace->engine = engine_new(&workspace->computed, paths);
    workspace->variant = engine_new(&workspace->computed, paths);
    g_autoptr(Loop) empty = loop_new();
    workspace_define(workspace, empty, NULL);
    return workspace;
}

void workspace_free(Workspace *workspace) {
    engine_free(workspace->variant);
    engine_free(workspace->engine);
    g_ptr_array_unref(workspace->library);
    ring_free(workspace->ring);
    g_free(workspace->bindings);
    g_free(workspace);
}

bool workspace_define(Workspace *workspace, const Loop *loop, Error **error) {
    Program *program = program_compile(workspace->ring, workspace->library, loop, NULL, error);
    if (!program)
        return false;
    engine_set_program(workspace->engine, program);
    g_clear_pointer(&workspace->bindings, g_free);
    return true;
}

const Program *workspace_program(const Workspace *workspace) {
    return cache_program(engine_cache(workspace->engine));
}

bool workspace_expect_constant(const Workspace *workspace, const Node *name, Error **error) {
    const Program *program = workspace_program(workspace);
    if (program_has_constant(program, name->name))
        return true;
    if (program_variable(program, name->name))
        return fail(error, name->span, "%s is a variable, not a constant", name->name);
    if (!node_is_name(name, "n"))
        return program_fail_unknown(program, name, error);
    fail(error, name->span, "n counts iterations, and is not a constant");
    return error_hint(error, "for its value at one n, use 'at N'");
}

Engine *workspace_engine(Workspace *workspace, const GPtrArray *with, Error **error) {
    if (!with || !with->len)
        return workspace->engine;
    g_autoptr(GString) key = g_string_new(NULL);
    FOR_EACH (const Node, binding, with) {
        if (!workspace_expect_constant(workspace, binding->children[0], error))
            return NULL;
        g_autofree char *value = span_text(binding->span);
        g_string_append_printf(key, "%s\n", value);
    }
    if (g_strcmp0(key->str, workspace->bindings) != 0) {
        Program *program = program_compile(workspace->ring, workspace->library,
                                           workspace_program(workspace)->loop, with, error);
        if (!program)
            return NULL;
        engine_set_program(workspace->variant, program);
        g_free(workspace->bindings);
        workspace->bindings = g_strdup(key->str);
    }
    return workspace->variant;
}

long workspace_computed(const Workspace *workspace) {
    return workspace->computed;
}
