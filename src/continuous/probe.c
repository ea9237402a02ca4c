#include "continuous/probe.h"

#include "base/each.h"
#include "integration/forms.h"

Probe *probe_new(Cache *cache) {
    Probe *probe = g_new0(Probe, 1);
    probe->pass = cache_pass(cache, conditions_new(), &probe->error);
    probe->integrator = probe->pass.integrator = pass_integrator_new(&probe->pass);
    const Program *program = probe->pass.program;
    const GPtrArray *body = probe_never_stops(probe)
                                ? program->body
                                : ((const Statement *)program->body->pdata[0])->then;
    probe->ring = program->ring;
    probe->mark = ring_variable(probe->ring, "t'");
    probe->images = image_store_new();
    probe->init = block_new(program->init, false, probe->images, probe->images);
    probe->body = block_new(body, true, probe->images, probe->images);
    probe->final = block_new(program->final, false, probe->images, probe->images);
    return probe;
}

void probe_free(Probe *probe) {
    if (!probe)
        return;
    block_free(probe->init);
    block_free(probe->body);
    block_free(probe->final);
    g_hash_table_unref(probe->images);
    integrator_free(probe->integrator);
    g_array_unref(probe->pass.conditions);
    error_free(probe->error);
    g_free(probe);
}

bool probe_failed(Probe *probe) {
    return probe->error || !pass_integrate(&POLY_ZERO, EFFORT_PATIENT, &probe->pass);
}

void probe_reset(Probe *probe) {
    g_clear_pointer(&probe->error, error_free);
    g_array_set_size(probe->pass.conditions, 0);
    integrator_free(probe->integrator);
    probe->integrator = probe->pass.integrator = pass_integrator_new(&probe->pass);
}

bool probe_never_stops(const Probe *probe) {
    const Poly *guard = &probe->pass.program->guard;
    return poly_is_constant(guard) && guard->length;
}

void probe_through(Probe *probe, Block *block, Poly *p) {
    if (probe_failed(probe) || !pre_expectation(p, block, &probe->pass, NULL))
        poly_clear(p);
}

void probe_finish(Probe *probe, Poly *p) {
    if (probe_failed(probe) || !pass_integrate(p, EFFORT_FINAL, &probe->pass))
        poly_clear(p);
}

Poly probe_mean(Probe *probe, Block *block, const Poly *p) {
    Poly mean = poly_copy(p);
    probe_through(probe, block, &mean);
    probe_finish(probe, &mean);
    return mean;
}

Poly less_than(Ring *ring, const Poly *a, const Poly *b) {
    g_auto(Poly) gap = poly_minus(b, a);
    return poly_applied(ring, ATOM_POSITIVE, &gap, 1);
}

const Monomial *interval_region(const Atom *x, const Scalar *low, const Scalar *high) {
    g_auto(Poly) alone = poly_atom(x), region = poly_between(x->ring, &alone, low, high);
    return region.terms->monomial;
}

static bool get_threshold(Scalar *point, const Atom *indicator, const Atom *x) {
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    if (!poly_split_linear(&slope, &rest, &indicator->argument, x) || !poly_is_constant(&rest) ||
        scalar_is_zero(&slope))
        return false;
    scalar_div(point, poly_constant_term(&rest), &slope);
    scalar_neg(point, point);
    return true;
}

void add_thresholds(GArray *points, const Poly *p, const Atom *x, Integrator *integrator) {
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    g_auto(Scalar) point = SCALAR(0);
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        if (get_threshold(&point, indicator, x))
            insert_in_order(points, &point, integrator);
}

bool is_piecewise_in(const Poly *p, const Atom *x) {
    g_autoptr(GPtrArray) unknowns = poly_unknowns(p), indicators = g_ptr_array_new();
    g_auto(Scalar) point = SCALAR(0);
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        if (!get_threshold(&point, indicator, x))
            return false;
    return unknowns->len == 0 || (unknowns->len == 1 && unknowns->pdata[0] == x);
}

GPtrArray *compared_variables(const Program *program) {
    g_autoptr(GPtrArray) statements = g_ptr_array_new(), polys = g_ptr_array_new(),
                         indicators = g_ptr_array_new(), read = g_ptr_array_new();
    statements_flatten(program->body, statements);
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_collect(poly, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        poly_collect(&indicator->argument, ATOM_VARIABLE, read);
    GPtrArray *variables = g_ptr_array_new();
    FOR_EACH (Atom, variable, read) {
        FOR_EACH (const Statement, statement, statements)
            for (guint i = 0; statement->values && i < statement->values->len; i++)
                if (statement->targets->pdata[i] == variable)
                    poly_collect(poly_at(statement->values, i), ATOM_VARIABLE, read);
        if (!g_hash_table_contains(program->head, variable))
            g_ptr_array_add(variables, variable);
    }
    return variables;
}

guint insert_in_order(GArray *points, const Scalar *point, Integrator *integrator) {
    g_auto(Scalar) gap = SCALAR(0);
    guint place = points->len;
    for (; place; place--) {
        scalar_sub(&gap, point, scalar_at(points, place - 1));
        int sign = integrator_sign(integrator, &gap);
        if (!sign)
            return place - 1;
        if (sign > 0)
            break;
    }
    Scalar copy = scalar_copy(point);
    g_array_insert_val(points, place, copy);
    return place;
}
