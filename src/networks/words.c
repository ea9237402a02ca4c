#include "networks/words.h"

#include <string.h>

static const char SYMBOLS[] = "{}()[],;|";

bool word_is(const Word *word, const char *keyword) {
    size_t length = (size_t)(word->span.end - word->span.start);
    return word->symbol == WORD && strlen(keyword) == length &&
           !g_ascii_strncasecmp(word->span.source->text + word->span.start, keyword, length);
}

char *word_text(const Word *word) {
    return g_strndup(word->span.source->text + word->span.start,
                     (size_t)(word->span.end - word->span.start));
}

static bool starts_comment(const char *text) {
    return text[0] == '/' && (text[1] == '/' || text[1] == '*');
}

static int word_length(const char *text) {
    int length = 0;
    while (text[length] && !g_ascii_isspace(text[length]) && text[length] != '"' &&
           !strchr(SYMBOLS, text[length]) && !starts_comment(text + length))
        length++;
    return length;
}

/* With its quotes; 0 if they do not close on the line. */
static int quoted_length(const char *text) {
    size_t inner = strcspn(text + 1, "\"\n");
    return text[inner + 1] == '"' ? (int)inner + 2 : 0;
}

/* A property is any text up to a semicolon outside quotes. Returns where it ends, or -1. */
static int skip_property(const char *text, int at) {
    while (text[at] && text[at] != ';')
        at += text[at] == '"' ? MAX(1, quoted_length(text + at)) : 1;
    return text[at] ? at + 1 : -1;
}

/* Only where a statement starts, so that a variable or a value may have that name. */
static bool starts_property(const GArray *words, const Word *word) {
    const Word *last = words->len ? &g_array_index(words, Word, words->len - 1) : NULL;
    bool in_values = words->len > 1 && last->symbol == '{' && last[-1].symbol == ']';
    return last && !in_values && strchr("{;}", last->symbol) && word_is(word, "property");
}

/* Reads what starts at `at`, and returns where it ends, or -1 on an error. */
static int read_word(GArray *words, Source *source, int at, Error **error) {
    const char *text = source->text + at;
    if (starts_comment(text)) {
        const char *end = text[1] == '/' ? text + strcspn(text, "\n") : strstr(text + 2, "*/");
        if (!end)
            fail(error, (Span){source, at, at + 2}, "this comment is never closed");
        return end ? (int)(end - source->text) + (text[1] == '*' ? 2 : 0) : -1;
    }
    bool quoted = *text == '"', single = strchr(SYMBOLS, *text);
    int length = quoted ? quoted_length(text) : single ? 1 : word_length(text);
    if (!length) {
        fail(error, (Span){source, at, at + 1}, "this quote is not closed on its line");
        return -1;
    }
    Word word = {{source, at + quoted, at + length - quoted}, single ? *text : (char)WORD};
    if (quoted || !starts_property(words, &word)) {
        g_array_append_val(words, word);
        return at + length;
    }
    int end = skip_property(source->text, at);
    if (end < 0)
        fail(error, word.span, "this property has no closing ';'");
    return end;
}

GArray *bif_words(Source *source, Error **error) {
    g_autoptr(GArray) words = g_array_new(false, false, sizeof(Word));
    for (int at = 0; source->text[at];) {
        at = g_ascii_isspace(source->text[at]) ? at + 1 : read_word(words, source, at, error);
        if (at < 0)
            return NULL;
    }
    int end = words->len ? g_array_index(words, Word, words->len - 1).span.end : 0;
    g_array_append_vals(words, &(Word){{source, end, end}, WORDS_END}, 1);
    return g_steal_pointer(&words);
}
