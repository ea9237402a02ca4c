/* Pushes the values forward from the unknowns that are not zero. Where all is rational they are
 * integers over one denominator, so a step takes no greatest common divisor. */
#include "base/limits.h"
#include "base/progress.h"
#include "chain/iteration.h"

enum {
    STEPS_PER_CANCELLING = 32,
    SHORTEST_LEAP = 32,
    ACYCLIC_SHARE = 4,
    LONGEST_QUADRATIC = 500,
    SYMBOLIC_WORDS = 400,
    WORDS_PER_OPERATION = 16
};

struct Stepper {
    Iteration *iteration;
    System *outward; /* the transposed step */
    bool rational;
    slong n;
    GArray *values, *next; /* of Scalar */
    Integer denominator;
    GArray *active, *woken; /* of int: the unknowns that may not be zero */
    bool *awake;
    fmpz *scaled; /* by entry of the table, where `stamps` is the present step */
    slong *stamps, clock;
};

static bool all_rational(const GArray *scalars) {
    for (guint i = 0; i < scalars->len; i++)
        if (!scalar_is_rational(scalar_at(scalars, i)))
            return false;
    return true;
}

static fmpz *integer_at(GArray *values, int row) {
    return fmpq_numref(&scalar_at(values, row)->rational);
}

static void restart(Stepper *stepper) {
    const GArray *initial = stepper->iteration->step->initial;
    g_auto(Scalar) scale = SCALAR(1);
    fmpz *denominator = fmpq_numref(&scale.rational);
    for (guint row = 0; stepper->rational && row < initial->len; row++)
        fmpz_lcm(denominator, denominator, fmpq_denref(&scalar_at(initial, row)->rational));
    g_array_set_size(stepper->active, 0);
    for (guint row = 0; row < initial->len; row++) {
        scalar_mul(scalar_at(stepper->values, row), scalar_at(initial, row), &scale);
        if (!scalar_is_zero(scalar_at(initial, row)))
            g_array_append_val(stepper->active, row);
    }
    fmpz_set(&stepper->denominator, denominator);
    stepper->n = 0;
}

Stepper *stepper_new(Iteration *iteration) {
    const System *step = iteration->step;
    guint count = (guint)step->rows;
    Stepper *stepper = g_new(Stepper, 1);
    g_autofree bool *support = system_support(step);
    *stepper = (Stepper){.iteration = iteration,
                         .outward = system_transposed(step, support),
                         .rational = all_rational(step->table) && all_rational(step->initial),
                         .values = scalar_array_new(count),
                         .next = scalar_array_new(count),
                         .active = g_array_new(false, false, sizeof(int)),
                         .woken = g_array_new(false, false, sizeof(int)),
                         .awake = g_new0(bool, count + 1),
                         .scaled = _fmpz_vec_init(step->table->len + 1),
                         .stamps = g_new0(slong, step->table->len + 1)};
    restart(stepper);
    return stepper;
}

void stepper_free(Stepper *stepper) {
    if (!stepper)
        return;
    GArray *arrays[] = {stepper->values, stepper->next, stepper->active, stepper->woken};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    _fmpz_vec_clear(stepper->scaled, stepper->outward->table->len + 1);
    fmpz_clear(&stepper->denominator);
    system_free(stepper->outward);
    iteration_free(stepper->iteration);
    g_free(stepper->awake);
    g_free(stepper->stamps);
    g_free(stepper);
}

const Iteration *stepper_iteration(const Stepper *stepper) {
    return stepper->iteration;
}

/* Brings the entries that this step uses over their least common denominator. */
static void scale_entries(Stepper *stepper) {
    const System *outward = stepper->outward;
    g_autoptr(GArray) used = g_array_new(false, false, sizeof(int));
    g_auto(Integer) common = 1;
    stepper->clock++;
    for (guint i = 0; i < stepper->active->len; i++)
        FOR_ROW(edge, outward, g_array_index(stepper->active, int, i))
    if (stepper->stamps[outward->entries[edge]] != stepper->clock) {
        stepper->stamps[outward->entries[edge]] = stepper->clock;
        g_array_append_val(used, outward->entries[edge]);
        fmpz_lcm(&common, &common, fmpq_denref(&system_coefficient(outward, edge)->rational));
    }
    for (guint i = 0; i < used->len; i++) {
        int entry = g_array_index(used, int, i);
        const fmpq *value = &scalar_at(outward->table, entry)->rational;
        fmpz_divexact(&stepper->scaled[entry], &common, fmpq_denref(value));
        fmpz_mul(&stepper->scaled[entry], &stepper->scaled[entry], fmpq_numref(value));
    }
    fmpz_mul(&stepper->denominator, &stepper->denominator, &common);
}

static void cancel(Stepper *stepper) {
    const int *active = (int *)stepper->active->data;
    g_auto(Integer) common = 0;
    fmpz_set(&common, &stepper->denominator);
    for (guint i = 0; i < stepper->active->len && !fmpz_is_one(&common); i++)
        fmpz_gcd(&common, &common, integer_at(stepper->values, active[i]));
    for (guint i = 0; i < stepper->active->len && !fmpz_is_one(&common); i++)
        fmpz_divexact(integer_at(stepper->values, active[i]),
                      integer_at(stepper->values, active[i]), &common);
    fmpz_divexact(&stepper->denominator, &stepper->denominator, &common);
}

