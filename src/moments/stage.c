#include "moments/stage.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "moments/average.h"
#include "moments/joint.h"
#include "moments/runaway.h"
#include "moments/summary.h"

typedef struct {
    const Statement *statement; /* of a fused stage, the last */
    GPtrArray *targets;
    GHashTable *images;
    Block *parts;            /* of a fused stage */
    Block *then, *otherwise; /* of a branch */
    /* Made on first use. */
    Averager *averager;
    Summary *summary; /* of a loop */
    GPtrArray *substitutions;
} Stage;

struct Block {
    GPtrArray *stages;
    GHashTable *positions; /* from a variable to the stages that assign it, ascending */
    bool joint;            /* it is outermost and has continuous draws */
};

Image *image_new(Poly poly, Conditions *conditions) {
    Image *image = g_new(Image, 1);
    *image = (Image){poly, conditions->len ? g_array_ref(conditions) : NULL};
    return image;
}

void image_free(Image *image) {
    if (!image)
        return;
    poly_clear(&image->poly);
    g_clear_pointer(&image->conditions, g_array_unref);
    g_free(image);
}

GHashTable *image_store_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                 (GDestroyNotify)g_hash_table_unref);
}

static GHashTable *find_images(const GPtrArray *statements, GHashTable *store, GHashTable *old) {
    g_autoptr(GString) key = g_string_new(NULL);
    FOR_EACH (const Statement, statement, statements)
        statement_append_key(key, statement);
    GHashTable *images = g_hash_table_lookup(store, key->str);
    if (images)
        return images;
    images = g_hash_table_lookup(old, key->str);
    images = images ? g_hash_table_ref(images)
                    : g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)image_free);
    g_hash_table_insert(store, g_strdup(key->str), images);
    return images;
}

static void add_stage(Block *block, const GPtrArray *statements, GHashTable *store,
                      GHashTable *old) {
    Stage *stage = g_new0(Stage, 1);
    stage->statement = statements->pdata[statements->len - 1];
    stage->images = find_images(statements, store, old);
    stage->targets = g_ptr_array_new();
    FOR_EACH (const Statement, statement, statements)
        FOR_EACH (const Atom, target, statement->targets)
            array_include(stage->targets, target);
    if (statements->len > 1) {
        stage->parts = block_new(statements, false, store, old);
    } else if (!stage->statement->values && !stage->statement->repeats) {
        stage->then = block_new(stage->statement->then, false, store, old);
        stage->otherwise = block_new(stage->statement->otherwise, false, store, old);
    }
    Block *nested[] = {stage->parts, stage->then, stage->otherwise};
    for (size_t i = 0; i < G_N_ELEMENTS(nested); i++)
        if (nested[i])
            nested[i]->joint = false;
    FOR_EACH (Atom, target, stage->targets) {
        if (!g_hash_table_contains(block->positions, target))
            g_hash_table_insert(block->positions, target, g_array_new(false, false, sizeof(int)));
        g_array_append_val(g_hash_table_lookup(block->positions, target), block->stages->len);
    }
    g_ptr_array_add(block->stages, stage);
}

static void stage_free(void *data) {
    Stage *stage = data;
    g_ptr_array_unref(stage->targets);
    block_free(stage->parts);
    block_free(stage->then);
    block_free(stage->otherwise);
    averager_free(stage->averager);
    summary_free(stage->summary);
    g_clear_pointer(&stage->substitutions, g_ptr_array_unref);
    g_free(stage);
}

static void take_waiting(GPtrArray *group, GHashTable *waiting, const GPtrArray *variables) {
    void *statement;
    FOR_EACH (const Atom, variable, variables)
        if (g_hash_table_steal_extended(waiting, variable, NULL, &statement))
            g_ptr_array_add(group, statement);
}

bool block_is_joint(const Block *block) {
    return block->joint;
}

Block *block_new(const GPtrArray *statements, bool fuse, GHashTable *store, GHashTable *old) {
    Block *block = g_new(Block, 1);
    block->stages = g_ptr_array_new_with_free_func(stage_free);
    block->positions = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    block->joint = statements_have_density(statements);
    g_autoptr(GHashTable) waiting = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) group = g_ptr_array_new();
    for (guint i = 0; i < 2 * statements->len; i++) {
        Statement *statement = statements->pdata[i < statements->len ? i : i - statements->len];
        g_ptr_array_set_size(group, 0);
        take_waiting(group, waiting, statement->targets);
        /* The second round places the draws that nothing has used. */
        if (i < statements->len) {
            take_waiting(group, waiting, statement->reads);
            if (fuse && statement->values && statement->targets->len == 1 && !statement->reads->len)
                g_hash_table_insert(waiting, statement->targets->pdata[0], statement);
            else
                g_ptr_array_add(group, statement);
        }
        if (group->len)
            add_stage(block, group, store, old);
    }
    return block;
}

