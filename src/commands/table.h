/* The table of commands. */
#pragma once

#include "commands/call.h"

extern const Repertoire REPERTOIRE;
