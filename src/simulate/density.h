/* Sampling from a density that is known only by its values, by inverting a table of its integral.
 * The cells crowd toward a finite end and spread toward an infinite one. */
#pragma once

#include <gsl/gsl_rng.h>

typedef struct DensityTable DensityTable;

/* Gives NaN where it cannot be evaluated. */
typedef double (*Density)(void *data, double x);

/* Either end may be infinite. NULL unless the table finds a total of 1; free it with g_free. */
DensityTable *density_table_new(Density density, void *data, double low, double high);
double density_table_draw(const DensityTable *table, const gsl_rng *generator);
