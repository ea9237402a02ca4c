/* `system`: the recurrences behind one expectation, as text or as a graph. */
#include "base/each.h"
#include "commands/command.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/reader.h"
#include "render/recurrences.h"

static json_t *system_json(const GPtrArray *recurrences, GHashTable *cached) {
    json_t *list = json_array();
    FOR_EACH (const Recurrence, recurrence, recurrences) {
        json_t *entry = recurrence_json(recurrence->e_variable, &recurrence->right);
        g_autoptr(Node) tree = scalar_tree(recurrence->initial);
        g_autofree char *initial = node_text(tree);
        json_object_set_new(entry, "initial", json_string(initial));
        json_object_set_new(entry, "cached",
                            json_boolean(g_hash_table_contains(cached, recurrence->e_variable)));
        json_array_append_new(list, entry);
    }
    return list;
}

static void show_system(Report *report, const Node *mean, const Poly *reduced,
                        const GPtrArray *recurrences, GHashTable *cached) {
    guint count = recurrences->len, reused = 0;
    FOR_EACH (const Recurrence, recurrence, recurrences)
        reused += g_hash_table_contains(cached, recurrence->e_variable);
    g_autoptr(Node) sum = expectation_tree(reduced, NULL);
    g_autofree char *name = report_math(report, mean), *value = report_math(report, sum);
    g_autofree char *reuse = reused ? g_strdup_printf("; %u from the cache", reused) : g_strdup("");
    if (!g_str_equal(name, value))
        report_wrapped(report, 2, "%s = %s", name, value);
    report_wrapped(report, 0, "%s needs %u recurrence%s%s.", name, count,
                   count == 1 ? ""
                   : count    ? "s, in solving order"
                              : "s",
                   reuse);
    report_recurrences(report, recurrences, cached);
    report_set(report, "system", system_json(recurrences, cached));
}

bool run_system(Call *call) {
    g_autoptr(Node) node = parse_averaged(call->parser);
    g_auto(Destination) destination = {0};
    Engine *engine = node && call_destination(call, &destination) ? call_engine(call, NULL) : NULL;
    if (!engine)
        return false;
    Cache *cache = engine_cache(engine);
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    BackwardPass pass = draft_pass(&draft);
    g_autoptr(GHashTable) cached = cache_contents(cache);
    g_autoptr(Node) mean = node_at(mean_tree(node_ref(node)), node->span);
    g_auto(Poly) p = POLY_ZERO;
    g_autoptr(System) system = read_poly(&p, &draft, node) && cache_reduce(&p, cache, &pass)
                                   ? system_of(cache, &p, false, &pass)
                                   : NULL;
    if (!system)
        return blame_query(call->error, mean);
    g_autoptr(GPtrArray) recurrences = system_recurrences(system);
    if (destination.path) {
        g_autofree char *graph = recurrences_graph(recurrences);
        return call_write(call, &destination, graph);
    }
    show_system(call->report, mean, &p, recurrences, cached);
    report_where(call->report, draft.provisos.where);
    return true;
}
