#include "model/editing.h"

#include "base/each.h"
#include "syntax/definition.h"

static void prepend_text(char **slot, const char *text) {
    if (!text)
        return;
    char *joined = g_strconcat(text, *slot, NULL);
    g_free(*slot);
    *slot = joined;
}

/* Comments that stand at the end belong to whatever is added next. */
static void adopt_comments(Loop *loop, Line *line) {
    prepend_text(&line->above, loop->listing.below);
    g_clear_pointer(&loop->listing.below, g_free);
}

static void inherit_comments(Line *line, const Line *old) {
    prepend_text(&line->above, old->above);
    if (!line->beside)
        line->beside = g_strdup(old->beside);
}

static void insert_copies(GPtrArray *part, guint index, int depth, const GPtrArray *lines) {
    FOR_EACH (const Line, line, lines) {
        Line *copy = line_copy(line);
        copy->depth += depth;
        g_ptr_array_insert(part, (int)index++, copy);
    }
}

static void replace_line(GPtrArray *part, guint index, const GPtrArray *lines) {
    g_autoptr(Line) old = g_ptr_array_steal_index(part, index);
    insert_copies(part, index, old->depth, lines);
    inherit_comments(part->pdata[index], old);
}

void loop_set_guard(Loop *loop, const Line *guard) {
    g_autoptr(Line) old = loop->listing.guard;
    loop->listing.guard = line_copy(guard);
    if (old)
        inherit_comments(loop->listing.guard, old);
}

/* Giving a variable a new first value should not leave the old one, which nothing reads. */
static void drop_overwritten(GPtrArray *init, const Line *line) {
    if (line->kind != LINE_ASSIGN || line->depth || line->node->count != 2)
        return;
    const char *name = line->node->children[0]->name;
    for (guint i = init->len; node_count_name(line->node, name) == 1 && i--;) {
        const Line *old = init->pdata[i];
        if (!old->depth && old->node->count == 2 && line_assigns(old, name) && !old->above &&
            !old->beside) {
            g_ptr_array_remove_index(init, i);
            return;
        }
        if (node_count_name(old->node, name))
            return;
    }
}

static bool has_main_loop(const Loop *loop) {
    return loop->listing.guard || loop->listing.body->len;
}

/* Evidence or a counted loop that is entered after the main loop stays after it. */
static bool follows_main_loop(const Loop *loop, const Listing *listing) {
    const Line *first = listing->init->len ? listing->init->pdata[0] : NULL;
    return first && has_main_loop(loop) && !listing->guard &&
           (first->kind == LINE_OBSERVE || line_is_loop(first));
}

void loop_add_listing(Loop *loop, const Listing *listing) {
    Listing *own = &loop->listing;
    if (listing->guard && listing->init->len && has_main_loop(loop))
        loop_forget_statements(loop);
    if (listing->init->len == 1)
        drop_overwritten(own->init, listing->init->pdata[0]);
    GPtrArray *part = follows_main_loop(loop, listing) ? own->final : own->init;
    guint first = part->len;
    insert_copies(own->types, own->types->len, 0, listing->types);
    insert_copies(part, first, 0, listing->init);
    if (listing->guard) {
        g_clear_pointer(&own->guard, line_free);
        loop_set_guard(loop, listing->guard);
        g_ptr_array_set_size(own->body, 0);
        insert_copies(own->body, 0, 0, listing->body);
    }
    if (listing->final->len) {
        g_ptr_array_set_size(own->final, 0);
        insert_copies(own->final, 0, 0, listing->final);
    }
    if (listing->init->len || listing->guard)
        adopt_comments(loop, listing->init->len ? part->pdata[first] : own->guard);
    g_autofree char *earlier = own->below;
    own->below = g_strdup(listing->below);
    prepend_text(&own->below, earlier);
}

void loop_append(Loop *loop, const GPtrArray *lines) {
    GPtrArray *final = loop->listing.final;
    insert_copies(final, final->len, 0, lines);
    listing_settle(&loop->listing);
}

/* The lines [start, end) of a part, of which the outermost have this depth. */
typedef struct {
    GPtrArray *part;
    guint start, end;
    int depth;
} Stretch;

/* Without a main loop, the last outermost loop has the body. */
static Stretch stretch_to_define(const Loop *loop, bool initial) {
    GPtrArray *init = loop->listing.init, *body = loop->listing.body;
    Stretch found = initial ? (Stretch){init, 0, init->len, 0} : (Stretch){body, 0, body->len, 0};
    FOR_EACH (const Line, line, init) {
        if (line->depth || !line_is_loop(line))
            continue;
        if (initial)
            return (Stretch){init, 0, line_index, 0};
        if (!has_main_loop(loop))
            found = (Stretch){init, line_index + 1, lines_skip_block(init, line_index), 1};
    }
    return found;
}

static bool shares_target(const Line *line, const Line *other) {
    for (int i = 0; i < line->node->count / 2; i++)
        if (line_assigns(other, line->node->children[i]->name))
            return true;
    return false;
}

static bool covers_targets(const Line *line, const Line *other) {
    for (int i = 0; i < other->node->count / 2; i++)
        if (!line_assigns(line, other->node->children[i]->name))
            return false;
    return true;
}

