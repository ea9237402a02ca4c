/* In a narrow band, a row with one open unknown settles it, as a linear form in a few unknowns that
 * are torn out. The rows that are left over fix those, and a second sweep gives the rest. Each
 * operation multiplies a long number by a short one, and only a band's worth is kept. */
#include "base/progress.h"
#include "chain/matrix.h"

enum { MOST_TORN = 6, ROWS_PER_REPORT = 1024 };

/* A row, and the unknown that it settles; -1 if it is left over. */
typedef struct {
    int row, unknown;
} Turn;

typedef struct {
    const Matrix *matrix;
    int *first, *rows; /* the rows that hold each unknown */
    int *open;         /* by row: how many of its unknowns are not settled */
    bool *settled, *used;
    GArray *ready, *turns;
    int torn[MOST_TORN], count;
} Schedule;

static void settle(Schedule *schedule, int unknown) {
    schedule->settled[unknown] = true;
    for (int i = schedule->first[unknown]; i < schedule->first[unknown + 1]; i++)
        if (--schedule->open[schedule->rows[i]] == 1)
            g_array_append_val(schedule->ready, schedule->rows[i]);
}

static int open_unknown(const Schedule *schedule, int row) {
    FOR_ROW(edge, schedule->matrix, row)
    if (!schedule->settled[schedule->matrix->columns[edge]])
        return schedule->matrix->columns[edge];
    return -1;
}

static bool tear(Schedule *schedule) {
    int best = -1;
    for (int row = 0; row < schedule->matrix->size; row++)
        if (!schedule->used[row] && (best < 0 || schedule->open[row] < schedule->open[best]))
            best = row;
    if (schedule->count == MOST_TORN || schedule->open[best] < 2)
        return false;
    int unknown = schedule->settled[best] ? open_unknown(schedule, best) : best;
    schedule->torn[schedule->count++] = unknown;
    settle(schedule, unknown);
    return true;
}

static bool make_schedule(Schedule *schedule) {
    const Matrix *matrix = schedule->matrix;
    int size = matrix->size;
    for (int edge = 0; edge < matrix->first[size]; edge++)
        schedule->first[matrix->columns[edge] + 2]++;
    for (int unknown = 0; unknown < size; unknown++)
        schedule->first[unknown + 2] += schedule->first[unknown + 1];
    for (int row = 0; row < size; row++)
        FOR_ROW(edge, matrix, row) {
            schedule->rows[schedule->first[matrix->columns[edge] + 1]++] = row;
            schedule->open[row]++;
        }
    for (guint next = 0; next < (guint)size; next++) {
        while (next == schedule->ready->len)
            if (!tear(schedule))
                return false;
        int row = g_array_index(schedule->ready, int, next);
        Turn turn = {row, open_unknown(schedule, row)};
        schedule->used[row] = true;
        g_array_append_val(schedule->turns, turn);
        if (turn.unknown >= 0)
            settle(schedule, turn.unknown);
    }
    return true;
}

/* A form is a vector of numerators. All share one growing denominator, and a form is multiplied by
 * the factors that this has gained when it is next used. The form after the last is the constant 1.
 */
typedef struct {
    const Matrix *matrix;
    int width;
    fmpz **forms;
    int *age, *uses;
    fmpz *gains;
    int now;
} Sweep;

static const fmpz *current(Sweep *sweep, int unknown) {
    fmpz *form = sweep->forms[unknown];
    for (; sweep->age[unknown] < sweep->now; sweep->age[unknown]++)
        _fmpz_vec_scalar_mul_fmpz(form, form, sweep->width, &sweep->gains[sweep->age[unknown]]);
    return form;
}

static void drop_form(Sweep *sweep, int unknown) {
    if (sweep->forms[unknown])
        _fmpz_vec_clear(sweep->forms[unknown], sweep->width);
    sweep->forms[unknown] = NULL;
}

/* The form of the unknown that the turn settles, or else what its row leaves to be zero. */
static fmpz *take_turn(Sweep *sweep, Turn turn, const fmpz *b) {
    const Matrix *matrix = sweep->matrix;
    fmpz *form = _fmpz_vec_init(sweep->width);
    const fmpz *pivot = NULL;
    if (!fmpz_is_zero(&b[turn.row]))
        _fmpz_vec_scalar_mul_fmpz(form, current(sweep, matrix->size), sweep->width, &b[turn.row]);
    FOR_ROW(edge, matrix, turn.row) {
        int unknown = matrix->columns[edge];
        if (unknown == turn.unknown)
            pivot = &matrix->values[edge];
        else
            _fmpz_vec_scalar_submul_fmpz(form, current(sweep, unknown), sweep->width,
                                         &matrix->values[edge]);
        if (!--sweep->uses[unknown])
            drop_form(sweep, unknown);
    }
    if (!pivot)
        return form;
    g_auto(Integer) common = 0;
    fmpz_abs(&common, pivot);
    for (int i = 0; i < sweep->width && !fmpz_is_one(&common); i++)
        fmpz_gcd(&common, &common, &form[i]);
    fmpz_mul_si(&common, &common, fmpz_sgn(pivot));
    _fmpz_vec_scalar_divexact_fmpz(form, form, sweep->width, &common);
    fmpz_divexact(&sweep->gains[sweep->now], pivot, &common);
    sweep->now += !fmpz_is_one(&sweep->gains[sweep->now]);
    sweep->age[turn.unknown] = sweep->now;
    return sweep->forms[turn.unknown] = form;
}

