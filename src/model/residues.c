#include "model/residues.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/counting.h"
#include "model/evaluate.h"
#include "model/whole.h"

char *residue_name(const char *variable) {
    return g_strconcat(variable, "_mod'", NULL);
}

/* Those in plain factors: a function of a variable needs more than its remainder. */
static void add_unbounded(GPtrArray *variables, const Program *program, const Poly *p,
                          const GPtrArray *draws) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            const Draw *draw = atom->kind == ATOM_DRAW && draws ? draws->pdata[atom->index] : NULL;
            if (atom->kind == ATOM_VARIABLE && !g_hash_table_contains(program->head, atom))
                array_include(variables, atom);
            for (guint i = 0; draw && draw->node->kind == NODE_CHOICE && i < draw->values->len; i++)
                add_unbounded(variables, program, poly_at(draw->values, i), draws);
        }
}

bool residues_include(Residues *residues, const Program *program, const Poly *p, slong modulus) {
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    add_unbounded(found, program, p, NULL);
    slong common =
        residues->modulus / (slong)n_gcd((ulong)residues->modulus, (ulong)modulus) * modulus;
    if (!found->len || common > LIMIT_MODULUS || poly_has_function(p) ||
        !poly_is_whole(p, program, NULL))
        return false;
    residues->modulus = common;
    FOR_EACH (const Atom, variable, found)
        array_include(residues->variables, variable);
    return true;
}

/* Whether the node is `e % m` for a polynomial e whose remainder can be followed. */
static bool include_call(Residues *residues, const Program *program, const Node *node) {
    slong modulus;
    g_auto(Poly) p = POLY_ZERO;
    return node_is_call(node, "mod") && node->count == 2 &&
           call_is_function(node, program->loop->declarations) &&
           node_get_step(&modulus, node->children[1]) && modulus > 1 &&
           evaluate(&p, &(NameScope){.program = program}, node->children[0]) &&
           residues_include(residues, program, &p, modulus);
}

void residues_complete(Residues *residues, const Program *program) {
    g_autoptr(GPtrArray) codes = tree_flatten(program->tree), calls = g_ptr_array_new();
    FOR_EACH (const Code, code, codes)
        node_collect(code->node, NODE_CALL, calls);
    FOR_EACH (const Node, call, calls)
        include_call(residues, program, call);
    g_autoptr(GPtrArray) statements = residues->variables->len ? program_statements(program) : NULL;
    guint index;
    FOR_EACH (const Atom, variable, residues->variables)
        FOR_EACH (const Statement, statement, statements)
            if (statement->values && g_ptr_array_find(statement->targets, variable, &index))
                add_unbounded(residues->variables, program, poly_at(statement->values, index),
                              statement->draws);
}

typedef struct {
    const Program *program;
    Residues residues;
    int draws;
    bool failed;
} Rewriting;

static bool is_followed(const Rewriting *rewriting, const Node *node) {
    return node->kind == NODE_NAME &&
           g_ptr_array_find(rewriting->residues.variables,
                            program_variable(rewriting->program, node->name), NULL);
}

static Node *empty_like(const Node *node) {
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    return copy;
}

static Node *with_remainders(Rewriting *rewriting, const Node *node);

/* An expression with the same remainder. Other parts than sums and products are left alone. */
static Node *congruent(Rewriting *rewriting, const Node *node) {
    if (is_followed(rewriting, node)) {
        g_autofree char *name = residue_name(node->name);
        return node_at(node_name(name), node->span);
    }
    slong exponent;
    bool raises =
        node->kind == NODE_POWER && node_get_step(&exponent, node->children[1]) && exponent >= 0;
    if (!raises && node->kind != NODE_SUM && node->kind != NODE_NEGATE &&
        node->kind != NODE_PRODUCT && node->kind != NODE_CONDITIONAL)
        return with_remainders(rewriting, node);
    Node *copy = empty_like(node);
    for (int i = 0; i < node->count; i++) {
        const Node *child = node->children[i];
        rewriting->failed |= child->kind == NODE_RECIPROCAL;
        node_append(copy, (node->kind == NODE_CONDITIONAL && !i ? with_remainders
                                                                : congruent)(rewriting, child));
    }
    return copy;
}

/* The same value, where `%` reads the hidden variables. */
static Node *with_remainders(Rewriting *rewriting, const Node *node) {
    if (!node->count)
        return node_ref(node);
    bool followed = include_call(&rewriting->residues, rewriting->program, node);
    Node *copy = empty_like(node);
    for (int i = 0; i < node->count; i++)
        node_append(copy,
                    (followed && !i ? congruent : with_remainders)(rewriting, node->children[i]));
    return copy;
}

