/* `expand` and `step`: the paper's Algorithm 1, one statement at a time.
 * A walk holds monomials only. Each command traces the current one anew, so nothing here points
 * into a program. */
#include "base/each.h"
#include "base/limits.h"
#include "commands/command.h"
#include "moments/system.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/reader.h"
#include "render/recurrences.h"
#include "render/steps.h"

enum { MOST_PENDING_SHOWN = 12, MOST_MONOMIALS_AT_ONCE = 50 };

typedef struct {
    guint monomial; /* in the worklist */
    guint taken;    /* how many of its steps have been shown */
    bool finished;  /* its recurrence has been */
    guint known;    /* the length of the worklist by then */
} Position;

struct Walk {
    Poly start;
    GPtrArray *worklist;
    GArray *positions; /* one for `expand`, and one for each step since */
};

void walk_free(Walk *walk) {
    if (!walk)
        return;
    poly_clear(&walk->start);
    g_ptr_array_unref(walk->worklist);
    g_array_unref(walk->positions);
    g_free(walk);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Walk, walk_free)

static Position current(const Walk *walk) {
    return g_array_index(walk->positions, Position, walk->positions->len - 1);
}

static bool is_closed(const Walk *walk) {
    return current(walk).finished && current(walk).monomial + 1 == walk->worklist->len;
}

static void go_back_to(Walk *walk, guint positions) {
    g_array_set_size(walk->positions, positions);
    g_ptr_array_set_size(walk->worklist, (int)current(walk).known);
}

/* Those that are written first, which have the highest degree, are taken first. */
static int compare_degrees(const void *a, const void *b) {
    return monomial_degree(*(const Monomial *const *)b) -
           monomial_degree(*(const Monomial *const *)a);
}

static void add_monomials(Walk *walk, const Poly *p) {
    g_autoptr(GPtrArray) monomials = g_ptr_array_new();
    FOR_TERMS (term, p)
        if (term->monomial)
            g_ptr_array_add(monomials, (void *)term->monomial);
    g_ptr_array_sort(monomials, compare_degrees);
    FOR_EACH (const Monomial, m, monomials)
        array_include(walk->worklist, m);
}

/* One command's view of the walk. */
typedef struct {
    Walk *walk;
    Cache *cache;
    Pencil pencil;
    Error **error;
    const Monomial *monomial; /* that the trace is of */
    GPtrArray *trace;
    Poly recurrence;
    json_t *finished; /* the recurrences that this command has shown */
} WalkView;

static WalkView view_open(const Call *call, Engine *engine, Walk *walk) {
    Cache *cache = engine_cache(engine);
    Pencil pencil = {call->report, cache_program(cache), call->report->style.format == FORMAT_JSON,
                     false};
    return (WalkView){walk, cache, pencil, call->error, NULL, trace_new(), POLY_ZERO, json_array()};
}

static void view_close(WalkView *view) {
    g_ptr_array_unref(view->trace);
    poly_clear(&view->recurrence);
    json_decref(view->finished);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WalkView, view_close)

static bool trace_monomial(WalkView *view, guint index) {
    const Monomial *m = view->walk->worklist->pdata[index];
    if (view->monomial == m)
        return true;
    if (monomial_degree(m) > LIMIT_DEGREE)
        return fail(view->error, NO_SPAN, "the next moment exceeds the limit of degree %d",
                    LIMIT_DEGREE);
    view->monomial = m;
    g_ptr_array_set_size(view->trace, 0);
    return cache_trace_recurrence(&view->recurrence, view->cache, m, view->trace, view->error);
}

