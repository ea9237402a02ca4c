#include "render/approximate.h"

#include <glib.h>
#include <math.h>

enum { MOST_DIGITS = 15, DEFAULT_DIGITS = 12, SMALLEST_PLAIN = -5, LARGEST_PLAIN = 9 };

/* The nudge keeps a rounded 0.001 from counting as 0.000999... */
static int leading_place(double x) {
    return (int)floor(log10(fabs(x)) + 1e-9);
}

char *approximate_text(double value, double resolution) {
    if (value == 0 || fabs(value) < resolution / 20)
        return g_strdup("0");
    int first = leading_place(value);
    int last = resolution > 0 ? MAX(leading_place(resolution), first - MOST_DIGITS + 1) : 0;
    char format[16], text[G_ASCII_DTOSTR_BUF_SIZE];
    if (resolution <= 0)
        g_snprintf(format, sizeof format, "%%.%dg", DEFAULT_DIGITS);
    else if (first < SMALLEST_PLAIN || (first >= LARGEST_PLAIN && last > 0))
        g_snprintf(format, sizeof format, "%%.%de", MAX(first - last, 0));
    else
        g_snprintf(format, sizeof format, "%%.%df", MAX(-last, 0));
    g_ascii_formatd(text, sizeof text, format, value);
    return g_strdup(g_ascii_strtod(text, NULL) == 0 ? "0" : text);
}
