/* At the distance y from the level, the mean at the end is a sum of monomials m of the state times
 * functions V_m(y). One iteration gives the renewal equations V_m = h_m + sum of K_mv * V_v, where
 * * is convolution. Their Laplace transforms are solved delay by delay, as far as the start. */
#include "continuous/renewal.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "continuous/laplace.h"
#include "continuous/method.h"
#include "continuous/passage.h"
#include "integration/forms.h"
#include "moments/existence.h"
#include "notation/trees.h"

/* A term of the equation of `row`: a kernel on the function of `column`, or with -1 a forcing. */
typedef struct {
    int row, column;
    Transform *transform;
} Coupling;

typedef struct {
    const Passage *passage;
    Integrator *integrator;
    GPtrArray *monomials;
    GArray *couplings;
    GPtrArray *counters;    /* that have been looked at */
    const Monomial *bounds; /* the region that they never leave */
    Scalar reach;           /* the greatest distance at the start */
} Equations;

static void coupling_clear(void *coupling) {
    transform_free(((Coupling *)coupling)->transform);
}

static void equations_clear(Equations *equations) {
    g_ptr_array_unref(equations->monomials);
    g_ptr_array_unref(equations->counters);
    g_array_unref(equations->couplings);
    scalar_clear(&equations->reach);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Equations, equations_clear)

static bool fail_limit(Integrator *integrator, const char *what, int limit) {
    Error **error = integrator_error(integrator);
    fail(error, NO_SPAN, "its passage exceeds the limit of %d %s", limit, what);
    return error_mark(error, CAUSE_LIMIT);
}

/* A counter with a fixed start that moves one way decides all but a few of the conditions on it. */
static void bound_counter(Equations *equations, const Atom *counter) {
    const Passage *passage = equations->passage;
    g_auto(Poly) alone = poly_atom(counter), start = passage_start(passage, &alone);
    for (slong side = -1; side <= 1 && poly_is_constant(&start); side += 2) {
        g_auto(Poly) edge = poly_minus(&alone, &start);
        poly_add_constant(&edge, &SCALAR(side));
        g_auto(Poly) inside = poly_applied(counter->ring, ATOM_POSITIVE, &edge, side),
                     outside = poly_complement(&inside),
                     at_first = passage_start(passage, &outside),
                     later = passage_step(passage, &outside);
        if (!at_first.length &&
            pieces_vanish(&later, inside.terms->monomial, equations->integrator))
            equations->bounds = monomial_mul(equations->bounds, inside.terms->monomial);
    }
}

static void bound_counters(Equations *equations, Poly *p) {
    const Passage *passage = equations->passage;
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators) {
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&indicator->argument);
        Atom *counter = unknowns->len == 1 ? unknowns->pdata[0] : NULL;
        if (!counter || counter == passage->x || counter == passage->y ||
            g_ptr_array_find(equations->counters, counter, NULL))
            continue;
        g_ptr_array_add(equations->counters, counter);
        bound_counter(equations, counter);
    }
    pieces_restrict(p, equations->bounds, equations->integrator);
}

/* Splits a term into a function of the distance and one of the state. */
static bool separate(Poly *function, Poly *state, const Term *term, const Passage *passage) {
    const Monomial *rest, *own = monomial_involving(&rest, term->monomial, passage->y);
    const Atom *growth = monomial_find(own, ATOM_EXP, passage->y);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) offset = POLY_ZERO, distance = poly_atom(passage->y),
                 position = passage_position(passage);
    if (growth && !poly_split_linear(&slope, &offset, &growth->argument, passage->y))
        return false;
    poly_push(function, growth ? monomial_without(own, growth) : own, &term->coefficient);
    poly_scale(&distance, &slope);
    poly_mul_applied(function, passage->y->ring, ATOM_EXP, &distance, 1);
    *state = poly_monomial(rest);
    poly_mul_applied(state, passage->y->ring, ATOM_EXP, &offset, 1);
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(state, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        if (atom_mentions(indicator, passage->x))
            return false;
    poly_substitute(state, state, passage->x, &position);
    pieces_simplify(state, passage->probe->integrator);
    return true;
}

