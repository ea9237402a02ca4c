/* `derive`: from a query down to the moments of monomials, through their recurrences to their
 * closed forms or by the working of another method, and back up to the answer. */
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "commands/averaged.h"
#include "commands/commands.h"
#include "commands/destination.h"
#include "notation/definitions.h"
#include "notation/print.h"
#include "query/ask.h"
#include "query/operators.h"
#include "query/reader.h"
#include "query/spread.h"
#include "render/recurrences.h"

enum { MOST_FLAGS = 5 };

typedef struct {
    Result *result;
    AnswerDraft *draft;
    GHashTable *seen;   /* the texts of brackets */
    GPtrArray *defined; /* brackets, each after those that define it */
    Poly needed;        /* has a term for each monomial whose mean is used */
    bool in_n;          /* the brackets are about an iteration of the draft's loop */
    bool defining;      /* a definition has been shown */
} Derivation;

static bool define_all(Derivation *derivation, const Node *tree);

/* E[X] or P[COND] as a combination of the means of monomials. */
static Node *linear_form(Derivation *derivation, const Node *bracket) {
    AnswerDraft *draft = derivation->draft;
    if (!derivation->in_n)
        return node_ref(bracket);
    BackwardPass pass = draft_pass(draft);
    bool is_probability = node_is_form(bracket, FORM_PROBABILITY);
    g_auto(Poly) p = POLY_ZERO;
    if (!(is_probability ? read_condition : read_poly)(&p, draft, bracket->children[0]) ||
        !cache_reduce(&p, engine_cache(draft->engine), &pass))
        return NULL;
    FOR_TERMS (term, &p)
        poly_push(&derivation->needed, term->monomial, &SCALAR(1));
    poly_settle(&derivation->needed);
    return expectation_tree(&p, NULL);
}

static bool define(Derivation *derivation, const Node *bracket) {
    Result *result = derivation->result;
    int order = 0;
    if (!g_hash_table_add(derivation->seen, node_text(bracket)))
        return true;
    if (form_of(bracket, NULL)->takes == TAKES_ORDER &&
        !read_bounded(&order, derivation->draft, bracket->children[1], "the order", 0, LIMIT_ORDER))
        return false;
    g_autoptr(Node) definition = bracket_definition(bracket, order);
    g_autoptr(Node) meaning = definition ? node_ref(definition) : linear_form(derivation, bracket);
    if (!meaning)
        return false;
    if (trees_look_alike(bracket, meaning)) {
        if (!derivation->in_n)
            g_ptr_array_add(derivation->defined, node_ref(bracket));
        return true;
    }
    if (!derivation->defining)
        result_add(result, BLOCK_HEADING, "In terms of the moments of monomials");
    derivation->defining = true;
    result_say(result, "%N = %N", bracket, meaning);
    if (definition && !define_all(derivation, definition))
        return false;
    g_ptr_array_add(derivation->defined, node_ref(bracket));
    return true;
}

static bool define_all(Derivation *derivation, const Node *tree) {
    g_autoptr(GPtrArray) brackets = g_ptr_array_new();
    node_collect(tree, NODE_BRACKET, brackets);
    FOR_EACH (const Node, bracket, brackets)
        if (!define(derivation, bracket))
            return false;
    return true;
}

/* With the conditions that it needs itself. */
static bool show_closed_form(const Derivation *derivation, const Node *label, const Poly *mean) {
    g_auto(AnswerDraft) draft =
        draft_open(derivation->draft->engine, derivation->draft->provisos.error);
    g_autoptr(Formula) f = engine_mean(&draft, mean);
    g_autoptr(Answer) answer = f ? answer_formula(&draft, label, f) : NULL;
    if (answer)
        result_answer_blocks(derivation->result, answer, false);
    return answer;
}

