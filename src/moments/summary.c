#include "moments/summary.h"

#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/limit.h"
#include "formula/value.h"
#include "integration/integrator.h"
#include "model/functions.h"
#include "model/polarity.h"
#include "model/values.h"
#include "moments/reduce.h"
#include "moments/system.h"
#include "solve/blocks.h"

struct Summary {
    const Statement *loop;
    Program
        view; /* the loop as a main loop with no start; it borrows all but `init` and `bounds` */
    Cache *cache;
    Reducer *head;
};

Summary *summary_new(const Statement *loop, const BackwardPass *pass) {
    Summary *summary = g_new(Summary, 1);
    *summary = (Summary){loop, *pass->program, NULL, reducer_new(range_table_copy(loop->head))};
    Program *view = &summary->view;
    view->init = view->final = g_ptr_array_new();
    view->body = loop->then;
    view->head = loop->head;
    view->bounds = range_table_new();
    view->refined = true;
    view->whole = pass->program->whole ? pass->program->whole : pass->program;
    summary->cache = cache_borrowing(view, pass->blurs);
    return summary;
}

void summary_free(Summary *summary) {
    if (!summary)
        return;
    cache_free(summary->cache);
    reducer_free(summary->head);
    g_ptr_array_unref(summary->view.init);
    g_hash_table_unref(summary->view.bounds);
    g_free(summary);
}

/* The coefficient of each state's monomial in E[p] after k iterations, for k below the count. */
static GPtrArray *coefficient_terms(const System *system, guint count) {
    GPtrArray *terms = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int state = 0; state < system->states; state++)
        g_ptr_array_add(terms, scalar_array_new(count));
    for (int edge = system->first[system->rows]; count && edge < system->first[system->rows + 1];
         edge++)
        scalar_set(scalar_at((GArray *)terms->pdata[system->targets[edge]], 0),
                   system_coefficient(system, edge));
    for (guint k = 1; k < count; k++)
        FOR_EACH (const GArray, own, terms)
            for (int edge = system->first[own_index]; edge < system->first[own_index + 1]; edge++)
                scalar_addmul(scalar_at((GArray *)terms->pdata[system->targets[edge]], k),
                              scalar_at(own, k - 1), system_coefficient(system, edge));
    return terms;
}

/* The value of a coefficient when the loop is over. */
typedef bool (*Ending)(Poly *r, const Summary *summary, const Formula *f, const Provisos *provisos);

static bool solve_loop(Poly *p, Summary *summary, Ending ending, Frozen *frozen,
                       const Provisos *provisos) {
    BackwardPass inner = cache_pass(summary->cache, provisos->where, provisos->error);
    if (!reduce(p, summary->head, &inner))
        return false;
    if (frozen)
        freeze(p, frozen);
    g_autoptr(System) system = system_without_start(summary->cache, p, frozen, &inner);
    if (!system)
        return false;
    g_auto(Blocks) blocks = blocks_of(system);
    g_autoptr(Annihilator) annihilator = annihilator_by_blocks(system, &blocks, provisos->error);
    if (!annihilator)
        return false;
    g_autoptr(GPtrArray) terms = coefficient_terms(system, (guint)annihilator_degree(annihilator));
    g_auto(Poly) sum = POLY_ZERO, value = POLY_ZERO;
    FOR_EACH (const GArray, own, terms) {
        g_autoptr(Formula) f = formula_of(sequence_from_terms(annihilator, own, provisos->error));
        if (!f || !ending(&value, summary, f, provisos))
            return false;
        FOR_TERMS (term, &value)
            provisos_require_defined(provisos, &term->coefficient);
        poly_push_multiple(&sum, &value, system->e_variables[own_index], &SCALAR(1));
    }
    poly_settle(&sum);
    poly_replace(p, poly_take(&sum));
    return true;
}

static bool fail_summary(const Provisos *provisos, const char *why) {
    fail(provisos->error, NO_SPAN, "%s", why);
    return error_mark(provisos->error, CAUSE_UNSOLVABLE);
}