static int row_of(Equations *equations, const Monomial *m) {
    guint row = equations->monomials->len;
    if (!g_ptr_array_find(equations->monomials, m, &row))
        g_ptr_array_add(equations->monomials, (void *)m);
    return (int)row;
}

/* `p` is a function of the distance and the state. A kernel is the derivative of such a function.
 */
static bool add_couplings(Equations *equations, Poly *p, int column) {
    const Passage *passage = equations->passage;
    g_autoptr(GArray) functions = poly_array_new(0);
    g_auto(Scalar) z = SCALAR(0);
    scalar_set_symbol(&z, transform_variable(equations->integrator));
    bound_counters(equations, p);
    FOR_TERMS (term, p) {
        g_auto(Poly) function = POLY_ZERO, state = POLY_ZERO;
        if (!separate(&function, &state, term, passage))
            return false;
        FOR_TERMS (part, &state) {
            int row = row_of(equations, part->monomial);
            g_array_set_size(functions, equations->monomials->len);
            poly_addmul(poly_at(functions, row), &function, &part->coefficient);
        }
    }
    for (guint row = 0; row < functions->len; row++) {
        const Poly *function = poly_at(functions, row);
        Coupling coupling = {(int)row, column,
                             transform_of(function, passage->y, equations->integrator)};
        if (!coupling.transform)
            return false;
        g_array_append_val(equations->couplings, coupling);
        for (guint i = 0; column >= 0 && i < coupling.transform->values->len; i++)
            scalar_mul(scalar_at(coupling.transform->values, i),
                       scalar_at(coupling.transform->values, i), &z);
    }
    return true;
}

static bool close_equations(Equations *equations, const Poly *stopped) {
    const Passage *passage = equations->passage;
    g_auto(Poly) forcing = passage_step(passage, stopped), distance = poly_atom(passage->y),
                 position = poly_constant(&passage->ends[1]);
    poly_addmul(&position, &distance, &SCALAR(-1));
    poly_substitute(&forcing, &forcing, passage->x, &position);
    if (!add_couplings(equations, &forcing, -1))
        return false;
    FOR_EACH (const Monomial, m, equations->monomials) {
        if (m_index >= LIMIT_RENEWAL_MOMENTS)
            return fail_limit(equations->integrator, "moments", LIMIT_RENEWAL_MOMENTS);
        g_auto(Poly) kernel = POLY_ZERO;
        if (!passage_kernel(&kernel, passage, m) || probe_failed(passage->probe) ||
            !add_couplings(equations, &kernel, (int)m_index))
            return false;
    }
    return true;
}

#define entry(matrix, size, row, column) scalar_at(matrix, (guint)(row) * (size) + (guint)(column))

/* 1 minus the kernels without delay. */
static GArray *instant_matrix(const Equations *equations) {
    guint size = equations->monomials->len;
    GArray *matrix = scalar_array_new(size * size);
    for (guint i = 0; i < size; i++)
        scalar_set(entry(matrix, size, i, i), &SCALAR(1));
    for (guint i = 0; i < equations->couplings->len; i++) {
        const Coupling *coupling = &g_array_index(equations->couplings, Coupling, i);
        const Transform *kernel = coupling->transform;
        if (coupling->column < 0 || !kernel->delays->len ||
            !scalar_is_zero(scalar_at(kernel->delays, 0)))
            continue;
        Scalar *cell = entry(matrix, size, coupling->row, coupling->column);
        scalar_sub(cell, cell, scalar_at(kernel->values, 0));
    }
    return matrix;
}

/* Iterations that do not move must die out: their weights form a triangular matrix whose diagonal
 * lies between -1 and 1. */
