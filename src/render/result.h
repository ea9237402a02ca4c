/* What one command has to say: blocks for a person, and fields for a program. Formulas stay trees
 * until a renderer prints them. The formats here are those of phrase_new. */
#pragma once

#include "render/bars.h"
#include "render/chart.h"
#include "render/datum.h"
#include "render/grid.h"

typedef enum {
    BLOCK_HEADING,
    BLOCK_PARAGRAPH,
    BLOCK_ANSWER,  /* a paragraph that is the point of the result, such as E[x] = n/2 */
    BLOCK_ASIDE,   /* a paragraph that only someone at a prompt needs */
    BLOCK_ITEM,    /* a paragraph that starts at `column`, after its `label` */
    BLOCK_LISTING, /* one line of code, whose spaces matter */
    BLOCK_GAP,
    BLOCK_TABLE,
    BLOCK_BARS, /* of the random quantity in `phrase` */
    BLOCK_CHART,
} BlockKind;

typedef struct {
    BlockKind kind;
    int margin; /* in characters */
    Phrase *phrase;
    char *label;
    int column;
    Grid *grid;
    GArray *bars;
    Chart *chart;
} ResultBlock;

typedef struct {
    GPtrArray *blocks;
    Datum *fields;
    bool narrated;   /* a program gets the blocks too, as it does where there are no fields */
    bool fresh_page; /* a terminal is cleared first */
    bool document;   /* it stands alone, where a format has whole documents */
} Result;

Result result_open(void);
void result_close(Result *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Result, result_close)

/* A block with a phrase. */
ResultBlock *result_add(Result *result, BlockKind kind, const char *format, ...);
/* A paragraph, */
ResultBlock *result_say(Result *result, const char *format, ...);
/* and one that is indented under the last. */
ResultBlock *result_detail(Result *result, const char *format, ...);
ResultBlock *result_item(Result *result, const char *label, int column, const char *format, ...);
/* A block for each line. */
void result_listing(Result *result, int margin, const char *text);
void result_gap(Result *result);

/* These take over their last argument. */
void result_table(Result *result, Grid *grid);
void result_bars(Result *result, const Node *quantity, GArray *bars);
/* Sets the fields of the chart's points too. */
void result_chart(Result *result, Chart *chart);
void result_set(Result *result, const char *key, Datum *value);
