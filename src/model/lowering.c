/* From the lines that the user wrote to a tree of assignments, branches, loops and evidence. */
#include "model/tree.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/counting.h"
#include "model/names.h"
#include "model/table.h"

/* The innermost loop around a statement. Its flags are made when a jump first needs them. */
typedef struct {
    Node *running; /* 0 after `break` */
    Node *going;   /* 0 for the rest of an iteration, after a jump that no branch can express */
    bool flagging; /* a statement further on tests `going` */
    int depth;
} Enclosure;

typedef struct {
    const Loop *loop;
    const GPtrArray *lines; /* all of them, the main loop's too */
    int main;               /* the index of its guard, or the count of lines */
    GHashTable *uses;       /* of each stem of a hidden name */
    int branches;
    Error **error;
    GHashTable *named;
} Lowering;

typedef struct {
    guint start, end;
} Lines;

static bool lower_block(Lowering *lowering, GPtrArray *block, Lines lines, Enclosure *around);

static const Line *line_at(const Lowering *lowering, guint index) {
    return lowering->lines->pdata[index];
}

static int number_of(const Lowering *lowering, guint index) {
    return (int)index == lowering->main ? 0 : (int)index + ((int)index < lowering->main);
}

static Node *hidden_name(const Lowering *lowering, const char *stem, Span span) {
    int uses = GPOINTER_TO_INT(g_hash_table_lookup(lowering->uses, stem)) + 1;
    g_hash_table_insert(lowering->uses, (void *)stem, GINT_TO_POINTER(uses));
    g_autofree char *name =
        uses > 1 ? g_strdup_printf("%s%d'", stem, uses) : g_strconcat(stem, "'", NULL);
    return node_at(node_name(name), span);
}

/* Takes over the operands, and stands where the first does. */
static Node *joined(NodeKind kind, const char *name, Node *first, Node *second) {
    return node_at(node_of(kind, name, first, second), first->span);
}

static Node *plus(Node *node, slong number) {
    return number ? joined(NODE_SUM, NULL, node, node_at(node_integer(number), node->span)) : node;
}

static Node *is_set(const Node *flag) {
    return joined(NODE_COMPARE, "==", node_ref(flag), node_integer(1));
}

/* Takes over the node. */
static Code *add_code(const Lowering *lowering, GPtrArray *block, CodeKind kind, guint index,
                      Node *node) {
    Code *code =
        code_new(kind, line_at(lowering, index)->node->span, number_of(lowering, index), node);
    g_ptr_array_add(block, code);
    return code;
}

static void assign(const Lowering *lowering, GPtrArray *block, guint index, const Node *target,
                   Node *value) {
    add_code(lowering, block, CODE_ASSIGN, index,
             joined(NODE_ASSIGN, NULL, node_ref(target), value));
}

static Node *replaced(const Node *node, const Node *old, const Node *new) {
    if (node == old || !node->count)
        return node_ref(node == old ? new : node);
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    for (int i = 0; i < node->count; i++)
        node_append(copy, replaced(node->children[i], old, new));
    return copy;
}

static const Node *find_shared_draw(const Node *node, GHashTable *seen,
                                    const GPtrArray *declarations) {
    if (!g_hash_table_add(seen, (void *)node))
        return node_draws(node, declarations) ? node : NULL;
    const Node *found = NULL;
    for (int i = 0; !found && i < node->count; i++)
        found = find_shared_draw(node->children[i], seen, declarations);
    return found;
}

/* `1 < die(6) < 4` throws once, so what stands twice in a tree is drawn beforehand. */
static Node *drawing_once(const Lowering *lowering, GPtrArray *block, guint index,
                          const Node *node) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const Node *shared = find_shared_draw(node, seen, lowering->loop->declarations);
    if (!shared)
        return node_ref(node);
    g_autoptr(Node) name = hidden_name(lowering, "drawn", shared->span);
    assign(lowering, block, index, name, drawing_once(lowering, block, index, shared));
    g_autoptr(Node) rest = replaced(node, shared, name);
    return drawing_once(lowering, block, index, rest);
}

static bool has_jump(const Lowering *lowering, Lines lines) {
    for (guint i = lines.start; i < lines.end;
         i = line_is_loop(line_at(lowering, i)) ? lines_skip_block(lowering->lines, i) : i + 1)
        if (line_at(lowering, i)->kind == LINE_JUMP)
            return true;
    return false;
}