/* The torn unknowns and the constant start as zero forms. */
static Sweep sweep_new(const Schedule *schedule, int width) {
    int size = schedule->matrix->size;
    Sweep sweep = {schedule->matrix,
                   width,
                   g_new0(fmpz *, size + 1),
                   g_new0(int, size + 1),
                   g_new0(int, size),
                   _fmpz_vec_init(size + 1),
                   0};
    for (int unknown = 0; unknown < size; unknown++)
        sweep.uses[unknown] = schedule->first[unknown + 1] - schedule->first[unknown];
    for (int i = 0; i <= schedule->count; i++)
        sweep.forms[i < schedule->count ? schedule->torn[i] : size] = _fmpz_vec_init(width);
    return sweep;
}

static void sweep_clear(Sweep *sweep) {
    for (int unknown = 0; unknown <= sweep->matrix->size; unknown++)
        drop_form(sweep, unknown);
    g_free(sweep->forms);
    g_free(sweep->age);
    g_free(sweep->uses);
    _fmpz_vec_clear(sweep->gains, sweep->matrix->size + 1);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sweep, sweep_clear)

static bool solve_torn(fmpq_mat_t torn, const Schedule *schedule, const fmpz *b) {
    int count = schedule->count, size = schedule->matrix->size, closed = 0;
    g_auto(Sweep) sweep = sweep_new(schedule, count + 1);
    for (int i = 0; i <= count; i++)
        fmpz_one(&sweep.forms[i < count ? schedule->torn[i] : size][i]);
    fmpz_mat_t left, right;
    fmpz_mat_init(left, count, count);
    fmpz_mat_init(right, count, 1);
    for (int i = 0; i < size; i++) {
        Turn turn = g_array_index(schedule->turns, Turn, i);
        fmpz *form = take_turn(&sweep, turn, b);
        if (i % ROWS_PER_REPORT == ROWS_PER_REPORT - 1)
            progress_report("states eliminated", i);
        if (turn.unknown >= 0)
            continue;
        _fmpz_vec_swap(fmpz_mat_entry(left, closed, 0), form, count);
        fmpz_neg(fmpz_mat_entry(right, closed, 0), &form[count]);
        closed++;
        _fmpz_vec_clear(form, count + 1);
    }
    g_assert(closed == count);
    bool regular = fmpq_mat_solve_fmpz_mat_fraction_free(torn, left, right);
    fmpz_mat_clear(left);
    fmpz_mat_clear(right);
    return regular;
}

static void solve_rest(fmpq *x, const Schedule *schedule, const fmpq_mat_t torn, const fmpz *b,
                       const bool *wanted) {
    int size = schedule->matrix->size, last = size;
    g_auto(Sweep) sweep = sweep_new(schedule, 1);
    fmpz *denominator = sweep.forms[size];
    fmpz_one(denominator);
    for (int i = 0; i < schedule->count; i++)
        fmpz_lcm(denominator, denominator, fmpq_mat_entry_den(torn, i, 0));
    for (int i = 0; i < schedule->count; i++) {
        fmpz *form = sweep.forms[schedule->torn[i]];
        fmpq_set(&x[schedule->torn[i]], fmpq_mat_entry(torn, i, 0));
        fmpz_divexact(form, denominator, fmpq_mat_entry_den(torn, i, 0));
        fmpz_mul(form, form, fmpq_mat_entry_num(torn, i, 0));
    }
    const Turn *turns = (Turn *)schedule->turns->data;
    while (last && (turns[last - 1].unknown < 0 || !wanted[turns[last - 1].unknown]))
        last--;
    for (const Turn *turn = turns; turn < turns + last; turn++) {
        fmpz *form = take_turn(&sweep, *turn, b);
        if (turn->unknown < 0)
            _fmpz_vec_clear(form, 1);
        else if (wanted[turn->unknown])
            fmpq_set_fmpz_frac(&x[turn->unknown], form, current(&sweep, size));
    }
}

Outcome solve_by_tearing(fmpq *x, const Matrix *matrix, const fmpz *b, const bool *wanted) {
    int size = matrix->size;
    g_autofree int *first = g_new0(int, size + 2), *rows = g_new(int, matrix->first[size] + 1);
    g_autofree int *open = g_new0(int, size);
    g_autofree bool *settled = g_new0(bool, size), *used = g_new0(bool, size);
    g_autoptr(GArray) ready = g_array_new(false, false, sizeof(int));
    g_autoptr(GArray) turns = g_array_new(false, false, sizeof(Turn));
    Schedule schedule = {matrix, first, rows, open, settled, used, ready, .turns = turns};
    if (!make_schedule(&schedule))
        return UNSOLVED;
    fmpq_mat_t torn;
    fmpq_mat_init(torn, schedule.count, 1);
    bool regular = solve_torn(torn, &schedule, b);
    if (regular)
        solve_rest(x, &schedule, torn, b, wanted);
    fmpq_mat_clear(torn);
    return regular ? SOLVED : UNSOLVED;
}
