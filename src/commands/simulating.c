/* `simulate`: an estimate and its confidence interval, beside the exact value. */
#include "commands/simulating.h"

#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "notation/print.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "render/approximate.h"

enum { WIDEST_EXACT = 40, FEW_RUNS = 100, VALUE_COLUMN = 16 };

typedef struct {
    Query query;
    Node *runs, *seed; /* or NULL */
} Order;

static void order_clear(Order *order) {
    query_clear(&order->query);
    node_unref(order->runs);
    node_unref(order->seed);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Order, order_clear)

static bool parse_order(Parser *parser, Order *order) {
    if (!parse_query(parser, &order->query))
        return false;
    for (;;) {
        Node **option = !order->runs && parser_accept(parser, "runs")   ? &order->runs
                        : !order->seed && parser_accept(parser, "seed") ? &order->seed
                                                                        : NULL;
        if (!option)
            break;
        if (!(*option = parse_sum(parser)) || !parse_modifiers(parser, &order->query))
            return false;
    }
    return order->query.at ? parser_expect_end(parser)
                           : parser_expected(parser, "'at' and a number of iterations");
}

SimulationInput draft_simulation_input(const AnswerDraft *draft, const GPtrArray *with) {
    return (SimulationInput){draft->program->loop, draft->program->library, with};
}

bool read_plan(Plan *plan, AnswerDraft *draft, const Node *at) {
    int n = 0;
    bool ok = read_bounded(&n, draft, at, "a simulation's n", 0, LIMIT_SIMULATED_N);
    *plan = (Plan){n, default_runs(n), DEFAULT_SEED};
    return ok;
}

static bool read_options(Plan *plan, AnswerDraft *draft, const Order *order) {
    int runs = (int)plan->runs, seed = (int)plan->seed;
    bool ok = (!order->runs || read_bounded(&runs, draft, order->runs, "the number of runs",
                                            FEWEST_RUNS, LIMIT_SIMULATED_RUNS)) &&
              (!order->seed || read_bounded(&seed, draft, order->seed, "the seed", 0, G_MAXINT));
    plan->runs = runs;
    plan->seed = (unsigned long)seed;
    return ok;
}

bool simulation_knows_names(const AnswerDraft *draft, const Node *query) {
    const Program *program = draft->program;
    static const char *const BUILT_IN[] = {"n", "pi", "π", NULL};
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(query, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (!g_strv_contains(BUILT_IN, name->name) && !program_variable(program, name->name) &&
            !program_has_constant(program, name->name))
            return program_fail_unknown(program, name, draft->provisos.error);
    return true;
}

static void report_estimate(Report *report, const Node *query, Plan plan,
                            const Estimate *estimate) {
    double resolution = (estimate->high - estimate->low) / 20;
    g_autofree char *label = report_math(report, query), *text = node_text(query);
    g_autofree char *value = approximate_text(estimate->value, resolution);
    g_autofree char *low = approximate_text(estimate->low, resolution);
    g_autofree char *high = approximate_text(estimate->high, resolution);
    report_wrapped(report, 4, "%s at n = %ld, by a simulation of %ld runs with seed %lu", label,
                   plan.n, plan.runs, plan.seed);
    report_wrapped(report, VALUE_COLUMN, "  estimate      %s", value);
    if (resolution > 0)
        report_wrapped(report, VALUE_COLUMN, "  %d%% interval  %s to %s", CONFIDENCE_PERCENT, low,
                       high);
    else
        report_wrapped(report, VALUE_COLUMN, "  %d%% interval  none, as the runs do not vary",
                       CONFIDENCE_PERCENT);
    report_set(report, "query", json_string(text));
    report_set(report, "n", json_integer(plan.n));
    report_set(report, "simulation",
               json_pack("{sf sf sf sf sf sI sI}", "estimate", estimate->value, "low",
                         estimate->low, "high", estimate->high, "standard_error",
                         estimate->standard_error, "confidence", CONFIDENCE_PERCENT / 100.0, "runs",
                         (json_int_t)plan.runs, "seed", (json_int_t)plan.seed));
}

static void report_exact(Report *report, const Answer *answer) {
    g_autofree char *plain = answer->value ? node_text(answer->value) : NULL;
    bool shown = plain && (!answer->decimal || text_width(plain) <= WIDEST_EXACT);
    bool both = shown && answer->decimal && !g_str_equal(plain, answer->decimal);
    g_autofree char *value = shown ? report_math(report, answer->value) : g_strdup(answer->decimal);
    report_wrapped(report, VALUE_COLUMN, "  exact         %s%s%s%s", value, both ? " (" : "",
                   both ? answer->decimal : "", both ? ")" : "");
    json_object_update_missing_new(report->object, answer_json(answer));
    report_conditions(report, answer);
}

static void report_agreement(Report *report, const Estimate *estimate, double exact) {
    double rounding = 1e-9 * fabs(exact) + (estimate->low == estimate->high ? 1e-12 : 0);
    bool inside = estimate->low - rounding <= exact && exact <= estimate->high + rounding;
    report_set(report, "inside", json_boolean(inside));
    if (!inside && estimate->low == estimate->high)
        report_wrapped(report, 2, "  The runs that make the difference are too rare to be drawn.");
    else if (!inside)
        report_wrapped(report, 2,
                       "  The interval misses the exact value. It does so for 1 seed in %d, and "
                       "for more where rare runs weigh much.",
                       100 / (100 - CONFIDENCE_PERCENT));
}

/* The estimate stands even where there is no exact value. */
static void compare_with_exact(Report *report, Engine *engine, const Node *query, long n,
                               const Estimate *estimate) {
    g_autoptr(Error) error = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &error);
    g_autoptr(Formula) f = call_formula(&draft, query);
    g_autoptr(Answer) answer = f ? answer_at(&draft, query, f, &(fmpz){n}) : NULL;
    if (!answer) {
        report_wrapped(report, VALUE_COLUMN, "  exact         none: %s", error->message);
        report_set(report, "no_value", json_string(error->message));
        return;
    }
    report_exact(report, answer);
    double exact;
    if (formula_double(&exact, f, &(fmpz){n}, &draft))
        report_agreement(report, estimate, exact);
}

bool run_simulate(Call *call) {
    g_auto(Order) order = {0};
    Engine *engine = parse_order(call->parser, &order) ? call_engine_at(call, &order.query) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    const Node *query = order.query.expression;
    SimulationInput input = draft_simulation_input(&draft, order.query.with);
    Plan plan;
    Estimate estimate;
    if (!simulation_knows_names(&draft, query) || !read_plan(&plan, &draft, order.query.at) ||
        !read_options(&plan, &draft, &order) ||
        !simulate_query(&estimate, &input, query, plan, call->error))
        return false;
    report_estimate(call->report, query, plan, &estimate);
    compare_with_exact(call->report, engine, query, plan.n, &estimate);
    if (estimate.fewest < MIN(FEW_RUNS, plan.runs))
        report_wrapped(call->report, 2, "  Only %ld of the runs met the condition.",
                       estimate.fewest);
    return true;
}
