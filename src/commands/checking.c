/* `check` */
#include "base/each.h"
#include "commands/commands.h"
#include "formula/simplify.h"
#include "formula/value.h"
#include "query/ask.h"
#include "query/check.h"
#include "query/reader.h"

enum { LARGEST_START = 100000 };

typedef struct {
    Query query; /* its expression is the left side */
    const char *relation;
    Node *right, *from;
    bool past; /* it is claimed for n > from */
} Claim;

static void claim_clear(Claim *claim) {
    query_clear(&claim->query);
    node_unref(claim->right);
    node_unref(claim->from);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Claim, claim_clear)

static bool parse_relation(Parser *parser, Claim *claim) {
    static const char *const RELATIONS[] = {"==", "!=", "<", "<=", ">", ">=", NULL};
    if (!parser_sees(parser, "=") && !g_strv_contains(RELATIONS, parser->next->text))
        return parser_expected(parser, "'==' or an inequality");
    const Token *sign = parser_advance(parser);
    claim->relation = token_is(sign, "=") ? "==" : sign->text;
    return true;
}

static bool parse_range(Parser *parser, Claim *claim) {
    parser_accept(parser, "all");
    if (!parser_expect(parser, "n"))
        return false;
    if (parser_at_end(parser) || parser_sees(parser, "with"))
        return true;
    claim->past = parser_accept(parser, ">");
    return (claim->past || parser_expect(parser, ">=")) && (claim->from = parse_sum(parser));
}

static bool parse_claim(Parser *parser, Claim *claim) {
    Query *query = &claim->query;
    if (!parse_query(parser, query) || !parse_relation(parser, claim) ||
        !(claim->right = parse_question(parser)) || !parse_modifiers(parser, query) ||
        (parser_accept(parser, "for") && !parse_range(parser, claim)) ||
        !parse_modifiers(parser, query))
        return false;
    query->expression = epoch_around(query->epoch, query->expression);
    claim->right = epoch_around(query->epoch, claim->right);
    return parser_expect_end(parser);
}

static Node *substituted(const Node *node, const Node *binding) {
    const char *name = binding->children[0]->name;
    if (node_is_name(node, name))
        return node_ref(binding->children[1]);
    if (!node_count_name(node, name))
        return node_ref(node);
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    for (int i = 0; i < node->count; i++)
        node_append(copy, substituted(node->children[i], binding));
    copy->given = node->given ? substituted(node->given, binding) : NULL;
    return copy;
}

static void substitute(Node **node, const Node *binding) {
    g_autoptr(Node) old = *node;
    *node = substituted(old, binding);
}

/* A binding of a name that the claim uses and the program does not. */
static bool is_helper(const Claim *claim, const Program *program, const Node *binding) {
    const char *name = binding->children[0]->name;
    return !program_variable(program, name) && !program_has_constant(program, name) &&
           !g_str_equal(name, "n") &&
           (node_count_name(claim->query.expression, name) || node_count_name(claim->right, name));
}

/* Each round puts in one helper, whose value may use others. A circle of them fails. */
static bool resolve_helpers(Claim *claim, const Program *program, Error **error) {
    GPtrArray *with = claim->query.with;
    g_autoptr(GPtrArray) used = node_array_new();
    for (guint i = 0; with && i < with->len;) {
        const Node *binding = with->pdata[i++];
        if (!is_helper(claim, program, binding))
            continue;
        if (used->len == with->len * with->len)
            return fail(error, binding->span, "%s is defined in terms of itself",
                        binding->children[0]->name);
        substitute(&claim->query.expression, binding);
        substitute(&claim->right, binding);
        g_ptr_array_add(used, node_ref(binding));
        i = 0;
    }
    FOR_EACH (Node, binding, used)
        g_ptr_array_remove(with, binding);
    return true;
}

/* With `at`, a side is its one value. */
static Formula *read_side(AnswerDraft *draft, const Node *side, const fmpz *at) {
    AnswerDraft own = *draft;
    g_autoptr(Formula) f = ask_formula(&own, side);
    g_auto(Scalar) value = SCALAR(0);
    if (!f || !at)
        return f && formula_require_divisors(f, &draft->provisos) ? g_steal_pointer(&f) : NULL;
    return formula_value(&value, f, at, &draft->provisos) ? formula_constant(&value) : NULL;
}

