/* The pre-expectation: what E[p] after a statement is in terms of the state before it.
 *
 * A stage is one statement, or a few, as a linear map on monomials. Its images are kept in a store
 * under the text of what the stage does, so they outlive every edit that leaves it alone. */
#pragma once

#include "moments/pass.h"
#include "moments/trace.h"

typedef struct {
    Poly poly;
    Conditions *conditions; /* that it needs of the constants; NULL for none */
} Image;

Image *image_new(Poly poly, Conditions *conditions);
void image_free(Image *image);

/* A sequence of stages. */
typedef struct Block Block;

/* From the key of a stage to its images. */
GHashTable *image_store_new(void);
/* Each stage takes its images from `old` if they are there, and puts them in `store`. With `fuse`,
 * a statement that only draws is moved down to where it is used and merged with that stage, so
 * that the powers of its variable never become monomials of their own. Borrows the statements. */
Block *block_new(const GPtrArray *statements, bool fuse, GHashTable *store, GHashTable *old);
void block_free(Block *block);
/* Whether it has continuous draws, which may have to be integrated together. */
bool block_is_joint(const Block *block);

int block_length(const Block *block);
/* The last stage before `position` that assigns a variable of m, or -1. */
int block_last_touching(const Block *block, const Monomial *m, int position);
/* The image of a monomial under one stage. NULL on an error. */
const Image *block_image(Block *block, int position, const Monomial *m, const BackwardPass *pass);

/* Takes p back through the whole block. With a trace, it is computed anew and recorded. */
bool pre_expectation(Poly *p, Block *block, const BackwardPass *pass, GPtrArray *trace);
