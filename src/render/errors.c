/* An error for a person, with each of its places quoted and marked. */
#include <string.h>

#include "render/message.h"
#include "render/renderer.h"
#include "render/text.h"

enum { QUOTE_WIDTH = 100, LEAST_QUOTE_WIDTH = 30, MOST_PLACES = 8 };

static const char ELLIPSIS[] = "...";

/* A line, cut into what comes before a place, the place, and the rest. All are printable. */
typedef struct {
    int number; /* 0 for none */
    char *before, *marked, *after;
} Quote;

static void quote_clear(Quote *quote) {
    g_free(quote->before);
    g_free(quote->marked);
    g_free(quote->after);
}

static char *printable_part(const char *text, size_t start, size_t end) {
    g_autofree char *part = g_strndup(text + start, end - start);
    return text_printable(part);
}

static Quote quote_new(int number, const char *text, size_t start, size_t end) {
    size_t length = strlen(text);
    start = MIN(start, length);
    end = CLAMP(end, start, length);
    return (Quote){number, printable_part(text, 0, start), printable_part(text, start, end),
                   printable_part(text, end, length)};
}

static Quote quote_source(Span place) {
    Span line = span_line(place);
    g_autofree char *text = g_strndup(place.source->text + line.start, line.end - line.start);
    return quote_new(place.source->file ? span_line_number(place) : 0, text,
                     place.start - line.start, place.end - line.start);
}

/* As `show` prints the line, whatever command or layout it came in. */
static Quote quote_loop(const Line *line, int number, Span place) {
    Span whole = line->node->span;
    g_autofree char *text = line_text(line), *code = span_text(whole),
                    *before = span_text((Span){whole.source, whole.start, place.start}),
                    *through = span_text((Span){whole.source, whole.start, place.end});
    size_t keyword = (size_t)(g_strrstr(text, code) - text);
    return quote_new(number, text, keyword + strlen(before), keyword + strlen(through));
}

static void keep_start(char **text, int room) {
    if (text_width(*text) <= room)
        return;
    char *end = *text;
    for (room -= (int)strlen(ELLIPSIS); (room -= character_width(g_utf8_get_char(end))) >= 0;)
        end = g_utf8_next_char(end);
    *end = '\0';
    g_autofree char *start = *text;
    *text = g_strconcat(start, ELLIPSIS, NULL);
}

static void keep_end(char **text, int room) {
    int excess = text_width(*text) - room;
    if (excess <= 0)
        return;
    const char *start = *text;
    for (excess += (int)strlen(ELLIPSIS); excess > 0 && *start; start = g_utf8_next_char(start))
        excess -= character_width(g_utf8_get_char(start));
    g_autofree char *whole = *text;
    *text = g_strconcat(ELLIPSIS, start, NULL);
}

/* What stands beside the place gives way first, down to a quarter of the room each. */
static void quote_fit(Quote *quote, int room) {
    int marked = text_width(quote->marked), after = MIN(text_width(quote->after), room / 4);
    keep_end(&quote->before, MAX(room / 4, room - marked - after));
    room -= text_width(quote->before);
    keep_start(&quote->marked, room - after);
    keep_start(&quote->after, room - text_width(quote->marked));
}

static const char *paint(Style style, const char *code) {
    return style.colour ? code : "";
}

static void append_quote(GString *out, Quote *quote, int margin, Style style) {
    int room = style.width ? style.width - margin - (int)strlen("   | ") - 1 : QUOTE_WIDTH;
    quote_fit(quote, MAX(room, LEAST_QUOTE_WIDTH));
    g_autofree char *number = quote->number ? g_strdup_printf("%d", quote->number) : g_strdup("");
    g_autofree char *carets = g_strnfill(MAX(text_width(quote->marked), 1), '^');
    g_string_append_printf(out, "  %*s | %s%s%s\n", margin, number, quote->before, quote->marked,
                           quote->after);
    g_string_append_printf(out, "  %*s | %*s%s%s%s\n", margin, "", text_width(quote->before), "",
                           paint(style, "\033[1;31m"), carets, paint(style, "\033[0m"));
}

static void append_places(GString *out, const Error *error, const Loop *loop, Style style) {
    g_autoptr(GArray) quotes = g_array_new(false, false, sizeof(Quote));
    g_array_set_clear_func(quotes, (GDestroyNotify)quote_clear);
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    int margin = 1;
    for (guint i = 0; i < MIN(error->places->len, MOST_PLACES); i++) {
        Span place = g_array_index(error->places, Span, i);
        int number = 0;
        const Line *line = loop ? loop_line_at(loop, place, &number) : NULL;
        Quote quote = line ? quote_loop(line, number, place) : quote_source(place);
        margin = MAX(margin, g_snprintf(NULL, 0, "%d", quote.number));
        g_array_append_val(quotes, quote);
        g_ptr_array_add(files, line ? NULL : place.source->file);
    }
    for (guint i = 0; i < quotes->len; i++) {
        Span place = g_array_index(error->places, Span, i);
        if (files->pdata[i] && (!i || g_strcmp0(files->pdata[i], files->pdata[i - 1]))) {
            g_autofree char *file = text_printable(files->pdata[i]);
            g_string_append_printf(out, "  %s:%d:%d\n", file, span_line_number(place),
                                   span_column(place));
        }
        append_quote(out, &g_array_index(quotes, Quote, i), margin, style);
    }
    if (error->places->len > MOST_PLACES)
        g_string_append_printf(out, "  and %u more places\n", error->places->len - MOST_PLACES);
}

char *error_text(const Error *error, const Loop *loop, Style style) {
    GString *out = g_string_new(NULL);
    message_append(out, false, error->message, style);
    append_places(out, error, loop, style);
    if (error->hint)
        message_append(out, true, error->hint, style);
    return g_string_free(out, false);
}
