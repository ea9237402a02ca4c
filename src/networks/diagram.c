#include "networks/diagram.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/names.h"
#include "model/table.h"
#include "networks/outcomes.h"

typedef struct {
    GArray *parents; /* of int: for each variable that it reads, the statement that set it, or -1 */
    GArray *values;  /* of Scalar */
    Potential *table; /* over the parents and itself; NULL until it is needed */
} Step;

struct Diagram {
    const Program *program;
    Step *steps;
    GArray *sizes;
    GHashTable *last; /* from a variable to the last statement that sets it, + 1 */
};

static GArray *sources_of(const Diagram *diagram, const GPtrArray *variables) {
    GArray *sources = g_array_new(false, false, sizeof(int));
    FOR_EACH (const Atom, variable, variables) {
        int source = GPOINTER_TO_INT(g_hash_table_lookup(diagram->last, variable)) - 1;
        g_array_append_val(sources, source);
    }
    return sources;
}

Diagram *diagram_new(const Program *program) {
    Diagram *diagram = g_new(Diagram, 1);
    *diagram = (Diagram){program, g_new0(Step, program->body->len),
                         g_array_new(false, true, sizeof(int)), g_hash_table_new(NULL, NULL)};
    g_array_set_size(diagram->sizes, program->body->len);
    FOR_EACH (const Statement, statement, program->body) {
        diagram->steps[statement_index].parents = sources_of(diagram, statement->reads);
        diagram->steps[statement_index].values = scalar_array_new(0);
        FOR_EACH (Atom, target, statement->targets)
            g_hash_table_insert(diagram->last, target, GINT_TO_POINTER(statement_index + 1));
    }
    return diagram;
}

void diagram_free(Diagram *diagram) {
    for (guint i = 0; i < diagram->sizes->len; i++) {
        g_array_unref(diagram->steps[i].parents);
        g_array_unref(diagram->steps[i].values);
        potential_unref(diagram->steps[i].table);
    }
    g_free(diagram->steps);
    g_array_unref(diagram->sizes);
    g_hash_table_unref(diagram->last);
    g_free(diagram);
}

/* -1 past the limit. */
static slong count_cases(const Diagram *diagram, const GArray *scope) {
    slong cases = 1;
    for (guint i = 0; i < scope->len && cases <= LIMIT_POTENTIAL; i++)
        cases *= int_at(diagram->sizes, int_at(scope, i));
    return cases <= LIMIT_POTENTIAL ? cases : -1;
}

static void select_case(GHashTable *values, const Diagram *diagram, const GPtrArray *variables,
                        const GArray *scope, slong number) {
    for (guint i = scope->len; i--;) {
        GArray *own = diagram->steps[int_at(scope, i)].values;
        g_hash_table_insert(values, variables->pdata[i], scalar_at(own, number % own->len));
        number /= own->len;
    }
}

/* As a categorical draw does, it gives the last value what the others leave. */
static bool table_outcomes(GArray *results, GArray *weights, const Program *program,
                           const Code *code, const GPtrArray *rows, GHashTable *values) {
    const Node *given = code->table->children[0];
    slong number = 0, value = 0;
    for (int i = 0; i < given->count; i++) {
        int count = named_type(program->named, given->children[i])->count;
        const Scalar *own =
            g_hash_table_lookup(values, program_variable(program, given->children[i]->name));
        if (!own || !scalar_get_si(&value, own, 0, count - 1))
            return false;
        number = number * count + value;
    }
    const Node *row = rows->pdata[number];
    g_auto(Scalar) entry = SCALAR(0), rest = SCALAR(1);
    for (int i = 0; i < row->count; i++) {
        if (row->children[i]->kind == NODE_NUMBER)
            scalar_set_rational(&entry, &row->children[i]->number);
        else if (!evaluate_constant(&entry, &(NameScope){.program = program}, row->children[i],
                                    "an entry"))
            return false;
        scalar_array_add(results, &SCALAR(i));
        scalar_array_add(weights, i + 1 < row->count ? &entry : &rest);
        scalar_sub(&rest, &rest, &entry);
    }
    return true;
}

/* Its place among the values, to which it is added if it is new. */
static guint find_value(GArray *values, const Scalar *value) {
    guint place = 0;
    while (place < values->len && !scalar_equal(scalar_at(values, place), value))
        place++;
    if (place == values->len)
        scalar_array_add(values, value);
    return place;
}

