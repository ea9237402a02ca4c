#include "integration/pieces.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/polytope.h"
#include "integration/rewrite.h"

static bool is_indicator(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom->kind == ATOM_POSITIVE;
}

static bool is_function(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom_is_function(atom);
}

static void patch_clear(void *patch) {
    poly_clear(&((Patch *)patch)->integrand);
}

GArray *poly_patches(const Poly *p) {
    GArray *patches = g_array_new(false, false, sizeof(Patch));
    g_array_set_clear_func(patches, patch_clear);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    FOR_TERMS (term, p) {
        const Monomial *rest, *region = monomial_split(&rest, term->monomial, is_indicator, NULL);
        if (!g_hash_table_contains(places, region)) {
            g_hash_table_insert(places, (void *)region, GUINT_TO_POINTER(patches->len));
            g_array_append_vals(patches, &(Patch){region, POLY_ZERO}, 1);
        }
        guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, region));
        poly_push(&patch_at(patches, place)->integrand, rest, &term->coefficient);
    }
    for (guint i = 0; i < patches->len; i++)
        poly_settle(&patch_at(patches, i)->integrand);
    return patches;
}

Poly patch_poly(const Patch *patch) {
    Poly p = POLY_ZERO;
    poly_push_multiple(&p, &patch->integrand, patch->region, &SCALAR(1));
    poly_settle(&p);
    return p;
}

Poly pieces_not_negative(const Poly *p, const Integrator *integrator) {
    if (integrator_is_atomless(integrator, p))
        return poly_applied(integrator->ring, ATOM_POSITIVE, p, 1);
    g_auto(Poly) negative = poly_applied(integrator->ring, ATOM_POSITIVE, p, -1);
    return poly_complement(&negative);
}

static bool count_piece(Integrator *integrator) {
    if (++integrator->pieces <= LIMIT_PIECES)
        return !integrator->trouble;
    Error **error = integrator_error(integrator);
    fail(error, NO_SPAN, "its integral exceeds the limit of %d pieces", LIMIT_PIECES);
    return error_mark(error, CAUSE_LIMIT);
}

/* An indicator with none inside it, that stands at least this deep in functions. */
static const Atom *find_indicator(const Poly *p, int depth) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *inner = find_indicator(&power->atom->argument, depth - 1);
            if (inner || (depth <= 0 && power->atom->kind == ATOM_POSITIVE))
                return inner ? inner : power->atom;
        }
    return NULL;
}

static void substitute_truth(Poly *p, const Atom *indicator, bool holds) {
    g_auto(Poly) truth = poly_constant(&SCALAR(holds));
    poly_substitute(p, p, indicator, &truth);
}

/* Moves the terms that mention the atom out of p. */
static Poly take_terms(Poly *p, const Atom *atom) {
    Poly parts[2] = {POLY_ZERO, POLY_ZERO};
    FOR_TERMS (term, p) {
        const Monomial *rest;
        poly_push(&parts[monomial_involving(&rest, term->monomial, atom) != NULL], term->monomial,
                  &term->coefficient);
    }
    poly_replace(p, parts[0]);
    return parts[1];
}

/* Pushes factor * region * p onto the sum, by cases on the indicators inside functions. */
static void push_flattened(Poly *sum, Poly *p, const Monomial *region, const Scalar *factor,
                           Integrator *integrator) {
    const Atom *inner;
    g_auto(Scalar) weight = SCALAR(0);
    while ((inner = find_indicator(p, 1)) && count_piece(integrator)) {
        g_auto(Poly) affected = take_terms(p, inner), holds = poly_atom(inner),
                     opposite = poly_times(&inner->argument, &SCALAR(-1)),
                     fails = pieces_not_negative(&opposite, integrator);
        for (int truth = 0; truth < 2; truth++) {
            g_auto(Poly) value = poly_copy(&affected);
            substitute_truth(&value, inner, truth);
            FOR_TERMS (side, truth ? &holds : &fails) {
                const Monomial *narrower = monomial_mul(region, side->monomial);
                g_auto(Poly) copy = poly_copy(&value);
                scalar_mul(&weight, factor, &side->coefficient);
                if (copy.length && !region_excludes(narrower, NULL))
                    push_flattened(sum, &copy, narrower, &weight, integrator);
            }
        }
    }
    poly_push_multiple(sum, p, region, factor);
}

/* Of two inequalities with the same slopes, only the constants tell which is the stronger. */
static bool is_outdone(const Atom *indicator, const Monomial *others, Integrator *integrator) {
    const Poly *own = &indicator->argument;
    FOR_POWERS (power, others) {
        const Poly *other = &power->atom->argument;
        if (own->terms[own->length - 1].monomial != other->terms[other->length - 1].monomial)
            continue;
        g_auto(Poly) gap = poly_minus(other, own);
        if (poly_is_constant(&gap) && !integrator_is_positive(integrator, poly_constant_term(&gap)))
            return true;
    }
    return false;
}

static bool has_opposites(const Monomial *region, Integrator *integrator) {
    FOR_POWERS (first, region)
        for (const Power *second = region->powers; second < first; second++) {
            const Poly *a = &first->atom->argument, *b = &second->atom->argument;
            if (a->terms[a->length - 1].monomial != b->terms[b->length - 1].monomial)
                continue;
            g_auto(Poly) room = poly_copy(a);
            poly_addmul(&room, b, &SCALAR(1));
            if (poly_is_constant(&room) &&
                !integrator_is_positive(integrator, poly_constant_term(&room)))
                return true;
        }
    return false;
}

