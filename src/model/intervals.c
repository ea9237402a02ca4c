#include "model/intervals.h"

#include "base/each.h"
#include "model/starts.h"

typedef struct {
    Rational ends[2];
} Interval;

#define INTERVAL(k) ((Interval){{RATIONAL(k), RATIONAL(k)}})

static void interval_clear(Interval *interval) {
    fmpq_clear(&interval->ends[0]);
    fmpq_clear(&interval->ends[1]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Interval, interval_clear)

typedef struct {
    const Program *program;
    GPtrArray *statements;
    int budget; /* of variables to look into, which also ends a cycle */
} Search;

static void include(Interval *hull, const fmpq *value, bool first) {
    for (int end = 0; end < 2; end++)
        if (first || (fmpq_cmp(value, &hull->ends[end]) > 0) == end)
            fmpq_set(&hull->ends[end], value);
}

static void multiply(Interval *r, const Interval *factor) {
    g_auto(Interval) product = INTERVAL(0);
    g_auto(Rational) corner = RATIONAL(0);
    for (int i = 0; i < 4; i++) {
        fmpq_mul(&corner, &r->ends[i / 2], &factor->ends[i % 2]);
        include(&product, &corner, !i);
    }
    for (int end = 0; end < 2; end++)
        fmpq_swap(&r->ends[end], &product.ends[end]);
}

static bool bound_poly(Interval *r, const Poly *p, const GPtrArray *draws, Search *search);

static bool include_poly(Interval *hull, const Poly *p, const GPtrArray *draws, Search *search,
                         bool first) {
    g_auto(Interval) own = INTERVAL(0);
    if (!bound_poly(&own, p, draws, search))
        return false;
    include(hull, &own.ends[0], first);
    include(hull, &own.ends[1], false);
    return true;
}

static bool bound_variable(Interval *r, const Atom *variable, Search *search) {
    bool first = true;
    guint index;
    FOR_EACH (const Statement, statement, search->statements) {
        if (!statement->values || !g_ptr_array_find(statement->targets, variable, &index) ||
            (!statement->code && !start_is_read(search->program, variable)))
            continue;
        if (--search->budget < 0 ||
            !include_poly(r, poly_at(statement->values, index), statement->draws, search, first))
            return false;
        first = false;
    }
    return !first;
}

static bool bound_atom(Interval *r, const Atom *atom, const GPtrArray *draws, Search *search) {
    if (atom->kind == ATOM_VARIABLE)
        return bound_variable(r, atom, search);
    if (atom->kind != ATOM_DRAW) {
        fmpq_set_si(&r->ends[0], atom->kind == ATOM_POSITIVE ? 0 : -1, 1);
        fmpq_one(&r->ends[1]);
        return atom->kind == ATOM_POSITIVE || atom->kind == ATOM_COS || atom->kind == ATOM_SIN;
    }
    const Draw *draw = draws->pdata[atom->index];
    if (draw->has_low && draw->has_high)
        return include_poly(r, &draw->low, draws, search, true) &&
               include_poly(r, &draw->high, draws, search, false);
    for (guint i = 0; i < draw->values->len; i++)
        if (!include_poly(r, poly_at(draw->values, i), draws, search, !i))
            return false;
    return draw->values->len;
}

static bool bound_poly(Interval *r, const Poly *p, const GPtrArray *draws, Search *search) {
    FOR_TERMS (term, p) {
        g_auto(Interval) product = INTERVAL(0), factor = INTERVAL(0);
        if (!scalar_is_rational(&term->coefficient))
            return false;
        include(&product, &term->coefficient.rational, true);
        FOR_POWERS (power, term->monomial) {
            if (!bound_atom(&factor, power->atom, draws, search))
                return false;
            for (int k = 0; k < power->exponent; k++)
                multiply(&product, &factor);
        }
        for (int end = 0; end < 2; end++)
            fmpq_add(&r->ends[end], &r->ends[end], &product.ends[end]);
    }
    return true;
}

Signs signs_by_bounds(const Poly *p, const Program *program, const Statement *statement) {
    enum { MOST_ASSIGNMENTS = 32 };
    g_autoptr(GPtrArray) statements = program_statements(program);
    g_auto(Interval) bounds = INTERVAL(0);
    if (!bound_poly(&bounds, p, statement->draws, &(Search){program, statements, MOST_ASSIGNMENTS}))
        return SIGN_ANY;
    int low = fmpq_sgn(&bounds.ends[0]), high = fmpq_sgn(&bounds.ends[1]);
    return (low < 0 ? SIGN_NEGATIVE : 0) | (low <= 0 && high >= 0 ? SIGN_ZERO : 0) |
           (high > 0 ? SIGN_POSITIVE : 0);
}
