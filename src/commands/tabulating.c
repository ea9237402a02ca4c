/* `table`: the exact values of queries, a row for each n. */
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "commands/survey.h"
#include "formula/value.h"
#include "notation/print.h"
#include "query/numbers.h"
#include "render/grid.h"

enum { DEFAULT_LAST_ROW = 10, WIDEST_EXACT = 30, LONGEST_EXACT = 500 };

/* One query down the table. */
typedef struct {
    Node *query;
    GPtrArray *answers; /* NULL in a row where it has no value */
    char *gap;          /* why, for the first such row */
} Column;

static void column_free(void *data) {
    Column *column = data;
    node_unref(column->query);
    g_ptr_array_unref(column->answers);
    g_free(column->gap);
    g_free(column);
}

/* No precision settles the digits of 0, so none is spent on what may be 0. */
static char *decimal_unless_zero(const Formula *f, const fmpz *n, int digits) {
    g_auto(Ball) ball = ball_zero();
    formula_enclose(&ball, f, n, 4L * FIRST_PRECISION);
    return acb_contains_zero(&ball) ? NULL : formula_decimal(f, n, digits);
}

/* Exact values tend to grow from row to row. Once they are too long to read, the decimals are had
 * without them, which is far quicker. */
static Answer *answer_row(AnswerDraft *draft, const Node *query, const Formula *f, const fmpz *n,
                          bool *outgrown) {
    char *decimal = *outgrown ? decimal_unless_zero(f, n, draft->program->loop->digits) : NULL;
    Answer *answer = decimal ? answer_new(draft, query) : answer_at(draft, query, f, n);
    if (decimal) {
        answer->decimal = decimal;
    } else if (answer && answer->value && fmpz_cmp_si(n, formula_exceptions(f)) >= 0) {
        g_autofree char *value = node_text(answer->value);
        AnswerDraft quiet = *draft;
        quiet.provisos.error = NULL;
        *outgrown |= strlen(value) > LONGEST_EXACT && formula_require_numbers(f, &quiet);
    }
    return answer;
}

static bool fill_column(Column *column, AnswerDraft *draft, const Steps *steps) {
    g_autoptr(Formula) f = call_formula(draft, column->query);
    if (!f)
        return false;
    Error **error = draft->provisos.error;
    g_autoptr(Error) first = NULL;
    g_auto(Integer) n = 0;
    bool any = false, outgrown = false;
    for (slong row = 0; row < fmpz_get_si(&steps->count); row++) {
        steps_get(&n, steps, row);
        Answer *answer = answer_row(draft, column->query, f, &n, &outgrown);
        g_ptr_array_add(column->answers, answer);
        any |= answer != NULL;
        g_autoptr(Error) problem = g_steal_pointer(error);
        if (problem && !first) {
            g_autofree char *label = node_text(column->query), *place = integer_text(&n);
            column->gap = g_strdup_printf("%s at n = %s: %s", label, place, problem->message);
            first = g_steal_pointer(&problem);
        }
    }
    return any || error_pass(error, &first) || error_locate(error, column->query->span);
}

/* Takes over the query. */
static bool add_column(GPtrArray *columns, AnswerDraft *draft, const Steps *steps, Node *query) {
    Column column = {query, g_ptr_array_new_with_free_func((GDestroyNotify)answer_free), NULL};
    g_ptr_array_add(columns, g_memdup2(&column, sizeof column));
    return fill_column(columns->pdata[columns->len - 1], draft, steps);
}

