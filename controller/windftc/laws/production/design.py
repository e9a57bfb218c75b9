"""The production controller's filters and gains, from the turbine's description.

Frequencies are multiples of the rated rotor speed, 1P, so that a larger and slower turbine gets a
slower controller. They were tuned on the 5 MW turbine in the built-in engine, on seeds below 30.
"""

import cmath
import math
from bisect import bisect
from collections.abc import Callable
from typing import NamedTuple

from windftc.core.description_settings import Description, ForeAftMode
from windftc.core.errors import notify
from windftc.core.units import DEGREE
from windftc.laws.base import Setup
from windftc.laws.production.operating_curve import TOP_WIND, OperatingCurve, Point
from windftc.laws.production.settings import ProductionSettings

# The pitch's speed loop is critically damped, so it crosses over at twice this frequency.
SPEED_LOOP = 0.3
# It may not be faster than these shares of the tower's and a floater's frequency, or it would feed
# their motion. On a floater it also stays well below the waves, which it cannot reject.
BELOW_TOWER, BELOW_PLATFORM = 0.25, 0.6
BELOW_WAVES = 0.12  # rad/s
# Just above rated wind, holding the speed gives a floater a negative damping ratio, and so the loop
# has zeros in the right half plane. The gains fall by 1 + these times that ratio. They keep the
# modulus margin of the IEA 15 MW on its semi-submersible above 0.4.
KP_DETUNING, KI_DETUNING = 2.5, 10.0
ACTUATOR_LAG = 0.3  # rad; the most phase that the actuator may cost it
# Over the limit of the pitch rate. A faster loop runs into that limit in turbulence. It was set on
# the IEA 15 MW, whose blades pitch at 2°/s.
SLOW_DRIVE = 4.5
# Near rated wind the pitch hardly changes the torque, but changes the thrust a lot. So the gains
# grow no further once the sensitivity is this share of that at 1.5 times the rated wind.
LEAST_SENSITIVITY = 0.5

TORQUE_LOOP = 0.1  # its crossover
TORQUE_RESET = 0.15  # its Ki/Kp
SPEED_FILTER = 6.0  # two poles
SLOW_SPEED = 1.5  # one more pole, for the torque curve
ESTIMATOR = 1.0
GUST = 1.5  # corner of the wind that is fed forward
MEAN_WIND = 0.15  # corner of the wind that the speed tracks
SHAVER = 0.4
SMOOTHER = 0.4
SCHEDULE = 1.0  # corner of the pitch that the gains follow

# Each filter's width, over its frequency.
LOW_PASS_WIDTH = 1.4
BLADE_PASSING_WIDTH = 0.5
SHAFT_WIDTH = 0.6
TOWER_WIDTH = 1.5
PLATFORM_WIDTH = 3.0

# A damper whose actuator lags by more stiffens its mode more than it damps it, and is left off.
MOST_DAMPER_LAG = 60.0 * DEGREE

WIND_STEP = 0.5  # m/s, of the table of the best pitch
LEAST_WIND = 3.0  # m/s
PITCH_STEP = 1.0 * DEGREE  # of the gain schedule, which starts at fine pitch
SCHEDULE_LENGTH = 46


class Slopes(NamedTuple):
    """A load's derivatives by the wind, the generator's speed and the pitch."""

    wind: float
    speed: float
    pitch: float


class Gains(NamedTuple):
    """The pitch loop's gains at one pitch."""

    kp: float  # s
    ki: float
    feedforward: float  # rad per m/s
    pitch_per_thrust: float  # rad that shed 1 N
    negative_damping: float  # N of thrust that holding the speed adds for each m/s downwind


class Damper(NamedTuple):
    """A band-pass around a mode, and the force or torque for each unit of its velocity."""

    frequency: float
    gain: float
    lead: float = 0.0  # rad, which make up for the actuator's lag


