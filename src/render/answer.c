#include "render/answer.h"

#include <string.h>

#include "base/each.h"
#include "notation/print.h"

/* Beyond this length, a person is shown the decimal first. */
enum { LONGEST_VALUE_SHOWN = 100 };

static void set_conditions(Datum *fields, const Answer *answer) {
    datum_set(fields, "where", datum_formulas(answer->where));
    if (!answer->notes->len)
        return;
    Datum *notes = datum_list();
    FOR_EACH (const char, note, answer->notes)
        datum_add(notes, datum_phrase("%s", note));
    datum_set(fields, "notes", notes);
}

Datum *answer_fields(const Answer *answer) {
    Datum *fields = datum_record();
    datum_set(fields, "ok", datum_truth(true));
    datum_set(fields, "query", datum_phrase("%N", answer->label));
    if (answer->formula) {
        datum_set(fields, "formula", datum_phrase("%N", answer->formula));
        datum_set(fields, "from", datum_integer(answer->initial->len));
        datum_set(fields, "initial", datum_formulas(answer->initial));
    }
    if (answer->recurrence) {
        datum_set(fields, "recurrence", datum_phrase("%N", answer->recurrence));
        datum_set(fields, "from", datum_integer(answer->recurrence_from));
        datum_set(fields, "initial", datum_formulas(answer->initial));
    }
    if (answer->value)
        datum_set(fields, "value", datum_phrase("%N", answer->value));
    if (answer->decimal)
        datum_set(fields, "decimal", datum_phrase("%s", answer->decimal));
    set_conditions(fields, answer);
    if (answer->stops)
        datum_set(fields, "stops", datum_phrase("%N", answer->stops));
    return fields;
}

Answer *answer_rewritten(const Answer *answer, const Node *tree) {
    Answer *copy = g_rc_box_new0(Answer);
    *copy = (Answer){.label = node_ref(answer->label),
                     .relation = answer->relation,
                     .formula = answer->formula ? node_ref(tree) : NULL,
                     .initial = g_ptr_array_ref(answer->initial),
                     .value = answer->value ? node_ref(tree) : NULL,
                     .decimal = g_strdup(answer->decimal),
                     .where = g_ptr_array_ref(answer->where),
                     .notes = g_ptr_array_ref(answer->notes),
                     .stops = node_ref(answer->stops)};
    return copy;
}

char *answer_latex(const Answer *answer) {
    const Node *equation = answer->recurrence;
    const Node *right = equation          ? equation->children[1]
                        : answer->formula ? answer->formula
                                          : answer->value;
    guint from = equation ? (guint)answer->recurrence_from : answer->initial->len;
    g_autofree char *label = node_latex(equation ? equation->children[0] : answer->label),
                    *value = right ? node_latex(right) : NULL;
    const char *sign = g_str_equal(answer->relation, "<=")  ? "\\leq"
                       : g_str_equal(answer->relation, "~") ? "\\sim"
                       : right                              ? "="
                                                            : "\\approx";
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s %s %s", label, sign, right ? value : answer->decimal);
    if (from)
        g_string_append_printf(text, " \\quad (n \\geq %u)", from);
    FOR_EACH (const Node, condition, answer->where) {
        g_autofree char *own = node_latex(condition);
        g_string_append_printf(text, ", \\quad %s", own);
    }
    FOR_EACH (const char, note, answer->notes)
        g_string_append_printf(text, "\n%% note: %s", note);
    return g_string_free(text, false);
}

static void add_conditions(Result *result, const Answer *answer) {
    if (answer->where->len)
        result_detail(result, "where %L", answer->where);
    FOR_EACH (const char, note, answer->notes)
        result_detail(result, "note: %s", note);
}

static void add_formula(Result *result, const Answer *answer) {
    Phrase *line = result_add(result, BLOCK_ANSWER, "%N %s %N", answer->label, answer->relation,
                              answer->formula)
                       ->phrase;
    if (answer->decimal)
        phrase_append(line, " ~ %s", answer->decimal);
    if (answer->initial->len)
        phrase_append(line, "    for n >= %u", answer->initial->len);
    FOR_EACH (const Node, value, answer->initial)
        result_detail(result, "n = %u: %N", value_index, value);
}

