#include "continuous/passage.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "model/values.h"

void passage_clear(Passage *passage) {
    scalar_clear(&passage->ends[0]);
    scalar_clear(&passage->ends[1]);
}

Poly passage_variable(const Passage *passage, const Poly *position) {
    return passage->logarithmic
               ? poly_applied(passage->x->ring, ATOM_EXP, position, passage->direction)
               : poly_times(position, &SCALAR(passage->direction));
}

Poly passage_position(const Passage *passage) {
    Poly position = poly_atom(passage->x);
    if (passage->logarithmic)
        poly_function(&position, passage->x->ring, ATOM_LOG, &position);
    poly_scale(&position, &SCALAR(passage->direction));
    return position;
}

Poly passage_below(const Passage *passage, const Poly *position) {
    g_auto(Poly) x = poly_atom(passage->x), point = passage_variable(passage, position);
    return passage->direction > 0 ? less_than(passage->x->ring, &x, &point)
                                  : less_than(passage->x->ring, &point, &x);
}

/* Sets each flag to the one value that it can have while the guard holds. */
static void assume_guard(Poly *p, const Program *program) {
    g_autoptr(GPtrArray) flags = poly_unknowns(&program->guard);
    FOR_EACH (const Atom, flag, flags) {
        const Range *range = g_hash_table_lookup(program->head, flag);
        g_auto(Poly) only = POLY_ZERO, guard = POLY_ZERO;
        int possible = 0;
        for (guint i = 0; range && i < range->len; i++) {
            g_auto(Poly) value = poly_constant(scalar_at(range, i));
            poly_substitute(&guard, &program->guard, flag, &value);
            if (guard.length && !possible++)
                only = poly_take(&value);
        }
        if (possible == 1)
            poly_substitute(p, p, flag, &only);
    }
}

static Poly step_anywhere(const Passage *passage, const Poly *p) {
    Probe *probe = passage->probe;
    Poly mean = poly_copy(p);
    g_auto(Poly) position = poly_atom(passage->x), value = passage_variable(passage, &position);
    probe_through(probe, probe->body, &mean);
    assume_guard(&mean, probe->pass.program);
    poly_substitute(&mean, &mean, passage->x, &value);
    probe_finish(probe, &mean);
    return mean;
}

static const Monomial *region_of(const Passage *passage, const Atom *position) {
    return interval_region(position, passage->has_start ? &passage->ends[0] : NULL,
                           &passage->ends[1]);
}

Poly passage_step(const Passage *passage, const Poly *p) {
    Poly mean = step_anywhere(passage, p);
    pieces_restrict(&mean, region_of(passage, passage->x), passage->probe->integrator);
    return mean;
}

Poly passage_start(const Passage *passage, const Poly *p) {
    return probe_mean(passage->probe, passage->probe->init, p);
}

static bool never_happens(const Passage *passage, const Poly *event, const Monomial *region) {
    g_auto(Poly) alive = POLY_ZERO;
    poly_mul(&alive, event, &passage->probe->pass.program->guard);
    g_auto(Poly) chance = step_anywhere(passage, &alive);
    return pieces_vanish(&chance, region, passage->probe->integrator) &&
           !probe_failed(passage->probe);
}

/* The function of y > 0 as a sum of parts that each set in just past a point. */
static Poly by_onsets(const Poly *p, const Atom *y, Integrator *integrator) {
    g_autoptr(GArray) points = scalar_array_new(1);
    g_auto(Poly) before = POLY_ZERO;
    Poly sum = POLY_ZERO;
    add_thresholds(points, p, y, integrator);
    for (guint i = insert_in_order(points, &SCALAR(0), integrator); i < points->len; i++) {
        const Scalar *point = scalar_at(points, i);
        g_auto(Poly) now = poly_copy(p);
        pieces_restrict(&now, interval_region(y, point, i + 1 < points->len ? point + 1 : NULL),
                        integrator);
        g_auto(Poly) change = poly_minus(&now, &before);
        poly_push_multiple(&sum, &change, interval_region(y, point, NULL), &SCALAR(1));
        poly_replace(&before, poly_take(&now));
    }
    poly_settle(&sum);
    return sum;
}

