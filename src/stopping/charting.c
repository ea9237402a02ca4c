/* Takes one of the compared forms as the position, and explores the values of all else that steers.
 * A move keeps its conditions on the position as fences. */
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "stopping/forms.h"

enum { MOST_FORMS = 5, NO_POSITION = -1 };

/* The position is on this side of the threshold, in the units of its form. */
typedef struct {
    Move *move;
    Scalar threshold;
    Signs signs;
} Comparison;

typedef struct {
    RandomWalk *walk;
    const Forms *forms;
    int chosen;
    GArray *comparisons;
    GHashTable *known; /* from the key of a phase to 1 + its index */
} Chart;

static void comparison_clear(void *comparison) {
    scalar_clear(&((Comparison *)comparison)->threshold);
}

static void fence_clear(void *fence) {
    scalar_clear(&((Fence *)fence)->at);
}

static void move_free(void *data) {
    Move *move = data;
    g_array_unref(move->fences);
    scalar_clear(&move->chance);
    scalar_clear(&move->amount);
    g_free(move);
}

static Move *add_move(GPtrArray *moves, MoveKind kind, const Path *path, int from) {
    Move move = {kind,      path,     from, -1, g_array_new(false, false, sizeof(Fence)),
                 SCALAR(0), SCALAR(0)};
    g_array_set_clear_func(move.fences, fence_clear);
    g_ptr_array_add(moves, g_memdup2(&move, sizeof move));
    return moves->pdata[moves->len - 1];
}

static void phase_free(void *data) {
    Phase *phase = data;
    g_array_unref(phase->state);
    g_array_unref(phase->values);
    g_ptr_array_unref(phase->moves);
    g_free(phase);
}

/* The values of a phase are those of the forms, and then those of the exact variables. */
static int find_phase(Chart *chart, GArray *values) {
    RandomWalk *walk = chart->walk;
    g_autoptr(GString) key = g_string_new(NULL);
    for (guint i = 0; i < values->len; i++) {
        scalar_append_key(key, scalar_at(values, i));
        g_string_append_c(key, ',');
    }
    int index = GPOINTER_TO_INT(g_hash_table_lookup(chart->known, key->str)) - 1;
    if (index >= 0 || walk->phases->len >= LIMIT_PHASES)
        return index;
    g_autoptr(Substitution) fixed = substitution_new();
    FOR_EACH (const Atom, variable, chart->forms->exact) {
        g_auto(Poly) value =
            poly_constant(scalar_at(values, chart->forms->forms->len + variable_index));
        substitution_bind(fixed, variable, &value);
    }
    Phase phase = {poly_array_new(walk->hull->len), g_array_ref(values),
                   g_ptr_array_new_with_free_func(move_free)};
    for (guint i = 0; i < walk->hull->len; i++)
        substitution_apply(poly_at(phase.state, i), fixed, poly_at(walk->hull, i));
    g_ptr_array_add(walk->phases, g_memdup2(&phase, sizeof phase));
    g_hash_table_insert(chart->known, g_strdup(key->str), GUINT_TO_POINTER(walk->phases->len));
    return (int)walk->phases->len - 1;
}

static Poly before_move(const RandomWalk *walk, const Move *move, const Poly *p) {
    return move->from < 0 ? poly_copy(p) : walk_in_phase(walk, move->from, p);
}

static bool is_modest(const Poly *p) {
    const Scalar *value = poly_constant_term(p);
    return poly_is_constant(p) &&
           (scalar_is_rational(value) ? fmpq_height_bits(&value->rational) < 48
                                      : scalar_term_count(value) < 8);
}

/* The change of a form, or if `*jumps` its new value. False if neither is a constant. */
static bool follow(Scalar *amount, bool *jumps, const RandomWalk *walk, const Move *move,
                   const Poly *form) {
    g_auto(Poly) moved = path_value(walk->tracer, move->path, form);
    g_auto(Poly) next = before_move(walk, move, &moved);
    *jumps = poly_is_constant(&next);
    if (!*jumps)
        poly_addmul(&next, form, &SCALAR(-1));
    scalar_set(amount, poly_constant_term(&next));
    return is_modest(&next);
}