static void show_introduction(WalkView *view) {
    static const char *const COUNTS[] = {"No", "One", "Two", "Three", "Four", "Five", "Six"};
    Report *report = view->pencil.report;
    guint count = view->trace->len;
    g_autoptr(Node) tree = mean_tree(monomial_tree(view->monomial));
    g_autofree char *moment = report_math(report, tree),
                    *number = count < G_N_ELEMENTS(COUNTS) ? g_strdup(COUNTS[count])
                                                           : g_strdup_printf("%u", count);
    report_wrapped(report, 0, "%s after one more iteration. %s %s.", moment, number,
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
    report_where(pencil->report, cache_recurrence(view->cache, view->monomial, NULL)->conditions);
    json_array_append_new(view->finished, recurrence_json(view->monomial, &view->recurrence));
}

static bool show_current(WalkView *view) {
    Position position = current(view->walk);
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
    Position next = current(walk);
    if (next.finished)
        next = (Position){.monomial = next.monomial + 1};
    if (!trace_monomial(view, next.monomial))
        return false;
    next.finished = ++next.taken >= view->trace->len;
    if (next.finished)
        add_monomials(walk, &view->recurrence);
    next.known = walk->worklist->len;
    g_array_append_val(walk->positions, next);
    return show_current(view);
}

/* Only a system that closes has a last step. */
static bool advance_all(WalkView *view) {
    Walk *walk = view->walk;
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass pass = cache_pass(view->cache, conditions, view->error);
    g_autoptr(System) system = system_of(view->cache, &walk->start, false, &pass);
    if (!system)
        return error_prefix(view->error, "the expansion does not end: ");
    for (int finished = 0; !is_closed(walk) && finished < MOST_MONOMIALS_AT_ONCE;
         finished += current(walk).finished) {
        if (finished && current(walk).finished)
            report_line(view->pencil.report, "%s", "");
        if (!advance(view))
            return false;
    }
    return true;
}

static void show_pending(WalkView *view) {
    const Walk *walk = view->walk;
    Report *report = view->pencil.report;
    guint first = current(walk).monomial + 1, count = walk->worklist->len - first;
    g_autoptr(GString) list = g_string_new(NULL);
    json_t *pending = json_array();
    for (guint i = 0; i < count; i++) {
        g_autoptr(Node) tree = monomial_tree(walk->worklist->pdata[first + i]);
        g_autofree char *shown = report_math(report, tree), *text = node_text(tree);
        json_array_append_new(pending, json_string(text));
        if (view->pencil.whole || i < MOST_PENDING_SHOWN)
            g_string_append_printf(list, "%s%s", i ? ", " : "", shown);
        else if (i == MOST_PENDING_SHOWN)
            g_string_append_printf(list, ", and %u more", count - i);
    }
    report_set(report, "pending", pending);
    if (is_closed(walk))
        report_wrapped(report, 0, "The system is closed, with %u recurrence%s.", first,
                       first == 1 ? "" : "s");
    else if (count && (current(walk).finished || !current(walk).taken))
        report_wrapped(report, 2, "still to expand: %s", list->str);
}

static void conclude(WalkView *view, bool all) {
    Report *report = view->pencil.report;
    if (view->pencil.abridged)
        report_wrapped(report, 0, "(%s)",
                       all ? "'step all full' abridges nothing."
                           : "'step full' shows this step whole.");
    show_pending(view);
    report_set(report, "closed", json_boolean(is_closed(view->walk)));
    report_set(report, "system", json_incref(view->finished));
    report_include_text(report);
}

/* Says what the ranges, or the sum, make of the polynomial that was asked for. */
static void show_start(WalkView *view, const Node *asked, const Poly *written) {
    const Poly *start = &view->walk->start;
    if (start->length == 1 && scalar_is_one(&start->terms->coefficient) &&
        poly_equal(start, written))
        return;
    Report *report = view->pencil.report;
    g_autoptr(Node) left = mean_tree(node_ref(asked)), right = expectation_tree(start, NULL);
    g_autofree char *name = report_math(report, left), *value = report_math(report, right);
    report_wrapped(report, 2, "%s = %s%s", name, value,
                   poly_equal(start, written) ? "" : "    by the ranges of the variables");
}

bool run_expand(Call *call) {
    g_autoptr(Node) node = parse_averaged(call->parser);
    Engine *engine = node && parser_expect_end(call->parser) ? call_engine(call, NULL) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Poly) written = POLY_ZERO;
    if (!read_poly(&written, &draft, node))
        return false;
    g_autoptr(Walk) walk = g_new(Walk, 1);
    *walk =
        (Walk){poly_copy(&written), g_ptr_array_new(), g_array_new(false, false, sizeof(Position))};
    BackwardPass pass = draft_pass(&draft);
    if (!cache_reduce(&walk->start, engine_cache(engine), &pass))
        return error_locate(call->error, node->span);
    if (poly_is_constant(&walk->start))
        return fail(call->error, node->span, "this is constant, so there is nothing to expand");
    add_monomials(walk, &walk->start);
    g_array_append_vals(walk->positions, &(Position){.known = walk->worklist->len}, 1);
    g_auto(WalkView) view = view_open(call, engine, walk);
    show_start(&view, node, &written);
    if (!show_current(&view))
        return false;
    conclude(&view, false);
    walk_free(call->interpreter->walk);
    call->interpreter->walk = g_steal_pointer(&walk);
    return true;
}

static bool step_back(WalkView *view) {
    Walk *walk = view->walk;
    if (walk->positions->len == 1)
        return fail(view->error, NO_SPAN, "there is no step to take back");
    go_back_to(walk, walk->positions->len - 1);
    return show_current(view);
}

static bool step_forward(WalkView *view, bool all) {
    Walk *walk = view->walk;
    guint positions = walk->positions->len;
    if (is_closed(walk) || (all ? advance_all : advance)(view))
        return true;
    go_back_to(walk, positions);
    return false;
}

bool run_step(Call *call) {
    Parser *parser = call->parser;
    bool all = parser_accept(parser, "all"), back = !all && parser_accept(parser, "back"),
         full = parser_accept(parser, "full");
    if (parser->next->kind == TOKEN_NAME && !all && !back && !full)
        return parser_expected(parser, "'all', 'back' or 'full'");
    if (!parser_expect_end(parser))
        return false;
    if (!call->interpreter->walk) {
        fail(call->error, NO_SPAN, "there is no expansion to step through");
        return error_hint(call->error, "start one with 'expand', as in 'expand x^2'");
    }
    Engine *engine = call_engine(call, NULL);
    if (!engine)
        return false;
    g_auto(WalkView) view = view_open(call, engine, call->interpreter->walk);
    view.pencil.whole |= full;
    if (!(back ? step_back(&view) : full && !all ? show_current(&view) : step_forward(&view, all)))
        return false;
    conclude(&view, all);
    return true;
}
