#include "query/derivative.h"

#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "base/each.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "model/arithmetic.h"
#include "summation/calls.h"
#include "summation/ratios.h"
#include "summation/sequences.h"
#include "summation/slopes.h"

static Formula *number(slong numerator, ulong denominator) {
    g_auto(Scalar) value = SCALAR(0);
    scalar_set_si(&value, numerator, denominator);
    return formula_constant(&value);
}

static Formula *square_of(const Formula *x) {
    return formula_power(formula_ref(x), 2);
}

/* The derivative of a power or a function in its operand. */
static Formula *outer_derivative(const Formula *f, Field *field) {
    const Formula *x = f->parts->pdata[0];
    const char *name = f->function;
    if (!name)
        return formula_mul(number(f->exponent, 1), formula_power(formula_ref(x), f->exponent - 1));
    if (g_str_equal(name, "sqrt"))
        return formula_div(number(1, 2), formula_ref(f));
    if (g_str_equal(name, "exp"))
        return formula_ref(f);
    if (g_str_equal(name, "log"))
        return formula_power(formula_ref(x), -1);
    if (g_str_equal(name, "abs"))
        return formula_div(formula_ref(x), formula_ref(f));
    if (g_str_equal(name, "sin"))
        return formula_function("cos", formula_ref(x));
    if (g_str_equal(name, "cos"))
        return formula_mul(number(-1, 1), formula_function("sin", formula_ref(x)));
    if (g_str_equal(name, "atan"))
        return formula_power(formula_add(number(1, 1), square_of(x)), -1);
    if (g_str_equal(name, "acos"))
        return formula_div(number(-1, 1),
                           formula_function("sqrt", formula_sub(number(1, 1), square_of(x))));
    g_auto(Scalar) factor = SCALAR(0);
    scalar_set_pi(&factor, field);
    scalar_sqrt(&factor, field, &factor);
    scalar_div(&factor, &SCALAR(2), &factor);
    return formula_scaled(formula_function("exp", formula_mul(number(-1, 1), square_of(x))),
                          &factor);
}

typedef struct {
    Formula *formula;
    const Symbol *constant;
    Scalar value; /* which the constant takes, where these are the formula's own terms */
} Slope;

static bool slope_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Slope *slope = data;
    if (!formula_value(r, slope->formula, n, provisos))
        return false;
    scalar_derivative(r, r, slope->constant);
    return true;
}

static bool special_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Slope *slope = data;
    return formula_value(r, slope->formula, n, provisos) &&
           (scalar_specialise(r, r, slope->constant, &slope->value) ||
            fail(provisos->error, NO_SPAN, "the derivative is undefined at this value of %s",
                 slope->constant->name));
}

static void slope_free(void *data) {
    scalar_clear(&((Slope *)data)->value);
    formula_unref(((Slope *)data)->formula);
    g_free(data);
}

static const TermsKind SLOPE = {.value = slope_value, .release = slope_free};
static const TermsKind SPECIAL = {.value = special_value, .release = slope_free};

/* The values of a leaf, as one of these kinds changes them; with a form, the first few only. */
static Formula *changed_terms(const TermsKind *kind, Slope slope, const Closed *form, slong from,
                              const Provisos *provisos) {
    g_autoptr(Formula) each = formula_of_terms(terms_new(kind, g_memdup2(&slope, sizeof slope)));
    g_autoptr(GArray) first = scalar_array_new(form ? (guint)from : 0);
    each->start = slope.formula->start;
    for (int n = each->start; n < (int)first->len; n++)
        if (!formula_value(scalar_at(first, n), each, &(fmpz){n}, provisos))
            return NULL;
    Formula *f = form ? formula_of_closed(form, first) : formula_ref(each);
    f->start = each->start;
    return f;
}

static Formula *terms_derivative(const Formula *f, const Symbol *constant,
                                 const Provisos *provisos) {
    slong from = 0;
    g_autoptr(Closed) form = formula_get_closed(&from, f);
    g_autoptr(Closed) slope = form ? closed_derivative(form, constant) : NULL;
    return changed_terms(&SLOPE, (Slope){formula_ref(f), constant, SCALAR(0)}, slope, from,
                         provisos);
}

typedef struct {
    const Symbol *constant;
    bool smooth;
} Smoothness;

static void note_smooth(const Scalar *s, void *data) {
    Smoothness *found = data;
    found->smooth &= scalar_is_smooth(s, found->constant);
}

static bool has_derivative(const Formula *f, const Symbol *constant) {
    Smoothness found = {constant, !f->function || is_scalar_function(f->function)};
    if (!f->parts)
        formula_visit(f, note_smooth, &found);
    return found.smooth;
}

Formula *formula_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos) {
    if (!has_derivative(f, constant)) {
        fail(provisos->error, NO_SPAN, "this has no derivative in %s that can be written down",
             constant->name);
        return NULL;
    }
    if (f->terms)
        return terms_derivative(f, constant, provisos);
    if (f->sequence) {
        Formula *leaf = formula_of(sequence_derivative(f->sequence, constant, provisos->error));
        if (leaf)
            leaf->start = f->start;
        return leaf;
    }
    GPtrArray *terms = formula_array_new();
    FOR_EACH (const Formula, part, f->parts) {
        Formula *term = formula_derivative(part, constant, provisos);
        if (f->kind == FORMULA_PRODUCT) {
            FOR_EACH (const Formula, other, f->parts)
                if (other_index != part_index)
                    term = formula_mul(term, formula_ref(other));
        } else if (f->kind != FORMULA_SUM) {
            term = formula_mul(term, outer_derivative(f, provisos->field));
        }
        g_ptr_array_add(terms, term);
    }
    return formula_combine(FORMULA_SUM, terms);
}

