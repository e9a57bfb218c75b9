/* The unsteady lift of attached flow on a deck's blades, as in AeroDyn's Beddoes-Leishman model with
 * its default constants. It acts on v, the air's speed across the chord.
 *
 * v is smoothed over one chord of travel. The circulation follows that in two parts, over 1/0.14 and
 * 1/0.53 half chords, and the air's inertia adds a normal force from its first two derivatives.
 */
#pragma once

typedef struct {
    double smooth, smoother, slow, quick;
} AttachedFlow;

typedef struct {
    double lag;     /* of the v that makes the circulation, behind v itself */
    double impulse; /* the added normal coefficient, times the air's speed */
} Unsteadiness;

static inline double approach(double value, double aim, double time_constants) {
    return aim + (value - aim) / (1 + time_constants);
}

/* `travel` is the air's in this step, in half chords. */
static inline Unsteadiness attached_follow(AttachedFlow *flow, double v, double travel, double mach) {
    flow->smooth = approach(flow->smooth, v, travel / 2);
    flow->smoother = approach(flow->smoother, flow->smooth, travel / 2);
    flow->slow = approach(flow->slow, flow->smooth, 0.14 * travel);
    flow->quick = approach(flow->quick, flow->smooth, 0.53 * travel);
    const double rate = flow->smooth - flow->smoother, acceleration = v - flow->smooth - rate;
    const double gain = 0.75 / (1 - (mach < 0.5 ? mach : 0.5));
    return (Unsteadiness){v - 0.3 * flow->slow - 0.7 * flow->quick, gain * (4 * rate - acceleration)};
}
