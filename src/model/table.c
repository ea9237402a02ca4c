#include "model/table.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/names.h"

bool assigns_table(const Node *assignment, const GPtrArray *declarations) {
    return assignment->kind == NODE_ASSIGN && assignment->count == 2 &&
           node_is_call(assignment->children[1], "table") &&
           !find_distribution(declarations, "table", -1);
}

bool row_sum_is_tolerable(const fmpq *sum) {
    g_auto(Rational) miss = RATIONAL(0);
    fmpq_sub_si(&miss, sum, 1);
    fmpq_abs(&miss, &miss);
    return fmpq_cmp(&miss, &(Rational){1, LIMIT_ROW_ERROR}) <= 0;
}

typedef struct {
    const Node *table;
    GPtrArray
        *tests;      /* for each parent, an array of its comparisons with all values but the last */
    int width, next; /* of a row, and the place of the next one */
    Error **error;
} Unfolding;

static bool is_numeric_row(Node *const *entries, int width) {
    for (int i = 0; i < width; i++)
        if (entries[i]->kind != NODE_NUMBER)
            return false;
    return true;
}

static Node *unfold_row(Unfolding *unfolding) {
    Node *const *entries = unfolding->table->children + unfolding->next;
    int width = unfolding->width;
    Span span = span_join(entries[0]->span, entries[width - 1]->span);
    bool numeric = is_numeric_row(entries, width);
    g_auto(Rational) sum = RATIONAL(!numeric);
    for (int i = 0; numeric && i < width; i++)
        fmpq_add(&sum, &sum, &entries[i]->number);
    if (!fmpq_is_one(&sum) && !row_sum_is_tolerable(&sum)) {
        fail(unfolding->error, span, "the probabilities of this row must sum to 1");
        return NULL;
    }
    Node *row = node_at(node_new(NODE_CALL, "categorical"), span);
    for (int i = 0; i < width; i++) {
        node_append(row, fmpq_is_one(&sum) ? node_ref(entries[i]) : node_at(node_integer(0), span));
        if (!fmpq_is_one(&sum))
            fmpq_div(&row->children[i]->number, &entries[i]->number, &sum);
    }
    unfolding->next += width;
    return row;
}

/* The rows in which this parent has at least this value. */
static Node *unfold(Unfolding *unfolding, guint parent, guint value) {
    for (; parent < unfolding->tests->len; parent++, value = 0) {
        const GPtrArray *tests = unfolding->tests->pdata[parent];
        if (value == tests->len)
            continue;
        g_autoptr(Node) yes = unfold(unfolding, parent + 1, 0);
        Node *no = yes ? unfold(unfolding, parent, value + 1) : NULL;
        if (!no)
            return NULL;
        Node *node = node_of(NODE_CONDITIONAL, NULL, node_ref(tests->pdata[value]), node_ref(yes));
        node_append(node, no);
        return node_at(node, unfolding->table->children[0]->span);
    }
    return unfold_row(unfolding);
}

static GPtrArray *tests_of(const Node *parent, const Node *type) {
    GPtrArray *tests = node_array_new();
    for (int value = 0; value + 1 < type->count; value++)
        g_ptr_array_add(tests,
                        node_at(node_of(NODE_COMPARE, "==", node_ref(parent), node_integer(value)),
                                parent->span));
    return tests;
}

Node *table_unfold(const Node *assignment, GHashTable *types, Error **error) {
    const Node *table = assignment->children[1];
    const Node *given = table->count > 1 ? table->children[0] : NULL;
    if (!given || !node_is_call(given, "given")) {
        fail(error, table->span, "a table is written table(given(A, B), p1, p2, ...)");
        return NULL;
    }
    g_autoptr(GPtrArray) tests = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    slong rows = 1;
    for (int i = 0; i < given->count; i++) {
        const Node *type = named_type(types, given->children[i]);
        if (!type) {
            fail(error, given->children[i]->span, "this must be a variable with a Named type");
            return NULL;
        }
        rows = MIN(rows * type->count, G_MAXINT);
        g_ptr_array_add(tests, tests_of(given->children[i], type));
    }
    const Node *own = named_type(types, assignment->children[0]);
    slong width = own ? own->count : MAX(1, (table->count - 1) / rows);
    if (rows * width != table->count - 1) {
        fail(error, given->span,
             "this table needs %ld rows of %ld probabilities, but has %d in all", rows, width,
             table->count - 1);
        return NULL;
    }
    Node *value = unfold(&(Unfolding){table, tests, (int)width, 1, error}, 0, 0);
    return value ? node_at(node_of(NODE_ASSIGN, NULL, node_ref(assignment->children[0]), value),
                           assignment->span)
                 : NULL;
}

