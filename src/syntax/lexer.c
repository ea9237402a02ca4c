#include "syntax/lexer.h"

#include <string.h>

enum { TAB_WIDTH = 8 };

/* Longer spellings come before their prefixes. */
static const struct {
    const char *spelling, *meaning;
} OPERATORS[] = {
    {"**=", "^="}, {":=", ":="},   {"+=", "+="}, {"-=", "-="}, {"*=", "*="}, {"**", "^"},
    {"==", "=="},  {"!=", "!="},   {"<=", "<="}, {">=", ">="}, {"&&", "&&"}, {"||", "||"},
    {"..", ".."},  {"−=", "-="},   {"−", "-"},   {"–", "-"},   {"‐", "-"},   {"‑", "-"},
    {"·", "*"},    {"⋅", "*"},     {"×", "*"},   {"∗", "*"},   {"∙", "*"},   {"÷", "/"},
    {"⁄", "/"},    {"∕", "/"},     {"≔", ":="},  {"∶=", ":="}, {"←", ":="},  {"≤", "<="},
    {"⩽", "<="},   {"≥", ">="},    {"⩾", ">="},  {"≠", "!="},  {"∧", "&&"},  {"∨", "||"},
    {"¬", "!"},    {"//=", "//="}, {"//", "//"}, {"%=", "%="}, {"^=", "^="}, {"ˆ", "^"},
};

static const char *const SUPERSCRIPTS[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};

typedef struct {
    Source *source;
    int at, end, indent, open;
    GArray *tokens;
} Lexer;

static const char *rest(const Lexer *lexer) {
    return lexer->source->text + lexer->at;
}

static bool starts_with(const char *text, const char *prefix) {
    return *text == *prefix && !strncmp(text, prefix, strlen(prefix));
}

/* `text` is taken over. */
static void emit(Lexer *lexer, TokenKind kind, char *text, size_t length) {
    Token token = {kind, text, {lexer->source, lexer->at, lexer->at + (int)length}, lexer->indent};
    g_array_append_val(lexer->tokens, token);
    lexer->at += (int)length;
}

static bool is_invisible(gunichar c) {
    return g_unichar_type(c) == G_UNICODE_FORMAT;
}

static int skip_spaces(Lexer *lexer) {
    int width = 0;
    while (lexer->at < lexer->end) {
        gunichar c = g_utf8_get_char(rest(lexer));
        if (c == '\n' || !(g_unichar_isspace(c) || is_invisible(c)))
            break;
        width += c == '\t' ? TAB_WIDTH - width % TAB_WIDTH : !is_invisible(c);
        lexer->at += (int)(g_utf8_next_char(rest(lexer)) - rest(lexer));
    }
    return width;
}

static void lex_newline(Lexer *lexer) {
    const Token *last =
        lexer->tokens->len ? &g_array_index(lexer->tokens, Token, lexer->tokens->len - 1) : NULL;
    if (lexer->open > 0 || (last && token_needs_more(last))) {
        lexer->at++;
        return;
    }
    emit(lexer, TOKEN_NEWLINE, g_strdup("\n"), 1);
    lexer->indent = skip_spaces(lexer);
}

static void lex_number(Lexer *lexer) {
    static const char DIGITS[] = "0123456789";
    const char *text = rest(lexer);
    size_t length = strspn(text, DIGITS);
    if (text[length] == '.' && text[length + 1] != '.')
        length += 1 + strspn(text + length + 1, DIGITS);
    GString *number = g_string_new_len(text, (gssize)length);
    if (g_ascii_tolower(text[length]) == 'e') {
        const char *sign = text + length + 1;
        size_t sign_length = starts_with(sign, "−") ? strlen("−") : *sign == '-' || *sign == '+';
        size_t digits = strspn(sign + sign_length, DIGITS);
        if (digits) {
            g_string_append(number, sign_length && *sign != '+' ? "e-" : "e");
            g_string_append_len(number, sign + sign_length, (gssize)digits);
            length += 1 + sign_length + digits;
        }
    }
    emit(lexer, TOKEN_NUMBER, g_string_free(number, false), length);
}

