/* The identities among the powers of the roots are binomials, which their lattice of relations
 * gives. The coefficients of one factor are independent linear forms in the powers of its roots, so
 * a binomial and its conjugates become identities of the same degrees in each factor. Linear
 * algebra on exact terms finds those, and their number proves the binomial. */
#include "relations/orbit.h"

#include "algebra/echelon.h"
#include "base/each.h"
#include "relations/groebner.h"
#include "relations/lattice.h"
#include "relations/sample.h"

enum { ATTEMPTS = 3 };

#define exponents_at(array, i) (&g_array_index((array), Exponents, (i)))

static int root_count(const GArray *factors, guint end) {
    int count = 0;
    for (guint i = 0; i < end; i++)
        count += univariate_at(factors, i)->length - 1;
    return count;
}

/* The binomials of a lattice's basis generate the rest once every root has an inverse. */
static GPtrArray *binomials_of(const GArray *lattice, int count) {
    g_autoptr(GPtrArray) generators = multivariate_array_new();
    Exponents all = EXPONENTS_ONE;
    for (guint row = 0; row < lattice->len; row += (guint)count) {
        Exponents sides[2] = {EXPONENTS_ONE, EXPONENTS_ONE};
        for (int i = 0; i < count; i++) {
            int exponent = (int)g_array_index(lattice, slong, row + (guint)i);
            exponents_raise(&sides[exponent < 0], KEPT(i), ABS(exponent));
            exponents_raise(&all, KEPT(i), exponent && !all.of[KEPT(i)]);
        }
        Multivariate *binomial = multivariate_new();
        multivariate_add_term(binomial, &sides[0], &SCALAR(1));
        multivariate_add_term(binomial, &sides[1], &SCALAR(-1));
        g_ptr_array_add(generators, binomial);
    }
    Multivariate *inverse = multivariate_constant(&SCALAR(-1));
    exponents_raise(&all, HIDDEN(0), 1);
    multivariate_add_term(inverse, &all, &SCALAR(1));
    g_ptr_array_add(generators, inverse);
    return groebner_eliminate(generators);
}

/* A Gröbner basis in which the kept unknowns are the roots' powers, or NULL. */
static GPtrArray *sample_binomials(const GArray *factors, int attempt) {
    int count = root_count(factors, factors->len);
    qqbar_ptr roots = _qqbar_vec_init(count);
    bool found = true;
    for (guint i = 0; found && i < factors->len; i++)
        found = sample_roots(roots + root_count(factors, i), univariate_at(factors, i), attempt);
    g_autoptr(GArray) lattice = found ? lattice_of_relations(roots, count) : NULL;
    _qqbar_vec_clear(roots, count);
    return lattice ? binomials_of(lattice, count) : NULL;
}

/* Moves each factor's degree to its first root. */
static Exponents degrees_of(const Exponents *e, const GArray *factors) {
    Exponents degrees = EXPONENTS_ONE;
    for (guint i = 0; i < factors->len; i++) {
        int first = root_count(factors, i);
        for (int k = first; k < root_count(factors, i + 1); k++)
            exponents_raise(&degrees, KEPT(first), e->of[KEPT(k)]);
    }
    return degrees;
}

/* Appends each way to pass degrees on from this root to the later ones of the same factor. */
static void spread(GArray *monomials, Exponents e, const GArray *factors, guint factor, int root) {
    if (monomials->len > LIMIT_ORBIT_TERMS)
        return;
    if (factor == factors->len) {
        g_array_append_val(monomials, e);
        return;
    }
    bool last = root + 1 == root_count(factors, factor + 1);
    spread(monomials, e, factors, factor + last, root + 1);
    while (!last && e.of[KEPT(root)]) {
        exponents_raise(&e, KEPT(root), -1);
        exponents_raise(&e, KEPT(root + 1), 1);
        spread(monomials, e, factors, factor, root + 1);
    }
}

/* How many different sequences the monomials are, according to the binomials; or -1. */
static int count_classes(const GArray *monomials, const GPtrArray *binomials) {
    g_autoptr(Multivariate) sum = multivariate_new();
    for (guint i = 0; i < monomials->len; i++)
        multivariate_add_term(sum, exponents_at(monomials, i), &SCALAR(1));
    return groebner_reduce(sum, binomials) ? (int)sum->len : -1;
}

