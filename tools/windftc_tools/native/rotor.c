#include "rotor.h"

#include <math.h>

#include "inputs.h"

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
    rotor->mass_mode = input_value("blade_mass_mode");
    rotor->mass_mode_r = input_value("blade_mass_mode_r");
    rotor->mass_mode_s = rotor->mass_mode_r - rotor->hub_radius * rotor->mass_mode;
    rotor->modal_mass = input_value("flap_mass");
    rotor->stiffness = input_value("flap_stiffness");
    rotor->spin_stiffness = input_value("flap_spin_stiffness");
    rotor->damping = input_value("flap_damping");
    rotor->twist = input_value("flap_twist");
    rotor->elements = input_size("element_radii");
    rotor->pitches = input_size("table_pitches");
    rotor->ratios = input_value("table_ratios");
    const double *pitches = input("table_pitches", rotor->pitches);
    rotor->first_pitch = pitches[0];
    rotor->pitch_spacing = pitches[1] - pitches[0];
    rotor->radii = input("element_radii", rotor->elements);
    rotor->modes = input("element_modes", rotor->elements);
    rotor->forces = input("element_forces", 2 * rotor->elements * rotor->pitches * rotor->ratios);
    for (int b = 0; b < BLADES; b++) rotor->blades[b].pitch = input_value("first_pitch");
}

static void orient(const Rotor *rotor, Blade *blade, double azimuth) {
    const Vector radial = add_scaled(scale(cos(azimuth), rotor->up), -sin(azimuth), (Vector){0, 1, 0});
    const double setting = blade->pitch + rotor->twist;
    blade->forward = cross(rotor->shaft, radial);
    blade->span = add_scaled(scale(rotor->cone_cos, radial), -rotor->cone_sin, rotor->shaft);
    blade->normal = add_scaled(scale(rotor->cone_sin, radial), rotor->cone_cos, rotor->shaft);
    blade->flapwise = add_scaled(scale(cos(setting), blade->normal), sin(setting), blade->forward);
    blade->shear_coupling = scale(rotor->mass_mode, blade->flapwise);
    blade->moment_coupling = scale(rotor->mass_mode_r, cross(blade->span, blade->flapwise));
}

/* Adds the potential flow around the tower, at a point `place` from its axis. */
static Vector around_tower(const Rotor *rotor, Vector air, Vector place) {
    const double square = place.x * place.x + place.y * place.y;
    const double strength = air.x * rotor->tower_radius * rotor->tower_radius / (square * square);
    air.x += strength * (place.y * place.y - place.x * place.x);
    air.y -= strength * 2 * place.x * place.y;
    return air;
}

