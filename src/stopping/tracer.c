#include "stopping/tracer.h"

#include "base/each.h"
#include "model/evaluate.h"
#include "syntax/definition.h"

void node_add_variables(GPtrArray *variables, const Program *program, const Node *node) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(node, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (program_variable(program, name->name))
            array_include(variables, program_variable(program, name->name));
}

int tracer_index(const Tracer *tracer, const Atom *atom) {
    guint index;
    return g_ptr_array_find(tracer->variables, atom, &index) ? (int)index : -1;
}

static const Atom *target_of(const Tracer *tracer, const Code *assignment, int i) {
    return program_variable(&tracer->program, assignment->node->children[i]->name);
}

bool tracer_follows(const Tracer *tracer, const Code *code) {
    if (code->kind == CODE_LOOP || code->kind == CODE_OBSERVE)
        return true;
    for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
        if (tracer_index(tracer, target_of(tracer, code, i)) >= 0)
            return true;
    for (int side = 0; side < 2; side++) {
        const GPtrArray *block = side ? code->otherwise : code->body;
        FOR_EACH (const Code, inner, block)
            if (tracer_follows(tracer, inner))
                return true;
    }
    return false;
}

GPtrArray *tracer_assigned(const Tracer *tracer, const GPtrArray *block) {
    g_autoptr(GPtrArray) codes = g_ptr_array_new();
    GPtrArray *assigned = g_ptr_array_new();
    codes_flatten(block, codes);
    FOR_EACH (const Code, code, codes)
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            if (tracer_index(tracer, target_of(tracer, code, i)) >= 0)
                array_include(assigned, target_of(tracer, code, i));
    return assigned;
}

static void find_variables(Tracer *tracer) {
    g_autoptr(GPtrArray) codes = tree_flatten(tracer->program.tree);
    guint known;
    do {
        known = tracer->variables->len;
        FOR_EACH (const Code, code, codes)
            if (tracer_follows(tracer, code))
                node_add_variables(tracer->variables, &tracer->program, code->node);
    } while (tracer->variables->len > known);
}

