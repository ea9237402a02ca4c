/* Entering a program a second time, as when a notebook's cell is run again. */
#pragma once

#include "model/loop.h"

/* Removes what the listing is to replace, if it has an outermost loop: all the statements, or those
 * from the first such loop on if the listing starts with its own. The declarations stay. */
void loop_make_way(Loop *loop, const Listing *listing);
