/* Cuts a patch where a function of the dummies jumps or changes its sign. */
#include "algebra/elementary.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/isolation.h"
#include "integration/moves.h"
#include "integration/polytope.h"

enum { MOST_CUTS = 1024 };

/* A whole number that sign*p does not pass in the region, or 0 if there is none below the limit. */
static slong find_ceiling(const Poly *p, slong sign, const Monomial *region) {
    for (slong ceiling = 1; ceiling <= MOST_CUTS; ceiling *= 2) {
        g_auto(Poly) beyond = poly_times(p, &SCALAR(sign));
        poly_add_constant(&beyond, &SCALAR(-ceiling));
        if (region_excludes(region, &beyond))
            return ceiling;
    }
    return 0;
}

bool list_floors(Poly *r, const Patch *patch, Integrator *integrator) {
    g_auto(Poly) whole = patch_poly(patch);
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    poly_collect(&whole, ATOM_FLOOR, floors);
    FOR_EACH (const Atom, floor, floors) {
        const Poly *argument = &floor->argument;
        slong below = find_ceiling(argument, -1, patch->region),
              above = find_ceiling(argument, 1, patch->region);
        if (!below || !above || !integrator_is_atomless(integrator, argument))
            continue;
        for (slong k = -below; k < above; k++) {
            g_auto(Poly) value = poly_constant(&SCALAR(k)),
                         stretch = poly_between(floor->ring, argument, &SCALAR(k), &SCALAR(k + 1));
            poly_substitute(&value, &whole, floor, &value);
            poly_add_product(r, &value, &stretch);
        }
        return true;
    }
    return false;
}

/* The constant bounds that the region puts on u. */
static void find_ends(Scalar ends[2], bool bounded[2], const Monomial *region, const Atom *u,
                      Integrator *integrator) {
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    FOR_POWERS (power, region)
        if (poly_split_linear(&slope, &rest, &power->atom->argument, u) &&
            poly_is_constant(&rest) && !scalar_is_zero(&slope)) {
            int end = integrator_sign(integrator, &slope) < 0;
            bounded[end] = true;
            scalar_div(&ends[end], poly_constant_term(&rest), &slope);
            scalar_neg(&ends[end], &ends[end]);
        }
}

/* A sinusoid is height*cos(frequency*u - phase) + level. */
typedef struct {
    Scalar height, frequency, phase;
} Sinusoid;

static void sinusoid_clear(Sinusoid *wave) {
    scalar_clear(&wave->height);
    scalar_clear(&wave->frequency);
    scalar_clear(&wave->phase);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sinusoid, sinusoid_clear)

static bool read_sinusoid(Sinusoid *wave, const Poly *p, const Atom *u, Integrator *integrator) {
    Field *field = ring_field(u->ring);
    const Poly *angle = NULL;
    g_auto(Scalar) sine = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    FOR_TERMS (term, p) {
        if (!term->monomial)
            continue;
        const Atom *atom = term->monomial->powers->atom;
        if (monomial_degree(term->monomial) > 1 ||
            (atom->kind != ATOM_COS && atom->kind != ATOM_SIN) ||
            (angle && !poly_equal(angle, &atom->argument)))
            return false;
        angle = &atom->argument;
        scalar_set(atom->kind == ATOM_COS ? &wave->height : &sine, &term->coefficient);
    }
    if (!angle || !poly_split_linear(&wave->frequency, &rest, angle, u))
        return false;
    if (scalar_is_zero(&wave->height)) {
        scalar_swap(&wave->height, &sine);
        scalar_acos(&wave->phase, field, &sine);
        return true;
    }
    if (!integrator_require_divisor(integrator, &wave->height))
        return false;
    g_auto(Scalar) stretch = SCALAR(1);
    scalar_div(&sine, &sine, &wave->height);
    scalar_atan(&wave->phase, field, &sine);
    scalar_addmul(&stretch, &sine, &sine);
    integrator_sqrt(&stretch, integrator, &stretch);
    scalar_mul(&wave->height, &wave->height, &stretch);
    return true;
}

