#include "chain/compute.h"

#include "base/limits.h"
#include "model/arithmetic.h"
#include "notation/phrase.h"

static Values *values_of(const Computation *computation) {
    return computation->routine->values;
}

static Value ask_split(Computation *computation, Value pending, Value threshold) {
    computation->split = pending;
    computation->threshold = threshold;
    return VALUE_NONE;
}

static Value invalid(const Computation *computation, const char *message) {
    fail(computation->error, NO_SPAN, "%s", message);
    error_mark(computation->error, CAUSE_INVALID);
    return VALUE_NONE;
}

static Value undecided(const Computation *computation, const char *what, Value value) {
    g_autoptr(Phrase) phrase = phrase_new("%S", VALUE_SCALAR(values_of(computation), value));
    g_autofree char *text = phrase_text(phrase);
    fail(computation->error, NO_SPAN, "the run depends on %s %s, which is not known", what, text);
    error_hint(computation->error, "give the constants values, with 'set' or 'with'");
    return VALUE_NONE;
}

Value compute_listed(Computation *computation, Value value) {
    return value_is_pending(value) ? ask_split(computation, value, VALUE_NONE) : value;
}

Value compute_plain(Computation *computation, const Expr *expr) {
    return compute_listed(computation, compute(computation, expr));
}

/* Of two pending values, lists the one with fewer. */
static Value list_either(Computation *computation, Value a, Value b) {
    const Sources *sources = computation->sources;
    bool first = (ulong)pending_size(sources, pending_of(sources, a)) <=
                 (ulong)pending_size(sources, pending_of(sources, b));
    return compute_listed(computation, first ? a : b);
}

Value compute_sum(Computation *computation, Value a, Value b) {
    Values *values = values_of(computation);
    if (a == VALUE_NONE || b == VALUE_NONE)
        return VALUE_NONE;
    if (!value_is_pending(a))
        return value_is_pending(b) ? compute_sum(computation, b, a) : value_add(values, a, b);
    Pending sum = pending_of(computation->sources, a), other = {sum.source, .offset = b};
    if (value_is_pending(b))
        other = pending_of(computation->sources, b);
    if (other.source != sum.source)
        return list_either(computation, a, b);
    sum.offset = value_add(values, sum.offset, other.offset);
    sum.slope = value_add(values, sum.slope, other.slope);
    return pending_value(computation->sources, sum);
}

static Value product(Computation *computation, Value a, Value b) {
    Values *values = values_of(computation);
    if (a == VALUE_NONE || b == VALUE_NONE)
        return VALUE_NONE;
    if (!value_is_pending(a))
        return value_is_pending(b) ? product(computation, b, a) : value_mul(values, a, b);
    if (value_is_pending(b))
        return list_either(computation, a, b);
    Pending scaled = pending_of(computation->sources, a);
    scaled.offset = value_mul(values, scaled.offset, b);
    scaled.slope = value_mul(values, scaled.slope, b);
    return pending_value(computation->sources, scaled);
}

static Value compare_pending(Computation *computation, Value difference, Signs wanted) {
    Values *values = values_of(computation);
    Pending pending = pending_of(computation->sources, difference);
    Signs direction = signs_of_value(values, pending.slope);
    if (!signs_are_single(direction) || direction == SIGN_ZERO)
        return undecided(computation, "the sign of", pending.slope);
    Value threshold = value_div(values, value_sub(values, 0, pending.offset), pending.slope);
    Signs signs = pending_signs(computation->sources, pending, threshold);
    if (!signs)
        return undecided(computation, "the value of", threshold);
    signs = signs_product(signs, direction);
    if (signs & wanted && signs & ~wanted)
        return ask_split(computation, difference, threshold);
    return (signs & wanted) != 0;
}

Value compute_comparison(Computation *computation, Value a, Value b, Signs signs) {
    if (a == VALUE_NONE || b == VALUE_NONE)
        return VALUE_NONE;
    if (value_is_pending(a) || value_is_pending(b)) {
        Value difference = compute_sum(computation, a, product(computation, b, -1));
        return value_is_pending(difference) ? compare_pending(computation, difference, signs)
                                            : compute_comparison(computation, difference, 0, signs);
    }
    Signs possible = value_compare(values_of(computation), a, b);
    if (possible & signs && possible & ~signs)
        return undecided(computation, "the sign of", value_sub(values_of(computation), a, b));
    return (possible & signs) != 0;
}

