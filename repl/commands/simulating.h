/* What the commands that simulate share. */
#pragma once

#include "commands/command.h"
#include "simulate/simulate.h"

/* The loop of the inquiry. `with` may be NULL. */
Subject inquiry_subject(const Inquiry *inquiry, const GPtrArray *with);
/* The default plan for this n. */
bool read_plan(Plan *plan, Inquiry *inquiry, const Node *at);
/* Fails on a misspelt name, which a simulation would take for a constant without a value. */
bool simulation_knows_names(const Inquiry *inquiry, const Node *query);
