#include "render/text.h"

#include <stdbool.h>
#include <string.h>

enum { TAB_SPACES = 4 };

int character_width(gunichar c) {
    return g_unichar_iszerowidth(c) ? 0 : 1 + g_unichar_iswide(c);
}

int text_width(const char *text) {
    int width = 0;
    for (; *text; text = g_utf8_next_char(text))
        width += character_width(g_utf8_get_char(text));
    return width;
}

char *text_printable(const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *out = g_string_sized_new(strlen(valid));
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        GUnicodeType type = g_unichar_type(c);
        if (c == '\t')
            g_string_append_printf(out, "%*s", TAB_SPACES, "");
        else if ((type == G_UNICODE_CONTROL && c != '\n') || type == G_UNICODE_LINE_SEPARATOR ||
                 type == G_UNICODE_PARAGRAPH_SEPARATOR)
            g_string_append(out, "\uFFFD");
        /* Invisible characters include those that reverse the direction of writing. */
        else if (type != G_UNICODE_FORMAT)
            g_string_append_unichar(out, c);
    }
    return g_string_free(out, false);
}

/* A formula is best broken before a sign or at a wide gap, and outside parentheses. */
static int break_cost(const char *space, int depth) {
    bool before_sign = (space[1] == '+' || space[1] == '-') && space[2] == ' ';
    bool after_sign = space[-1] == '+' || space[-1] == '-' || space[-1] == '*';
    if (space[1] == ' ')
        return -1;
    return 3 * MAX(depth, 0) + (before_sign ? 0 : 1 + after_sign);
}

/* Where the first line ends: at the end of the text, or at a space. */
static const char *find_break(const char *text, int room) {
    const char *best = NULL, *at = text + strspn(text, " ");
    int least = G_MAXINT, depth = 0;
    for (int column = (int)(at - text); *at; at = g_utf8_next_char(at)) {
        if (*at == ' ' && at[-1] != ' ') {
            if (column > room)
                return best ? best : at;
            /* A break that leaves half of the line empty is the last resort. */
            int cost = 2 * column < room ? G_MAXINT : break_cost(at, depth);
            if (cost <= least) {
                least = cost;
                best = at;
            }
        }
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        column += character_width(g_utf8_get_char(at));
        if (column > room && best)
            return best;
    }
    return at;
}

void text_append_wrapped(GString *out, const char *line, int width, int indent) {
    int margin = 0;
    do {
        const char *end = width ? find_break(line, width - margin) : line + strlen(line);
        g_string_append_printf(out, "%*s", margin, "");
        g_string_append_len(out, line, end - line);
        g_string_append_c(out, '\n');
        line = end + strspn(end, " ");
        margin = MIN(indent, width / 2);
    } while (*line);
}

char *text_abridged(const char *text, int most) {
    glong length = g_utf8_strlen(text, -1);
    if (length <= most)
        return g_strdup(text);
    g_autofree char *head = g_utf8_substring(text, 0, most / 2);
    return g_strconcat(head, " ... ", g_utf8_offset_to_pointer(text, length - most / 2), NULL);
}