/* A continuous value within a bounded cell is halved until it lies between two integers. */
static Value floor_of_pending(Computation *computation, Value value) {
    Values *values = values_of(computation);
    Pending pending = pending_of(computation->sources, value);
    bool discrete = source_is_discrete(computation->sources, pending.source);
    if (discrete && value_is_integer(values, pending.offset) &&
        value_is_integer(values, pending.slope))
        return value;
    if (pending.low == VALUE_NONE || pending.high == VALUE_NONE)
        return compute_listed(computation, value);
    Value span = value_mul(values, pending.slope, value_sub(values, pending.high, pending.low));
    if (value_compare(values, value_abs(values, span), LIMIT_DRAW_VALUES) == SIGN_POSITIVE)
        return compute_listed(computation, value);
    Value middle = value_div(values, value_add(values, pending.low, pending.high), 2);
    middle = value_add(values, pending.offset, value_mul(values, pending.slope, middle));
    Value floor = value_floor(values, middle);
    if (floor == VALUE_NONE)
        return undecided(computation, "the value of", middle);
    bool settled = compute_comparison(computation, value, floor, SIGN_NEGATIVE) != VALUE_NONE &&
                   compute_comparison(computation, value, value_add(values, floor, 1),
                                      SIGN_NEGATIVE) != VALUE_NONE;
    return settled ? floor : VALUE_NONE;
}

static Value floor_of(Computation *computation, Value value) {
    if (value == VALUE_NONE || value_is_pending(value))
        return value == VALUE_NONE ? value : floor_of_pending(computation, value);
    Value floor = value_floor(values_of(computation), value);
    return floor == VALUE_NONE ? undecided(computation, "the whole part of", value) : floor;
}

Value compute_mod(Computation *computation, Value a, Value divisor) {
    if (value_is_small(a) && value_is_small(divisor)) {
        Value rest = a % divisor;
        return rest && (rest < 0) != (divisor < 0) ? rest + divisor : rest;
    }
    if (divisor == VALUE_NONE)
        return VALUE_NONE;
    Values *values = values_of(computation);
    Value times = floor_of(computation, product(computation, a, value_div(values, 1, divisor)));
    return compute_sum(computation, a, product(computation, times, value_sub(values, 0, divisor)));
}

Value compute_divisor(Computation *computation, const Expr *expr) {
    Value divisor = compute_plain(computation, expr);
    if (divisor == VALUE_NONE)
        return divisor;
    Values *values = values_of(computation);
    Signs signs = signs_of_value(values, divisor);
    if (signs == SIGN_ZERO)
        return invalid(computation, "division by zero");
    return !(signs & SIGN_ZERO) ||
                   checked_divisor(VALUE_SCALAR(values, divisor), computation->error)
               ? divisor
               : VALUE_NONE;
}

static Value power(Computation *computation, const Expr *expr) {
    Values *values = values_of(computation);
    Value base = compute_plain(computation, expr->operands[0]);
    Value exponent = base == VALUE_NONE ? base : compute_plain(computation, expr->operands[1]);
    if (exponent == VALUE_NONE)
        return exponent;
    if (exponent == 2 && value_is_small(base))
        return value_mul(values, base, base);
    if (!base && signs_of_value(values, exponent) == SIGN_NEGATIVE)
        return invalid(computation, "division by zero");
    if (signs_of_value(values, base) == SIGN_NEGATIVE && value_is_rational(values, exponent) &&
        !value_is_integer(values, exponent))
        return invalid(computation, "a negative number has a power that is not an integer");
    g_auto(Scalar) result = SCALAR(0);
    return checked_power(&result, ring_field(computation->routine->program->ring),
                         VALUE_SCALAR(values, base), VALUE_SCALAR(values, exponent),
                         computation->error)
               ? value_of(values, &result)
               : VALUE_NONE;
}

