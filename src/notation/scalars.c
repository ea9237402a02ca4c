/* Scalars as trees. Their order never depends on the order in which symbols were met. */
#include "algebra/functions.h"
#include "base/each.h"
#include "model/arithmetic.h"
#include "notation/arrange.h"
#include "notation/print.h"

enum { MOST_TERMS_TO_FACTOR = 24, FACTORS_WORTH = 15 /* percent of the length */ };

static Node *call_tree(const char *name, const Scalar *argument) {
    return node_of(NODE_CALL, name, scalar_tree(argument), NULL);
}

/* A constant may be called I too. */
static Node *imaginary_unit(const Field *field) {
    FOR_EACH (const Symbol, symbol, field_symbols(field))
        if (symbol->kind == SYMBOL_CONSTANT && g_str_equal(symbol->name, "I"))
            return call_tree("sqrt", &SCALAR(-1));
    return node_name("I");
}

/* The real or imaginary part of erf(w), through the conjugate. */
static Node *erf_part_tree(const Symbol *symbol) {
    g_auto(Scalar) real = SCALAR(0), conjugate = SCALAR(0);
    scalar_complex_parts(&real, &conjugate, &symbol->argument);
    scalar_add(&conjugate, &real, &real);
    scalar_sub(&conjugate, &conjugate, &symbol->argument);
    bool imaginary = symbol->kind == SYMBOL_ERF_IMAGINARY;
    Node *other = call_tree("erf", &conjugate), *two = node_integer(2);
    Node *sum = node_of(NODE_SUM, NULL, call_tree("erf", &symbol->argument),
                        imaginary ? negated_tree(other) : other);
    Node *divisor =
        imaginary ? node_of(NODE_PRODUCT, NULL, two, imaginary_unit(symbol->field)) : two;
    return node_of(NODE_PRODUCT, NULL, sum, node_of(NODE_RECIPROCAL, NULL, divisor, NULL));
}

static Node *symbol_tree(const Symbol *symbol) {
    const Function *function = function_of_kind(symbol->kind);
    if (symbol->kind == SYMBOL_I)
        return imaginary_unit(symbol->field);
    if (symbol->kind == SYMBOL_OPAQUE)
        return node_ref(symbol->opaque.form);
    if (symbol->name || function->number)
        return node_name(symbol->name ? symbol->name : function->name);
    if (symbol->kind == SYMBOL_ROOT)
        return node_of(NODE_CALL, "maxroot", scalar_tree(&symbol->argument), node_name("z"));
    if (symbol->kind == SYMBOL_POWER)
        return node_of(NODE_POWER, NULL, scalar_tree(&symbol->argument),
                       scalar_tree(&symbol->second));
    if (symbol->kind == SYMBOL_ROOT_SUM) {
        Node *sum = node_of(NODE_CALL, "rootsum", scalar_tree(&symbol->argument), node_name("z"));
        node_append(sum, node_of(NODE_POWER, NULL, node_name("z"), scalar_tree(&symbol->second)));
        return sum;
    }
    if (!function->name)
        return erf_part_tree(symbol);
    Node *call = call_tree(function->name, &symbol->argument);
    if (function->pair && !scalar_is_one(&symbol->second))
        node_append(call, scalar_tree(&symbol->second));
    return call;
}

/* Multiplies by powers of symbols: sqrt(2)*sqrt(3) is sqrt(6), and exponentials are merged. */
static void multiply_powers(Fraction *fraction, const GArray *powers) {
    g_auto(Scalar) radicand = SCALAR(1), exponent = SCALAR(0);
    g_autoptr(GPtrArray) names = node_array_new(), functions = node_array_new();
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        const Symbol *symbol = power.symbol;
        if (symbol->kind == SYMBOL_EXP) {
            scalar_addmul(&exponent, &symbol->argument, &SCALAR(power.exponent));
        } else if (symbol->kind == SYMBOL_SQRT && symbol->numeric &&
                   scalar_term_count(&symbol->argument) == 1) {
            (power.exponent > 0 ? scalar_mul : scalar_div)(&radicand, &radicand, &symbol->argument);
        } else {
            Node *node = power_tree(symbol_tree(symbol), FLINT_ABS(power.exponent));
            g_ptr_array_add(symbol->kind <= SYMBOL_PI ? names : functions,
                            power.exponent < 0 ? node_of(NODE_RECIPROCAL, NULL, node, NULL) : node);
        }
    }
    g_auto(Scalar) top = SCALAR(0);
    scalar_numerator(&top, &radicand);
    bool inverse = scalar_is_one(&top);
    scalar_pow(&radicand, &radicand, inverse ? -1 : 1);
    if (!scalar_is_one(&radicand))
        fraction_multiply(fraction, call_tree("sqrt", &radicand), inverse);
    sort_by_text(names);
    sort_by_text(functions);
    g_ptr_array_extend_and_steal(names, g_steal_pointer(&functions));
    FOR_EACH (const Node, node, names)
        fraction_multiply(fraction, node_ref(node), false);
    if (!scalar_is_zero(&exponent))
        fraction_multiply(fraction, call_tree("exp", &exponent), false);
}