static bool always_jumps(const Lowering *lowering, Lines lines) {
    for (guint i = lines.start; i < lines.end; i = lines_skip_statement(lowering->lines, i))
        if (line_at(lowering, i)->kind == LINE_JUMP)
            return true;
    return false;
}

/* Whether every arm but one ends in a jump, and that one has none. */
static bool has_one_way_on(const Lowering *lowering, Lines branch) {
    int ways = 1;
    for (guint i = branch.start; i < branch.end; i = lines_skip_block(lowering->lines, i)) {
        Lines arm = {i + 1, lines_skip_block(lowering->lines, i)};
        ways -= line_at(lowering, i)->kind == LINE_ELSE;
        if (!always_jumps(lowering, arm))
            ways += has_jump(lowering, arm) ? 2 : 1;
    }
    return ways <= 1;
}

static bool lower_arm(Lowering *lowering, GPtrArray *block, Lines arm, Lines rest,
                      Enclosure *around) {
    return lower_block(lowering, block, arm, around) &&
           (always_jumps(lowering, arm) || lower_block(lowering, block, rest, around));
}

/* An `elif` is the other side of the branch above it. `rest` follows each arm that does not jump.
 */
static bool lower_branch(Lowering *lowering, GPtrArray *block, Lines branch, Lines rest,
                         Enclosure *around) {
    if (branch.start == branch.end)
        return lower_block(lowering, block, rest, around);
    const Line *line = line_at(lowering, branch.start);
    Lines arm = {branch.start + 1, lines_skip_block(lowering->lines, branch.start)};
    if (line->kind == LINE_ELSE)
        return lower_arm(lowering, block, arm, rest, around);
    if (lowering->branches++ > LIMIT_BRANCH_DEPTH)
        return fail(lowering->error, line->node->span,
                    "this exceeds the limit of %d nested or chained branches", LIMIT_BRANCH_DEPTH);
    Node *condition = drawing_once(lowering, block, branch.start, line->node);
    Code *code = add_code(lowering, block, CODE_BRANCH, branch.start, condition);
    bool ok = lower_arm(lowering, code->body, arm, rest, around) &&
              lower_branch(lowering, code->otherwise, (Lines){arm.end, branch.end}, rest, around);
    lowering->branches--;
    return ok;
}

static bool lower_jumping_branch(Lowering *lowering, GPtrArray *block, Lines branch, Lines rest,
                                 Enclosure *around) {
    if (!around || rest.start == rest.end || has_one_way_on(lowering, branch))
        return lower_branch(lowering, block, branch, rest, around);
    if (!around->going)
        around->going = hidden_name(lowering, "going", line_at(lowering, branch.start)->node->span);
    assign(lowering, block, branch.start, around->going, node_integer(1));
    bool flagging = around->flagging;
    around->flagging = true;
    bool ok = lower_branch(lowering, block, branch, (Lines){0, 0}, around);
    around->flagging = flagging;
    Code *further = add_code(lowering, block, CODE_BRANCH, branch.start, is_set(around->going));
    return ok && lower_block(lowering, further->body, rest, around);
}

static bool lower_jump(const Lowering *lowering, GPtrArray *block, guint index, Enclosure *around) {
    const Node *word = line_at(lowering, index)->node;
    if (!around)
        return fail(lowering->error, word->span, "'%s' is outside any loop", word->name);
    if (node_is_name(word, "break")) {
        if (!around->running)
            around->running = hidden_name(lowering, "running", word->span);
        assign(lowering, block, index, around->running, node_integer(0));
    }
    if (around->flagging)
        assign(lowering, block, index, around->going, node_integer(0));
    return true;
}

static Node *truth_of(Node *node) {
    bool logical = node->kind >= NODE_COMPARE && node->kind <= NODE_NOT;
    return logical ? node : joined(NODE_COMPARE, "!=", node, node_integer(0));
}

/* A guard that draws is tested once before each iteration, and its outcome is kept. */
static void keep_guard(const Lowering *lowering, GPtrArray *block, guint index, Code *loop,
                       Enclosure *own) {
    const Node *guard = line_at(lowering, index)->node;
    GPtrArray *end = loop->body;
    if (own->running)
        end = add_code(lowering, end, CODE_BRANCH, index, is_set(own->running))->body;
    else
        own->running = hidden_name(lowering, "running", guard->span);
    assign(lowering, block, index, own->running,
           truth_of(drawing_once(lowering, block, index, guard)));
    assign(lowering, end, index, own->running, truth_of(drawing_once(lowering, end, index, guard)));
    loop->node = node_at(is_set(own->running), guard->span);
}

