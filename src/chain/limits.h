/* The limits on chains. */
#pragma once

enum {
    LIMIT_CHAIN_STATES = 2500000,      /* of one chain */
    LIMIT_DRIFTING_STATES = 65536,     /* of a chain that runs away from all its tests */
    LIMIT_CHAIN_PATHS = 40000000,      /* ways through one iteration, summed over all states */
    LIMIT_CHAIN_MEGABYTES = 48,        /* of the distinct values and probabilities in one chain */
    LIMIT_CHAIN_UNKNOWNS = 12000000,   /* pairs of a state and a product of accumulators */
    LIMIT_CHAIN_PRODUCTS = 5000,       /* of accumulators, in one question */
    LIMIT_CHAIN_FILL = 40000000,       /* entries of a factorised matrix */
    LIMIT_SOLUTION_MEGABYTES = 1024,   /* of the exact values of mutually dependent states */
    LIMIT_ELIMINATION_TERMS = 20000,   /* of one symbolic entry, while states are eliminated */
    LIMIT_CHAIN_FORMULA = 400,         /* unknowns behind a formula in n */
    LIMIT_CHAIN_STEP_MILLIONS = 15000, /* of operations on words, in stepping a chain forward */
    LIMIT_DRAW_VALUES = 1000000,       /* of one draw that are listed */
    LIMIT_DRAW_MASSES = 5000,          /* of one draw that are worked out, unless all are equal */
};
