#include <string.h>

#include "algebra/quotient.h"
#include "base/each.h"

enum { NARROWEST_CONTEXT = 4 };

struct Field {
    GPtrArray *symbols, *contexts;
    GHashTable *by_key;
    bool has_rules;
    Outlook outlook;
};

static void context_free(void *data) {
    fmpz_mpoly_ctx_clear(((FlintContext *)data)->flint);
    g_free(data);
}

static void symbol_free(void *data) {
    Symbol *symbol = data;
    if (symbol->opaque.release)
        symbol->opaque.release(symbol->opaque.data);
    scalar_clear(&symbol->argument);
    scalar_clear(&symbol->second);
    scalar_clear(&symbol->replacement);
    g_free(symbol->name);
    g_free(symbol);
}

Field *field_new(void) {
    Field *field = g_new0(Field, 1);
    field->symbols = g_ptr_array_new_with_free_func(symbol_free);
    field->contexts = g_ptr_array_new_with_free_func(context_free);
    field->by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return field;
}

void field_free(Field *field) {
    g_clear_pointer(&field->outlook.known, g_array_unref);
    g_clear_pointer(&field->outlook.trees, g_hash_table_unref);
    g_hash_table_unref(field->by_key);
    g_ptr_array_unref(field->symbols);
    g_ptr_array_unref(field->contexts);
    g_free(field);
}

const FlintContext *field_context(Field *field, int symbol_index) {
    for (guint level = 0;; level++) {
        if (level == field->contexts->len) {
            FlintContext *context = g_new(FlintContext, 1);
            context->field = field;
            context->width = NARROWEST_CONTEXT << level;
            fmpz_mpoly_ctx_init(context->flint, context->width, ORD_LEX);
            g_ptr_array_add(field->contexts, context);
        }
        if (symbol_index < NARROWEST_CONTEXT << level)
            return field->contexts->pdata[level];
    }
}

static Symbol *intern(Field *field, SymbolKind kind, const char *name, const Scalar *argument,
                      const Scalar *second) {
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_append_printf(key, "%d %s ", kind, name ? name : "");
    scalar_append_key(key, argument);
    g_string_append_c(key, ',');
    scalar_append_key(key, second);
    Symbol *symbol = g_hash_table_lookup(field->by_key, key->str);
    if (symbol)
        return symbol;
    symbol = g_new(Symbol, 1);
    bool numeric = !name && (kind == SYMBOL_ROOT ||
                             (scalar_is_numeric(argument) && scalar_is_numeric(second)));
    *symbol = (Symbol){.field = field,
                       .index = (int)field->symbols->len,
                       .kind = kind,
                       .name = g_strdup(name),
                       .argument = scalar_copy(argument),
                       .second = scalar_copy(second),
                       .numeric = numeric,
                       .replacement = SCALAR(0)};
    g_ptr_array_add(field->symbols, symbol);
    g_hash_table_insert(field->by_key, g_strdup(key->str), symbol);
    return symbol;
}

Symbol *field_constant(Field *field, const char *name) {
    return intern(field, SYMBOL_CONSTANT, name, &SCALAR(0), &SCALAR(0));
}

Symbol *field_bound(Field *field, const char *name) {
    return intern(field, SYMBOL_BOUND, name, &SCALAR(0), &SCALAR(0));
}

Symbol *field_function(Field *field, SymbolKind kind, const Scalar *argument) {
    return intern(field, kind, NULL, argument, &SCALAR(0));
}

Symbol *field_function_of_two(Field *field, SymbolKind kind, const Scalar *argument,
                              const Scalar *second) {
    return intern(field, kind, NULL, argument, second);
}

Symbol *field_opaque(Field *field, const char *key, Opaque opaque) {
    Symbol *symbol = intern(field, SYMBOL_OPAQUE, key, &SCALAR(0), &SCALAR(0));
    if (symbol->name) {
        g_clear_pointer(&symbol->name, g_free);
        symbol->numeric = true;
        symbol->opaque = opaque;
    } else if (opaque.release) {
        opaque.release(opaque.data);
    }
    return symbol;
}

const GPtrArray *field_symbols(const Field *field) {
    return field->symbols;
}

Outlook *field_outlook(Field *field) {
    return &field->outlook;
}

bool field_has_rules(const Field *field) {
    return field->has_rules;
}

bool symbol_names_a_count(const Symbol *symbol) {
    return symbol->kind == SYMBOL_BOUND ||
           (symbol->name && !symbol->name[1] && strchr("kmnKMN", *symbol->name));
}

void symbol_set_rule(Symbol *symbol, int degree, const Scalar *replacement) {
    scalar_set(&symbol->replacement, replacement);
    symbol->degree = degree;
    symbol->field->has_rules = true;
}

Field *scalar_field(const Scalar *s) {
    return s->quotient ? s->quotient->context->field : NULL;
}
