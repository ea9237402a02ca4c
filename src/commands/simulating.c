/* `simulate`: an estimate and its confidence interval, beside the exact value. */
#include "commands/simulating.h"

#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "base/progress.h"
#include "commands/commands.h"
#include "model/names.h"
#include "query/ask.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "render/approximate.h"

enum { WIDEST_EXACT = 40, FEW_RUNS = 100, VALUE_COLUMN = 16, EXACT_MILLISECONDS = 3000 };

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
    return parser_expect_end(parser);
}

SimulationInput draft_simulation_input(const AnswerDraft *draft, const GPtrArray *with) {
    return (SimulationInput){draft->program, with};
}

bool read_plan(Plan *plan, AnswerDraft *draft, const Node *at) {
    int n = NO_N;
    bool ok = !at || read_bounded(&n, draft, at, "a simulation's n", 0, LIMIT_SIMULATED_N);
    *plan = (Plan){n, default_runs(n), DEFAULT_SEED, .flexible = true};
    return ok;
}

static bool read_options(Plan *plan, AnswerDraft *draft, const Order *order) {
    int runs = (int)plan->runs, seed = (int)plan->seed;
    bool ok = (!order->runs || read_bounded(&runs, draft, order->runs, "the number of runs",
                                            FEWEST_RUNS, LIMIT_SIMULATED_RUNS)) &&
              (!order->seed || read_bounded(&seed, draft, order->seed, "the seed", 0, G_MAXINT));
    plan->runs = runs;
    plan->flexible = !order->runs;
    plan->seed = (unsigned long)seed;
    return ok;
}

bool simulation_knows_names(const AnswerDraft *draft, const Node *query) {
    const Program *program = draft->program;
    static const char *const BUILT_IN[] = {"n", "pi", "π", "EulerGamma", NULL};
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(Node) numbered = resolve_value_names(program->named, query);
    node_collect(numbered, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (!g_strv_contains(BUILT_IN, name->name) && !program_variable(program, name->name) &&
            !program_has_constant(program, name->name))
            return program_fail_unknown(program, name, draft->provisos.error);
    return true;
}

static Phrase *add_row(Result *result, const char *label) {
    ResultBlock *row = result_item(result, label, VALUE_COLUMN, "");
    row->margin = 2;
    return row->phrase;
}

static void report_estimate(Result *result, const Node *query, Plan plan,
                            const Estimate *estimate) {
    double resolution = (estimate->high - estimate->low) / 20;
    g_autofree char *value = approximate_text(estimate->value, resolution);
    g_autofree char *low = approximate_text(estimate->low, resolution);
    g_autofree char *high = approximate_text(estimate->high, resolution);
    g_autofree char *interval = g_strdup_printf("%d%% interval", CONFIDENCE_PERCENT);
    Phrase *title = result_say(result, "%N", query)->phrase;
    if (plan.n != NO_N)
        phrase_append(title, " at n = %ld", plan.n);
    phrase_append(title, ", by a simulation of %ld runs with seed %ld", estimate->counts.runs,
                  (long)plan.seed);
    phrase_append(add_row(result, "estimate"), "%s", value);
    phrase_append(add_row(result, interval),
                  resolution > 0 ? "%s to %s" : "none, as the runs do not vary", low, high);
    Datum *fields = datum_record();
    datum_set(fields, "estimate", datum_real(estimate->value));
    datum_set(fields, "low", datum_real(estimate->low));
    datum_set(fields, "high", datum_real(estimate->high));
    datum_set(fields, "standard_error", datum_real(estimate->standard_error));
    datum_set(fields, "confidence", datum_real(CONFIDENCE_PERCENT / 100.0));
    datum_set(fields, "runs", datum_integer(estimate->counts.runs));
    datum_set(fields, "rejected", datum_integer(estimate->counts.rejected));
    datum_set(fields, "unfinished", datum_integer(estimate->counts.unfinished));
    datum_set(fields, "seed", datum_integer((slong)plan.seed));
    result_set(result, "query", datum_phrase("%N", query));
    if (plan.n != NO_N)
        result_set(result, "n", datum_integer(plan.n));
    result_set(result, "simulation", fields);
}

static void report_exact(Result *result, const Answer *answer) {
    const Node *value = answer->value;
    Phrase *row = add_row(result, "exact");
    if (!value || (answer->decimal && tree_length(value) > WIDEST_EXACT))
        phrase_append(row, "%s", answer->decimal);
    else if (!answer->decimal || tree_is_integer(value))
        phrase_append(row, "%N", value);
    else
        phrase_append(row, "%N (%s)", value, answer->decimal);
    datum_merge(result->fields, answer_fields(answer));
    result_conditions(result, answer);
}

static void report_agreement(Result *result, const Estimate *estimate, double exact) {
    double rounding = 1e-9 * fabs(exact) + (estimate->low == estimate->high ? 1e-12 : 0);
    bool inside = estimate->low - rounding <= exact && exact <= estimate->high + rounding;
    result_set(result, "inside", datum_truth(inside));
    if (!inside && estimate->low == estimate->high)
        result_detail(result, "The runs that make the difference are too rare to be drawn.");
    else if (!inside)
        result_detail(result,
                      "The interval misses the exact value. It does so for 1 seed in %d, and "
                      "for more where rare runs weigh much.",
                      100 / (100 - CONFIDENCE_PERCENT));
}

static void report_no_value(Result *result, const char *reason) {
    phrase_append(add_row(result, "exact"), "none: %s", reason);
    result_set(result, "no_value", datum_phrase("%s", reason));
}

/* The estimate stands even where there is no exact value. */
static void compare_with_exact(Result *result, Engine *engine, const Node *query, long n,
                               const Estimate *estimate) {
    g_autoptr(Error) error = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &error);
    fmpz at = n == NO_N ? 0 : n; /* an answer that needs no n is the same at each */
    if (n != NO_N)
        draft_look_until(&draft, &at);
    g_autoptr(Formula) f = ask_formula(&draft, query);
    g_autoptr(Answer) answer = f ? answer_at(&draft, query, f, &at) : NULL;
    if (!answer) {
        report_no_value(result, error->message);
        return;
    }
    report_exact(result, answer);
    double exact;
    if (formula_double(&exact, f, &at, &draft))
        report_agreement(result, estimate, exact);
}

