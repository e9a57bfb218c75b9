"""Judges the blades: misaligned, rough or heavy. docs/rotor.md has the table of their effects."""

import math
from typing import ClassVar

import numpy as np

from windftc.core.signals import BLADES, clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.base import ADDED_MASS, HEALTHY, PITCH_MISALIGNMENT, ROUGH_BLADE, UNKNOWN
from windftc.diagnosis.rotor.balance.evidence import BATCH, CLEARING, OnsetTest, Series, log_odds
from windftc.diagnosis.rotor.balance.features import (
    MODEL_ERROR,
    ZERO_ERRORS,
    Features,
    largest_mean,
    mean_over,
)
from windftc.diagnosis.rotor.balance.gauges import LEAST_GAIN_ERROR, SURE, odds_of_gain_error
from windftc.diagnosis.rotor.balance.history import MEMORY, InterpretedPart

# The floors of the tests. Smaller faults are within a healthy turbine's tolerances.
LEAST_MISALIGNMENT = 0.15 * DEGREE
LEAST_MASS = 0.002
LEAST_LOST_LIFT = 0.03
PITCH_ZERO_ERROR = 0.1 * DEGREE  # of a healthy pitch sensor

# What one fault does to the features of another. They were measured on the built-in engine.
MASS_PER_MOMENT = 0.02  # by an uneven out-of-plane moment, over the weight
MASS_PER_LIFT = 0.08  # by lost lift
LIFT_PER_PITCH = 0.025 / DEGREE  # by a misalignment; from 0 to twice that, by wind and control
LIFT_PER_MOMENT = 1.2  # a rough blade's lost lift, over the share of its moment that it loses
OFFSET_PER_MOMENT = 0.12  # the offset that its drag feigns, over the moment that it loses

CONFIRMING = 3.0  # deviations, for a feature at a window and blade that another has chosen
LEAST_CONTRAST = 0.02  # of lost lift, between a rough blade and a misaligned one
PATIENCE = 64  # revolutions, after which a doubtful case is a misalignment, the commoner fault


