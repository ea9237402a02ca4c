#include "model/loop.h"

#include <string.h>

#include "base/each.h"
#include "base/files.h"
#include "syntax/definition.h"

enum { INDENT = 4 };

Loop *loop_new(void) {
    Loop *loop = g_new(Loop, 1);
    *loop = (Loop){listing_empty(), line_array_new(), DEFAULT_DIGITS};
    return loop;
}

static void copy_lines(GPtrArray *to, const GPtrArray *from) {
    FOR_EACH (const Line, line, from)
        g_ptr_array_add(to, line_copy(line));
}

Loop *loop_copy(const Loop *loop) {
    Loop *copy = loop_new();
    copy_lines(copy->listing.types, loop->listing.types);
    copy_lines(copy->listing.init, loop->listing.init);
    copy_lines(copy->listing.body, loop->listing.body);
    copy_lines(copy->listing.final, loop->listing.final);
    copy_lines(copy->declarations, loop->declarations);
    copy->listing.guard = loop->listing.guard ? line_copy(loop->listing.guard) : NULL;
    copy->listing.below = g_strdup(loop->listing.below);
    copy->digits = loop->digits;
    return copy;
}

void loop_free(Loop *loop) {
    if (!loop)
        return;
    listing_clear(&loop->listing);
    g_ptr_array_unref(loop->declarations);
    g_free(loop);
}

bool loop_has_statements(const Loop *loop) {
    return loop_line_count(loop) || loop->listing.guard;
}

void loop_forget_statements(Loop *loop) {
    listing_clear(&loop->listing);
    loop->listing = listing_empty();
    for (guint i = loop->declarations->len; i--;)
        if (((Line *)loop->declarations->pdata[i])->kind != LINE_DIST)
            g_ptr_array_remove_index(loop->declarations, i);
}

int loop_line_count(const Loop *loop) {
    return (int)(loop->listing.init->len + loop->listing.body->len + loop->listing.final->len);
}

GPtrArray *loop_part(const Loop *loop, int number, guint *index) {
    GPtrArray *const parts[] = {loop->listing.init, loop->listing.body, loop->listing.final};
    size_t part = 0;
    for (*index = (guint)number - 1; part + 1 < G_N_ELEMENTS(parts) && *index >= parts[part]->len;)
        *index -= parts[part++]->len;
    return parts[part];
}

const Line *loop_line(const Loop *loop, int number) {
    guint index;
    const GPtrArray *part = loop_part(loop, number, &index);
    return part->pdata[index];
}

const Line *loop_line_at(const Loop *loop, Span span, int *number) {
    for (*number = loop_line_count(loop); *number; --*number)
        if (span_contains(loop_line(loop, *number)->node->span, span))
            return loop_line(loop, *number);
    FOR_EACH (const Line, line, loop->declarations)
        if (span_contains(line->node->span, span))
            return line;
    const Line *guard = loop->listing.guard;
    return guard && span_contains(guard->node->span, span) ? guard : NULL;
}

typedef struct {
    GString *text;
    int margin; /* the width of line numbers, or 0 for none */
    int number;
} Writer;

static void write_row(Writer *writer, int number, int depth, const char *text, int length) {
    if (writer->margin && number)
        g_string_append_printf(writer->text, "%*d | ", writer->margin, number);
    else if (writer->margin)
        g_string_append_printf(writer->text, "%*s | ", writer->margin, "");
    g_string_append_printf(writer->text, "%*s%.*s\n", depth * INDENT, "", length, text);
}

static void write_comments(Writer *writer, int depth, const char *comments) {
    for (const char *end; comments && (end = strchr(comments, '\n')); comments = end + 1)
        write_row(writer, 0, depth, comments, (int)(end - comments));
}

static void write_line(Writer *writer, const Line *line, int number, int depth) {
    g_autofree char *code = line_text(line);
    g_autofree char *text = g_strconcat(code, line->beside ? "  " : NULL, line->beside, NULL);
    write_comments(writer, depth, line->above);
    write_row(writer, number, depth, text, (int)strlen(text));
}

static void write_end(Writer *writer, int depth) {
    write_row(writer, 0, depth, "end", (int)strlen("end"));
}

static void write_statements(Writer *writer, const GPtrArray *lines, int depth) {
    int open = 0;
    FOR_EACH (const Line, line, lines) {
        bool continues = line->kind == LINE_ELIF || line->kind == LINE_ELSE;
        while (open > line->depth + continues)
            write_end(writer, depth + --open);
        write_line(writer, line, ++writer->number, depth + line->depth);
        open += line->kind == LINE_IF || line_is_loop(line);
    }
    while (open)
        write_end(writer, depth + --open);
}

char *loop_text(const Loop *loop, bool numbered) {
    const Listing *listing = &loop->listing;
    Writer writer = {g_string_new(NULL), 0, 0};
    if (numbered)
        writer.margin = g_snprintf(NULL, 0, "%d", loop_line_count(loop));
    FOR_EACH (const Line, line, loop->declarations)
        if (line->kind == LINE_DIST)
            write_line(&writer, line, 0, 0);
    if (listing->types->len) {
        write_row(&writer, 0, 0, "types", (int)strlen("types"));
        FOR_EACH (const Line, line, listing->types)
            write_line(&writer, line, 0, 1);
        write_end(&writer, 0);
    }
    write_statements(&writer, listing->init, 0);
    if (listing->guard)
        write_line(&writer, listing->guard, 0, 0);
    else if (listing->body->len)
        write_row(&writer, 0, 0, "while true:", (int)strlen("while true:"));
    write_statements(&writer, listing->body, 1);
    if (listing->guard || listing->body->len)
        write_end(&writer, 0);
    write_statements(&writer, listing->final, 0);
    FOR_EACH (const Line, line, loop->declarations)
        if (line->kind != LINE_DIST)
            write_line(&writer, line, 0, 0);
    if (loop->digits != DEFAULT_DIGITS) {
        g_autofree char *digits = g_strdup_printf("digits %d", loop->digits);
        write_row(&writer, 0, 0, digits, (int)strlen(digits));
    }
    write_comments(&writer, 0, listing->below);
    return g_string_free(writer.text, false);
}

const Node *find_distribution(const GPtrArray *declarations, const char *name, int count) {
    FOR_EACH (const Line, line, declarations)
        if (line->kind == LINE_DIST && node_is_call(line->node, name) &&
            (count < 0 || definition_clause(line->node, "parameters")->count == count))
            return line->node;
    return NULL;
}

GPtrArray *read_distributions(const char *path, Error **error) {
    g_autofree char *text = file_read_text(path, error);
    if (!text)
        return NULL;
    g_autoptr(Source) source = source_new(path, text, 1);
    g_auto(Parser) parser = parser_open((Span){source, 0, (int)strlen(source->text)}, error);
    g_autoptr(GPtrArray) lines = line_array_new();
    while (!parser_at_end(&parser)) {
        if (parser_accept(&parser, "\n"))
            continue;
        Node *definition = parser_expect(&parser, "dist") ? parse_definition(&parser) : NULL;
        if (!definition)
            return NULL;
        g_ptr_array_add(lines, line_new(LINE_DIST, 0, definition));
    }
    return g_steal_pointer(&lines);
}
