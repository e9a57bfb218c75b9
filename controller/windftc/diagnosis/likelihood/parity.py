"""Parity relations of the drivetrain, which tell whose fault an alarm is."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import CONVERTER, GENERATOR, POWER, ROTOR, TORQUE, Signals
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.redundancy import LEAST_TORQUE, POWER_MARGIN

CORNER: Final = 1.0  # rad/s
SQUARE_CORNER: Final = 0.5  # rad/s, of the mean square
BIAS_CORNER: Final = 1.0 / 30.0  # rad/s; slow beside an alarm, and fast beside a change of wind
SURE: Final = 6.0  # deviations, which noise passes once in 500 million steps
# The share of the margin for the shaft's twist that is left after the filter. That is the corner
# times the twist under twice the rated torque, which is under 1% of the rated speed.
FILTERED_TWIST: Final = 0.27


class Relation(Part):
    """A residual that is 0 while its `components` are sound, less its bias before the alarm.

    It fails if it passes its margin and its noise, either at once or after a filter.
    """

    state: ClassVar[tuple[str, ...]] = ("bias", "filtered", "square")

    def __init__(self, components: list[int], step: float) -> None:
        self.components = components
        self.bias = LowPass(BIAS_CORNER, step)
        self.filtered = LowPass(CORNER, step)
        self.square = LowPass(SQUARE_CORNER, step)
        self.gain = math.sqrt(self.filtered.weight / (2.0 - self.filtered.weight))  # on noise
        self.noise = 0.0  # after the filter
        self.fails = False

    def rest(self) -> None:
        self.filtered.value = self.square.value = 0.0
        self.fails = False

    def update(self, residual: float, noise: float, margin: float, twist: float) -> None:
        residual -= self.bias.value
        filtered = self.filtered.update(residual)
        self.square.update(filtered * filtered)
        self.noise = self.gain * noise
        self.fails = (
            abs(residual) > margin + twist + SURE * noise
            or abs(filtered) > margin + FILTERED_TWIST * twist + SURE * self.noise
        )

    def follow_bias(self) -> None:
        self.bias.update(self.bias.value + self.filtered.value)


class Parity(Part):
    """With g and r the speeds by the generator's and the rotor's sensors, q the torque's reading,
    m the converter's model and P the power's reading, the residuals are

        η·q·(g - r),   P - η·g·q,   P - η·r·q,   η·g·(q - m),   P - η·g·m,   P - η·r·m.

    Each of the five components upsets another set of them. All are powers, so a fault moves those
    of its set by about the same amount.
    """

    state: ClassVar[tuple[str, ...]] = ("relations",)

    def __init__(self, nominal: Nominal) -> None:
        self.nominal = nominal
        sets = [
            *([GENERATOR, ROTOR], [GENERATOR, POWER, TORQUE], [ROTOR, POWER, TORQUE]),
            *([TORQUE, CONVERTER], [GENERATOR, POWER, CONVERTER], [ROTOR, POWER, CONVERTER]),
        ]
        self.relations = [Relation(components, nominal.step) for components in sets]
        self.margin = POWER_MARGIN * nominal.ratings.power
        self.least_torque = LEAST_TORQUE * nominal.rated_torque

    def rest(self) -> None:
        for relation in self.relations:
            relation.rest()

    def update(
        self, g: float, r: float, measured: Signals, model: ConverterModel | None, twist: float
    ) -> None:
        """`model` is None where the demand is not known. `twist` is the most that g - r can be."""
        nominal, relations, margin = self.nominal, self.relations, self.margin
        q, power = measured.generator_torque, measured.power
        m = q if model is None else q - _beyond(model.error(q), model.margin)
        # The larger of two readings scales a residual, so that a reading of 0 hides nothing.
        per_speed = nominal.efficiency * max(q, m, self.least_torque)
        per_torque = nominal.efficiency * max(g, r)
        of_g = per_speed * nominal.generator_noise
        of_r = per_speed * nominal.rotor_noise * nominal.gear_ratio
        of_q, of_power = per_torque * nominal.torque_noise, nominal.power_noise
        twist *= per_speed
        by_g, by_r = nominal.efficiency * g, nominal.efficiency * r
        relations[0].update(per_speed * (g - r), _norm(of_g, of_r, 0.0), 0.0, twist)
        relations[1].update(power - by_g * q, _norm(of_power, of_g, of_q), margin, 0.0)
        relations[2].update(power - by_r * q, _norm(of_power, of_r, of_q), margin, twist)
        if model is None:
            for relation in relations[3:]:
                relation.rest()
            return
        relations[3].update(per_torque * (q - m), of_q, margin, 0.0)
        relations[4].update(power - by_g * m, _norm(of_power, of_g, of_q), margin, 0.0)
        relations[5].update(power - by_r * m, _norm(of_power, of_r, of_q), margin, twist)

    def follow_bias(self) -> None:
        for relation in self.relations:
            relation.follow_bias()


def _beyond(error: float, margin: float) -> float:
    return max(error - margin, 0.0) + min(error + margin, 0.0)


def _norm(one: float, other: float, third: float) -> float:
    return math.sqrt(one * one + other * other + third * third)
