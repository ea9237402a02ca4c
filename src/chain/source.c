#include "chain/source.h"

#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/limits.h"
#include "chain/tuples.h"
#include "model/evaluate.h"
#include "model/mass.h"
#include "syntax/definition.h"

enum { MOST_LISTED = 128, MOST_CUTS = 200, PENDING_WORDS = sizeof(Pending) / sizeof(int32_t) };

typedef struct {
    int pc;
    const Node *definition;
    GArray *arguments; /* of Scalar */
    bool discrete, flat;
    Value low, high;
    GArray *masses; /* of Value, from `low` on, as far as they were needed */
    GArray *below;  /* of Value: the sums of the first 0, 1, ... masses */
    GArray *cells;
    Distribution *distribution;
} DrawSource;

struct Sources {
    Routine *routine;
    Values *values;
    Conditions *conditions;
    Tuples *keys, *pendings, *cuts;
    GPtrArray *all; /* of DrawSource, by the number of its key */
};

static void source_free(void *data) {
    DrawSource *source = data;
    g_array_unref(source->arguments);
    g_array_unref(source->masses);
    g_array_unref(source->below);
    g_array_unref(source->cells);
    distribution_free(source->distribution);
    g_free(source);
}

Sources *sources_new(Routine *routine, Conditions *conditions) {
    Sources *sources = g_new(Sources, 1);
    *sources = (Sources){routine,
                         routine->values,
                         conditions,
                         tuples_new(),
                         tuples_new(),
                         tuples_new(),
                         g_ptr_array_new_with_free_func(source_free)};
    return sources;
}

void sources_free(Sources *sources) {
    tuples_free(sources->keys);
    tuples_free(sources->pendings);
    tuples_free(sources->cuts);
    g_ptr_array_unref(sources->all);
    g_free(sources);
}

static DrawSource *source_at(const Sources *sources, int source) {
    return sources->all->pdata[source];
}

bool source_is_discrete(const Sources *sources, int source) {
    return source_at(sources, source)->discrete;
}

const char *source_name(const Sources *sources, int source) {
    return source_at(sources, source)->definition->name;
}

const Atom *source_atom(const Sources *sources, int source) {
    g_autofree char *name = g_strdup_printf("u%d'", source);
    return ring_variable(sources->routine->program->ring, name);
}

Distribution *distribution_new(const Sources *sources, const Instruction *instruction,
                               const GArray *arguments, Error **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(Node) call = node_new(NODE_CALL, instruction->definition->name);
    for (guint i = 0; i < arguments->len; i++) {
        g_ptr_array_add(names, g_strdup_printf("%u'", i));
        node_append(call, node_name(names->pdata[i]));
    }
    /* What symbolic arguments imply must not reach the program's own facts. */
    Program program = *sources->routine->program;
    g_autoptr(Conditions) facts = conditions_new();
    conditions_extend(facts, program.facts);
    program.facts = facts;
    Distribution *distribution = g_new0(Distribution, 1);
    distribution->statement = statement_new(instruction->span, 0);
    GPtrArray *draws = distribution->statement->draws;
    NameScope scope = {&program,      &program, draws, names, arguments, instruction->in_library,
                       .error = error};
    g_auto(Poly) atom = POLY_ZERO;
    if (!evaluate_draw(&atom, &scope, node_at(call, instruction->span))) {
        distribution_free(distribution);
        return NULL;
    }
    distribution->averager = averager_new(distribution->statement);
    distribution->draw = draws->pdata[draws->len - 1];
    return distribution;
}

void distribution_free(Distribution *distribution) {
    if (!distribution)
        return;
    averager_free(distribution->averager);
    g_autoptr(GPtrArray) owner = statement_array_new();
    g_ptr_array_add(owner, distribution->statement);
    g_free(distribution);
}

