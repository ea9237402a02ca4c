#include "chain/equations.h"

#include "base/limits.h"
#include "base/progress.h"

/* Products of a degree this far above the question's come from a non-linear cycle. */
enum {
    DEGREE_FACTOR = 8,
    DEGREE_MARGIN = 16,
    MOST_NONLINEAR_PRODUCTS = 48,
    UNKNOWNS_PER_REPORT = 1 << 16
};

typedef struct {
    const Inquiry *inquiry;
    Equations *equations;
    Values *values;
    GHashTable *unknowns; /* from a product to an array by state of its unknown, plus one */
    GHashTable *places;   /* for rows_add_value */
    Rows rows;
    int most_products, most_degree;
    bool absolute;
    Error **error;
    const Monomial *latest_product;
    int *latest; /* its entry in `unknowns` */
} Builder;

static bool fail_limit(Error **error, int limit, const char *what) {
    fail(error, NO_SPAN, "the chain's equations exceed the limit of %d %s", limit, what);
    return error_mark(error, CAUSE_LIMIT);
}

/* -1 on an error. */
static int unknown_of(Builder *builder, int state, const Monomial *product) {
    Equations *equations = builder->equations;
    int *unknowns = builder->latest && builder->latest_product == product
                        ? builder->latest
                        : g_hash_table_lookup(builder->unknowns, product);
    if (!unknowns) {
        slong count = g_hash_table_size(builder->unknowns) + 1;
        if (monomial_degree(product) > builder->most_degree ||
            (builder->inquiry->chain->plan->nonlinear && count > MOST_NONLINEAR_PRODUCTS)) {
            fail(builder->error, NO_SPAN, "a variable depends on itself non-linearly");
            return error_mark(builder->error, CAUSE_UNSUITED), -1;
        }
        if (count > builder->most_products)
            return fail_limit(builder->error, LIMIT_CHAIN_PRODUCTS, "products of variables"), -1;
        if (count * builder->inquiry->size > LIMIT_CHAIN_UNKNOWNS)
            return fail_limit(builder->error, LIMIT_CHAIN_UNKNOWNS, "unknowns"), -1;
        unknowns = g_new0(int, builder->inquiry->size);
        g_hash_table_insert(builder->unknowns, (void *)product, unknowns);
    }
    builder->latest = unknowns;
    builder->latest_product = product;
    if (!unknowns[state]) {
        g_array_append_val(equations->states, state);
        g_ptr_array_add(equations->products, (void *)product);
        unknowns[state] = (int)equations->states->len;
    }
    return unknowns[state] - 1;
}

/* Appends what the product at the edge's end owes to its source, which it has as its target. */
static bool add_edge(Builder *builder, Edge edge, const Monomial *product) {
    Share same = {product, 1, SIGN_POSITIVE};
    const GArray *image = product && edge.effect != NO_EFFECT
                              ? effects_image(builder->inquiry->chain->effects, edge.effect,
                                              product, builder->absolute, builder->error)
                              : &(GArray){(char *)&same, 1};
    if (!image)
        return false;
    builder->equations->pure &= image->len <= 1;
    for (guint i = 0; i < image->len; i++) {
        Share share = g_array_index(image, Share, i);
        int target = unknown_of(builder, edge.target, share.monomial);
        if (target < 0)
            return false;
        rows_add_value(&builder->rows, builder->places, builder->values, target,
                       value_mul(builder->values, edge.weight, share.coefficient));
        bool plain =
            share.monomial == product && share.coefficient == 1 && share.signs == SIGN_POSITIVE;
        builder->equations->triangular &=
            plain || monomial_degree(share.monomial) < monomial_degree(product);
        guint8 traits = (guint8)(share.signs | (plain ? TRAIT_PLAIN : 0));
        g_byte_array_append(builder->equations->traits, &traits, 1);
    }
    return true;
}

