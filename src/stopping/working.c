#include "stopping/working.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "notation/trees.h"

enum { MOST_LINES = 12 /* for each coefficient */ };

typedef struct {
    const Solution *solution;
    const RandomWalk *walk;
    const Atom *position; /* under the name that the reader sees */
    GPtrArray *working;
} Page;

/* Takes over both sides. */
static Node *equation_tree(Node *left, Node *right) {
    return node_of(NODE_COMPARE, "=", left, right);
}

static Node *shown_tree(const Page *page, const Poly *p) {
    g_auto(Poly) shown = POLY_ZERO, name = poly_atom(page->position);
    poly_substitute(&shown, p, page->walk->position, &name);
    return poly_tree(&shown);
}

static Node *mark_tree(const Page *page, Mark mark) {
    g_auto(Scalar) position = mark_position(page->solution->expansion->lattice->clusters, mark);
    return scalar_tree(&position);
}

static Node *moved_tree(const Page *page, slong shift) {
    g_auto(Poly) moved = poly_atom(page->position);
    poly_add_constant(&moved, &SCALAR(shift));
    return poly_tree(&moved);
}

/* Takes over the position. */
static Node *coefficient_tree(const Page *page, guint layer, int phase, Node *position) {
    guint count = page->solution->expansion->layers->len;
    g_autofree char *name = count > 1 ? g_strdup_printf("f%u", count - 1 - layer) : g_strdup("f");
    return node_of(NODE_CALL, name, position,
                   page->walk->phases->len > 1 ? node_integer(phase + 1) : NULL);
}

static Node *right_side(const Page *page, guint layer, const Site *site) {
    const Expansion *expansion = page->solution->expansion;
    const Monomial *own = ((const Layer *)expansion->layers->pdata[layer])->monomial;
    GPtrArray *terms = node_array_new();
    for (guint other = layer + 1; other--;)
        FOR_EDGES(edge, site) {
            const Layer *source = expansion->layers->pdata[other];
            g_auto(Poly) factor =
                coefficient_of(page->walk, layer_poly(source->images, site, edge), own);
            if (!factor.length)
                continue;
            Node *next = coefficient_tree(
                page, other, edge->move->to,
                edge->within ? moved_tree(page, edge->shift)
                             : mark_tree(page, g_array_index(edge->landings, Landing, 0).mark));
            g_ptr_array_add(terms,
                            poly_is_constant(&factor)
                                ? term_tree(poly_constant_term(&factor), next)
                                : node_of(NODE_PRODUCT, NULL, shown_tree(page, &factor), next));
        }
    g_auto(Poly) reward = coefficient_of(page->walk, poly_at(expansion->rewards, site->index), own);
    if (reward.length)
        g_ptr_array_add(terms, shown_tree(page, &reward));
    if (page->solution->averaged)
        g_ptr_array_add(terms, term_tree(&SCALAR(-1), node_name("L")));
    return sum_tree(terms);
}

static Phrase *range_phrase(const Page *page, const Zone *zone) {
    const char *name = page->position->name;
    if (zone_is_point(zone))
        return phrase_new("");
    if (zone_opening(zone))
        return phrase_new(
            " for %T", node_of(NODE_COMPARE, zone_opening(zone) > 0 ? ">=" : "<=", node_name(name),
                               mark_tree(page, zone_opening(zone) > 0 ? zone->low : zone->high)));
    return phrase_new(" for %T from %T to %T", node_name(name), mark_tree(page, zone->low),
                      mark_tree(page, zone->high));
}

static Node *own_tree(const Page *page, guint layer, const Site *site) {
    return coefficient_tree(page, layer, site->phase,
                            zone_is_point(site->zone) ? mark_tree(page, site->zone->low)
                                                      : moved_tree(page, 0));
}

/* The solution in the position itself, where the constants can express it. */
static Node *solved_tree(const Page *page, guint layer, const Site *site) {
    const Solution *solution = page->solution;
    Field *field = page->walk->provisos->field;
    g_autoptr(Sequence) sequence = solution_sequence(solution, layer, site);
    g_auto(Scalar) distance = SCALAR(0), value = SCALAR(0);
    g_auto(Scalar) anchor = mark_position(solution->expansion->lattice->clusters,
                                          bases_anchor(solution->bases, site->zone));
    scalar_set_symbol(&distance, field_bound(field, page->position->name));
    scalar_sub(&distance, &distance, &anchor);
    scalar_scale(&distance, &distance, zone_direction(site->zone), 1);
    bool plain = true;
    for (guint i = 0; i < sequence->components->len; i++)
        plain = plain && component_at(sequence, i)->factor.length == 2;
    if (plain && sequence_value_at(&value, sequence, field, &distance))
        return scalar_tree(&value);
    g_autoptr(Node) counter = scalar_tree(&distance);
    return sequence_tree(sequence, field, counter);
}

