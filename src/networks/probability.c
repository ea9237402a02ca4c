/* Reads one `probability` block of a BIF file. */
#include "base/each.h"
#include "model/table.h"
#include "networks/reader.h"

#define word_at(array, i) (&g_array_index((array), Word, (i)))
#define entry_at(member, row, i)                                                                   \
    (&g_array_index((member)->entries, Span, (row) * (member)->values->len + (i)))

static guint row_count(const Member *member) {
    return member->entries->len / member->values->len;
}

static Member *find_member(const Reader *reader, const Word *word, const char *role) {
    g_autofree char *name = word_text(word);
    Member *member = g_hash_table_lookup(reader->member_named, name);
    if (member)
        return member;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    FOR_EACH (const Member, other, reader->network->members)
        g_ptr_array_add(known, other->name);
    fail(reader->error, word->span, "unknown %s '%s'", role, name);
    error_suggest(reader->error, name, known);
    return NULL;
}

static bool read_parents(Reader *reader, Member *member) {
    if (!reader_accept(reader, '|'))
        reader_accept(reader, ',');
    g_autoptr(GArray) words = reader_list(reader, ')', -1);
    slong size = member->values->len;
    for (guint i = 0; words && i < words->len; i++) {
        Member *parent = find_member(reader, word_at(words, i), "parent");
        if (!parent)
            return false;
        if (g_ptr_array_find(member->parents, parent, NULL))
            return fail(reader->error, word_at(words, i)->span, "the parent %s is repeated",
                        parent->name);
        g_ptr_array_add(member->parents, parent);
        size = MIN(size * parent->values->len, G_MAXINT);
    }
    if ((reader->entries += size) > LIMIT_NETWORK_ENTRIES)
        return fail(reader->error, member->defined,
                    "with this table, the network exceeds the limit of %d probabilities",
                    LIMIT_NETWORK_ENTRIES);
    member->entries = g_array_sized_new(false, true, sizeof(Span), (guint)size);
    g_array_set_size(member->entries, (guint)size);
    return words;
}

/* As "the row (yes, no) of X". */
static char *describe_row(const Member *member, guint row) {
    if (!member->parents->len)
        return g_strdup_printf("the row of %s", member->name);
    GString *text = g_string_new(NULL);
    for (guint i = member->parents->len; i--;) {
        const GPtrArray *values = ((Member *)member->parents->pdata[i])->values;
        g_string_prepend(text, values->pdata[row % values->len]);
        g_string_prepend(text, i ? ", " : "the row (");
        row /= values->len;
    }
    g_string_append_printf(text, ") of %s", member->name);
    return g_string_free(text, false);
}

static bool check_sum(const Reader *reader, const Member *member, const Word *first, guint stride) {
    g_auto(Rational) sum = RATIONAL(0), value = RATIONAL(0);
    for (guint i = 0; i < member->values->len; i++) {
        Span entry = first[(size_t)i * stride].span;
        if (!entry_value(&value, entry))
            return fail(reader->error, entry,
                        "expected a probability: a number that is not negative");
        fmpq_add(&sum, &sum, &value);
    }
    if (fmpq_is_one(&sum))
        return true;
    Span span =
        stride > 1 ? first->span : span_join(first->span, first[member->values->len - 1].span);
    if (!row_sum_is_tolerable(&sum))
        return fail(reader->error, span,
                    "this row of %s sums to %.6g, which misses 1 by more than 1/%d", member->name,
                    fmpq_get_d(&sum), LIMIT_ROW_ERROR);
    if (!reader->network->scaled++)
        reader->network->first_scaled = span;
    return true;
}

static void store_row(Member *member, guint row, const Word *first, guint stride) {
    for (guint i = 0; i < member->values->len; i++)
        *entry_at(member, row, i) = first[(size_t)i * stride].span;
}

static bool add_row(const Reader *reader, Member *member, guint row, const Word *first,
                    guint stride, Span head) {
    if (entry_at(member, row, 0)->source) {
        g_autofree char *which = describe_row(member, row);
        return fail(reader->error, head, "%s is repeated: it is also on line %d", which,
                    span_line_number(*entry_at(member, row, 0)));
    }
    store_row(member, row, first, stride);
    return check_sum(reader, member, first, stride);
}

