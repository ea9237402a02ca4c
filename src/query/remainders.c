#include "query/remainders.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/residues.h"
#include "query/ladder.h"

/* The least m for which m*p has whole coefficients, or 0. */
static slong denominator_of(const Poly *p) {
    g_auto(Integer) common = 1;
    FOR_TERMS (term, p) {
        if (!scalar_is_rational(&term->coefficient))
            return 0;
        fmpz_lcm(&common, &common, fmpq_denref(&term->coefficient.rational));
    }
    return fmpz_cmp_si(&common, LIMIT_MODULUS) <= 0 ? fmpz_get_si(&common) : 0;
}

/* The floors in the question whose arguments' fractions can be followed. */
static GPtrArray *include_floors(Residues *residues, const Program *program,
                                 const MomentQuestion *question) {
    GPtrArray *floors = g_ptr_array_new();
    poly_collect(question->x, ATOM_FLOOR, floors);
    if (question->given)
        poly_collect(question->given, ATOM_FLOOR, floors);
    for (guint i = floors->len; i--;) {
        g_auto(Poly) whole = poly_copy(&((Atom *)floors->pdata[i])->argument);
        slong modulus = denominator_of(&whole);
        poly_scale(&whole, &SCALAR(modulus));
        if (modulus < 2 || !residues_include(residues, program, &whole, modulus))
            g_ptr_array_remove_index(floors, i);
    }
    return floors;
}

/* floor(a) is a - b + floor(b), where b is a with remainders in place of the variables. */
static Substitution *floors_by_remainders(const GPtrArray *floors, const Residues *residues,
                                          Ring *ring) {
    g_autoptr(Substitution) remainders = substitution_new();
    FOR_EACH (const Atom, variable, residues->variables) {
        g_autofree char *name = residue_name(variable->name);
        g_auto(Poly) remainder = poly_atom(ring_variable(ring, name));
        substitution_bind(remainders, variable, &remainder);
    }
    Substitution *substitution = substitution_new();
    g_auto(Poly) small = POLY_ZERO, value = POLY_ZERO;
    FOR_EACH (const Atom, floor, floors) {
        substitution_apply(&small, remainders, &floor->argument);
        poly_function(&value, ring, ATOM_FLOOR, &small);
        poly_addmul(&value, &floor->argument, &SCALAR(1));
        poly_addmul(&value, &small, &SCALAR(-1));
        substitution_bind(substitution, floor, &value);
    }
    return substitution;
}

static Program *with_residues(const Program *program, const void *residues,
                              G_GNUC_UNUSED Error **error) {
    Tree *tree = tree_with_residues(program, residues);
    Program *derived = tree ? program_of_tree(program, tree, NULL) : NULL;
    if (derived)
        derived->follows_remainders = true;
    return derived;
}

static bool takes_remainders(const Attempt *attempt) {
    bool *known = attempt_recall(attempt, "remainders");
    if (known)
        return *known;
    g_autoptr(GPtrArray) codes = tree_flatten(attempt->program->tree), calls = g_ptr_array_new();
    attempt_remember(attempt, "remainders", known = g_new0(bool, 1), g_free);
    FOR_EACH (const Code, code, codes)
        node_collect(code->node, NODE_CALL, calls);
    FOR_EACH (const Node, call, calls)
        *known |= node_is_call(call, "mod");
    return *known;
}

Formula *remainders_method(const Attempt *attempt, const MomentQuestion *question) {
    const Program *program = attempt->program;
    if (program->follows_remainders)
        return attempt_decline(attempt);
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    Residues residues = {1, variables};
    g_autoptr(GPtrArray) floors = include_floors(&residues, program, question);
    if (!floors->len && !takes_remainders(attempt))
        return attempt_decline(attempt);
    residues_complete(&residues, program);
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "modulo %ld", (long)residues.modulus);
    FOR_EACH (const Atom, variable, variables)
        g_string_append_printf(key, " %s", variable->name);
    Engine *engine = variables->len
                         ? engine_derived(attempt->engine, key->str, with_residues, &residues, NULL)
                         : NULL;
    if (!engine)
        return attempt_decline(attempt);
    g_autoptr(Substitution) substitution = floors_by_remainders(floors, &residues, program->ring);
    g_auto(Poly) x = POLY_ZERO, given = POLY_ZERO;
    substitution_apply(&x, substitution, question->x);
    if (question->given)
        substitution_apply(&given, substitution, question->given);
    MomentQuestion rewritten = {&x, question->order, question->given ? &given : NULL,
                                question->when, question->horizon};
    phrases_add(attempt->working, "Remainders modulo %ld are followed as variables of their own.",
                (long)residues.modulus);
    Formula *f = ladder_delegate(attempt, engine, &rewritten);
    Error **error = attempt->provisos->error;
    /* A draw that was moved out of a conditional may be one that no run makes. */
    if (!f && (*error)->cause == CAUSE_INVALID)
        (*error)->cause = CAUSE_OTHER;
    return f;
}
