#include "stopping/splitting.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "model/whole.h"
#include "stopping/prover.h"

enum { LONGEST_VALUE = 300 /* terms */, HIGHEST_POWER = 60 };

static bool check_size(const Runner *runner, const GPtrArray *paths) {
    if (paths->len <= LIMIT_PATHS)
        return true;
    fail(runner->error, NO_SPAN, "the ways through the statements exceed the limit of %d",
         LIMIT_PATHS);
    return error_mark(runner->error, CAUSE_UNSUITED);
}

Poly path_resolve(const Tracer *tracer, const Path *path, const Poly *p, int first) {
    if (poly_is_constant(p))
        return poly_copy(p);
    g_autoptr(Substitution) substitution = substitution_new();
    guint length = tracer->variables->len;
    for (guint i = 0; i < path->values->len && (i < length || first < G_MAXINT); i++) {
        const Atom *atom = i < length ? tracer->variables->pdata[i]
                                      : ring_draw(tracer->program.ring, first + (int)(i - length));
        if (poly_mentions(p, atom))
            substitution_bind(substitution, atom, poly_at(path->values, i));
    }
    Poly value = POLY_ZERO;
    substitution_apply(&value, substitution, p);
    return value;
}

/* Takes over the value. */
static void add_outcome(GPtrArray *paths, const Path *path, const Poly *weight, Poly value) {
    Path *copy = path_copy(path);
    poly_mul(&copy->weight, &copy->weight, weight);
    poly_array_add(copy->values, value);
    if (copy->weight.length)
        g_ptr_array_add(paths, copy);
    else
        path_free(copy);
}

/* The draw itself if it is fixed, and else a new one whose parameters are those on the path. */
static const Draw *instantiate(Tracer *tracer, const Path *path, const Draw *draw, int first) {
    if (draw_is_fixed(draw) && poly_is_constant(&draw->low) && poly_is_constant(&draw->high))
        return draw;
    Draw *copy = draw_new(draw->node);
    copy->atom = ring_draw(tracer->program.ring, (int)tracer->noises->draws->len);
    copy->first_private = copy->atom->index;
    copy->definition = node_ref(draw->definition);
    FOR_EACH (const char, name, draw->names) {
        g_ptr_array_add(copy->names, g_strdup(name));
        poly_array_add(copy->arguments,
                       path_resolve(tracer, path, poly_at(draw->arguments, name_index), first));
    }
    copy->low = path_resolve(tracer, path, &draw->low, first);
    copy->high = path_resolve(tracer, path, &draw->high, first);
    copy->has_low = draw->has_low;
    copy->has_high = draw->has_high;
    copy->integer = draw->integer;
    g_ptr_array_add(tracer->noises->draws, copy);
    return copy;
}

static bool get_ends(slong ends[2], const Draw *draw, int widest) {
    return draw->integer && draw->has_low && draw->has_high && poly_is_constant(&draw->low) &&
           poly_is_constant(&draw->high) &&
           scalar_get_si(&ends[0], poly_constant_term(&draw->low), -G_MAXINT, G_MAXINT) &&
           scalar_get_si(&ends[1], poly_constant_term(&draw->high), ends[0], ends[0] + widest - 1);
}

static bool split_values(const Runner *runner, GPtrArray *paths, const Path *path, const Draw *draw,
                         const slong ends[2]) {
    g_auto(Poly) above = poly_monomial(NULL);
    for (slong k = ends[0]; k <= ends[1]; k++) {
        g_auto(Poly) beyond = poly_atom(draw->atom);
        poly_add_constant(&beyond, &SCALAR(-k));
        poly_function(&beyond, runner->tracer->program.ring, ATOM_POSITIVE, &beyond);
        if (!tracer_mean(&beyond, runner->tracer, runner->error))
            return false;
        g_auto(Poly) mass = poly_difference(&above, &beyond);
        add_outcome(paths, path, &mass, poly_constant(&SCALAR(k)));
        poly_replace(&above, poly_take(&beyond));
    }
    return true;
}

/* A truncated draw keeps its own private draws, so these must not depend on the path. */
static bool is_self_contained(const Tracer *tracer, const Draw *draw) {
    g_autoptr(GPtrArray) polys = g_ptr_array_new(), used = g_ptr_array_new();
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    for (int i = draw->first_private; i <= draw->atom->index; i++)
        g_ptr_array_add(own, tracer->noises->draws->pdata[i]);
    statement_polys(&(Statement){.draws = own}, polys);
    FOR_EACH (const Poly, poly, polys) {
        poly_collect(poly, ATOM_VARIABLE, used);
        poly_collect(poly, ATOM_DRAW, used);
    }
    FOR_EACH (const Atom, atom, used)
        if (atom->kind != ATOM_DRAW || atom->index < draw->first_private)
            return false;
    return true;
}