static bool is_letter(gunichar c) {
    return c == '_' || (g_unichar_isalpha(c) && g_unichar_type(c) != G_UNICODE_MODIFIER_LETTER);
}

/* Of pasted Python, only the calls that mean the same here: NumPy's normal takes a deviation. */
static void skip_module(Lexer *lexer) {
    static const char *const SAME[] = {"math.",
                                       "random.random(",
                                       "random.uniform(",
                                       "np.random.rand()",
                                       "np.random.random()",
                                       "np.random.uniform(",
                                       "random.randint(",
                                       "np.random.randint("};
    for (size_t i = 0; i < G_N_ELEMENTS(SAME); i++) {
        size_t length = (size_t)(strrchr(SAME[i], '.') + 1 - SAME[i]);
        if (starts_with(rest(lexer), SAME[i]) && g_ascii_isalpha(rest(lexer)[length]) &&
            !(rest(lexer)[length] == 'e' && !g_ascii_isalpha(rest(lexer)[length + 1])))
            lexer->at += (int)length;
    }
}

/* Compatibility forms fold, so that a ligature, an italic letter or x₁ is the plain name. */
static void lex_name(Lexer *lexer) {
    skip_module(lexer);
    const char *text = rest(lexer), *end = text;
    for (gunichar c; (c = g_utf8_get_char(end)); end = g_utf8_next_char(end))
        if (!is_letter(c) && !g_ascii_isdigit(*end) && !g_unichar_ismark(c) &&
            !(c >= 0x2080 && c <= 0x2089))
            break;
    char *name = g_utf8_normalize(text, end - text, G_NORMALIZE_NFKC);
    emit(lexer, TOKEN_NAME, name, (size_t)(end - text));
}

static int superscript_digit(const char *text) {
    for (int digit = 0; digit < 10; digit++)
        if (starts_with(text, SUPERSCRIPTS[digit]))
            return digit;
    return -1;
}

static bool lex_superscript(Lexer *lexer) {
    bool negative = starts_with(rest(lexer), "⁻");
    const char *end = rest(lexer) + (negative ? strlen("⁻") : 0);
    bool counter = starts_with(end, "ⁿ");
    if (!counter && superscript_digit(end) < 0)
        return false;
    emit(lexer, TOKEN_OPERATOR, g_strdup("^"), 0);
    if (negative)
        emit(lexer, TOKEN_OPERATOR, g_strdup("-"), strlen("⁻"));
    if (counter) {
        emit(lexer, TOKEN_NAME, g_strdup("n"), strlen("ⁿ"));
        return true;
    }
    GString *digits = g_string_new(NULL);
    for (int digit; (digit = superscript_digit(end)) >= 0; end = g_utf8_next_char(end))
        g_string_append_c(digits, (char)('0' + digit));
    emit(lexer, TOKEN_NUMBER, g_string_free(digits, false), (size_t)(end - rest(lexer)));
    return true;
}

/* Elsewhere, x--1 is a difference. */
static bool sees_increment(const Lexer *lexer) {
    const char *text = rest(lexer);
    if ((!starts_with(text, "++") && !starts_with(text, "--")) || !lexer->tokens->len)
        return false;
    const char *after = text + 2 + strspn(text + 2, " \t");
    return g_array_index(lexer->tokens, Token, lexer->tokens->len - 1).kind == TOKEN_NAME &&
           (strchr("\n;#}", *after) || starts_with(after, "else "));
}

static void lex_operator(Lexer *lexer) {
    const char *text = rest(lexer);
    if (sees_increment(lexer) || starts_with(text, "/=")) {
        emit(lexer, TOKEN_OPERATOR, g_strndup(text, 2), 2);
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(OPERATORS); i++)
        if (starts_with(text, OPERATORS[i].spelling)) {
            emit(lexer, TOKEN_OPERATOR, g_strdup(OPERATORS[i].meaning),
                 strlen(OPERATORS[i].spelling));
            return;
        }
    size_t length = (size_t)(g_utf8_next_char(text) - text);
    lexer->open += (*text == '(') - (*text == ')' && lexer->open);
    emit(lexer, strchr("+-*/^()[]{}<>=!,;:@|%?", *text) ? TOKEN_OPERATOR : TOKEN_INVALID,
         g_strndup(text, length), length);
}