/* The pieces are read off just below the level, and then shown to hold everywhere. */
static bool by_distance(Poly *r, const Passage *passage, const Poly *reach) {
    Probe *probe = passage->probe;
    const Monomial *region =
        monomial_mul(region_of(passage, passage->x), region_of(passage, probe->mark));
    g_auto(Poly) exact = poly_copy(reach), x = poly_atom(passage->x), y = poly_atom(passage->y),
                 mark = poly_atom(probe->mark), level = poly_constant(&passage->ends[1]),
                 near = poly_minus(&level, &y), ahead = poly_copy(&x),
                 distance = poly_minus(&mark, &x), guess = POLY_ZERO;
    pieces_restrict(&exact, region, probe->integrator);
    poly_addmul(&ahead, &y, &SCALAR(1));
    poly_substitute(&guess, &exact, probe->mark, &ahead);
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(&guess, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators) {
        g_auto(Poly) there = poly_atom(indicator);
        poly_substitute(&there, &there, passage->x, &near);
        poly_substitute(&guess, &guess, indicator, &there);
    }
    pieces_restrict(&guess, interval_region(passage->y, &SCALAR(0), NULL), probe->integrator);
    poly_replace(r, by_onsets(&guess, passage->y, probe->integrator));
    poly_substitute(&guess, r, passage->y, &distance);
    poly_addmul(&guess, &exact, &SCALAR(-1));
    return pieces_vanish(&guess, region, probe->integrator);
}

Poly passage_reach(const Passage *passage, const Monomial *m) {
    g_auto(Poly) mark = poly_atom(passage->probe->mark), test = passage_below(passage, &mark);
    poly_mul(&test, &test, &passage->probe->pass.program->guard);
    poly_mul_monomial(&test, m);
    return step_anywhere(passage, &test);
}

bool passage_kernel(Poly *r, const Passage *passage, const Monomial *m) {
    g_auto(Poly) reach = passage_reach(passage, m);
    return by_distance(r, passage, &reach);
}

static bool fits(const Passage *passage, const Poly *reach) {
    const Monomial *region = region_of(passage, passage->x);
    g_auto(Poly) level = poly_constant(&passage->ends[1]),
                 short_of = passage_below(passage, &level), beyond = poly_complement(&short_of),
                 x = poly_atom(passage->x), kernel = POLY_ZERO,
                 positive = poly_applied(passage->x->ring, ATOM_POSITIVE, &x, 1),
                 other = poly_complement(&positive);
    return by_distance(&kernel, passage, reach) && kernel.length &&
           !poly_mentions(&kernel, passage->x) && never_happens(passage, &beyond, region) &&
           (!passage->logarithmic || never_happens(passage, &other, region));
}

static bool find_ends(Passage *passage) {
    Probe *probe = passage->probe;
    g_auto(Poly) reach = passage_reach(passage, NULL);
    g_autoptr(GArray) points = scalar_array_new(0);
    add_thresholds(points, &reach, probe->mark, probe->integrator);
    for (guint level = points->len; level-- && !probe_failed(probe);)
        for (guint start = 0; start <= level; start++) {
            passage->has_start = start;
            scalar_set(&passage->ends[0], scalar_at(points, start - passage->has_start));
            scalar_set(&passage->ends[1], scalar_at(points, level));
            if (fits(passage, &reach))
                return true;
        }
    return false;
}

bool passage_find(Passage *passage, Probe *probe) {
    enum { MOST_CANDIDATES = 4 };
    g_autoptr(GPtrArray) candidates = compared_variables(probe->pass.program);
    passage->probe = probe;
    passage->y = ring_variable(probe->ring, "y'");
    for (int kind = 0; kind < 4; kind++)
        FOR_EACH (const Atom, x, candidates) {
            passage->x = x;
            passage->direction = kind % 2 ? -1 : 1;
            passage->logarithmic = kind >= 2;
            if (x_index < MOST_CANDIDATES && find_ends(passage))
                return true;
            probe_reset(probe);
        }
    return false;
}
