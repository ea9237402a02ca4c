/* A sum over a few terms is written out. One whose terms do not depend on n is known by what it
 * gains from n to n + 1. In any other, n is frozen into a constant while the index runs. */
#include "base/each.h"
#include "formula/special.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "query/reading.h"
#include "summation/calls.h"
#include "summation/definite.h"
#include "summation/sequences.h"
#include "summation/values.h"

enum { WRITTEN_OUT = 64, STEEPEST = 12, DEEPEST = 8 };

typedef struct {
    const Reader *reader;
    const Node *call;
    FormulaKind kind;
    const Formula *first, *count;
} Ranging;

static Formula *read_body(const Ranging *ranging, const Reader *reader, const Formula *index) {
    Reader inner = *reader;
    inner.indices = &(Index){ranging->call->children[1]->name, index, reader->indices};
    return read_node(&inner, ranging->call->children[0]);
}

/* The terms for so many indices from `first` on. Takes that over. */
static Formula *written_out(const Ranging *ranging, Formula *first, slong count) {
    g_autoptr(Formula) start = first;
    g_autoptr(GPtrArray) terms = formula_array_new();
    for (slong j = 0; j < count; j++) {
        g_autoptr(Formula) index = formula_add(formula_ref(start), formula_constant(&SCALAR(j)));
        g_ptr_array_add(terms, read_body(ranging, ranging->reader, index));
        if (!terms->pdata[j])
            return NULL;
    }
    return formula_combine(ranging->kind, g_steal_pointer(&terms));
}

static bool varies(const Reader *reader, const Node *node, const char *own) {
    g_auto(Scalar) ignored = SCALAR(0);
    if (node->kind == NODE_BRACKET)
        return !reader->frozen;
    if (node->kind == NODE_NAME && !node_is_name(node, own)) {
        for (const Index *index = reader->indices; index; index = index->outer)
            if (node_is_name(node, index->name))
                return !formula_get_constant(&ignored, index->value);
        return node_is_name(node, "n") && !reader->frozen;
    }
    for (int i = node->kind == NODE_INDEXED; i < node->count; i++)
        if (varies(reader, node->children[i], own))
            return true;
    return false;
}

static bool get_slope(slong *slope, Scalar *offset, const Formula *f) {
    g_auto(Scalar) value = SCALAR(0);
    return formula_get_linear(&value, offset, f) && scalar_get_si(slope, &value, 0, STEEPEST);
}

/* It is empty up to `late`, where it has `count` terms. Its ends move by these steps. */
static Formula *by_gains(const Ranging *ranging, slong late, slong count, const slong steps[2]) {
    const Provisos *provisos = ranging->reader->provisos;
    bool adds = ranging->kind == FORMULA_SUM;
    g_autoptr(GArray) values = scalar_array_new((guint)late + 1);
    Scalar *last = scalar_at(values, late);
    for (slong n = 0; n < late; n++)
        scalar_set_si(scalar_at(values, n), !adds, 1);
    if (!formula_value(last, ranging->first, &(fmpz){late}, provisos))
        return NULL;
    g_autoptr(Formula) start = written_out(ranging, formula_constant(last), count);
    if (!start || !formula_value(last, start, &(fmpz){late}, provisos))
        return NULL;
    g_autoptr(Formula) step = written_out(
        ranging, formula_add(formula_ref(ranging->first), formula_ref(ranging->count)), steps[1]);
    if (step && steps[0])
        step = (adds ? formula_sub : formula_div)(
            step, written_out(ranging, formula_ref(ranging->first), steps[0]));
    return step ? formula_accumulate(ranging->kind, step, values, provisos) : NULL;
}

/* The enclosing indices as constants, appended to the arrays, outermost first. */
static bool freeze_indices(GArray *frozen, GPtrArray *values, const Index *index, const Scalar *n,
                           const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    if (!index)
        return true;
    if (!freeze_indices(frozen, values, index->outer, n, provisos) ||
        !formula_at_scalar(&value, index->value, n, provisos))
        return false;
    g_ptr_array_add(values, formula_constant(&value));
    g_array_append_vals(frozen, &(Index){index->name, values->pdata[values->len - 1], NULL}, 1);
    return true;
}

