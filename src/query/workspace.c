#include "query/workspace.h"

#include "base/each.h"

struct Workspace {
    Ring *ring;
    Ring *retired; /* the one before, into which the last command's values may still point */
    Paths paths;
    GPtrArray *library;
    long computed;
    Engine *engine, *variant;
    char *bindings; /* of the variant; NULL if the loop has changed since */
};

Workspace *workspace_new(GPtrArray *library, Paths paths) {
    Workspace *workspace = g_new0(Workspace, 1);
    workspace->ring = ring_new();
    workspace->library = library;
    workspace->paths = paths;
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
    g_clear_pointer(&workspace->retired, ring_free);
    g_free(workspace->bindings);
    g_free(workspace);
}

/* Every coefficient pays for all the symbols of its field, and a field never loses one. */
static bool is_cluttered(const Program *program) {
    enum { SPARE_SYMBOLS = 48 };
    return field_symbols(ring_field(program->ring))->len >
           SPARE_SYMBOLS + 3 * program->constants->len;
}

static Program *start_afresh(Workspace *workspace, Program *program) {
    Ring *ring = ring_new();
    Program *fresh = program_compile(ring, workspace->library, program->loop, NULL, NULL);
    g_assert(fresh);
    program_free(program);
    engine_free(workspace->engine);
    engine_free(workspace->variant);
    workspace->engine = engine_new(&workspace->computed, workspace->paths);
    workspace->variant = engine_new(&workspace->computed, workspace->paths);
    g_clear_pointer(&workspace->retired, ring_free);
    workspace->retired = workspace->ring;
    workspace->ring = ring;
    return fresh;
}

bool workspace_define(Workspace *workspace, const Loop *loop, Error **error) {
    Program *program = program_compile(workspace->ring, workspace->library, loop, NULL, error);
    if (!program)
        return false;
    if (is_cluttered(program))
        program = start_afresh(workspace, program);
    engine_set_program(workspace->engine, program);
    g_clear_pointer(&workspace->bindings, g_free);
    return true;
}

const Program *workspace_program(const Workspace *workspace) {
    return cache_program(engine_cache(workspace->engine));
}

bool workspace_expect_constant(const Workspace *workspace, const Node *name, Error **error) {
    return program_expect_constant(workspace_program(workspace), name, error);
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
