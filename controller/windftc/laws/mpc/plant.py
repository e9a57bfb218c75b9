"""The turbine as the MPC sees it: a rigid drivetrain, one fore-aft mode, and the rotor's loads.

The figures follow from the turbine's description. The shipped turbines have theirs in plants.json,
with a finer table of the loads. The mode is the tower's bending or a floater's pitching, measured
at the hub.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windftc.core.description import Rotor
from windftc.core.description_settings import Description
from windftc.core.hydraulics import inertia_and_lag
from windftc.core.settings import Drivetrain
from windftc.core.turbines import traits_of
from windftc.laws.base import Setup

Array = NDArray[np.float64]

PLANTS = Path(__file__).with_name("plants.json")

# The state: the rotor's mean wind, the generator's speed, the hub's deflection and its velocity,
# the blades' pitch and its demand, the torque, and the wave force on the mode and its integral.
WIND, SPEED, HUB, HUB_VELOCITY, PITCH, DEMAND, TORQUE, WAVE, WAVE_INTEGRAL = range(SIZE := 9)

WAVE_DAMPING = 0.2  # gives the wave force about the bandwidth of a real sea
IDEAL_LAG = 0.01  # s; about a step, for an actuator with no dynamics
LEAST_SPEED = 0.6  # of the rated one: about where the turbine cuts in

RATIOS = np.linspace(0.04, 0.4, 37)  # wind / (wind + tip speed)
PITCHES = np.radians(np.linspace(-5, 45, 41))


def figures_of(model: Description, drivetrain: Drivetrain) -> dict[str, Any]:
    """The loads go with the square of the speeds, so they are tabled for wind + tip speed = 1."""
    radius, ratio = drivetrain.rotor_radius, drivetrain.gear_ratio
    rotor = Rotor(model, radius)
    size = 100.0  # m/s, which keeps the wind above the tables' least
    torque, thrust = (
        np.array([[load(size * r, size * (1 - r) / radius, p) for r in RATIOS] for p in PITCHES])
        for load in (rotor.torque, rotor.thrust)
    )
    return {
        "gear_ratio": ratio,
        "radius": radius,
        "inertia": drivetrain.inertia / ratio**2,
        "mode": mode_figures(model),
        "ratios": RATIOS,
        "pitches": PITCHES,
        "loads": np.array([torque / ratio, thrust]) / size**2,
    }


def mode_figures(model: Description) -> dict[str, float]:
    """Return the slowest fore-aft mode but for a floater's drift."""
    mode = model.platform or model.tower
    return {
        "mass": mode.mass,
        "damping": 2 * mode.damping_ratio * mode.frequency * mode.mass,
        "stiffness": mode.frequency**2 * mode.mass,
        "platform_pitch": mode.platform_pitch,
        "top_motion": mode.top_motion,
    }


