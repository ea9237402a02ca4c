/* The line on which a walk moves, with marks that may be symbolic.
 *
 * Marks that differ by a number form a cluster. The order of the clusters is the one that the facts
 * and the guard suggest; whoever relies on it requires the inequalities that it needs. */
#pragma once

#include "stopping/walk.h"

typedef struct {
    int cluster; /* by its rank; -1 and G_MAXINT are the ends of the line */
    slong offset;
} Mark;

#define MARK_BOTTOM ((Mark){-1, 0})
#define MARK_TOP ((Mark){G_MAXINT, 0})

static inline bool mark_is_finite(Mark mark) {
    return mark.cluster >= 0 && mark.cluster < G_MAXINT;
}

static inline Mark mark_moved(Mark mark, slong shift) {
    return (Mark){mark.cluster, mark.offset + (mark_is_finite(mark) ? shift : 0)};
}

/* As strcmp does. */
int mark_compare(Mark a, Mark b);

/* An array of Scalar: the point of each cluster from which its offsets count. NULL on an error. */
GArray *clusters_of(const RandomWalk *walk);
/* For a start, a jump or a fence of the walk. */
Mark mark_of(const GArray *clusters, const Scalar *position);
Scalar mark_position(const GArray *clusters, Mark mark);
/* Whether the move can be made from this mark. */
bool move_applies(const Move *move, const GArray *clusters, Mark mark);
