#include "moments/joint.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "model/mass.h"
#include "moments/carried.h"
#include "moments/domains.h"
#include "moments/functions.h"
#include "syntax/definition.h"

bool draw_has_density(const Draw *draw) {
    return draw->definition && definition_clause(draw->definition, "density");
}

bool statements_have_density(const GPtrArray *statements) {
    FOR_EACH (const Statement, statement, statements) {
        FOR_EACH (const Draw, draw, statement->draws)
            if (draw_has_density(draw))
                return true;
        if (statements_have_density(statement->then) ||
            statements_have_density(statement->otherwise))
            return true;
    }
    return false;
}

bool draw_density(Poly *r, const Draw *draw, const Poly *value, const BackwardPass *pass) {
    if (!draw_has_density(draw) || !draw_formula(r, pass->program, draw, "density", value, NULL))
        return false;
    /* A draw such as normal(0, v) has no density where its formula divides by zero. */
    g_auto(Scalar) divisor = SCALAR(0);
    FOR_TERMS (term, r) {
        scalar_denominator(&divisor, &term->coefficient);
        if (!pass_require(pass, &divisor, SIGN_NOT_ZERO))
            return false;
    }
    poly_linearise(r);
    return true;
}

/* The mode of a Gaussian factor, or 0. Measured from there, no constant enters its exponent. */
static Poly find_centre(const Poly *density, const Atom *u) {
    const Atom *bell =
        density->length == 1 ? monomial_find(density->terms->monomial, ATOM_EXP, u) : NULL;
    g_autoptr(GArray) parts = bell ? poly_by_powers(&bell->argument, u) : NULL;
    if (!parts || !poly_at(parts, 2)->length || !poly_is_constant(poly_at(parts, 2)))
        return POLY_ZERO;
    g_auto(Scalar) factor = SCALAR(0);
    scalar_div(&factor, &(Scalar){{-1, 2}, NULL}, poly_constant_term(poly_at(parts, 2)));
    return poly_times(poly_at(parts, 1), &factor);
}

/* A blurred density has no symmetry by which an infinite moment could hide. */
static void blur_density(Poly *density, const Draw *draw, const Atom *u, const BackwardPass *pass) {
    if (!pass->blurs || !((draw->has_low && draw->has_high) ||
                          monomial_find(density->terms->monomial, ATOM_EXP, u)))
        return;
    g_auto(Poly) tilt = poly_atom(u);
    poly_add_constant(&tilt, &SCALAR(++*pass->blurs + 1));
    poly_mul(density, density, &tilt);
}

bool bind_dummy(Poly *p, const Atom *atom, const Draw *draw, const Poly *offset,
                const Scalar *scale, const BackwardPass *pass) {
    Integrator *integrator = pass->integrator;
    const Atom *u = integrator_dummy(integrator, p);
    g_auto(Scalar) inverse = SCALAR(0);
    g_auto(Poly) value = poly_atom(u), own = poly_minus(&value, offset), density = POLY_ZERO;
    int sign = integrator_sign(integrator, scale);
    if (sign)
        scalar_div(&inverse, &SCALAR(1), scale);
    poly_scale(&own, &inverse);
    if (!sign || !draw_density(&density, draw, &own, pass) || !density.length)
        return refuse_draw(draw, true, pass->error);
    if (!check_density(draw, pass))
        return false;
    g_auto(Poly) centre = find_centre(&density, u);
    blur_density(&density, draw, u, pass);
    for (slong side = -1; side <= 1; side += 2) {
        g_auto(Poly) room = poly_minus(side < 0 ? &draw->low : &draw->high, &own);
        if (side < 0 ? draw->has_low : draw->has_high)
            poly_mul_applied(&density, u->ring, ATOM_POSITIVE, &room, side);
    }
    scalar_scale(&inverse, &inverse, sign, 1);
    poly_scale(&density, &inverse);
    poly_mul_monomial(&density, monomial_power(integrator_differential(integrator, u), 1));
    poly_addmul(&value, &centre, &SCALAR(1));
    poly_substitute(&density, &density, u, &value);
    poly_substitute(p, p, atom, &value);
    poly_mul(p, p, &density);
    return true;
}

const Draw *draw_unit(Scalar *scale, Poly *offset, const Statement *statement, const Draw *draw) {
    if (draw->definition)
        return draw_has_density(draw) ? draw : NULL;
    if (draw->truncated || draw->values->len != 1 || draw->first_private != draw->atom->index - 1)
        return NULL;
    const Draw *unit = statement->draws->pdata[draw->first_private];
    return draw_has_density(unit) &&
                   poly_split_linear(scale, offset, poly_at(draw->values, 0), unit->atom) &&
                   !scalar_is_zero(scale)
               ? unit
               : NULL;
}

