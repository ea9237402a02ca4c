/* `derive`: from a query down to the moments of monomials, through their recurrences to their
 * closed forms, and back up to the answer. */
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "commands/destination.h"
#include "commands/dispatch.h"
#include "commands/questions.h"
#include "notation/definitions.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/reader.h"
#include "render/recurrences.h"

typedef struct {
    Result *result;
    AnswerDraft *draft;
    GHashTable *seen;   /* the texts of brackets */
    GPtrArray *defined; /* brackets, each after those that define it */
    Poly needed;        /* has a term for each monomial whose mean is used */
    bool defining;      /* a definition has been shown */
} Derivation;

static bool define_all(Derivation *derivation, const Node *tree);

/* E[X] or P[COND] as a combination of the means of monomials. */
static Node *linear_form(Derivation *derivation, const Node *bracket) {
    AnswerDraft *draft = derivation->draft;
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
    if (trees_look_alike(bracket, meaning))
        return true;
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

/* With the conditions that it needs itself. `mean` is that of the label, or NULL to read that. */
static bool show_closed_form(const Derivation *derivation, const Node *label, const Poly *mean) {
    g_auto(AnswerDraft) draft =
        draft_open(derivation->draft->engine, derivation->draft->provisos.error);
    g_autoptr(Formula) f = mean ? engine_mean(&draft, mean) : read_formula(&draft, label);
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
        return fail(pass.error, NO_SPAN,
                    "this needs %u recurrences, which exceeds the limit of %d for a derivation",
                    recurrences->len, LIMIT_DERIVATION);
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
    result_add(result, BLOCK_HEADING, "The loop");
    g_auto(GStrv) rows = g_strsplit(listing, "\n", -1);
    for (char **row = rows; *row; row++)
        if (**row && (*row)[strspn(*row, " |")] != '#')
            result_listing(result, 0, *row);
    FOR_EACH (const Node, binding, query->with)
        result_say(result, "with %N = %N", binding->children[0], binding->children[1]);
}

static bool show_result(const Derivation *derivation, const Query *query, const Answer *answer) {
    Result *result = derivation->result;
    result_add(result, BLOCK_HEADING, "Result");
    FOR_EACH (const Node, bracket, derivation->defined)
        if (bracket != query->expression && !show_closed_form(derivation, bracket, NULL))
            return false;
    if (query->at) {
        if (!show_closed_form(derivation, query->expression, NULL))
            return false;
        result_say(result, "At %T = %N:", node_name("n"), query->at);
    }
    result_answer_blocks(result, answer, false);
    datum_merge(result->fields, answer_fields(answer));
    return true;
}

static bool write_derivation(Result *result, Engine *engine, const Query *query, Error **error) {
    g_auto(AnswerDraft) asked = draft_open(engine, error), draft = draft_open(engine, error);
    g_autoptr(Formula) f = call_formula(&asked, query->expression);
    g_autoptr(Answer) answer = f ? call_answer(&asked, query, query->expression, f) : NULL;
    if (!answer)
        return false;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) defined = node_array_new();
    Derivation derivation = {result, &draft, seen, defined, POLY_ZERO, false};
    show_loop(result, draft.program->loop, query);
    bool ok = define_all(&derivation, query->expression) && show_solution(&derivation) &&
              show_result(&derivation, query, answer);
    poly_clear(&derivation.needed);
    result->narrated = result->document = true;
    return ok;
}

bool run_derive(Call *call) {
    const Token *word = call->parser->next;
    const Command *command = word->kind == TOKEN_NAME ? command_find(call, word->text) : NULL;
    if (command && command->effect != EFFECT_QUERY && word[1].kind == TOKEN_NAME &&
        command_find(call, word[1].text))
        return fail(call->error, word->span, "'derive' takes a plain query, without '%s'",
                    word->text);
    g_auto(Query) query = {0};
    g_auto(Destination) destination = {0};
    if (!parse_query(call->parser, &query) || !call_destination(call, &destination))
        return false;
    Engine *engine = call_engine(call, query.with);
    if (!engine)
        return false;
    if (!destination.path)
        return write_derivation(call->result, engine, &query, call->error);
    Style style = {FORMAT_TEXT, false, 0};
    if (call->request->style.format == FORMAT_LATEX || g_str_has_suffix(destination.path, ".tex"))
        style.format = FORMAT_LATEX;
    g_auto(Result) result = result_open();
    if (!write_derivation(&result, engine, &query, call->error))
        return false;
    g_autofree char *text = renderer_of(style.format)->result(&result, style);
    return call_write(call, &destination, text);
}