/* A name in double quotes keeps them, so that it is never a keyword. */
static bool lex_quoted(Lexer *lexer) {
    const char *text = rest(lexer);
    size_t length = *text == '"' ? strcspn(text + 1, "\"#\n") + 2 : 0;
    if (length <= 2 || text[length - 1] != '"' || lexer->at + (int)length > lexer->end)
        return false;
    emit(lexer, TOKEN_NAME, g_strndup(text, length), length);
    return true;
}

static void token_clear(void *token) {
    g_free(((Token *)token)->text);
}

GArray *lex(Span span) {
    Lexer lexer = {span.source, span.start, span.end, 0, 0, g_array_new(0, 0, sizeof(Token))};
    g_array_set_clear_func(lexer.tokens, token_clear);
    lexer.indent = skip_spaces(&lexer);
    for (; lexer.at < lexer.end; skip_spaces(&lexer)) {
        const char *text = rest(&lexer);
        if (*text == '#')
            lexer.at += (int)strcspn(text, "\n");
        else if (*text == '\n')
            lex_newline(&lexer);
        else if (g_ascii_isdigit(*text) || (*text == '.' && g_ascii_isdigit(text[1])))
            lex_number(&lexer);
        else if (is_letter(g_utf8_get_char(text)))
            lex_name(&lexer);
        else if (*text & 0x80 ? !lex_superscript(&lexer) : !lex_quoted(&lexer))
            lex_operator(&lexer);
    }
    lexer.at = lexer.tokens->len
                   ? g_array_index(lexer.tokens, Token, lexer.tokens->len - 1).span.end
                   : span.start;
    emit(&lexer, TOKEN_END, g_strdup(""), 0);
    return lexer.tokens;
}

bool token_is(const Token *token, const char *text) {
    return token->text[0] == text[0] && g_str_equal(token->text, text);
}

bool token_starts_assignment(const Token *token) {
    while (token->kind == TOKEN_NAME && token_is(token + 1, ","))
        token += 2;
    if (token->kind != TOKEN_NAME)
        return false;
    static const char *const SIGNS[] = {
        ":=", "=", "+=", "-=", "*=", "/=", "//=", "%=", "^=", "++", "--", NULL};
    return g_strv_contains(SIGNS, token[1].text);
}

bool token_needs_more(const Token *token) {
    static const char *const SIGNS[] = {"+", "-",  "*",  "/",  "//", "%",  "^",
                                        ",", "&&", "||", "+=", "-=", "*=", NULL};
    return token->kind == TOKEN_OPERATOR && g_strv_contains(SIGNS, token->text);
}

static bool starts_operand(const Token *token) {
    return token->kind == TOKEN_NUMBER || token_is(token, "(") || token_is(token, "!") ||
           (token->kind == TOKEN_NAME && !token_is(token, "with") && !token_is(token, "at"));
}

bool token_starts_loop(const Token *token) {
    if (token_is(token, "while"))
        return !token_starts_assignment(token);
    return (token_is(token, "for") || token_is(token, "repeat")) && starts_operand(token + 1);
}

bool token_is_jump(const Token *token) {
    if (!token_is(token, "break") && !token_is(token, "continue"))
        return false;
    static const char *const ENDS[] = {"", "\n", ";", "}", "end", "else", "elif", NULL};
    return g_strv_contains(ENDS, token[1].text);
}

bool token_starts_statement(const Token *token) {
    static const char *const WORDS[] = {"while", "if",   "elif", "else", "end", "then",
                                        "types", "skip", "pass", "{",    "}",   NULL};
    return token_starts_assignment(token) || g_strv_contains(WORDS, token->text) ||
           token_starts_loop(token) || token_is_jump(token) ||
           (token_is(token, "observe") && starts_operand(token + 1));
}