/* The sum that the value is, or else the first that it compares with 0. */
static const Poly *linear_part(const Poly *value) {
    FOR_TERMS (term, value) {
        const Atom *indicator = monomial_find(term->monomial, ATOM_POSITIVE, NULL);
        if (indicator)
            return poly_is_linear(&indicator->argument) ? &indicator->argument : NULL;
    }
    return poly_is_linear(value) ? value : NULL;
}

bool assign_dummy(Poly *p, const Statement *statement, const BackwardPass *pass) {
    if (!pass->integrator || statement->values->len != 1 || !statement->draws->len ||
        !statement->reads->len)
        return false;
    const Atom *target = statement->targets->pdata[0];
    const Draw *last = statement->draws->pdata[statement->draws->len - 1];
    const Poly *value = poly_at(statement->values, 0), *sum = linear_part(value);
    g_auto(Scalar) scale = SCALAR(1), slope = SCALAR(0);
    g_auto(Poly) offset = POLY_ZERO, rest = POLY_ZERO;
    const Draw *unit = draw_unit(&scale, &offset, statement, last);
    g_autoptr(GArray) plain = poly_by_powers(p, target);
    /* A Gaussian is better left as it is, for a shear. */
    if (!unit || !unit->has_low || !sum || (plain && sum == value) || !poly_is_linear(&offset) ||
        !poly_split_linear(&slope, &rest, sum, last->atom) || !scalar_is_rational(&slope) ||
        scalar_is_zero(&slope))
        return false;
    g_auto(Poly) whole = poly_atom(last->atom), draw = poly_minus(&whole, &rest), tied = POLY_ZERO,
                 others = POLY_ZERO;
    integrator_note_width(pass->integrator, &scale);
    poly_addmul(&rest, &offset, &slope);
    scalar_mul(&scale, &scale, &slope);
    scalar_div(&slope, &SCALAR(1), &slope);
    poly_scale(&draw, &slope);
    poly_substitute(&whole, value, last->atom, &draw);
    FOR_TERMS (term, p) {
        const Monomial *unused;
        poly_push(pass->blurs || monomial_involving(&unused, term->monomial, target) ? &tied
                                                                                     : &others,
                  term->monomial, &term->coefficient);
    }
    poly_substitute(&tied, &tied, target, &whole);
    BackwardPass quiet = *pass;
    quiet.error = NULL;
    if (!bind_dummy(&tied, last->atom, unit, &rest, &scale, &quiet))
        return false;
    poly_addmul(&tied, &others, &SCALAR(1));
    poly_replace(p, poly_take(&tied));
    return true;
}

Integrator *pass_integrator_new(const BackwardPass *pass) {
    return integrator_new(pass->program->ring, pass->program->facts, pass->conditions,
                          pass->used_facts);
}

/* 0 if it compares finite values only, 1 for linear comparisons, and 2 for others. */
static int hardness(const Statement *statement) {
    g_autoptr(GPtrArray) polys = g_ptr_array_new(), indicators = g_ptr_array_new();
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_collect(poly, ATOM_POSITIVE, indicators);
    int found = 0;
    FOR_EACH (const Atom, indicator, indicators) {
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&indicator->argument);
        FOR_EACH (const Atom, unknown, unknowns)
            if (unknown->kind == ATOM_DRAW || !statement_range(statement, unknown))
                found = MAX(found, 2 - poly_is_linear(&indicator->argument));
    }
    return found;
}

static const Node *find_comparison(const Node *node) {
    if (node->kind == NODE_COMPARE || node_is_call(node, "min") || node_is_call(node, "max") ||
        node_is_call(node, "abs"))
        return node;
    for (int i = 0; i < node->count; i++)
        if (find_comparison(node->children[i]))
            return node->kind == NODE_AND || node->kind == NODE_OR
                       ? node
                       : find_comparison(node->children[i]);
    return NULL;
}

static const Node *find_culprit(const Program *program) {
    g_autoptr(GPtrArray) statements = program_statements(program);
    const Node *culprit = NULL;
    int hardest = 1;
    FOR_EACH (const Statement, statement, statements)
        if (statement->code && find_comparison(statement->code->node) &&
            hardness(statement) >= hardest) {
            hardest = hardness(statement);
            culprit = find_comparison(statement->code->node);
        }
    return culprit;
}

