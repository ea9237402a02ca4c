#include "stopping/paths.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "stopping/splitting.h"

enum { LONGEST_UNROLLING = 12 };

static GArray *polys_copy(const GArray *polys) {
    GArray *copy = poly_array_new(0);
    for (guint i = 0; i < polys->len; i++)
        poly_array_add(copy, poly_copy(poly_at(polys, i)));
    return copy;
}

Path *path_copy(const Path *path) {
    Path copy = {poly_copy(&path->weight), constraints_join(path->conditions, NULL),
                 constraints_join(path->facts, NULL), polys_copy(path->values)};
    return g_memdup2(&copy, sizeof copy);
}

void path_free(Path *path) {
    if (!path)
        return;
    poly_clear(&path->weight);
    g_array_unref(path->conditions);
    g_array_unref(path->facts);
    g_array_unref(path->values);
    g_free(path);
}

GPtrArray *path_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)path_free);
}

GPtrArray *paths_copy(const GPtrArray *paths) {
    GPtrArray *copy = path_array_new();
    FOR_EACH (const Path, path, paths)
        g_ptr_array_add(copy, path_copy(path));
    return copy;
}

GPtrArray *paths_unmoved(const Tracer *tracer, const Constraints *facts) {
    Path path = {poly_monomial(NULL), constraints_new(), constraints_join(facts, NULL),
                 poly_array_new(0)};
    FOR_EACH (const Atom, variable, tracer->variables)
        poly_array_add(path.values, poly_atom(variable));
    GPtrArray *paths = path_array_new();
    g_ptr_array_add(paths, g_memdup2(&path, sizeof path));
    return paths;
}

GPtrArray *paths_at_start(Tracer *tracer, Error **error) {
    g_autoptr(GPtrArray) paths = paths_unmoved(tracer, NULL);
    const Path *path = paths->pdata[0];
    FOR_EACH (const Atom, variable, tracer->variables) {
        g_autofree char *name = program_initial_name(&tracer->program, variable->name);
        g_autoptr(Node) node = node_name(name);
        if (!tracer_compile(poly_at(path->values, variable_index), tracer, node, false, error))
            return NULL;
    }
    return g_steal_pointer(&paths);
}

Poly path_value(const Tracer *tracer, const Path *path, const Poly *p) {
    return path_resolve(tracer, path, p, G_MAXINT);
}

Poly path_change(const Tracer *tracer, const Path *path, const Poly *p) {
    g_auto(Poly) next = path_value(tracer, path, p);
    return poly_difference(&next, p);
}

Constraints *path_knowledge(const Path *path, const Constraints *more) {
    Constraints *known = constraints_join(more, path->conditions);
    constraints_extend(known, path->facts);
    return known;
}

Poly path_plain_weight(const Path *path) {
    g_autoptr(GPtrArray) comparisons = g_ptr_array_new();
    Poly weight = poly_copy(&path->weight);
    poly_collect(&weight, ATOM_POSITIVE, comparisons);
    FOR_EACH (const Atom, comparison, comparisons) {
        Signs signs = constraints_look_up(path->facts, &comparison->argument);
        g_auto(Poly) truth = poly_constant(&SCALAR(signs == SIGN_POSITIVE));
        if (signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE))
            poly_substitute(&weight, &weight, comparison, &truth);
    }
    return weight;
}

bool path_mean(Poly *r, Tracer *tracer, const Path *path, const Poly *p, Error **error) {
    poly_mul(r, &path->weight, p);
    return tracer_mean(r, tracer, error);
}

/* Paths that differ only in their weights become one. */
static void merge(GPtrArray *paths) {
    if (paths->len < 2)
        return;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < paths->len;) {
        Path *path = paths->pdata[i];
        g_autoptr(GString) key = g_string_new(NULL);
        for (guint k = 0; k < path->values->len; k++) {
            poly_append_key(key, poly_at(path->values, k));
            g_string_append_c(key, '|');
        }
        constraints_append_key(key, path->conditions);
        g_string_append_c(key, '|');
        constraints_append_key(key, path->facts);
        Path *twin = g_hash_table_lookup(seen, key->str);
        if (twin) {
            poly_addmul(&twin->weight, &path->weight, &SCALAR(1));
            g_ptr_array_remove_index(paths, i);
        } else {
            g_hash_table_insert(seen, g_strdup(key->str), paths->pdata[i++]);
        }
    }
}

/* Appends the values of the expressions, whose draws are those from `first` on. */
static bool append_values(const Runner *runner, GPtrArray *paths, const GArray *expressions,
                          guint first) {
    const Tracer *tracer = runner->tracer;
    guint count = tracer->noises->draws->len - first;
    guint length = paths->len ? ((Path *)paths->pdata[0])->values->len : 0;
    for (guint i = 0; i < count; i++)
        if (!split_draw(runner, paths, (int)first, (int)(first + i)))
            return false;
    FOR_EACH (Path, path, paths) {
        for (guint i = 0; i < expressions->len; i++)
            poly_array_add(path->values,
                           path_resolve(tracer, path, poly_at(expressions, i), (int)first));
        g_array_remove_range(path->values, length, count);
    }
    return split_comparisons(runner, paths);
}

bool run_expression(const Runner *runner, GPtrArray *paths, const Poly *p) {
    g_autoptr(GArray) expressions = poly_array_new(0);
    poly_array_add(expressions, poly_copy(p));
    return append_values(runner, paths, expressions, runner->tracer->noises->draws->len);
}

