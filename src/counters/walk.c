#include "counters/walk.h"

#include "algebra/partial.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "counters/thresholds.h"
#include "model/arithmetic.h"
#include "model/values.h"
#include "moments/reduce.h"
#include "summation/eventual.h"

/* A value that might have more terms than this counts as unknown. */
enum { MOST_TERMS = 4096, LONGEST_VALUE = 48 };

Findings findings_none(void) {
    return (Findings){scalar_array_new(0), conditions_new(), .bounds = conditions_new(),
                      .open = poly_array_new(0), .chances = poly_array_new(0)};
}

void findings_clear(Findings *findings) {
    g_array_unref(findings->divisors);
    g_array_unref(findings->domains);
    g_array_unref(findings->bounds);
    g_array_unref(findings->open);
    g_array_unref(findings->chances);
    error_free(findings->fault);
}

static void poly_free(void *p) {
    poly_clear(p);
    g_free(p);
}

Walk walk_start(const Program *program, Findings *findings) {
    return (Walk){program, g_hash_table_new_full(NULL, NULL, NULL, poly_free), findings,
                  !program->evidence, 0};
}

void walk_clear(Walk *walk) {
    g_hash_table_unref(walk->state);
}

void walk_set(Walk *walk, const Atom *variable, Poly value) {
    g_hash_table_insert(walk->state, (void *)variable, g_memdup2(&value, sizeof value));
}

/* No user can write these names. */
static const char UNKNOWN = '?', SHARE = '%';

static Poly fresh(Walk *walk, char mark) {
    g_autofree char *name = g_strdup_printf("%c%d", mark, walk->unknowns++);
    return poly_atom(ring_variable(walk->program->ring, name));
}

static Poly unknown(Walk *walk) {
    return fresh(walk, UNKNOWN);
}

bool atom_is_share(const Atom *atom) {
    return atom->kind == ATOM_VARIABLE && atom->name[0] == SHARE;
}

static bool is_affordable(const Walk *walk, const Poly *p) {
    double total = 0;
    FOR_TERMS (term, p) {
        double count = 1;
        FOR_POWERS (power, term->monomial) {
            const Poly *value = g_hash_table_lookup(walk->state, power->atom);
            if (!is_affordable(walk, &power->atom->argument))
                return false;
            for (int k = 0; value && k < power->exponent && count <= MOST_TERMS; k++)
                count *= value->length + !poly_is_constant(value);
        }
        total += count;
    }
    return total <= MOST_TERMS;
}

Poly walk_value(Walk *walk, const Poly *p) {
    if (!is_affordable(walk, p))
        return unknown(walk);
    g_autoptr(Substitution) substitution = substitution_new();
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, atoms);
    poly_collect(p, ATOM_DRAW, atoms);
    FOR_EACH (const Atom, atom, atoms)
        if (g_hash_table_contains(walk->state, atom))
            substitution_bind(substitution, atom, g_hash_table_lookup(walk->state, atom));
    g_auto(Poly) value = POLY_ZERO;
    substitution_apply(&value, substitution, p);
    return value.length <= LONGEST_VALUE && poly_pow_fits(&value, 1) ? poly_take(&value)
                                                                     : unknown(walk);
}

static const Symbol *counter_of(const Walk *walk) {
    return counter_symbol(ring_field(walk->program->ring));
}

static bool decide(Scalar *r, Walk *walk, const Scalar *x) {
    const Symbol *n = counter_of(walk);
    if (!scalar_mentions(x, n)) {
        Signs signs = scalar_signs(x, walk->program->facts);
        scalar_set_si(r, signs == SIGN_POSITIVE, 1);
        return signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE);
    }
    for (int holds = 0; walk->findings && holds < 2; holds++) {
        slong from =
            holds_from(x, holds ? SIGN_POSITIVE : SIGN_NOT_POSITIVE, n, walk->program->facts);
        if (from >= 0) {
            walk->findings->from = MAX(walk->findings->from, from);
            scalar_set_si(r, holds, 1);
            return true;
        }
    }
    return periodic_indicator(r, x, n);
}

