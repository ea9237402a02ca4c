#include "simulate/sampling.h"

#include "base/limits.h"
#include "base/progress.h"

enum { MOST_DEFAULT_RUNS = 100000, FEWEST_DEFAULT_RUNS = 100, FEWEST_KEPT = 10 };
enum { RUNS_TO_DESPAIR = 1000000, STEPS_PER_REPORT = 100000 };
static const double DEFAULT_STEPS = 2e7;

long default_runs(long n) {
    long runs = MOST_DEFAULT_RUNS;
    while (runs > FEWEST_DEFAULT_RUNS && (double)runs * (double)n > DEFAULT_STEPS)
        runs /= 10;
    return runs;
}

static bool expect_enough_kept(const RunCounts *counts, Span span, Error **error) {
    long kept = counts->runs - counts->rejected - counts->unfinished;
    if (kept >= FEWEST_KEPT || 2 * kept > counts->runs)
        return true;
    if (counts->unfinished >= counts->rejected) {
        fail(error, span, "%ld of %ld runs were still in a loop at the limit of %d iterations",
             counts->unfinished, counts->runs, LIMIT_SIMULATED_WAIT);
        return error_hint(error, "'terminates' says whether the program ends");
    }
    fail(error, span, "'observe' rejected %ld of %ld runs, so too few are left", counts->rejected,
         counts->runs);
    return error_hint(error, "the evidence is impossible or rare; for rare, ask for more 'runs'");
}

bool fail_too_many_steps(Span span, Error **error) {
    return fail(error, span, "these runs exceed the limit of %d million iterations in all",
                LIMIT_SIMULATED_MILLIONS);
}

bool sample_runs(RunCounts *counts, const Experiment *experiment, const Sampling *sampling,
                 Error **error) {
    const Machine *machine = experiment->machine;
    long checkpoint = FEWEST_DEFAULT_RUNS, report_due = 0, first_step = machine->steps;
    for (*counts = (RunCounts){0}; counts->runs < sampling->runs;) {
        RunEnd end =
            experiment_run(experiment, sampling->depth, sampling->observe, sampling->data, error);
        if (end == RUN_FAILED)
            return false;
        counts->runs++;
        counts->rejected += end == RUN_REJECTED;
        counts->unfinished += end == RUN_UNFINISHED;
        long steps = machine->steps - first_step;
        if (steps + counts->runs >= report_due) {
            progress_report("runs", counts->runs);
            report_due = steps + counts->runs + STEPS_PER_REPORT;
        }
        if (machine->steps > LIMIT_SIMULATED_MILLIONS * 1000000L)
            return fail_too_many_steps(sampling->span, error);
        if (counts->runs < checkpoint)
            continue;
        checkpoint *= 10;
        if (sampling->flexible && 10 * (double)steps > DEFAULT_STEPS)
            break;
        if ((counts->runs >= RUNS_TO_DESPAIR || counts->unfinished == counts->runs) &&
            !expect_enough_kept(counts, sampling->span, error))
            return false;
    }
    return expect_enough_kept(counts, sampling->span, error);
}
