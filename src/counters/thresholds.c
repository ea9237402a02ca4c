#include "counters/thresholds.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "model/whole.h"
#include "summation/rational.h"

/* The library's definition of that name, which no user's hides here. */
static bool is_defined_as(const Draw *draw, const Program *program, const char *name, int count) {
    return draw->definition && draw->definition == find_distribution(program->library, name, count);
}

/* Looks through draws that are only other names. NULL unless one draw is left. */
static const Draw *underlying_draw(Poly *p, const Statement *statement) {
    for (guint i = statement->draws->len; i--;) {
        const Draw *draw = statement->draws->pdata[i];
        if (draw->values->len == 1 && !draw->truncated)
            poly_substitute(p, p, draw->atom, poly_at(draw->values, 0));
    }
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    poly_collect(p, ATOM_DRAW, draws);
    return draws->len == 1 ? statement->draws->pdata[((Atom *)draws->pdata[0])->index] : NULL;
}

bool is_whole_in_counter(const Scalar *s, const Symbol *n) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) bottom = SCALAR(0);
    scalar_collect(&polynomial, s, n);
    scalar_denominator(&bottom, s);
    return scalar_is_one(&bottom) && univariate_all(&polynomial, scalar_is_integer);
}

static bool is_whole(const Poly *p, const Program *program) {
    FOR_TERMS (term, p) {
        g_auto(Poly) alone = poly_monomial(term->monomial);
        if (!is_whole_in_counter(&term->coefficient, counter_symbol(ring_field(program->ring))) ||
            !poly_is_whole(&alone, program, NULL))
            return false;
    }
    return true;
}

/* The chance that the argument, which is rest + slope*draw, is positive. */
static bool chance_of(Poly *chance, const Poly *argument, const Statement *statement,
                      const Program *program) {
    poly_replace(chance, poly_copy(argument));
    const Draw *draw = underlying_draw(chance, statement);
    g_auto(Scalar) slope = SCALAR(0), width = SCALAR(0);
    FOR_TERMS (term, chance)
        if (draw && term->monomial == monomial_power(draw->atom, 1))
            scalar_set(&slope, &term->coefficient);
    Signs side = scalar_numeric_signs(&slope);
    if (!draw || (side != SIGN_POSITIVE && side != SIGN_NEGATIVE) ||
        !poly_is_constant(&draw->low) || !poly_is_constant(&draw->high))
        return false;
    g_auto(Poly) alone = poly_atom(draw->atom);
    scalar_neg(&width, &slope);
    poly_addmul(chance, &alone, &width);
    if (poly_is_constant(chance) || poly_mentions(chance, draw->atom))
        return false;
    /* How far the draw's favourable end is past the threshold, in units of the draw. */
    poly_addmul(chance, side == SIGN_POSITIVE ? &draw->high : &draw->low, &slope);
    scalar_div(&slope, &SCALAR(side == SIGN_POSITIVE ? 1 : -1), &slope);
    poly_scale(chance, &slope);
    if (is_defined_as(draw, program, "unit", 0))
        return true;
    scalar_sub(&width, poly_constant_term(&draw->high), poly_constant_term(&draw->low));
    scalar_add(&width, &width, &SCALAR(1));
    if (!is_defined_as(draw, program, "discreteuniform", 2) || scalar_is_zero(&width) ||
        !is_whole(chance, program))
        return false;
    scalar_pow(&width, &width, -1);
    poly_scale(chance, &width);
    return true;
}

const Draw *toss_for_thresholds(Statement *statement, const Program *program) {
    Poly *p = statement->values ? poly_at(statement->values, 0) : &statement->condition;
    if (!statement->draws->len || (statement->values && statement->values->len > 1))
        return NULL;
    g_autoptr(GPtrArray) comparisons = g_ptr_array_new(), draws = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, comparisons);
    poly_collect(p, ATOM_DRAW, draws);
    g_auto(Poly) chance = POLY_ZERO, without = POLY_ZERO;
    const Atom *comparison = comparisons->len == 1 ? comparisons->pdata[0] : NULL;
    if (!comparison || draws->len != 1 ||
        !chance_of(&chance, &comparison->argument, statement, program))
        return NULL;
    Draw *draw = statement->draws->pdata[((Atom *)draws->pdata[0])->index];
    poly_substitute(&without, p, comparison, &POLY_ZERO);
    if (poly_mentions(&without, draw->atom))
        return NULL;
    poly_substitute(&without, p, comparison, &(Poly){&(Term){NULL, SCALAR(1)}, 1, 1});
    if (poly_mentions(&without, draw->atom))
        return NULL;
    g_auto(Poly) coin = poly_atom(draw->atom);
    poly_substitute(p, p, comparison, &coin);
    draw->definition = NULL;
    draw->has_low = draw->has_high = draw->integer = false;
    draw->first_private = draw->atom->index;
    g_array_set_size(draw->values, 0);
    g_array_set_size(draw->weights, 0);
    poly_array_add(draw->values, poly_monomial(NULL));
    poly_array_add(draw->values, POLY_ZERO);
    poly_array_add(draw->weights, poly_copy(&chance));
    poly_array_add(draw->weights, poly_complement(&chance));
    return draw;
}
