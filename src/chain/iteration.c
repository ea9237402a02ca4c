#include "chain/iteration.h"

static void add_query(Rows *rows, const System *source, int row, const int *place) {
    FOR_ROW(edge, source, row)
    if (place[source->targets[edge]] >= 0)
        rows_add(rows, place[source->targets[edge]], system_coefficient(source, edge));
    rows_end_row(rows);
}

static System *queries_of(const Equations *equations, const Inquiry *inquiry, const System *queries,
                          const int *place) {
    Rows rows = rows_new(NULL);
    for (int row = 0; queries && row < queries->rows; row++)
        add_query(&rows, queries, row, place);
    if (!queries)
        add_query(&rows, equations->system, equations->system->rows, place);
    for (guint i = equations->weights->len - inquiry->undefined->len; i < equations->weights->len;
         i++)
        if (place[g_array_index(equations->weights, int, i)] >= 0)
            rows_add(&rows, place[g_array_index(equations->weights, int, i)], &SCALAR(1));
    rows_end_row(&rows);
    rows_end_row(&rows);
    return rows_finish(&rows);
}

/* The part that the initial values reach, with the asked row. `place` gets the new numbers. */
static System *reached_part(const System *system, int *place) {
    g_autofree bool *support = system_support(system);
    int count = 0;
    for (int row = 0; row < system->rows; row++)
        place[row] = support[row] ? count++ : -1;
    Rows rows = rows_new(system->table);
    for (int row = 0; row <= system->rows; row++) {
        if (row < system->rows && !support[row])
            continue;
        FOR_ROW(edge, system, row)
        if (support[system->targets[edge]])
            rows_add_entry(&rows, place[system->targets[edge]], system->entries[edge]);
        rows_end_row(&rows);
    }
    System *part = rows_finish(&rows);
    for (int row = 0; row < system->rows; row++)
        if (support[row])
            scalar_set(scalar_at(part->initial, place[row]), scalar_at(system->initial, row));
    return part;
}

static SumWalk *find_walk(const Equations *equations, const Inquiry *inquiry, const int *place) {
    g_autofree int *unknowns = g_new(int, inquiry->size);
    memset(unknowns, -1, (size_t)inquiry->size * sizeof *unknowns);
    for (int row = 0; row < equations->system->rows; row++) {
        if (equations->products->pdata[row])
            return NULL;
        unknowns[g_array_index(equations->states, int, row)] = place[row];
    }
    return sum_walk_of(inquiry, unknowns);
}

Iteration *iteration_of(const Equations *equations, const Inquiry *inquiry, const System *queries,
                        Solver *solver) {
    int count = equations->system->rows;
    g_autofree bool *kept = g_new(bool, count + 1);
    g_autofree int *place = g_new(int, count + 1), *reached = g_new(int, count + 1);
    for (int row = 0; row < count; row++)
        kept[row] = chain_is_goal(inquiry->chain, g_array_index(equations->states, int, row));
    g_autoptr(System) heads = system_eliminate(solver, equations->system, kept, place);
    if (!heads)
        return NULL;
    Iteration iteration = {reached_part(heads, reached), NULL, g_new(bool, count + 1), NULL};
    for (int row = 0; row < count; row++) {
        place[row] = kept[row] ? reached[place[row]] : -1;
        if (place[row] >= 0)
            iteration.plain[place[row]] = equations->triangular || !equations->products->pdata[row];
    }
    iteration.queries = queries_of(equations, inquiry, queries, place);
    iteration.walk = find_walk(equations, inquiry, place);
    return g_memdup2(&iteration, sizeof iteration);
}

void iteration_free(Iteration *iteration) {
    if (!iteration)
        return;
    system_free(iteration->step);
    system_free(iteration->queries);
    g_free(iteration->plain);
    sum_walk_free(iteration->walk);
    g_free(iteration);
}
