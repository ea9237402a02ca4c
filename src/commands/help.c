/* `help`: the list of commands, or one command, distribution or topic. */
#include <string.h>

#include "base/each.h"
#include "commands/commands.h"
#include "commands/dispatch.h"
#include "render/text.h"
#include "syntax/definition.h"

/* Lines that start with a space are kept as they are, and the others are wrapped. */
static const struct {
    const char *name, *words[16], *text; /* the words lead there too */
} TOPICS[] = {
    {"language",
     {"while", "for", "repeat", "range", "break", "continue", "observe", "if", "min", "max", "abs",
      "floor", "mod", "syntax"},
     "Type or paste a loop as it stands in a paper, or build it with 'init' and 'update':\n"
     "  x := 0\n"
     "  steps := 0\n"
     "  while x < 3:\n"
     "      if bernoulli(p):\n"
     "          x := x + 1 [2/3] x\n"
     "      steps += uniform(0, 2)\n"
     "\n"
     "  assignment  x := e   x = e   x += e   a, b = b, a + b\n"
     "  choice      a [p] b   a {p} b {q} c   a @ p; b\n"
     "  arithmetic  + - * / ^ // %   2d   0.1 (exactly 1/10)\n"
     "  functions   min max abs floor ceil sqrt log exp sin cos\n"
     "  conditions  == != < <= > >=   and or not   c ? a : b\n"
     "  loops       while C:   for i in 1..n:   for i in range(k):\n"
     "              repeat k:   break   continue\n"
     "  evidence    observe COND\n"
     "  blocks      indented, closed by 'end', or in braces\n"
     "\n"
     "A query is about iteration n of the last outermost 'while', and 'after' is about the end. "
     "Without a 'while', or where n bounds a loop, a query is about the end.\n"
     "A name that is never assigned is a constant, and a variable with no initial value starts at "
     "the constant x0."},
    {"queries",
     {"with", "at", "given", "query"},
     "A query is a command such as 'var x', or an expression in numbers, constants, n and these:\n"
     "  E[X]  P[COND]  Var[X]  Std[X]  Skew[X]  Kurt[X]\n"
     "  Cov[X, Y]  Corr[X, Y]  Central[X, K]  Cumulant[X, K]\n"
     "X and Y are any functions of the variables, and round brackets work too. For example:\n"
     "  E[x^2] - E[x]^2           a formula in n\n"
     "  E[x | c == 1]             given a condition\n"
     "  E[x](n + 1) - E[x](n)     at another index\n"
     "  var x with p = 1/2        with a value for a constant\n"
     "  var x with p = 1/2 at 10  after 10 iterations\n"
     "  after var t               at the end of the program\n"
     "  limit(E[x])/after(E[t])   as parts of an expression"},
};

static const char DISTRIBUTIONS[] = "distributions", CATEGORICAL[] = "categorical";

static void show_text(Result *result, const char *text) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++)
        if (**line == ' ')
            result_listing(result, 0, *line);
        else if (!**line)
            result_gap(result);
        else
            result_say(result, "%s", *line);
}

static void show_overview(Result *result, const Command *commands) {
    int margin = 0;
    for (const Command *command = commands; command->name; command++)
        margin = MAX(margin, text_width(command->group) + 2);
    for (const Command *command = commands; command->name;) {
        const char *group = command->group;
        g_autoptr(GString) names = g_string_new(NULL);
        for (; command->name && g_str_equal(command->group, group); command++)
            g_string_append_printf(names, "%s%s", names->len ? " " : "", command->name);
        result_item(result, group, margin, "%s", names->str);
    }
    show_text(result, "\n'help COMMAND' explains one, with an example. There are also 'help "
                      "language', 'help queries' and 'help distributions'.\n"
                      "To begin, try 'tutorial', or 'load coupon' and then 'mean c*d'.");
}

static void show_command(Result *result, const Command *command) {
    result_add(result, BLOCK_HEADING, "%s", command->usage);
    result_detail(result, "%s%s%s", command->summary, command->details ? " " : "",
                  command->details ? command->details : "");
    result_add(result, BLOCK_HEADING, "Example");
    result_listing(result, 2, command->example);
}