/* A file gets the exact values and the decimals. A person gets those that tell something. */
static void lay_out_column(Grid *grid, const Column *column, bool for_file) {
    g_autofree char *label = node_text(column->query);
    g_autofree char *decimal_label = g_strconcat(label, " decimal", NULL);
    guint place = grid->len;
    GPtrArray *exact = grid_add_column(grid, label);
    GPtrArray *decimals = grid_add_column(grid, for_file ? decimal_label : "decimal");
    bool symbolic = false, unwieldy = false, differ = false;
    FOR_EACH (const Answer, answer, column->answers) {
        const char *none = for_file || answer ? "" : "-";
        char *value = answer && answer->value ? node_text(answer->value) : g_strdup(none);
        char *decimal = g_strdup(answer && answer->decimal ? answer->decimal : none);
        g_ptr_array_add(exact, value);
        g_ptr_array_add(decimals, decimal);
        symbolic |= !*decimal;
        unwieldy |= !*value || strlen(value) > WIDEST_EXACT;
        differ |= *decimal && !g_str_equal(value, decimal);
    }
    if (for_file)
        return;
    if (unwieldy && !symbolic) {
        g_free(decimals->pdata[0]);
        decimals->pdata[0] = g_steal_pointer(&decimal_label);
        g_ptr_array_remove_index(grid, place);
    } else if (!differ) {
        g_ptr_array_remove_index(grid, place + 1);
    }
}

static Grid *lay_out(const GPtrArray *columns, const Steps *steps, bool for_file) {
    Grid *grid = grid_new();
    GPtrArray *counter = grid_add_column(grid, "n");
    g_auto(Integer) n = 0;
    for (slong row = 0; row < fmpz_get_si(&steps->count); row++) {
        steps_get(&n, steps, row);
        g_ptr_array_add(counter, integer_text(&n));
    }
    FOR_EACH (const Column, column, columns)
        lay_out_column(grid, column, for_file);
    return grid;
}

static json_t *results_json(const GPtrArray *columns, const Steps *steps) {
    json_t *results = json_array();
    g_auto(Integer) n = 0;
    for (slong row = 0; row < fmpz_get_si(&steps->count); row++) {
        steps_get(&n, steps, row);
        FOR_EACH (const Column, column, columns) {
            const Answer *answer = column->answers->pdata[row];
            g_autofree char *label = node_text(column->query);
            json_t *result = answer ? answer_json(answer) : json_pack("{ss}", "query", label);
            json_object_set_new(result, "n", integer_json(&n));
            json_array_append_new(results, result);
        }
    }
    return results;
}

static bool present(Call *call, const Survey *survey, const GPtrArray *columns,
                    const Steps *steps) {
    if (!survey->destination.path && call->report->style.format == FORMAT_JSON) {
        report_set(call->report, "results", results_json(columns, steps));
        return true;
    }
    g_autoptr(GPtrArray) grid = lay_out(columns, steps, survey->destination.path);
    g_autofree char *csv = survey->destination.path ? grid_csv(grid) : NULL;
    if (!csv)
        report_grid(call->report, grid);
    else if (!call_write(call, &survey->destination, csv))
        return false;
    FOR_EACH (const Column, column, columns)
        if (column->gap)
            report_wrapped(call->report, 4, "  no value for %s", column->gap);
    return true;
}

bool run_table(Call *call) {
    g_auto(Survey) survey = {0};
    Engine *engine = parse_survey(call, &survey) ? call_engine(call, survey.modifiers.with) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Steps) steps = {0};
    if (!survey_steps(&steps, &draft, &survey, DEFAULT_LAST_ROW))
        return false;
    if (fmpz_cmp_si(&steps.count, LIMIT_TABLE_ROWS) > 0) {
        fail(call->error, span_join(survey.first->span, survey.last->span),
             "this exceeds the limit of %d rows", LIMIT_TABLE_ROWS);
        return error_hint(call->error, "take fewer of them, as in 0..10^6 step 10^5");
    }
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(column_free);
    FOR_EACH (const Node, question, survey.questions) {
        bool ok = is_random(&draft, question)
                      ? add_column(columns, &draft, &steps, statistic_of("E", question)) &&
                            add_column(columns, &draft, &steps, statistic_of("Std", question))
                      : add_column(columns, &draft, &steps, node_ref(question));
        if (!ok)
            return false;
    }
    if (!present(call, &survey, columns, &steps))
        return false;
    g_autoptr(Answer) conditions = answer_new(&draft, survey.questions->pdata[0]);
    report_conditions(call->report, conditions);
    return true;
}
