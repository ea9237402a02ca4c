#include "continuous/gaussian.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "continuous/passage.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "integration/forms.h"
#include "notation/trees.h"
#include "summation/calls.h"
#include "summation/rational.h"

typedef struct {
    Scalar start, factor, drift, variance; /* of one step */
    Scalar first;                          /* the answer at n = 0 */
    Scalar later;                          /* the answer in terms of these two */
    const Symbol *centre, *width;
    bool has_first;
} Walk;

static void walk_free(void *data) {
    Walk *walk = data;
    Scalar *parts[] = {&walk->start,    &walk->factor, &walk->drift,
                       &walk->variance, &walk->first,  &walk->later};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        scalar_clear(parts[i]);
    g_free(walk);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Walk, walk_free)

/* The chance of a step to below t must be (1 + erf((t - factor*x - drift)/sqrt(2*variance)))/2. */
static bool read_step(Walk *walk, const Passage *passage) {
    g_auto(Poly) chance = passage_reach(passage, NULL), rest = POLY_ZERO, offset = POLY_ZERO;
    g_auto(Scalar) scale = SCALAR(0), height = SCALAR(0);
    poly_scale(&chance, &SCALAR(2));
    poly_add_constant(&chance, &SCALAR(-1));
    const Atom *erf =
        chance.length == 1 ? monomial_find(chance.terms->monomial, ATOM_ERF, NULL) : NULL;
    if (!erf || monomial_degree(chance.terms->monomial) > 1 ||
        !poly_split_linear(&scale, &rest, &erf->argument, passage->probe->mark) ||
        !poly_split_linear(&walk->factor, &offset, &rest, passage->x) ||
        !poly_is_constant(&offset) || scalar_is_zero(&scale))
        return false;
    scalar_mul(&height, &chance.terms->coefficient, &chance.terms->coefficient);
    scalar_sub(&height, &height, &SCALAR(1));
    scalar_div(&scale, &SCALAR(-1), &scale);
    scalar_mul(&walk->factor, &walk->factor, &scale);
    scalar_mul(&walk->drift, poly_constant_term(&offset), &scale);
    scalar_mul(&walk->variance, &scale, &scale);
    scalar_scale(&walk->variance, &walk->variance, 1, 2);
    return scalar_vanishes(&height) == TRUTH_YES && !scalar_is_zero(&walk->factor);
}

static bool read_start(Walk *walk, const Passage *passage) {
    g_auto(Poly) x = poly_atom(passage->x), mean = passage_start(passage, &x),
                 gap = poly_minus(&x, &mean);
    poly_mul(&gap, &gap, &gap);
    g_auto(Poly) variance = passage_start(passage, &gap);
    scalar_set(&walk->start, poly_constant_term(&mean));
    if (variance.length || (passage->logarithmic &&
                            !integrator_require_positive(passage->probe->integrator, &walk->start)))
        return false;
    if (passage->logarithmic)
        scalar_log(&walk->start, ring_field(passage->x->ring), &walk->start);
    return true;
}

/* The mean of p where the position is centre + width*u, for a standard normal u. */
static bool integrate_once(Walk *walk, const Passage *passage, const Poly *p) {
    Probe *probe = passage->probe;
    Field *field = ring_field(probe->ring);
    g_autoptr(Conditions) facts = conditions_new(), where = conditions_new();
    g_auto(Scalar) factor = SCALAR(0);
    scalar_set_symbol(&factor, walk->width);
    conditions_extend(facts, probe->integrator->facts);
    conditions_extend(facts, probe->integrator->where);
    conditions_add(facts, &factor, SIGN_POSITIVE);
    g_autoptr(Integrator) integrator =
        integrator_new(probe->ring, facts, where, probe->pass.used_facts);
    const Atom *u = integrator_dummy(integrator, p);
    g_auto(Poly) position = poly_atom(u), bell = poly_monomial(monomial_power(u, 2));
    poly_scale(&position, &factor);
    scalar_set_symbol(&factor, walk->centre);
    poly_add_constant(&position, &factor);
    g_auto(Poly) mean = passage_variable(passage, &position);
    poly_substitute(&mean, p, passage->x, &mean);
    poly_scale(&bell, &(Scalar){{-1, 2}, NULL});
    poly_mul_applied(&mean, probe->ring, ATOM_EXP, &bell, 1);
    poly_mul_monomial(&mean, monomial_power(integrator_differential(integrator, u), 1));
    integrate_dummies(&mean, EFFORT_FINAL, integrator);
    scalar_set_pi(&factor, field);
    scalar_scale(&factor, &factor, 2, 1);
    scalar_sqrt(&factor, field, &factor);
    scalar_div(&walk->later, poly_constant_term(&mean), &factor);
    for (guint i = 0; i < where->len; i++)
        if (scalar_mentions(&condition_at(where, i)->value, walk->centre) ||
            scalar_mentions(&condition_at(where, i)->value, walk->width))
            return false;
    conditions_extend(probe->integrator->where, where);
    return !integrator->trouble && poly_is_constant(&mean);
}

