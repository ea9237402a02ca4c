#include "model/renewal.h"

#include "base/each.h"

/* The index of the first outermost loop, or the count of the lines. */
static guint first_loop(const GPtrArray *lines) {
    FOR_EACH (const Line, line, lines)
        if (!line->depth && line_is_loop(line))
            return line_index;
    return lines->len;
}

void loop_make_way(Loop *loop, const Listing *listing) {
    guint opening = first_loop(listing->init);
    if (!listing->guard && opening == listing->init->len)
        return;
    Listing *own = &loop->listing;
    g_ptr_array_set_size(own->init, opening ? 0 : (gint)first_loop(own->init));
    g_ptr_array_set_size(own->body, 0);
    g_ptr_array_set_size(own->final, 0);
    g_clear_pointer(&own->guard, line_free);
    if (opening || listing->types->len)
        g_ptr_array_set_size(own->types, 0);
}
