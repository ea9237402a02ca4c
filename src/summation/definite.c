#include "summation/definite.h"

#include "algebra/functions.h"
#include "formula/special.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "summation/calls.h"
#include "summation/forms.h"
#include "summation/patches.h"
#include "summation/sequences.h"
#include "summation/telescoping.h"
#include "summation/values.h"

typedef struct {
    FormulaKind kind;
    Formula *body, *count;
    const Symbol *variable;
    Node *written;
} Termwise;

static bool termwise_fits(G_GNUC_UNUSED void *data, const fmpz *n) {
    return fmpz_cmp_si(n, LIMIT_FIRST_VALUES) <= 0;
}

/* A condition on n says only where a term is defined, which putting n in shows. */
static void drop_conditions_on(Conditions *where, const Symbol *variable) {
    for (guint i = where->len; i--;)
        if (scalar_mentions(&condition_at(where, i)->value, variable))
            g_array_remove_index(where, i);
}

static bool termwise_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Termwise *termwise = data;
    bool adds = termwise->kind == FORMULA_SUM;
    g_auto(Scalar) total = SCALAR(!adds), term = SCALAR(0), point = SCALAR(0);
    slong count;
    scalar_set_integer(&point, n);
    if (!formula_value(&term, termwise->count, n, provisos))
        return false;
    if (!scalar_get_si(&count, &term, WORD_MIN, LIMIT_UNSUMMED_TERMS))
        return fail(
            provisos->error, NO_SPAN,
            "a sum with no closed form needs a whole number of terms, up to the limit of %d",
            LIMIT_UNSUMMED_TERMS);
    for (slong k = 0; k < count; k++) {
        if (!formula_value(&term, termwise->body, &(fmpz){k}, provisos))
            return false;
        drop_conditions_on(provisos->where, termwise->variable);
        if (!scalar_specialise(&term, &term, termwise->variable, &point))
            return fail(provisos->error, NO_SPAN, "a term of a sum is undefined");
        (adds ? scalar_add : scalar_mul)(&total, &total, &term);
    }
    scalar_swap(r, &total);
    return true;
}

static void termwise_release(void *data) {
    Termwise *termwise = data;
    formula_unref(termwise->body);
    formula_unref(termwise->count);
    node_unref(termwise->written);
    g_free(termwise);
}

static Node *termwise_tree(void *data, const Node *counter) {
    return tree_with(((Termwise *)data)->written, "n", counter);
}

typedef struct {
    void (*visit)(const Scalar *, void *);
    void *visitor;
} Visit;

static void visit_constants(const Scalar *s, void *data) {
    const Visit *visit = data;
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, s);
    for (guint i = 0; i < constants->len; i++) {
        g_auto(Scalar) alone = counter_plus(constants->pdata[i], 0);
        visit->visit(&alone, visit->visitor);
    }
}

static void termwise_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    formula_visit(((Termwise *)data)->body, visit_constants, &(Visit){visit, visitor});
    formula_visit(((Termwise *)data)->count, visit, visitor);
}

static Formula *termwise(const Definite *definite) {
    static const TermsKind PLAIN = {termwise_value, termwise_release, termwise_fits,
                                    .visit = termwise_visit};
    static const TermsKind WRITTEN = {termwise_value, termwise_release, termwise_fits,
                                      .tree = termwise_tree, .visit = termwise_visit};
    Termwise data = {definite->kind, formula_ref(definite->body), formula_ref(definite->count),
                     definite->variable, definite->written ? node_ref(definite->written) : NULL};
    return formula_of_terms(
        terms_new(definite->written ? &WRITTEN : &PLAIN, g_memdup2(&data, sizeof data)));
}