/* False where the function is undefined, or is better left to the backward pass. */
static bool function_at(Scalar *r, Walk *walk, AtomKind kind, const Scalar *x) {
    Field *field = ring_field(walk->program->ring);
    Signs domain = kind == ATOM_SQRT ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE;
    switch (kind) {
    case ATOM_POSITIVE:
        return decide(r, walk, x);
    case ATOM_FLOOR:
        scalar_floor(r, field, x);
        return true;
    case ATOM_RECIPROCAL:
        if (walk->findings && !scalar_is_rational(x))
            scalar_array_add(walk->findings->divisors, x);
        return false;
    case ATOM_SQRT:
    case ATOM_LOG:
        if (!(scalar_numeric_signs(x) & domain))
            return false;
        if (walk->findings && !scalar_is_numeric(x))
            conditions_add(walk->findings->domains, x, domain);
        return checked_function(r, field, kind == ATOM_SQRT ? "sqrt" : "log", x, NULL);
    default:
        return false;
    }
}

static Poly resolve_functions(Walk *walk, const Poly *p);

/* The variables whose values are constants give way to those; with `rational`, only such. */
static void put_constants(Poly *p, Walk *walk, bool rational) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_autoptr(Substitution) substitution = substitution_new();
    bool any = false;
    poly_collect(p, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables) {
        const Poly *value = g_hash_table_lookup(walk->state, variable);
        if (value && poly_is_constant(value) &&
            (!rational || is_rational_in(poly_constant_term(value), counter_of(walk)))) {
            substitution_bind(substitution, variable, value);
            any = true;
        }
    }
    if (any)
        substitution_apply(p, substitution, p);
    if (any && walk->findings)
        walk->findings->used = true;
}

/* An argument of a function or a draw, which may be known as a whole. */
static Poly resolve_argument(Walk *walk, const Poly *argument) {
    Poly resolved = resolve_functions(walk, argument);
    g_auto(Poly) value = walk_value(walk, &resolved);
    if (!poly_is_constant(&value) || poly_is_constant(&resolved)) {
        put_constants(&resolved, walk, true);
        return resolved;
    }
    if (walk->findings)
        walk->findings->used = true;
    poly_replace(&resolved, poly_take(&value));
    return resolved;
}

static Poly resolve_power(Walk *walk, const Atom *power) {
    g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
    g_auto(Scalar) value = SCALAR(0);
    power_operands(&base, &exponent, &power->argument);
    poly_replace(&base, resolve_argument(walk, &base));
    poly_replace(&exponent, resolve_argument(walk, &exponent));
    const Scalar *b = poly_constant_term(&base), *k = poly_constant_term(&exponent);
    if (!poly_is_constant(&base) || !poly_is_constant(&exponent) || scalar_is_zero(b)) {
        poly_general_power(&base, power->ring, &base, &exponent);
        return poly_take(&base);
    }
    g_autoptr(Conditions) known = conditions_new();
    g_auto(Scalar) n = counter_plus(counter_of(walk), 0);
    conditions_require_integer(known, NULL, &n);
    bool whole = scalar_is_whole(k, known);
    if (!(whole ? scalar_integer_power : scalar_real_power)(&value, ring_field(power->ring), b, k))
        return poly_atom(power);
    if (walk->findings && !scalar_is_integer(k))
        conditions_add(walk->findings->domains, b, whole ? SIGN_NOT_ZERO : SIGN_POSITIVE);
    return poly_constant(&value);
}

static Poly resolve_atom(Walk *walk, const Atom *function) {
    if (function->kind == ATOM_POWER)
        return resolve_power(walk, function);
    Poly result = resolve_argument(walk, &function->argument);
    GHashTable *met = walk->findings ? walk->findings->functions : NULL;
    if (met)
        g_hash_table_insert(met, (void *)function,
                            GINT_TO_POINTER(GPOINTER_TO_INT(g_hash_table_lookup(met, function)) |
                                            (poly_is_constant(&result) ? MET_KNOWN : MET_UNKNOWN)));
    g_auto(Scalar) value = SCALAR(0);
    if (poly_is_constant(&result) &&
        function_at(&value, walk, function->kind, poly_constant_term(&result)))
        poly_replace(&result, poly_constant(&value));
    else
        poly_function(&result, function->ring, function->kind, &result);
    return result;
}

