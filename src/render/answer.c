/* An answer as JSON, and as lines. */
#include <string.h>

#include "base/each.h"
#include "notation/print.h"
#include "render/answer.h"

/* Beyond this length, a person is shown the decimal alone. */
enum { LONGEST_VALUE_SHOWN = 2000 };

static json_t *json_of_node(const Node *node) {
    g_autofree char *text = node_text(node);
    return json_string_nocheck(text);
}

static json_t *json_of_nodes(const GPtrArray *nodes) {
    json_t *array = json_array();
    FOR_EACH (const Node, node, nodes)
        json_array_append_new(array, json_of_node(node));
    return array;
}

static void set_conditions(json_t *object, const Answer *answer) {
    json_object_set_new(object, "where", json_of_nodes(answer->where));
    if (!answer->notes->len)
        return;
    json_t *notes = json_array();
    FOR_EACH (const char, note, answer->notes)
        json_array_append_new(notes, json_string(note));
    json_object_set_new(object, "notes", notes);
}

json_t *answer_json(const Answer *answer) {
    json_t *object = json_pack("{s:b,s:o}", "ok", true, "query", json_of_node(answer->label));
    if (answer->formula) {
        json_object_set_new(object, "formula", json_of_node(answer->formula));
        json_object_set_new(object, "from", json_integer(answer->initial->len));
        json_object_set_new(object, "initial", json_of_nodes(answer->initial));
    }
    if (answer->value)
        json_object_set_new(object, "value", json_of_node(answer->value));
    if (answer->decimal)
        json_object_set_new(object, "decimal", json_string(answer->decimal));
    set_conditions(object, answer);
    return object;
}

static void write_conditions(Report *report, const Answer *answer) {
    g_autoptr(GString) line = g_string_new(NULL);
    FOR_EACH (const Node, condition, answer->where) {
        g_autofree char *text = report_math(report, condition);
        g_string_append_printf(line, "%s%s", condition_index ? ", " : "", text);
    }
    if (line->len)
        report_wrapped(report, 8, "  where %s", line->str);
    FOR_EACH (const char, note, answer->notes)
        report_wrapped(report, 8, "  note: %s", note);
}

static void write_formula(Report *report, const Answer *answer, const char *label) {
    g_autofree char *formula = report_math(report, answer->formula);
    g_autofree char *range = g_strdup_printf("    for n >= %u", answer->initial->len);
    report_wrapped(report, 4, "%s %s %s%s%s%s", label, answer->relation, formula,
                   answer->decimal ? " ~ " : "", answer->decimal ? answer->decimal : "",
                   answer->initial->len ? range : "");
    FOR_EACH (const Node, value, answer->initial) {
        g_autofree char *text = report_math(report, value);
        report_wrapped(report, 6, "  n = %u: %s", value_index, text);
    }
}

static void write_value(Report *report, const Answer *answer, const char *label) {
    g_autofree char *value = answer->value ? report_math(report, answer->value) : NULL;
    const Node *size = answer->value && answer->value->kind == NODE_NEGATE
                           ? answer->value->children[0]
                           : answer->value;
    bool whole = size && size->kind == NODE_NUMBER && fmpz_is_one(fmpq_denref(&size->number));
    if (answer->decimal && (!value || strlen(value) > LONGEST_VALUE_SHOWN))
        report_wrapped(report, 4, "%s %s %s", label,
                       g_str_equal(answer->relation, "<=") ? "<= about" : "~", answer->decimal);
    else if (answer->decimal && !whole)
        report_wrapped(report, 4, "%s %s %s ~ %s", label, answer->relation, value, answer->decimal);
    else
        report_wrapped(report, 4, "%s %s %s", label, answer->relation, value);
}

void report_answer_lines(Report *report, const Answer *answer) {
    g_autofree char *label = report_math(report, answer->label);
    (answer->formula ? write_formula : write_value)(report, answer, label);
    write_conditions(report, answer);
}

void report_answer(Report *report, const Answer *answer) {
    if (report->style.format == FORMAT_JSON)
        json_object_update_new(report->object, answer_json(answer));
    else
        report_answer_lines(report, answer);
}

void report_conditions(Report *report, const Answer *answer) {
    set_conditions(report->object, answer);
    write_conditions(report, answer);
}
