"""Where the production controller holds the turbine in steady wind."""

import math
from collections.abc import Callable
from typing import NamedTuple

from windftc.core.description import Rotor
from windftc.core.description_settings import Description
from windftc.core.errors import CaseError
from windftc.core.units import DEGREE
from windftc.laws.base import TAPER_START, Setup
from windftc.laws.production.settings import ProductionSettings

# The least speed keeps 3P this share above the tower's frequency. With 7% of aerodynamic damping,
# that leaves 30% of the resonant response.
RESONANCE_MARGIN = 0.2
HIGHEST_LEAST_SPEED = 0.7  # of the rated one; a higher one would cost too much energy
EXCLUSION_MARGIN = 0.08  # narrower, since the rotor runs off its best speed on both sides
RATIOS = (4.0, 13.0)  # between which the best tip-speed ratio is sought
BEST_PITCH_RANGE = 8.0 * DEGREE  # above fine pitch
PAST_THE_SUMMIT = 0.02  # the share by which the power must have fallen
TOP_PITCH = 50.0 * DEGREE
TOP_WIND = 40.0  # m/s
HIGHEST_RATED_WIND = 20.0  # m/s


class Point(NamedTuple):
    """A steady state. The speed and the torque are the generator's."""

    wind: float
    speed: float
    pitch: float
    torque: float
    thrust: float


