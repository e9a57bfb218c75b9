#include "blade_faults.h"

#include <math.h>
#include <stdio.h>

#include "inputs.h"

static const double ROUNDING = 1e-9; /* s; a step that falls on a start or an end counts as after it */

void blade_faults_load(Rotor *rotor) {
    const size_t size = input_size("blade_faults");
    rotor->faults = (const BladeFault *)input("blade_faults", size);
    rotor->fault_count = size * sizeof(double) / sizeof(BladeFault);
    rotor->mass_moments = input("blade_mass_moments", 3);
    for (int i = 0; i < rotor->fault_count; i++) {
        if (rotor->faults[i].roughness == 0) continue;
        const int b = rotor->faults[i].blade;
        char name[32];
        sprintf(name, "rough_forces_%d", b);
        rotor->blades[b].rough_forces = (const void *)input(name, input_size("element_forces"));
        sprintf(name, "rough_polars_%d", b);
        rotor->blades[b].rough_polars = input(name, input_size("element_polars"));
    }
}

/* As `Fault.level` in the library. */
static double level(const BladeFault *fault, double time) {
    if (time + ROUNDING < fault->start || time + ROUNDING >= fault->end) return 0;
    if (fault->ramp == 0) return 1;
    return fmax(0, fmin(fmin(time - fault->start, fault->end - time) / fault->ramp, 1));
}

void blade_faults_apply(Rotor *rotor, double time) {
    for (int b = 0; b < BLADES; b++) rotor->blades[b].added_mass = rotor->blades[b].roughness = 0;
    for (const BladeFault *fault = rotor->faults; fault < rotor->faults + rotor->fault_count; fault++) {
        Blade *blade = &rotor->blades[(int)fault->blade];
        blade->added_mass += level(fault, time) * fault->added_mass;
        blade->roughness += level(fault, time) * fault->roughness;
    }
}

/* The mass is a small share of the blade's, so its inertia takes the accelerations of the step
 * before, and the structure's mass matrix stays as it is. */
void add_mass_loads(const Rotor *rotor, Blade *blade, const Hub *hub, Vector turning) {
    const double share = blade->added_mass, *moments = rotor->mass_moments;
    const double speed = dot(hub->spin, rotor->shaft);
    const Vector uniform = add_scaled(hub->gravity, -1, rotor->acceleration);
    const Vector growing = scale(-1, add(turning, cross(rotor->spin_acceleration, blade->span)));
    Vector force = add_scaled(scale(moments[0], uniform), moments[1], growing);
    Vector moment = cross(blade->span, add_scaled(scale(moments[1], uniform), moments[2], growing));
    for (int m = 0; m < rotor->mode_count; m++) {
        const Mode *mode = &rotor->modes[m];
        Bending *bending = &blade->bending[m];
        const double in_plane = dot(bending->direction, blade->forward);
        const double by_spin = mode->spin_stiffness - mode->mass * in_plane * in_plane;
        bending->force += share * (dot(uniform, bending->shear_coupling) +
                                   mode->moment_mass * dot(growing, bending->direction) -
                                   by_spin * speed * speed * bending->deflection -
                                   mode->mass * bending->acceleration);
        force = add_scaled(force, -bending->acceleration, bending->shear_coupling);
        moment = add_scaled(moment, -bending->acceleration, bending->moment_coupling);
    }
    blade->force = add_scaled(blade->force, share, force);
    blade->moment = add_scaled(blade->moment, share, moment);
}
