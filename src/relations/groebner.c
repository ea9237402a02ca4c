/* Buchberger's algorithm, with the criteria of Gebauer and Möller. Pairs are taken by their sugar:
 * the degree that they would have if the generators were homogeneous. */
#include "relations/groebner.h"

#include "algebra/structure.h"
#include "base/each.h"

/* The S-polynomial of two members, or a generator that has not been reduced yet. */
typedef struct {
    Exponents lcm;
    int first, second; /* `second` is GENERATOR for a generator */
    int sugar;
} Pair;

enum { GENERATOR = -1 };

typedef struct {
    GPtrArray *members; /* monic */
    GArray *sugars;     /* of int, for each member */
    GPtrArray *minimal; /* the members whose leading term no other divides */
    GArray *pairs;
    slong work;
} Completion;

#define pair_at(array, i) (&g_array_index((array), Pair, (i)))

static const Exponents *leading(const Multivariate *p) {
    return &summand_at(p, 0)->exponents;
}

/* About the operations on words in multiplying them and bringing the sum to lowest terms. */
static slong product_cost(const Scalar *a, const Scalar *b) {
    enum { SYMBOLIC_COST = 100 };
    slong words =
        (slong)(fmpq_height_bits(&a->rational) + fmpq_height_bits(&b->rational)) / FLINT_BITS;
    if (scalar_is_rational(a) && scalar_is_rational(b))
        return 2 + words * (4 + words / 16);
    return SYMBOLIC_COST * (1 + words / 16) * scalar_term_count(a) * scalar_term_count(b);
}

/* Cancels the term at this place by a multiple of the divisor. */
static bool cancel(Multivariate *p, guint place, const Multivariate *divisor, slong *work) {
    Exponents quotient = exponents_combine(&summand_at(p, place)->exponents, leading(divisor), -1);
    g_auto(Scalar) factor = SCALAR(0);
    scalar_neg(&factor, &summand_at(p, place)->coefficient);
    *work += p->len / 4;
    for (guint i = 0; i < divisor->len; i++)
        *work += product_cost(&factor, &summand_at(divisor, i)->coefficient);
    if (*work > LIMIT_ELIMINATION ||
        quotient.degree + multivariate_degree(divisor) > LIMIT_RELATION_DEGREE)
        return false;
    multivariate_addmul(p, divisor, &quotient, &factor);
    return true;
}

static bool reduce_from(Multivariate *p, guint place, const GPtrArray *basis, slong *work) {
    while (place < p->len) {
        const Multivariate *shortest = NULL;
        FOR_EACH (const Multivariate, divisor, basis)
            if ((!shortest || divisor->len < shortest->len) &&
                exponents_divide(leading(divisor), &summand_at(p, place)->exponents))
                shortest = divisor;
        *work += basis->len / 16;
        if (!shortest)
            place++;
        else if (!cancel(p, place, shortest, work))
            return false;
    }
    return true;
}

bool groebner_reduce(Multivariate *p, const GPtrArray *basis) {
    slong work = 0;
    return reduce_from(p, 0, basis, &work);
}

static int sugar_at(const Completion *completion, int member, const Exponents *multiple) {
    return g_array_index(completion->sugars, int, member) + multiple->degree -
           leading(completion->members->pdata[member])->degree;
}

static void drop_chained_pairs(Completion *completion, const Exponents *added) {
    for (guint i = completion->pairs->len; i--;) {
        const Pair *pair = pair_at(completion->pairs, i);
        if (pair->second == GENERATOR || !exponents_divide(added, &pair->lcm))
            continue;
        Exponents a = exponents_lcm(leading(completion->members->pdata[pair->first]), added);
        Exponents b = exponents_lcm(leading(completion->members->pdata[pair->second]), added);
        if (a.degree < pair->lcm.degree && b.degree < pair->lcm.degree)
            g_array_remove_index_fast(completion->pairs, i);
    }
}

static bool is_coprime(const Completion *completion, const Pair *pair) {
    return pair->lcm.degree == leading(completion->members->pdata[pair->first])->degree +
                                   leading(completion->members->pdata[pair->second])->degree;
}