/* 1 + ratio + ... + ratio^(n - 1), with `power` set to ratio^n. */
static bool geometric_sum(Scalar *r, Scalar *power, Field *field, const Scalar *ratio,
                          const Scalar *n) {
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, ratio, &SCALAR(1));
    scalar_set(r, n);
    if (!scalar_integer_power(power, field, ratio, n))
        return false;
    if (!scalar_is_zero(&gap)) {
        scalar_sub(r, power, &SCALAR(1));
        scalar_div(r, r, &gap);
    }
    return true;
}

static bool law_at(Scalar *centre, Scalar *variance, const Walk *walk, const Scalar *n) {
    g_auto(Scalar) power = SCALAR(0), square = SCALAR(0);
    scalar_mul(&square, &walk->factor, &walk->factor);
    if (!geometric_sum(variance, &power, walk->centre->field, &square, n) ||
        !geometric_sum(centre, &power, walk->centre->field, &walk->factor, n))
        return false;
    scalar_mul(variance, variance, &walk->variance);
    scalar_mul(centre, centre, &walk->drift);
    scalar_addmul(centre, &power, &walk->start);
    return true;
}

static bool answer_at(Scalar *r, const Walk *walk, const Scalar *n, const Provisos *provisos) {
    g_auto(Scalar) centre = SCALAR(0), width = SCALAR(0);
    g_autoptr(GHashTable) point = g_hash_table_new(NULL, NULL);
    g_autoptr(Conditions) known = provisos_known(provisos);
    g_hash_table_insert(point, (void *)walk->centre, &centre);
    g_hash_table_insert(point, (void *)walk->width, &width);
    if (!law_at(&centre, &width, walk, n))
        return fail(provisos->error, NO_SPAN, "the variance at this n exceeds the size limit");
    scalar_sqrt(&width, walk->centre->field, &width);
    scalar_resolve(&width, known);
    return scalar_specialise_at(r, &walk->later, point) ||
           fail(provisos->error, NO_SPAN, "this has no value at that n");
}

static bool walk_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Walk *walk = data;
    g_auto(Scalar) time = SCALAR(0);
    scalar_set_integer(&time, n);
    scalar_set(r, &walk->first);
    if (fmpz_is_zero(n))
        return walk->has_first || fail(provisos->error, NO_SPAN,
                                       "the value at n = 0 depends on the order of the constants");
    return answer_at(r, walk, &time, provisos);
}

static void walk_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    const Walk *walk = data;
    g_autoptr(Conditions) none = conditions_new();
    g_auto(Scalar) second = SCALAR(0);
    answer_at(&second, walk, &SCALAR(2), &(Provisos){walk->centre->field, none, none, NULL});
    visit(&second, visitor);
}

static Sequence *without_first(const Sequence *s, G_GNUC_UNUSED const void *data,
                               G_GNUC_UNUSED Error **error) {
    g_autoptr(GArray) first = sequence_terms(s, 2);
    Sequence *copy = sequence_scaled(s, &SCALAR(1));
    sequence_set_value(copy, 0, scalar_at(first, 1));
    return copy;
}

