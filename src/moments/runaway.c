/* By Dickson's lemma, an endless closure has a chain in which each monomial divides the next, or in
 * which the functions keep changing. */
#include "moments/runaway.h"

#include "base/each.h"
#include "moments/functions.h"

enum { MUCH_WORK = 5000, GROWTH_STEPS = 3, STEEP_GROWTH = 4, FUNCTION_STEPS = 6 };

static bool is_function(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom_is_function(atom);
}

/* Whether m is the ancestor times something that can grow without end. */
static bool has_outgrown(const Monomial *m, const Monomial *ancestor, const Cycles *cycles) {
    FOR_POWERS (power, ancestor)
        if (monomial_exponent(m, power->atom) < power->exponent)
            return false;
    FOR_POWERS (power, m)
        if (ancestor && power->exponent > monomial_exponent(ancestor, power->atom) &&
            cycles_can_grow(cycles, power->atom))
            return true;
    return false;
}

static const Atom *changed_function(const Monomial *functions, const Monomial *before) {
    FOR_POWERS (power, functions)
        if (!monomial_exponent(before, power->atom))
            return power->atom;
    return NULL;
}

const Atom *monomial_threshold(const Monomial *m) {
    FOR_POWERS (power, m)
        if (power->atom->kind >= ATOM_POSITIVE)
            return power->atom;
    return NULL;
}

bool check_thresholds(const Poly *p, int most, const Program *program, Error **error) {
    const Atom *last = NULL;
    int count = 0;
    for (int i = 0; p->length > most && i < p->length; i++) {
        const Atom *found = monomial_threshold(p->terms[i].monomial);
        last = found ? found : last;
        count += found != NULL;
    }
    return count <= most || refuse_function(program, last, error);
}

bool check_runaway(Cache *cache, const Monomial *m, const GPtrArray *ancestors, int work,
                   Error **error) {
    const Monomial *plain, *functions = monomial_split(&plain, m, is_function, NULL);
    const Atom *changed = NULL;
    int growth = 0, changes = 0;
    FOR_EACH (const Monomial, ancestor, ancestors) {
        const Monomial *earlier,
            *earlier_functions = monomial_split(&earlier, ancestor, is_function, NULL);
        if (has_outgrown(plain, earlier, cache_cycles(cache)))
            growth += monomial_degree(plain) >= STEEP_GROWTH * monomial_degree(earlier)
                          ? GROWTH_STEPS
                          : 1;
        if (earlier == plain && earlier_functions &&
            changed_function(functions, earlier_functions)) {
            changed = changed_function(functions, earlier_functions);
            changes++;
        }
    }
    if (changes >=
        (work > MUCH_WORK || (changed && changed->kind > ATOM_FLOOR) ? 2 : FUNCTION_STEPS))
        return refuse_function(cache_program(cache), changed, error);
    if (growth < (work > MUCH_WORK ? 1 : GROWTH_STEPS))
        return true;
    if (functions && functions->powers->atom->kind == ATOM_POSITIVE)
        return refuse_function(cache_program(cache), functions->powers->atom, error);
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(m);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    cycles_blame(cache_cycles(cache), variables, error);
    return error_mark(error, CAUSE_UNSOLVABLE);
}