static GArray *read_numbers(Reader *reader, const Member *member, guint count, Span head) {
    g_autoptr(GArray) numbers = reader_list(reader, ';', -1);
    if (!numbers || numbers->len == count)
        return g_steal_pointer(&numbers);
    fail(reader->error, head, "wrong count of probabilities for %s: expected %u, but there are %u",
         member->name, count, numbers->len);
    return NULL;
}

/* In a `table`, the variable's own value changes slowest. */
static bool read_table(Reader *reader, Member *member, Span head) {
    g_autoptr(GArray) numbers = read_numbers(reader, member, member->entries->len, head);
    for (guint row = 0; numbers && row < row_count(member); row++)
        if (!add_row(reader, member, row, word_at(numbers, row), row_count(member), head))
            return false;
    return numbers;
}

static bool read_row(Reader *reader, Member *member, Span opening) {
    g_autoptr(GArray) words = reader_list(reader, ')', member->parents->len);
    if (!words)
        return false;
    Span head = span_join(opening, reader->next[-1].span);
    if (words->len != member->parents->len)
        return fail(
            reader->error, head, "wrong count of values: %s has %u parent%s, but this row names %u",
            member->name, member->parents->len, member->parents->len == 1 ? "" : "s", words->len);
    guint row = 0, value = 0;
    FOR_EACH (const Member, parent, member->parents) {
        g_autofree char *name = word_text(word_at(words, parent_index));
        if (!g_ptr_array_find_with_equal_func(parent->values, name, g_str_equal, &value)) {
            fail(reader->error, word_at(words, parent_index)->span, "unknown value '%s' of %s",
                 name, parent->name);
            return error_suggest(reader->error, name, parent->values);
        }
        row = row * parent->values->len + value;
    }
    g_autoptr(GArray) numbers = read_numbers(reader, member, member->values->len, head);
    return numbers && add_row(reader, member, row, word_at(numbers, 0), 1, head);
}

static bool read_default(GArray **numbers, Reader *reader, const Member *member, Span head) {
    if (*numbers)
        return fail(reader->error, head, "the default row of %s is repeated", member->name);
    *numbers = read_numbers(reader, member, member->values->len, head);
    return *numbers && check_sum(reader, member, word_at(*numbers, 0), 1);
}

static bool read_rows(Reader *reader, Member *member) {
    g_assert(member->entries);
    g_autoptr(GArray) usual = NULL;
    while (!reader_accept(reader, '}')) {
        const Word *head = reader->next;
        if (head->symbol != '(' && !word_is(head, "table") && !word_is(head, "default"))
            return reader_expected(reader, "a row in parentheses, 'table', 'default' or '}'");
        reader->next++;
        if (!(head->symbol == '('      ? read_row(reader, member, head->span)
              : word_is(head, "table") ? read_table(reader, member, head->span)
                                       : read_default(&usual, reader, member, head->span)))
            return false;
    }
    for (guint row = 0; row < row_count(member); row++) {
        if (entry_at(member, row, 0)->source)
            continue;
        g_autofree char *which = usual ? NULL : describe_row(member, row);
        if (!usual)
            return fail(reader->error, member->defined, "%s is missing", which);
        store_row(member, row, word_at(usual, 0), 1);
    }
    return true;
}

bool read_probability(Reader *reader) {
    if (!reader_expect(reader, '('))
        return false;
    const Word *name = reader->next;
    if (!reader_accept(reader, WORD))
        return reader_expected(reader, "the name of a variable");
    Member *member = find_member(reader, name, "variable");
    if (!member)
        return false;
    if (member->entries)
        return fail(reader->error, name->span, "the table of %s is repeated: it is also on line %d",
                    member->name, span_line_number(member->defined));
    member->defined = name->span;
    return read_parents(reader, member) && reader_expect(reader, '{') && read_rows(reader, member);
}