static Poly resolve_functions(Walk *walk, const Poly *p) {
    if (!poly_has_function(p))
        return poly_copy(p);
    g_autoptr(Substitution) substitution = substitution_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (atom_is_function(power->atom) && g_hash_table_add(seen, (void *)power->atom)) {
                g_auto(Poly) value = resolve_atom(walk, power->atom);
                substitution_bind(substitution, power->atom, &value);
            }
    Poly resolved = POLY_ZERO;
    substitution_apply(&resolved, substitution, p);
    return resolved;
}

/* A function of a number is left standing only where it is undefined. One that a comparison may
 * switch off proves nothing. */
static void find_fault(Walk *walk, const Poly *p, Span span) {
    static const AtomKind KINDS[] = {ATOM_RECIPROCAL, ATOM_SQRT, ATOM_LOG};
    static const char *const FAULTS[] = {"division by zero", "square root of a negative number",
                                         "logarithm of a number that is not positive"};
    g_autoptr(GPtrArray) comparisons = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, comparisons);
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS) && !comparisons->len; i++) {
        g_autoptr(GPtrArray) atoms = g_ptr_array_new();
        poly_collect(p, KINDS[i], atoms);
        FOR_EACH (const Atom, atom, atoms)
            if (!walk->findings->fault && poly_is_constant(&atom->argument) &&
                scalar_numeric_signs(poly_constant_term(&atom->argument)) != SIGN_ANY)
                fail(&walk->findings->fault, span, "%s", FAULTS[i]);
    }
}

Poly walk_resolve(Walk *walk, const Poly *p, Span span) {
    Poly resolved = resolve_functions(walk, p);
    if (walk->findings && walk->certain)
        find_fault(walk, &resolved, span);
    put_constants(&resolved, walk, true);
    return resolved;
}

static GArray *resolve_all(Walk *walk, const GArray *polys, Span span, bool whole) {
    GArray *resolved = polys ? poly_array_new(0) : NULL;
    for (guint i = 0; polys && i < polys->len; i++) {
        g_auto(Poly) p = walk_resolve(walk, poly_at(polys, i), span);
        poly_array_add(resolved, whole ? resolve_argument(walk, &p) : poly_take(&p));
    }
    return resolved;
}

static void check_requirement(Walk *walk, const Requirement *requirement, Span span) {
    Findings *findings = walk->findings;
    const Poly *value = &requirement->value;
    const Scalar *x = poly_constant_term(value);
    bool known = poly_is_constant(value), number = known && scalar_is_rational(x);
    bool holds =
        requirement->whole ? scalar_is_integer(x) : scalar_numeric_signs(x) & requirement->signs;
    if (number && !holds && walk->certain && !findings->fault) {
        fail(&findings->fault, span, "%s", requirement->meaning);
        findings->out_of_bounds = true;
    }
    if (known && !number && requirement->whole) {
        findings->unsure |= !is_whole_in_counter(x, counter_of(walk));
    } else if (known && !number) {
        conditions_add(findings->bounds, x, requirement->signs);
    } else if (!known && !requirement->whole && requirement->signs == SIGN_NOT_NEGATIVE) {
        poly_array_add(findings->open, walk_value(walk, value));
    } else {
        findings->unsure |= !known || !holds;
    }
}

static void copied_requirement_clear(void *data) {
    poly_clear(&((Requirement *)data)->value);
}

static void copied_draw_free(void *data) {
    Draw *draw = data;
    g_array_unref(draw->requirements);
    g_array_unref(draw->values);
    g_array_unref(draw->weights);
    g_array_unref(draw->arguments);
    poly_clear(&draw->low);
    poly_clear(&draw->high);
    g_free(draw);
}

