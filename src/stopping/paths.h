/* Runs statements on a symbolic state. Each path is one outcome of the choices and comparisons;
 * a draw with many values stays in it as an atom. */
#pragma once

#include "base/limits.h"
#include "stopping/tracer.h"

typedef struct {
    Poly weight;             /* its mean is the probability, where the conditions hold */
    Constraints *conditions; /* on the state at the start, and on unknowns */
    Constraints *facts;      /* true along it: of draws, of unknowns, or given from the start */
    GArray *values;          /* of Poly: one for each variable of the tracer, then results */
} Path;

Path *path_copy(const Path *path);
void path_free(Path *path);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Path, path_free)
/* An array that owns its paths. */
GPtrArray *path_array_new(void);
GPtrArray *paths_copy(const GPtrArray *paths);
/* The one path on which nothing has happened yet. */
GPtrArray *paths_unmoved(const Tracer *tracer, const Constraints *facts);
/* The same, where each variable has the constant that names its initial value. */
GPtrArray *paths_at_start(Tracer *tracer, Error **error);

/* What p is at the end of the path. */
Poly path_value(const Tracer *tracer, const Path *path, const Poly *p);
/* By how much p changes along it. */
Poly path_change(const Tracer *tracer, const Path *path, const Poly *p);
Constraints *path_knowledge(const Path *path, const Constraints *more);
/* The weight where the comparisons of draws come out as they do on the path. */
Poly path_plain_weight(const Path *path);
/* The mean of p times the weight. */
bool path_mean(Poly *r, Tracer *tracer, const Path *path, const Poly *p, Error **error);

typedef struct Runner {
    Tracer *tracer;
    int widest; /* a draw with no more values than this is split into paths */
    /* Takes the paths across a loop that cannot be unrolled. If NULL, that is an error. */
    bool (*cross)(const struct Runner *runner, GPtrArray *paths, const Code *loop);
    void *data;
    Error **error;
} Runner;

/* These change the array. A path that fails an `observe` is dropped. */
bool run_block(const Runner *runner, GPtrArray *paths, const GPtrArray *block);
/* Leaves the paths on which the condition holds, and moves the others to `failing`, if given. */
bool run_condition(const Runner *runner, GPtrArray *paths, const Node *condition,
                   GPtrArray *failing);
/* Appends the value of p to the values of each path, with its comparisons decided. */
bool run_expression(const Runner *runner, GPtrArray *paths, const Poly *p);
