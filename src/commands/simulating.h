/* What the commands that simulate share. */
#pragma once

#include "commands/call.h"
#include "simulate/simulate.h"

/* The loop of the draft. `with` may be NULL. */
SimulationInput draft_simulation_input(const AnswerDraft *draft, const GPtrArray *with);
/* The default plan for this n. */
bool read_plan(Plan *plan, AnswerDraft *draft, const Node *at);
/* Fails on a misspelt name, which a simulation would take for a constant without a value. */
bool simulation_knows_names(const AnswerDraft *draft, const Node *query);
