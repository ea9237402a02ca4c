#include "relations/synthesis.h"

#include "base/each.h"
#include "moments/combinations.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/answer.h"

/* The mean of a variable keeps the variable's name, and that of 1 needs none. */
static Node *name_state(const Program *program, const Poly *state, const char *prefix, int *count) {
    const Monomial *m = state->terms->monomial;
    if (!m)
        return NULL;
    if (state->length == 1 && scalar_is_one(&state->terms->coefficient) &&
        monomial_degree(m) == 1 && !monomial_has_function(m) &&
        !name_is_hidden(m->powers->atom->name))
        return poly_tree(state);
    for (;;) {
        g_autofree char *name = g_strdup_printf("%s%d", prefix, ++*count);
        if (!program_variable(program, name) && !program_has_constant(program, name))
            return node_name(name);
    }
}

/* Takes over the node. */
static void append_tree(GString *text, const char *before, Node *node) {
    g_autoptr(Node) own = node;
    g_autofree char *written = node_text(own);
    g_string_append_printf(text, "%s%s", before, written);
}

static Node *row_tree(const System *system, int row, const GPtrArray *names) {
    GPtrArray *terms = node_array_new();
    for (int edge = system->first[row]; edge < system->first[row + 1]; edge++) {
        const Node *name = names->pdata[system->targets[edge]];
        g_ptr_array_add(terms,
                        term_tree(system_coefficient(system, edge), name ? node_ref(name) : NULL));
    }
    return sum_tree(terms);
}

char *synthesise_loop(const AnswerDraft *draft, const GArray *combinations) {
    g_autoptr(GArray) states = poly_array_new(0);
    for (guint i = 0; i < combinations->len; i++)
        poly_array_add(states, poly_copy(poly_at(combinations, i)));
    BackwardPass pass = draft_pass(draft);
    g_autoptr(System) system = combinations_close(engine_cache(draft->engine), states, &pass);
    if (!system)
        return NULL;
    g_autoptr(GPtrArray) names = node_array_new();
    int counts[2] = {0, 0};
    for (guint i = 0; i < states->len; i++) {
        bool asked = i < combinations->len;
        g_ptr_array_add(names, name_state(draft->program, poly_at(states, i), asked ? "s" : "m",
                                          &counts[asked]));
    }
    GString *text =
        g_string_new("# Each variable is a mean of the loop that this was made from.\n");
    g_autoptr(Answer) conditions = answer_new(draft, NULL);
    FOR_EACH (const Node, condition, conditions->where) {
        append_tree(text, "assume ", node_ref(condition));
        g_string_append_c(text, '\n');
    }
    g_autoptr(GString) targets = g_string_new(NULL), values = g_string_new(NULL);
    FOR_EACH (const Node, name, names) {
        if (!name)
            continue;
        append_tree(text, "", node_ref(name));
        append_tree(text, " := ", scalar_tree(scalar_at(system->initial, name_index)));
        append_tree(text, "  # E[", poly_tree(poly_at(states, name_index)));
        g_string_append(text, "]\n");
        append_tree(targets, targets->len ? ", " : "", node_ref(name));
        append_tree(values, values->len ? ", " : "", row_tree(system, (int)name_index, names));
    }
    g_string_append_printf(text, "while true:\n    %s := %s\n", targets->str, values->str);
    return g_string_free(text, false);
}
