/* Each term is u^k * exp(a*u + A) * cos(b*u + B) or the like, so all come down to
 * E[u^k * exp((a + I*b)*u)]: a derivative of the mgf, or with thresholds an integral of the
 * density. */
#include "moments/functions.h"

#include "algebra/elementary.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "model/evaluate.h"
#include "moments/formulas.h"
#include "moments/integrals.h"
#include "moments/joint.h"
#include "moments/masses.h"
#include "syntax/definition.h"

typedef struct {
    Integral integral;
    Poly rest;  /* the factors without the draw */
    Poly phase; /* B */
    const Atom *rotation;
} Integrand;

static void integrand_clear(Integrand *integrand) {
    integral_clear(&integrand->integral);
    poly_clear(&integrand->rest);
    poly_clear(&integrand->phase);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Integrand, integrand_clear)

static bool mentions_function(const Poly *p, AtomKind kind, const Atom *variable) {
    g_autoptr(GPtrArray) functions = g_ptr_array_new();
    poly_collect(p, kind, functions);
    FOR_EACH (const Atom, function, functions)
        if (atom_mentions(function, variable))
            return true;
    return false;
}

/* The first statement with a function of this kind of a variable that has no range there. */
static const Statement *find_origin(const Program *program, const Atom *function,
                                    const Atom **variable) {
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    statements_flatten(program->body, statements);
    statements_flatten(program->init, statements);
    for (int exact = 1; exact >= 0; exact--)
        FOR_EACH (const Statement, statement, statements) {
            g_autoptr(GPtrArray) polys = g_ptr_array_new();
            statement_polys(statement, polys);
            FOR_EACH (const Atom, read, statement->reads)
                FOR_EACH (const Poly, poly, polys)
                    if (!statement_range(statement, read) &&
                        (!exact || atom_mentions(function, read)) &&
                        (mentions_function(poly, function->kind, read) ||
                         (function->kind == ATOM_SIN && mentions_function(poly, ATOM_COS, read)) ||
                         (function->kind == ATOM_COS && mentions_function(poly, ATOM_SIN, read)))) {
                        *variable = read;
                        return statement;
                    }
        }
    return NULL;
}

bool refuse_function(const Program *program, const Atom *function, Error **error) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(&function->argument, ATOM_VARIABLE, variables);
    const Atom *variable = variables->len ? variables->pdata[0] : NULL;
    const Statement *origin = find_origin(program, function, &variable);
    Span span = origin ? origin->span : NO_SPAN;
    if (function->kind > ATOM_POSITIVE)
        fail(error, span, "%s depends on %s, which is unbounded or has too many values to list",
             function->kind == ATOM_FLOOR        ? "a whole part or a remainder"
             : function->kind == ATOM_RECIPROCAL ? "a divisor"
                                                 : "a root, a logarithm or a power",
             variable ? variable->name : "a draw");
    else if (!variable)
        fail(error, span, "%s",
             function->kind == ATOM_POSITIVE
                 ? "a draw can be compared with a constant only, and linearly"
                 : "the argument of sin, cos or exp must be linear in each continuous draw");
    else if (function->kind == ATOM_POSITIVE)
        fail(error, span,
             "a condition depends on %s, which is unbounded or has too many values to list",
             variable->name);
    else
        fail(error, span,
             "sin, cos or exp depends on %s, which is neither finite-valued nor a sum of "
             "independent draws, or else it multiplies a variable that depends on itself",
             variable->name);
    g_autofree char *start = variable ? program_initial_name(program, variable->name) : NULL;
    if (start && function->kind == ATOM_POSITIVE && program_has_constant(program, start) &&
        !g_hash_table_contains(program->bindings, start))
        error_hint(error,
                   "%s starts at the constant %s: give it a number with 'init', or 'simulate'",
                   variable->name, start);
    return error_mark(error, CAUSE_UNSOLVABLE);
}

/* Writes the argument as square*u^2 + slope*u + rest, if it is of that form. */
static bool split_argument(Scalar *square, Scalar *slope, Poly *rest, const Poly *argument,
                           const Atom *u) {
    FOR_TERMS (term, argument) {
        if (term->monomial == monomial_power(u, 1))
            scalar_set(slope, &term->coefficient);
        else if (square && term->monomial == monomial_power(u, 2))
            scalar_set(square, &term->coefficient);
        else
            poly_push(rest, term->monomial, &term->coefficient);
    }
    return !poly_mentions(rest, u);
}

