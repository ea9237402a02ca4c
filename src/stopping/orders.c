/* A variable is followed if each path makes it a multiple of itself plus terms in variables that do
 * not depend on it in turn. A sum of random terms keeps within the square root of their number,
 * times their size, of its mean: that is Burkholder's inequality. */
#include "stopping/orders.h"

#include "base/each.h"
#include "stopping/prover.h"

enum { LARGEST_BASE = 1 << 30, HIGHEST_DEGREE = 1 << 12 };

#define EXTENT_NONE ((Extent){ORDER_NONE, 0, ORDER_ONE})

struct Orders {
    const Study *study;
    bool surely;
    GHashTable *variables; /* from an Atom to its Extent */
};

Orders *orders_new(const Study *study, bool surely) {
    Orders orders = {study, surely, g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    return g_memdup2(&orders, sizeof orders);
}

void orders_free(Orders *orders) {
    g_hash_table_unref(orders->variables);
    g_free(orders);
}

static int base_compare(Order a, Order b) {
    if (!a.top || !b.top)
        return !a.top - !b.top;
    return (a.top * b.bottom > b.top * a.bottom) - (a.top * b.bottom < b.top * a.bottom);
}

int order_compare(Order a, Order b) {
    return base_compare(a, b) || !a.top ? base_compare(a, b) : a.halves - b.halves;
}

static Order larger(Order a, Order b) {
    return order_compare(a, b) > 0 ? a : b;
}

static Order smaller(Order a, Order b) {
    return order_compare(a, b) < 0 ? a : b;
}

static Order order_product(Order a, Order b) {
    Order product = {a.halves + b.halves, a.top * b.top, a.bottom * b.bottom};
    return product.top && product.top < LARGEST_BASE && product.halves < HIGHEST_DEGREE
               ? product
               : ORDER_NONE;
}

static Order summed(Order order) {
    order.halves += order_is_polynomial(order) ? 2 : 0;
    return order;
}

static Extent extent_product(Extent a, Extent b) {
    Order least = order_product(a.least, b.least);
    return (Extent){order_product(a.most, b.most), a.sign * b.sign, least.top ? least : ORDER_ONE};
}

/* What holds of both. `first` says that there is no `a` yet. */
static Extent extent_either(Extent a, Extent b, bool first) {
    return first ? b
                 : (Extent){larger(a.most, b.most), a.sign == b.sign ? a.sign : 0,
                            smaller(a.least, b.least)};
}

/* What is known if both hold. */
static Extent extent_both(Extent a, Extent b) {
    Extent best = !a.sign || (b.sign && order_compare(b.least, a.least) > 0) ? b : a;
    best.most = smaller(a.most, b.most);
    return best;
}

static Extent proven_extent(const Tracer *tracer, const Constraints *known, const Poly *p) {
    int sign = proves(tracer, known, p, GOAL_AWAY_FROM_ZERO)            ? 1
               : proves_opposite(tracer, known, p, GOAL_AWAY_FROM_ZERO) ? -1
                                                                        : 0;
    return (Extent){proves_bounded(tracer, known, p) ? ORDER_ONE : ORDER_NONE, sign, ORDER_ONE};
}

static Extent variable_extent(Orders *orders, const Atom *variable);

static Extent atom_extent(Orders *orders, const Constraints *known, const Atom *atom) {
    const Tracer *tracer = orders->study->tracer;
    if (tracer_index(tracer, atom) >= 0)
        return variable_extent(orders, atom);
    g_auto(Poly) own = poly_atom(atom);
    Extent extent = proven_extent(tracer, known, &own);
    const Draw *draw = atom->kind == ATOM_DRAW ? tracer_draw(tracer, atom) : NULL;
    if (extent.most.top)
        return extent;
    if (draw && !orders->surely && tracer_is_plain(tracer, &own))
        extent.most = ORDER_ONE;
    else if (draw && draw->has_low && draw->has_high)
        extent.most = larger(extent_of(orders, known, &draw->low).most,
                             extent_of(orders, known, &draw->high).most);
    else if (atom->kind == ATOM_FLOOR || atom->kind == ATOM_SQRT)
        extent.most = extent_of(orders, known, &atom->argument).most;
    return extent;
}

static Extent term_extent(Orders *orders, const Constraints *known, const Term *term) {
    g_auto(Poly) coefficient = poly_constant(&term->coefficient);
    Extent extent = proven_extent(orders->study->tracer, NULL, &coefficient);
    FOR_POWERS (power, term->monomial) {
        Extent factor = atom_extent(orders, known, power->atom);
        for (int k = 0; k < power->exponent; k++)
            extent = extent_product(extent, factor);
    }
    return extent;
}

/* Whether the terms of this sign outweigh all others that are not proven to agree with them. */
static bool dominates(const Orders *orders, const Constraints *known, const Poly *p,
                      const Extent *terms, int sign, Order least) {
    g_auto(Poly) rest = POLY_ZERO;
    for (int i = 0; i < p->length; i++)
        if (terms[i].sign != sign && order_compare(terms[i].most, least) >= 0)
            poly_push(&rest, p->terms[i].monomial, &p->terms[i].coefficient);
    poly_settle(&rest);
    poly_scale(&rest, &SCALAR(sign));
    return proves(orders->study->tracer, known, &rest, GOAL_NOT_NEGATIVE);
}

Extent extent_of(Orders *orders, const Constraints *known, const Poly *p) {
    g_autofree Extent *terms = g_new0(Extent, p->length + 1);
    Extent extent = {ORDER_ONE, 0, ORDER_ONE};
    for (int i = 0; i < p->length; i++) {
        terms[i] = term_extent(orders, known, &p->terms[i]);
        extent.most = larger(extent.most, terms[i].most);
        if (terms[i].sign && (!extent.sign || order_compare(terms[i].least, extent.least) > 0))
            extent = (Extent){extent.most, terms[i].sign, terms[i].least};
    }
    if (extent.sign && !dominates(orders, known, p, terms, extent.sign, extent.least))
        extent.sign = 0;
    if (extent.sign && !order_compare(extent.most, extent.least))
        return extent;
    return extent_both(extent, proven_extent(orders->study->tracer, known, p));
}

Extent extent_of_moment(Orders *orders, const Poly *p, int power) {
    Extent extent = EXTENT_NONE;
    g_auto(Poly) moment = POLY_ZERO;
    FOR_EACH (const Region, region, orders->study->regions) {
        if (!study_moment(&moment, orders->study, region, p, power))
            return EXTENT_NONE;
        extent = extent_either(extent, extent_of(orders, region->known, &moment), !region_index);
    }
    return extent;
}

static bool is_draw(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom->kind == ATOM_DRAW;
}

/* Bounds the moments of p by the coefficients of its draws, where these are plain. */
static Order order_given_state(Orders *orders, const Constraints *known, const Poly *p) {
    Order whole = extent_of(orders, known, p).most, parts = ORDER_ONE;
    if (!poly_has_kind(p, ATOM_DRAW) || !tracer_is_plain(orders->study->tracer, p))
        return whole;
    FOR_TERMS (term, p) {
        Term coefficient = {NULL, term->coefficient};
        monomial_split(&coefficient.monomial, term->monomial, is_draw, NULL);
        parts = larger(parts, term_extent(orders, known, &coefficient).most);
    }
    return smaller(whole, parts);
}

Order order_of_changes(Orders *orders, const Poly *p) {
    Order order = ORDER_ONE;
    FOR_EACH (const Path, step, orders->study->steps) {
        g_autoptr(Constraints) known = path_knowledge(step, orders->study->invariant);
        g_auto(Poly) change = path_change(orders->study->tracer, step, p);
        order = larger(order, order_given_state(orders, known, &change));
    }
    return order;
}

Extent extent_of_sum(Orders *orders, const Poly *p) {
    Extent each = EXTENT_NONE;
    FOR_EACH (const Path, step, orders->study->steps) {
        g_autoptr(Constraints) known = path_knowledge(step, orders->study->invariant);
        g_auto(Poly) change = path_change(orders->study->tracer, step, p);
        each = extent_either(each, extent_of(orders, known, &change), !step_index);
    }
    Extent sure = {summed(each.most), each.sign, summed(each.least)};
    if (orders->surely || !order_is_polynomial(each.most))
        return sure;
    Extent drift = extent_of_moment(orders, p, 1);
    Order spread = {each.most.halves + 1, 1, 1};
    Extent likely = {larger(spread, summed(drift.most)), drift.sign, summed(drift.least)};
    if (order_compare(likely.least, spread) <= 0)
        likely.sign = 0;
    return extent_both(sure, likely);
}

/* One step makes a variable factor*variable + rest. */
typedef struct {
    Order largest, smallest; /* of the factors, as bases that may be below 1 */
    bool is_sum, may_turn;   /* every factor is 1; one may be negative */
    Extent rest;
    Signs rest_signs;
} Update;

static bool include_factor(Update *update, const Tracer *tracer, const Poly *factor, bool first) {
    const Scalar *value = poly_constant_term(factor);
    const fmpq *exact = &value->rational;
    bool simple = poly_is_constant(factor) && scalar_is_rational(value) &&
                  fmpq_height_bits(exact) < 30 && !fmpq_is_zero(exact);
    Order base =
        simple ? (Order){0, labs(fmpz_get_si(fmpq_numref(exact))), fmpz_get_si(fmpq_denref(exact))}
               : (Order){0, 1, factor->length ? 1 : LARGEST_BASE};
    g_auto(Poly) below = poly_complement(factor), above = poly_copy(factor);
    poly_add_constant(&above, &SCALAR(1));
    update->is_sum &= !below.length;
    update->may_turn |= simple ? fmpq_sgn(exact) < 0 : factor->length > 0;
    update->largest = first ? base : larger(update->largest, base);
    update->smallest = first ? base : smaller(update->smallest, base);
    return simple || (proves(tracer, NULL, &below, GOAL_NOT_NEGATIVE) &&
                      proves(tracer, NULL, &above, GOAL_NOT_NEGATIVE));
}

static bool read_update(Update *update, Orders *orders, const Atom *variable) {
    const Study *study = orders->study;
    *update = (Update){ORDER_ONE, ORDER_ONE, true, false, EXTENT_NONE, SIGN_ZERO};
    FOR_EACH (const Path, step, study->steps) {
        const Poly *value = poly_at(step->values, tracer_index(study->tracer, variable));
        g_auto(Poly) factor = poly_coefficient(value, variable, 1);
        g_auto(Poly) rest = poly_coefficient(value, variable, 0);
        if (poly_degree_in(value, variable) > 1 ||
            !include_factor(update, study->tracer, &factor, !step_index))
            return false;
        g_autoptr(Constraints) known = path_knowledge(step, study->invariant);
        update->rest = extent_either(update->rest, extent_of(orders, known, &rest), !step_index);
        if (!proves(study->tracer, known, &rest, GOAL_NOT_NEGATIVE))
            update->rest_signs |= SIGN_NEGATIVE;
        if (!proves_opposite(study->tracer, known, &rest, GOAL_NOT_NEGATIVE))
            update->rest_signs |= SIGN_POSITIVE;
    }
    return true;
}

/* `own_sign` is one that the variable always has, away from 0. */
static Extent solve_update(const Update *update, int own_sign) {
    Extent forced = update->rest, own = EXTENT_NONE;
    int against = base_compare(update->rest.most, update->largest);
    forced.most = against < 0 ? update->largest : forced.most;
    forced.most.halves += against ? 0 : 2;
    if (update->may_turn || base_compare(forced.least, update->largest) <= 0)
        forced.sign = 0;
    if (!update->may_turn && base_compare(update->smallest, ORDER_ONE) > 0 &&
        !(update->rest_signs & (own_sign > 0 ? SIGN_NEGATIVE : SIGN_POSITIVE)))
        own = (Extent){ORDER_NONE, own_sign, update->smallest};
    return extent_both(forced, own);
}

static Extent variable_extent(Orders *orders, const Atom *variable) {
    Extent *extent = g_hash_table_lookup(orders->variables, variable);
    if (extent)
        return *extent;
    const Study *study = orders->study;
    g_auto(Poly) own = poly_atom(variable);
    Extent always = EXTENT_NONE;
    FOR_EACH (const Region, region, study->regions)
        always =
            extent_either(always, proven_extent(study->tracer, region->known, &own), !region_index);
    /* A variable that depends on itself in another way finds only this. */
    extent = g_memdup2(&always, sizeof always);
    g_hash_table_insert(orders->variables, (void *)variable, extent);
    Update update;
    if (read_update(&update, orders, variable))
        *extent = extent_both(always, update.is_sum ? extent_of_sum(orders, &own)
                                                    : solve_update(&update, always.sign));
    return *extent;
}