/* FLINT's own count can be one too many. */
static slong digit_count(const fmpz *number) {
    slong most = (slong)fmpz_sizeinbase(number, 10);
    g_auto(Integer) least = 10;
    fmpz_pow_ui(&least, &least, (ulong)most - 1);
    return most - (most > 1 && fmpz_cmpabs(number, &least) < 0);
}

slong tree_length(const Node *node) {
    if (node->kind == NODE_NUMBER) {
        const fmpz *bottom = fmpq_denref(&node->number);
        return (slong)(fmpz_sizeinbase(fmpq_numref(&node->number), 10) +
                       (fmpz_is_one(bottom) ? 0 : 1 + fmpz_sizeinbase(bottom, 10)));
    }
    slong length = node->name ? (slong)strlen(node->name) : 0;
    for (int i = 0; i < node->count; i++)
        length += 1 + tree_length(node->children[i]);
    return length;
}

bool tree_is_integer(const Node *node) {
    return node->kind == NODE_NEGATE
               ? tree_is_integer(node->children[0])
               : node->kind == NODE_NUMBER && fmpz_is_one(fmpq_denref(&node->number));
}

static void add_size(Result *result, const Node *magnitude) {
    const fmpq *number = &magnitude->number;
    Phrase *line = result_detail(result, "the exact value ")->phrase;
    if (magnitude->kind != NODE_NUMBER)
        phrase_append(line, "takes about %ld characters", (long)tree_length(magnitude));
    else if (fmpz_is_one(fmpq_denref(number)))
        phrase_append(line, "has %ld digits", (long)digit_count(fmpq_numref(number)));
    else
        phrase_append(line, "has %ld digits over %ld", (long)digit_count(fmpq_numref(number)),
                      (long)digit_count(fmpq_denref(number)));
    phrase_append(line, "; 'exact' prints it");
}

static void add_value(Result *result, const Answer *answer, bool whole) {
    const Node *value = answer->value;
    const Node *magnitude = value && value->kind == NODE_NEGATE ? value->children[0] : value;
    if (!value || (answer->decimal && !whole && tree_length(value) > LONGEST_VALUE_SHOWN)) {
        result_add(result, BLOCK_ANSWER, "%N %s %s", answer->label,
                   g_str_equal(answer->relation, "<=") ? "<= about" : "~", answer->decimal);
        if (value)
            add_size(result, magnitude);
        return;
    }
    ResultBlock *block =
        result_add(result, BLOCK_ANSWER, "%N %s %N", answer->label, answer->relation, value);
    if (answer->decimal && !tree_is_integer(value))
        phrase_append(block->phrase, " ~ %s", answer->decimal);
}

static void add_recurrence(Result *result, const Answer *answer) {
    Node *const *sides = answer->recurrence->children;
    Phrase *line = result_add(result, BLOCK_ANSWER, "%N = %N", sides[0], sides[1])->phrase;
    if (answer->recurrence_from)
        phrase_append(line, "    for n >= %d", answer->recurrence_from);
    result_detail(result, "no closed form is found; from n = 0 on, %N is %L, ...", answer->label,
                  answer->initial);
}

void result_answer_blocks(Result *result, const Answer *answer, bool whole) {
    if (answer->recurrence)
        add_recurrence(result, answer);
    else if (answer->formula && !answer->value)
        add_formula(result, answer);
    else
        add_value(result, answer, whole);
    add_conditions(result, answer);
}

void result_answer(Result *result, const Answer *answer) {
    datum_merge(result->fields, answer_fields(answer));
    result_answer_blocks(result, answer, false);
}

void result_conditions(Result *result, const Answer *answer) {
    set_conditions(result->fields, answer);
    add_conditions(result, answer);
}
