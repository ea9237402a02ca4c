#include "stopping/scale.h"

#include "base/each.h"

enum { MOST_CLUSTERS = 5, OFFSET_BITS = 48 };

int mark_compare(Mark a, Mark b) {
    if (a.cluster != b.cluster)
        return a.cluster < b.cluster ? -1 : 1;
    return (a.offset > b.offset) - (a.offset < b.offset);
}

/* False if its offset is too large, or no integer. */
static bool split(Scalar *base, slong *offset, const Scalar *position) {
    g_auto(Scalar) number = SCALAR(0);
    scalar_offset(&number.rational, position);
    scalar_sub(base, position, &number);
    return scalar_get_si(offset, &number, -(WORD(1) << OFFSET_BITS), WORD(1) << OFFSET_BITS);
}

static int find_cluster(const GArray *clusters, const Scalar *base) {
    for (guint i = 0; i < clusters->len; i++)
        if (scalar_equal(scalar_at(clusters, i), base))
            return (int)i;
    return -1;
}

Mark mark_of(const GArray *clusters, const Scalar *position) {
    g_auto(Scalar) base = SCALAR(0);
    Mark mark = {0, 0};
    split(&base, &mark.offset, position);
    mark.cluster = find_cluster(clusters, &base);
    g_assert(mark.cluster >= 0);
    return mark;
}

Scalar mark_position(const GArray *clusters, Mark mark) {
    Scalar position = SCALAR(0);
    scalar_add(&position, scalar_at(clusters, mark.cluster), &SCALAR(mark.offset));
    return position;
}

bool move_applies(const Move *move, const GArray *clusters, Mark mark) {
    for (guint i = 0; i < move->fences->len; i++) {
        const Fence *fence = &g_array_index(move->fences, Fence, i);
        if (mark_compare(mark, mark_of(clusters, &fence->at)) * (fence->upper ? 1 : -1) > 0)
            return false;
    }
    return true;
}

static bool include(GArray *clusters, const RandomWalk *walk, const Scalar *position) {
    g_auto(Scalar) base = SCALAR(0);
    slong offset;
    if (!split(&base, &offset, position))
        return walk_unsuited(walk);
    if (find_cluster(clusters, &base) >= 0)
        return true;
    scalar_array_add(clusters, &base);
    return clusters->len > MOST_CLUSTERS ? walk_unsuited(walk) : walk_require_whole(walk, &base);
}

static bool include_moves(GArray *clusters, const RandomWalk *walk, const GPtrArray *moves) {
    FOR_EACH (const Move, move, moves) {
        for (guint i = 0; i < move->fences->len; i++)
            if (!include(clusters, walk, &g_array_index(move->fences, Fence, i).at))
                return false;
        if (move->kind == MOVE_JUMP && !include(clusters, walk, &move->amount))
            return false;
    }
    return true;
}

static Conditions *all_positive(const GArray *clusters) {
    Conditions *positive = conditions_new();
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    g_auto(Scalar) value = SCALAR(0);
    for (guint i = 0; i < clusters->len; i++)
        scalar_add_constants(constants, scalar_at(clusters, i));
    FOR_EACH (const Symbol, constant, constants) {
        scalar_set_symbol(&value, constant);
        conditions_add(positive, &value, SIGN_POSITIVE);
    }
    return positive;
}

/* Best is an order in which the loop is entered, then one that positive constants give, and then
 * one with the start between the others. It is negative if the facts rule it out. */
static int merit(const GArray *order, const RandomWalk *walk) {
    const Move *start = walk->starts->pdata[0];
    const Phase *phase = walk->phases->pdata[start->to];
    g_autoptr(Conditions) positive = all_positive(order);
    g_auto(Scalar) gap = SCALAR(0);
    Mark mark = mark_of(order, &start->amount);
    int score = mark.cluster > 0 && mark.cluster + 1 < (int)order->len;
    for (guint j = 0; j < order->len; j++)
        for (guint i = 0; i < j; i++) {
            scalar_sub(&gap, scalar_at(order, j), scalar_at(order, i));
            if (walk_signs(walk, &gap) == SIGN_NEGATIVE)
                return -1;
            score += walk_signs(walk, &gap) & SIGN_POSITIVE ? 1000 : 0;
            score += scalar_signs(&gap, positive) == SIGN_POSITIVE ? 2 : 0;
        }
    FOR_EACH (const Move, move, phase->moves)
        if (move->kind != MOVE_VALUE && move_applies(move, order, mark))
            return score + 100;
    return score;
}

static void try_orders(GArray *best, int *best_merit, GArray *order, guint settled,
                       const RandomWalk *walk) {
    int own = settled == order->len ? merit(order, walk) : -1;
    if (own >= 0 && own >= *best_merit) {
        *best_merit = own;
        for (guint i = 0; i < order->len; i++)
            scalar_set(scalar_at(best, i), scalar_at(order, i));
    }
    for (guint i = settled; i < order->len; i++) {
        scalar_swap(scalar_at(order, settled), scalar_at(order, i));
        try_orders(best, best_merit, order, settled + 1, walk);
        scalar_swap(scalar_at(order, settled), scalar_at(order, i));
    }
}

GArray *clusters_of(const RandomWalk *walk) {
    g_autoptr(GArray) clusters = scalar_array_new(0);
    FOR_EACH (const Phase, phase, walk->phases)
        if (!include_moves(clusters, walk, phase->moves))
            return NULL;
    if (!include_moves(clusters, walk, walk->starts))
        return NULL;
    g_autoptr(GArray) best = scalar_array_new(clusters->len);
    int best_merit = -1;
    try_orders(best, &best_merit, clusters, 0, walk);
    return best_merit >= 0 || walk_unsuited(walk) ? g_steal_pointer(&best) : NULL;
}
