#include "syntax/spelling.h"

#include <string.h>

#include "syntax/forms.h"

typedef struct {
    Parser *parser;
    Glossary glossary;
    int first;
    GHashTable *defined; /* the names that `with` gives a value, and the indices of sums */
} Speller;

static Token *token_at(const Speller *speller, int index) {
    return &g_array_index(speller->parser->tokens, Token, index);
}

static bool is_one_of(const Token *token, const char *const *texts) {
    return g_strv_contains(texts, token->text);
}

static bool is_keyword(const Token *token) {
    static const char *const WORDS[] = {"and", "or",   "not",  "with", "at",   "for",   "to",
                                        "if",  "else", "step", "runs", "seed", "order", NULL};
    return is_one_of(token, WORDS);
}

static bool is_function(const Token *token) {
    static const char *const NAMES[] = {
        "sin",      "cos",       "tan",      "exp",    "log",        "sqrt",    "abs",
        "floor",    "ceil",      "min",      "max",    "mod",        "gamma",   "zeta",
        "binomial", "factorial", "harmonic", "rising", "sum",        "product", "rootsum",
        "maxroot",  "after",     "limit",    "diff",   "asymptotic", "integer", NULL};
    return is_one_of(token, NAMES);
}

static bool opens(const Token *token) {
    return token_is(token, "(") || token_is(token, "[");
}

static bool closes(const Token *token) {
    return token_is(token, ")") || token_is(token, "]");
}

static bool touches_next(const Token *token) {
    return token->span.end == token[1].span.start;
}

static bool starts_operand(const Token *token) {
    return token->kind == TOKEN_NUMBER || token_is(token, "(") || token_is(token, "|") ||
           (token->kind == TOKEN_NAME && (!is_keyword(token) || token_is(token, "not")));
}

/* A name that `with` defines is a constant too. */
static Meaning meaning_of(const Speller *speller, const Token *token) {
    if (token->kind != TOKEN_NAME || !speller->glossary.meaning)
        return MEANING_NONE;
    Meaning meaning = speller->glossary.meaning(speller->glossary.data, token->text);
    bool is_constant = token_is(token, "n") || token_is(token, "pi") ||
                       g_hash_table_contains(speller->defined, token->text);
    return !meaning && is_constant ? MEANING_CONSTANT : meaning;
}

/* The first token from `index` on, outside brackets that open there, that is one of `stops` or
 * closes an earlier bracket; or else the end. */
static int scan_level(const Speller *speller, int index, const char *const *stops) {
    for (int depth = 0;; index++) {
        const Token *token = token_at(speller, index);
        if (token->kind == TOKEN_END || (!depth && (closes(token) || is_one_of(token, stops))))
            return index;
        depth += opens(token) - closes(token);
    }
}

static int closing_of(const Speller *speller, int opening) {
    return scan_level(speller, opening + 1, (const char *const[]){NULL});
}

static void rewrite(const Speller *speller, int index, TokenKind kind, const char *text) {
    Token *token = token_at(speller, index);
    g_free(token->text);
    token->text = g_strdup(text);
    token->kind = kind;
}

/* Before the token at `index`, with no text of its own. */
static void insert(const Speller *speller, int index, const char *text) {
    Token token = *token_at(speller, index);
    token.kind = g_ascii_isalpha(*text)   ? TOKEN_NAME
                 : g_ascii_isdigit(*text) ? TOKEN_NUMBER
                                          : TOKEN_OPERATOR;
    token.text = g_strdup(text);
    if (closes(&token) || token.kind == TOKEN_NUMBER)
        token.span.start = token_at(speller, index - 1)->span.end;
    token.span.end = token.span.start;
    g_array_insert_val(speller->parser->tokens, (guint)index, token);
}

/* The form that a word names, unless it is the user's. One letter must be a capital. */
static const BracketForm *form_at(const Speller *speller, int index) {
    const Token *word = token_at(speller, index);
    const BracketForm *form = word->kind == TOKEN_NAME ? form_named(word->text) : NULL;
    if (!form || token_is(word + 1, "["))
        return form;
    return (word->text[1] || g_ascii_isupper(*word->text)) && !meaning_of(speller, word) ? form
                                                                                         : NULL;
}

