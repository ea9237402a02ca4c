/* A population dies out or grows beyond all bounds. Its chance to die out is the least fixed point
 * of the generating function, which is also the only one inside the unit circle. */
#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"
#include "notation/trees.h"
#include "solve/annihilator.h"
#include "stopping/branching.h"
#include "stopping/roots.h"

enum { WIDEST_DRAW = 12, HUGE_SIZE = 1 << 30 };

static bool fail_transcendental(const Population *population, const RandomWalk *context) {
    g_autoptr(Phrase) phrase = phrase_new("the chance that one line dies out is the least solution "
                                          "of s = %S, which has no closed form here",
                                          &population->generating);
    g_autofree char *text = phrase_text(phrase);
    return walk_refuse(context, CAUSE_LIMIT, "%s", text);
}

typedef struct {
    Scalar excess; /* g(s) - s */
    const Symbol *s;
    Node *form;
} FixedPoint;

static void fixed_point_free(void *data) {
    FixedPoint *point = data;
    scalar_clear(&point->excess);
    node_unref(point->form);
    g_free(point);
}

/* By bisection: g is above the diagonal before the point, and below it from there to 1. */
static void enclose_fixed_point(acb_t r, void *data, slong precision) {
    const FixedPoint *point = data;
    g_auto(Scalar) middle = SCALAR(0);
    g_auto(Ball) value = ball_zero();
    g_autoptr(GHashTable) at = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(at, (void *)point->s, &middle);
    acb_zero(r);
    arb_unit_interval(acb_realref(r));
    arf_ptr centre = arb_midref(acb_realref(r));
    for (slong halvings = 1; halvings < precision; halvings++) {
        arf_get_fmpq(&middle.rational, centre);
        scalar_enclose_at(&value, &point->excess, at, 2 * precision);
        if (arb_contains_zero(acb_realref(&value)) || !acb_is_finite(&value))
            return;
        arf_ptr step = arb_midref(acb_imagref(&value));
        arf_set_si_2exp_si(step, arb_is_positive(acb_realref(&value)) ? 1 : -1, -halvings - 1);
        arf_add(centre, centre, step, ARF_PREC_EXACT, ARF_RND_DOWN);
        mag_set_ui_2exp_si(arb_radref(acb_realref(r)), 1, -halvings - 1);
    }
}

static bool name_fixed_point(Scalar *r, const Population *population, const Scalar *difference,
                             const RandomWalk *context) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, difference);
    g_ptr_array_remove(constants, (void *)population->s);
    if (constants->len)
        return fail_transcendental(population, context);
    FixedPoint point = {SCALAR(0), population->s,
                        node_of(NODE_CALL, "fixedpoint", scalar_tree(&population->generating),
                                node_name(population->s->name))};
    g_autoptr(GString) key = g_string_new("fixed point ");
    scalar_neg(&point.excess, difference);
    scalar_append_key(key, difference);
    Opaque opaque = {enclose_fixed_point, point.form, g_memdup2(&point, sizeof point),
                     fixed_point_free};
    scalar_set_symbol(r, field_opaque(context->provisos->field, key->str, opaque));
    return true;
}

static bool find_fixed_point(Scalar *r, const Population *population, const RandomWalk *context) {
    g_auto(Scalar) difference = SCALAR(0);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO, kept = UNIVARIATE_ZERO;
    scalar_set_symbol(&difference, population->s);
    scalar_sub(&difference, &difference, &population->generating);
    if (scalar_has_kind(&difference, SYMBOL_EXP))
        return name_fixed_point(r, population, &difference, context);
    scalar_collect(&polynomial, &difference, population->s);
    g_autoptr(Annihilator) factors = annihilator_of(&polynomial);
    for (guint i = 0; i < factors->len; i++) {
        const Univariate *factor = &eigenfactor_at(factors, i)->factor;
        /* Beside the root 1, a lone linear factor must be the one. */
        if (is_on_unit_circle(factor))
            continue;
        if (factors->len == 2 && factor->length == 2)
            univariate_scale(&kept, factor, &SCALAR(1));
        else if (!sort_roots(&kept, factor, &SCALAR(1), context))
            return false;
        if (kept.length == 2) {
            scalar_neg(r, &kept.coefficients[0]);
            return true;
        }
    }
    return walk_unsuited(context);
}

