/* The whole turbine: a linear structure (see structure.py) that carries the nonlinear rotor.
 *
 * The tower and the platforms are alike from the front and from the side. So the structure's axes
 * can turn with the yaw drive, and its matrices hold at any yaw. The wind and the sea are turned
 * into those axes, and the outputs back to the ground's.
 */
#pragma once
#include <stdbool.h>

#include "rotor.h"
#include "sea.h"

enum { MOST_COORDINATES = 13, MOST_DRAG_POINTS = 8 };

/* The structure's last coordinates, counted from the end. A platform's six come before them,
 * and then the tower's second modes, if it has them. */
enum { SECOND_MODES = -7, FORE_AFT = -5, SIDEWAYS, YAW_SPRING, ROTOR, GENERATOR };

typedef struct {
    int size, drag_points;
    const double *mass, *damping, *stiffness, *weight;
    const Vector *hub_translation, *hub_rotation, *drag_translation;
    const double *drag_heights, *drag_factors;
    Vector hub_place;
    double step, gravity, gear_ratio, rotor_inertia;
    double gear_efficiency, generator_inertia; /* the latter on the slow shaft's scale */
    bool has_second_modes, has_rigid_shaft;
    int locks;
    const double *locked; /* the coordinates that stay at 0 */
    Rotor rotor;
    Hub hub;
    Wind *wind;
    Sea *sea;
    double generator_torque, brake_limit; /* on the fast shaft */
    double yaw_rate;
    Angle heading; /* of `yaw` */
    /* All that the linear outputs are made of, in the order that outputs.py assumes. */
    double quantities[1 + 3 * MOST_COORDINATES + 9 + 3 * MOST_DRAG_POINTS];
    double *position, *velocity, *acceleration, *elevation;
    double *yaw, *brake_torque; /* the yaw drive's angle, and the torque that the brake does hold */
    Vector *hub_force, *hub_moment, *drag;
} Turbine;

Turbine *turbine_load(const char *wind_path);

/* A step is these three, in this order. The first finds the hub, and the wind that passes it. */
void turbine_locate(Turbine *turbine, double time);
void turbine_find_accelerations(Turbine *turbine, double time);
void turbine_advance(Turbine *turbine);

void turbine_set_yaw_rate(Turbine *turbine, double rate);

/* Of blade 1, from 0 to 2π. */
double turbine_azimuth(const Turbine *turbine);
