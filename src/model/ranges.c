/* Abstract interpretation over finite sets, one for each variable, iterated until nothing grows.
 * A set that outgrows its cap becomes "anything". Where that loses a variable that a condition
 * needs, the joint states are explored, and the analysis is repeated within what they show. */
#include "model/ranges.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/evaluate.h"
#include "model/explore.h"
#include "model/values.h"

/* Other variables only gain from their ranges by shorter monomials, so they get a lower cap. */
enum { MOST_INCIDENTAL_VALUES = 20, MOST_CASES = 4096 };
/* Past this much work, only the smallest sets are kept, so that the rest settles at once. */
enum { BRIEF_WORK = 100000, MOST_WORK = 1000000, FEWEST_VALUES = 6 };

typedef struct {
    const Program *program;
    GHashTable *wanted;  /* the variables that conditions and functions depend on */
    GHashTable *bounds;  /* on what the body assigns */
    GHashTable *trusted; /* bounds that hold for initial values too, and are not proven */
    GHashTable *endless; /* variables known to have no range between iterations */
    long *work;          /* it starts below 0 */
    bool in_body, record;
} Analysis;

static guint cap_for(const Analysis *analysis, const Atom *variable) {
    if (*analysis->work > 0)
        return FEWEST_VALUES;
    bool wanted = g_hash_table_contains(analysis->wanted, variable) ||
                  g_hash_table_contains(analysis->program->named, variable->name);
    return wanted ? LIMIT_VALUES : MOST_INCIDENTAL_VALUES;
}

static void count_uses(const Poly *p, GHashTable *uses) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            int count = GPOINTER_TO_INT(g_hash_table_lookup(uses, power->atom));
            g_hash_table_insert(uses, (void *)power->atom, GINT_TO_POINTER(count + 1));
            count_uses(&power->atom->argument, uses);
        }
}

/* The joint values of some variables, set one combination at a time in the state itself. */
typedef struct {
    GHashTable *state;
    GPtrArray *variables, *ranges;
    guint count;
} Cases;

static void cases_add(Cases *cases, const Atom *atom, const Range *range, guint most) {
    if (!range || range->len < 2 || cases->count * range->len > most)
        return;
    g_ptr_array_add(cases->variables, (void *)atom);
    g_ptr_array_add(cases->ranges, range_ref(range));
    cases->count *= range->len;
}

/* Splits on the variables that the statement itself uses at least `least` times. */
static Cases cases_open(const Analysis *analysis, GHashTable *state, const Statement *statement,
                        int least) {
    guint most = *analysis->work > 0 ? FEWEST_VALUES * FEWEST_VALUES : MOST_CASES;
    Cases cases = {state, g_ptr_array_new(), range_array_new(), 1};
    g_autoptr(GPtrArray) polys = g_ptr_array_new();
    g_autoptr(GHashTable) uses = g_hash_table_new(NULL, NULL);
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        count_uses(poly, uses);
    FOR_EACH (Atom, variable, statement->reads)
        if (GPOINTER_TO_INT(g_hash_table_lookup(uses, variable)) >= least)
            cases_add(&cases, variable, g_hash_table_lookup(state, variable), most);
    /* As in (x + die(6)) % 4, whose polynomial holds the draw twice. */
    Valuation valuation = {state, statement->draws, MOST_INCIDENTAL_VALUES, analysis->work};
    FOR_EACH (const Draw, draw, statement->draws) {
        bool twice =
            statement->values && GPOINTER_TO_INT(g_hash_table_lookup(uses, draw->atom)) >= 2;
        g_autoptr(Range) values = twice ? draw_values(draw, &valuation) : NULL;
        cases_add(&cases, draw->atom, values, most);
    }
    return cases;
}

static void cases_select(const Cases *cases, guint index) {
    FOR_EACH (const Range, range, cases->ranges) {
        range_table_set(cases->state, cases->variables->pdata[range_index],
                        range_of(scalar_at(range, index % range->len)));
        index /= range->len;
    }
}

