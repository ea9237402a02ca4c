#include "solve/bounds.h"

#include "algebra/structure.h"
#include "base/each.h"

static const Scalar *entry_value(const System *system, int index) {
    int tabled = (int)system->table->len;
    return index < tabled ? scalar_at(system->table, index)
                          : scalar_at(system->initial, index - tabled);
}

static void entry_read(IntegralCoefficient *entry, const Scalar *value, const GPtrArray *symbols,
                       GArray *powers) {
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, value);
    fmpz_set(&entry->denominator, fmpq_numref(&denominator.rational));
    entry->length = scalar_term_count(value);
    entry->coefficients = g_new0(fmpz, entry->length);
    entry->exponents = g_new0(slong, entry->length * symbols->len);
    for (slong t = 0; t < entry->length; t++) {
        scalar_term(entry->coefficients + t, powers, value, t);
        for (guint j = 0, place = 0; j < powers->len; j++) {
            g_ptr_array_find((GPtrArray *)symbols, g_array_index(powers, SymbolPower, j).symbol,
                             &place);
            entry->exponents[t * symbols->len + place] =
                g_array_index(powers, SymbolPower, j).exponent;
        }
    }
}

bool entries_read(IntegralCoefficients *entries, const System *system, guint most) {
    int count = (int)system->table->len + system->states;
    *entries = (IntegralCoefficients){g_ptr_array_new(), NULL, 0, (int)system->table->len};
    for (int i = 0; i < count; i++) {
        const Scalar *value = entry_value(system, i);
        if (scalar_is_rational(value))
            continue;
        g_autoptr(GPtrArray) symbols = scalar_symbols(value);
        FOR_EACH (const Symbol, symbol, symbols)
            array_include(entries->symbols, symbol);
        if (!scalar_is_polynomial(value) || !scalar_is_free(value) || entries->symbols->len > most)
            return false;
    }
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    entries->entries = g_new0(IntegralCoefficient, count);
    for (; entries->count < count; entries->count++)
        entry_read(&entries->entries[entries->count], entry_value(system, entries->count),
                   entries->symbols, powers);
    return true;
}

void entries_clear(IntegralCoefficients *entries) {
    for (int i = 0; i < entries->count; i++) {
        IntegralCoefficient *entry = &entries->entries[i];
        for (slong t = 0; t < entry->length; t++)
            fmpz_clear(entry->coefficients + t);
        fmpz_clear(&entry->denominator);
        g_free(entry->coefficients);
        g_free(entry->exponents);
    }
    g_free(entries->entries);
    g_clear_pointer(&entries->symbols, g_ptr_array_unref);
}

/* r = lcm(r, a*b) */
static void include_product(fmpz *r, const fmpz *a, const fmpz *b, fmpz *scratch) {
    fmpz_mul(scratch, a, b);
    if (!fmpz_divisible(r, scratch))
        fmpz_lcm(r, r, scratch);
}

/* A term is a sum over paths through the rows. A path gathers the denominators of the edges between
 * blocks once each, and within a block at most `turn` for each iteration that it begins there, and
 * once more if it enters in mid-iteration. */
void bound_denominators(fmpz *start, fmpz *step, const System *system, const Blocks *blocks,
                        const IntegralCoefficients *entries) {
    fmpz *within = _fmpz_vec_init(system->rows + 1), *below = _fmpz_vec_init(blocks->count + 1);
    g_auto(Integer) scratch = 0, turn = 0, one = 1;
    fmpz_one(step);
    for (int block = 0; block < blocks->count; block++) {
        fmpz_one(below + block);
        fmpz_one(&turn);
        int first = blocks->first[block], end = blocks->first[block + 1];
        for (int pass = 0; pass < 2; pass++)
            for (int i = first; i < end; i++) {
                int row = blocks->members[i];
                if ((row < system->states) != pass)
                    continue;
                fmpz_one(within + row);
                if (pass)
                    include_product(below + block,
                                    &entries->entries[entries->first_initial + row].denominator,
                                    &one, &scratch);
                for (int edge = system->first[row]; edge < system->first[row + 1]; edge++) {
                    int target = system->targets[edge], other = blocks->block_of[target];
                    const fmpz *own = &entries->entries[system->entries[edge]].denominator;
                    if (other != block)
                        include_product(below + block, own, below + other, &scratch);
                    else
                        include_product(within + row, own,
                                        target < system->states ? &one : within + target, &scratch);
                }
                include_product(&turn, within + row, &one, &scratch);
            }
        include_product(step, &turn, &one, &scratch);
        if (blocks->members[end - 1] >= system->states)
            fmpz_mul(below + block, below + block, &turn);
    }
    fmpz_one(start);
    for (int edge = system->first[system->rows]; edge < system->first[system->rows + 1]; edge++)
        include_product(start, &entries->entries[system->entries[edge]].denominator,
                        below + blocks->block_of[system->targets[edge]], &scratch);
    _fmpz_vec_clear(within, system->rows + 1);
    _fmpz_vec_clear(below, blocks->count + 1);
}

