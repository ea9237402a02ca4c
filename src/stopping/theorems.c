#include "stopping/theorems.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "base/each.h"
#include "chain/verdict.h"
#include "notation/trees.h"
#include "stopping/branching.h"
#include "stopping/fate.h"
#include "stopping/prover.h"

static Termination decided(Truth stops, Truth finite, Phrase *reason) {
    Termination verdict = termination_open();
    verdict.stops = stops;
    verdict.finite = finite;
    g_ptr_array_add(verdict.reasons, reason);
    return verdict;
}

static Termination ask_chain(const Attempt *attempt, bool patient) {
    g_auto(ChainVerdict) chain = {0};
    if (!chain_verdict(&chain, attempt, patient))
        return termination_open();
    if (chain.stops)
        return decided(
            TRUTH_YES, TRUTH_YES,
            phrase_new("it has %d states, and from each some run reaches the end", chain.states));
    return decided(TRUTH_NO, TRUTH_NO,
                   phrase_new("it can reach %P, from where no run ends", chain.trap));
}

Termination verdict_of_chain(const Attempt *attempt) {
    return ask_chain(attempt, false);
}

Termination verdict_of_large_chain(const Attempt *attempt) {
    return ask_chain(attempt, true);
}

static Termination verdict_of_fate(const Fate *fate) {
    const Lattice *lattice = fate->lattice;
    const RandomWalk *walk = lattice->walk;
    g_autoptr(Node) position = poly_tree(&walk->form);
    bool rejects = walk->tracer->program.evidence;
    const Landing *fleeing =
        fate_find(fate, TREND_ESCAPES) ? fate_witness(fate, TREND_ESCAPES) : NULL;
    if (fate_find(fate, TREND_ESCAPES))
        return !rejects && fleeing && lattice_require_start(lattice, fleeing)
                   ? decided(TRUTH_NO, TRUTH_NO,
                             phrase_new("%N can get arbitrarily far from every barrier, and there "
                                        "it drifts away",
                                        position))
                   : termination_open();
    if (!lattice_require_starts(lattice) || !fate_is_sure(fate, fate->leaks, TREND_PASSING))
        return termination_open();
    if (!fate_find(fate, TREND_LEVEL))
        return decided(TRUTH_YES, TRUTH_YES,
                       phrase_new("from every state some run reaches the end, and wherever %N is "
                                  "unbounded it drifts back",
                                  position));
    return decided(TRUTH_YES,
                   !rejects && fate_witness(fate, TREND_LEVEL) ? TRUTH_NO : TRUTH_UNKNOWN,
                   phrase_new("from every state some run reaches the end; far out %N has no drift, "
                              "so it always returns, but not within a time of finite mean",
                              position));
}

Termination verdict_of_walk(const Attempt *attempt) {
    g_auto(Poly) one = poly_monomial(NULL);
    g_autoptr(RandomWalk) walk =
        attempt->program->tree->main
            ? random_walk_new(attempt->program, &one, true, attempt->provisos)
            : NULL;
    g_autoptr(GArray) clusters = walk && walk_chart(walk) ? clusters_of(walk) : NULL;
    g_autoptr(Lattice) lattice = clusters ? lattice_new(walk, clusters, 0) : NULL;
    g_autoptr(Fate) fate =
        lattice && lattice_require_chances(lattice) ? fate_of_chances(lattice) : NULL;
    if (!fate || !fate_settle(fate))
        return termination_open();
    conditions_extend(attempt->provisos->where, walk->tracer->where);
    return verdict_of_fate(fate);
}