static Formula *with_frozen(const Ranging *ranging) {
    const Reader *reader = ranging->reader;
    const Provisos *provisos = reader->provisos;
    g_autofree char *name = g_strdup_printf("n'%d", reader->depth);
    const Symbol *variable = field_bound(provisos->field, name);
    g_auto(Scalar) n = counter_plus(variable, 0), first = SCALAR(0);
    g_autoptr(GArray) indices = g_array_new(false, false, sizeof(Index));
    g_autoptr(GPtrArray) values = formula_array_new();
    if (!freeze_indices(indices, values, reader->indices, &n, provisos) ||
        !formula_at_scalar(&first, ranging->first, &n, provisos))
        return NULL;
    Reader inner = *reader;
    inner.frozen = reader->frozen ? reader->frozen : &n;
    inner.depth++;
    inner.indices = NULL;
    for (guint i = 0; i < indices->len; i++) {
        g_array_index(indices, Index, i).outer = inner.indices;
        inner.indices = &g_array_index(indices, Index, i);
    }
    g_autoptr(Formula) index = formula_add(formula_counter(), formula_constant(&first));
    g_autoptr(Formula) body = read_body(ranging, &inner, index);
    Definite definite = {ranging->kind, body, variable, ranging->count,
                         reader->indices || reader->frozen ? NULL : ranging->call};
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(ranging->call, NODE_NAME, names);
    FOR_EACH (const Node, used, names)
        if (g_hash_table_contains(reader->draft->program->bindings, used->name))
            definite.written = NULL;
    return body ? formula_definite(&definite, provisos) : NULL;
}

static Formula *evaluate_ranging(const Ranging *ranging) {
    g_auto(Scalar) offset = SCALAR(0), ignored = SCALAR(0);
    slong steps[2], growth, count = 0;
    bool linear = get_slope(&growth, &offset, ranging->count);
    if (linear && scalar_is_numeric(&offset) && !scalar_is_integer(&offset)) {
        fail(ranging->reader->provisos->error, ranging->call->span,
             "the ends of a %s must differ by an integer", ranging->call->name);
        return NULL;
    }
    bool few = linear && scalar_get_si(&count, &offset, -LIMIT_FIRST_VALUES, LIMIT_UNSUMMED_TERMS);
    if (few && !growth && count <= WRITTEN_OUT)
        return written_out(ranging, formula_ref(ranging->first), count);
    if (!few || !growth || !get_slope(&steps[0], &ignored, ranging->first) ||
        varies(ranging->reader, ranging->call->children[0], ranging->call->children[1]->name))
        return with_frozen(ranging);
    slong late = count < 0 ? (growth - 1 - count) / growth : 0;
    steps[1] = steps[0] + growth;
    return by_gains(ranging, late, count + late * growth, steps);
}

Formula *read_ranging(const Reader *reader, const Node *call) {
    Error **error = reader->provisos->error;
    int depth = 0;
    for (const Index *index = reader->indices; index; index = index->outer)
        depth++;
    if (call->count != 4 || call->children[1]->kind != NODE_NAME ||
        node_is_name(call->children[1], "n") || depth >= DEEPEST) {
        fail(error, call->span,
             "write %s(body, k, first, last), at most %d deep, with k other than n", call->name,
             DEEPEST);
        return NULL;
    }
    g_autoptr(Formula) first = read_node(reader, call->children[2]);
    g_autoptr(Formula) count = first ? formula_sub(formula_add(read_node(reader, call->children[3]),
                                                               formula_constant(&SCALAR(1))),
                                                   formula_ref(first))
                                     : NULL;
    FormulaKind kind = node_is_call(call, "sum") ? FORMULA_SUM : FORMULA_PRODUCT;
    return count ? evaluate_ranging(&(Ranging){reader, call, kind, first, count}) : NULL;
}