void block_free(Block *block) {
    if (!block)
        return;
    g_ptr_array_unref(block->stages);
    g_hash_table_unref(block->positions);
    g_free(block);
}

int block_length(const Block *block) {
    return (int)block->stages->len;
}

static int last_touching_poly(const Block *block, const Poly *p, int position) {
    int last = -1;
    FOR_TERMS (term, p) {
        int found = block_last_touching(block, term->monomial, position);
        last = MAX(last, found);
    }
    return last;
}

int block_last_touching(const Block *block, const Monomial *m, int position) {
    int last = -1;
    FOR_POWERS (power, m) {
        const GArray *positions = g_hash_table_lookup(block->positions, power->atom);
        int found = last_touching_poly(block, &power->atom->argument, position);
        for (guint i = positions ? positions->len : 0; i-- && found < 0;)
            if (g_array_index(positions, int, i) < position)
                found = g_array_index(positions, int, i);
        last = MAX(last, found);
    }
    return last;
}

/* The choice that is the whole right side of the statement, if there is one. */
static const Draw *whole_choice(const Statement *statement) {
    if (!statement->values || statement->values->len != 1 || !statement->draws->len)
        return NULL;
    const Draw *last = statement->draws->pdata[statement->draws->len - 1];
    g_auto(Poly) alone = poly_atom(last->atom);
    return last->node->kind == NODE_CHOICE && poly_equal(&alone, poly_at(statement->values, 0))
               ? last
               : NULL;
}

static void prepare(Stage *stage) {
    const Statement *statement = stage->statement;
    if (stage->averager)
        return;
    stage->averager = averager_new(statement);
    stage->substitutions = g_ptr_array_new_with_free_func((GDestroyNotify)substitution_free);
    const Draw *choice = whole_choice(statement);
    for (guint i = 0; statement->values && i < (choice ? choice->values->len : 1); i++) {
        g_ptr_array_add(stage->substitutions, substitution_new());
        FOR_EACH (const Atom, target, statement->targets)
            substitution_bind(stage->substitutions->pdata[i], target,
                              choice ? poly_at(choice->values, i)
                                     : poly_at(statement->values, target_index));
    }
}

/* Averages what draws are left, and simplifies. */
static bool conclude(Poly *p, Stage *stage, const BackwardPass *pass, Step *step) {
    if (!average(p, stage->averager, 0, pass, step))
        return false;
    g_auto(Poly) before = step ? poly_copy(p) : POLY_ZERO;
    if (!reduce(p, averager_reducer(stage->averager), pass))
        return false;
    if (step && !poly_equal(&before, p))
        step_add_event(step, EVENT_REDUCE, &before);
    if (step)
        step->result = poly_copy(p);
    return true;
}

static bool through_choice(Poly *p, Stage *stage, const BackwardPass *pass, Step *step) {
    const Draw *choice = whole_choice(stage->statement);
    g_autoptr(GArray) branches = poly_array_new(choice->values->len);
    Event *event = step_add_event(step, EVENT_SUBSTITUTE, NULL);
    if (event)
        event->draw = choice;
    FOR_EACH (Substitution, substitution, stage->substitutions) {
        Poly *branch = poly_at(branches, substitution_index);
        if (poly_at(choice->weights, substitution_index)->length)
            substitution_apply(branch, substitution, p);
        step_add_event(step, EVENT_MULTIPLY, branch);
        if (!average(branch, stage->averager, choice->first_private, pass, step))
            return false;
    }
    event = step_add_event(step, EVENT_MIX, NULL);
    poly_clear(p);
    for (guint i = 0; i < branches->len; i++) {
        pass_blur(pass, poly_at(branches, i));
        event_add_pair(event, poly_at(choice->weights, i), poly_at(branches, i));
        poly_add_product(p, poly_at(choice->weights, i), poly_at(branches, i));
    }
    step_add_event(step, EVENT_MULTIPLY, p);
    return conclude(p, stage, pass, step);
}

static bool through_assignment(Poly *p, Stage *stage, const BackwardPass *pass, GPtrArray *trace) {
    Step *step = trace_add_step(trace, stage->statement, p);
    if (stage->substitutions->len > 1 || whole_choice(stage->statement))
        return through_choice(p, stage, pass, step);
    step_add_event(step, EVENT_SUBSTITUTE, NULL);
    if (!assign_dummy(p, stage->statement, pass))
        substitution_apply(p, stage->substitutions->pdata[0], p);
    step_add_event(step, EVENT_MULTIPLY, p);
    return conclude(p, stage, pass, step);
}