class Blades(InterpretedPart):
    """A blade has one verdict. An uneven load comes first, then drag, and then mass."""

    state: ClassVar[tuple[str, ...]] = (
        *("pitch_test", "drag_test", "mass_test"),
        *("verdicts", "pitch", "lost_lift", "mass"),
    )

    def __init__(self, typical_moment: float) -> None:
        self.zero_errors = ZERO_ERRORS * typical_moment
        self.pitch_test, self.mass_test = OnsetTest(), OnsetTest(sign=1)
        self.drag_test = OnsetTest(sign=-1)
        self.verdicts = [HEALTHY] * BLADES
        self.pitch, self.lost_lift, self.mass = [0.0] * BLADES, [0.0] * BLADES, [0.0] * BLADES

    def judge(self, features: Features, mass: Series, has_suspect_gauge: bool) -> None:
        """While a root sensor is suspect, the tests go on and the verdicts stand."""
        least_pitch = self._least_pitch(features)
        self.pitch_test.update(features.pitch, least_pitch)
        self.pitch = self.pitch_test.sizes(features.pitch)
        self.drag_test.update(features.offset, self._least_drag(features))
        onset = self.drag_test if self.drag_test.has_alarm else self.pitch_test
        self.lost_lift = onset.sizes(features.lost_lift)
        self.mass_test.update(mass, self._least_mass(features))
        self.mass = self.mass_test.sizes(mass)
        if has_suspect_gauge:
            return
        uneven = self._uneven_blades(features, least_pitch)
        for blade in range(BLADES):
            if blade in uneven:
                self.verdicts[blade] = self._name(features, blade)
            elif self._is_rough(features, blade):
                self.verdicts[blade] = ROUGH_BLADE
            elif blade == self.mass_test.blade and self._is_heavy(features, blade):
                self.verdicts[blade] = ADDED_MASS
            else:
                self.verdicts[blade] = HEALTHY

    def _least_pitch(self, features: Features) -> float:
        """Raise the floor by what the pitch system explains: a blade that its sensor shows to be
        off its demand, and the error of the sensitivity on blades that are pitched apart."""
        window, explained = self.pitch_test.window, 0.0
        for recent in (window, BATCH):
            angles = features.pitch.values[:recent].sum(axis=0)
            blade = int(np.abs(angles).argmax())
            error = np.sign(angles[blade]) * mean_over(features.pitch_error[:, blade], recent)
            explained = max(explained, (1 + 2 * MODEL_ERROR) * (float(error) - PITCH_ZERO_ERROR))
        if not self.pitch_test.has_alarm:
            explained += MODEL_ERROR * largest_mean(features.trim, window)
        by_zeros = self.zero_errors * mean_over(1 / features.moment_per_pitch, window)
        return max(LEAST_MISALIGNMENT, by_zeros) + explained

    def _least_drag(self, features: Features) -> float:
        """A misaligned blade feigns an offset too, by the error of the in-plane share."""
        by_zeros = self.zero_errors * mean_over(features.loss / features.moment_per_pitch, MEMORY)
        uneven = largest_mean(features.aerodynamic, self.pitch_test.window)
        return by_zeros + MODEL_ERROR * uneven

    def _least_mass(self, features: Features) -> float:
        uneven = largest_mean(features.aerodynamic, self.pitch_test.window)
        feigned = MASS_PER_MOMENT * uneven / features.weight
        if self.drag_test.has_alarm or ROUGH_BLADE in self.verdicts:
            feigned += MASS_PER_LIFT * max(self.lost_lift)
        return max(LEAST_MASS, feigned)

    def _is_uneven(self, blade: int) -> bool:
        return self.verdicts[blade] not in (HEALTHY, ADDED_MASS)

    def _uneven_blades(self, features: Features, floor: float) -> list[int]:
        """If the other two differ as well, the middle blade is taken to be right."""
        if not self.pitch_test.has_alarm:
            return []
        window, blade = self.pitch_test.window, self.pitch_test.blade
        size, deviation = features.pitch.over(window, blade)
        gain_error = features.gauge_mass.over(window, blade).size
        rest = size - gain_error * mean_over(features.pitch_per_gain, window)
        is_explained = rest * size < 0 or abs(rest) < max(CONFIRMING * deviation, 0.5 * floor)
        if is_explained and not self._is_uneven(blade):
            return []
        angles = [each / 1.5 for each in features.pitch.sizes(window)]  # from the mean of all three
        low, middle, high = sorted(range(BLADES), key=angles.__getitem__)
        other = low if blade == high else high
        noise = features.pitch.threshold(window) * deviation
        needed = math.hypot(floor, noise, 0.5 * MODEL_ERROR * size)
        if abs(angles[other] - angles[middle]) < needed * (
            CLEARING if self._is_uneven(other) else 1
        ):
            return [blade]
        self.pitch = [angle - angles[middle] for angle in angles]
        return [low, high]

    def _name(self, features: Features, blade: int) -> int:
        before = self.verdicts[blade]
        is_named = before in (ROUGH_BLADE, PITCH_MISALIGNMENT)
        if self._is_rough(features, blade):
            return ROUGH_BLADE
        if blade == self.drag_test.blade:
            return before if is_named else UNKNOWN
        if self.pitch[blade] < 0.0:  # it carries more than the others
            return PITCH_MISALIGNMENT
        odds = self._odds_of_roughness(features, blade)
        if abs(odds) > (2 * SURE if is_named else SURE):
            return ROUGH_BLADE if odds > 0 else PITCH_MISALIGNMENT
        if is_named:
            return before
        is_overdue = self.pitch_test.window >= PATIENCE and odds < SURE / 2
        return PITCH_MISALIGNMENT if is_overdue else UNKNOWN

    def _odds_of_roughness(self, features: Features, blade: int) -> float:
        """A rough blade carries less, as one toward feather does. But it also answers less to
        gusts, and its drag lowers the in-plane moment. Return the log of the likelihood ratio."""
        window, angle = self.pitch_test.window, self.pitch[blade]
        lost_moment = angle * mean_over(features.loss, window)
        lost_share = lost_moment / max(mean_over(features.load, window), lost_moment)
        by_pitch = LIFT_PER_PITCH * (angle + mean_over(features.trim[:, blade], window))
        contrast = max(LIFT_PER_MOMENT * lost_share - LIFT_PER_PITCH * angle, LEAST_CONTRAST)
        lift, noise = features.lost_lift.over(window, blade)
        spread = math.hypot(noise, 0.5 * MODEL_ERROR * contrast, 0.5 * by_pitch)
        by_lift = log_odds(lift, by_pitch + contrast, by_pitch, spread)

        offset, noise = features.offset.over(window, blade)
        feigned = -OFFSET_PER_MOMENT * lost_moment
        spread = math.hypot(noise, self.zero_errors / 4, MODEL_ERROR * feigned)
        return by_lift + clamp(log_odds(offset, feigned, 0.0, spread), -SURE / 2, SURE / 2)

    def _is_rough(self, features: Features, blade: int) -> bool:
        """In a high wind a rough blade loses as much in both moments, as by a sensor's offset. Its
        lost lift then settles it."""
        if blade != self.drag_test.blade:
            return False
        lift, deviation = features.lost_lift.over(self.drag_test.window, blade)
        needed = max(CONFIRMING * deviation, LEAST_LOST_LIFT)
        return lift > needed * (CLEARING if self.verdicts[blade] == ROUGH_BLADE else 1)

    def _is_heavy(self, features: Features, blade: int) -> bool:
        """The gauges and the shaft must both feel the weight, and no other fault explain it."""
        if self.verdicts[blade] == ADDED_MASS:
            return True
        window, size = self.mass_test.window, self.mass[blade]
        for measure in (features.gauge_mass, features.shaft_mass):
            felt, deviation = measure.over(window, blade)
            if felt + 2 * deviation < 0.5 * size:
                return False
        if size > LEAST_GAIN_ERROR and odds_of_gain_error(features, window, blade) > -SURE / 2:
            return False
        lift, deviation = features.lost_lift.over(window, blade)
        return lift < 2 * deviation or size > 2 * MASS_PER_LIFT * lift