static bool show_solution(const Derivation *derivation) {
    Result *result = derivation->result;
    BackwardPass pass = draft_pass(derivation->draft);
    g_autoptr(System) system =
        system_of(engine_cache(derivation->draft->engine), &derivation->needed, false, &pass);
    if (!system)
        return false;
    g_autoptr(GPtrArray) recurrences = system_recurrences(system);
    if (recurrences->len > LIMIT_DERIVATION)
        return false;
    if (!recurrences->len)
        return true;
    result_add(result, BLOCK_HEADING, "Recurrences");
    result_say(result, "Each takes a monomial back through the body, last statement first.");
    result_recurrences(result, recurrences, NULL);
    result_add(result, BLOCK_HEADING, "Closed forms");
    FOR_EACH (const Recurrence, recurrence, recurrences) {
        g_autoptr(Node) label = mean_tree(monomial_tree(recurrence->e_variable));
        g_auto(Poly) alone = poly_monomial(recurrence->e_variable);
        if (!show_closed_form(derivation, label, &alone))
            return false;
    }
    return true;
}

/* Without the lines that are only comments. */
static void show_loop(Result *result, const Loop *loop, const Query *query) {
    g_autofree char *listing = loop_text(loop, true);
    result_add(result, BLOCK_HEADING, loop->listing.guard ? "The loop" : "The program");
    g_auto(GStrv) rows = g_strsplit(listing, "\n", -1);
    for (char **row = rows; *row; row++)
        if (**row && (*row)[strspn(*row, " |")] != '#')
            result_listing(result, 0, *row);
    FOR_EACH (const Node, binding, query->with)
        result_say(result, "with %N = %N", binding->children[0], binding->children[1]);
}

static bool has_operator(const Node *node) {
    for (int i = 0; i < node->count; i++)
        if (has_operator(node->children[i]))
            return true;
    return is_operator(node);
}

/* A step on the way, where it has an answer of its own. */
static void show_part(const Call *call, Result *result, const Query *query, const Node *part,
                      bool at) {
    g_autoptr(Node) asked = node_ref(part);
    g_autoptr(Answer) answer =
        ask(call->interpreter->workspace,
            &(Query){asked, query->with, at ? query->at : NULL, EPOCH_NONE}, NULL, NULL);
    if (answer)
        result_answer_blocks(result, answer, false);
}

static void show_result(const Call *call, const Derivation *derivation, const Query *query,
                        const Answer *answer) {
    Result *result = derivation->result;
    const Node *whole = query->expression, *core = is_operator(whole) ? whole->children[0] : whole;
    Epoch epoch = derivation->in_n ? EPOCH_NONE : epoch_of(whole);
    result_add(result, BLOCK_HEADING, "Result");
    FOR_EACH (const Node, bracket, derivation->defined) {
        g_autoptr(Node) part = epoch_around(epoch, node_ref(bracket));
        if (bracket != core && (derivation->in_n || !has_operator(core)))
            show_part(call, result, query, part, !derivation->in_n);
    }
    if (derivation->in_n && (query->at || core != whole))
        show_part(call, result, query, core, false);
    if (query->at)
        result_say(result, "At %T = %N:", node_name("n"), query->at);
    result_answer_blocks(result, answer, false);
    datum_merge(result->fields, answer_fields(answer));
}

/* An empty phrase stands before the working of each moment. One that is asked twice shows once. */
static void show_working(Result *result, const GPtrArray *working) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint first = 0, end; first < working->len; first = end + 1) {
        GString *text = g_string_new(NULL);
        for (end = first; end < working->len && ((const Phrase *)working->pdata[end])->len; end++) {
            g_autofree char *line = phrase_text(working->pdata[end]);
            g_string_append(text, line);
        }
        if (end == first) {
            g_string_free(text, true);
            continue;
        }
        if (!g_hash_table_add(seen, g_string_free(text, false)))
            continue;
        if (g_hash_table_size(seen) == 1)
            result_add(result, BLOCK_HEADING, "Method");
        else
            result_gap(result);
        for (guint i = first; i < end; i++)
            result_say(result, "%P", working->pdata[i]);
    }
}

