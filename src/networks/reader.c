/* Reads the variables of a BIF file, then its tables, and orders it. */
#include "networks/reader.h"

#include <string.h>

#include "base/each.h"
#include "base/limits.h"

bool reader_accept(Reader *reader, char symbol) {
    bool found = reader->next->symbol == symbol;
    reader->next += found;
    return found;
}

bool reader_expected(const Reader *reader, const char *what) {
    g_autofree char *found = word_text(reader->next);
    if (reader->next->symbol == WORDS_END)
        return fail(reader->error, reader->next->span, "expected %s, but the file ends", what);
    if (g_utf8_strlen(found, -1) > 40)
        *g_utf8_offset_to_pointer(found, 40) = '\0';
    return fail(reader->error, reader->next->span, "expected %s, not '%s'", what, found);
}

bool reader_expect(Reader *reader, char symbol) {
    return reader_accept(reader, symbol) ||
           reader_expected(reader, (char[]){'\'', symbol, '\'', 0});
}

static bool is_bare(const Word *word) {
    return word->symbol == WORD && word->span.source->text[word->span.end] != '"';
}

GArray *reader_list(Reader *reader, char closing, slong expected) {
    const Word *first = reader->next;
    slong count = 0, commas = 0;
    for (; reader->next->symbol == WORD || reader->next->symbol == ','; reader->next++)
        *(reader->next->symbol == WORD ? &count : &commas) += 1;
    const Word *end = reader->next;
    if (!reader_expect(reader, closing))
        return NULL;
    bool joining = count != expected && commas + 1 == expected;
    GArray *list = g_array_new(false, false, sizeof(Word));
    for (const Word *word = first; word < end; word++)
        if (joining && is_bare(word) && is_bare(word - 1))
            g_array_index(list, Word, list->len - 1).span.end = word->span.end;
        else if (word->symbol == WORD)
            g_array_append_vals(list, word, 1);
    return list;
}

static void member_free(void *data) {
    Member *member = data;
    g_free(member->name);
    g_ptr_array_unref(member->values);
    g_ptr_array_unref(member->parents);
    g_clear_pointer(&member->entries, g_array_unref);
    g_free(member);
}

void network_free(Network *network) {
    if (network)
        g_ptr_array_unref(network->members);
    g_free(network);
}

static bool expect_keyword(Reader *reader, const char *keyword) {
    g_autofree char *quoted = g_strdup_printf("'%s'", keyword);
    return word_is(reader->next, keyword) ? reader_accept(reader, WORD)
                                          : reader_expected(reader, quoted);
}

/* A name must fit between the quotes of a program, and not start a comment there. */
static bool expect_name(const Reader *reader, const Word *word) {
    g_autofree char *name = word_text(word);
    bool printable = *name && !strpbrk(name, "#\"");
    for (const char *at = name; *at; at++)
        printable &= !g_ascii_iscntrl(*at);
    return printable ||
           fail(reader->error, word->span, "a name cannot be empty, or hold '#' or a line break");
}

static bool read_values(Reader *reader, Member *member) {
    if (!expect_keyword(reader, "type") || !expect_keyword(reader, "discrete") ||
        !reader_expect(reader, '['))
        return false;
    const Word *size = reader->next;
    g_autofree char *digits = word_text(size);
    gint64 count = 0;
    if (!g_ascii_string_to_signed(digits, 10, 1, LIMIT_VALUES, &count, NULL))
        return fail(reader->error, size->span,
                    "expected the number of values, from 1 to the limit of %d", LIMIT_VALUES);
    reader->next++;
    g_autoptr(GArray) words = reader_expect(reader, ']') && reader_expect(reader, '{')
                                  ? reader_list(reader, '}', count)
                                  : NULL;
    if (!words)
        return false;
    if (words->len != count)
        return fail(reader->error, size->span, "%s is declared with %s values, but lists %u",
                    member->name, digits, words->len);
    for (guint i = 0; i < words->len; i++) {
        const Word *word = &g_array_index(words, Word, i);
        g_autofree char *name = word_text(word);
        if (!expect_name(reader, word))
            return false;
        if (g_ptr_array_find_with_equal_func(member->values, name, g_str_equal, NULL))
            return fail(reader->error, word->span, "the value %s of %s is repeated", name,
                        member->name);
        g_ptr_array_add(member->values, g_steal_pointer(&name));
    }
    reader_accept(reader, ';');
    return true;
}

