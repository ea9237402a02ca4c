#include "moments/average.h"

#include "algebra/elementary.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "base/limits.h"
#include "integration/forms.h"
#include "integration/pieces.h"
#include "model/arithmetic.h"
#include "model/values.h"
#include "moments/domains.h"
#include "moments/formulas.h"
#include "moments/functions.h"
#include "moments/joint.h"
#include "moments/masses.h"
#include "syntax/definition.h"

typedef struct {
    Poly value;
    Conditions *conditions; /* NULL until it is known */
} Moment;

typedef struct {
    GArray *moments;          /* of Moment, by order */
    GPtrArray *substitutions; /* one for each value of a mixture */
} Memory;

struct Averager {
    const Statement *statement;
    Reducer *reducer;
    Memory *memories;
    bool continuous, has_functions;
};

static void moment_clear(void *data) {
    Moment *moment = data;
    poly_clear(&moment->value);
    g_clear_pointer(&moment->conditions, g_array_unref);
}

Averager *averager_new(const Statement *statement) {
    GHashTable *ranges = range_table_new();
    FOR_EACH (const Range, range, statement->ranges)
        range_table_set(ranges, statement->reads->pdata[range_index], range_ref(range));
    Averager *averager = g_new(Averager, 1);
    *averager = (Averager){statement, reducer_new(ranges), g_new(Memory, statement->draws->len),
                           false, false};
    g_autoptr(GPtrArray) polys = g_ptr_array_new();
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        averager->has_functions |= poly_has_function(poly);
    FOR_EACH (const Draw, draw, statement->draws) {
        averager->continuous |= draw_has_density(draw);
        Memory *memory = &averager->memories[draw_index];
        memory->moments = g_array_new(false, true, sizeof(Moment));
        g_array_set_clear_func(memory->moments, moment_clear);
        memory->substitutions = g_ptr_array_new_with_free_func((GDestroyNotify)substitution_free);
        for (guint i = 0; i < draw->values->len; i++) {
            g_ptr_array_add(memory->substitutions, substitution_new());
            substitution_bind(memory->substitutions->pdata[i], draw->atom,
                              poly_at(draw->values, i));
        }
    }
    return averager;
}

void averager_free(Averager *averager) {
    if (!averager)
        return;
    for (guint i = 0; i < averager->statement->draws->len; i++) {
        g_array_unref(averager->memories[i].moments);
        g_ptr_array_unref(averager->memories[i].substitutions);
    }
    g_free(averager->memories);
    reducer_free(averager->reducer);
    g_free(averager);
}

Reducer *averager_reducer(const Averager *averager) {
    return averager->reducer;
}

static bool average_draws(Poly *p, Averager *averager, int first, const BackwardPass *pass,
                          Step *step);

static bool divide_by_mass(Poly *p, Averager *averager, const Draw *draw,
                           const BackwardPass *pass) {
    g_auto(Poly) mass = poly_copy(poly_at(draw->weights, 0));
    if (!average_draws(&mass, averager, draw->first_private, pass, NULL) ||
        (pass->integrator && !pass_integrate(&mass, EFFORT_PATIENT, pass)))
        return false;
    if (!poly_is_constant(&mass))
        return fail(pass->error, NO_SPAN, "a truncated draw cannot depend on the variables");
    if (!checked_divisor(poly_constant_term(&mass), NULL))
        return fail(pass->error, NO_SPAN, "the bounds of a truncated draw leave it no probability");
    g_auto(Scalar) inverse = SCALAR(0);
    scalar_div(&inverse, &SCALAR(1), poly_constant_term(&mass));
    poly_scale(p, &inverse);
    return true;
}

/* For a polynomial that has no later draw. */
static bool mix(Poly *p, Averager *averager, const Draw *draw, const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO, branch = POLY_ZERO;
    FOR_EACH (Substitution, substitution, averager->memories[draw->atom->index].substitutions) {
        const Poly *weight = poly_at(draw->weights, substitution_index);
        if (!weight->length)
            continue;
        substitution_apply(&branch, substitution, p);
        pass_blur(pass, &branch);
        poly_add_product(&sum, weight, &branch);
    }
    poly_replace(p, poly_take(&sum));
    return average_draws(p, averager, draw->first_private, pass, NULL) &&
           (!draw->truncated || divide_by_mass(p, averager, draw, pass));
}

