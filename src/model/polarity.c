#include "model/polarity.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/intervals.h"
#include "model/ranges.h"
#include "model/values.h"

/* What is known at one point of the program. */
typedef struct {
    const Program *program;
    GHashTable *signs;   /* from a variable to its Signs; a variable that is absent has none yet */
    Valuation valuation; /* the ranges of those that are finite-valued, and the statement's draws */
} Knowledge;

static Signs poly_signs(const Poly *p, const Knowledge *known);

static Signs signs_sum(Signs a, Signs b) {
    Signs strict = (a | b) & SIGN_NOT_ZERO;
    return strict == SIGN_NOT_ZERO ? SIGN_ANY : strict | (a & b & SIGN_ZERO);
}

static Signs range_signs(const Range *range) {
    Signs signs = range && range->len ? 0 : SIGN_ANY;
    for (guint i = 0; range && i < range->len; i++)
        signs |= scalar_numeric_signs(scalar_at(range, i));
    return signs;
}

static Signs draw_signs(const Draw *draw, const Knowledge *known) {
    Signs signs = draw->values->len ? 0 : SIGN_ANY;
    for (guint i = 0; i < draw->values->len; i++)
        signs |= poly_signs(poly_at(draw->values, i), known);
    if (draw->has_low && !(poly_signs(&draw->low, known) & SIGN_NEGATIVE))
        signs &= SIGN_NOT_NEGATIVE;
    if (draw->has_high && !(poly_signs(&draw->high, known) & SIGN_POSITIVE))
        signs &= SIGN_NOT_POSITIVE;
    return signs;
}

static Signs atom_signs(const Atom *atom, const Knowledge *known) {
    if (atom->kind == ATOM_DRAW && known->valuation.draws)
        return draw_signs(known->valuation.draws->pdata[atom->index], known);
    if (atom->kind == ATOM_EXP || atom->kind == ATOM_POSITIVE || atom->kind == ATOM_SQRT)
        return SIGN_NOT_NEGATIVE;
    if (atom->kind == ATOM_RECIPROCAL || atom->kind == ATOM_FLOOR)
        return poly_signs(&atom->argument, known) | SIGN_ZERO;
    Signs signs = GPOINTER_TO_UINT(g_hash_table_lookup(known->signs, atom));
    return signs ? signs : SIGN_ANY;
}

static Signs term_signs(const Term *term, const Knowledge *known) {
    Signs signs = scalar_signs(&term->coefficient, known->program->facts);
    FOR_POWERS (power, term->monomial)
        signs = signs_product(signs, power->exponent % 2 ? atom_signs(power->atom, known)
                                                         : SIGN_NOT_NEGATIVE);
    return signs;
}

/* The finite-valued terms are taken together, so that x + 1 - coin is seen not to fall. */
static Signs poly_signs(const Poly *p, const Knowledge *known) {
    Signs finite_signs = SIGN_ZERO, other_signs = SIGN_ZERO;
    g_auto(Poly) finite = POLY_ZERO;
    FOR_TERMS (term, p) {
        g_auto(Poly) monomial = poly_monomial(term->monomial);
        g_autoptr(Range) values = poly_values(&monomial, &known->valuation);
        Signs *sum = values ? &finite_signs : &other_signs;
        *sum = signs_sum(*sum, term_signs(term, known));
        if (values)
            poly_push(&finite, term->monomial, &term->coefficient);
    }
    poly_settle(&finite);
    g_autoptr(Range) values = poly_values(&finite, &known->valuation);
    Signs common = finite_signs & range_signs(values);
    return signs_sum(common ? common : SIGN_ANY, other_signs);
}

/* Takes the values of the finite variables one by one, so that x*(1 - x) is seen whole. */
static Signs signs_by_cases(const Poly *p, const Knowledge *known, guint most) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables) {
        const Range *range = g_hash_table_lookup(known->valuation.state, variable);
        if (!range || !range->len || range->len > most)
            continue;
        Signs signs = 0;
        for (guint i = 0; i < range->len; i++) {
            g_auto(Poly) value = poly_constant(scalar_at(range, i)), rest = POLY_ZERO;
            poly_substitute(&rest, p, variable, &value);
            signs |= signs_by_cases(&rest, known, most / range->len);
        }
        return signs;
    }
    return poly_is_constant(p) ? scalar_signs(poly_constant_term(p), known->program->facts)
                               : poly_signs(p, known);
}

/* A range at the higher cap, for a variable that the search of joint states has bounded. */
static void add_wide_range(GHashTable *ranges, const Program *program, const Atom *variable) {
    const Range *assigned = g_hash_table_lookup(program->bounds, variable);
    if (!assigned || g_hash_table_contains(ranges, variable))
        return;
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    array_include(alone, variable);
    g_autoptr(GHashTable) head = program_ranges_for(program, alone);
    range_table_set(ranges, variable,
                    range_union(g_hash_table_lookup(head, variable), assigned, LIMIT_VALUES));
}

static void add_doubts(GPtrArray *doubts, const Statement *statement, const Knowledge *known) {
    enum { MOST_CASES = 4096 };
    if (statement->number > (int)known->program->loop->listing.init->len)
        FOR_EACH (const Atom, variable, statement->reads)
            add_wide_range(known->valuation.state, known->program, variable);
    FOR_EACH (const Draw, draw, statement->draws)
        for (guint i = 0; statement->reachable && i < draw->requirements->len; i++) {
            const Requirement *requirement = &g_array_index(draw->requirements, Requirement, i);
            if (!requirement->whole &&
                signs_by_cases(&requirement->value, known, MOST_CASES) & ~requirement->signs &&
                signs_by_bounds(&requirement->value, known->program, statement) &
                    ~requirement->signs)
                array_include(doubts, statement);
        }
}

