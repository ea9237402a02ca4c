#include "commands/shapes.h"

#include <math.h>

#include "base/each.h"
#include "commands/simulating.h"
#include "formula/value.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/law.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "render/bars.h"
#include "simulate/histogram.h"

enum {
    WIDEST_EXACT = 16,
    BRIEF_DIGITS = 6,
    DENSITY_POINTS = 200,
    MOST_BARS = 64,
    LOWEST_BAR_PARTS = 10000
};

/* Of infinitely many values, all but one part in this many is drawn. */
enum { REST_PARTS = 1000 };

typedef struct {
    Call *call;
    AnswerDraft *draft;
    const Survey *survey;
    const Node *x;
    const Instant *instant;
    const char *name, *subject; /* as text: x, and x with its time */
} Scene;

static Phrase *brief_value(const Answer *answer, const Formula *f, const fmpz *n) {
    bool wide = !answer->value || tree_length(answer->value) > WIDEST_EXACT;
    g_autofree char *decimal = wide ? formula_decimal(f, n, BRIEF_DIGITS) : NULL;
    return decimal || !answer->value ? phrase_new("%s", decimal ? decimal : answer->decimal)
                                     : phrase_new("%N", answer->value);
}

static bool add_outcome(const Scene *scene, const Outcome *outcome, GArray *bars, Datum *results) {
    double position, height;
    g_autoptr(Answer) answer = NULL;
    g_autoptr(Node) label = epoch_around(scene->instant->epoch, node_ref(outcome->event));
    g_autoptr(Formula) value = formula_constant(&outcome->value);
    if (!formula_double(&position, value, &scene->instant->n, scene->draft) ||
        !formula_double(&height, outcome->probability, &scene->instant->n, scene->draft) ||
        !(answer = answer_at(scene->draft, label, outcome->probability, &scene->instant->n)))
        return error_locate(scene->call->error, scene->x->span);
    Bar bar = {position, height, phrase_new("%S", &outcome->value),
               brief_value(answer, outcome->probability, &scene->instant->n)};
    g_array_append_val(bars, bar);
    datum_add(results, answer_fields(answer));
    return true;
}

static bool add_rest(const Scene *scene, const Law *law) {
    const fmpz *n = &scene->instant->n;
    const Outcome *last = law->outcomes->pdata[law->outcomes->len - 1];
    g_autoptr(Node) above =
        node_of(NODE_COMPARE, ">", node_ref(scene->x), scalar_tree(&last->value));
    g_autoptr(Node) label = epoch_around(scene->instant->epoch, bracket_around("P", above));
    g_autoptr(Answer) answer = answer_at(scene->draft, label, law->rest, n);
    if (!answer)
        return false;
    g_autoptr(Phrase) figure = brief_value(answer, law->rest, n);
    result_say(scene->call->result, "The values above %S have the probability %P.", &last->value,
               figure);
    result_set(scene->call->result, "rest", answer_fields(answer));
    return true;
}

/* Drops the bars at either end that are too low to see. False if there are none. */
static bool trim_bars(GArray *bars) {
    double highest = 0;
    guint count = bars->len, first = 0, end = count;
    for (guint i = 0; i < count; i++)
        highest = fmax(highest, bar_at(bars, i)->height);
    while (bar_at(bars, first)->height < highest / LOWEST_BAR_PARTS)
        first++;
    while (bar_at(bars, end - 1)->height < highest / LOWEST_BAR_PARTS)
        end--;
    g_array_set_size(bars, end);
    g_array_remove_range(bars, 0, first);
    return bars->len < count;
}

static bool plot_law(const Scene *scene, const Law *law) {
    g_autoptr(GArray) bars = bar_array_new();
    g_autoptr(Datum) results = datum_list();
    FOR_EACH (const Outcome, outcome, law->outcomes)
        if (!add_outcome(scene, outcome, bars, results))
            return false;
    g_autofree char *title = g_strconcat("The exact distribution of ", scene->subject, NULL);
    Call *call = scene->call;
    if (!scene->survey->destination.path)
        result_set(call->result, "results", g_steal_pointer(&results));
    if (scene->survey->destination.path || !call_renderer(call)->draws ||
        (bars->len > MOST_BARS && !call_renderer(call)->for_programs)) {
        bool trimmed = bars->len > MOST_BARS && trim_bars(bars);
        Chart *chart = bars_chart(bars, scene->name);
        if (trimmed)
            chart_add_note(chart, "The values further out are too unlikely to show.");
        chart->title = g_steal_pointer(&title);
        if (!present_chart(call, scene->survey, chart))
            return false;
    } else {
        result_say(call->result, "%s", title);
        result_bars(call->result, scene->x, g_steal_pointer(&bars));
    }
    return !law->rest || add_rest(scene, law);
}

