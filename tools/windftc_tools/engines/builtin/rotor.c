/* No trap is ever enabled. Knowing that, GCC can turn a loop that clamps into vector code. */
#pragma GCC optimize("no-trapping-math")
#include "rotor.h"

#include <math.h>

#include "blade_faults.h"
#include "inputs.h"

/* A cell of the table holds three pairs of a normal and a driving force, and the attached share. */
enum { NORMAL, FORWARD };
enum { STEADY = 0, PER_SKEW = 2, PER_ATTACHED = 4, ATTACHED = 6, COLUMNS = 8 };
typedef float Cell __attribute__((vector_size(COLUMNS * sizeof(float)), aligned(sizeof(float))));
enum { INDUCED = 0, INDUCED_PER_SKEW = 2 }; /* in a cell of the wake's table */

enum { LIFT, DRAG, LIFT_GAIN, POLAR_ATTACHED, POLAR_COLUMNS };

/* An element's forces in steady flow, and how they change with the share that is attached. */
typedef struct {
    Pair steady, per_attached;
    double attached;
} Forces;

static const double BLADE_SPACING = 2 * M_PI / BLADES;

/* Momentum theory fails for a slow rotor. As in AeroDyn, the wake fades between these tip-speed ratios. */
static const double NO_WAKE = 1, FULL_WAKE = 2;

/* The change with the Mach number is carried on to this multiple of the typical speed, squared. */
static const double MOST_COMPRESSION = 2;

void rotor_load(Rotor *rotor) {
    rotor->shaft = *(const Vector *)input("shaft_axis", 3);
    rotor->up = cross(rotor->shaft, (Vector){0, 1, 0});
    rotor->cone_sin = sin(input_value("cone"));
    rotor->cone_cos = cos(input_value("cone"));
    rotor->hub_radius = input_value("hub_radius");
    rotor->tip_radius = input_value("tip_radius");
    rotor->tower_radius = input_value("tower_radius");
    rotor->overhang = input_value("overhang");
    rotor->mass_s = input_value("blade_mass_s");
    rotor->mass_sr = input_value("blade_mass_sr");
    rotor->modes = (const Mode *)input("blade_modes", MODES * sizeof(Mode) / sizeof(double));
    rotor->mode_count = input_value("blade_mode_count");
    for (int m = 0; m < MODES; m++) {
        rotor->mode_sin[m] = sin(rotor->modes[m].angle);
        rotor->mode_cos[m] = cos(rotor->modes[m].angle);
    }
    const int elements = rotor->elements = input_size("element_radii");
    if (elements > MOST_POINTS) fail("The blade has too many elements.");
    rotor->pitches = input_size("table_pitches");
    rotor->ratios = input_value("table_ratios");
    const double *pitches = input("table_pitches", rotor->pitches);
    rotor->first_pitch = pitches[0];
    rotor->pitch_spacing = pitches[1] - pitches[0];
    rotor->radii = input("element_radii", elements);
    rotor->shapes = (const void *)input("element_shapes", elements * MODES);
    rotor->flap_slopes = input("element_flap_slopes", elements);
    rotor->prebends = input("element_prebends", elements);
    rotor->curves = input("element_curves", elements);
    if (input_size("wake_time")) wake_load(rotor->lagging_wake = allocate(1, sizeof(Wake)));
    rotor->half_chords = input("element_half_chords", elements);
    rotor->unsteady_areas = input("element_unsteady_areas", elements);
    rotor->sound_speed = input_value("sound_speed");
    rotor->typical_speed = input_value("typical_speed");
    const int cells = elements * rotor->pitches * rotor->ratios;
    rotor->forces = (const void *)input("element_forces", cells * sizeof(Cell) / sizeof(double));
    rotor->lags = input("element_lags", elements);
    rotor->step = INFINITY; /* so the flow is steady at first */
    rotor->angles = input_value("polar_angles");
    const int polars = elements * (rotor->lagging_wake ? 2 : 1);
    rotor->polars = input("element_polars", POLAR_COLUMNS * polars * rotor->angles);
    rotor->inflow = scale(input_value("first_wind"), rotor->shaft);
    for (int b = 0; b < BLADES; b++) {
        rotor->blades[b].pitch = input("first_pitches", BLADES)[b];
        rotor->blades[b].bending = rotor->bendings + b * MODES;
    }
    blade_faults_load(rotor);
}

