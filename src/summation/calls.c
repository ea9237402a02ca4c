#include "summation/calls.h"

#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/special.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "formula/zero.h"
#include "model/arithmetic.h"
#include "notation/trees.h"
#include "summation/sequences.h"

/* A steeper argument, or a higher order, is left as a call. */
enum { STEEPEST = 12, HIGHEST_ORDER = 100, LARGEST_ARGUMENT = 1 << 16 };

typedef struct {
    const char *name;
    GPtrArray *arguments;
    Field *field;
} Call;

static bool is_power(const Call *call) {
    return g_str_equal(call->name, "^");
}

static bool apply(Scalar *r, const Call *call, const GArray *values, const Provisos *provisos) {
    const Scalar *first = scalar_at(values, 0);
    if (!(is_power(call)
              ? checked_power(r, call->field, first, first + 1, provisos->error)
              : checked_call(r, call->field, call->name, first, (int)values->len, provisos->error)))
        return false;
    scalar_resolve(r, provisos->facts);
    return true;
}

static bool call_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Call *call = data;
    g_autoptr(GArray) values = scalar_array_new(call->arguments->len);
    FOR_EACH (const Formula, argument, call->arguments)
        if (!formula_value(scalar_at(values, argument_index), argument, n, provisos))
            return false;
    return apply(r, call, values, provisos);
}

static void call_release(void *data) {
    g_ptr_array_unref(((Call *)data)->arguments);
    g_free(data);
}

static bool call_fits(void *data, const fmpz *n) {
    const Call *call = data;
    FOR_EACH (const Formula, argument, call->arguments)
        if (!formula_fits(argument, n))
            return false;
    return !is_power(call) || fmpz_cmp_si(n, LARGEST_ARGUMENT) <= 0;
}

static void call_enclose(acb_t r, void *data, const fmpz *n, slong precision) {
    const Call *call = data;
    acb_ptr balls = _acb_vec_init(call->arguments->len);
    FOR_EACH (const Formula, argument, call->arguments)
        formula_enclose(balls + argument_index, argument, n, precision);
    if (is_power(call))
        acb_pow(r, balls, balls + 1, precision);
    else
        enclose_call(r, call->name, balls, (int)call->arguments->len, precision);
    _acb_vec_clear(balls, call->arguments->len);
}

static Node *call_tree(void *data, const Node *counter) {
    const Call *call = data;
    Node *tree = is_power(call) ? node_new(NODE_POWER, NULL) : node_new(NODE_CALL, call->name);
    FOR_EACH (const Formula, argument, call->arguments) {
        g_autoptr(Formula) line = formula_of(formula_sequence(argument, NULL));
        node_append(tree, formula_tree(line ? line : argument, call->field, counter));
    }
    return tree;
}

static void call_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    FOR_EACH (const Formula, argument, ((Call *)data)->arguments)
        formula_visit(argument, visit, visitor);
}

static const TermsKind CALL = {call_value,   call_release, call_fits,
                               call_enclose, call_tree,    .visit = call_visit};

static Formula *leaf_of(const Call *call) {
    Call copy = {call->name, g_ptr_array_ref(call->arguments), call->field};
    Formula *f = formula_of_terms(terms_new(&CALL, g_memdup2(&copy, sizeof copy)));
    FOR_EACH (const Formula, argument, call->arguments)
        f->start = MAX(f->start, argument->start);
    return f;
}

GPtrArray *formula_get_call(const char **name, const Formula *f) {
    if (!f->terms || f->terms->kind != &CALL)
        return NULL;
    const Call *call = f->terms->data;
    g_autoptr(GPtrArray) arguments = formula_array_new();
    FOR_EACH (const Formula, argument, call->arguments) {
        int offset = f->terms->offset;
        g_ptr_array_add(arguments,
                        offset ? formula_shift(argument, offset, NULL) : formula_ref(argument));
        if (!arguments->pdata[argument_index])
            return NULL;
    }
    if (name)
        *name = call->name;
    return g_steal_pointer(&arguments);
}

/* slope*n + offset, with a small whole slope. */
typedef struct {
    slong slope;
    Scalar offset;
} Line;

static void line_clear(Line *line) {
    scalar_clear(&line->offset);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Line, line_clear)

static bool get_line(Line *line, const Formula *f) {
    g_auto(Scalar) slope = SCALAR(0);
    return formula_get_linear(&slope, &line->offset, f) &&
           scalar_get_si(&line->slope, &slope, -STEEPEST, STEEPEST);
}

/* What a call's value does from n to n + 1, and the n from which nothing in that is zero. */
typedef struct {
    const Symbol *n;
    Scalar change;
    slong from;
} Change;

