/* `plot`: queries against n. */
#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "commands/shapes.h"
#include "notation/print.h"
#include "query/numbers.h"

enum { DEFAULT_LAST = 20, MOST_POINTS = 1001 };

typedef struct {
    AnswerDraft *draft;
    const Survey *survey;
    Chart *chart;
    GArray *counters; /* of slong: the values of n */
} Plot;

/* A long range is thinned. Even and odd steps then alternate, so that (-1)^n does not look flat. */
static bool choose_counters(const Plot *plot) {
    const Survey *survey = plot->survey;
    g_auto(Steps) steps = {0};
    if (!survey_steps(&steps, plot->draft, survey, DEFAULT_LAST))
        return false;
    g_auto(Integer) n = 0;
    fmpz_sub_ui(&n, &steps.count, 1);
    fmpz_mul(&n, &n, &steps.step);
    fmpz_add(&n, &n, &steps.first);
    if (fmpz_get_d(&n) > pow(10, LIMIT_PLOT_DIGITS))
        return fail(plot->draft->provisos.error, survey->last->span,
                    "a plot ends at the limit of n = 10^%d", LIMIT_PLOT_DIGITS);
    steps_look_ahead(&steps, plot->draft);
    slong last = fmpz_get_si(&steps.count) - 1, points = MIN(last + 1, MOST_POINTS);
    for (slong i = 0; i < points; i++) {
        slong index = i ? i * last / (points - 1) : 0;
        steps_get(&n, &steps, index + (index < last && index % 2 != i % 2));
        g_array_append_val(plot->counters, (slong){fmpz_get_si(&n)});
    }
    if (points <= last)
        chart_add_note(plot->chart, "Drawn from %ld of the values of n.", (long)points);
    return true;
}

/* The query's values, with NaN where it has none. NULL on an error. */
static double *sample(const Plot *plot, const Node *query) {
    Error **error = plot->draft->provisos.error;
    g_autoptr(Formula) f = survey_formula(plot->draft, query);
    if (!f || !formula_require_numbers(f, plot->draft)) {
        error_locate(error, query->span);
        return NULL;
    }
    g_autofree double *values = g_new(double, plot->counters->len);
    g_autofree char *label = node_text(query);
    g_autoptr(Error) first = NULL;
    guint gaps = 0;
    for (guint i = 0; i < plot->counters->len; i++) {
        g_auto(Integer) n = g_array_index(plot->counters, slong, i);
        if (formula_double(&values[i], f, &n, plot->draft))
            continue;
        values[i] = NAN;
        g_autoptr(Error) problem = g_steal_pointer(error);
        if (!gaps++) {
            first = g_steal_pointer(&problem);
            error_prefix(&first, "%s at n = %ld: ", label, (long)n);
        }
    }
    if (gaps == plot->counters->len) {
        error_pass(error, &first);
        error_locate(error, query->span);
        return NULL;
    }
    if (first)
        chart_add_note(plot->chart, "Left out%s: %s.", gaps > 1 ? ", with others" : "",
                       first->message);
    return g_steal_pointer(&values);
}

/* With `deviations`, the band around the values. */
static void add_trail(const Plot *plot, const char *label, const double *values,
                      const double *deviations, int colour) {
    Trail *trail = chart_add_trail(plot->chart, label, deviations, colour);
    for (guint i = 0; i < plot->counters->len; i++) {
        double n = (double)g_array_index(plot->counters, slong, i);
        double reach = deviations ? deviations[i] : 0;
        trail_add(trail, (Vertex){n, values[i] + reach, values[i] - reach});
    }
}

/* The mean is worth a look even where the variance cannot be had. */
static void add_band(const Plot *plot, const Node *x, const char *mean, const double *means,
                     int colour) {
    g_autoptr(Node) deviation = survey_statistic(plot->survey, "Std", x);
    g_autofree double *deviations = sample(plot, deviation);
    g_autoptr(Error) problem = g_steal_pointer(plot->draft->provisos.error);
    g_autofree char *text = node_text(deviation), *label = g_strconcat(mean, " ± ", text, NULL);
    if (deviations)
        add_trail(plot, label, means, deviations, colour);
    else
        chart_add_note(plot->chart, "No band for %s: %s.", text, problem->message);
}

static bool add_question(const Plot *plot, const Node *question, int colour) {
    bool random = is_random(plot->draft->program, question);
    g_autoptr(Node) query = random ? survey_statistic(plot->survey, "E", question)
                                   : survey_statistic(plot->survey, NULL, question);
    g_autofree double *values = sample(plot, query);
    if (!values)
        return false;
    g_autofree char *label = node_text(query);
    add_trail(plot, label, values, NULL, colour);
    if (random)
        add_band(plot, question, label, values, colour);
    return true;
}

static bool plot_course(Call *call, AnswerDraft *draft, const Survey *survey) {
    g_autoptr(Chart) chart = chart_new("n", true);
    g_autoptr(GArray) counters = g_array_new(false, false, sizeof(slong));
    Plot plot = {draft, survey, chart, counters};
    if (!choose_counters(&plot))
        return false;
    FOR_EACH (const Node, question, survey->questions)
        if (!add_question(&plot, question, (int)question_index))
            return false;
    return present_chart(call, survey, g_steal_pointer(&chart));
}

/* Without a range, a quantity that has no course has its distribution drawn. */
static bool wants_shape(const AnswerDraft *draft, const Survey *survey) {
    const Query *modifiers = &survey->modifiers;
    if (modifiers->at || survey->first || draft->program->tree->sized)
        return modifiers->at || (!survey->first && modifiers->epoch == EPOCH_LIMIT);
    AnswerDraft own = *draft;
    own.provisos.error = NULL;
    draft_choose_time(&own, survey->questions->pdata[0]);
    return modifiers->epoch || own.when == WHEN_END;
}

bool run_plot(Call *call) {
    g_auto(Survey) survey = {0};
    Engine *engine = parse_survey(call, &survey) ? call_engine(call, survey.modifiers.with) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    if (!(wants_shape(&draft, &survey) ? plot_shape : plot_course)(call, &draft, &survey))
        return false;
    g_autoptr(Answer) conditions = answer_new(&draft, survey.questions->pdata[0]);
    result_conditions(call->result, conditions);
    return true;
}
