/* Text and names for pdflatex. All that comes out is ASCII, and needs no font encoding. */
#include "notation/latex_names.h"

#include <string.h>

#include "notation/print.h"

/* In Unicode's order, from α and from Α. Capitals that look Latin have no command. */
static const char *const SMALL_GREEK[] = {
    "\\alpha", "\\beta", "\\gamma", "\\delta",    "\\epsilon", "\\zeta", "\\eta",
    "\\theta", "\\iota", "\\kappa", "\\lambda",   "\\mu",      "\\nu",   "\\xi",
    "o",       "\\pi",   "\\rho",   "\\varsigma", "\\sigma",   "\\tau",  "\\upsilon",
    "\\phi",   "\\chi",  "\\psi",   "\\omega"};
static const char *const CAPITAL_GREEK[] = {
    "A",       "B",        "\\Gamma",   "\\Delta", "E",    "Z",     "H",      "\\Theta", "I",
    "K",       "\\Lambda", "M",         "N",       "\\Xi", "O",     "\\Pi",   "P",       NULL,
    "\\Sigma", "T",        "\\Upsilon", "\\Phi",   "X",    "\\Psi", "\\Omega"};

static const char *greek_character(gunichar c) {
    if (c >= L'α' && c <= L'ω')
        return SMALL_GREEK[c - L'α'];
    return c >= L'Α' && c <= L'Ω' ? CAPITAL_GREEK[c - L'Α'] : NULL;
}

static const char *greek_word(const char *word) {
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(SMALL_GREEK); i++) {
        const char *command = i % 2 ? CAPITAL_GREEK[i / 2] : SMALL_GREEK[i / 2];
        if (command && *command == '\\' && g_str_equal(command + 1, word))
            return command;
    }
    return NULL;
}

static const char *special_character(gunichar c) {
    static const struct {
        gunichar c;
        const char *latex;
    } SPECIAL[] = {
        {'\\', "\\textbackslash{}"},
        {'{', "\\{"},
        {'}', "\\}"},
        {'$', "\\$"},
        {'&', "\\&"},
        {'#', "\\#"},
        {'%', "\\%"},
        {'_', "\\_"},
        {'^', "\\textasciicircum{}"},
        {'~', "\\textasciitilde{}"},
        {'<', "\\textless{}"},
        {'>', "\\textgreater{}"},
        {'|', "\\textbar{}"},
        {'`', "{}`{}"},
        {L'ß', "\\ss{}"},
        {L'ø', "\\o{}"},
        {L'−', "-"},
        {L'·', "\\ensuremath{\\cdot}"},
        {L'×', "\\ensuremath{\\times}"},
        {L'≤', "\\ensuremath{\\leq}"},
        {L'≥', "\\ensuremath{\\geq}"},
        {L'≠', "\\ensuremath{\\neq}"},
        {L'±', "\\ensuremath{\\pm}"},
        {L'≔', ":="},
        {L'²', "\\textsuperscript{2}"},
        {L'³', "\\textsuperscript{3}"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(SPECIAL); i++)
        if (SPECIAL[i].c == c)
            return SPECIAL[i].latex;
    return NULL;
}

static bool append_accented(GString *out, gunichar c) {
    /* The commands for the combining marks from U+0300 on. */
    static const char ACCENTS[] = "`'^~= u.\" rHv";
    gunichar letter, mark;
    if (!g_unichar_decompose(c, &letter, &mark) || letter > 'z' || !g_ascii_isalpha(letter) ||
        mark - 0x300 >= strlen(ACCENTS) || ACCENTS[mark - 0x300] == ' ')
        return false;
    g_string_append_printf(out, "\\%c{%c}", ACCENTS[mark - 0x300], (char)letter);
    return true;
}

char *latex_escape(const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *out = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (special_character(c))
            g_string_append(out, special_character(c));
        else if (greek_character(c))
            g_string_append_printf(out, "\\ensuremath{%s}", greek_character(c));
        else if (g_unichar_isspace(c))
            g_string_append_c(out, ' ');
        else if (c == '-' && at[1] == '-')
            g_string_append(out, "-{}");
        else if (g_ascii_isgraph(*at))
            g_string_append_c(out, *at);
        else if (!append_accented(out, c))
            g_string_append_printf(out, "[U+%04X]", c);
    }
    return g_string_free(out, false);
}

static bool is_plain(const char *word) {
    while (g_ascii_isalnum(*word))
        word++;
    return !*word;
}

static void append_word(GString *out, const char *word) {
    const char *greek =
        g_utf8_strlen(word, -1) == 1 ? greek_character(g_utf8_get_char(word)) : greek_word(word);
    g_autofree char *escaped = latex_escape(word);
    if (greek)
        g_string_append(out, greek);
    else if (!is_plain(word) && g_str_is_ascii(word) && !strpbrk(word, "\\{}^~<>|`- "))
        g_string_append_printf(out, "\\mathit{%s}", escaped);
    else if (!is_plain(word))
        g_string_append_printf(out, "\\textit{%s}", escaped);
    else if (strlen(word) == 1 || !word[strspn(word, "0123456789")])
        g_string_append(out, word);
    else
        g_string_append_printf(out, "\\mathit{%s}", word);
}

void latex_append_name(GString *out, const char *name) {
    size_t length = strlen(name), stem = length;
    while (stem && g_ascii_isdigit(name[stem - 1]))
        stem--;
    size_t subscript = stem;
    /* x_0 is not x0, so its underscore stays; and so does that of two words. */
    size_t underscore = strcspn(name, "_");
    if (stem == length && underscore + 1 < length && g_utf8_strlen(name, (gssize)underscore) == 1) {
        stem = underscore;
        subscript = underscore + 1;
    }
    g_autofree char *word = g_strndup(name, stem ? stem : length);
    append_word(out, word);
    if (stem && subscript < length) {
        g_string_append(out, "_{");
        append_word(out, name + subscript);
        g_string_append_c(out, '}');
    }
}

void latex_append_operator(GString *out, const char *name) {
    g_autofree char *escaped = latex_escape(name);
    g_string_append_printf(out, is_plain(name) ? "\\operatorname{%s}" : "\\textup{%s}", escaped);
}
