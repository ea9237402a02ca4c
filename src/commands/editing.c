/* The commands that change the definitions. */
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "model/editing.h"
#include "model/renewal.h"
#include "syntax/definition.h"
#include "syntax/spelling.h"

bool run_statements(Call *call) {
    g_auto(Listing) listing = listing_empty();
    if (!parse_listing(call->parser, &listing))
        return false;
    if (call->request->renews && !call->depth)
        loop_make_way(call_edit(call), &listing);
    /* A comment typed at the prompt changes nothing. */
    if (listing.init->len || listing.types->len || listing.guard || call->depth ||
        call->parser->span.source->file)
        loop_add_listing(call_edit(call), &listing);
    return true;
}

/* One or more statements, up to the end, in `listing->init`. */
static bool parse_statements(Call *call, Listing *listing) {
    if (parser_at_end(call->parser))
        return parser_expected(call->parser, "a statement such as x := x + 1");
    if (!parse_listing(call->parser, listing))
        return false;
    listing_flatten(listing);
    return (listing->init->len && !listing->types->len) ||
           fail(call->error, NO_SPAN, "expected an assignment, a branch or a loop");
}

bool run_init(Call *call) {
    g_auto(Listing) listing = listing_empty();
    return parse_statements(call, &listing) &&
           loop_define(call_edit(call), true, listing.init, call->error);
}

/* Someone who builds a body with `update` may have meant a second statement. */
static void announce_replaced(Call *call, const GPtrArray *before) {
    const GPtrArray *after = call->interpreter->loop->listing.body;
    FOR_EACH (const Line, old, before) {
        bool stays = false;
        FOR_EACH (const Line, line, after)
            stays |= line->node == old->node;
        g_autofree char *text = stays ? NULL : line_text(old);
        if (text)
            result_add(call->result, BLOCK_ASIDE,
                       "this replaces '%s'; to have both, 'undo' and use 'insert'", text);
    }
}

bool run_update(Call *call) {
    g_auto(Listing) listing = listing_empty();
    g_autoptr(Loop) before = loop_copy(call->interpreter->loop);
    if (!parse_statements(call, &listing) ||
        !loop_define(call_edit(call), false, listing.init, call->error))
        return false;
    if (!call->depth)
        announce_replaced(call, before->listing.body);
    return true;
}

bool run_finally(Call *call) {
    g_auto(Listing) listing = listing_empty();
    if (!parse_statements(call, &listing))
        return false;
    loop_append(call_edit(call), listing.init);
    return true;
}

/* Takes over the node, which may be NULL after an error. */
static bool declare(Call *call, LineKind kind, Node *node) {
    if (!node)
        return false;
    Line *line = line_new(kind, 0, node);
    const char *rest = node->span.source->text + node->span.end, *comment = strchr(rest, '#');
    if (comment && parser_at_end(call->parser))
        line->beside = g_strchomp(g_strdup(comment));
    loop_declare(call_edit(call), line);
    return true;
}

bool run_dist(Call *call) {
    return declare(call, LINE_DIST, parse_definition(call->parser)) &&
           parser_expect_end(call->parser);
}

/* A file may set a constant before the lines that use it. */
static bool expect_constant(Call *call, const Node *name) {
    if (call->depth || name->span.source->file || !loop_has_statements(call->interpreter->loop))
        return true;
    return call_engine(call, NULL) &&
           workspace_expect_constant(call->interpreter->workspace, name, call->error);
}

bool run_set(Call *call) {
    do {
        g_autoptr(Node) binding = parse_binding(call->parser);
        if (!binding || !expect_constant(call, binding->children[0]))
            return false;
        declare(call, LINE_SET, g_steal_pointer(&binding));
    } while (parser_accept(call->parser, ","));
    return parser_expect_end(call->parser);
}

bool run_assume(Call *call) {
    respell_bars(call->parser);
    do {
        if (!declare(call, LINE_ASSUME, parse_condition(call->parser)))
            return false;
    } while (parser_accept(call->parser, ","));
    return parser_expect_end(call->parser);
}

