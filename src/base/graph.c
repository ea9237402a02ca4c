/* Tarjan's algorithm with an explicit stack: chains of moments are deeper than the C stack. */
#include "base/graph.h"

#include <glib.h>

typedef struct {
    int discovered, low, next_edge, parent;
} Visit;

int graph_components(Graph graph, int *component) {
    g_autofree Visit *visits = g_new0(Visit, graph.count + 1);
    g_autofree int *open = g_new0(int, graph.count + 1);
    int clock = 0, open_count = 0, components = 0;
    for (int root = 0; root < graph.count; root++) {
        if (visits[root].discovered)
            continue;
        visits[root].parent = -1;
        for (int v = root; v >= 0;) {
            Visit *visit = &visits[v];
            if (!visit->discovered) {
                visit->discovered = visit->low = ++clock;
                visit->next_edge = graph.first[v];
                component[v] = -1;
                open[open_count++] = v;
            }
            if (visit->next_edge < graph.first[v + 1]) {
                int w = graph.targets[visit->next_edge++];
                if (!visits[w].discovered) {
                    visits[w].parent = v;
                    v = w;
                } else if (component[w] < 0) {
                    visit->low = MIN(visit->low, visits[w].discovered);
                }
                continue;
            }
            if (visit->low == visit->discovered) {
                while (open_count && component[v] < 0)
                    component[open[--open_count]] = components;
                components++;
            }
            v = visit->parent;
            if (v >= 0)
                visits[v].low = MIN(visits[v].low, visit->low);
        }
    }
    return components;
}
