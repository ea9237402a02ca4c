#include "query/sized.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "query/analysis.h"
#include "query/ladder.h"
#include "summation/patches.h"

static Program *with_size(const Program *program, const void *n, Error **error) {
    g_autoptr(Node) value = node_rational(&(fmpq){*(const fmpz *)n, 1});
    return program_with(program, "n", value, error);
}

Engine *engine_of_size(Engine *engine, const fmpz *n, Error **error) {
    char *digits = fmpz_get_str(NULL, 10, n);
    g_autofree char *key = g_strconcat("size ", digits, NULL);
    flint_free(digits);
    return engine_derived(engine, key, with_size, n, error);
}

/* A question that owns its polynomials. It borrows the engine, which outlives what it has solved.
 */
typedef struct {
    Engine *engine;
    Poly x, given;
    int order;
} EachSize;

static bool specialise_poly(Poly *r, const Poly *p, const Symbol *size, const Scalar *n) {
    g_auto(Poly) sum = POLY_ZERO, product = POLY_ZERO, factor = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_TERMS (term, p) {
        if (!scalar_specialise(&coefficient, &term->coefficient, size, n))
            return false;
        poly_replace(&product, poly_constant(&coefficient));
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            poly_replace(&factor, poly_atom(atom));
            if (poly_mentions_symbol(&atom->argument, size)) {
                if (!specialise_poly(&factor, &atom->argument, size, n))
                    return false;
                poly_function(&factor, atom->ring, atom->kind, &factor);
            }
            poly_pow(&factor, &factor, power->exponent);
            poly_mul(&product, &product, &factor);
        }
        poly_addmul(&sum, &product, &SCALAR(1));
    }
    poly_replace(r, poly_take(&sum));
    return true;
}

static bool value_of_size(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const EachSize *each = data;
    Engine *engine = engine_of_size(each->engine, n, provisos->error);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, provisos->error);
    const Symbol *size = field_constant(draft.provisos.field, "n");
    g_auto(Poly) x = POLY_ZERO, given = POLY_ZERO;
    if (!specialise_poly(&x, &each->x, size, &(Scalar){{*n, 1}, NULL}) ||
        !specialise_poly(&given, &each->given, size, &(Scalar){{*n, 1}, NULL}))
        return fail(provisos->error, NO_SPAN, "division by zero");
    bool always = poly_is_constant(&given) && given.length;
    g_autoptr(Formula) f = engine_moment(&draft, &x, each->order, always ? NULL : &given);
    if (!f || !formula_value(r, f, n, &draft.provisos))
        return false;
    conditions_extend(provisos->where, draft.provisos.where);
    return true;
}

static void each_size_free(void *data) {
    EachSize *each = data;
    poly_clear(&each->x);
    poly_clear(&each->given);
    g_free(each);
}

static Formula *size_by_size(const Attempt *attempt, const MomentQuestion *question) {
    static const TermsKind EACH_SIZE = {.value = value_of_size, .release = each_size_free};
    EachSize each = {attempt->engine, poly_copy(question->x),
                     question->given ? poly_copy(question->given) : poly_monomial(NULL),
                     question->order};
    return formula_of_terms(terms_new(&EACH_SIZE, g_memdup2(&each, sizeof each)));
}

/* The size from which a condition on it alone holds, or -1. */
static int holds_from(const Condition *condition, const Symbol *size, const Conditions *facts) {
    g_auto(Scalar) n = SCALAR(0), later = SCALAR(0);
    scalar_set_symbol(&n, size);
    for (int from = 0; from <= LIMIT_EXCEPTIONAL_SIZES; from++) {
        if (scalar_specialise(&later, &condition->value, size, &n) &&
            !(scalar_signs(&later, facts) & ~condition->signs))
            return from;
        scalar_add(&n, &n, &SCALAR(1));
    }
    return -1;
}

