/* Removes dummies by integrating over them, with whichever step applies. */
#pragma once

#include "integration/integrator.h"

typedef enum {
    EFFORT_PATIENT, /* a dummy that is tied to a parameter stays, unless the result is plain */
    EFFORT_FINAL,   /* nothing more will be substituted */
} Effort;

/* Sets the integrator's trouble if an integral without parameters is out of reach. */
void integrate_dummies(Poly *p, Effort effort, Integrator *integrator);