Termination verdict_of_population(const Attempt *attempt) {
    const Provisos *provisos = attempt->provisos;
    g_autoptr(Tracer) tracer = tracer_new(attempt->program, NULL, NULL);
    g_autoptr(GPtrArray) sizes = g_ptr_array_new();
    g_auto(Population) population = {NULL, SCALAR(0), SCALAR(0), SCALAR(0), NULL, false};
    g_auto(Scalar) excess = SCALAR(0), none = SCALAR(0);
    if (attempt->program->tree->main)
        node_add_variables(sizes, attempt->program, attempt->program->tree->main->node);
    if (sizes->len != 1 || !population_of(&population, tracer, sizes->pdata[0]) ||
        population.endless ||
        !conditions_require_integer(provisos->where, provisos->facts, &population.start) ||
        !provisos_require(provisos, &population.start, SIGN_POSITIVE) ||
        !scalar_specialise(&none, &population.generating, population.s, &SCALAR(0)))
        return termination_open();
    conditions_extend(provisos->where, tracer->where);
    scalar_sub(&excess, &population.mean, &SCALAR(1));
    Signs signs = scalar_signs(&excess, provisos->facts);
    Signs taken = signs & SIGN_NEGATIVE   ? SIGN_NEGATIVE
                  : signs & SIGN_POSITIVE ? SIGN_POSITIVE
                                          : SIGN_ZERO;
    if (!provisos_require(provisos, &excess, taken) ||
        (taken == SIGN_ZERO && !provisos_require(provisos, &none, SIGN_POSITIVE)))
        return termination_open();
    /* The loops that follow it, or lie in it, may count up to what it has added. */
    bool alone = !attempt->program->tree->after->len;
    return decided(
        taken == SIGN_POSITIVE ? TRUTH_NO : TRUTH_YES,
        taken != SIGN_NEGATIVE ? TRUTH_NO
        : alone                ? TRUTH_YES
                               : TRUTH_UNKNOWN,
        phrase_new("%s is a branching process whose mean number of children, %S, is %s 1",
                   population.size->name, &population.mean,
                   taken == SIGN_ZERO       ? "exactly"
                   : taken == SIGN_POSITIVE ? "more than"
                                            : "less than"));
}

/* The axis along which the step moves by one, counted from 1 and with the sign of the move; 0 if it
 * stays, and G_MAXINT for any other step. */
static int axis_of(const Tracer *tracer, const Path *step, const GPtrArray *axes) {
    int axis = 0;
    FOR_EACH (const Atom, variable, axes) {
        g_auto(Poly) own = poly_atom(variable), change = path_change(tracer, step, &own);
        slong move;
        if (!poly_is_constant(&change) ||
            !scalar_get_si(&move, poly_constant_term(&change), -1, 1) || (move && axis))
            return G_MAXINT;
        axis += (int)move * (int)(variable_index + 1);
    }
    return axis;
}

static bool is_simple_walk(Tracer *tracer, const GPtrArray *steps, const GPtrArray *axes) {
    g_autoptr(GArray) chances = scalar_array_new(2 * axes->len + 1);
    FOR_EACH (const Path, step, steps) {
        int axis = axis_of(tracer, step, axes);
        g_auto(Poly) chance = poly_copy(&step->weight);
        if (axis == G_MAXINT || step->conditions->len || !tracer_mean(&chance, tracer, NULL) ||
            !poly_is_constant(&chance))
            return false;
        Scalar *sum = scalar_at(chances, (int)axes->len + axis);
        scalar_add(sum, sum, poly_constant_term(&chance));
    }
    for (guint i = 0; i < axes->len; i++)
        if (!scalar_equal(scalar_at(chances, i), scalar_at(chances, 2 * axes->len - i)) ||
            scalar_signs(scalar_at(chances, i), tracer->program.facts) != SIGN_POSITIVE)
            return false;
    return true;
}

