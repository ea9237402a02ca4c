/* `expand` and `step`: the paper's Algorithm 1, one statement at a time. */
#include "base/each.h"
#include "base/limits.h"
#include "commands/averaged.h"
#include "commands/commands.h"
#include "moments/system.h"
#include "notation/trees.h"
#include "render/recurrences.h"
#include "render/steps.h"

enum { MOST_PENDING_SHOWN = 12, MOST_MONOMIALS_AT_ONCE = 50 };

/* One command's view of the walk. */
typedef struct {
    Walk *walk;
    Cache *cache;
    Pencil pencil;
    Error **error;
    const Monomial *monomial; /* that the trace is of */
    GPtrArray *trace;
    Poly recurrence;
    Datum *finished; /* the recurrences that this command has shown */
} WalkView;

static WalkView view_open(const Call *call, Engine *engine, Walk *walk) {
    Cache *cache = engine_cache(engine);
    Pencil pencil = {call->result, cache_program(cache), call_renderer(call)->for_programs, false};
    return (WalkView){walk, cache, pencil, call->error, NULL, trace_new(), POLY_ZERO, datum_list()};
}

static void view_close(WalkView *view) {
    g_ptr_array_unref(view->trace);
    poly_clear(&view->recurrence);
    datum_free(view->finished);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WalkView, view_close)

static bool trace_monomial(WalkView *view, guint index) {
    const Monomial *m = worklist_at(&view->walk->worklist, index)->monomial;
    if (view->monomial == m)
        return true;
    if (monomial_degree(m) > LIMIT_DEGREE)
        return fail(view->error, NO_SPAN, "the next moment exceeds the limit of degree %d",
                    LIMIT_DEGREE);
    view->monomial = m;
    g_ptr_array_set_size(view->trace, 0);
    if (!cache_trace_recurrence(&view->recurrence, view->cache, m, view->trace, view->error))
        return false;
    trace_fold_entries(view->trace);
    return true;
}

static void show_introduction(WalkView *view) {
    static const char *const COUNTS[] = {"No", "One", "Two", "Three", "Four", "Five", "Six"};
    Result *result = view->pencil.result;
    guint count = view->trace->len;
    g_autoptr(Node) tree = mean_tree(monomial_tree(view->monomial));
    g_autofree char *number =
        count < G_N_ELEMENTS(COUNTS) ? g_strdup(COUNTS[count]) : g_strdup_printf("%u", count);
    result_say(result, "%N after one more iteration. %s %s.", tree, number,
               count > 1 ? "statements bear on it, last first" : "statement bears on it");
}

static void show_step(WalkView *view, Position position) {
    Pencil *pencil = &view->pencil;
    const GPtrArray *trace = view->trace;
    g_auto(Poly) start = poly_monomial(view->monomial);
    if (trace->len) {
        const Step *step = trace->pdata[position.taken - 1];
        pencil_step(pencil, step,
                    position.taken > 1 ? &((Step *)trace->pdata[position.taken - 2])->result
                                       : &start);
        if (!position.finished)
            return pencil_line(pencil, "gives", expectation_tree(&step->result, NULL));
    }
    pencil_recurrence(pencil, view->monomial, &view->recurrence);
    result_where(pencil->result, cache_recurrence(view->cache, view->monomial, NULL)->conditions);
    datum_add(view->finished, recurrence_fields(view->monomial, &view->recurrence));
}

static bool show_current(WalkView *view) {
    Position position = walk_position(view->walk);
    if (!trace_monomial(view, position.monomial))
        return false;
    /* `expand` has introduced the first monomial. */
    if (position.taken == (position.monomial ? 1 : 0))
        show_introduction(view);
    if (position.taken)
        show_step(view, position);
    return true;
}

static bool advance(WalkView *view) {
    Walk *walk = view->walk;
    Position next = walk_position(walk);
    if (next.finished)
        next = (Position){.monomial = next.monomial + 1};
    if (!trace_monomial(view, next.monomial))
        return false;
    next.finished = ++next.taken >= view->trace->len;
    walk_advance(walk, next, &view->recurrence);
    return show_current(view);
}

/* Only a system that closes has a last step. */
static bool advance_all(WalkView *view) {
    Walk *walk = view->walk;
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass pass = cache_pass(view->cache, conditions, view->error);
    g_autoptr(System) system = system_of(view->cache, &walk->start, false, &pass);
    if (!system)
        return error_prefix(view->error, "the expansion does not end: ") ||
               error_hint(view->error,
                          "if the loop has counters, 'system' and 'derive' can use them");
    for (int finished = 0; !walk_is_closed(walk) && finished < MOST_MONOMIALS_AT_ONCE;
         finished += walk_position(walk).finished) {
        if (finished && walk_position(walk).finished)
            result_gap(view->pencil.result);
        if (!advance(view))
            return false;
    }
    return true;
}