/* Returns whether that added any sign. */
static bool join(GHashTable *signs, GHashTable *more) {
    bool grown = false;
    GHashTableIter entries;
    g_hash_table_iter_init(&entries, more);
    for (void *variable, *value; g_hash_table_iter_next(&entries, &variable, &value);) {
        Signs before = GPOINTER_TO_UINT(g_hash_table_lookup(signs, variable));
        Signs after = before | GPOINTER_TO_UINT(value);
        g_hash_table_insert(signs, variable, GUINT_TO_POINTER(after));
        grown |= after != before;
    }
    return grown;
}

static GHashTable *signs_copy(GHashTable *signs) {
    GHashTable *copy = g_hash_table_new(NULL, NULL);
    join(copy, signs);
    return copy;
}

static void follow_assignment(const Statement *statement, const Knowledge *known) {
    g_autofree Signs *results = g_new(Signs, statement->targets->len);
    for (guint i = 0; i < statement->targets->len; i++)
        results[i] = poly_signs(poly_at(statement->values, i), known);
    FOR_EACH (Atom, target, statement->targets)
        g_hash_table_insert(known->signs, target, GUINT_TO_POINTER(results[target_index]));
}

static void iterate(GHashTable *signs, const Program *program, const GPtrArray *body);

/* What a walk over the program looks out for. */
typedef struct {
    GPtrArray *doubts; /* or NULL */
    const Statement *place;
    const Poly *wanted;
    Signs found; /* of `wanted`, before `place` */
} Lookout;

static void follow(GHashTable *signs, const Program *program, const GPtrArray *block,
                   Lookout *lookout) {
    FOR_EACH (const Statement, statement, block) {
        g_autoptr(GHashTable) ranges = range_table_new();
        FOR_EACH (const Atom, variable, statement->reads)
            range_table_set(ranges, variable, range_ref(statement_range(statement, variable)));
        Knowledge known = {program, signs, {ranges, statement->draws, .most = LIMIT_VALUES}};
        if (lookout && lookout->doubts && statement_has_requirements(statement))
            add_doubts(lookout->doubts, statement, &known);
        if (lookout && lookout->place == statement)
            lookout->found = poly_signs(lookout->wanted, &known);
        if (statement->values) {
            follow_assignment(statement, &known);
            continue;
        }
        if (statement->repeats) {
            iterate(signs, program, statement->then);
            g_autoptr(GHashTable) inside = signs_copy(signs);
            if (lookout)
                follow(inside, program, statement->then, lookout);
            continue;
        }
        g_autoptr(GHashTable) otherwise = signs_copy(signs);
        follow(signs, program, statement->then, lookout);
        follow(otherwise, program, statement->otherwise, lookout);
        join(signs, otherwise);
    }
}

/* Adds the signs of all later iterations. */
static void iterate(GHashTable *signs, const Program *program, const GPtrArray *body) {
    for (bool grown = true; grown;) {
        g_autoptr(GHashTable) next = signs_copy(signs);
        follow(next, program, body, NULL);
        grown = join(signs, next);
    }
}

Signs program_signs(const Program *program, const Poly *p, bool at_start) {
    g_autoptr(GHashTable) signs = g_hash_table_new(NULL, NULL);
    follow(signs, program, program->init, NULL);
    if (!at_start) {
        follow(signs, program, program->body, NULL);
        iterate(signs, program, program->body);
    }
    return poly_signs(p, &(Knowledge){program, signs, {program->head, NULL, .most = LIMIT_VALUES}});
}

Signs program_final_signs(const Program *program, const Poly *p) {
    g_autoptr(GHashTable) signs = g_hash_table_new(NULL, NULL), none = range_table_new();
    follow(signs, program, program->init, NULL);
    iterate(signs, program, program->body);
    follow(signs, program, program->final, NULL);
    return poly_signs(
        p, &(Knowledge){program,
                        signs,
                        {program->final->len ? none : program->head, NULL, .most = LIMIT_VALUES}});
}

static bool has_requirements(const Program *program) {
    g_autoptr(GPtrArray) statements = program_statements(program);
    FOR_EACH (const Statement, statement, statements)
        if (statement_has_requirements(statement))
            return true;
    return false;
}

static void walk(const Program *program, Lookout *lookout) {
    g_autoptr(GHashTable) signs = g_hash_table_new(NULL, NULL);
    follow(signs, program, program->init, lookout);
    iterate(signs, program, program->body);
    g_autoptr(GHashTable) end = signs_copy(signs);
    follow(signs, program, program->body, lookout);
    follow(end, program, program->final, lookout);
}

Signs program_signs_before(const Program *program, const Statement *statement, const Poly *p) {
    Lookout lookout = {NULL, statement, p, SIGN_ANY};
    walk(program, &lookout);
    return lookout.found;
}

GPtrArray *program_doubts(const Program *program) {
    Lookout lookout = {.doubts = g_ptr_array_new()};
    if (has_requirements(program))
        walk(program, &lookout);
    return lookout.doubts;
}