/* Whether the guard fails at the origin, and at no other point. */
static bool stops_at_origin(const Runner *runner, const GPtrArray *axes) {
    Tracer *tracer = runner->tracer;
    const Node *guard = tracer->program.tree->main->node;
    g_autoptr(Constraints) whole = constraints_new();
    g_autoptr(GPtrArray) origin = paths_unmoved(tracer, NULL), failing = path_array_new();
    FOR_EACH (const Atom, variable, axes) {
        constraints_add_whole(whole, variable);
        poly_clear(poly_at(((Path *)origin->pdata[0])->values, tracer_index(tracer, variable)));
    }
    g_autoptr(GPtrArray) any = paths_unmoved(tracer, whole);
    if (!run_condition(runner, origin, guard, NULL) || origin->len ||
        !run_condition(runner, any, guard, failing))
        return false;
    FOR_EACH (const Path, path, failing)
        FOR_EACH (const Atom, variable, axes) {
            g_autoptr(Constraints) known = path_knowledge(path, NULL);
            g_auto(Poly) own = poly_atom(variable);
            if (!proves_signs(tracer, known, &own, SIGN_ZERO))
                return false;
        }
    return true;
}

static bool starts_on_grid(const Runner *runner, const GPtrArray *axes) {
    Tracer *tracer = runner->tracer;
    const Tree *tree = tracer->program.tree;
    g_autoptr(GPtrArray) entries = paths_at_start(tracer, NULL);
    if (!entries || !run_block(runner, entries, tree->before) || entries->len != 1)
        return false;
    bool away = false;
    FOR_EACH (const Atom, variable, axes) {
        const Poly *start =
            poly_at(((Path *)entries->pdata[0])->values, tracer_index(tracer, variable));
        if (!poly_is_constant(start) || !scalar_is_integer(poly_constant_term(start)))
            return false;
        away = away || start->length;
    }
    return away;
}

Termination verdict_of_grid(const Attempt *attempt) {
    const Tree *tree = attempt->program->tree;
    if (!tree->main || attempt->program->evidence)
        return termination_open();
    g_autoptr(Tracer) tracer = tracer_new(attempt->program, NULL, NULL);
    g_autoptr(GPtrArray) axes = g_ptr_array_new(), steps = paths_unmoved(tracer, NULL),
                         after = paths_unmoved(tracer, NULL);
    Runner runner = {tracer, LIMIT_STRIDE, NULL, NULL, NULL};
    node_add_variables(axes, attempt->program, tree->main->node);
    if (axes->len < 2 || !run_block(&runner, steps, tree->main->body) ||
        !run_block(&runner, after, tree->after) || !is_simple_walk(tracer, steps, axes) ||
        !stops_at_origin(&runner, axes) || !starts_on_grid(&runner, axes))
        return termination_open();
    conditions_extend(attempt->provisos->where, tracer->where);
    return decided(axes->len == 2 ? TRUTH_YES : TRUTH_NO, TRUTH_NO,
                   phrase_new("this is a symmetric walk on the grid in %u dimensions that stops at "
                              "the origin; by Pólya's theorem it %s",
                              axes->len,
                              axes->len == 2 ? "gets there, but not within a time of finite mean"
                                             : "may never get there"));
}

/* The mean of the logarithm of the factors, and the signs of those logarithms. */
static bool find_factors(Scalar *drift, Signs *signs, Tracer *tracer, const GPtrArray *steps,
                         const Atom *variable) {
    g_auto(Scalar) logarithm = SCALAR(0);
    FOR_EACH (const Path, step, steps) {
        const Poly *next = poly_at(step->values, tracer_index(tracer, variable));
        g_auto(Poly) factor = poly_coefficient(next, variable, 1),
                     chance = poly_copy(&step->weight);
        if (step->conditions->len || next->length != 1 || !poly_is_constant(&factor) ||
            scalar_numeric_signs(poly_constant_term(&factor)) != SIGN_POSITIVE ||
            !tracer_mean(&chance, tracer, NULL) || !poly_is_constant(&chance) ||
            tracer_signs(tracer, poly_constant_term(&chance)) != SIGN_POSITIVE)
            return false;
        scalar_log(&logarithm, ring_field(tracer->program.ring), poly_constant_term(&factor));
        scalar_addmul(drift, &logarithm, poly_constant_term(&chance));
        *signs |= scalar_numeric_signs(&logarithm);
    }
    return true;
}

