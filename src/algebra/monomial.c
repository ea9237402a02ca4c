/* The ring's tables of atoms and monomials. */
#include <string.h>

#include "algebra/poly.h"

struct Ring {
    Field *field;
    GHashTable *atoms; /* by key */
    GHashTable *monomials;
};

/* Monomials this short are put together on the stack. */
enum { SHORT_MONOMIAL = 32 };

#define SCRATCH_POWERS(name, length)                                                               \
    Power name##_short[SHORT_MONOMIAL];                                                            \
    g_autofree Power *name##_long = (length) > SHORT_MONOMIAL ? g_new(Power, length) : NULL;       \
    Power *name = name##_long ? name##_long : name##_short

static guint monomial_hash(const void *m) {
    return ((const Monomial *)m)->hash;
}

static gboolean monomial_equal(const void *left, const void *right) {
    const Monomial *a = left, *b = right;
    if (a->length != b->length)
        return false;
    for (int i = 0; i < a->length; i++)
        if (a->powers[i].atom != b->powers[i].atom ||
            a->powers[i].exponent != b->powers[i].exponent)
            return false;
    return true;
}

static void atom_free(void *data) {
    Atom *atom = data;
    poly_clear(&atom->argument);
    g_free(atom->name);
    g_free(atom);
}

Ring *ring_new(void) {
    Ring *ring = g_new(Ring, 1);
    ring->field = field_new();
    ring->atoms = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, atom_free);
    ring->monomials = g_hash_table_new_full(monomial_hash, monomial_equal, g_free, NULL);
    return ring;
}

void ring_free(Ring *ring) {
    g_hash_table_unref(ring->atoms);
    g_hash_table_unref(ring->monomials);
    field_free(ring->field);
    g_free(ring);
}

Field *ring_field(const Ring *ring) {
    return ring->field;
}

static const Atom *intern_atom(Ring *ring, const char *key, Atom model) {
    Atom *atom = g_hash_table_lookup(ring->atoms, key);
    if (atom)
        return atom;
    atom = g_new(Atom, 1);
    *atom =
        (Atom){ring,        (int)g_hash_table_size(ring->atoms), model.kind, g_strdup(model.name),
               model.index, poly_copy(&model.argument)};
    g_hash_table_insert(ring->atoms, g_strdup(key), atom);
    return atom;
}

const Atom *ring_variable(Ring *ring, const char *name) {
    return intern_atom(ring, name, (Atom){.kind = ATOM_VARIABLE, .name = (char *)name});
}

const Atom *ring_draw(Ring *ring, int index) {
    char key[16];
    g_snprintf(key, sizeof key, "%d", index);
    return intern_atom(ring, key, (Atom){.kind = ATOM_DRAW, .index = index});
}

const Atom *ring_function(Ring *ring, AtomKind kind, const Poly *argument) {
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_append_printf(key, "%d of ", kind);
    poly_append_key(key, argument);
    return intern_atom(ring, key->str, (Atom){.kind = kind, .argument = *argument});
}

static const Monomial *intern(const Power *powers, int length) {
    if (!length)
        return NULL;
    Monomial wanted = {0, 0, length, powers};
    for (int i = 0; i < length; i++)
        wanted.hash = (wanted.hash * 1000003U + (guint)powers[i].atom->id) * 2654435761U +
                      (guint)powers[i].exponent;
    GHashTable *table = powers->atom->ring->monomials;
    Monomial *m = g_hash_table_lookup(table, &wanted);
    if (m)
        return m;
    m = g_malloc(sizeof(Monomial) + (size_t)length * sizeof(Power));
    *m = (Monomial){wanted.hash, (int)g_hash_table_size(table) + 1, length, (Power *)(m + 1)};
    memcpy(m + 1, powers, (size_t)length * sizeof(Power));
    g_hash_table_add(table, m);
    return m;
}

const Monomial *monomial_of(const Power *powers, int length) {
    SCRATCH_POWERS(kept, length);
    int count = 0;
    for (int i = 0; i < length; i++)
        if (powers[i].exponent)
            kept[count++] = powers[i];
    return intern(kept, count);
}

const Monomial *monomial_power(const Atom *atom, int exponent) {
    return monomial_of(&(Power){atom, exponent}, 1);
}

const Monomial *monomial_mul(const Monomial *a, const Monomial *b) {
    if (!a || !b)
        return a ? a : b;
    SCRATCH_POWERS(product, a->length + b->length);
    int i = 0, j = 0, count = 0;
    while (i < a->length || j < b->length) {
        int order = i == a->length   ? 1
                    : j == b->length ? -1
                                     : a->powers[i].atom->id - b->powers[j].atom->id;
        product[count] = order <= 0 ? a->powers[i++] : b->powers[j++];
        if (order == 0 && __builtin_add_overflow(product[count].exponent, b->powers[j++].exponent,
                                                 &product[count].exponent))
            g_error("the exponent of a monomial overflows");
        count++;
    }
    return intern(product, count);
}

const Monomial *monomial_split(const Monomial **rest, const Monomial *m, AtomTest test,
                               const void *data) {
    int length = m ? m->length : 0, passed_count = 0, failed_count = 0;
    SCRATCH_POWERS(passed, length);
    SCRATCH_POWERS(failed, length);
    FOR_POWERS (power, m) {
        if (test(power->atom, data))
            passed[passed_count++] = *power;
        else
            failed[failed_count++] = *power;
    }
    *rest = passed_count ? intern(failed, failed_count) : m;
    return failed_count ? intern(passed, passed_count) : m;
}

static bool is_same(const Atom *atom, const void *other) {
    return atom == other;
}

const Monomial *monomial_without(const Monomial *m, const Atom *atom) {
    monomial_split(&m, m, is_same, atom);
    return m;
}

int monomial_exponent(const Monomial *m, const Atom *atom) {
    FOR_POWERS (power, m)
        if (power->atom == atom)
            return power->exponent;
    return 0;
}

int monomial_degree(const Monomial *m) {
    int degree = 0;
    FOR_POWERS (power, m)
        degree += power->exponent;
    return degree;
}

bool monomial_has_function(const Monomial *m) {
    FOR_POWERS (power, m)
        if (atom_is_function(power->atom))
            return true;
    return false;
}