class Design:
    """With J the inertia and S the torque that a radian of pitch sheds, Kp = 2ωJ/S and Ki = ω²J/S.

    A damper that adds the damping ratio ζ to a mode of mass m and frequency ω has the gain 2ζωm.
    """

    def __init__(self, settings: ProductionSettings, setup: Setup, model: Description) -> None:
        self.settings, self.setup, self.model = settings, setup, model
        self.curve = curve = OperatingCurve(settings, setup, model)
        self.inertia = setup.drivetrain.inertia / curve.gear_ratio**2  # at the generator
        self.pace = curve.rated_speed / curve.gear_ratio  # 1P, rad/s
        self.frequency = settings.bandwidth * self._speed_loop_frequency()
        self.torque_kp = TORQUE_LOOP * self.pace * self.inertia
        self.torque_ki = TORQUE_RESET * self.pace * self.torque_kp
        self.tower = self._pitch_damper(model.tower, "tower_damping")
        self.platform = self._pitch_damper(model.platform, "platform_damping")
        self.shaft = self._shaft_damper()
        winds = [n * WIND_STEP for n in range(round(TOP_WIND / WIND_STEP) + 1)]
        self.best_pitches = [curve.unshaved_pitch(max(wind, LEAST_WIND)) for wind in winds]
        self.schedule = self._schedule()

    def slopes(self, point: Point) -> tuple[Slopes, Slopes]:
        """Return those of the torque, at the generator, and of the thrust."""
        return _slopes(self.curve.torque, point), _slopes(self.curve.thrust, point)

    def gains(self, pitch: float) -> Gains:
        place = round((pitch - self.curve.fine_pitch) / PITCH_STEP)
        return self.schedule[min(max(place, 0), SCHEDULE_LENGTH - 1)]

    def actuator(self, frequency: float) -> complex:
        """Return the pitch's response to its demand, by the data sheet."""
        sheet, s = self.setup.actuators, 1j * frequency
        delay = cmath.exp(-s * self.setup.step)
        if sheet.kind == "ideal":
            return delay
        ratio = s / sheet.natural_frequency
        return delay / (ratio**2 + 2.0 * sheet.damping_ratio * ratio + 1.0)

    def _speed_loop_frequency(self) -> float:
        wanted = SPEED_LOOP * self.pace
        lag = -cmath.phase(self.actuator(wanted)) / wanted  # s
        limits = [wanted, BELOW_TOWER * self.model.tower.frequency, ACTUATOR_LAG / (2.0 * lag)]
        limits.append(SLOW_DRIVE * self.setup.limits.pitch_rate)
        if self.model.platform:
            limits += [BELOW_PLATFORM * self.model.platform.frequency, BELOW_WAVES]
        return min(limits)

    def _pitch_damper(self, mode: ForeAftMode | None, key: str) -> Damper | None:
        ratio: float = getattr(self.settings, key)
        if mode is None or ratio == 0.0:
            return None
        lag = -cmath.phase(self.actuator(mode.frequency)) % math.tau
        if _is_too_late(lag, key, "pitch actuator"):
            return None
        return Damper(mode.frequency, 2.0 * ratio * mode.frequency * mode.mass, lag)

    def _shaft_damper(self) -> Damper | None:
        """Its filter also keeps the mode out of the speed, so it stays even with no gain."""
        shaft, sheet = self.model.shaft, self.setup.actuators
        if shaft is None:
            return None
        frequency = math.tau * shaft.frequency_hz
        lag = frequency * self.setup.step
        if not sheet.passes_through:
            lag += math.atan(frequency / sheet.converter_bandwidth)
        gain = 2.0 * self.settings.drivetrain_damping * frequency * shaft.inertia
        is_off = gain == 0.0 or _is_too_late(lag, "drivetrain_damping", "torque")
        return Damper(frequency, 0.0 if is_off else gain)

    def _schedule(self) -> list[Gains]:
        """Design at each whole m/s of full load, and interpolate to each degree of pitch."""
        curve = self.curve
        winds = [curve.rated_wind + n for n in range(round(TOP_WIND - curve.rated_wind))]
        points = [curve.at(wind) for wind in winds]
        least = -LEAST_SENSITIVITY * self.slopes(curve.at(1.5 * curve.rated_wind))[0].pitch
        designed = [self._gains_at(point, least) for point in points]
        pitches = [point.pitch for point in points]
        schedule = []
        for pitch in (curve.fine_pitch + n * PITCH_STEP for n in range(SCHEDULE_LENGTH)):
            above = min(max(bisect(pitches, pitch), 1), len(pitches) - 1)
            span = max(pitches[above] - pitches[above - 1], 1e-9)
            share = min(max((pitch - pitches[above - 1]) / span, 0.0), 1.0)
            pairs = zip(designed[above - 1], designed[above], strict=True)
            schedule.append(Gains(*(low + share * (high - low) for low, high in pairs)))
        return schedule

    def _gains_at(self, point: Point, least_sensitivity: float) -> Gains:
        torque, thrust = self.slopes(point)
        sensitivity = max(-torque.pitch, least_sensitivity)
        negative_damping = max(-thrust.pitch * torque.wind / sensitivity - thrust.wind, 0.0)
        platform, ratio = self.model.platform, 0.0
        if platform:
            ratio = negative_damping / (2.0 * platform.frequency * platform.mass)
        return Gains(
            kp=2.0 * self.frequency * self.inertia / sensitivity / (1.0 + KP_DETUNING * ratio),
            ki=self.frequency**2 * self.inertia / sensitivity / (1.0 + KI_DETUNING * ratio),
            feedforward=self.settings.feedforward * torque.wind / sensitivity,
            pitch_per_thrust=-1.0 / thrust.pitch,
            negative_damping=negative_damping,
        )


def _is_too_late(lag: float, key: str, actuator: str) -> bool:
    if lag >= MOST_DAMPER_LAG:
        notify(
            f"control.production.{key}: this damper is off, since the {actuator} lags its mode by "
            f"{lag / DEGREE:.0f}°. Set the key to 0 to say so."
        )
    return lag >= MOST_DAMPER_LAG


def _slopes(load: Callable[[float, float, float], float], point: Point) -> Slopes:
    """Take central differences over about a cell of the table."""
    wind, speed, pitch = point.wind, point.speed, point.pitch
    gust, surge = 0.05 * wind, 0.05 * speed
    return Slopes(
        (load(wind + gust, speed, pitch) - load(wind - gust, speed, pitch)) / (2.0 * gust),
        (load(wind, speed + surge, pitch) - load(wind, speed - surge, pitch)) / (2.0 * surge),
        (load(wind, speed, pitch + DEGREE) - load(wind, speed, pitch - DEGREE)) / (2.0 * DEGREE),
    )
