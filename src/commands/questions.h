/* Former names, for relating.c. */
#pragma once

#include "query/ask.h"
#include "query/reader.h"

#define call_formula ask_formula

static inline Answer *call_answer(AnswerDraft *draft, const Query *query, const Node *label,
                                  const Formula *f) {
    g_auto(Integer) n = 0;
    if (query->at && !read_natural(&n, draft, query->at, "the number of iterations"))
        return NULL;
    return query->at ? answer_at(draft, label, f, &n) : answer_formula(draft, label, f);
}
