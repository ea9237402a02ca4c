/* Doubles as text: for estimates, approximations and the axes of charts, never for answers. */
#pragma once

/* Rounded at the leading digit of `resolution`; to 12 digits if that is 0. */
char *approximate_text(double value, double resolution);
