#include "query/sized.h"

#include "algebra/functions.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "query/analysis.h"
#include "query/ladder.h"
#include "algebra/waves.h"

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

/* A question that owns its polynomials. It borrows the engine, which outlives what it has solved. */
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
                     question->given ? poly_copy(question->given) : poly_monomial(NULL), question->order};
    return formula_of_terms(terms_new(&EACH_SIZE, g_memdup2(&each, sizeof each)));
}

/* The size from which a condition on it alone holds, or -1. */
static int holds_from(const Condition *condition, const Symbol *size, const Conditions *facts) {
    g_auto(Scalar) n = SCALAR(0), later = SCALAR(0);
    scalar_set_symbol(&n, size);
    for (int from = 0; from <= LIMIT_EXCEPTIONAL_SIZES; from++) {
        if (scalar_specialise(&later, &condition->value, size, &n) && !(scalar_signs(&later, facts) & ~condition->signs))
            return from;
        scalar_add(&n, &n, &SCALAR(1));
    }
    return -1;
}

/* Moves the conditions that large sizes meet into the number of sizes that may not. */
static int exceptional_sizes(Conditions *where, const Symbol *size, const Conditions *facts) {
    int count = 0;
    for (guint i = where->len; i--;) {
        int from = scalar_mentions(&condition_at(where, i)->value, size) ? holds_from(condition_at(where, i), size, facts) : -1;
        if (from >= 0)
            g_array_remove_index(where, i);
        count = MAX(count, from);
    }
    return count;
}

/* Corrects the first values, as far back as both the formula and the program have one. */
static Formula *with_first_values(const Formula *general, const Formula *each, int count, const Provisos *provisos) {
    g_autoptr(Formula) f = formula_shift(general, 0, provisos->error);
    g_autoptr(Sequence) corrections = sequence_zero();
    g_auto(Scalar) exact = SCALAR(0), formal = SCALAR(0);
    if (!f)
        return NULL;
    int start = MAX(count, f->start);
    if (f->sequence)
        f->start = 0;
    for (; start && formula_probe(&exact, each, start - 1, provisos) && formula_probe(&formal, f, start - 1, provisos); start--) {
        scalar_sub(&exact, &exact, &formal);
        sequence_set_value(corrections, (guint)start - 1, &exact);
    }
    Formula *mended = sequence_is_zero(corrections) ? formula_ref(f) : formula_add(formula_ref(f), formula_of(sequence_ref(corrections)));
    mended->start = start;
    return mended;
}

static Formula *in_size(const Attempt *attempt, const MomentQuestion *question, const Formula *each) {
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

/* The program itself, at the sizes before its formula has a value. */
typedef struct {
    Formula *first, *later;
} Spliced;

static const Formula *part_for(const Spliced *spliced, const fmpz *n) {
    return fmpz_cmp_si(n, spliced->later->start) < 0 ? spliced->first : spliced->later;
}

static bool spliced_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    return formula_value(r, part_for(data, n), n, provisos);
}

static void spliced_free(void *data) {
    formula_unref(((Spliced *)data)->first);
    formula_unref(((Spliced *)data)->later);
    g_free(data);
}

/* Takes over the later part. */
static Formula *spliced(const Formula *first, Formula *later) {
    static const TermsKind SPLICED = {.value = spliced_value, .release = spliced_free};
    return formula_of_terms(terms_new(&SPLICED, g_memdup2(&(Spliced){formula_ref(first), later}, sizeof(Spliced))));
}

Formula *sized_moment(const Attempt *attempt, const MomentQuestion *question) {
    g_autoptr(Formula) each = size_by_size(attempt, question);
    g_autoptr(Error) error = NULL;
    Provisos provisos = *attempt->provisos;
    g_autoptr(Conditions) where = provisos.where = conditions_new();
    provisos.error = &error;
    Attempt own = *attempt;
    own.provisos = &provisos;
    Formula *f = in_size(&own, question, each);
    if (!f && question->horizon >= 0)
        return g_steal_pointer(&each);
    conditions_extend(attempt->provisos->where, where);
    error_pass(attempt->provisos->error, &error);
    bool near = question->horizon >= 0 && question->horizon <= LIMIT_TABLE_ROWS;
    return f && f->start && near ? spliced(each, f) : f;
}
