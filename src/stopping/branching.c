/* The next size is a sum of draws, each of which is a sum over the members or over another draw.
 * So E[s^next] is a power of one function of s, which is found from the last draw backwards. */
#include "stopping/branching.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "stopping/chance.h"

enum { WIDEST_DRAW = 40, LARGEST_FACTOR = 64 };

/* A counted loop has added `count` independent copies of what each of its paths adds. */
typedef struct {
    const Atom *sum, *target;
    Poly count;
    GPtrArray *paths;
} Brood;

typedef struct {
    Tracer *tracer;
    GPtrArray *broods;
    const Atom *size;
} Family;

static void brood_free(void *data) {
    Brood *brood = data;
    poly_clear(&brood->count);
    g_ptr_array_unref(brood->paths);
    g_free(brood);
}

void population_clear(Population *population) {
    scalar_clear(&population->start);
    scalar_clear(&population->mean);
    scalar_clear(&population->generating);
}

/* The size is a whole number. */
static void drop_floors(Poly *p, const Family *family) {
    g_autoptr(GPtrArray) floors = g_ptr_array_new();
    g_autoptr(Constraints) known = constraints_new();
    constraints_add_whole(known, family->size);
    poly_collect(p, ATOM_FLOOR, floors);
    FOR_EACH (const Atom, atom, floors)
        if (proves_whole(family->tracer, known, &atom->argument))
            poly_substitute(p, p, atom, &atom->argument);
}

static bool cross_brood(const Runner *runner, GPtrArray *paths, const Code *loop) {
    const Family *family = runner->data;
    Tracer *tracer = runner->tracer;
    g_auto(Poly) count = POLY_ZERO;
    g_autoptr(GPtrArray) body = paths_unmoved(tracer, NULL),
                         assigned = tracer_assigned(tracer, loop->body);
    if (paths->len != 1 || !loop->count ||
        !tracer_compile(&count, tracer, loop->count, false, NULL) ||
        !run_block(&(Runner){tracer, WIDEST_DRAW, NULL, NULL, NULL}, body, loop->body))
        return false;
    Path *path = paths->pdata[0];
    poly_replace(&count, path_value(tracer, path, &count));
    drop_floors(&count, family);
    g_auto(Poly) rate = poly_coefficient(&count, family->size, 1),
                 rest = poly_coefficient(&count, family->size, 0);
    if (!poly_is_constant(&rate) || !poly_is_constant(&rest) ||
        poly_degree_in(&count, family->size) > 1)
        return false;
    FOR_EACH (const Atom, variable, assigned) {
        Brood brood = {tracer_unknown(tracer), variable, poly_copy(&count), g_ptr_array_ref(body)};
        g_auto(Poly) sum = poly_atom(brood.sum);
        poly_addmul(poly_at(path->values, tracer_index(tracer, variable)), &sum, &SCALAR(1));
        g_ptr_array_add(family->broods, g_memdup2(&brood, sizeof brood));
    }
    return true;
}

/* E[s^p] = once * each^size */
typedef struct {
    Scalar once, each;
} Powers;

static void powers_clear(Powers *powers) {
    scalar_clear(&powers->once);
    scalar_clear(&powers->each);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Powers, powers_clear)

static bool generate(Powers *r, const Family *family, const Poly *p, const Scalar *s);

/* The atoms that are still to be averaged, and the base that each is the exponent of. */
typedef struct {
    GPtrArray *atoms;
    GArray *bases;
} Pending;

/* Multiplies in base^p; or with `exponential`, exp(base*p), where p need not be whole. */
static bool multiply_in(Powers *r, const Pending *pending, const Family *family, const Poly *p,
                        const Scalar *base, bool exponential) {
    g_auto(Scalar) factor = SCALAR(0);
    FOR_TERMS (term, p) {
        slong times = 0;
        guint index;
        if (monomial_degree(term->monomial) > 1 ||
            (!exponential && !scalar_get_si(&times, &term->coefficient, 0, LARGEST_FACTOR)))
            return false;
        scalar_mul(&factor, base, &term->coefficient);
        if (exponential)
            scalar_exp(&factor, ring_field(family->tracer->program.ring), &factor);
        else
            scalar_pow(&factor, base, times);
        const Atom *atom = term->monomial ? term->monomial->powers->atom : NULL;
        Scalar *product = !atom ? &r->once : &r->each;
        if (atom && atom != family->size) {
            if (!g_ptr_array_find(pending->atoms, atom, &index)) {
                index = pending->atoms->len;
                g_ptr_array_add(pending->atoms, (void *)atom);
                scalar_array_add(pending->bases, &SCALAR(1));
            }
            product = scalar_at(pending->bases, index);
        }
        scalar_mul(product, product, &factor);
    }
    return true;
}

