#include "query/stand_ins.h"

#include "base/each.h"
#include "formula/surds.h"
#include "query/reader.h"

static bool is_counter(const Program *program, const Node *node) {
    return node_is_name(node, "n") && !program->names_size && !program_variable(program, "n");
}

static bool varies_with_n(const Program *program, const Node *node) {
    for (int i = 0; i < node->count; i++)
        if (varies_with_n(program, node->children[i]))
            return true;
    return node->kind == NODE_BRACKET || is_counter(program, node);
}

/* A condition counts as random, as a formula cannot hold one. */
static bool is_random(const Program *program, const Node *node) {
    if (node->kind == NODE_BRACKET || node->kind == NODE_INDEXED)
        return false;
    for (int i = 0; i < node->count; i++)
        if (is_random(program, node->children[i]))
            return true;
    return node->kind >= NODE_COMPARE ||
           (node->kind == NODE_NAME && program_variable(program, node->name));
}

static Node *stand_in(StandIns *stand_ins, AnswerDraft *draft, const Node *part) {
    Formula *f = read_formula(draft, part);
    if (!f)
        return NULL;
    char *name = g_strdup_printf("part%u'", stand_ins->names->len);
    g_auto(Scalar) value = SCALAR(0);
    if (!formula_get_constant(&value, f))
        scalar_set_symbol(&value, field_bound(draft->provisos.field, name));
    g_ptr_array_add(stand_ins->names, name);
    g_ptr_array_add(stand_ins->formulas, f);
    poly_array_add(stand_ins->symbols, poly_constant(&value));
    return node_at(node_name(name), part->span);
}

static Node *rewrite(StandIns *stand_ins, AnswerDraft *draft, const Node *node, bool outermost) {
    if (!outermost && !varies_with_n(draft->program, node))
        return node_ref(node);
    if (!outermost && !is_random(draft->program, node))
        return stand_in(stand_ins, draft, node);
    g_autoptr(Node) copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    for (int i = 0; i < node->count; i++) {
        Node *child = rewrite(stand_ins, draft, node->children[i], false);
        if (!child)
            return NULL;
        node_append(copy, child);
    }
    return !node->given || (copy->given = rewrite(stand_ins, draft, node->given, false))
               ? g_steal_pointer(&copy)
               : NULL;
}

StandIns *stand_ins_of(AnswerDraft *draft, const Node *bracket) {
    g_autoptr(StandIns) stand_ins = g_new(StandIns, 1);
    *stand_ins = (StandIns){NULL, g_ptr_array_new_with_free_func(g_free), poly_array_new(0),
                            formula_array_new()};
    stand_ins->bracket = rewrite(stand_ins, draft, bracket, true);
    return stand_ins->bracket ? g_steal_pointer(&stand_ins) : NULL;
}

void stand_ins_free(StandIns *stand_ins) {
    node_unref(stand_ins->bracket);
    g_ptr_array_unref(stand_ins->names);
    g_array_unref(stand_ins->symbols);
    g_ptr_array_unref(stand_ins->formulas);
    g_free(stand_ins);
}

/* NULL where the part is constant. */
static const Symbol *symbol_at(const StandIns *stand_ins, guint index) {
    const Symbol *symbol = scalar_as_symbol(poly_constant_term(poly_at(stand_ins->symbols, index)));
    return symbol && symbol->kind == SYMBOL_BOUND ? symbol : NULL;
}

bool poly_has_stand_in(const Poly *p, const StandIns *stand_ins) {
    for (guint i = 0; i < stand_ins->names->len; i++)
        if (symbol_at(stand_ins, i) && poly_mentions_symbol(p, symbol_at(stand_ins, i)))
            return true;
    return false;
}

bool stand_ins_come_out(const Poly *p, const StandIns *stand_ins) {
    FOR_TERMS (term, p) {
        FOR_POWERS (power, term->monomial)
            if (poly_has_stand_in(&power->atom->argument, stand_ins))
                return false;
        g_autoptr(GPtrArray) symbols = scalar_symbols(&term->coefficient);
        FOR_EACH (const Symbol, symbol, symbols) {
            g_auto(Poly) first = poly_constant(&symbol->argument),
                         second = poly_constant(&symbol->second);
            if (poly_has_stand_in(&first, stand_ins) || poly_has_stand_in(&second, stand_ins))
                return false;
        }
    }
    return true;
}

/* For a polynomial, in which the stand-ins before `index` no longer occur. */
static Formula *put_back(const StandIns *stand_ins, const Scalar *polynomial, guint index) {
    if (index == stand_ins->names->len)
        return formula_constant(polynomial);
    const Symbol *symbol = symbol_at(stand_ins, index);
    if (!symbol || !scalar_mentions(polynomial, symbol))
        return put_back(stand_ins, polynomial, index + 1);
    g_auto(Univariate) collected = UNIVARIATE_ZERO;
    scalar_collect(&collected, polynomial, symbol);
    GPtrArray *terms = formula_array_new();
    for (int k = 0; k < collected.length; k++) {
        Formula *term = scalar_is_zero(&collected.coefficients[k])
                            ? NULL
                            : put_back(stand_ins, &collected.coefficients[k], index + 1);
        if (term)
            g_ptr_array_add(
                terms, k ? formula_mul(term, formula_power(
                                                 formula_ref(stand_ins->formulas->pdata[index]), k))
                         : term);
    }
    return formula_combine(FORMULA_SUM, terms);
}

Formula *stand_ins_formula(const StandIns *stand_ins, const Scalar *coefficient) {
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0);
    scalar_numerator(&top, coefficient);
    scalar_denominator(&bottom, coefficient);
    if (!scalar_is_rational(&bottom))
        return formula_div(put_back(stand_ins, &top, 0), put_back(stand_ins, &bottom, 0));
    scalar_div(&bottom, &SCALAR(1), &bottom);
    return formula_scaled(put_back(stand_ins, &top, 0), &bottom);
}
