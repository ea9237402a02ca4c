#include "moments/together.h"

#include "moments/existence.h"
#include "moments/joint.h"

static bool first_and_later(Scalar *first, Scalar *later, Cache *cache, const Poly *p,
                            Conditions *conditions) {
    BackwardPass pass = cache_pass(cache, conditions, NULL);
    g_auto(Poly) next = poly_copy(p);
    if (!pre_expectation(&next, cache_stages(cache), &pass, NULL) ||
        !(poly_is_constant(&next) || poly_equal(&next, p)) ||
        !cache_initial_value(first, cache, p, &pass))
        return false;
    scalar_set(later, poly_is_constant(&next) ? poly_constant_term(&next) : first);
    return true;
}

Formula *mean_kept_together(Cache *cache, const Poly *p, Conditions *conditions) {
    const Program *program = cache_program(cache);
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    g_auto(Scalar) first = SCALAR(0), later = SCALAR(0);
    poly_collect(p, ATOM_POSITIVE, indicators);
    if (p->length < 2 || !indicators->len ||
        !(statements_have_density(program->init) || statements_have_density(program->body)) ||
        (divergence_risk(cache, p) != RISK_NONE &&
         !first_and_later(&first, &later, cache_blurred(cache), p, conditions)) ||
        !first_and_later(&first, &later, cache, p, conditions))
        return NULL;
    Sequence *s = sequence_constant(&later);
    sequence_set_value(s, 0, &first);
    return formula_of(s);
}
