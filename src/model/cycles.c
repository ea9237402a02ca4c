/* One iteration as a graph of sums and products, closed into cycles by the variables between
 * iterations. A vertex is heavy if unboundedly many monomials can stand behind it: it is on a cycle
 * through a variable without a finite range, or depends on one. A product of two heavy factors is
 * non-linear, and it matters if one of them leads back to the product. */
#include "model/cycles.h"

#include "base/each.h"
#include "base/graph.h"

enum { MOST_BLAMED_LINES = 4 };

typedef struct {
    int target, exponent;
    const Atom *variable; /* that it reads, if any */
    bool unbounded;
} Edge;

typedef struct {
    GArray *edges;
    const Statement *statement;
    const Atom *assigned;
    bool is_product, is_function, heavy;
    const Edge *culprit; /* of a non-linear product, the factor on the cycle */
} Vertex;

struct Cycles {
    const Program *program;
    GPtrArray *vertices;
    GHashTable *heads; /* from a variable to its vertex */
    int *component;
};

typedef struct {
    Cycles *cycles;
    GHashTable *current; /* from a variable to the vertex of its value */
    const Statement *statement;
    const Atom *assigned;
    int *draws;
} Builder;

#define edge_at(vertex, i) (&g_array_index((vertex)->edges, Edge, (i)))

static Vertex *vertex_at(const Cycles *cycles, int index) {
    return cycles->vertices->pdata[index];
}

static int lookup(GHashTable *table, const Atom *variable) {
    return GPOINTER_TO_INT(g_hash_table_lookup(table, variable));
}

static void store(GHashTable *table, const Atom *variable, int vertex) {
    g_hash_table_insert(table, (void *)variable, GINT_TO_POINTER(vertex));
}

static int add_vertex(const Builder *builder, bool is_product) {
    Vertex *vertex = g_new(Vertex, 1);
    *vertex = (Vertex){g_array_new(false, false, sizeof(Edge)), builder->statement,
                       builder->assigned, .is_product = is_product};
    g_ptr_array_add(builder->cycles->vertices, vertex);
    return (int)builder->cycles->vertices->len - 1;
}

static void add_edge(const Builder *builder, int from, Edge edge) {
    g_array_append_val(vertex_at(builder->cycles, from)->edges, edge);
}

static void link_to(const Builder *builder, int from, int to) {
    add_edge(builder, from, (Edge){to, 1, NULL, false});
}

static int add_poly(const Builder *builder, const Poly *p);