/* The number of whole turns in the angle at the point, rounded down. */
static bool count_turns(slong *turns, const Sinusoid *wave, const Scalar *point,
                        const Scalar *turn) {
    g_auto(Scalar) angle = SCALAR(0);
    scalar_mul(&angle, &wave->frequency, point);
    scalar_div(&angle, &angle, turn);
    scalar_floor(&angle, scalar_field(turn), &angle);
    return scalar_get_si(turns, &angle, -MOST_CUTS, MOST_CUTS);
}

/* The cosine is above c within acos(c) of its crests. */
static bool cut_sinusoid(Poly *r, const Poly *p, const Atom *u, const Scalar ends[2],
                         Integrator *integrator) {
    g_auto(Sinusoid) wave = {SCALAR(0), SCALAR(0), SCALAR(0)};
    g_auto(Scalar) c = SCALAR(0), room = SCALAR(0), turn = SCALAR(0), low = SCALAR(0),
                   high = SCALAR(0);
    slong first, last;
    scalar_set_pi(&turn, ring_field(u->ring));
    scalar_scale(&turn, &turn, 2, 1);
    if (!read_sinusoid(&wave, p, u, integrator) || !count_turns(&first, &wave, &ends[0], &turn) ||
        !count_turns(&last, &wave, &ends[1], &turn))
        return false;
    scalar_mul(&room, &wave.height, &wave.height);
    scalar_submul(&room, poly_constant_term(p), poly_constant_term(p));
    if (!integrator_is_positive(integrator, &room)) {
        poly_replace(
            r, poly_constant(&SCALAR(integrator_is_positive(integrator, poly_constant_term(p)))));
        return true;
    }
    scalar_div(&c, poly_constant_term(p), &wave.height);
    scalar_neg(&c, &c);
    scalar_acos(&c, ring_field(u->ring), &c);
    g_auto(Poly) angle = poly_atom(u);
    poly_scale(&angle, &wave.frequency);
    for (slong k = MIN(first, last) - 1; k <= MAX(first, last) + 1; k++) {
        scalar_set(&high, &wave.phase);
        scalar_addmul(&high, &turn, &SCALAR(k));
        scalar_sub(&low, &high, &c);
        scalar_add(&high, &high, &c);
        g_auto(Poly) crest = poly_between(u->ring, &angle, &low, &high);
        poly_addmul(r, &crest, &SCALAR(1));
    }
    if (integrator_sign(integrator, &wave.height) < 0)
        poly_replace(r, poly_complement(r));
    return true;
}

static bool cut_by_isolation(Poly *r, const Poly *p, const Atom *u, const Scalar *const ends[2]) {
    g_autoptr(GArray) roots = scalar_array_new(0);
    g_auto(Poly) x = poly_atom(u);
    bool positive;
    if (!isolate_crossings(roots, &positive, p, u, ends))
        return false;
    for (guint i = !positive; i <= roots->len; i += 2) {
        g_auto(Poly) stretch = poly_between(u->ring, &x, i ? scalar_at(roots, i - 1) : NULL,
                                            i < roots->len ? scalar_at(roots, i) : NULL);
        poly_addmul(r, &stretch, &SCALAR(1));
    }
    return true;
}

bool cut_at_roots(Poly *r, const Patch *patch, Integrator *integrator) {
    FOR_POWERS (power, patch->region) {
        const Poly *p = &power->atom->argument;
        g_autoptr(GPtrArray) unknowns = poly_unknowns(p);
        if (unknowns->len != 1 || !integrator_differential(integrator, unknowns->pdata[0]))
            continue;
        const Atom *u = unknowns->pdata[0];
        g_autoptr(GArray) parts = poly_by_powers(p, u), ends = scalar_array_new(2);
        bool bounded[2] = {false, false};
        if (parts && parts->len <= 3)
            continue;
        find_ends(scalar_at(ends, 0), bounded, patch->region, u, integrator);
        const Scalar *points[] = {bounded[0] ? scalar_at(ends, 0) : NULL,
                                  bounded[1] ? scalar_at(ends, 1) : NULL};
        if (!(bounded[0] && bounded[1] && cut_sinusoid(r, p, u, scalar_at(ends, 0), integrator)) &&
            !cut_by_isolation(r, p, u, points))
            continue;
        poly_mul(r, r, &patch->integrand);
        poly_mul_monomial(r, monomial_without(patch->region, power->atom));
        return true;
    }
    return false;
}
