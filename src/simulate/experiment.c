#include "simulate/experiment.h"

#include <math.h>

#include "base/limits.h"

void experiment_clear(Experiment *experiment) {
    machine_free(experiment->machine);
    if (experiment->probes)
        g_array_unref(experiment->probes);
    *experiment = (Experiment){0};
}

static long compile_natural(const CodeSite *site, const Node *node, const char *what, int most) {
    Compiler *compiler = site->compiler;
    Slot slot = compile_value(site, node);
    double value = machine_register(compiler->machine, slot);
    if (is_fixed(compiler, slot) && value >= 0 && value <= most && value == round(value))
        return (long)value;
    if (!compiler->missing->len)
        fail(&compiler->error, node->span, "%s must be an integer from 0 to the limit of %d", what,
             most);
    return 0;
}

static bool check_form(const Node *bracket, const Statistic *statistic, Error **error) {
    if (!statistic)
        return fail(error, bracket->span, "unknown bracket form '%s'", bracket->name);
    bool two = statistic->arguments == OF_PAIR || statistic->arguments == OF_VALUE_AND_ORDER;
    return bracket->count == 1 + two || fail(error, bracket->span, "%s takes %s", bracket->name,
                                             two ? "two arguments" : "one argument");
}

static Probe compile_probe(Compiler *compiler, const Node *bracket, long n) {
    CodeSite inside = {.compiler = compiler};
    const Statistic *statistic = statistic_find(bracket->name);
    Probe probe = {bracket, statistic, .n = n, .estimate = new_register(compiler, 0)};
    if (!check_form(bracket, statistic, &compiler->error))
        return probe;
    probe.order = statistic->arguments == OF_VALUE_AND_ORDER
                      ? (int)compile_natural(&inside, bracket->children[1], "an order", LIMIT_ORDER)
                      : statistic->order;
    probe.entry = label(compiler);
    probe.given = bracket->given ? compile_truth(&inside, bracket->given) : new_number(compiler, 1);
    int skip = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = probe.given});
    probe.x = (statistic->arguments == OF_CONDITION ? compile_truth
                                                    : compile_value)(&inside, bracket->children[0]);
    probe.y = statistic->arguments == OF_PAIR ? compile_value(&inside, bracket->children[1]) : 0;
    land(compiler, skip);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return probe;
}

static void compile_probes(GArray *probes, const CodeSite *outside, const Node *node) {
    Compiler *compiler = outside->compiler;
    if (node->kind == NODE_NAME && !node_is_name(node, "n") &&
        g_hash_table_contains(compiler->variables, node->name))
        fail(&compiler->error, node->span, "%s is a variable: ask for a moment, such as E[%s]",
             node->name, node->name);
    if (node->kind != NODE_BRACKET && node->kind != NODE_INDEXED) {
        for (int i = 0; i < node->count; i++)
            compile_probes(probes, outside, node->children[i]);
        return;
    }
    Probe probe = node->kind == NODE_BRACKET
                      ? compile_probe(compiler, node, outside->n)
                      : compile_probe(compiler, node->children[0],
                                      compile_natural(outside, node->children[1], "an index",
                                                      LIMIT_SIMULATED_N));
    g_array_append_val(probes, probe);
    g_hash_table_insert(outside->brackets, (void *)node, GINT_TO_POINTER(probe.estimate));
}

static int by_n(const void *a, const void *b) {
    long first = ((const Probe *)a)->n, second = ((const Probe *)b)->n;
    return (first > second) - (first < second);
}

static void compile_all(Experiment *experiment, Compiler *compiler, const Node *query, long n) {
    g_autoptr(GHashTable) brackets = g_hash_table_new(NULL, NULL);
    CodeSite outside = {compiler, .brackets = brackets, .n = n};
    experiment_clear(experiment);
    experiment->probes = g_array_new(false, false, sizeof(Probe));
    compile_probes(experiment->probes, &outside, query);
    g_array_sort(experiment->probes, by_n);
    experiment->combine = label(compiler);
    experiment->result = compile_value(&outside, query);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    experiment->iterations = compile_iterations(compiler);
    experiment->start = compile_start(compiler);
}

bool experiment_compile(Experiment *experiment, const SimulationInput *input, const Node *query,
                        long n, unsigned long seed, Error **error) {
    g_autoptr(GHashTable) needed = g_hash_table_new(g_str_hash, g_str_equal);
    /* Each pass finds what the last one's variables read, until there is nothing new. */
    for (;;) {
        guint known = g_hash_table_size(needed);
        g_auto(Compiler) compiler = compiler_open(input, needed, seed);
        compile_all(experiment, &compiler, query, n);
        if (g_hash_table_size(needed) == known)
            return (experiment->machine = compiler_finish(&compiler, error));
    }
}

bool experiment_run(const Experiment *experiment, Observer observe, void *data, Error **error) {
    Machine *machine = experiment->machine;
    if (!machine_run(machine, experiment->start, 0, error))
        return false;
    long n = 0;
    for (guint i = 0; i < experiment->probes->len; i++) {
        const Probe *probe = probe_at(experiment, i);
        if ((probe->n > n && !machine_run(machine, experiment->iterations, probe->n - n, error)) ||
            !machine_run(machine, probe->entry, 0, error))
            return false;
        n = probe->n;
        if (machine_register(machine, probe->given) == 0)
            continue;
        double x = machine_register(machine, probe->x), y = machine_register(machine, probe->y);
        if (!machine_check(machine, x, probe->bracket->span, error) ||
            !machine_check(machine, y, probe->bracket->span, error))
            return false;
        observe(data, i, x, y);
    }
    return true;
}
