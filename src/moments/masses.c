#include "moments/masses.h"

#include "algebra/substitution.h"
#include "base/limits.h"
#include "model/mass.h"
#include "syntax/definition.h"

static bool whole_end(slong *r, const Poly *end) {
    return poly_is_constant(end) &&
           scalar_get_si(r, poly_constant_term(end), -LIMIT_DEGREE, LIMIT_DEGREE);
}

bool has_finite_mass(const Draw *draw) {
    slong end;
    return definition_clause(draw->definition, "mass") && draw->has_low && draw->has_high &&
           whole_end(&end, &draw->low) && whole_end(&end, &draw->high);
}

bool add_up_mass(Poly *r, const Poly *p, const Draw *draw, slong first, slong last,
                 const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO, mass = POLY_ZERO, term = POLY_ZERO;
    for (slong k = first; k <= last; k++) {
        g_auto(Poly) value = poly_constant(&SCALAR(k));
        poly_substitute(&term, p, draw->atom, &value);
        if (!term.length)
            continue;
        if (!draw_formula(&mass, pass->program, draw, "mass", &value, pass->error))
            return false;
        poly_add_product(&sum, &term, &mass);
    }
    poly_replace(r, poly_take(&sum));
    return true;
}

static bool check_total(const Draw *draw, slong first, slong last, const BackwardPass *pass) {
    g_auto(Poly) total = poly_monomial(NULL);
    if (!add_up_mass(&total, &total, draw, first, last, pass))
        return false;
    poly_add_constant(&total, &SCALAR(-1));
    return !poly_is_constant(&total) || pass_require(pass, poly_constant_term(&total), SIGN_ZERO) ||
           fail(pass->error, definition_clause(draw->definition, "mass")->children[1]->span,
                "%s is not a distribution: its mass does not sum to 1", draw->definition->name);
}

bool average_by_mass(Poly *p, const Draw *draw, const BackwardPass *pass) {
    slong first = 0, last = 0;
    return whole_end(&first, &draw->low) && whole_end(&last, &draw->high) &&
           check_total(draw, first, last, pass) && add_up_mass(p, p, draw, first, last, pass);
}