/* The ways in which the variable can leave the one interval that the guard allows: upwards as
 * SIGN_POSITIVE, and downwards as SIGN_NEGATIVE. It starts inside. 0 if the loop is otherwise. */
static Signs find_exits(const Runner *runner, const Atom *variable) {
    Tracer *tracer = runner->tracer;
    const Tree *tree = tracer->program.tree;
    g_autoptr(Constraints) positive = constraints_new();
    g_auto(Poly) own = poly_atom(variable);
    constraints_add(positive, &own, SIGN_POSITIVE);
    g_autoptr(GPtrArray) entries = paths_at_start(tracer, NULL),
                         inside = paths_unmoved(tracer, positive), skipping = path_array_new();
    if (!entries || !run_block(runner, entries, tree->before) ||
        !run_condition(runner, entries, tree->main->node, skipping) || skipping->len ||
        entries->len != 1 || !run_condition(runner, inside, tree->main->node, NULL) ||
        inside->len != 1)
        return 0;
    const Poly *start =
        poly_at(((Path *)entries->pdata[0])->values, tracer_index(tracer, variable));
    Signs exits = 0;
    FOR_CONSTRAINTS(condition, ((Path *)inside->pdata[0])->conditions) {
        g_auto(Poly) slack = constraint_slack(condition),
                     slope = poly_coefficient(&slack, variable, 1);
        Signs side = tracer_signs(tracer, poly_constant_term(&slack));
        if (condition->signs == SIGN_ZERO || slack.length != 2 || slope.length != 1 ||
            !poly_is_constant(&slope) || (side != SIGN_POSITIVE && side != SIGN_NEGATIVE) ||
            tracer_signs(tracer, poly_constant_term(&slope)) != signs_negated(side))
            return 0;
        exits |= side;
    }
    return poly_is_constant(start) && proves(tracer, NULL, start, GOAL_POSITIVE) ? exits : 0;
}

Termination verdict_of_product(const Attempt *attempt) {
    const Tree *tree = attempt->program->tree;
    if (!tree->main || attempt->program->evidence)
        return termination_open();
    g_autoptr(Tracer) tracer = tracer_new(attempt->program, NULL, NULL);
    g_autoptr(GPtrArray) compared = g_ptr_array_new(), steps = paths_unmoved(tracer, NULL),
                         after = paths_unmoved(tracer, NULL);
    Runner runner = {tracer, LIMIT_STRIDE, NULL, NULL, NULL};
    g_auto(Scalar) drift = SCALAR(0);
    Signs moves = 0;
    node_add_variables(compared, attempt->program, tree->main->node);
    const Atom *variable = compared->len == 1 ? compared->pdata[0] : NULL;
    Signs exits = variable && run_block(&runner, steps, tree->main->body) &&
                          run_block(&runner, after, tree->after) &&
                          find_factors(&drift, &moves, tracer, steps, variable)
                      ? find_exits(&runner, variable)
                      : 0;
    Signs trend = tracer_signs(tracer, &drift);
    if (!exits || moves == SIGN_ZERO ||
        (trend != SIGN_ZERO && trend != SIGN_POSITIVE && trend != SIGN_NEGATIVE))
        return termination_open();
    conditions_extend(attempt->provisos->where, tracer->where);
    bool soon = exits == SIGN_NOT_ZERO || exits == trend;
    return decided(soon || trend == SIGN_ZERO ? TRUTH_YES : TRUTH_NO, soon ? TRUTH_YES : TRUTH_NO,
                   phrase_new("log(%s) is a walk whose steps have the mean %S, with %s",
                              variable->name, &drift,
                              exits == SIGN_NOT_ZERO   ? "a barrier on each side"
                              : exits == SIGN_POSITIVE ? "a barrier above it"
                                                       : "a barrier below it"));
}