/* Whether the tokens from `index` up to `end` hold a form, or n if that counts. */
static bool holds_query(const Speller *speller, int index, int end, bool n_counts) {
    for (; index < end; index++)
        if ((n_counts && token_is(token_at(speller, index), "n")) || form_at(speller, index))
            return true;
    return false;
}

/* `mean(x + y)^2` is the command with all that follows, as `mean (x + y)^2` is. Only the space
 * tells `var (x)/n`, the command, from `var(x)/n`. */
static bool heads_command(const Speller *speller, int index) {
    static const char *const INNER[] = {",", "|", NULL};
    static const char *const ENDS[] = {",",  "==",   "=",  "<",   "<=", ">",
                                       ">=", "with", "at", "for", NULL};
    const Token *word = token_at(speller, index);
    if (index > speller->first && word[-1].kind != TOKEN_NAME && !is_one_of(word - 1, ENDS))
        return false;
    int closing = closing_of(speller, index + 1);
    if (token_at(speller, closing)->kind == TOKEN_END)
        return true;
    return scan_level(speller, index + 2, INNER) == closing &&
           !holds_query(speller, closing, scan_level(speller, closing + 1, ENDS),
                        touches_next(word));
}

/* In after(mean t), the command reaches to the closing bracket. */
static void enclose_command(const Speller *speller, int index, const BracketForm *form) {
    static const char *const COMMA[] = {",", NULL};
    int end = scan_level(speller, index + 1, COMMA);
    if (form->takes >= TAKES_PAIR && token_is(token_at(speller, end), ","))
        end = scan_level(speller, end + 1, COMMA);
    insert(speller, end, "]");
    insert(speller, index + 1, "[");
    rewrite(speller, index, TOKEN_NAME, form->name);
}

static void respell_form(const Speller *speller, int index, const BracketForm *form) {
    const Token *word = token_at(speller, index);
    if (token_is(word + 1, "[")) {
        if (g_ascii_strcasecmp(word->text, form->name) != 0)
            rewrite(speller, index, TOKEN_NAME, form->name);
    } else if (token_is(word + 1, "(") &&
               !(token_is(word, form->command) && heads_command(speller, index))) {
        int closing = closing_of(speller, index + 1);
        if (!token_is(token_at(speller, closing), ")"))
            return;
        rewrite(speller, closing, TOKEN_OPERATOR, "]");
        rewrite(speller, index + 1, TOKEN_OPERATOR, "[");
        rewrite(speller, index, TOKEN_NAME, form->name);
    } else if (starts_operand(word + 1) && index > speller->first && token_is(word - 1, "(")) {
        enclose_command(speller, index, form);
    } else if (starts_operand(word + 1)) {
        rewrite(speller, index, TOKEN_NAME, form->command);
    }
}

/* moment(x, 2) becomes moment (x), (2). */
static void unwrap_pair(const Speller *speller, int opening) {
    int comma = scan_level(speller, opening + 1, (const char *const[]){",", NULL});
    if (!token_is(token_at(speller, comma), ","))
        return;
    insert(speller, comma + 1, "(");
    insert(speller, comma, ")");
}

static void respell_word(const Speller *speller, int index) {
    static const char *const SYNONYMS[][2] = {
        {"ln", "log"}, {"choose", "binomial"}, {"C", "binomial"}, {"H", "harmonic"}};
    const Token *word = token_at(speller, index);
    const BracketForm *form = form_at(speller, index);
    if (form)
        return respell_form(speller, index, form);
    if (word->kind != TOKEN_NAME || meaning_of(speller, word))
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(SYNONYMS); i++)
        if (token_is(word, SYNONYMS[i][0]) && token_is(word + 1, "("))
            rewrite(speller, index, TOKEN_NAME, SYNONYMS[i][1]);
    if (token_is(word, "moment") && token_is(word + 1, "("))
        return unwrap_pair(speller, index + 1);
    if (token_is(word, "given") && index > speller->first && starts_operand(word + 1))
        rewrite(speller, index, TOKEN_OPERATOR, "|");
}