static void apply_cap(Scalar *value, const Form *form) {
    if (form->direction && scalar_is_rational(value) &&
        fmpq_cmp(&value->rational, &form->cap.rational) * form->direction > 0)
        scalar_set(value, &form->cap);
}

static bool find_target(Chart *chart, Move *move) {
    const RandomWalk *walk = chart->walk;
    g_autoptr(GArray) values = scalar_array_new(walk->steering->len);
    for (guint i = 0; i < values->len; i++) {
        bool jumps, is_position = (int)i == chart->chosen;
        if (!follow(is_position ? &move->amount : scalar_at(values, i), &jumps, walk, move,
                    poly_at(walk->steering, i)))
            return false;
        if (is_position) {
            move->kind = jumps ? MOVE_JUMP : MOVE_SHIFT;
            continue;
        }
        if (!jumps) {
            const Phase *from = walk->phases->pdata[move->from];
            scalar_add(scalar_at(values, i), scalar_at(values, i), scalar_at(from->values, i));
        }
        if (i < chart->forms->forms->len)
            apply_cap(scalar_at(values, i), form_at(chart->forms, i));
    }
    move->to = find_phase(chart, values);
    return move->to >= 0 && (move->kind == MOVE_JUMP || scalar_is_rational(&move->amount));
}

/* Whether the phase meets the condition. One on the position is noted instead. */
static Truth meets(Chart *chart, int from, const Constraint *condition, GArray *noted) {
    const RandomWalk *walk = chart->walk;
    g_auto(Poly) value = walk_in_phase(walk, from, &condition->value), rest = POLY_ZERO;
    g_auto(Scalar) slope = SCALAR(0), total = SCALAR(0);
    int index = forms_split(&slope, &rest, chart->forms, &value);
    if (!poly_is_constant(&rest) || (index < 0 && !scalar_is_zero(&slope)))
        return TRUTH_UNKNOWN;
    scalar_set(&total, poly_constant_term(&rest));
    if (index >= 0 && index == chart->chosen) {
        Comparison comparison = {NULL, SCALAR(0),
                                 signs_product(condition->signs, scalar_numeric_signs(&slope))};
        scalar_div(&comparison.threshold, &total, &slope);
        scalar_neg(&comparison.threshold, &comparison.threshold);
        g_array_append_val(noted, comparison);
        return TRUTH_YES;
    }
    if (index >= 0)
        scalar_addmul(&total, &slope,
                      scalar_at(((Phase *)walk->phases->pdata[from])->values, index));
    Signs signs = walk_signs(walk, &total);
    return !(signs & condition->signs) ? TRUTH_NO
           : signs & ~condition->signs ? TRUTH_UNKNOWN
                                       : TRUTH_YES;
}

static bool find_chance(Scalar *chance, const RandomWalk *walk, const Path *path, int from) {
    g_auto(Poly) mean = poly_copy(&path->weight);
    if (!tracer_mean(&mean, walk->tracer, NULL))
        return false;
    if (from >= 0)
        poly_replace(&mean, walk_in_phase(walk, from, &mean));
    scalar_set(chance, poly_constant_term(&mean));
    return poly_is_constant(&mean) && walk_signs(walk, chance) != SIGN_NEGATIVE;
}

static bool chart_path(Chart *chart, int from, const Path *path, bool reads) {
    guint before = chart->comparisons->len;
    Truth open = TRUTH_YES;
    FOR_CONSTRAINTS(condition, path->conditions) {
        Truth truth = open == TRUTH_NO ? open : meets(chart, from, condition, chart->comparisons);
        open = truth == TRUTH_YES ? open : truth;
    }
    g_auto(Scalar) chance = SCALAR(0);
    if (open == TRUTH_UNKNOWN ||
        (open == TRUTH_YES && !find_chance(&chance, chart->walk, path, from)))
        return false;
    if (walk_signs(chart->walk, &chance) == SIGN_ZERO) {
        g_array_set_size(chart->comparisons, before);
        return true;
    }
    Phase *phase = chart->walk->phases->pdata[from];
    Move *move = add_move(phase->moves, reads ? MOVE_VALUE : MOVE_SHIFT, path, from);
    scalar_swap(&move->chance, &chance);
    for (guint i = before; i < chart->comparisons->len; i++)
        g_array_index(chart->comparisons, Comparison, i).move = move;
    return reads || find_target(chart, move);
}

