#include "simulate/experiment.h"

#include <math.h>

#include "base/each.h"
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

/* Whether the tree reads a variable that is assigned only after the main loop. */
static bool reads_last_variable(const Tree *tree, const Node *node) {
    if (node->kind == NODE_NAME)
        return codes_assigning(tree->after, node->name) &&
               !codes_assigning(tree->before, node->name) &&
               !codes_assigning(tree->main->body, node->name);
    for (int i = 0; i < node->count; i++)
        if (reads_last_variable(tree, node->children[i]))
            return true;
    return node->given && reads_last_variable(tree, node->given);
}

/* Where in a query a bracket stands. */
typedef struct {
    CodeSite site;
    bool at_end;
} Standing;

static int compile_probes(GArray *probes, Standing standing, const Node *node);

static void compile_reading(Probe *probe, const CodeSite *inside) {
    Compiler *compiler = inside->compiler;
    const Node *bracket = probe->bracket;
    Takes takes = probe->form->takes;
    probe->order = takes == TAKES_ORDER
                       ? (int)compile_natural(inside, bracket->children[1], "an order", LIMIT_ORDER)
                       : probe->form->order;
    probe->entry = label(compiler);
    probe->given = bracket->given ? compile_truth(inside, bracket->given) : new_number(compiler, 1);
    int skip = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = probe->given});
    probe->x =
        (takes == TAKES_CONDITION ? compile_truth : compile_value)(inside, bracket->children[0]);
    probe->y = takes == TAKES_PAIR ? compile_value(inside, bracket->children[1]) : 0;
    land(compiler, skip);
    emit(compiler, (Instruction){.opcode = OP_HALT});
}

static Probe compile_probe(GArray *probes, Standing standing, const Node *bracket) {
    Compiler *compiler = standing.site.compiler;
    const Tree *tree = compiler->input->program->tree;
    standing.at_end |= !tree->main || compiler->size >= 0 || reads_last_variable(tree, bracket);
    standing.site.in_bracket = true;
    Probe probe = {bracket, form_of(bracket, &compiler->error), .n = standing.site.n,
                   .at_end = standing.at_end, .estimate = new_register(compiler, 0)};
    if (probe.n == NO_N && (!probe.at_end || compiler->size >= 0) && !compiler->error) {
        fail(&compiler->error, bracket->span, "expected 'at' and %s",
             probe.at_end ? "a value for the size n" : "a number of iterations");
        if (!probe.at_end)
            error_hint(&compiler->error, "'simulate after ...' is about the end of the program");
    }
    for (int i = 0; i <= bracket->count; i++) {
        const Node *part = i < bracket->count ? bracket->children[i] : bracket->given;
        int depth = part ? compile_probes(probes, standing, part) : 0;
        probe.depth = MAX(probe.depth, depth);
    }
    if (probe.form)
        compile_reading(&probe, &standing.site);
    return probe;
}

/* Returns how deep the brackets in the tree are nested. */
static int compile_probes(GArray *probes, Standing standing, const Node *node) {
    Compiler *compiler = standing.site.compiler;
    if (node->kind == NODE_NAME && !standing.site.in_bracket && !node_is_name(node, "n") &&
        g_hash_table_contains(compiler->variables, node->name))
        fail(&compiler->error, node->span, "%s is a variable: ask for a moment, such as E[%s]",
             node->name, node->name);
    if (node->kind != NODE_BRACKET && node->kind != NODE_INDEXED) {
        int deepest = 0;
        standing.at_end |= node_is_call(node, "after");
        for (int i = 0; i < node->count; i++) {
            int depth = compile_probes(probes, standing, node->children[i]);
            deepest = MAX(deepest, depth);
        }
        return deepest;
    }
    if (node->kind == NODE_INDEXED)
        standing.site.n =
            compile_natural(&standing.site, node->children[1], "an index", LIMIT_SIMULATED_N);
    Probe probe =
        compile_probe(probes, standing, node->kind == NODE_INDEXED ? node->children[0] : node);
    g_array_append_val(probes, probe);
    g_hash_table_insert(standing.site.brackets, (void *)node, GINT_TO_POINTER(probe.estimate));
    return probe.depth + 1;
}