static bool pauses_end(const GArray *matrix, guint size, Integrator *integrator) {
    g_autofree bool *done = g_new0(bool, size + 1);
    g_auto(Scalar) weight = SCALAR(0), room = SCALAR(0);
    for (guint count = 0, row = 0, misses = 0; count < size; row = (row + 1) % size) {
        bool free = !done[row];
        for (guint column = 0; free && column < size; column++) {
            value_at_infinity(&weight, entry(matrix, size, row, column), integrator);
            free = column == row || done[column] || scalar_is_zero(&weight);
        }
        misses = free ? 0 : misses + 1;
        if (misses > size)
            return false;
        if (!free)
            continue;
        value_at_infinity(&weight, entry(matrix, size, row, row), integrator);
        scalar_sub(&room, &SCALAR(2), &weight);
        if (!integrator_require_positive(integrator, &weight) ||
            !integrator_require_positive(integrator, &room))
            return false;
        done[row] = true;
        count++;
    }
    return true;
}

/* In place. No pivot vanishes, since at infinity the matrix is triangular up to order. */
static void factor_matrix(GArray *matrix, guint size) {
    for (guint k = 0; k < size; k++)
        for (guint row = k + 1; row < size; row++) {
            Scalar *factor = entry(matrix, size, row, k);
            scalar_div(factor, factor, entry(matrix, size, k, k));
            for (guint column = k + 1; !scalar_is_zero(factor) && column < size; column++)
                scalar_submul(entry(matrix, size, row, column), factor,
                              entry(matrix, size, k, column));
        }
}

static void solve_factored(GArray *vector, const GArray *matrix) {
    guint size = vector->len;
    for (guint row = 0; row < size; row++)
        for (guint k = 0; k < row; k++)
            scalar_submul(scalar_at(vector, row), entry(matrix, size, row, k),
                          scalar_at(vector, k));
    for (guint row = size; row--;) {
        for (guint k = row + 1; k < size; k++)
            scalar_submul(scalar_at(vector, row), entry(matrix, size, row, k),
                          scalar_at(vector, k));
        scalar_div(scalar_at(vector, row), scalar_at(vector, row), entry(matrix, size, row, row));
    }
}

/* The right sides that are still to be solved, by ascending delay. */
typedef struct {
    GArray *delays;
    GPtrArray *vectors;
} Agenda;

/* Adds the kernels on the solved vector at the delay, or with no vector the forcings. */
static void spread(Agenda *agenda, const Equations *equations, const GArray *solved,
                   const Scalar *delay) {
    g_auto(Scalar) later = SCALAR(0), room = SCALAR(0);
    for (guint i = 0; i < equations->couplings->len; i++) {
        const Coupling *coupling = &g_array_index(equations->couplings, Coupling, i);
        const Transform *transform = coupling->transform;
        for (guint k = 0; (coupling->column < 0) == !solved && k < transform->delays->len; k++) {
            if (solved && (scalar_is_zero(scalar_at(transform->delays, k)) ||
                           scalar_is_zero(scalar_at(solved, coupling->column))))
                continue;
            scalar_add(&later, delay, scalar_at(transform->delays, k));
            scalar_sub(&room, &equations->reach, &later);
            if (!scalar_is_zero(&later) && !integrator_is_positive(equations->integrator, &room))
                continue;
            guint place = insert_in_order(agenda->delays, &later, equations->integrator);
            if (agenda->vectors->len < agenda->delays->len)
                g_ptr_array_insert(agenda->vectors, (int)place,
                                   scalar_array_new(equations->monomials->len));
            scalar_addmul(scalar_at((GArray *)agenda->vectors->pdata[place], coupling->row),
                          scalar_at(transform->values, k),
                          solved ? scalar_at(solved, coupling->column) : &SCALAR(1));
        }
    }
}

/* Adds the part of the mean that sets in at the delay, as a function of the state. */
static bool add_part(Poly *mean, const Equations *equations, const GArray *solved,
                     const Scalar *delay) {
    const Passage *passage = equations->passage;
    g_auto(Poly) sum = POLY_ZERO, onset = poly_constant(&passage->ends[1]),
                 position = passage_position(passage);
    FOR_EACH (const Monomial, m, equations->monomials) {
        g_auto(Poly) function = POLY_ZERO;
        if (!scalar_is_zero(scalar_at(solved, m_index)) &&
            !add_inverse_transform(&function, scalar_at(solved, m_index), passage->y,
                                   equations->integrator))
            return fail_limit(equations->integrator, "on the degree of its characteristic roots",
                              2);
        poly_push_multiple(&sum, &function, m, &SCALAR(1));
    }
    poly_settle(&sum);
    g_auto(Poly) shift = poly_constant(delay);
    poly_addmul(&onset, &shift, &SCALAR(-1));
    g_auto(Poly) distance = poly_minus(&onset, &position), within = passage_below(passage, &onset);
    poly_substitute(&sum, &sum, passage->y, &distance);
    poly_add_product(mean, &sum, &within);
    return true;
}

