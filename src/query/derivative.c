#include "query/derivative.h"

#include "algebra/elementary.h"
#include "base/each.h"
#include "algebra/functions.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "model/arithmetic.h"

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
} Slope;

static bool slope_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Slope *slope = data;
    if (!formula_value(r, slope->formula, n, provisos))
        return false;
    scalar_derivative(r, r, slope->constant);
    return true;
}

static void slope_free(void *data) {
    formula_unref(((Slope *)data)->formula);
    g_free(data);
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
    static const TermsKind SLOPE = {.value = slope_value, .release = slope_free};
    if (!has_derivative(f, constant)) {
        fail(provisos->error, NO_SPAN, "this has no derivative in %s that can be written down", constant->name);
        return NULL;
    }
    if (f->terms)
        return formula_of_terms(terms_new(&SLOPE, g_memdup2(&(Slope){formula_ref(f), constant}, sizeof(Slope))));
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
    return formula_map(f, specialise_sequence, &binding, provisos->error);
}
