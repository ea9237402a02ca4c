#include "counters/solving.h"

#include "base/each.h"
#include "base/graph.h"
#include "notation/phrase.h"
#include "notation/trees.h"
#include "summation/calls.h"
#include "summation/decouple.h"
#include "summation/forms.h"
#include "summation/patches.h"
#include "summation/ratios.h"
#include "summation/sequences.h"
#include "summation/sums.h"
#include "summation/tidy.h"

/* More sums inside each other than this are harder to read than their recurrence. */
enum { MOST_UNSUMMED = 4 };
/* A sample variance has no value at n = 1, and then counts as starting after that. */
enum { LATEST_GAP = 2 };

typedef struct {
    Closed *form;
    slong from;
} Solution;

static void solution_free(void *data) {
    closed_free(((Solution *)data)->form);
    g_free(data);
}

GHashTable *solution_table_new(void) {
    return g_hash_table_new_full(NULL, NULL, NULL, solution_free);
}

typedef struct {
    Course *course;
    const Symbol *n;
    GHashTable *solutions;
    GPtrArray *working;
} Solver;

static void add_solution(const Solver *solver, const Monomial *m, Solution solution) {
    g_hash_table_insert(solver->solutions, (void *)m, g_memdup2(&solution, sizeof solution));
}

static Closed *coefficient_form(slong *from, const Scalar *coefficient, const Solver *solver) {
    if (is_rational_in(coefficient, solver->n))
        return closed_rational(solver->n, coefficient);
    Provisos quiet = *solver->course->provisos;
    quiet.error = NULL;
    g_autoptr(Formula) f = formula_of_scalar(coefficient, solver->n, &quiet);
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    if (!f || !ratio_of_formula(&form, f, &(Conversion){&quiet, .eager = true}) || form.bottom ||
        closed_is_recurrent(form.top))
        return NULL;
    *from = MAX(*from, form.regular);
    return g_steal_pointer(&form.top);
}

/* The mean of the terms of p outside the block, if they are all solved. */
static Closed *outside_form(slong *from, const Poly *p, const GPtrArray *block,
                            const Solver *solver) {
    g_autoptr(Closed) sum = closed_zero(solver->n);
    FOR_TERMS (term, p) {
        if (block && g_ptr_array_find((GPtrArray *)block, term->monomial, NULL))
            continue;
        const Solution *known = g_hash_table_lookup(solver->solutions, term->monomial);
        g_autoptr(Closed) coefficient =
            known ? coefficient_form(from, &term->coefficient, solver) : NULL;
        if (!coefficient)
            return NULL;
        closed_add_product(sum, coefficient, known->form);
        *from = MAX(*from, known->from);
    }
    return g_steal_pointer(&sum);
}

static void explain(const Solver *solver, const Poly *unknown, const FirstOrder *equation,
                    const Closed *result) {
    g_autoptr(Node) n = node_name("n"), mean = expectation_tree(unknown, NULL);
    g_auto(Scalar) factor = SCALAR(0);
    if (!solver->working || poly_is_constant(unknown))
        return;
    if (equation->factor &&
        !(closed_get_rational(&factor, equation->factor) && scalar_is_one(&factor)))
        phrases_add(solver->working, "%N has the summing factor %T", mean,
                    closed_tree(equation->factor, n));
    if (equation->factor && equation->summand->terms->len)
        phrases_add(solver->working, "%s %T, whose sum is %T and a constant",
                    scalar_is_one(&factor) ? "each iteration adds"
                                           : "divided by that, each iteration adds",
                    closed_tree(equation->summand, n), closed_tree(equation->sum, n));
    phrases_add(solver->working, "so %N = %T", mean, closed_tree(result, n));
}

/* E[unknown](n + 1) = ratio*E[unknown](n) + forcing, from `*from` on. NULL also without an error.
 */
