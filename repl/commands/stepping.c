/* `expand` and `step`: the paper's Algorithm 1, one statement at a time.
 * A walk holds monomials only. Each command traces the current one anew, so nothing here points
 * into a program. */
#include "base/each.h"
#include "base/limits.h"
#include "commands/command.h"
#include "moments/system.h"
#include "query/reader.h"
#include "render/print.h"
#include "render/recurrences.h"
#include "render/steps.h"
#include "render/trees.h"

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
} Stepper;

static Stepper stepper_open(const Call *call, Engine *engine, Walk *walk) {
    Cache *cache = engine_cache(engine);
    Pencil pencil = {call->report, cache_program(cache), call->report->style.format == FORMAT_JSON,
                     false};
    return (Stepper){walk, cache, pencil, call->error, NULL, trace_new(), POLY_ZERO, json_array()};
}

static void stepper_close(Stepper *stepper) {
    g_ptr_array_unref(stepper->trace);
    poly_clear(&stepper->recurrence);
    json_decref(stepper->finished);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stepper, stepper_close)

static bool trace_monomial(Stepper *stepper, guint index) {
    const Monomial *m = stepper->walk->worklist->pdata[index];
    if (stepper->monomial == m)
        return true;
    if (monomial_degree(m) > LIMIT_DEGREE)
        return fail(stepper->error, NO_SPAN, "the next moment exceeds the limit of degree %d",
                    LIMIT_DEGREE);
    stepper->monomial = m;
    g_ptr_array_set_size(stepper->trace, 0);
    return cache_trace_recurrence(&stepper->recurrence, stepper->cache, m, stepper->trace,
                                  stepper->error);
}

static void show_introduction(Stepper *stepper) {
    static const char *const COUNTS[] = {"No", "One", "Two", "Three", "Four", "Five", "Six"};
    Report *report = stepper->pencil.report;
    guint count = stepper->trace->len;
    g_autoptr(Node) tree = mean_tree(monomial_tree(stepper->monomial));
    g_autofree char *moment = report_math(report, tree),
                    *number = count < G_N_ELEMENTS(COUNTS) ? g_strdup(COUNTS[count])
                                                           : g_strdup_printf("%u", count);
    report_wrapped(report, 0, "%s after one more iteration. %s %s.", moment, number,
                   count > 1 ? "statements bear on it, last first" : "statement bears on it");
}

static void show_step(Stepper *stepper, Position position) {
    Pencil *pencil = &stepper->pencil;
    const GPtrArray *trace = stepper->trace;
    g_auto(Poly) start = poly_monomial(stepper->monomial);
    if (trace->len) {
        const Step *step = trace->pdata[position.taken - 1];
        pencil_step(pencil, step,
                    position.taken > 1 ? &((Step *)trace->pdata[position.taken - 2])->result
                                       : &start);
        if (!position.finished)
            return pencil_line(pencil, "gives", expectation_tree(&step->result, NULL));
    }
    pencil_recurrence(pencil, stepper->monomial, &stepper->recurrence);
    report_where(pencil->report,
                 cache_recurrence(stepper->cache, stepper->monomial, NULL)->conditions);
    json_array_append_new(stepper->finished,
                          recurrence_json(stepper->monomial, &stepper->recurrence));
}

static bool show_current(Stepper *stepper) {
    Position position = current(stepper->walk);
    if (!trace_monomial(stepper, position.monomial))
        return false;
    /* `expand` has introduced the first monomial. */
    if (position.taken == (position.monomial ? 1 : 0))
        show_introduction(stepper);
    if (position.taken)
        show_step(stepper, position);
    return true;
}

static bool advance(Stepper *stepper) {
    Walk *walk = stepper->walk;
    Position next = current(walk);
    if (next.finished)
        next = (Position){.monomial = next.monomial + 1};
    if (!trace_monomial(stepper, next.monomial))
        return false;
    next.finished = ++next.taken >= stepper->trace->len;
    if (next.finished)
        add_monomials(walk, &stepper->recurrence);
    next.known = walk->worklist->len;
    g_array_append_val(walk->positions, next);
    return show_current(stepper);
}