bool provisos_require_interior(const Provisos *provisos, const Symbol *constant) {
    for (guint i = 0; i < provisos->where->len; i++) {
        Condition *condition = condition_at(provisos->where, i);
        if (!scalar_mentions(&condition->value, constant))
            continue;
        if (condition->signs == SIGN_ZERO) {
            fail(provisos->error, NO_SPAN, "%s cannot vary alone: an equation ties it down",
                 constant->name);
            return error_hint(provisos->error, "say what varies with it, as in 'with q = 1 - p'");
        }
        condition->signs &= SIGN_NOT_ZERO;
    }
    return true;
}

Formula *engine_derivative(AnswerDraft *draft, const Poly *p, const Symbol *constant) {
    Cache *cache = engine_cache(draft->engine);
    BackwardPass pass = draft_pass(draft);
    g_auto(Poly) reduced = poly_copy(p);
    if (!cache_reduce(&reduced, cache, &pass))
        return NULL;
    g_autoptr(System) system = system_of_derivative(cache, &reduced, constant, &pass);
    return system ? formula_of(solve_system(system, engine_paths(draft->engine), pass.error))
                  : NULL;
}

typedef struct {
    const Symbol *constant;
    const Scalar *value;
} Binding;

static bool specialise(Scalar *s, const Binding *binding) {
    return scalar_specialise(s, s, binding->constant, binding->value);
}

/* The recurrence and the first terms have no pole where the closed form has one. */
static Sequence *specialise_sequence(const Sequence *s, const void *binding, Error **error) {
    g_autoptr(Annihilator) general = annihilator_new();
    sequence_annihilate(general, s);
    g_auto(Univariate) product = univariate_constant(&SCALAR(1)), power = UNIVARIATE_ZERO;
    for (guint i = 0; i < general->len; i++) {
        univariate_pow(&power, &eigenfactor_at(general, i)->factor,
                       eigenfactor_at(general, i)->multiplicity);
        univariate_mul(&product, &product, &power);
    }
    g_autoptr(GArray) terms = sequence_terms(s, (guint)product.length - 1);
    for (guint k = 0; k < terms->len; k++)
        if (!specialise(scalar_at(terms, k), binding) ||
            !specialise(&product.coefficients[k], binding)) {
            fail(error, NO_SPAN, "the formula for the derivative is undefined at this value of %s",
                 ((const Binding *)binding)->constant->name);
            return NULL;
        }
    g_autoptr(Annihilator) special = annihilator_of(&product);
    annihilator_make_coprime(special);
    return sequence_from_terms(special, terms, error);
}

/* A closed form goes through a scalar in n, since its sums and products may merge. */
static Formula *specialise_terms(const Formula *f, const Binding *binding,
                                 const Provisos *provisos) {
    const Symbol *n = counter_symbol(provisos->field);
    g_autoptr(Conditions) ignored = conditions_new();
    Provisos quiet = {provisos->field, provisos->facts, ignored, NULL};
    g_auto(Scalar) general = counter_plus(n, 0);
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    g_autoptr(Formula) special =
        formula_at_scalar(&general, f, &general, &quiet) && specialise(&general, binding)
            ? formula_of_scalar(&general, n, &quiet)
            : NULL;
    bool closed = special && !formula_regular_from(special) &&
                  ratio_of_formula(&form, special, &(Conversion){&quiet, .eager = false}) &&
                  !form.bottom;
    Slope slope = {formula_ref(f), binding->constant, scalar_copy(binding->value)};
    return changed_terms(&SPECIAL, slope, closed ? form.top : NULL,
                         MAX(form.regular, formula_regular_from(f)), provisos);
}

static Formula *specialise_formula(const Formula *f, const Binding *binding,
                                   const Provisos *provisos) {
    if (formula_is_c_finite(f))
        return formula_map(f, specialise_sequence, binding, provisos->error);
    if (f->terms)
        return specialise_terms(f, binding, provisos);
    g_autoptr(GPtrArray) parts = formula_array_new();
    FOR_EACH (const Formula, part, f->parts) {
        g_ptr_array_add(parts, specialise_formula(part, binding, provisos));
        if (!parts->pdata[part_index])
            return NULL;
    }
    Formula *special = formula_like(f, g_steal_pointer(&parts));
    special->start = f->start;
    return special;
}

Formula *formula_specialise(const Formula *f, const Symbol *constant, const Scalar *value,
                            const Provisos *provisos) {
    Binding binding = {constant, value};
    g_autoptr(Conditions) general = conditions_new();
    conditions_extend(general, provisos->where);
    g_array_set_size(provisos->where, 0);
    for (guint i = 0; i < general->len; i++) {
        Condition *condition = condition_at(general, i);
        if (!specialise(&condition->value, &binding) ||
            !provisos_require(provisos, &condition->value, condition->signs)) {
            fail(provisos->error, NO_SPAN, "the derivative is not known at this value of %s",
                 constant->name);
            return NULL;
        }
    }
    return specialise_formula(f, &binding, provisos);
}
