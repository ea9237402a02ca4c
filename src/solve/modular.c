#include "solve/modular.h"

#include <string.h>

#include "algebra/field.h"
#include "solve/bounds.h"

/* Products of two residues leave room to add up 2^24 of them in two words. */
enum {
    PRIME_BITS = FLINT_BITS - 12,
    MOST_SYMBOLS = 4,
    MOST_POINTS = 1024,
    WORK_FOR_THREADS = 1 << 21
};

/* Kronecker's substitution: symbol i, to the power spacing[i], is x^stride[i]. */
typedef struct {
    slong spacing[MOST_SYMBOLS], stride[MOST_SYMBOLS + 1];
} Packing;

typedef struct {
    const System *system;
    const IntegralCoefficients *entries;
    Packing packing;
    int count, points, primes;
    ulong *prime;
    ulong **residues; /* for each prime: every coefficient of every entry, over its denominator */
    ulong *results;   /* by prime, then term, then point */
    gint next_run;
} Job;

static bool choose_packing(Job *job) {
    const IntegralCoefficients *entries = job->entries;
    guint symbols = entries->symbols->len;
    job->packing.stride[0] = 1;
    for (guint s = 0; s < symbols; s++) {
        ulong spacing = 0;
        for (int i = 0; i < entries->count; i++)
            for (slong t = 0; t < entries->entries[i].length; t++)
                spacing = n_gcd(spacing, (ulong)entries->entries[i].exponents[t * symbols + s]);
        spacing = MAX(spacing, 1);
        slong degree = bound_degree(job->system, entries, s, job->count) / (slong)spacing;
        job->packing.spacing[s] = (slong)spacing;
        job->packing.stride[s + 1] = job->packing.stride[s] * (degree + 1);
        if (job->packing.stride[s + 1] > MOST_POINTS)
            return false;
    }
    job->points = (int)job->packing.stride[symbols];
    return true;
}

/* NULL if the prime divides a denominator. */
static ulong *reduce_entries(const IntegralCoefficients *entries, ulong prime) {
    nmod_t modulus;
    nmod_init(&modulus, prime);
    slong total = 0;
    for (int i = 0; i < entries->count; i++)
        total += entries->entries[i].length;
    ulong *residues = g_new(ulong, total + 1), *next = residues;
    for (const IntegralCoefficient *entry = entries->entries;
         entry < entries->entries + entries->count; entry++) {
        ulong divisor = fmpz_fdiv_ui(&entry->denominator, prime);
        if (!divisor) {
            g_free(residues);
            return NULL;
        }
        ulong inverse = nmod_inv(divisor, modulus);
        for (slong t = 0; t < entry->length; t++)
            *next++ = nmod_mul(fmpz_fdiv_ui(entry->coefficients + t, prime), inverse, modulus);
    }
    return residues;
}

static void evaluate_entries(ulong *table, const Job *job, const ulong *residues, ulong point,
                             nmod_t modulus) {
    const IntegralCoefficients *entries = job->entries;
    guint symbols = entries->symbols->len;
    ulong powers[MOST_POINTS];
    for (int k = 0; k < job->points; k++)
        powers[k] = k ? nmod_mul(powers[k - 1], point, modulus) : 1;
    for (int i = 0; i < entries->count; i++) {
        table[i] = 0;
        for (slong t = 0; t < entries->entries[i].length; t++) {
            slong k = 0;
            for (guint s = 0; s < symbols; s++)
                k += entries->entries[i].exponents[t * symbols + s] / job->packing.spacing[s] *
                     job->packing.stride[s];
            ulong power = k < job->points ? powers[k] : nmod_pow_ui(point, (ulong)k, modulus);
            table[i] = nmod_add(table[i], nmod_mul(*residues++, power, modulus), modulus);
        }
    }
}

/* Nearly all the time of a heavy question is spent here. */
static inline ulong row_value(const System *system, int row, const ulong *table,
                              const ulong *values, nmod_t modulus) {
    ulong high = 0, low = 0, upper, lower;
    for (int edge = system->first[row], end = system->first[row + 1]; edge < end; edge++) {
        umul_ppmm(upper, lower, table[system->entries[edge]], values[system->targets[edge]]);
        add_ssaaaa(high, low, high, low, upper, lower);
    }
    if (G_UNLIKELY(high >= modulus.n))
        NMOD_RED(high, high, modulus);
    NMOD_RED2(low, high, low, modulus);
    return low;
}

static void run(const Job *job, int prime, int point, ulong *table) {
    const System *system = job->system;
    ulong *values = table + job->entries->count, *next = values + system->rows;
    size_t state_bytes = (size_t)system->states * sizeof(ulong);
    nmod_t modulus;
    nmod_init(&modulus, job->prime[prime]);
    evaluate_entries(table, job, job->residues[prime], (ulong)point, modulus);
    memcpy(values, table + job->entries->first_initial, state_bytes);
    for (int k = 0; k < job->count; k++) {
        job->results[((slong)prime * job->count + k) * job->points + point] =
            row_value(system, system->rows, table, values, modulus);
        for (int row = system->states; row < system->rows; row++)
            values[row] = row_value(system, row, table, values, modulus);
        for (int row = 0; row < system->states; row++)
            next[row] = row_value(system, row, table, values, modulus);
        memcpy(values, next, state_bytes);
    }
}