static bool run_assignment(const Runner *runner, GPtrArray *paths, const Node *node) {
    Tracer *tracer = runner->tracer;
    guint count = (guint)node->count / 2, first = tracer->noises->draws->len;
    guint length = tracer->variables->len;
    g_autoptr(GArray) values = poly_array_new(count);
    for (guint i = 0; i < count; i++)
        if (!tracer_compile(poly_at(values, i), tracer, node->children[count + i], false,
                            runner->error))
            return false;
    if (!append_values(runner, paths, values, first))
        return false;
    FOR_EACH (Path, path, paths) {
        for (guint i = 0; i < count; i++) {
            const Atom *target = program_variable(&tracer->program, node->children[i]->name);
            poly_replace(poly_at(path->values, tracer_index(tracer, target)),
                         poly_take(poly_at(path->values, length + i)));
        }
        g_array_set_size(path->values, length);
    }
    merge(paths);
    return true;
}

static void take_all(GPtrArray *paths, GPtrArray *from) {
    while (from->len)
        g_ptr_array_add(paths, g_ptr_array_steal_index(from, 0));
}

/* One part at a time, so that a comparison is made only where it matters. */
static bool run_connective(const Runner *runner, GPtrArray *paths, const Node *condition,
                           GPtrArray *failing) {
    g_autoptr(GPtrArray) open = path_array_new();
    for (int i = 0; i < condition->count; i++) {
        g_autoptr(GPtrArray) lost = path_array_new();
        if (!i)
            take_all(open, paths);
        if (!run_condition(runner, open, condition->children[i], lost))
            return false;
        if (condition->kind == NODE_AND) {
            take_all(failing, lost);
            continue;
        }
        take_all(condition->kind == NODE_OR ? paths : failing, open);
        take_all(open, lost);
    }
    take_all(condition->kind == NODE_OR ? failing : paths, open);
    return true;
}

bool run_condition(const Runner *runner, GPtrArray *paths, const Node *condition,
                   GPtrArray *failing) {
    g_autoptr(GPtrArray) dropped = path_array_new(), all = path_array_new();
    failing = failing ? failing : dropped;
    if (condition->kind == NODE_AND || condition->kind == NODE_OR || condition->kind == NODE_NOT)
        return run_connective(runner, paths, condition, failing);
    Tracer *tracer = runner->tracer;
    guint first = tracer->noises->draws->len, length = tracer->variables->len;
    g_autoptr(GArray) truth = poly_array_new(1);
    if (!tracer_compile(poly_at(truth, 0), tracer, condition, true, runner->error) ||
        !append_values(runner, paths, truth, first))
        return false;
    take_all(all, paths);
    while (all->len) {
        Path *path = g_ptr_array_steal_index(all, 0);
        g_assert(poly_is_constant(poly_at(path->values, length)));
        g_ptr_array_add(poly_at(path->values, length)->length ? paths : failing, path);
        g_array_set_size(path->values, length);
    }
    merge(paths);
    merge(failing);
    return true;
}

static bool run_branch(const Runner *runner, GPtrArray *paths, const Code *code) {
    g_autoptr(GPtrArray) others = path_array_new();
    if (!run_condition(runner, paths, code->node, others) ||
        !run_block(runner, paths, code->body) || !run_block(runner, others, code->otherwise))
        return false;
    take_all(paths, others);
    merge(paths);
    return true;
}

static bool is_short(const Runner *runner, const GPtrArray *paths, const Code *loop) {
    const Node *bound = loop->count ? loop->count : loop->most;
    g_auto(Poly) count = POLY_ZERO;
    if (!bound || !tracer_compile(&count, runner->tracer, bound, false, NULL))
        return false;
    FOR_EACH (const Path, path, paths) {
        g_auto(Poly) value = path_value(runner->tracer, path, &count);
        slong times;
        if (!poly_is_constant(&value) ||
            !scalar_get_si(&times, poly_constant_term(&value), 0, LONGEST_UNROLLING))
            return false;
    }
    return true;
}

/* Changes the paths only if it succeeds. */
static bool unroll(const Runner *runner, GPtrArray *paths, const Code *loop) {
    Runner quiet = {runner->tracer, runner->widest, NULL, NULL, NULL};
    g_autoptr(GPtrArray) going = paths_copy(paths), done = path_array_new();
    for (int i = 0; going->len; i++)
        if (i > LONGEST_UNROLLING || !run_condition(&quiet, going, loop->node, done) ||
            !run_block(&quiet, going, loop->body))
            return false;
    g_ptr_array_set_size(paths, 0);
    take_all(paths, done);
    return true;
}

static bool run_code(const Runner *runner, GPtrArray *paths, const Code *code) {
    switch (code->kind) {
    case CODE_ASSIGN:
        return run_assignment(runner, paths, code->node);
    case CODE_BRANCH:
        return run_branch(runner, paths, code);
    case CODE_OBSERVE:
        return run_condition(runner, paths, code->node, NULL);
    default:
        if (is_short(runner, paths, code) && unroll(runner, paths, code))
            return true;
        if (runner->cross)
            return runner->cross(runner, paths, code);
        fail(runner->error, code->span, "barriers are solved for one loop, and this is another");
        return error_mark(runner->error, CAUSE_UNSUITED);
    }
}

bool run_block(const Runner *runner, GPtrArray *paths, const GPtrArray *block) {
    FOR_EACH (const Code, code, block)
        if (paths->len && tracer_follows(runner->tracer, code) && !run_code(runner, paths, code))
            return false;
    return true;
}
