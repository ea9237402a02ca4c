#include "chain/effect.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/limits.h"
#include "chain/tuples.h"

/* A step is the number of its instruction, or STEP_SEAL, and then the captured values. */
enum { STEP_SEAL = -1 };

struct Effects {
    const Plan *plan;
    Values *values;
    Sources *sources;
    GPtrArray *instructions;
    GHashTable *numbers;       /* from an instruction to its index there, plus one */
    Tuples *steps, *effects;   /* an effect is an earlier one and a step; the first is empty */
    Tuples *keys;              /* of an image: whether of a step, its number, monomial, absolute */
    GPtrArray *images;         /* by the number of the key; NULL where it failed */
    GHashTable *distributions; /* from the number of a step */
    bool sharp;
};

static void image_free(void *image) {
    if (image)
        g_array_unref(image);
}

Effects *effects_new(const Plan *plan, Sources *sources) {
    Effects *effects = g_new(Effects, 1);
    *effects = (Effects){plan,
                         plan->routine->values,
                         sources,
                         g_ptr_array_new(),
                         g_hash_table_new(NULL, NULL),
                         tuples_new(),
                         tuples_new(),
                         tuples_new(),
                         g_ptr_array_new_with_free_func(image_free),
                         g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)distribution_free),
                         true};
    tuples_intern(effects->effects, (int32_t[]){0}, 0);
    return effects;
}

void effects_free(Effects *effects) {
    g_ptr_array_unref(effects->instructions);
    g_hash_table_unref(effects->numbers);
    tuples_free(effects->steps);
    tuples_free(effects->effects);
    tuples_free(effects->keys);
    g_ptr_array_unref(effects->images);
    g_hash_table_unref(effects->distributions);
    g_free(effects);
}

bool effects_are_sharp(const Effects *effects) {
    return effects->sharp;
}

const Atom *effects_atom(const Effects *effects, int slot) {
    const Routine *routine = effects->plan->routine;
    if (routine_variable(routine, slot))
        return routine_variable(routine, slot);
    g_autofree char *name = g_strdup_printf("slot%d'", slot);
    return ring_variable(routine->program->ring, name);
}

/* read_captured walks the same way. */
bool effects_capture(const Effects *effects, Computation *computation, const Expr *expr,
                     GArray *captured) {
    Value value = 0;
    if (expr->kind == EXPR_CONSTANT)
        return true;
    if (!plan_varies(effects->plan, expr)) {
        value = compute(computation, expr);
    } else if (expr->kind == EXPR_QUOTIENT) {
        value = compute_divisor(computation, expr->operands[1]);
    } else if (expr->kind == EXPR_CONDITIONAL) {
        value =
            compute_comparison(computation, compute(computation, expr->operands[0]), 0, SIGN_ZERO);
    } else {
        for (int i = 0; i < expr->count; i++)
            if (!effects_capture(effects, computation, expr->operands[i], captured))
                return false;
        return true;
    }
    g_array_append_val(captured, value);
    return value != VALUE_NONE &&
           (!plan_varies(effects->plan, expr) ||
            effects_capture(effects, computation,
                            expr->operands[expr->kind == EXPR_QUOTIENT ? 0 : 1 + value], captured));
}

static int then_step(Effects *effects, int effect, const int32_t *step, int length) {
    return tuples_intern(effects->effects,
                         (int32_t[]){effect, tuples_intern(effects->steps, step, length)}, 2);
}

int effects_then(Effects *effects, int effect, const Instruction *instruction,
                 const GArray *captured) {
    int number = GPOINTER_TO_INT(g_hash_table_lookup(effects->numbers, instruction));
    if (!number) {
        g_ptr_array_add(effects->instructions, (void *)instruction);
        number = (int)effects->instructions->len;
        g_hash_table_insert(effects->numbers, (void *)instruction, GINT_TO_POINTER(number));
    }
    int32_t step[captured->len + 1];
    step[0] = number - 1;
    for (guint i = 0; i < captured->len; i++)
        step[i + 1] = g_array_index(captured, Value, i);
    return then_step(effects, effect, step, (int)captured->len + 1);
}

int effects_then_seal(Effects *effects, int effect, Value pending) {
    return then_step(effects, effect, (int32_t[]){STEP_SEAL, pending}, 2);
}

static Poly poly_of_value(const Effects *effects, Value value) {
    if (!value_is_pending(value))
        return poly_constant(VALUE_SCALAR(effects->values, value));
    Pending pending = pending_of(effects->sources, value);
    Poly p = poly_atom(source_atom(effects->sources, pending.source));
    poly_scale(&p, VALUE_SCALAR(effects->values, pending.slope));
    poly_add_constant(&p, VALUE_SCALAR(effects->values, pending.offset));
    return p;
}

