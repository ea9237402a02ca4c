/* Writes a network as a program. A small one gets a line for each row, which `replace` can change
 * and every method can read. A large one gets a `table` for each variable. */
#include <string.h>

#include "base/each.h"
#include "networks/network.h"

enum { MOST_ROWS = 1200, INDENT = 4 };

static bool needs_quotes(const char *name, bool is_value) {
    static const char *const WORDS[] = {
        "and",     "or",    "not",   "in",   "if",   "elif", "else",   "then",  "end",
        "while",   "for",   "types", "skip", "pass", "with", "repeat", "break", "continue",
        "observe", "where", "at",    "to",   "inf",  "pi",   NULL};
    bool truth = !g_ascii_strcasecmp(name, "true") || !g_ascii_strcasecmp(name, "false");
    bool plain = !g_ascii_isdigit(*name) && !g_strv_contains(WORDS, name) && (is_value || !truth);
    for (; *name; name++)
        plain &= g_ascii_isalnum(*name) || *name == '_';
    return !plain;
}

static void append_name(GString *text, const char *name, bool is_value) {
    g_string_append_printf(text, needs_quotes(name, is_value) ? "\"%s\"" : "%s", name);
}

static void indent(GString *text, guint depth) {
    g_string_append_printf(text, "%*s", (int)depth * INDENT, "");
}

static void append_entry(GString *text, Span entry) {
    const char *start = entry.source->text + entry.start;
    start += *start == '+' || *start == '-';
    g_string_append_len(text, start, entry.source->text + entry.end - start);
}

static void append_row(GString *text, const Member *member, guint row) {
    guint width = member->values->len;
    const Span *entries = &g_array_index(member->entries, Span, (size_t)row * width);
    g_auto(Rational) sum = RATIONAL(0), value = RATIONAL(0);
    for (guint i = 0; i < width; i++)
        if (entry_value(&value, entries[i]))
            fmpq_add(&sum, &sum, &value);
    append_name(text, member->name, false);
    for (guint i = 0; i < width; i++) {
        g_string_append(text, i ? ", " : " := categorical(");
        if (fmpq_is_one(&sum) || !entry_value(&value, entries[i])) {
            append_entry(text, entries[i]);
            continue;
        }
        fmpq_div(&value, &value, &sum);
        char *fraction = fmpq_get_str(NULL, 10, &value);
        g_string_append(text, fraction);
        flint_free(fraction);
    }
    g_string_append(text, ")\n");
}

/* `row` numbers the values of the parents before this one. */
static void append_branches(GString *text, const Member *member, guint parent, guint row) {
    if (parent == member->parents->len) {
        indent(text, parent + 1);
        append_row(text, member, row);
        return;
    }
    const Member *own = member->parents->pdata[parent];
    FOR_EACH (const char, value, own->values) {
        bool last = value_index + 1 == own->values->len;
        indent(text, parent + 1);
        g_string_append(text, last ? "else:  # " : value_index ? "elif " : "if ");
        append_name(text, own->name, false);
        g_string_append(text, " == ");
        append_name(text, value, true);
        g_string_append(text, last ? "\n" : ":\n");
        append_branches(text, member, parent + 1, row * own->values->len + value_index);
    }
}

static void append_table(GString *text, const Member *member) {
    indent(text, 1);
    append_name(text, member->name, false);
    g_string_append(text, " := table(given(");
    FOR_EACH (const Member, parent, member->parents) {
        g_string_append(text, parent_index ? ", " : "");
        append_name(text, parent->name, false);
    }
    g_string_append_c(text, ')');
    for (guint i = 0; i < member->entries->len; i++) {
        g_string_append(text, i % member->values->len ? "," : ", ");
        append_entry(text, g_array_index(member->entries, Span, i));
    }
    g_string_append(text, ")\n");
}

static bool can_branch(const Member *member) {
    FOR_EACH (const Member, parent, member->parents)
        if (parent->values->len == 1)
            return false;
    return true;
}

char *network_text(const Network *network) {
    GString *text = g_string_new("types\n");
    guint rows = 0;
    FOR_EACH (const Member, member, network->members) {
        rows += member->entries->len / member->values->len;
        indent(text, 1);
        append_name(text, member->name, false);
        FOR_EACH (const char, value, member->values) {
            g_string_append(text, value_index ? ", " : " : Named(");
            append_name(text, value, true);
        }
        g_string_append(text, ")\n");
    }
    g_string_append(text, "end\nwhile true:\n");
    FOR_EACH (const Member, member, network->members)
        if (rows <= MOST_ROWS && can_branch(member))
            append_branches(text, member, 0, 0);
        else
            append_table(text, member);
    return g_string_free(text, false);
}
