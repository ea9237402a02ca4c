#include "moments/method.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/polarity.h"

Formula *attempt_decline(const Attempt *attempt) {
    fail(attempt->provisos->error, NO_SPAN, "no exact method covers this program");
    error_mark(attempt->provisos->error, CAUSE_UNSUITED);
    return NULL;
}

BackwardPass attempt_pass(const Attempt *attempt) {
    return cache_pass(attempt->cache, attempt->provisos->where, attempt->provisos->error);
}

void attempt_note_doubts(const Attempt *attempt) {
    GPtrArray *doubts = attempt_recall(attempt, "doubts");
    if (!doubts)
        attempt_remember(attempt, "doubts", doubts = program_doubts(attempt->program),
                         (GDestroyNotify)g_ptr_array_unref);
    FOR_EACH (const Statement, statement, doubts)
        phrases_add(attempt->notes,
                    "this trusts the probabilities and parameters in line %d to stay valid",
                    statement->number);
}

bool question_poly(Poly *r, const Attempt *attempt, const MomentQuestion *question) {
    if (!poly_pow_fits(question->x, question->order))
        return fail(attempt->provisos->error, NO_SPAN,
                    "this power exceeds the limit on degrees (%d) or terms (%d)", LIMIT_DEGREE,
                    LIMIT_TERMS);
    poly_pow(r, question->x, question->order);
    if (question->given)
        poly_mul(r, r, question->given);
    if (attempt->program->evidence) {
        g_auto(Poly) evidence = poly_atom(attempt->program->evidence);
        poly_mul(r, r, &evidence);
    }
    return true;
}

typedef struct {
    void *data;
    GDestroyNotify release;
} Kept;

static void kept_free(void *data) {
    Kept *kept = data;
    kept->release(kept->data);
    g_free(kept);
}

GHashTable *method_memory_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, kept_free);
}

void *attempt_recall(const Attempt *attempt, const char *key) {
    const Kept *kept = g_hash_table_lookup(attempt->memory, key);
    return kept ? kept->data : NULL;
}

void attempt_remember(const Attempt *attempt, const char *key, void *data, GDestroyNotify release) {
    g_hash_table_insert(attempt->memory, g_strdup(key),
                        g_memdup2(&(Kept){data, release}, sizeof(Kept)));
}
