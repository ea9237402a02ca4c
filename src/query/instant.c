#include "query/instant.h"

#include "query/ask.h"
#include "query/operators.h"
#include "query/reader.h"

void instant_clear(Instant *instant) {
    fmpz_clear(&instant->n);
}

bool instant_read(Instant *instant, AnswerDraft *draft, const Query *query, const Node *asked) {
    Error **error = draft->provisos.error;
    bool sized = draft->program->tree->sized;
    instant->epoch = query->epoch;
    instant->numbered = query->at;
    if ((query->epoch == EPOCH_END && !draft_to_end(draft)) || !draft_choose_time(draft, asked))
        return false;
    if (query->at && (query->epoch == EPOCH_LIMIT || (query->epoch && !sized)))
        return fail(error, query->at->span, "this is about large n, so it takes no 'at'");
    if (query->at) {
        if (!read_natural(&instant->n, draft, query->at, "n"))
            return false;
        draft_look_until(draft, &instant->n);
        return true;
    }
    if (query->epoch == EPOCH_LIMIT || (draft->when == WHEN_END && !sized))
        return true;
    fail(error, asked->span, "expected 'at' and %s",
         sized ? "the size n" : "a number of iterations");
    return !sized &&
           error_hint(error,
                      "add 'at 10'; or put 'after' first for the end, or 'limit' for the long run");
}

Formula *instant_formula(const Instant *instant, AnswerDraft *draft, const Node *expression) {
    g_autoptr(Node) timed = epoch_around(instant->epoch == EPOCH_LIMIT ? EPOCH_LIMIT : EPOCH_NONE,
                                         node_ref(expression));
    return read_formula(draft, timed);
}

Phrase *instant_phrase(const Instant *instant, const AnswerDraft *draft) {
    if (instant->epoch == EPOCH_LIMIT)
        return phrase_new(" in the long run");
    if (instant->numbered)
        return phrase_new(" at n = %T", node_rational(&(fmpq){instant->n, 1}));
    return phrase_new(draft->program->tree->main ? " at the end" : "");
}