static void add_histogram(Chart *chart, const Histogram *histogram, Plan plan) {
    g_autofree char *label =
        g_strdup_printf("density in a simulation of %ld runs with seed %lu", plan.runs, plan.seed);
    Trail *trail = chart_add_trail(chart, label, true, 0);
    for (int i = 0; i < histogram->count; i++)
        trail_add_bar(trail, histogram->low + i * histogram->width,
                      histogram->low + (i + 1) * histogram->width, histogram->densities[i]);
    if (histogram->outside)
        chart_add_note(chart, "The %ld most extreme runs are left out.", histogram->outside);
}

/* The histogram is worth a look even where the cumulants cannot be had. */
static void add_density(Chart *chart, const Scene *scene, const Histogram *histogram) {
    Profile profile;
    if (!profile_at(&profile, scene->draft, scene->x, scene->instant)) {
        g_autoptr(Error) problem = g_steal_pointer(scene->call->error);
        chart_add_note(chart, "No Gram-Charlier density: %s.", problem->message);
        return;
    }
    if (profile.deviation == 0)
        return;
    Trail *trail =
        chart_add_trail(chart, "Gram-Charlier density from four exact cumulants", false, 1);
    double highest = 0, lowest = 0;
    for (int i = 0; i <= DENSITY_POINTS; i++) {
        double x = histogram->low + histogram->count * histogram->width * i / DENSITY_POINTS;
        double density = gram_charlier(&profile, x);
        highest = fmax(highest, density);
        lowest = fmin(lowest, density);
        trail_add(trail, (Vertex){x, isfinite(density) ? fmax(density, 0) : NAN, 0});
    }
    if (lowest < -highest / 100)
        chart_add_note(chart, "The Gram-Charlier series fits badly: in places it is negative.");
}

static bool plot_sample(const Scene *scene) {
    const Query *modifiers = &scene->survey->modifiers;
    if (modifiers->epoch == EPOCH_LIMIT) {
        fail(scene->call->error, scene->x->span, "no exact distribution is found for %s",
             scene->subject);
        return error_hint(scene->call->error, "'plot %s at N' simulates it for a large N",
                          scene->name);
    }
    SimulationInput input = draft_simulation_input(scene->draft, modifiers->with);
    g_autoptr(Node) x = epoch_around(modifiers->epoch, node_ref(scene->x));
    Plan plan;
    g_autoptr(GArray) values = NULL;
    Histogram histogram;
    if (!simulation_knows_names(scene->draft, scene->x) ||
        !read_plan(&plan, scene->draft, modifiers->at) ||
        !(values = simulate_values(&input, x, plan, scene->call->error)))
        return false;
    if (!histogram_of(&histogram, values))
        return fail(scene->call->error, scene->x->span, "this exceeds 10^300");
    g_autoptr(Chart) chart = chart_new(scene->name, false);
    chart->title = g_strdup_printf("An approximation of the distribution of %s", scene->subject);
    plan.runs = values->len;
    add_histogram(chart, &histogram, plan);
    add_density(chart, scene, &histogram);
    if (!scene->survey->destination.path)
        result_set(scene->call->result, "approximate", datum_truth(true));
    return present_chart(scene->call, scene->survey, g_steal_pointer(&chart));
}

bool plot_shape(Call *call, AnswerDraft *draft, const Survey *survey) {
    const GPtrArray *questions = survey->questions;
    const Node *x = questions->pdata[questions->len - 1];
    g_autoptr(GPtrArray) brackets = g_ptr_array_new();
    node_collect(x, NODE_BRACKET, brackets);
    if (questions->len > 1 || brackets->len) {
        fail(call->error, x->span,
             "at one time, 'plot' draws the distribution of one random quantity");
        return error_hint(call->error, "write 'plot x at 10', or give a range: 'plot E[x], 0..10'");
    }
    g_auto(Instant) instant = {0};
    g_auto(Scalar) share = SCALAR(REST_PARTS - 1);
    g_autoptr(Law) law = NULL;
    scalar_scale(&share, &share, 1, REST_PARTS);
    if (!instant_read(&instant, draft, &survey->modifiers, x) ||
        !simulation_knows_names(draft, x) || !law_find(&law, draft, x, &instant, &share))
        return false;
    g_autoptr(Phrase) time = instant_phrase(&instant, draft), whole = phrase_new("%N%P", x, time);
    g_autofree char *name = node_text(x), *subject = phrase_text(whole);
    Scene scene = {call, draft, survey, x, &instant, name, subject};
    return law ? plot_law(&scene, law) : plot_sample(&scene);
}
