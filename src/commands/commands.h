/* The function of each command, by file, for the table. */
#pragma once

#include "commands/call.h"

/* editing.c */
bool run_statements(Call *call), run_init(Call *call), run_update(Call *call), run_dist(Call *call),
    run_insert(Call *call), run_replace(Call *call), run_drop(Call *call), run_guard(Call *call),
    run_set(Call *call), run_unset(Call *call), run_assume(Call *call), run_digits(Call *call),
    run_reset(Call *call), run_finally(Call *call);
/* files.c */
bool run_load(Call *call), run_save(Call *call), run_examples(Call *call);
/* questions.c */
bool run_query(Call *call), run_invariants(Call *call), run_print(Call *call),
    run_exact(Call *call), run_factor(Call *call), run_expanded(Call *call),
    run_collect(Call *call), run_latex(Call *call);
/* relating.c */
bool run_relations(Call *call), run_solvable(Call *call);
/* checking.c */
bool run_check(Call *call);
/* stepping.c, systems.c and deriving.c */
bool run_expand(Call *call), run_step(Call *call), run_back(Call *call), run_system(Call *call),
    run_derive(Call *call);
/* showing.c */
bool run_show(Call *call), run_cache(Call *call), run_clear(Call *call);
/* watching.c */
bool run_watch(Call *call), run_unwatch(Call *call), run_time(Call *call);
/* actions.c */
bool run_action(Call *call);
/* tabulating.c, plotting.c, simulating.c and tails.c */
bool run_table(Call *call), run_plot(Call *call), run_simulate(Call *call), run_tail(Call *call),
    run_quantile(Call *call), run_median(Call *call);
/* terminating.c */
bool run_terminates(Call *call);
/* help.c */
bool run_help(Call *call);
