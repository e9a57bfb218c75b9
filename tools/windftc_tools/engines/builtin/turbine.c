#include "turbine.h"

#include <math.h>
#include <string.h>

#include "blade_faults.h"
#include "inputs.h"

Turbine *turbine_load(const char *wind_path) {
    Turbine *turbine = allocate(1, sizeof *turbine);
    const int n = turbine->size = input_size("weight");
    const int points = turbine->drag_points = input_size("drag_heights");
    if (n > MOST_COORDINATES || points > MOST_DRAG_POINTS) fail("The structure is too large.");
    turbine->mass = input("mass", n * n);
    turbine->damping = input("damping", n * n);
    turbine->stiffness = input("stiffness", n * n);
    turbine->weight = input("weight", n);
    turbine->hub_translation = (const Vector *)input("hub_translation", 3 * n);
    turbine->hub_rotation = (const Vector *)input("hub_rotation", 3 * n);
    turbine->drag_translation = (const Vector *)input("drag_translation", 3 * n * points);
    turbine->drag_heights = input("drag_heights", points);
    turbine->drag_factors = input("drag_factors", points);
    turbine->hub_place = *(const Vector *)input("hub_place", 3);
    turbine->step = input_value("step") / input_value("substeps");
    turbine->gravity = input_value("gravity");
    turbine->gear_ratio = input_value("gear_ratio");
    turbine->rotor_inertia = input_value("rotor_inertia");
    turbine->gear_efficiency = input_value("gear_efficiency");
    turbine->generator_inertia = input_value("generator_inertia");
    turbine->has_second_modes = input_value("has_second_modes");
    turbine->has_rigid_shaft = input_value("has_rigid_shaft");
    turbine->locked = input("locked", turbine->locks = input_size("locked"));
    rotor_load(&turbine->rotor);
    turbine->wind = wind_open(wind_path);
    turbine->sea = sea_load();

    turbine->quantities[0] = 1;
    turbine->position = turbine->quantities + 1;
    turbine->velocity = turbine->position + n;
    turbine->acceleration = turbine->velocity + n;
    turbine->elevation = turbine->acceleration + n;
    turbine->yaw = turbine->elevation + 1;
    turbine->brake_torque = turbine->yaw + 1;
    turbine->hub_force = (Vector *)(turbine->brake_torque + 1);
    turbine->hub_moment = turbine->hub_force + 1;
    turbine->drag = turbine->hub_moment + 1;
    memcpy(turbine->position, input("first_position", n), n * sizeof(double));
    memcpy(turbine->velocity, input("first_velocity", n), n * sizeof(double));
    turbine->position[n + ROTOR] = turbine->position[n + GENERATOR] = input_value("first_azimuth");
    turbine->heading = angle_of(*turbine->yaw = input_value("first_yaw"));
    wind_face(turbine->wind, *turbine->yaw);
    return turbine;
}

double turbine_azimuth(const Turbine *turbine) {
    const double turns = turbine->position[turbine->size + ROTOR] / (2 * M_PI);
    return 2 * M_PI * (turns - floor(turns));
}

void turbine_locate(Turbine *turbine, double time) {
    const int n = turbine->size;
    Hub hub;
    hub.position = add(turbine->hub_place, combine(turbine->hub_translation, turbine->position, n));
    hub.tilt = combine(turbine->hub_rotation, turbine->position, n + ROTOR);
    hub.velocity = combine(turbine->hub_translation, turbine->velocity, n);
    hub.spin = combine(turbine->hub_rotation, turbine->velocity, n);
    hub.velocity = add_scaled(hub.velocity, turbine->yaw_rate, turbine->hub_translation[n + YAW_SPRING]);
    hub.spin.z += turbine->yaw_rate;
    hub.gravity = turn(scale(-1, hub.tilt), (Vector){0, 0, -turbine->gravity});
    hub.azimuth = angle_of(turbine->position[n + ROTOR]);
    turbine->hub = hub;
    wind_seek(turbine->wind, time, hub.position);
}

/* The drive changes its speed at once, and the nacelle follows through the yaw spring. */
void turbine_set_yaw_rate(Turbine *turbine, double rate) {
    turbine->velocity[turbine->size + YAW_SPRING] -= rate - turbine->yaw_rate;
    turbine->yaw_rate = rate;
}