static Poly pruned(const Monomial *region, Integrator *integrator) {
    if (!count_piece(integrator) || region_excludes(region, NULL) ||
        has_opposites(region, integrator))
        return POLY_ZERO;
    const Monomial *kept = region;
    FOR_POWERS (power, region) {
        const Monomial *others = monomial_without(kept, power->atom);
        if (region_implies(others, &power->atom->argument) ||
            is_outdone(power->atom, others, integrator))
            kept = others;
    }
    return poly_monomial(kept);
}

static const Poly *simplified(const Monomial *functions, Integrator *integrator);

static Poly simplify_anew(const Monomial *functions, Integrator *integrator) {
    Poly p = poly_monomial(functions);
    if (rewrite_functions(&p, functions, integrator)) {
        pieces_simplify(&p, integrator);
        return p;
    }
    const Monomial *rest, *region = monomial_split(&rest, functions, is_indicator, NULL);
    if (!region)
        return p;
    poly_replace(&p, rest ? poly_copy(simplified(region, integrator)) : pruned(region, integrator));
    poly_mul_monomial(&p, rest);
    return p;
}

static const Poly *simplified(const Monomial *functions, Integrator *integrator) {
    GArray *known = g_hash_table_lookup(integrator->simplified, functions);
    if (!known) {
        known = poly_array_new(0);
        poly_array_add(known, simplify_anew(functions, integrator));
        g_hash_table_insert(integrator->simplified, (void *)functions, known);
    }
    return poly_at(known, 0);
}

void pieces_simplify(Poly *p, Integrator *integrator) {
    g_auto(Poly) flat = POLY_ZERO;
    push_flattened(&flat, p, NULL, &SCALAR(1), integrator);
    poly_settle(&flat);
    integrator->terms += flat.length;
    poly_clear(p);
    FOR_TERMS (term, &flat) {
        const Monomial *rest, *functions = monomial_split(&rest, term->monomial, is_function, NULL);
        if (!integrator->trouble)
            poly_push_multiple(p, simplified(functions, integrator), rest, &term->coefficient);
    }
    poly_settle(p);
    poly_cancel_reciprocals(p);
}

static bool is_empty(const Monomial *region, const Poly *argument, slong sign,
                     Integrator *integrator) {
    g_auto(Poly) narrower = poly_applied(integrator->ring, ATOM_POSITIVE, argument, sign);
    poly_mul_monomial(&narrower, region);
    pieces_simplify(&narrower, integrator);
    return !narrower.length;
}

void pieces_restrict(Poly *p, const Monomial *region, Integrator *integrator) {
    pieces_simplify(p, integrator);
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        if (is_empty(region, &indicator->argument, 1, integrator))
            substitute_truth(p, indicator, false);
        else if (monomial_exponent(region, indicator) ||
                 (poly_is_linear(&indicator->argument) &&
                  is_empty(region, &indicator->argument, -1, integrator)))
            substitute_truth(p, indicator, true);
}

/* Where the argument of the indicator is 0. */
static bool vanishes_on_border(const Poly *p, const Atom *indicator, const Monomial *region,
                               Integrator *integrator) {
    const Poly *argument = &indicator->argument;
    if (integrator_is_atomless(integrator, argument))
        return true;
    g_auto(Poly) value = poly_copy(p), root = POLY_ZERO, within = poly_monomial(region);
    g_auto(Scalar) slope = SCALAR(0);
    substitute_truth(&value, indicator, false);
    const Atom *variable = argument->terms[argument->length - 1].monomial->powers->atom;
    if (!atom_is_function(variable) && poly_split_linear(&slope, &root, argument, variable) &&
        scalar_is_rational(&slope)) {
        scalar_div(&slope, &SCALAR(-1), &slope);
        poly_scale(&root, &slope);
        poly_substitute(&value, &value, variable, &root);
        poly_substitute(&within, &within, variable, &root);
        pieces_simplify(&within, integrator);
    }
    FOR_TERMS (term, &within)
        if (!pieces_vanish(&value, term->monomial, integrator))
            return false;
    return true;
}

bool pieces_vanish(const Poly *p, const Monomial *region, Integrator *integrator) {
    g_auto(Poly) value = poly_copy(p);
    pieces_restrict(&value, region, integrator);
    const Atom *indicator = find_indicator(&value, 0);
    if (integrator->trouble)
        return false;
    if (!indicator) {
        FOR_TERMS (term, &value)
            if (scalar_vanishes(&term->coefficient) != TRUTH_YES)
                return false;
        return true;
    }
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) side =
                         poly_applied(integrator->ring, ATOM_POSITIVE, &indicator->argument, sign),
                     there = poly_copy(&value);
        substitute_truth(&there, indicator, sign > 0);
        if (!is_empty(region, &indicator->argument, sign, integrator) &&
            !pieces_vanish(&there, monomial_mul(region, side.terms->monomial), integrator))
            return false;
    }
    return vanishes_on_border(&value, indicator, region, integrator);
}