static void find_air_loads(const Rotor *rotor, Blade *blade, const Hub *hub, const Wind *wind) {
    const Vector span = turn(hub->tilt, blade->span), sweep = cross(hub->spin, blade->span);
    const Vector normal = turn(hub->tilt, blade->normal), forward = turn(hub->tilt, blade->forward);
    const Vector apex = {-rotor->overhang, 0, 0};
    const double flap_normal = dot(blade->flapwise, blade->normal);
    const double flap_forward = dot(blade->flapwise, blade->forward);
    double to_next_pitch;
    const int pitch = locate((blade->pitch - rotor->first_pitch) / rotor->pitch_spacing,
                             rotor->pitches, &to_next_pitch);
    /* Sums of the normal and the driving force: plain, times the radius, and times the mode. */
    double plain[2] = {0, 0}, by_radius[2] = {0, 0}, by_mode[2] = {0, 0};
    for (int e = 0; e < rotor->elements; e++) {
        const double radius = rotor->radii[e], bending = rotor->modes[e] * blade->flap_rate;
        Vector air = wind_at(wind, hub->position.y + radius * span.y, hub->position.z + radius * span.z);
        if (blade->span.z < -0.5) {
            Vector place = add_scaled(apex, radius, blade->span);
            place.x += rotor->modes[e] * blade->flap * blade->flapwise.x;
            air = around_tower(rotor, air, place);
        }
        const Vector own = add_scaled(hub->velocity, radius, sweep);
        double axial = dot(air, normal) - dot(own, blade->normal) - bending * flap_normal;
        double across = dot(own, blade->forward) + bending * flap_forward - dot(air, forward);
        /* The table ends at reversed flow. */
        axial = axial > 1e-6 ? axial : 1e-6;
        across = across > 0 ? across : 0;
        double to_next_ratio;
        const int ratio = locate(axial / (axial + across) * (rotor->ratios - 1), rotor->ratios,
                                 &to_next_ratio);
        const double *low = rotor->forces + 2 * ((e * rotor->pitches + pitch) * rotor->ratios + ratio);
        const double *high = low + 2 * rotor->ratios;
        for (int i = 0; i < 2; i++) {
            const double at_low = low[i] + to_next_ratio * (low[i + 2] - low[i]);
            const double at_high = high[i] + to_next_ratio * (high[i + 2] - high[i]);
            const double force =
                (axial * axial + across * across) * (at_low + to_next_pitch * (at_high - at_low));
            plain[i] += force;
            by_radius[i] += force * radius;
            by_mode[i] += force * rotor->modes[e];
        }
    }
    blade->force = add_scaled(scale(plain[0], blade->normal), plain[1], blade->forward);
    blade->moment = add_scaled(scale(by_radius[1], blade->normal), -by_radius[0], blade->forward);
    blade->flap_force = by_mode[0] * flap_normal + by_mode[1] * flap_forward;
    blade->air_out_of_plane = by_radius[0] - rotor->hub_radius * plain[0];
    blade->air_in_plane = by_radius[1] - rotor->hub_radius * plain[1];
}

/* Returns the centripetal and gyroscopic acceleration of a blade, per metre of radius. */
static Vector turning_acceleration(const Rotor *rotor, const Blade *blade, const Hub *hub) {
    const Vector own_spin = scale(dot(hub->spin, rotor->shaft), rotor->shaft);
    const Vector precession = cross(hub->spin, own_spin);
    return add(cross(hub->spin, cross(hub->spin, blade->span)), cross(precession, blade->span));
}

void rotor_find_loads(Rotor *rotor, const Hub *hub, const Wind *wind) {
    const double speed = dot(hub->spin, rotor->shaft);
    for (int b = 0; b < BLADES; b++) {
        Blade *blade = &rotor->blades[b];
        orient(rotor, blade, hub->azimuth + b * 2 * M_PI / BLADES);
        find_air_loads(rotor, blade, hub, wind);
        blade->flap_force +=
            dot(hub->gravity, blade->shear_coupling) -
            rotor->mass_mode_r * dot(turning_acceleration(rotor, blade, hub), blade->flapwise) -
            (rotor->stiffness + rotor->spin_stiffness * speed * speed) * blade->flap -
            rotor->damping * blade->flap_rate;
    }
}

void rotor_respond(Rotor *rotor, const Hub *hub, Vector acceleration, Vector spin_acceleration) {
    for (int b = 0; b < BLADES; b++) {
        Blade *blade = &rotor->blades[b];
        blade->flap_acceleration = (blade->flap_force - dot(blade->shear_coupling, acceleration) -
                                    dot(blade->moment_coupling, spin_acceleration)) /
                                   rotor->modal_mass;
        /* Weight and inertia: a uniform field, one that grows with the radius, and the bending. */
        const Vector uniform = add_scaled(hub->gravity, -1, acceleration);
        const Vector growing = scale(-1, add(turning_acceleration(rotor, blade, hub),
                                             cross(spin_acceleration, blade->span)));
        const double tension = rotor->mass_mode * dot(uniform, blade->span) +
                               rotor->mass_mode_r * dot(growing, blade->span);
        Vector bending = add_scaled(scale(rotor->mass_s, uniform), rotor->mass_sr, growing);
        bending = add_scaled(bending,
                             -rotor->mass_mode_s * blade->flap_acceleration - tension * blade->flap,
                             blade->flapwise);
        blade->out_of_plane = blade->air_out_of_plane + dot(bending, blade->normal);
        blade->in_plane = blade->air_in_plane + dot(bending, blade->forward);
    }
}