static void report_dropped(Result *result, const Estimate *estimate) {
    RunCounts counts = estimate->counts;
    if (counts.rejected)
        result_detail(result, "'observe' rejected %ld of the runs.", counts.rejected);
    if (counts.unfinished)
        result_detail(
            result, "%ld of the runs were still in a loop after %ld iterations, and are left out.",
            counts.unfinished, counts.patience);
    if (estimate->fewest < MIN(FEW_RUNS, counts.runs - counts.rejected - counts.unfinished))
        result_detail(result, "Only %ld of the runs met the condition.", estimate->fewest);
}

/* People simulate what is hard to compute, so the exact value must not hold up the estimate. */
static void offer_estimate(const Call *call, const Node *query, Plan plan,
                           const Estimate *estimate) {
    if (call->depth || call->interpreter->original || call->request->replace)
        return;
    g_auto(Result) result = result_open();
    report_estimate(&result, query, plan, estimate);
    report_no_value(&result, "it was not found quickly; ask for it without 'simulate'");
    report_dropped(&result, estimate);
    Style style = call->request->style;
    g_autofree char *output = renderer_of(style.format)->result(&result, style);
    progress_offer(output, EXACT_MILLISECONDS);
}

bool run_simulate(Call *call) {
    g_auto(Order) order = {.query.epoch = call->epoch};
    Engine *engine = parse_order(call->parser, &order) ? call_engine(call, order.query.with) : NULL;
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
    offer_estimate(call, query, plan, &estimate);
    report_estimate(call->result, query, plan, &estimate);
    compare_with_exact(call->result, engine, query, plan.n, &estimate);
    report_dropped(call->result, &estimate);
    return true;
}
