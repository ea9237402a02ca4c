#include "chain/law.h"

#include "base/limits.h"
#include "chain/divisors.h"
#include "chain/iteration.h"

enum { FIRST_CEILING = 16, CEILING_GROWTH = 4, LAST_CEILING = 1 << 24 };

typedef struct {
    const Inquiry *inquiry;
    bool undecided;
} Sorting;

static int compare_readings(const void *first, const void *second, void *data) {
    Sorting *sorting = data;
    Signs signs = value_compare(sorting->inquiry->chain->values, ((const Reading *)first)->value,
                                ((const Reading *)second)->value);
    sorting->undecided |= !signs_are_single(signs);
    return signs == SIGN_NEGATIVE ? -1 : signs == SIGN_POSITIVE;
}

/* One query for each value, which is appended to `values`. The readings are in their order. */
static System *queries_by_value(const Inquiry *inquiry, const Equations *equations,
                                GArray *values) {
    Values *table = inquiry->chain->values;
    const Reading *readings = (Reading *)inquiry->readings->data;
    Rows rows = rows_new(NULL);
    for (guint i = 0; i < inquiry->readings->len; i++) {
        rows_add(&rows, g_array_index(equations->weights, int, i),
                 VALUE_SCALAR(table, readings[i].weight));
        if (i + 1 < inquiry->readings->len &&
            value_compare(table, readings[i].value, readings[i + 1].value) == SIGN_ZERO)
            continue;
        scalar_array_add(values, VALUE_SCALAR(table, readings[i].value));
        rows_end_row(&rows);
    }
    rows_end_row(&rows);
    return rows_finish(&rows);
}

static GArray *weights_at_end(const Equations *equations, const System *queries, Solver *solver) {
    const System *system = equations->system;
    g_autofree bool *wanted = g_new0(bool, system->rows + 1);
    for (int edge = 0; edge < queries->first[queries->rows]; edge++)
        wanted[queries->targets[edge]] = true;
    if (!linear_solve(solver, system, system->initial, wanted))
        return NULL;
    return system_apply(queries, system->initial);
}

static GArray *weights_by_iteration(Inquiry *inquiry, const Equations *equations,
                                    const System *queries, const ChainLawQuestion *question,
                                    Solver *solver, const Provisos *provisos) {
    g_autoptr(Iteration) iteration = iteration_of(equations, inquiry, queries, solver);
    int start;
    if (iteration && question->when == WHEN_LIMIT)
        return inquiry_start(&start, inquiry, provisos->error) &&
                       inquiry_require_edges(inquiry, provisos)
                   ? iteration_limits(iteration, &(bool){false}, solver, provisos)
                   : NULL;
    if (!iteration || !iteration_reaches(iteration, question->n, provisos->error))
        return NULL;
    g_autoptr(Stepper) stepper = stepper_new(g_steal_pointer(&iteration));
    g_autoptr(GArray) weights = stepper_values(stepper, question->n);
    if (scalar_is_zero(scalar_at(weights, weights->len - 1)))
        return g_steal_pointer(&weights);
    return error_pass(provisos->error, &inquiry->why), NULL;
}

static ChainLaw *law_of(const GArray *values, const GArray *weights, const Scalar *ceiling) {
    ChainLaw *law = g_new(ChainLaw, 1);
    *law = (ChainLaw){scalar_array_new(0), scalar_array_new(0), SCALAR(0), SCALAR(0)};
    for (guint i = 0; i < values->len; i++) {
        const Scalar *weight = scalar_at(weights, i);
        scalar_add(&law->total, &law->total, weight);
        if (ceiling && scalar_equal(scalar_at(values, i), ceiling)) {
            scalar_set(&law->rest, weight);
        } else if (!scalar_is_zero(weight)) {
            scalar_array_add(law->values, scalar_at(values, i));
            scalar_array_add(law->weights, weight);
        }
    }
    return law;
}