/* The factors by which definitions scale their draws, as high - low in a uniform one. */
static void add_scales(Conditions *positive, const Statement *statement) {
    FOR_EACH (const Draw, draw, statement->draws) {
        if (draw->values->len != 1)
            continue;
        FOR_TERMS (term, poly_at(draw->values, 0))
            if (term->monomial && !scalar_is_numeric(&term->coefficient))
                conditions_add(positive, &term->coefficient, SIGN_POSITIVE);
    }
}

/* Where the facts leave the sign open, this picks the likelier, and the same for all multiples. */
static bool is_rising(const Scalar *slope, const BackwardPass *pass) {
    Signs signs = pass_signs(pass, slope) & SIGN_NOT_ZERO;
    if (signs != SIGN_NOT_ZERO)
        return signs == SIGN_POSITIVE;
    g_autoptr(Conditions) usual = conditions_new();
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    statements_flatten(pass->program->init, statements);
    statements_flatten(pass->program->body, statements);
    FOR_EACH (const Statement, statement, statements)
        add_scales(usual, statement);
    signs = scalar_signs(slope, usual) & SIGN_NOT_ZERO;
    g_auto(Scalar) primitive = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &primitive, slope);
    return signs == SIGN_NOT_ZERO ? fmpq_sgn(&content) > 0 : signs == SIGN_POSITIVE;
}

static bool add_threshold(Integrand *integrand, const Scalar *slope, const Poly *rest,
                          const BackwardPass *pass) {
    bool rising = is_rising(slope, pass);
    if (!poly_is_constant(rest) ||
        !pass_require(pass, slope, rising ? SIGN_POSITIVE : SIGN_NEGATIVE))
        return false;
    g_auto(Scalar) point = SCALAR(0);
    scalar_div(&point, poly_constant_term(rest), slope);
    scalar_neg(&point, &point);
    integral_restrict(&integrand->integral, !rising, &point, pass);
    return true;
}

static bool add_function(Integrand *integrand, const Atom *function, const Atom *u,
                         const BackwardPass *pass) {
    Integral *integral = &integrand->integral;
    g_auto(Scalar) slope = SCALAR(0), i = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    if (function->kind > ATOM_POSITIVE ||
        !split_argument(function->kind == ATOM_EXP ? &integral->square : NULL, &slope, &rest,
                        &function->argument, u))
        return false;
    if (function->kind == ATOM_POSITIVE)
        return add_threshold(integrand, &slope, &rest, pass);
    if (function->kind == ATOM_EXP) {
        poly_function(&rest, u->ring, ATOM_EXP, &rest);
        poly_mul(&integrand->rest, &integrand->rest, &rest);
    } else {
        scalar_set_i(&i, ring_field(u->ring));
        scalar_mul(&slope, &slope, &i);
        integrand->rotation = function;
        integrand->phase = poly_take(&rest);
    }
    scalar_add(&integral->slope, &integral->slope, &slope);
    return true;
}

static bool involves(const Atom *atom, const void *u) {
    return atom_mentions(atom, u);
}

static bool read_term(Integrand *integrand, const Term *term, const Atom *u,
                      const BackwardPass *pass) {
    const Monomial *rest, *own = monomial_split(&rest, term->monomial, involves, u);
    poly_push(&integrand->rest, rest, &term->coefficient);
    FOR_POWERS (power, own) {
        if (power->atom == u)
            integrand->integral.power = power->exponent;
        else if (!add_function(integrand, power->atom, u, pass))
            return refuse_function(pass->program, power->atom, pass->error);
    }
    return true;
}

/* `mean` is E[u^k * exp((a + I*b)*u)]. */
static void add_result(Poly *sum, const Integrand *integrand, const Poly *mean) {
    g_auto(Poly) value = poly_copy(mean), turn = poly_copy(&integrand->phase), other = POLY_ZERO;
    const Atom *rotation = integrand->rotation;
    if (rotation) {
        g_auto(Scalar) i = SCALAR(0);
        scalar_set_i(&i, ring_field(rotation->ring));
        poly_scale(&turn, &i);
        poly_complex_exp(&turn, rotation->ring, &turn);
        poly_mul(&turn, &turn, &value);
        bool is_cosine = rotation->kind == ATOM_COS;
        poly_complex_parts(is_cosine ? &value : &other, is_cosine ? &other : &value, &turn);
    }
    poly_add_product(sum, &value, &integrand->rest);
}

static bool set_support(Integral *integral, const Draw *draw) {
    integral->bounded[0] = draw->has_low;
    integral->bounded[1] = draw->has_high;
    scalar_set(&integral->ends[0], poly_constant_term(&draw->low));
    scalar_set(&integral->ends[1], poly_constant_term(&draw->high));
    return poly_is_constant(&draw->low) && poly_is_constant(&draw->high);
}

