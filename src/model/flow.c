#include "model/flow.h"

#include "base/each.h"

/* A value in the program: what an outermost statement assigns, or a variable between iterations. */
typedef struct Site {
    const Statement *statement;
    GPtrArray *inputs;
    char *digest; /* of this value in terms of the state before the iteration */
    const struct Site *last_in_body, *last_in_init;
    int visit, owner;
} Site;

struct Flow {
    GPtrArray *sites;
    GHashTable *heads; /* from a variable to its Site */
    int visit;
};

static void site_free(void *data) {
    Site *site = data;
    g_ptr_array_unref(site->inputs);
    g_free(site->digest);
    g_free(site);
}

static Site *add_site(Flow *flow, const Statement *statement) {
    Site *site = g_new0(Site, 1);
    site->statement = statement;
    site->inputs = g_ptr_array_new();
    g_ptr_array_add(flow->sites, site);
    return site;
}

static char *digest_of(const GString *text) {
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text->str, (gssize)text->len);
}

static void add_block(Flow *flow, const GPtrArray *block, bool is_body) {
    g_autoptr(GHashTable) repeats = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    FOR_EACH (const Statement, statement, block) {
        Site *site = add_site(flow, statement);
        g_autoptr(GString) key = g_string_new(NULL);
        statement_append_key(key, statement);
        FOR_EACH (const Atom, variable, statement->reads) {
            const Site *head = g_hash_table_lookup(flow->heads, variable);
            const Site *input = is_body ? head->last_in_body : head->last_in_init;
            g_ptr_array_add(site->inputs, (void *)(input ? input : head));
            g_string_append(key, input ? input->digest : "before");
        }
        /* Two statements that read alike are still two draws. */
        int earlier = GPOINTER_TO_INT(g_hash_table_lookup(repeats, key->str));
        g_hash_table_insert(repeats, g_strdup(key->str), GINT_TO_POINTER(earlier + 1));
        g_string_append_printf(key, "#%d", earlier);
        site->digest = digest_of(key);
        FOR_EACH (const Atom, variable, statement->targets) {
            Site *head = g_hash_table_lookup(flow->heads, variable);
            *(is_body ? &head->last_in_body : &head->last_in_init) = site;
        }
    }
}

Flow *flow_new(const Program *program) {
    Flow *flow = g_new0(Flow, 1);
    flow->sites = g_ptr_array_new_with_free_func(site_free);
    flow->heads = g_hash_table_new(NULL, NULL);
    FOR_EACH (Atom, variable, program->variables)
        g_hash_table_insert(flow->heads, variable, add_site(flow, NULL));
    add_block(flow, program->init, false);
    add_block(flow, program->body, true);
    FOR_EACH (const Atom, variable, program->variables) {
        Site *head = g_hash_table_lookup(flow->heads, variable);
        head->digest = g_strdup_printf("%d %s %s", variable->id,
                                       head->last_in_init ? head->last_in_init->digest : "",
                                       flow_step_digest(flow, variable));
        if (head->last_in_init)
            g_ptr_array_add(head->inputs, (void *)head->last_in_init);
        if (head->last_in_body)
            g_ptr_array_add(head->inputs, (void *)head->last_in_body);
    }
    return flow;
}

void flow_free(Flow *flow) {
    if (!flow)
        return;
    g_ptr_array_unref(flow->sites);
    g_hash_table_unref(flow->heads);
    g_free(flow);
}

const char *flow_step_digest(const Flow *flow, const Atom *variable) {
    const Site *head = g_hash_table_lookup(flow->heads, variable);
    return !head ? NULL : head->last_in_body ? head->last_in_body->digest : "unchanged";
}

static void reach(const Flow *flow, GPtrArray *sites, Site *site) {
    if (site && site->visit != flow->visit) {
        site->visit = flow->visit;
        g_ptr_array_add(sites, site);
    }
}

static GPtrArray *reachable(Flow *flow, const GPtrArray *variables) {
    GPtrArray *sites = g_ptr_array_new();
    flow->visit++;
    FOR_EACH (const Atom, variable, variables)
        reach(flow, sites, g_hash_table_lookup(flow->heads, variable));
    FOR_EACH (const Site, site, sites)
        FOR_EACH (Site, input, site->inputs)
            reach(flow, sites, input);
    return sites;
}

char *flow_history_digest(Flow *flow, const GPtrArray *variables) {
    g_autoptr(GPtrArray) sites = reachable(flow, variables);
    g_autoptr(GString) text = g_string_new(NULL);
    FOR_EACH (const Site, site, sites)
        if (!site->statement)
            g_string_append(text, site->digest);
    return digest_of(text);
}

GPtrArray *flow_history(Flow *flow, const GPtrArray *variables) {
    g_autoptr(GPtrArray) sites = reachable(flow, variables);
    GPtrArray *statements = g_ptr_array_new();
    FOR_EACH (const Site, site, sites)
        if (site->statement)
            g_ptr_array_add(statements, (void *)site->statement);
    return statements;
}

static int find_group(int *parent, int term) {
    while (parent[term] != term)
        term = parent[term] = parent[parent[term]];
    return term;
}

static bool is_constant(const Site *site) {
    const Statement *statement = site->statement;
    return statement && statement->values && !statement->draws->len && !statement->reads->len;
}

/* Marks what the term depends on, and joins it to each earlier term that has been there. */
static void claim(Flow *flow, int *parent, int term, const Monomial *m) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), open = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(m);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        g_ptr_array_add(open, g_hash_table_lookup(flow->heads, variable));
    FOR_EACH (Site, site, open) {
        if (is_constant(site))
            continue;
        if (site->visit == flow->visit) {
            parent[find_group(parent, term)] = find_group(parent, site->owner);
            continue;
        }
        site->visit = flow->visit;
        site->owner = term;
        g_ptr_array_extend(open, site->inputs, NULL, NULL);
    }
}

GArray *flow_independent_parts(Flow *flow, const Poly *p) {
    g_autofree int *parent = g_new(int, p->length + 1), *part = g_new0(int, p->length + 1);
    flow->visit++;
    for (int i = 0; i < p->length; i++) {
        parent[i] = i;
        claim(flow, parent, i, p->terms[i].monomial);
    }
    GArray *parts = poly_array_new(0);
    for (int i = 0; i < p->length; i++) {
        int group = find_group(parent, i);
        if (!part[group]) {
            poly_array_add(parts, POLY_ZERO);
            part[group] = (int)parts->len;
        }
        poly_push(poly_at(parts, part[group] - 1), p->terms[i].monomial, &p->terms[i].coefficient);
    }
    return parts;
}

const Poly *flow_final_value(const Flow *flow, const Atom *variable) {
    const Site *site = ((Site *)g_hash_table_lookup(flow->heads, variable))->last_in_body;
    guint index;
    if (!site || !site->statement->values || site->statement->draws->len)
        return NULL;
    FOR_EACH (const Atom, read, site->statement->reads) {
        const Site *head = g_hash_table_lookup(flow->heads, read);
        if (site->inputs->pdata[read_index] != (head->last_in_body ? head->last_in_body : head))
            return NULL;
    }
    g_ptr_array_find(site->statement->targets, variable, &index);
    return poly_at(site->statement->values, index);
}