static ChainLaw *law_below(const Attempt *attempt, const ChainLawQuestion *question,
                           const Scalar *ceiling, Budget budget) {
    const Provisos *provisos = attempt->provisos;
    Request request = {question->x,
                       question->given,
                       .listed = true,
                       .ceiling = ceiling,
                       .endless = question->when != WHEN_END,
                       .horizon = question->when == WHEN_UNTIL ? question->n : NO_HORIZON,
                       .budget = budget};
    g_auto(Inquiry) inquiry = {NULL};
    if (!inquire(&inquiry, attempt, &request))
        return NULL;
    Sorting sorting = {&inquiry, false};
    g_array_sort_with_data(inquiry.readings, compare_readings, &sorting);
    if (sorting.undecided)
        return fail(provisos->error, NO_SPAN, "the order of the values depends on the constants"),
               NULL;
    g_autoptr(Equations) equations = equations_of(&inquiry, 0, false, 1, provisos->error);
    if (!equations)
        return NULL;
    g_autoptr(GArray) values = scalar_array_new(0), divisors = scalar_array_new(0);
    g_autoptr(System) queries = queries_by_value(&inquiry, equations, values);
    Solver solver = {inquiry.chain->factors, .divisors = divisors, .error = provisos->error};
    g_autoptr(GArray) weights =
        question->when == WHEN_END
            ? weights_at_end(equations, queries, &solver)
            : weights_by_iteration(&inquiry, equations, queries, question, &solver, provisos);
    if (!weights)
        return NULL;
    inquiry_conclude(&inquiry, provisos);
    require_divisors(provisos, divisors, &inquiry, true);
    return law_of(values, weights, ceiling);
}

/* Whether the values hold the share, or the constants leave that open. Later ones are dropped. */
static bool trim(ChainLaw *law, const Scalar *share) {
    g_auto(Scalar) lacking = SCALAR(0);
    scalar_mul(&lacking, share, &law->total);
    guint count = 0;
    if (scalar_is_zero(&law->rest))
        return true;
    for (; count < law->values->len && scalar_numeric_signs(&lacking) & SIGN_POSITIVE; count++)
        scalar_sub(&lacking, &lacking, scalar_at(law->weights, count));
    for (guint i = count; i < law->values->len; i++)
        scalar_add(&law->rest, &law->rest, scalar_at(law->weights, i));
    g_array_set_size(law->values, count);
    g_array_set_size(law->weights, count);
    return scalar_numeric_signs(&lacking) != SIGN_POSITIVE;
}

ChainLaw *chain_law(const Attempt *attempt, const ChainLawQuestion *question) {
    const Tree *tree = attempt->program->tree;
    g_assert(question->when != WHEN_EVERY);
    if (tree->sized || (question->when != WHEN_END && !tree->main))
        return attempt_decline(attempt), NULL;
    if (!question->share)
        return law_below(attempt, question, NULL, BUDGET_WHOLE);
    Provisos quiet = *attempt->provisos;
    Attempt first = *attempt;

    first.provisos = &quiet;
    g_autoptr(Error) error = NULL;
    quiet.error = &error;
    bool bounded = question->when == WHEN_UNTIL;
    ChainLaw *law = law_below(&first, question, NULL, bounded ? BUDGET_WHOLE : BUDGET_GLANCE);
    if (!law && (error->cause >= CAUSE_INFINITE || (bounded && error->cause == CAUSE_LIMIT)))
        return error_pass(attempt->provisos->error, &error), NULL;
    for (slong ceiling = FIRST_CEILING; !law && ceiling <= LAST_CEILING;
         ceiling *= CEILING_GROWTH) {
        law = law_below(attempt, question, &SCALAR(ceiling), BUDGET_WHOLE);
        if (!law || trim(law, question->share))
            return law;
        g_clear_pointer(&law, chain_law_free);
    }
    return law ? law : law_below(attempt, question, NULL, BUDGET_WHOLE);
}

void chain_law_free(ChainLaw *law) {
    if (!law)
        return;
    g_array_unref(law->values);
    g_array_unref(law->weights);
    scalar_clear(&law->rest);
    scalar_clear(&law->total);
    g_free(law);
}
