/* The file that tells Jupyter how to start the kernel. */
#pragma once

#include <stdbool.h>

#include "session/installation.h"

/* For the user if `prefix` is NULL. False after an error, which it has printed. */
bool kernelspec_install(const Installation *installation, const char *prefix);