static void orient(const Rotor *rotor, Blade *blade, Vector radial) {
    const double sine = blade->pitch_sin = sin(blade->pitch), cosine = blade->pitch_cos = cos(blade->pitch);
    blade->forward = cross(rotor->shaft, radial);
    blade->span = add_scaled(scale(rotor->cone_cos, radial), -rotor->cone_sin, rotor->shaft);
    blade->normal = add_scaled(scale(rotor->cone_sin, radial), rotor->cone_cos, rotor->shaft);
    for (int m = 0; m < rotor->mode_count; m++) {
        const Mode *mode = &rotor->modes[m];
        const double downwind = cosine * rotor->mode_cos[m] - sine * rotor->mode_sin[m];
        const double ahead = sine * rotor->mode_cos[m] + cosine * rotor->mode_sin[m];
        const Vector way = add_scaled(scale(downwind, blade->normal), ahead, blade->forward);
        blade->bending[m].direction = way;
        blade->bending[m].shear_coupling = scale(mode->shear_mass, way);
        blade->bending[m].moment_coupling = scale(mode->moment_mass, cross(blade->span, way));
    }
}

/* Adds the potential flow around the tower, at an element of a blade that points down. */
static inline Vector around_tower(const Rotor *rotor, const Blade *blade, int element, Vector air) {
    const Bending *flap = &blade->bending[FLAP];
    const double bent = rotor->shapes[element][FLAP] * flap->deflection * flap->direction.x +
                        rotor->prebends[element] * blade->pitch_cos;
    const double x = rotor->radii[element] * blade->span.x + bent - rotor->overhang;
    const double y = rotor->radii[element] * blade->span.y;
    const double closeness = rotor->tower_radius / (x * x + y * y);
    const double even = closeness * closeness * (x * x - y * y), odd = closeness * closeness * 2 * x * y;
    return (Vector){air.x - even * air.x - odd * air.y, air.y - odd * air.x + even * air.y, air.z};
}

/* The air as each element of a blade meets it. */
typedef struct {
    double axial[MOST_POINTS], across[MOST_POINTS]; /* both positive, unless the flow is reversed */
    double speed_squared[MOST_POINTS], lean[MOST_POINTS];
    const double *arms;       /* the radii that give its speed and its torque */
    double gust[MOST_POINTS]; /* the axial wind's change in this step, for a lagging wake */
    double kept[MOST_POINTS]; /* what a step leaves of the attached share's lag */
    int ratio[MOST_POINTS]; /* the place of its inflow ratio in the table */
    double to_next_ratio[MOST_POINTS];
} Flow;

WIDE static void find_flow(const Rotor *rotor, const Blade *blade, const Hub *hub, const Vectors *wind,
                           Flow *restrict flow) {
    const Vector span = turn(hub->tilt, blade->span), sweep = cross(hub->spin, blade->span);
    const Vector normal = turn(hub->tilt, blade->normal), forward = turn(hub->tilt, blade->forward);
    const Bending *flap = &blade->bending[FLAP], *edge = &blade->bending[EDGE];
    const Vector flapping = scale(flap->rate, flap->direction), edging = scale(edge->rate, edge->direction);
    const Vector second = scale(blade->bending[SECOND_FLAP].rate, blade->bending[SECOND_FLAP].direction);
    const Vector axes[2] = {blade->normal, blade->forward};
    const double bent = flap->deflection * dot(flap->direction, blade->normal);
    for (int e = 0; e < rotor->elements; e++) {
        double own[2];
        for (int i = 0; i < 2; i++)
            own[i] = dot(hub->velocity, axes[i]) + flow->arms[e] * dot(sweep, axes[i]) +
                     rotor->shapes[e][FLAP] * dot(flapping, axes[i]) +
                     rotor->shapes[e][EDGE] * dot(edging, axes[i]) +
                     rotor->shapes[e][SECOND_FLAP] * dot(second, axes[i]);
        /* A bent element leans downwind, and meets the air less squarely. */
        const Vector air = get(wind, e);
        const double lean = rotor->flap_slopes[e] * bent + rotor->curves[e] * blade->pitch_cos;
        double axial = (1 - lean * lean / 2) * dot(air, normal) - lean * dot(air, span) - own[NORMAL];
        double across = own[FORWARD] - dot(air, forward);
        flow->lean[e] = lean;
        flow->axial[e] = axial;
        flow->across[e] = across;
        flow->speed_squared[e] = axial * axial + across * across;
        const double travel = rotor->step * sqrtf(flow->speed_squared[e] + 1e-6);
        flow->kept[e] = rotor->lags[e] / (rotor->lags[e] + travel);
        axial = axial > 1e-6 ? axial : 1e-6;
        across = across > 0 ? across : 0;
        flow->ratio[e] = locate(axial / (axial + across) * (rotor->ratios - 1), rotor->ratios,
                                &flow->to_next_ratio[e]);
    }
}