static void cases_close(Cases *cases) {
    FOR_EACH (const Atom, atom, cases->variables)
        range_table_set(cases->state, atom,
                        atom->kind == ATOM_DRAW ? NULL
                                                : range_ref(cases->ranges->pdata[atom_index]));
    g_ptr_array_unref(cases->variables);
    g_ptr_array_unref(cases->ranges);
}

static void widen(Range **range, const Range *more, guint most) {
    g_autoptr(Range) old = *range;
    *range = range_union(old, more, most);
}

static void run_assignment(const Analysis *analysis, const Statement *statement,
                           GHashTable *state) {
    g_autofree Range **values = g_new(Range *, statement->targets->len);
    Cases cases = cases_open(analysis, state, statement, 2);
    FOR_EACH (const Atom, target, statement->targets) {
        Range **all = &values[target_index];
        Valuation valuation = {state, statement->draws, cap_for(analysis, target), analysis->work};
        *all = scalar_array_new(0);
        for (guint i = 0; *all && i < cases.count; i++) {
            cases_select(&cases, i);
            g_autoptr(Range) some =
                poly_values(poly_at(statement->values, target_index), &valuation);
            widen(all, some, valuation.most);
        }
    }
    cases_close(&cases);
    FOR_EACH (const Atom, target, statement->targets) {
        g_autoptr(Range) all = values[target_index];
        GHashTable *bounds = analysis->in_body ? analysis->bounds : analysis->trusted;
        range_table_set(state, target,
                        range_intersection(all, g_hash_table_lookup(bounds, target)));
    }
}

/* The state in which the condition has this truth value, or NULL if it never does. */
static GHashTable *narrow(const Analysis *analysis, const Statement *statement, GHashTable *state,
                          int truth) {
    g_autoptr(GHashTable) narrowed = range_table_copy(state);
    Cases cases = cases_open(analysis, state, statement, 1);
    FOR_EACH (const Atom, variable, cases.variables)
        range_table_set(narrowed, variable, scalar_array_new(0));
    bool possible = false;
    for (guint i = 0; i < cases.count; i++) {
        cases_select(&cases, i);
        g_autoptr(Range) truths =
            poly_values(&statement->condition,
                        &(Valuation){state, statement->draws, LIMIT_VALUES, analysis->work});
        if (!range_contains(truths, &SCALAR(truth)))
            continue;
        possible = true;
        FOR_EACH (const Atom, variable, cases.variables)
            range_insert(g_hash_table_lookup(narrowed, variable),
                         scalar_at((Range *)g_hash_table_lookup(state, variable), 0));
    }
    cases_close(&cases);
    return possible ? g_steal_pointer(&narrowed) : NULL;
}

/* Tells whether `state` grew. */
static bool join(const Analysis *analysis, GHashTable *state, GHashTable *other,
                 const GPtrArray *variables, bool between_passes) {
    bool grew = false;
    FOR_EACH (const Atom, variable, variables) {
        const Range *own = g_hash_table_lookup(state, variable);
        Range *all =
            range_union(own, g_hash_table_lookup(other, variable), cap_for(analysis, variable));
        /* What the joint states have shown need not be found again, a value a pass. */
        const Range *bound = analysis->in_body && between_passes
                                 ? g_hash_table_lookup(analysis->bounds, variable)
                                 : NULL;
        if (all != own && all && bound && all->len > MOST_INCIDENTAL_VALUES)
            widen(&all, bound, cap_for(analysis, variable));
        grew |= all != own;
        range_table_set(state, variable, all);
    }
    return grew;
}

static void run_block(const Analysis *analysis, const GPtrArray *block, GHashTable *state);

static void run_branch(const Analysis *analysis, const Statement *statement, GHashTable *state) {
    g_autoptr(GHashTable) yes = narrow(analysis, statement, state, 1),
                          no = narrow(analysis, statement, state, 0);
    if (yes)
        run_block(analysis, statement->then, yes);
    if (no)
        run_block(analysis, statement->otherwise, no);
    if (yes && no)
        join(analysis, yes, no, statement->targets, false);
    FOR_EACH (const Atom, target, statement->targets)
        if (yes || no)
            range_table_set(state, target, range_ref(g_hash_table_lookup(yes ? yes : no, target)));
}

