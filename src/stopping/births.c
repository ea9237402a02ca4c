#include "stopping/births.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "notation/trees.h"
#include "stopping/course.h"
#include "stopping/prover.h"
#include "summation/sequences.h"

typedef struct {
    RandomWalk *walk;
    const Study *study;
    const Atom *count, *total; /* the second is NULL if nothing accumulates */
    const Symbol *k;           /* stands for the count */
    Scalar first, barrier;
    slong direction;
    Poly asked; /* in the total */
} Births;

static void births_clear(Births *births) {
    scalar_clear(&births->first);
    scalar_clear(&births->barrier);
    poly_clear(&births->asked);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Births, births_clear)

/* A polynomial in the count alone, as a rational function of k. */
static bool in_count(Scalar *r, const Births *births, const Poly *p) {
    g_auto(Scalar) k = SCALAR(0);
    scalar_set_symbol(&k, births->k);
    g_auto(Poly) value = poly_constant(&k), reduced = walk_reduced(births->walk, p);
    poly_substitute(&value, &reduced, births->count, &value);
    scalar_set(r, poly_constant_term(&value));
    return poly_is_constant(&value);
}

static slong step_of(const Births *births, const Path *path) {
    g_auto(Poly) own = poly_atom(births->count),
                 change = path_change(births->walk->tracer, path, &own);
    slong step;
    return poly_is_constant(&change) && scalar_get_si(&step, poly_constant_term(&change), -1, 1)
               ? step
               : 2;
}

/* The loop goes on exactly until the count reaches one barrier. */
static bool find_barrier(Births *births) {
    const Study *study = births->study;
    const Poly *hit = barrier_hit(study, study->leaving->pdata[0]);
    g_auto(Poly) bound = hit ? walk_reduced(births->walk, hit) : POLY_ZERO;
    if (poly_is_constant(&bound) || bound.length > 1 + !scalar_is_zero(poly_constant_term(&bound)))
        return false;
    g_assert(bound.terms);
    const Term *linear = &bound.terms[bound.length - 1];
    births->count = linear->monomial->powers->atom;
    scalar_div(&births->barrier, poly_constant_term(&bound), &linear->coefficient);
    scalar_neg(&births->barrier, &births->barrier);
    births->direction = step_of(births, study->leaving->pdata[0]);
    g_auto(Poly) own = poly_atom(births->count), end = poly_constant(&births->barrier),
                 distance = poly_difference(&end, &own);
    g_auto(Poly) start = path_value(study->tracer, study->entries->pdata[0], &own),
                 length = poly_difference(&end, &start);
    scalar_set(&births->first, poly_constant_term(&start));
    poly_scale(&distance, &SCALAR(births->direction));
    FOR_EACH (const Path, path, study->leaving)
        if (barrier_hit(study, path) != hit)
            return false;
    FOR_EACH (const Path, step, study->steps)
        if (step_of(births, step) && step_of(births, step) != births->direction)
            return false;
    const Region *region = study->regions->pdata[0];
    return labs(births->direction) == 1 && poly_is_constant(&start) &&
           proves_whole(study->tracer, NULL, &length) &&
           proves(study->tracer, region->known, &distance, GOAL_POSITIVE);
}

static bool find_asked(Births *births) {
    const RandomWalk *walk = births->walk;
    g_autoptr(GPtrArray) unmoved = paths_unmoved(walk->tracer, NULL), variables = g_ptr_array_new();
    Path *at_end = unmoved->pdata[0];
    g_auto(Poly) end = poly_constant(&births->barrier);
    for (guint i = 0; i < at_end->values->len; i++)
        poly_substitute(poly_at(at_end->values, i), poly_at(walk->hull, i), births->count, &end);
    Study ended = {.tracer = walk->tracer};
    if (!reading_after(&births->asked, walk, &ended, at_end) || poly_has_function(&births->asked))
        return false;
    poly_collect(&births->asked, ATOM_VARIABLE, variables);
    births->total = variables->len ? variables->pdata[0] : NULL;
    return variables->len <= 1;
}

/* The series of E[weight * exp(s * what is added)] over the paths that move, or that wait. */
static bool step_series(Univariate *r, const Births *births, bool moving, int order) {
    const Region *region = births->study->regions->pdata[0];
    Tracer *tracer = births->walk->tracer;
    g_auto(Poly) own = births->total ? poly_atom(births->total) : POLY_ZERO, mean = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_EACH (const Path, path, region->paths) {
        g_auto(Poly) added = path_change(tracer, path, &own), power = poly_monomial(NULL);
        for (int j = 0; (step_of(births, path) != 0) == moving && j <= order; j++) {
            if (!path_mean(&mean, tracer, path, &power, NULL) ||
                !in_count(&coefficient, births, &mean))
                return false;
            scalar_add(&coefficient, &coefficient, univariate_coefficient(r, j));
            univariate_set_coefficient(r, j, &coefficient);
            poly_mul(&power, &power, &added);
            poly_scale(&power, &(Scalar){{1, j + 1}, NULL});
        }
        g_auto(Poly) reduced = walk_reduced(births->walk, &added);
        if (births->total && poly_mentions(&reduced, births->total))
            return false;
    }
    return true;
}