static bool split_one(const Runner *runner, GPtrArray *paths, const Path *path, const Draw *draw,
                      int first) {
    Tracer *tracer = runner->tracer;
    if (draw->truncated && !is_self_contained(tracer, draw))
        return fail(runner->error, draw->node->span,
                    "a truncated draw cannot depend on the variables");
    if (!draw->definition && !draw->truncated) {
        for (guint i = 0; i < draw->values->len; i++) {
            g_auto(Poly) weight = path_resolve(tracer, path, poly_at(draw->weights, i), first);
            add_outcome(paths, path, &weight,
                        path_resolve(tracer, path, poly_at(draw->values, i), first));
        }
        return true;
    }
    const Draw *own = instantiate(tracer, path, draw, first);
    slong ends[2];
    if (!own->truncated && get_ends(ends, own, runner->widest) && draw_is_fixed(own))
        return split_values(runner, paths, path, own, ends);
    g_auto(Poly) one = poly_monomial(NULL);
    add_outcome(paths, path, &one, poly_atom(own->atom));
    return true;
}

bool split_draw(const Runner *runner, GPtrArray *paths, int first, int index) {
    const Draw *draw = runner->tracer->noises->draws->pdata[index];
    for (guint left = paths->len; left--;) {
        g_autoptr(Path) path = g_ptr_array_steal_index(paths, 0);
        if (!split_one(runner, paths, path, draw, first) || !check_size(runner, paths))
            return false;
    }
    return true;
}

/* An innermost comparison in p. */
static const Atom *find_comparison(const Poly *p, bool of_draws) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom, *inner = find_comparison(&atom->argument, of_draws);
            if (inner)
                return inner;
            if (atom->kind == ATOM_POSITIVE &&
                (of_draws || !poly_has_kind(&atom->argument, ATOM_DRAW)))
                return atom;
        }
    return NULL;
}

static const Atom *next_comparison(const Path *path) {
    const Atom *found = find_comparison(&path->weight, false);
    for (guint i = 0; !found && i < path->values->len; i++)
        found = find_comparison(poly_at(path->values, i), true);
    return found;
}

static Path *with_value(const Path *path, const Atom *atom, const Poly *value) {
    Path *copy = path_copy(path);
    poly_substitute(&copy->weight, &copy->weight, atom, value);
    for (guint i = 0; i < copy->values->len; i++)
        if (poly_mentions(poly_at(copy->values, i), atom))
            poly_substitute(poly_at(copy->values, i), poly_at(copy->values, i), atom, value);
    return copy;
}

static bool is_used_before(const Tracer *tracer, const Path *path, const Atom *atom) {
    FOR_CONSTRAINTS(fact, path->facts)
    if (poly_mentions(&fact->value, atom))
        return true;
    FOR_EACH (const Draw, draw, tracer->noises->draws)
        for (guint i = 0; draw->definition && i < draw->arguments->len; i++)
            if (poly_mentions(poly_at(draw->arguments, i), atom))
                return true;
    return poly_mentions(&path->weight, atom);
}

/* For a comparison slope*u + rest > 0 of a fresh uniform draw u with the state: the threshold of u.
 * Returns u, or NULL. */
static const Atom *find_threshold(Poly *threshold, bool *above, const Tracer *tracer,
                                  const Path *path, const Poly *argument) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    poly_collect(argument, ATOM_DRAW, draws);
    const Atom *u = draws->len == 1 ? draws->pdata[0] : NULL;
    if (!u ||
        !(tracer_draw_is(tracer, tracer_draw(tracer, u), "unit") ||
          tracer_draw_is(tracer, tracer_draw(tracer, u), "discreteuniform")) ||
        poly_degree_in(argument, u) != 1 || is_used_before(tracer, path, u))
        return NULL;
    g_auto(Poly) slope = poly_coefficient(argument, u, 1);
    poly_replace(threshold, poly_coefficient(argument, u, 0));
    const Scalar *rate = poly_constant_term(&slope);
    Signs signs = scalar_signs(rate, tracer->program.facts);
    if (!poly_is_constant(&slope) || (signs != SIGN_POSITIVE && signs != SIGN_NEGATIVE) ||
        poly_is_constant(threshold) || poly_mentions(threshold, u))
        return NULL;
    g_auto(Scalar) factor = SCALAR(-1);
    scalar_div(&factor, &factor, rate);
    poly_scale(threshold, &factor);
    *above = signs == SIGN_POSITIVE;
    return u;
}

/* max(0, min(1, p)), with one case for the whole closed interval. */
static void clamp(Poly *p, Ring *ring) {
    g_auto(Poly) excess = poly_copy(p), test = POLY_ZERO;
    poly_add_constant(&excess, &SCALAR(-1));
    poly_function(&test, ring, ATOM_POSITIVE, &excess);
    poly_mul(&excess, &excess, &test);
    poly_replace(&test, poly_negated(p));
    poly_function(&test, ring, ATOM_POSITIVE, &test);
    poly_replace(&test, poly_complement(&test));
    poly_mul(p, p, &test);
    poly_addmul(p, &excess, &SCALAR(-1));
}

