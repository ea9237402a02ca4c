/* The numbers in a BIF file. */
#include "networks/network.h"

enum { LARGEST_EXPONENT = 9999 };

/* Appends digits to the number, and returns how many. */
static int read_digits(fmpz *r, const char **at, const char *end) {
    int count = 0;
    for (; *at < end && g_ascii_isdigit(**at) && count <= LARGEST_EXPONENT; ++*at, count++) {
        fmpz_mul_ui(r, r, 10);
        fmpz_add_ui(r, r, (ulong)(**at - '0'));
    }
    return count;
}

static bool accept(const char **at, const char *end, char wanted) {
    bool found = *at < end && g_ascii_tolower(**at) == wanted;
    *at += found;
    return found;
}

static bool read_sign(const char **at, const char *end) {
    return !accept(at, end, '+') && accept(at, end, '-');
}

bool entry_value(fmpq *r, Span entry) {
    const char *at = entry.source->text + entry.start, *end = entry.source->text + entry.end;
    g_auto(Integer) top = 0, bottom = 0, exponent = 0;
    bool negative = read_sign(&at, end);
    int whole = read_digits(&top, &at, end);
    if (whole && accept(&at, end, '/')) {
        read_digits(&bottom, &at, end);
    } else {
        int places = accept(&at, end, '.') ? read_digits(&top, &at, end) : 0;
        bool scientific = accept(&at, end, 'e'), small = scientific && read_sign(&at, end);
        if (!(whole + places) || (scientific && !read_digits(&exponent, &at, end)) ||
            fmpz_cmp_si(&exponent, LARGEST_EXPONENT) > 0)
            return false;
        slong shift = (small ? -1 : 1) * fmpz_get_si(&exponent) - places;
        fmpz_pow_ui(&bottom, &(fmpz){10}, (ulong)MAX(0, shift));
        fmpz_mul(&top, &top, &bottom);
        fmpz_pow_ui(&bottom, &(fmpz){10}, (ulong)MAX(0, -shift));
    }
    if (at != end || fmpz_is_zero(&bottom) || (negative && !fmpz_is_zero(&top)))
        return false;
    fmpq_set_fmpz_frac(r, &top, &bottom);
    return true;
}