static void add_verdict(Result *result, const Judgement *judgement) {
    const Answer *difference = judgement->difference;
    Phrase *line = result_add(result, BLOCK_ANSWER, "false")->phrase;
    if (difference)
        result_set(result, "difference", datum_phrase("%N", difference->formula));
    if (judgement->verdict.holds_from >= 0) {
        phrase_append(line, ", but only at the first values: it holds for n >= %d",
                      judgement->verdict.holds_from);
        result_set(result, "holds_from", datum_integer(judgement->verdict.holds_from));
    } else if (difference) {
        phrase_append(line, ": the sides differ by %N", difference->formula);
        if (difference->initial->len)
            phrase_append(line, "    for n >= %u", difference->initial->len);
    }
}

static void add_counterexample(Result *result, const Judgement *judgement, const fmpz *at,
                               bool timeless) {
    const Verdict *verdict = &judgement->verdict;
    Phrase *line = result_detail(result, "")->phrase;
    Datum *example = datum_record();
    if (!timeless)
        phrase_append(line, verdict->skipped ? "at n = %d" : "first at n = %d", verdict->n);
    if (judgement->witness->len)
        phrase_append(line, timeless ? "where %L" : ", where %L", judgement->witness);
    phrase_append(line, "%sthe left side is %S, the right side is %S", line->len ? ": " : "",
                  &verdict->left, &verdict->right);
    if (!at || fmpz_fits_si(at))
        datum_set(example, "n", datum_integer(at ? fmpz_get_si(at) : verdict->n));
    datum_set(example, "left", datum_phrase("%S", &verdict->left));
    datum_set(example, "right", datum_phrase("%S", &verdict->right));
    if (judgement->witness->len)
        datum_set(example, "where", datum_formulas(judgement->witness));
    result_set(result, "counterexample", example);
    if (verdict->shift) {
        result_detail(result, "it is off by an index shift: put n %s %d for n on the right side",
                      verdict->shift < 0 ? "-" : "+", ABS(verdict->shift));
        result_set(result, "shift", datum_integer(verdict->shift));
    }
}

/* Whether the side depends on the number of iterations by its very form. */
static bool is_timed(const Node *node, const Tree *tree) {
    if (epoch_of(node) == EPOCH_LIMIT)
        return false;
    if (epoch_of(node) == EPOCH_END || node->kind == NODE_BRACKET)
        return tree->sized || (tree->main && node->kind == NODE_BRACKET);
    for (int i = 0; i < node->count; i++)
        if (is_timed(node->children[i], tree))
            return true;
    return node_is_name(node, "n");
}

static void add_judgement(Call *call, const Judgement *judgement, const fmpz *at, bool timeless) {
    bool holds = judgement->verdict.holds == TRUTH_YES;
    result_set(call->result, "holds", datum_truth(holds));
    if (!holds) {
        add_verdict(call->result, judgement);
        add_counterexample(call->result, judgement, at, timeless);
        call->reply->refuted = true;
    } else if (timeless) {
        result_add(call->result, BLOCK_ANSWER, "true");
    } else {
        result_add(call->result, BLOCK_ANSWER, "true for all n >= %d%s", judgement->first,
                   judgement->total ? "" : " at which both sides are defined");
    }
}

bool run_check(Call *call) {
    g_auto(Claim) claim = {0};
    const Program *program = workspace_program(call->interpreter->workspace);
    Engine *engine =
        parse_claim(call->parser, &claim) && resolve_helpers(&claim, program, call->error)
            ? call_engine(call, claim.query.with)
            : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Integer) n = 0;
    const fmpz *at = claim.query.at ? &n : NULL;
    int from = 0;
    if ((claim.from && !read_bounded(&from, &draft, claim.from, "the first n", 0, LARGEST_START)) ||
        (at && !read_natural(&n, &draft, claim.query.at, "the number of iterations")))
        return false;
    if (at)
        draft_look_until(&draft, at);
    g_autoptr(Formula) left = read_side(&draft, claim.query.expression, at);
    g_autoptr(Formula) right = left ? read_side(&draft, claim.right, at) : NULL;
    g_auto(Judgement) judgement = {0};
    if (!right || !check_claim(&judgement, &draft, claim.relation, left, right, from + claim.past))
        return false;
    const Tree *tree = draft.program->tree;
    add_judgement(call, &judgement, at,
                  at || !(is_timed(claim.query.expression, tree) || is_timed(claim.right, tree)));
    g_autoptr(Answer) conditions = answer_new(&draft, NULL);
    result_conditions(call->result, conditions);
    return true;
}