bool run_unset(Call *call) {
    do {
        g_autoptr(Node) name = parse_name(call->parser, "a constant");
        if (!name)
            return false;
        if (!loop_unset(call_edit(call), name->name))
            return fail(call->error, name->span, "%s has neither a value nor an assumption",
                        name->name);
    } while (parser_accept(call->parser, ","));
    return parser_expect_end(call->parser);
}

/* A number token, so that what follows it is left alone. */
static bool parse_count(Call *call, const char *what, int most, int *count) {
    const Token *token = call->parser->next;
    guint64 value;
    if (token->kind != TOKEN_NUMBER)
        return parser_expected(call->parser, what);
    parser_advance(call->parser);
    if (!g_ascii_string_to_unsigned(token->text, 10, 1, (guint64)MAX(most, 1), &value, NULL) ||
        !most)
        return most ? fail(call->error, token->span, "expected %s from 1 to the limit of %d", what,
                           most)
                    : fail(call->error, token->span, "the loop has no lines yet");
    *count = (int)value;
    return true;
}

static bool parse_line_number(Call *call, int past, int *number) {
    int count = loop_line_count(call->interpreter->loop);
    const Token *token = call->parser->next;
    if (token->kind != TOKEN_NUMBER || !(count + past))
        return parse_count(call, "a line number", 0, number);
    Call quiet = *call;
    quiet.error = NULL;
    return parse_count(&quiet, "a line number", count + past, number) ||
           fail(call->error, token->span, "there is no line %.20s: 'show' lists lines 1 to %d",
                token->text, count);
}

bool run_digits(Call *call) {
    int digits = 0;
    if (!parse_count(call, "a number of digits", LIMIT_DIGITS, &digits) ||
        !parser_expect_end(call->parser))
        return false;
    call_edit(call)->digits = digits;
    return true;
}

bool run_insert(Call *call) {
    int number = 0;
    g_auto(Listing) listing = listing_empty();
    if (!parse_line_number(call, 1, &number) || !parse_statements(call, &listing))
        return false;
    loop_insert(call_edit(call), number, listing.init);
    return true;
}

bool run_replace(Call *call) {
    int number = 0;
    g_auto(Listing) listing = listing_empty();
    if (!parse_line_number(call, 0, &number))
        return false;
    const Line *old = loop_line(call->interpreter->loop, number);
    LineKind kind = old->kind;
    if (kind == LINE_ELSE)
        return fail(call->error, NO_SPAN, "line %d is an 'else', which has nothing to replace",
                    number);
    if (!line_opens_block(old)) {
        if (!parse_statements(call, &listing))
            return false;
    } else {
        Line *header = parse_header(call->parser, kind);
        if (header)
            g_ptr_array_add(listing.init, header);
        if (!header || !parser_expect_end(call->parser))
            return false;
    }
    loop_replace(call_edit(call), number, listing.init);
    return true;
}

bool run_drop(Call *call) {
    int number = 0;
    if (call->parser->next->kind == TOKEN_NUMBER) {
        if (!parse_line_number(call, 0, &number) || !parser_expect_end(call->parser))
            return false;
        loop_drop_line(call_edit(call), number);
        return true;
    }
    g_autoptr(Node) name = parse_name(call->parser, "a line number or a variable");
    if (!name || !parser_expect_end(call->parser) || !call_engine(call, NULL))
        return false;
    const Program *program = workspace_program(call->interpreter->workspace);
    if (!program_variable(program, name->name) && !program_has_constant(program, name->name))
        return program_fail_unknown(program, name, call->error);
    return loop_drop_variable(call_edit(call), name->name, call->error);
}

bool run_guard(Call *call) {
    g_autoptr(Line) guard = parse_header(call->parser, LINE_WHILE);
    if (!guard || !parser_expect_end(call->parser))
        return false;
    loop_set_guard(call_edit(call), guard);
    return true;
}

bool run_reset(Call *call) {
    if (!parser_expect_end(call->parser))
        return false;
    loop_free(call_edit(call));
    call->interpreter->loop = loop_new();
    return true;
}
