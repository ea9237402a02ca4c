/* The standard error of any query comes from the jackknife: the query is evaluated again with each
 * group of runs left out, and the spread of the results is scaled up. A bracket inside another
 * changes what the runs read off, so there each of some batches of runs gives an estimate instead.
 */
#include "simulate/simulate.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "simulate/generator.h"

enum { MOST_GROUPS = 200, BATCHES = 20, FEWEST_IN_BATCH = 50 };
static const double UPPER_LEVEL = 0.5 + CONFIDENCE_PERCENT / 200.0;

static bool prepare(Experiment *experiment, const SimulationInput *input, const Node *query,
                    Plan plan, Error **error) {
    if (!experiment_compile(experiment, input, query, plan.n, error))
        return false;
    if (!experiment->probes->len)
        return fail(error, query->span, "there is nothing to simulate: this holds no moment");
    const Probe *last = probe_at(experiment, experiment->probes->len - 1);
    generator_seed(experiment->machine->generator, plan.seed, 0);
    return last->at_end || (double)last->n * (double)plan.runs <= LIMIT_SIMULATED_MILLIONS * 1e6 ||
           fail_too_many_steps(query->span, error);
}

typedef struct {
    GPtrArray *tallies; /* one for each probe */
    int groups, depth;
    RunCounts counts;
} Sample;