static char *signature(const Node *definition) {
    const Node *parameters = definition_clause(definition, "parameters");
    GString *text = g_string_new(definition->name);
    g_string_append_c(text, '(');
    for (int i = 0; i < parameters->count; i++)
        g_string_append_printf(text, "%s%s", i ? ", " : "", parameters->children[i]->name);
    g_string_append_c(text, ')');
    return g_string_free(text, false);
}

static void show_distributions(Result *result, const GPtrArray *lines) {
    result_say(result, "A draw may stand anywhere in an expression, and is fresh each time.");
    result_listing(result, 2, "categorical(p0, p1, ...)");
    FOR_EACH (const Line, line, lines) {
        g_autofree char *text = signature(line->node);
        result_listing(result, 2, text);
    }
    show_text(result, "'help NAME' shows how one is defined. Define your own in the same ways:\n"
                      "  dist coin(q) = 1 [q] -1\n"
                      "  dist pois(r) mgf t = exp(r*(exp(t) - 1))\n"
                      "  dist ramp moment k = 2/(k + 2)");
}

static bool show_distribution(Result *result, const GPtrArray *lines, const char *name) {
    if (!g_ascii_strcasecmp(name, CATEGORICAL)) {
        result_add(result, BLOCK_HEADING, "categorical(p0, p1, ...)");
        result_detail(result, "0 with probability p0, 1 with probability p1, and so on.");
        return true;
    }
    bool found = false;
    FOR_EACH (const Line, line, lines) {
        if (!node_is_call(line->node, name))
            continue;
        g_autofree char *title = signature(line->node), *text = line_text(line);
        result_add(result, BLOCK_HEADING, "%s", title);
        result_detail(result, "%s", text);
        found = true;
    }
    return found;
}

/* The library's definitions that the user has not replaced, and then the user's; borrowed. */
static GPtrArray *visible_distributions(const Interpreter *interpreter) {
    const GPtrArray *own = interpreter->loop->declarations;
    GPtrArray *lines = g_ptr_array_new();
    FOR_EACH (Line, line, workspace_program(interpreter->workspace)->library)
        if (!find_distribution(own, line->node->name,
                               definition_clause(line->node, "parameters")->count))
            g_ptr_array_add(lines, line);
    FOR_EACH (Line, line, own)
        if (line->kind == LINE_DIST)
            g_ptr_array_add(lines, line);
    return lines;
}

static bool show_subject(Call *call, const Node *name) {
    g_autoptr(GPtrArray) known = command_names(call),
                         lines = visible_distributions(call->interpreter);
    for (size_t i = 0; i < G_N_ELEMENTS(TOPICS); i++) {
        if (node_is_name(name, TOPICS[i].name) || g_strv_contains(TOPICS[i].words, name->name)) {
            show_text(call->result, TOPICS[i].text);
            return true;
        }
        g_ptr_array_add(known, (void *)TOPICS[i].name);
    }
    if (node_is_name(name, DISTRIBUTIONS)) {
        show_distributions(call->result, lines);
        return true;
    }
    const BracketForm *form = form_named(name->name);
    const Command *command = command_find(call, form ? form->command : name->name);
    if (command)
        show_command(call->result, command);
    if (show_distribution(call->result, lines, name->name) || command)
        return true;
    g_ptr_array_add(known, (void *)DISTRIBUTIONS);
    FOR_EACH (const Line, line, lines)
        g_ptr_array_add(known, line->node->name);
    fail(call->error, name->span, "no help on '%s'", name->name);
    error_suggest(call->error, name->name, known);
    return error_hint(call->error, "'help' alone lists the commands and topics");
}

bool run_help(Call *call) {
    if (parser_at_end(call->parser) || parser_sees(call->parser, "\n")) {
        show_overview(call->result, call->interpreter->repertoire->commands);
        return parser_expect_end(call->parser);
    }
    g_autoptr(Node) name = parse_name(call->parser, "a command, a distribution or a topic");
    parser_accept(call->parser, "!");
    return name && parser_expect_end(call->parser) && show_subject(call, name);
}
