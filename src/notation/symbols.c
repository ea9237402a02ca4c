/* Symbols and their products as trees. */
#include "algebra/functions.h"
#include "base/each.h"
#include "notation/products.h"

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

Node *symbol_tree(const Symbol *symbol) {
    const Function *function = function_of_kind(symbol->kind);
    switch (symbol->kind) {
    case SYMBOL_CONSTANT:
    case SYMBOL_BOUND:
        return node_name(symbol->name);
    case SYMBOL_PI:
        return node_name(field_outlook(symbol->field)->pi_is_taken ? "π" : "pi");
    case SYMBOL_I:
        return imaginary_unit(symbol->field);
    case SYMBOL_OPAQUE:
        return node_ref(symbol->opaque.form);
    case SYMBOL_ERF_REAL:
    case SYMBOL_ERF_IMAGINARY:
        return erf_part_tree(symbol);
    case SYMBOL_ROOT:
        return node_of(NODE_CALL, "maxroot", expanded_tree(&symbol->argument), node_name("z"));
    case SYMBOL_POWER:
        return node_of(NODE_POWER, NULL, scalar_tree(&symbol->argument),
                       scalar_tree(&symbol->second));
    case SYMBOL_ROOT_SUM: {
        Node *sum = node_of(NODE_CALL, "rootsum", expanded_tree(&symbol->argument), node_name("z"));
        node_append(sum, node_of(NODE_POWER, NULL, node_name("z"), scalar_tree(&symbol->second)));
        return sum;
    }
    default:
        break;
    }
    if (function->number)
        return node_name(function->name);
    Node *call = call_tree(function->name, &symbol->argument);
    if (function->pair && !(symbol->kind == SYMBOL_HARMONIC && scalar_is_one(&symbol->second)))
        node_append(call, scalar_tree(&symbol->second));
    return call;
}

/* floor(-x) is -ceil(x). */
static Node *signed_symbol_tree(Fraction *fraction, SymbolPower power) {
    Node *node = symbol_tree(power.symbol);
    if (power.symbol->kind != SYMBOL_FLOOR || node->children[0]->kind != NODE_NEGATE)
        return node;
    Node *ceiling = node_of(NODE_CALL, "ceil", node_ref(node->children[0]->children[0]), NULL);
    fraction->negative ^= power.exponent % 2 != 0;
    node_unref(node);
    return ceiling;
}

void multiply_symbols(Fraction *fraction, const GArray *powers) {
    g_auto(Scalar) radicand = SCALAR(1), exponent = SCALAR(0), top = SCALAR(0);
    g_autoptr(GPtrArray) nodes = node_array_new();
    for (guint i = 0; i < powers->len; i++) {
        SymbolPower power = g_array_index(powers, SymbolPower, i);
        const Symbol *symbol = power.symbol;
        if (symbol->kind == SYMBOL_EXP) {
            scalar_addmul(&exponent, &symbol->argument, &SCALAR(power.exponent));
        } else if (symbol->kind == SYMBOL_SQRT && symbol->numeric &&
                   scalar_term_count(&symbol->argument) == 1) {
            scalar_pow(&top, &symbol->argument, power.exponent);
            scalar_mul(&radicand, &radicand, &top);
        } else {
            Node *node = power_tree(signed_symbol_tree(fraction, power), FLINT_ABS(power.exponent));
            g_ptr_array_add(nodes,
                            power.exponent < 0 ? node_of(NODE_RECIPROCAL, NULL, node, NULL) : node);
        }
    }
    scalar_numerator(&top, &radicand);
    bool inverse = scalar_is_one(&top);
    scalar_pow(&radicand, &radicand, inverse ? -1 : 1);
    if (!scalar_is_one(&radicand))
        fraction_multiply(fraction, call_tree("sqrt", &radicand), inverse);
    sort_by_text(nodes);
    FOR_EACH (const Node, node, nodes)
        fraction_multiply(fraction, node_ref(node), false);
    if (!scalar_is_zero(&exponent))
        fraction_multiply(fraction, call_tree("exp", &exponent), false);
}