static Moment *moment_slot(Averager *averager, const Draw *draw, int k) {
    GArray *moments = averager->memories[draw->atom->index].moments;
    g_array_set_size(moments, MAX(moments->len, (guint)k + 1));
    return &g_array_index(moments, Moment, k);
}

/* One expansion gives every lower moment too; looking a little ahead saves repeating it. */
static bool learn_from_mgf(Averager *averager, const Draw *draw, int k, const BackwardPass *pass) {
    g_autoptr(GArray) values = formula_mgf_derivatives(draw, &SCALAR(0), k + k / 4, pass);
    for (guint i = 0; values && i < values->len; i++) {
        Moment *moment = moment_slot(averager, draw, (int)i);
        if (!moment->conditions)
            *moment = (Moment){poly_take(poly_at(values, i)), conditions_new()};
    }
    return values;
}

/* `p` is u^k. */
static bool moment_by_formula(Poly *p, const Draw *draw, int k, const BackwardPass *pass) {
    if (definition_clause(draw->definition, "moment"))
        return formula_moment(p, draw, k, pass);
    if (definition_clause(draw->definition, "falling"))
        return formula_falling_moment(p, draw, k, pass);
    return average_functions(p, draw, pass);
}

static bool learn_moment(Averager *averager, const Draw *draw, int k, const BackwardPass *pass) {
    if (draw->definition && definition_clause(draw->definition, "mgf"))
        return learn_from_mgf(averager, draw, k, pass);
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass own = *pass;
    own.conditions = conditions;
    g_auto(Poly) value = poly_monomial(monomial_power(draw->atom, k));
    if (!(draw->definition ? moment_by_formula(&value, draw, k, &own)
                           : mix(&value, averager, draw, &own)))
        return false;
    *moment_slot(averager, draw, k) = (Moment){poly_take(&value), g_steal_pointer(&conditions)};
    return true;
}

static const Poly *moment_of(Averager *averager, const Draw *draw, int k,
                             const BackwardPass *pass) {
    if (!moment_slot(averager, draw, k)->conditions && !learn_moment(averager, draw, k, pass))
        return NULL;
    const Moment *moment = moment_slot(averager, draw, k);
    conditions_extend(pass->conditions, moment->conditions);
    return &moment->value;
}

static bool has_function_of(const Monomial *m, const Atom *u) {
    FOR_POWERS (power, m)
        if (power->atom != u && atom_mentions(power->atom, u))
            return true;
    return false;
}

static bool average_one(Poly *p, Averager *averager, const Draw *draw, const BackwardPass *pass,
                        Event *event);

static bool average_inside_functions(Poly *p, Averager *averager, const Draw *draw,
                                     const BackwardPass *pass) {
    if (!draw->definition)
        return mix(p, averager, draw, pass);
    Valuation valuation = {reducer_ranges(averager->reducer), averager->statement->draws,
                           LIMIT_VALUES, NULL};
    Range *range = draw_values(draw, &valuation);
    if (!range)
        return average_functions(p, draw, pass);
    g_autoptr(Reducer) reducer = reducer_new(range_table_new());
    range_table_set(reducer_ranges(reducer), draw->atom, range);
    return reduce(p, reducer, pass) && average_one(p, averager, draw, pass, NULL);
}

static void note_mean(Event *event, const Monomial *m, const Poly *mean) {
    for (guint i = 0; event && i < event->left->len; i++)
        if (poly_at(event->left, i)->terms->monomial == m)
            return;
    g_auto(Poly) left = event ? poly_monomial(m) : POLY_ZERO;
    event_add_pair(event, &left, mean);
}

/* Equal factors get equal blurs, so that an indicator can still cut off an infinite part. */
static Poly blurred(const Poly *mean, const Monomial *own, GHashTable *factors,
                    const BackwardPass *pass) {
    if (!g_hash_table_contains(factors, own))
        g_hash_table_insert(factors, (void *)own, GINT_TO_POINTER((int)++*pass->blurs + 1));
    Poly result = mean->length ? poly_copy(mean) : poly_monomial(NULL);
    poly_scale(&result, &SCALAR(GPOINTER_TO_INT(g_hash_table_lookup(factors, own))));
    return result;
}

