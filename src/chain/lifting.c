/* Dixon's method. Each step gives one more digit of the solution in base p. One combination of the
 * unknowns tells when there may be enough of them; then all are reconstructed, and verified. */
#include "base/limits.h"
#include "base/progress.h"
#include "chain/matrix.h"

enum { SPARE_BITS = 24, SHORT_ENTRY_BITS = 48, DIRECT_DIGITS = 16, STEPS_PER_REPORT = 16 };

typedef struct {
    const Matrix *matrix;
    ulong prime;
    fmpz *residual;
    GPtrArray *digits;         /* for each step, those of all unknowns */
    Integer modulus, combined; /* p^steps, and the combination modulo that */
    fmpz powers[FLINT_BITS];   /* p^(2^i), or 0 until it is needed */
    bool short_entries;
} Lifting;

static void set_wide(fmpz *r, __int128 value) {
    fmpz_set_signed_uiui(r, (ulong)(value >> 64), (ulong)value);
}

static void subtract_row(fmpz *r, const Lifting *lifting, int row, const ulong *digits,
                         fmpz *spare) {
    const Matrix *matrix = lifting->matrix;
    __int128 sum = 0;
    FOR_ROW(edge, matrix, row)
    if (lifting->short_entries)
        sum += (__int128)matrix->values[edge] * (slong)digits[matrix->columns[edge]];
    else
        fmpz_submul_ui(r, &matrix->values[edge], digits[matrix->columns[edge]]);
    if (!COEFF_IS_MPZ(*r)) {
        set_wide(r, (*r - sum) / (slong)lifting->prime);
        return;
    }
    set_wide(spare, sum);
    fmpz_sub(r, r, spare);
    fmpz_divexact_ui(r, r, lifting->prime);
}

static void step(Lifting *lifting) {
    int size = lifting->matrix->size;
    ulong *digits = g_new(ulong, size);
    for (int row = 0; row < size; row++)
        digits[row] = fmpz_fdiv_ui(&lifting->residual[row], lifting->prime);
    factorisation_solve(lifting->matrix->factorisation, digits);
    g_auto(Integer) spare = 0;
    __int128 combined = 0;
    for (int row = 0; row < size; row++) {
        subtract_row(&lifting->residual[row], lifting, row, digits, &spare);
        combined += (__int128)digits[row] * (1 + ((guint)row * 2654435761U >> 24));
    }
    set_wide(&spare, combined);
    fmpz_addmul(&lifting->combined, &spare, &lifting->modulus);
    fmpz_mul_ui(&lifting->modulus, &lifting->modulus, lifting->prime);
    g_ptr_array_add(lifting->digits, digits);
}

/* The number with these digits of an unknown. */
static void assemble(fmpz *r, Lifting *lifting, int row, guint first, guint count) {
    if (count <= DIRECT_DIGITS) {
        ulong limbs[DIRECT_DIGITS] = {0};
        for (guint i = count; i-- > 0;) {
            mpn_mul_1(limbs, limbs, count - i, lifting->prime);
            mpn_add_1(limbs, limbs, count - i, ((ulong *)lifting->digits->pdata[first + i])[row]);
        }
        fmpz_set_ui_array(r, limbs, count);
        return;
    }
    guint level = g_bit_storage(count - 1) - 1, half = 1U << level;
    if (fmpz_is_zero(&lifting->powers[level]))
        fmpz_ui_pow_ui(&lifting->powers[level], lifting->prime, half);
    g_auto(Integer) high = 0;
    assemble(r, lifting, row, first, half);
    assemble(&high, lifting, row, first + half, count - half);
    fmpz_addmul(r, &high, &lifting->powers[level]);
}

/* Multiplies by the denominator of a fraction with this residue, if there is a plausible one. */
static bool find_denominator(fmpz *denominator, const fmpz *residue, const fmpz *modulus) {
    g_auto(Integer) least = 0;
    g_auto(Rational) fraction = RATIONAL(0);
    fmpz_mod(&least, residue, modulus);
    if (!fmpq_reconstruct_fmpz(&fraction, &least, modulus) ||
        fmpz_bits(fmpq_numref(&fraction)) + fmpz_bits(fmpq_denref(&fraction)) + SPARE_BITS >
            fmpz_bits(modulus))
        return false;
    fmpz_mul(denominator, denominator, fmpq_denref(&fraction));
    return true;
}

