#include "notation/phrase.h"

#include <string.h>

#include "base/each.h"
#include "notation/print.h"
#include "notation/trees.h"

static void piece_clear(void *data) {
    Piece *piece = data;
    g_free(piece->text);
    node_unref(piece->math);
}

static Piece read_piece(char conversion, va_list *arguments) {
    switch (conversion) {
    case 's':
        return (Piece){g_strdup(va_arg(*arguments, const char *)), NULL};
    case 'd':
        return (Piece){g_strdup_printf("%d", va_arg(*arguments, int)), NULL};
    case 'u':
        return (Piece){g_strdup_printf("%u", va_arg(*arguments, unsigned)), NULL};
    case 'l':
        return (Piece){g_strdup_printf("%ld", va_arg(*arguments, long)), NULL};
    case 'N':
        return (Piece){NULL, node_ref(va_arg(*arguments, const Node *))};
    case 'T':
        return (Piece){NULL, va_arg(*arguments, Node *)};
    case 'S':
        return (Piece){NULL, scalar_tree(va_arg(*arguments, const Scalar *))};
    default:
        g_assert(conversion == '%');
        return (Piece){g_strdup("%"), NULL};
    }
}

/* Prose joins the prose before it. */
static void append_piece(Phrase *phrase, Piece piece) {
    Piece *last = phrase->len ? piece_at(phrase, phrase->len - 1) : NULL;
    if (!last || !last->text || !piece.text) {
        g_array_append_val(phrase, piece);
        return;
    }
    g_autofree char *first = last->text, *second = piece.text;
    last->text = g_strconcat(first, second, NULL);
}

static void append_pieces(Phrase *phrase, char conversion, va_list *arguments) {
    if (conversion == 'L') {
        const GPtrArray *nodes = va_arg(*arguments, const GPtrArray *);
        FOR_EACH (const Node, node, nodes)
            phrase_append(phrase, node_index ? ", %N" : "%N", node);
    } else if (conversion == 'P') {
        const Phrase *other = va_arg(*arguments, const Phrase *);
        for (guint i = 0; i < other->len; i++)
            append_piece(phrase, (Piece){g_strdup(piece_at(other, i)->text),
                                         node_ref(piece_at(other, i)->math)});
    } else {
        append_piece(phrase, read_piece(conversion, arguments));
    }
}

static void append_valist(Phrase *phrase, const char *format, va_list arguments) {
    va_list rest;
    va_copy(rest, arguments);
    while (*format) {
        size_t length = strcspn(format, "%");
        if (length)
            append_piece(phrase, (Piece){g_strndup(format, length), NULL});
        else
            append_pieces(phrase, format[1], &rest);
        format += length ? length : 2U + (format[1] == 'l');
    }
    va_end(rest);
}

void phrase_append(Phrase *phrase, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_valist(phrase, format, arguments);
    va_end(arguments);
}

Phrase *phrase_new_valist(const char *format, va_list arguments) {
    Phrase *phrase = g_array_new(false, false, sizeof(Piece));
    g_array_set_clear_func(phrase, piece_clear);
    append_valist(phrase, format, arguments);
    return phrase;
}

Phrase *phrase_new(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Phrase *phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    return phrase;
}

char *phrase_text(const Phrase *phrase) {
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < phrase->len; i++) {
        const Piece *piece = piece_at(phrase, i);
        g_autofree char *math = piece->math ? node_text(piece->math) : NULL;
        g_string_append(text, math ? math : piece->text);
    }
    return g_string_free(text, false);
}

GPtrArray *phrase_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
}

void phrases_add(GPtrArray *phrases, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(Phrase) phrase = phrase_new_valist(format, arguments);
    va_end(arguments);
    if (phrases)
        g_ptr_array_add(phrases, g_steal_pointer(&phrase));
}
