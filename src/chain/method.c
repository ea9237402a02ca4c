#include "chain/method.h"

#include "base/limits.h"
#include "chain/convergence.h"
#include "chain/divisors.h"
#include "chain/glance.h"
#include "chain/iteration.h"
#include "chain/working.h"
#include "formula/terms.h"

/* A formula is sought only for a chain that is found complete within so many states. */
enum { STATES_FOR_FORMULA = 20000, OPERATIONS_FOR_FORMULA = 200000000 };

typedef struct {
    const Attempt *attempt;
    const MomentQuestion *question;
    bool patient;
    bool rate; /* the limit of the moment over n is asked */
    Inquiry inquiry;
    Equations *equations;
    Solver solver;
} Task;

static void task_clear(Task *task) {
    inquiry_clear(&task->inquiry);
    equations_free(task->equations);
    g_array_unref(task->solver.divisors);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Task, task_clear)

static Formula *at_end(Task *task) {
    g_auto(Scalar) value = SCALAR(0);
    task->solver.labels = (int *)task->equations->states->data;
    if (!linear_total(&value, &task->solver, task->equations->system))
        return NULL;
    explain_end(task->attempt, &task->inquiry, task->equations, &task->solver);
    return formula_constant(&value);
}

static bool fail_growing(const Scalar *rate, const Provisos *provisos) {
    Signs signs = scalar_signs(rate, provisos->facts);
    if (signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE) {
        fail(provisos->error, NO_SPAN, "this limit is infinite");
        return error_mark_infinite(provisos->error, signs == SIGN_POSITIVE ? 1 : -1);
    }
    fail(provisos->error, NO_SPAN, "cannot find this limit: a variable may grow with n");
    return error_mark(provisos->error, CAUSE_UNSOLVABLE);
}

static Formula *in_limit(Task *task, const Iteration *iteration) {
    const Provisos *provisos = task->attempt->provisos;
    int start;
    if (!inquiry_start(&start, &task->inquiry, provisos->error) ||
        !inquiry_require_edges(&task->inquiry, provisos))
        return NULL;
    bool rates = task->rate;
    g_autoptr(GArray) limits = iteration_limits(iteration, &rates, &task->solver, provisos);
    if (!limits)
        return NULL;
    if (rates && !task->rate)
        return fail_growing(scalar_at(limits, 0), provisos), NULL;
    phrases_add(task->attempt->working,
                "In the long run, each closed class of states holds the weight that enters it, in "
                "its stationary proportions.");
    explain_solving(task->attempt, iteration->step->rows, &task->solver);
    return formula_constant(scalar_at(limits, 0));
}

static Formula *closed_form(Task *task, const Iteration *iteration) {
    Error **error = task->attempt->provisos->error;
    int start, count = iteration->step->rows;
    if (count > LIMIT_CHAIN_FORMULA) {
        fail(error, NO_SPAN, "a formula in n would take %d equations, above the limit of %d", count,
             LIMIT_CHAIN_FORMULA);
        error_hint(error, "'at N', 'after' and 'limit' give exact values");
        return error_mark(error, CAUSE_LIMIT), NULL;
    }
    if (!inquiry_start(&start, &task->inquiry, error))
        return NULL;
    Formula *f = formula_of(count ? solve_system(iteration->step, task->attempt->paths, error)
                                  : sequence_zero());
    if (f)
        f->start = start;
    phrases_add(task->attempt->working,
                "One iteration is a linear map on %d unknowns, whose powers give the formula.",
                count);
    return f;
}

typedef struct {
    Stepper *stepper;
    slong horizon;
    Error *why;         /* the quantity may be undefined */
    GHashTable *values; /* from n to the values of the queries */
} Stepped;

static bool stepped_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    Stepped *stepped = data;
    if (fmpz_cmp_si(n, stepped->horizon) > 0)
        return fail(provisos->error, NO_SPAN, "only the values up to n = %ld are known",
                    stepped->horizon);
    void *key = GSIZE_TO_POINTER(fmpz_get_ui(n));
    if (!g_hash_table_contains(stepped->values, key))
        g_hash_table_insert(stepped->values, key, stepper_values(stepped->stepper, fmpz_get_si(n)));
    const GArray *values = g_hash_table_lookup(stepped->values, key);
    scalar_set(r, scalar_at(values, 0));
    return scalar_is_zero(scalar_at(values, 1)) ||
           fail(provisos->error, NO_SPAN, "at n = %ld, %s", fmpz_get_si(n), stepped->why->message);
}

static void stepped_release(void *data) {
    Stepped *stepped = data;
    stepper_free(stepped->stepper);
    error_free(stepped->why);
    g_hash_table_unref(stepped->values);
    g_free(stepped);
}

static void stepped_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    const Iteration *iteration = stepper_iteration(((Stepped *)data)->stepper);
    const GArray *arrays[] = {iteration->step->table, iteration->step->initial,
                              iteration->queries->table};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        for (guint j = 0; j < arrays[i]->len; j++)
            visit(scalar_at(arrays[i], j), visitor);
}

