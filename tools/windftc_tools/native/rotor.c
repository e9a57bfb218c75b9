#include "rotor.h"

#include <math.h>

#include "inputs.h"

/* The table holds the normal and the driving force, and then their change with the wake's skew. */
enum { COLUMNS = 4 };

void rotor_load(Rotor *rotor) {
    rotor->shaft = *(const Vector *)input("shaft_axis", 3);
    rotor->up = cross(rotor->shaft, (Vector){0, 1, 0});
    rotor->cone_sin = sin(input_value("cone"));
    rotor->cone_cos = cos(input_value("cone"));
    rotor->hub_radius = input_value("hub_radius");
    rotor->tower_radius = input_value("tower_radius");
    rotor->overhang = input_value("overhang");
    rotor->mass_s = input_value("blade_mass_s");
    rotor->mass_sr = input_value("blade_mass_sr");
    rotor->modes = (const Mode *)input("blade_modes", MODES * sizeof(Mode) / sizeof(double));
    const int elements = rotor->elements = input_size("element_radii");
    rotor->pitches = input_size("table_pitches");
    rotor->ratios = input_value("table_ratios");
    const double *pitches = input("table_pitches", rotor->pitches);
    rotor->first_pitch = pitches[0];
    rotor->pitch_spacing = pitches[1] - pitches[0];
    rotor->radii = input("element_radii", elements);
    rotor->shapes = (const void *)input("element_shapes", elements * MODES);
    rotor->flap_slopes = input("element_flap_slopes", elements);
    rotor->forces = input("element_forces", COLUMNS * elements * rotor->pitches * rotor->ratios);
    for (int b = 0; b < BLADES; b++) {
        rotor->blades[b].pitch = input_value("first_pitch");
        rotor->blades[b].bending = rotor->bendings + b * MODES;
    }
}

static void orient(const Rotor *rotor, Blade *blade, double azimuth) {
    const Vector radial = add_scaled((Vector){0, -sin(azimuth), 0}, cos(azimuth), rotor->up);
    blade->forward = cross(rotor->shaft, radial);
    blade->span = add_scaled(scale(rotor->cone_cos, radial), -rotor->cone_sin, rotor->shaft);
    blade->normal = add_scaled(scale(rotor->cone_sin, radial), rotor->cone_cos, rotor->shaft);
    for (int m = 0; m < MODES; m++) {
        const Mode *mode = &rotor->modes[m];
        const double angle = blade->pitch + mode->angle;
        const Vector way = add_scaled(scale(cos(angle), blade->normal), sin(angle), blade->forward);
        blade->bending[m].direction = way;
        blade->bending[m].shear_coupling = scale(mode->shear_mass, way);
        blade->bending[m].moment_coupling = scale(mode->moment_mass, cross(blade->span, way));
    }
}

/* Adds the potential flow around the tower, at an element of a blade that points down. */
static Vector around_tower(const Rotor *rotor, const Blade *blade, int element, Vector air) {
    const Bending *flap = &blade->bending[FLAP];
    const double bent = rotor->shapes[element][FLAP] * flap->deflection * flap->direction.x;
    const double x = rotor->radii[element] * blade->span.x + bent - rotor->overhang;
    const double y = rotor->radii[element] * blade->span.y;
    const double closeness = rotor->tower_radius / (x * x + y * y);
    const double strength = air.x * closeness * closeness;
    return (Vector){air.x + strength * (y * y - x * x), air.y - strength * 2 * x * y, air.z};
}

/* Looks up an element's normal and driving force. The table ends where the flow reverses. */
static inline void look_up(const Rotor *rotor, int element, int pitch, double to_next_pitch,
                           double axial, double across, double skew, double force[2]) {
    axial = axial > 1e-6 ? axial : 1e-6;
    across = across > 0 ? across : 0;
    double to_next_ratio, cell[COLUMNS];
    const int ratios = rotor->ratios;
    const int ratio = locate(axial / (axial + across) * (ratios - 1), ratios, &to_next_ratio);
    const double *low = rotor->forces + COLUMNS * ((element * rotor->pitches + pitch) * ratios + ratio);
    const double *high = low + COLUMNS * ratios;
    for (int i = 0; i < COLUMNS; i++) {
        const double at_low = low[i] + to_next_ratio * (low[i + COLUMNS] - low[i]);
        const double at_high = high[i] + to_next_ratio * (high[i + COLUMNS] - high[i]);
        cell[i] = at_low + to_next_pitch * (at_high - at_low);
    }
    for (int i = 0; i < 2; i++)
        force[i] = (axial * axial + across * across) * (cell[i] + skew * cell[i + 2]);
}

