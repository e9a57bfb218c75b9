/* A frozen wind field from a .bts file, interpolated as InflowWind does it. */
#pragma once
#include "vector.h"

typedef struct Wind Wind;

Wind *wind_open(const char *path);

/* Chooses the plane of the field that passes `x` at `time`. */
void wind_seek(Wind *wind, double time, double x);

/* Returns the velocity in that plane. Outside the grid it is that of the nearest edge. */
Vector wind_at(const Wind *wind, double y, double z);