static bool solve_equations(Poly *mean, const Equations *equations) {
    guint size = equations->monomials->len;
    g_autoptr(GArray) matrix = instant_matrix(equations), delays = scalar_array_new(0);
    g_autoptr(GPtrArray) vectors = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    if (!pauses_end(matrix, size, equations->integrator))
        return false;
    factor_matrix(matrix, size);
    Agenda agenda = {delays, vectors};
    spread(&agenda, equations, NULL, &SCALAR(0));
    for (guint i = 0; i < delays->len && !equations->integrator->trouble; i++) {
        if (i >= LIMIT_RENEWAL_DELAYS)
            return fail_limit(equations->integrator, "pieces", LIMIT_RENEWAL_DELAYS);
        g_auto(Scalar) delay = scalar_copy(scalar_at(delays, i));
        solve_factored(vectors->pdata[i], matrix);
        spread(&agenda, equations, vectors->pdata[i], &delay);
    }
    for (guint i = 0; i < delays->len && !equations->integrator->trouble; i++)
        if (!add_part(mean, equations, vectors->pdata[i], scalar_at(delays, i)))
            return false;
    return true;
}

/* The mean of p at the start, or after the first iteration if there is one. */
static Poly mean_after(const Passage *passage, const Poly *p, bool stepped) {
    Probe *probe = passage->probe;
    const Poly *guard = &probe->pass.program->guard;
    if (!stepped)
        return passage_start(passage, p);
    g_auto(Poly) moved = poly_copy(p), stopped = poly_complement(guard);
    probe_through(probe, probe->body, &moved);
    poly_mul(&moved, &moved, guard);
    poly_add_product(&moved, &stopped, p);
    return passage_start(passage, &moved);
}

/* Whether the runs that go on are then between the ends, and how far they are from the level. */
static bool find_reach(Scalar *reach, const Passage *passage, bool stepped) {
    Probe *probe = passage->probe;
    g_auto(Poly) mark = poly_atom(probe->mark), below = passage_below(passage, &mark),
                 x = poly_atom(passage->x);
    poly_mul(&below, &below, &probe->pass.program->guard);
    g_auto(Poly) law = mean_after(passage, &below, stepped), end = poly_constant(&passage->ends[1]),
                 inside = passage_below(passage, &end);
    g_autoptr(GArray) points = scalar_array_new(0);
    add_thresholds(points, &law, probe->mark, probe->integrator);
    insert_in_order(points, &passage->ends[1], probe->integrator);
    scalar_sub(reach, &passage->ends[1], scalar_at(points, 0));
    if (passage->has_start) {
        Passage mirror = *passage;
        mirror.direction = -passage->direction;
        poly_replace(&end, poly_constant(&passage->ends[0]));
        poly_scale(&end, &SCALAR(-1));
        g_auto(Poly) above = passage_below(&mirror, &end);
        poly_mul(&inside, &inside, &above);
    }
    if (passage->logarithmic)
        poly_mul_applied(&inside, probe->ring, ATOM_POSITIVE, &x, 1);
    g_auto(Poly) outside = poly_complement(&inside);
    poly_mul(&outside, &outside, &probe->pass.program->guard);
    g_auto(Poly) escaped = mean_after(passage, &outside, stepped);
    return pieces_vanish(&escaped, NULL, probe->integrator) &&
           pieces_vanish(&law, interval_region(probe->mark, NULL, scalar_at(points, 0)),
                         probe->integrator);
}

