/* `relations` and `solvable` */
#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "commands/destination.h"
#include "moments/combinations.h"
#include "query/ask.h"
#include "query/reader.h"
#include "relations/relations.h"
#include "relations/synthesis.h"

static bool parse_labels(Parser *parser, GPtrArray *labels, Query *modifiers) {
    if (!parser_at_end(parser) && !parser_sees(parser, "with"))
        do {
            Node *label = parse_question(parser);
            if (!label)
                return false;
            g_ptr_array_add(labels, label);
        } while (parser_accept(parser, ","));
    if (!parse_modifiers(parser, modifiers) || !parser_expect_end(parser))
        return false;
    return !modifiers->at ||
           fail(parser->error, modifiers->at->span, "this is about every n, so it takes no 'at'");
}

/* A variable outside brackets stands for its mean. */
static Node *with_means(const Node *node, const Program *program) {
    if (node->kind == NODE_NAME && program_variable(program, node->name))
        return bracket_around("E", node);
    if (!node->count || node->kind == NODE_BRACKET || node->kind == NODE_INDEXED)
        return node_ref(node);
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    for (int i = 0; i < node->count; i++)
        node_append(copy, with_means(node->children[i], program));
    return copy;
}

static Formula *read_label(AnswerDraft *draft, const Node *label) {
    g_autoptr(Node) query = with_means(label, draft->program);
    return ask_formula(draft, query);
}

/* The variables whose means have a formula. The others are named in a note. */
static bool read_variables(GPtrArray *labels, GPtrArray *formulas, GPtrArray *notes,
                           AnswerDraft *draft) {
    g_autoptr(Error) first = NULL;
    g_autoptr(GString) missing = g_string_new(NULL);
    FOR_EACH (const Atom, variable, draft->program->variables) {
        if (name_is_hidden(variable->name))
            continue;
        g_autoptr(Error) error = NULL;
        g_auto(AnswerDraft) own = draft_open(draft->engine, &error);
        g_autoptr(Node) label = node_name(variable->name);
        Formula *f = read_label(&own, label);
        if (!f) {
            g_string_append_printf(missing, "%s%s", missing->len ? ", " : "", variable->name);
            error_pass(&first, &error);
            continue;
        }
        conditions_extend(draft->provisos.where, own.provisos.where);
        g_ptr_array_add(labels, g_steal_pointer(&label));
        g_ptr_array_add(formulas, f);
    }
    if (missing->len)
        phrases_add(notes, "left out, for want of a formula for the mean: %s", missing->str);
    return labels->len ||
           (first ? error_pass(draft->provisos.error, &first)
                  : fail(draft->provisos.error, NO_SPAN, "the loop has no variables yet"));
}

static void show_relations(Result *result, const Relations *relations) {
    FOR_EACH (const Node, equation, relations->equations)
        result_add(result, BLOCK_ANSWER, "%N", equation);
    if (!relations->basis->len)
        result_add(result, BLOCK_ANSWER,
                   relations->doubt ? "no relation was found" : "there is no polynomial relation");
    else if (relations->from)
        result_detail(result, "for n >= %d", relations->from);
    result_set(result, "relations", datum_formulas(relations->basis));
    result_set(result, "from", datum_integer(relations->from));
    result_set(result, "complete", datum_truth(!relations->doubt));
}

bool run_relations(Call *call) {
    g_autoptr(GPtrArray) labels = node_array_new(), formulas = formula_array_new(),
                         notes = phrase_array_new();
    g_auto(Query) modifiers = {0};
    Engine *engine =
        parse_labels(call->parser, labels, &modifiers) ? call_engine(call, modifiers.with) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    FOR_EACH (const Node, label, labels) {
        g_ptr_array_add(formulas, read_label(&draft, label));
        if (!formulas->pdata[label_index])
            return false;
    }
    g_auto(Relations) relations = {0};
    if (!(labels->len || read_variables(labels, formulas, notes, &draft)) ||
        !relations_find(&relations, &draft, labels, formulas))
        return false;
    show_relations(call->result, &relations);
    g_autoptr(Answer) conditions = answer_new(&draft, NULL);
    if (relations.doubt)
        g_ptr_array_add(notes, g_array_ref(relations.doubt));
    FOR_EACH (Phrase, note, notes)
        g_ptr_array_add(conditions->notes, phrase_text(note));
    result_conditions(call->result, conditions);
    return true;
}

static bool show_combinations(Call *call, const Query *modifiers, const GArray *combinations,
                              int degree) {
    g_autoptr(Datum) results = datum_list();
    for (guint i = 0; i < combinations->len; i++) {
        g_autoptr(Node) label = bracket_new("E", poly_tree(poly_at(combinations, i)), NULL, NULL);
        Query query = *modifiers;
        query.expression = label;
        g_autoptr(Answer) answer = ask(call->interpreter->workspace, &query, NULL, call->error);
        if (!answer)
            return false;
        result_answer_blocks(call->result, answer, false);
        datum_add(results, answer_fields(answer));
    }
    if (!combinations->len)
        result_say(call->result,
                   "no combination up to degree %d is found in which unsolvable moments cancel",
                   degree);
    result_set(call->result, "results", g_steal_pointer(&results));
    return true;
}

bool run_solvable(Call *call) {
    Parser *parser = call->parser;
    g_auto(Query) modifiers = {0};
    g_auto(Destination) destination = {0};
    bool bare = parser_at_end(parser) || parser_sees(parser, "to") || parser_sees(parser, "with");
    g_autoptr(Node) order = bare ? node_integer(1) : parse_sum(parser);
    Engine *engine =
        order && parse_modifiers(parser, &modifiers) && call_destination(call, &destination)
            ? call_engine(call, modifiers.with)
            : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    BackwardPass pass = draft_pass(&draft);
    int degree = 0;
    g_autoptr(GArray) combinations =
        read_bounded(&degree, &draft, order, "the degree", 1, LIMIT_ORDER)
            ? combinations_of_degree(engine_cache(engine), degree, &pass)
            : NULL;
    if (!combinations || !show_combinations(call, &modifiers, combinations, degree))
        return false;
    if (!destination.path)
        return true;
    if (!combinations->len || draft.program->evidence)
        return fail(call->error, NO_SPAN, "there is no loop to write: %s",
                    combinations->len ? "under evidence, a mean is a quotient of two sequences"
                                      : "no combination of this degree is found");
    g_autofree char *text = synthesise_loop(&draft, combinations);
    return text && call_write(call, &destination, text);
}