static bool explore(Chart *chart) {
    RandomWalk *walk = chart->walk;
    FOR_EACH (const Path, entry, walk->entries) {
        Move *start = add_move(walk->starts, MOVE_JUMP, entry, -1);
        if (entry->conditions->len || !find_chance(&start->chance, walk, entry, -1) ||
            !find_target(chart, start))
            return false;
    }
    for (int from = 0; from < (int)walk->phases->len; from++)
        for (int reads = 0; reads < 2; reads++) {
            const GPtrArray *paths = reads ? walk->readings : walk->steps;
            FOR_EACH (const Path, path, paths)
                if (!chart_path(chart, from, path, reads))
                    return false;
        }
    return true;
}

static GPtrArray *all_moves(const RandomWalk *walk) {
    GPtrArray *moves = g_ptr_array_new();
    g_ptr_array_extend(moves, walk->starts, NULL, NULL);
    FOR_EACH (const Phase, phase, walk->phases)
        g_ptr_array_extend(moves, phase->moves, NULL, NULL);
    return moves;
}

/* The form is origin + unit * position. Where constants take part, the unit divides 1, so that the
 * answer needs them to be integers and no more. */
static void find_scale(Scalar *origin, Scalar *unit, const Chart *chart, const GPtrArray *moves) {
    const Scalar *first = &((const Move *)moves->pdata[0])->amount;
    g_auto(Scalar) gap = SCALAR(0), offset = SCALAR(0);
    bool symbolic = false;
    FOR_EACH (const Move, move, moves) {
        scalar_sub(&gap, &move->amount, move->kind == MOVE_JUMP ? first : &SCALAR(0));
        scalar_offset(&offset.rational, &gap);
        fmpq_gcd(&unit->rational, &unit->rational, &offset.rational);
        symbolic = symbolic || !scalar_is_rational(&gap);
    }
    for (guint i = 0; i < chart->comparisons->len; i++) {
        scalar_sub(&gap, &g_array_index(chart->comparisons, Comparison, i).threshold, first);
        symbolic = symbolic || !scalar_is_rational(&gap);
    }
    if (symbolic || scalar_is_zero(unit))
        fmpq_gcd(&unit->rational, &unit->rational, &SCALAR(1).rational);
    scalar_offset(&origin->rational, first);
    scalar_div(origin, origin, unit);
    scalar_floor(&gap, ring_field(chart->walk->tracer->program.ring), origin);
    scalar_sub(origin, origin, &gap);
    scalar_mul(origin, origin, unit);
    if (!symbolic && !scalar_is_rational(first)) {
        scalar_set(origin, first);
        chart->walk->is_bare = false;
    }
}

static void add_fences(const RandomWalk *walk, const Comparison *comparison,
                       const Scalar *threshold) {
    g_auto(Scalar) offset = SCALAR(0), base = SCALAR(0);
    Field *field = ring_field(walk->tracer->program.ring);
    if (scalar_is_numeric(threshold))
        scalar_set(&offset, threshold);
    else
        scalar_offset(&offset.rational, threshold);
    scalar_sub(&base, threshold, &offset);
    for (int upper = 0; upper < 2; upper++) {
        if (comparison->signs & (upper ? SIGN_POSITIVE : SIGN_NEGATIVE))
            continue;
        bool strict = !(comparison->signs & SIGN_ZERO);
        Fence fence = {SCALAR(0), upper};
        (strict == upper ? scalar_ceil : scalar_floor)(&fence.at, field, &offset);
        scalar_add(&fence.at, &fence.at, &SCALAR(strict ? 1 - 2 * upper : 0));
        scalar_add(&fence.at, &fence.at, &base);
        g_array_append_val(comparison->move->fences, fence);
    }
}

