#include "query/rewritten.h"

#include "algebra/functions.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/value.h"
#include "model/counts.h"
#include "model/starts.h"
#include "moments/backward.h"
#include "query/ladder.h"
#include "summation/rational.h"
#include "summation/sequences.h"

/* The index of the last outermost loop in a block, or -1. */
static int last_loop(const GPtrArray *block) {
    int found = -1;
    FOR_EACH (const Code, code, block)
        if (code->kind == CODE_LOOP)
            found = (int)code_index;
    return found;
}

static const Code *loop_to_open(const Tree *tree) {
    int index = last_loop(tree->before);
    return tree->main ? tree->main : index < 0 ? NULL : tree->before->pdata[index];
}

static Program *without_count(const Program *program, G_GNUC_UNUSED const void *data,
                              Error **error) {
    const Code *loop = loop_to_open(program->tree);
    Tree *tree = tree_copy(program->tree);
    if (!tree->main) {
        guint index = (guint)last_loop(tree->before);
        for (guint i = tree->before->len; --i > index;)
            g_ptr_array_insert(tree->after, 0, g_ptr_array_steal_index(tree->before, i));
        g_ptr_array_set_size(tree->before, (int)index);
    }
    code_unref(tree->main);
    Node *guard = loop->count ? node_at(node_integer(1), loop->span)
                              : node_ref(loop->going ? loop->going : loop->node);
    tree->main = code_new(CODE_LOOP, loop->span, loop->number, guard);
    tree->main->left = node_ref(loop->count ? loop->count : loop->most);
    FOR_EACH (const Code, code, loop->body)
        g_ptr_array_add(tree->main->body, code_ref(code));
    tree->sized = false;
    return program_of_tree(program, tree, error);
}

static Engine *opened(Engine *engine, Error **error) {
    return engine_derived(engine, "without count", without_count, NULL, error);
}

Engine *engine_of_last_loop(Engine *engine, Error **error) {
    const Program *program = engine_program(engine);
    return !loop_to_open(program->tree) || (program->tree->main && !program->names_size)
               ? engine
               : opened(engine, error);
}

/* False unless the loop makes the same number of iterations in every run. */
static bool get_count(Scalar *count, const Attempt *attempt) {
    const Program *program = attempt->program;
    const Code *loop = loop_to_open(program->tree);
    const Poly *found = &program->count;
    FOR_EACH (const Statement, statement, program->init)
        if (loop && statement->code == loop) {
            found = &statement->count;
            conditions_extend(attempt->provisos->where, statement->needs);
        }
    scalar_set(count, poly_constant_term(found));
    count_resolve(count, attempt->provisos->where, program->facts);
    return loop && (loop->count || loop->most) && poly_is_constant(found);
}

static void note_size(const Scalar *s, void *data) {
    const Symbol **size = data;
    if (*size && scalar_mentions(s, *size))
        *size = NULL;
}

/* Where the count is the size plus a whole number, that number. */
static bool get_offset(slong *offset, const Attempt *attempt, const Scalar *count) {
    g_auto(Scalar) rest = SCALAR(0);
    if (!attempt->program->tree->sized)
        return false;
    scalar_set_symbol(&rest, field_constant(attempt->provisos->field, "n"));
    scalar_sub(&rest, count, &rest);
    return scalar_get_si(offset, &rest, -LIMIT_ORDER, LIMIT_ORDER);
}

/* A formula may hold only up to some n, which becomes a condition on the count. */
static bool settle_conditions(const Provisos *provisos, const Scalar *count) {
    g_autoptr(Conditions) general = conditions_new();
    conditions_extend(general, provisos->where);
    g_array_set_size(provisos->where, 0);
    const Symbol *n = counter_symbol(provisos->field);
    for (guint i = 0; i < general->len; i++) {
        Condition *condition = condition_at(general, i);
        if (!scalar_mentions(&condition->value, n))
            conditions_add(provisos->where, &condition->value, condition->signs);
        else if (!scalar_specialise(&condition->value, &condition->value, n, count) ||
                 !provisos_require(provisos, &condition->value, condition->signs))
            return fail(provisos->error, NO_SPAN,
                        "the formula does not hold as far as the loop goes");
    }
    return true;
}

static Formula *at_count(const Attempt *attempt, Engine *engine, MomentQuestion question,
                         const Scalar *count) {
    const Provisos *provisos = attempt->provisos;
    slong times = 0, offset = 0;
    bool numeric = scalar_is_rational(count), shifted = get_offset(&offset, attempt, count);
    if (numeric && scalar_numeric_signs(count) == SIGN_POSITIVE &&
        !scalar_get_si(&times, count, 0, WORD_MAX / 2))
        times = -1;
    question.horizon = numeric                            ? times
                       : shifted && question.horizon >= 0 ? MAX(question.horizon + offset, 0)
                                                          : -1;
    question.when = question.horizon < 0 ? WHEN_EVERY : WHEN_UNTIL;
    g_autoptr(Formula) f = ladder_delegate(attempt, engine, &question);
    g_auto(Scalar) value = SCALAR(0);
    if (!f || !settle_conditions(provisos, numeric && !times ? &SCALAR(0) : count))
        return NULL;
    phrases_add(attempt->working, "The loop ends after %S iterations.", count);
    if (numeric)
        return formula_value(&value, f, times ? fmpq_numref(&count->rational) : &(fmpz){0},
                             provisos)
                   ? formula_constant(&value)
                   : NULL;
    const Symbol *size = shifted ? field_constant(provisos->field, "n") : NULL;
    formula_visit(f, note_size, &size);
    if (size && provisos_require(provisos, count, SIGN_NOT_NEGATIVE))
        return formula_shift(f, (int)offset, provisos->error);
    scalar_sub(&value, count, &SCALAR(MAX(f->start, formula_exceptions(f))));
    return provisos_require(provisos, &value, SIGN_NOT_NEGATIVE) &&
                   formula_at_scalar(&value, f, count, provisos)
               ? formula_constant(&value)
               : NULL;
}

