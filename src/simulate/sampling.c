#include "simulate/sampling.h"

#include "base/limits.h"
#include "base/progress.h"

enum { MOST_DEFAULT_RUNS = 100000, FEWEST_DEFAULT_RUNS = 100, FEWEST_KEPT = 10, FEWEST_ENDED = 3 };
enum {
    RUNS_TO_DESPAIR = 1000000,
    STEPS_PER_REPORT = 100000,
    PATIENCE_FACTOR = 100,
    LEAST_PATIENCE = 1000
};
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
        fail(error, span, "%ld of %ld runs were still in a loop at the limit of %ld iterations",
             counts->unfinished, counts->runs, counts->patience);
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

/* The iterations of the runs that were not cut off. */
typedef struct {
    long ended, total, longest;
} Lengths;

static bool take_run(RunCounts *counts, Lengths *lengths, const Experiment *experiment,
                     const Sampling *sampling, Error **error) {
    Machine *machine = experiment->machine;
    long before = machine->steps;
    RunEnd end =
        experiment_run(experiment, sampling->depth, sampling->observe, sampling->data, error);
    counts->runs++;
    counts->rejected += end == RUN_REJECTED;
    counts->unfinished += end == RUN_UNFINISHED;
    if (end != RUN_UNFINISHED) {
        lengths->ended++;
        lengths->total += machine->steps - before;
        lengths->longest = MAX(lengths->longest, machine->steps - before);
    }
    if ((machine->steps + counts->runs) / STEPS_PER_REPORT >
        (before + counts->runs - 1) / STEPS_PER_REPORT)
        progress_report("runs", counts->runs);
    return end != RUN_FAILED && (machine->steps <= LIMIT_SIMULATED_MILLIONS * 1000000L ||
                                 fail_too_many_steps(sampling->span, error));
}

bool sample_runs(RunCounts *counts, const Experiment *experiment, const Sampling *sampling,
                 Error **error) {
    Lengths lengths = {0};
    *counts = (RunCounts){.patience = LIMIT_SIMULATED_WAIT};
    for (long stage = FEWEST_DEFAULT_RUNS;; stage *= 10) {
        machine_register(experiment->machine, experiment->patience) = (double)counts->patience;
        while (counts->runs < MIN(stage, sampling->runs))
            if (!take_run(counts, &lengths, experiment, sampling, error))
                return false;
        /* Where runs either end soon or never, it is no use to wait so long for the second kind. */
        if (counts->unfinished && stage == FEWEST_DEFAULT_RUNS && lengths.ended >= FEWEST_ENDED &&
            stage < sampling->runs)
            counts->patience =
                CLAMP(PATIENCE_FACTOR * lengths.longest, LEAST_PATIENCE, LIMIT_SIMULATED_WAIT);
        long steps = lengths.total + counts->unfinished * counts->patience;
        if (stage >= sampling->runs || (sampling->flexible && 10 * (double)steps > DEFAULT_STEPS))
            return expect_enough_kept(counts, sampling->span, error);
        if ((stage >= RUNS_TO_DESPAIR || counts->unfinished == counts->runs) &&
            !expect_enough_kept(counts, sampling->span, error))
            return false;
    }
}