/* Adds sign * log(u/u(0)), by (log u)' * u = u'. */
static void add_logarithm(GArray *sum, const Univariate *u, slong sign) {
    g_autoptr(GArray) slopes = scalar_array_new(sum->len);
    g_auto(Scalar) term = SCALAR(0);
    for (guint j = 1; j < sum->len; j++) {
        Scalar *slope = scalar_at(slopes, j);
        scalar_scale(slope, univariate_coefficient(u, (int)j), j, 1);
        for (guint i = 1; i < j; i++)
            scalar_submul(slope, scalar_at(slopes, i), univariate_coefficient(u, (int)(j - i)));
        scalar_div(slope, slope, univariate_coefficient(u, 0));
        scalar_scale(&term, slope, sign, j);
        scalar_add(scalar_at(sum, j), scalar_at(sum, j), &term);
    }
}

static bool always_moves(const Births *births) {
    const Region *region = births->study->regions->pdata[0];
    g_auto(Poly) own = poly_atom(births->count), drift = POLY_ZERO;
    return study_moment(&drift, births->study, region, &own, 1) &&
           (births->direction > 0 ? proves : proves_opposite)(births->walk->tracer, region->known,
                                                              &drift, GOAL_POSITIVE);
}

/* The logarithm of the generating function of all that is added. One wait has moving/(1 - waiting).
 */
static GArray *cumulant_series(const Births *births, int order, GPtrArray *working) {
    g_auto(Univariate) moving = UNIVARIATE_ZERO, waiting = UNIVARIATE_ZERO,
                       rest = univariate_constant(&SCALAR(1));
    if (!step_series(&moving, births, true, order) ||
        !step_series(&waiting, births, false, order)) {
        walk_unsuited(births->walk);
        return NULL;
    }
    g_autoptr(GArray) series = scalar_array_new((guint)order + 1);
    g_auto(Scalar) last = SCALAR(0), cumulant = SCALAR(0), factorial = SCALAR(1);
    univariate_addmul(&rest, &waiting, &SCALAR(-1));
    add_logarithm(series, &moving, 1);
    add_logarithm(series, &rest, -1);
    scalar_sub(&last, &births->barrier, &SCALAR(births->direction));
    const Scalar *low = births->direction > 0 ? &births->first : &last,
                 *high = births->direction > 0 ? &last : &births->first;
    phrases_add(working,
                "For k from %S to %S, %s leaves k with the chance %S in each iteration. These "
                "waits are independent.",
                low, high, births->count->name, univariate_coefficient(&moving, 0));
    for (int j = 1; j <= order; j++) {
        scalar_scale(&factorial, &factorial, j, 1);
        scalar_mul(&cumulant, scalar_at(series, j), &factorial);
        if (!scalar_sum(scalar_at(series, j), &cumulant, births->k, low, high,
                        births->walk->provisos))
            return NULL;
        phrases_add(working,
                    "What one wait adds to %s has cumulant %d equal to %S, and these sum to %S.",
                    births->total->name, j, &cumulant, scalar_at(series, j));
        scalar_div(scalar_at(series, j), scalar_at(series, j), &factorial);
    }
    return g_steal_pointer(&series);
}

/* The sum over j of E[added^j]/j! times the mean of the j-th derivative of what was asked. */
static bool combine(Scalar *r, const Births *births, const GArray *logarithm) {
    g_autoptr(GArray) moments = scalar_array_new(logarithm->len);
    g_auto(Scalar) term = SCALAR(0);
    g_auto(Poly) derivative = poly_copy(&births->asked);
    scalar_set_si(r, 0, 1);
    scalar_set_si(scalar_at(moments, 0), 1, 1);
    for (guint j = 0; j < logarithm->len; j++) {
        for (guint i = 1; i <= j; i++) {
            scalar_scale(&term, scalar_at(logarithm, i), i, j);
            scalar_addmul(scalar_at(moments, j), &term, scalar_at(moments, j - i));
        }
        if (!mean_at_entry(&term, births->study, &derivative))
            return walk_unsuited(births->walk);
        scalar_addmul(r, &term, scalar_at(moments, j));
        Poly next = POLY_ZERO;
        FOR_TERMS (own, &derivative) {
            int degree = monomial_degree(own->monomial);
            scalar_scale(&term, &own->coefficient, degree, 1);
            if (degree)
                poly_push(&next, monomial_power(births->total, degree - 1), &term);
        }
        poly_settle(&next);
        poly_replace(&derivative, next);
    }
    return true;
}

static bool varies_with_state(const RandomWalk *walk) {
    FOR_EACH (const Path, step, walk->steps)
        if (poly_has_kind(&step->weight, ATOM_VARIABLE) || poly_has_kind(&step->weight, ATOM_DRAW))
            return true;
    FOR_EACH (const Draw, draw, walk->tracer->noises->draws)
        if (draw->definition && !draw_is_fixed(draw))
            return true;
    return false;
}

bool mean_by_births(Scalar *r, RandomWalk *walk, GPtrArray *working) {
    g_autoptr(Study) study = varies_with_state(walk) ? walk_study(walk, true) : NULL;
    const char *index = program_has_constant(&walk->tracer->program, "k") ? "j" : "k";
    g_auto(Births) births = {
        walk,      study,     NULL, NULL,     field_bound(walk->provisos->field, index),
        SCALAR(0), SCALAR(0), 0,    POLY_ZERO};
    if (!study || study->regions->len != 1 || !find_barrier(&births) || !always_moves(&births) ||
        !find_asked(&births))
        return walk_unsuited(walk);
    g_autoptr(GArray) logarithm = cumulant_series(
        &births, births.total ? poly_degree_in(&births.asked, births.total) : 0, working);
    return logarithm && combine(r, &births, logarithm);
}