/* A numerator has about half the digits, so the later ones need not be assembled. */
static bool find_numerators(fmpz *numerators, fmpz *denominator, Lifting *lifting, guint digits) {
    g_auto(Integer) modulus = 0, more = 0;
    fmpz_ui_pow_ui(&modulus, lifting->prime, digits);
    for (int row = 0; row < lifting->matrix->size; row++) {
        fmpz *numerator = &numerators[row];
        assemble(numerator, lifting, row, 0, digits);
        fmpz_mul(numerator, numerator, denominator);
        fmpz_smod(numerator, numerator, &modulus);
        if (fmpz_bits(numerator) + SPARE_BITS <= fmpz_bits(&modulus))
            continue;
        fmpz_one(&more);
        if (!find_denominator(&more, numerator, &modulus) || fmpz_is_one(&more))
            return false;
        fmpz_mul(denominator, denominator, &more);
        _fmpz_vec_scalar_mul_fmpz(numerators, numerators, row + 1, &more);
        fmpz_smod(numerator, numerator, &modulus);
    }
    return true;
}

static bool verify(const Matrix *matrix, const fmpz *numerators, const fmpz *denominator,
                   const fmpz *b) {
    g_auto(Integer) sum = 0;
    for (int row = 0; row < matrix->size; row++) {
        fmpz_mul(&sum, &b[row], denominator);
        FOR_ROW(edge, matrix, row)
        fmpz_submul(&sum, &matrix->values[edge], &numerators[matrix->columns[edge]]);
        if (!fmpz_is_zero(&sum))
            return false;
    }
    return true;
}

static bool conclude(fmpq *x, Lifting *lifting, const fmpz *b, const bool *wanted) {
    g_auto(Integer) denominator = 1, numerator = 0;
    if (!find_denominator(&denominator, &lifting->combined, &lifting->modulus))
        return false;
    fmpz_mul(&numerator, &lifting->combined, &denominator);
    fmpz_smod(&numerator, &numerator, &lifting->modulus);
    int size = lifting->matrix->size;
    guint all = lifting->digits->len;
    guint few = (guint)(fmpz_bits(&numerator) / (FLINT_BIT_COUNT(lifting->prime) - 1)) + 4;
    fmpz *numerators = _fmpz_vec_init(size);
    bool found = ((few < all && find_numerators(numerators, &denominator, lifting, few)) ||
                  find_numerators(numerators, &denominator, lifting, all)) &&
                 verify(lifting->matrix, numerators, &denominator, b);
    for (int row = 0; found && row < size; row++)
        if (wanted[row])
            fmpq_set_fmpz_frac(&x[row], &numerators[row], &denominator);
    _fmpz_vec_clear(numerators, size);
    return found;
}

Outcome solve_by_lifting(fmpq *x, Matrix *matrix, const fmpz *b, const bool *wanted, slong steps) {
    Outcome outcome = UNSOLVED;
    if (!matrix->factorisation && !(matrix->factorisation = factorise(matrix, &outcome)))
        return outcome;
    int size = matrix->size;
    g_autoptr(GPtrArray) digits = g_ptr_array_new_with_free_func(g_free);
    slong entry_bits = FLINT_ABS(_fmpz_vec_max_bits(matrix->values, matrix->first[size]));
    Lifting lifting = {
        matrix, factorisation_prime(matrix->factorisation),     _fmpz_vec_init(size), digits, 1,
        0,      .short_entries = entry_bits <= SHORT_ENTRY_BITS};
    _fmpz_vec_set(lifting.residual, b, size);
    outcome = UNSOLVED;
    for (slong done = 1, next = 1; outcome == UNSOLVED && done <= steps; done++) {
        step(&lifting);
        if (done % STEPS_PER_REPORT == 0)
            progress_report("digits", (long)fmpz_sizeinbase(&lifting.modulus, 10) / 2);
        if (done == next && conclude(x, &lifting, b, wanted))
            outcome = SOLVED;
        else if (done * size * (slong)sizeof(ulong) > (slong)LIMIT_SOLUTION_MEGABYTES << 20)
            outcome = TOO_LARGE;
        next += done == next ? 1 + next / 8 : 0;
    }
    _fmpz_vec_clear(lifting.residual, size);
    for (size_t i = 0; i < G_N_ELEMENTS(lifting.powers); i++)
        fmpz_clear(&lifting.powers[i]);
    fmpz_clear(&lifting.modulus);
    fmpz_clear(&lifting.combined);
    return outcome;
}
