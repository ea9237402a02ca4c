/* The relations have a basis of bounded size (Masser, "Linear relations on algebraic groups"). So
 * they are short vectors among the exponents beside their scaled logarithms, and lie in the span of
 * the first vectors of an LLL-reduced basis. */
#include "relations/lattice.h"

enum { GUARD_BITS = 64, LARGEST_EXPONENT = 1 << 20 };

static slong bits_of(slong x) {
    return (slong)FLINT_BIT_COUNT((ulong)x);
}

/* The bits of the length of a relation's vector, from k^(k - 1) * w * (h/eta)^(k - 1). In a field
 * of degree D there are w <= 2*D^2 roots of unity, and Voutier bounds the least other height eta.
 */
static slong length_bits(qqbar_srcptr numbers, slong count) {
    slong degree_bits = 0, height = 1;
    for (slong i = 0; i < count; i++) {
        degree_bits += bits_of(qqbar_degree(numbers + i) - 1);
        height = MAX(height, qqbar_height_bits(numbers + i) + 1);
    }
    slong inverse_eta_bits = degree_bits + 3 * bits_of(degree_bits + 2);
    return (count - 1) * (bits_of(count) + bits_of(height) + inverse_eta_bits) + 2 * degree_bits +
           1 + bits_of(4 * count);
}

static void set_scaled(fmpz *r, arb_t x, slong scale) {
    arb_mul_2exp_si(x, x, scale);
    g_assert(mag_cmp_2exp_si(arb_radref(x), -1) < 0);
    arf_get_fmpz(r, arb_midref(x), ARF_RND_NEAR);
}

/* One row for each number, and a last one for a full turn. */
static void fill_basis(fmpz_mat_t basis, qqbar_srcptr numbers, slong count, slong scale) {
    g_auto(Ball) ball = ball_zero();
    slong precision = scale + GUARD_BITS;
    for (slong i = 0; i < count; i++) {
        fmpz_one(fmpz_mat_entry(basis, i, i));
        qqbar_get_acb(&ball, numbers + i, precision);
        acb_log(&ball, &ball, precision);
        set_scaled(fmpz_mat_entry(basis, i, count), acb_realref(&ball), scale);
        set_scaled(fmpz_mat_entry(basis, i, count + 1), acb_imagref(&ball), scale);
    }
    arb_const_pi(acb_realref(&ball), precision);
    set_scaled(fmpz_mat_entry(basis, count, count + 1), acb_realref(&ball), scale + 1);
}

static void leading_minor(fmpz *r, const fmpz_mat_t gram, slong size) {
    fmpz_mat_t corner;
    fmpz_mat_init(corner, size, size);
    for (slong i = 0; i < size; i++)
        _fmpz_vec_set(fmpz_mat_entry(corner, i, 0), fmpz_mat_entry(gram, i, 0), size);
    fmpz_mat_det(r, corner);
    fmpz_mat_clear(corner);
}

/* A vector that uses the last row is at least as long as that row's distance from the others. */
static slong count_short_rows(const fmpz_mat_t basis, slong bits) {
    slong rows = fmpz_mat_nrows(basis);
    fmpz_mat_t transpose, gram;
    fmpz_mat_init(transpose, fmpz_mat_ncols(basis), rows);
    fmpz_mat_init(gram, rows, rows);
    fmpz_mat_transpose(transpose, basis);
    fmpz_mat_mul(gram, basis, transpose);
    g_auto(Integer) with = 0, without = 0;
    for (leading_minor(&with, gram, rows); rows; rows--) {
        leading_minor(&without, gram, rows - 1);
        if ((slong)fmpz_bits(&with) - (slong)fmpz_bits(&without) <= 2 * bits + 1)
            break;
        fmpz_swap(&with, &without);
    }
    fmpz_mat_clear(gram);
    fmpz_mat_clear(transpose);
    return rows;
}

GArray *lattice_of_relations(qqbar_srcptr numbers, slong count) {
    slong bits = length_bits(numbers, count);
    fmpz_mat_t basis;
    fmpz_mat_init(basis, count + 1, count + 2);
    fill_basis(basis, numbers, count, (count + 1) * (bits + count) + GUARD_BITS);
    fmpz_lll_t options;
    fmpz_lll_context_init_default(options);
    fmpz_lll(basis, NULL, options);
    GArray *exponents = g_array_new(false, false, sizeof(slong));
    slong entries = count_short_rows(basis, bits) * count;
    for (slong i = 0; exponents && i < entries; i++) {
        const fmpz *entry = fmpz_mat_entry(basis, i / count, i % count);
        if (fmpz_cmpabs(entry, &(fmpz){LARGEST_EXPONENT}) > 0)
            g_clear_pointer(&exponents, g_array_unref);
        else
            g_array_append_vals(exponents, &(slong){fmpz_get_si(entry)}, 1);
    }
    fmpz_mat_clear(basis);
    return exponents;
}
