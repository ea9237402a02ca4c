#include "chain/verdict.h"

#include "chain/inquiry.h"

bool chain_verdict(ChainVerdict *verdict, const Attempt *attempt, bool patient) {
    *verdict = (ChainVerdict){.stops = true};
    Request request = {.horizon = NO_HORIZON, .budget = patient ? BUDGET_WHOLE : BUDGET_GLANCE};
    g_auto(Inquiry) inquiry = {NULL};
    if (!inquire(&inquiry, attempt, &request) ||
        !inquiry_require_edges(&inquiry, attempt->provisos))
        return false;
    inquiry_conclude(&inquiry, attempt->provisos);
    const Chain *chain = inquiry.chain;
    g_autofree bool *ends = chain_find_ending(chain, true),
                    *arrives = chain_find_ending(chain, false);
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