static bool average_draw(Powers *r, const Pending *pending, const Family *family, const Draw *draw,
                         const Scalar *s) {
    const Tracer *tracer = family->tracer;
    if (!draw->arguments->len)
        return false;
    const Poly *last =
        poly_at(draw->arguments, tracer_draw_is(tracer, draw, "binomial") ||
                                     tracer_draw_is(tracer, draw, "negativebinomial"));
    g_auto(Scalar) base = SCALAR(0);
    scalar_sub(&base, s, &SCALAR(1));
    if (tracer_draw_is(tracer, draw, "poisson"))
        return multiply_in(r, pending, family, last, &base, true);
    if (!poly_is_constant(last))
        return false;
    const Scalar *p = poly_constant_term(last);
    scalar_mul(&base, &base, p);
    scalar_add(&base, &base, &SCALAR(1));
    if (tracer_draw_is(tracer, draw, "binomial"))
        return multiply_in(r, pending, family, poly_at(draw->arguments, 0), &base, false);
    /* 1 + p*(s - 1) - s + p = 1 - (1 - p)*s */
    scalar_sub(&base, &base, s);
    scalar_add(&base, &base, p);
    scalar_div(&base, p, &base);
    if (tracer_draw_is(tracer, draw, "negativebinomial"))
        return multiply_in(r, pending, family, poly_at(draw->arguments, 0), &base, false);
    scalar_mul(&base, &base, s);
    scalar_mul(&r->once, &r->once, &base);
    return tracer_draw_is(tracer, draw, "geometric");
}

static bool average_brood(Powers *r, const Pending *pending, const Family *family,
                          const Brood *brood, const Scalar *s) {
    g_auto(Scalar) mixture = SCALAR(0);
    g_auto(Poly) own = poly_atom(brood->target);
    FOR_EACH (const Path, path, brood->paths) {
        g_auto(Poly) added = path_change(family->tracer, path, &own),
                     chance = poly_copy(&path->weight);
        g_auto(Powers) part = {SCALAR(1), SCALAR(1)};
        if (path->conditions->len ||
            (poly_has_kind(&chance, ATOM_DRAW) && !poly_is_constant(&added)) ||
            !tracer_mean(&chance, family->tracer, NULL) || !poly_is_constant(&chance) ||
            !generate(&part, family, &added, s) || !scalar_is_one(&part.each))
            return false;
        scalar_addmul(&mixture, poly_constant_term(&chance), &part.once);
    }
    return multiply_in(r, pending, family, &brood->count, &mixture, false);
}

/* Whether the parameters of another pending atom may hold this one. */
static bool is_awaited(const Family *family, const GPtrArray *atoms, const Atom *atom) {
    FOR_EACH (const Atom, other, atoms)
        if (other != atom &&
            (other->kind == ATOM_DRAW ? atom->kind == ATOM_DRAW && other->index > atom->index
                                      : atom->kind == ATOM_DRAW))
            return true;
    return atoms->len > 1 && family->broods->len && atom->kind != ATOM_DRAW;
}

static bool generate(Powers *r, const Family *family, const Poly *p, const Scalar *s) {
    g_autoptr(GPtrArray) atoms = g_ptr_array_new(), done = g_ptr_array_new();
    g_autoptr(GArray) bases = scalar_array_new(0);
    Pending pending = {atoms, bases};
    bool ok = multiply_in(r, &pending, family, p, s, false);
    while (ok && atoms->len) {
        guint index = 0;
        while (index < atoms->len && is_awaited(family, atoms, atoms->pdata[index]))
            index++;
        if (index == atoms->len || g_ptr_array_find(done, atoms->pdata[index], NULL))
            return false;
        const Atom *atom = g_ptr_array_remove_index(atoms, index);
        g_auto(Scalar) base = scalar_copy(scalar_at(bases, index));
        g_array_remove_index(bases, index);
        g_ptr_array_add(done, (void *)atom);
        ok = atom->kind == ATOM_DRAW &&
             average_draw(r, &pending, family, tracer_draw(family->tracer, atom), &base);
        FOR_EACH (const Brood, brood, family->broods)
            ok = ok || (brood->sum == atom && average_brood(r, &pending, family, brood, &base));
    }
    return ok;
}