static void *work(void *data) {
    Job *job = data;
    g_autofree ulong *scratch =
        g_new(ulong, job->entries->count + job->system->rows + job->system->states + 1);
    for (int index; (index = g_atomic_int_add(&job->next_run, 1)) < job->primes * job->points;)
        run(job, index / job->points, index % job->points, scratch);
    return NULL;
}

static void run_all(Job *job) {
    double size =
        (double)job->system->first[job->system->rows] * job->count * job->primes * job->points;
    g_autoptr(GPtrArray) threads = g_ptr_array_new();
    int wanted =
        size < WORK_FOR_THREADS ? 1 : MIN((int)g_get_num_processors(), job->primes * job->points);
    for (GThread *thread;
         (int)threads->len + 1 < wanted && (thread = g_thread_try_new("terms", work, job, NULL));)
        g_ptr_array_add(threads, thread);
    work(job);
    for (guint i = 0; i < threads->len; i++)
        g_thread_join(threads->pdata[i]);
}

/* Turns the values at the points into coefficients, in place, and clears the denominators. */
static void interpolate(Job *job, int prime, const fmpz *start, const fmpz *step) {
    nmod_t modulus;
    nmod_init(&modulus, job->prime[prime]);
    g_autofree ulong *points = g_new(ulong, 2 * (slong)job->points);
    ulong *coefficients = points + job->points, scale = fmpz_fdiv_ui(start, modulus.n);
    for (int point = 0; point < job->points; point++)
        points[point] = (ulong)point;
    for (int k = 0; k < job->count; k++) {
        ulong *values = job->results + ((slong)prime * job->count + k) * job->points;
        _nmod_poly_interpolate_nmod_vec(coefficients, points, values, job->points, modulus);
        _nmod_vec_scalar_mul_nmod(values, coefficients, job->points, scale, modulus);
        scale = nmod_mul(scale, fmpz_fdiv_ui(step, modulus.n), modulus);
    }
}

/* Horner's rule in each symbol, from the last. */
static void unpack(Scalar *r, const Job *job, const fmpz *coefficients, int symbol) {
    if (symbol < 0) {
        scalar_set_integer(r, coefficients);
        return;
    }
    g_auto(Scalar) power = SCALAR(0), part = SCALAR(0);
    scalar_set_symbol(&power, job->entries->symbols->pdata[symbol]);
    scalar_pow(&power, &power, job->packing.spacing[symbol]);
    scalar_clear(r);
    for (slong at = job->packing.stride[symbol + 1]; (at -= job->packing.stride[symbol]) >= 0;) {
        unpack(&part, job, coefficients + at, symbol - 1);
        scalar_addmul(&part, r, &power);
        scalar_swap(r, &part);
    }
}

static GArray *recombine(const Job *job, const fmpz *start, const fmpz *step) {
    GArray *terms = scalar_array_new((guint)job->count);
    fmpz_comb_t comb;
    fmpz_comb_temp_t scratch;
    fmpz_comb_init(comb, job->prime, job->primes);
    fmpz_comb_temp_init(scratch, comb);
    fmpz *coefficients = _fmpz_vec_init(job->points);
    g_autofree ulong *residues = g_new(ulong, job->primes);
    g_auto(Scalar) scale = SCALAR(0);
    scalar_set_integer(&scale, start);
    for (int k = 0; k < job->count; k++) {
        for (int point = 0; point < job->points; point++) {
            for (int prime = 0; prime < job->primes; prime++)
                residues[prime] =
                    job->results[((slong)prime * job->count + k) * job->points + point];
            fmpz_multi_CRT_ui(coefficients + point, residues, comb, scratch, true);
        }
        unpack(scalar_at(terms, k), job, coefficients, (int)job->entries->symbols->len - 1);
        scalar_div(scalar_at(terms, k), scalar_at(terms, k), &scale);
        fmpz_mul(fmpq_numref(&scale.rational), fmpq_numref(&scale.rational), step);
    }
    _fmpz_vec_clear(coefficients, job->points);
    fmpz_comb_temp_clear(scratch);
    fmpz_comb_clear(comb);
    return terms;
}

GArray *terms_modular(const System *system, const Blocks *blocks, int count) {
    g_auto(IntegralCoefficients) entries = {0};
    Job job = {system, &entries, .count = count};
    if (!entries_read(&entries, system, MOST_SYMBOLS) || !choose_packing(&job))
        return NULL;
    g_auto(Integer) start = 0, step = 0;
    bound_denominators(&start, &step, system, blocks, &entries);
    /* One more bit for the sign. */
    job.primes = (int)((bound_bits(system, &entries, &start, &step, count) + 1) / PRIME_BITS + 1);
    g_autofree ulong *primes = g_new(ulong, job.primes);
    g_autofree ulong *results = g_new(ulong, (slong)job.primes * count * job.points + 1);
    g_autoptr(GPtrArray) residues = g_ptr_array_new_with_free_func(g_free);
    for (ulong prime = UWORD(1) << PRIME_BITS; (int)residues->len < job.primes;) {
        primes[residues->len] = prime = n_nextprime(prime, true);
        ulong *reduced = reduce_entries(&entries, prime);
        if (reduced)
            g_ptr_array_add(residues, reduced);
    }
    job.prime = primes;
    job.results = results;
    job.residues = (ulong **)residues->pdata;
    run_all(&job);
    for (int prime = 0; prime < job.primes; prime++)
        interpolate(&job, prime, &start, &step);
    return recombine(&job, &start, &step);
}