/* The outcomes of case i end at ends[i]. */
static bool fill_table(Diagram *diagram, int index, const GArray *results, const GArray *weights,
                       const GArray *ends) {
    Step *step = &diagram->steps[index];
    for (guint i = 0; i < results->len; i++)
        if (find_value(step->values, scalar_at(results, i)) >= LIMIT_VALUES)
            return false;
    guint width = step->values->len;
    if ((slong)width * ends->len > LIMIT_POTENTIAL)
        return false;
    Potential *table = step->table = potential_new();
    int_at(diagram->sizes, index) = (int)width;
    g_array_append_vals(table->scope, step->parents->data, step->parents->len);
    g_array_append_val(table->scope, index);
    for (guint number = 0, i = 0; number < ends->len; number++) {
        for (guint k = 0; k < width; k++)
            scalar_array_add(table->entries, &SCALAR(0));
        for (; i < (guint)int_at(ends, number); i++) {
            Scalar *entry = scalar_at(
                table->entries, number * width + find_value(step->values, scalar_at(results, i)));
            scalar_add(entry, entry, scalar_at(weights, i));
        }
    }
    potential_make_whole(table);
    return true;
}

static bool make_table(Diagram *diagram, int index) {
    const Program *program = diagram->program;
    const Statement *statement = program->body->pdata[index];
    const GArray *parents = diagram->steps[index].parents;
    g_autoptr(GPtrArray) rows = statement->code->table ? table_rows(statement->code) : NULL;
    g_autoptr(GArray) results = scalar_array_new(0), weights = scalar_array_new(0),
                      ends = g_array_new(false, false, sizeof(int));
    g_autoptr(GHashTable) values = g_hash_table_new(NULL, NULL);
    slong cases = count_cases(diagram, parents);
    for (slong number = 0; number < cases; number++) {
        select_case(values, diagram, statement->reads, parents, number);
        if (!(rows ? table_outcomes(results, weights, program, statement->code, rows, values)
                   : statement_outcomes(results, weights, statement, values, program->facts)))
            return false;
        g_array_append_val(ends, results->len);
    }
    return cases > 0 && fill_table(diagram, index, results, weights, ends);
}

static bool mark(bool *needed, const GArray *sources) {
    for (guint i = 0; i < sources->len; i++) {
        if (int_at(sources, i) < 0)
            return false;
        needed[int_at(sources, i)] = true;
    }
    return true;
}

/* Every other table sums to 1, and is left out. */
static bool add_ancestors(GPtrArray *potentials, Diagram *diagram, const Monomial *m) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(m);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    g_autoptr(GArray) sources = sources_of(diagram, variables);
    int count = (int)diagram->sizes->len;
    g_autofree bool *needed = g_new0(bool, count + 1);
    bool ok = mark(needed, sources);
    for (int i = count; ok && i--;)
        ok = !needed[i] || mark(needed, diagram->steps[i].parents);
    for (int i = 0; ok && i < count; i++)
        if (needed[i] && (ok = diagram->steps[i].table || make_table(diagram, i)))
            g_ptr_array_add(potentials, potential_ref(diagram->steps[i].table));
    return ok;
}

static bool add_power(GPtrArray *potentials, const Diagram *diagram, const Power *power) {
    g_auto(Poly) alone = poly_monomial(monomial_power(power->atom, power->exponent));
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(&alone, ATOM_VARIABLE, variables);
    g_autoptr(GArray) scope = sources_of(diagram, variables);
    g_autoptr(GHashTable) values = g_hash_table_new(NULL, NULL);
    g_auto(Scalar) value = SCALAR(0);
    Potential *table = potential_new();
    g_ptr_array_add(potentials, table);
    g_array_append_vals(table->scope, scope->data, scope->len);
    slong cases = count_cases(diagram, scope);
    for (slong number = 0; number < cases; number++) {
        select_case(values, diagram, variables, scope, number);
        if (!poly_value(&value, &alone, values, diagram->program->facts))
            return false;
        scalar_array_add(table->entries, &value);
    }
    potential_make_whole(table);
    return cases > 0;
}

bool diagram_mean(Scalar *r, Effort *effort, Diagram *diagram, const Monomial *m, Error **error) {
    g_autoptr(GPtrArray) potentials = potential_array_new();
    if (!add_ancestors(potentials, diagram, m))
        return false;
    FOR_POWERS (power, m)
        if (!add_power(potentials, diagram, power))
            return false;
    return potentials_sum(r, effort, potentials, diagram->sizes, error);
}