bool distribution_average(Poly *p, const Sources *sources, Distribution *distribution,
                          Error **error) {
    bool used_facts = false;
    BackwardPass pass = {sources->routine->program, sources->conditions, &used_facts,
                         .error = error};
    if (average(p, distribution->averager, 0, &pass, NULL))
        return true;
    /* The moment may lack only on runs that the question leaves out. */
    error_mark(error, CAUSE_OTHER);
    return error_locate(error, distribution->statement->span);
}

Distribution *source_distribution(Sources *sources, int number, Error **error) {
    DrawSource *source = source_at(sources, number);
    if (!source->distribution) {
        g_autoptr(GArray) arguments = poly_array_new(0);
        for (guint i = 0; i < source->arguments->len; i++)
            poly_array_add(arguments, poly_constant(scalar_at(source->arguments, i)));
        source->distribution = distribution_new(
            sources, instruction_at(sources->routine, source->pc), arguments, error);
    }
    return source->distribution;
}

int sources_find(Sources *sources, int pc, const Value *arguments) {
    const Instruction *instruction = instruction_at(sources->routine, pc);
    int32_t key[instruction->count + 1];
    key[0] = pc;
    memcpy(key + 1, arguments, (size_t)instruction->count * sizeof(Value));
    int number = tuples_intern(sources->keys, key, instruction->count + 1);
    if (number < (int)sources->all->len)
        return number;
    const Node *mass = definition_clause(instruction->definition, "mass");
    DrawSource source = {pc,
                         instruction->definition,
                         scalar_array_new(0),
                         definition_clause(instruction->definition, "values"),
                         mass && !node_count_name(mass->children[1], mass->children[0]->name),
                         .masses = g_array_new(false, false, sizeof(Value)),
                         .below = g_array_new(false, true, sizeof(Value)),
                         .cells = g_array_new(false, false, sizeof(Cell))};
    g_array_set_size(source.below, 1);
    for (int i = 0; i < instruction->count; i++)
        scalar_array_add(source.arguments, VALUE_SCALAR(sources->values, arguments[i]));
    g_ptr_array_add(sources->all, g_memdup2(&source, sizeof source));
    return number;
}

/* Multiplies by the indicator of low <= u <= high, leaving out what the support implies. */
static void restrict_to(Poly *p, const Sources *sources, const DrawSource *source, Cell cell) {
    for (slong side = -1; side <= 1; side += 2) {
        Value end = side < 0 ? cell.low : cell.high;
        if (end == (side < 0 ? source->low : source->high))
            continue;
        g_auto(Poly) beyond = poly_atom(source->distribution->draw->atom);
        poly_add_constant(&beyond,
                          VALUE_SCALAR(sources->values, value_sub(sources->values, 0, end)));
        poly_scale(&beyond, &SCALAR(side));
        poly_function(&beyond, sources->routine->program->ring, ATOM_POSITIVE, &beyond);
        poly_replace(&beyond, poly_complement(&beyond));
        poly_mul(p, p, &beyond);
    }
}

static Value weight_by_average(Sources *sources, int number, Cell cell, Error **error) {
    Distribution *distribution = source_distribution(sources, number, error);
    g_auto(Poly) p = poly_monomial(NULL);
    if (!distribution)
        return VALUE_NONE;
    restrict_to(&p, sources, source_at(sources, number), cell);
    return distribution_average(&p, sources, distribution, error)
               ? value_of(sources->values, poly_constant_term(&p))
               : VALUE_NONE;
}

static Value compute_mass(Sources *sources, int number, Value value, Error **error) {
    const DrawSource *source = source_at(sources, number);
    if (!definition_clause(source->definition, "mass"))
        return weight_by_average(sources, number, (Cell){value, value, 1}, error);
    g_auto(Scalar) mass = SCALAR(0);
    return definition_mass(&mass, sources->routine->program, source->definition,
                           scalar_at(source->arguments, 0), VALUE_SCALAR(sources->values, value),
                           error)
               ? value_of(sources->values, &mass)
               : VALUE_NONE;
}

