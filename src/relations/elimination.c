#include "relations/elimination.h"

#include "base/each.h"
#include "formula/surds.h"
#include "relations/groebner.h"
#include "relations/orbit.h"

/* The hidden unknowns are the factors' coefficients of z^n from the first on, and from the last
 * backward n and the parts of formulas that are no polynomials. */
typedef struct {
    GArray *factors;
    int coefficients, others;
    GPtrArray *equations;
    Gap *gap;
} Parameters;

enum { COUNTER = HIDDEN(LIMIT_UNKNOWNS - 1) };

static void note_gap(Parameters *parameters, Gap gap) {
    *parameters->gap = MAX(*parameters->gap, gap);
}

static bool has_room(const Parameters *parameters) {
    return parameters->coefficients + parameters->others <= LIMIT_UNKNOWNS;
}

/* The number of its first coefficient. */
static int find_factor(Parameters *parameters, const Univariate *factor) {
    int first = 0;
    for (guint i = 0; i < parameters->factors->len; i++) {
        if (factors_agree(univariate_at(parameters->factors, i), factor))
            return first;
        first += univariate_at(parameters->factors, i)->length - 1;
    }
    Univariate copy = univariate_copy(factor);
    g_array_append_val(parameters->factors, copy);
    parameters->coefficients += factor->length - 1;
    /* With the product of the roots as a base, the identities have lower degrees. */
    g_auto(Scalar) product = SCALAR(0);
    scalar_scale(&product, &factor->coefficients[0], factor->length % 2 ? 1 : -1, 1);
    g_auto(Univariate) norm = univariate_with_root(&product);
    if (!scalar_is_one(&product))
        find_factor(parameters, &norm);
    return first;
}

static bool add_component(Multivariate *r, Parameters *parameters, const Component *component) {
    const Univariate *factor = &component->factor;
    bool level = factor->length == 2 && scalar_equal(&factor->coefficients[0], &SCALAR(-1));
    int first = level ? 0 : find_factor(parameters, factor);
    if (!has_room(parameters) || component->weights->len > LIMIT_RELATION_DEGREE)
        return false;
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    for (guint j = 0; j < component->weights->len; j++) {
        g_auto(Univariate) weight = univariate_copy(univariate_at(component->weights, j));
        for (int k = 0; k < factor->length - 1; k++) {
            Exponents e = EXPONENTS_ONE;
            exponents_raise(&e, COUNTER, (int)j);
            exponents_raise(&e, HIDDEN(first + k), !level);
            multivariate_add_term(r, &e, univariate_coefficient(&weight, factor->length - 2));
            univariate_mulmod(&weight, &weight, &z, factor);
        }
    }
    return true;
}

/* These return NULL past a limit. */
static Multivariate *from_sequence(Parameters *parameters, const Sequence *s) {
    g_autoptr(Multivariate) sum = multivariate_new();
    for (guint i = 0; i < s->components->len; i++)
        if (!add_component(sum, parameters, component_at(s, i)))
            return NULL;
    return g_steal_pointer(&sum);
}

static Multivariate *new_unknown(Parameters *parameters) {
    parameters->others++;
    return has_room(parameters) ? multivariate_unknown(COUNTER + parameters->others - 1) : NULL;
}

static Multivariate *product_of(const Multivariate *a, const Multivariate *b) {
    return a && b && multivariate_degree(a) + multivariate_degree(b) <= LIMIT_RELATION_DEGREE
               ? multivariate_mul(a, b)
               : NULL;
}

static bool equate(Parameters *parameters, const Multivariate *a, const Multivariate *b) {
    if (!a || !b)
        return false;
    Multivariate *difference = multivariate_new();
    multivariate_addmul(difference, a, &EXPONENTS_ONE, &SCALAR(1));
    multivariate_addmul(difference, b, &EXPONENTS_ONE, &SCALAR(-1));
    g_ptr_array_add(parameters->equations, difference);
    return true;
}

static Multivariate *from_power(Parameters *parameters, Multivariate *base, int exponent) {
    g_autoptr(Multivariate) result = multivariate_constant(&SCALAR(1));
    g_autoptr(Multivariate) factor = exponent < 0 ? new_unknown(parameters) : g_array_ref(base);
    g_autoptr(Multivariate) unit = exponent < 0 ? product_of(factor, base) : NULL;
    if (exponent < 0 && !equate(parameters, unit, result))
        return NULL;
    for (int i = 0; result && i < ABS(exponent); i++) {
        g_autoptr(Multivariate) before = g_steal_pointer(&result);
        result = product_of(before, factor);
    }
    return g_steal_pointer(&result);
}