static void push(Stepper *stepper, int row) {
    const System *outward = stepper->outward;
    FOR_ROW(edge, outward, row) {
        int target = outward->targets[edge];
        if (stepper->rational)
            fmpz_addmul(integer_at(stepper->next, target), integer_at(stepper->values, row),
                        &stepper->scaled[outward->entries[edge]]);
        else
            scalar_addmul(scalar_at(stepper->next, target), scalar_at(stepper->values, row),
                          system_coefficient(outward, edge));
        if (!stepper->awake[target])
            g_array_append_val(stepper->woken, target);
        stepper->awake[target] = true;
    }
    scalar_clear(scalar_at(stepper->values, row));
}

static void step(Stepper *stepper) {
    if (stepper->rational)
        scale_entries(stepper);
    for (guint i = 0; i < stepper->active->len; i++)
        push(stepper, g_array_index(stepper->active, int, i));
    GArray *spent = stepper->active, *zeros = stepper->values;
    stepper->active = stepper->woken;
    stepper->woken = g_array_set_size(spent, 0);
    stepper->values = stepper->next;
    stepper->next = zeros;
    for (guint i = 0; i < stepper->active->len; i++)
        stepper->awake[g_array_index(stepper->active, int, i)] = false;
    if (++stepper->n % STEPS_PER_CANCELLING)
        return;
    progress_report("iterations", stepper->n);
    if (stepper->rational)
        cancel(stepper);
}

static void leap(Stepper *stepper, slong n) {
    for (guint i = 0; i < stepper->active->len; i++)
        scalar_clear(scalar_at(stepper->values, g_array_index(stepper->active, int, i)));
    sum_walk_weights(stepper->values, &stepper->denominator, stepper->iteration->walk, n);
    g_array_set_size(stepper->active, 0);
    for (guint row = 0; row < stepper->values->len; row++)
        if (!scalar_is_zero(scalar_at(stepper->values, row)))
            g_array_append_val(stepper->active, row);
    stepper->n = n;
}

static double entry_bits(const System *step) {
    double bits = 1;
    for (guint i = 0; i < step->table->len; i++)
        bits = MAX(bits, scalar_is_rational(scalar_at(step->table, i))
                             ? (double)fmpq_height_bits(&scalar_at(step->table, i)->rational)
                             : (double)SYMBOLIC_WORDS * FLINT_BITS);
    return bits;
}

/* In a chain without cycles, an entry serves in only a few of the steps. */
static double stepping_cost(const Iteration *iteration, slong n) {
    const System *step = iteration->step;
    g_autofree int *component = g_new(int, step->rows + 1);
    bool acyclic = graph_components(system_graph(step), component) == step->rows;
    for (int row = 0; acyclic && row < step->rows; row++)
        FOR_ROW(edge, step, row)
    acyclic &= step->targets[edge] != row;
    double steps = (double)n, uses = acyclic ? 1 + steps / ACYCLIC_SHARE : steps;
    double each = WORDS_PER_OPERATION + steps * entry_bits(step) / FLINT_BITS / 2;
    return step->first[step->rows] * uses * each + steps * WORDS_PER_OPERATION;
}

static bool leaps(const Iteration *iteration, slong n) {
    return iteration->walk && sum_walk_cost(iteration->walk, n) < stepping_cost(iteration, n);
}

GArray *stepper_values(Stepper *stepper, slong n) {
    const System *queries = stepper->iteration->queries;
    if (n < stepper->n)
        restart(stepper);
    if (n - stepper->n > SHORTEST_LEAP && leaps(stepper->iteration, n))
        leap(stepper, n);
    while (stepper->n < n)
        step(stepper);
    GArray *results = system_apply(queries, stepper->values);
    for (int row = 0; row < queries->rows; row++)
        scalar_div(scalar_at(results, row), scalar_at(results, row),
                   &(Scalar){{stepper->denominator, 1}, NULL});
    return results;
}

/* Each query ends in a greatest common divisor. */
double iteration_cost(const Iteration *iteration, slong n) {
    double words = (double)n * entry_bits(iteration->step) / FLINT_BITS;
    return (leaps(iteration, n) ? sum_walk_cost(iteration->walk, n) : stepping_cost(iteration, n)) +
           iteration->queries->rows * words * MIN(words, LONGEST_QUADRATIC);
}

bool iteration_reaches(const Iteration *iteration, slong n, Error **error) {
    if (iteration_cost(iteration, n) <= 1e6 * LIMIT_CHAIN_STEP_MILLIONS)
        return true;
    fail(error, NO_SPAN,
         "stepping a chain of %d states to n = %ld exceeds the limit of %d million operations",
         iteration->step->rows, n, LIMIT_CHAIN_STEP_MILLIONS);
    return error_mark(error, CAUSE_LIMIT);
}
