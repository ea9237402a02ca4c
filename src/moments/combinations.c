#include "moments/combinations.h"

#include "base/each.h"
#include "moments/defects.h"
#include "moments/existence.h"
#include "notation/print.h"
#include "notation/trees.h"

/* The work, in terms, that may be spent where nobody has asked for a search. */
enum { GLANCE_WORK = 10000, HINTED_DEGREE = 3, HINTED_TERMS = 12 };

static System *close_one(Defects *defects, const Poly *p, GArray *states) {
    g_autoptr(GArray) asked = poly_array_new(0);
    poly_array_add(asked, poly_copy(p));
    return defects_close(defects, asked, states);
}

static void explain(GPtrArray *working, const System *system, const GArray *states) {
    phrases_add(working, "The non-linear terms cancel between these moments, whose system closes:");
    g_autoptr(Node) now = node_name("n");
    g_autoptr(Node) next = node_of(NODE_SUM, NULL, node_ref(now), node_integer(1));
    for (int row = 0; row < system->states; row++) {
        GPtrArray *terms = node_array_new();
        for (int edge = system->first[row]; edge < system->first[row + 1]; edge++) {
            const Poly *state = poly_at(states, system->targets[edge]);
            Node *mean =
                poly_is_constant(state)
                    ? NULL
                    : node_of(NODE_INDEXED, NULL,
                              node_of(NODE_BRACKET, "E", poly_tree(state), NULL), node_ref(now));
            g_ptr_array_add(terms, term_tree(system_coefficient(system, edge), mean));
        }
        g_autoptr(Node) right = sum_tree(terms);
        g_autoptr(Node) mean = node_of(NODE_BRACKET, "E", poly_tree(poly_at(states, row)), NULL);
        if (!poly_is_constant(poly_at(states, row)))
            phrases_add(working, "%T = %N, from %S at n = 0",
                        node_of(NODE_INDEXED, NULL, node_ref(mean), node_ref(next)), right,
                        scalar_at(system->initial, row));
    }
}

/* Whether the variables of p come from polynomials and conditions alone, with no inner loop. */
static bool has_plain_history(Cache *cache, const Poly *p) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new(),
                         polys = g_ptr_array_new(), functions = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(cache), variables);
    statements_flatten(history, statements);
    FOR_EACH (const Statement, statement, statements) {
        if (statement->repeats)
            return false;
        statement_polys(statement, polys);
    }
    FOR_EACH (const Poly, poly, polys)
        for (AtomKind kind = ATOM_FLOOR; kind <= ATOM_POWER; kind++)
            poly_collect(poly, kind, functions);
    return !functions->len;
}

Formula *combination_method(const Attempt *attempt, const MomentQuestion *question) {
    if (question->when > WHEN_UNTIL || !has_plain_history(attempt->cache, question->x))
        return attempt_decline(attempt);
    BackwardPass pass = attempt_pass(attempt);
    pass.error = NULL;
    Defects defects = {attempt->cache, &pass, LIMIT_COMBINATION_WORK, 1};
    g_auto(Poly) p = POLY_ZERO;
    if (!question_poly(&p, attempt, question))
        return NULL;
    g_autoptr(GArray) states = poly_array_new(0);
    g_auto(Poly) part =
        cache_reduce(&p, attempt->cache, &pass) ? defective_part(&defects, &p) : POLY_ZERO;
    FOR_TERMS (term, &part)
        defects.degree = MAX(defects.degree, monomial_degree(term->monomial));
    g_autoptr(System) system = part.length ? close_one(&defects, &p, states) : NULL;
    if (!system)
        return attempt_decline(attempt);
    pass.error = attempt->provisos->error;
    if (!require_existence(attempt->cache, &p, &pass))
        return NULL;
    if (attempt->working)
        explain(attempt->working, system, states);
    return formula_of(solve_system(system, attempt->paths, pass.error));
}

/* Whether an iteration leaves it at 0 or 1, whatever it starts at: then v^2*(v - 1)^2 has mean 0.
 */
