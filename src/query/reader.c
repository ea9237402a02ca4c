#include "query/reader.h"

#include "algebra/elementary.h"
#include "algebra/special.h"
#include "base/limits.h"
#include "formula/special.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "model/arithmetic.h"
#include "model/evaluate.h"
#include "query/brackets.h"
#include "query/operators.h"
#include "query/reading.h"
#include "summation/calls.h"
#include "summation/sequences.h"

static NameScope scope_of(const AnswerDraft *draft) {
    return (NameScope){draft->program, .error = draft->provisos.error};
}

bool read_poly(Poly *r, const AnswerDraft *draft, const Node *node) {
    NameScope scope = scope_of(draft);
    return evaluate(r, &scope, node);
}

bool read_condition(Poly *r, const AnswerDraft *draft, const Node *node) {
    NameScope scope = scope_of(draft);
    return evaluate_condition(r, &scope, node);
}

static Formula *read_plain(const Reader *reader, const Node *node) {
    NameScope scope = scope_of(reader->draft);
    g_auto(Scalar) value = SCALAR(0);
    return evaluate_constant(&value, &scope, node, "outside E[...], this")
               ? formula_constant(&value)
               : NULL;
}

static Formula *read_name(const Reader *reader, const Node *node) {
    const Program *program = reader->draft->program;
    const Atom *variable = program_variable(program, node->name);
    g_auto(Scalar) value = SCALAR(0);
    for (const Index *index = reader->indices; index; index = index->outer)
        if (node_is_name(node, index->name))
            return formula_ref(index->value);
    if (!g_strcmp0(node->name, reader->bound)) {
        scalar_set_symbol(&value, field_bound(reader->provisos->field, node->name));
    } else if (node_is_name(node, "n")) {
        return reader->frozen ? formula_constant(reader->frozen) : formula_counter();
    } else if (node_is_name(node, "EulerGamma") && !variable &&
               !program_has_constant(program, node->name)) {
        scalar_set_euler(&value, reader->provisos->field);
    } else if (node_is_name(node, "I") && !program_has_constant(program, "I")) {
        scalar_set_i(&value, reader->provisos->field);
    } else if (variable && !g_hash_table_contains(program->folded, variable)) {
        fail(reader->provisos->error, node->span, "%s is a random variable, not a number",
             node->name);
        error_hint(reader->provisos->error, "ask for E[%s] or Var[%s]", node->name, node->name);
        return NULL;
    } else {
        return read_plain(reader, node);
    }
    return formula_constant(&value);
}

static Formula *read_chain(const Reader *reader, const Node *node) {
    g_autoptr(GPtrArray) parts = formula_array_new();
    for (int i = 0; i < node->count; i++) {
        g_ptr_array_add(parts, read_node(reader, node->children[i]));
        if (!parts->pdata[i])
            return NULL;
    }
    return formula_combine(node->kind == NODE_SUM ? FORMULA_SUM : FORMULA_PRODUCT,
                           g_steal_pointer(&parts));
}

static Formula *read_power(const Reader *reader, const Node *node) {
    g_autoptr(Formula) base = read_node(reader, node->children[0]), exponent = NULL;
    if (base)
        exponent = node->kind == NODE_RECIPROCAL ? formula_constant(&SCALAR(-1))
                                                 : read_node(reader, node->children[1]);
    return exponent ? formula_raise(base, exponent, reader->provisos) : NULL;
}

static Formula *read_roots(const Reader *reader, const Node *call) {
    Error **error = reader->provisos->error;
    bool sums = node_is_call(call, "rootsum");
    if (call->count != 2 + sums || call->children[1]->kind != NODE_NAME ||
        node_is_name(call->children[1], "n") || reader->bound) {
        fail(error, call->span, "write %s, with one inside no other",
             sums ? "rootsum(polynomial, z, body)" : "maxroot(polynomial, z)");
        return NULL;
    }
    Reader inner = *reader;
    inner.bound = call->children[1]->name;
    /* A condition on z itself would mean nothing outside. */
    Provisos local = *reader->provisos;
    g_autoptr(Conditions) ignored = local.where = conditions_new();
    inner.provisos = &local;
    const Symbol *z = field_bound(local.field, inner.bound);
    g_autoptr(Formula) polynomial = read_node(&inner, call->children[0]);
    g_auto(Scalar) q = SCALAR(0);
    if (!polynomial)
        return NULL;
    if (!formula_get_constant(&q, polynomial))
        scalar_clear(&q);
    if (!sums)
        return special_largest_root(&q, &q, z, error) ? formula_constant(&q) : NULL;
    g_autoptr(Formula) body = read_node(&inner, call->children[2]);
    g_autoptr(Sequence) s = formula_sequence(body, error);
    return body ? formula_of(special_root_sum(&q, z, s, error)) : NULL;
}

/* What a bracket or an operator gives is a function of n, even within a sum. Takes it over. */
static Formula *at_present(const Reader *reader, Formula *f) {
    if (!f || !reader->frozen)
        return f;
    g_autoptr(Formula) general = f;
    g_auto(Scalar) value = SCALAR(0);
    return formula_at_scalar(&value, general, reader->frozen, reader->provisos)
               ? formula_constant(&value)
               : NULL;
}

