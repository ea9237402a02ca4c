#include "notation/reshape.h"

#include "notation/print.h"
#include "notation/shapes.h"

typedef struct {
    Shape shape;
    const char *name;
    Field *field;
} Request;

/* Only the way round of a sum depends on this: 2^n - 1, but 1 - a^n. */
static void enclose_typically(acb_t r, void *data, G_GNUC_UNUSED slong precision) {
    const Node *node = data;
    const Node *base = node->kind == NODE_POWER ? node->children[0] : NULL;
    bool grows = base && base->kind == NODE_NUMBER && fmpq_cmp_ui(&base->number, 1) > 0;
    acb_set_d(r, grows ? 1e6 : 0.37);
}

/* The argument of a root is reshaped too. */
static void set_whole(Scalar *r, const Node *tree, const Request *request) {
    Node *form = node_is_call(tree, "sqrt")
                     ? node_of(NODE_CALL, "sqrt",
                               tree_reshaped(tree->children[0], request->shape, request->name,
                                             request->field),
                               NULL)
                     : node_ref(tree);
    g_autofree char *text = node_text(form), *key = g_strconcat("reshaped ", text, NULL);
    scalar_set_symbol(
        r, field_opaque(request->field, key,
                        (Opaque){enclose_typically, form, form, (GDestroyNotify)node_unref}));
}

static const Symbol *symbol_named(const char *name, Field *field) {
    const GPtrArray *symbols = field_symbols(field);
    for (guint i = 0; i < symbols->len && !g_str_equal(name, "n"); i++) {
        const Symbol *symbol = symbols->pdata[i];
        if (symbol->kind == SYMBOL_CONSTANT && g_str_equal(symbol->name, name))
            return symbol;
    }
    return field_bound(field, name);
}

static void read_tree(Scalar *r, const Node *tree, const Request *request) {
    g_auto(Scalar) part = SCALAR(0);
    const Node *exponent = tree->kind == NODE_POWER ? tree->children[1] : NULL;
    if (tree->kind == NODE_NUMBER) {
        scalar_set_rational(r, &tree->number);
    } else if (tree->kind == NODE_NAME) {
        scalar_set_symbol(r, symbol_named(tree->name, request->field));
    } else if (tree->kind == NODE_SUM || tree->kind == NODE_PRODUCT || tree->kind == NODE_NEGATE) {
        scalar_set_si(r, tree->kind == NODE_SUM ? 0 : tree->kind == NODE_PRODUCT ? 1 : -1, 1);
        for (int i = 0; i < tree->count; i++) {
            read_tree(&part, tree->children[i], request);
            (tree->kind == NODE_SUM ? scalar_add : scalar_mul)(r, r, &part);
        }
    } else if (tree->kind == NODE_RECIPROCAL &&
               (read_tree(&part, tree->children[0], request), !scalar_is_zero(&part))) {
        scalar_pow(r, &part, -1);
    } else if (exponent && exponent->kind == NODE_NUMBER &&
               fmpz_is_one(fmpq_denref(&exponent->number)) &&
               (read_tree(&part, tree->children[0], request),
                scalar_pow_fits(&part, fmpq_numref(&exponent->number)))) {
        scalar_pow(r, &part, fmpz_get_si(fmpq_numref(&exponent->number)));
    } else {
        set_whole(r, tree, request);
    }
}

Node *tree_reshaped(const Node *tree, Shape shape, const char *name, Field *field) {
    g_auto(Scalar) value = SCALAR(0);
    read_tree(&value, tree, &(Request){shape, name, field});
    if (shape != SHAPE_COLLECTED)
        return shape == SHAPE_FACTORED ? factored_tree(&value) : expanded_tree(&value);
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    g_ptr_array_add(chosen, (void *)symbol_named(name, field));
    Node *sum = collected_tree(&value, chosen, PLACE_TERM);
    return sum ? sum : product_tree(&value, PLACE_ALONE);
}
