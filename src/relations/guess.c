/* The algorithm of Buchberger and Möller: the monomials come in ascending order, and one whose
 * values depend on those of the earlier ones leads a relation. */
#include "relations/guess.h"

#include "algebra/echelon.h"
#include "base/each.h"
#include "formula/value.h"
#include "query/check.h"

enum { SPARE_POINTS = 6, MOST_BITS = 600 };

#define exponents_at(array, i) (&g_array_index((array), Exponents, (i)))

bool relation_is_proven(const Multivariate *relation, const GPtrArray *formulas, int from,
                        const AnswerDraft *draft) {
    GPtrArray *terms = formula_array_new();
    for (guint i = 0; i < relation->len; i++) {
        const Summand *summand = summand_at(relation, i);
        Formula *term = formula_constant(&summand->coefficient);
        FOR_EACH (const Formula, f, formulas)
            if (summand->exponents.of[KEPT(f_index)])
                term = formula_mul(
                    term, formula_power(formula_ref(f), summand->exponents.of[KEPT(f_index)]));
        g_ptr_array_add(terms, term);
    }
    g_autoptr(Formula) sum = formula_combine(FORMULA_SUM, terms),
                       zero = formula_constant(&SCALAR(0));
    g_auto(AnswerDraft) quiet = draft_open(draft->engine, NULL);
    g_auto(Judgement) judgement = {0};
    bool proven = check_claim(&judgement, &quiet, "==", sum, zero, from) &&
                  judgement.verdict.holds == TRUTH_YES;
    if (proven)
        conditions_extend(draft->provisos.where, quiet.provisos.where);
    return proven;
}

GArray *formulas_probe(const GPtrArray *formulas, int n, const Provisos *provisos) {
    g_autoptr(GArray) values = scalar_array_new(formulas->len);
    FOR_EACH (const Formula, f, formulas)
        if (!formula_probe(scalar_at(values, f_index), f, n, provisos))
            return NULL;
    return g_steal_pointer(&values);
}

typedef struct {
    const GPtrArray *formulas;
    const AnswerDraft *draft;
    int from;
    GPtrArray *points, *relations;
    Echelon *echelon;
    GArray *members; /* of Exponents: the monomials that lead no relation, in ascending order */
} Search;

/* Roots or logarithms of n would bring new symbols at every point, and long numbers grow on. */
static bool add_points(Search *search, int count) {
    for (int n = search->from + count; n-- > search->from;) {
        GArray *point = formulas_probe(search->formulas, n, &search->draft->provisos);
        if (!point)
            return false;
        g_ptr_array_add(search->points, point);
        for (guint i = 0; i < point->len; i++)
            if (!scalar_is_free(scalar_at(point, i)) ||
                fmpq_height_bits(&scalar_at(point, i)->rational) > MOST_BITS)
                return false;
    }
    return true;
}

/* False if the monomial seems to lead a relation that cannot be proven. */
static bool try_monomial(Search *search, const Exponents *e) {
    FOR_EACH (const Multivariate, known, search->relations)
        if (exponents_divide(&summand_at(known, 0)->exponents, e))
            return true;
    g_autoptr(Multivariate) relation = multivariate_new();
    g_autoptr(Vector) values = vector_new();
    g_auto(Scalar) value = SCALAR(0);
    multivariate_add_term(relation, e, &SCALAR(-1));
    FOR_EACH (const GArray, point, search->points) {
        multivariate_evaluate(&value, relation, point);
        scalar_neg(&value, &value);
        vector_append(values, (int)point_index, &value);
    }
    g_autoptr(Vector) combination = echelon_add(search->echelon, values);
    if (!combination) {
        g_array_append_vals(search->members, e, 1);
        return true;
    }
    FOR_COORDINATES(part, combination)
    multivariate_add_term(relation, exponents_at(search->members, part->index), &part->value);
    multivariate_make_primitive(relation);
    if (!relation_is_proven(relation, search->formulas, search->from, search->draft))
        return false;
    g_ptr_array_add(search->relations, g_steal_pointer(&relation));
    return true;
}

/* As a polynomial, which sorts them and merges the equal ones. */
static Multivariate *next_monomials(const Search *search, int degree) {
    Multivariate *all = degree ? multivariate_new() : multivariate_constant(&SCALAR(1));
    for (guint i = 0; i < search->members->len; i++)
        for (guint k = 0; k < search->formulas->len; k++) {
            Exponents e = *exponents_at(search->members, i);
            exponents_raise(&e, KEPT((int)k), 1);
            if (e.degree == degree)
                multivariate_add_term(all, &e, &SCALAR(1));
        }
    return all;
}

int guess_relations(GPtrArray *relations, const GPtrArray *formulas, int from, bool linear,
                    const AnswerDraft *draft) {
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(GArray) members = g_array_new(false, false, sizeof(Exponents));
    g_autoptr(Echelon) echelon = echelon_new();
    Search search = {formulas, draft, from, points, relations, echelon, members};
    guint most = LIMIT_GUESSED_TERMS;
    FOR_EACH (const Formula, f, formulas)
        if (!formula_is_numeric(f))
            most = LIMIT_GUESSED_SYMBOLIC_TERMS;
    most = linear ? MIN(most, formulas->len + 2) : most;
    if (!add_points(&search, (int)most + SPARE_POINTS))
        return 0;
    for (int degree = 0;; degree++) {
        g_autoptr(Multivariate) monomials = next_monomials(&search, degree);
        if (!monomials->len || (linear && degree > 1))
            return monomials->len ? 1 : LIMIT_RELATION_DEGREE;
        for (guint i = monomials->len; i--;)
            if (members->len >= most ||
                !try_monomial(&search, &summand_at(monomials, i)->exponents))
                return MAX(0, degree - 1);
    }
}
