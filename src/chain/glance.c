#include "chain/glance.h"

#include "base/each.h"

/* Up to FEW_VALUES, the powers of a variable make recurrences that are as small as its chain. */
enum {
    FEW_VALUES = 8,
    MOST_VARIABLES = 64,
    MOST_PRODUCTS = 64,
    MOST_UNKNOWNS = 40000,
    MOST_SYMBOLIC_UNKNOWNS = 400,
};

static bool is_about_iterations(const MomentQuestion *question) {
    return question->when == WHEN_EVERY || question->when == WHEN_UNTIL;
}

static bool is_test(const Atom *atom) {
    return atom->kind >= ATOM_POSITIVE;
}

static bool has_test(const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (is_test(power->atom))
                return true;
    return false;
}

static bool block_has_test(const GPtrArray *block) {
    FOR_EACH (const Statement, statement, block) {
        g_autoptr(GPtrArray) polys = g_ptr_array_new();
        statement_polys(statement, polys);
        FOR_EACH (const Poly, poly, polys)
            if (has_test(poly))
                return true;
        if (block_has_test(statement->then) || block_has_test(statement->otherwise))
            return true;
    }
    return false;
}

bool glance_is_worthwhile(const Program *program, const MomentQuestion *question) {
    return program->variables->len <= MOST_VARIABLES &&
           (question->when == WHEN_END || has_test(question->x) || question->given ||
            block_has_test(program->body));
}

bool glance_admits(const Plan *plan, const void *data) {
    const MomentQuestion *question = data;
    const GArray *live = plan->live[plan->goal];
    if (!is_about_iterations(question))
        return question->when == WHEN_END || live->len;
    if (live->len && plan->routine->piecewise)
        return true;
    for (guint i = 0; i < live->len; i++) {
        const Atom *variable = routine_variable(plan->routine, g_array_index(live, int, i));
        const Range *range =
            variable ? g_hash_table_lookup(plan->routine->program->head, variable) : NULL;
        if (!range || range->len > FEW_VALUES)
            return true;
    }
    return false;
}

int glance_products(const Inquiry *inquiry) {
    return MIN(MOST_PRODUCTS, MOST_UNKNOWNS / inquiry->size);
}

static bool has_constants(const System *system) {
    for (guint i = 0; i < system->table->len; i++)
        if (!scalar_is_numeric(scalar_at(system->table, i)))
            return true;
    return false;
}

/* With constants, the closed form of a small chain states the sharper conditions. */
bool glance_solves(const Inquiry *inquiry, const Equations *equations,
                   const MomentQuestion *question) {
    if (!has_constants(equations->system))
        return true;
    int values = 0;
    chain_widest(inquiry->chain, &values);
    bool wants_value = question->when == WHEN_END || question->when == WHEN_UNTIL;
    return equations->triangular &&
           (values > FEW_VALUES ||
            (wants_value && equations->system->rows <= MOST_SYMBOLIC_UNKNOWNS));
}