static void entry_norm(mag_t norm, const IntegralCoefficient *entry) {
    g_auto(Integer) sum = 0, size = 0;
    for (slong t = 0; t < entry->length; t++) {
        fmpz_abs(&size, entry->coefficients + t);
        fmpz_add(&sum, &sum, &size);
    }
    mag_set_fmpz(norm, &sum);
    mag_div_fmpz(norm, norm, &entry->denominator);
}

static void row_norm(mag_t r, const System *system, int row, mag_srcptr norms, mag_srcptr values) {
    mag_fast_zero(r);
    for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
        mag_fast_addmul(r, norms + system->entries[edge], values + system->targets[edge]);
}

/* Runs the system on upper bounds of the sums of absolute coefficients. */
slong bound_bits(const System *system, const IntegralCoefficients *entries, const fmpz *start,
                 const fmpz *step, int count) {
    slong size = entries->count + system->rows + system->states + 1, bits = 0;
    mag_ptr norms = _mag_vec_init(size), values = norms + entries->count,
            next = values + system->rows;
    mag_ptr term = next + system->states;
    for (int i = 0; i < entries->count; i++)
        entry_norm(norms + i, &entries->entries[i]);
    for (int row = 0; row < system->states; row++)
        mag_set(values + row, norms + entries->first_initial + row);
    g_auto(Integer) scale = 0;
    fmpz_set(&scale, start);
    for (int k = 0; k < count; k++) {
        row_norm(term, system, system->rows, norms, values);
        bits = MAX(bits, MAG_EXP(term) + (slong)fmpz_bits(&scale));
        fmpz_mul(&scale, &scale, step);
        for (int row = system->states; row < system->rows; row++)
            row_norm(values + row, system, row, norms, values);
        for (int row = 0; row < system->states; row++)
            row_norm(next + row, system, row, norms, values);
        for (int row = 0; row < system->states; row++)
            mag_swap(values + row, next + row);
    }
    _mag_vec_clear(norms, size);
    return bits;
}

/* The degree of zero. */
#define NO_DEGREE (WORD_MIN / 4)

static slong row_degree(const System *system, int row, const slong *degrees, const slong *values) {
    slong degree = NO_DEGREE;
    for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
        degree = MAX(degree, degrees[system->entries[edge]] + values[system->targets[edge]]);
    return degree;
}

slong bound_degree(const System *system, const IntegralCoefficients *entries, guint symbol,
                   int count) {
    g_autofree slong *degrees = g_new(slong, entries->count + system->rows + system->states + 1);
    slong *values = degrees + entries->count, *next = values + system->rows, highest = 0;
    for (int i = 0; i < entries->count; i++) {
        degrees[i] = NO_DEGREE;
        for (slong t = 0; t < entries->entries[i].length; t++)
            degrees[i] =
                MAX(degrees[i], entries->entries[i].exponents[t * entries->symbols->len + symbol]);
    }
    for (int row = 0; row < system->states; row++)
        values[row] = degrees[entries->first_initial + row];
    for (int k = 0; k < count; k++) {
        slong degree = row_degree(system, system->rows, degrees, values);
        highest = MAX(highest, degree);
        for (int row = system->states; row < system->rows; row++)
            values[row] = row_degree(system, row, degrees, values);
        for (int row = 0; row < system->states; row++)
            next[row] = row_degree(system, row, degrees, values);
        for (int row = 0; row < system->states; row++)
            values[row] = next[row];
    }
    return highest;
}