class Plant:
    def __init__(self, setup: Setup) -> None:
        assert setup.model is not None  # the case's check
        ratings, limits, actuators = setup.ratings, setup.limits, setup.actuators
        self.model, self.scales = setup.model, setup.scales
        if traits_of(setup.turbine).has_model:
            figures = json.loads(PLANTS.read_bytes())
            mode = figures["modes"][setup.turbine]
        else:
            figures = figures_of(setup.model, setup.drivetrain)
            mode = figures["mode"]
        self.ratings, self.limits = ratings, limits
        self.gear_ratio, self.radius = figures["gear_ratio"], figures["radius"]
        self.inertia = figures["inertia"]  # of the whole drivetrain, at the generator
        self.mass, self.stiffness, self.damping = mode["mass"], mode["stiffness"], mode["damping"]
        self.platform_pitch, self.top_motion = mode["platform_pitch"], mode["top_motion"]
        self.floats = setup.model.platform is not None
        _, lag = inertia_and_lag(actuators.natural_frequency, actuators.damping_ratio)
        self.lag = IDEAL_LAG if actuators.kind == "ideal" else lag
        self.ratios, self.pitches = np.array(figures["ratios"]), np.array(figures["pitches"])
        self.loads = np.array(figures["loads"])
        self.rated_torque = ratings.torque
        self.rated_wind = self.balancing_wind(
            ratings.generator_speed, limits.pitch_min, self.rated_torque
        )

    def air_loads(self, state: Array) -> Array:
        """Return the rotor's torque at the generator, and its thrust."""
        wind = max(state[WIND] - state[HUB_VELOCITY], 0.1)
        tip_speed = max(state[SPEED], 0.0) / self.gear_ratio * self.radius
        row, down = _locate(state[PITCH], self.pitches)
        column, right = _locate(wind / (wind + tip_speed), self.ratios)
        cells = self.loads[:, row : row + 2, column : column + 2]
        return np.asarray(cells @ (1 - right, right) @ (1 - down, down) * (wind + tip_speed) ** 2)

    def balancing_wind(self, speed: float, pitch: float, torque: float) -> float:
        """Return the least wind that gives `torque`."""
        winds = np.arange(3.0, 40.0, 0.25)
        torques = [self.air_loads(_state(wind, speed, pitch))[0] for wind in winds]
        return float(np.interp(torque, np.maximum.accumulate(torques), winds))

    def operating_state(self, wind: float) -> Array:
        """Return about the steady state in `wind`: at full load, or at the best tip-speed ratio."""
        speed = self.ratings.generator_speed * min(max(wind / self.rated_wind, LEAST_SPEED), 1.0)
        pitches = np.linspace(np.radians(40), self.limits.pitch_min, 81)
        torques = [self.air_loads(_state(wind, speed, pitch))[0] for pitch in pitches]
        pitch = np.interp(self.rated_torque, np.maximum.accumulate(torques), pitches)
        return _state(
            wind, speed, float(pitch) if wind > self.rated_wind else self.limits.pitch_min
        )

    def load_slopes(self, state: Array) -> Array:
        """Return the loads' derivatives, by central differences over about a cell of the table."""
        slopes = np.zeros((2, SIZE))
        speed = 3.0 * self.scales.generator_speed
        for index, nudge in {WIND: 0.5, SPEED: speed, PITCH: 0.015, HUB_VELOCITY: 0.5}.items():
            change = nudge * np.eye(SIZE)[index]
            difference = self.air_loads(state + change) - self.air_loads(state - change)
            slopes[:, index] = difference / (2 * nudge)
        return slopes

    def linearise(self, slopes: Array, wave_period: float) -> tuple[Array, Array]:
        """Return A and B of x' = Ax + Bu, for loads of `slopes`·x plus a remainder.

        u holds the rates of the pitch and torque demands, and the remainders of the two loads. No
        operating point is taken off x: the remainders make the model exact where it starts.
        """
        a, b = np.zeros((SIZE, SIZE)), np.zeros((SIZE, 4))
        b[DEMAND, 0], b[TORQUE, 1] = 1.0, 1.0
        b[SPEED, 2], b[HUB_VELOCITY, 3] = 1 / self.inertia, 1 / self.mass
        a[SPEED, TORQUE] = -1 / self.inertia
        a[HUB, HUB_VELOCITY] = 1.0
        restoring = (-self.stiffness, -self.damping, 1.0)
        a[HUB_VELOCITY, [HUB, HUB_VELOCITY, WAVE]] = np.divide(restoring, self.mass)
        a[PITCH, [PITCH, DEMAND]] = -1 / self.lag, 1 / self.lag
        frequency = 2 * np.pi / wave_period
        a[WAVE, [WAVE, WAVE_INTEGRAL]] = -2 * WAVE_DAMPING * frequency, -(frequency**2)
        a[WAVE_INTEGRAL, WAVE] = 1.0
        return a + b[:, 2:] @ slopes, b


def _state(wind: float, speed: float, pitch: float) -> Array:
    state = np.zeros(SIZE)
    state[[WIND, SPEED, PITCH]] = wind, speed, pitch
    return state


def _locate(value: float, axis: Array) -> tuple[int, float]:
    """Return the cell of an evenly spaced axis, and the fraction of the way through it."""
    position = min(max((value - axis[0]) / (axis[1] - axis[0]), 0.0), len(axis) - 1.000001)
    return int(position), position - int(position)