static inline Vector in_space(const Blade *blade, Pair parts) {
    return add_scaled(scale(parts[NORMAL], blade->normal), parts[FORWARD], blade->forward);
}

/* Finds a row between two angles of a polar, at the rotor's Mach number. */
static inline void look_up(const Rotor *rotor, const double *low, double to_next, double *row) {
    for (int i = 0; i < POLAR_COLUMNS; i++) row[i] = low[i] + to_next * (low[i + POLAR_COLUMNS] - low[i]);
    if (!rotor->lagging_wake) return;
    low += POLAR_COLUMNS * rotor->elements * rotor->angles;
    for (int i = 0; i < POLAR_COLUMNS; i++)
        row[i] += rotor->compression * (low[i] + to_next * (low[i + POLAR_COLUMNS] - low[i]) - row[i]);
}

/* Returns an element's forces from its polar, which holds for flow from any side. */
static inline Forces polar_forces(const Rotor *rotor, const Blade *blade, int element, double axial,
                                  double across) {
    const double turns = (atan2f(axial, across) - blade->pitch) / (2 * M_PI) + 0.5;
    double to_next;
    const int angle = locate((turns - floor(turns)) * (rotor->angles - 1), rotor->angles, &to_next);
    const int place = POLAR_COLUMNS * (element * rotor->angles + angle);
    double polar[POLAR_COLUMNS], rough[POLAR_COLUMNS];
    look_up(rotor, rotor->polars + place, to_next, polar);
    if (blade->roughness > 0) {
        look_up(rotor, blade->rough_polars + place, to_next, rough);
        for (int i = 0; i < POLAR_COLUMNS; i++) polar[i] += blade->roughness * (rough[i] - polar[i]);
    }
    const double speed = sqrt(axial * axial + across * across);
    const Pair lifting = speed * (Pair){across, axial}, dragging = speed * (Pair){axial, -across};
    return (Forces){polar[LIFT] * lifting + polar[DRAG] * dragging, polar[LIFT_GAIN] * lifting,
                    polar[POLAR_ATTACHED]};
}

/* Where a blade's pitch lies in the table. */
typedef struct {
    int row;
    double to_next;
} PitchPlace;

static inline void find_cell(const Rotor *rotor, const Blade *blade, const Flow *flow, int e, PitchPlace pitch,
                             Cell *cell) {
    const int place = (e * rotor->pitches + pitch.row) * rotor->ratios + flow->ratio[e];
    const float to_next_ratio = flow->to_next_ratio[e], to_next_pitch = pitch.to_next;
    const Cell *low = (const Cell *)rotor->forces + place, *high = low + rotor->ratios;
    const Cell at_low = low[0] + to_next_ratio * (low[1] - low[0]);
    const Cell at_high = high[0] + to_next_ratio * (high[1] - high[0]);
    *cell = at_low + to_next_pitch * (at_high - at_low);
    if (__builtin_expect(blade->roughness > 0, 0)) {
        low = (const Cell *)blade->rough_forces + place;
        high = low + rotor->ratios;
        const Cell left = low[0] + to_next_pitch * (high[0] - low[0]);
        const Cell right = low[1] + to_next_pitch * (high[1] - low[1]);
        *cell += (float)blade->roughness * (left + to_next_ratio * (right - left) - *cell);
    }
}

