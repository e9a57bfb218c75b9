"""Linearises the control laws themselves, by stepping them from nudged states.

So the margins are those of the code that flies, with every filter, estimator and schedule in it.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from windftc.assembly import build_control
from windftc.case.schema import ControllerCase
from windftc.core.description import Rotor
from windftc.core.part import Part
from windftc.core.signals import BLADES, Signals
from windftc_tools.arrays import Array

# What the laws measure, and then what they demand.
SPEED, PITCH, TORQUE, ACCELERATION, PLATFORM_RATE = range(INPUTS := 5)
PITCH_DEMAND, TORQUE_DEMAND = range(OUTPUTS := 2)

NUDGE = 1e-8  # of a state's size: too little to lift an integrator off its limit
WIDE_NUDGE = 1e-4  # for a state at zero whose effect, on a torque of MN·m, is lost in rounding
ROUNDING = 1e-15
SETTLED = 1e-11  # a step's largest relative change, in a steady state
SHRINK, GROWTH = 0.15, 2.0  # of a stride; it must shrink on the whole while a ramp is overshot
ROUNDS = 150  # of the search for that state
FIRST_STRIDE, LONGEST_STRIDE = 0.5, 1e4  # s
# The most that a stride may change the speed and the torque, over their ratings, and the pitch.
MOST_CHANGE = (0.02, 0.05, 0.01)


class Steady(NamedTuple):
    """The speed and the torque are the generator's."""

    wind: float
    speed: float
    pitch: float
    torque: float


class LinearLaw(NamedTuple):
    """x⁺ = Ax + Bu and y = Cx + Du, about a steady state."""

    steady: Steady
    a: Array
    b: Array
    c: Array
    d: Array


def linearise(case: ControllerCase, step: float, guess: Steady) -> LinearLaw | None:
    """Return None if the laws have no steady state near `guess`, on a rigid rotor in its wind."""
    law = _Stepper(case, step, guess)
    point = _settle(law, np.array([*law.read(), guess.speed, guess.pitch, guess.torque]))
    if point is None:
        return None
    size = len(law.places)
    slopes = _exact_slopes(law.open_loop, np.append(point, [0.0, 0.0]))
    (a, b), (c, d) = (np.hsplit(rows, [size]) for rows in np.vsplit(slopes, [size]))
    return LinearLaw(Steady(guess.wind, *map(float, point[size:])), a, b, c, d)


def _settle(law: "_Stepper", point: Array) -> Array | None:
    """Follow the motion in implicit strides, so that limits and switches come out as they would.

    The strides grow into Newton's method, which also finds a state that is unstable.
    """
    ratings, stride = law.case.ratings, FIRST_STRIDE
    speed, torque, pitch = MOST_CHANGE
    most = np.array([speed * ratings.generator_speed, pitch, torque * ratings.torque])
    before, scale = np.zeros_like(point), np.ones_like(point)
    for _ in range(ROUNDS):
        point = law.closed_loop(law.closed_loop(point))
        law.keep_switches()
        scale = np.maximum(scale, np.abs(point))
        change = (law.closed_loop(point) - point) / scale
        if np.abs(change).max() < SETTLED:
            return point
        has_overshot = change @ before < 0 and change @ change > before @ before / 4
        stride, before = min(stride * (SHRINK if has_overshot else GROWTH), LONGEST_STRIDE), change
        slopes = _slopes(law.closed_loop, point, NUDGE * scale) * scale / scale[:, None]
        while True:
            implicit = (1 + law.step / stride) * np.eye(len(point)) - slopes
            move = scale * np.linalg.solve(implicit, change)
            if stride < law.step or (np.abs(move[-3:]) < most).all():
                break
            stride /= 2
        point = point + move
    return None


class _Stepper:
    """The laws as a function of the floats in their state. Flags and counts stay as they are."""

    def __init__(self, case: ControllerCase, step: float, guess: Steady) -> None:
        assert case.known_model is not None
        self.case, self.step, self.measured = case, step, Signals()
        self.rotor = Rotor(case.known_model, case.drivetrain.rotor_radius)
        self.measured.wind_speed = guess.wind
        self._measure([guess.speed, guess.pitch, guess.torque, 0.0, 0.0])
        self.control = build_control(case, step, self.measured, None)
        self.control.start()
        self.control.update()
        # Small motions never meet the rate limits, but the search's long strides would.
        self.control.limiter.pitch_travel = self.control.limiter.torque_travel = math.inf
        self.keep_switches()

    def keep_switches(self) -> None:
        found = list(_places(self.control))
        self.places = [(holder, key) for holder, key in found if type(holder[key]) is float]
        self.switches = [(h, key, h[key]) for h, key in found if type(h[key]) is not float]

    def read(self) -> list[float]:
        return [holder[key] for holder, key in self.places]

    def open_loop(self, point: Array) -> Array:
        """Take the state and the measurements, and return the next state and the demands."""
        values = point.tolist()
        for (holder, key), value in zip(self.places, values, strict=False):
            holder[key] = value
        for holder, key, value in self.switches:
            holder[key] = value
        self._measure(values[-INPUTS:])
        demands = self.control.update()
        return np.array([*self.read(), demands.mean_pitch(), demands.torque])

    def closed_loop(self, point: Array) -> Array:
        """Take the state, the speed, the pitch and the torque a step on."""
        *state, pitch, torque = self.open_loop(np.append(point, [0.0, 0.0]))
        ratio, speed = self.case.drivetrain.gear_ratio, point[-3]
        driving = self.rotor.torque(self.measured.wind_speed, speed / ratio, pitch)
        speed += self.step * ratio * (driving - ratio * torque) / self.case.drivetrain.inertia
        return np.array([*state, speed, pitch, torque])

    def _measure(self, inputs: list[float]) -> None:
        measured = self.measured
        measured.generator_speed, measured.generator_torque = inputs[SPEED], inputs[TORQUE]
        measured.rotor_speed = inputs[SPEED] / self.case.drivetrain.gear_ratio
        measured.power = self.case.ratings.efficiency * inputs[SPEED] * inputs[TORQUE]
        measured.pitch = [inputs[PITCH]] * BLADES
        measured.fore_aft_acceleration = inputs[ACCELERATION]
        measured.platform_pitch_rate = inputs[PLATFORM_RATE]


def _places(part: Part) -> Iterator[tuple[Any, Any]]:
    """Yield the dictionary or list that holds each number of a part's state, and its key there."""

    def below(holder: Any, key: Any) -> Iterator[tuple[Any, Any]]:
        value = holder[key]
        if isinstance(value, Part):
            yield from _places(value)
        elif isinstance(value, list):
            for index in range(len(value)):
                yield from below(value, index)
        elif value is not None:
            yield holder, key

    for name in part.state:
        yield from below(vars(part), name)


def _slopes(function: Callable[[Array], Array], point: Array, nudges: Array) -> Array:
    here = function(point)
    moved = [function(point + nudge) - here for nudge in np.diag(nudges)]
    return np.asarray(np.transpose(moved) / ((point + nudges) - point))


def _exact_slopes(function: Callable[[Array], Array], point: Array) -> Array:
    """A wide nudge is the more exact, and counts wherever it agrees with the narrow one."""
    sizes = np.maximum(np.abs(point), 1.0)
    narrow, wide = (_slopes(function, point, nudge * sizes) for nudge in (NUDGE, WIDE_NUDGE))
    doubt = ROUNDING * np.outer(np.maximum(np.abs(function(point)), 1.0), 1 / (NUDGE * sizes))
    return np.where(np.abs(wide - narrow) < doubt, wide, narrow)
