#include "chain/value.h"

#include "algebra/elementary.h"

/* A symbolic entry is charged for the time that its arithmetic takes. */
enum { MEMO_SIZE = 1 << 9, ENTRY_COST = 64, SYMBOLIC_COST = 4096, SYMBOLIC_COST_PER_BYTE = 16 };

typedef enum { OPERATION_ADD = 1, OPERATION_SUB, OPERATION_MUL, OPERATION_DIV } Operation;

typedef struct {
    Scalar scalar;
    guint hash;
    Signs signs; /* 0 until they are asked for */
    Value value;
} Box;

typedef struct {
    Operation operation;
    Value a, b, result;
} Memo;

struct Values {
    const Conditions *facts;
    GPtrArray *boxes;
    GHashTable *known;
    size_t cost;
    Memo memos[MEMO_SIZE];
};

static guint box_hash(const void *box) {
    return ((const Box *)box)->hash;
}

static gboolean box_equal(const void *a, const void *b) {
    return scalar_equal(&((const Box *)a)->scalar, &((const Box *)b)->scalar);
}

static void box_free(void *box) {
    scalar_clear(&((Box *)box)->scalar);
    g_free(box);
}

Values *values_new(const Conditions *facts) {
    Values *values = g_new0(Values, 1);
    values->facts = facts;
    values->boxes = g_ptr_array_new_with_free_func(box_free);
    values->known = g_hash_table_new(box_hash, box_equal);
    return values;
}

void values_free(Values *values) {
    g_hash_table_unref(values->known);
    g_ptr_array_unref(values->boxes);
    g_free(values);
}

size_t values_cost(const Values *values) {
    return values->cost;
}

static guint scalar_hash(const Scalar *s, size_t *cost) {
    if (scalar_is_rational(s)) {
        const fmpz *numerator = fmpq_numref(&s->rational), *denominator = fmpq_denref(&s->rational);
        *cost =
            ENTRY_COST + (size_t)(fmpz_size(numerator) + fmpz_size(denominator)) * sizeof(ulong);
        return (guint)(fmpz_fdiv_ui(numerator, 4294967291U) * 2654435761U +
                       fmpz_fdiv_ui(denominator, 4294967279U));
    }
    g_autoptr(GString) key = g_string_new(NULL);
    scalar_append_key(key, s);
    *cost = SYMBOLIC_COST + SYMBOLIC_COST_PER_BYTE * key->len;
    return g_str_hash(key->str);
}

Value value_of(Values *values, const Scalar *s) {
    slong small;
    if (scalar_get_si(&small, s, 1 - VALUE_BOXED, VALUE_BOXED - 1))
        return (Value)small;
    size_t cost;
    Box box = {*s, scalar_hash(s, &cost), 0, VALUE_BOXED + (Value)values->boxes->len};
    const Box *known = g_hash_table_lookup(values->known, &box);
    if (known)
        return known->value;
    box.scalar = scalar_copy(s);
    g_ptr_array_add(values->boxes, g_memdup2(&box, sizeof box));
    g_hash_table_add(values->known, values->boxes->pdata[values->boxes->len - 1]);
    values->cost += cost;
    return box.value;
}

Value value_of_integer(Values *values, slong integer) {
    if (value_is_small(integer))
        return (Value)integer;
    g_auto(Scalar) s = SCALAR(0);
    scalar_set_si(&s, integer, 1);
    return value_of(values, &s);
}

static Box *box_of(const Values *values, Value value) {
    g_assert(value >= VALUE_BOXED);
    return values->boxes->pdata[value - VALUE_BOXED];
}

Scalar value_scalar(const Values *values, Value value) {
    return value_is_small(value) ? SCALAR(value) : box_of(values, value)->scalar;
}

bool value_is_rational(const Values *values, Value value) {
    return scalar_is_rational(VALUE_SCALAR(values, value));
}

bool value_is_integer(const Values *values, Value value) {
    return scalar_is_integer(VALUE_SCALAR(values, value));
}