/* An iteration that does not test the guard itself starts only where that holds. */
static void run_loop(const Analysis *analysis, Statement *statement, GHashTable *state) {
    for (bool grew = true; grew;) {
        bool tested = !statement->counted || statement->code->going;
        g_autoptr(GHashTable) next =
            tested ? range_table_copy(state) : narrow(analysis, statement, state, 1);
        if (next)
            run_block(analysis, statement->then, next);
        grew = next && join(analysis, state, next, statement->targets, true);
    }
    if (analysis->record) {
        g_clear_pointer(&statement->head, g_hash_table_unref);
        statement->head = range_table_copy(state);
    }
    g_autoptr(GHashTable) ended = narrow(analysis, statement, state, 0);
    FOR_EACH (const Atom, target, statement->targets)
        if (ended)
            range_table_set(state, target, range_ref(g_hash_table_lookup(ended, target)));
    if (!statement->counted) {
        Range *either = range_of(&SCALAR(0));
        range_insert(either, &SCALAR(1));
        range_table_set(state, analysis->program->evidence, either);
    }
}

static void run_block(const Analysis *analysis, const GPtrArray *block, GHashTable *state) {
    FOR_EACH (Statement, statement, block) {
        if (analysis->record) {
            statement->reachable = true;
            g_ptr_array_set_size(statement->ranges, 0);
            FOR_EACH (const Atom, variable, statement->reads)
                g_ptr_array_add(statement->ranges, range_ref(g_hash_table_lookup(state, variable)));
        }
        if (statement->repeats)
            run_loop(analysis, statement, state);
        else
            (statement->values ? run_assignment : run_branch)(analysis, statement, state);
    }
}

/* Returns the ranges between iterations. The last pass, which changes nothing, is what is recorded.
 */
static GHashTable *analyse(Analysis *analysis) {
    GHashTable *head = range_table_new();
    analysis->in_body = false;
    run_block(analysis, analysis->program->init, head);
    FOR_EACH (const Atom, variable, analysis->program->variables)
        if (g_hash_table_contains(analysis->endless, variable) &&
            !g_hash_table_contains(analysis->trusted, variable))
            g_hash_table_remove(head, variable);
    analysis->in_body = true;
    for (bool grew = true; grew;) {
        g_autoptr(GHashTable) state = range_table_copy(head);
        run_block(analysis, analysis->program->body, state);
        grew = join(analysis, head, state, analysis->program->variables, true);
    }
    analysis->in_body = false;
    g_autoptr(GHashTable) end = range_table_copy(head);
    run_block(analysis, analysis->program->final, end);
    return head;
}

static bool meets(const GPtrArray *variables, GHashTable *set) {
    FOR_EACH (const Atom, variable, variables)
        if (g_hash_table_contains(set, variable))
            return true;
    return false;
}

static void add_all(GHashTable *set, const GPtrArray *variables) {
    FOR_EACH (Atom, variable, variables)
        g_hash_table_add(set, variable);
}

static void collect_sources(GPtrArray *variables, GPtrArray *draws, const GArray *polys, guint i) {
    poly_collect(poly_at(polys, i), ATOM_VARIABLE, variables);
    poly_collect(poly_at(polys, i), ATOM_DRAW, draws);
}

/* In a simultaneous assignment, a target does not depend on what only the others read. */
static void find_sources(GPtrArray *variables, const Statement *statement, GHashTable *targets) {
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    FOR_EACH (const Atom, target, statement->targets)
        if (g_hash_table_contains(targets, target))
            collect_sources(variables, draws, statement->values, target_index);
    FOR_EACH (const Atom, atom, draws) {
        const Draw *draw = statement->draws->pdata[atom->index];
        const GArray *parts[] = {draw->values, draw->weights, draw->arguments};
        for (size_t part = 0; part < G_N_ELEMENTS(parts); part++)
            for (guint i = 0; i < parts[part]->len; i++)
                collect_sources(variables, draws, parts[part], i);
    }
}

