#include "simulate/density.h"

#include <glib.h>
#include <math.h>

#include "simulate/generator.h"

enum { CELLS = 1 << 16 };
static const double REACH = 4.5, TOLERANCE = 1e-4;

struct DensityTable {
    double low, high;
    double sums[CELLS + 1]; /* of the cells before each */
};

/* The double exponential maps of numerical integration, for a position from 0 to CELLS. */
static double point_at(const DensityTable *table, double position, double *slope) {
    double t = REACH * (2 * position / CELLS - 1), u = G_PI_2 * sinh(t);
    double speed = G_PI_2 * cosh(t) * 2 * REACH / CELLS, width = table->high - table->low;
    if (isfinite(width)) {
        *slope = speed * width / (2 * cosh(u) * cosh(u));
        return table->low + width / (1 + exp(-2 * u));
    }
    if (isinf(table->low) && isinf(table->high)) {
        *slope = speed * cosh(u);
        return sinh(u);
    }
    *slope = speed * exp(u);
    return isinf(table->high) ? table->low + exp(u) : table->high - exp(u);
}

DensityTable *density_table_new(Density density, void *data, double low, double high) {
    g_autofree DensityTable *table = g_new0(DensityTable, 1);
    table->low = low;
    table->high = high;
    for (int i = 0; i < CELLS; i++) {
        double slope, x = point_at(table, i + 0.5, &slope), mass = density(data, x) * slope;
        table->sums[i + 1] = table->sums[i] + (mass > 0 && isfinite(mass) ? mass : 0);
    }
    return fabs(table->sums[CELLS] - 1) < TOLERANCE ? g_steal_pointer(&table) : NULL;
}

double density_table_draw(const DensityTable *table, const gsl_rng *generator) {
    double level = generator_unit(generator) * table->sums[CELLS], slope;
    int cell = 0;
    for (int step = CELLS / 2; step; step /= 2)
        cell += table->sums[cell + step] < level ? step : 0;
    return point_at(table, cell + generator_unit(generator), &slope);
}