static bool thaw_all(Poly *p, const Frozen *frozen, const Provisos *provisos,
                     const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO, coefficient = POLY_ZERO;
    FOR_TERMS (term, p) {
        g_auto(Poly) alone = poly_monomial(term->monomial);
        FOR_POWERS (power, term->monomial)
            FOR_TERMS (inside, &power->atom->argument)
                if (frozen_occurs(&inside->coefficient, frozen))
                    return false;
        if (!thaw(&coefficient, &term->coefficient, frozen))
            return false;
        poly_add_product(&sum, &coefficient, &alone);
    }
    for (guint i = 0; i < provisos->where->len; i++) {
        const Condition *condition = condition_at(provisos->where, i);
        if (!frozen_occurs(&condition->value, frozen))
            conditions_add(pass->conditions, &condition->value, condition->signs);
        else if (!frozen_restrict(&sum, condition, provisos->facts, frozen))
            return false;
    }
    poly_replace(p, poly_take(&sum));
    return true;
}

/* The second way serves a probability that depends on a variable from outside the loop. */
static bool sum_up(Poly *p, Summary *summary, Ending ending, const BackwardPass *pass) {
    const Program *program = pass->program;
    g_auto(Poly) start = poly_copy(p);
    g_autoptr(Error) error = NULL;
    g_autoptr(Conditions) where = conditions_new(), facts = conditions_new();
    conditions_extend(facts, program->facts);
    Provisos provisos = {ring_field(program->ring), facts, where, &error};
    if (solve_loop(p, summary, ending, NULL, &provisos)) {
        conditions_extend(pass->conditions, where);
        return true;
    }
    g_autoptr(Frozen) frozen = frozen_new(summary->loop);
    frozen_add_facts(facts, frozen);
    g_array_set_size(where, 0);
    provisos.error = NULL;
    poly_replace(p, poly_take(&start));
    return (facts->len > program->facts->len && solve_loop(p, summary, ending, frozen, &provisos) &&
            thaw_all(p, frozen, &provisos, pass)) ||
           error_pass(pass->error, &error);
}

static bool add_component(Poly *r, const Component *component, const Summary *summary,
                          const Provisos *provisos) {
    if (component->factor.length != 2)
        return fail_summary(
            provisos, "the count of this loop varies, and its recurrence has irrational roots");
    const Poly *count = &summary->loop->count;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0);
    component_get_term(&polynomial, &base, component);
    g_auto(Poly) power = poly_constant(&base), factor = POLY_ZERO;
    if (!scalar_is_rational(&base))
        provisos_require(provisos, &base, SIGN_POSITIVE);
    if (!poly_raise(&power, &(NameScope){&summary->view, .error = provisos->error}, count))
        return false;
    for (int k = polynomial.length; k--;) {
        poly_mul(&factor, &factor, count);
        poly_add_constant(&factor, &polynomial.coefficients[k]);
    }
    poly_add_product(r, &factor, &power);
    return true;
}

static bool at_bound(Scalar *r, const Sequence *s, const Scalar *bound, const Provisos *provisos) {
    g_auto(Scalar) past = SCALAR(0);
    scalar_sub(&past, bound, &SCALAR(s->corrections->len));
    return (provisos_require(provisos, &past, SIGN_NOT_NEGATIVE) &&
            sequence_value_at(r, s, provisos->field, bound)) ||
           fail_summary(provisos, "the formula for this loop has no form at a symbolic count");
}

static bool at_count(Poly *r, const Summary *summary, const Formula *f, const Provisos *provisos) {
    const Poly *count = &summary->loop->count;
    const Scalar *times = poly_constant_term(count);
    g_auto(Scalar) value = SCALAR(0);
    poly_clear(r);
    if (poly_is_constant(count)) {
        bool ok = scalar_is_integer(times)
                      ? formula_value(&value, f, fmpq_numref(&times->rational), provisos)
                      : at_bound(&value, f->sequence, times, provisos);
        poly_add_constant(r, &value);
        return ok;
    }
    for (guint i = 0; i < f->sequence->components->len; i++)
        if (!add_component(r, component_at(f->sequence, i), summary, provisos))
            return false;
    /* The count is k where it exceeds k - 1 but not k. */
    g_auto(Poly) reached = poly_monomial(NULL), beyond = POLY_ZERO;
    for (guint k = 0; k < f->sequence->corrections->len; k++) {
        poly_replace(&beyond, poly_copy(count));
        poly_add_constant(&beyond, &SCALAR(-(slong)k));
        poly_function(&beyond, summary->view.ring, ATOM_POSITIVE, &beyond);
        poly_addmul(&reached, &beyond, &SCALAR(-1));
        poly_addmul(r, &reached, scalar_at(f->sequence->corrections, k));
        poly_replace(&reached, poly_take(&beyond));
    }
    return true;
}

