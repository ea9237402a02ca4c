/* A variable that is unbounded can still have its remainder followed, by a hidden variable that is
 * assigned along with it. */
#pragma once

#include "model/program.h"

typedef struct {
    slong modulus;
    GPtrArray *variables; /* whose remainders are followed */
} Residues;

/* Adds what the program's own `%` needs, and all that these variables are computed from. */
void residues_complete(Residues *residues, const Program *program);
/* Adds the variables of a polynomial whose remainder is wanted. False if it cannot be followed. */
bool residues_include(Residues *residues, const Program *program, const Poly *p, slong modulus);
/* NULL if an assignment is not a polynomial in them. */
Tree *tree_with_residues(const Program *program, const Residues *residues);
char *residue_name(const char *variable);
