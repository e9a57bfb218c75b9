/* What ServoDyn does in OpenFAST: it fills the swap array, and obeys the library's demands. */
#pragma once
#include <stdbool.h>

#include "linear.h"
#include "turbine.h"

typedef struct {
    LinearMap map;
    const double *numbers; /* of the record that each of the map's rows fills */
    double *values;
    double efficiency, air_density, mean_wind;
    double full_brake, brake_time; /* the brake's torque, and how long it takes to reach that */
    bool has_brake, has_yaw_drive, is_braking;
    double braking_since;
} Servo;

Servo servo_load(void);

/* `record` is counted from 1. Loads and accelerations are those of the step before. */
void servo_measure(const Servo *servo, const Turbine *turbine, float *record);
void servo_obey(Servo *servo, Turbine *turbine, const float *record, double time);

/* The electrical power. */
double servo_power(const Servo *servo, const Turbine *turbine);
