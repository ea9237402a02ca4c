/* A block that a person types or pastes. One bad line costs that line, and not the block. */
#pragma once

#include "base/error.h"

/* Whether the last line of an unfinished block can be read so far. */
bool block_rehearse(const char *text, Error **error);
/* The text with the line that the error is about turned into a comment, beside a statement that
 * keeps the shape of the block. NULL if the text is no block, or the error is not about a line. */
char *block_without_fault(const char *text, const Error *error);
