#include "continuous/maximum.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/forms.h"

void maximum_clear(Maximum *maximum) {
    poly_clear(&maximum->start);
    poly_clear(&maximum->step);
}

static Poly position_of(const Maximum *maximum, const Atom *atom) {
    g_auto(Poly) alone = poly_atom(atom);
    return poly_times(&alone, &SCALAR(maximum->direction));
}

Poly maximum_below(const Maximum *maximum, const Probe *probe) {
    g_auto(Poly) position = position_of(maximum, maximum->variable), mark = poly_atom(probe->mark);
    return less_than(probe->ring, &position, &mark);
}

void maximum_look_from_below(Poly *p, const Maximum *maximum, Integrator *integrator) {
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators)
        if (poly_split_linear(&slope, &rest, &indicator->argument, maximum->variable) &&
            !scalar_is_zero(&slope)) {
            g_auto(Poly) truth =
                poly_constant(&SCALAR(integrator_sign(integrator, &slope) != maximum->direction));
            poly_substitute(p, p, indicator, &truth);
        }
    pieces_simplify(p, integrator);
}

bool maximum_find(Maximum *maximum, const Atom *variable, Probe *probe) {
    maximum->variable = variable;
    for (maximum->direction = 1; maximum->direction >= -1; maximum->direction -= 2) {
        g_auto(Poly) below = maximum_below(maximum, probe),
                     chance = probe_mean(probe, probe->body, &below), gap = POLY_ZERO;
        poly_replace(&maximum->step, poly_copy(&chance));
        maximum_look_from_below(&maximum->step, maximum, probe->integrator);
        poly_mul(&gap, &below, &maximum->step);
        poly_addmul(&gap, &chance, &SCALAR(-1));
        if (!is_piecewise_in(&maximum->step, probe->mark) ||
            !pieces_vanish(&gap, NULL, probe->integrator))
            continue;
        poly_replace(&maximum->start, probe_mean(probe, probe->init, &below));
        return !probe_failed(probe) && is_piecewise_in(&maximum->start, probe->mark);
    }
    return false;
}

static void stretch_clear(void *data) {
    Stretch *stretch = data;
    scalar_clear(&stretch->ends[0]);
    scalar_clear(&stretch->ends[1]);
    scalar_clear(&stretch->at_low);
    poly_clear(&stretch->start);
    poly_clear(&stretch->step);
    poly_clear(&stretch->asked);
}

Scalar value_at_point(const Poly *p, const Atom *mark, const Scalar *point,
                      Integrator *integrator) {
    g_auto(Poly) value = poly_constant(point);
    poly_substitute(&value, p, mark, &value);
    pieces_simplify(&value, integrator);
    if (!poly_is_constant(&value))
        fail(integrator_error(integrator), NO_SPAN,
             "a function is undefined at the end of an interval");
    return scalar_copy(poly_constant_term(&value));
}

GArray *maximum_stretches(const Maximum *maximum, const Poly *asked, Probe *probe) {
    Integrator *integrator = probe->integrator;
    g_auto(Poly) function = position_of(maximum, probe->mark);
    poly_substitute(&function, asked, maximum->variable, &function);
    pieces_simplify(&function, integrator);
    if (!is_piecewise_in(&function, probe->mark))
        return NULL;
    g_autoptr(GArray) points = scalar_array_new(0);
    const Poly *wholes[] = {&maximum->start, &maximum->step, &function};
    for (size_t k = 0; k < G_N_ELEMENTS(wholes); k++)
        add_thresholds(points, wholes[k], probe->mark, integrator);
    GArray *stretches = g_array_new(false, false, sizeof(Stretch));
    g_array_set_clear_func(stretches, stretch_clear);
    for (guint i = 0; i <= points->len; i++) {
        const Scalar *low = i ? scalar_at(points, i - 1) : NULL,
                     *high = i < points->len ? scalar_at(points, i) : NULL;
        Stretch stretch = {
            {scalar_copy(low ? low : &SCALAR(0)), scalar_copy(high ? high : &SCALAR(0))},
            {low, high},
            .at_low = low ? value_at_point(&function, probe->mark, low, integrator) : SCALAR(0)};
        Poly *parts[] = {&stretch.start, &stretch.step, &stretch.asked};
        for (size_t k = 0; k < G_N_ELEMENTS(parts); k++) {
            *parts[k] = poly_copy(wholes[k]);
            pieces_restrict(parts[k], interval_region(probe->mark, low, high), integrator);
        }
        g_array_append_val(stretches, stretch);
    }
    return stretches;
}

Scalar stretch_integral(const Stretch *stretch, const Poly *p, const Atom *mark,
                        Integrator *integrator) {
    const Atom *u = integrator_dummy(integrator, p);
    g_auto(Poly) integrand = poly_atom(u);
    poly_substitute(&integrand, p, mark, &integrand);
    poly_mul_monomial(&integrand, monomial_power(integrator_differential(integrator, u), 1));
    poly_mul_monomial(&integrand, interval_region(u, stretch->bounded[0] ? &stretch->ends[0] : NULL,
                                                  stretch->bounded[1] ? &stretch->ends[1] : NULL));
    integrate_dummies(&integrand, EFFORT_FINAL, integrator);
    return scalar_copy(poly_constant_term(&integrand));
}
