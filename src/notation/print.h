/* Trees as text that the shell reads back, and as LaTeX. */
#pragma once

#include "syntax/node.h"

char *node_text(const Node *node);
/* For math mode, with amsmath. */
char *node_latex(const Node *node);
/* Any text, for LaTeX's text mode. */
char *latex_escape(const char *text);