static Closed *solve_equation(slong *from, const Poly *unknown, const Scalar *ratio,
                              const Closed *forcing, const Solver *solver) {
    g_auto(FirstOrder) equation = {0};
    g_auto(Scalar) value = SCALAR(0);
    Closed *result;
    if (scalar_is_zero(ratio)) {
        result = closed_shift(forcing, -1);
        ++*from;
    } else {
        if (rational_past_zeros(ratio, solver->n) > *from + MOST_VANISHING ||
            !first_order_solve(&equation, ratio, forcing, NULL))
            return NULL;
        *from = MAX(*from, equation.from);
        if (!course_mean(&value, solver->course, unknown, *from))
            return NULL;
        result = first_order_through(&equation, *from, &value);
    }
    explain(solver, unknown, &equation, result);
    return result;
}

#define element(matrix, i, j) scalar_at((GArray *)(matrix)->pdata[i], j)

/* Solves one combination of the states, and then the others with the last of that one put in. It
 * uses up the three arrays, which have an item for each state. */
static bool solve_coupled(GPtrArray *states, GPtrArray *matrix, GPtrArray *forcings, slong from,
                          const Solver *solver) {
    g_auto(Scalar) ratio = SCALAR(0), weight = SCALAR(0);
    g_autoptr(GArray) v = constant_eigenvector(&ratio, matrix, solver->n);
    if (!v)
        return false;
    g_auto(Poly) unknown = POLY_ZERO;
    g_autoptr(Closed) forcing = closed_zero(solver->n);
    guint pivot = 0;
    for (guint i = 0; i < v->len; i++) {
        pivot = scalar_is_zero(scalar_at(v, i)) ? pivot : i;
        poly_push(&unknown, states->pdata[i], scalar_at(v, i));
        closed_addmul(forcing, forcings->pdata[i], scalar_at(v, i));
    }
    poly_settle(&unknown);
    g_autoptr(Closed) result = solve_equation(&from, &unknown, &ratio, forcing, solver);
    if (!result)
        return false;
    const Monomial *last = g_ptr_array_remove_index(states, pivot);
    g_ptr_array_remove_index(matrix, pivot);
    g_ptr_array_remove_index(forcings, pivot);
    g_array_remove_index(v, pivot);
    FOR_EACH (GArray, row, matrix) {
        scalar_set(&weight, scalar_at(row, pivot));
        g_array_remove_index(row, pivot);
        closed_addmul(forcings->pdata[row_index], result, &weight);
        for (guint j = 0; j < row->len; j++)
            scalar_submul(scalar_at(row, j), &weight, scalar_at(v, j));
    }
    g_autoptr(GPtrArray) others = g_ptr_array_copy(states, NULL, NULL);
    if (states->len && !solve_coupled(states, matrix, forcings, from, solver))
        return false;
    FOR_EACH (const Monomial, other, others) {
        const Solution *known = g_hash_table_lookup(solver->solutions, other);
        scalar_neg(&weight, scalar_at(v, other_index));
        closed_addmul(result, known->form, &weight);
        from = MAX(from, known->from);
    }
    add_solution(solver, last, (Solution){g_steal_pointer(&result), from});
    return true;
}

static const Poly *row_of(const Course *course, const Monomial *m) {
    return poly_at(course->rows, GPOINTER_TO_UINT(g_hash_table_lookup(course->places, m)) - 1);
}

static bool solve_block(const GPtrArray *block, const Solver *solver) {
    g_autoptr(GPtrArray) states = g_ptr_array_copy((GPtrArray *)block, NULL, NULL),
                         matrix = vector_array_new(), forcings = closed_array_new();
    slong from = solver->course->from;
    if (block->len > LIMIT_COUPLED_STATES)
        return false;
    FOR_EACH (const Monomial, m, block) {
        const Poly *row = row_of(solver->course, m);
        g_ptr_array_add(matrix, scalar_array_new(block->len));
        g_ptr_array_add(forcings, outside_form(&from, row, block, solver));
        if (!forcings->pdata[m_index])
            return false;
        guint j;
        FOR_TERMS (term, row) {
            if (!g_ptr_array_find(states, term->monomial, &j))
                continue;
            if (!is_rational_in(&term->coefficient, solver->n))
                return false;
            scalar_set(element(matrix, m_index, j), &term->coefficient);
        }
    }
    return solve_coupled(states, matrix, forcings, from, solver);
}