Tracer *tracer_new(const Program *program, const Poly *asked, const Conditions *supposed) {
    Tracer *tracer = g_new(Tracer, 1);
    *tracer = (Tracer){*program,
                       program,
                       g_ptr_array_new(),
                       statement_new(NO_SPAN, 0),
                       .where = conditions_new(),
                       .signs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    Program *own = &tracer->program;
    own->facts = conditions_new();
    own->premises = conditions_new();
    own->constants = g_ptr_array_new_with_free_func(g_free);
    own->folded = g_hash_table_new(NULL, NULL);
    conditions_extend(own->facts, program->facts);
    conditions_extend(own->facts, supposed);
    if (asked)
        poly_collect(asked, ATOM_VARIABLE, tracer->variables);
    find_variables(tracer);
    return tracer;
}

/* The averager frees one memory for each draw of its statement, so it must not see newer ones. */
static void forget_averager(Tracer *tracer) {
    GPtrArray *draws = tracer->noises->draws;
    guint all = draws->len;
    draws->len = tracer->averaged;
    g_clear_pointer(&tracer->averager, averager_free);
    draws->len = all;
}

void tracer_free(Tracer *tracer) {
    forget_averager(tracer);
    GPtrArray *owner = statement_array_new();
    g_ptr_array_add(owner, tracer->noises);
    g_ptr_array_unref(owner);
    g_ptr_array_unref(tracer->variables);
    g_array_unref(tracer->where);
    g_hash_table_unref(tracer->signs);
    g_array_unref(tracer->program.facts);
    g_array_unref(tracer->program.premises);
    g_ptr_array_unref(tracer->program.constants);
    g_hash_table_unref(tracer->program.folded);
    g_free(tracer);
}

Signs tracer_signs(const Tracer *tracer, const Scalar *s) {
    const Conditions *facts = tracer->program.facts;
    if (scalar_is_rational(s))
        return scalar_numeric_signs(s);
    /* Facts are only ever added or narrowed, so their signs tell their state. */
    g_autoptr(GString) key = g_string_new(NULL);
    for (guint i = 0; i < facts->len; i++)
        g_string_append_c(key, (char)('a' + condition_at(facts, i)->signs));
    g_string_append_c(key, ':');
    scalar_append_key(key, s);
    void *known;
    if (!g_hash_table_lookup_extended(tracer->signs, key->str, NULL, &known)) {
        known = GUINT_TO_POINTER(scalar_signs(s, facts));
        g_hash_table_insert(tracer->signs, g_strdup(key->str), known);
    }
    return GPOINTER_TO_UINT(known);
}

bool tracer_compile(Poly *r, Tracer *tracer, const Node *node, bool condition, Error **error) {
    NameScope scope = {&tracer->program, &tracer->program, tracer->noises->draws, .error = error};
    return (condition ? evaluate_condition : evaluate)(r, &scope, node);
}

const Draw *tracer_draw(const Tracer *tracer, const Atom *atom) {
    g_assert(atom->kind == ATOM_DRAW);
    return tracer->noises->draws->pdata[atom->index];
}

bool tracer_draw_is(const Tracer *tracer, const Draw *draw, const char *name) {
    return draw->definition &&
           draw->definition == find_distribution(tracer->program.library, name, -1);
}

const Atom *tracer_opaque_draw(Tracer *tracer, const Draw *model) {
    Draw *draw = draw_new(model->node);
    draw->atom = ring_draw(tracer->program.ring, (int)tracer->noises->draws->len);
    draw->low = poly_copy(&model->low);
    draw->high = poly_copy(&model->high);
    draw->has_low = model->has_low;
    draw->has_high = model->has_high;
    draw->integer = model->integer;
    g_ptr_array_add(tracer->noises->draws, draw);
    return draw->atom;
}

static bool is_opaque(const Draw *draw) {
    return !draw->definition && !draw->values->len;
}

/* Also among the parameters of the draws in p. */
static bool has_opaque_draw(const Tracer *tracer, const Poly *p) {
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    poly_collect(p, ATOM_DRAW, atoms);
    FOR_EACH (const Atom, atom, atoms) {
        const Draw *draw = tracer_draw(tracer, atom);
        if (is_opaque(draw))
            return true;
        for (guint i = 0; i < draw->arguments->len; i++)
            poly_collect(poly_at(draw->arguments, i), ATOM_DRAW, atoms);
    }
    return false;
}

bool draw_is_fixed(const Draw *draw) {
    for (guint i = 0; !draw->truncated && i < draw->arguments->len; i++)
        if (!poly_is_constant(poly_at(draw->arguments, i)))
            return false;
    return !is_opaque(draw);
}

/* An mgf is finite near 0, so the tails are exponential. */
static bool has_all_moments(const Tracer *tracer, const Draw *draw) {
    return (draw->has_low && draw->has_high) ||
           (draw->definition && definition_clause(draw->definition, "mgf")) ||
           tracer_draw_is(tracer, draw, "rayleigh") || tracer_draw_is(tracer, draw, "weibull");
}

bool tracer_is_plain(const Tracer *tracer, const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            const Draw *draw = atom->kind == ATOM_DRAW ? tracer_draw(tracer, atom) : NULL;
            if (draw ? !draw_is_fixed(draw) || !has_all_moments(tracer, draw)
                     : poly_has_kind(&atom->argument, ATOM_DRAW))
                return false;
        }
    return true;
}

bool tracer_mean(Poly *p, Tracer *tracer, Error **error) {
    if (!poly_has_kind(p, ATOM_DRAW))
        return true;
    if (has_opaque_draw(tracer, p))
        return fail(error, NO_SPAN, "the law of a draw after its comparison is not followed");
    if (tracer->averaged < tracer->noises->draws->len) {
        forget_averager(tracer);
        tracer->averager = averager_new(tracer->noises);
        tracer->averaged = tracer->noises->draws->len;
    }
    bool used_facts = false;
    g_autoptr(Error) problem = NULL;
    BackwardPass pass = {&tracer->program, tracer->where, &used_facts, .error = &problem};
    if (!average(p, tracer->averager, 0, &pass, NULL))
        return error_pass(error, &problem) || error_mark(error, CAUSE_OTHER);
    conditions_extend(tracer->program.facts, tracer->where);
    return true;
}

const Atom *tracer_unknown(Tracer *tracer) {
    g_autofree char *name = g_strdup_printf("?%d", ++tracer->unknowns);
    return ring_variable(tracer->program.ring, name);
}

bool tracer_has_unknown(const Tracer *tracer, const Poly *p) {
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, atoms);
    FOR_EACH (const Atom, atom, atoms)
        if (tracer_index(tracer, atom) < 0)
            return true;
    return false;
}