static void finish_while(const Lowering *lowering, GPtrArray *block, guint index, Code *loop,
                         Enclosure *own) {
    const Node *guard = line_at(lowering, index)->node;
    if (node_draws(guard, lowering->loop->declarations)) {
        keep_guard(lowering, block, index, loop, own);
        return;
    }
    loop->node = node_ref(guard);
    if (own->running) {
        assign(lowering, block, index, own->running, node_integer(1));
        bool endless = guard->kind == NODE_NUMBER && !fmpq_is_zero(&guard->number);
        g_autoptr(Node) written = loop->node, running = is_set(own->running);
        loop->node =
            node_at(endless ? node_ref(running)
                            : node_of(NODE_AND, NULL, node_ref(running), node_ref(written)),
                    guard->span);
    }
    find_count(loop);
}

static bool read_step(slong *step, const Lowering *lowering, const Node *header) {
    const Node *written = header->count > 3 ? header->children[3] : NULL;
    *step = 1;
    return !written || (node_get_step(step, written) && *step) ||
           fail(lowering->error, written->span,
                "the step must be a whole number other than 0, written out");
}

static bool expect_index_kept(const Lowering *lowering, const GPtrArray *body, const Node *index) {
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    codes_flatten(body, all);
    FOR_EACH (const Code, code, all)
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            if (node_is_name(code->node->children[i], index->name)) {
                fail(lowering->error, code->node->children[i]->span,
                     "%s is the index of a loop around this line, and cannot be assigned",
                     index->name);
                return error_hint(lowering->error, "use another name, or a 'while' loop");
            }
    return true;
}

/* The index starts a step early, so that after the loop it has the last value that it took. */
static bool finish_for(const Lowering *lowering, GPtrArray *block, guint at, Code *loop,
                       const Node *header, const Enclosure *own) {
    const Node *index = header->children[0], *first = header->children[1];
    g_autoptr(Node) last = node_ref(header->children[2]);
    slong step;
    if (!read_step(&step, lowering, header) || !expect_index_kept(lowering, loop->body, index))
        return false;
    if (node_draws(last, lowering->loop->declarations) || codes_change(loop->body, last) ||
        node_count_name(last, index->name)) {
        Node *fixed = hidden_name(lowering, "last", last->span);
        assign(lowering, block, at, fixed, g_steal_pointer(&last));
        last = fixed;
    }
    assign(lowering, block, at, index, plus(node_ref(first), -step));
    g_ptr_array_add(loop->bounds, node_at(node_name(index->name), first->span));
    g_ptr_array_add(loop->bounds, node_ref(last));
    assign(lowering, loop->body, at, index, plus(node_ref(index), step));
    g_ptr_array_insert(loop->body, 0, g_ptr_array_steal_index(loop->body, loop->body->len - 1));
    /* The index itself is compared, with the last value from which another step is allowed. */
    slong margin = node_is_call(header, "range") ? -step : (step > 0 ? 1 : -1) - step;
    Node *guard =
        node_of(NODE_COMPARE, step > 0 ? "<" : ">", node_ref(index), plus(node_ref(last), margin));
    loop->node = node_at(guard, loop->span);
    if (own->running) {
        assign(lowering, block, at, own->running, node_integer(1));
        loop->node = joined(NODE_AND, NULL, guard, is_set(own->running));
    }
    find_count(loop);
    return true;
}

static Node *repeat_header(const Lowering *lowering, const Node *count) {
    Node *header = node_of(NODE_CALL, "through", hidden_name(lowering, "round", count->span),
                           node_at(node_integer(1), count->span));
    node_append(header, node_ref(count));
    return header;
}