/* Returns the mean wind along the blade, in the ground's frame. */
static Vector find_air_loads(const Rotor *rotor, Blade *blade, const Hub *hub, const Wind *wind) {
    enum { NORMAL, FORWARD };
    const Vector axes[2] = {blade->normal, blade->forward}, sweep = cross(hub->spin, blade->span);
    const Vector span = turn(hub->tilt, blade->span);
    const Vector normal = turn(hub->tilt, blade->normal), forward = turn(hub->tilt, blade->forward);
    const double skew = dot(rotor->inflow, cross(blade->forward, rotor->shaft)) /
                        sqrt(dot(rotor->inflow, rotor->inflow) + 1e-6);
    double share[MODES][2], to_next_pitch;
    for (int m = 0; m < MODES; m++) {
        blade->bending[m].force = 0;
        for (int i = 0; i < 2; i++) share[m][i] = dot(blade->bending[m].direction, axes[i]);
    }
    const int pitch = locate((blade->pitch - rotor->first_pitch) / rotor->pitch_spacing,
                             rotor->pitches, &to_next_pitch);
    Vector total_air = {0, 0, 0};
    double total[2] = {0, 0}, moment[2] = {0, 0};
    for (int e = 0; e < rotor->elements; e++) {
        const double radius = rotor->radii[e], *shape = rotor->shapes[e];
        const Vector place = add_scaled(hub->position, radius, span);
        Vector air = wind_at(wind, place.y, place.z);
        total_air = add(total_air, air);
        if (blade->span.z < -0.5) air = around_tower(rotor, blade, e, air);
        double own[2], force[2];
        for (int i = 0; i < 2; i++) {
            own[i] = dot(hub->velocity, axes[i]) + radius * dot(sweep, axes[i]);
            for (int m = 0; m < MODES; m++) own[i] += shape[m] * blade->bending[m].rate * share[m][i];
        }
        /* A bent element leans downwind, and meets the air less squarely. */
        const double lean = rotor->flap_slopes[e] * blade->bending[FLAP].deflection * share[FLAP][NORMAL];
        const double through = (1 - lean * lean / 2) * dot(air, normal) - lean * dot(air, span);
        look_up(rotor, e, pitch, to_next_pitch, through - own[NORMAL],
                own[FORWARD] - dot(air, forward), skew, force);
        for (int i = 0; i < 2; i++) {
            total[i] += force[i];
            moment[i] += force[i] * radius;
            for (int m = 0; m < MODES; m++) blade->bending[m].force += force[i] * shape[m] * share[m][i];
        }
    }
    blade->force = combine(axes, total, 2);
    blade->moment = cross(blade->span, combine(axes, moment, 2));
    blade->air_out_of_plane = moment[NORMAL] - rotor->hub_radius * total[NORMAL];
    blade->air_in_plane = moment[FORWARD] - rotor->hub_radius * total[FORWARD];
    return scale(1.0 / rotor->elements, total_air);
}

/* Returns the centripetal and gyroscopic acceleration of a blade, per metre of radius. */
static Vector turning_acceleration(const Rotor *rotor, const Blade *blade, const Hub *hub) {
    const Vector own_spin = scale(dot(hub->spin, rotor->shaft), rotor->shaft);
    const Vector precession = cross(hub->spin, own_spin);
    return add(cross(hub->spin, cross(hub->spin, blade->span)), cross(precession, blade->span));
}

void rotor_find_loads(Rotor *rotor, const Hub *hub, const Wind *wind) {
    const double speed = dot(hub->spin, rotor->shaft);
    Vector air = {0, 0, 0};
    for (int b = 0; b < BLADES; b++) {
        Blade *blade = &rotor->blades[b];
        orient(rotor, blade, hub->azimuth + b * 2 * M_PI / BLADES);
        air = add_scaled(air, 1.0 / BLADES, find_air_loads(rotor, blade, hub, wind));
        const Vector turning = turning_acceleration(rotor, blade, hub);
        for (int m = 0; m < MODES; m++) {
            const Mode *mode = &rotor->modes[m];
            Bending *bending = &blade->bending[m];
            /* Spinning stiffens the blade by tension, and softens it in the rotor's plane. */
            const double in_plane = dot(bending->direction, blade->forward);
            const double by_spin = mode->spin_stiffness - mode->mass * in_plane * in_plane;
            bending->force += dot(hub->gravity, bending->shear_coupling) -
                              mode->moment_mass * dot(turning, bending->direction) -
                              (mode->stiffness + by_spin * speed * speed) * bending->deflection -
                              mode->damping * bending->rate;
        }
    }
    rotor->inflow = add_scaled(turn(scale(-1, hub->tilt), air), -1, hub->velocity);
}

void rotor_respond(Rotor *rotor, const Hub *hub, Vector acceleration, Vector spin_acceleration) {
    const double speed = dot(hub->spin, rotor->shaft);
    for (Blade *blade = rotor->blades; blade < rotor->blades + BLADES; blade++) {
        /* Weight and inertia: a uniform field, and one that grows with the radius. */
        const Vector uniform = add_scaled(hub->gravity, -1, acceleration);
        const Vector growing = scale(-1, add(turning_acceleration(rotor, blade, hub),
                                             cross(spin_acceleration, blade->span)));
        Vector load = add_scaled(scale(rotor->mass_s, uniform), rotor->mass_sr, growing);
        for (int m = 0; m < MODES; m++) {
            const Mode *mode = &rotor->modes[m];
            Bending *bending = &blade->bending[m];
            bending->acceleration = (bending->force - dot(bending->shear_coupling, acceleration) -
                                     dot(bending->moment_coupling, spin_acceleration)) / mode->mass;
            const double root_mass = mode->moment_mass - rotor->hub_radius * mode->shear_mass;
            const double tension = mode->shear_mass * dot(uniform, blade->span) +
                                   mode->moment_mass * dot(growing, blade->span);
            const double sideways = bending->deflection * dot(bending->direction, blade->forward);
            load = add_scaled(load, -root_mass * bending->acceleration - tension * bending->deflection,
                              bending->direction);
            load = add_scaled(load, root_mass * speed * speed * sideways, blade->forward);
        }
        blade->out_of_plane = blade->air_out_of_plane + dot(load, blade->normal);
        blade->in_plane = blade->air_in_plane + dot(load, blade->forward);
    }
}