static Value operate(Values *values, Operation operation, Value a, Value b) {
    static void (*const OPERATIONS[])(Scalar *, const Scalar *, const Scalar *) = {
        NULL, scalar_add, scalar_sub, scalar_mul, scalar_div};
    Memo *memo = &values->memos[((guint)a * 89U + (guint)b * 7U + operation) % MEMO_SIZE];
    if (memo->operation != operation || memo->a != a || memo->b != b) {
        g_auto(Scalar) result = SCALAR(0);
        OPERATIONS[operation](&result, VALUE_SCALAR(values, a), VALUE_SCALAR(values, b));
        *memo = (Memo){operation, a, b, value_of(values, &result)};
    }
    return memo->result;
}

Value value_add(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b))
        return value_of_integer(values, (slong)a + b);
    return !a ? b : !b ? a : operate(values, OPERATION_ADD, a, b);
}

Value value_sub(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b))
        return value_of_integer(values, (slong)a - b);
    return a == b ? 0 : !b ? a : operate(values, OPERATION_SUB, a, b);
}

Value value_mul(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b))
        return value_of_integer(values, (slong)a * b);
    return a == 1 ? b : b == 1 ? a : operate(values, OPERATION_MUL, a, b);
}

Value value_div(Values *values, Value a, Value b) {
    return b == 1 ? a : a == b ? 1 : operate(values, OPERATION_DIV, a, b);
}

Value value_abs(Values *values, Value value) {
    Signs signs = signs_of_value(values, value);
    if (!(signs & SIGN_NEGATIVE))
        return value;
    if (!(signs & SIGN_POSITIVE))
        return value_sub(values, 0, value);
    g_auto(Scalar) result = scalar_copy(VALUE_SCALAR(values, value));
    scalar_abs(&result, scalar_field(&result), &result);
    return value_of(values, &result);
}

static bool floor_by_balls(fmpz *floor, const Scalar *s) {
    g_auto(Ball) ball = ball_zero();
    for (slong precision = FIRST_PRECISION; precision <= LAST_PRECISION; precision *= 2) {
        scalar_enclose(&ball, s, precision);
        arb_floor(acb_realref(&ball), acb_realref(&ball), precision);
        if (arb_get_unique_fmpz(floor, acb_realref(&ball)))
            return true;
    }
    return false;
}

Value value_floor(Values *values, Value value) {
    if (value_is_small(value))
        return value;
    const Scalar *s = &box_of(values, value)->scalar;
    g_auto(Scalar) result = SCALAR(0);
    fmpz *floor = fmpq_numref(&result.rational);
    if (scalar_is_rational(s))
        fmpz_fdiv_q(floor, fmpq_numref(&s->rational), fmpq_denref(&s->rational));
    else if (!scalar_is_numeric(s) || !floor_by_balls(floor, s))
        return VALUE_NONE;
    return value_of(values, &result);
}

static Signs sign_of(slong number) {
    return number < 0 ? SIGN_NEGATIVE : number ? SIGN_POSITIVE : SIGN_ZERO;
}

Signs signs_of_value(Values *values, Value value) {
    if (value_is_small(value))
        return sign_of(value);
    Box *box = box_of(values, value);
    if (box->signs)
        return box->signs;
    box->signs = scalar_signs(&box->scalar, values->facts);
    if (!signs_are_single(box->signs) && !scalar_is_free(&box->scalar) &&
        scalar_vanishes(&box->scalar) == TRUTH_YES)
        box->signs = SIGN_ZERO;
    return box->signs;
}

Signs value_compare(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b))
        return sign_of((slong)a - b);
    Scalar left = value_scalar(values, a), right = value_scalar(values, b);
    if (scalar_is_rational(&left) && scalar_is_rational(&right))
        return sign_of(fmpq_cmp(&left.rational, &right.rational));
    return signs_of_value(values, value_sub(values, a, b));
}
