/* Every limit on input and work. docs/limits.md lists them for users. */
#pragma once

enum {
    LIMIT_FILE_BYTES = 4 << 20,
    LIMIT_NESTING = 200,
    LIMIT_BRANCH_DEPTH = 1000, /* where each `elif` is one level more */
    LIMIT_LOOP_DEPTH = 16,
    LIMIT_CONSTANTS = 2000,
    LIMIT_LOAD_DEPTH = 16,
    LIMIT_DEFINITION_DEPTH = 32,
    LIMIT_DRAWS = 5000,           /* in one statement */
    LIMIT_DEGREE = 10000,         /* of a variable, a constant or n */
    LIMIT_ORDER = 1000,           /* of a moment */
    LIMIT_NUMBER_BITS = 1 << 22,  /* of one exact number */
    LIMIT_TERMS = 2000000,        /* of one polynomial */
    LIMIT_VALUES = 256,           /* of a variable in a condition */
    LIMIT_MODULUS = 1000,         /* of an unbounded variable whose remainder is followed */
    LIMIT_CASES = 1 << 16,        /* joint values of the variables of one comparison */
    LIMIT_E_VARIABLES = 200000,   /* in one system */
    LIMIT_STEPPED_WORK = 1000000, /* squares of the terms, summed over the iterations gone back */
    LIMIT_RECURRENCE_ORDER = 4000,
    LIMIT_SYMBOLIC_BLOCK = 80,    /* mutually dependent moments with symbolic coefficients */
    LIMIT_EXCEPTIONAL_SIZES = 32, /* values of n before a formula in the size holds */
    LIMIT_DIGITS = 10000,
    LIMIT_TABLE_ROWS = 10000,
    LIMIT_PLOT_DIGITS = 12, /* of n */
    LIMIT_DERIVATION = 500, /* recurrences that `derive` writes out */
    LIMIT_SIMULATED_N = 100000000,
    LIMIT_SIMULATED_RUNS = 1000000000,
    LIMIT_SIMULATED_MILLIONS = 10000, /* of iterations, over all runs */
    LIMIT_SIMULATED_WAIT = 1000000,   /* iterations of a loop with no count, in one run */
    LIMIT_REJECTIONS = 1000000,       /* in one simulated draw of truncated(...) */
};

/* Chains. */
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

/* Counters and sums. */
enum {
    LIMIT_UNROLLED = 20000,       /* iterations of a loop with counters that are taken one by one */
    LIMIT_COUNTED_STATES = 3000,  /* moments in one system with counters */
    LIMIT_COUPLED_STATES = 24,    /* in a block for which a change of basis is looked for */
    LIMIT_EXPANSION_DEPTH = 16,   /* terms of an asymptotic series that may cancel */
    LIMIT_ANNIHILATOR_ORDER = 24, /* of a recurrence with coefficients in n that is looked for */
    LIMIT_SHIFT = 48,         /* between two linear factors in n that a closed form has to relate */
    LIMIT_FIRST_VALUES = 400, /* of a sum, before its closed form holds */
    LIMIT_SUMMED_TERMS = 1 << 16,   /* of a sum or product whose exact value is asked for */
    LIMIT_UNSUMMED_TERMS = 1 << 12, /* the same where the sum has no closed form */
    LIMIT_SYMBOLIC_TERMS = 64,      /* the same with constants, before `at` leaves it unsummed */
    LIMIT_ENCLOSED_TERMS = 1 << 20, /* that are added up for the digits of a slow nested sum */
};

/* Barriers and verdicts. */
enum {
    LIMIT_WALK_UNKNOWNS = 700,    /* constants that the barriers of a walk must fix */
    LIMIT_WALK_MOMENTS = 200,     /* monomials in the accumulators of a walk */
    LIMIT_SITES = 400,            /* pairs of a phase and a stretch of the line, in a walk */
    LIMIT_MARTINGALE_TERMS = 130, /* monomials among which a martingale is sought */
    LIMIT_PATHS = 600,            /* ways through one iteration, for barriers and verdicts */
    LIMIT_ROOT_CHOICES = 130,     /* bounds the degree of an algebraic answer for a walk */
    LIMIT_REGIONS = 128, /* joint outcomes of the comparisons of one iteration, in a verdict */
    LIMIT_PHASES = 100,  /* values of the finite state that steers a walk */
    LIMIT_STRIDE = 64,   /* units of one step of a walk */
};

/* Continuous values. */
enum {
    LIMIT_INTEGRATED_TERMS = 1000000, /* summed over the iterations that are integrated */
    LIMIT_RENEWAL_MOMENTS = 120,      /* that the passage of a level needs together */
    LIMIT_RENEWAL_DELAYS = 200,   /* pieces of a moment at a passage, as a function of the level */
    LIMIT_MAXIMUM_DRAWS = 100000, /* of which the extreme is integrated where it has no formula */
    LIMIT_PIECES = 10000,         /* regions that one integral over continuous draws is cut into */
    LIMIT_DIMENSIONS = 16,        /* continuous draws that must be integrated together */
    LIMIT_QUADRATURE_BITS = 512,  /* to which an integral with no exact value is enclosed */
    LIMIT_CUBATURE_BITS = 128,    /* the same over two variables */
    LIMIT_MASSES = 20000,         /* values of a discrete draw whose masses are added up */
};

/* Proofs, relations and networks. */
enum {
    LIMIT_CHECKED_TERMS = 1 << 14, /* values compared one by one, before a proof takes over */
    LIMIT_PERIOD = 120,            /* residue classes into which n is split */
    LIMIT_ROW_ERROR = 1000,  /* a row of a network may miss the sum 1 by one part in this many */
    LIMIT_COMBINATIONS = 80, /* in the system of one mean */
    LIMIT_COMBINED_MONOMIALS = 5000,   /* among which `solvable` searches */
    LIMIT_COMBINATION_WORK = 5000000,  /* estimated terms in the recurrences of those */
    LIMIT_NETWORK_ENTRIES = 1 << 20,   /* probabilities in all tables of a network */
    LIMIT_POTENTIAL = 5000000,         /* entries of one table in variable elimination */
    LIMIT_PRODUCT_MILLIONS = 400,      /* of products, in one variable elimination */
    LIMIT_RELATED_QUERIES = 63,        /* in one use of `relations` */
    LIMIT_ELIMINATION = 20000000,      /* operations on words, in one Gröbner basis */
    LIMIT_GUESSED_TERMS = 36,          /* of a relation that is found from exact terms */
    LIMIT_GUESSED_SYMBOLIC_TERMS = 12, /* the same, with symbolic constants */
    LIMIT_UNKNOWNS = 64,               /* roots in the closed forms of the queries of `relations` */
    LIMIT_RELATION_DEGREE = 255,       /* of a polynomial on the way to a relation */
    LIMIT_ORBIT_TERMS = 100,           /* of one identity among irrational roots */
};