typedef struct {
    Node *node;
    slong degree; /* in the constants, exponentials and largest roots */
    char *key;    /* the text without the coefficient */
} Summand;

/* Higher degrees first; but a plain number before roots and the like, as in 1 + sqrt(5). */
static int compare_summands(const void *first, const void *second) {
    const Summand *a = first, *b = second;
    if (a->degree != b->degree)
        return a->degree > b->degree ? -1 : 1;
    return compare_names(a->key, b->key);
}

static Summand summand_of(const Scalar *coefficient, const GArray *powers) {
    Summand summand = {0};
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        if (!power.symbol->numeric || power.symbol->kind == SYMBOL_EXP ||
            power.symbol->kind == SYMBOL_ROOT)
            summand.degree += power.exponent;
    }
    Fraction fraction = fraction_one(), whole = fraction_one();
    multiply_powers(&fraction, powers);
    Node *monomial = fraction_tree(&fraction, NULL);
    /* Within one degree, a^2 comes before a*b. */
    summand.key = g_strdelimit(node_text(monomial), "^", '!');
    fraction_multiply(&whole, node_rational(&coefficient->rational), false);
    fraction_multiply(&whole, monomial, false);
    summand.node = fraction_tree(&whole, NULL);
    return summand;
}

/* The numerator, multiplied out. */
static GPtrArray *polynomial_terms(const Scalar *s) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_autoptr(GArray) summands = g_array_new(false, false, sizeof(Summand));
    g_auto(Scalar) coefficient = SCALAR(0);
    for (slong i = 0, count = scalar_term_count(s); i < count; i++) {
        scalar_term(fmpq_numref(&coefficient.rational), powers, s, i);
        Summand summand = summand_of(&coefficient, powers);
        g_array_append_val(summands, summand);
    }
    g_array_sort(summands, compare_summands);
    GPtrArray *terms = node_array_new();
    for (guint i = 0; i < summands->len; i++) {
        g_ptr_array_add(terms, g_array_index(summands, Summand, i).node);
        g_free(g_array_index(summands, Summand, i).key);
    }
    return terms;
}

/* A sum among the factors. */
typedef struct {
    GPtrArray *terms;
    slong exponent;
} Bracket;

static void flip(Bracket *bracket, Fraction *fraction) {
    FOR_EACH (Node, term, bracket->terms)
        bracket->terms->pdata[term_index] = negated_tree(term);
    fraction->negative ^= bracket->exponent % 2 != 0;
}

static bool is_negative(const GPtrArray *terms, guint index) {
    return ((Node *)terms->pdata[index])->kind == NODE_NEGATE;
}

/* p*(1 - p) rather than -p*(p - 1). The shortest bracket that can takes the sign. */
static void absorb_sign(GArray *brackets, Fraction *fraction) {
    Bracket *best = NULL;
    for (guint i = 0; i < brackets->len; i++) {
        Bracket *bracket = &g_array_index(brackets, Bracket, i);
        guint last = bracket->terms->len - 1;
        if (bracket->exponent % 2 && last <= 2 && is_negative(bracket->terms, last) &&
            (!best || last < best->terms->len - 1))
            best = bracket;
    }
    if (best && fraction->negative)
        flip(best, fraction);
}

static void multiply_brackets(Fraction *fraction, GArray *brackets) {
    absorb_sign(brackets, fraction);
    g_autoptr(GPtrArray) nodes = node_array_new();
    for (guint i = 0; i < brackets->len; i++) {
        Bracket bracket = g_array_index(brackets, Bracket, i);
        Node *node = power_tree(positive_first_tree(bracket.terms), FLINT_ABS(bracket.exponent));
        g_ptr_array_add(nodes,
                        bracket.exponent < 0 ? node_of(NODE_RECIPROCAL, NULL, node, NULL) : node);
    }
    sort_by_text(nodes);
    FOR_EACH (const Node, node, nodes)
        fraction_multiply(fraction, node_ref(node), false);
}

