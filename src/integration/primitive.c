/* All is integration by parts: one factor is integrated, and the derivative of the others has a
 * lower degree in erf, or else in u. */
#include "integration/primitive.h"

#include "algebra/elementary.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/pieces.h"

/* rest * u^power * growth * rotation * erfs */
typedef struct {
    const Atom *u, *growth, *rotation;
    const Monomial *rest, *erfs;
    int power;
    Scalar square, frequency;
    Poly slope, offset; /* with the square, the parts of the exponent */
} Shape;

static void shape_clear(Shape *shape) {
    scalar_clear(&shape->square);
    scalar_clear(&shape->frequency);
    poly_clear(&shape->slope);
    poly_clear(&shape->offset);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shape, shape_clear)

#define SHAPE_OF(dummy) ((Shape){dummy, .square = SCALAR(0), .frequency = SCALAR(0)})

static bool read_exponent(Shape *shape, const Atom *growth) {
    g_autoptr(GArray) parts = poly_by_powers(&growth->argument, shape->u);
    if (!parts || parts->len > 3 || !poly_is_constant(poly_at(parts, 2)))
        return false;
    shape->growth = growth;
    scalar_set(&shape->square, poly_constant_term(poly_at(parts, 2)));
    shape->slope = poly_take(poly_at(parts, 1));
    shape->offset = poly_take(poly_at(parts, 0));
    return !scalar_is_zero(&shape->square) || poly_is_constant(&shape->slope);
}

static bool read_shape(Shape *shape, const Monomial *m) {
    const Monomial *own = monomial_involving(&shape->rest, m, shape->u);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    FOR_POWERS (power, own) {
        const Atom *atom = power->atom;
        bool rotates = atom->kind == ATOM_COS || atom->kind == ATOM_SIN;
        if (atom == shape->u)
            shape->power = power->exponent;
        else if (atom->kind == ATOM_ERF &&
                 poly_split_linear(&slope, &rest, &atom->argument, shape->u))
            shape->erfs = monomial_mul(shape->erfs, monomial_power(atom, power->exponent));
        else if (rotates && poly_split_linear(&shape->frequency, &rest, &atom->argument, shape->u))
            shape->rotation = atom;
        else if (atom->kind != ATOM_EXP || !read_exponent(shape, atom))
            return false;
    }
    return !shape->rotation || (scalar_is_zero(&shape->square) && !shape->erfs);
}

bool has_plain_integral(const Poly *integrand, const Atom *u, bool whole_line) {
    FOR_TERMS (term, integrand) {
        g_auto(Shape) shape = SHAPE_OF(u);
        if (!read_shape(&shape, term->monomial) || shape.erfs ||
            !(whole_line || scalar_is_zero(&shape.square)))
            return false;
    }
    return true;
}

static Scalar root_of_pi(const Integrator *integrator) {
    Scalar root = SCALAR(0);
    scalar_set_pi(&root, ring_field(integrator->ring));
    scalar_sqrt(&root, ring_field(integrator->ring), &root);
    return root;
}

/* What one step makes of a term: its integral is `value` plus that of `pending`. */
typedef struct {
    Poly value, pending;
} Parts;

static void parts_clear(Parts *parts) {
    poly_clear(&parts->value);
    poly_clear(&parts->pending);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parts, parts_clear)

static void by_parts(Parts *parts, const Poly *integrated, const Shape *shape, int power) {
    const Monomial *others = monomial_mul(monomial_power(shape->u, power), shape->erfs);
    parts->value = poly_copy(integrated);
    poly_mul_monomial(&parts->value, others);
    g_auto(Poly) product = poly_monomial(others), slope = poly_derivative(&product, shape->u);
    poly_scale(&slope, &SCALAR(-1));
    poly_add_product(&parts->pending, integrated, &slope);
}

static bool step_wave(Parts *parts, const Shape *shape, Integrator *integrator) {
    const Scalar *slope = poly_constant_term(&shape->slope);
    g_auto(Scalar) norm = SCALAR(0), turn = scalar_copy(&shape->frequency);
    g_auto(Poly) wave = POLY_ZERO;
    if (shape->rotation) {
        bool is_cosine = shape->rotation->kind == ATOM_COS;
        scalar_scale(&turn, &turn, is_cosine ? 1 : -1, 1);
        poly_function(&wave, integrator->ring, is_cosine ? ATOM_SIN : ATOM_COS,
                      &shape->rotation->argument);
        poly_scale(&wave, &turn);
    }
    poly_push(&wave, shape->rotation ? monomial_power(shape->rotation, 1) : NULL, slope);
    poly_settle(&wave);
    scalar_mul(&norm, &turn, &turn);
    scalar_addmul(&norm, slope, slope);
    if (!integrator_require_divisor(integrator, scalar_is_zero(slope) ? &turn : slope))
        return false;
    scalar_div(&norm, &SCALAR(1), &norm);
    poly_scale(&wave, &norm);
    poly_mul_monomial(&wave, shape->growth ? monomial_power(shape->growth, 1) : NULL);
    by_parts(parts, &wave, shape, shape->power);
    return true;
}

