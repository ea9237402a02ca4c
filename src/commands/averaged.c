#include "commands/averaged.h"

#include "base/each.h"
#include "query/ask.h"
#include "query/reader.h"
#include "query/rewritten.h"
#include "render/recurrences.h"

Engine *call_last_loop(const Call *call, const GPtrArray *with) {
    Engine *engine = call_engine(call, with);
    if (!engine || !(engine = engine_of_last_loop(engine, call->error)))
        return NULL;
    if (engine_program(engine)->tree->main)
        return engine;
    fail(call->error, NO_SPAN, "the program has no loop, and so no recurrences");
    error_hint(call->error, "'derive' shows how a query is answered");
    return NULL;
}

/* The loop may have been cut out of the program that the user wrote. */
static bool exists_in_loop(const Call *call, const AnswerDraft *draft, const Node *x) {
    const Tree *tree = draft->program->tree;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(x, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (program_variable(workspace_program(call->interpreter->workspace), name->name) &&
            !codes_assigning(tree->before, name->name) &&
            !codes_assigning(tree->main->body, name->name)) {
            fail(call->error, name->span,
                 "%s is assigned only after the loop, so it has no recurrence", name->name);
            return error_hint(call->error, "'derive %s' shows how its mean is found", name->name);
        }
    return true;
}

bool call_read_averaged(const Call *call, AnswerDraft *draft, const Node *x, Poly *start) {
    const Atom *evidence = draft->program->evidence;
    g_auto(Poly) written = POLY_ZERO;
    if (!exists_in_loop(call, draft, x) || !read_poly(&written, draft, x))
        return false;
    g_autoptr(Node) mean = node_at(mean_tree(node_ref(x)), x->span);
    g_auto(Poly) weight = evidence ? poly_atom(evidence) : poly_monomial(NULL);
    poly_mul(&written, &written, &weight);
    *start = poly_copy(&written);
    BackwardPass pass = draft_pass(draft);
    if (!cache_reduce(start, engine_cache(draft->engine), &pass))
        return explain_refusal(draft, mean);
    g_autoptr(Node) sum = expectation_tree(start, NULL),
                    name = evidence ? node_name(evidence->name) : NULL;
    if (evidence)
        result_say(call->result, "%N is %N over %T.", mean, sum, mean_tree(node_ref(name)));
    else if (!trees_look_alike(mean, sum) &&
             !(start->length == 1 && scalar_is_one(&start->terms->coefficient) &&
               poly_equal(start, &written)))
        result_say(call->result, "%N = %N%s", mean, sum,
                   poly_equal(start, &written) ? "" : "    by the ranges of the variables");
    return true;
}

void result_explain_hidden(Result *result, const Program *program) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    FOR_EACH (const ResultBlock, block, result->blocks)
        for (guint i = 0; block->phrase && i < block->phrase->len; i++)
            if (piece_at(block->phrase, i)->math)
                node_collect(piece_at(block->phrase, i)->math, NODE_NAME, names);
    FOR_EACH (const Node, name, names) {
        if (!name_is_hidden(name->name) || !g_hash_table_add(seen, name->name))
            continue;
        if (program->evidence && node_is_name(name, program->evidence->name))
            result_say(result,
                       "%N is 1 while every observation has held and every inner loop has ended, "
                       "and else 0.",
                       name);
        else
            result_say(result, "%N is not a variable of yours: it keeps track of a loop.", name);
    }
}