static void add_factor(const Builder *builder, int product, const Power *power) {
    const Atom *atom = power->atom;
    if (atom->kind == ATOM_VARIABLE) {
        const Range *range = statement_range(builder->statement, atom);
        if (!range || range->len > 1)
            add_edge(builder, product,
                     (Edge){lookup(builder->current, atom), power->exponent, atom, !range});
        return;
    }
    if (atom->kind == ATOM_DRAW) {
        add_edge(builder, product,
                 (Edge){builder->draws[atom->index], power->exponent, NULL, false});
        return;
    }
    add_edge(builder, product, (Edge){add_poly(builder, &atom->argument), 2, NULL, false});
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(&atom->argument, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        vertex_at(builder->cycles, product)->is_function |=
            !statement_range(builder->statement, variable);
}

static int add_poly(const Builder *builder, const Poly *p) {
    int sum = add_vertex(builder, false);
    FOR_TERMS (term, p) {
        int product = add_vertex(builder, true);
        link_to(builder, sum, product);
        FOR_POWERS (power, term->monomial)
            add_factor(builder, product, power);
    }
    return sum;
}

static int add_draw(const Builder *builder, const Draw *draw) {
    int product = add_vertex(builder, true);
    for (guint i = 0; draw->definition && i < draw->arguments->len; i++)
        link_to(builder, product, add_poly(builder, poly_at(draw->arguments, i)));
    const GArray *sides[] = {draw->weights, draw->values};
    for (int side = 0; side < 2; side++) {
        int sum = add_vertex(builder, false);
        link_to(builder, product, sum);
        for (guint i = 0; i < sides[side]->len; i++)
            link_to(builder, sum, add_poly(builder, poly_at(sides[side], i)));
    }
    return product;
}

static void add_block(Cycles *cycles, GHashTable *current, const GPtrArray *block);

/* Each target becomes the condition times either side's value. */
static void add_branch(Builder *builder, int *results) {
    const Statement *statement = builder->statement;
    int condition = add_poly(builder, &statement->condition);
    g_autofree int *before = g_new(int, statement->targets->len + 1);
    g_autofree int *either = g_new(int, statement->targets->len + 1);
    FOR_EACH (const Atom, target, statement->targets) {
        builder->assigned = target;
        before[target_index] = lookup(builder->current, target);
        either[target_index] = add_vertex(builder, false);
        results[target_index] = add_vertex(builder, true);
        link_to(builder, results[target_index], condition);
        link_to(builder, results[target_index], either[target_index]);
    }
    for (int side = 0; side < 2; side++) {
        add_block(builder->cycles, builder->current, side ? statement->then : statement->otherwise);
        FOR_EACH (const Atom, target, statement->targets) {
            int value = lookup(builder->current, target);
            bool kept = value == before[target_index];
            add_edge(builder, either[target_index],
                     (Edge){value, 1, NULL, kept && !statement_range(statement, target)});
            store(builder->current, target, before[target_index]);
        }
    }
}

/* What an inner loop does is only known once it is summed up, so all its results are suspect. */
static void add_loop(const Builder *builder, int *results) {
    const Statement *statement = builder->statement;
    int all = add_vertex(builder, false);
    vertex_at(builder->cycles, all)->is_function = true;
    FOR_EACH (const Atom, variable, statement->reads)
        add_edge(builder, all,
                 (Edge){lookup(builder->current, variable), 1, variable,
                        !statement_range(statement, variable)});
    for (guint i = 0; i < statement->targets->len; i++)
        results[i] = all;
}

static void add_block(Cycles *cycles, GHashTable *current, const GPtrArray *block) {
    FOR_EACH (const Statement, statement, block) {
        if (!statement->reachable || !statement->targets->len)
            continue;
        g_autofree int *draws = g_new(int, statement->draws->len + 1);
        g_autofree int *results = g_new0(int, statement->targets->len);
        Builder builder = {cycles, current, statement, statement->targets->pdata[0], draws};
        FOR_EACH (const Draw, draw, statement->draws)
            draws[draw_index] = add_draw(&builder, draw);
        if (statement->repeats)
            add_loop(&builder, results);
        else if (!statement->values)
            add_branch(&builder, results);
        for (guint i = 0; statement->values && i < statement->targets->len; i++) {
            builder.assigned = statement->targets->pdata[i];
            results[i] = add_poly(&builder, poly_at(statement->values, i));
        }
        FOR_EACH (const Atom, target, statement->targets)
            store(current, target, results[target_index]);
    }
}

static int find_components(Cycles *cycles) {
    g_autoptr(GArray) first = g_array_new(0, 0, sizeof(int)),
                      targets = g_array_new(0, 0, sizeof(int));
    FOR_EACH (const Vertex, vertex, cycles->vertices) {
        g_array_append_val(first, targets->len);
        for (guint i = 0; i < vertex->edges->len; i++)
            g_array_append_val(targets, edge_at(vertex, i)->target);
    }
    g_array_append_val(first, targets->len);
    cycles->component = g_new(int, cycles->vertices->len + 1);
    Graph graph = {(int)cycles->vertices->len, (int *)first->data, (int *)targets->data};
    return graph_components(graph, cycles->component);
}

static int compare_components(const void *a, const void *b, void *component) {
    return ((int *)component)[*(const int *)a] - ((int *)component)[*(const int *)b];
}

static void find_heavy(Cycles *cycles) {
    g_autofree bool *heavy = g_new0(bool, find_components(cycles) + 1);
    g_autoptr(GArray) order = g_array_new(false, false, sizeof(int));
    for (int v = 0; v < (int)cycles->vertices->len; v++)
        g_array_append_val(order, v);
    g_array_sort_with_data(order, compare_components, cycles->component);
    for (guint k = 0; k < order->len; k++) {
        int v = g_array_index(order, int, k), own = cycles->component[v];
        const Vertex *vertex = vertex_at(cycles, v);
        for (guint i = 0; i < vertex->edges->len; i++) {
            int other = cycles->component[edge_at(vertex, i)->target];
            heavy[own] |= other == own ? edge_at(vertex, i)->unbounded : heavy[other];
        }
    }
    FOR_EACH (Vertex, vertex, cycles->vertices)
        vertex->heavy = heavy[cycles->component[vertex_index]];
}

static void find_culprits(Cycles *cycles) {
    FOR_EACH (Vertex, vertex, cycles->vertices) {
        int degree = 0;
        const Edge *returning = NULL;
        for (guint i = 0; vertex->is_product && i < vertex->edges->len; i++) {
            const Edge *edge = edge_at(vertex, i);
            degree += vertex_at(cycles, edge->target)->heavy ? edge->exponent : 0;
            if (cycles->component[edge->target] == cycles->component[vertex_index])
                returning = edge;
        }
        vertex->culprit = degree > 1 ? returning : NULL;
    }
}

static void vertex_free(void *vertex) {
    g_array_unref(((Vertex *)vertex)->edges);
    g_free(vertex);
}

Cycles *cycles_new(const Program *program) {
    Cycles *cycles = g_new(Cycles, 1);
    *cycles = (Cycles){program, g_ptr_array_new_with_free_func(vertex_free),
                       g_hash_table_new(NULL, NULL), NULL};
    g_autoptr(GHashTable) current = g_hash_table_new(NULL, NULL);
    Builder builder = {cycles, current, NULL, NULL, NULL};
    FOR_EACH (const Atom, variable, program->variables) {
        store(cycles->heads, variable, add_vertex(&builder, false));
        store(current, variable, lookup(cycles->heads, variable));
    }
    add_block(cycles, current, program->body);
    FOR_EACH (const Atom, variable, program->variables) {
        int head = lookup(cycles->heads, variable), value = lookup(current, variable);
        bool unbounded = head == value && !g_hash_table_contains(program->head, variable);
        add_edge(&builder, head, (Edge){value, 1, NULL, unbounded});
    }
    find_heavy(cycles);
    find_culprits(cycles);
    return cycles;
}

void cycles_free(Cycles *cycles) {
    if (!cycles)
        return;
    g_ptr_array_unref(cycles->vertices);
    g_hash_table_unref(cycles->heads);
    g_free(cycles->component);
    g_free(cycles);
}

/* Breadth first, so that the nearest comes first. Returns -1 for none. */
static int find_suspect(const Cycles *cycles, const GPtrArray *variables, bool or_function) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    FOR_EACH (const Atom, variable, variables)
        if (g_hash_table_contains(cycles->heads, variable))
            g_ptr_array_add(queue, g_hash_table_lookup(cycles->heads, variable));
    FOR_EACH (void, item, queue) {
        const Vertex *vertex = vertex_at(cycles, GPOINTER_TO_INT(item));
        if (vertex->culprit || (or_function && vertex->is_function))
            return GPOINTER_TO_INT(item);
        for (guint i = 0; i < vertex->edges->len; i++)
            if (g_hash_table_add(seen, GINT_TO_POINTER(edge_at(vertex, i)->target)))
                g_ptr_array_add(queue, GINT_TO_POINTER(edge_at(vertex, i)->target));
    }
    return -1;
}

