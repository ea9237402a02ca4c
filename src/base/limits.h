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
    LIMIT_REJECTIONS = 1000000,       /* in one simulated draw of truncated(...) */
};