static bool in_the_limit(Poly *r, G_GNUC_UNUSED const Summary *summary, const Formula *f,
                         const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    int infinite = 0;
    Provisos quiet = *provisos;
    quiet.error = NULL;
    if (!formula_limit(&value, &infinite, f, &quiet) || infinite)
        return fail_summary(provisos, "a moment after this loop may not exist");
    poly_replace(r, poly_constant(&value));
    return true;
}

static bool once_stopped(Poly *p, Summary *summary, const BackwardPass *pass) {
    g_auto(Poly) stopped = poly_complement(&summary->loop->condition);
    poly_mul(p, p, &stopped);
    return sum_up(p, summary, in_the_limit, pass);
}

/* The limit is the mean for a quantity that is bounded, keeps its sign, or has a finite square. */
static bool converges_absolutely(const Poly *p, Summary *summary, const BackwardPass *pass) {
    g_autoptr(Range) values =
        poly_values(p, &(Valuation){summary->loop->head, NULL, .most = LIMIT_VALUES});
    const GPtrArray *iteration = summary->loop->then;
    if (values || !iteration->len ||
        (program_signs_before(summary->view.whole, iteration->pdata[0], p) & SIGN_NOT_ZERO) !=
            SIGN_NOT_ZERO)
        return true;
    g_auto(Poly) square = POLY_ZERO;
    poly_mul(&square, p, p);
    return once_stopped(&square, summary, pass);
}

/* For a few iterations of a body whose moments do not close. */
static bool unroll(Poly *p, Summary *summary, slong count, const BackwardPass *pass) {
    BackwardPass inner = cache_pass(summary->cache, pass->conditions, NULL);
    inner.integrator = pass->integrator;
    for (double work = 0; count--;) {
        work += (double)p->length * p->length;
        if (work > LIMIT_STEPPED_WORK ||
            !pre_expectation(p, cache_stages(summary->cache), &inner, NULL))
            return false;
    }
    return true;
}

/* The count of a `for` loop is in terms of its counter, whose range on entry is one value. */
static bool get_only_count(slong *count, const Statement *loop) {
    g_autoptr(GHashTable) ranges = range_table_new();
    FOR_EACH (const Range, range, loop->ranges)
        range_table_set(ranges, loop->reads->pdata[range_index], range_ref(range));
    g_autoptr(Range) values = poly_values(&loop->count, &(Valuation){ranges, .most = 1});
    return values && values->len == 1 && scalar_get_si(count, scalar_at(values, 0), 0, LIMIT_ORDER);
}

bool summarise(Poly *p, Summary *summary, const BackwardPass *pass) {
    const Statement *loop = summary->loop;
    *pass->used_facts = true;
    /* An open integral cannot be split into monomials. */
    bool open = pass->integrator && integrator_dimension(pass->integrator, p);
    if (open)
        fail(pass->error, NO_SPAN, "a value from this loop is compared with a later draw");
    if (!loop->counted)
        return !open && converges_absolutely(p, summary, pass) && once_stopped(p, summary, pass);
    conditions_extend(pass->conditions, loop->needs);
    g_auto(Poly) start = poly_copy(p);
    if (!open && sum_up(p, summary, at_count, pass))
        return true;
    slong count;
    if (!get_only_count(&count, loop) || !unroll(&start, summary, count, pass))
        return false;
    if (pass->error)
        g_clear_pointer(pass->error, error_free);
    poly_replace(p, poly_take(&start));
    return true;
}