/* Of the new pairs with one least multiple, the first stays unless one of them is coprime. */
static bool is_needed(const Completion *completion, const GArray *fresh, guint index) {
    const Pair *own = pair_at(fresh, index);
    for (guint i = 0; i < fresh->len; i++) {
        const Pair *other = pair_at(fresh, i);
        if (exponents_divide(&other->lcm, &own->lcm) &&
            (other->lcm.degree < own->lcm.degree || i < index || is_coprime(completion, other)))
            return false;
    }
    return true;
}

static void add_member(Completion *completion, Multivariate *p, int sugar) {
    int index = (int)completion->members->len;
    multivariate_make_monic(p);
    g_ptr_array_add(completion->members, p);
    g_array_append_val(completion->sugars, sugar);
    drop_chained_pairs(completion, leading(p));
    g_autoptr(GArray) fresh = g_array_new(false, false, sizeof(Pair));
    for (int other = 0; other < index; other++) {
        Multivariate *member = completion->members->pdata[other];
        if (!g_ptr_array_find(completion->minimal, member, NULL))
            continue;
        Pair pair = {exponents_lcm(leading(member), leading(p)), other, index, 0};
        pair.sugar =
            MAX(sugar_at(completion, other, &pair.lcm), sugar_at(completion, index, &pair.lcm));
        g_array_append_val(fresh, pair);
        if (exponents_divide(leading(p), leading(member)))
            g_ptr_array_remove(completion->minimal, member);
    }
    for (guint i = 0; i < fresh->len; i++)
        if (is_needed(completion, fresh, i))
            g_array_append_vals(completion->pairs, pair_at(fresh, i), 1);
    completion->work += (slong)fresh->len * fresh->len / 16 + completion->pairs->len;
    g_ptr_array_add(completion->minimal, p);
}

static Pair take_pair(GArray *pairs) {
    guint best = 0;
    for (guint i = 1; i < pairs->len; i++) {
        int order = pair_at(pairs, i)->sugar - pair_at(pairs, best)->sugar;
        if ((order ? order : exponents_compare(pair_at(pairs, i), pair_at(pairs, best))) < 0)
            best = i;
    }
    Pair pair = *pair_at(pairs, best);
    g_array_remove_index_fast(pairs, best);
    return pair;
}

static bool treat_pair(Completion *completion, const Pair *pair, const GPtrArray *generators) {
    bool given = pair->second == GENERATOR;
    const Multivariate *first = (given ? generators : completion->members)->pdata[pair->first];
    Exponents multiple = exponents_combine(&pair->lcm, leading(first), -1);
    if (multiple.degree + multivariate_degree(first) > LIMIT_RELATION_DEGREE)
        return false;
    g_autoptr(Multivariate) p = multivariate_new();
    multivariate_addmul(p, first, &multiple, &SCALAR(1));
    if (!(given || cancel(p, 0, completion->members->pdata[pair->second], &completion->work)) ||
        !reduce_from(p, 0, completion->minimal, &completion->work))
        return false;
    if (p->len)
        add_member(completion, g_steal_pointer(&p), pair->sugar);
    return true;
}

static int compare_leading(const void *a, const void *b) {
    return exponents_compare(leading(*(Multivariate *const *)a),
                             leading(*(Multivariate *const *)b));
}

GPtrArray *groebner_eliminate(const GPtrArray *generators) {
    g_autoptr(GPtrArray) members = multivariate_array_new(), minimal = g_ptr_array_new(),
                         kept = multivariate_array_new();
    g_autoptr(GArray) sugars = g_array_new(false, false, sizeof(int)),
                      pairs = g_array_new(false, false, sizeof(Pair));
    Completion completion = {members, sugars, minimal, .pairs = pairs};
    FOR_EACH (const Multivariate, p, generators)
        if (p->len)
            g_array_append_vals(
                pairs, &(Pair){*leading(p), (int)p_index, GENERATOR, multivariate_degree(p)}, 1);
    while (pairs->len) {
        Pair pair = take_pair(pairs);
        if (!treat_pair(&completion, &pair, generators))
            return NULL;
    }
    FOR_EACH (Multivariate, p, minimal)
        if (!leading(p)->hidden_degree)
            g_ptr_array_add(kept, g_array_ref(p));
    g_ptr_array_sort(kept, compare_leading);
    FOR_EACH (Multivariate, p, kept)
        if (!reduce_from(p, 1, kept, &completion.work))
            return NULL;
    return g_steal_pointer(&kept);
}
