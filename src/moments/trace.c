#include "moments/trace.h"

static void event_free(void *data) {
    Event *event = data;
    poly_clear(&event->poly);
    g_array_unref(event->left);
    g_array_unref(event->right);
    g_free(event);
}

static void step_free(void *data) {
    Step *step = data;
    g_ptr_array_unref(step->events);
    poly_clear(&step->start);
    poly_clear(&step->result);
    g_free(step);
}

GPtrArray *trace_new(void) {
    return g_ptr_array_new_with_free_func(step_free);
}

Step *trace_add_step(GPtrArray *trace, const Statement *statement, const Poly *start) {
    if (!trace)
        return NULL;
    Step *step = g_new(Step, 1);
    *step =
        (Step){statement, g_ptr_array_new_with_free_func(event_free), poly_copy(start), POLY_ZERO};
    g_ptr_array_add(trace, step);
    return step;
}

Event *step_add_event(Step *step, EventKind kind, const Poly *poly) {
    if (!step)
        return NULL;
    Event *event = g_new(Event, 1);
    *event = (Event){kind, poly ? poly_copy(poly) : POLY_ZERO, NULL, poly_array_new(0),
                     poly_array_new(0)};
    g_ptr_array_add(step->events, event);
    return event;
}

void event_add_pair(Event *event, const Poly *left, const Poly *right) {
    if (!event)
        return;
    poly_array_add(event->left, poly_copy(left));
    poly_array_add(event->right, poly_copy(right));
}

void trace_fold_entries(GPtrArray *trace) {
    for (guint i = 1; i < trace->len;) {
        Step *loop = trace->pdata[i - 1], *entry = trace->pdata[i];
        if (!loop->statement->repeats || entry->statement->number != loop->statement->number) {
            i++;
            continue;
        }
        poly_clear(&loop->result);
        loop->result = poly_copy(&entry->result);
        g_ptr_array_remove_index(trace, i);
    }
}