/* Turns a threshold into the share of a die's faces below it, before that is clamped. */
static bool share_of_faces(Poly *cut, Tracer *tracer, const Draw *die, bool inclusive) {
    g_auto(Poly) faces = poly_difference(&die->high, &die->low);
    g_autoptr(Conditions) needs = conditions_new();
    poly_add_constant(&faces, &SCALAR(1));
    if (!draw_is_fixed(die) || tracer_has_unknown(tracer, cut) ||
        !poly_is_whole(cut, tracer->source, needs))
        return false;
    conditions_extend(tracer->where, needs);
    conditions_extend(tracer->program.facts, needs);
    g_auto(Scalar) share = SCALAR(1);
    scalar_div(&share, &share, poly_constant_term(&faces));
    poly_addmul(cut, &die->low, &SCALAR(-1));
    poly_add_constant(cut, &SCALAR(inclusive));
    poly_scale(cut, &share);
    return true;
}

/* On either side of its threshold a uniform draw is uniform again, over a shorter interval.
 * Of a die nothing more is then known. */
static bool split_uniform(Tracer *tracer, GPtrArray *open, const Path *path,
                          const Atom *comparison) {
    g_auto(Poly) cut = POLY_ZERO;
    bool above = false;
    const Atom *u = find_threshold(&cut, &above, tracer, path, &comparison->argument);
    const Draw *draw = u ? tracer_draw(tracer, u) : NULL;
    if (!u || (draw->integer && !share_of_faces(&cut, tracer, draw, above)))
        return false;
    clamp(&cut, tracer->program.ring);
    for (int upper = 0; upper < 2; upper++) {
        g_auto(Poly) truth = poly_constant(&SCALAR(upper == above)), value = poly_atom(u);
        g_auto(Poly) width = upper ? poly_complement(&cut) : poly_copy(&cut);
        poly_mul(&value, &value, &width);
        poly_addmul(&value, &cut, &SCALAR(upper));
        if (draw->integer)
            poly_replace(&value, poly_atom(tracer_opaque_draw(tracer, draw)));
        g_autoptr(Path) decided = with_value(path, comparison, &truth);
        Path *side = with_value(decided, u, &value);
        poly_mul(&side->weight, &side->weight, &width);
        g_ptr_array_add(open, side);
    }
    return true;
}

static void split_at(Tracer *tracer, GPtrArray *open, const Path *path, const Atom *comparison) {
    const Poly *argument = &comparison->argument;
    g_autoptr(Constraints) known = path_knowledge(path, NULL);
    bool random = poly_has_kind(argument, ATOM_DRAW);
    bool holds = proves_signs(tracer, known, argument, SIGN_POSITIVE);
    bool decided = holds || proves_signs(tracer, known, argument, SIGN_NOT_POSITIVE);
    if (!decided && random && split_uniform(tracer, open, path, comparison))
        return;
    for (int truth = 0; truth < 2; truth++) {
        if (decided && truth != holds)
            continue;
        g_auto(Poly) value = poly_constant(&SCALAR(truth)), indicator = poly_atom(comparison);
        Path *side = with_value(path, comparison, &value);
        g_ptr_array_add(open, side);
        if (decided)
            continue;
        constraints_add(random ? side->facts : side->conditions, argument,
                        truth ? SIGN_POSITIVE : SIGN_NOT_POSITIVE);
        if (!truth)
            poly_replace(&indicator, poly_complement(&indicator));
        if (random)
            poly_mul(&side->weight, &side->weight, &indicator);
    }
}

static bool is_modest(const Path *path) {
    for (guint i = 0; i < path->values->len; i++)
        FOR_TERMS (term, poly_at(path->values, i))
            if (poly_at(path->values, i)->length > LONGEST_VALUE ||
                monomial_degree(term->monomial) > HIGHEST_POWER)
                return false;
    return true;
}

bool split_comparisons(const Runner *runner, GPtrArray *paths) {
    g_autoptr(GPtrArray) open = path_array_new();
    while (paths->len)
        g_ptr_array_add(open, g_ptr_array_steal_index(paths, paths->len - 1));
    while (open->len) {
        g_autoptr(Path) path = g_ptr_array_steal_index(open, open->len - 1);
        const Atom *comparison = next_comparison(path);
        if (!is_modest(path)) {
            fail(runner->error, NO_SPAN, "the values of one iteration are too long to follow");
            return error_mark(runner->error, CAUSE_UNSUITED);
        }
        if (comparison && path->weight.length)
            split_at(runner->tracer, open, path, comparison);
        else if (path->weight.length)
            g_ptr_array_add(paths, g_steal_pointer(&path));
        if (!check_size(runner, paths))
            return false;
    }
    return true;
}