static bool fail_many(const DrawSource *source, int limit, Error **error) {
    fail(error, NO_SPAN, "this needs more than the limit of %d values of a draw from %s", limit,
         source->definition->name);
    return error_mark(error, CAUSE_LIMIT);
}

static Value mass_of(Sources *sources, int number, Value value, Error **error) {
    DrawSource *source = source_at(sources, number);
    Value place = source->flat ? 0 : value_sub(sources->values, value, source->low);
    if (place >= LIMIT_DRAW_MASSES)
        return fail_many(source, LIMIT_DRAW_MASSES, error), VALUE_NONE;
    for (Value next = (Value)source->masses->len; next <= place; next++) {
        Value mass =
            compute_mass(sources, number, value_add(sources->values, source->low, next), error);
        if (mass == VALUE_NONE)
            return VALUE_NONE;
        g_array_append_val(source->masses, mass);
    }
    return g_array_index(source->masses, Value, place);
}

/* The probability of the values up to and including this one. */
static Value weight_up_to(Sources *sources, int number, Value last, Error **error) {
    DrawSource *source = source_at(sources, number);
    Values *values = sources->values;
    if (last == source->high)
        return 1;
    Value count = value_add(values, value_sub(values, last, source->low), 1);
    Value mass = count ? mass_of(sources, number, last, error) : 0;
    if (mass == VALUE_NONE || source->flat)
        return mass == VALUE_NONE ? mass : value_mul(values, mass, count);
    for (guint i = source->below->len - 1; i < (guint)count; i++) {
        Value sum = value_add(values, g_array_index(source->below, Value, i),
                              g_array_index(source->masses, Value, i));
        g_array_append_val(source->below, sum);
    }
    return g_array_index(source->below, Value, count);
}

static Value cell_weight(Sources *sources, int number, Cell cell, Error **error) {
    const DrawSource *source = source_at(sources, number);
    if (cell.low == source->low && cell.high == source->high)
        return 1;
    if (!source->discrete)
        return weight_by_average(sources, number, cell, error);
    if (cell.low == cell.high)
        return mass_of(sources, number, cell.low, error);
    Value before = weight_up_to(sources, number, value_sub(sources->values, cell.low, 1), error);
    Value upto = before == VALUE_NONE ? before : weight_up_to(sources, number, cell.high, error);
    return upto == VALUE_NONE ? upto : value_sub(sources->values, upto, before);
}

static bool find_support(Sources *sources, int number, Error **error) {
    DrawSource *source = source_at(sources, number);
    if (!source->discrete && !definition_clause(source->definition, "density"))
        return fail(error, NO_SPAN, "a condition needs the `values` or the `density` of %s",
                    source->definition->name);
    Distribution *distribution = source_distribution(sources, number, error);
    if (!distribution)
        return false;
    const Draw *draw = distribution->draw;
    Values *values = sources->values;
    source->low = draw->has_low ? value_of(values, poly_constant_term(&draw->low)) : VALUE_NONE;
    source->high = draw->has_high ? value_of(values, poly_constant_term(&draw->high)) : VALUE_NONE;
    return !source->discrete ||
           (draw->has_low && value_is_integer(values, source->low) &&
            (!draw->has_high || value_is_integer(values, source->high))) ||
           fail(error, NO_SPAN, "the values of %s cannot be listed: its bounds are not numbers",
                source->definition->name);
}

const GArray *source_cells(Sources *sources, int number, Error **error) {
    DrawSource *source = source_at(sources, number);
    if (source->cells->len)
        return source->cells;
    if (!find_support(sources, number, error))
        return NULL;
    Pending whole = {number, 0, 1, source->low, source->high, false};
    slong size = pending_size(sources, whole);
    if (size < 0 || size > MOST_LISTED)
        g_array_append_val(source->cells, ((Cell){whole.low, whole.high, 1}));
    else if (!pending_split(sources, whole, VALUE_NONE, source->cells, error))
        g_array_set_size(source->cells, 0);
    return source->cells->len ? source->cells : NULL;
}