static void add_tower_drag(Turbine *turbine, double *force) {
    const int n = turbine->size;
    Vectors wind;
    wind_at_tower(turbine->wind, turbine->drag_heights, turbine->drag_points, &wind);
    for (int point = 0; point < turbine->drag_points; point++) {
        const Vector *translation = turbine->drag_translation + point * n;
        Vector air = add_scaled(get(&wind, point), -1, combine(translation, turbine->velocity, n));
        air.z = 0;
        turbine->drag[point] = scale(turbine->drag_factors[point] * sqrt(dot(air, air)), air);
        for (int i = 0; i < n; i++) force[i] += dot(translation[i], turbine->drag[point]);
    }
}

/* Gaussian elimination. A mass matrix is positive definite, so it needs no pivoting. */
static void eliminate(int n, double matrix[][MOST_COORDINATES], double *right) {
    for (int i = 0; i < n; i++)
        for (int row = i + 1; row < n; row++) {
            const double factor = matrix[row][i] / matrix[i][i];
            for (int j = i + 1; j < n; j++) matrix[row][j] -= factor * matrix[i][j];
            right[row] -= factor * right[i];
        }
}

static void substitute(int n, double matrix[][MOST_COORDINATES], double *right, double *solution) {
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++) right[i] -= matrix[i][j] * solution[j];
        solution[i] = right[i] / matrix[i][i];
    }
}

static void hold(int n, double matrix[][MOST_COORDINATES], double *right, int coordinate) {
    for (int j = 0; j < n; j++) matrix[coordinate][j] = matrix[j][coordinate] = 0;
    matrix[coordinate][coordinate] = 1;
    right[coordinate] = 0;
}

/* Takes the locked coordinates out of the system. On a rigid shaft, the generator's stands for both. */
static void apply_locks(const Turbine *turbine, double mass[][MOST_COORDINATES], double *force) {
    const int n = turbine->size;
    for (int i = 0; i < turbine->locks; i++) hold(n, mass, force, turbine->locked[i]);
    if (!turbine->has_rigid_shaft) return;
    force[n + GENERATOR] += force[n + ROTOR];
    for (int j = 0; j < n; j++) mass[n + GENERATOR][j] += mass[n + ROTOR][j];
    for (int j = 0; j < n; j++) mass[j][n + GENERATOR] += mass[j][n + ROTOR];
    hold(n, mass, force, n + ROTOR);
}

/* Returns the slow shaft's torque for each unit on the fast one. The gearbox loses a share of the
 * power that passes it, whichever way that goes. */
static double gearing(const Turbine *turbine) {
    const double efficiency = turbine->gear_efficiency;
    return turbine->gear_ratio * (turbine->generator_torque >= 0 ? 1 / efficiency : efficiency);
}

/* Dry friction: the brake holds what brings the generator to rest in this step, up to its limit.
 * `inertia` and `torque` are the generator's equation, once all other coordinates are eliminated. */
static void apply_brake(Turbine *turbine, double inertia, double *torque) {
    const double speed = turbine->velocity[turbine->size + GENERATOR], limit = turbine->brake_limit;
    const double to_rest = (*torque + inertia * speed / turbine->step) / gearing(turbine);
    *turbine->brake_torque = to_rest > limit ? limit : to_rest < -limit ? -limit : to_rest;
    *torque -= gearing(turbine) * *turbine->brake_torque;
}

