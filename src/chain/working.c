#include "chain/working.h"

#include "base/each.h"
#include "notation/trees.h"

enum { MOST_STATES_SHOWN = 24 };

static GPtrArray *variables_with(const Chain *chain, bool control) {
    GPtrArray *names = node_array_new();
    for (int slot = 0; routine_variable(chain->routine, slot); slot++) {
        const char *name = routine_variable(chain->routine, slot)->name;
        bool listed = !control && chain->plan->roles[slot].accumulator;
        for (guint pc = 0; control && pc < chain->routine->code->len; pc++) {
            const GArray *live = chain->plan->live[pc];
            for (guint i = 0; live && i < live->len; i++)
                listed |= g_array_index(live, int, i) == slot &&
                          (instruction_at(chain->routine, pc)->kind == DO_HEAD ||
                           (int)pc == chain->plan->goal);
        }
        if (listed && !name_is_hidden(name))
            g_ptr_array_add(names, node_name(name));
    }
    return names;
}

void explain_chain(const Attempt *attempt, const Inquiry *inquiry) {
    if (!attempt->working)
        return;
    g_autoptr(GPtrArray) control = variables_with(inquiry->chain, true);
    g_autoptr(GPtrArray) others = variables_with(inquiry->chain, false);
    int states = chain_count_heads(inquiry->chain, inquiry->size);
    if (!states) {
        phrases_add(attempt->working,
                    "The program has no loop, so its runs are summed one by one.");
        return;
    }
    const char *more = chain_is_complete(inquiry->chain) ? "" : " so far";
    if (control->len)
        phrases_add(attempt->working, "The values of %L form a Markov chain with %d state%s%s.",
                    control, states, states == 1 ? "" : "s", more);
    else
        phrases_add(attempt->working, "The program is a Markov chain with %d state%s%s.", states,
                    states == 1 ? "" : "s", more);
    if (others->len)
        phrases_add(attempt->working,
                    "No test needs the exact value of %L: each state has moments instead.", others);
}

void explain_solving(const Attempt *attempt, int unknowns, const Solver *solver) {
    if (solver->largest <= 1) {
        phrases_add(attempt->working, "Its %d linear equations are solved one after the other.",
                    unknowns);
        return;
    }
    phrases_add(attempt->working,
                "Of its %d linear equations, up to %d depend on each other. They are solved %s.",
                unknowns, solver->largest,
                solver->means & BY_TEARING ? "along their narrow band, in integers"
                : solver->means & BY_LIFTING
                    ? "modulo a prime, lifted to fractions, and verified exactly"
                    : "by elimination");
}

static bool is_shown(const Inquiry *inquiry) {
    const Chain *chain = inquiry->chain;
    int heads = chain_count_heads(chain, inquiry->size);
    if (!heads || heads > MOST_STATES_SHOWN)
        return false;
    for (int state = 1; state < inquiry->size; state++) {
        const int32_t *words = tuples_at(chain->states, state);
        if (!chain_is_goal(chain, state) &&
            instruction_at(chain->routine, words[0])->kind != DO_HEAD)
            return false;
        for (int i = 1; i < tuples_length(chain->states, state); i++)
            if (value_is_pending(words[i]))
                return false;
    }
    return true;
}

static Node *state_name(int number) {
    g_autofree char *name = g_strdup_printf("h%d", number);
    return node_name(name);
}

/* The number of each unknown that has an equation of its own, from 1; else 0. Those are the means
 * from a state with all accumulators at 0, unless the run ends there at once. */
static int *number_unknowns(const Inquiry *inquiry, const Equations *equations, int *order) {
    const Chain *chain = inquiry->chain;
    int *numbers = g_new0(int, equations->system->rows + 1), count = 0;
    for (int state = 1; state < inquiry->size; state++) {
        bool goes_on = false;
        FOR_EDGES(edge, chain, state)
        goes_on |= !chain_is_goal(chain, edge->target) || exits_at(chain, state)->count > 1;
        for (int row = 0; goes_on && row < equations->system->rows; row++)
            if (g_array_index(equations->states, int, row) == state &&
                !equations->products->pdata[row]) {
                order[count] = row;
                numbers[row] = ++count;
            }
    }
    order[count] = -1;
    return numbers;
}

/* Whatever has no equation of its own stands as its value. */
static Node *right_side(const System *backward, int row, const int *numbers, const GArray *values) {
    GPtrArray *terms = node_array_new();
    g_autoptr(GArray) shares = scalar_array_new(MOST_STATES_SHOWN + 1);
    FOR_ROW(edge, backward, row) {
        int target = backward->targets[edge];
        scalar_addmul(scalar_at(shares, numbers[target]), system_coefficient(backward, edge),
                      numbers[target] ? &SCALAR(1) : scalar_at(values, target));
    }
    for (guint i = 0; i < shares->len; i++)
        if (!scalar_is_zero(scalar_at(shares, i)))
            g_ptr_array_add(terms, term_tree(scalar_at(shares, i), i ? state_name((int)i) : NULL));
    return sum_tree(terms);
}

