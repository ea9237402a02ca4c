#include "moments/account.h"

#include "base/each.h"
#include "base/graph.h"
#include "formula/surds.h"
#include "notation/trees.h"

enum { MOST_RECURRENCES_SHOWN = 40 };

Node *mean_tree(Node *inside) {
    return node_of(NODE_BRACKET, "E", inside, NULL);
}

static Node *moment_at(const Monomial *m, Node *index) {
    return node_of(NODE_INDEXED, NULL, mean_tree(monomial_tree(m)), index);
}

Node *next_moment_tree(const Monomial *m) {
    return moment_at(m, node_of(NODE_SUM, NULL, node_name("n"), node_integer(1)));
}

Node *recurrence_tree(const Poly *p) {
    g_autoptr(Node) counter = node_name("n");
    return expectation_tree(p, counter);
}

static void recurrence_free(void *data) {
    poly_clear(&((Recurrence *)data)->right);
    g_free(data);
}

static int compare_blocks(const void *a, const void *b) {
    return (*(const Recurrence *const *)a)->block - (*(const Recurrence *const *)b)->block;
}

GPtrArray *system_recurrences(const System *system) {
    g_autofree int *blocks = g_new(int, system->states);
    graph_components((Graph){system->states, system->first, system->targets}, blocks);
    GPtrArray *recurrences = g_ptr_array_new_with_free_func(recurrence_free);
    for (int row = 0; row < system->states; row++) {
        if (!system->e_variables[row])
            continue;
        Recurrence recurrence = {system->e_variables[row], POLY_ZERO,
                                 scalar_at(system->initial, row), blocks[row]};
        for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
            poly_push(&recurrence.right, system->e_variables[system->targets[edge]],
                      system_coefficient(system, edge));
        poly_settle(&recurrence.right);
        g_ptr_array_add(recurrences, g_memdup2(&recurrence, sizeof recurrence));
    }
    g_ptr_array_sort(recurrences, compare_blocks);
    return recurrences;
}

Phrase *recurrence_phrase(const Recurrence *recurrence) {
    const Monomial *m = recurrence->e_variable;
    return phrase_new("%T = %T,    %T = %S", next_moment_tree(m),
                      recurrence_tree(&recurrence->right), moment_at(m, node_integer(0)),
                      recurrence->initial);
}

void account_for_mean(const Attempt *attempt, const Poly *p, const Formula *f) {
    if (!attempt->working || !f || poly_is_constant(p))
        return;
    BackwardPass pass = attempt_pass(attempt);
    g_autoptr(Error) ignored = NULL;
    pass.error = &ignored;
    g_autoptr(System) system = system_of(attempt->cache, p, false, &pass);
    g_autoptr(GPtrArray) recurrences = system ? system_recurrences(system) : NULL;
    g_autoptr(Node) counter = node_name("n"),
                    form = formula_tree(f, attempt->provisos->field, counter);
    if (!attempt->program->tree->main) {
        phrases_add(attempt->working, "Back through the statements, last first: %T = %N",
                    expectation_tree(p, NULL), form);
        return;
    }
    if (recurrences && recurrences->len > MOST_RECURRENCES_SHOWN)
        phrases_add(attempt->working, "This needs %u recurrences; 'system' lists them.",
                    recurrences->len);
    else
        FOR_EACH (const Recurrence, recurrence, recurrences)
            g_ptr_array_add(attempt->working, recurrence_phrase(recurrence));
    int from = formula_exceptions(f);
    phrases_add(attempt->working, from ? "Solved: %T = %N    for n >= %d" : "Solved: %T = %N",
                recurrence_tree(p), form, from);
}

void account_for_end(const Attempt *attempt, const MomentQuestion *question, const Scalar *limit) {
    if (!attempt->working)
        return;
    if (!question->order)
        phrases_add(attempt->working,
                    "That is the weight of the runs that have stopped. It tends to %S.", limit);
    else
        phrases_add(attempt->working,
                    "That is the mean of %T over the runs that have stopped, with 0 for the "
                    "others. It tends to %S.",
                    power_tree(poly_tree(question->x), question->order), limit);
}

static Phrase *question_title(const MomentQuestion *question) {
    if (!question->order && !question->given)
        return phrase_new("For the weight of the runs that count, by which each mean is divided:");
    Node *power = question->order ? power_tree(poly_tree(question->x), question->order) : NULL;
    Node *given = question->given ? poly_tree(question->given) : NULL;
    return phrase_new("For %T:",
                      mean_tree(power && given ? node_of(NODE_PRODUCT, NULL, power, given)
                                : power        ? power
                                               : given));
}

void account_for_question(const Attempt *attempt, const MomentQuestion *question,
                          const Formula *answer, guint first) {
    GPtrArray *working = attempt->working;
    g_auto(Scalar) value = SCALAR(0);
    if (!working || working->len == first)
        return;
    if (!question->order && answer && formula_get_constant(&value, answer) &&
        scalar_is_one(&value)) {
        g_ptr_array_set_size(working, (int)first);
        return;
    }
    g_ptr_array_insert(working, (int)first, question_title(question));
    g_ptr_array_insert(working, (int)first, phrase_new(""));
}
