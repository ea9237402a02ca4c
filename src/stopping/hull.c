#include "stopping/hull.h"

#include "algebra/echelon.h"
#include "base/each.h"

enum { MOST_VARIABLES = 24 };

/* The affine space through `point` that some directions span. */
typedef struct {
    const Tracer *tracer;
    const GPtrArray *order;
    GArray *point;
    GPtrArray
        *coordinates; /* for each variable in that order, a Vector with one for each direction */
    int directions;
} Hull;

static const Poly *value_in(const Hull *hull, const GArray *values, guint column) {
    return poly_at(values, tracer_index(hull->tracer, hull->order->pdata[column]));
}

/* Widens it to hold the values, whatever their monomials are. */
static void include(Hull *hull, const GArray *values) {
    g_autoptr(GPtrArray) monomials = g_ptr_array_new();
    g_ptr_array_add(monomials, NULL);
    for (guint j = 0; j < hull->order->len; j++)
        FOR_TERMS (term, value_in(hull, values, j))
            array_include(monomials, term->monomial);
    FOR_EACH (const Monomial, m, monomials) {
        FOR_EACH (Vector, vector, hull->coordinates) {
            g_auto(Scalar) entry = SCALAR(0);
            FOR_TERMS (term, value_in(hull, values, vector_index))
                if (term->monomial == m)
                    scalar_set(&entry, &term->coefficient);
            if (!m)
                scalar_sub(&entry, &entry, scalar_at(hull->point, vector_index));
            if (!scalar_is_zero(&entry))
                vector_append(vector, hull->directions, &entry);
        }
        hull->directions++;
    }
}

/* Each variable in terms of earlier ones. A slope that depends on the constants may be undefined
 * for some, so with `rational` its variable stays free. */
static GArray *parametrise(int *dimension, const Hull *hull, bool rational) {
    GArray *values = poly_array_new(hull->order->len);
    g_autoptr(Echelon) span = echelon_new();
    g_autoptr(GArray) offsets = poly_array_new(0); /* of the free variables, from the point */
    FOR_EACH (const Atom, variable, hull->order) {
        Poly *value = poly_at(values, tracer_index(hull->tracer, variable));
        g_autoptr(Vector) slopes = echelon_add(span, hull->coordinates->pdata[variable_index]);
        g_auto(Poly) own = poly_atom(variable);
        *value = poly_constant(scalar_at(hull->point, variable_index));
        if (!slopes) {
            poly_array_add(offsets, poly_difference(&own, value));
            poly_replace(value, poly_take(&own));
            continue;
        }
        bool simple = true;
        FOR_COORDINATES(slope, slopes) {
            poly_addmul(value, poly_at(offsets, slope->index), &slope->value);
            simple = simple && scalar_is_rational(&slope->value);
        }
        if (rational && !simple)
            poly_replace(value, poly_take(&own));
    }
    *dimension = echelon_rank(span);
    return values;
}

static void include_images(Hull *hull, GArray *generic, const GPtrArray *steps) {
    FOR_EACH (const Path, step, steps) {
        g_autoptr(GArray) image = poly_array_new(0);
        for (guint i = 0; i < generic->len; i++)
            poly_array_add(image, path_value(hull->tracer, &(Path){.values = generic},
                                             poly_at(step->values, i)));
        include(hull, image);
    }
}

GArray *hull_of(const Tracer *tracer, const GPtrArray *order, const GPtrArray *entries,
                const GPtrArray *steps) {
    if (!entries->len || order->len > MOST_VARIABLES) {
        g_autoptr(GPtrArray) unmoved = paths_unmoved(tracer, NULL);
        return g_array_ref(((Path *)unmoved->pdata[0])->values);
    }
    g_autoptr(GArray) point = scalar_array_new(order->len);
    g_autoptr(GPtrArray) coordinates =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    Hull hull = {tracer, order, point, coordinates, 0};
    for (guint j = 0; j < order->len; j++) {
        const Path *first = entries->pdata[0];
        scalar_set(scalar_at(point, j), poly_constant_term(value_in(&hull, first->values, j)));
        g_ptr_array_add(coordinates, vector_new());
    }
    FOR_EACH (const Path, entry, entries)
        include(&hull, entry->values);
    for (int before = -1, dimension;; before = dimension) {
        g_autoptr(GArray) generic = parametrise(&dimension, &hull, false);
        if (dimension == before || dimension == (int)order->len)
            return parametrise(&dimension, &hull, true);
        include_images(&hull, generic, steps);
    }
}
