/* Names in LaTeX's math mode. */
#pragma once

#include <glib.h>

/* alpha is a Greek letter, x0 and x_max have subscripts, and a longer name is one word. */
void latex_append_name(GString *out, const char *name);
/* Upright, as the name of a function is. */
void latex_append_operator(GString *out, const char *name);