/* Takes over the iteration if it steps. */
static Formula *until_horizon(Task *task, Iteration **iteration) {
    static const TermsKind STEPPED = {stepped_value, stepped_release, .visit = stepped_visit};
    slong horizon = task->question->horizon;
    int count = (*iteration)->step->rows;
    if (chain_is_complete(task->inquiry.chain) && count <= LIMIT_CHAIN_FORMULA &&
        !task->inquiry.why && horizon > 4L * count &&
        iteration_cost(*iteration, horizon) > OPERATIONS_FOR_FORMULA)
        return closed_form(task, *iteration);
    if (!iteration_reaches(*iteration, horizon, task->attempt->provisos->error))
        return NULL;
    phrases_add(task->attempt->working,
                "Their exact distribution is carried forward, one iteration at a time.");
    Stepped stepped = {stepper_new(g_steal_pointer(iteration)), horizon,
                       g_steal_pointer(&task->inquiry.why),
                       g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref)};
    return formula_of_terms(terms_new(&STEPPED, g_memdup2(&stepped, sizeof stepped)));
}

static Formula *by_iteration(Task *task) {
    g_autoptr(Iteration) iteration =
        iteration_of(task->equations, &task->inquiry, NULL, &task->solver);
    if (!iteration)
        return NULL;
    explain_step(task->attempt, &task->inquiry);
    if (task->question->when == WHEN_LIMIT)
        return in_limit(task, iteration);
    return task->question->when == WHEN_EVERY ? closed_form(task, iteration)
                                              : until_horizon(task, &iteration);
}

static Request request_of(const Task *task) {
    const MomentQuestion *question = task->question;
    Request request = {question->x,
                       question->given,
                       .averaged = question->order,
                       .endless = question->when != WHEN_END,
                       .horizon = question->when == WHEN_UNTIL ? question->horizon : NO_HORIZON,
                       .budget = task->patient ? BUDGET_WHOLE : BUDGET_GLANCE};
    if (question->when == WHEN_EVERY) {
        request.budget = BUDGET_GLANCE;
        request.budget.states = task->patient ? STATES_FOR_FORMULA : LIMIT_CHAIN_FORMULA;
    }
    if (!task->patient) {
        request.admits = glance_admits;
        request.data = question;
    }
    return request;
}

/* The weight of all runs that end needs no equations if it is 1. */
static bool is_whole_weight(const Task *task) {
    if (task->question->order || task->question->given || task->question->when != WHEN_END)
        return false;
    g_autoptr(GArray) symbolic = inquiry_symbolic_weights(&task->inquiry);
    return !symbolic->len && chain_always_ends(task->inquiry.chain);
}

static Formula *solve(Task *task) {
    const Attempt *attempt = task->attempt;
    const MomentQuestion *question = task->question;
    const Provisos *provisos = attempt->provisos;
    task->solver.factors = task->inquiry.chain->factors;
    int products = task->patient ? LIMIT_CHAIN_PRODUCTS : glance_products(&task->inquiry);
    task->equations =
        equations_of(&task->inquiry, question->order, false, products, provisos->error);
    /* The means of draws may have conditions of their own. */
    inquiry_conclude(&task->inquiry, provisos);
    if (!task->equations)
        return NULL;
    if (!task->patient && !glance_solves(&task->inquiry, task->equations, question))
        return attempt_decline(attempt);
    explain_chain(attempt, &task->inquiry);
    if (!equations_converge(task->equations, &task->inquiry, question->order, provisos))
        return NULL;
    Formula *f = question->when == WHEN_END ? at_end(task) : by_iteration(task);
    if (f)
        require_divisors(provisos, task->solver.divisors, &task->inquiry,
                         task->equations->triangular);
    return f;
}

static Formula *answer(const Attempt *attempt, const MomentQuestion *question, bool patient,
                       bool rate) {
    const Provisos *provisos = attempt->provisos;
    if (attempt->program->tree->sized ||
        (question->when != WHEN_END && !attempt->program->tree->main))
        return attempt_decline(attempt);
    g_auto(Task) task = {attempt, question, patient, rate,
                         .solver = {.divisors = scalar_array_new(0), .error = provisos->error}};
    Request request = request_of(&task);
    if (!inquire(&task.inquiry, attempt, &request)) {
        /* Whether a larger limit would give a formula is not known. */
        if (question->when == WHEN_EVERY && provisos->error &&
            (*provisos->error)->cause == CAUSE_LIMIT)
            error_mark(provisos->error, CAUSE_OTHER);
        return NULL;
    }
    inquiry_conclude(&task.inquiry, provisos);
    if (!is_whole_weight(&task))
        return solve(&task);
    phrases_add(attempt->working,
                "Every state of the chain can reach the end, so a run ends with probability 1.");
    return formula_constant(&SCALAR(1));
}

static Formula *glance(const Attempt *attempt, const MomentQuestion *question, bool rate) {
    if (!glance_is_worthwhile(attempt->program, question))
        return attempt_decline(attempt);
    Formula *f = answer(attempt, question, false, rate);
    Error **error = attempt->provisos->error;
    if (f || !error || (*error)->cause >= CAUSE_INFINITE)
        return f;
    g_clear_pointer(error, error_free);
    return attempt_decline(attempt);
}

Formula *chain_glance(const Attempt *attempt, const MomentQuestion *question) {
    return glance(attempt, question, false);
}

Formula *chain_method(const Attempt *attempt, const MomentQuestion *question) {
    return answer(attempt, question, true, false);
}

Formula *chain_rate(const Attempt *attempt, const Poly *x, bool patient) {
    MomentQuestion question = {x, 1, NULL, WHEN_LIMIT, -1};
    return patient ? answer(attempt, &question, true, true) : glance(attempt, &question, true);
}
