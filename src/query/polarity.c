#include "query/polarity.h"

#include "base/each.h"
#include "base/limits.h"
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
    if (atom->kind == ATOM_DRAW)
        return draw_signs(known->valuation.draws->pdata[atom->index], known);
    if (atom->kind == ATOM_EXP || atom->kind == ATOM_POSITIVE)
        return SIGN_NOT_NEGATIVE;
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

static void follow_assignment(GHashTable *signs, const Program *program,
                              const Statement *statement) {
    g_autoptr(GHashTable) ranges = range_table_new();
    FOR_EACH (const Atom, variable, statement->reads)
        range_table_set(ranges, variable, range_ref(statement_range(statement, variable)));
    Knowledge known = {program, signs, {ranges, statement->draws, LIMIT_VALUES}};
    g_autofree Signs *results = g_new(Signs, statement->targets->len);
    for (guint i = 0; i < statement->targets->len; i++)
        results[i] = poly_signs(poly_at(statement->values, i), &known);
    FOR_EACH (Atom, target, statement->targets)
        g_hash_table_insert(signs, target, GUINT_TO_POINTER(results[target_index]));
}

static void follow(GHashTable *signs, const Program *program, const GPtrArray *block) {
    FOR_EACH (const Statement, statement, block) {
        if (statement->values) {
            follow_assignment(signs, program, statement);
            continue;
        }
        g_autoptr(GHashTable) otherwise = signs_copy(signs);
        follow(signs, program, statement->then);
        follow(otherwise, program, statement->otherwise);
        join(signs, otherwise);
    }
}

Signs program_signs(const Program *program, const Poly *p, bool at_start) {
    g_autoptr(GHashTable) signs = g_hash_table_new(NULL, NULL);
    follow(signs, program, program->init);
    if (!at_start)
        follow(signs, program, program->body);
    for (bool grown = !at_start; grown;) {
        g_autoptr(GHashTable) next = signs_copy(signs);
        follow(next, program, program->body);
        grown = join(signs, next);
    }
    return poly_signs(p, &(Knowledge){program, signs, {program->head, NULL, LIMIT_VALUES}});
}