/* For each of the first n, an array of the coefficients of the factors that the monomial uses. */
static GPtrArray *first_points(const GArray *factors, const Exponents *used, guint count) {
    GPtrArray *points = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint n = 0; n < count; n++)
        g_ptr_array_add(points, scalar_array_new((guint)root_count(factors, factors->len)));
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    for (guint i = 0; i < factors->len; i++) {
        int first = root_count(factors, i);
        g_auto(Univariate) power = univariate_constant(&SCALAR(1));
        for (guint n = 0; used->of[KEPT(first)] && n < count; n++) {
            for (int k = 0; k < power.length; k++)
                scalar_set(scalar_at((GArray *)points->pdata[n], first + k),
                           &power.coefficients[k]);
            univariate_mulmod(&power, &power, &z, univariate_at(factors, i));
        }
    }
    return points;
}

static Vector *values_at(const Exponents *e, const GPtrArray *points) {
    g_autoptr(Multivariate) monomial = multivariate_new();
    g_auto(Scalar) value = SCALAR(0);
    Vector *values = vector_new();
    multivariate_add_term(monomial, e, &SCALAR(1));
    /* The last coordinates are the first pivots, so the smallest numbers go there. */
    for (guint i = 0; i < points->len; i++) {
        multivariate_evaluate(&value, monomial, points->pdata[points->len - 1 - i]);
        vector_append(values, (int)i, &value);
    }
    return values;
}

static Exponents hide(const Exponents *e) {
    Exponents hidden = EXPONENTS_ONE;
    for (int i = 0; i < LIMIT_UNKNOWNS; i++)
        exponents_raise(&hidden, HIDDEN(i), e->of[KEPT(i)]);
    return hidden;
}

/* A combination of k geometric sequences is zero if its first k terms are. Returns the rank. */
static int add_dependences(GPtrArray *relations, const GArray *monomials, const GPtrArray *points) {
    g_autoptr(Echelon) echelon = echelon_new();
    g_autoptr(GArray) members = g_array_new(false, false, sizeof(Exponents));
    for (guint i = 0; i < monomials->len; i++) {
        g_autoptr(Vector) values = values_at(exponents_at(monomials, i), points);
        g_autoptr(Vector) combination = echelon_add(echelon, values);
        Exponents own = hide(exponents_at(monomials, i));
        if (!combination) {
            g_array_append_val(members, own);
            continue;
        }
        Multivariate *relation = multivariate_new();
        multivariate_add_term(relation, &own, &SCALAR(-1));
        FOR_COORDINATES(part, combination)
        multivariate_add_term(relation, exponents_at(members, part->index), &part->value);
        g_ptr_array_add(relations, relation);
    }
    return echelon_rank(echelon);
}

/* `sides` are the degrees of a binomial. Returns whether all binomials of those degrees hold. */
static bool descend(GPtrArray *relations, const Exponents *sides, const GArray *factors,
                    const GPtrArray *binomials) {
    g_autoptr(GArray) monomials = g_array_new(false, false, sizeof(Exponents));
    spread(monomials, sides[0], factors, 0, 0);
    if (exponents_compare(&sides[0], &sides[1]))
        spread(monomials, sides[1], factors, 0, 0);
    if (monomials->len > LIMIT_ORBIT_TERMS)
        return false;
    Exponents used = exponents_lcm(&sides[0], &sides[1]);
    g_autoptr(GPtrArray) points = first_points(factors, &used, monomials->len);
    return add_dependences(relations, monomials, points) == count_classes(monomials, binomials);
}

static bool add_sampled(GPtrArray *relations, const GArray *factors, int attempt) {
    g_autoptr(GPtrArray) binomials = sample_binomials(factors, attempt);
    g_autoptr(GHashTable) done =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    bool complete = binomials;
    FOR_EACH (const Multivariate, binomial, binomials) {
        g_assert(binomial->len == 2);
        Exponents sides[] = {degrees_of(&summand_at(binomial, 0)->exponents, factors),
                             degrees_of(&summand_at(binomial, 1)->exponents, factors)};
        if (g_hash_table_add(done, g_bytes_new(sides, sizeof sides)))
            complete &= descend(relations, sides, factors, binomials);
    }
    return complete;
}

bool orbit_add_relations(GPtrArray *relations, const GArray *factors) {
    g_assert(root_count(factors, factors->len) <= LIMIT_UNKNOWNS);
    int attempts = 1;
    for (guint i = 0; i < factors->len; i++)
        if (univariate_field(univariate_at(factors, i)))
            attempts = ATTEMPTS;
    bool complete = !factors->len;
    for (int attempt = 0; !complete && attempt < attempts; attempt++)
        complete = add_sampled(relations, factors, attempt);
    return complete;
}