/* Of a root or an absolute value the square is known, and of other functions nothing. */
static Multivariate *from_function(Parameters *parameters, const char *name,
                                   const Multivariate *argument) {
    note_gap(parameters, GAP_FUNCTIONS);
    g_autoptr(Multivariate) value = new_unknown(parameters), square = product_of(value, value);
    if (g_str_equal(name, "abs")) {
        g_autoptr(Multivariate) other = product_of(argument, argument);
        equate(parameters, square, other);
    } else if (g_str_equal(name, "sqrt")) {
        equate(parameters, square, argument);
    }
    return g_steal_pointer(&value);
}

static Multivariate *from_formula(Parameters *parameters, const Formula *f) {
    g_autoptr(Sequence) whole = formula_is_total(f) ? formula_sequence(f, NULL) : NULL;
    if (whole)
        return from_sequence(parameters, whole);
    if (!f->parts)
        return from_function(parameters, "", NULL);
    g_autoptr(Multivariate) result = from_formula(parameters, f->parts->pdata[0]);
    if (result && f->kind == FORMULA_POWER)
        return from_power(parameters, result, f->exponent);
    if (result && f->kind != FORMULA_SUM && f->kind != FORMULA_PRODUCT)
        return from_function(parameters, f->function ? f->function : "", result);
    for (guint i = 1; result && i < f->parts->len; i++) {
        g_autoptr(Multivariate) before = g_steal_pointer(&result);
        g_autoptr(Multivariate) part = from_formula(parameters, f->parts->pdata[i]);
        if (part && f->kind == FORMULA_SUM)
            multivariate_addmul(part, before, &EXPONENTS_ONE, &SCALAR(1));
        result = f->kind == FORMULA_SUM ? g_steal_pointer(&part) : product_of(before, part);
    }
    return g_steal_pointer(&result);
}

static Multivariate *homogenised(const Multivariate *p, int unknown) {
    Multivariate *r = multivariate_new();
    int degree = multivariate_degree(p);
    for (guint i = 0; i < p->len; i++) {
        Exponents e = summand_at(p, i)->exponents;
        exponents_raise(&e, unknown, degree - e.degree);
        multivariate_add_term(r, &e, &summand_at(p, i)->coefficient);
    }
    return r;
}

/* In the equations each query is a power of its unknown, as high as the degree of its formula. Made
 * homogeneous by one more unknown, they are solved degree by degree, and nothing swells. */
static GPtrArray *eliminate_weighted(const GPtrArray *equations, const int *weights, guint count) {
    g_autoptr(GPtrArray) even = multivariate_array_new(), plain = multivariate_array_new();
    FOR_EACH (const Multivariate, p, equations)
        g_ptr_array_add(even, homogenised(p, KEPT((int)count)));
    g_autoptr(GPtrArray) weighted = groebner_eliminate(even);
    FOR_EACH (const Multivariate, p, weighted) {
        g_ptr_array_add(plain, multivariate_new());
        for (guint i = 0; i < p->len; i++) {
            Exponents e = EXPONENTS_ONE;
            for (int k = 0; k < (int)count; k++)
                exponents_raise(&e, KEPT(k), summand_at(p, i)->exponents.of[KEPT(k)] / weights[k]);
            multivariate_add_term(plain->pdata[p_index], &e, &summand_at(p, i)->coefficient);
        }
    }
    return weighted ? groebner_eliminate(plain) : NULL;
}

GPtrArray *eliminate_counter(const GPtrArray *formulas, Gap *gap) {
    g_assert(formulas->len < LIMIT_UNKNOWNS);
    g_autoptr(GArray) factors = univariate_array_new(0);
    g_autoptr(GPtrArray) equations = multivariate_array_new();
    Parameters parameters = {factors, 0, 1, equations, gap};
    bool fits = true;
    int weights[LIMIT_UNKNOWNS];
    FOR_EACH (const Formula, f, formulas) {
        g_autoptr(Multivariate) name = multivariate_unknown(KEPT((int)f_index));
        g_autoptr(Multivariate) value = fits ? from_formula(&parameters, f) : NULL;
        weights[f_index] = value ? MAX(1, multivariate_degree(value)) : 1;
        exponents_raise(&summand_at(name, 0)->exponents, KEPT((int)f_index), weights[f_index] - 1);
        fits = equate(&parameters, name, value);
    }
    if (fits && !orbit_add_relations(equations, factors))
        note_gap(&parameters, GAP_ROOTS);
    GPtrArray *basis = fits ? eliminate_weighted(equations, weights, formulas->len) : NULL;
    if (!basis)
        note_gap(&parameters, GAP_LIMIT);
    return basis ? basis : multivariate_array_new();
}
