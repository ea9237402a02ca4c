/* The strongly connected blocks of a system, and the annihilator that they give. */
#pragma once

#include "base/error.h"
#include "solve/annihilator.h"
#include "solve/system.h"

typedef struct {
    int count;
    int *block_of; /* for each row; a row uses only its own block and lower ones */
    /* The rows of block b are members[first[b]] ... members[first[b + 1] - 1], ascending. */
    int *first, *members;
    int largest; /* the most states in one block */
} Blocks;

Blocks blocks_of(const System *system);
void blocks_clear(Blocks *blocks);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Blocks, blocks_clear)

/* Each block contributes its characteristic polynomial, and a factor is needed only as often as it
 * occurs along one chain of blocks. */
Annihilator *annihilator_by_blocks(const System *system, const Blocks *blocks, Error **error);

/* The minimal polynomial of the asked row under the step, which can be far smaller than that of a
 * large block. For rational coefficients only. */
Annihilator *annihilator_by_iteration(const System *system, Error **error);