static bool average_one(Poly *p, Averager *averager, const Draw *draw, const BackwardPass *pass,
                        Event *event) {
    g_auto(Poly) sum = POLY_ZERO;
    g_autoptr(GHashTable) factors = pass->blurs ? g_hash_table_new(NULL, NULL) : NULL;
    FOR_TERMS (term, p) {
        const Monomial *rest, *own = monomial_involving(&rest, term->monomial, draw->atom);
        if (!own) {
            poly_push(&sum, rest, &term->coefficient);
            continue;
        }
        bool inside = has_function_of(own, draw->atom);
        g_auto(Poly) special = inside ? poly_monomial(own) : POLY_ZERO;
        const Poly *mean =
            inside ? &special : moment_of(averager, draw, own->powers->exponent, pass);
        if (!mean || (inside && !average_inside_functions(&special, averager, draw, pass)))
            return false;
        note_mean(event, own, mean);
        if (pass->blurs && draw->definition) {
            poly_replace(&special, blurred(mean, own, factors, pass));
            mean = &special;
        }
        poly_push_multiple(&sum, mean, rest, &term->coefficient);
    }
    poly_settle(&sum);
    if (poly_has_function(p)) {
        for (int i = 0; i < sum.length; i++)
            scalar_merge_angles(&sum.terms[i].coefficient);
        poly_settle(&sum);
    }
    poly_replace(p, poly_take(&sum));
    return true;
}

/* Moves out of p the terms in which u stands inside a function. */
static Poly take_functions_of(Poly *p, const Atom *u, bool all) {
    Poly parts[2] = {POLY_ZERO, POLY_ZERO};
    FOR_TERMS (term, p)
        poly_push(&parts[all || has_function_of(term->monomial, u)], term->monomial,
                  &term->coefficient);
    poly_replace(p, parts[0]);
    return parts[1];
}

/* Whether u stands inside a function of this kind or a later one. */
static bool stands_inside(const Poly *p, const Atom *u, AtomKind first) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind >= first && atom_mentions(power->atom, u))
                return true;
    return false;
}

static bool average_quietly(Poly *p, Averager *averager, const Draw *draw,
                            const BackwardPass *pass) {
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass quiet = {pass->program, conditions, pass->used_facts, .blurs = pass->blurs};
    if (!average_one(p, averager, draw, &quiet, NULL))
        return false;
    conditions_extend(pass->conditions, conditions);
    return true;
}

/* A mixture is not remembered here, since its moments may hold dummies. */
static bool average_with_integrator(Poly *p, Averager *averager, const Draw *draw,
                                    const BackwardPass *pass, Event *event) {
    g_auto(Scalar) scale = SCALAR(1);
    g_auto(Poly) offset = POLY_ZERO, tied = POLY_ZERO;
    const Draw *unit = draw_unit(&scale, &offset, averager->statement, draw);
    bool cut = stands_inside(p, draw->atom, ATOM_POSITIVE);
    if (unit && (cut || (unit == draw && stands_inside(p, draw->atom, ATOM_EXP)))) {
        if (!cut && average_quietly(p, averager, draw, pass))
            return true;
        integrator_note_width(pass->integrator, &scale);
        tied = take_functions_of(p, draw->atom, pass->blurs);
        if (!bind_dummy(&tied, draw->atom, unit, &offset, &scale, pass))
            return false;
    }
    if (!(draw->definition ? average_one(p, averager, draw, pass, event)
                           : mix(p, averager, draw, pass)))
        return false;
    poly_addmul(p, &tied, &SCALAR(1));
    return true;
}

static bool average_draw(Poly *p, Averager *averager, const Draw *draw, const BackwardPass *pass,
                         Event *event) {
    if (draw->definition && draw->integer && stands_inside(p, draw->atom, ATOM_POSITIVE)) {
        Valuation valuation = {reducer_ranges(averager->reducer), averager->statement->draws,
                               LIMIT_VALUES, NULL};
        g_autoptr(Range) range = draw_values(draw, &valuation);
        if (!range && !smooth_discrete(p, draw, pass))
            return false;
    }
    return (pass->integrator ? average_with_integrator : average_one)(p, averager, draw, pass,
                                                                      event);
}

