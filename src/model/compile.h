/* Compiles a program's tree into statements over polynomials. */
#pragma once

#include "model/program.h"

/* Fills in `init`, `body`, `final`, `guard` and `folded`, for declared variables. */
bool compile_statements(Program *program, Error **error);
