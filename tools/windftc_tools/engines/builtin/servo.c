#include "servo.h"

#include <math.h>

#include "inputs.h"

/* The records that are not linear in the turbine's quantities, and the demands. */
enum {
    LAST_PITCH_DEMAND = 11, SHAFT_POWER = 14, POWER = 15, ROTOR_SPEED = 21, GENERATOR_TORQUE = 23,
    YAW_ERROR = 24, WIND_SPEED = 27, PITCHES_APART = 28, OUT_OF_PLANE_MOMENTS = 30, CONTACTOR = 35,
    BRAKE = 36, NACELLE_YAW = 37, PITCH_DEMANDS = 42, COLLECTIVE_DEMAND = 45,
    TORQUE_DEMAND = 47, YAW_RATE = 48, AZIMUTH = 60,
    PLATFORM_START = 66, IN_PLANE_MOMENTS = 69, AIR_DENSITY = 95, MEAN_WIND = 96, SAFETY_SYSTEM = 98,
    YAW_CONTROL = 102, BRAKE_TORQUE = 107, SHAFT_TORQUE = 109, CONTROLLER_STATE = 117,
};
static const int PITCHES[BLADES] = {4, 33, 34};
enum { BRAKE_OFF = 0, BRAKE_ON = 1, BRAKE_BY_TORQUE = 16 };
enum { YAW_BY_TORQUE = 4 };

Servo servo_load(void) {
    Servo servo = {
        .map = linear_load("record"),
        .efficiency = input_value("efficiency"),
        .air_density = input_value("air_density"),
        .mean_wind = input_value("wind_speed"),
        .full_brake = input_value("brake_torque"),
        .brake_time = input_value("brake_time"),
        .has_brake = input_value("has_brake"),
        .has_yaw_drive = input_value("has_yaw_drive"),
    };
    servo.numbers = input("record_numbers", servo.map.rows);
    servo.values = allocate(servo.map.rows, sizeof *servo.values);
    return servo;
}

double servo_power(const Servo *servo, const Turbine *turbine) {
    const double torque = turbine->generator_torque;
    const double power = torque * turbine->gear_ratio * turbine->velocity[turbine->size + GENERATOR];
    return torque >= 0 ? power * servo->efficiency : power / servo->efficiency;
}

void servo_measure(const Servo *servo, const Turbine *turbine, float *record) {
    linear_apply(&servo->map, turbine, servo->values);
    for (int i = 0; i < servo->map.rows; i++) record[(int)servo->numbers[i]] = servo->values[i];
    for (int b = 0; b < BLADES; b++) {
        record[PITCHES[b]] = turbine->rotor.blades[b].pitch;
        record[OUT_OF_PLANE_MOMENTS + b] = turbine->rotor.blades[b].out_of_plane;
        record[IN_PLANE_MOMENTS + b] = turbine->rotor.blades[b].in_plane;
    }
    const Vector air = about_z(turbine->heading, wind_at(turbine->wind, turbine->hub.position));
    record[WIND_SPEED] = sqrt(air.x * air.x + air.y * air.y);
    record[YAW_ERROR] = atan2f(air.y, air.x) - record[NACELLE_YAW];
    record[LAST_PITCH_DEMAND] = turbine->rotor.blades[0].pitch;
    record[SHAFT_POWER] = record[ROTOR_SPEED] * record[SHAFT_TORQUE];
    record[POWER] = servo_power(servo, turbine);
    record[GENERATOR_TORQUE] = turbine->generator_torque;
    record[AZIMUTH] = turbine_azimuth(turbine);
    record[PLATFORM_START] = 1001;
    record[AIR_DENSITY] = servo->air_density;
    record[MEAN_WIND] = servo->mean_wind;
    record[SAFETY_SYSTEM] = record[CONTROLLER_STATE] = 0;
}

/* Returns the most torque that the brake can hold. */
static double brake_demand(Servo *servo, const float *record, double time) {
    const float status = rintf(record[BRAKE]);
    if (status == BRAKE_ON && !servo->is_braking) servo->braking_since = time;
    servo->is_braking = status == BRAKE_ON;
    if (status == BRAKE_OFF) return 0;
    if (status == BRAKE_ON)
        return servo->full_brake * fmin((time - servo->braking_since) / servo->brake_time, 1);
    if (status != BRAKE_BY_TORQUE)
        fail("The shaft brake's status (record 36) is %g at %g s. It must be 0, 1 or 16.", status, time);
    if (!isfinite(record[BRAKE_TORQUE])) fail("The brake's torque (record 107) is not finite at %g s.", time);
    return fabs(record[BRAKE_TORQUE]);
}

void servo_obey(Servo *servo, Turbine *turbine, const float *record, double time) {
    const float contactor = rintf(record[CONTACTOR]);
    if (contactor != 0 && contactor != 1)
        fail("The generator's contactor (record 35) is %g at %g s. It must be 0 or 1.", contactor, time);
    if (servo->has_yaw_drive && record[YAW_CONTROL] == YAW_BY_TORQUE)
        fail("The library demands a yaw torque (records 41 and 102) at %g s, and the built-in engine "
             "takes only a yaw rate (record 48). Use '--engine openfast'.", time);
    if (!isfinite(record[YAW_RATE])) fail("The yaw rate (record 48) is not finite at %g s.", time);
    for (int b = 0; b < BLADES; b++)
        turbine->rotor.blades[b].pitch = record[record[PITCHES_APART] ? PITCH_DEMANDS + b : COLLECTIVE_DEMAND];
    turbine->generator_torque = contactor ? record[TORQUE_DEMAND] : 0;
    if (servo->has_brake) turbine->brake_limit = brake_demand(servo, record, time);
    if (servo->has_yaw_drive) turbine_set_yaw_rate(turbine, record[YAW_RATE]);
}
