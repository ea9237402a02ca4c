#include "model/mass.h"

#include "base/each.h"
#include "model/evaluate.h"
#include "syntax/definition.h"

bool draw_formula(Poly *r, const Program *program, const Draw *draw, const char *keyword,
                  const Poly *value, Error **error) {
    const Node *clause = definition_clause(draw->definition, keyword);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GArray) arguments = poly_array_new(0);
    g_ptr_array_add(names, clause->children[0]->name);
    poly_array_add(arguments, poly_copy(value));
    FOR_EACH (char, name, draw->names) {
        g_ptr_array_add(names, name);
        poly_array_add(arguments, poly_copy(poly_at(draw->arguments, name_index)));
    }
    NameScope scope = {program, .names = names, .arguments = arguments, .error = error};
    return evaluate(r, &scope, clause->children[1]);
}

/* `value` is that of the variable of the mass, or NULL. */
static bool evaluate_part(Scalar *r, const Program *program, const Node *definition,
                          const Scalar *arguments, const Scalar *value, const Node *part,
                          Error **error) {
    const Node *parameters = definition_clause(definition, "parameters");
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GArray) values = poly_array_new(0);
    for (int i = 0; i < parameters->count; i++) {
        g_ptr_array_add(names, parameters->children[i]->name);
        poly_array_add(values, poly_constant(&arguments[i]));
    }
    if (value) {
        g_ptr_array_add(names, definition_clause(definition, "mass")->children[0]->name);
        poly_array_add(values, poly_constant(value));
    }
    NameScope scope = {program, .names = names, .arguments = values, .error = error};
    return evaluate_constant(r, &scope, part, "this part of a distribution");
}

bool definition_values(Scalar ends[2], bool bounded[2], const Program *program,
                       const Node *definition, const Scalar *arguments, Error **error) {
    const Node *range = definition_clause(definition, "values");
    for (int end = 0; end < 2; end++) {
        bounded[end] = !infinite_sign(range->children[end]);
        if (bounded[end] && !evaluate_part(&ends[end], program, definition, arguments, NULL,
                                           range->children[end], error))
            return false;
    }
    return true;
}

bool definition_mass(Scalar *r, const Program *program, const Node *definition,
                     const Scalar *arguments, const Scalar *value, Error **error) {
    return evaluate_part(r, program, definition, arguments, value,
                         definition_clause(definition, "mass")->children[1], error);
}