static void add_factor(Fraction *fraction, GArray *powers, GArray *brackets, const Scalar *base,
                       slong exponent) {
    if (scalar_term_count(base) == 1) {
        g_autoptr(GArray) own = g_array_new(false, false, sizeof(SymbolPower));
        g_auto(Integer) unit = 0;
        scalar_term(&unit, own, base, 0);
        for (guint i = 0; i < own->len; i++)
            g_array_index(own, SymbolPower, i).exponent *= exponent;
        g_array_append_vals(powers, own->data, own->len);
        return;
    }
    Bracket bracket = {polynomial_terms(base), exponent};
    if (is_negative(bracket.terms, 0))
        flip(&bracket, fraction);
    g_array_append_val(brackets, bracket);
}

/* 1/sqrt(5) rather than sqrt(5)/5. */
static void lower_roots(Scalar *s, GArray *powers) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) rest = SCALAR(0), root = SCALAR(0);
    g_auto(Univariate) collected = UNIVARIATE_ZERO;
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_SQRT)
            continue;
        scalar_collect(&collected, s, symbol);
        scalar_denominator(&rest, s);
        scalar_div(&rest, &rest, &symbol->argument);
        scalar_denominator(&rest, &rest);
        if (!scalar_is_one(&rest) || !scalar_is_zero(univariate_coefficient(&collected, 0)))
            continue;
        scalar_set_symbol(&root, symbol);
        scalar_mul(s, s, &root);
        g_array_append_vals(powers, &(SymbolPower){symbol, -1}, 1);
    }
}

/* The denominator is always in factors. */
static Fraction arrange(const Scalar *s, bool factor_numerator) {
    g_auto(Scalar) top = SCALAR(1), rest = scalar_copy(s);
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    lower_roots(&rest, powers);
    if (!factor_numerator) {
        scalar_numerator(&top, &rest);
        scalar_denominator(&rest, &rest);
        scalar_content(&content, &top, &top);
        scalar_div(&rest, &(Scalar){content, NULL}, &rest);
    }
    g_autoptr(GArray) factors = scalar_factors(&content, &rest);
    g_autoptr(GArray) brackets = g_array_new(false, false, sizeof(Bracket));
    Fraction fraction = fraction_one();
    fraction_multiply(&fraction, node_rational(&content), false);
    if (!scalar_is_rational(&top))
        add_factor(&fraction, powers, brackets, &top, 1);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        add_factor(&fraction, powers, brackets, &factor->base, factor->exponent);
    }
    multiply_powers(&fraction, powers);
    multiply_brackets(&fraction, brackets);
    return fraction;
}

/* Puts `square` for cosine^2 in the numerator. False if it has an odd power of the cosine. */
static bool replace_square(Scalar *r, const Scalar *s, const Symbol *cosine, const Scalar *square) {
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    scalar_collect(&u, s, cosine);
    scalar_clear(r);
    for (int k = u.length; k--;) {
        if (k % 2 && !scalar_is_zero(&u.coefficients[k]))
            return false;
        if (k % 2 == 0)
            scalar_mul(r, r, square);
        scalar_add(r, r, &u.coefficients[k]);
    }
    return true;
}

/* The field writes sin^2 as 1 - cos^2, and keeps sines out of denominators. This undoes both. */
static void restore_sines(Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) sine = SCALAR(0), square = SCALAR(0), top = SCALAR(0), bottom = SCALAR(0);
    FOR_EACH (const Symbol, cosine, symbols) {
        if (cosine->kind != SYMBOL_COS)
            continue;
        scalar_set_symbol(&sine, field_function(cosine->field, SYMBOL_BARE_SIN, &cosine->argument));
        scalar_set_si(&square, 1, 1);
        scalar_submul(&square, &sine, &sine);
        scalar_denominator(&bottom, s);
        if (!replace_square(&top, s, cosine, &square) ||
            !replace_square(&bottom, &bottom, cosine, &square))
            continue;
        const Symbol *ruled = field_function(cosine->field, SYMBOL_SIN, &cosine->argument);
        scalar_substitute(&top, &top, ruled, &sine);
        scalar_div(s, &top, &bottom);
    }
}

