#include "chain/verdict.h"

#include "chain/inquiry.h"

/* By state: whether a run from it can end, or else be dropped if that counts. */
static bool *find_ending(const Chain *chain, bool dropping) {
    int count = chain->states->count, found = 0;
    g_auto(Inflow) entries = chain_inflow(chain, count);
    g_autofree int *open = g_new(int, count);
    bool *ends = g_new0(bool, count);
    for (int state = 0; state < count; state++)
        if (chain_is_goal(chain, state) || (dropping && exits_at(chain, state)->drops))
            ends[open[found++] = state] = true;
    for (int next = 0; next < found; next++)
        for (int i = entries.first[open[next]]; i < entries.first[open[next] + 1]; i++)
            if (!ends[entries.edges[i].target])
                ends[open[found++] = entries.edges[i].target] = true;
    return ends;
}

bool chain_verdict(ChainVerdict *verdict, const Attempt *attempt, bool patient) {
    *verdict = (ChainVerdict){.stops = true};
    Request request = {.horizon = NO_HORIZON, .budget = patient ? BUDGET_WHOLE : BUDGET_GLANCE};
    g_auto(Inquiry) inquiry = {NULL};
    if (!inquire(&inquiry, attempt, &request) ||
        !inquiry_require_edges(&inquiry, attempt->provisos))
        return false;
    inquiry_conclude(&inquiry, attempt->provisos);
    const Chain *chain = inquiry.chain;
    g_autofree bool *ends = find_ending(chain, true), *arrives = find_ending(chain, false);
    verdict->may_stop = arrives[0];
    verdict->states = chain_count_heads(chain, inquiry.size);
    for (int state = 1; verdict->stops && state < inquiry.size; state++)
        if (!ends[state] &&
            instruction_at(chain->routine, tuples_at(chain->states, state)[0])->kind == DO_HEAD) {
            verdict->stops = false;
            verdict->trap = chain_describe(chain, state);
        }
    return true;
}

void chain_verdict_clear(ChainVerdict *verdict) {
    g_clear_pointer(&verdict->trap, g_array_unref);
}
