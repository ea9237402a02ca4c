/* `system`: the recurrences behind one expectation, as text or as a graph. */
#include "base/each.h"
#include "commands/averaged.h"
#include "commands/commands.h"
#include "commands/destination.h"
#include "counters/method.h"
#include "notation/trees.h"
#include "query/ask.h"
#include "render/recurrences.h"

static Datum *system_fields(const GPtrArray *recurrences, GHashTable *cached) {
    Datum *list = datum_list();
    FOR_EACH (const Recurrence, recurrence, recurrences) {
        Datum *entry = recurrence_fields(recurrence->e_variable, &recurrence->right);
        datum_set(entry, "initial", datum_phrase("%S", recurrence->initial));
        datum_set(entry, "cached",
                  datum_truth(g_hash_table_contains(cached, recurrence->e_variable)));
        datum_add(list, entry);
    }
    return list;
}

static void show_system(Result *result, const Node *mean, const GPtrArray *recurrences,
                        GHashTable *cached) {
    guint count = recurrences->len, reused = 0;
    FOR_EACH (const Recurrence, recurrence, recurrences)
        reused += g_hash_table_contains(cached, recurrence->e_variable);
    g_autofree char *reuse = reused ? g_strdup_printf("; %u from the cache", reused) : g_strdup("");
    result_say(result, "%N needs %u recurrence%s%s.", mean, count,
               count == 1 ? ""
               : count    ? "s, in solving order"
                          : "s",
               reuse);
    result_recurrences(result, recurrences, cached);
    result_set(result, "system", system_fields(recurrences, cached));
}

/* False, which is no error, unless the loop's counters make a closed system. */
static bool show_counted_system(Result *result, const AnswerDraft *draft, const Node *mean,
                                const Poly *p) {
    AnswerDraft own = *draft;
    g_autoptr(Error) ignored = NULL;
    g_autoptr(Conditions) where = own.provisos.where = conditions_new();
    own.provisos.error = &ignored;
    Attempt attempt = draft_attempt(&own);
    g_auto(CountedSystem) system = {0};
    if (!counters_system(&system, &attempt, p))
        return false;
    Datum *list = datum_list();
    if (system.known->len)
        result_say(result, "In every run, %L.", system.known);
    g_autoptr(Node) goal = expectation_tree(&system.goal, NULL);
    if (!trees_look_alike(mean, goal))
        result_say(result, "%N = %N", mean, goal);
    FOR_EACH (const Monomial, m, system.states) {
        const Poly *row = poly_at(system.rows, m_index);
        if (!m)
            continue;
        result_say(result, system.from ? "%T = %T    for n >= %ld" : "%T = %T", next_moment_tree(m),
                   recurrence_tree(row), (long)system.from);
        datum_add(list, recurrence_fields(m, row));
    }
    result_set(result, "system", list);
    result_explain_hidden(result, draft->program);
    result_where(result, where);
    return true;
}

bool run_system(Call *call) {
    g_auto(Query) query = {0};
    g_auto(Destination) destination = {0};
    Engine *engine =
        parse_averaged_query(call->parser, &query) && call_destination(call, &destination)
            ? call_last_loop(call, query.with)
            : NULL;
    const Node *node = query.expression;
    if (!engine)
        return false;
    Cache *cache = engine_cache(engine);
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    BackwardPass pass = draft_pass(&draft);
    g_autoptr(GHashTable) cached = cache_contents(cache);
    g_autoptr(Node) mean = node_at(mean_tree(node_ref(node)), node->span);
    g_auto(Poly) p = POLY_ZERO;
    if (!call_read_averaged(call, &draft, node, &p))
        return false;
    g_autoptr(System) system = system_of(cache, &p, false, &pass);
    if (!system && !destination.path && show_counted_system(call->result, &draft, mean, &p)) {
        g_clear_pointer(call->error, error_free);
        return true;
    }
    if (!system)
        return explain_refusal(&draft, mean);
    g_autoptr(GPtrArray) recurrences = system_recurrences(system);
    if (destination.path) {
        g_autofree char *graph = recurrences_graph(recurrences);
        return call_write(call, &destination, graph);
    }
    show_system(call->result, mean, recurrences, cached);
    result_explain_hidden(call->result, draft.program);
    result_where(call->result, draft.provisos.where);
    return true;
}
