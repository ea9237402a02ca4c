/* The time has all its moments and the variables grow no faster than a power of it, so the stopped
 * martingale is dominated. Its coefficients solve linear equations: no drift in any region, and the
 * asked value on each barrier. */
#include "stopping/martingale.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "notation/trees.h"
#include "stopping/branching.h"
#include "stopping/course.h"
#include "stopping/equations.h"
#include "stopping/prover.h"
#include "stopping/rules.h"
#include "stopping/wald.h"

typedef struct {
    const RandomWalk *walk;
    const Study *study;
    GPtrArray *variables;
    GArray *readings; /* of Poly, for each leaving path */
    GPtrArray *hits;  /* for each: the bound that it makes 0, or NULL */
} Search;

static bool add_drifts(Equations *equations, const Search *search, const GPtrArray *monomials) {
    FOR_EACH (const Region, region, search->study->regions) {
        g_autoptr(GArray) drifts = poly_array_new(0);
        FOR_EACH (const Monomial, m, monomials) {
            g_auto(Poly) own = poly_monomial(m), drift = POLY_ZERO;
            if (!study_moment(&drift, search->study, region, &own, 1))
                return false;
            poly_array_add(drifts, walk_reduced(search->walk, &drift));
        }
        equations_add_identity(equations, drifts);
    }
    return true;
}

/* Uses that the bound is 0 after the path, to remove one atom from the polys. */
static void restrict_to(GArray *polys, const Search *search, const Path *path, const Poly *bound) {
    g_auto(Poly) next = path_value(search->study->tracer, path, bound),
                 zero = walk_reduced(search->walk, &next);
    FOR_TERMS (term, &zero) {
        const Atom *atom =
            monomial_degree(term->monomial) == 1 ? term->monomial->powers->atom : NULL;
        g_auto(Poly) rest = atom ? poly_coefficient(&zero, atom, 0) : POLY_ZERO;
        if (!atom || rest.length + 1 != zero.length || poly_mentions(&rest, atom) ||
            !scalar_is_rational(&term->coefficient))
            continue;
        g_auto(Scalar) factor = SCALAR(-1);
        g_autoptr(Substitution) solved = substitution_new();
        scalar_div(&factor, &factor, &term->coefficient);
        poly_scale(&rest, &factor);
        substitution_bind(solved, atom, &rest);
        for (guint i = 0; i < polys->len; i++)
            substitution_apply(poly_at(polys, i), solved, poly_at(polys, i));
        return;
    }
}

static void add_exits(Equations *equations, const Search *search, const GPtrArray *monomials) {
    FOR_EACH (const Path, path, search->study->leaving) {
        g_autoptr(GArray) values = poly_array_new(0);
        FOR_EACH (const Monomial, m, monomials) {
            g_auto(Poly) own = poly_monomial(m),
                         next = path_value(search->study->tracer, path, &own);
            poly_array_add(values, walk_reduced(search->walk, &next));
        }
        g_auto(Poly) asked = walk_reduced(search->walk, poly_at(search->readings, path_index));
        poly_array_add(values, poly_negated(&asked));
        if (search->hits->pdata[path_index])
            restrict_to(values, search, path, search->hits->pdata[path_index]);
        equations_add_identity(equations, values);
    }
}

static bool find_martingale(Poly *r, const Search *search, const GPtrArray *monomials) {
    g_auto(Equations) equations = equations_open((int)monomials->len);
    add_exits(&equations, search, monomials);
    g_autoptr(GArray) coefficients =
        add_drifts(&equations, search, monomials) ? equations_solve(&equations) : NULL;
    FOR_EACH (const Monomial, m, monomials)
        if (coefficients)
            poly_push(r, m, scalar_at(coefficients, m_index));
    poly_settle(r);
    return coefficients;
}

static bool search_degrees(Poly *r, const Search *search) {
    int asked = 0;
    for (guint i = 0; i < search->readings->len; i++)
        FOR_TERMS (term, poly_at(search->readings, i))
            asked = MAX(asked, monomial_degree(term->monomial));
    g_autoptr(GPtrArray) monomials = g_ptr_array_new();
    g_ptr_array_add(monomials, NULL);
    for (int degree = 0; degree <= 3 * asked + 1 && monomials->len <= LIMIT_MARTINGALE_TERMS;
         degree++) {
        if (find_martingale(r, search, monomials))
            return true;
        for (guint i = monomials->len; i--;)
            FOR_EACH (const Atom, variable, search->variables)
                array_include(monomials,
                              monomial_mul(monomials->pdata[i], monomial_power(variable, 1)));
    }
    return false;
}

/* The free variables that an iteration reads, or that were asked for. */
static void find_variables(const Search *search) {
    const Tracer *tracer = search->study->tracer;
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    g_ptr_array_extend(used, search->study->read, NULL, NULL);
    for (guint i = 0; i < search->readings->len; i++)
        poly_collect(poly_at(search->readings, i), ATOM_VARIABLE, used);
    FOR_EACH (const Atom, variable, used) {
        poly_collect(poly_at(search->walk->hull, tracer_index(tracer, variable)), ATOM_VARIABLE,
                     search->variables);
        FOR_EACH (const Path, step, search->study->steps)
            poly_collect(poly_at(step->values, tracer_index(tracer, variable)), ATOM_VARIABLE,
                         used);
    }
}

static bool grows_slowly(const Evidence *evidence, const Poly *p) {
    FOR_EACH (const Path, step, evidence->study->steps) {
        g_autoptr(Constraints) known = path_knowledge(step, evidence->study->invariant);
        g_auto(Poly) next = path_value(evidence->study->tracer, step, p);
        if (!order_is_polynomial(extent_of(evidence->likely, known, &next).most))
            return false;
    }
    return true;
}