static int by_time(const void *a, const void *b) {
    const Probe *first = a, *second = b;
    if (first->at_end != second->at_end)
        return first->at_end - second->at_end;
    return (first->n > second->n) - (first->n < second->n);
}

static void compile_all(Experiment *experiment, Compiler *compiler, const Node *query, long n) {
    g_autoptr(GHashTable) brackets = g_hash_table_new(NULL, NULL);
    CodeSite outside = {compiler, .brackets = brackets, .n = n};
    experiment_clear(experiment);
    experiment->probes = g_array_new(false, false, sizeof(Probe));
    experiment->depth = compile_probes(experiment->probes, (Standing){.site = outside}, query) - 1;
    g_array_sort(experiment->probes, by_time);
    experiment->combine = label(compiler);
    experiment->result = compile_value(&outside, query);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    guint count = experiment->probes->len;
    if (count && probe_at(experiment, count - 1)->at_end)
        experiment->finish = compile_finish(compiler);
    experiment->iterations = compile_iterations(compiler);
    experiment->start = compile_start(compiler);
    experiment->patience = compiler->patience;
    experiment->size = compiler->size;
}

bool experiment_compile(Experiment *experiment, const SimulationInput *input, const Node *query,
                        long n, Error **error) {
    g_autoptr(GHashTable) needed = g_hash_table_new(g_str_hash, g_str_equal);
    /* Each pass finds what the last one's variables read, until there is nothing new. */
    for (;;) {
        guint known = g_hash_table_size(needed);
        g_auto(Compiler) compiler = compiler_open(input, needed);
        compile_all(experiment, &compiler, query, n);
        if (g_hash_table_size(needed) == known)
            return (experiment->machine = compiler_finish(&compiler, error));
    }
}

/* Runs on from the time of the last probe, if any, to that of this one. */
static RunEnd advance(const Experiment *experiment, const Probe *last, const Probe *probe,
                      Error **error) {
    Machine *machine = experiment->machine;
    if (experiment->size >= 0) {
        machine_register(machine, experiment->size) = (double)probe->n;
        last = last && last->n == probe->n ? last : NULL;
    }
    RunEnd end = last ? RUN_HALTED : machine_run(machine, experiment->start, 0, error);
    if (end != RUN_HALTED || (last && last->at_end))
        return end;
    if (probe->at_end)
        return machine_run(machine, experiment->finish, 0, error);
    long iterations = probe->n - (last ? last->n : 0);
    return iterations ? machine_run(machine, experiment->iterations, iterations, error) : end;
}

static bool read_probe(const Experiment *experiment, guint index, Observer observe, void *data,
                       Error **error) {
    Machine *machine = experiment->machine;
    const Probe *probe = probe_at(experiment, index);
    if (machine_run(machine, probe->entry, 0, error) != RUN_HALTED)
        return false;
    if (machine_register(machine, probe->given) == 0)
        return true;
    double x = machine_register(machine, probe->x), y = machine_register(machine, probe->y);
    if (!machine_check(machine, x, probe->bracket->span, error) ||
        !machine_check(machine, y, probe->bracket->span, error))
        return false;
    observe(data, index, x, y);
    return true;
}

/* A run that is dropped still counts for earlier times. Each size has a run of its own. */
RunEnd experiment_run(const Experiment *experiment, int depth, Observer observe, void *data,
                      Error **error) {
    const Probe *last = NULL;
    RunEnd end = RUN_HALTED;
    experiment->machine->most_steps = experiment->machine->steps + LIMIT_SIMULATED_N;
    for (guint i = 0; i < experiment->probes->len && end != RUN_FAILED; i++) {
        const Probe *probe = probe_at(experiment, i);
        if (end == RUN_HALTED || (experiment->size >= 0 && probe->n != last->n))
            end = advance(experiment, last, probe, error);
        last = probe;
        if (end == RUN_HALTED && probe->depth <= depth &&
            !read_probe(experiment, i, observe, data, error))
            end = RUN_FAILED;
    }
    return end;
}
