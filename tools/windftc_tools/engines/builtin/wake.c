#include "wake.h"

#include "inputs.h"

/* AeroDyn's bounds, which keep τ₁ finite. */
static const double MOST_INDUCTION = 0.5, LEAST_WIND = 0.1, LONGEST_TIME = 100;

void wake_load(Wake *wake) {
    wake->elements = input_size("element_radii");
    wake->fixed_time = input_value("wake_time");
    wake->their_step = input_value("wake_step") / (input_value("step") / input_value("substeps"));
    wake->sees_gusts = wake->their_step == 0;
    wake->newer = fmax(1 - wake->their_step, 0) / 2;
    wake->into_step = wake->their_step - 1;
    wake->weights = input("wake_weights", wake->elements);
    wake->quicker = input("wake_quicker", wake->elements);
    wake->radius = input_value("tip_radius");
}

void wake_begin(Wake *wake, double wind, double step) {
    double time = wake->fixed_time;
    if (time < 0) {
        const double slowed = (1 - 1.3 * fmin(wake->induction, MOST_INDUCTION)) * fmax(wind, LEAST_WIND);
        time = fmin(1.1 * wake->radius / slowed, LONGEST_TIME);
    }
    wake->induction = 0;
    wake->ends_their_step = ++wake->into_step > wake->their_step - 0.5;
    if (wake->ends_their_step) wake->into_step = wake->their_step > 1 ? wake->into_step - wake->their_step : 0;
    wake->slow_kept = time / (time + step);
    for (int e = 0; e < wake->elements; e++)
        wake->kept[e] = time * wake->quicker[e] / (time * wake->quicker[e] + step);
}
