#include "model/functions.h"

#include "algebra/partial.h"
#include "algebra/waves.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/whole.h"

static Ring *ring_of(const NameScope *scope) {
    return scope->program->ring;
}

bool poly_invert(Poly *r, const NameScope *scope) {
    /* At one size, as at n = 0, a divisor may be zero in a loop that is not entered. */
    bool one_size = scope->growing && scope->program->names_size && !scope->program->tree->sized;
    if (poly_is_constant(r) && !one_size && !checked_divisor(poly_constant_term(r), scope->error))
        return false;
    if (poly_is_constant(r) && scope->growing && !scope->names &&
        !scalar_is_numeric(poly_constant_term(r)))
        scalar_array_add(scope->growing->divisors, poly_constant_term(r));
    poly_function(r, ring_of(scope), ATOM_RECIPROCAL, r);
    return true;
}

static bool apply_floor(Poly *r, const NameScope *scope, slong sign);

/* For a whole k, (-b)^k is b^k*(1 - 2*(k % 2)). */
static bool raise_negative(Poly *r, const NameScope *scope, const Poly *exponent) {
    g_auto(Poly) sign = poly_copy(exponent);
    poly_scale(&sign, &(Scalar){{1, 2}, NULL});
    apply_floor(&sign, scope, 1);
    poly_scale(&sign, &SCALAR(4));
    poly_addmul(&sign, exponent, &SCALAR(-2));
    poly_add_constant(&sign, &SCALAR(1));
    poly_scale(r, &SCALAR(-1));
    if (!poly_raise(r, scope, exponent))
        return false;
    poly_mul(r, r, &sign);
    return true;
}

bool poly_raise(Poly *r, const NameScope *scope, const Poly *exponent) {
    g_auto(Scalar) base = scalar_copy(poly_constant_term(r));
    const Scalar *k = poly_constant_term(exponent);
    Field *field = ring_field(ring_of(scope));
    slong times;
    if (poly_is_constant(r) && poly_is_constant(exponent)) {
        if (!checked_power(&base, field, &base, k, scope->error))
            return false;
        scalar_resolve(&base, scope->program->facts);
        poly_replace(r, poly_constant(&base));
    } else if (poly_is_constant(r) && checked_function(&base, field, "log", &base, NULL)) {
        poly_replace(r, poly_copy(exponent));
        poly_scale(r, &base);
        poly_function(r, ring_of(scope), ATOM_EXP, r);
    } else if (poly_is_constant(r) && scalar_numeric_signs(&base) == SIGN_NEGATIVE &&
               !scope->growing && (!scope->names || scope->sees_variables) &&
               poly_is_whole(exponent, scope->program, NULL)) {
        return raise_negative(r, scope, exponent);
    } else if (poly_is_constant(exponent) && scalar_is_integer(k) &&
               (!scalar_get_si(&times, k, -LIMIT_DEGREE, LIMIT_DEGREE) ||
                !poly_pow_fits(r, FLINT_ABS(times)))) {
        return fail(scope->error, NO_SPAN,
                    "this power exceeds the limit on degrees (%d) or terms (%d)", LIMIT_DEGREE,
                    LIMIT_TERMS);
    } else {
        poly_general_power(r, ring_of(scope), r, exponent);
    }
    return true;
}

/* x if it is positive, else 0. */
static void positive_part(Poly *r, Ring *ring) {
    g_auto(Poly) positive = POLY_ZERO;
    poly_function(&positive, ring, ATOM_POSITIVE, r);
    poly_mul(r, r, &positive);
}

static bool apply_floor(Poly *r, const NameScope *scope, slong sign) {
    poly_scale(r, &SCALAR(sign));
    poly_function(r, ring_of(scope), ATOM_FLOOR, r);
    poly_scale(r, &SCALAR(sign));
    return true;
}

/* Python's int rounds towards zero. */
static bool apply_int(Poly *r, const NameScope *scope) {
    g_auto(Poly) up = poly_copy(r), positive = POLY_ZERO;
    poly_function(&positive, ring_of(scope), ATOM_POSITIVE, r);
    if (!apply_floor(r, scope, 1) || !apply_floor(&up, scope, -1))
        return false;
    poly_addmul(r, &up, &SCALAR(-1));
    poly_mul(r, r, &positive);
    poly_addmul(r, &up, &SCALAR(1));
    return true;
}

static bool apply_to_constant(Poly *r, const NameScope *scope, const Node *call) {
    g_auto(Scalar) value = scalar_copy(poly_constant_term(r));
    if (!checked_function(&value, ring_field(ring_of(scope)), call->name, &value, scope->error))
        return false;
    scalar_resolve(&value, NULL);
    poly_replace(r, poly_constant(&value));
    return !scalar_has_kind(&value, SYMBOL_I) ||
           fail(scope->error, call->span, "this is not a real number");
}

static bool apply_unary(Poly *r, const NameScope *scope, const Node *call) {
    static const struct {
        const char *name;
        AtomKind kind;
    } ATOMS[] = {{"exp", ATOM_EXP},
                 {"cos", ATOM_COS},
                 {"sin", ATOM_SIN},
                 {"sqrt", ATOM_SQRT},
                 {"log", ATOM_LOG}};
    if (node_is_call(call, "floor") || node_is_call(call, "ceil"))
        return apply_floor(r, scope, node_is_call(call, "floor") ? 1 : -1);
    if (node_is_call(call, "int"))
        return apply_int(r, scope);
    for (size_t i = 0; i < G_N_ELEMENTS(ATOMS); i++)
        if (node_is_call(call, ATOMS[i].name) &&
            (ATOMS[i].kind <= ATOM_SIN || !poly_is_constant(r))) {
            poly_function(r, ring_of(scope), ATOMS[i].kind, r);
            return true;
        }
    if (poly_is_constant(r))
        return apply_to_constant(r, scope, call);
    if (!node_is_call(call, "abs"))
        return fail(scope->error, call->span, "the argument of %s must be constant", call->name);
    g_auto(Poly) part = poly_copy(r);
    positive_part(&part, ring_of(scope));
    poly_scale(r, &SCALAR(-1));
    poly_addmul(r, &part, &SCALAR(2));
    return true;
}