/* The equations converge absolutely if one iteration has the moments that they need. */
static bool has_moments(const Attempt *attempt, const Poly *p, const Equations *equations) {
    Risk risk = divergence_risk(attempt->cache, p);
    if (risk != RISK_TAILS)
        return risk == RISK_NONE;
    g_autoptr(Probe) twin = probe_new(cache_blurred(attempt->cache));
    g_auto(Poly) all = poly_copy(p);
    FOR_EACH (const Monomial, m, equations->monomials)
        poly_push(&all, m, &SCALAR(1));
    poly_settle(&all);
    probe_through(twin, twin->body, &all);
    return !probe_failed(twin) && !integrator_dimension(twin->integrator, &all);
}

static void explain(GPtrArray *working, const Equations *equations) {
    const Passage *passage = equations->passage;
    g_auto(Poly) position = passage_position(passage);
    if (!working)
        return;
    phrases_add(
        working,
        "The loop runs while %T is below %S. It never falls, and its steps do not depend on it.",
        poly_tree(&position), &passage->ends[1]);
    phrases_add(working, "So the mean at the end solves renewal equations in the distance y to "
                         "that level. With the transform exp(-z*y):");
    for (guint i = 0; i < equations->couplings->len; i++) {
        const Coupling *coupling = &g_array_index(equations->couplings, Coupling, i);
        const Transform *transform = coupling->transform;
        for (guint k = 0; k < transform->delays->len; k++) {
            Node *row = monomial_tree(equations->monomials->pdata[coupling->row]);
            if (coupling->column < 0)
                phrases_add(working, "  the factor of %T gains %S on stopping, from y = %S on", row,
                            scalar_at(transform->values, k), scalar_at(transform->delays, k));
            else
                phrases_add(working, "  the factor of %T gains %S times that of %T, delayed by %S",
                            row, scalar_at(transform->values, k),
                            monomial_tree(equations->monomials->pdata[coupling->column]),
                            scalar_at(transform->delays, k));
        }
    }
    phrases_add(working, "They are solved delay by delay up to y = %S, and inverted by residues.",
                &equations->reach);
}

/* Of the orders of a symbolic level and the start, the one in which the loop runs is of interest.
 */
static void prefer_to_run(const Passage *passage) {
    g_auto(Poly) x = poly_atom(passage->x), start = passage_start(passage, &x),
                 level = poly_constant(&passage->ends[1]), end = passage_variable(passage, &level),
                 room = poly_minus(&end, &start);
    poly_scale(&room, &SCALAR(passage->direction));
    integrator_require_positive(passage->probe->integrator, poly_constant_term(&room));
}

Formula *mean_at_passage(Probe *probe, const Attempt *attempt, const Poly *p,
                         G_GNUC_UNUSED slong horizon) {
    g_auto(Passage) passage = {.ends = {SCALAR(0), SCALAR(0)}};
    const Poly *guard = &probe->pass.program->guard;
    if (poly_is_constant(guard) || !passage_find(&passage, probe))
        return NULL;
    g_auto(Equations) equations = {&passage,          probe->integrator,
                                   g_ptr_array_new(), g_array_new(false, false, sizeof(Coupling)),
                                   g_ptr_array_new(), NULL,
                                   SCALAR(0)};
    g_array_set_clear_func(equations.couplings, coupling_clear);
    prefer_to_run(&passage);
    bool stepped = !find_reach(&equations.reach, &passage, false);
    g_auto(Poly) stopped = poly_complement(guard), mean = POLY_ZERO;
    g_auto(Poly) last = probe_mean(probe, probe->final, p);
    poly_mul(&stopped, &stopped, &last);
    if ((stepped && !find_reach(&equations.reach, &passage, true)) ||
        !close_equations(&equations, &stopped) || !has_moments(attempt, &stopped, &equations) ||
        !solve_equations(&mean, &equations))
        return NULL;
    poly_add_product(&stopped, &mean, guard);
    g_auto(Poly) value = mean_after(&passage, &stopped, stepped);
    explain(attempt->working, &equations);
    return formula_constant(poly_constant_term(&value));
}