static bool show_equations(const Attempt *attempt, const Inquiry *inquiry,
                           const Equations *equations) {
    const System *system = equations->system;
    g_autofree bool *support = system_support(system);
    g_autoptr(System) backward = system_transposed(system, support);
    int order[MOST_STATES_SHOWN + 1], start = -1;
    g_autofree int *numbers = number_unknowns(inquiry, equations, order);
    Solver solver = {.factors = inquiry->chain->factors};
    for (int row = 0; row < system->rows; row++)
        start = scalar_is_zero(scalar_at(system->initial, row)) ? start : row;
    if (start < 0 || order[0] < 0 || !linear_solve(&solver, backward, backward->initial, NULL))
        return false;
    g_autoptr(GPtrArray) others = variables_with(inquiry->chain, false);
    if (others->len)
        phrases_add(
            attempt->working,
            "Let h be the mean at the end, from a state in which %L is 0. By the first step:",
            others);
    else
        phrases_add(attempt->working,
                    "Let h be the mean at the end, from each state. By the first step:");
    for (const int *row = order; *row >= 0; row++) {
        g_autoptr(Phrase) state =
            chain_describe(inquiry->chain, g_array_index(equations->states, int, *row));
        phrases_add(attempt->working, "  %T = %T = %S%s%P", state_name(numbers[*row]),
                    right_side(backward, *row, numbers, backward->initial),
                    scalar_at(backward->initial, *row), state->len > 1 ? "   at " : "", state);
    }
    bool higher = false;
    FOR_EACH (const Monomial, product, equations->products)
        higher |= monomial_degree(product) > 1;
    if (higher)
        phrases_add(attempt->working,
                    "The constants hold the lower moments, which are found in the same way.");
    phrases_add(attempt->working, "From the start, that gives %T = %S.",
                right_side(backward, start, numbers, backward->initial),
                scalar_at(backward->initial, start));
    return true;
}

/* For a program without a loop: the weight of each way to end that adds to the answer. */
static void show_outcomes(const Attempt *attempt, const Inquiry *inquiry,
                          const Equations *equations) {
    const System *system = equations->system;
    g_autoptr(GArray) values = scalar_array_new((guint)system->rows);
    Solver solver = {.factors = inquiry->chain->factors};
    for (int row = 0; row < system->rows; row++)
        scalar_set(scalar_at(values, row), scalar_at(system->initial, row));
    int count = system->first[system->rows + 1] - system->first[system->rows];
    if (count > MOST_STATES_SHOWN || !linear_solve(&solver, system, values, NULL))
        return;
    FOR_ROW(edge, system, system->rows) {
        int row = system->targets[edge];
        g_autoptr(Phrase) state =
            chain_describe(inquiry->chain, g_array_index(equations->states, int, row));
        if (state->len > 1 && !equations->products->pdata[row])
            phrases_add(attempt->working,
                        "  The runs that end with %P have the weight %S, and count %S.", state,
                        scalar_at(values, row), system_coefficient(system, edge));
    }
}

void explain_end(const Attempt *attempt, const Inquiry *inquiry, const Equations *equations,
                 const Solver *solver) {
    if (!attempt->working)
        return;
    if (!chain_count_heads(inquiry->chain, inquiry->size))
        show_outcomes(attempt, inquiry, equations);
    else if (!is_shown(inquiry) || !show_equations(attempt, inquiry, equations))
        explain_solving(attempt, equations->system->rows, solver);
}

void explain_step(const Attempt *attempt, const Inquiry *inquiry) {
    const Chain *chain = inquiry->chain;
    if (!attempt->working || !is_shown(inquiry) || chain_count_heads(chain, inquiry->size) < 2)
        return;
    for (int state = 1; state < inquiry->size; state++) {
        g_autoptr(GArray) weights = scalar_array_new((guint)chain->states->count);
        FOR_EDGES(edge, chain, state)
        scalar_add(scalar_at(weights, edge->target), scalar_at(weights, edge->target),
                   VALUE_SCALAR(chain->values, edge->weight));
        g_autoptr(Phrase) from = chain_describe(chain, state), line = phrase_new("  from %P", from);
        int shown = 0;
        for (guint target = 0; target < weights->len; target++) {
            if (scalar_is_zero(scalar_at(weights, target)))
                continue;
            g_autoptr(Phrase) to = chain_describe(chain, (int)target);
            phrase_append(line, "%s to %P with probability %S", shown++ ? ";" : "", to,
                          scalar_at(weights, target));
        }
        if (shown)
            phrases_add(attempt->working, "%P", line);
    }
}
