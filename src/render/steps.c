/* Nothing is computed here: every polynomial comes from the trace. */
#include "render/steps.h"

#include <string.h>

#include "algebra/substitution.h"
#include "base/each.h"
#include "notation/trees.h"
#include "render/recurrences.h"

enum { WORK_MARGIN = 2, WORK_COLUMN = 16, MOST_TERMS = 16, MOST_LISTED = 8, DEPTH_INDENT = 4 };

/* The work on one statement. Its draws are shown as variables with names that the loop has not
 * taken, numbered as the reader meets them. */
typedef struct {
    Pencil *pencil;
    const Step *step;
    GPtrArray *draws, *names; /* of Atom: those that show, and what they are called */
    Substitution *renaming;
    Node **substituted; /* what substituting has shown, if anything */
} Work;

static Node *abridge(Pencil *pencil, const Node *node) {
    if (!node->count || node->given)
        return node_ref(node);
    Node *copy = node_new(node->kind, node->name);
    bool cut = node->kind == NODE_SUM && node->count > MOST_TERMS;
    int kept = cut ? MOST_TERMS / 2 : node->count;
    for (int i = 0; i < kept; i++)
        node_append(copy, abridge(pencil, node->children[i]));
    if (cut) {
        g_autofree char *gap = g_strdup_printf("<%d more terms>", node->count - kept - 1);
        node_append(copy, node_name(gap));
        node_append(copy, abridge(pencil, node->children[node->count - 1]));
        pencil->abridged = true;
    }
    return copy;
}

/* Takes over the tree. */
static Node *shown(Pencil *pencil, Node *tree) {
    g_autoptr(Node) whole = tree;
    return pencil->whole ? node_ref(whole) : abridge(pencil, whole);
}

static void write_line(Pencil *pencil, const char *label, const Phrase *phrase) {
    result_item(pencil->result, label, WORK_COLUMN, "%P", phrase)->margin = WORK_MARGIN;
}

void pencil_line(Pencil *pencil, const char *label, Node *tree) {
    g_autoptr(Phrase) phrase = phrase_new("%T", shown(pencil, tree));
    write_line(pencil, label, phrase);
}

/* Appends `left sign right` to a list. Takes over the trees. */
static void append_relation(Pencil *pencil, Phrase *list, Node *left, const char *sign,
                            Node *right) {
    phrase_append(list, list->len ? ", %T %s %T" : "%T %s %T", shown(pencil, left), sign,
                  shown(pencil, right));
}

void pencil_recurrence(Pencil *pencil, const Monomial *m, const Poly *recurrence) {
    g_autoptr(Phrase) text = phrase_new("");
    append_relation(pencil, text, next_moment_tree(m), "=", recurrence_tree(recurrence));
    write_line(pencil, "gives", text);
}

static void write_source(Pencil *pencil, int number) {
    const Loop *loop = pencil->program->loop;
    const Line *line = number ? loop_line(loop, number) : loop->listing.guard;
    int enclosing = number;
    while (line->depth && loop_line(loop, enclosing)->depth >= line->depth)
        enclosing--;
    if (line->depth)
        write_source(pencil, enclosing);
    g_autofree char *text = line_text(line),
                    *label = number ? g_strdup_printf("%d", number) : g_strdup("");
    g_autofree char *row =
        g_strdup_printf("%*s | %*s%s", g_snprintf(NULL, 0, "%d", loop_line_count(loop)), label,
                        line->depth * DEPTH_INDENT, "", text);
    result_listing(pencil->result, 0, row);
}

static const Draw *substituted_choice(const Step *step) {
    const Event *first = step->events->pdata[0];
    return first->kind == EVENT_SUBSTITUTE ? first->draw : NULL;
}

static void collect_draws(const GArray *polys, GPtrArray *draws) {
    for (guint i = 0; polys && i < polys->len; i++)
        poly_collect(poly_at(polys, i), ATOM_DRAW, draws);
}

static int compare_draws(const void *a, const void *b) {
    return (*(const Atom *const *)a)->index - (*(const Atom *const *)b)->index;
}

static char *unused_name(const Program *program, const char *stem, int *number) {
    for (;;) {
        g_autofree char *name = g_strdup_printf("%s%d", stem, ++*number);
        if (!program_variable(program, name) && !program_has_constant(program, name))
            return g_steal_pointer(&name);
    }
}