static bool refuse_accumulated(const BackwardPass *pass) {
    const Node *culprit = find_culprit(pass->program);
    g_autofree char *text = culprit ? span_text(culprit->span) : g_strdup("the question");
    fail(pass->error, culprit ? culprit->span : NO_SPAN,
         "%s depends on a continuous value that carries over from one iteration to the next", text);
    return error_mark(pass->error, CAUSE_UNSOLVABLE);
}

static bool refuse_integral(const BackwardPass *pass) {
    const Error *trouble = pass->integrator->trouble;
    const Node *culprit = find_culprit(pass->program);
    if (trouble->cause != CAUSE_LIMIT) {
        fail(pass->error, NO_SPAN, "%s", trouble->message);
        return (trouble->hint && error_hint(pass->error, "%s", trouble->hint)) ||
               error_mark(pass->error, trouble->cause);
    }
    g_autofree char *text = culprit ? span_text(culprit->span) : NULL;
    if (text)
        fail(pass->error, culprit->span, "%s compares continuous values, and %s", text,
             trouble->message);
    else
        fail(pass->error, NO_SPAN, "this is a function of continuous values, and %s",
             trouble->message);
    error_hint(pass->error, "'simulate' estimates it");
    return error_mark(pass->error, trouble->cause);
}

bool pass_integrate(Poly *p, Effort effort, const BackwardPass *pass) {
    if (poly_has_function(p))
        integrate_dummies(p, effort, pass->integrator);
    if (pass->integrator->trouble)
        return refuse_integral(pass);
    return effort == EFFORT_PATIENT || require_defined(p, pass);
}

/* Pieces in a continuous value that accumulates multiply with every iteration, so no system of
 * moments closes over them. */
static bool is_endless(const Poly *p, const Program *program) {
    g_autoptr(GPtrArray) compared = g_ptr_array_new();
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind >= ATOM_POSITIVE)
                poly_collect(&power->atom->argument, ATOM_VARIABLE, compared);
    g_autoptr(GPtrArray) continuous = compared->len ? continuous_variables(program) : NULL;
    FOR_EACH (const Atom, variable, compared)
        if (g_ptr_array_find(continuous, variable, NULL) && is_accumulated(program, variable))
            return true;
    return false;
}

/* One integrator must order such pieces, or their conditions may not fit together. */
static bool has_symbolic_pieces(const Poly *p) {
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        FOR_TERMS (term, &indicator->argument)
            if (!scalar_is_numeric(&term->coefficient))
                return true;
    return false;
}

/* Thresholds that are ordered one at a time may be left with no room between them. */
static bool leaves_room(const Conditions *conditions, const BackwardPass *pass) {
    g_auto(Scalar) whole = SCALAR(0);
    bool room = conditions->len < 2 || conditions_compatible(conditions, pass->program->facts);
    for (guint i = 0; i < conditions->len; i++)
        room = room && (condition_at(conditions, i)->signs & SIGN_NOT_ZERO ||
                        condition_get_integer(&whole, condition_at(conditions, i)));
    return room ||
           fail(pass->error, NO_SPAN,
                "no one formula covers this: it splits into cases by the constants") ||
           error_hint(pass->error,
                      "give them values with 'with' or 'set', or bound them with 'assume'");
}

bool step_jointly(Poly *p, BackwardStep step, void *data, Effort effort, const BackwardPass *pass) {
    if (pass->integrator)
        return step(p, data, pass);
    g_auto(Poly) start = poly_copy(p);
    g_autoptr(Conditions) first = conditions_new(), second = conditions_new();
    g_autoptr(Error) error = NULL, later = NULL;
    BackwardPass own = *pass;
    own.conditions = first;
    own.error = &error;
    if (step(p, data, &own) && leaves_room(first, &own)) {
        conditions_extend(pass->conditions, first);
        return true;
    }
    if (error->cause == CAUSE_INVALID || error->cause == CAUSE_LIMIT)
        return error_pass(pass->error, &error);
    own.conditions = second;
    own.error = &later;
    g_autoptr(Integrator) integrator = own.integrator = pass_integrator_new(&own);
    poly_replace(p, poly_take(&start));
    bool stepped = step(p, data, &own) && (integrator->dummies->len || !second->len);
    if (stepped && is_endless(p, pass->program))
        return refuse_accumulated(pass);
    if (stepped && pass_integrate(p, effort, &own) && !integrator_dimension(integrator, p) &&
        require_defined(p, &own) && (effort == EFFORT_FINAL || !has_symbolic_pieces(p))) {
        conditions_extend(pass->conditions, second);
        return true;
    }
    bool tells_more = later && integrator->dummies->len &&
                      (error->cause != CAUSE_DIVERGENT || later->cause > error->cause);
    return error_pass(pass->error, tells_more ? &later : &error);
}