static bool read_variable(Reader *reader) {
    const Word *name = reader->next;
    if (!reader_accept(reader, WORD))
        return reader_expected(reader, "the name of a variable");
    Member *member = g_new(Member, 1);
    *member = (Member){word_text(name), name->span, g_ptr_array_new_with_free_func(g_free),
                       .parents = g_ptr_array_new()};
    g_ptr_array_add(reader->network->members, member);
    if (!g_hash_table_insert(reader->member_named, member->name, member))
        return fail(reader->error, name->span, "the variable %s is declared twice", member->name);
    return expect_name(reader, name) && reader_expect(reader, '{') && read_values(reader, member) &&
           reader_expect(reader, '}');
}

static bool read_head(Reader *reader) {
    while (reader_accept(reader, WORD)) {
    }
    return reader_expect(reader, '{') && reader_expect(reader, '}');
}

/* A table may come before the variables that it names, so its place is kept for later. */
static bool read_declarations(Reader *reader, GPtrArray *tables) {
    while (reader->next->symbol != WORDS_END) {
        const Word *keyword = reader->next;
        bool is_table = word_is(keyword, "probability"), is_variable = word_is(keyword, "variable");
        if (!is_table && !is_variable && !word_is(keyword, "network"))
            return reader_expected(reader, "'network', 'variable' or 'probability'");
        reader->next++;
        if (is_table)
            g_ptr_array_add(tables, (void *)reader->next);
        while (is_table && reader->next->symbol != WORDS_END && !reader_accept(reader, '}'))
            reader->next++;
        if (!is_table && !(is_variable ? read_variable(reader) : read_head(reader)))
            return false;
        reader_accept(reader, ';');
    }
    return true;
}

typedef struct {
    Member *member;
    guint parent; /* the next to visit */
} Visit;

static bool fail_cycle(const GArray *path, const Member *start, Error **error) {
    g_autoptr(GString) names = g_string_new(start->name);
    const Member *member = NULL;
    for (guint i = path->len; member != start;) {
        member = g_array_index(path, Visit, --i).member;
        g_string_append_printf(names, " -> %s", member->name);
    }
    return fail(error, start->defined, "the network has a cycle: %s", names->str);
}

/* Appends its ancestors and then the member. `placed` maps those that were met to whether they are
 * done. The path is a stack of its own, as it can be as long as the network. */
static bool place(GPtrArray *order, Member *member, GHashTable *placed, Error **error) {
    g_autoptr(GArray) path = g_array_new(false, false, sizeof(Visit));
    for (Member *next = member;;) {
        void *done = NULL;
        if (next && !g_hash_table_lookup_extended(placed, next, NULL, &done)) {
            g_hash_table_insert(placed, next, NULL);
            g_array_append_vals(path, &(Visit){next, 0}, 1);
        } else if (next && !done) {
            return fail_cycle(path, next, error);
        }
        if (!path->len)
            return true;
        Visit *top = &g_array_index(path, Visit, path->len - 1);
        next = top->parent < top->member->parents->len ? top->member->parents->pdata[top->parent++]
                                                       : NULL;
        if (!next) {
            g_hash_table_insert(placed, top->member, top->member);
            g_ptr_array_add(order, top->member);
            g_array_set_size(path, path->len - 1);
        }
    }
}

static bool put_in_order(Network *network, Error **error) {
    g_autoptr(GPtrArray) order = g_ptr_array_new();
    g_autoptr(GHashTable) placed = g_hash_table_new(NULL, NULL);
    FOR_EACH (Member, member, network->members) {
        if (!member->entries)
            return fail(error, member->declared, "the probability table of %s is missing",
                        member->name);
        if (!place(order, member, placed, error))
            return false;
    }
    memcpy(network->members->pdata, order->pdata, order->len * sizeof *order->pdata);
    return true;
}

Network *network_read(Source *source, Error **error) {
    g_autoptr(GArray) words = bif_words(source, error);
    if (!words)
        return NULL;
    g_autoptr(Network) network = g_new0(Network, 1);
    g_autoptr(GHashTable) member_named = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) tables = g_ptr_array_new();
    network->members = g_ptr_array_new_with_free_func(member_free);
    Reader reader = {&g_array_index(words, Word, 0), network, member_named, 0, error};
    if (!read_declarations(&reader, tables) ||
        !(network->members->len || reader_expected(&reader, "a variable")))
        return NULL;
    FOR_EACH (const Word, start, tables) {
        reader.next = start;
        if (!read_probability(&reader))
            return NULL;
    }
    return put_in_order(network, error) ? g_steal_pointer(&network) : NULL;
}