/* A bar closes after an operand, and otherwise opens. One that does neither says "given". */
static void pair_bars(const Speller *speller) {
    int open = 0;
    for (int i = speller->first; token_at(speller, i)->kind != TOKEN_END; i++) {
        const Token *token = token_at(speller, i);
        if (!token_is(token, "|"))
            continue;
        bool is_word = i > speller->first && token[-1].kind == TOKEN_NAME;
        bool is_command = is_word && !open && speller->glossary.meaning &&
                          !meaning_of(speller, token - 1) && touches_next(token) &&
                          (!touches_next(token - 1) || token_is(token - 1, "E"));
        bool follows_operand =
            is_word ? !is_keyword(token - 1) && !is_command
                    : i > speller->first && (token[-1].kind == TOKEN_NUMBER || closes(token - 1));
        if (!follows_operand) {
            rewrite(speller, i, TOKEN_OPERATOR, "(");
            insert(speller, i, "abs");
            open++;
        } else if (open) {
            rewrite(speller, i, TOKEN_OPERATOR, ")");
            open--;
        }
    }
}

/* In a condition, = compares and a comma joins. After `with` and `at`, = gives a value. */
static void respell_conditions(const Speller *speller) {
    static const char *const COMMA[] = {",", NULL}, *const MODIFIERS[] = {"with", "at", NULL};
    int modifiers = scan_level(speller, speller->first, MODIFIERS), depth = 0;
    for (int i = speller->first; token_at(speller, i)->kind != TOKEN_END; i++) {
        const Token *token = token_at(speller, i);
        depth += opens(token) - closes(token);
        if (token_is(token, "=") && (depth > 0 || i < modifiers))
            rewrite(speller, i, TOKEN_OPERATOR, "==");
        if (!token_is(token, "P") || !token_is(token + 1, "["))
            continue;
        for (int j = i + 2; token_is(token_at(speller, j = scan_level(speller, j, COMMA)), ",");)
            rewrite(speller, j, TOKEN_OPERATOR, "&&");
    }
}

/* Whether the parentheses hold a number of iterations, as in x(n + 1). */
static bool holds_index(const Speller *speller, int opening) {
    const Token *name = token_at(speller, opening + 1);
    if (name->kind == TOKEN_NAME && token_is(name + 1, ")"))
        return true;
    for (int i = opening + 1, end = closing_of(speller, opening); i < end; i++)
        if (token_at(speller, i)->kind == TOKEN_NAME && !token_is(token_at(speller, i), "n"))
            return false;
    return true;
}

/* As in E[x](k - 1). */
static bool holds_shifted_name(const Speller *speller, int opening) {
    const Token *name = token_at(speller, opening + 1);
    return name->kind == TOKEN_NAME && (token_is(name + 1, "+") || token_is(name + 1, "-")) &&
           name[2].kind == TOKEN_NUMBER && token_is(name + 3, ")");
}

static bool is_factor_before(const Speller *speller, int index) {
    const Token *token = token_at(speller, index), *next = token + 1;
    bool bracket_follows = next->kind == TOKEN_NAME && token_is(next + 1, "[");
    if (!touches_next(token))
        return token_is(token, "]") && bracket_follows;
    if (token_is(next, "("))
        return token_is(token, "]")
                   ? !holds_index(speller, index + 1) && !holds_shifted_name(speller, index + 1)
                   : token_is(token, ")") || (meaning_of(speller, token) && !is_function(token));
    return closes(token) && next->kind == TOKEN_NAME && !is_keyword(next);
}

static bool insert_product(const Speller *speller, int index) {
    const Token *token = token_at(speller, index);
    Error **error = speller->parser->error;
    if (meaning_of(speller, token) == MEANING_VARIABLE && holds_index(speller, index + 1)) {
        fail(error, token->span, "a variable takes no index");
        return error_hint(
            error, "write E[%s](n + 1) for a later mean, 'at 10' for one n, or * for a product",
            token->text);
    }
    if (token->kind == TOKEN_NAME && index > speller->first && token_is(token - 1, "/")) {
        fail(error, span_join(token[-1].span, token[1].span),
             "it is not clear how far this divisor reaches");
        return error_hint(error, "write /(%s*(...)) or /%s*(...)", token->text, token->text);
    }
    insert(speller, index + 1, "*");
    return true;
}

