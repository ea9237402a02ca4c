#include "model/counts.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "model/polarity.h"
#include "model/whole.h"

void count_resolve(Scalar *count, Conditions *where, const Conditions *facts) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(count), constants = g_ptr_array_new();
    FOR_EACH (const Symbol, symbol, symbols)
        if (symbol->kind == SYMBOL_FLOOR && scalar_is_polynomial(&symbol->argument))
            scalar_add_constants(constants, &symbol->argument);
    g_auto(Scalar) constant = SCALAR(0);
    FOR_EACH (const Symbol, symbol, constants) {
        scalar_set_symbol(&constant, symbol);
        conditions_require_integer(where, facts, &constant);
    }
    g_autoptr(Conditions) known = conditions_new();
    conditions_extend(known, facts);
    conditions_extend(known, where);
    scalar_resolve(count, known);
}

/* It may take constants to be whole, but not to be even. */
static bool is_whole_anyway(const Poly *p, const Program *program, Conditions *needs) {
    g_autoptr(Conditions) found = conditions_new();
    g_auto(Scalar) x = SCALAR(0);
    if (!poly_is_whole(p, program, found))
        return false;
    for (guint i = 0; i < found->len; i++) {
        if (condition_get_integer(&x, condition_at(found, i)))
            scalar_denominator(&x, &x);
        if (!scalar_is_one(&x))
            return false;
    }
    conditions_extend(needs, found);
    return true;
}

static void drop_floors(Poly *count, const Program *program, Conditions *needs) {
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    poly_collect(count, ATOM_FLOOR, floors);
    FOR_EACH (const Atom, floor, floors)
        if (is_whole_anyway(&floor->argument, program, needs))
            poly_substitute(count, count, floor, &floor->argument);
    for (int i = 0; i < count->length; i++)
        count_resolve(&count->terms[i].coefficient, needs, program->facts);
    poly_settle(count);
}

/* A place in the program, and those that enclose it. */
typedef struct Place {
    const GPtrArray *block;
    guint index;
    const Poly *left; /* if the block is the body of a loop, its iterations to come; or 0 */
    const struct Place *outer;
} Place;

static bool assigns_any(const Statement *statement, const Poly *p) {
    FOR_EACH (const Atom, target, statement->targets)
        if (poly_mentions(p, target))
            return true;
    return false;
}

static bool block_assigns_any(const GPtrArray *block, const Poly *p) {
    FOR_EACH (const Statement, statement, block)
        if (assigns_any(statement, p))
            return true;
    return false;
}

static const Scalar *coefficient_of(const Poly *p, const Monomial *m) {
    FOR_TERMS (term, p)
        if (term->monomial == m)
            return &term->coefficient;
    return NULL;
}

/* Replaces p, at the start of an iteration, by a lower bound on entry to the loop. `left` falls
 * from one iteration to the next, and is at least 1 in each. */
static bool leave_loop(Poly *p, const Place *place) {
    g_auto(Scalar) ratio = SCALAR(0);
    FOR_TERMS (term, place->left) {
        g_auto(Poly) index = poly_monomial(term->monomial), rest = poly_copy(p);
        const Scalar *own = coefficient_of(p, term->monomial);
        if (!own || !block_assigns_any(place->block, &index) || !scalar_is_rational(own) ||
            !scalar_is_rational(&term->coefficient))
            continue;
        scalar_div(&ratio, own, &term->coefficient);
        scalar_neg(&ratio, &ratio);
        poly_addmul(&rest, place->left, &ratio);
        if (block_assigns_any(place->block, &rest))
            return false;
        if (scalar_numeric_signs(&ratio) == SIGN_POSITIVE)
            return true;
        scalar_neg(&ratio, &ratio);
        poly_add_constant(&rest, &ratio);
        poly_replace(p, poly_take(&rest));
        return true;
    }
    return !block_assigns_any(place->block, p);
}

/* Takes p back towards the start of the program, until its sign shows. */
static bool is_never_negative(Poly *p, const Program *program, Place place, Conditions *needs) {
    for (const Statement *at = place.block->pdata[place.index]; !poly_is_constant(p);) {
        if (at && !(program_signs_before(program, at, p) & SIGN_NEGATIVE))
            return true;
        at = NULL;
        if (!place.index) {
            if (!place.outer || (place.left && !leave_loop(p, &place)))
                return false;
            place = *place.outer;
            continue;
        }
        const Statement *statement = place.block->pdata[--place.index];
        if (!assigns_any(statement, p))
            continue;
        if (!statement->values || statement->draws->len)
            return place.index + 1 < place.block->len &&
                   !(program_signs_before(program, place.block->pdata[place.index + 1], p) &
                     SIGN_NEGATIVE);
        g_autoptr(Substitution) substitution = substitution_new();
        FOR_EACH (const Atom, target, statement->targets)
            substitution_bind(substitution, target, poly_at(statement->values, target_index));
        substitution_apply(p, substitution, p);
        at = statement;
    }
    return conditions_require(needs, program->facts, poly_constant_term(p), SIGN_NOT_NEGATIVE);
}

static bool settle_loop(Program *program, Statement *loop, Place place, Error **error) {
    loop->needs = conditions_new();
    FOR_EACH (const Node, bound, loop->code->bounds)
        if (!poly_is_whole(poly_at(loop->bounds, bound_index), program, loop->needs)) {
            bool constant = poly_is_constant(poly_at(loop->bounds, bound_index));
            fail(error, bound->span, "the bound of a loop must be a whole number, and this %s",
                 constant ? "is not" : "may not be");
            return error_hint(error, "round it with floor(...), ceil(...) or //");
        }
    drop_floors(&loop->count, program, loop->needs);
    drop_floors(&loop->left, program, loop->needs);
    g_auto(Poly) least = poly_copy(&loop->count);
    if (!is_never_negative(&least, program, place, loop->needs)) {
        poly_function(&least, program->ring, ATOM_POSITIVE, &loop->count);
        poly_mul(&loop->count, &loop->count, &least);
    }
    return true;
}

static bool settle_block(Program *program, Place place, Error **error) {
    FOR_EACH (Statement, statement, place.block) {
        place.index = statement_index;
        if ((statement->counted && !settle_loop(program, statement, place, error)) ||
            !settle_block(
                program,
                (Place){statement->then, 0, statement->repeats ? &statement->left : NULL, &place},
                error) ||
            !settle_block(program, (Place){statement->otherwise, 0, NULL, &place}, error))
            return false;
    }
    return true;
}

bool settle_counts(Program *program, Error **error) {
    Place start = {program->init, program->init->len, NULL, NULL};
    /* A plain question about the main loop needs no whole bound. */
    g_autoptr(Conditions) needs = conditions_new();
    drop_floors(&program->left, program, needs);
    if (needs->len && !program->derived)
        poly_clear(&program->left);
    else
        conditions_extend(program->premises, needs);
    return settle_block(program, start, error) &&
           settle_block(program, (Place){program->body, 0, &program->left, &start}, error) &&
           settle_block(program, (Place){program->final, 0, NULL, NULL}, error);
}