static Node *factors_tree(const Scalar *s) {
    Fraction plain = arrange(s, false);
    slong count = scalar_term_count(s);
    if (count == 1 || count > MOST_TERMS_TO_FACTOR)
        return fraction_tree(&plain, NULL);
    Fraction factored = arrange(s, true);
    /* Compared as factors of something, where a bare sum would need parentheses. */
    Node *first = node_of(NODE_PRODUCT, NULL, fraction_tree(&factored, NULL), node_integer(1));
    Node *second = node_of(NODE_PRODUCT, NULL, fraction_tree(&plain, NULL), node_integer(1));
    g_autoptr(Node) best = preferred_tree(first, second, FACTORS_WORTH);
    return node_ref(best->children[0]);
}

static Node *product_tree(const Scalar *s) {
    if (scalar_is_rational(s))
        return node_rational(&s->rational);
    g_auto(Scalar) other = scalar_copy(s);
    if (scalar_has_kind(s, SYMBOL_COS))
        restore_sines(&other);
    return scalar_equal(s, &other) ? factors_tree(s)
                                   : shorter_tree(factors_tree(s), factors_tree(&other));
}

/* 1 - exp(-1) rather than exp(-1)*(exp(1) - 1): over a power of exp, the terms stand apart. */
static Node *spread_tree(const Scalar *s) {
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, s);
    if (!scalar_has_kind(&denominator, SYMBOL_EXP) || scalar_term_count(&denominator) > 1)
        return product_tree(s);
    g_autoptr(GArray) summands = scalar_summands(s);
    GPtrArray *added = node_array_new(), *subtracted = node_array_new();
    for (guint i = 0; i < summands->len; i++) {
        Node *term = product_tree(scalar_at(summands, i));
        g_ptr_array_add(term->kind == NODE_NEGATE ? subtracted : added, term);
    }
    sort_by_text(added);
    sort_by_text(subtracted);
    g_ptr_array_extend_and_steal(added, subtracted);
    return preferred_tree(sum_tree(added), product_tree(s), 2 * FACTORS_WORTH);
}

Fraction scalar_fraction(const Scalar *s) {
    Fraction fraction = fraction_one();
    fraction_multiply(&fraction, spread_tree(s), false);
    return fraction;
}

Node *term_tree(const Scalar *coefficient, Node *factor) {
    if (!factor)
        return scalar_tree(coefficient);
    Fraction fraction = scalar_fraction(coefficient);
    return fraction_tree(&fraction, factor);
}

Node *scalar_tree(const Scalar *s) {
    Node *tree = spread_tree(s);
    if (tree->kind != NODE_NEGATE || tree->children[0]->kind != NODE_SUM)
        return tree;
    GPtrArray *terms = node_array_new();
    for (int i = 0; i < tree->children[0]->count; i++)
        g_ptr_array_add(terms, negated_tree(node_ref(tree->children[0]->children[i])));
    node_unref(tree);
    return positive_first_tree(terms);
}

/* The terms that are subtracted move to the right of an inequality: p < 1. */
Node *condition_tree(const Condition *condition) {
    g_auto(Scalar) above = SCALAR(0);
    if (condition_get_integer(&above, condition))
        return call_tree("integer", &above);
    scalar_add(&above, &condition->value, &SCALAR(1));
    const Symbol *symbol = scalar_as_symbol(&above);
    if (symbol && symbol->kind == SYMBOL_EXP) {
        g_autoptr(Conditions) plain = conditions_new();
        conditions_add(plain, &symbol->argument, condition->signs);
        return condition_tree(condition_at(plain, 0));
    }
    if (!scalar_is_polynomial(&condition->value) || !condition->signs ||
        condition->signs == SIGN_ANY)
        return node_of(NODE_COMPARE, signs_comparison(condition->signs ? condition->signs : 1),
                       scalar_tree(&condition->value), node_integer(0));
    Bracket all = {polynomial_terms(&condition->value), 1};
    Signs signs = condition->signs;
    if (is_negative(all.terms, 0)) {
        flip(&all, &(Fraction){0});
        signs = signs_negated(signs);
    }
    Node *right = node_integer(0), *last = all.terms->pdata[all.terms->len - 1];
    if (signs != SIGN_NOT_ZERO && all.terms->len > 1 &&
        (last->kind == NODE_NEGATE ? last->children[0] : last)->kind == NODE_NUMBER) {
        node_unref(right);
        right = negated_tree(g_ptr_array_steal_index(all.terms, all.terms->len - 1));
    }
    return node_of(NODE_COMPARE, signs_comparison(signs), sum_tree(all.terms), right);
}
