"""What each duplicated or single sensor should read, by other sensors or by a model."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, GENERATOR, ROTOR, Demands, Signals
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.loop import LOOP_SHARE, advance_in_loop

SHAFT_MARGIN: Final = 0.03  # of the rated speed, by which a twisting shaft's ends may differ
START_MARGIN: Final = 0.15  # more at first, since a run starts with its shaft untwisted
START_CORNER: Final = 0.3  # rad/s
POWER_MARGIN: Final = 0.01  # of the rated speed, for an inexact efficiency
LEAST_TORQUE: Final = 0.02  # of the rated one, for the power to tell the speed
RATE_MARGIN: Final = 0.02  # s of a blade's motion, for an inexact actuator


def speed_from_power(measured: Signals, torque: float, nominal: Nominal) -> float:
    """Return the generator speed that the power implies, or else the rotor speed's."""
    if torque < LEAST_TORQUE * nominal.rated_torque:
        return measured.rotor_speed * nominal.gear_ratio
    return measured.power / (nominal.efficiency * torque)


class Expectation:
    """The interval in which a healthy sensor's mean lies, and the noise on that interval."""

    def __init__(self) -> None:
        self.low = 0.0
        self.high = 0.0
        self.deviation = 0.0
        self.noise_gain = 1.0  # the deviation over that at the rated torque

    def span(self, one: float, other: float, margin: float, deviation: float) -> None:
        self.low, self.high = min(one, other) - margin, max(one, other) + margin
        self.deviation = deviation

    def miss(self, reading: float) -> float:
        return max(reading - self.high, 0.0) + min(reading - self.low, 0.0)


class AnalyticalRedundancy(Part):
    """An expectation for each sensor of each place, which does not depend on that sensor."""

    state: ClassVar[tuple[str, ...]] = ("models", "last", "converter", "ringing")

    def __init__(self, nominal: Nominal) -> None:
        self.nominal = nominal
        self.share = LOOP_SHARE if nominal.loop_is_measured else 0.0
        count = 2 * BLADES if nominal.duplicated else 0
        self.models = [nominal.healthy_servo() for _ in range(count)]
        self.last = [0.0] * count
        self.converter = ConverterModel(nominal)
        self.ringing = LowPass(START_CORNER, nominal.step)
        self.ringing.value = START_MARGIN
        self.twist = 0.0  # by which the shaft's ends may differ now, on the generator's side
        self.leans_on_power = False  # for the generator speed's expectation
        self.expectations = [Expectation() for _ in range(2 * BLADES + 2)]

    def of(self, place: int, sensor: int) -> Expectation:
        return self.expectations[2 * place + sensor - 1 if place < BLADES else BLADES + place]

    def start(self, measured: Signals) -> None:
        for index in range(len(self.models)):
            self.models[index].angle = self.last[index] = measured.pitch[index // 2]

    def resume(self, measured: Signals) -> None:
        self.start(measured)
        for model in self.models:
            model.rate = 0.0
        self.converter.resume()
        self.ringing.value = START_MARGIN

    def follow_speeds(
        self, measured: Signals, last: Demands, faulty_generator_sensor: int, trusts_power: bool
    ) -> None:
        """Without `trusts_power`, or without torque, each speed is checked by the other alone."""
        nominal, torque = self.nominal, measured.generator_torque
        twist = self.twist = (SHAFT_MARGIN + self.ringing.update(0.0)) * nominal.rated_speed
        modelled = torque if nominal.duplicated else self.converter.update(last.torque)
        self.leans_on_power = trusts_power and torque >= LEAST_TORQUE * nominal.rated_torque
        if self.leans_on_power:
            by_power = speed_from_power(measured, torque, nominal)
            # If the torque sensor itself is wrong, the converter's model gives the right speed.
            by_demand = speed_from_power(measured, modelled, nominal)
            noise = nominal.power_noise / nominal.efficiency + abs(by_power) * nominal.torque_noise
            noise /= torque
            margin = POWER_MARGIN * nominal.rated_speed
            gain = max(nominal.rated_torque / torque, 1.0)
        else:
            by_power = by_demand = measured.rotor_speed * nominal.gear_ratio
            noise, margin = nominal.rotor_noise * nominal.gear_ratio, twist
            gain = 1.0 / LEAST_TORQUE if trusts_power else 1.0
        self.of(GENERATOR, 1).noise_gain = gain
        self.of(GENERATOR, 1).span(by_power, by_demand, margin, noise)
        speeds = measured.readings[GENERATOR]
        one, other = (
            (speeds.first, speeds.second) if nominal.duplicated else (speeds.first, by_power)
        )
        if faulty_generator_sensor > 0:
            one = other = other if faulty_generator_sensor == 1 else one
        ratio = nominal.gear_ratio
        if nominal.duplicated or faulty_generator_sensor == 0:
            noise = nominal.generator_noise
        self.of(ROTOR, 1).span(one / ratio, other / ratio, twist / ratio, noise / ratio)

    def follow_blades(self, measured: Signals, last: Demands) -> None:
        for index in range(len(self.models)):
            demand, reading = last.pitch[index // 2], self.last[index]
            if self.share > 0.0:  # the loop closed on the mean of the two
                demand += 0.5 * (reading - self.last[index ^ 1])
            model = self.models[index]
            angle = advance_in_loop(model, demand, reading, self.share)
            self.expectations[index].span(angle, angle, RATE_MARGIN * abs(model.rate), 0.0)
        for index in range(len(self.models)):
            self.last[index] = measured.readings[index // 2].of(index % 2 + 1)
