"""What the tower top's accelerations say of the rotor's balance."""

import math
from typing import ClassVar

import numpy as np

from windftc.core.nominal import Nominal
from windftc.core.signals import TURN
from windftc.diagnosis.base import HEALTHY, IMBALANCE
from windftc.diagnosis.rotor import revolutions as column
from windftc.diagnosis.rotor.aerodynamics import model_of
from windftc.diagnosis.rotor.balance.evidence import OnsetTest, Series, by_blade
from windftc.diagnosis.rotor.balance.history import Array, History, InterpretedPart

LEAST_SHAKING = 0.002  # m/s²; 0.2% of a blade's mass gives the 5 MW tower that at rated speed
LEAST_NOTCH_GAIN = 0.2  # which bounds the noise where the rotor turns at the tower's frequency
HIGHEST_SPEED = 0.8  # of the tower's frequency; nearer to it, an error of that spoils the force


class Tower:
    """Reads the phasors of the accelerations."""

    def __init__(self, nominal: Nominal, step: float) -> None:
        self.model = model = model_of(nominal)
        self.step = step  # of the notches
        self.frequencies = {
            column.FORE_AFT: model.tower.frequency,
            column.SIDEWAYS: TURN * model.sideways_hz,
        }
        fastest = HIGHEST_SPEED * self.frequencies[column.SIDEWAYS] * nominal.gear_ratio
        # A floater also rolls and sways, which the description does not hold.
        self.weighs_blades = model.platform is None and nominal.rated_speed < fastest

    def acceleration(self, history: History, axis: int) -> Array:
        """Undo what the notch did at the rotor's own frequency."""
        speeds, frequency = history.rows[:, column.SPEED], self.frequencies[axis]
        ratio = np.tan(speeds * self.step / 2) / math.tan(min(frequency * self.step / 2, 1.5))
        zeros = 1 - ratio**2
        poles = zeros + 1j * column.NOTCH_WIDTH * ratio
        zeros = np.copysign(np.maximum(np.abs(zeros), LEAST_NOTCH_GAIN * np.abs(poles)), zeros)
        return history.phasors(axis) * poles / zeros

    def added_mass(self, history: History) -> Array:
        """Return the share of a blade's mass whose pull would give the sideways acceleration.

        A share μ pulls with μ·S·Ω², and a force F gives the acceleration F/(m·(1 - ω²/Ω²)).
        """
        tower, squares = self.model.tower, history.rows[:, column.SPEED] ** 2
        per_acceleration = tower.mass * (self.frequencies[column.SIDEWAYS] ** 2 / squares - 1)
        force = per_acceleration * self.acceleration(history, column.SIDEWAYS) / tower.top_motion
        return force / (self.model.blade.mass_moment * squares)


class TowerBalance(InterpretedPart):
    """Without root moments: an alarm on tower accelerations that keep step with the rotor.

    One blade's mass shakes the tower much as another's misalignment does, so neither the blade
    nor the kind is told.
    """

    state: ClassVar[tuple[str, ...]] = ("history", "fore_aft", "sideways", "verdict", "shaking")

    def __init__(self, nominal: Nominal, step: float) -> None:
        self.tower = Tower(nominal, step)
        self.history = History(column.COLUMNS)
        self.fore_aft, self.sideways = OnsetTest(), OnsetTest()
        self.verdict = HEALTHY
        self.shaking = 0.0

    @property
    def is_judging(self) -> bool:
        return self.history.is_enough

    def forget(self) -> None:
        self.history.clear()

    def add(self, row: list[float]) -> None:
        if not self.history.add(row):
            return
        self.shaking = 0.0
        for test, axis in ((self.fore_aft, column.FORE_AFT), (self.sideways, column.SIDEWAYS)):
            phasors = self.tower.acceleration(self.history, axis)
            test.update(Series(by_blade(phasors), LEAST_SHAKING), LEAST_SHAKING)
            self.shaking = max(self.shaking, float(abs(phasors[: test.window].mean())))
        self.verdict = IMBALANCE if self.fore_aft.has_alarm or self.sideways.has_alarm else HEALTHY