/* Arrays of states, each of which depends only on itself and those before it. */
static GPtrArray *blocks_of(const Course *course) {
    g_autoptr(GArray) first = g_array_new(false, false, sizeof(int)),
                      targets = g_array_new(false, false, sizeof(int));
    for (guint i = 0; i < course->rows->len; i++) {
        g_array_append_val(first, targets->len);
        FOR_TERMS (term, poly_at(course->rows, i)) {
            int target = GPOINTER_TO_INT(g_hash_table_lookup(course->places, term->monomial)) - 1;
            g_array_append_val(targets, target);
        }
    }
    g_array_append_val(first, targets->len);
    g_autofree int *component = g_new(int, course->rows->len + 1);
    int count = graph_components(
        (Graph){(int)course->rows->len, (int *)(void *)first->data, (int *)(void *)targets->data},
        component);
    GPtrArray *blocks = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (int b = 0; b < count; b++)
        g_ptr_array_add(blocks, g_ptr_array_new());
    FOR_EACH (Monomial, m, course->states)
        g_ptr_array_add(blocks->pdata[component[m_index]], m);
    return blocks;
}

GArray *course_values(int *start, Course *course, slong count) {
    g_autoptr(GArray) values = scalar_array_new((guint)count);
    *start = 0;
    for (slong n = 0; n < count; n++) {
        bool defined;
        if (!course_value(scalar_at(values, n), &defined, course, n))
            return NULL;
        if (!defined && *start < n && n > LATEST_GAP) {
            fail(course->provisos->error, NO_SPAN, "what is asked for has no value at n = %ld", n);
            return NULL;
        }
        *start = defined ? *start : (int)n + 1;
    }
    return g_steal_pointer(&values);
}

static GArray *first_means(Course *course, const Monomial *m, slong count) {
    g_autoptr(GArray) values = scalar_array_new((guint)count);
    g_auto(Poly) alone = poly_monomial(m);
    for (slong n = 0; n < count; n++)
        if (!course_mean(scalar_at(values, n), course, &alone, n))
            return NULL;
    return g_steal_pointer(&values);
}

/* The mean of p without its term in `own`. `unsummed` has a Formula for each state without a form.
 */
static Formula *outside_formula(slong *from, const Poly *p, const Monomial *own,
                                GHashTable *unsummed, const Solver *solver) {
    const Provisos *provisos = solver->course->provisos;
    g_autoptr(GPtrArray) terms = formula_array_new();
    FOR_TERMS (term, p) {
        const Solution *known = g_hash_table_lookup(solver->solutions, term->monomial);
        if (own && term->monomial == own)
            continue;
        *from = MAX(*from, known ? known->from : 0);
        g_ptr_array_add(
            terms, formula_mul(formula_of_scalar(&term->coefficient, solver->n, provisos),
                               known ? formula_of_closed(known->form, NULL)
                                     : formula_ref(g_hash_table_lookup(unsummed, term->monomial))));
    }
    g_autoptr(Formula) sum = formula_combine(FORMULA_SUM, g_steal_pointer(&terms));
    return sum ? formula_tidy(sum, provisos) : NULL;
}

/* A sum; or a product, beside the constant that the equation keeps. NULL also without an error. */
static Formula *leave_unsummed(const Monomial *m, GHashTable *unsummed, const Solver *solver) {
    Course *course = solver->course;
    const Poly *row = row_of(course, m);
    g_auto(Scalar) ratio = SCALAR(0), level = SCALAR(1);
    FOR_TERMS (term, row)
        if (term->monomial == m)
            scalar_set(&ratio, &term->coefficient);
    bool adds = scalar_is_one(&ratio);
    scalar_sub(&level, &level, &ratio);
    if (!adds)
        scalar_div(&level, poly_constant_term(row), &level);
    if (scalar_mentions(&level, solver->n) ||
        (!adds && row->length > !scalar_is_zero(&ratio) + !scalar_is_zero(&level)))
        return NULL;
    slong from = course->from;
    g_autoptr(Formula) step = adds ? outside_formula(&from, row, m, unsummed, solver)
                                   : formula_of_scalar(&ratio, solver->n, course->provisos);
    g_autoptr(GArray) first = step ? first_means(course, m, from + 1) : NULL;
    if (!first)
        return NULL;
    for (guint n = 0; n < first->len; n++)
        scalar_sub(scalar_at(first, n), scalar_at(first, n), &level);
    Formula *f =
        formula_accumulate(adds ? FORMULA_SUM : FORMULA_PRODUCT, step, first, course->provisos);
    return scalar_is_zero(&level) ? f : formula_add(formula_constant(&level), f);
}

