/* Turns products of sines and cosines into sums, where terms can cancel. */
#include "algebra/elementary.h"
#include "algebra/structure.h"

enum { MOST_WAVES = 256 };

/* coefficient * cos(angle), or sin(angle) */
typedef struct {
    Scalar coefficient, angle;
    bool sine;
} Wave;

#define wave_at(array, i) (&g_array_index((array), Wave, (i)))

static void wave_clear(void *wave) {
    scalar_clear(&((Wave *)wave)->coefficient);
    scalar_clear(&((Wave *)wave)->angle);
}

static GArray *waves_new(void) {
    GArray *waves = g_array_new(false, false, sizeof(Wave));
    g_array_set_clear_func(waves, wave_clear);
    return waves;
}

static void add_wave(GArray *waves, const Scalar *coefficient, const Scalar *angle, bool sine) {
    g_auto(Scalar) positive = SCALAR(0), amount = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &positive, angle);
    scalar_scale(&positive, angle, fmpq_sgn(&content), 1);
    scalar_scale(&amount, coefficient, sine ? fmpq_sgn(&content) : 1, 1);
    guint i = 0;
    while (i < waves->len &&
           !(wave_at(waves, i)->sine == sine && scalar_equal(&wave_at(waves, i)->angle, &positive)))
        i++;
    if (i == waves->len)
        g_array_append_vals(waves, &(Wave){SCALAR(0), scalar_copy(&positive), sine}, 1);
    scalar_add(&wave_at(waves, i)->coefficient, &wave_at(waves, i)->coefficient, &amount);
    if (scalar_is_zero(&wave_at(waves, i)->coefficient))
        g_array_remove_index(waves, i);
}

/* Takes over the array. */
static GArray *times_wave(GArray *waves, const Symbol *symbol) {
    GArray *product = waves_new();
    bool sine = symbol->kind == SYMBOL_SIN;
    g_auto(Scalar) half = SCALAR(0), angle = SCALAR(0);
    for (guint i = 0; i < waves->len; i++) {
        const Wave *wave = wave_at(waves, i);
        scalar_scale(&half, &wave->coefficient, sine && wave->sine ? -1 : 1, 2);
        scalar_add(&angle, &wave->angle, &symbol->argument);
        add_wave(product, &half, &angle, sine != wave->sine);
        scalar_scale(&half, &half, sine ? -1 : 1, 1);
        scalar_sub(&angle, &wave->angle, &symbol->argument);
        add_wave(product, &half, &angle, sine != wave->sine);
    }
    g_array_unref(waves);
    return product;
}

static bool add_term(GArray *sum, const Scalar *s, slong index) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower)), waves = waves_new();
    g_auto(Scalar) rest = SCALAR(0), factor = SCALAR(0);
    scalar_term(fmpq_numref(&rest.rational), powers, s, index);
    add_wave(waves, &SCALAR(1), &SCALAR(0), false);
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        bool is_wave = power.symbol->kind == SYMBOL_COS || power.symbol->kind == SYMBOL_SIN;
        for (slong k = 0; is_wave && k < power.exponent && waves->len <= MOST_WAVES; k++)
            waves = times_wave(waves, power.symbol);
        scalar_set_symbol(&factor, power.symbol);
        scalar_pow(&factor, &factor, is_wave ? 0 : power.exponent);
        scalar_mul(&rest, &rest, &factor);
    }
    for (guint i = 0; i < waves->len; i++) {
        scalar_mul(&factor, &rest, &wave_at(waves, i)->coefficient);
        add_wave(sum, &factor, &wave_at(waves, i)->angle, wave_at(waves, i)->sine);
    }
    return waves->len <= MOST_WAVES && sum->len <= MOST_WAVES;
}

void scalar_merge_angles(Scalar *s) {
    if (!scalar_has_kind(s, SYMBOL_COS) && !scalar_has_kind(s, SYMBOL_SIN))
        return;
    g_autoptr(GArray) waves = waves_new();
    slong before = scalar_term_count(s), after = 0;
    for (slong i = 0; i < before; i++)
        if (!add_term(waves, s, i))
            return;
    for (guint i = 0; i < waves->len; i++)
        after += scalar_term_count(&wave_at(waves, i)->coefficient);
    if (after > before)
        return;
    g_auto(Scalar) sum = SCALAR(0), value = SCALAR(0);
    for (guint i = 0; i < waves->len; i++) {
        const Wave *wave = wave_at(waves, i);
        (wave->sine ? scalar_sin : scalar_cos)(&value, scalar_field(s), &wave->angle);
        scalar_addmul(&sum, &value, &wave->coefficient);
    }
    scalar_denominator(&value, s);
    scalar_div(s, &sum, &value);
}
