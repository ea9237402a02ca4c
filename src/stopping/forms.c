#include "stopping/forms.h"

#include "base/each.h"

static void form_clear(void *data) {
    Form *form = data;
    poly_clear(&form->form);
    scalar_clear(&form->cap);
}

void forms_clear(Forms *forms) {
    g_ptr_array_unref(forms->exact);
    g_array_unref(forms->forms);
}

static GPtrArray *all_paths(const RandomWalk *walk) {
    GPtrArray *paths = g_ptr_array_new();
    g_ptr_array_extend(paths, walk->steps, NULL, NULL);
    g_ptr_array_extend(paths, walk->readings, NULL, NULL);
    return paths;
}

static bool is_linear(const Term *term) {
    return term->monomial && monomial_degree(term->monomial) == 1 &&
           !monomial_has_function(term->monomial) &&
           term->monomial->powers->atom->kind == ATOM_VARIABLE &&
           scalar_is_rational(&term->coefficient);
}

static void collect_reduced(const RandomWalk *walk, const Poly *p, GPtrArray *variables) {
    g_auto(Poly) reduced = walk_reduced(walk, p);
    poly_collect(&reduced, ATOM_VARIABLE, variables);
}

static void find_compared(const RandomWalk *walk, GPtrArray *compared, GPtrArray *exact) {
    g_autoptr(GPtrArray) paths = all_paths(walk);
    FOR_EACH (const Path, path, paths) {
        collect_reduced(walk, &path->weight, exact);
        FOR_CONSTRAINTS(condition, path->conditions) {
            g_auto(Poly) value = walk_reduced(walk, &condition->value);
            FOR_TERMS (term, &value) {
                g_auto(Poly) own = poly_monomial(term->monomial);
                poly_collect(&own, ATOM_VARIABLE, is_linear(term) ? compared : exact);
            }
        }
    }
}

/* A variable must be exact if its steps depend on it, or another one's do. So must one that is
 * never stepped, which has few values if it has any use here. */
static void find_exact(const RandomWalk *walk, GPtrArray *exact) {
    g_autoptr(GPtrArray) compared = g_ptr_array_new();
    find_compared(walk, compared, exact);
    FOR_EACH (const Atom, variable, compared) {
        g_auto(Poly) own = poly_atom(variable);
        bool stepped = false;
        FOR_EACH (const Path, step, walk->steps) {
            g_auto(Poly) next =
                walk_reduced(walk, poly_at(step->values, tracer_index(walk->tracer, variable)));
            g_auto(Poly) change = poly_difference(&next, &own);
            bool resets = !poly_mentions(&next, variable);
            stepped = stepped || (!resets && change.length);
            poly_collect(resets ? &next : &change, ATOM_VARIABLE, exact);
        }
        if (!stepped)
            array_include(exact, variable);
    }
    FOR_EACH (const Atom, variable, exact)
        FOR_EACH (const Path, step, walk->steps)
            collect_reduced(walk, poly_at(step->values, tracer_index(walk->tracer, variable)),
                            exact);
}

static Poly free_part(Scalar *slope, Poly *rest, const Forms *forms, const Poly *p) {
    Poly form = POLY_ZERO;
    FOR_TERMS (term, p)
        if (is_linear(term) && !g_ptr_array_find(forms->exact, term->monomial->powers->atom, NULL))
            poly_push(&form, term->monomial, &term->coefficient);
    poly_settle(&form);
    poly_replace(rest, poly_difference(p, &form));
    scalar_set(slope, form.length ? &form.terms[form.length - 1].coefficient : &SCALAR(0));
    g_auto(Scalar) inverse = SCALAR(1);
    if (form.length)
        scalar_div(&inverse, &inverse, slope);
    poly_scale(&form, &inverse);
    return form;
}

int forms_split(Scalar *slope, Poly *rest, const Forms *forms, const Poly *p) {
    g_auto(Poly) form = free_part(slope, rest, forms, p);
    for (guint i = 0; i < forms->forms->len; i++)
        if (poly_equal(&form_at(forms, i)->form, &form))
            return (int)i;
    return -1;
}

static int direction_of(const RandomWalk *walk, const Poly *form) {
    Signs signs = 0;
    FOR_EACH (const Path, step, walk->steps) {
        g_auto(Poly) moved = path_value(walk->tracer, step, form),
                     next = walk_reduced(walk, &moved);
        g_auto(Poly) change = poly_difference(&next, form);
        if (!poly_is_constant(&next))
            signs |= poly_is_constant(&change) ? scalar_numeric_signs(poly_constant_term(&change))
                                               : SIGN_ANY;
    }
    return !(signs & SIGN_NEGATIVE) ? 1 : !(signs & SIGN_POSITIVE) ? -1 : 0;
}

static void add_comparison(Forms *forms, const RandomWalk *walk, const Poly *value) {
    g_auto(Scalar) slope = SCALAR(0), beyond = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    int index = forms_split(&slope, &rest, forms, value);
    if (scalar_is_zero(&slope))
        return;
    if (index < 0) {
        Form added = {free_part(&slope, &rest, forms, value), false, 0, SCALAR(0)};
        added.direction = direction_of(walk, &added.form);
        g_array_append_val(forms->forms, added);
    }
    Form *form = form_at(forms, index < 0 ? forms->forms->len - 1 : (guint)index);
    form->symbolic |= !scalar_is_numeric(poly_constant_term(&rest));
    if (!poly_is_constant(&rest) || !scalar_is_rational(poly_constant_term(&rest)))
        form->direction = 0;
    if (!form->direction)
        return;
    scalar_div(&beyond, poly_constant_term(&rest), &slope);
    scalar_sub(&beyond, &SCALAR(form->direction), &beyond);
    if (index < 0 || fmpq_cmp(&beyond.rational, &form->cap.rational) * form->direction > 0)
        scalar_set(&form->cap, &beyond);
}

Forms forms_of(const RandomWalk *walk) {
    Forms forms = {g_ptr_array_new(), g_array_new(false, false, sizeof(Form))};
    g_array_set_clear_func(forms.forms, form_clear);
    find_exact(walk, forms.exact);
    g_autoptr(GPtrArray) paths = all_paths(walk);
    FOR_EACH (const Path, path, paths)
        FOR_CONSTRAINTS(condition, path->conditions) {
            g_auto(Poly) value = walk_reduced(walk, &condition->value);
            add_comparison(&forms, walk, &value);
        }
    return forms;
}
