/* Every command: what runs it, what completes after it, and what `help` says of it.
 * The commands of one group stand together, in the order in which `help` lists them. */
#include "commands/command.h"

static const char DEFINING[] = "Defining", EDITING[] = "Editing", FILES[] = "Files",
                  MOMENTS[] = "Moments", QUESTIONS[] = "More questions", WORKING[] = "The working",
                  LOOKING[] = "Looking", SHELL[] = "Shell";

#define STATEMENT (COMPLETE_NAMES | COMPLETE_DISTRIBUTIONS)
#define QUERY (COMPLETE_NAMES | COMPLETE_QUERIES)

/* clang-format off */
const Command COMMANDS[] = {
    {"init", run_init, EFFECT_EDITS, STATEMENT, DEFINING, "init x := e",
     "Give a variable its value before the loop.",
     "It replaces the one initial assignment of x, or appends one. A variable without any starts "
     "at the constant x0.",
     "init x := normal(5, 2)\nvar x"},
    {"update", run_update, EFFECT_EDITS, STATEMENT, DEFINING, "update x := e",
     "Assign a variable in the loop's body.",
     "It replaces the one assignment of x in the body, or appends one. Where there are several, "
     "use 'replace'.",
     "init x := 0\nupdate x := x + 1 [p] x - 1\nmean x"},
    {"guard", run_guard, EFFECT_EDITS, COMPLETE_NAMES, DEFINING, "guard COND",
     "Set the condition of the while loop.",
     "Once it is false, the state stays as it is. 'guard true' removes it.",
     "init x := 0\nupdate x := x + 1 [1/2] x\nguard x < 2\nmean x"},
    {"dist", run_dist, EFFECT_EDITS, STATEMENT, DEFINING, "dist NAME(a, b) = e",
     "Define a distribution.",
     "Instead of '= e', write 'mgf t = e' for its moment-generating function, or 'moment k = e' "
     "for its k-th moment. See 'help distributions'.",
     "dist coin(q) = 1 [q] -1\ninit x := 0\nupdate x := x + coin(2/3)\nvar x"},
    {"set", run_set, EFFECT_EDITS, COMPLETE_NAMES, DEFINING, "set p = e",
     "Give a constant a value.",
     "For one question only, use 'with' instead.",
     "load stuttering_a\nset d = 1\nvar s"},
    {"assume", run_assume, EFFECT_EDITS, COMPLETE_NAMES, DEFINING, "assume COND",
     "Constrain constants.",
     "What the loop implies needs no assumption: a probability lies in [0, 1], and a variance is "
     "not negative.",
     "init x := 0\nupdate x := a*x + 1\nassume 0 < a < 1\nlimit mean x"},
    {"unset", run_unset, EFFECT_EDITS, COMPLETE_NAMES, DEFINING, "unset p",
     "Remove a constant's value, or else its assumptions.", NULL,
     "load stuttering_a\nset d = 1\nunset d\nvar s"},

    {"show", run_show, EFFECT_ANSWERS, COMPLETE_NOTHING, EDITING, "show [ranges]",
     "Print the loop with its line numbers.",
     "'show ranges' lists the values that each variable can have between iterations.",
     "load queue\nshow\nshow ranges"},
    {"insert", run_insert, EFFECT_EDITS, STATEMENT, EDITING, "insert LINE STATEMENT",
     "Insert a statement before a line.",
     "One past the last line appends to the body.",
     "load coupon\ninsert 5 f := 1 - f\nshow"},
    {"replace", run_replace, EFFECT_EDITS, STATEMENT, EDITING, "replace LINE STATEMENT",
     "Replace a line.", NULL,
     "load coupon\nreplace 4 f := 1 [p] 0\nmean c"},
    {"drop", run_drop, EFFECT_EDITS, COMPLETE_NAMES, EDITING, "drop LINE | drop x",
     "Remove a line, or every assignment of a variable.",
     "An 'if' goes with all its branches.",
     "load coupon\ndrop d\nshow"},
    {"edit", run_action, EFFECT_ACTS, COMPLETE_NOTHING, EDITING, "edit",
     "Open the loop in $VISUAL or $EDITOR.",
     "If the result has an error, the loop stays as it was and the next 'edit' reopens your text.",
     "load coupon\nedit"},
    {"undo", run_action, EFFECT_ACTS, COMPLETE_NOTHING, EDITING, "undo",
     "Take back the last change.", NULL,
     "load coupon\ndrop d\nundo\nmean d"},
    {"redo", run_action, EFFECT_ACTS, COMPLETE_NOTHING, EDITING, "redo",
     "Make the change again that 'undo' took back.", NULL,
     "load coupon\ndrop d\nundo\nredo\nshow"},
    {"reset", run_reset, EFFECT_EDITS, COMPLETE_NOTHING, EDITING, "reset",
     "Start again with an empty loop.", NULL,
     "load coupon\nreset\nshow"},

    {"load", run_load, EFFECT_EDITS, COMPLETE_EXAMPLES | COMPLETE_FILES, FILES,
     "load FILE | load NAME",
     "Replace the loop by a file's, or by an example.",
     "Questions in the file are answered. A loaded file cannot write files or start programs.",
     "load gamblers_ruin\nshow"},
    {"save", run_save, EFFECT_ACTS, COMPLETE_FILES, FILES, "save[!] FILE",
     "Write the loop to a file.",
     "Its distributions, settings and comments go with it. To replace a file with other contents, "
     "write 'save!'.",
     "load coupon\nsave mine.prob"},
    {"examples", run_examples, EFFECT_ANSWERS, COMPLETE_NOTHING, FILES, "examples",
     "List the loops of the standard library.", NULL,
     "examples"},
    {"recover", run_action, EFFECT_ACTS, COMPLETE_NOTHING, FILES, "recover",
     "Bring back a loop that a killed shell left unsaved.",
     "The prompt says at its start when there is one.",
     "recover"},

    {"mean", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "mean X [| COND]",
     "The expected value E[X] after n iterations.",
     "X is a polynomial in the variables. Every query takes 'with' and 'at': see 'help queries'.",
     "load coupon\nmean c*d\nmean c*d at 10"},
    {"moment", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "moment X K",
     "The K-th moment, E[X^K].", NULL,
     "load stuttering_a\nmoment s 2"},
    {"var", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "var X",
     "The variance, Var[X].", NULL,
     "load stuttering_a\nvar s\nvar s with d = 1 at 16"},
    {"stddev", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "stddev X",
     "The standard deviation, Std[X].", NULL,
     "load stuttering_a\nstddev s with d = 1 at 16"},
    {"cov", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "cov X, Y",
     "The covariance, Cov[X, Y].", NULL,
     "load stuttering_a\ncov x, y"},
    {"corr", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "corr X, Y",
     "The correlation, Corr[X, Y].", NULL,
     "load stuttering_a\ncorr x, y with d = 1 at 10"},
    {"central", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "central X K",
     "The K-th central moment, Central[X, K].", NULL,
     "load stuttering_a\ncentral x 4"},
    {"cumulant", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "cumulant X K",
     "The K-th cumulant, Cumulant[X, K].", NULL,
     "load stuttering_a\ncumulant x 4"},
    {"skew", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "skew X",
     "The skewness, Skew[X].", NULL,
     "init x := 0\nupdate x := x + exponential(1)\nskew x"},
    {"kurt", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "kurt X",
     "The kurtosis, Kurt[X]; 3 for a normal.", NULL,
     "init x := 0\nupdate x := x + exponential(1)\nkurt x"},
    {"prob", run_query, EFFECT_QUERY, COMPLETE_NAMES, MOMENTS, "prob COND",
     "The probability of a condition, P[COND].",
     "The variables in the condition must have finitely many values.",
     "load coupon\nprob c == 1 and d == 1"},
    {"invariants", run_invariants, EFFECT_ANSWERS, COMPLETE_NOTHING, MOMENTS, "invariants K",
     "The K-th moment of every variable.", NULL,
     "load coupon\ninvariants 2"},

    {"check", run_check, EFFECT_ANSWERS, QUERY, QUESTIONS, "check A == B [for n >= K]",
     "Prove a formula for every n, or show where it fails.",
     "It decides by exact algebra. A side may shift its index, as in E[x](n+1), so a recurrence "
     "can be checked too.",
     "load stuttering_a\ncheck Var[s] == (20*d^2 + 27)/16*n\ncheck E[x](n+1) == E[x](n) + 3/4"},
    {"limit", run_limit, EFFECT_ANSWERS, QUERY, QUESTIONS, "limit QUERY",
     "The limit as n grows.", NULL,
     "load ehrenfest\nlimit var left"},
    {"asymptotic", run_asymptotic, EFFECT_ANSWERS, QUERY, QUESTIONS, "asymptotic QUERY",
     "The leading term as n grows.", NULL,
     "load stuttering_a\nasymptotic moment s 3"},
    {"after", run_after, EFFECT_ANSWERS, QUERY, QUESTIONS, "after QUERY",
     "The value once the loop has stopped, given that it stops.", NULL,
     "load gamblers_ruin\nafter prob money == 10\nafter mean bets"},
    {"diff", run_diff, EFFECT_ANSWERS, QUERY, QUESTIONS, "diff QUERY, p",
     "The derivative in a constant.", NULL,
     "load stuttering_a\ndiff var s, d"},

    {"expand", run_expand, EFFECT_ANSWERS, COMPLETE_NAMES, WORKING, "expand X",
     "Start to derive the recurrence of E[X] by hand.",
     "Each 'step' then takes it back through one statement.",
     "load stuttering_a\nexpand x^2\nstep\nstep"},
    {"step", run_step, EFFECT_ANSWERS, COMPLETE_NOTHING, WORKING, "step [all | back | full]",
     "Take the next step of an expansion.",
     "When one monomial is finished, the next that is needed follows, until the system closes. "
     "'step all' takes every step that is left, 'step back' takes one back, and 'step full' shows "
     "the last one again with nothing abridged.",
     "load coupon\nexpand c*d\nstep\nstep all"},
    {"system", run_system, EFFECT_ANSWERS, COMPLETE_NAMES | COMPLETE_FILES, WORKING,
     "system X [to FILE]",
     "The recurrences that E[X] needs, in solving order.",
     "With 'to FILE' it writes their dependencies as a Graphviz graph; 'to!' replaces a file.",
     "load stuttering_a\nsystem x^2\nsystem x^2 to system.dot"},
    {"derive", run_derive, EFFECT_ANSWERS, QUERY | COMPLETE_FILES, WORKING,
     "derive QUERY [to FILE]",
     "The whole argument: recurrences, closed forms, result.",
     "Under --latex, or to a file that ends in .tex, it is a complete LaTeX document.",
     "load stuttering_a\nderive var x\nderive var x to appendix.tex"},
    {"cache", run_cache, EFFECT_ANSWERS, COMPLETE_NOTHING, WORKING, "cache",
     "Count the recurrences held, and those computed so far.",
     "An edit discards only the recurrences that depend on it.",
     "load stuttering_a\nvar s\ncache"},

    {"table", run_table, EFFECT_ANSWERS, QUERY, LOOKING,
     "table QUERY, ... [, 0..10 [step K]] [to FILE]", "Exact values, a row for each n.",
     "A plain variable gives its mean and standard deviation. 'to FILE' writes CSV.",
     "load binomial\ntable mean x, var x, 0..4"},
    {"plot", run_plot, EFFECT_ANSWERS, QUERY, LOOKING,
     "plot QUERY, ... [, 0..20 | at N] [to FILE]", "Draw queries against n, or a distribution.",
     "A plain variable gives its mean with a band of one standard deviation. 'plot X at N' draws "
     "the distribution of X: exact if X is finite-valued, and otherwise a simulated histogram "
     "under the Gram-Charlier density. 'to FILE' writes SVG.",
     "load binomial\nplot x, 0..50 with p = 1/2\nplot x with p = 1/2 at 50"},
    {"simulate", run_simulate, EFFECT_ANSWERS, QUERY, LOOKING,
     "simulate QUERY at N [runs R] [seed S]", "Estimate by running the loop.",
     "The estimate and its 95% confidence interval stand beside the exact value. It also serves "
     "where there is no closed form. The same seed gives the same runs.",
     "load stuttering_a\nsimulate var s with d = 1 at 16"},
    {"tail", run_tail, EFFECT_ANSWERS, COMPLETE_NAMES, LOOKING, "tail X >= a at N [order K]",
     "Bound the probability of a tail; also X <= a.",
     "It gives the least of Markov's, Cantelli's and the higher-moment bounds, from the moments up "
     "to order K, which is 6 unless given. For a finite-valued X it gives the exact probability.",
     "load binomial\ntail x >= 70 with p = 1/2 at 100"},
    {"quantile", run_quantile, EFFECT_ANSWERS, COMPLETE_NAMES, LOOKING, "quantile X q at N",
     "The least value that X does not exceed with probability q.",
     "It is exact for a finite-valued X, and otherwise the Cornish-Fisher approximation.",
     "load binomial\nquantile x 0.95 with p = 1/2 at 100"},
    {"latex", run_latex, EFFECT_ANSWERS, QUERY, LOOKING, "latex QUERY",
     "Print the answer in LaTeX.", NULL,
     "load stuttering_a\nlatex var s"},
    {"digits", run_digits, EFFECT_EDITS, COMPLETE_NOTHING, LOOKING, "digits N",
     "Set the significant digits of decimals.",
     "The default is 17. Every digit shown is certified.",
     "load ehrenfest\ndigits 40\nmean left at 100"},
    {"watch", run_watch, EFFECT_ANSWERS, QUERY, LOOKING, "watch QUERY",
     "Answer a query again after every edit.", NULL,
     "load coupon\nwatch mean c\nupdate f := 1 [1/3] 0"},
    {"unwatch", run_unwatch, EFFECT_ANSWERS, COMPLETE_NOTHING, LOOKING, "unwatch",
     "Stop watching.", NULL,
     "load coupon\nwatch mean c\nunwatch"},
    {"time", run_time, EFFECT_ANSWERS, COMPLETE_COMMANDS, LOOKING, "time COMMAND",
     "Run a command, and say how long it took.", NULL,
     "load stuttering_a\ntime moment s 4"},

    {"help", run_help, EFFECT_ANSWERS, COMPLETE_COMMANDS, SHELL, "help [NAME]",
     "Explain a command, a distribution or a topic.", NULL,
     "help var\nhelp normal\nhelp language"},
    {"tutorial", run_action, EFFECT_ACTS, COMPLETE_NOTHING, SHELL, "tutorial",
     "Take a five-minute tour.",
     "It works on a loop of its own. Enter runs the suggested command, and Ctrl-C ends the tour.",
     "tutorial"},
    {"quit", run_action, EFFECT_ACTS, COMPLETE_NOTHING, SHELL, "quit",
     "Leave the shell; so does Ctrl-D.", NULL,
     "quit"},
    {"exit", run_action, EFFECT_ACTS, COMPLETE_NOTHING, SHELL, "exit",
     "The same as 'quit'.", NULL,
     "exit"},
    {NULL},
};
/* clang-format on */

const Command *command_find(const char *name) {
    for (const Command *command = COMMANDS; command->name; command++)
        if (g_str_equal(command->name, name))
            return command;
    return NULL;
}

GPtrArray *command_names(bool queries_only) {
    GPtrArray *names = g_ptr_array_new();
    for (const Command *command = COMMANDS; command->name; command++)
        if (!queries_only || command->effect == EFFECT_QUERY)
            g_ptr_array_add(names, (void *)command->name);
    return names;
}

Completion command_completion(const char *name) {
    const Command *command = command_find(name);
    return command ? command->completion : STATEMENT;
}