void turbine_find_accelerations(Turbine *turbine, double time) {
    const int n = turbine->size;
    Rotor *rotor = &turbine->rotor;
    const Hub hub = turbine->hub;
    if (rotor->fault_count) blade_faults_apply(rotor, time);
    rotor_find_loads(rotor, &hub, turbine->wind, turbine->step);

    const Vector momentum = scale(turbine->rotor_inertia * dot(hub.spin, rotor->shaft), rotor->shaft);
    Vector hub_force = {0, 0, 0}, hub_moment = cross(momentum, hub.spin); /* gyroscopic */
    for (const Blade *blade = rotor->blades; blade < rotor->blades + BLADES; blade++) {
        hub_force = add(hub_force, blade->force);
        hub_moment = add(hub_moment, blade->moment);
    }
    const Bending *const bendings = rotor->bendings, *const last = bendings + BLADES * MODES;

    double mass[MOST_COORDINATES][MOST_COORDINATES], force[MOST_COORDINATES];
    for (int i = 0; i < n; i++) {
        force[i] = turbine->weight[i] + dot(turbine->hub_translation[i], hub_force) +
                   dot(turbine->hub_rotation[i], hub_moment);
        for (int j = 0; j < n; j++) {
            mass[i][j] = turbine->mass[i * n + j];
            force[i] -= turbine->stiffness[i * n + j] * turbine->position[j] +
                        turbine->damping[i * n + j] * turbine->velocity[j];
        }
    }
    force[n + GENERATOR] -= gearing(turbine) * turbine->generator_torque;
    mass[n + GENERATOR][n + GENERATOR] += (gearing(turbine) / turbine->gear_ratio - 1) * turbine->generator_inertia;
    add_tower_drag(turbine, force);
    if (turbine->sea)
        *turbine->elevation = sea_add_loads(turbine->sea, time, turbine->heading, turbine->position,
                                            turbine->velocity, force);

    /* Each bending mode is coupled through its inertia, and is eliminated from the system here. */
    for (const Bending *bending = bendings; bending < last; bending++) {
        const int mode = (bending - bendings) % MODES;
        if (mode >= rotor->mode_count) continue;
        const double modal_mass = rotor->modes[mode].mass;
        double coupling[MOST_COORDINATES];
        for (int i = 0; i < n; i++)
            coupling[i] = dot(turbine->hub_translation[i], bending->shear_coupling) +
                          dot(turbine->hub_rotation[i], bending->moment_coupling);
        for (int i = 0; i < n; i++) {
            const double share = coupling[i] / modal_mass;
            force[i] -= share * bending->force;
            for (int j = 0; j < n; j++) mass[i][j] -= share * coupling[j];
        }
    }
    apply_locks(turbine, mass, force);
    eliminate(n, mass, force);
    apply_brake(turbine, mass[n + GENERATOR][n + GENERATOR], &force[n + GENERATOR]);
    substitute(n, mass, force, turbine->acceleration);
    if (turbine->has_rigid_shaft) turbine->acceleration[n + ROTOR] = turbine->acceleration[n + GENERATOR];

    rotor_respond(rotor, &hub, combine(turbine->hub_translation, turbine->acceleration, n),
                  combine(turbine->hub_rotation, turbine->acceleration, n));
    for (const Bending *bending = bendings; bending < last; bending++) {
        hub_force = add_scaled(hub_force, -bending->acceleration, bending->shear_coupling);
        hub_moment = add_scaled(hub_moment, -bending->acceleration, bending->moment_coupling);
    }
    *turbine->hub_force = hub_force;
    *turbine->hub_moment = hub_moment;
}

/* Turns the structure's axes with the yaw drive. The tower and the platform stay where they are. */
static void advance_yaw(Turbine *turbine) {
    const double change = turbine->step * turbine->yaw_rate;
    const Angle back = angle_of(-change);
    double *const states[] = {turbine->position, turbine->velocity};
    for (int i = 0; i < 2; i++) {
        rotate_pair(back, states[i] + turbine->size + FORE_AFT);
        if (turbine->has_second_modes) rotate_pair(back, states[i] + turbine->size + SECOND_MODES);
        if (turbine->sea) rotate_freedoms(back, states[i]);
    }
    *turbine->yaw += change;
    turbine->heading = angle_of(*turbine->yaw);
    wind_face(turbine->wind, *turbine->yaw);
}

/* The semi-implicit Euler method, which neither damps nor excites a vibration. */
void turbine_advance(Turbine *turbine) {
    const double step = turbine->step;
    for (int i = 0; i < turbine->size; i++) {
        turbine->velocity[i] += step * turbine->acceleration[i];
        turbine->position[i] += step * turbine->velocity[i];
    }
    if (turbine->sea) sea_advance(turbine->sea, turbine->heading, turbine->velocity);
    if (turbine->yaw_rate != 0) advance_yaw(turbine);
    for (int i = 0; i < BLADES * MODES; i++) {
        Bending *bending = &turbine->rotor.bendings[i];
        bending->rate += step * bending->acceleration;
        bending->deflection += step * bending->rate;
    }
}
