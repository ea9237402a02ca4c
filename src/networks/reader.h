/* Private to the BIF reader: a cursor over words, and what has been declared. */
#pragma once

#include "networks/network.h"
#include "networks/words.h"

typedef struct {
    const Word *next;
    Network *network;
    GHashTable *member_named;
    slong entries;
    Error **error;
} Reader;

bool reader_accept(Reader *reader, char symbol);
/* These fail with "expected ...". */
bool reader_expected(const Reader *reader, const char *what);
bool reader_expect(Reader *reader, char symbol);
/* The words up to the closing symbol, which it takes, as an array of Word. Where they are not as
 * many as expected, those between two commas count as one. NULL on an error. */
GArray *reader_list(Reader *reader, char closing, slong expected);

/* What follows the word `probability`. */
bool read_probability(Reader *reader);