/* One variable of the form gives way to the position. */
static void introduce_position(RandomWalk *walk, const Scalar *origin, const Scalar *unit) {
    const Atom *last = walk->form.terms[walk->form.length - 1].monomial->powers->atom;
    g_auto(Poly) value = poly_atom(last), position = poly_atom(walk->position);
    g_auto(Scalar) inverse = SCALAR(1);
    poly_addmul(&value, &walk->form, &SCALAR(-1));
    poly_addmul(&value, &position, unit);
    poly_add_constant(&value, origin);
    FOR_EACH (const Phase, phase, walk->phases)
        for (guint i = 0; i < phase->state->len; i++)
            poly_substitute(poly_at(phase->state, i), poly_at(phase->state, i), last, &value);
    poly_replace(&value, poly_constant(origin));
    poly_addmul(&walk->form, &value, &SCALAR(-1));
    scalar_div(&inverse, &inverse, unit);
    poly_scale(&walk->form, &inverse);
}

static bool rescale(const Chart *chart) {
    RandomWalk *walk = chart->walk;
    g_autoptr(GPtrArray) moves = all_moves(walk);
    g_auto(Scalar) origin = SCALAR(0), unit = SCALAR(0), threshold = SCALAR(0);
    find_scale(&origin, &unit, chart, moves);
    FOR_EACH (Move, move, moves) {
        slong shift = 0;
        scalar_sub(&move->amount, &move->amount, move->kind == MOVE_JUMP ? &origin : &SCALAR(0));
        scalar_div(&move->amount, &move->amount, &unit);
        if (move->kind == MOVE_SHIFT &&
            !scalar_get_si(&shift, &move->amount, -LIMIT_STRIDE, LIMIT_STRIDE))
            return walk_refuse(walk, CAUSE_OTHER,
                               "a step of this walk exceeds the limit of %d units", LIMIT_STRIDE);
        walk->stride = MAX(walk->stride, (int)labs(shift));
    }
    for (guint i = 0; i < chart->comparisons->len; i++) {
        const Comparison *comparison = &g_array_index(chart->comparisons, Comparison, i);
        scalar_sub(&threshold, &comparison->threshold, &origin);
        scalar_div(&threshold, &threshold, &unit);
        add_fences(walk, comparison, &threshold);
    }
    if (chart->chosen != NO_POSITION) {
        poly_replace(&walk->form, poly_copy(&form_at(chart->forms, chart->chosen)->form));
        introduce_position(walk, &origin, &unit);
    }
    return true;
}

static Truth try_position(RandomWalk *walk, const Forms *forms, int chosen) {
    g_autoptr(GArray) comparisons = g_array_new(false, false, sizeof(Comparison));
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_array_set_clear_func(comparisons, comparison_clear);
    g_ptr_array_set_size(walk->phases, 0);
    g_ptr_array_set_size(walk->starts, 0);
    walk->chosen = chosen;
    Chart chart = {walk, forms, chosen, comparisons, known};
    for (int i = 0; i < (int)forms->forms->len; i++)
        if (i != chosen && form_at(forms, i)->symbolic)
            return TRUTH_UNKNOWN;
    return !explore(&chart) ? TRUTH_UNKNOWN : rescale(&chart) ? TRUTH_YES : TRUTH_NO;
}

bool walk_chart(RandomWalk *walk) {
    g_auto(Forms) forms = forms_of(walk);
    int count = (int)forms.forms->len;
    walk->phases = g_ptr_array_new_with_free_func(phase_free);
    walk->starts = g_ptr_array_new_with_free_func(move_free);
    walk->steering = poly_array_new(0);
    walk->is_bare = true;
    for (int i = 0; i < count; i++) {
        poly_array_add(walk->steering, poly_copy(&form_at(&forms, i)->form));
        walk->is_bare &= form_at(&forms, i)->form.length == 1;
    }
    FOR_EACH (const Atom, variable, forms.exact)
        poly_array_add(walk->steering, poly_atom(variable));
    Truth found = TRUTH_UNKNOWN;
    /* Forms that depend on each other may have few joint values, as the scores in tennis do. */
    int first = count > 1 && !walk->is_bare ? NO_POSITION : 0;
    for (int chosen = first; count <= MOST_FORMS && chosen < count && found == TRUTH_UNKNOWN;
         chosen++)
        found = try_position(walk, &forms, chosen);
    return found == TRUTH_UNKNOWN ? walk_unsuited(walk) : found == TRUTH_YES;
}