static Value function(Computation *computation, const Expr *expr) {
    Values *values = values_of(computation);
    const char *name = expr->kind == EXPR_EXP ? "exp" : expr->name;
    Scalar arguments[expr->count + 1];
    Value last = 0;
    for (int i = 0; i < expr->count; i++) {
        last = compute_plain(computation, expr->operands[i]);
        if (last == VALUE_NONE)
            return last;
        arguments[i] = value_scalar(values, last);
    }
    if (g_str_equal(name, "sqrt") && signs_of_value(values, last) == SIGN_NEGATIVE)
        return invalid(computation, "sqrt of a negative number");
    if (g_str_equal(name, "log") && !(signs_of_value(values, last) & SIGN_POSITIVE))
        return invalid(computation, "log of a number that is not positive");
    g_auto(Scalar) result = SCALAR(0);
    return checked_call(&result, ring_field(computation->routine->program->ring), name, arguments,
                        expr->count, computation->error)
               ? value_of(values, &result)
               : VALUE_NONE;
}

/* Passes b through. */
static Value note_gap(const Computation *computation, const Expr *test, Value a, Value b) {
    bool small = value_is_small(a) && value_is_small(b);
    uint32_t nearness = small ? ~(uint32_t)ABS(a - b) : 0;
    computation->routine->approaches +=
        nearness > *test->nearest || (!small && a > -VALUE_BOXED && b > -VALUE_BOXED);
    *test->nearest = MAX(*test->nearest, nearness);
    return b;
}

/* `signs` are those of a value that wins against another. */
static Value better(Computation *computation, Value a, Value b, Signs signs) {
    Value wins = compute_comparison(computation, a, b, signs);
    return wins == VALUE_NONE ? wins : wins ? a : b;
}

static Value extreme(Computation *computation, const Expr *expr) {
    Value best = compute(computation, expr->operands[0]);
    if (expr->kind == EXPR_ABS)
        return better(computation, best, product(computation, best, -1), SIGN_NOT_NEGATIVE);
    for (int i = 1; best != VALUE_NONE && i < expr->count; i++)
        best = better(computation, best,
                      note_gap(computation, expr, best, compute(computation, expr->operands[i])),
                      expr->kind == EXPR_MIN ? SIGN_NOT_POSITIVE : SIGN_NOT_NEGATIVE);
    return best;
}

static Value operate(Computation *computation, const Expr *expr, Value first) {
    const Expr *second = expr->operands[expr->count - 1];
    Value other;
    switch (expr->kind) {
    case EXPR_SUM:
        return compute_sum(computation, first, compute(computation, second));
    case EXPR_PRODUCT:
        return product(computation, first, compute(computation, second));
    case EXPR_COMPARE:
        other = note_gap(computation, expr, first, compute(computation, second));
        return compute_comparison(computation, first, other, expr->signs);
    case EXPR_CONDITIONAL:
        other = compute_comparison(computation, first, 0, SIGN_ZERO);
        return other == VALUE_NONE ? other : compute(computation, expr->operands[1 + other]);
    case EXPR_FLOOR:
        return floor_of(computation, first);
    case EXPR_MOD:
        other = note_gap(computation, expr, first, compute_divisor(computation, second));
        return compute_mod(computation, first, other);
    default:
        g_assert(expr->kind == EXPR_QUOTIENT);
        other = compute_divisor(computation, second);
        if (other == VALUE_NONE || !value_is_pending(first))
            return other == VALUE_NONE ? other : value_div(values_of(computation), first, other);
        return product(computation, first, value_div(values_of(computation), 1, other));
    }
}

Value compute(Computation *computation, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_CONSTANT:
        return expr->constant;
    case EXPR_SLOT:
        return computation->slots[expr->slot];
    case EXPR_POWER:
        return power(computation, expr);
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_ABS:
        return extreme(computation, expr);
    case EXPR_EXP:
    case EXPR_FUNCTION:
        return function(computation, expr);
    default: {
        Value first = compute(computation, expr->operands[0]);
        return first == VALUE_NONE ? first : operate(computation, expr, first);
    }
    }
}