static Poly read_captured(const Effects *effects, const Expr *expr, const Value **next) {
    if (expr->kind == EXPR_CONSTANT)
        return poly_of_value(effects, expr->constant);
    if (!plan_varies(effects->plan, expr))
        return poly_of_value(effects, *(*next)++);
    if (expr->kind == EXPR_SLOT)
        return poly_atom(effects_atom(effects, expr->slot));
    Value value = expr->kind == EXPR_CONDITIONAL || expr->kind == EXPR_QUOTIENT ? *(*next)++ : 0;
    if (expr->kind == EXPR_CONDITIONAL)
        return read_captured(effects, expr->operands[1 + value], next);
    Poly p = read_captured(effects, expr->operands[0], next);
    if (expr->kind == EXPR_QUOTIENT) {
        poly_scale(&p, VALUE_SCALAR(effects->values, value_div(effects->values, 1, value)));
    } else if (expr->kind == EXPR_POWER) {
        poly_pow(&p, &p, expr->operands[1]->constant);
    } else if (expr->kind == EXPR_EXP) {
        poly_function(&p, effects->plan->routine->program->ring, ATOM_EXP, &p);
    } else {
        g_auto(Poly) other = read_captured(effects, expr->operands[1], next);
        if (expr->kind == EXPR_SUM)
            poly_addmul(&p, &other, &SCALAR(1));
        else
            poly_mul(&p, &p, &other);
    }
    return p;
}

static Signs signs_sum(Signs a, Signs b) {
    return (a | b) & SIGN_NOT_ZERO;
}

static void add_share(const Effects *effects, GArray *image, GHashTable *places, Share share) {
    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, share.monomial));
    if (!place) {
        g_array_append_val(image, share);
        g_hash_table_insert(places, (void *)share.monomial, GUINT_TO_POINTER(image->len));
        return;
    }
    Share *known = &g_array_index(image, Share, place - 1);
    known->coefficient = value_add(effects->values, known->coefficient, share.coefficient);
    known->signs = signs_sum(known->signs, share.signs);
}

/* Adds factor*rest*p. With `absolute`, the coefficients of p lose their signs. */
static void add_poly(const Effects *effects, GArray *image, GHashTable *places, const Poly *p,
                     Share factor, bool absolute) {
    Values *values = effects->values;
    FOR_TERMS (term, p) {
        Value value = value_of(values, &term->coefficient);
        Signs signs = signs_product(factor.signs, signs_of_value(values, value)) & SIGN_NOT_ZERO;
        value = value_mul(values, factor.coefficient, absolute ? value_abs(values, value) : value);
        add_share(effects, image, places,
                  (Share){monomial_mul(factor.monomial, term->monomial), value, signs});
    }
}

static bool assigned_image(Effects *effects, GArray *image, int step, const Monomial *m,
                           bool absolute, Error **error) {
    const Value *next = tuples_at(effects->steps, step);
    const Instruction *set = effects->instructions->pdata[*next++];
    g_autoptr(Substitution) substitution = substitution_new();
    for (int i = 0; i < set->count; i++) {
        if (!effects->plan->roles[set->slots[i]].accumulator)
            continue;
        g_auto(Poly) value = read_captured(effects, set->exprs[i], &next);
        const Atom *target = effects_atom(effects, set->slots[i]);
        if (!poly_pow_fits(&value, monomial_exponent(m, target))) {
            fail(error, set->span, "this power exceeds the limit on degrees (%d) or terms (%d)",
                 LIMIT_DEGREE, LIMIT_TERMS);
            return error_mark(error, CAUSE_LIMIT);
        }
        substitution_bind(substitution, target, &value);
    }
    g_auto(Poly) p = poly_monomial(m);
    substitution_apply(&p, substitution, &p);
    if (poly_has_function(&p))
        poly_linearise(&p);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    add_poly(effects, image, places, &p, (Share){NULL, 1, SIGN_POSITIVE}, absolute);
    return true;
}

/* The draw of a step, or of the pending value that it seals. */
typedef struct {
    Distribution *distribution;
    const Atom *accumulator;
    Pending pending;
    bool sealed;
} Drawn;

static bool find_drawn(Drawn *drawn, Effects *effects, int step, Error **error) {
    const Value *next = tuples_at(effects->steps, step);
    if (*next == STEP_SEAL) {
        Pending pending = pending_of(effects->sources, next[1]);
        *drawn = (Drawn){source_distribution(effects->sources, pending.source, error),
                         source_atom(effects->sources, pending.source), pending, true};
        return drawn->distribution;
    }
    const Instruction *draw = effects->instructions->pdata[*next++];
    *drawn = (Drawn){g_hash_table_lookup(effects->distributions, GINT_TO_POINTER(step)),
                     effects_atom(effects, draw->slots[0]), .sealed = false};
    if (drawn->distribution)
        return true;
    g_autoptr(GArray) arguments = poly_array_new(0);
    for (int i = 0; i < draw->count; i++)
        poly_array_add(arguments, read_captured(effects, draw->exprs[i], &next));
    drawn->distribution = distribution_new(effects->sources, draw, arguments, error);
    if (drawn->distribution)
        g_hash_table_insert(effects->distributions, GINT_TO_POINTER(step), drawn->distribution);
    return drawn->distribution;
}

