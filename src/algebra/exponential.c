/* exp, cos, sin and their inverses, all through the complex exponential. */
#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "base/each.h"

/* Beyond these, two numbers get separate symbols rather than high powers of a common one. */
enum {
    LARGEST_EXP_POWER = 4000,
    LARGEST_REFINEMENT = 400,
    LARGEST_ANGLE_MULTIPLE = 64,
    LARGEST_SHARED_MULTIPLE = 12
};

void scalar_set_pi(Scalar *r, Field *field) {
    scalar_set_symbol(r, field_function(field, SYMBOL_PI, &SCALAR(0)));
}

void scalar_set_i(Scalar *r, Field *field) {
    Symbol *i = field_function(field, SYMBOL_I, &SCALAR(0));
    symbol_set_rule(i, 2, &SCALAR(-1));
    scalar_set_symbol(r, i);
}

void scalar_complex_parts(Scalar *real, Scalar *imaginary, const Scalar *s) {
    g_auto(Scalar) whole = scalar_copy(s), i = SCALAR(0);
    scalar_clear(imaginary);
    if (scalar_has_kind(&whole, SYMBOL_I)) {
        scalar_set_i(&i, scalar_field(&whole));
        scalar_partial(imaginary, &whole, scalar_as_symbol(&i));
        scalar_submul(&whole, &i, imaginary);
    }
    scalar_swap(real, &whole);
}

static bool is_small_integer(slong *value, const Scalar *a, const Scalar *b, slong bound) {
    g_auto(Scalar) ratio = SCALAR(0);
    scalar_div(&ratio, a, b);
    return scalar_get_si(value, &ratio, -bound, bound);
}

/* The symbol exp(u) of which exp(term) is a power, for a term that is a rational multiple of u. */
static const Symbol *exp_unit(Field *field, const Scalar *term, slong *power) {
    g_auto(Scalar) ratio = SCALAR(0), unit = SCALAR(0), finer = SCALAR(0);
    FOR_EACH (Symbol, symbol, field_symbols(field)) {
        if (symbol->kind != SYMBOL_EXP || symbol->degree)
            continue;
        scalar_div(&ratio, term, &symbol->argument);
        if (!scalar_is_rational(&ratio))
            continue;
        scalar_denominator(&ratio, &ratio);
        scalar_div(&unit, &symbol->argument, &ratio);
        slong refinement;
        if (!scalar_get_si(&refinement, &ratio, 1, LARGEST_REFINEMENT) ||
            !is_small_integer(power, term, &unit, LARGEST_EXP_POWER))
            continue;
        const Symbol *found = field_function(field, SYMBOL_EXP, &unit);
        if (found != symbol) {
            scalar_set_symbol(&finer, found);
            scalar_pow(&finer, &finer, refinement);
            symbol_set_rule(symbol, 1, &finer);
        }
        return found;
    }
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &unit, term);
    *power = fmpq_sgn(&content);
    scalar_scale(&unit, term, *power, 1);
    return field_function(field, SYMBOL_EXP, &unit);
}

/* The symbol of which the term is a rational multiple, or NULL. */
static const Symbol *split_multiple(Scalar *multiple, const Scalar *term) {
    g_auto(Scalar) primitive = SCALAR(0);
    scalar_clear(multiple);
    scalar_content(&multiple->rational, &primitive, term);
    return scalar_as_symbol(&primitive);
}

static void exp_of_term(Scalar *r, Field *field, const Scalar *term) {
    g_auto(Scalar) multiple = SCALAR(0);
    const Symbol *symbol = split_multiple(&multiple, term);
    scalar_scale(&multiple, &multiple, 2, 1);
    slong power;
    if (symbol && symbol->kind == SYMBOL_LOG &&
        scalar_get_si(&power, &multiple, -LARGEST_EXP_POWER, LARGEST_EXP_POWER))
        scalar_sqrt(r, field, &symbol->argument);
    else
        scalar_set_symbol(r, exp_unit(field, term, &power));
    scalar_pow(r, r, power);
}