Pending pending_of(const Sources *sources, Value value) {
    Pending pending;
    memcpy(&pending, tuples_at(sources->pendings, -VALUE_BOXED - value), sizeof pending);
    return pending;
}

Value pending_value(Sources *sources, Pending pending) {
    Values *values = sources->values;
    if (!pending.slope)
        return pending.offset;
    if (pending.low == pending.high && pending.low != VALUE_NONE)
        return value_add(values, pending.offset, value_mul(values, pending.slope, pending.low));
    int32_t words[PENDING_WORDS];
    memcpy(words, &pending, sizeof pending);
    return -VALUE_BOXED - tuples_intern(sources->pendings, words, PENDING_WORDS);
}

slong pending_size(const Sources *sources, Pending pending) {
    if (!source_is_discrete(sources, pending.source) || pending.high == VALUE_NONE)
        return -1;
    Value width = value_sub(sources->values, pending.high, pending.low);
    return value_is_small(width) ? width + 1 : -1;
}

/* A threshold that the constants leave open is taken to lie within the support. Its order with an
 * earlier threshold must be known. */
static Signs continuous_signs(Sources *sources, Pending pending, Value threshold, Signs low,
                              Signs high) {
    Signs signs = (low & SIGN_NEGATIVE) | (high & SIGN_POSITIVE);
    for (int side = 0; signs == SIGN_NOT_ZERO && side < 2; side++) {
        Value end = side ? pending.high : pending.low;
        const DrawSource *source = source_at(sources, pending.source);
        if (!(side ? high & SIGN_NEGATIVE : low & SIGN_POSITIVE))
            continue;
        if (end != (side ? source->high : source->low) ||
            !conditions_require(
                sources->conditions, sources->routine->program->facts,
                VALUE_SCALAR(sources->values, value_sub(sources->values, end, threshold)),
                side ? SIGN_NOT_NEGATIVE : SIGN_NOT_POSITIVE))
            return 0;
    }
    return signs;
}

Signs pending_signs(Sources *sources, Pending pending, Value threshold) {
    Values *values = sources->values;
    Signs low =
        pending.low == VALUE_NONE ? SIGN_NEGATIVE : value_compare(values, pending.low, threshold);
    Signs high =
        pending.high == VALUE_NONE ? SIGN_POSITIVE : value_compare(values, pending.high, threshold);
    if (!source_is_discrete(sources, pending.source))
        return continuous_signs(sources, pending, threshold, low, high);
    if (value_floor(values, threshold) == VALUE_NONE)
        return 0;
    bool meets =
        low != SIGN_POSITIVE && high != SIGN_NEGATIVE && value_is_integer(values, threshold);
    return (low & SIGN_NEGATIVE) | (high & SIGN_POSITIVE) | (meets ? SIGN_ZERO : 0);
}

int sources_cuts(const Sources *sources) {
    return sources->cuts->count;
}

Value pending_cut(Sources *sources, Pending pending) {
    for (int i = 0; i < sources->cuts->count; i++) {
        const int32_t *cut = tuples_at(sources->cuts, i);
        if (cut[0] == pending.source && !signs_are_single(pending_signs(sources, pending, cut[1])))
            return cut[1];
    }
    return VALUE_NONE;
}

static bool add_cell(Sources *sources, int number, Cell cell, GArray *cells, Error **error) {
    if (source_is_discrete(sources, number) && cell.high != VALUE_NONE &&
        value_compare(sources->values, cell.low, cell.high) == SIGN_POSITIVE)
        return true;
    Value weight = cell_weight(sources, number, cell, error);
    if (weight != VALUE_NONE && signs_of_value(sources->values, weight) != SIGN_ZERO) {
        cell.weight = value_div(sources->values, weight, cell.weight);
        g_array_append_val(cells, cell);
    }
    return weight != VALUE_NONE;
}