/* Takes over the value. */
static Node *draw_before(Rewriting *rewriting, GPtrArray *block, const Code *code, Node *value) {
    g_autofree char *name = g_strdup_printf("outcome%d'", ++rewriting->draws);
    Node *target = node_at(node_name(name), value->span);
    g_ptr_array_add(
        block, code_new(CODE_ASSIGN, code->span, code->number,
                        node_at(node_of(NODE_ASSIGN, NULL, node_ref(target), value), code->span)));
    return target;
}

static Node *without_draws(Rewriting *rewriting, GPtrArray *block, const Code *code,
                           const Node *node);

/* Which alternative is taken is drawn first, and the choice becomes a conditional. */
static Node *choice_without_draws(Rewriting *rewriting, GPtrArray *block, const Code *code,
                                  const Node *choice) {
    Node *numbers = empty_like(choice);
    for (int i = 0; i < choice->count; i++)
        node_append(numbers,
                    i % 2 ? with_remainders(rewriting, choice->children[i]) : node_integer(i / 2));
    g_autoptr(Node) taken = draw_before(rewriting, block, code, numbers);
    Node *result = NULL;
    for (int k = (choice->count - 1) / 2; k >= 0; k--) {
        Node *value = without_draws(rewriting, block, code, choice->children[2 * k]),
             *otherwise = result;
        result =
            otherwise
                ? node_at(node_of(NODE_CONDITIONAL, NULL,
                                  node_of(NODE_COMPARE, "==", node_ref(taken), node_integer(k)),
                                  value),
                          choice->span)
                : value;
        if (otherwise)
            node_append(result, otherwise);
    }
    return result;
}

/* A variable and its remainder must see the same draws. */
static Node *without_draws(Rewriting *rewriting, GPtrArray *block, const Code *code,
                           const Node *node) {
    const GPtrArray *declarations = rewriting->program->loop->declarations;
    if (!node_draws(node, declarations))
        return node_ref(node);
    if (node->kind == NODE_CHOICE)
        return choice_without_draws(rewriting, block, code, node);
    if (node->kind == NODE_CALL && !call_is_function(node, declarations))
        return draw_before(rewriting, block, code, with_remainders(rewriting, node));
    Node *copy = empty_like(node);
    for (int i = 0; i < node->count; i++)
        node_append(copy, without_draws(rewriting, block, code, node->children[i]));
    return copy;
}

static Node *rewrite_assignment(Rewriting *rewriting, GPtrArray *block, const Code *code) {
    const Node *old = code->node;
    Node *assignment = empty_like(old);
    g_autoptr(GPtrArray) values = node_array_new();
    for (int i = 0, count = old->count / 2; i < count; i++) {
        const Node *target = old->children[i], *written = old->children[count + i];
        bool followed = is_followed(rewriting, target);
        g_autoptr(Node) value =
            followed ? without_draws(rewriting, block, code, written) : node_ref(written);
        node_append(assignment, node_ref(target));
        g_ptr_array_add(values, with_remainders(rewriting, value));
        if (!followed)
            continue;
        node_append(assignment, congruent(rewriting, target));
        g_ptr_array_add(
            values,
            node_whole_division(true, congruent(rewriting, value),
                                node_at(node_integer(rewriting->residues.modulus), value->span)));
    }
    FOR_EACH (const Node, value, values)
        node_append(assignment, node_ref(value));
    return assignment;
}

static void rewrite_block(Rewriting *rewriting, GPtrArray *to, const GPtrArray *from);

static Code *rewrite_code(Rewriting *rewriting, GPtrArray *block, const Code *code) {
    Code *copy = code_like(code);
    node_unref(copy->node);
    copy->node = code->kind == CODE_ASSIGN ? rewrite_assignment(rewriting, block, code)
                                           : with_remainders(rewriting, code->node);
    if (code->going) {
        node_unref(copy->going);
        copy->going = with_remainders(rewriting, code->going);
    }
    rewrite_block(rewriting, copy->body, code->body);
    rewrite_block(rewriting, copy->otherwise, code->otherwise);
    return copy;
}

static void rewrite_block(Rewriting *rewriting, GPtrArray *to, const GPtrArray *from) {
    FOR_EACH (const Code, code, from) {
        Code *copy = rewrite_code(rewriting, to, code);
        g_ptr_array_add(to, copy);
    }
}

Tree *tree_with_residues(const Program *program, const Residues *residues) {
    Rewriting rewriting = {program, *residues, 0, false};
    g_autoptr(Tree) tree = tree_new();
    tree->sized = program->tree->sized;
    rewrite_block(&rewriting, tree->before, program->tree->before);
    if (program->tree->main)
        tree->main = rewrite_code(&rewriting, tree->before, program->tree->main);
    rewrite_block(&rewriting, tree->after, program->tree->after);
    return rewriting.failed ? NULL : g_steal_pointer(&tree);
}