/* Returns an element's forces from the table of forces, of which the share `wake` holds. */
static inline Forces in_steady_wake(const Rotor *rotor, const Blade *blade, const Flow *flow, int e,
                                    PitchPlace pitch, double skew, double wake) {
    Cell cell;
    find_cell(rotor, blade, flow, e, pitch, &cell);
    const Pair straight = {cell[STEADY], cell[STEADY + 1]}, per_skew = {cell[PER_SKEW], cell[PER_SKEW + 1]};
    Forces now = {flow->speed_squared[e] * (straight + skew * per_skew),
                  flow->speed_squared[e] * (Pair){cell[PER_ATTACHED], cell[PER_ATTACHED + 1]},
                  cell[ATTACHED]};
    if (__builtin_expect(wake < 1, 0)) {
        const Forces bare = polar_forces(rotor, blade, e, flow->axial[e], flow->across[e]);
        now.steady = wake * now.steady + (1 - wake) * bare.steady;
        now.per_attached = wake * now.per_attached + (1 - wake) * bare.per_attached;
        now.attached = wake * now.attached + (1 - wake) * bare.attached;
    }
    return now;
}

/* The same from the wake's table. */
static inline Forces in_lagging_wake(const Rotor *rotor, Blade *blade, const Flow *flow, int e,
                                     PitchPlace pitch, double skew, double wake) {
    Cell cell;
    find_cell(rotor, blade, flow, e, pitch, &cell);
    const double relative = sqrt(flow->speed_squared[e] + 1e-6), speed = wake > 0 ? relative : 0;
    const Pair steady = speed * (Pair){cell[INDUCED], cell[INDUCED + 1]};
    const Pair induced = wake_follow(rotor->lagging_wake, &blade->wake, e, steady, flow->axial[e], flow->gust[e]);
    const double slowing = induced[NORMAL] + skew * speed * cell[INDUCED_PER_SKEW];
    const double through = flow->axial[e] - wake * slowing, along = flow->across[e] + wake * induced[FORWARD];
    const double cosine = blade->pitch_cos, sine = blade->pitch_sin, area = rotor->unsteady_areas[e];
    const Unsteadiness unsteady = attached_follow(&blade->circulation[e], through * cosine - along * sine,
                                                  rotor->step * relative / rotor->half_chords[e],
                                                  relative / rotor->sound_speed);
    /* It fades with the wake, since the flow around a slow rotor is seldom attached. */
    const double lag = area > 0 ? wake * unsteady.lag : 0;
    Forces now = polar_forces(rotor, blade, e, through - lag * cosine, along + lag * sine);
    now.steady += wake * area * relative * unsteady.impulse * (Pair){cosine, sine};
    return now;
}

/* Looks up each element's normal and driving force, and sums them along the blade. */
WIDE static void sum_forces(const Rotor *rotor, Blade *blade, const Flow *flow) {
    const double skew = rotor->skew_gain * dot(rotor->inflow, cross(blade->forward, rotor->shaft));
    PitchPlace pitch;
    pitch.row = locate((blade->pitch - rotor->first_pitch) / rotor->pitch_spacing, rotor->pitches, &pitch.to_next);
    double inward = 0; /* a leaning element's normal force has a part along the blade */
    Pair total = {0, 0}, moment = {0, 0}, modal[MODES] = {{0, 0}};
    for (int e = 0; e < rotor->elements; e++) {
        const double wake = flow->axial[e] > 0 && flow->across[e] > 0 ? rotor->wake : 0;
        const Forces now = rotor->lagging_wake ? in_lagging_wake(rotor, blade, flow, e, pitch, skew, wake)
                                               : in_steady_wake(rotor, blade, flow, e, pitch, skew, wake);
        const double lag = flow->kept[e] * (blade->attached[e] - now.attached);
        blade->attached[e] = now.attached + lag;
        const Pair force = now.steady + lag * now.per_attached;
        total += force;
        inward += flow->lean[e] * force[NORMAL];
        moment += force * (Pair){rotor->radii[e], flow->arms[e]};
        for (int m = 0; m < MODES; m++) modal[m] += force * rotor->shapes[e][m];
    }
    blade->force = in_space(blade, total);
    if (rotor->lagging_wake) blade->force = add_scaled(blade->force, -inward, blade->span);
    blade->moment = cross(blade->span, in_space(blade, moment));
    for (int m = 0; m < rotor->mode_count; m++)
        blade->bending[m].force = dot(blade->bending[m].direction, in_space(blade, modal[m]));
    blade->air_out_of_plane = moment[NORMAL] - rotor->hub_radius * total[NORMAL];
    blade->air_in_plane = moment[FORWARD] - rotor->hub_radius * total[FORWARD];
}