static bool add_asked(Builder *builder, int order) {
    const Inquiry *inquiry = builder->inquiry;
    const Chain *chain = inquiry->chain;
    const Monomial *answer =
        monomial_power(effects_atom(chain->effects, chain->routine->slots + SLOT_MOMENTS), order);
    for (guint i = 0; i < inquiry->readings->len; i++) {
        Reading reading = g_array_index(inquiry->readings, Reading, i);
        if (!add_edge(builder, (Edge){reading.state, reading.weight, reading.effect}, answer))
            return false;
        if (reading.value != VALUE_NONE)
            g_array_append_val(
                builder->equations->weights,
                g_array_index(builder->rows.targets, int, builder->rows.targets->len - 1));
    }
    for (guint i = 0; i < inquiry->undefined->len; i++) {
        int unknown = unknown_of(builder, g_array_index(inquiry->undefined, int, i), NULL);
        if (unknown < 0)
            return false;
        g_array_append_val(builder->equations->weights, unknown);
    }
    return true;
}

/* The asked row is built first, to find the unknowns, and again as the last. */
static bool build(Builder *builder, int order) {
    Equations *equations = builder->equations;
    if (!add_asked(builder, order))
        return false;
    int degree = 0;
    for (guint i = 0; i < equations->products->len; i++)
        degree = MAX(degree, monomial_degree(equations->products->pdata[i]));
    builder->most_degree = DEGREE_FACTOR * degree + DEGREE_MARGIN;
    equations->triangular = true;
    builder->rows.targets->len = builder->rows.entries->len = 0;
    equations->traits->len = equations->weights->len = 0;
    g_auto(Inflow) entries = chain_inflow(builder->inquiry->chain, builder->inquiry->size);
    for (guint unknown = 0; unknown < equations->states->len; unknown++) {
        if (unknown % UNKNOWNS_PER_REPORT == UNKNOWNS_PER_REPORT - 1)
            progress_report("equations", unknown);
        int state = g_array_index(equations->states, int, unknown);
        for (int i = entries.first[state]; i < entries.first[state + 1]; i++)
            if (!add_edge(builder, entries.edges[i], equations->products->pdata[unknown]))
                return false;
        rows_end_row(&builder->rows);
        if (builder->rows.targets->len > 2U * LIMIT_CHAIN_PATHS)
            return fail_limit(builder->error, 2 * LIMIT_CHAIN_PATHS, "terms");
    }
    bool triangular = equations->triangular, ok = add_asked(builder, order);
    equations->triangular = triangular;
    rows_end_row(&builder->rows);
    return ok;
}

static GArray *integers_new(void) {
    return g_array_sized_new(false, false, sizeof(int), 1);
}

Equations *equations_of(const Inquiry *inquiry, int order, bool absolute, int most_products,
                        Error **error) {
    g_autoptr(Equations) equations = g_new(Equations, 1);
    *equations = (Equations){
        NULL, integers_new(), g_ptr_array_new(), g_byte_array_new(), integers_new(), true, true};
    g_autoptr(GHashTable) unknowns = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                          places = g_hash_table_new(NULL, NULL);
    Builder builder = {inquiry,  equations,      inquiry->chain->values, unknowns,
                       places,   rows_new(NULL), most_products,          G_MAXINT,
                       absolute, .error = error};
    bool ok = build(&builder, order);
    equations->system = rows_finish(&builder.rows);
    const int *at_start = g_hash_table_lookup(unknowns, NULL);
    if (ok && at_start && at_start[0])
        scalar_set_si(scalar_at(equations->system->initial, at_start[0] - 1), 1, 1);
    return ok ? g_steal_pointer(&equations) : NULL;
}

void equations_free(Equations *equations) {
    if (!equations)
        return;
    system_free(equations->system);
    g_array_unref(equations->states);
    g_ptr_array_unref(equations->products);
    g_byte_array_unref(equations->traits);
    g_array_unref(equations->weights);
    g_free(equations);
}