static bool list_values(Sources *sources, Pending pending, Value whole, GArray *cells,
                        Error **error) {
    slong size = pending_size(sources, pending);
    const DrawSource *source = source_at(sources, pending.source);
    if (pending.high == VALUE_NONE || !source->discrete)
        return fail(error, NO_SPAN, "this depends on each of the infinitely many values of %s",
                    source->definition->name);
    if (size < 0 || size > LIMIT_DRAW_VALUES)
        return fail_many(source, LIMIT_DRAW_VALUES, error);
    for (Value i = 0; i < size; i++) {
        Value value = value_add(sources->values, pending.low, i);
        if (!add_cell(sources, pending.source, (Cell){value, value, whole}, cells, error))
            return false;
    }
    return true;
}

bool pending_split(Sources *sources, Pending pending, Value threshold, GArray *cells,
                   Error **error) {
    Values *values = sources->values;
    int number = pending.source;
    if (pending.sealed && threshold != VALUE_NONE && sources->cuts->count < MOST_CUTS)
        tuples_intern(sources->cuts, (int32_t[]){number, threshold}, 2);
    if (pending.sealed)
        return fail(error, NO_SPAN,
                    "a draw from %s is tested after it has been added to a variable",
                    source_name(sources, number));
    Value whole = cell_weight(sources, number, (Cell){pending.low, pending.high, 1}, error);
    if (whole == VALUE_NONE)
        return false;
    if (threshold == VALUE_NONE)
        return list_values(sources, pending, whole, cells, error);
    Value last = threshold, next = threshold;
    if (source_is_discrete(sources, number)) {
        Value floor = value_floor(values, threshold);
        last = floor == threshold ? value_sub(values, floor, 1) : floor;
        next = value_add(values, floor, 1);
        if (floor == threshold &&
            !add_cell(sources, number, (Cell){floor, floor, whole}, cells, error))
            return false;
    }
    return add_cell(sources, number, (Cell){pending.low, last, whole}, cells, error) &&
           add_cell(sources, number, (Cell){next, pending.high, whole}, cells, error);
}

/* Adds sign times the part of the mean that comes from the values between these two. */
static bool add_values(Poly *sum, const Poly *p, Sources *sources, int number, Cell cell,
                       Error **error) {
    Values *values = sources->values;
    const DrawSource *source = source_at(sources, number);
    if (value_sub(values, cell.high, cell.low) >= LIMIT_DRAW_MASSES)
        return fail_many(source, LIMIT_DRAW_MASSES, error);
    for (Value value = cell.low; value_compare(values, value, cell.high) != SIGN_POSITIVE;
         value = value_add(values, value, 1)) {
        Value mass = mass_of(sources, number, value, error);
        if (mass == VALUE_NONE)
            return false;
        g_auto(Poly) term = poly_constant(VALUE_SCALAR(values, value));
        poly_substitute(&term, p, source->distribution->draw->atom, &term);
        poly_addmul(sum, &term, VALUE_SCALAR(values, value_mul(values, mass, cell.weight)));
    }
    return true;
}

bool pending_average(Poly *p, Sources *sources, Pending pending, Error **error) {
    const DrawSource *source = source_at(sources, pending.source);
    Cell cell = {pending.low, pending.high, 1};
    Value weight = cell_weight(sources, pending.source, cell, error);
    if (weight == VALUE_NONE)
        return false;
    g_auto(Poly) sum = POLY_ZERO;
    bool reaches_top = cell.high == source->high;
    if (!source->discrete || reaches_top) {
        sum = poly_copy(p);
        if (!source->discrete)
            restrict_to(&sum, sources, source, cell);
        if (!distribution_average(&sum, sources, source->distribution, error))
            return false;
    }
    if (source->discrete && reaches_top)
        cell = (Cell){source->low, value_sub(sources->values, cell.low, 1), -1};
    if (source->discrete && !add_values(&sum, p, sources, pending.source, cell, error))
        return false;
    poly_scale(&sum, VALUE_SCALAR(sources->values, value_div(sources->values, 1, weight)));
    poly_replace(p, poly_take(&sum));
    return true;
}
