/* The blades: tabulated blade-element forces, and one flapwise bending mode each.
 *
 * Vectors are in the nacelle's frame, which is the ground's frame turned by `Hub.tilt`.
 */
#pragma once
#include "vector.h"
#include "wind.h"

enum { BLADES = 3 };

typedef struct {
    Vector position, tilt;  /* in the ground's frame */
    Vector velocity, spin;  /* the spin includes the rotor's own */
    Vector gravity;
    double azimuth;
} Hub;

typedef struct {
    double pitch, flap, flap_rate, flap_acceleration; /* the flap is the tip's deflection */
    Vector span, normal, forward, flapwise;           /* unit vectors; `forward` is the way it turns */
    Vector force, moment;                             /* of the air, about the apex */
    Vector shear_coupling, moment_coupling;           /* inertial loads per flap acceleration */
    double flap_force;                                /* all but the hub's acceleration */
    double air_out_of_plane, air_in_plane;            /* moments at the root */
    double out_of_plane, in_plane;                    /* the same, with weight and inertia */
} Blade;

typedef struct {
    Blade blades[BLADES];
    Vector shaft, up;
    double cone_sin, cone_cos, hub_radius, tower_radius, overhang;
    /* Integrals over a blade's mass, of the mode φ, the radius r and the span s = r - hub radius. */
    double mass_s, mass_sr, mass_mode, mass_mode_r, mass_mode_s, modal_mass;
    double stiffness, spin_stiffness, damping, twist;
    int elements, pitches, ratios;
    double first_pitch, pitch_spacing;
    const double *radii, *modes, *forces;
} Rotor;

void rotor_load(Rotor *rotor);

/* Finds the loads on each blade that do not depend on accelerations. */
void rotor_find_loads(Rotor *rotor, const Hub *hub, const Wind *wind);

/* Finds the flap accelerations and the root moments, once the hub's accelerations are known. */
void rotor_respond(Rotor *rotor, const Hub *hub, Vector acceleration, Vector spin_acceleration);