static bool drawn_mean(Poly *p, const Effects *effects, const Drawn *drawn, const Monomial *m,
                       Error **error) {
    g_auto(Poly) u = poly_atom(drawn->distribution->draw->atom);
    poly_replace(p, poly_monomial(m));
    poly_substitute(p, p, drawn->accumulator, &u);
    return drawn->sealed ? pending_average(p, effects->sources, drawn->pending, error)
                         : distribution_average(p, effects->sources, drawn->distribution, error);
}

static bool is_never_negative(const Effects *effects, const Drawn *drawn) {
    const Draw *draw = drawn->distribution->draw;
    return draw->has_low && poly_is_constant(&draw->low) &&
           !(signs_of_value(effects->values,
                            value_of(effects->values, poly_constant_term(&draw->low))) &
             SIGN_NEGATIVE);
}

static bool mentions(const Atom *atom, const void *wanted) {
    return atom_mentions(atom, wanted);
}

/* An odd power of a draw of either sign is bounded by the mean of the even ones beside it. */
static bool drawn_image(Effects *effects, GArray *image, int step, const Monomial *m, bool absolute,
                        Error **error) {
    Drawn drawn;
    if (!find_drawn(&drawn, effects, step, error))
        return false;
    const Monomial *rest, *own = monomial_split(&rest, m, mentions, drawn.accumulator);
    int k = monomial_exponent(own, drawn.accumulator);
    bool signed_power = k % 2 && !is_never_negative(effects, &drawn);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    g_auto(Poly) mean = POLY_ZERO;
    if (!drawn_mean(&mean, effects, &drawn, own, error))
        return false;
    Share factor = {rest, !(absolute && signed_power),
                    signed_power ? SIGN_NOT_ZERO : SIGN_POSITIVE};
    add_poly(effects, image, places, &mean, factor, absolute);
    effects->sharp &= !signed_power;
    factor.coefficient = absolute ? value_div(effects->values, 1, 2) : 0;
    for (int side = -1; signed_power && side <= 1; side += 2) {
        const Monomial *even = monomial_mul(monomial_without(own, drawn.accumulator),
                                            monomial_power(drawn.accumulator, k + side));
        if (!drawn_mean(&mean, effects, &drawn, even, error))
            return false;
        add_poly(effects, image, places, &mean, factor, absolute);
    }
    return true;
}

static const GArray *image_of(Effects *effects, bool of_step, int number, const Monomial *m,
                              bool absolute, Error **error);

static bool composed_image(Effects *effects, GArray *image, int effect, const Monomial *m,
                           bool absolute, Error **error) {
    int earlier = tuples_at(effects->effects, effect)[0];
    const GArray *last =
        image_of(effects, true, tuples_at(effects->effects, effect)[1], m, absolute, error);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (guint i = 0; last && i < last->len; i++) {
        Share outer = g_array_index(last, Share, i);
        const GArray *first = image_of(effects, false, earlier, outer.monomial, absolute, error);
        if (!first)
            return false;
        for (guint j = 0; j < first->len; j++) {
            Share share = g_array_index(first, Share, j);
            share.coefficient = value_mul(effects->values, share.coefficient, outer.coefficient);
            share.signs = signs_product(share.signs, outer.signs) & SIGN_NOT_ZERO;
            add_share(effects, image, places, share);
        }
    }
    return last;
}

static bool make_image(Effects *effects, GArray *image, bool of_step, int number, const Monomial *m,
                       bool absolute, Error **error) {
    if (!m || (!of_step && number == NO_EFFECT)) {
        g_array_append_val(image, ((Share){m, 1, SIGN_POSITIVE}));
        return true;
    }
    if (!of_step)
        return composed_image(effects, image, number, m, absolute, error);
    int index = tuples_at(effects->steps, number)[0];
    bool draws =
        index == STEP_SEAL || ((Instruction *)effects->instructions->pdata[index])->kind == DO_DRAW;
    return (draws ? drawn_image : assigned_image)(effects, image, number, m, absolute, error);
}

static const GArray *image_of(Effects *effects, bool of_step, int number, const Monomial *m,
                              bool absolute, Error **error) {
    int32_t words[] = {2 * of_step + absolute, m ? number : 0, m ? m->id : -1};
    guint key = (guint)tuples_intern(effects->keys, words, G_N_ELEMENTS(words));
    g_ptr_array_set_size(effects->images, effects->keys->count);
    if (!effects->images->pdata[key]) {
        g_autoptr(GArray) image = g_array_new(false, false, sizeof(Share));
        if (make_image(effects, image, of_step, number, m, absolute, error))
            effects->images->pdata[key] = g_steal_pointer(&image);
    }
    return effects->images->pdata[key];
}

const GArray *effects_image(Effects *effects, int effect, const Monomial *m, bool absolute,
                            Error **error) {
    return image_of(effects, false, effect, m, absolute, error);
}
