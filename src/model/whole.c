#include "model/whole.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "model/starts.h"

typedef struct {
    const Program *program;
    GPtrArray *statements;
    GHashTable *supposed; /* variables that are whole if all their values are, by induction */
    Conditions *needs;
} Proof;

static bool is_whole(const Poly *p, const GPtrArray *draws, const Proof *proof);

static bool variable_is_whole(const Atom *variable, const Proof *proof) {
    if (!g_hash_table_add(proof->supposed, (void *)variable))
        return true;
    guint index;
    FOR_EACH (const Statement, statement, proof->statements)
        if (statement->values && g_ptr_array_find(statement->targets, variable, &index) &&
            (statement->code || start_is_read(proof->program, variable)) &&
            !is_whole(poly_at(statement->values, index), statement->draws, proof))
            return false;
    return true;
}

static bool atom_is_whole(const Atom *atom, const GPtrArray *draws, const Proof *proof) {
    if (atom->kind == ATOM_VARIABLE)
        return variable_is_whole(atom, proof);
    if (atom->kind != ATOM_DRAW)
        return atom->kind == ATOM_POSITIVE || atom->kind == ATOM_FLOOR;
    g_assert(draws);
    const Draw *draw = draws->pdata[atom->index];
    for (guint i = 0; !draw->integer && i < draw->values->len; i++)
        if (!is_whole(poly_at(draw->values, i), draws, proof))
            return false;
    return draw->integer || draw->values->len;
}

/* A polynomial of degree d in an atom is whole everywhere if it is at 0 ... d, as i*(i + 1)/2 is.
 */
static bool whole_on_grid(const Poly *p, const Proof *proof, int budget) {
    if (poly_is_constant(p))
        return conditions_require_integer(proof->needs, proof->program->facts,
                                          poly_constant_term(p));
    const Atom *atom = p->terms[p->length - 1].monomial->powers->atom;
    int degree = 0;
    FOR_TERMS (term, p)
        degree = MAX(degree, monomial_exponent(term->monomial, atom));
    for (int k = 0; k <= degree; k++) {
        g_auto(Poly) point = poly_constant(&SCALAR(k)), value = POLY_ZERO;
        poly_substitute(&value, p, atom, &point);
        if (budget <= degree || !whole_on_grid(&value, proof, budget / (degree + 1)))
            return false;
    }
    return true;
}

static bool is_whole(const Poly *p, const GPtrArray *draws, const Proof *proof) {
    enum { MOST_POINTS = 4096 };
    bool integral = true;
    FOR_TERMS (term, p) {
        integral &= scalar_is_integer(&term->coefficient);
        FOR_POWERS (power, term->monomial)
            if (!atom_is_whole(power->atom, draws, proof))
                return false;
    }
    return integral || (proof->needs && whole_on_grid(p, proof, MOST_POINTS));
}

bool poly_is_whole(const Poly *p, const Program *program, Conditions *needs) {
    g_autoptr(GPtrArray) statements = program_statements(program);
    g_autoptr(GHashTable) supposed = g_hash_table_new(NULL, NULL);
    g_autoptr(Conditions) found = needs ? conditions_new() : NULL;
    bool whole = is_whole(p, NULL, &(Proof){program, statements, supposed, found});
    if (whole && needs)
        conditions_extend(needs, found);
    return whole;
}