/* The condition is that of the state before the branch, whatever the branch assigns. */
static bool through_branch(Poly *p, Stage *stage, const BackwardPass *pass, GPtrArray *trace) {
    g_auto(Poly) holds = poly_copy(&stage->statement->condition);
    if (!reduce(&holds, averager_reducer(stage->averager), pass))
        return false;
    g_auto(Poly) fails = poly_complement(&holds), then = poly_copy(p), otherwise = poly_take(p);
    if ((holds.length && !pre_expectation(&then, stage->then, pass, trace)) ||
        (fails.length && !pre_expectation(&otherwise, stage->otherwise, pass, trace)))
        return false;
    Step *step = trace_add_step(trace, stage->statement, p);
    Event *event = step_add_event(step, EVENT_MIX, NULL);
    event_add_pair(event, &holds, &then);
    event_add_pair(event, &fails, &otherwise);
    poly_add_product(p, &holds, &then);
    poly_add_product(p, &fails, &otherwise);
    step_add_event(step, EVENT_MULTIPLY, p);
    return conclude(p, stage, pass, step);
}

static bool through_loop(Poly *p, Stage *stage, const BackwardPass *pass, GPtrArray *trace) {
    Step *step = trace_add_step(trace, stage->statement, p);
    if (!stage->summary)
        stage->summary = summary_new(stage->statement, pass);
    if (!summarise(p, stage->summary, pass))
        return false;
    step_add_event(step, EVENT_MULTIPLY, p);
    return conclude(p, stage, pass, step);
}

static bool compute(Poly *p, Stage *stage, const BackwardPass *pass, GPtrArray *trace) {
    prepare(stage);
    if (stage->parts)
        return pre_expectation(p, stage->parts, pass, trace);
    if (!stage->statement->reachable) {
        poly_clear(p);
        return true;
    }
    if (stage->statement->repeats)
        return through_loop(p, stage, pass, trace) ||
               error_locate(pass->error, stage->statement->span);
    return (stage->statement->values ? through_assignment : through_branch)(p, stage, pass,
                                                                            trace) ||
           error_locate(pass->error, stage->statement->span);
}

static bool is_touched(const Atom *atom, const void *stage) {
    FOR_EACH (const Atom, target, ((const Stage *)stage)->targets)
        if (atom_mentions(atom, target))
            return true;
    return false;
}

static const Image *stage_image(Stage *stage, const Monomial *m, const BackwardPass *pass) {
    Image *image = g_hash_table_lookup(stage->images, m);
    if (image)
        return image;
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass own = *pass;
    own.conditions = conditions;
    const Monomial *rest, *touched = monomial_split(&rest, m, is_touched, stage);
    g_auto(Poly) p = rest ? POLY_ZERO : poly_monomial(m);
    if (rest) {
        /* What the stage does not assign just comes along. */
        const Image *core = stage_image(stage, touched, pass);
        if (!core)
            return NULL;
        conditions_extend(conditions, core->conditions);
        poly_push_multiple(&p, &core->poly, rest, &SCALAR(1));
        poly_settle(&p);
        prepare(stage);
    }
    if (!(rest ? reduce(&p, averager_reducer(stage->averager), &own)
               : compute(&p, stage, &own, NULL)))
        return NULL;
    image = image_new(poly_take(&p), conditions);
    g_hash_table_insert(stage->images, (void *)m, image);
    return image;
}

const Image *block_image(Block *block, int position, const Monomial *m, const BackwardPass *pass) {
    return stage_image(block->stages->pdata[position], m, pass);
}

static bool apply_images(Poly *p, Block *block, int position, const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO;
    FOR_TERMS (term, p) {
        if (block_last_touching(block, term->monomial, position + 1) < position) {
            poly_push(&sum, term->monomial, &term->coefficient);
            continue;
        }
        const Image *image = block_image(block, position, term->monomial, pass);
        if (!image)
            return false;
        conditions_extend(pass->conditions, image->conditions);
        poly_push_multiple(&sum, &image->poly, NULL, &term->coefficient);
        if (!check_thresholds(&image->poly, MOST_THRESHOLD_TERMS, pass->program, pass->error))
            return false;
    }
    poly_settle(&sum);
    poly_replace(p, poly_take(&sum));
    return check_thresholds(p, MOST_THRESHOLD_TERMS, pass->program, pass->error);
}

typedef struct {
    Block *block;
    GPtrArray *trace;
    guint steps; /* that the trace had before the first try */
} Passage;

static bool through_block(Poly *p, void *data, const BackwardPass *pass) {
    const Passage *passage = data;
    Block *block = passage->block;
    if (passage->trace)
        g_ptr_array_set_size(passage->trace, (int)passage->steps);
    for (int at = block_length(block); (at = last_touching_poly(block, p, at)) >= 0;)
        if (!(passage->trace || pass->integrator
                  ? compute(p, block->stages->pdata[at], pass, passage->trace)
                  : apply_images(p, block, at, pass)))
            return false;
    return true;
}

bool pre_expectation(Poly *p, Block *block, const BackwardPass *pass, GPtrArray *trace) {
    Passage passage = {block, trace, trace ? trace->len : 0};
    return block->joint ? step_jointly(p, through_block, &passage, EFFORT_FINAL, pass)
                        : through_block(p, &passage, pass);
}
