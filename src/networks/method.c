#include "networks/method.h"

#include "base/each.h"
#include "networks/diagram.h"
#include "networks/outcomes.h"

static Diagram *recall_diagram(const Attempt *attempt) {
    Diagram *diagram = attempt_recall(attempt, "network");
    if (!diagram) {
        diagram = diagram_new(attempt->program);
        attempt_remember(attempt, "network", diagram, (GDestroyNotify)diagram_free);
    }
    return diagram;
}

/* False unless its variables start at fixed values. */
static bool starting_value(Scalar *r, const Program *program, const Poly *p) {
    g_autoptr(GHashTable) values = g_hash_table_new(NULL, NULL);
    FOR_EACH (const Statement, statement, program->init)
        FOR_EACH (Atom, target, statement->targets) {
            const Poly *value = statement->values ? poly_at(statement->values, target_index) : NULL;
            if (value && poly_is_constant(value))
                g_hash_table_insert(values, target, (void *)poly_constant_term(value));
            else
                g_hash_table_remove(values, target);
        }
    return poly_value(r, p, values, program->facts);
}

static Formula *from_first_sample(const Scalar *mean, const Program *program, const Poly *p) {
    g_auto(Scalar) start = SCALAR(0);
    Sequence *s = sequence_constant(mean);
    bool starts = starting_value(&start, program, p);
    if (starts)
        sequence_set_value(s, 0, &start);
    g_autoptr(Formula) f = formula_of(s);
    return starts ? g_steal_pointer(&f) : formula_shift(f, -1, NULL);
}

Formula *network_method(const Attempt *attempt, const MomentQuestion *question) {
    const Program *program = attempt->program;
    if (!g_hash_table_size(program->named) || !program->tree->main || program->evidence ||
        question->when == WHEN_END || !poly_is_constant(&program->guard) || !program->guard.length)
        return attempt_decline(attempt);
    g_auto(Poly) p = POLY_ZERO;
    if (!question_poly(&p, attempt, question))
        return NULL;
    g_auto(Scalar) mean = SCALAR(0), part = SCALAR(0);
    Effort effort = {0, 1};
    FOR_TERMS (term, &p) {
        if (!diagram_mean(&part, &effort, recall_diagram(attempt), term->monomial,
                          attempt->provisos->error))
            return attempt_decline(attempt);
        scalar_addmul(&mean, &part, &term->coefficient);
    }
    phrases_add(attempt->working,
                "Each iteration draws a new sample. Summing out %d variables one by one, with "
                "tables of at most %ld entries, gives %S.",
                effort.unknowns, effort.widest, &mean);
    return question->when == WHEN_LIMIT ? formula_constant(&mean)
                                        : from_first_sample(&mean, program, &p);
}
