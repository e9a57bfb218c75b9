"""The features of the blades' loads, each of which answers to its own kind of fault."""

import math

import numpy as np

from windftc.core.units import DEGREE
from windftc.diagnosis.rotor import revolutions as column
from windftc.diagnosis.rotor.balance.evidence import (
    Series,
    against_the_others,
    by_blade,
    unexplained,
)
from windftc.diagnosis.rotor.balance.history import Array, History

# The least noise of a revolution. In a steady wind the models' errors take the noise's place.
LEAST_ANGLE = 0.03 * DEGREE
LEAST_MOMENT = 0.002  # of the typical root moment
LEAST_WEIGHT = 0.002
LEAST_LIFT = 0.01
# Of the typical root moment: the most that the zeros of healthy gauges add to X - Y.
ZERO_ERRORS = 0.015
MODEL_ERROR = 0.3  # of any effect that one feature predicts in another
TOWER_ERROR = 0.1  # of the mass that the tower shows, since its description is not exact
TOWER_PER_MOMENT = 0.05  # the mass that it feigns, by an uneven in-plane moment over the weight
# `Aerodynamics.pitch_effect` follows the columns of `Revolutions`.
LOSS = column.COLUMNS
SHARE = LOSS + 1
COLUMNS = SHARE + 1


class Features:
    """Y and X are a blade's mean out-of-plane and in-plane moments, less the other blades'.

    A pitch δ gives Y = -S·δ and X = r·Y, and an offset z of its sensor gives Y = X = z. So
    `pitch` is (X - Y)/(S·(1 - r)) less the demanded pitch, and `offset` is (X - r·Y)/(1 - r).
    `lost_lift` is the share by which its moment fluctuates less. `gauge_mass` and `shaft_mass`
    are its extra mass as a share, by its weight in the in-plane gauges and in the rotor's torque.
    """

    def __init__(self, history: History, typical_moment: float, shaft_weight: float) -> None:
        """`shaft_weight` is the amplitude of the torque that one blade's weight gives."""
        self.history = history
        least_moment = LEAST_MOMENT * typical_moment
        out, within = history.blades(column.OUT_OF_PLANE), history.blades(column.IN_PLANE)
        uneven_out, self.uneven_in = against_the_others(out), against_the_others(within)
        self.load = out.mean(axis=1)
        self.loss, share = history.rows[:, LOSS], history.rows[:, SHARE]
        self.moment_per_pitch = self.loss * (1 - share)  # of X - Y
        self.trim = against_the_others(history.blades(column.DEMAND))
        self.pitch_error = against_the_others(history.blades(column.PITCH)) - self.trim
        # The misalignment that a sensor's gain error of 1 would feign.
        self.pitch_per_gain = (within.mean(axis=1) - self.load) / self.moment_per_pitch

        angles = (self.uneven_in - uneven_out) / self.moment_per_pitch[:, None]
        offsets = (self.uneven_in - share[:, None] * uneven_out) / (1 - share[:, None])
        # As far as healthy zeros explain the offset, δ = -Y/S leaves one gauge's zero out.
        most = 0.5 * ZERO_ERRORS * typical_moment
        angles -= offsets.mean(axis=0).clip(-most, most) / self.loss[:, None]
        self.pitch = Series(angles - self.trim, LEAST_ANGLE)
        self.offset = Series(offsets, least_moment)
        self.aerodynamic = uneven_out - offsets  # the part of Y that is no offset
        squares = history.blades(column.FLUCTUATION)
        level = squares.mean(axis=1, keepdims=True) + least_moment**2
        self.lost_lift = Series(-0.5 * against_the_others(squares) / level, LEAST_LIFT)

        # A gust shows in both planes, by a share that follows the operating point.
        self.weight = max(abs(float(history.rows[:, column.WEIGHT].mean())), least_moment)
        uneven = history.phasors(column.UNEVEN_OUT_OF_PLANE)
        thrust = history.phasors(column.THRUST_MOMENT)
        gauges = unexplained(history.phasors(column.UNEVEN_IN_PLANE), [uneven, share * uneven])
        causes = [thrust, share * thrust, history.phasors(column.COLLECTIVE)]
        shaft = unexplained(history.phasors(column.TORQUE), causes)
        self.gauge_mass = Series(by_blade(gauges) / self.weight, LEAST_WEIGHT)
        self.shaft_mass = Series(by_blade(shaft) / shaft_weight, LEAST_WEIGHT)

    def mass(self, by_tower: Array | None, window: int) -> Series:
        """Join the measures of a blade's extra mass, by their errors over the last `window`.

        `by_tower` holds the phasors of `Tower.added_mass`, if that can be trusted.
        """
        measures = [self.gauge_mass, self.shaft_mass]
        errors = [each.over(window, 0).deviation for each in measures]
        if by_tower is not None:
            squares = self.history.rows[:, column.SPEED] ** 2
            # The air pushes the tower sideways too, in step with the tilt moment.
            phasors = unexplained(by_tower, [self.history.phasors(column.TILT_MOMENT) / squares])
            measures.append(Series(by_blade(phasors), LEAST_WEIGHT))
            size = max(self.gauge_mass.sizes(window))
            feigned = TOWER_PER_MOMENT * largest_mean(self.uneven_in, window) / self.weight
            noise = measures[-1].over(window, 0).deviation
            errors.append(math.hypot(noise, TOWER_ERROR * size, feigned))
        trusts = np.array(errors) ** -2.0
        values = sum(trust * each.values for trust, each in zip(trusts, measures, strict=True))
        return Series(values / trusts.sum(), LEAST_WEIGHT)


def mean_over(values: Array, window: int) -> float:
    recent = values[:window]
    return float(recent.sum()) / len(recent)


def largest_mean(values: Array, window: int) -> float:
    """Return the largest magnitude among the blades' means."""
    recent = values[:window]
    return float(np.abs(recent.sum(axis=0)).max()) / len(recent)
