/* The tokens of a BIF file. Comments and `property` lines are left out. */
#pragma once

#include "base/error.h"

typedef struct {
    Span span;   /* within its quotes, if it has any */
    char symbol; /* one of {}()[],;| or else WORD or WORDS_END */
} Word;

enum { WORD = 'w', WORDS_END = '\0' };

/* An array of Word that ends with WORDS_END, and borrows the source. NULL on an error. */
GArray *bif_words(Source *source, Error **error);
/* Case is ignored. */
bool word_is(const Word *word, const char *keyword);
char *word_text(const Word *word);
