/* Lines and listings as data. */
#include "syntax/listing.h"

#include "base/each.h"

Line *line_new(LineKind kind, int depth, Node *node) {
    Line *line = g_new0(Line, 1);
    *line = (Line){.kind = kind, .depth = depth, .node = node};
    return line;
}

Line *line_copy(const Line *line) {
    Line *copy = line_new(line->kind, line->depth, node_ref(line->node));
    copy->above = g_strdup(line->above);
    copy->beside = g_strdup(line->beside);
    return copy;
}

void line_free(Line *line) {
    if (!line)
        return;
    node_unref(line->node);
    g_free(line->above);
    g_free(line->beside);
    g_free(line);
}

GPtrArray *line_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)line_free);
}

char *line_text(const Line *line) {
    static const char *const AROUND[][2] = {
        [LINE_ASSIGN] = {"", ""},          [LINE_IF] = {"if ", ":"},
        [LINE_ELIF] = {"elif ", ":"},      [LINE_ELSE] = {"", ":"},
        [LINE_WHILE] = {"while ", ":"},    [LINE_TYPE] = {"", ""},
        [LINE_DIST] = {"dist ", ""},       [LINE_SET] = {"set ", ""},
        [LINE_ASSUME] = {"assume ", ""},   [LINE_FOR] = {"for ", ":"},
        [LINE_REPEAT] = {"repeat ", ":"},  [LINE_JUMP] = {"", ""},
        [LINE_OBSERVE] = {"observe ", ""},
    };
    g_autofree char *text = span_text(line->node->span);
    /* A span leaves out outer parentheses, which a choice needs to be a condition. */
    bool loose = line->node->kind == NODE_CHOICE || line->node->kind == NODE_CONDITIONAL;
    return g_strdup_printf(loose ? "%s(%s)%s" : "%s%s%s", AROUND[line->kind][0], text,
                           AROUND[line->kind][1]);
}

bool line_assigns(const Line *line, const char *name) {
    for (int i = 0; line->kind == LINE_ASSIGN && i < line->node->count / 2; i++)
        if (node_is_name(line->node->children[i], name))
            return true;
    return false;
}

bool line_is_loop(const Line *line) {
    return line->kind == LINE_WHILE || line->kind == LINE_FOR || line->kind == LINE_REPEAT;
}

bool line_opens_block(const Line *line) {
    return line->kind >= LINE_IF && line->kind <= LINE_REPEAT;
}

guint lines_skip_block(const GPtrArray *lines, guint index) {
    int depth = ((Line *)lines->pdata[index])->depth;
    do
        index++;
    while (index < lines->len && ((Line *)lines->pdata[index])->depth > depth);
    return index;
}

guint lines_skip_statement(const GPtrArray *lines, guint index) {
    int depth = ((Line *)lines->pdata[index])->depth;
    while ((index = lines_skip_block(lines, index)) < lines->len) {
        const Line *next = lines->pdata[index];
        if (next->depth != depth || (next->kind != LINE_ELIF && next->kind != LINE_ELSE))
            break;
    }
    return index;
}

Listing listing_empty(void) {
    return (Listing){
        line_array_new(), line_array_new(), line_array_new(), line_array_new(), NULL, NULL};
}

void listing_clear(Listing *listing) {
    g_ptr_array_unref(listing->types);
    g_ptr_array_unref(listing->init);
    g_ptr_array_unref(listing->body);
    g_ptr_array_unref(listing->final);
    line_free(listing->guard);
    g_free(listing->below);
}

/* Moves the lines from `start` on to the end of another part. */
static void move_lines(GPtrArray *to, GPtrArray *from, guint start, int deeper) {
    for (guint i = start; i < from->len; i++) {
        Line *line = g_steal_pointer(&from->pdata[i]);
        line->depth += deeper;
        g_ptr_array_add(to, line);
    }
    g_ptr_array_set_size(from, (int)start);
}

static Line *endless_guard(void) {
    g_autoptr(Source) source = source_new(NULL, "true", 1);
    return line_new(LINE_WHILE, 0, node_at(node_integer(1), (Span){source, 0, sizeof "true" - 1}));
}

void listing_flatten(Listing *listing) {
    if (listing->guard || listing->body->len)
        g_ptr_array_add(listing->init, listing->guard ? listing->guard : endless_guard());
    listing->guard = NULL;
    move_lines(listing->init, listing->body, 0, 1);
    move_lines(listing->init, listing->final, 0, 0);
}

static int last_while(const GPtrArray *lines) {
    int found = -1;
    FOR_EACH (const Line, line, lines)
        if (line->kind == LINE_WHILE && !line->depth)
            found = (int)line_index;
    return found;
}

void listing_settle(Listing *listing) {
    if ((listing->guard || listing->body->len) && last_while(listing->final) < 0)
        return;
    listing_flatten(listing);
    int main = last_while(listing->init);
    if (main < 0)
        return;
    move_lines(listing->final, listing->init, lines_skip_block(listing->init, (guint)main), 0);
    move_lines(listing->body, listing->init, (guint)main + 1, -1);
    listing->guard = g_ptr_array_steal_index(listing->init, (guint)main);
}
