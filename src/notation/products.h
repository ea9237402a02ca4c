/* Private to notation/: a scalar in factors, and the ways to write those that are not sums. */
#pragma once

#include "algebra/structure.h"
#include "notation/arrange.h"

typedef struct {
    Scalar content; /* rational */
    GArray *factors;
} Product;

#define factor_at(product, i) (&g_array_index((product)->factors, Factor, (i)))

Product product_of(const Scalar *s);
Product product_copy(const Product *product);
void product_clear(Product *product);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Product, product_clear)
/* Multiplies by base^exponent, and takes the base for irreducible. */
void product_append(Product *product, const Scalar *base, slong exponent);
void product_multiply(Product *product, const Scalar *s, slong exponent);
/* Divides by s^exponent if each symbolic factor of that is there, and says whether it did. */
bool product_cancel(Product *product, const Scalar *s, slong exponent);

/* The cheapest so far of some ways to split a product into a tree and a rest. */
typedef struct {
    Node *tree;
    Product rest;
    slong cost;
} Choice;

#define CHOICE_NONE ((Choice){NULL, {SCALAR(0), NULL}, 0})

/* Takes over both. The earlier offer wins a tie. */
void choice_offer(Choice *choice, Node *tree, Product rest);
/* Ends the choice. If it had an offer, the fraction gets its tree and the product its rest. */
void choice_apply(Choice *choice, Fraction *fraction, Product *product);

/* Each of these moves some factors from the product to the fraction. */
/* Powers with a symbolic exponent: p^(N + 1), and ((1 - p)/p)^N. */
void move_powers(Fraction *fraction, Product *product);
/* Gammas: factorial(N + 1), binomial(N, k) and rising(a, k). */
void move_gammas(Fraction *fraction, Product *product);

Node *symbol_tree(const Symbol *symbol);
/* Multiplies by an array of SymbolPower: sqrt(2)*sqrt(3) is sqrt(6), and exponentials merge. */
void multiply_symbols(Fraction *fraction, const GArray *powers);

/* Appends scalars of the same value in symbols that are only for printing: sin(x)^2 for
 * 1 - cos(x)^2, max(a, b) for a sum with abs(a - b), harmonic(x + 1). */
void add_rewritings(GArray *scalars, const Scalar *s);
/* NULL unless s is linear in sums over roots. */
Node *root_sums_tree(const Scalar *s);