static bool average_term(Poly *sum, const Term *term, const Draw *draw, bool by_density,
                         const BackwardPass *pass) {
    g_auto(Integrand) integrand = {
        {0, SCALAR(0), SCALAR(0), {SCALAR(0), SCALAR(0)}, {false, false}},
        POLY_ZERO,
        POLY_ZERO,
        NULL};
    Integral *integral = &integrand.integral;
    if (by_density && !set_support(integral, draw))
        return fail(pass->error, NO_SPAN, "the support of this draw depends on the variables");
    if (!read_term(&integrand, term, draw->atom, pass))
        return false;
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(GArray) means =
        by_density ? NULL : formula_mgf_derivatives(draw, &integral->slope, integral->power, pass);
    if (by_density ? !integral_value(&value, integral, pass) : !means)
        return false;
    g_auto(Poly) mean = means ? poly_copy(poly_at(means, integral->power)) : poly_constant(&value);
    add_result(sum, &integrand, &mean);
    return true;
}

/* The first function of the draw that an mgf cannot average, if any. */
static const Atom *beyond_mgf(const Poly *p, const Atom *u) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            g_auto(Scalar) slope = SCALAR(0);
            g_auto(Poly) rest = POLY_ZERO;
            if (atom_is_function(atom) && atom_mentions(atom, u) &&
                (atom->kind >= ATOM_POSITIVE ||
                 !split_argument(NULL, &slope, &rest, &atom->argument, u)))
                return atom;
        }
    return NULL;
}

static bool multiply_by_density(Poly *p, const Draw *draw, const BackwardPass *pass) {
    g_auto(Poly) density = poly_atom(draw->atom);
    g_auto(Poly) value = poly_copy(&density);
    if (!draw_density(&density, draw, &value, pass))
        return false;
    poly_mul(p, p, &density);
    poly_linearise(p);
    return true;
}

bool refuse_draw(const Draw *draw, bool compared, Error **error) {
    g_autofree char *text = span_text(draw->node->span);
    const char *use = compared ? "a condition on" : "this function of";
    if (!draw->integer)
        fail(error, NO_SPAN,
             "%s %s needs a density that can be integrated exactly, and it has none", use, text);
    else if (!definition_clause(draw->definition, "mass"))
        fail(error, NO_SPAN, "%s %s needs its mass, and its definition gives none", use, text);
    else
        fail(error, NO_SPAN,
             "%s %s is a sum over too many values, or over a symbolic number of them", use, text);
    return error_mark(error, CAUSE_UNSOLVABLE);
}

static bool fail_without_density(const Draw *draw, const Atom *obstacle, const BackwardPass *pass) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    if (obstacle)
        poly_collect(&obstacle->argument, ATOM_VARIABLE, variables);
    if (variables->len)
        return refuse_function(pass->program, obstacle, pass->error);
    return refuse_draw(draw, obstacle && obstacle->kind == ATOM_POSITIVE, pass->error);
}

/* Only a total that is provably another number counts against a density. */
bool check_density(const Draw *draw, const BackwardPass *pass) {
    FOR_EACH (const Line, line, pass->program->library)
        if (line->node == draw->definition)
            return true;
    g_autoptr(Conditions) ignored = conditions_new();
    BackwardPass quiet = {pass->program, ignored, .used_facts = &(bool){false}};
    g_auto(Poly) density = poly_monomial(NULL), excess = poly_constant(&SCALAR(-1));
    if (!multiply_by_density(&density, draw, &quiet))
        return true;
    FOR_TERMS (term, &density)
        if (!average_term(&excess, term, draw, true, &quiet))
            return true;
    const Scalar *value = poly_constant_term(&excess);
    return !poly_is_constant(&excess) || !scalar_is_numeric(value) ||
           scalar_vanishes(value) != TRUTH_NO ||
           fail(pass->error, definition_clause(draw->definition, "density")->children[1]->span,
                "%s is not a distribution: its density does not integrate to 1",
                draw->definition->name);
}

bool average_functions(Poly *p, const Draw *draw, const BackwardPass *pass) {
    const Atom *obstacle = beyond_mgf(p, draw->atom);
    bool by_density = obstacle || !definition_clause(draw->definition, "mgf");
    if (by_density && has_finite_mass(draw))
        return average_by_mass(p, draw, pass);
    if (by_density && !multiply_by_density(p, draw, pass))
        return fail_without_density(draw, obstacle, pass);
    if (by_density && !check_density(draw, pass))
        return false;
    g_auto(Poly) sum = POLY_ZERO;
    FOR_TERMS (term, p)
        if (!average_term(&sum, term, draw, by_density, pass))
            return false;
    poly_replace(p, poly_take(&sum));
    return true;
}