static bool is_flag(const Defects *defects, const Atom *variable) {
    g_auto(Poly) mean = POLY_ZERO;
    for (int k = 2; k <= 4; k++) {
        const Monomial *power = monomial_power(variable, k);
        const Image *image =
            is_defective(defects, power) ? NULL : cache_recurrence(defects->cache, power, NULL);
        if (!image)
            return false;
        poly_addmul(&mean, &image->poly, &SCALAR(k == 3 ? -2 : 1));
    }
    return !mean.length;
}

/* The defective monomials up to the degree, by degree, that no finite range makes redundant. */
static GArray *candidates(const Defects *defects, int degree) {
    const Program *program = cache_program(defects->cache);
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) defective = poly_array_new(0);
    g_ptr_array_add(all, NULL);
    FOR_EACH (const Monomial, m, all)
        FOR_EACH (const Atom, variable, program->variables) {
            const Monomial *higher = monomial_mul(m, monomial_power(variable, 1));
            if (monomial_degree(higher) > degree || name_is_hidden(variable->name) ||
                !g_hash_table_add(seen, (void *)higher))
                continue;
            if (monomial_exponent(m, variable) && is_flag(defects, variable))
                continue;
            g_auto(Poly) alone = poly_monomial(higher), reduced = poly_copy(&alone);
            if (!cache_reduce(&reduced, defects->cache, defects->pass))
                return NULL;
            if (!poly_equal(&alone, &reduced))
                continue;
            g_ptr_array_add(all, (void *)higher);
            if (is_defective(defects, higher))
                poly_array_add(defective, poly_take(&alone));
            if (all->len > LIMIT_COMBINED_MONOMIALS) {
                fail(defects->pass->error, NO_SPAN, "the search exceeds the limit of %d monomials",
                     LIMIT_COMBINED_MONOMIALS);
                return NULL;
            }
        }
    return g_steal_pointer(&defective);
}

/* The defective parts of their steps. A monomial without a recurrence is dropped. */
static GArray *images_of(Defects *defects, GArray *monomials) {
    BackwardPass quiet = *defects->pass;
    quiet.error = NULL;
    Defects own = {defects->cache, &quiet, defects->work, 0};
    g_autoptr(GArray) images = poly_array_new(0);
    g_auto(Poly) next = POLY_ZERO;
    while (images->len < monomials->len && own.work >= 0)
        if (defects_step(&next, &own, poly_at(monomials, images->len)))
            poly_array_add(images, defective_part(defects, &next));
        else
            g_array_remove_index(monomials, images->len);
    if (own.work >= 0)
        return g_steal_pointer(&images);
    fail(defects->pass->error, NO_SPAN, "the search exceeds the limit of %d terms",
         LIMIT_COMBINATION_WORK);
    return NULL;
}

/* Keeps a basis of the combinations whose image lies in the span of `space`. Each ends in a member
 * that no other holds. Returns whether any was lost. */
static bool narrow(GArray *space, GArray *images) {
    g_autoptr(Echelon) echelon = echelon_new();
    guint count = space->len;
    for (guint i = 0; i < count; i++) {
        g_autoptr(Vector) v = poly_vector(poly_at(space, i)), dependence = echelon_add(echelon, v);
        g_assert(!dependence);
    }
    g_autoptr(GArray) lost = g_array_new(false, false, sizeof(guint));
    g_auto(Scalar) factor = SCALAR(0);
    for (guint i = 0; i < count; i++) {
        g_autoptr(Vector) v = poly_vector(poly_at(images, i)),
                          combination = echelon_add(echelon, v);
        if (!combination) {
            g_array_append_val(lost, i);
            continue;
        }
        FOR_COORDINATES(share, combination)
        if (share->index >= (int)count) {
            guint other = g_array_index(lost, guint, (guint)share->index - count);
            scalar_neg(&factor, &share->value);
            poly_addmul(poly_at(space, i), poly_at(space, other), &factor);
            poly_addmul(poly_at(images, i), poly_at(images, other), &factor);
        }
    }
    for (guint i = lost->len; i--;) {
        g_array_remove_index(space, g_array_index(lost, guint, i));
        g_array_remove_index(images, g_array_index(lost, guint, i));
    }
    return lost->len;
}

