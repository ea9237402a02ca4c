/* `table`: the exact values of queries, a row for each n. */
#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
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
        AnswerDraft quiet = *draft;
        quiet.provisos.error = NULL;
        *outgrown |=
            tree_length(answer->value) > LONGEST_EXACT && formula_require_numbers(f, &quiet);
    }
    return answer;
}

static bool fill_column(Column *column, AnswerDraft *draft, const Steps *steps) {
    g_autoptr(Formula) f = survey_formula(draft, column->query);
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
    guint place = grid->len;
    GPtrArray *exact = grid_add_column(grid, phrase_new("%N", column->query));
    GPtrArray *decimals =
        grid_add_column(grid, phrase_new(for_file ? "%N decimal" : "decimal", column->query));
    bool symbolic = false, unwieldy = false, differ = false;
    FOR_EACH (const Answer, answer, column->answers) {
        const char *none = for_file || answer ? "" : "-";
        const Node *value = answer ? answer->value : NULL;
        phrases_add(exact, value ? "%N" : none, value);
        phrases_add(decimals, "%s", answer && answer->decimal ? answer->decimal : none);
        if (!answer)
            continue;
        symbolic |= !answer->decimal;
        unwieldy |= !value || tree_length(value) > WIDEST_EXACT;
        differ |= answer->decimal && !(value && tree_is_integer(value));
    }
    if (for_file)
        return;
    if (unwieldy && !symbolic) {
        g_array_unref(decimals->pdata[0]);
        decimals->pdata[0] = phrase_new("%N decimal", column->query);
        g_ptr_array_remove_index(grid, place);
    } else if (!differ) {
        g_ptr_array_remove_index(grid, place + 1);
    }
}

static Grid *lay_out(const GPtrArray *columns, const Steps *steps, bool for_file) {
    Grid *grid = grid_new();
    GPtrArray *counter = grid_add_column(grid, phrase_new("%T", node_name("n")));
    g_auto(Integer) n = 0;
    for (slong row = 0; row < fmpz_get_si(&steps->count); row++) {
        steps_get(&n, steps, row);
        phrases_add(counter, "%T", node_rational(&(fmpq){n, 1}));
    }
    FOR_EACH (const Column, column, columns)
        lay_out_column(grid, column, for_file);
    return grid;
}

static Datum *results_fields(const GPtrArray *columns, const Steps *steps) {
    Datum *results = datum_list();
    g_auto(Integer) n = 0;
    for (slong row = 0; row < fmpz_get_si(&steps->count); row++) {
        steps_get(&n, steps, row);
        FOR_EACH (const Column, column, columns) {
            const Answer *answer = column->answers->pdata[row];
            Datum *cell = answer ? answer_fields(answer) : datum_record();
            datum_set(cell, "query", datum_phrase("%N", column->query));
            datum_set(cell, "n", integer_datum(&n));
            datum_add(results, cell);
        }
    }
    return results;
}

static bool present(Call *call, const Survey *survey, const GPtrArray *columns,
                    const Steps *steps) {
    if (!survey->destination.path)
        result_set(call->result, "results", results_fields(columns, steps));
    g_autoptr(GPtrArray) grid = lay_out(columns, steps, survey->destination.path);
    g_autofree char *csv = survey->destination.path ? grid_csv(grid) : NULL;
    if (!csv)
        result_table(call->result, g_steal_pointer(&grid));
    else if (!call_write(call, &survey->destination, csv))
        return false;
    FOR_EACH (const Column, column, columns)
        if (column->gap)
            result_detail(call->result, "no value for %s", column->gap);
    return true;
}

bool run_table(Call *call) {
    g_auto(Survey) survey = {0};
    Engine *engine = parse_survey(call, &survey) ? call_engine(call, survey.modifiers.with) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Steps) steps = {0};
    bool timeless =
        !draft.program->tree->sized && (draft.when == WHEN_END || survey.modifiers.epoch);
    if (!survey_steps(&steps, &draft, &survey, timeless ? 0 : DEFAULT_LAST_ROW))
        return false;
    if (fmpz_cmp_si(&steps.count, LIMIT_TABLE_ROWS) > 0) {
        fail(call->error, span_join(survey.first->span, survey.last->span),
             "this exceeds the limit of %d rows", LIMIT_TABLE_ROWS);
        return error_hint(call->error, "take fewer of them, as in 0..10^6 step 10^5");
    }
    steps_look_ahead(&steps, &draft);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(column_free);
    FOR_EACH (const Node, question, survey.questions) {
        bool ok =
            is_random(draft.program, question)
                ? add_column(columns, &draft, &steps, survey_statistic(&survey, "E", question)) &&
                      add_column(columns, &draft, &steps,
                                 survey_statistic(&survey, "Std", question))
                : add_column(columns, &draft, &steps, survey_statistic(&survey, NULL, question));
        if (!ok)
            return false;
    }
    if (!present(call, &survey, columns, &steps))
        return false;
    g_autoptr(Answer) conditions = answer_new(&draft, survey.questions->pdata[0]);
    result_conditions(call->result, conditions);
    return true;
}