/* Where the constants decide whether the loop ends soon, it is taken to. */
static Duration duration_of(Certificate *certificate, RandomWalk *walk, const Study *study) {
    g_autoptr(Conditions) drifts = conditions_new(), others = conditions_new();
    for (int round = 0;; round++) {
        g_auto(Evidence) evidence = evidence_open(study);
        Duration duration = find_duration(certificate, &evidence);
        if (duration > DURATION_FINITE || round)
            return duration;
        wishes_add(&(Wishes){drifts, others}, study);
        if (!drifts->len ||
            !walk_suppose(walk, &condition_at(drifts, 0)->value, condition_at(drifts, 0)->signs))
            return duration;
    }
}

static bool has_plain_start(const Study *study, const GPtrArray *variables) {
    const Path *entry = study->entries->pdata[0];
    FOR_EACH (const Atom, variable, variables)
        if (!tracer_is_plain(study->tracer,
                             poly_at(entry->values, tracer_index(study->tracer, variable))))
            return false;
    return true;
}

static bool stop_martingale(Scalar *r, const Search *search, const Certificate *certificate,
                            bool dies_out, GPtrArray *working) {
    g_auto(Poly) martingale = POLY_ZERO;
    g_auto(Evidence) evidence = evidence_open(search->study);
    FOR_EACH (const Path, path, search->study->leaving) {
        if (!reading_after(poly_at(search->readings, path_index), search->walk, search->study,
                           path))
            return false;
        g_ptr_array_add(search->hits, (void *)barrier_hit(search->study, path));
    }
    find_variables(search);
    if (!has_plain_start(search->study, search->variables) ||
        !search_degrees(&martingale, search) ||
        !(dies_out || grows_slowly(&evidence, &martingale)) ||
        !mean_at_entry(r, search->study, &martingale))
        return false;
    FOR_TERMS (term, &martingale)
        provisos_require_defined(search->walk->provisos, &term->coefficient);
    g_autoptr(Phrase) why = working ? certificate_phrase(certificate, &evidence) : NULL;
    if (poly_is_constant(&martingale) && working)
        phrases_add(working, "The loop stops: %P.", why);
    else if (working)
        phrases_add(working,
                    "%T is a martingale, and equals what was asked when the loop stops. Optional "
                    "stopping holds, since the time and the steps have all their moments: %P. So "
                    "the mean is its first value, %S.",
                    poly_tree(&martingale), why, r);
    return true;
}

static bool has_symbolic_barriers(const RandomWalk *walk) {
    FOR_EACH (const Path, step, walk->steps)
        FOR_CONSTRAINTS(condition, step->conditions) {
            g_auto(Poly) first =
                path_value(walk->tracer, walk->entries->pdata[0], &condition->value);
            if (!scalar_is_numeric(poly_constant_term(&first)))
                return true;
        }
    return false;
}

/* A constant needs only that the loop stops. A power of a count needs only that it stops slowly. */
static bool mean_of_slow_loop(Scalar *r, const RandomWalk *walk, const Study *study) {
    g_auto(Poly) asked = POLY_ZERO;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    if (!walk_sole_reading(&asked, walk) || poly_has_function(&asked))
        return false;
    scalar_set(r, poly_constant_term(&asked));
    poly_collect(&asked, ATOM_VARIABLE, variables);
    if (variables->len != 1)
        return !variables->len;
    g_auto(Poly) count = poly_atom(variables->pdata[0]);
    g_auto(Poly) leading =
        poly_coefficient(&asked, variables->pdata[0], poly_degree_in(&asked, variables->pdata[0]));
    FOR_EACH (const Path, step, study->steps) {
        g_auto(Poly) change = path_change(study->tracer, step, &count);
        if (!proves(study->tracer, step->facts, &change, GOAL_AWAY_FROM_ZERO))
            return false;
    }
    g_auto(Evidence) evidence = evidence_open(study);
    g_auto(Certificate) certificate = {0};
    Signs signs = walk_signs(walk, poly_constant_term(&leading));
    if ((signs != SIGN_POSITIVE && signs != SIGN_NEGATIVE) || !has_plain_start(study, variables) ||
        !find_refutation(&certificate, &evidence, true))
        return false;
    fail(walk->provisos->error, NO_SPAN,
         "the mean is infinite: the loop stops, but not in finite expected time");
    return error_mark_infinite(walk->provisos->error, signs == SIGN_POSITIVE ? 1 : -1);
}

bool mean_by_martingale(Scalar *r, RandomWalk *walk, GPtrArray *working) {
    g_autoptr(Error) bounds = NULL;
    for (int whole = 0; whole <= has_symbolic_barriers(walk); whole++) {
        g_autoptr(Study) study = walk_study(walk, whole);
        g_auto(Certificate) certificate = {0};
        Duration duration = study ? duration_of(&certificate, walk, study) : DURATION_UNKNOWN;
        bool dies_out = duration == DURATION_INTEGRABLE && is_dying_population(study);
        if (duration && duration < DURATION_LIGHT && mean_of_slow_loop(r, walk, study))
            return true;
        if (*walk->provisos->error)
            break;
        if (duration < DURATION_LIGHT && !dies_out)
            continue;
        g_autoptr(GPtrArray) variables = g_ptr_array_new(), hits = g_ptr_array_new();
        g_autoptr(GArray) readings = poly_array_new(study->leaving->len);
        if (stop_martingale(r, &(Search){walk, study, variables, readings, hits}, &certificate,
                            dies_out, working))
            return true;
        if (!bounds)
            state_bounds(&bounds, walk, study);
    }
    if (*walk->provisos->error)
        return false;
    return bounds ? error_pass(walk->provisos->error, &bounds) : walk_unsuited(walk);
}