static Formula *read_call(const Reader *reader, const Node *call) {
    if (is_operator(call))
        return at_present(reader, read_operator(reader->draft, call));
    if (node_is_call(call, "rootsum") || node_is_call(call, "maxroot"))
        return read_roots(reader, call);
    if (node_is_call(call, "sum") || node_is_call(call, "product"))
        return read_ranging(reader, call);
    if (!is_formula_function(call->name) || !call->count)
        return read_plain(reader, call);
    g_autoptr(GPtrArray) arguments = formula_array_new();
    for (int i = 0; i < call->count; i++) {
        g_ptr_array_add(arguments, read_node(reader, call->children[i]));
        if (!arguments->pdata[i])
            return NULL;
    }
    return formula_call(call->name, arguments, reader->provisos);
}

static Formula *read_indexed(const Reader *reader, const Node *node) {
    g_autoptr(Formula) index = read_node(reader, node->children[1]);
    g_auto(Scalar) slope = SCALAR(0), offset = SCALAR(0), value = SCALAR(0);
    if (!index)
        return NULL;
    bool linear = formula_get_linear(&slope, &offset, index) && scalar_is_integer(&offset);
    slong shift = 0;
    AnswerDraft ahead = *reader->draft;
    g_auto(Integer) last = 0;
    fmpz_add_si(&last, fmpq_numref(&offset.rational), scalar_is_zero(&slope) ? 0 : ahead.horizon);
    if (linear && (scalar_is_zero(&slope) || ahead.horizon >= 0))
        draft_look_until(&ahead, &last);
    g_autoptr(Formula) f = read_formula(&ahead, node->children[0]);
    if (!f)
        return NULL;
    if (linear && scalar_is_one(&slope) &&
        scalar_get_si(&shift, &offset, -LIMIT_ORDER, LIMIT_ORDER))
        return formula_shift(f, (int)shift, reader->provisos->error);
    if (linear && scalar_is_zero(&slope))
        return formula_value(&value, f, fmpq_numref(&offset.rational), reader->provisos)
                   ? formula_constant(&value)
                   : NULL;
    fail(reader->provisos->error, node->children[1]->span,
         "an index is an integer, or n plus an integer up to the limit of %d", LIMIT_ORDER);
    return NULL;
}

static Formula *read_by_kind(const Reader *reader, const Node *node) {
    switch (node->kind) {
    case NODE_NAME:
        return read_name(reader, node);
    case NODE_SUM:
    case NODE_PRODUCT:
        return read_chain(reader, node);
    case NODE_NEGATE:
        return formula_scaled(read_node(reader, node->children[0]), &SCALAR(-1));
    case NODE_RECIPROCAL:
    case NODE_POWER:
        return read_power(reader, node);
    case NODE_CALL:
        return read_call(reader, node);
    case NODE_BRACKET:
        return at_present(reader, read_bracket(reader->draft, node));
    case NODE_INDEXED:
        return read_indexed(reader, node);
    default:
        return read_plain(reader, node);
    }
}

Formula *read_node(const Reader *reader, const Node *node) {
    Formula *f = read_by_kind(reader, node);
    if (!f)
        error_locate(reader->provisos->error, node->span);
    return f;
}

Formula *read_formula(AnswerDraft *draft, const Node *node) {
    return read_node(&(Reader){draft, .provisos = &draft->provisos}, node);
}

bool read_constant(Scalar *r, AnswerDraft *draft, const Node *node, const char *what) {
    g_autoptr(Formula) f = read_formula(draft, node);
    return f && (formula_get_constant(r, f) ||
                 fail(draft->provisos.error, node->span, "%s must not depend on n", what));
}

static bool fail_integer(const AnswerDraft *draft, const Node *node, const char *what, int least) {
    g_autofree char *text = span_text(node->span);
    return fail(draft->provisos.error, node->span, "%s must be an integer from %d on, not %.40s",
                what, least, text);
}

bool read_natural(fmpz *r, AnswerDraft *draft, const Node *node, const char *what) {
    g_auto(Scalar) value = SCALAR(0);
    if (!read_constant(&value, draft, node, what))
        return false;
    fmpz_set(r, fmpq_numref(&value.rational));
    return (scalar_is_integer(&value) && fmpz_sgn(r) >= 0) || fail_integer(draft, node, what, 0);
}

bool read_bounded(int *r, AnswerDraft *draft, const Node *node, const char *what, int least,
                  int most) {
    g_auto(Scalar) value = SCALAR(0);
    slong found;
    if (!read_constant(&value, draft, node, what))
        return false;
    if (!scalar_is_integer(&value) || fmpz_cmp_si(fmpq_numref(&value.rational), least) < 0)
        return fail_integer(draft, node, what, least);
    if (!scalar_get_si(&found, &value, least, most))
        return fail(draft->provisos.error, node->span, "%s exceeds the limit of %d", what, most);
    *r = (int)found;
    return true;
}
