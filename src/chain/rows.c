/* Building systems, and eliminating unknowns from them in the field. */
#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "base/limits.h"
#include "base/progress.h"
#include "chain/heap.h"
#include "chain/linear.h"
#include "chain/order.h"

static GArray *integers_new(void) {
    return g_array_sized_new(false, true, sizeof(int), 4);
}

Rows rows_new(GArray *table) {
    return (Rows){g_array_set_size(integers_new(), 1), integers_new(), integers_new(),
                  table ? g_array_ref(table) : scalar_array_new(0)};
}

void rows_add_entry(Rows *rows, int target, int entry) {
    g_array_append_val(rows->targets, target);
    g_array_append_val(rows->entries, entry);
}

void rows_add(Rows *rows, int target, const Scalar *coefficient) {
    rows_add_entry(rows, target, (int)rows->table->len);
    scalar_array_add(rows->table, coefficient);
}

void rows_end_row(Rows *rows) {
    g_array_append_val(rows->first, rows->targets->len);
}

System *rows_finish(Rows *rows) {
    int count = MAX((int)rows->first->len - 2, 0);
    System system = {.states = count,
                     .rows = count,
                     .first = (int *)g_array_free(rows->first, false),
                     .targets = (int *)g_array_free(rows->targets, false),
                     .entries = (int *)g_array_free(rows->entries, false),
                     .table = rows->table,
                     .initial = scalar_array_new((guint)count)};
    return g_memdup2(&system, sizeof system);
}

System *system_part(const System *system, const int *members, int count, const int *place) {
    Rows rows = rows_new(system->table);
    for (int i = 0; i < count; i++) {
        FOR_ROW(edge, system, members[i])
        if (place[system->targets[edge]] >= 0)
            rows_add_entry(&rows, place[system->targets[edge]], system->entries[edge]);
        rows_end_row(&rows);
    }
    rows_end_row(&rows);
    return rows_finish(&rows);
}

GArray *system_apply(const System *system, const GArray *values) {
    GArray *results = scalar_array_new((guint)system->rows);
    for (int row = 0; row < system->rows; row++)
        FOR_ROW(edge, system, row)
    scalar_addmul(scalar_at(results, row), system_coefficient(system, edge),
                  scalar_at(values, system->targets[edge]));
    return results;
}

/* Rows are reduced one by one, in the order of elimination, and so are numbered their columns. The
 * column after the last holds the constant. A finished row has only later columns than its own, or
 * than the last that is eliminated. */
typedef struct {
    Solver *solver;
    const System *system;
    int *place, *unknown;
    int eliminated;
    Rows rows;
    GArray *sums; /* of Scalar, by column */
    bool *listed;
    Heap columns;
    Scalar determinant;
} Reduction;

static void add_term(Reduction *reduction, int column, const Scalar *a, const Scalar *b) {
    if (!reduction->listed[column])
        heap_push(&reduction->columns, (uint64_t)column);
    reduction->listed[column] = true;
    scalar_addmul(scalar_at(reduction->sums, column), a, b);
}

static int take_column(Reduction *reduction, Scalar *sum) {
    int column = (int)heap_pop(&reduction->columns);
    reduction->listed[column] = false;
    scalar_clear(sum);
    scalar_swap(sum, scalar_at(reduction->sums, column));
    return column;
}

static bool within_limits(const Reduction *reduction, const Scalar *entry) {
    Error **error = reduction->solver->error;
    if (reduction->rows.table->len > LIMIT_CHAIN_FILL / 8)
        fail(error, NO_SPAN, "solving the chain exceeds the limit of %d entries",
             LIMIT_CHAIN_FILL / 8);
    else if (!scalar_is_rational(entry) && scalar_term_count(entry) > LIMIT_ELIMINATION_TERMS)
        fail(error, NO_SPAN, "solving the chain with symbols exceeds the limit of %d terms",
             LIMIT_ELIMINATION_TERMS);
    else
        return true;
    return error_mark(error, CAUSE_LIMIT);
}

bool solver_takes_pivot(Solver *solver, const Scalar *pivot) {
    Truth zero = scalar_vanishes(pivot);
    solver->singular = zero == TRUTH_YES;
    return zero == TRUTH_NO ||
           fail(solver->error, NO_SPAN, "the chain's equations have no unique solution");
}

static bool invert_pivot(Scalar *inverse, Reduction *reduction, const Scalar *loop) {
    g_auto(Scalar) pivot = SCALAR(1);
    scalar_sub(&pivot, &pivot, loop);
    if (!solver_takes_pivot(reduction->solver, &pivot))
        return false;
    if (reduction->solver->divisors && !scalar_is_numeric(&pivot))
        scalar_mul(&reduction->determinant, &reduction->determinant, &pivot);
    scalar_div(inverse, &SCALAR(1), &pivot);
    return true;
}