static int last_draw(const Poly *p) {
    int last = -1;
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            int index = power->atom->kind == ATOM_DRAW ? power->atom->index
                                                       : last_draw(&power->atom->argument);
            last = MAX(last, index);
        }
    return last;
}

/* Each substitution multiplies exponents, which must not overflow. */
static bool check_degrees(const Poly *p, Error **error) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            if (power->exponent > LIMIT_DEGREE)
                return fail(error, NO_SPAN, "this needs a power above the limit on degrees (%d)",
                            LIMIT_DEGREE);
            if (!check_degrees(&power->atom->argument, error))
                return false;
        }
    return true;
}

static bool simplify(Poly *p, Averager *averager, const BackwardPass *pass) {
    if (!poly_has_function(p))
        return true;
    if (!pass->integrator)
        return reduce(p, averager->reducer, pass);
    /* The integrator remembers what it has simplified, so it is quicker where no range matters. */
    pieces_simplify(p, pass->integrator);
    FOR_EACH (const Atom, read, averager->statement->reads)
        if (statement_range(averager->statement, read) && stands_inside(p, read, ATOM_EXP))
            return reduce(p, averager->reducer, pass);
    return true;
}

static bool average_draws(Poly *p, Averager *averager, int first, const BackwardPass *pass,
                          Step *step) {
    const Statement *statement = averager->statement;
    while (check_degrees(p, pass->error) && simplify(p, averager, pass)) {
        int index = last_draw(p);
        if (index < first)
            return true;
        const Draw *draw = statement->draws->pdata[index];
        Event *event = step_add_event(step, EVENT_AVERAGE, NULL);
        if (event)
            event->draw = draw;
        if (average_draw(p, averager, draw, pass, event))
            continue;
        if (span_contains(statement->span, draw->node->span))
            error_add_place(pass->error, draw->node->span);
        return false;
    }
    return false;
}

typedef struct {
    Averager *averager;
    int first;
    Step *step;
    guint events; /* that the step had before the first try */
} Averaging;

static bool run_averaging(Poly *p, void *data, const BackwardPass *pass) {
    const Averaging *job = data;
    if (!pass->integrator)
        return average_draws(p, job->averager, job->first, pass, job->step);
    if (job->step)
        g_ptr_array_set_size(job->step->events, (int)job->events);
    mark_undefined(p, pass);
    return pass_integrate(p, EFFORT_PATIENT, pass) &&
           average_draws(p, job->averager, job->first, pass, NULL) &&
           pass_integrate(p, EFFORT_PATIENT, pass);
}

static bool is_drawless_function(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom->kind >= ATOM_RECIPROCAL && last_draw(&atom->argument) < 0;
}

/* Identities split log(w*u) into log(w) + log(u). The caller follows log(w) as a moment of its own,
 * so it is kept out of the integrals. */
static bool average_apart(Poly *p, Averager *averager, int first, const BackwardPass *pass) {
    BackwardPass plain = *pass;
    g_auto(Poly) sum = POLY_ZERO;
    plain.rewrite = NULL;
    pass->rewrite(p);
    FOR_TERMS (term, p) {
        const Monomial *rest,
            *kept = monomial_split(&rest, term->monomial, is_drawless_function, NULL);
        g_auto(Poly) mean = poly_monomial(rest);
        if (!average(&mean, averager, first, &plain, NULL))
            return false;
        poly_push_multiple(&sum, &mean, kept, &term->coefficient);
    }
    poly_settle(&sum);
    poly_replace(p, poly_take(&sum));
    return reduce(p, averager->reducer, pass);
}

bool average(Poly *p, Averager *averager, int first, const BackwardPass *pass, Step *step) {
    if (pass->rewrite && !pass->integrator && averager->continuous && poly_has_function(p))
        return average_apart(p, averager, first, pass);
    if (!pass->integrator &&
        !(averager->continuous && (averager->has_functions || poly_has_function(p))))
        return average_draws(p, averager, first, pass, step);
    Averaging job = {averager, first, step, step ? step->events->len : 0};
    return step_jointly(p, run_averaging, &job, EFFORT_PATIENT, pass);
}
