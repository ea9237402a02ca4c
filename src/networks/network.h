/* A Bayesian network as a BIF file gives it. It borrows the file's source. */
#pragma once

#include "base/error.h"
#include "base/flint_compat.h"
#include "base/limits.h"

typedef struct {
    char *name;
    Span declared;
    GPtrArray *values;  /* their names */
    GPtrArray *parents; /* of Member */
    Span defined;       /* the head of its probability block */
    GArray *entries;    /* of Span: row by row, where the last parent changes fastest; or NULL */
} Member;

typedef struct {
    GPtrArray *members; /* parents first */
    int scaled;         /* how many rows miss the sum 1, within the tolerance */
    Span first_scaled;
} Network;

/* Checks it whole. NULL on an error, which has its place in the file. */
Network *network_read(Source *source, Error **error);
void network_free(Network *network);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Network, network_free)

/* A decimal or a fraction that is not negative. */
bool entry_value(fmpq *r, Span entry);

/* A loop that draws one sample in each iteration. */
char *network_text(const Network *network);