/* Each value of a mixture takes an unknown share of what the earlier ones leave. */
static Poly drawn_value(Walk *walk, const Draw *draw) {
    enum { MOST_VALUES = 16 };
    if (draw->definition || !draw->values->len || draw->values->len > MOST_VALUES)
        return unknown(walk);
    Poly value = walk_value(walk, poly_at(draw->values, draw->values->len - 1));
    for (guint i = draw->values->len - 1; i-- && value.length <= LONGEST_VALUE;) {
        g_auto(Poly) way = walk_value(walk, poly_at(draw->values, i)), share = fresh(walk, SHARE);
        poly_addmul(&way, &value, &SCALAR(-1));
        poly_add_product(&value, &way, &share);
    }
    if (value.length > LONGEST_VALUE)
        poly_replace(&value, unknown(walk));
    return value;
}

/* What a choice does not pick is not evaluated, so its values prove no fault. */
static Draw *walk_draw(Walk *walk, const Draw *draw, Span span) {
    Draw *copy = g_memdup2(draw, sizeof *draw);
    bool certain = walk->certain;
    walk->certain &= !draw->conditional;
    copy->weights = resolve_all(walk, draw->weights, span, true);
    copy->arguments = resolve_all(walk, draw->arguments, span, true);
    copy->requirements = g_array_copy(draw->requirements);
    g_array_set_clear_func(copy->requirements, copied_requirement_clear);
    for (guint i = 0; i < draw->requirements->len; i++) {
        Requirement *requirement = &g_array_index(copy->requirements, Requirement, i);
        requirement->value = resolve_argument(walk, &requirement->value);
        if (walk->findings)
            check_requirement(walk, requirement, span);
    }
    walk->certain &= draw->values->len < 2;
    copy->values = resolve_all(walk, draw->values, span, false);
    copy->low = resolve_argument(walk, &draw->low);
    copy->high = resolve_argument(walk, &draw->high);
    walk->certain = certain;
    walk_set(walk, draw->atom, drawn_value(walk, copy));
    return copy;
}

static void copied_statement_free(void *data) {
    Statement *statement = data;
    g_ptr_array_unref(statement->draws);
    g_clear_pointer(&statement->values, g_array_unref);
    g_clear_pointer(&statement->then, g_ptr_array_unref);
    g_clear_pointer(&statement->otherwise, g_ptr_array_unref);
    poly_clear(&statement->condition);
    poly_clear(&statement->count);
    g_free(statement);
}

/* By the ranges, `d == 0` and `d == 1` are seen to be each other's opposite. */
static Poly condition_value(Walk *walk, const Statement *branch) {
    g_autoptr(Reducer) reducer = reducer_new(range_table_new());
    g_autoptr(Conditions) ignored = conditions_new();
    g_auto(Poly) condition = poly_copy(&branch->condition);
    FOR_EACH (const Range, range, branch->ranges)
        range_table_set(reducer_ranges(reducer), branch->reads->pdata[range_index],
                        range_ref(range));
    Valuation valuation = {reducer_ranges(reducer), branch->draws, .most = LIMIT_VALUES};
    FOR_EACH (const Draw, draw, branch->draws)
        range_table_set(reducer_ranges(reducer), draw->atom, draw_values(draw, &valuation));
    BackwardPass pass = {walk->program, ignored, .used_facts = &(bool){false}};
    return reduce(&condition, reducer, &pass) ? walk_value(walk, &condition) : unknown(walk);
}

static void walk_thresholds(Walk *walk, Statement *copy) {
    const Draw *coin = walk->findings ? toss_for_thresholds(copy, walk->program) : NULL;
    if (!coin)
        return;
    for (guint i = 0; i < coin->weights->len; i++)
        poly_array_add(walk->findings->chances, walk_value(walk, poly_at(coin->weights, i)));
    walk_set(walk, coin->atom, fresh(walk, SHARE));
}