/* Moves the conditions that large sizes meet into the number of sizes that may not. */
static int exceptional_sizes(Conditions *where, const Symbol *size, const Conditions *facts) {
    int count = 0;
    for (guint i = where->len; i--;) {
        int from = scalar_mentions(&condition_at(where, i)->value, size)
                       ? holds_from(condition_at(where, i), size, facts)
                       : -1;
        if (from >= 0)
            g_array_remove_index(where, i);
        count = MAX(count, from);
    }
    return count;
}

static bool holds_in_the_end(const Condition *condition, const Symbol *size,
                             const Conditions *facts) {
    g_auto(Scalar) slope = SCALAR(0);
    scalar_derivative(&slope, &condition->value, size);
    Signs signs = scalar_signs(&slope, facts);
    return condition->signs == SIGN_NOT_ZERO ||
           (scalar_is_rational(&slope) && signs != SIGN_ZERO && !(signs & ~condition->signs));
}

bool sizes_are_restricted(const Provisos *provisos) {
    const Symbol *size = field_constant(provisos->field, "n");
    for (guint i = 0; i < provisos->where->len; i++) {
        const Condition *condition = condition_at(provisos->where, i);
        if (scalar_mentions(&condition->value, size) &&
            !holds_in_the_end(condition, size, provisos->facts))
            return true;
    }
    return false;
}

Conditions *conditions_at_size(const Provisos *provisos, slong n) {
    const Symbol *size = field_constant(provisos->field, "n");
    g_autoptr(Conditions) there = conditions_new();
    g_auto(Scalar) value = SCALAR(0);
    for (guint i = 0; i < provisos->where->len; i++) {
        const Condition *condition = condition_at(provisos->where, i);
        if (!scalar_specialise(&value, &condition->value, size, &SCALAR(n)) ||
            !conditions_require(there, provisos->facts, &value, condition->signs))
            return NULL;
    }
    return g_steal_pointer(&there);
}

/* The program's own values at the first sizes, as far back as it has them. */
static Formula *with_first_values(const Formula *general, const Formula *each, int count,
                                  const Provisos *provisos) {
    g_autoptr(GArray) first = scalar_array_new((guint)MAX(count, general->start));
    int start = (int)first->len;
    while (start && formula_probe(scalar_at(first, start - 1), each, start - 1, provisos))
        start--;
    return formula_with_first(general, first, start, provisos);
}

static Formula *in_size(const Attempt *attempt, const MomentQuestion *question,
                        const Formula *each) {
    const Provisos *provisos = attempt->provisos;
    const Symbol *size = field_constant(provisos->field, "n");
    g_autoptr(Formula) f = ladder_climb(attempt, question, false);
    g_auto(Scalar) value = SCALAR(0);
    if (f && formula_get_constant(&value, f) && scalar_mentions(&value, size)) {
        provisos_require_defined(provisos, &value);
        formula_unref(f);
        f = analysis_of_size(&value, size, provisos);
    }
    if (!f)
        return NULL;
    int count = exceptional_sizes(provisos->where, size, provisos->facts);
    return count || f->start ? with_first_values(f, each, count, provisos) : g_steal_pointer(&f);
}

Formula *sized_moment(const Attempt *attempt, const MomentQuestion *question) {
    g_autoptr(Formula) each = size_by_size(attempt, question);
    g_autoptr(Error) error = NULL;
    Provisos provisos = *attempt->provisos;
    g_autoptr(Conditions) where = provisos.where = conditions_new();
    provisos.error = &error;
    Attempt own = *attempt;
    own.provisos = &provisos;
    g_autoptr(Formula) f = in_size(&own, question, each);
    g_autoptr(Conditions) last =
        f && question->horizon >= 0 ? conditions_at_size(&provisos, question->horizon) : NULL;
    if (question->horizon >= 0 && !last)
        return g_steal_pointer(&each);
    conditions_extend(attempt->provisos->where, where);
    error_pass(attempt->provisos->error, &error);
    return g_steal_pointer(&f);
}