static bool reduce_row(Reduction *reduction, int place) {
    const System *system = reduction->system;
    Rows *rows = &reduction->rows;
    int row = place < system->rows ? reduction->unknown[place] : place;
    FOR_ROW(edge, system, row)
    add_term(reduction, reduction->place[system->targets[edge]], system_coefficient(system, edge),
             &SCALAR(1));
    if (row < system->rows)
        add_term(reduction, system->rows, scalar_at(system->initial, row), &SCALAR(1));
    g_auto(Scalar) sum = SCALAR(0), scale = SCALAR(1);
    while (reduction->columns.count) {
        int column = take_column(reduction, &sum);
        if (scalar_is_zero(&sum))
            continue;
        if (!within_limits(reduction, &sum))
            return false;
        if (column < MIN(place, reduction->eliminated)) {
            const int *first = &g_array_index(rows->first, int, column);
            for (int edge = first[0]; edge < first[1]; edge++)
                add_term(reduction, g_array_index(rows->targets, int, edge), &sum,
                         scalar_at(rows->table, edge));
        } else if (column == place && place < reduction->eliminated) {
            if (!invert_pivot(&scale, reduction, &sum))
                return false;
        } else {
            scalar_mul(&sum, &sum, &scale);
            rows_add(rows, column, &sum);
        }
    }
    rows_end_row(rows);
    return true;
}

/* The reduced rows, as a system whose columns are one too many; NULL on an error. */
static System *reduce(Solver *solver, const System *system, int *place, int eliminated) {
    enum { ROWS_PER_REPORT = 64 };
    int count = system->rows;
    g_autofree int *unknown = g_new(int, count + 1);
    g_autofree bool *listed = g_new0(bool, count + 1);
    g_autoptr(GArray) sums = scalar_array_new((guint)count + 1);
    for (int row = 0; row < count; row++)
        unknown[place[row]] = row;
    Reduction reduction = {solver,         system, place,  unknown, eliminated,
                           rows_new(NULL), sums,   listed, {NULL},  SCALAR(1)};
    bool ok = true;
    for (int row = 0; ok && row <= count; row++) {
        if (row % ROWS_PER_REPORT == ROWS_PER_REPORT - 1)
            progress_report("states eliminated", row);
        ok = reduce_row(&reduction, row);
    }
    if (ok && !scalar_is_numeric(&reduction.determinant))
        scalar_array_add(solver->divisors, &reduction.determinant);
    scalar_clear(&reduction.determinant);
    heap_clear(&reduction.columns);
    g_autoptr(System) reduced = rows_finish(&reduction.rows);
    return ok ? g_steal_pointer(&reduced) : NULL;
}

System *system_eliminate(Solver *solver, const System *system, const bool *kept, int *renumbered) {
    g_autofree int *place = elimination_order(system_graph(system), kept);
    int count = system->rows, eliminated = 0;
    for (int row = 0; row < count; row++)
        eliminated += !kept[row];
    g_autoptr(System) reduced = reduce(solver, system, place, eliminated);
    if (!reduced)
        return NULL;
    Rows rows = rows_new(NULL);
    g_autoptr(GArray) initial = scalar_array_new((guint)(count - eliminated));
    g_autoptr(Values) values = values_new(NULL);
    g_autoptr(GHashTable) entries = g_hash_table_new(NULL, NULL);
    for (int row = eliminated; row <= count; row++) {
        FOR_ROW(edge, reduced, row)
        if (reduced->targets[edge] == count)
            scalar_set(scalar_at(initial, row - eliminated), system_coefficient(reduced, edge));
        else
            rows_add_value(&rows, entries, values, reduced->targets[edge] - eliminated,
                           value_of(values, system_coefficient(reduced, edge)));
        rows_end_row(&rows);
    }
    for (int row = 0; row < count; row++)
        renumbered[row] = place[row] - eliminated;
    System *result = rows_finish(&rows);
    g_array_unref(result->initial);
    result->initial = g_steal_pointer(&initial);
    return result;
}

void rows_add_value(Rows *rows, GHashTable *entries, const Values *values, int target,
                    Value value) {
    int entry = GPOINTER_TO_INT(g_hash_table_lookup(entries, GINT_TO_POINTER(value)));
    if (entry) {
        rows_add_entry(rows, target, entry - 1);
        return;
    }
    rows_add(rows, target, VALUE_SCALAR(values, value));
    g_hash_table_insert(entries, GINT_TO_POINTER(value), GINT_TO_POINTER(rows->table->len));
}

bool solve_by_elimination(Solver *solver, System *system) {
    int count = system->rows;
    g_autofree int *place = elimination_order(system_graph(system), NULL);
    g_autoptr(System) reduced = reduce(solver, system, place, count);
    if (!reduced)
        return false;
    GArray *values = reduced->initial;
    scalar_array_add(values, &SCALAR(1));
    for (int row = count - 1; row >= 0; row--)
        FOR_ROW(edge, reduced, row)
    scalar_addmul(scalar_at(values, row), system_coefficient(reduced, edge),
                  scalar_at(values, reduced->targets[edge]));
    for (int row = 0; row < count; row++)
        scalar_swap(scalar_at(system->initial, row), scalar_at(values, place[row]));
    solver->means |= BY_ELIMINATION;
    return true;
}
