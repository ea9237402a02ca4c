/* The typed fields of a result, for programs to read. Each function takes over the data that it is
 * given. */
#pragma once

#include "notation/phrase.h"

typedef enum {
    DATUM_NULL,
    DATUM_TRUTH,
    DATUM_INTEGER,
    DATUM_REAL,
    DATUM_PHRASE,
    DATUM_LIST,
    DATUM_RECORD,
} DatumKind;

typedef struct {
    DatumKind kind;
    char *key; /* within a record */
    slong integer;
    double real;
    Phrase *phrase;
    GPtrArray *items;
} Datum;

Datum *datum_null(void);
Datum *datum_truth(bool truth);
Datum *datum_integer(slong integer);
Datum *datum_real(double real);
/* With the format of phrase_new, so "%N" is a formula. */
Datum *datum_phrase(const char *format, ...);
Datum *datum_list(void);
/* A list of formulas. It borrows the array of Node. */
Datum *datum_formulas(const GPtrArray *nodes);
Datum *datum_record(void);
void datum_free(Datum *datum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Datum, datum_free)

void datum_add(Datum *list, Datum *item);
/* Replaces an earlier value of the key. */
void datum_set(Datum *record, const char *key, Datum *value);
/* Sets each field of the other record. */
void datum_merge(Datum *record, Datum *other);
