/* Trees as text that the shell reads back, and as LaTeX. */
#pragma once

#include "syntax/node.h"

/* Whether it is comparisons that share the nodes between them, as in 0 < p < 1. */
bool node_is_chain(const Node *node);

char *node_text(const Node *node);
/* For math mode, with amsmath. */
char *node_latex(const Node *node);
/* Any text, for LaTeX's text mode. */
char *latex_escape(const char *text);