static void show_layer(const Page *page, guint layer) {
    const Expansion *expansion = page->solution->expansion;
    int lines = 0;
    for (int solved = 0; solved < 2; solved++)
        FOR_EACH (const Zone, zone, expansion->lattice->zones)
            FOR_EACH (const Site, site, zone->sites) {
                if (solved ? zone_is_point(zone) || !expansion->active[site->index] ||
                                 lines > MOST_LINES
                           : ++lines > MOST_LINES)
                    continue;
                g_autoptr(Phrase) range = range_phrase(page, zone);
                phrases_add(page->working, "%s%T%P", solved ? "so " : "",
                            equation_tree(own_tree(page, layer, site),
                                          (solved ? solved_tree : right_side)(page, layer, site)),
                            range);
            }
    if (lines > MOST_LINES)
        phrases_add(page->working, "and %d more equations of this kind.", lines - MOST_LINES);
}

static void show_phases(const Page *page) {
    const RandomWalk *walk = page->walk;
    FOR_EACH (const Phase, phase, walk->phases) {
        g_autoptr(GPtrArray) values = node_array_new();
        for (guint i = 0; i < walk->steering->len; i++)
            if ((int)i != walk->chosen)
                g_ptr_array_add(values, equation_tree(poly_tree(poly_at(walk->steering, i)),
                                                      scalar_tree(scalar_at(phase->values, i))));
        if (walk->phases->len > 1 && walk->phases->len <= MOST_LINES)
            phrases_add(page->working, "Phase %u has %L.", phase_index + 1, values);
    }
}

static void show_ansatz(const Page *page) {
    const Solution *solution = page->solution;
    GPtrArray *terms = node_array_new();
    FOR_EACH (const Layer, layer, solution->expansion->layers) {
        Node *coefficient = coefficient_tree(page, layer_index, 0, moved_tree(page, 0));
        if (coefficient->count > 1) {
            node_unref(coefficient->children[1]);
            coefficient->children[1] = node_name("phase");
        }
        g_ptr_array_add(
            terms, layer->monomial
                       ? node_of(NODE_PRODUCT, NULL, monomial_tree(layer->monomial), coefficient)
                       : coefficient);
    }
    if (solution->averaged)
        phrases_add(page->working,
                    "The walk keeps returning, and has no period. So the limit is the constant L "
                    "for which these equations have a solution %T of polynomial growth.",
                    sum_tree(terms));
    else
        phrases_add(page->working,
                    "From a given state the mean is %T, which is a martingale until the walk "
                    "stops. One step gives:",
                    sum_tree(terms));
}

static const Atom *shown_position(const RandomWalk *walk) {
    const Program *program = &walk->tracer->program;
    const Term *only = walk->form.length == 1 ? walk->form.terms : NULL;
    if (only && scalar_is_one(&only->coefficient))
        return only->monomial->powers->atom;
    g_autoptr(GString) name = g_string_new("d");
    while (program_variable(program, name->str))
        g_string_append_c(name, 'd');
    return ring_variable(program->ring, name->str);
}

void show_solution(GPtrArray *working, const Solution *solution) {
    const Expansion *expansion = solution->expansion;
    const RandomWalk *walk = expansion->lattice->walk;
    if (!working || !expansion->layers->len)
        return;
    Page page = {solution, walk, shown_position(walk), working};
    if (walk->form.length && tracer_index(walk->tracer, page.position) < 0)
        phrases_add(working, "The position of the walk is %T.",
                    equation_tree(node_name(page.position->name), poly_tree(&walk->form)));
    show_phases(&page);
    show_ansatz(&page);
    for (guint layer = 0; layer < expansion->layers->len; layer++)
        show_layer(&page, layer);
    FOR_EACH (const Site, site, expansion->lattice->sites)
        if (zone_opening(site->zone) && expansion->active[site_index]) {
            phrases_add(working,
                        "On the unbounded side, only solutions that grow too slowly to outweigh "
                        "the chance of getting there are kept: optional stopping holds for them.");
            break;
        }
    if (solution->averaged)
        phrases_add(working, "%T", equation_tree(node_name("L"), scalar_tree(&solution->gain)));
}