/* Only a system that closes has a last step. */
static bool advance_all(Stepper *stepper) {
    Walk *walk = stepper->walk;
    g_autoptr(Conditions) conditions = conditions_new();
    Setting setting = cache_setting(stepper->cache, conditions, stepper->error);
    g_autoptr(System) system = system_of(stepper->cache, &walk->start, false, &setting);
    if (!system)
        return error_prefix(stepper->error, "the expansion does not end: ");
    for (int finished = 0; !is_closed(walk) && finished < MOST_MONOMIALS_AT_ONCE;
         finished += current(walk).finished) {
        if (finished && current(walk).finished)
            report_line(stepper->pencil.report, "%s", "");
        if (!advance(stepper))
            return false;
    }
    return true;
}

static void show_pending(Stepper *stepper) {
    const Walk *walk = stepper->walk;
    Report *report = stepper->pencil.report;
    guint first = current(walk).monomial + 1, count = walk->worklist->len - first;
    g_autoptr(GString) list = g_string_new(NULL);
    json_t *pending = json_array();
    for (guint i = 0; i < count; i++) {
        g_autoptr(Node) tree = monomial_tree(walk->worklist->pdata[first + i]);
        g_autofree char *shown = report_math(report, tree), *text = node_text(tree);
        json_array_append_new(pending, json_string(text));
        if (stepper->pencil.whole || i < MOST_PENDING_SHOWN)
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

static void conclude(Stepper *stepper, bool all) {
    Report *report = stepper->pencil.report;
    if (stepper->pencil.abridged)
        report_wrapped(report, 0, "(%s)",
                       all ? "'step all full' abridges nothing."
                           : "'step full' shows this step whole.");
    show_pending(stepper);
    report_set(report, "closed", json_boolean(is_closed(stepper->walk)));
    report_set(report, "system", json_incref(stepper->finished));
    report_include_text(report);
}

/* Says what the ranges, or the sum, make of the polynomial that was asked for. */
static void show_start(Stepper *stepper, const Node *asked, const Poly *written) {
    const Poly *start = &stepper->walk->start;
    if (start->length == 1 && scalar_is_one(&start->terms->coefficient) &&
        poly_equal(start, written))
        return;
    Report *report = stepper->pencil.report;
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
    g_auto(Inquiry) inquiry = inquiry_open(engine, call->error);
    g_auto(Poly) written = POLY_ZERO;
    if (!read_poly(&written, &inquiry, node))
        return false;
    g_autoptr(Walk) walk = g_new(Walk, 1);
    *walk =
        (Walk){poly_copy(&written), g_ptr_array_new(), g_array_new(false, false, sizeof(Position))};
    Setting setting = inquiry_setting(&inquiry);
    if (!cache_reduce(&walk->start, engine_cache(engine), &setting))
        return error_locate(call->error, node->span);
    if (poly_is_constant(&walk->start))
        return fail(call->error, node->span, "this is constant, so there is nothing to expand");
    add_monomials(walk, &walk->start);
    g_array_append_vals(walk->positions, &(Position){.known = walk->worklist->len}, 1);
    g_auto(Stepper) stepper = stepper_open(call, engine, walk);
    show_start(&stepper, node, &written);
    if (!show_current(&stepper))
        return false;
    conclude(&stepper, false);
    walk_free(call->interpreter->walk);
    call->interpreter->walk = g_steal_pointer(&walk);
    return true;
}

static bool step_back(Stepper *stepper) {
    Walk *walk = stepper->walk;
    if (walk->positions->len == 1)
        return fail(stepper->error, NO_SPAN, "there is no step to take back");
    go_back_to(walk, walk->positions->len - 1);
    return show_current(stepper);
}

static bool step_forward(Stepper *stepper, bool all) {
    Walk *walk = stepper->walk;
    guint positions = walk->positions->len;
    if (is_closed(walk) || (all ? advance_all : advance)(stepper))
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
    g_auto(Stepper) stepper = stepper_open(call, engine, call->interpreter->walk);
    stepper.pencil.whole |= full;
    if (!(back           ? step_back(&stepper)
          : full && !all ? show_current(&stepper)
                         : step_forward(&stepper, all)))
        return false;
    conclude(&stepper, all);
    return true;
}
