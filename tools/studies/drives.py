"""Fits the data sheet's model to the physical drives, and draws their step responses."""

import math
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import cont2discrete, lfilter

from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.hydraulics import FAULTY, HEALTHY_DAMPING, HEALTHY_FREQUENCY
from windftc.core.settings import Limits
from windftc.core.units import DEGREE
from windftc.hardware.actuators import pitch_actuator
from windftc_tools.arrays import Array

STEP = 0.0125
MOMENT = 6e6  # N·m: the mean out-of-plane root moment at about 16 m/s
START_DEG = 15.0
TONES = (0.5, 0.9, 1.7, 2.9, 4.7, 7.9)  # rad/s
PUBLISHED = {"healthy": (HEALTHY_FREQUENCY, HEALTHY_DAMPING)} | FAULTY


def respond(
    keys: dict[str, Any],
    demand_deg: Array,
    fault: str = "healthy",
    moment: float = MOMENT,
    step: float = STEP,
) -> Array:
    """Return the angle of one blade in degrees, under a steady root moment."""
    actuator = pitch_actuator(ActuatorSettings(**keys), Limits(), step, 1, 0)
    actuator.rest_at(demand_deg[0] * DEGREE)
    actuator.out_of_plane_moment = moment
    if fault != "healthy":
        actuator.degrade(fault, 1.0)
    return np.array([actuator.drive(d * DEGREE, 0.0) / DEGREE for d in demand_deg.tolist()])


def multisine(rate_deg_s: float, step: float = STEP, seconds: float = 30.0) -> Array:
    """Return a demand whose tones have equal shares in a rate of this RMS."""
    time, size = np.arange(0.0, seconds, step), rate_deg_s * math.sqrt(2.0 / len(TONES))
    waves = [(-1) ** n * size / tone * np.sin(tone * time) for n, tone in enumerate(TONES)]
    return np.asarray(START_DEG + np.sum(waves, axis=0))


def equivalent(
    kind: str, fault: str = "healthy", rate_deg_s: float = 2.0, moment: float = MOMENT
) -> tuple[float, float, float]:
    """Return the ω and ζ that fit a drive without its delay best, and the RMS misfit in degrees."""
    demand = multisine(rate_deg_s)
    angle = respond({"kind": kind, "delay": 0, "spread": 0}, demand, fault, moment) - START_DEG

    def misfit(guess: Array) -> Array:
        frequency, damping = guess
        model = ([frequency**2], [1.0, 2.0 * damping * frequency, frequency**2])
        numerator, denominator, _ = cont2discrete(model, STEP)
        error: Array = lfilter(numerator[0], denominator, demand - START_DEG) - angle
        return error - float(error.mean())

    fit = least_squares(misfit, PUBLISHED[fault], bounds=(0.05, 100.0))
    return float(fit.x[0]), float(fit.x[1]), float(np.std(fit.fun))


def print_fits() -> None:
    print("| Drive | Published | 2°/s, 6 MN·m | 2°/s, 10 MN·m | 0.5°/s, 6 MN·m |")
    print("| --- | --- | --- | --- | --- |")
    for kind, fault in [("electric", "healthy"), *(("hydraulic", name) for name in PUBLISHED)]:
        fits = [equivalent(kind, fault, *test) for test in ((2, 6e6), (2, 10e6), (0.5, 6e6))]
        cells = " | ".join(f"{w:.1f}, {z:.2f} ({error:.3f}°)" for w, z, error in fits)
        print(f"| `{kind}`, {fault} | {PUBLISHED[fault][0]}, {PUBLISHED[fault][1]} | {cells} |")


def draw(path: str) -> None:
    from matplotlib.figure import Figure

    time = np.arange(0.0, 5.0, STEP)
    pulse = START_DEG + 0.5 * ((time >= 0.25) & (time < 2.5))
    figure = Figure(figsize=(10, 6), layout="constrained")
    healthy, *faulty = figure.subplots(2, 2, sharex=True, sharey=True).flat
    healthy.set_title("healthy")
    for axes in (healthy, *faulty):
        axes.plot(time, pulse, color="0.7", label="demand")
    for kind, style in (("modelled", "k--"), ("hydraulic", "C0"), ("electric", "C1")):
        healthy.plot(time, respond({"kind": kind}, pulse), style, label=kind)
    for axes, fault in zip(faulty, FAULTY, strict=True):
        axes.set_title(fault)
        for kind, style in (("modelled", "k--"), ("hydraulic", "C0")):
            axes.plot(time, respond({"kind": kind}, pulse, fault), style)
    healthy.legend()
    figure.supxlabel("Time, s")
    figure.supylabel("Pitch, deg")
    figure.savefig(path, dpi=80)


if __name__ == "__main__":
    print_fits()
    draw("docs/results/drives.png")