/* The index of the assignment that the line replaces, or the end of the stretch. */
static bool find_replaced(guint *index, Stretch stretch, const Line *line, Error **error) {
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (guint i = stretch.start; i < stretch.end; i++)
        if (shares_target(line, stretch.part->pdata[i])) {
            g_ptr_array_add(found, stretch.part->pdata[i]);
            *index = i;
        }
    if (!found->len || (found->len == 1 && covers_targets(line, found->pdata[0])))
        return true;
    g_autofree char *targets = span_text(
        span_join(line->node->span, line->node->children[line->node->count / 2 - 1]->span));
    fail(error, NO_SPAN,
         found->len > 1 ? "several lines assign %s: say which by its line number"
                        : "%s is assigned together with other variables: give the line number",
         targets);
    FOR_EACH (const Line, other, found)
        error_add_place(error, other->node->span);
    return error_hint(error, "use 'replace LINE ...' or 'insert LINE ...'");
}

bool loop_define(Loop *loop, bool initial, const GPtrArray *lines, Error **error) {
    for (guint start = 0, end; start < lines->len; start = end) {
        end = lines_skip_statement(lines, start);
        g_autoptr(GPtrArray) statement = g_ptr_array_new();
        for (guint i = start; i < end; i++)
            g_ptr_array_add(statement, lines->pdata[i]);
        const Line *first = lines->pdata[start];
        Stretch stretch = stretch_to_define(loop, initial);
        guint index = stretch.end;
        if (first->kind == LINE_ASSIGN && !find_replaced(&index, stretch, first, error))
            return false;
        if (index < stretch.end) {
            replace_line(stretch.part, index, statement);
        } else {
            insert_copies(stretch.part, index, stretch.depth, statement);
            adopt_comments(loop, stretch.part->pdata[index]);
        }
    }
    listing_settle(&loop->listing);
    return true;
}

void loop_insert(Loop *loop, int number, const GPtrArray *lines) {
    guint index;
    GPtrArray *part = loop_part(loop, number, &index);
    Stretch body = stretch_to_define(loop, false);
    if (!part->len && body.end == body.part->len) {
        insert_copies(body.part, body.end, body.depth, lines);
        return;
    }
    const Line *next = index < part->len ? part->pdata[index] : NULL;
    /* Before an `else`, the place is the end of the branch above it. */
    int depth = next ? next->depth + (next->kind == LINE_ELIF || next->kind == LINE_ELSE) : 0;
    insert_copies(part, index, depth, lines);
    listing_settle(&loop->listing);
}

void loop_replace(Loop *loop, int number, const GPtrArray *lines) {
    guint index;
    GPtrArray *part = loop_part(loop, number, &index);
    replace_line(part, index, lines);
    listing_settle(&loop->listing);
}

void loop_drop_line(Loop *loop, int number) {
    guint index;
    GPtrArray *part = loop_part(loop, number, &index);
    bool whole = ((Line *)part->pdata[index])->kind == LINE_IF;
    guint end = whole ? lines_skip_statement(part, index) : lines_skip_block(part, index);
    g_ptr_array_remove_range(part, index, end - index);
}

bool loop_drop_variable(Loop *loop, const char *name, Error **error) {
    int before = loop_line_count(loop);
    for (int number = before; number; number--) {
        const Line *line = loop_line(loop, number);
        if (line_assigns(line, name) && line->node->count > 2) {
            fail(error, line->node->span, "%s is assigned together with other variables", name);
            return error_hint(error, "use 'replace %d ...' or 'drop %d'", number, number);
        }
        if (line_assigns(line, name))
            loop_drop_line(loop, number);
    }
    for (guint i = loop->listing.types->len; i--;)
        if (node_is_name(((Line *)loop->listing.types->pdata[i])->node->given, name))
            g_ptr_array_remove_index(loop->listing.types, i);
    return loop_line_count(loop) < before || fail(error, NO_SPAN, "no line assigns '%s'", name);
}

static bool redefines(const Line *line, const Line *old) {
    if (line->kind != old->kind)
        return false;
    if (line->kind == LINE_SET)
        return node_is_name(old->node->children[0], line->node->children[0]->name);
    if (line->kind == LINE_DIST)
        return node_is_call(old->node, line->node->name) &&
               definition_clause(old->node, "parameters")->count ==
                   definition_clause(line->node, "parameters")->count;
    g_autofree char *text = line_text(line), *old_text = line_text(old);
    return g_str_equal(text, old_text);
}

void loop_declare(Loop *loop, Line *line) {
    adopt_comments(loop, line);
    FOR_EACH (Line, old, loop->declarations)
        if (redefines(line, old)) {
            if (!line->above)
                inherit_comments(line, old);
            line_free(old);
            loop->declarations->pdata[old_index] = line;
            return;
        }
    g_ptr_array_add(loop->declarations, line);
}

bool loop_unset(Loop *loop, const char *name) {
    GPtrArray *lines = loop->declarations;
    FOR_EACH (Line, line, lines)
        if (line->kind == LINE_SET && node_is_name(line->node->children[0], name))
            return g_ptr_array_remove(lines, line);
    guint before = lines->len;
    for (guint i = before; i--;) {
        const Line *line = lines->pdata[i];
        if (line->kind == LINE_ASSUME && node_count_name(line->node, name))
            g_ptr_array_remove_index(lines, i);
    }
    return lines->len < before;
}