static void sample_clear(Sample *sample) {
    g_clear_pointer(&sample->tallies, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sample, sample_clear)

static void add_to_tally(void *data, guint probe, double x, double y) {
    const Sample *sample = data;
    tally_add(sample->tallies->pdata[probe], (int)(sample->counts.runs % sample->groups), x, y);
}

static bool take_sample(Sample *sample, const Experiment *experiment, Sampling sampling,
                        Error **error) {
    sample_clear(sample);
    *sample = (Sample){g_ptr_array_new_with_free_func((GDestroyNotify)tally_free),
                       (int)MIN(sampling.runs, MOST_GROUPS), .depth = sampling.depth};
    for (guint i = 0; i < experiment->probes->len; i++) {
        const Probe *probe = probe_at(experiment, i);
        g_ptr_array_add(sample->tallies,
                        tally_new(probe->form->kind, probe->order, sample->groups));
    }
    sampling.observe = add_to_tally;
    sampling.data = sample;
    bool ok = sample_runs(&sample->counts, experiment, &sampling, error);
    sample->groups = (int)MIN(sample->groups, sample->counts.runs);
    return ok;
}

static bool set_estimates(const Experiment *experiment, const Sample *sample, int without,
                          Error **error) {
    FOR_EACH (const Tally, tally, sample->tallies) {
        const Probe *probe = probe_at(experiment, tally_index);
        const Node *bracket = probe->bracket;
        if (probe->depth > sample->depth)
            continue;
        double statistic = tally_statistic(tally, without);
        if (!tally_count(tally))
            return fail(error, (bracket->given ? bracket->given : bracket)->span,
                        "no run met this condition");
        if (!isfinite(statistic))
            return fail(error, bracket->span,
                        "these runs give no value for this: they do not vary, or it overflows");
        machine_register(experiment->machine, probe->estimate) = statistic;
    }
    return true;
}

static bool evaluate_query(double *value, const Experiment *experiment, const Sample *sample,
                           int without, Error **error) {
    Machine *machine = experiment->machine;
    if (!set_estimates(experiment, sample, without, error) ||
        machine_run(machine, experiment->combine, 0, error) != RUN_HALTED)
        return false;
    *value = machine_register(machine, experiment->result);
    return machine_check(machine, *value, NO_SPAN, error);
}

/* The squared standard error is the values' sum of squared deviations, times the factor. */
static bool set_interval(Estimate *estimate, double *values, int count, double factor) {
    double scale = 0;
    for (int i = 0; i < count; i++) {
        values[i] -= estimate->value;
        scale = fmax(scale, fabs(values[i]));
    }
    /* The squares of large values would overflow. */
    for (int i = 0; scale > 0 && i < count; i++)
        values[i] /= scale;
    estimate->standard_error = scale * sqrt(gsl_stats_tss(values, 1, (size_t)count) * factor);
    double reach = gsl_cdf_tdist_Pinv(UPPER_LEVEL, count - 1) * estimate->standard_error;
    estimate->low = estimate->value - reach;
    estimate->high = estimate->value + reach;
    return isfinite(estimate->low) && isfinite(estimate->high);
}

static bool jackknife(Estimate *estimate, const Experiment *experiment, const Sample *sample) {
    double values[MOST_GROUPS];
    for (int group = 0; group < sample->groups; group++)
        if (!evaluate_query(&values[group], experiment, sample, group, NULL))
            return false;
    return set_interval(estimate, values, sample->groups, 1 - 1.0 / sample->groups);
}

/* Wilson's interval stays within [0, 1], and has a width even if no run had the event. */
static void score_interval(Estimate *estimate) {
    double z = gsl_cdf_ugaussian_Pinv(UPPER_LEVEL), count = (double)estimate->fewest;
    double p = estimate->value, pull = z * z / count;
    estimate->standard_error = sqrt(p * (1 - p) / count);
    double reach = sqrt(pull * (p * (1 - p) + pull / 4));
    estimate->low = p > 0 ? (p + pull / 2 - reach) / (1 + pull) : 0;
    estimate->high = p < 1 ? (p + pull / 2 + reach) / (1 + pull) : 1;
}

static void add_counts(Estimate *estimate, const Sample *sample) {
    long fewest = sample->counts.runs;
    FOR_EACH (const Tally, tally, sample->tallies)
        fewest = MIN(fewest, tally_count(tally));
    estimate->fewest += fewest;
    estimate->counts.runs += sample->counts.runs;
    estimate->counts.rejected += sample->counts.rejected;
    estimate->counts.patience = sample->counts.patience;
    estimate->counts.unfinished += sample->counts.unfinished;
}

static bool fail_too_few(Span span, Error **error) {
    fail(error, span, "too few runs bear on this to give a confidence interval");
    return error_hint(error, "ask for more with 'runs'");
}

/* Each batch is run again for each level of brackets, with the same draws. */
static bool estimate_by_batches(Estimate *estimate, const Experiment *experiment, Plan plan,
                                Span span, Error **error) {
    long runs = plan.flexible ? MAX(plan.runs, BATCHES * FEWEST_IN_BATCH) : plan.runs;
    if (runs < BATCHES * FEWEST_IN_BATCH)
        return fail_too_few(span, error);
    double values[BATCHES];
    for (int batch = 0; batch < BATCHES; batch++) {
        g_auto(Sample) sample = {0};
        for (int depth = 0; depth <= experiment->depth; depth++) {
            Sampling sampling = {(runs + batch) / BATCHES, .depth = depth, .span = span};
            generator_seed(experiment->machine->generator, plan.seed, batch);
            if (!take_sample(&sample, experiment, sampling, error) ||
                !set_estimates(experiment, &sample, -1, error))
                return false;
        }
        if (!evaluate_query(&values[batch], experiment, &sample, -1, error))
            return error_locate(error, span);
        add_counts(estimate, &sample);
    }
    estimate->value = gsl_stats_mean(values, 1, BATCHES);
    return set_interval(estimate, values, BATCHES, 1.0 / BATCHES / (BATCHES - 1)) ||
           fail_too_few(span, error);
}

static bool is_probability(const Node *query) {
    return node_is_form(node_is_call(query, "after") ? query->children[0] : query,
                        FORM_PROBABILITY);
}

bool simulate_query(Estimate *estimate, const SimulationInput *input, const Node *query, Plan plan,
                    Error **error) {
    g_auto(Experiment) experiment = {0};
    g_auto(Sample) sample = {0};
    *estimate = (Estimate){0};
    if (!prepare(&experiment, input, query, plan, error))
        return false;
    if (experiment.depth)
        return estimate_by_batches(estimate, &experiment, plan, query->span, error);
    Sampling sampling = {plan.runs, plan.flexible, .span = query->span};
    if (!take_sample(&sample, &experiment, sampling, error) ||
        !evaluate_query(&estimate->value, &experiment, &sample, -1, error))
        return error_locate(error, query->span);
    add_counts(estimate, &sample);
    if (!is_probability(query))
        return jackknife(estimate, &experiment, &sample) || fail_too_few(query->span, error);
    score_interval(estimate);
    return true;
}

static void add_to_array(void *values, guint probe G_GNUC_UNUSED, double x,
                         double y G_GNUC_UNUSED) {
    g_array_append_val(values, x);
}

GArray *simulate_values(const SimulationInput *input, const Node *expression, Plan plan,
                        Error **error) {
    bool at_end = node_is_call(expression, "after") && expression->count == 1;
    Node *bracket = bracket_around("E", at_end ? expression->children[0] : expression);
    g_autoptr(Node) mean =
        at_end ? node_at(node_of(NODE_CALL, "after", bracket, NULL), expression->span) : bracket;
    g_auto(Experiment) experiment = {0};
    g_autoptr(GArray) values = g_array_new(false, false, sizeof(double));
    Sampling sampling = {plan.runs, plan.flexible, 0, add_to_array, values, expression->span};
    if (!prepare(&experiment, input, mean, plan, error))
        return NULL;
    if (experiment.depth)
        fail(error, expression->span, "a moment cannot stand in a simulated histogram");
    else if (sample_runs(&(RunCounts){0}, &experiment, &sampling, error))
        return g_steal_pointer(&values);
    return NULL;
}