/* Adds every variable that those in the set are computed from, or that decides whether they are. */
static void close_set(GHashTable *set, const GPtrArray *statements) {
    for (guint size = 0; size < g_hash_table_size(set);) {
        size = g_hash_table_size(set);
        for (guint i = statements->len; i--;) {
            const Statement *statement = statements->pdata[i];
            if (!meets(statement->targets, set))
                continue;
            g_autoptr(GPtrArray) deciding = g_ptr_array_new();
            poly_collect(&statement->condition, ATOM_VARIABLE, deciding);
            poly_collect(&statement->count, ATOM_VARIABLE, deciding);
            if (statement->values && statement->targets->len > 1)
                find_sources(deciding, statement, set);
            else if (statement->values)
                add_all(set, statement->reads);
            add_all(set, deciding);
        }
    }
}

/* Adds the variables inside the statement's functions, or only those without a range. */
static void add_function_variables(GHashTable *set, const Statement *statement, bool lost_only) {
    g_autoptr(GPtrArray) polys = g_ptr_array_new(), variables = g_ptr_array_new();
    statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        FOR_TERMS (term, poly)
            FOR_POWERS (power, term->monomial)
                poly_collect(&power->atom->argument, ATOM_VARIABLE, variables);
    FOR_EACH (Atom, variable, variables)
        if (!lost_only || (statement->reachable && !statement_range(statement, variable)))
            g_hash_table_add(set, variable);
}

static GHashTable *wanted_variables(const GPtrArray *statements, const GPtrArray *more) {
    GHashTable *wanted = g_hash_table_new(NULL, NULL);
    add_all(wanted, more);
    FOR_EACH (const Statement, statement, statements)
        add_function_variables(wanted, statement, false);
    close_set(wanted, statements);
    return wanted;
}

static bool read_type(Range *range, const NameScope *scope, const Node *type) {
    g_auto(Scalar) value = SCALAR(0);
    for (int i = 0; i < type->count; i++) {
        if (node_is_call(type, "Named"))
            scalar_set_si(&value, i, 1);
        else if (!evaluate_constant(&value, scope, type->children[i], "a value in a type"))
            return false;
        if (!scalar_is_rational(&value))
            return fail(scope->error, type->children[i]->span,
                        "a type holds rational numbers only");
        range_insert(range, &value);
    }
    if (!node_is_call(type, "FiniteRange"))
        return true;
    scalar_set(&value, scalar_at(range, 0));
    for (; fmpq_cmp(&value.rational, &scalar_at(range, range->len - 1)->rational) < 0;
         scalar_add(&value, &value, &SCALAR(1))) {
        range_insert(range, &value);
        if (range->len > LIMIT_VALUES)
            return fail(scope->error, type->span, "this range exceeds the limit of %d values",
                        LIMIT_VALUES);
    }
    return true;
}

static bool read_types(GHashTable *declared, GPtrArray *variables, Program *program,
                       Error **error) {
    NameScope scope = {program, program, .error = error};
    FOR_EACH (const Line, line, program->loop->listing.types) {
        const Atom *variable = program_variable(program, line->node->given->name);
        g_autoptr(Range) range = scalar_array_new(0);
        if (!read_type(range, &scope, line->node))
            return false;
        if (variable && !g_hash_table_contains(declared, variable))
            g_ptr_array_add(variables, (void *)variable);
        if (variable)
            range_table_set(declared, variable, g_steal_pointer(&range));
    }
    return true;
}

/* The variables that a look at joint states could bound, or catch breaking a rule. */
static GHashTable *doubtful_variables(const Program *program, const GPtrArray *statements,
                                      GHashTable *declared) {
    GHashTable *doubtful = g_hash_table_new(NULL, NULL);
    FOR_EACH (const Statement, statement, statements) {
        add_function_variables(doubtful, statement, true);
        if (statement_has_requirements(statement))
            add_all(doubtful, statement->targets);
    }
    FOR_EACH (Atom, variable, program->variables)
        if (!range_is_subset(g_hash_table_lookup(program->head, variable),
                             g_hash_table_lookup(declared, variable)) &&
            g_hash_table_contains(declared, variable))
            g_hash_table_add(doubtful, variable);
    close_set(doubtful, statements);
    return doubtful;
}

static void reanalyse(Program *program, Analysis *analysis) {
    g_hash_table_unref(program->head);
    program->head = analyse(analysis);
}