static void name_draws(Work *work) {
    const Program *program = work->pencil->program;
    const Draw *choice = substituted_choice(work->step);
    collect_draws(choice ? choice->values : work->step->statement->values, work->draws);
    collect_draws(choice ? choice->weights : NULL, work->draws);
    FOR_EACH (const Event, event, work->step->events) {
        collect_draws(event->left, work->draws);
        collect_draws(event->right, work->draws);
    }
    g_ptr_array_sort(work->draws, compare_draws);
    for (int number = 0; work->names->len < work->draws->len;) {
        g_autofree char *name = unused_name(program, "u", &number);
        const Atom *atom = ring_variable(program->ring, name);
        g_auto(Poly) value = poly_atom(atom);
        substitution_bind(work->renaming, work->draws->pdata[work->names->len], &value);
        g_ptr_array_add(work->names, (void *)atom);
    }
}

static Node *plain_tree(const Work *work, const Poly *p) {
    g_auto(Poly) renamed = POLY_ZERO;
    substitution_apply(&renamed, work->renaming, p);
    return poly_tree(&renamed);
}

static Node *linear_tree(const Work *work, const Poly *p) {
    g_auto(Poly) renamed = POLY_ZERO;
    substitution_apply(&renamed, work->renaming, p);
    return expectation_tree(&renamed, NULL);
}

/* The tree with `values` in the places of the statement's targets, and nothing multiplied out. */
static Node *put_values(const Work *work, const Node *node, const Poly *values) {
    FOR_EACH (const Atom, target, work->step->statement->targets)
        if (node_is_name(node, target->name))
            return plain_tree(work, &values[target_index]);
    if (!node->count)
        return node_ref(node);
    Node *copy = node_new(node->kind, node->name);
    for (int i = 0; i < node->count; i++)
        node_append(copy, put_values(work, node->children[i], values));
    return copy;
}

static Node *product_of(Node *first, Node *second) {
    return node_of(NODE_PRODUCT, NULL, first, second);
}

/* A weight that is random stays inside the expectation. Takes over the tree. */
static Node *weighted_mean(const Work *work, const Poly *weight, Node *tree) {
    if (poly_is_constant(weight))
        return term_tree(poly_constant_term(weight), mean_tree(tree));
    return mean_tree(product_of(plain_tree(work, weight), tree));
}

static void write_draws(const Work *work) {
    g_autoptr(Phrase) list = phrase_new("");
    FOR_EACH (const Atom, atom, work->draws) {
        const Draw *draw = work->step->statement->draws->pdata[atom->index];
        append_relation(work->pencil, list,
                        node_name(((Atom *)work->names->pdata[atom_index])->name), "~",
                        node_ref(draw->node));
    }
    if (list->len)
        write_line(work->pencil, "with", list);
}

static void write_substitution(const Work *work, const Draw *choice) {
    g_autoptr(Node) start = poly_tree(&work->step->start);
    GPtrArray *terms = node_array_new();
    bool plain = choice && !work->draws->len;
    for (guint i = 0; choice && i < choice->values->len; i++) {
        plain &= poly_is_constant(poly_at(choice->values, i));
        if (poly_at(choice->weights, i)->length)
            g_ptr_array_add(terms,
                            weighted_mean(work, poly_at(choice->weights, i),
                                          put_values(work, start, poly_at(choice->values, i))));
    }
    if (!choice)
        g_ptr_array_add(
            terms, mean_tree(put_values(work, start, poly_at(work->step->statement->values, 0))));
    g_autoptr(Node) sum = sum_tree(terms);
    /* Numbers can be put in by eye. */
    if (!plain) {
        node_unref(*work->substituted);
        *work->substituted = node_ref(sum);
        pencil_line(work->pencil, "substitute", node_ref(sum));
    }
    write_draws(work);
}

static int compare_degrees(const void *a, const void *b) {
    return monomial_degree((*(const Poly *const *)a)->terms->monomial) -
           monomial_degree((*(const Poly *const *)b)->terms->monomial);
}

/* The moments of a draw are those given the state, on which its parameters may depend. */
static void write_average(const Work *work, const Event *event) {
    Pencil *pencil = work->pencil;
    guint index = 0, count = pencil->whole ? event->left->len : MIN(event->left->len, MOST_LISTED);
    g_ptr_array_find(work->draws, event->draw->atom, &index);
    g_autofree char *label =
        g_strconcat(((Atom *)work->names->pdata[index])->name, " is fresh", NULL);
    g_autoptr(Phrase) list = phrase_new("");
    g_autoptr(GPtrArray) powers = g_ptr_array_new();
    for (guint i = 0; i < event->left->len; i++)
        g_ptr_array_add(powers, poly_at(event->left, i));
    g_ptr_array_sort(powers, compare_degrees);
    bool given_state = false;
    for (guint i = 0; i < count; i++) {
        const Poly *power = powers->pdata[i],
                   *mean = poly_at(event->right, power - poly_at(event->left, 0));
        append_relation(pencil, list, mean_tree(plain_tree(work, power)), "=",
                        plain_tree(work, mean));
        given_state |= !poly_is_constant(mean);
    }
    if (count < event->left->len)
        phrase_append(list, ", and %u more", event->left->len - count);
    pencil->abridged |= count < event->left->len;
    if (given_state)
        phrase_append(list, "    with the other names held fixed");
    write_line(pencil, label, list);
}

