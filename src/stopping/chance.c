#include "stopping/chance.h"

#include "algebra/substitution.h"
#include "base/each.h"

enum { TRIED_POINTS = 64 };

bool path_is_open(const Tracer *tracer, const Path *path, const Constraints *known) {
    FOR_CONSTRAINTS(condition, path->conditions)
    if (!proves_signs(tracer, known, &condition->value, condition->signs))
        return false;
    return true;
}

bool path_is_steady(const Tracer *tracer, const Path *path) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    poly_collect(&path->weight, ATOM_DRAW, draws);
    FOR_EACH (const Atom, atom, draws)
        if (!draw_is_fixed(tracer_draw(tracer, atom)))
            return false;
    return !poly_has_kind(&path->weight, ATOM_VARIABLE);
}

/* Whether the draw has a density that is positive all over the interior of its support. */
static bool fills_support(const Tracer *tracer, const Draw *draw) {
    if (tracer_draw_is(tracer, draw, "normal"))
        return proves(tracer, NULL, poly_at(draw->arguments, 1), GOAL_POSITIVE);
    return tracer_draw_is(tracer, draw, "unit") || tracer_draw_is(tracer, draw, "exponential") ||
           tracer_draw_is(tracer, draw, "gamma") || tracer_draw_is(tracer, draw, "beta");
}

/* A number in (0, 1), (0, inf) or on the line, that is often near an end. */
static Poly point_in(const Draw *draw, GRand *random) {
    g_auto(Scalar) point = SCALAR(0), rest = SCALAR(1);
    scalar_set_si(&point, g_rand_int_range(random, 1, 97), 97);
    scalar_pow(&point, &point, g_rand_int_range(random, 1, 4));
    scalar_sub(&rest, &rest, &point);
    if (g_rand_boolean(random))
        scalar_swap(&point, &rest);
    if (!draw->has_high)
        scalar_div(&point, &point, &rest);
    if (!draw->has_low && g_rand_boolean(random))
        scalar_neg(&point, &point);
    return poly_constant(&point);
}

/* Where every comparison is strict at the point, the path is taken in all its neighbourhood. */
static bool is_inside(const Tracer *tracer, const Path *path, Substitution *point) {
    g_autoptr(GPtrArray) comparisons = g_ptr_array_new();
    g_auto(Poly) value = POLY_ZERO;
    poly_collect(&path->weight, ATOM_POSITIVE, comparisons);
    FOR_EACH (const Atom, comparison, comparisons) {
        substitution_apply(&value, point, &comparison->argument);
        if (!proves_signs(tracer, NULL, &value, SIGN_NOT_ZERO))
            return false;
    }
    substitution_apply(&value, point, &path->weight);
    return poly_is_constant(&value) && proves(tracer, NULL, &value, GOAL_POSITIVE);
}

static bool has_inner_point(const Tracer *tracer, const Path *path) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    poly_collect(&path->weight, ATOM_DRAW, draws);
    FOR_EACH (const Atom, atom, draws)
        if (!fills_support(tracer, tracer_draw(tracer, atom)))
            return false;
    if (!draws->len || poly_has_kind(&path->weight, ATOM_FLOOR) || !path_is_steady(tracer, path))
        return false;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < TRIED_POINTS; i++) {
        g_autoptr(Substitution) point = substitution_new();
        FOR_EACH (const Atom, atom, draws) {
            g_auto(Poly) value = point_in(tracer_draw(tracer, atom), random);
            substitution_bind(point, atom, &value);
        }
        if (is_inside(tracer, path, point))
            return true;
    }
    return false;
}

bool path_is_likely(Tracer *tracer, const Path *path, const Constraints *known, Goal goal) {
    g_auto(Poly) chance = poly_copy(&path->weight);
    /* The chance that a draw passes the state is seldom of use, and can be slow to find. */
    FOR_CONSTRAINTS(fact, path->facts)
    if (poly_has_kind(&fact->value, ATOM_DRAW) && poly_has_kind(&fact->value, ATOM_VARIABLE) &&
        !path_is_steady(tracer, path))
        return false;
    return has_inner_point(tracer, path) ||
           (tracer_mean(&chance, tracer, NULL) && proves(tracer, known, &chance, goal));
}