static void set_complex(Scalar *r, Field *field, const Scalar *real, const Scalar *imaginary) {
    g_auto(Scalar) i = SCALAR(0);
    scalar_set_i(&i, field);
    scalar_mul(&i, &i, imaginary);
    scalar_add(r, real, &i);
}

/* cos(angle) + I*sin(angle), as symbols. */
static void symbolic_phase(Scalar *r, Field *field, const Scalar *angle) {
    g_auto(Scalar) positive = SCALAR(0), cosine = SCALAR(0), sine = SCALAR(1);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &positive, angle);
    scalar_scale(&positive, angle, fmpq_sgn(&content), 1);
    scalar_set_symbol(&cosine, field_function(field, SYMBOL_COS, &positive));
    Symbol *symbol = field_function(field, SYMBOL_SIN, &positive);
    scalar_submul(&sine, &cosine, &cosine);
    symbol_set_rule(symbol, 2, &sine);
    scalar_set_symbol(&sine, symbol);
    scalar_scale(&sine, &sine, fmpq_sgn(&content), 1);
    set_complex(r, field, &cosine, &sine);
}

/* exp(I*pi*k/12), as i^a * exp(I*pi/4)^b * exp(I*pi/6)^c with the fewest radicals. */
static void phase_of_twelfths(Scalar *r, Field *field, ulong k) {
    g_auto(Scalar) root = SCALAR(0), factor = SCALAR(0), half = SCALAR(0);
    scalar_set_si(&half, 1, 2);
    scalar_set_si(r, 1, 1);
    if (k % 2) {
        scalar_sqrt(&root, field, &half);
        set_complex(r, field, &root, &root);
        k += 21;
    }
    for (; k % 6; k += 22) {
        scalar_sqrt(&root, field, &SCALAR(3));
        scalar_mul(&root, &root, &half);
        set_complex(&factor, field, &root, &half);
        scalar_mul(r, r, &factor);
    }
    scalar_set_i(&factor, field);
    scalar_pow(&factor, &factor, (slong)(k / 6 % 4));
    scalar_mul(r, r, &factor);
}

/* exp(I*term) where it is algebraic: for multiples of pi/12, of an atan or of an acos. */
static bool algebraic_phase(Scalar *r, Field *field, const Scalar *term) {
    g_auto(Scalar) multiple = SCALAR(0), root = SCALAR(1);
    const Symbol *symbol = split_multiple(&multiple, term);
    slong power;
    if (symbol && symbol->kind == SYMBOL_PI) {
        scalar_scale(&multiple, &multiple, 12, 1);
        if (scalar_is_integer(&multiple))
            phase_of_twelfths(r, field, fmpz_fdiv_ui(fmpq_numref(&multiple.rational), 24));
        return scalar_is_integer(&multiple);
    }
    if (!symbol || (symbol->kind != SYMBOL_ATAN && symbol->kind != SYMBOL_ACOS) ||
        !scalar_get_si(&power, &multiple, -LARGEST_EXP_POWER, LARGEST_EXP_POWER))
        return false;
    const Scalar *x = &symbol->argument;
    (symbol->kind == SYMBOL_ATAN ? scalar_addmul : scalar_submul)(&root, x, x);
    scalar_sqrt(&root, field, &root);
    if (symbol->kind == SYMBOL_ATAN) {
        set_complex(r, field, &SCALAR(1), x);
        scalar_div(r, r, &root);
    } else {
        set_complex(r, field, x, &root);
    }
    scalar_pow(r, r, power);
    return true;
}

void scalar_exp(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Scalar) real = SCALAR(0), angle = SCALAR(0), factor = SCALAR(0);
    scalar_complex_parts(&real, &angle, argument);
    g_autoptr(GArray) growths = scalar_summands(&real), turns = scalar_summands(&angle);
    scalar_set_si(r, 1, 1);
    for (guint i = 0; i < growths->len; i++) {
        exp_of_term(&factor, field, scalar_at(growths, i));
        scalar_mul(r, r, &factor);
    }
    for (guint i = 0; i < turns->len; i++)
        if (algebraic_phase(&factor, field, scalar_at(turns, i))) {
            scalar_mul(r, r, &factor);
            scalar_sub(&angle, &angle, scalar_at(turns, i));
        }
    if (!scalar_is_zero(&angle)) {
        symbolic_phase(&factor, field, &angle);
        scalar_mul(r, r, &factor);
    }
}