static bool closes_alone(const Defects *defects, const Monomial *m) {
    g_autoptr(Conditions) ignored = conditions_new();
    BackwardPass quiet = cache_pass(defects->cache, ignored, NULL);
    g_auto(Poly) alone = poly_monomial(m);
    g_autoptr(GArray) states = poly_array_new(0);
    g_autoptr(System) system =
        close_one(&(Defects){defects->cache, &quiet, GLANCE_WORK, 0}, &alone, states);
    return system;
}

/* By degree, and then by the variables in the order of the program. */
static bool precedes(const Monomial *a, const Monomial *b, const Program *program) {
    int order = monomial_degree(a) - monomial_degree(b);
    FOR_EACH (const Atom, variable, program->variables)
        order = order ? order : monomial_exponent(a, variable) - monomial_exponent(b, variable);
    return order > 0;
}

/* With coefficients that have no denominator and no common factor, and no minus sign in front. */
static void make_primitive(Poly *p, const Program *program) {
    const Term *first = p->terms;
    g_auto(Scalar) common = scalar_copy(&first->coefficient), lead = SCALAR(0), rest = SCALAR(0);
    FOR_TERMS (term, p) {
        scalar_gcd(&common, &common, &term->coefficient);
        first = precedes(term->monomial, first->monomial, program) ? term : first;
    }
    g_auto(Rational) content = RATIONAL(0);
    scalar_div(&lead, &first->coefficient, &common);
    scalar_content(&content, &rest, &lead);
    scalar_div(&common, &SCALAR(fmpq_sgn(&content)), &common);
    poly_scale(p, &common);
}

static GArray *search(Defects *defects, int degree) {
    g_autoptr(GArray) space = candidates(defects, degree);
    g_autoptr(GArray) images = space ? images_of(defects, space) : NULL;
    if (!images)
        return NULL;
    while (narrow(space, images)) {
    }
    GArray *found = poly_array_new(0);
    g_autoptr(Echelon) echelon = echelon_new();
    for (guint i = 0; i < space->len; i++) {
        g_auto(Poly) rest = POLY_ZERO;
        FOR_TERMS (term, poly_at(space, i))
            if (poly_at(space, i)->length > 1 && !closes_alone(defects, term->monomial))
                poly_push(&rest, term->monomial, &term->coefficient);
        poly_settle(&rest);
        g_autoptr(Vector) v = poly_vector(&rest), dependence = echelon_add(echelon, v);
        if (dependence || rest.length < 2)
            continue;
        make_primitive(&rest, cache_program(defects->cache));
        poly_array_add(found, poly_take(&rest));
    }
    return found;
}

GArray *combinations_of_degree(Cache *cache, int degree, const BackwardPass *pass) {
    return search(&(Defects){cache, pass, LIMIT_COMBINATION_WORK, 0}, degree);
}

System *combinations_close(Cache *cache, GArray *combinations, const BackwardPass *pass) {
    g_autoptr(GArray) states = poly_array_new(0);
    System *system =
        defects_close(&(Defects){cache, pass, LIMIT_COMBINATION_WORK, 0}, combinations, states);
    for (guint i = combinations->len; system && i < states->len; i++)
        poly_array_add(combinations, poly_copy(poly_at(states, i)));
    return system;
}

static bool shares_variable(const Poly *a, const Poly *b) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(a, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        if (poly_mentions(b, variable))
            return true;
    return false;
}

void hint_combination(Cache *cache, const Poly *x, Error **error) {
    g_autoptr(Conditions) ignored = conditions_new();
    BackwardPass quiet = cache_pass(cache, ignored, NULL);
    const Program *program = cache_program(cache);
    if (!error || !*error || !has_plain_history(cache, x) || program->variables->len > HINTED_TERMS)
        return;
    for (int degree = 1; degree <= HINTED_DEGREE; degree++) {
        g_autoptr(GArray) found = search(&(Defects){cache, &quiet, GLANCE_WORK, 0}, degree);
        if (!found)
            return;
        for (guint i = 0; i < found->len; i++) {
            if (poly_at(found, i)->length > HINTED_TERMS || !shares_variable(x, poly_at(found, i)))
                continue;
            g_autoptr(Node) tree = poly_tree(poly_at(found, i));
            g_autofree char *text = node_text(tree);
            error_hint(error, "'mean %s' has a closed form; 'solvable %d' lists such combinations",
                       text, degree);
            return;
        }
    }
}