static void walk_branch(Walk *walk, Statement *copy, const Statement *branch) {
    walk_thresholds(walk, copy);
    g_auto(Poly) holds = condition_value(walk, copy);
    g_autoptr(GArray) other = poly_array_new(0);
    bool certain = walk->certain;
    walk->certain = false;
    for (int side = 0; side < 2; side++) {
        g_autoptr(GArray) before = poly_array_new(0);
        FOR_EACH (const Atom, target, branch->targets) {
            const Poly *value = g_hash_table_lookup(walk->state, target);
            poly_array_add(before, value ? poly_copy(value) : poly_atom(target));
        }
        *(side ? &copy->otherwise : &copy->then) =
            walk_block(walk, side ? branch->otherwise : branch->then);
        FOR_EACH (const Atom, target, branch->targets) {
            g_auto(Poly) value = poly_atom(target);
            poly_replace(&value, walk_value(walk, &value));
            if (!side) {
                poly_array_add(other, poly_take(&value));
                walk_set(walk, target, poly_take(poly_at(before, target_index)));
                continue;
            }
            poly_addmul(poly_at(other, target_index), &value, &SCALAR(-1));
            poly_add_product(&value, poly_at(other, target_index), &holds);
            walk_set(walk, target, poly_take(&value));
        }
    }
    walk->certain = certain;
}

static void forget_targets(Walk *walk, const Statement *statement) {
    FOR_EACH (const Atom, target, statement->targets)
        walk_set(walk, target, unknown(walk));
}

static void walk_loop(Walk *walk, Statement *copy, const Statement *loop) {
    bool certain = walk->certain;
    copy->count = resolve_argument(walk, &loop->count);
    forget_targets(walk, loop);
    walk->certain = false;
    copy->condition = walk_resolve(walk, &loop->condition, loop->span);
    copy->then = walk_block(walk, loop->then);
    copy->otherwise = walk_block(walk, loop->otherwise);
    forget_targets(walk, loop);
    walk->certain = certain;
}

static void walk_assignment(Walk *walk, Statement *copy, const Statement *statement) {
    g_autoptr(GArray) values = poly_array_new(0);
    copy->values = resolve_all(walk, statement->values, statement->span, false);
    walk_thresholds(walk, copy);
    for (guint i = 0; i < copy->values->len; i++)
        poly_array_add(values, walk_value(walk, poly_at(copy->values, i)));
    FOR_EACH (const Atom, target, statement->targets)
        walk_set(walk, target, poly_take(poly_at(values, target_index)));
    copy->then = walk_block(walk, statement->then);
    copy->otherwise = walk_block(walk, statement->otherwise);
}

static void walk_statement(GPtrArray *copies, Walk *walk, const Statement *statement) {
    Statement *copy = g_memdup2(statement, sizeof *statement);
    copy->draws = g_ptr_array_new_with_free_func(copied_draw_free);
    copy->condition = copy->count = POLY_ZERO;
    copy->then = copy->otherwise = NULL;
    FOR_EACH (const Draw, draw, statement->draws)
        g_ptr_array_add(copy->draws, walk_draw(walk, draw, statement->span));
    if (!statement->values && !statement->repeats)
        copy->condition = walk_resolve(walk, &statement->condition, statement->span);
    const Scalar *outcome = poly_constant_term(&copy->condition);
    if (statement->values) {
        walk_assignment(walk, copy, statement);
    } else if (statement->repeats) {
        walk_loop(walk, copy, statement);
    } else if (poly_is_constant(&copy->condition) && scalar_is_rational(outcome)) {
        g_ptr_array_extend_and_steal(
            copies,
            walk_block(walk, scalar_is_zero(outcome) ? statement->otherwise : statement->then));
        copied_statement_free(copy);
        return;
    } else {
        walk_branch(walk, copy, statement);
    }
    g_ptr_array_add(copies, copy);
}

GPtrArray *walk_block(Walk *walk, const GPtrArray *block) {
    GPtrArray *copies = g_ptr_array_new_with_free_func(copied_statement_free);
    FOR_EACH (const Statement, statement, block)
        walk_statement(copies, walk, statement);
    return copies;
}
