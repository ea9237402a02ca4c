/* The same equations over absolute values bound every sum. Their blocks are tested one by one. */
#include "chain/convergence.h"

#include "base/limits.h"
#include "solve/blocks.h"

/* With B >= 0, y = B*y + 1 has a positive solution exactly if the spectral radius is below 1. */
Truth system_contracts(System *system, Factors *factors, const Provisos *provisos) {
    Solver solver = {.factors = factors};
    for (int row = 0; row < system->rows; row++)
        scalar_set_si(scalar_at(system->initial, row), 1, 1);
    if (!linear_solve(&solver, system, system->initial, NULL))
        return solver.singular ? TRUTH_NO : TRUTH_UNKNOWN;
    for (int row = 0; row < system->rows; row++) {
        const Scalar *y = scalar_at(system->initial, row);
        if (!(scalar_signs(y, provisos->facts) & SIGN_POSITIVE))
            return TRUTH_NO;
        if (!provisos_require(provisos, y, SIGN_POSITIVE))
            return TRUTH_UNKNOWN;
    }
    return TRUTH_YES;
}

typedef struct {
    const Equations *equations;
    const Inquiry *inquiry;
    int order;
    const Provisos *provisos;
    Blocks blocks;
    Equations *bounds; /* once a block needs them */
    int *place;
    /* By block: the signs of what flows into it, and of what has passed a block that diverges. */
    Signs *signs, *wild;
} Proof;

static Signs entry_signs(const Proof *proof, int edge) {
    return proof->equations->traits->data[edge] & SIGN_NOT_ZERO;
}

static Truth block_converges(Proof *proof, int block) {
    const int *members = proof->blocks.members + proof->blocks.first[block];
    int count = proof->blocks.first[block + 1] - proof->blocks.first[block];
    if (!proof->bounds)
        proof->bounds =
            equations_of(proof->inquiry, proof->order, true, LIMIT_CHAIN_PRODUCTS, NULL);
    if (!proof->bounds)
        return TRUTH_UNKNOWN;
    for (int i = 0; i < count; i++)
        proof->place[members[i]] = i;
    g_autoptr(System) part = system_part(proof->bounds->system, members, count, proof->place);
    for (int i = 0; i < count; i++)
        proof->place[members[i]] = -1;
    return system_contracts(part, proof->inquiry->chain->factors, proof->provisos);
}

static bool is_cut(const Inquiry *inquiry, const Equations *equations, int row) {
    return inquiry->chain->endless &&
           chain_is_goal(inquiry->chain, g_array_index(equations->states, int, row));
}

/* False if the block is undecided. */
static bool judge_block(Proof *proof, int block) {
    const System *system = proof->equations->system;
    Signs signs = 0, wild = 0, inside = 0;
    bool plain = true;
    for (int i = proof->blocks.first[block]; i < proof->blocks.first[block + 1]; i++) {
        int row = proof->blocks.members[i];
        if (is_cut(proof->inquiry, proof->equations, row)) {
            signs = SIGN_NOT_ZERO;
            continue;
        }
        signs |= scalar_is_zero(scalar_at(system->initial, row)) ? 0 : SIGN_POSITIVE;
        FOR_ROW(edge, system, row) {
            int other = proof->blocks.block_of[system->targets[edge]];
            plain &= other != block || proof->equations->traits->data[edge] & TRAIT_PLAIN;
            inside |= other == block ? entry_signs(proof, edge) : 0;
            signs |= signs_product(proof->signs[other], entry_signs(proof, edge));
            wild |= signs_product(proof->wild[other], entry_signs(proof, edge));
        }
    }
    Truth converges = plain || !signs ? TRUTH_YES : block_converges(proof, block);
    Signs factor = inside & SIGN_NEGATIVE ? SIGN_NOT_ZERO : SIGN_POSITIVE;
    proof->signs[block] = signs_product(signs, factor);
    proof->wild[block] = signs_product(converges == TRUTH_YES ? wild : signs, factor);
    return converges != TRUTH_UNKNOWN;
}

/* The blocks within one iteration: the rows at the head of an endless chain are left out. */
static Blocks inner_blocks(const Equations *equations, const Inquiry *inquiry) {
    const System *system = equations->system;
    Rows rows = rows_new(system->table);
    for (int row = 0; row <= system->rows; row++) {
        FOR_ROW(edge, system, row)
        if (row < system->rows && !is_cut(inquiry, equations, row))
            rows_add_entry(&rows, system->targets[edge], system->entries[edge]);
        rows_end_row(&rows);
    }
    g_autoptr(System) cut = rows_finish(&rows);
    return blocks_of(cut);
}

static bool no_entry_vanishes(const System *system, const Provisos *provisos) {
    for (guint i = 0; i < system->table->len; i++)
        if (!scalar_is_numeric(scalar_at(system->table, i)) &&
            !provisos_require(provisos, scalar_at(system->table, i), SIGN_NOT_ZERO))
            return false;
    return true;
}

static bool fail_divergent(const Proof *proof, Signs wild) {
    const Chain *chain = proof->inquiry->chain;
    Error **error = proof->provisos->error;
    bool certain =
        wild && !chain->endless && no_entry_vanishes(proof->equations->system, proof->provisos);
    if (certain && wild != SIGN_NOT_ZERO) {
        fail(error, NO_SPAN, "this moment is infinite: its values grow faster than the runs end");
        return error_mark_infinite(error, wild == SIGN_POSITIVE ? 1 : -1);
    }
    if (certain && proof->equations->pure && effects_are_sharp(chain->effects) &&
        !proof->provisos->where->len) {
        fail(error, NO_SPAN,
             "this moment does not exist: it takes both signs, and its absolute value has an "
             "infinite mean");
        return error_mark(error, CAUSE_DIVERGENT);
    }
    fail(error, NO_SPAN,
         "cannot prove that this moment exists: a variable may grow faster than the runs end");
    return error_mark(error, CAUSE_UNSOLVABLE);
}

bool equations_converge(const Equations *equations, const Inquiry *inquiry, int order,
                        const Provisos *provisos) {
    if (equations->triangular)
        return true;
    const System *system = equations->system;
    g_auto(Blocks) blocks = inner_blocks(equations, inquiry);
    g_autofree int *place = g_new(int, system->rows + 1);
    g_autofree Signs *signs = g_new0(Signs, blocks.count + 1),
                     *wild = g_new0(Signs, blocks.count + 1);
    memset(place, -1, (size_t)system->rows * sizeof *place);
    Proof proof = {equations, inquiry, order, provisos, blocks, NULL, place, signs, wild};
    bool decided = true, diverges = false;
    for (int block = 0; decided && block < blocks.count; block++) {
        decided = judge_block(&proof, block);
        diverges |= wild[block];
    }
    equations_free(proof.bounds);
    Signs answer = 0;
    FOR_ROW(edge, system, system->rows)
    answer |=
        signs_product(wild[blocks.block_of[system->targets[edge]]], entry_signs(&proof, edge));
    return (decided && !diverges) || fail_divergent(&proof, decided ? answer : 0);
}