static void show_pending(WalkView *view) {
    const Walk *walk = view->walk;
    Result *result = view->pencil.result;
    guint first = walk_position(walk).monomial + 1, count = walk->worklist.items->len - first;
    g_autoptr(Phrase) list = phrase_new("");
    Datum *pending = datum_list();
    for (guint i = 0; i < count; i++) {
        g_autoptr(Node) tree = monomial_tree(worklist_at(&walk->worklist, first + i)->monomial);
        datum_add(pending, datum_phrase("%N", tree));
        if (view->pencil.whole || i < MOST_PENDING_SHOWN)
            phrase_append(list, i ? ", %N" : "%N", tree);
        else if (i == MOST_PENDING_SHOWN)
            phrase_append(list, ", and %u more", count - i);
    }
    result_set(result, "pending", pending);
    if (walk_is_closed(walk))
        result_say(result, "The system is closed, with %u recurrence%s.", first,
                   first == 1 ? "" : "s");
    else if (count && (walk_position(walk).finished || !walk_position(walk).taken))
        result_say(result, "still to expand: %P", list);
}

static void conclude(WalkView *view, bool all) {
    Result *result = view->pencil.result;
    if (view->pencil.abridged)
        result_say(result, "(%s)",
                   all ? "'step all full' abridges nothing."
                       : "'step full' shows this step whole.");
    show_pending(view);
    result_set(result, "closed", datum_truth(walk_is_closed(view->walk)));
    result_set(result, "system", g_steal_pointer(&view->finished));
    result->narrated = true;
}

/* With `stepping`, the first step follows at once. */
static bool start_walk(Call *call, bool stepping) {
    g_auto(Query) query = {0};
    Engine *engine = parse_averaged_query(call->parser, &query) && parser_expect_end(call->parser)
                         ? call_last_loop(call, query.with)
                         : NULL;
    const Node *node = query.expression;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Poly) start = POLY_ZERO;
    if (!call_read_averaged(call, &draft, node, &start))
        return false;
    if (poly_is_constant(&start))
        return fail(call->error, node->span, "this is constant, so there is nothing to expand");
    g_autoptr(Walk) walk = walk_new(poly_copy(&start), query.with);
    g_auto(WalkView) view = view_open(call, engine, walk);
    if (!show_current(&view) || (stepping && !advance(&view)))
        return false;
    conclude(&view, false);
    result_explain_hidden(call->result, draft.program);
    if (!walk_is_closed(walk))
        result_add(call->result, BLOCK_ASIDE,
                   "('step'%s goes on, 'back' returns, and 'step all' finishes.)",
                   call->request->forgiving ? " or Enter" : "");
    call->interpreter->stepping = !walk_is_closed(walk);
    walk_free(call->interpreter->walk);
    call->interpreter->walk = g_steal_pointer(&walk);
    return true;
}

bool run_expand(Call *call) {
    if (parser_at_end(call->parser)) {
        parser_expected(call->parser, "a quantity whose recurrence to derive");
        return error_hint(call->error, "'expanded' multiplies the last answer out");
    }
    return start_walk(call, false);
}

static bool step_back(WalkView *view) {
    Walk *walk = view->walk;
    if (walk->positions->len == 1)
        return fail(view->error, NO_SPAN, "there is no step to take back");
    walk_go_back(walk, walk->positions->len - 1);
    return show_current(view);
}

static bool step_forward(WalkView *view, bool all) {
    Walk *walk = view->walk;
    guint positions = walk->positions->len;
    if (walk_is_closed(walk) || (all ? advance_all : advance)(view))
        return true;
    walk_go_back(walk, positions);
    return false;
}

static bool step(Call *call, bool back) {
    Parser *parser = call->parser;
    bool all = !back && parser_accept(parser, "all"), full = parser_accept(parser, "full");
    if (!parser_expect_end(parser))
        return false;
    if (!call->interpreter->walk) {
        fail(call->error, NO_SPAN, "there is no expansion to step through");
        return error_hint(call->error, "start one with 'expand', as in 'expand x^2'");
    }
    Engine *engine = call_last_loop(call, call->interpreter->walk->with);
    if (!engine)
        return false;
    g_auto(WalkView) view = view_open(call, engine, call->interpreter->walk);
    view.pencil.whole |= full;
    if (!(back ? step_back(&view) : full && !all ? show_current(&view) : step_forward(&view, all)))
        return false;
    conclude(&view, all);
    call->interpreter->stepping = !walk_is_closed(view.walk);
    return true;
}

bool run_step(Call *call) {
    Parser *parser = call->parser;
    if (parser_at_end(parser) || parser_sees(parser, ";") || parser_sees(parser, "all") ||
        parser_sees(parser, "back") || parser_sees(parser, "full"))
        return step(call, parser_accept(parser, "back"));
    const Program *program = workspace_program(call->interpreter->workspace);
    if (parser->next[1].kind == TOKEN_END && !program_variable(program, parser->next->text))
        return parser_expected(parser, "'all', 'back', 'full' or a quantity to expand");
    return start_walk(call, true);
}

bool run_back(Call *call) {
    return step(call, true);
}
