/* The standard error of any query comes from the jackknife: the query is evaluated again with each
 * group of runs left out, and the spread of the results is scaled up. */
#include "simulate/simulate.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "simulate/experiment.h"

enum { MOST_GROUPS = 200 };
static const double UPPER_LEVEL = 0.5 + CONFIDENCE_PERCENT / 200.0;

long default_runs(long n) {
    long runs = 100000;
    while (runs > 100 && (double)runs * (double)n > 2e7)
        runs /= 10;
    return runs;
}

static bool prepare(Experiment *experiment, const SimulationInput *input, const Node *query,
                    Plan plan, Error **error) {
    if (!experiment_compile(experiment, input, query, plan.n, plan.seed, error))
        return false;
    if (!experiment->probes->len)
        return fail(error, query->span, "there is nothing to simulate: this holds no moment");
    double steps = (double)probe_at(experiment, experiment->probes->len - 1)->n * (double)plan.runs;
    return steps <= LIMIT_SIMULATED_MILLIONS * 1e6 ||
           fail(error, query->span, "these runs exceed the limit of %d million iterations in all",
                LIMIT_SIMULATED_MILLIONS);
}

typedef struct {
    GPtrArray *tallies; /* one for each probe */
    int groups, current;
} Sample;

static void add_to_tally(void *data, guint probe, double x, double y) {
    const Sample *sample = data;
    tally_add(sample->tallies->pdata[probe], sample->current, x, y);
}

static bool evaluate_query(double *value, const Experiment *experiment, const Sample *sample,
                           int without, Error **error) {
    Machine *machine = experiment->machine;
    FOR_EACH (const Tally, tally, sample->tallies) {
        const Probe *probe = probe_at(experiment, tally_index);
        double statistic = tally_statistic(tally, without);
        if (!tally_count(tally))
            return fail(error, probe->bracket->given->span, "no run met this condition");
        if (!isfinite(statistic))
            return fail(error, probe->bracket->span,
                        "these runs give no value for this: they do not vary, or it overflows");
        machine_register(machine, probe->estimate) = statistic;
    }
    if (!machine_run(machine, experiment->combine, 0, error))
        return false;
    *value = machine_register(machine, experiment->result);
    return machine_check(machine, *value, NO_SPAN, error);
}

static bool jackknife(Estimate *estimate, const Experiment *experiment, const Sample *sample) {
    double values[MOST_GROUPS], groups = sample->groups, scale = 0;
    for (int group = 0; group < sample->groups; group++) {
        if (!evaluate_query(&values[group], experiment, sample, group, NULL))
            return false;
        values[group] -= estimate->value;
        scale = fmax(scale, fabs(values[group]));
    }
    /* The squares of large values would overflow. */
    for (int group = 0; scale > 0 && group < sample->groups; group++)
        values[group] /= scale;
    estimate->standard_error =
        scale * sqrt(gsl_stats_tss(values, 1, (size_t)sample->groups) * (groups - 1) / groups);
    double reach = gsl_cdf_tdist_Pinv(UPPER_LEVEL, groups - 1) * estimate->standard_error;
    estimate->low = estimate->value - reach;
    estimate->high = estimate->value + reach;
    return isfinite(estimate->low) && isfinite(estimate->high);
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

bool simulate_query(Estimate *estimate, const SimulationInput *input, const Node *query, Plan plan,
                    Error **error) {
    g_auto(Experiment) experiment = {0};
    if (!prepare(&experiment, input, query, plan, error))
        return false;
    g_autoptr(GPtrArray) tallies = g_ptr_array_new_with_free_func((GDestroyNotify)tally_free);
    Sample sample = {tallies, (int)MIN(plan.runs, MOST_GROUPS), 0};
    for (guint i = 0; i < experiment.probes->len; i++) {
        const Probe *probe = probe_at(&experiment, i);
        g_ptr_array_add(tallies, tally_new(probe->statistic, probe->order, sample.groups));
    }
    for (long run = 0; run < plan.runs; run++) {
        sample.current = (int)(run % sample.groups);
        if (!experiment_run(&experiment, add_to_tally, &sample, error))
            return false;
    }
    estimate->fewest = plan.runs;
    FOR_EACH (const Tally, tally, tallies)
        estimate->fewest = MIN(estimate->fewest, tally_count(tally));
    if (!evaluate_query(&estimate->value, &experiment, &sample, -1, error))
        return error_locate(error, query->span);
    const Probe *first = probe_at(&experiment, 0);
    if (first->bracket == query && first->statistic->arguments == OF_CONDITION) {
        score_interval(estimate);
        return true;
    }
    if (jackknife(estimate, &experiment, &sample))
        return true;
    fail(error, query->span, "too few runs bear on this to give a confidence interval");
    return error_hint(error, "ask for more with 'runs'");
}

static void add_to_array(void *values, guint probe G_GNUC_UNUSED, double x,
                         double y G_GNUC_UNUSED) {
    g_array_append_val(values, x);
}

GArray *simulate_values(const SimulationInput *input, const Node *expression, Plan plan,
                        Error **error) {
    g_autoptr(Node) mean =
        node_at(node_of(NODE_BRACKET, "E", node_ref(expression), NULL), expression->span);
    g_auto(Experiment) experiment = {0};
    if (!prepare(&experiment, input, mean, plan, error))
        return NULL;
    g_autoptr(GArray) values = g_array_new(false, false, sizeof(double));
    for (long run = 0; run < plan.runs; run++)
        if (!experiment_run(&experiment, add_to_array, values, error))
            return NULL;
    return g_steal_pointer(&values);
}