/* Where the constants decide, the population is taken to die out if the question is about the end,
 * as a walk is taken to return; in the limit, it is taken to have a chance to survive. */
static bool extinction_chance(Scalar *r, const Population *population, const RandomWalk *context,
                              GPtrArray *working) {
    const Provisos *provisos = context->provisos;
    g_auto(Scalar) excess = SCALAR(0), single = SCALAR(1), none = SCALAR(0);
    scalar_sub(&excess, &population->mean, &SCALAR(1));
    scalar_specialise(&none, &population->generating, population->s, &SCALAR(0));
    if (!walk_require_whole(context, &population->start) ||
        !provisos_require(provisos, &population->start, SIGN_NOT_NEGATIVE))
        return false;
    if (context->ends && walk_signs(context, &excess) == SIGN_ANY)
        provisos_require(provisos, &excess, SIGN_NOT_POSITIVE);
    if (walk_signs(context, &excess) & SIGN_POSITIVE
            ? !provisos_require(provisos, &excess, SIGN_POSITIVE) ||
                  !find_fixed_point(&single, population, context)
            : !provisos_require(provisos, &none, SIGN_POSITIVE))
        return false;
    phrases_add(working,
                "Each member has %S children on average, with the generating function g(s) = %S.",
                &population->mean, &population->generating);
    phrases_add(working,
                "One line dies out with the least solution of g(s) = s in [0, 1], which is %S. If "
                "not, it grows without bound.",
                &single);
    return scalar_integer_power(r, provisos->field, &single, &population->start);
}

/* What was asked, if it is one constant for all sizes from this one up, or at 0. */
static bool read_at(Scalar *r, Tracer *tracer, const Atom *size, const Poly *asked, slong from,
                    When when) {
    g_autoptr(Constraints) known = constraints_new();
    g_auto(Poly) distance = poly_atom(size), mean = POLY_ZERO;
    poly_add_constant(&distance, &SCALAR(-from));
    constraints_add(known, &distance, SIGN_NOT_NEGATIVE);
    g_autoptr(GPtrArray) paths = paths_unmoved(tracer, known);
    Runner runner = {tracer, WIDEST_DRAW, NULL, NULL, NULL};
    if (!from)
        poly_clear(poly_at(((Path *)paths->pdata[0])->values, tracer_index(tracer, size)));
    if ((when == WHEN_END && !run_block(&runner, paths, tracer->program.tree->after)) ||
        !run_expression(&runner, paths, asked))
        return false;
    FOR_EACH (const Path, path, paths) {
        const Poly *value = poly_at(path->values, path->values->len - 1);
        if (path->conditions->len || !tracer_is_plain(tracer, value) ||
            !path_mean(&mean, tracer, path, value, NULL) || !poly_is_constant(&mean))
            return false;
        scalar_add(r, r, poly_constant_term(&mean));
    }
    return true;
}

Formula *extinction_method(const Attempt *attempt, const Poly *asked, When when) {
    g_autoptr(Tracer) tracer = tracer_new(attempt->program, asked, NULL);
    g_autoptr(GPtrArray) sizes = g_ptr_array_new();
    g_auto(Population) population = {NULL, SCALAR(0), SCALAR(0), SCALAR(0), NULL, false};
    g_auto(Scalar) dead = SCALAR(0), alive = SCALAR(0), chance = SCALAR(0);
    RandomWalk context = {tracer, .provisos = attempt->provisos, .ends = when == WHEN_END};
    node_add_variables(sizes, attempt->program, attempt->program->tree->main->node);
    poly_collect(asked, ATOM_VARIABLE, sizes);
    if (!sizes->len || !population_of(&population, tracer, sizes->pdata[0]) ||
        (when == WHEN_END && population.endless) ||
        !read_at(&dead, tracer, population.size, asked, 0, when) ||
        (when == WHEN_LIMIT && !read_at(&alive, tracer, population.size, asked, HUGE_SIZE, when)))
        return attempt_decline(attempt);
    if (!extinction_chance(&chance, &population, &context, attempt->working))
        return *attempt->provisos->error ? NULL : attempt_decline(attempt);
    scalar_sub(&dead, &dead, &alive);
    scalar_addmul(&alive, &dead, &chance);
    conditions_extend(attempt->provisos->where, tracer->where);
    provisos_require_defined(attempt->provisos, &alive);
    return formula_constant(&alive);
}