/* A long blade's tip is 20 m up or down the wind from the hub, and meets a gust seconds apart from it. */
static void wind_at_bent_blade(const Rotor *rotor, const Blade *blade, const Hub *hub, const Wind *wind,
                               Vectors *air) {
    const Bending *flap = &blade->bending[FLAP];
    const Vector span = turn(hub->tilt, blade->span), way = turn(hub->tilt, flap->direction);
    const Vector built = add_scaled(scale(blade->pitch_cos, blade->normal), blade->pitch_sin, blade->forward);
    Vectors places;
    for (int e = 0; e < rotor->elements; e++) {
        const Vector straight = add_scaled(hub->position, rotor->radii[e], span);
        const Vector bent = add_scaled(straight, rotor->shapes[e][FLAP] * flap->deflection, way);
        put(&places, e, add_scaled(bent, rotor->prebends[e], built));
    }
    wind_at_each(wind, &places, rotor->elements, air);
}

/* Returns the radii at which a straight blade's elements would be as far from the shaft as the bent
 * blade's are. Bending shortens the blade, swings its prebend outward, and undoes its cone. */
static const double *find_arms(const Rotor *rotor, const Blade *blade, double *arms) {
    const Bending *flap = &blade->bending[FLAP];
    const double bent = flap->deflection * dot(flap->direction, blade->normal);
    double shortening = 0, last_radius = rotor->hub_radius, last_slope = 0;
    for (int e = 0; e < rotor->elements; e++) {
        const double slope = rotor->flap_slopes[e] * bent, prebend = rotor->prebends[e] * blade->pitch_cos;
        shortening += (slope * slope + last_slope * last_slope) / 4 * (rotor->radii[e] - last_radius);
        const double downwind = rotor->shapes[e][FLAP] * bent + prebend;
        arms[e] = rotor->radii[e] - shortening - prebend * slope + downwind * rotor->cone_sin / rotor->cone_cos;
        last_radius = rotor->radii[e], last_slope = slope;
    }
    return arms;
}

/* Returns the mean wind along the blade, in the structure's frame.
 *
 * Each stage takes all the elements in turn, so that the processor works on several at once. */
WIDE static Vector find_air_loads(const Rotor *rotor, Blade *blade, const Hub *hub, const Wind *wind) {
    Vectors air;
    if (rotor->lagging_wake)
        wind_at_bent_blade(rotor, blade, hub, wind, &air);
    else
        wind_along(wind, hub->position, turn(hub->tilt, blade->span), rotor->radii, rotor->elements, &air);
    Vector total_air = {0, 0, 0};
    for (int e = 0; e < rotor->elements; e++) total_air = add(total_air, get(&air, e));
    Flow flow;
    double arms[MOST_POINTS];
    flow.arms = rotor->lagging_wake ? find_arms(rotor, blade, arms) : rotor->radii;
    if (rotor->lagging_wake)
        for (int e = 0; e < rotor->elements; e++) {
            flow.gust[e] = dot(add_scaled(get(&air, e), -1, get(&blade->wake.air, e)), blade->normal);
            put(&blade->wake.air, e, get(&air, e));
        }
    if (blade->span.z < -0.5)
        for (int e = 0; e < rotor->elements; e++) put(&air, e, around_tower(rotor, blade, e, get(&air, e)));
    find_flow(rotor, blade, hub, &air, &flow);
    sum_forces(rotor, blade, &flow);
    return scale(1.0 / rotor->elements, total_air);
}

/* Returns the centripetal and gyroscopic acceleration of a blade, per metre of radius. */
static Vector turning_acceleration(const Rotor *rotor, const Blade *blade, const Hub *hub) {
    const Vector own_spin = scale(dot(hub->spin, rotor->shaft), rotor->shaft);
    const Vector precession = cross(hub->spin, own_spin);
    return add(cross(hub->spin, cross(hub->spin, blade->span)), cross(precession, blade->span));
}

/* Finds the share of the wake that acts, and the gain that turns the crosswind into 2·tan(χ/2), with
 * χ the wind's angle from the shaft. The skewed wake's effect goes with that. */