/* Unless substituting has already shown just this. Takes over the tree. */
static void write_if_new(const Work *work, const char *label, Node *tree) {
    g_autoptr(Node) line = tree;
    if (!*work->substituted || !trees_look_alike(line, *work->substituted))
        pencil_line(work->pencil, label, node_ref(line));
}

static void write_mixture(const Work *work, const Event *event) {
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < event->left->len; i++) {
        const Poly *weight = poly_at(event->left, i), *branch = poly_at(event->right, i);
        if (weight->length)
            g_ptr_array_add(terms,
                            poly_is_constant(weight) && branch->length
                                ? term_tree(poly_constant_term(weight), linear_tree(work, branch))
                                : weighted_mean(work, weight, plain_tree(work, branch)));
    }
    write_if_new(work, "mix", sum_tree(terms));
}

/* The condition gets a name, since as a polynomial it can be long. */
static void write_branches(const Work *work, const Event *event) {
    g_autofree char *name = unused_name(work->pencil->program, "t", &(int){0});
    g_autoptr(Phrase) text = phrase_new("");
    Node *indicator = plain_tree(work, poly_at(event->left, 0));
    /* As a factor, a comparison gets parentheses. */
    append_relation(work->pencil, text, node_name(name), "=",
                    indicator->kind == NODE_COMPARE ? product_of(indicator, NULL) : indicator);
    phrase_append(text, "    1 if it holds, else 0");
    write_line(work->pencil, "condition", text);
    write_draws(work);
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < 2; i++) {
        if (!poly_at(event->left, i)->length)
            continue;
        Node *weight = node_name(name);
        if (i)
            weight =
                node_of(NODE_SUM, NULL, node_integer(1), node_of(NODE_NEGATE, NULL, weight, NULL));
        g_ptr_array_add(terms,
                        mean_tree(product_of(weight, plain_tree(work, poly_at(event->right, i)))));
    }
    pencil_line(work->pencil, "mix", sum_tree(terms));
}

static void append_range(Pencil *pencil, Phrase *list, const Atom *variable, const Range *range) {
    phrase_append(list, list->len ? ", %T in {" : "%T in {", node_name(variable->name));
    for (guint i = 0; i < range->len; i++) {
        if (!pencil->whole && range->len > MOST_LISTED && i == MOST_LISTED / 2) {
            phrase_append(list, ", ...");
            i = range->len - 1;
        }
        phrase_append(list, i ? ", %S" : "%S", scalar_at(range, i));
    }
    phrase_append(list, "}");
}

static void write_ranges(const Work *work, const Poly *unreduced) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_autoptr(Phrase) list = phrase_new("");
    poly_collect(unreduced, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables) {
        const Range *range = statement_range(work->step->statement, variable);
        if (range)
            append_range(work->pencil, list, variable, range);
    }
    pencil_line(work->pencil, "that is", linear_tree(work, unreduced));
    if (list->len)
        write_line(work->pencil, "but here", list);
}

static void write_event(const Work *work, const Event *event, const Event *next) {
    switch (event->kind) {
    case EVENT_SUBSTITUTE:
        return write_substitution(work, event->draw);
    case EVENT_MULTIPLY:
        /* Without a draw to average, the next line says the same. */
        if (next && next->kind == EVENT_AVERAGE)
            write_if_new(work, "multiply out", mean_tree(plain_tree(work, &event->poly)));
        return;
    case EVENT_AVERAGE:
        return write_average(work, event);
    case EVENT_MIX:
        return (work->step->statement->values ? write_mixture : write_branches)(work, event);
    case EVENT_REDUCE:
        return write_ranges(work, &event->poly);
    }
}

void pencil_step(Pencil *pencil, const Step *step, const Poly *previous) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new(), names = g_ptr_array_new();
    g_autoptr(Substitution) renaming = substitution_new();
    g_autoptr(Node) substituted = NULL;
    Work work = {pencil, step, draws, names, renaming, &substituted};
    write_source(pencil, step->statement->number);
    if (step->statement->repeats) {
        g_autoptr(Phrase) what = phrase_new("all its iterations, by recurrences of their own");
        return write_line(pencil, "sum up", what);
    }
    name_draws(&work);
    if (step->statement->values && !poly_equal(&step->start, previous))
        pencil_line(pencil, "start from", expectation_tree(&step->start, NULL));
    FOR_EACH (const Event, event, step->events)
        write_event(&work, event,
                    event_index + 1 < step->events->len ? step->events->pdata[event_index + 1]
                                                        : NULL);
}