/* The factors by which gamma(x) changes; with an order, the terms by which harmonic(x - 1) does. */
static void pass_gamma(Change *change, slong slope, const Scalar *offset, slong exponent,
                       slong order) {
    g_auto(Scalar) factor = SCALAR(0);
    for (slong j = MIN(0, slope); j < MAX(0, slope); j++) {
        scalar_set_symbol(&factor, change->n);
        scalar_scale(&factor, &factor, slope, 1);
        scalar_add(&factor, &factor, offset);
        scalar_add(&factor, &factor, &SCALAR(j));
        slong past = rational_past_zeros(&factor, change->n);
        change->from = MAX(change->from, past);
        scalar_pow(&factor, &factor, order ? -order : slope > 0 ? exponent : -exponent);
        if (order)
            scalar_addmul(&change->change, &factor, &SCALAR(slope > 0 ? 1 : -1));
        else
            scalar_mul(&change->change, &change->change, &factor);
    }
}

static bool find_change(Change *change, const Call *call) {
    g_auto(Line) x = {0, SCALAR(0)}, k = {0, SCALAR(1)};
    g_auto(Scalar) next = SCALAR(0);
    slong order;
    if (call->arguments->len > 2 || !get_line(&x, call->arguments->pdata[0]) ||
        (call->arguments->len == 2 && !get_line(&k, call->arguments->pdata[1])))
        return false;
    bool whole = k.slope || scalar_is_integer(&k.offset);
    scalar_add(&next, &x.offset, &SCALAR(1));
    scalar_set_si(&change->change, !g_str_equal(call->name, "harmonic"), 1);
    if (g_str_equal(call->name, "harmonic")) {
        if (k.slope || !scalar_get_si(&order, &k.offset, 1, HIGHEST_ORDER))
            return false;
        pass_gamma(change, x.slope, &next, 0, order);
    } else if (g_str_equal(call->name, "gamma") || g_str_equal(call->name, "factorial")) {
        pass_gamma(change, x.slope, g_str_equal(call->name, "gamma") ? &x.offset : &next, 1, 0);
    } else if (whole && g_str_equal(call->name, "rising")) {
        scalar_add(&next, &x.offset, &k.offset);
        pass_gamma(change, x.slope + k.slope, &next, 1, 0);
        pass_gamma(change, x.slope, &x.offset, -1, 0);
    } else if (whole &&
               (g_str_equal(call->name, "binomial") || g_str_equal(call->name, "choose"))) {
        pass_gamma(change, x.slope, &next, 1, 0);
        scalar_sub(&next, &next, &k.offset);
        pass_gamma(change, x.slope - k.slope, &next, -1, 0);
        scalar_add(&next, &k.offset, &SCALAR(1));
        pass_gamma(change, k.slope, &next, -1, 0);
    } else {
        return false;
    }
    return change->from <= LIMIT_FIRST_VALUES;
}

/* NULL, without an error, unless the call has a closed form. */
static Formula *closed_call(const Formula *leaf, const Call *call, const Provisos *provisos) {
    Change change = {counter_symbol(call->field), SCALAR(0), 0};
    bool found = find_change(&change, call);
    g_autoptr(Closed) form = closed_rational(change.n, &change.change);
    scalar_clear(&change.change);
    g_autoptr(GArray) first = scalar_array_new(found ? (guint)change.from + 1 : 0);
    int start = 0;
    for (int n = 0; n < (int)first->len; n++)
        if (!formula_probe(scalar_at(first, n), leaf, n, provisos) && start++ < n)
            return NULL;
    if (start == (int)first->len)
        return NULL;
    Provisos quiet = *provisos;
    quiet.error = NULL;
    g_autoptr(Formula) step = formula_of_closed(form, NULL);
    g_autoptr(Formula) f = formula_accumulate(
        g_str_equal(call->name, "harmonic") ? FORMULA_SUM : FORMULA_PRODUCT, step, first, &quiet);
    slong from;
    g_autoptr(Closed) solved = f ? formula_get_closed(&from, f) : NULL;
    if (!solved && !(f && f->sequence))
        return NULL;
    f->start = start;
    return g_steal_pointer(&f);
}

static bool get_constants(GArray *values, const GPtrArray *arguments) {
    FOR_EACH (const Formula, argument, arguments)
        if (!formula_get_constant(scalar_at(values, argument_index), argument))
            return false;
    return true;
}

/* The table of functions knows how many arguments each takes. */
static bool check_count(const Call *call, Error **error) {
    g_autoptr(GArray) values = scalar_array_new(call->arguments->len);
    g_auto(Scalar) ignored = SCALAR(0);
    const Function *function = function_named(call->name);
    for (guint i = 0; i < values->len; i++)
        scalar_set_si(scalar_at(values, i), 2, 1);
    return (values->len == 1 && !function->pair) ||
           checked_call(&ignored, call->field, call->name, (Scalar *)(void *)values->data,
                        (int)values->len, error);
}