/* (exp(I*x) + sign*exp(-I*x))/2 */
static void combine_phases(Scalar *r, Field *field, const Scalar *x, slong sign) {
    g_auto(Scalar) turn = SCALAR(0), backward = SCALAR(0);
    set_complex(&turn, field, &SCALAR(0), x);
    scalar_exp(r, field, &turn);
    scalar_neg(&turn, &turn);
    scalar_exp(&backward, field, &turn);
    scalar_addmul(r, &backward, &SCALAR(sign));
    scalar_scale(r, r, 1, 2);
}

void scalar_cos(Scalar *r, Field *field, const Scalar *argument) {
    combine_phases(r, field, argument, 1);
}

void scalar_sin(Scalar *r, Field *field, const Scalar *argument) {
    combine_phases(r, field, argument, -1);
    set_complex(r, field, &SCALAR(0), r);
    scalar_neg(r, r);
}

/* Looks the square up in rows of numerator, denominator and angle in twelfths of pi. */
static bool find_twelfths(Scalar *r, Field *field, const Scalar *square, const int squares[][3]) {
    g_auto(Scalar) candidate = SCALAR(0);
    for (; squares[0][1]; squares++) {
        scalar_set_si(&candidate, squares[0][0], (ulong)squares[0][1]);
        if (scalar_equal(square, &candidate)) {
            scalar_set_pi(r, field);
            scalar_scale(r, r, squares[0][2], 12);
            return true;
        }
    }
    return false;
}

/* Makes the argument's sign plain, and returns what it was multiplied by. */
static slong orient(Scalar *argument) {
    g_auto(Scalar) primitive = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &primitive, argument);
    Signs signs = scalar_numeric_signs(argument);
    slong sign =
        signs == SIGN_NEGATIVE || (signs != SIGN_POSITIVE && fmpq_sgn(&content) < 0) ? -1 : 1;
    scalar_scale(argument, argument, sign, 1);
    return sign;
}

void scalar_atan(Scalar *r, Field *field, const Scalar *argument) {
    static const int SQUARES[][3] = {{0, 1, 0}, {1, 3, 2}, {1, 1, 3}, {3, 1, 4}, {0}};
    g_auto(Scalar) x = scalar_copy(argument), square = SCALAR(0);
    slong sign = orient(&x);
    scalar_mul(&square, &x, &x);
    if (!find_twelfths(r, field, &square, SQUARES))
        scalar_set_symbol(r, field_function(field, SYMBOL_ATAN, &x));
    scalar_scale(r, r, sign, 1);
}

void scalar_acos(Scalar *r, Field *field, const Scalar *argument) {
    static const int SQUARES[][3] = {{1, 1, 0}, {3, 4, 2}, {1, 2, 3}, {1, 4, 4}, {0, 1, 6}, {0}};
    g_auto(Scalar) x = scalar_copy(argument), square = SCALAR(0);
    scalar_mul(&square, &x, &x);
    if (!find_twelfths(r, field, &square, SQUARES)) {
        scalar_set_symbol(r, field_function(field, SYMBOL_ACOS, &x));
    } else if (orient(&x) < 0) {
        scalar_set_pi(&x, field);
        scalar_sub(r, &x, r);
    }
}

void scalar_erf(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Scalar) real = SCALAR(0), imaginary = SCALAR(0), point = SCALAR(0);
    scalar_complex_parts(&real, &imaginary, argument);
    /* erf is odd and commutes with conjugation, so the first quadrant serves for all. */
    slong real_sign = scalar_is_zero(&real) ? 0 : orient(&real);
    if (scalar_is_zero(&imaginary)) {
        if (real_sign)
            scalar_set_symbol(&real, field_function(field, SYMBOL_ERF, &real));
        scalar_scale(r, &real, real_sign, 1);
        return;
    }
    slong imaginary_sign = orient(&imaginary);
    set_complex(&point, field, &real, &imaginary);
    scalar_set_symbol(&real, field_function(field, SYMBOL_ERF_REAL, &point));
    scalar_set_symbol(&imaginary, field_function(field, SYMBOL_ERF_IMAGINARY, &point));
    scalar_scale(&real, &real, real_sign, 1);
    scalar_scale(&imaginary, &imaginary, imaginary_sign, 1);
    set_complex(r, field, &real, &imaginary);
}

