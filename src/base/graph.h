/* Strongly connected components of a directed graph. */
#pragma once

/* The edges of vertex v go to targets[first[v]] ... targets[first[v + 1] - 1]. */
typedef struct {
    int count;
    const int *first, *targets;
} Graph;

/* Numbers the components so that no edge leads to a higher one. Returns how many there are. */
int graph_components(Graph graph, int *component);
