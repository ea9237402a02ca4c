/* Many runs of an experiment, within the limits on work, with a count of those that are dropped. */
#pragma once

#include "simulate/experiment.h"

typedef struct {
    long runs;       /* that were started */
    long rejected;   /* by `observe` */
    long unfinished; /* cut off in a loop, */
    long patience;   /* after at least so many iterations */
} RunCounts;

typedef struct {
    long runs;
    bool flexible; /* it may stop at a power of ten before that, if runs prove long */
    int depth;     /* as in experiment_run */
    Observer observe;
    void *data;
    Span span; /* for errors */
} Sampling;

/* During a run, `counts->runs` is its number from 0. Fails if nearly all runs are dropped. */
bool sample_runs(RunCounts *counts, const Experiment *experiment, const Sampling *sampling,
                 Error **error);
bool fail_too_many_steps(Span span, Error **error);
/* As many as take a moment, for a program of a few lines that makes so many iterations. */
long default_runs(long n);
