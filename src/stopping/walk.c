#include "stopping/walk.h"

#include "base/each.h"
#include "stopping/hull.h"

enum { MOST_VARIABLES = 24, MOST_STATEMENTS = 120 };

bool walk_unsuited(const RandomWalk *walk) {
    fail(walk->provisos->error, NO_SPAN, "no exact method covers this program");
    return error_mark(walk->provisos->error, CAUSE_UNSUITED);
}

bool walk_refuse(const RandomWalk *walk, Cause cause, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fail(walk->provisos->error, NO_SPAN, "%s", message);
    return error_mark(walk->provisos->error, cause);
}

bool walk_require_whole(const RandomWalk *walk, const Scalar *x) {
    return (scalar_is_polynomial(x) && scalar_is_free(x) &&
            conditions_require_integer(walk->provisos->where, walk->provisos->facts, x)) ||
           walk_unsuited(walk);
}

Signs walk_signs(const RandomWalk *walk, const Scalar *x) {
    if (scalar_is_numeric(x))
        return scalar_numeric_signs(x);
    g_autoptr(Conditions) known = provisos_known(walk->provisos);
    return scalar_signs(x, known);
}

Poly walk_reduced(const RandomWalk *walk, const Poly *p) {
    return path_value(walk->tracer, &(Path){.values = walk->hull}, p);
}

Poly walk_in_phase(const RandomWalk *walk, int phase, const Poly *p) {
    const Phase *own = walk->phases->pdata[phase];
    return path_value(walk->tracer, &(Path){.values = own->state}, p);
}

static bool is_reset(const RandomWalk *walk, const Atom *variable) {
    FOR_EACH (const Path, step, walk->steps) {
        const Poly *next = poly_at(step->values, tracer_index(walk->tracer, variable));
        g_autoptr(GPtrArray) reads = g_ptr_array_new();
        g_auto(Poly) own = poly_atom(variable), change = poly_difference(next, &own);
        poly_collect(next, ATOM_VARIABLE, reads);
        if (reads->len > 1 || (reads->len && reads->pdata[0] != variable) ||
            (change.length && !poly_mentions(&change, variable)))
            return false;
    }
    return true;
}

/* Variables are expressed by those with few values where possible, and next by those of the guard.
 */
static GArray *find_hull(const RandomWalk *walk) {
    const Tracer *tracer = walk->tracer;
    g_autoptr(GPtrArray) order = g_ptr_array_new(), compared = g_ptr_array_new();
    FOR_EACH (const Path, step, walk->steps)
        FOR_CONSTRAINTS(condition, step->conditions)
    poly_collect(&condition->value, ATOM_VARIABLE, compared);
    FOR_EACH (const Atom, variable, compared)
        if (is_reset(walk, variable))
            array_include(order, variable);
    FOR_EACH (const Atom, variable, compared)
        array_include(order, variable);
    FOR_EACH (const Atom, variable, tracer->variables)
        array_include(order, variable);
    return hull_of(tracer, order, walk->entries, walk->steps);
}

static bool is_small(const Tracer *tracer) {
    g_autoptr(GPtrArray) codes = tree_flatten(tracer->program.tree);
    int followed = 0;
    FOR_EACH (const Code, code, codes)
        followed += tracer_follows(tracer, code);
    return tracer->variables->len <= MOST_VARIABLES && followed <= MOST_STATEMENTS;
}

static bool trace(RandomWalk *walk, const Poly *asked) {
    const Tree *tree = walk->tracer->program.tree;
    Runner runner = {walk->tracer, LIMIT_STRIDE, NULL, NULL, NULL};
    walk->entries = paths_at_start(walk->tracer, NULL);
    walk->steps = paths_unmoved(walk->tracer, NULL);
    walk->readings = walk->ends ? path_array_new() : paths_unmoved(walk->tracer, NULL);
    return walk->entries && run_block(&runner, walk->entries, tree->before) &&
           run_condition(&runner, walk->steps, tree->main->node,
                         walk->ends ? walk->readings : NULL) &&
           run_block(&runner, walk->steps, tree->main->body) &&
           (!walk->ends || run_block(&runner, walk->readings, tree->after)) &&
           run_expression(&runner, walk->readings, asked) && walk->entries->len;
}

RandomWalk *random_walk_new(const Program *program, const Poly *asked, bool ends,
                            const Provisos *provisos) {
    g_autoptr(RandomWalk) walk = g_new(RandomWalk, 1);
    *walk = (RandomWalk){tracer_new(program, asked, NULL), provisos, asked, ends,
                         .position = ring_variable(program->ring, "?position")};
    if (!is_small(walk->tracer) || !trace(walk, asked)) {
        walk_unsuited(walk);
        return NULL;
    }
    walk->hull = find_hull(walk);
    return g_steal_pointer(&walk);
}

void random_walk_free(RandomWalk *walk) {
    GPtrArray *arrays[] = {walk->phases, walk->starts, walk->entries, walk->steps, walk->readings};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_clear_pointer(&arrays[i], g_ptr_array_unref);
    g_clear_pointer(&walk->hull, g_array_unref);
    g_clear_pointer(&walk->steering, g_array_unref);
    poly_clear(&walk->form);
    g_clear_pointer(&walk->by_size, sequence_unref);
    tracer_free(walk->tracer);
    g_free(walk);
}
