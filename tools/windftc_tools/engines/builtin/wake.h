/* The wake behind a deck's rotor, which lags the loads by Øye's model, as in AeroDyn:
 *
 *     x + τ₁·x' = s + 0.6·τ₁·s'        w + τ₂·w' = x        τ₂ = (0.39 - 0.26·(r/R)²)·τ₁
 *
 * s is the speed that a steady wake would induce at an element, and w the speed that it does. Unless
 * the deck fixes it, τ₁ = 1.1·R / ((1 - 1.3·a)·U), with a the rotor's induction and U the wind.
 *
 * s is the element's induction times the axial speed. OpenFAST 4.0 to 5.0 use the new wind at both
 * ends of a step, so their s' lacks the wind's change times the induction at the step's start. In
 * turbulence that weakens the mean wake, the more so the longer their step is. A deck of those
 * releases has the same here, so that the two engines agree.
 */
#pragma once
#include <stdbool.h>

#include "vector.h"

typedef double Pair __attribute__((vector_size(2 * sizeof(double))));

/* Each element's axial and tangential speeds: x - 0.6·s, and w. */
typedef struct {
    Pair slow[MOST_POINTS], induced[MOST_POINTS];
    double induction[MOST_POINTS];
    Vectors air; /* the free wind of the step before */
} WakeState;

typedef struct {
    int elements;
    bool sees_gusts;        /* whether s' holds the wind's change */
    /* If not: OpenFAST's step in steps of ours, and how far into it we are. */
    double their_step, into_step;
    bool ends_their_step;
    double newer;           /* the new induction's weight, if several of their steps fit in ours */
    double fixed_time;      /* τ₁; negative if it follows the wind, and 0 for no lag */
    const double *weights;  /* of one blade's elements in the rotor's induction */
    const double *quicker;  /* τ₂/τ₁ */
    double radius, induction;
    double slow_kept, kept[MOST_POINTS]; /* what a step leaves of each lag */
} Wake;

void wake_load(Wake *wake);

/* Sets the lags for a step, from the induction that the step before has added up. */
void wake_begin(Wake *wake, double wind, double step);

static const double WAKE_AT_ONCE = 0.6;

/* Returns the induced speeds at an element that the air meets with `axial` speed. `steady` is s, and
 * `gust` is the change of the axial wind in this step. */
static inline Pair wake_follow(Wake *wake, WakeState *state, int element, Pair steady, double axial, double gust) {
    const double before = state->induction[element], now = axial > 0 ? steady[0] / axial : 0;
    const double delayed = before + wake->newer * (now - before);
    const Pair unseen = {wake->sees_gusts ? 0 : delayed * gust, 0};
    if (wake->ends_their_step) state->induction[element] = now;
    wake->induction += wake->weights[element] * now;
    const Pair led = state->slow[element] + WAKE_AT_ONCE * (steady - unseen);
    const Pair aim = steady + wake->slow_kept * (led - steady);
    state->slow[element] = aim - WAKE_AT_ONCE * steady;
    return state->induced[element] = aim + wake->kept[element] * (state->induced[element] - aim);
}