/* Changes the value at n = 0 in a C-finite summand or factor. NULL if there is none. */
static Formula *with_first(const Formula *f, const Scalar *old, const Scalar *first) {
    if (f->sequence) {
        Sequence *changed = sequence_scaled(f->sequence, &SCALAR(1));
        sequence_set_value(changed, 0, first);
        return formula_of(changed);
    }
    g_autoptr(GPtrArray) parts = formula_array_new();
    bool adds = f->kind == FORMULA_SUM,
         open = adds || (f->kind == FORMULA_PRODUCT && scalar_vanishes(old) == TRUTH_NO),
         done = false;
    FOR_EACH (const Formula, part, f->parts) {
        if (done || !open || !part->sequence) {
            Formula *inner = !done && part->kind == f->kind ? with_first(part, old, first) : NULL;
            done = done || inner;
            g_ptr_array_add(parts, inner ? inner : formula_ref(part));
            continue;
        }
        g_autoptr(GArray) start = sequence_terms(part->sequence, 1);
        Sequence *changed = sequence_scaled(part->sequence, &SCALAR(1));
        (adds ? scalar_sub : scalar_div)(scalar_at(start, 0), scalar_at(start, 0), old);
        (adds ? scalar_add : scalar_mul)(scalar_at(start, 0), scalar_at(start, 0), first);
        sequence_set_value(changed, 0, scalar_at(start, 0));
        g_ptr_array_add(parts, formula_of(changed));
        done = true;
    }
    return done ? formula_like(f, g_steal_pointer(&parts)) : NULL;
}

/* With no variance yet, the formula has no value at n = 0. So its parts take those at 1 there, and
 * a correction follows. */
static Formula *formula_of_walk(const Walk *walk, const Scalar *n, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(Formula) f = answer_at(&value, walk, n, provisos)
                               ? formula_of_scalar(&value, scalar_as_symbol(n), provisos)
                               : NULL;
    g_autoptr(Formula) total = f ? formula_map(f, without_first, NULL, NULL) : NULL;
    Formula *mended = total && walk->has_first && formula_value(&value, total, &(fmpz){0}, provisos)
                          ? with_first(total, &value, &walk->first)
                          : NULL;
    if (mended)
        return mended;
    Formula *later = f ? formula_shift(f, 0, NULL) : NULL;
    if (later)
        later->start = MAX(later->start, 1);
    return later;
}

Formula *mean_of_gaussian(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon) {
    static const TermsKind WALK = {walk_value, walk_free, .visit = walk_visit};
    Field *field = ring_field(probe->ring);
    g_autoptr(GPtrArray) variables = poly_unknowns(p);
    if (variables->len != 1 || !probe_never_stops(probe))
        return NULL;
    g_auto(Passage) passage = {probe, variables->pdata[0], NULL, 1, .ends = {SCALAR(0), SCALAR(0)}};
    g_autoptr(Walk) walk =
        g_memdup2(&(Walk){SCALAR(0), SCALAR(0), SCALAR(0), SCALAR(0), SCALAR(0), SCALAR(0),
                          field_constant(field, "centre'"), field_constant(field, "width'"), false},
                  sizeof(Walk));
    while (!read_step(walk, &passage)) {
        if (passage.logarithmic)
            return NULL;
        passage.logarithmic = true;
        probe_reset(probe);
    }
    g_auto(Scalar) n = SCALAR(0), centre = SCALAR(0), variance = SCALAR(0);
    scalar_set_symbol(&n, counter_symbol(field));
    if (!read_start(walk, &passage) || !integrate_once(walk, &passage, p) ||
        !law_at(&centre, &variance, walk, &n))
        return NULL;
    /* Which side of a threshold the start is on is not worth a condition on all later values. */
    g_autoptr(Probe) other = probe_new(attempt->cache);
    g_auto(Poly) first = probe_mean(other, other->init, p), position = passage_position(&passage);
    walk->has_first = !probe_failed(other) && !other->pass.conditions->len;
    scalar_set(&walk->first, poly_constant_term(&first));
    Provisos provisos = {field, attempt->provisos->facts, probe->pass.conditions, NULL};
    provisos_require_defined(&provisos, &variance);
    provisos_require_defined(&provisos, &centre);
    if (attempt->working)
        phrases_add(attempt->working,
                    "%T is normal, with the mean %S and the variance %S. The answer is an integral "
                    "of that density.",
                    poly_tree(&position), &centre, &variance);
    return horizon < 0 ? formula_of_walk(walk, &n, &provisos)
                       : formula_of_terms(terms_new(&WALK, g_steal_pointer(&walk)));
}
