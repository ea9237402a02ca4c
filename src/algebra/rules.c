/* Keeps scalars canonical where symbols are related: I^2 = -1, sin^2 = 1 - cos^2, sqrt(a)^2 = a,
 * and exp(1) = exp(1/2)^2 once the finer symbol exists. */
#include "algebra/numeric.h"
#include "algebra/quotient.h"
#include "algebra/structure.h"

/* The latest symbol whose power reaches its rule's degree, or with `quadratic`, that has a rule of
 * degree two and occurs at all. The conjugate of 2^N + (-1)^N would add a pole at N = 0, so a power
 * counts only where it is a sign that divides. */
static const Symbol *find_symbol(const fmpz_mpoly_t polynomial, const FlintContext *context,
                                 bool quadratic) {
    const GPtrArray *symbols = field_symbols(context->field);
    g_autofree slong *degrees = g_new(slong, context->width);
    fmpz_mpoly_degrees_si(degrees, polynomial, context->flint);
    for (int i = MIN(context->width, (int)symbols->len) - 1; i >= 0; i--) {
        const Symbol *symbol = symbols->pdata[i];
        if (quadratic ? symbol->degree == 2 && degrees[i] > 0 &&
                            (symbol->kind != SYMBOL_POWER ||
                             (polynomial->length == 1 && scalar_is_one(&symbol->replacement)))
                      : symbol->degree && degrees[i] >= symbol->degree)
            return symbol;
    }
    return NULL;
}

static void get_minimal(Univariate *minimal, const Symbol *root) {
    scalar_collect(minimal, &root->argument, field_bound(root->field, "z"));
}

static void rewrite(Scalar *r, const fmpz_mpoly_t polynomial, const FlintContext *context);

/* One division by the minimal polynomial does the work of many rewritings. */
static void reduce_root(Scalar *r, const fmpz_mpoly_univar_t parts, const FlintContext *context,
                        const Symbol *root) {
    g_auto(Univariate) u = UNIVARIATE_ZERO, minimal = UNIVARIATE_ZERO;
    g_auto(Scalar) part = SCALAR(0);
    for (slong i = 0; i < parts->length; i++) {
        rewrite(&part, parts->coeffs + i, context);
        univariate_set_coefficient(&u, (int)fmpz_get_si(parts->exps + i), &part);
    }
    get_minimal(&minimal, root);
    univariate_divide(NULL, &u, &u, &minimal);
    scalar_set_symbol(&part, root);
    univariate_evaluate(r, &u, &part);
}

static void rewrite(Scalar *r, const fmpz_mpoly_t polynomial, const FlintContext *context) {
    const Symbol *symbol = find_symbol(polynomial, context, false);
    if (!symbol) {
        scalar_set_polynomial(r, polynomial, context);
        return;
    }
    fmpz_mpoly_univar_t parts;
    fmpz_mpoly_univar_init(parts, context->flint);
    fmpz_mpoly_to_univar(parts, polynomial, symbol->index, context->flint);
    g_auto(Scalar) part = SCALAR(0), power = SCALAR(0);
    scalar_clear(r);
    if (symbol->kind == SYMBOL_ROOT)
        reduce_root(r, parts, context, symbol);
    for (slong i = 0; symbol->kind != SYMBOL_ROOT && i < parts->length; i++) {
        slong exponent = fmpz_get_si(parts->exps + i);
        rewrite(&part, parts->coeffs + i, context);
        scalar_pow(&power, &symbol->replacement, exponent / symbol->degree);
        scalar_mul(&part, &part, &power);
        /* A retired symbol, whose rule has degree one, would be rewritten again. */
        if (symbol->degree > 1)
            scalar_set_symbol(&power, symbol);
        scalar_pow(&power, &power, exponent % symbol->degree);
        scalar_addmul(r, &part, &power);
    }
    fmpz_mpoly_univar_clear(parts, context->flint);
}

/* The polynomial with the sign of the symbol, which it holds to the first power at most, changed.
 */
static void conjugate(Scalar *r, const fmpz_mpoly_t polynomial, const FlintContext *context,
                      const Symbol *symbol) {
    Quotient *quotient = quotient_new(context);
    fmpz_mpoly_struct *copy = fmpz_mpoly_q_numref(quotient->value);
    fmpz_mpoly_set(copy, polynomial, context->flint);
    for (slong i = 0; i < copy->length; i++)
        if (fmpz_mpoly_get_term_var_exp_ui(copy, i, symbol->index, context->flint))
            fmpz_neg(copy->coeffs + i, copy->coeffs + i);
    scalar_set_quotient(r, quotient);
}

/* Clears a root of a higher degree out of a denominator that holds no other symbol. */
static void clear_root(Scalar *s) {
    const FlintContext *context = s->quotient->context;
    if (fmpz_mpoly_is_fmpz(DENOMINATOR(s), context->flint))
        return;
    g_autofree int *used = g_new0(int, context->width);
    fmpz_mpoly_used_vars(used, DENOMINATOR(s), context->flint);
    const Symbol *root = NULL;
    for (int i = 0; i < context->width; i++) {
        const Symbol *symbol = used[i] ? field_symbols(context->field)->pdata[i] : NULL;
        if (symbol && (root || symbol->kind != SYMBOL_ROOT))
            return;
        root = symbol ? symbol : root;
    }
    g_auto(Scalar) part = SCALAR(0), inverse = SCALAR(0);
    g_auto(Univariate) divisor = UNIVARIATE_ZERO, minimal = UNIVARIATE_ZERO;
    scalar_set_polynomial(&part, DENOMINATOR(s), context);
    scalar_collect(&divisor, &part, root);
    get_minimal(&minimal, root);
    if (!univariate_invmod(&divisor, &divisor, &minimal))
        return;
    scalar_set_symbol(&part, root);
    univariate_evaluate(&inverse, &divisor, &part);
    scalar_set_polynomial(&part, NUMERATOR(s), s->quotient->context);
    scalar_mul(s, &part, &inverse);
}

void scalar_apply_rules(Scalar *s) {
    if (!s->quotient || !field_has_rules(scalar_field(s)))
        return;
    const FlintContext *context = s->quotient->context;
    bool reducible =
        find_symbol(NUMERATOR(s), context, false) || find_symbol(DENOMINATOR(s), context, false);
    const Symbol *radical = reducible ? NULL : find_symbol(DENOMINATOR(s), context, true);
    if (!reducible && !radical) {
        clear_root(s);
        return;
    }
    g_auto(Scalar) numerator = SCALAR(0), denominator = SCALAR(0), other = SCALAR(1);
    if (radical)
        conjugate(&other, DENOMINATOR(s), context, radical);
    /* sin(2) + 2*sin(1)*cos(1) has a conjugate that is zero by no rule: such a denominator stays.
     */
    if (scalar_vanishes(&other) != TRUTH_NO)
        return;
    rewrite(&numerator, NUMERATOR(s), context);
    rewrite(&denominator, DENOMINATOR(s), s->quotient->context);
    scalar_mul(&denominator, &denominator, &other);
    /* abs(p) + p times its conjugate is zero, so it stays too. */
    if (scalar_is_zero(&denominator))
        return;
    scalar_mul(&numerator, &numerator, &other);
    scalar_div(s, &numerator, &denominator);
}
