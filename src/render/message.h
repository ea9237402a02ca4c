/* The words of an error, apart from its places. A front end needs this too, so it reaches nothing
 * but GLib, Jansson and text.h. */
#pragma once

#include <glib.h>
#include <jansson.h>

#include "render/style.h"

/* Appends "error: ..." or "hint: ..." as harmless lines. */
void message_append(GString *out, bool is_hint, const char *message, Style style);
json_t *message_json(const char *message);
/* One line of JSON: "ok", and then the fields. */
char *json_line(bool ok, json_t *fields);