static void find_wake(Rotor *rotor, double speed) {
    const double through = fabs(dot(rotor->inflow, rotor->shaft)) + 1e-6;
    const double ratio = fabs(speed) * rotor->tip_radius / through;
    const double share = (ratio - NO_WAKE) / (FULL_WAKE - NO_WAKE);
    rotor->wake = share >= 1 ? 1 : share > 0 ? (1 - cos(M_PI * share)) / 2 : 0;
    rotor->skew_gain = 2 / (sqrt(dot(rotor->inflow, rotor->inflow)) + through);
    if (!rotor->lagging_wake) return;
    wake_begin(rotor->lagging_wake, through, rotor->step);
    const double typical = rotor->typical_speed;
    rotor->compression = fmin(speed * speed / (typical * typical), MOST_COMPRESSION);
}

/* Adds what the hub feels because a mode's mass has left its place: its weight and centrifugal force
 * act elsewhere, and it has a Coriolis force. `turning` is from `turning_acceleration`. */
static void add_bending_loads(Blade *blade, const Bending *bending, const Mode *mode, const Hub *hub,
                              Vector turning) {
    const Vector swept = cross(hub->spin, bending->direction);
    const Vector acceleration = add_scaled(scale(2 * bending->rate, swept), bending->deflection,
                                           cross(hub->spin, swept));
    const Vector pull = add_scaled(scale(mode->shear_mass, hub->gravity), -mode->moment_mass, turning);
    blade->force = add_scaled(blade->force, -mode->shear_mass, acceleration);
    blade->moment = add_scaled(blade->moment, -mode->moment_mass, cross(blade->span, acceleration));
    blade->moment = add_scaled(blade->moment, bending->deflection, cross(bending->direction, pull));
}

void rotor_find_loads(Rotor *rotor, const Hub *hub, const Wind *wind, double step) {
    const double speed = dot(hub->spin, rotor->shaft);
    find_wake(rotor, speed);
    Vector air = {0, 0, 0};
    Vector radial = add_scaled((Vector){0, -hub->azimuth.sin, 0}, hub->azimuth.cos, rotor->up);
    for (int b = 0; b < BLADES; b++) {
        Blade *blade = &rotor->blades[b];
        orient(rotor, blade, radial);
        radial = add_scaled(scale(cos(BLADE_SPACING), radial), sin(BLADE_SPACING), blade->forward);
        air = add_scaled(air, 1.0 / BLADES, find_air_loads(rotor, blade, hub, wind));
        const Vector turning = turning_acceleration(rotor, blade, hub);
        for (int m = 0; m < rotor->mode_count; m++) {
            const Mode *mode = &rotor->modes[m];
            Bending *bending = &blade->bending[m];
            /* Spinning stiffens the blade by tension, and softens it in the rotor's plane. */
            const double in_plane = dot(bending->direction, blade->forward);
            const double by_spin = mode->spin_stiffness - mode->mass * in_plane * in_plane;
            bending->force += dot(hub->gravity, bending->shear_coupling) -
                              mode->moment_mass * dot(turning, bending->direction) -
                              (mode->stiffness + by_spin * speed * speed) * bending->deflection -
                              mode->damping * bending->rate;
            add_bending_loads(blade, bending, mode, hub, turning);
        }
        if (blade->added_mass > 0) add_mass_loads(rotor, blade, hub, turning);
    }
    rotor->inflow = add_scaled(turn(scale(-1, hub->tilt), air), -1, hub->velocity);
    rotor->step = step;
}

void rotor_respond(Rotor *rotor, const Hub *hub, Vector acceleration, Vector spin_acceleration) {
    const double speed = dot(hub->spin, rotor->shaft);
    rotor->acceleration = acceleration;
    rotor->spin_acceleration = spin_acceleration;
    for (Blade *blade = rotor->blades; blade < rotor->blades + BLADES; blade++) {
        /* Weight and inertia: a uniform field, and one that grows with the radius. */
        const Vector uniform = add_scaled(hub->gravity, -1, acceleration);
        const Vector growing = scale(-1, add(turning_acceleration(rotor, blade, hub),
                                             cross(spin_acceleration, blade->span)));
        Vector load = add_scaled(scale(rotor->mass_s, uniform), rotor->mass_sr, growing);
        for (int m = 0; m < rotor->mode_count; m++) {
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
        load = scale(1 + blade->added_mass, load);
        blade->out_of_plane = blade->air_out_of_plane + dot(load, blade->normal);
        blade->in_plane = blade->air_in_plane + dot(load, blade->forward);
    }
}