Formula *formula_call(const char *name, const GPtrArray *arguments, const Provisos *provisos) {
    g_autofree char *lower = g_ascii_strdown(name, -1);
    Call call = {g_intern_string(lower), (GPtrArray *)arguments, provisos->field};
    g_autoptr(GArray) values = scalar_array_new(arguments->len);
    g_auto(Scalar) value = SCALAR(0), slope = SCALAR(0);
    if (!check_count(&call, provisos->error))
        return NULL;
    if (get_constants(values, arguments))
        return apply(&value, &call, values, provisos) ? formula_constant(&value) : NULL;
    if ((g_str_equal(lower, "exp") || g_str_equal(lower, "cos") || g_str_equal(lower, "sin")) &&
        formula_get_linear(&slope, &value, arguments->pdata[0]))
        return formula_of(special_wave(lower, &slope, &value, provisos));
    if (is_scalar_function(name))
        return formula_function(name, formula_ref(arguments->pdata[0]));
    g_autoptr(Formula) leaf = leaf_of(&call);
    Formula *closed = closed_call(leaf, &call, provisos);
    return closed ? closed : g_steal_pointer(&leaf);
}

static Formula *constant_power(const Scalar *base, const Scalar *exponent,
                               const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    if (!checked_power(&value, provisos->field, base, exponent, provisos->error))
        return NULL;
    if (!scalar_is_numeric(exponent) && !(scalar_signs(base, NULL) & SIGN_POSITIVE) &&
        !conditions_require_integer(provisos->where, provisos->facts, exponent)) {
        fail(provisos->error, NO_SPAN, "only a positive number has a power that is not an integer");
        return NULL;
    }
    if (scalar_numeric_signs(exponent) == SIGN_NEGATIVE)
        provisos_require(provisos, base, SIGN_NOT_ZERO);
    scalar_resolve(&value, provisos->facts);
    return formula_constant(&value);
}

Formula *formula_written_power(const Formula *base, const Formula *exponent,
                               const Provisos *provisos) {
    g_auto(Scalar) twice = SCALAR(0);
    if (formula_get_constant(&twice, exponent) &&
        (scalar_scale(&twice, &twice, 2, 1), scalar_is_integer(&twice)))
        return formula_raise(base, exponent, provisos);
    g_autoptr(GPtrArray) pair = formula_array_new();
    g_ptr_array_add(pair, formula_ref(base));
    g_ptr_array_add(pair, formula_ref(exponent));
    return leaf_of(&(Call){g_intern_string("^"), pair, provisos->field});
}

/* Through the logarithm, which a negative base with an integer exponent would wrongly lack. */
static Formula *general_power(const Formula *base, const Formula *exponent,
                              const Provisos *provisos) {
    g_auto(Scalar) ignored = SCALAR(0);
    if (!formula_get_constant(&ignored, base) && !formula_get_constant(&ignored, exponent))
        return formula_written_power(base, exponent, provisos);
    g_autoptr(Sequence) s = formula_sequence(base, NULL);
    if (s && sequence_signs(s, 0, provisos) & SIGN_NEGATIVE) {
        fail(provisos->error, NO_SPAN, "this power needs a base that is known not to be negative");
        return NULL;
    }
    return formula_function(
        "exp", formula_mul(formula_ref(exponent), formula_function("log", formula_ref(base))));
}

Formula *formula_raise(const Formula *base, const Formula *exponent, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0), slope = SCALAR(0), offset = SCALAR(0);
    bool linear = formula_get_linear(&slope, &offset, exponent);
    if (linear && formula_get_constant(&value, base))
        return scalar_is_zero(&slope)
                   ? constant_power(&value, &offset, provisos)
                   : formula_of(special_power(&value, &slope, &offset, provisos));
    scalar_scale(&offset, &offset, 2, 1);
    if (!linear || !scalar_is_zero(&slope) || !scalar_is_integer(&offset))
        return general_power(base, exponent, provisos);
    slong twice;
    if (!scalar_get_si(&twice, &offset, -2L * LIMIT_DEGREE, 2L * LIMIT_DEGREE)) {
        fail(provisos->error, NO_SPAN, "this power exceeds the limit on degrees (%d)",
             LIMIT_DEGREE);
        return NULL;
    }
    return twice % 2 ? formula_power(formula_function("sqrt", formula_ref(base)), (int)twice)
                     : formula_power(formula_ref(base), (int)twice / 2);
}
