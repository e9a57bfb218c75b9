/* The wind as InflowWind gives it: a frozen field from a .bts file, or a uniform wind's table.
 *
 * Places and velocities are in the axes of the caller, which `wind_face` turns.
 */
#pragma once
#include "vector.h"

typedef struct Wind Wind;

Wind *wind_open(const char *path);

/* Sets the angle of the caller's axes from the ground's, about z. */
void wind_face(Wind *wind, double yaw);

/* Chooses the plane of the field that passes `place` at `time`. */
void wind_seek(Wind *wind, double time, Vector place);

/* Finds the velocity in that plane at each of the `distances` from `start`, along the unit vector
 * `way`. Outside the grid it is that of the nearest edge. */
void wind_along(const Wind *wind, Vector start, Vector way, const double *distances, int count,
                Vectors *restrict air);

/* The same at any places, each in its own plane of the field. It takes longer. */
void wind_at_each(const Wind *wind, const Vectors *places, int count, Vectors *restrict air);

Vector wind_at(const Wind *wind, Vector place);
void wind_at_tower(const Wind *wind, const double *heights, int count, Vectors *air);