/* The exponent is square*(u + shift)^2 + height. */
static bool step_bell(Parts *parts, const Shape *shape, const Poly *shift, Integrator *integrator) {
    g_auto(Scalar) width = SCALAR(0), factor = root_of_pi(integrator);
    g_auto(Poly) height = POLY_ZERO, erf = poly_atom(shape->u);
    scalar_neg(&width, &shape->square);
    poly_mul(&height, shift, shift);
    poly_scale(&height, &width);
    poly_addmul(&height, &shape->offset, &SCALAR(1));
    integrator_sqrt(&width, integrator, &width);
    poly_addmul(&erf, shift, &SCALAR(1));
    poly_scale(&erf, &width);
    poly_function(&erf, integrator->ring, ATOM_ERF, &erf);
    pieces_simplify(&erf, integrator);
    if (integrator->trouble ||
        (shape->erfs && (shape->erfs->length > 1 ||
                         shape->erfs->powers->atom != erf.terms->monomial->powers->atom)))
        return false;
    scalar_div(&factor, &factor, &width);
    scalar_scale(&factor, &factor, 1, 2 * ((ulong)monomial_degree(shape->erfs) + 1));
    parts->value = poly_times(&erf, &factor);
    poly_mul_monomial(&parts->value, shape->erfs);
    poly_mul_applied(&parts->value, integrator->ring, ATOM_EXP, &height, 1);
    return true;
}

static bool step_gaussian(Parts *parts, const Shape *shape, Integrator *integrator) {
    g_auto(Scalar) factor = SCALAR(0);
    scalar_neg(&factor, &shape->square);
    if ((shape->erfs || !shape->power) ? !integrator_require_positive(integrator, &factor)
                                       : !integrator_require_divisor(integrator, &factor))
        return false;
    scalar_div(&factor, &(Scalar){{1, 2}, NULL}, &shape->square);
    g_auto(Poly) shift = poly_times(&shape->slope, &factor), bell = poly_atom(shape->growth);
    if (!shape->power)
        return step_bell(parts, shape, &shift, integrator);
    poly_mul(&parts->pending, &shift, &bell);
    poly_mul_monomial(&parts->pending,
                      monomial_mul(monomial_power(shape->u, shape->power - 1), shape->erfs));
    poly_scale(&parts->pending, &SCALAR(-1));
    poly_scale(&bell, &factor);
    by_parts(parts, &bell, shape, shape->power - 1);
    return true;
}

static bool step(Parts *parts, const Shape *shape, Integrator *integrator) {
    if (!scalar_is_zero(&shape->square))
        return step_gaussian(parts, shape, integrator);
    if (shape->growth || shape->rotation)
        return step_wave(parts, shape, integrator);
    g_auto(Poly) power = POLY_ZERO;
    poly_push(&power, monomial_power(shape->u, shape->power + 1),
              &(Scalar){{1, shape->power + 1}, NULL});
    by_parts(parts, &power, shape, 0);
    return true;
}

void add_primitive(Poly *value, Poly *remainder, const Poly *integrand, const Atom *u,
                   Integrator *integrator) {
    g_auto(Poly) pending = poly_copy(integrand);
    while (pending.length && !integrator->trouble) {
        g_auto(Poly) now = poly_take(&pending);
        FOR_TERMS (term, &now) {
            g_auto(Shape) shape = SHAPE_OF(u);
            g_auto(Parts) parts = {POLY_ZERO, POLY_ZERO};
            if (!read_shape(&shape, term->monomial) || !step(&parts, &shape, integrator)) {
                poly_push(remainder, term->monomial, &term->coefficient);
                continue;
            }
            poly_push_multiple(value, &parts.value, shape.rest, &term->coefficient);
            poly_push_multiple(&pending, &parts.pending, shape.rest, &term->coefficient);
        }
        poly_settle(&pending);
        pieces_simplify(&pending, integrator);
    }
    poly_settle(remainder);
    poly_settle(value);
    pieces_simplify(value, integrator);
}

static bool decays(const Monomial *m, const Atom *u, int side, Integrator *integrator) {
    const Atom *growth = monomial_find(m, ATOM_EXP, u);
    g_auto(Shape) shape = SHAPE_OF(u);
    if (!growth || !read_exponent(&shape, growth))
        return false;
    g_auto(Scalar) rate = SCALAR(0);
    if (scalar_is_zero(&shape.square))
        scalar_scale(&rate, poly_constant_term(&shape.slope), -side, 1);
    else
        scalar_neg(&rate, &shape.square);
    return integrator_require_positive(integrator, &rate);
}

/* An erf nears its limit faster than any of the other factors can grow. */
Poly take_limit(Poly *value, const Atom *u, int side, Integrator *integrator) {
    g_autoptr(GPtrArray) erfs = g_ptr_array_new();
    poly_collect(value, ATOM_ERF, erfs);
    FOR_EACH (const Atom, erf, erfs) {
        g_auto(Poly) slope = poly_partial(&erf->argument, u);
        if (!slope.length)
            continue;
        int sign = side * integrator_sign(integrator, poly_constant_term(&slope));
        g_auto(Poly) end = poly_constant(&SCALAR(sign));
        poly_substitute(value, value, erf, &end);
    }
    Poly limit = POLY_ZERO, endless = POLY_ZERO;
    FOR_TERMS (term, value) {
        const Monomial *rest;
        if (!monomial_involving(&rest, term->monomial, u))
            poly_push(&limit, rest, &term->coefficient);
        else if (!decays(term->monomial, u, side, integrator))
            poly_push(&endless, term->monomial, &term->coefficient);
    }
    poly_replace(value, endless);
    return limit;
}