/* Where the operand that ends at `index` starts. */
static int operand_start(const Speller *speller, int index) {
    int depth = closes(token_at(speller, index));
    bool grouped = depth;
    while (depth && index > speller->first) {
        index--;
        depth += closes(token_at(speller, index)) - opens(token_at(speller, index));
    }
    const Token *token = token_at(speller, index);
    bool called = grouped && index > speller->first && token[-1].kind == TOKEN_NAME &&
                  touches_next(token - 1);
    return index - called;
}

/* Elsewhere, an e is more likely a variable that does not exist. */
static bool is_euler(const Speller *speller, int index) {
    const Token *token = token_at(speller, index);
    if (!token_is(token, "e") || meaning_of(speller, token) || opens(token + 1))
        return false;
    if (token_is(token + 1, "^"))
        return !token_is(token + 2, "2") || index == speller->first || token[-1].kind != TOKEN_NAME;
    bool claims = false;
    for (int i = speller->first, depth = 0; i < index; i++) {
        const Token *earlier = token_at(speller, i);
        depth += token_is(earlier, "[") - token_is(earlier, "]");
        claims = !depth && (claims || token_is(earlier, "==") ||
                            !form_named(token_at(speller, speller->first)->text));
    }
    return claims ||
           (index > speller->first ? token_is(token - 1, "/") : token[1].kind == TOKEN_OPERATOR);
}

/* n! and e, which become calls. */
static void respell_symbol(const Speller *speller, int index) {
    const Token *token = token_at(speller, index);
    if (is_euler(speller, index)) {
        rewrite(speller, index, TOKEN_OPERATOR, ")");
        static const char *const BEFORE[] = {"exp", "(", "1"};
        for (int i = 0; i < (int)G_N_ELEMENTS(BEFORE); i++)
            insert(speller, index + i, BEFORE[i]);
        token_at(speller, index + 2)->span = token_at(speller, index + 1)->span;
    } else if (token_is(token, "!") && index > speller->first && touches_next(token - 1) &&
               (token[-1].kind == TOKEN_NUMBER || token_is(token - 1, ")") ||
                meaning_of(speller, token - 1))) {
        int start = operand_start(speller, index - 1);
        rewrite(speller, index, TOKEN_OPERATOR, ")");
        insert(speller, start, "(");
        insert(speller, start, "factorial");
    }
}

/* What follows `to` is the name of a file. */
static bool is_past_question(const Speller *speller, int index) {
    const Token *token = token_at(speller, index);
    return token->kind == TOKEN_END || (token_is(token, "to") && !meaning_of(speller, token));
}

static Speller speller_of(Parser *parser, Glossary glossary) {
    return (Speller){parser, glossary,
                     (int)(parser->next - &g_array_index(parser->tokens, Token, 0)), NULL};
}

static GHashTable *defined_names(const Token *token) {
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (bool binding = false, summing = false; token->kind != TOKEN_END; token++) {
        binding |= token_is(token, "with");
        bool is_index = summing && token_is(token - 1, ",") && token_is(token + 1, ",");
        summing |= token_is(token, "sum") || token_is(token, "product");
        if (is_index || (binding && (token_is(token + 1, "=") || token_is(token + 1, ":="))))
            g_hash_table_add(names, g_strdup(token->text));
    }
    return names;
}

bool respell_question(Parser *parser, Glossary glossary) {
    Speller speller = speller_of(parser, glossary);
    g_autoptr(GHashTable) defined = speller.defined = defined_names(parser->next);
    bool ok = true;
    pair_bars(&speller);
    for (int i = speller.first; !is_past_question(&speller, i); i++)
        respell_word(&speller, i);
    respell_conditions(&speller);
    for (int i = speller.first; ok && !is_past_question(&speller, i); i++)
        ok = !is_factor_before(&speller, i) || insert_product(&speller, i);
    for (int i = speller.first; !is_past_question(&speller, i); i++)
        respell_symbol(&speller, i);
    parser->next = token_at(&speller, speller.first);
    return ok;
}

void respell_bars(Parser *parser) {
    Speller speller = speller_of(parser, (Glossary){NULL, NULL});
    pair_bars(&speller);
    parser->next = token_at(&speller, speller.first);
}