/* Starts anew from the block at `start`. */
static bool show_reduction(Derivation *derivation, const Node *expression, guint start, bool in_n) {
    g_ptr_array_set_size(derivation->result->blocks, (int)start);
    g_ptr_array_set_size(derivation->defined, 0);
    g_hash_table_remove_all(derivation->seen);
    derivation->defining = false;
    derivation->in_n = in_n;
    return define_all(derivation, expression) && (!in_n || show_solution(derivation));
}

/* Whether each bracket is about an iteration of the loop whose recurrences could be shown. */
static bool is_about_iterations(const AnswerDraft *draft, Engine *asked, const Node *expression) {
    g_autoptr(GPtrArray) calls = g_ptr_array_new();
    node_collect(expression, NODE_CALL, calls);
    FOR_EACH (const Node, call, calls)
        if (epoch_of(call) == EPOCH_END)
            return false;
    g_auto(AnswerDraft) own = draft_open(asked, NULL);
    return draft_choose_time(&own, expression) && own.when != WHEN_END && !draft->program->evidence;
}

/* Where another method has answered, recurrences may be long or not close, unless all variables are
 * flags. */
static bool recurrences_are_apt(const Program *program, const GPtrArray *working) {
    g_autoptr(GPtrArray) indexed = g_ptr_array_new();
    FOR_EACH (const Phrase, line, working)
        for (guint i = 0; i < line->len; i++)
            if (piece_at(line, i)->math)
                node_collect(piece_at(line, i)->math, NODE_INDEXED, indexed);
    bool flags = program->variables->len <= MOST_FLAGS;
    FOR_EACH (const Atom, variable, program->variables) {
        const Range *range = g_hash_table_lookup(program->bounds, variable);
        flags &= range && range->len <= 2;
    }
    return indexed->len || !working->len || flags;
}

static bool write_derivation(Call *call, Result *result, const Query *query) {
    g_autoptr(GPtrArray) working = phrase_array_new();
    g_autoptr(Answer) answer = ask(call->interpreter->workspace, query, working, call->error);
    Engine *engine = answer ? call_engine(call, query->with) : NULL;
    if (!engine)
        return false;
    g_autoptr(Error) problem = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &problem);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) defined = node_array_new();
    Derivation derivation = {result, &draft, seen, defined, POLY_ZERO, false, false};
    show_loop(result, draft.program->loop, query);
    guint start = result->blocks->len;
    bool in_n = is_about_iterations(&draft, engine, query->expression) &&
                recurrences_are_apt(draft.program, working);
    bool ok = in_n && show_reduction(&derivation, query->expression, start, true);
    if (!ok) {
        g_clear_pointer(&problem, error_free);
        ok = show_reduction(&derivation, query->expression, start, false);
        show_working(result, working);
        result_explain_hidden(result, draft.program);
    }
    if (ok)
        show_result(call, &derivation, query, answer);
    poly_clear(&derivation.needed);
    result->narrated = result->document = true;
    return ok || error_pass(call->error, &problem);
}

bool run_derive(Call *call) {
    g_auto(Query) query = {.epoch = call->epoch};
    g_auto(Destination) destination = {0};
    if (!parse_query(call->parser, &query) || !call_destination(call, &destination))
        return false;
    query_average(&query, workspace_program(call->interpreter->workspace), true);
    if (!destination.path)
        return write_derivation(call, call->result, &query);
    Style style = {FORMAT_TEXT, false, 0};
    if (call->request->style.format == FORMAT_LATEX || g_str_has_suffix(destination.path, ".tex"))
        style.format = FORMAT_LATEX;
    g_auto(Result) result = result_open();
    if (!write_derivation(call, &result, &query))
        return false;
    g_autofree char *text = renderer_of(style.format)->result(&result, style);
    return call_write(call, &destination, text);
}