/* Whether the guard holds for all sizes with these signs; or with `holds` false, for none. */
static bool guard_is(const Runner *runner, const Atom *size, Signs signs, bool holds) {
    g_autoptr(Constraints) known = constraints_new();
    g_auto(Poly) own = poly_atom(size);
    constraints_add(known, &own, signs);
    constraints_add_whole(known, size);
    g_autoptr(GPtrArray) paths = paths_unmoved(runner->tracer, known), failing = path_array_new();
    return run_condition(runner, paths, runner->tracer->program.tree->main->node, failing) &&
           !(holds ? failing : paths)->len;
}

static bool find_start(Population *population, const Runner *runner) {
    Tracer *tracer = runner->tracer;
    g_autoptr(GPtrArray) entries = paths_at_start(tracer, NULL);
    if (!entries || !run_block(runner, entries, tracer->program.tree->before) || entries->len != 1)
        return false;
    const Poly *start =
        poly_at(((Path *)entries->pdata[0])->values, tracer_index(tracer, population->size));
    scalar_set(&population->start, poly_constant_term(start));
    return poly_is_constant(start);
}

bool population_of(Population *population, Tracer *tracer, const Atom *size) {
    const Program *program = &tracer->program;
    g_autoptr(GPtrArray) broods = g_ptr_array_new_with_free_func(brood_free),
                         steps = paths_unmoved(tracer, NULL);
    g_autoptr(GPtrArray) codes = tree_flatten(program->tree);
    Family family = {tracer, broods, size};
    Runner plain = {tracer, WIDEST_DRAW, NULL, NULL, NULL},
           runner = {tracer, WIDEST_DRAW, cross_brood, &family, NULL};
    *population = (Population){
        size, SCALAR(0), SCALAR(0), SCALAR(0), field_bound(ring_field(program->ring), "s"), false};
    FOR_EACH (const Code, code, codes)
        if (code->kind == CODE_OBSERVE ||
            (code->kind == CODE_LOOP && !code->count && code != program->tree->main))
            return false;
    if (!program->tree->main || !run_block(&runner, steps, program->tree->main->body) ||
        steps->len != 1)
        return false;
    g_auto(Powers) powers = {SCALAR(1), SCALAR(1)};
    g_auto(Scalar) s = SCALAR(0);
    scalar_set_symbol(&s, population->s);
    if (!generate(&powers, &family,
                  poly_at(((Path *)steps->pdata[0])->values, tracer_index(tracer, size)), &s) ||
        !scalar_is_one(&powers.once) || scalar_equal(&powers.each, &s))
        return false;
    scalar_set(&population->generating, &powers.each);
    scalar_derivative(&population->mean, &powers.each, population->s);
    population->endless = guard_is(&plain, size, SIGN_ZERO, true);
    return scalar_specialise(&population->mean, &population->mean, population->s, &SCALAR(1)) &&
           guard_is(&plain, size, SIGN_POSITIVE, true) &&
           (population->endless || guard_is(&plain, size, SIGN_ZERO, false)) &&
           find_start(population, &plain);
}

bool is_dying_population(const Study *study) {
    Tracer *tracer = study->tracer;
    g_auto(Population) population = {NULL, SCALAR(0), SCALAR(0), SCALAR(0), NULL, false};
    if (study->read->len != 1 || !population_of(&population, tracer, study->read->pdata[0]))
        return false;
    scalar_sub(&population.mean, &population.mean, &SCALAR(1));
    FOR_EACH (const Path, step, study->steps)
        FOR_EACH (const Atom, variable, tracer->variables) {
            g_auto(Poly) own = poly_atom(variable), change = path_change(tracer, step, &own);
            const Poly *next = poly_at(step->values, variable_index);
            const Poly *added = poly_mentions(next, variable) ? &change : next;
            g_autoptr(GPtrArray) atoms = g_ptr_array_new();
            poly_collect(added, ATOM_VARIABLE, atoms);
            if (poly_has_function(added) ||
                atoms->len > (guint)g_ptr_array_find(atoms, population.size, NULL))
                return false;
            poly_collect(added, ATOM_DRAW, atoms);
            FOR_EACH (const Atom, atom, atoms) {
                g_auto(Poly) draw = poly_atom(atom);
                if (atom->kind == ATOM_DRAW && !tracer_is_plain(tracer, &draw) &&
                    !poly_mentions(poly_at(step->values, tracer_index(tracer, population.size)),
                                   atom))
                    return false;
            }
        }
    return scalar_signs(&population.mean, tracer->program.facts) == SIGN_NEGATIVE;
}