static void collect_rows(GPtrArray *rows, Node *node) {
    for (; node->kind == NODE_CONDITIONAL; node = node->children[2])
        collect_rows(rows, node->children[1]);
    g_ptr_array_add(rows, node);
}

GPtrArray *table_rows(const Code *code) {
    GPtrArray *rows = g_ptr_array_new();
    collect_rows(rows, code->node->children[1]);
    return rows;
}

static void add_argument(Draw *draw, Poly value) {
    g_ptr_array_add(draw->names, g_strdup_printf("%u'", draw->names->len));
    poly_array_add(draw->arguments, value);
}

/* Its entries bring constants and facts, as those of any categorical draw do. */
static bool add_symbolic_row(Draw *draw, const NameScope *scope, const Node *row) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new_with_free_func((GDestroyNotify)draw_free);
    NameScope aside = *scope;
    aside.draws = draws;
    g_auto(Poly) ignored = POLY_ZERO;
    g_auto(Scalar) entry = SCALAR(0);
    for (int i = 0; i < row->count; i++) {
        if (!evaluate_constant(&entry, &aside, row->children[i], "an entry of a table"))
            return false;
        add_argument(draw, poly_constant(&entry));
    }
    return evaluate(&ignored, &aside, row);
}

/* What is cached must not outlive a change to the numbers. */
static Poly digest_of(const Node *table) {
    Span span = table->span;
    g_autofree char *digest = g_compute_checksum_for_string(
        G_CHECKSUM_SHA1, span.source->text + span.start, span.end - span.start);
    g_auto(Scalar) number = SCALAR(0);
    fmpz_set_str(fmpq_numref(&number.rational), digest, 16);
    return poly_constant(&number);
}

/* Whoever asks for a moment evaluates the call, which is refused. */
static Node *definition_of(const Draw *draw, int width) {
    Span span = draw->node->children[0]->span;
    Node *definition = node_at(node_new(NODE_CALL, "table"), span);
    Node *parameters = node_new(NODE_CALL, "parameters");
    FOR_EACH (const char, name, draw->names)
        node_append(parameters, node_name(name));
    node_append(definition, parameters);
    node_append(definition, node_of(NODE_CALL, "moment", node_name("k"),
                                    node_at(node_new(NODE_CALL, "table"), span)));
    node_append(definition, node_of(NODE_CALL, "values", node_integer(0), node_integer(width - 1)));
    return definition;
}

bool table_compile(Poly *r, const NameScope *scope, const Code *code) {
    g_autoptr(Draw) draw = draw_new(code->table);
    g_autoptr(GPtrArray) rows = table_rows(code);
    const Node *given = code->table->children[0];
    g_auto(Poly) parent = POLY_ZERO;
    for (int i = 0; i < given->count; i++) {
        if (!evaluate(&parent, scope, given->children[i]))
            return false;
        add_argument(draw, poly_take(&parent));
    }
    FOR_EACH (const Node, row, rows)
        if (!is_numeric_row(row->children, row->count) && !add_symbolic_row(draw, scope, row))
            return false;
    add_argument(draw, digest_of(code->table));
    int width = ((Node *)rows->pdata[0])->count;
    draw->definition = definition_of(draw, width);
    draw->high = poly_constant(&SCALAR(width - 1));
    draw->has_low = draw->has_high = draw->integer = true;
    draw->atom = ring_draw(scope->program->ring, (int)scope->draws->len);
    poly_replace(r, poly_atom(draw->atom));
    g_ptr_array_add(scope->draws, g_steal_pointer(&draw));
    return true;
}
