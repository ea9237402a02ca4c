/* `terminates`: whether the program stops, and in finite expected time. */
#include "base/each.h"
#include "commands/commands.h"
#include "render/recurrences.h"
#include "stopping/termination.h"

static const char *headline(const Termination *verdict) {
    if (verdict->stops == TRUTH_NO)
        return "no: with positive probability it runs for ever";
    if (verdict->stops == TRUTH_UNKNOWN)
        return verdict->finite == TRUTH_NO ? "undecided, but not in finite expected time"
                                           : "undecided";
    return verdict->finite == TRUTH_YES ? "yes: with probability 1, in finite expected time"
           : verdict->finite == TRUTH_NO
               ? "yes: with probability 1, but not in finite expected time"
               : "yes: with probability 1; the expected time is undecided";
}

static Datum *truth_field(Truth truth) {
    return truth == TRUTH_UNKNOWN ? datum_null() : datum_truth(truth == TRUTH_YES);
}

static void show_verdict(Result *result, const Termination *verdict, const Conditions *where) {
    g_autoptr(Phrase) all = phrase_new("");
    result_add(result, BLOCK_ANSWER, "%s", headline(verdict));
    FOR_EACH (const Phrase, reason, verdict->reasons) {
        result_detail(result, "%P", reason);
        phrase_append(all, "%s%P", reason_index ? "; " : "", reason);
    }
    result_set(result, "stops", truth_field(verdict->stops));
    result_set(result, "finite_time", truth_field(verdict->finite));
    result_set(result, "reason", datum_phrase("%P", all));
    result_where(result, where);
}

bool run_terminates(Call *call) {
    g_auto(Query) query = {0};
    if (!parse_modifiers(call->parser, &query) || !parser_expect_end(call->parser))
        return false;
    if (query.at || query.epoch)
        return fail(call->error, query.at ? query.at->span : NO_SPAN,
                    "a verdict is about the whole run, so it takes no 'at'");
    Engine *engine = call_engine(call, query.with);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    Attempt attempt = draft_attempt(&draft);
    g_auto(Termination) verdict = termination_of(&attempt);
    show_verdict(call->result, &verdict, draft.provisos.where);
    return true;
}
