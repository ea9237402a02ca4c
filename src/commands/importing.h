/* `load` of a Bayesian network. */
#pragma once

#include "commands/call.h"

bool names_network(const char *path);
/* Replaces the statements by those of the network in this text of a BIF file. */
bool load_network(Call *call, const char *text, const char *path);
