"""Judges the rotor's balance from the root moments: first the sensors, and then the blades."""

from typing import ClassVar

from windftc.core.nominal import Nominal
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE
from windftc.diagnosis.rotor import revolutions as column
from windftc.diagnosis.rotor.aerodynamics import Aerodynamics, model_of
from windftc.diagnosis.rotor.balance.blades import Blades
from windftc.diagnosis.rotor.balance.features import COLUMNS, Features
from windftc.diagnosis.rotor.balance.gauges import Gauges
from windftc.diagnosis.rotor.balance.history import History, InterpretedPart
from windftc.diagnosis.rotor.balance.tower import Tower

GRAVITY = 9.81  # m/s²
MOST_PITCH_ERROR = 1.0 * DEGREE  # a revolution with a blade further off its demand is left out


class RootBalance(InterpretedPart):
    """While a root sensor is faulty, the blades' verdicts and sizes stand still."""

    state: ClassVar[tuple[str, ...]] = ("history", "gauges", "blades", "is_judging", "tower_rows")

    def __init__(self, nominal: Nominal, step: float, aerodynamics: Aerodynamics) -> None:
        self.aerodynamics = aerodynamics
        self.shaft_weight = GRAVITY * model_of(nominal).blade.mass_moment
        self.tower = Tower(nominal, step)
        self.history = History(COLUMNS)
        self.gauges = Gauges(aerodynamics.typical_moment)
        self.blades = Blades(aerodynamics.typical_moment)
        self.is_judging = False  # the blades
        self.tower_rows = 0  # the newest ones, in which the sideways accelerometer was sound

    def forget(self) -> None:
        """Drop the revolutions so far, which a failed sensor has spoilt."""
        self.history.clear()
        self.is_judging = False

    def add(self, row: list[float], has_sideways: bool) -> None:
        errors = [row[column.PITCH + b] - row[column.DEMAND + b] for b in range(BLADES)]
        if max(errors) - min(errors) > MOST_PITCH_ERROR:
            self.is_judging = False
            return
        self.tower_rows = self.tower_rows + 1 if has_sideways else 0
        pitch = sum(row[column.PITCH : column.PITCH + BLADES]) / BLADES
        effect = self.aerodynamics.pitch_effect(row[column.MEAN_TORQUE], row[column.SPEED], pitch)
        if self.history.add(row + effect):
            self._judge()

    def _judge(self) -> None:
        history = self.history
        features = Features(history, self.aerodynamics.typical_moment, self.shaft_weight)
        was_faulty = any(self.gauges.verdicts)
        self.gauges.judge(features)
        self.is_judging = not any(self.gauges.verdicts)
        if self.is_judging and was_faulty:
            self.forget()
        elif self.is_judging:
            has_tower = self.tower.weighs_blades and self.tower_rows >= len(history.rows)
            by_tower = self.tower.added_mass(history) if has_tower else None
            mass = features.mass(by_tower, self.blades.mass_test.window)
            self.blades.judge(features, mass, self.gauges.has_suspect)