/* The evidence is left for the ladder to add again. */
static bool before_end(Poly *p, const Attempt *attempt, Engine *engine,
                       const MomentQuestion *question) {
    g_auto(AnswerDraft) draft = draft_open(engine, NULL);
    Attempt inner = draft_attempt(&draft);
    inner.provisos = attempt->provisos;
    BackwardPass pass = attempt_pass(&inner);
    g_auto(Poly) one = poly_monomial(NULL);
    if (!question_poly(p, &inner, question) || !cache_before_end(p, inner.cache, &pass))
        return false;
    if (inner.program->evidence)
        poly_substitute(p, p, inner.program->evidence, &one);
    return true;
}

Formula *counted_method(const Attempt *attempt, const MomentQuestion *question) {
    g_auto(Scalar) count = SCALAR(0);
    if (!get_count(&count, attempt))
        return attempt_decline(attempt);
    Error **error = attempt->provisos->error;
    Engine *engine = opened(attempt->engine, error);
    g_auto(Poly) p = POLY_ZERO;
    bool ends_there = engine && !engine_program(engine)->final->len;
    Formula *f = ends_there || (engine && before_end(&p, attempt, engine, question))
                     ? at_count(attempt, engine,
                                ends_there ? *question
                                           : (MomentQuestion){&p, 1, .horizon = question->horizon},
                                &count)
                     : NULL;
    /* The fault may lie in an iteration that is never made. */
    if (!f && *error && (*error)->cause >= CAUSE_INFINITE)
        (*error)->cause = CAUSE_LIMIT;
    return f;
}

static Program *without_main(const Program *program, G_GNUC_UNUSED const void *data,
                             Error **error) {
    Tree *tree = tree_copy(program->tree);
    g_ptr_array_add(tree->before, g_steal_pointer(&tree->main));
    g_ptr_array_extend_and_steal(tree->before, tree->after);
    tree->after = code_array_new();
    return program_of_tree(program, tree, error);
}

static bool is_random_input(const Program *program, const Atom *variable) {
    return !g_hash_table_contains(program->folded, variable) &&
           !codes_assigning(program->tree->main->body, variable->name);
}

Formula *summary_method(const Attempt *attempt, const MomentQuestion *question) {
    const Program *program = attempt->program;
    bool has_input = false;
    FOR_EACH (const Statement, statement, program->body)
        FOR_EACH (const Atom, variable, statement->reads)
            has_input |= is_random_input(program, variable);
    bool counted = program->tree->main && (program->tree->main->count || program->tree->main->most);
    if (!has_input && !(counted && !poly_is_constant(&program->count)))
        return attempt_decline(attempt);
    Engine *engine = engine_derived(attempt->engine, "without main", without_main, NULL, NULL);
    if (!engine)
        return attempt_decline(attempt);
    g_auto(AnswerDraft) draft = draft_open(engine, NULL);
    Attempt own = draft_attempt(&draft);
    own.provisos = attempt->provisos;
    own.working = attempt->working;
    return recurrences_method(&own, question);
}

static Program *with_starts(const Program *program, G_GNUC_UNUSED const void *data, Error **error) {
    return program_of_tree(program, tree_with_starts(program), error);
}

Formula *starts_method(const Attempt *attempt, const MomentQuestion *question) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(question->x, ATOM_VARIABLE, variables);
    if (question->given)
        poly_collect(question->given, ATOM_VARIABLE, variables);
    if (attempt->program->evidence)
        array_include(variables, attempt->program->evidence);
    int delay = start_delay(attempt->program, variables);
    if (delay <= 0 || (question->when == WHEN_UNTIL && question->horizon < delay))
        return attempt_decline(attempt);
    Engine *engine =
        engine_derived(attempt->engine, "starts", with_starts, NULL, attempt->provisos->error);
    g_autoptr(Formula) f = engine ? ladder_delegate(attempt, engine, question) : NULL;
    Formula *delayed = f ? formula_shift(f, 0, attempt->provisos->error) : NULL;
    if (delayed && question->when != WHEN_LIMIT)
        delayed->start = MAX(delayed->start, delay);
    return delayed;
}

Engine *engine_past_starts(Engine *engine, const Node *asked, const fmpz *n) {
    const Program *program = engine_program(engine);
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), indexed = g_ptr_array_new();
    FOR_EACH (Atom, variable, program->variables)
        if (node_count_name(asked, variable->name) || variable == program->evidence)
            g_ptr_array_add(variables, variable);
    node_collect(asked, NODE_INDEXED, indexed);
    int delay = indexed->len || !program->tree->main ? 0 : start_delay(program, variables);
    Engine *other = delay > 0 && fmpz_cmp_si(n, delay) >= 0
                        ? engine_derived(engine, "starts", with_starts, NULL, NULL)
                        : NULL;
    return other ? other : engine;
}
