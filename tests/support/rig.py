"""Runs a controller by itself, with a prescribed generator speed."""

import math

import numpy as np

from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.signals import Signals
from windftc.diagnosis.base import VERDICTS

STEP = 0.0125
RATED = 122.9096
NOISY = {
    "pitch": {"noise_deg": 0.05},
    "rotor_speed": {"noise": 0.01},
    "generator_speed": {"noise": 0.2},
    "generator_torque": {"noise": 10},
}


def gusty(time):
    return RATED + 4 * math.sin(0.5 * time) + 2 * math.sin(1.7 * time)


def steady(time):
    return RATED


def fly(case, seconds, speed=gusty, pitch_deg=15.0, step=STEP, relay=None, **signals):
    """Return the logged channels, with `Time`, the blades' `Pitch1` to 3 and the true `Torque`.

    `relay` makes a new controller from the old one, every 104 steps. Further true signals are
    given by name, as functions of time.
    """
    controller = Controller(ControllerCase.model_validate(case), step)
    truth = Signals()
    truth.pitch = [math.radians(pitch_deg)] * 3
    rows = []
    for count in range(round(seconds / step)):
        time = count * step
        if relay and count % 104 == 103:
            controller = relay(controller)
        truth.generator_speed = speed(time)
        truth.rotor_speed = speed(time) / 97
        for name, signal in signals.items():
            setattr(truth, name, signal(time))
        delivered = controller.step(time, truth)
        truth.pitch, truth.generator_torque = list(delivered.pitch), delivered.torque
        row = [time, *map(math.degrees, delivered.pitch), delivered.torque]
        controller.log(row)
        rows.append(row)
    names = ["Time", "Pitch1", "Pitch2", "Pitch3", "Torque"]
    names += [name for name, _ in controller.channels()]
    return dict(zip(names, np.transpose(rows), strict=True))


def during(run, start, end):
    inside = (run["Time"] >= start) & (run["Time"] < end)
    return {name: values[inside] for name, values in run.items()}


def verdicts(run, channel):
    """List the time and the name of each change of verdict."""
    changes = np.flatnonzero(np.diff(run[channel], prepend=0))
    return [(run["Time"][i], VERDICTS[round(run[channel][i])]) for i in changes]
