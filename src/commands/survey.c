#include "commands/survey.h"

#include "base/each.h"
#include "query/reader.h"

void survey_clear(Survey *survey) {
    g_clear_pointer(&survey->questions, g_ptr_array_unref);
    query_clear(&survey->modifiers);
    g_clear_pointer(&survey->first, node_unref);
    g_clear_pointer(&survey->last, node_unref);
    g_clear_pointer(&survey->step, node_unref);
    destination_clear(&survey->destination);
}

static bool parse_item(Parser *parser, Survey *survey) {
    g_autoptr(Node) item = parse_question(parser);
    if (!item)
        return false;
    if (survey->questions->len && parser_accept(parser, "..")) {
        survey->first = g_steal_pointer(&item);
        return (survey->last = parse_sum(parser)) &&
               (!parser_accept(parser, "step") || (survey->step = parse_sum(parser)));
    }
    if (survey->modifiers.with || survey->modifiers.at)
        return fail(parser->error, item->span,
                    "'with' and 'at' hold for all the queries, and come after the last");
    g_ptr_array_add(survey->questions, g_steal_pointer(&item));
    return true;
}

/* The comma before a range may be left out. */
static bool accept_separator(Parser *parser) {
    return parser_accept(parser, ",") ||
           (parser->next->kind == TOKEN_NUMBER && token_is(parser->next + 1, ".."));
}

bool parse_survey(Call *call, Survey *survey) {
    Parser *parser = call->parser;
    survey->questions = node_array_new();
    survey->modifiers.epoch = call->epoch;
    do {
        if (!parse_item(parser, survey) || !parse_modifiers(parser, &survey->modifiers))
            return false;
    } while (!survey->first && accept_separator(parser));
    if (survey->first && survey->modifiers.at)
        return fail(call->error, survey->modifiers.at->span, "give a range or 'at', not both");
    Node *only = survey->questions->pdata[0];
    if (survey->questions->len == 1 && !survey->modifiers.epoch &&
        (survey->modifiers.epoch = epoch_of(only))) {
        survey->questions->pdata[0] = node_ref(only->children[0]);
        node_unref(only);
    }
    return call_destination(call, &survey->destination);
}

void steps_clear(Steps *steps) {
    fmpz_clear(&steps->first);
    fmpz_clear(&steps->step);
    fmpz_clear(&steps->count);
}

bool survey_steps(Steps *steps, AnswerDraft *draft, const Survey *survey, int last) {
    const Node *from = survey->first ? survey->first : survey->modifiers.at;
    const Node *to = survey->first ? survey->last : survey->modifiers.at;
    g_auto(Integer) end = last;
    fmpz_one(&steps->step);
    if ((from &&
         (!read_natural(&steps->first, draft, from, "n") || !read_natural(&end, draft, to, "n"))) ||
        (survey->step && !read_natural(&steps->step, draft, survey->step, "the step")))
        return false;
    if (survey->step && fmpz_is_zero(&steps->step))
        return fail(draft->provisos.error, survey->step->span, "the step must be at least 1");
    if (from && fmpz_cmp(&end, &steps->first) < 0)
        return fail(draft->provisos.error, span_join(from->span, to->span),
                    "this range is empty: it ends before it starts");
    fmpz_sub(&steps->count, &end, &steps->first);
    fmpz_fdiv_q(&steps->count, &steps->count, &steps->step);
    fmpz_add_ui(&steps->count, &steps->count, 1);
    return true;
}

void steps_look_ahead(const Steps *steps, AnswerDraft *draft) {
    g_auto(Integer) last = 0;
    fmpz_sub_ui(&last, &steps->count, 1);
    fmpz_mul(&last, &last, &steps->step);
    fmpz_add(&last, &last, &steps->first);
    draft_look_until(draft, &last);
}

void steps_get(fmpz *n, const Steps *steps, slong index) {
    fmpz_mul_si(n, &steps->step, index);
    fmpz_add(n, n, &steps->first);
}

Formula *survey_formula(const AnswerDraft *draft, const Node *question) {
    AnswerDraft own = *draft;
    return ask_formula(&own, question);
}

Node *survey_statistic(const Survey *survey, const char *name, const Node *x) {
    return epoch_around(survey->modifiers.epoch, name ? bracket_around(name, x) : node_ref(x));
}

bool present_chart(Call *call, const Survey *survey, Chart *chart) {
    g_autoptr(Chart) owned = chart;
    if (survey->destination.path) {
        g_autofree char *svg = chart_svg(chart);
        return call_write(call, &survey->destination, svg);
    }
    if (!call_renderer(call)->draws) {
        fail(call->error, call->parser->span, "a plot has no form in LaTeX");
        return error_hint(call->error, "write it as a picture with 'to FILE.svg'");
    }
    result_chart(call->result, g_steal_pointer(&owned));
    return true;
}

char *integer_text(const fmpz *n) {
    return fmpz_get_str(g_malloc(fmpz_sizeinbase(n, 10) + 2), 10, n);
}

Datum *integer_datum(const fmpz *n) {
    g_autofree char *text = integer_text(n);
    return fmpz_fits_si(n) ? datum_integer(fmpz_get_si(n)) : datum_phrase("%s", text);
}