static bool is_failed(const Solver *solver) {
    return *solver->course->provisos->error;
}

static Formula *with_sums_left(const GPtrArray *open, const Solver *solver) {
    g_autoptr(GHashTable) unsummed =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)formula_unref);
    FOR_EACH (const GPtrArray, block, open) {
        Formula *f = open->len <= MOST_UNSUMMED && block->len == 1
                         ? leave_unsummed(block->pdata[0], unsummed, solver)
                         : NULL;
        if (!f)
            return NULL;
        g_hash_table_insert(unsummed, block->pdata[0], f);
    }
    Course *course = solver->course;
    slong from = course->from;
    g_autoptr(Formula) f = outside_formula(&from, &course->goal, NULL, unsummed, solver);
    int start;
    g_autoptr(GArray) first = f ? course_values(&start, course, from) : NULL;
    return first ? formula_with_first(f, first, start, course->provisos) : NULL;
}

static bool is_rational_row(const Poly *row, const Symbol *n) {
    FOR_TERMS (term, row)
        if (!is_rational_in(&term->coefficient, n))
            return false;
    return true;
}

static Closed *as_recurrence(const Solver *solver) {
    Course *course = solver->course;
    g_autoptr(GPtrArray) rows = vector_array_new(), first = vector_array_new();
    bool rational = is_rational_row(&course->goal, solver->n);
    for (slong n = 0; n <= course->from; n++)
        g_ptr_array_add(first, scalar_array_new(course->states->len));
    FOR_EACH (const Monomial, m, course->states) {
        g_autoptr(GArray) values = first_means(course, m, course->from + 1);
        if (!values)
            return NULL;
        for (guint n = 0; n < values->len; n++)
            scalar_set(element(first, n, m_index), scalar_at(values, n));
        rational &= is_rational_row(row_of(course, m), solver->n);
        g_ptr_array_add(rows, row_new());
        FOR_TERMS (term, row_of(course, m))
            row_add(rows->pdata[m_index],
                    GPOINTER_TO_INT(g_hash_table_lookup(course->places, term->monomial)) - 1,
                    &term->coefficient);
    }
    if (!rational) {
        fail(course->provisos->error, NO_SPAN,
             "found no closed form: the recurrences have coefficients that are not rational in n");
        error_mark(course->provisos->error, CAUSE_UNSOLVABLE);
        return NULL;
    }
    g_autoptr(Recurrence) recurrence =
        recurrence_new(solver->n, g_steal_pointer(&rows), g_steal_pointer(&first));
    Closed *sum = closed_zero(solver->n);
    FOR_TERMS (term, &course->goal) {
        g_autoptr(Closed) state = closed_of_state(
            recurrence, GPOINTER_TO_INT(g_hash_table_lookup(course->places, term->monomial)) - 1);
        closed_addmul(sum, state, &term->coefficient);
    }
    return sum;
}

Formula *course_solve(Course *course, GHashTable *solutions, GPtrArray *working) {
    const Solver solver = {course, course->counters->n, solutions, working};
    g_autoptr(GPtrArray) blocks = blocks_of(course), open = g_ptr_array_new();
    add_solution(&solver, NULL, (Solution){closed_rational(solver.n, &SCALAR(1)), 0});
    FOR_EACH (GPtrArray, block, blocks) {
        if (!g_hash_table_contains(solutions, block->pdata[0]) && !solve_block(block, &solver))
            g_ptr_array_add(open, block);
        if (is_failed(&solver))
            return NULL;
    }
    slong from = course->from;
    g_autoptr(Closed) form = outside_form(&from, &course->goal, NULL, &solver);
    Formula *f = form ? NULL : with_sums_left(open, &solver);
    if (f || is_failed(&solver) || !(form || (form = as_recurrence(&solver))))
        return f;
    int start;
    g_autoptr(GArray) first = course_values(&start, course, from);
    f = first ? formula_of_closed(form, first) : NULL;
    if (f)
        f->start = start;
    return f;
}
