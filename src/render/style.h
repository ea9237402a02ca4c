/* How output should look. */
#pragma once

#include <stdbool.h>

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_LATEX, FORMAT_NOTEBOOK } Format;

typedef struct {
    Format format;
    bool colour;
    int width; /* of the terminal; 0 where lines are never wrapped */
} Style;