class OperatingCurve:
    """The best tip-speed ratio between the least and the rated speed, and then the rated power."""

    def __init__(self, settings: ProductionSettings, setup: Setup, model: Description) -> None:
        self.rotor = Rotor(model, setup.drivetrain.rotor_radius)
        self.gear_ratio = setup.drivetrain.gear_ratio
        self.rated_speed = setup.ratings.generator_speed
        self.rated_torque = setup.ratings.torque
        self.fine_pitch = setup.limits.pitch_min
        resonance = model.tower.frequency * self.gear_ratio  # the speed at which 1P meets the tower
        self.least_speed = self._least_speed(settings.speed_min, resonance / 3.0)
        self.excluded = self._excluded(settings.excluded_speeds, resonance)
        per_ratio = self.gear_ratio / self.rotor.radius  # the speed at 1 m/s

        def best_power(ratio: float) -> float:
            speed = ratio * per_ratio
            return speed * self.torque(1.0, speed, self._best_pitch(1.0, speed))

        self.best_ratio = _summit(best_power, *RATIOS, model.rotor.ratio_step)
        self.speed_per_wind = self.best_ratio * per_ratio
        self.torque_gain = best_power(self.best_ratio) / self.speed_per_wind**3  # K of K·ω²
        self.thrust_limit = math.inf
        if settings.peak_shaving < 1.0:
            self.thrust_limit = settings.peak_shaving * self.at(self._rated_wind()).thrust
        self.rated_wind = self._rated_wind()

    def torque(self, wind: float, speed: float, pitch: float) -> float:
        """Return the rotor's torque, as the generator feels it."""
        return self.rotor.torque(wind, speed / self.gear_ratio, pitch) / self.gear_ratio

    def thrust(self, wind: float, speed: float, pitch: float) -> float:
        return self.rotor.thrust(wind, speed / self.gear_ratio, pitch)

    def speed(self, wind: float) -> float:
        speed = min(max(self.speed_per_wind * wind, self.least_speed), self.rated_speed)
        low, high = self.excluded
        return min(low, high, key=lambda edge: abs(edge - speed)) if low < speed < high else speed

    def unshaved_pitch(self, wind: float) -> float:
        """Return the pitch of the most power. It changes only while the least speed holds."""
        speed = max(self.speed_per_wind * wind, self.least_speed)
        return self._best_pitch(wind, speed)

    def least_pitch(self, wind: float) -> float:
        """Return that pitch, raised until the thrust is within its limit."""
        speed = self.speed(wind)
        pitch = self.unshaved_pitch(wind)
        return _last(lambda p: self.thrust(wind, speed, p) - self.thrust_limit, pitch, TOP_PITCH)

    def at(self, wind: float) -> Point:
        speed = self.speed(wind)
        pitch = _last(lambda pitch: self._surplus(wind, pitch), self.least_pitch(wind), TOP_PITCH)
        torque = max(self.torque(wind, speed, pitch), 0.0)
        return Point(wind, speed, pitch, torque, self.thrust(wind, speed, pitch))

    def _best_pitch(self, wind: float, speed: float) -> float:
        top = self.fine_pitch + BEST_PITCH_RANGE
        return _summit(lambda pitch: self.torque(wind, speed, pitch), self.fine_pitch, top, DEGREE)

    def _surplus(self, wind: float, pitch: float) -> float:
        speed = self.speed(wind)
        return self.torque(wind, speed, pitch) - self.rated_torque

    def _rated_wind(self) -> float:
        wind = 3.0
        while self._surplus(wind, self.least_pitch(wind)) < 0:
            wind += 1.0
            if wind > HIGHEST_RATED_WIND:
                raise CaseError(
                    f"ratings: this rotor does not give the rated power at the rated speed in "
                    f"{HIGHEST_RATED_WIND:g} m/s. Check both ratings, and their units."
                )
        return _last(lambda v: -self._surplus(v, self.least_pitch(v)), wind - 1.0, wind)

    def _least_speed(self, given: float | None, blade_passing: float) -> float:
        lowest = TAPER_START * self.rated_speed
        if given is None:
            clear = (1.0 + RESONANCE_MARGIN) * blade_passing
            return max(clear, lowest) if clear < HIGHEST_LEAST_SPEED * self.rated_speed else lowest
        if given >= self.rated_speed:
            raise CaseError("control.production.speed_min: must be below ratings.generator_speed.")
        return given

    def _excluded(self, given: tuple[float, ...] | None, resonance: float) -> tuple[float, float]:
        """Return the band that the speed only crosses, or an empty one."""
        bands = [
            ((1.0 - EXCLUSION_MARGIN) * speed, (1.0 + EXCLUSION_MARGIN) * speed)
            for speed in (resonance, resonance / 3.0)
        ]
        if given is not None:
            bands = [(given[0], given[1])] if given else []
        inside = [b for b in bands if self.least_speed <= b[0] and b[1] <= self.rated_speed]
        if given and not inside:
            raise CaseError(
                f"control.production.excluded_speeds: must lie between the least speed, "
                f"{self.least_speed:.4g} rad/s, and the rated one, {self.rated_speed:.4g}."
            )
        return inside[0] if inside else (0.0, 0.0)


def _summit(function: Callable[[float], float], low: float, high: float, step: float) -> float:
    """Return where a tabled function first peaks: at the top of a parabola through three samples.

    A rotor's table is least sure at high tip-speed ratios, and may have a false summit there.
    """
    best, height = low, function(low)
    for sample in (low + n * step for n in range(round((high - low) / step) + 1)):
        value = function(sample)
        if height - value > PAST_THE_SUMMIT * abs(height):
            break
        if value > height:
            best, height = sample, value
    before, after = function(best - step), function(best + step)
    bend = before - 2.0 * height + after
    shift = 0.5 * (before - after) / bend if bend < 0.0 else 0.0
    return min(max(best + step * min(max(shift, -1.0), 1.0), low), high)


def _last(excess: Callable[[float], float], low: float, high: float) -> float:
    """Return the highest argument with an excess, or `low` if there is none.

    A scan comes first, because stalled blades give a second, unstable balance.
    """
    step = (high - low) / 16
    last = next((n for n in range(15, -1, -1) if excess(low + n * step) > 0.0), None)
    if last is None:
        return low
    low += last * step
    for _ in range(16):
        step /= 2.0
        low += step if excess(low + step) > 0.0 else 0.0
    return low
