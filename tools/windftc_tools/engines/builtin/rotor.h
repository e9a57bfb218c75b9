/* The blades: tabulated blade-element forces, and bending modes.
 *
 * Vectors are in the nacelle's frame, which is the structure's frame turned by `Hub.tilt`.
 */
#pragma once
#include "attached.h"
#include "vector.h"
#include "wake.h"
#include "wind.h"

enum { BLADES = 3 };
enum { FLAP, EDGE, SECOND_FLAP, MODES };

typedef struct {
    Vector position, tilt; /* in the structure's frame */
    Vector velocity, spin; /* the spin includes the rotor's own */
    Vector gravity;
    Angle azimuth;
} Hub;

/* A mode's constants, in the order of blade.py's `Mode`. φ is its shape, and r the radius. */
typedef struct {
    double mass;         /* ∫ φ² dm */
    double shear_mass;   /* ∫ φ dm */
    double moment_mass;  /* ∫ φ r dm */
    double stiffness, spin_stiffness, damping;
    double angle;        /* of its motion at zero pitch, from downwind toward the way it turns */
} Mode;

/* One mode of one blade. */
typedef struct {
    double deflection, rate, acceleration; /* of the tip */
    Vector direction;
    Vector shear_coupling, moment_coupling; /* the hub's inertial loads per acceleration */
    double force;                           /* all but that of the hub's acceleration */
} Bending;

/* A row of blade_faults.py's list. */
typedef struct {
    double start, end, ramp, blade, added_mass, roughness;
} BladeFault;

typedef struct {
    double pitch, pitch_sin, pitch_cos;
    Vector span, normal, forward; /* unit vectors; `forward` is the way it turns */
    Bending *bending;
    double attached[MOST_POINTS];          /* the share of each element's flow; it lags in dynamic stall */
    WakeState wake;
    AttachedFlow circulation[MOST_POINTS];
    Vector force, moment;                  /* of the air and of its bending, about the apex */
    double air_out_of_plane, air_in_plane; /* moments at the root */
    double out_of_plane, in_plane;         /* the same, with weight and inertia */
    double added_mass;                     /* as a share of its own */
    double roughness;                      /* from 0 to 1: how far these tables replace the rotor's */
    const float *rough_forces;
    const double *rough_polars;
} Blade;

typedef struct {
    Blade blades[BLADES];
    Bending bendings[BLADES * MODES];
    const Mode *modes;
    int mode_count; /* the modes after these are rigid, and cost no time */
    double mode_sin[MODES], mode_cos[MODES]; /* of their angles */
    Vector shaft, up;
    Vector inflow; /* the mean relative wind over the blades, in the step before */
    double skew_gain, wake; /* see `find_wake` */
    /* A deck's rotor has this wake. Its `forces` then hold `Elements.wake`, and its polars give the forces. */
    Wake *lagging_wake;
    const double *half_chords, *unsteady_areas; /* the areas times half the density; 0 in steady flow */
    double sound_speed;
    double typical_speed, compression; /* the weight of the second polars, which hold at that speed */
    double cone_sin, cone_cos, hub_radius, tip_radius, tower_radius, overhang;
    double mass_s, mass_sr; /* ∫ s dm and ∫ s r dm, with s the distance from the root */
    int elements, pitches, ratios, angles;
    double first_pitch, pitch_spacing;
    const double *radii, (*shapes)[MODES], *flap_slopes;
    const double *prebends, *curves; /* how far downwind each element is built, and its slope that way */
    const float *forces;  /* aero.py's `Elements.forces` */
    const double *polars; /* and its `bare_polars` */
    const double *lags;   /* the air's travel in which the attached share follows its steady value */
    double step;          /* since the loads were last found */
    const BladeFault *faults;
    int fault_count;
    const double *mass_moments;             /* ∫ dm, ∫ r dm and ∫ r² dm of a blade */
    Vector acceleration, spin_acceleration; /* of the hub, in the step before */
} Rotor;

void rotor_load(Rotor *rotor);

/* Finds the loads on each blade that do not depend on accelerations, once in each `step`. */
void rotor_find_loads(Rotor *rotor, const Hub *hub, const Wind *wind, double step);

/* Finds the bending accelerations and the root moments, once the hub's accelerations are known. */
void rotor_respond(Rotor *rotor, const Hub *hub, Vector acceleration, Vector spin_acceleration);