static bool lower_loop(Lowering *lowering, GPtrArray *block, Lines lines, const Enclosure *around) {
    const Line *line = line_at(lowering, lines.start);
    Enclosure own = {.depth = around ? around->depth + 1 : 1};
    if (own.depth > LIMIT_LOOP_DEPTH)
        return fail(lowering->error, line->node->span, "this exceeds the limit of %d nested loops",
                    LIMIT_LOOP_DEPTH);
    Code *loop = code_new(CODE_LOOP, line->node->span, number_of(lowering, lines.start), NULL);
    bool ok = lower_block(lowering, loop->body, (Lines){lines.start + 1, lines.end}, &own);
    if (ok && line->kind == LINE_WHILE) {
        finish_while(lowering, block, lines.start, loop, &own);
    } else if (ok) {
        g_autoptr(Node) header =
            line->kind == LINE_FOR ? node_ref(line->node) : repeat_header(lowering, line->node);
        ok = finish_for(lowering, block, lines.start, loop, header, &own);
    }
    g_ptr_array_add(block, loop);
    node_unref(own.running);
    node_unref(own.going);
    return ok;
}

static bool lower_simple(const Lowering *lowering, GPtrArray *block, guint index) {
    const Line *line = line_at(lowering, index);
    bool is_table = assigns_table(line->node, lowering->loop->declarations);
    Node *node = is_table ? table_unfold(line->node, lowering->named, lowering->error)
                          : drawing_once(lowering, block, index, line->node);
    if (!node)
        return false;
    Code *code = add_code(lowering, block, line->kind == LINE_ASSIGN ? CODE_ASSIGN : CODE_OBSERVE,
                          index, node);
    code->table = is_table ? node_ref(line->node->children[1]) : NULL;
    return true;
}

static bool lower_block(Lowering *lowering, GPtrArray *block, Lines lines, Enclosure *around) {
    for (guint start = lines.start, next; start < lines.end; start = next) {
        const Line *line = line_at(lowering, start);
        next = lines_skip_statement(lowering->lines, start);
        Lines own = {start, next};
        if (line->kind == LINE_JUMP)
            return lower_jump(lowering, block, start, around);
        if (line->kind == LINE_IF && has_jump(lowering, own))
            return lower_jumping_branch(lowering, block, own, (Lines){next, lines.end}, around);
        if (!(!line_opens_block(line) ? lower_simple(lowering, block, start)
              : line_is_loop(line)    ? lower_loop(lowering, block, own, around)
                                      : lower_branch(lowering, block, own, (Lines){0, 0}, around)))
            return false;
    }
    return true;
}

/* Outside the loops n can mean nothing else either, unless the main loop never ends. */
static bool names_size(const Listing *listing, const GPtrArray *lines) {
    const Line *guard = listing->guard;
    bool endless = guard ? guard->node->kind == NODE_NUMBER : listing->body->len > 0;
    FOR_EACH (const Line, line, lines)
        endless &= !node_is_name(line->node, "break");
    FOR_EACH (const Line, line, lines)
        if (node_count_name(line->node, "n") && (line_is_loop(line) || (!line->depth && !endless)))
            return true;
    return false;
}

static void apply_named_types(GPtrArray *start, const Listing *flat, GHashTable *named) {
    FOR_EACH (Line, line, flat->init) {
        g_autoptr(Node) written = line->node;
        line->node = resolve_value_names(named, written);
    }
    FOR_EACH (const Line, type, flat->types)
        if (named_type(named, type->node->given)) {
            Node *first = joined(NODE_ASSIGN, NULL, node_ref(type->node->given), node_integer(0));
            g_ptr_array_add(start, code_new(CODE_ASSIGN, type->node->span, 0, first));
        }
}

Tree *tree_of(const Loop *loop, Error **error) {
    g_autoptr(Loop) flat = loop_copy(loop);
    bool has_main = loop->listing.guard || loop->listing.body->len;
    listing_flatten(&flat->listing);
    const GPtrArray *lines = flat->listing.init;
    g_autoptr(GHashTable) uses = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) named = named_types(loop);
    Lowering lowering = {loop, lines, (int)loop->listing.init->len, uses, 0, error, named};
    guint after = has_main ? lines_skip_block(lines, (guint)lowering.main) : lines->len;
    g_autoptr(Tree) tree = tree_new();
    apply_named_types(tree->before, &flat->listing, named);
    if (!lower_block(&lowering, tree->before, (Lines){0, after}, NULL) ||
        !lower_block(&lowering, tree->after, (Lines){after, lines->len}, NULL))
        return NULL;
    tree->sized = names_size(&loop->listing, lines) && !codes_assigning(tree->before, "n") &&
                  !codes_assigning(tree->after, "n");
    if (has_main)
        tree->main = g_ptr_array_steal_index(tree->before, tree->before->len - 1);
    return g_steal_pointer(&tree);
}