bool cycles_suspect(const Cycles *cycles, const GPtrArray *variables) {
    return find_suspect(cycles, variables, true) >= 0;
}

static int count_varying(const Program *program, const Node *node) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(node, NODE_NAME, names);
    int count = 0;
    FOR_EACH (const Node, name, names) {
        const Atom *variable = program_variable(program, name->name);
        count += variable && !g_hash_table_contains(program->folded, variable);
    }
    return count;
}

/* The innermost power or product in which the variable meets itself or another. */
static const Node *find_product(const Program *program, const Node *node, const char *name) {
    if (!node_count_name(node, name))
        return NULL;
    int factors = 0;
    for (int i = 0; i < node->count; i++) {
        const Node *inner = find_product(program, node->children[i], name);
        if (inner)
            return inner;
        factors += count_varying(program, node->children[i]) > 0;
    }
    return node->kind == NODE_POWER || (node->kind == NODE_PRODUCT && factors > 1) ? node : NULL;
}

bool cycles_blame(const Cycles *cycles, const GPtrArray *variables, Error **error) {
    int found = find_suspect(cycles, variables, false);
    if (found < 0)
        return fail(error, NO_SPAN, "its moments depend on ever higher moments");
    const Vertex *vertex = vertex_at(cycles, found);
    const Statement *statement = vertex->statement;
    const Atom *factor = vertex->culprit->variable;
    const Node *product = factor && statement->number
                              ? find_product(cycles->program, statement->code->node, factor->name)
                              : NULL;
    const char *name = (factor ? factor : vertex->assigned)->name;
    if (name_is_hidden(name))
        fail(error, statement->span,
             "a chance here depends on a variable with no finite range, so each moment needs a "
             "higher one");
    else
        fail(error, product ? product->span : statement->span, "%s depends on itself non-linearly",
             name);
    FOR_EACH (const Vertex, other, cycles->vertices)
        if (error && (*error)->places->len < MOST_BLAMED_LINES && other->statement &&
            other->statement->values && cycles->component[other_index] == cycles->component[found])
            error_add_place(error, other->statement->span);
    return false;
}

bool cycles_can_grow(const Cycles *cycles, const Atom *variable) {
    return g_hash_table_contains(cycles->heads, variable) &&
           vertex_at(cycles, lookup(cycles->heads, variable))->heavy &&
           !g_hash_table_contains(cycles->program->head, variable);
}