/* A declared type is relied on only where no range could be proven. */
static bool trust_types(Program *program, Analysis *analysis, GHashTable *declared) {
    FOR_EACH (Atom, variable, program->variables) {
        const Range *type = g_hash_table_lookup(declared, variable);
        if (!type || g_hash_table_contains(program->head, variable))
            continue;
        g_ptr_array_add(program->trusted, variable);
        range_table_set(analysis->trusted, variable, range_ref(type));
        if (!g_hash_table_contains(program->bounds, variable))
            range_table_set(program->bounds, variable, range_ref(type));
    }
    return program->trusted->len;
}

/* A set grows by a value a pass, so losing a variable at the higher cap is dear. The joint states
 * often bound it first. */
static bool infer(Program *program, bool thorough, Error **error) {
    g_autoptr(GPtrArray) statements = program_statements(program), typed = g_ptr_array_new();
    g_autoptr(GHashTable) declared = range_table_new(), trusted = range_table_new();
    if (!read_types(declared, typed, program, error))
        return false;
    g_autoptr(GHashTable) none = range_table_new(), endless = g_hash_table_new(NULL, NULL);
    long work = -BRIEF_WORK;
    Analysis analysis = {program, none, program->bounds, trusted, endless, &work, .record = true};
    if (!thorough)
        reanalyse(program, &analysis);
    g_autoptr(GHashTable) doubtful = doubtful_variables(program, statements, declared);
    program->refined = thorough || typed->len || (!g_hash_table_size(doubtful) && work <= 0);
    bool has_rules = false;
    FOR_EACH (const Statement, statement, statements)
        has_rules |= statement_has_requirements(statement) && !program->derived;
    bool settled = !g_hash_table_size(doubtful) && !thorough;
    if (settled || !(program->refined || has_rules))
        return true;
    Exploration wanted_states = {doubtful, declared, !program->refined, !program->derived};
    if (!explore(program->refined ? program->bounds : none, endless, program, wanted_states, error))
        return false;
    if (!program->refined)
        return true;
    FOR_EACH (Statement, statement, statements)
        statement->reachable = false;
    g_autoptr(GHashTable) wanted = analysis.wanted = wanted_variables(statements, typed);
    work = -MOST_WORK;
    reanalyse(program, &analysis);
    work = -MOST_WORK;
    if (trust_types(program, &analysis, declared))
        reanalyse(program, &analysis);
    return true;
}

bool program_infer_ranges(Program *program, Error **error) {
    return infer(program, false, error);
}

void program_refine_ranges(Program *program) {
    if (!program->refined)
        infer(program, true, &program->fault);
}

static bool lacks_any(GHashTable *head, const GPtrArray *variables) {
    FOR_EACH (const Atom, variable, variables)
        if (!g_hash_table_contains(head, variable))
            return true;
    return false;
}

GHashTable *program_ranges_for(const Program *program, const GPtrArray *variables) {
    if (!lacks_any(program->head, variables))
        return range_table_copy(program->head);
    g_autoptr(GPtrArray) statements = program_statements(program);
    g_autoptr(GHashTable) wanted = wanted_variables(statements, variables),
                          none = range_table_new(), bounds = range_table_copy(program->bounds),
                          tracked = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) endless = g_hash_table_new(NULL, NULL);
    /* One at a time, so that a variable without a range does not hide the others'. */
    FOR_EACH (Atom, variable, variables) {
        if (g_hash_table_contains(program->head, variable) ||
            g_hash_table_contains(bounds, variable) || g_hash_table_contains(endless, variable))
            continue;
        g_hash_table_remove_all(tracked);
        g_hash_table_add(tracked, variable);
        close_set(tracked, statements);
        explore(bounds, endless, program, (Exploration){tracked, none, false, false}, NULL);
    }
    GHashTable *head = analyse(
        &(Analysis){program, wanted, bounds, none, endless, &(long){-MOST_WORK}, .record = false});
    FOR_EACH (const Atom, variable, program->trusted)
        range_table_set(head, variable, range_ref(g_hash_table_lookup(program->head, variable)));
    return head;
}
