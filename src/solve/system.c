#include "solve/system.h"

void system_free(System *system) {
    if (!system)
        return;
    g_free(system->e_variables);
    g_free(system->first);
    g_free(system->targets);
    g_free(system->entries);
    g_array_unref(system->table);
    g_array_unref(system->initial);
    g_free(system);
}