/* The largest angle of which the term, and every commensurable one, is a multiple. */
static void common_angle(Scalar *unit, const Scalar *term, const GArray *terms) {
    g_auto(Scalar) ratio = SCALAR(0);
    scalar_set(unit, term);
    for (guint i = 0; i < terms->len; i++) {
        scalar_div(&ratio, scalar_at(terms, i), unit);
        if (scalar_is_rational(&ratio)) {
            scalar_denominator(&ratio, &ratio);
            scalar_div(unit, unit, &ratio);
        }
    }
}

static void expanded_phase(Scalar *r, Field *field, const Scalar *angle, const GArray *terms) {
    g_autoptr(GArray) own = scalar_summands(angle);
    g_auto(Scalar) unit = SCALAR(0), factor = SCALAR(0);
    scalar_set_si(r, 1, 1);
    for (guint i = 0; i < own->len; i++) {
        slong multiple;
        common_angle(&unit, scalar_at(own, i), terms);
        if (!is_small_integer(&multiple, scalar_at(own, i), &unit, LARGEST_ANGLE_MULTIPLE)) {
            scalar_set(&unit, scalar_at(own, i));
            multiple = 1;
        }
        symbolic_phase(&factor, field, &unit);
        scalar_pow(&factor, &factor, multiple);
        scalar_mul(r, r, &factor);
    }
}

/* Appends the sines and cosines in s to `waves`, unless that is NULL, and their angles' terms. */
static void gather_angles(GArray *terms, GPtrArray *waves, const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_COS && symbol->kind != SYMBOL_SIN)
            continue;
        if (waves)
            g_ptr_array_add(waves, symbol);
        g_autoptr(GArray) own = scalar_summands(&symbol->argument);
        for (guint i = 0; i < own->len; i++)
            scalar_array_add(terms, scalar_at(own, i));
    }
}

void scalar_expand_angles(Scalar *r, const Scalar *s) {
    scalar_set(r, s);
    scalar_expand_angles_like(r, &SCALAR(0));
}

void scalar_expand_angles_like(Scalar *s, const Scalar *model) {
    g_autoptr(GPtrArray) waves = g_ptr_array_new();
    g_autoptr(GArray) terms = scalar_array_new(0);
    gather_angles(terms, waves, s);
    gather_angles(terms, NULL, model);
    g_auto(Scalar) phase = SCALAR(0), cosine = SCALAR(0), sine = SCALAR(0);
    FOR_EACH (const Symbol, wave, waves) {
        expanded_phase(&phase, wave->field, &wave->argument, terms);
        scalar_complex_parts(&cosine, &sine, &phase);
        /* Where the denominator turns out to be zero, the wave stays as it is. */
        (void)scalar_substitute(s, s, wave, wave->kind == SYMBOL_COS ? &cosine : &sine);
    }
}

bool scalars_share_an_angle(Scalar *cosine, const GArray *scalars) {
    g_autoptr(GArray) terms = scalar_array_new(0);
    g_autoptr(GPtrArray) waves = g_ptr_array_new();
    for (guint i = 0; i < scalars->len; i++)
        if (!scalar_is_rational(scalar_at(scalars, i)))
            gather_angles(terms, waves, scalar_at(scalars, i));
    if (!terms->len)
        return false;
    g_auto(Scalar) unit = SCALAR(0);
    common_angle(&unit, scalar_at(terms, 0), terms);
    slong highest = 0, multiple;
    for (guint i = 0; i < terms->len; i++) {
        if (!is_small_integer(&multiple, scalar_at(terms, i), &unit, LARGEST_SHARED_MULTIPLE))
            return false;
        highest = MAX(highest, FLINT_ABS(multiple));
    }
    scalar_cos(cosine, ((Symbol *)waves->pdata[0])->field, &unit);
    return highest > 2;
}
