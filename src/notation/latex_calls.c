/* Functions in the notation of a textbook. */
#include "notation/latex_calls.h"

#include "notation/latex_names.h"
#include "notation/print.h"

/* In a pattern, @ and a digit is that argument. After the digit, ! asks for an atom, * for a
 * product, and each of ( | _ ^ for brackets that grow with it: round, straight, floor, ceiling. */
typedef struct {
    const char *name;
    int count;
    Level level;
    const char *pattern;
} Notation;

static const Notation NOTATIONS[] = {
    {"exp", 1, LEVEL_POWER, "\\mathrm{e}^{@0}"},
    {"sqrt", 1, LEVEL_ATOM, "\\sqrt{@0}"},
    {"abs", 1, LEVEL_ATOM, "@0|"},
    {"floor", 1, LEVEL_ATOM, "@0_"},
    {"ceil", 1, LEVEL_ATOM, "@0^"},
    {"sin", 1, LEVEL_ATOM, "\\sin@0("},
    {"cos", 1, LEVEL_ATOM, "\\cos@0("},
    {"log", 1, LEVEL_ATOM, "\\log@0("},
    {"atan", 1, LEVEL_ATOM, "\\arctan@0("},
    {"acos", 1, LEVEL_ATOM, "\\arccos@0("},
    {"gamma", 1, LEVEL_ATOM, "\\Gamma@0("},
    {"zeta", 1, LEVEL_ATOM, "\\zeta@0("},
    {"factorial", 1, LEVEL_POWER, "@0!!"},
    {"binomial", 2, LEVEL_ATOM, "\\binom{@0}{@1}"},
    {"choose", 2, LEVEL_ATOM, "\\binom{@0}{@1}"},
    {"rising", 2, LEVEL_POWER, "@0!^{\\overline{@1}}"},
    {"harmonic", 1, LEVEL_ATOM, "H_{@0}"},
    {"harmonic", 2, LEVEL_POWER, "H_{@0}^{(@1)}"},
    {"mod", 2, LEVEL_SUM, "@0* \\bmod @1!"},
    {"integer", 1, LEVEL_COMPARE, "@0 \\in \\mathbf{Z}"},
    {"sum", 4, LEVEL_SUM, "\\sum_{@1 = @2}^{@3} @0*"},
    {"product", 4, LEVEL_SUM, "\\prod_{@1 = @2}^{@3} @0*"},
    {"integral", 4, LEVEL_SUM, "\\int_{@2}^{@3} @0* \\,\\mathrm{d}@1"},
    {"integral", 2, LEVEL_SUM, "\\int @0* \\,\\mathrm{d}@1"},
    {"rootsum", 3, LEVEL_SUM, "\\sum_{@1 \\,:\\, @0 = 0} @2*"},
    {"maxroot", 2, LEVEL_ATOM, "\\max\\{@1 \\text{ real} : @0 = 0\\}"},
};

static const Notation *notation_of(const Node *call) {
    for (size_t i = 0; i < G_N_ELEMENTS(NOTATIONS); i++)
        if (node_is_call(call, NOTATIONS[i].name) && call->count == NOTATIONS[i].count)
            return &NOTATIONS[i];
    return NULL;
}

Level latex_call_level(const Node *call) {
    return notation_of(call) ? notation_of(call)->level : LEVEL_ATOM;
}

/* Says whether the mark was one. */
static bool write_argument(GString *out, const Node *argument, char mark) {
    static const char *const BRACKETS[][3] = {{"(", "(", ")"},
                                              {"|", "\\lvert ", "\\rvert "},
                                              {"_", "\\lfloor ", "\\rfloor "},
                                              {"^", "\\lceil ", "\\rceil "}};
    for (size_t i = 0; i < G_N_ELEMENTS(BRACKETS); i++)
        if (mark == *BRACKETS[i][0]) {
            g_autofree char *inner = node_latex(argument);
            latex_enclose(out, BRACKETS[i][1], inner, BRACKETS[i][2]);
            return true;
        }
    latex_operand(out, argument,
                  mark == '!'   ? LEVEL_ATOM
                  : mark == '*' ? LEVEL_PRODUCT
                                : LEVEL_CHOICE);
    return mark == '!' || mark == '*';
}

void latex_call(GString *out, const Node *call) {
    const Notation *notation = notation_of(call);
    if (notation) {
        for (const char *at = notation->pattern; *at; at++)
            if (*at == '@')
                at += 1 + write_argument(out, call->children[at[1] - '0'], at[2]);
            else
                g_string_append_c(out, *at);
        return;
    }
    g_autoptr(GString) arguments = g_string_new(NULL);
    for (int i = 0; i < call->count; i++) {
        g_string_append(arguments, i ? ", " : "");
        latex_operand(arguments, call->children[i], LEVEL_CHOICE);
    }
    latex_append_operator(out, call->name);
    latex_enclose(out, "(", arguments->str, ")");
}