/* Each argument, where it is the first to reach the extreme. No indicator then stands in another.
 */
static bool apply_extreme_of_many(Poly *r, const NameScope *scope, const Node *call, slong sign) {
    g_autoptr(GArray) values = poly_array_new(0);
    poly_array_add(values, poly_take(r));
    for (int i = 1; i < call->count; i++) {
        poly_array_add(values, POLY_ZERO);
        if (!evaluate(poly_at(values, i), scope, call->children[i]))
            return false;
    }
    for (int i = 0; i < call->count; i++) {
        g_auto(Poly) part = poly_copy(poly_at(values, i));
        for (int j = 0; j < call->count; j++) {
            g_auto(Poly) lead = POLY_ZERO;
            poly_addmul(&lead, poly_at(values, MAX(i, j)), &SCALAR(sign));
            poly_addmul(&lead, poly_at(values, MIN(i, j)), &SCALAR(-sign));
            poly_function(&lead, ring_of(scope), ATOM_POSITIVE, &lead);
            if (j >= i)
                poly_replace(&lead, poly_complement(&lead));
            if (!checked_mul(&part, &lead, scope, call))
                return false;
        }
        poly_addmul(r, &part, &SCALAR(1));
    }
    return true;
}

static bool apply_extreme(Poly *r, const NameScope *scope, const Node *call) {
    slong sign = node_is_call(call, "max") ? 1 : -1;
    if (call->count > 4)
        return apply_extreme_of_many(r, scope, call, sign);
    g_auto(Poly) gain = POLY_ZERO;
    for (int i = 1; i < call->count; i++) {
        if (!evaluate(&gain, scope, call->children[i]))
            return false;
        poly_addmul(&gain, r, &SCALAR(-1));
        poly_scale(&gain, &SCALAR(sign));
        if (gain.length > LIMIT_TERMS / 2)
            return fail(scope->error, call->span, "this exceeds the limit of %d terms",
                        LIMIT_TERMS);
        positive_part(&gain, ring_of(scope));
        poly_addmul(r, &gain, &SCALAR(sign));
    }
    return true;
}

static bool apply_mod(Poly *r, const NameScope *scope, const Node *call) {
    g_auto(Poly) divisor = POLY_ZERO;
    if (!evaluate(&divisor, scope, call->children[1]))
        return false;
    g_auto(Poly) multiple = poly_copy(&divisor);
    if (!poly_invert(&multiple, scope) || !checked_mul(&multiple, r, scope, call) ||
        !apply_floor(&multiple, scope, 1) || !checked_mul(&multiple, &divisor, scope, call))
        return false;
    poly_addmul(r, &multiple, &SCALAR(-1));
    return true;
}

/* factorial(k), rising(a, k) and choose(a, k): each is a product of k factors. */
static bool apply_factorial(Poly *r, const NameScope *scope, const Node *call) {
    bool plain = node_is_call(call, "factorial"), falling = node_is_call(call, "choose");
    g_auto(Poly) factor = plain ? poly_monomial(NULL) : poly_copy(r);
    g_auto(Scalar) length = SCALAR(0);
    slong k;
    if (!evaluate_constant(&length, scope, call->children[call->count - 1], "this argument"))
        return false;
    if (!scalar_is_integer(&length) && poly_is_constant(r)) {
        const Scalar arguments[] = {*poly_constant_term(r), length};
        g_auto(Scalar) value = SCALAR(0);
        bool ok = checked_call(&value, ring_field(ring_of(scope)), call->name, arguments,
                               call->count, scope->error);
        poly_replace(r, poly_constant(&value));
        return ok;
    }
    if (!scalar_get_si(&k, &length, 0, LIMIT_DEGREE))
        return fail(scope->error, call->span, "%s needs an integer from 0 to the limit of %d",
                    call->name, LIMIT_DEGREE);
    poly_replace(r, poly_monomial(NULL));
    for (slong i = 1; i <= k; i++) {
        if (!checked_mul(r, &factor, scope, call))
            return false;
        poly_add_constant(&factor, &SCALAR(falling ? -1 : 1));
        if (falling)
            poly_scale(r, &(Scalar){{1, i}, NULL});
    }
    return true;
}

bool evaluate_function(Poly *r, const NameScope *scope, const Node *call) {
    static const struct {
        const char *name;
        int count; /* 0 for two or more */
        bool (*apply)(Poly *first, const NameScope *, const Node *);
    } FUNCTIONS[] = {{"min", 0, apply_extreme},      {"max", 0, apply_extreme},
                     {"mod", 2, apply_mod},          {"factorial", 1, apply_factorial},
                     {"rising", 2, apply_factorial}, {"choose", 2, apply_factorial},
                     {NULL, 1, apply_unary}};
    size_t i = 0;
    while (FUNCTIONS[i].name && !node_is_call(call, FUNCTIONS[i].name))
        i++;
    int count = FUNCTIONS[i].count;
    if (count ? call->count != count : call->count < 2)
        return fail(scope->error, call->span, "%s takes %s", call->name,
                    count == 1 ? "1 argument"
                    : count    ? "2 arguments"
                               : "two or more arguments");
    return evaluate(r, scope, call->children[0]) && FUNCTIONS[i].apply(r, scope, call);
}