/* The least n from which the count is at least this, or -1. A count in the constants is made to. */
static slong reaches_from(const Scalar *count, slong least, const Symbol *variable,
                          const Provisos *provisos) {
    g_auto(Scalar) room = SCALAR(-least), slope = SCALAR(0);
    scalar_add(&room, &room, count);
    scalar_partial(&slope, &room, variable);
    if (!is_rational_in(&room, variable) || !scalar_is_integer(&slope) ||
        fmpq_sgn(&slope.rational) < 0)
        return -1;
    rational_at(&room, &room, variable, 0);
    if (!scalar_is_rational(&room))
        return provisos_require(provisos, &room, SIGN_NOT_NEGATIVE) ? 0 : -1;
    for (slong n = 0; n <= LIMIT_FIRST_VALUES; n++, scalar_add(&room, &room, &slope))
        if (fmpq_sgn(&room.rational) >= 0)
            return n;
    return -1;
}

/* By the indefinite sum or product, in which n is one more constant. */
static Formula *by_ends(slong *from, const Definite *definite, const Provisos *provisos) {
    g_auto(Scalar) n = counter_plus(definite->variable, 0), count = SCALAR(0), value = SCALAR(0);
    g_autoptr(GArray) first = scalar_array_new(0);
    scalar_array_add(first, &SCALAR(definite->kind == FORMULA_PRODUCT));
    g_autoptr(Formula) partial =
        formula_accumulate(definite->kind, definite->body, first, provisos);
    if (!partial || !formula_at_scalar(&count, definite->count, &n, provisos) ||
        (*from = reaches_from(&count, formula_regular_from(partial), definite->variable,
                              provisos)) < 0 ||
        !formula_at_scalar(&value, partial, &count, provisos))
        return NULL;
    return formula_of_scalar(&value, definite->variable, provisos);
}

/* The equation is solved from its first valid n, as if that were 0. */
static Formula *by_telescoping(slong *from, const Definite *definite, const Formula *each,
                               const Provisos *provisos) {
    const Symbol *n = definite->variable;
    g_auto(Scalar) ratio = SCALAR(0), forcing = SCALAR(0), start = SCALAR(0);
    *from = telescope(&ratio, &forcing, definite, provisos);
    g_auto(Scalar) later = counter_plus(n, *from);
    if (*from < 0 || *from > LIMIT_SHIFT || !scalar_specialise(&ratio, &ratio, n, &later) ||
        !scalar_specialise(&forcing, &forcing, n, &later) ||
        !formula_value(&start, each, &(fmpz){*from}, provisos))
        return NULL;
    g_autoptr(Formula) moved = scalar_is_zero(&ratio)
                                   ? formula_of_scalar(&forcing, n, provisos)
                                   : formula_first_order(&start, &ratio, &forcing, n, provisos);
    *from += scalar_is_zero(&ratio);
    return moved ? formula_shift(moved, -(int)*from, NULL) : NULL;
}

/* The first values come from the terms: where there is none, they may have a pole. */
static Formula *mended(const Formula *general, slong from, const Formula *each,
                       const Provisos *provisos) {
    enum { LOOKED_AT = 4 };
    g_auto(Scalar) value = SCALAR(0);
    for (slong n = from++, end = from + LOOKED_AT; n < end; n++)
        if (!formula_probe(&value, general, (int)n, provisos))
            from = n + 1;
    g_autoptr(GArray) first = scalar_array_new((guint)from);
    int start = 0;
    for (int n = 0; n < from; n++)
        if (!formula_probe(scalar_at(first, n), each, n, provisos))
            start = n + 1;
    return formula_with_first(general, first, start, provisos);
}

Formula *formula_definite(const Definite *definite, const Provisos *provisos) {
    g_autoptr(Formula) each = termwise(definite);
    g_autoptr(Conditions) where = conditions_new();
    Provisos trial = {provisos->field, provisos->facts, where, NULL};
    g_auto(Scalar) count = SCALAR(0);
    slong from = 0;
    g_autoptr(Formula) general = by_telescoping(&from, definite, each, &trial);
    if (!general) {
        g_array_set_size(where, 0);
        general = by_ends(&from, definite, &trial);
    }
    if (general)
        conditions_extend(provisos->where, where);
    drop_conditions_on(provisos->where, definite->variable);
    if (general && formula_get_constant(&count, definite->count) &&
        formula_get_constant(&count, general))
        return g_steal_pointer(&general);
    return general ? mended(general, from, each, provisos) : g_steal_pointer(&each);
}
