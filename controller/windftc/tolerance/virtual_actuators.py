"""Virtual actuators for the pitch and the converter (Blesa et al., 2014, eqs. 59, 62, 73 to 75)."""

import math
from typing import ClassVar, Final

from windftc.diagnosis.base import CONVERTER_OFFSET, HEALTHY, HYDRAULIC_LEAKAGE, UNKNOWN, Diagnoser
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.dynamics_fit import DynamicsFit
from windftc.estimation.window import SlidingSums
from windftc.filters import LowPass
from windftc.nominal import Nominal
from windftc.part import Channel, Part
from windftc.signals import BLADES, CONVERTER, Demands, Signals, clamp
from windftc.tolerance.base import Compensator
from windftc.tolerance.settings import VirtualActuatorsSettings
from windftc.units import KILO

BLOCK_TIME: Final = 0.5  # s
SETTLING: Final = 0.6  # s
FADE_CORNER: Final = 4.0  # rad/s
TORQUE_BLOCKS: Final = 10


class VirtualPitchActuator(Part):
    """The healthy actuator's transfer function over the estimated one's.

    That is the demand plus Δinertia·β'' + Δlag·β', with β a healthy blade's response to it. The
    filter feeds forward and its coefficients are bounded, so no estimate can make it unstable.
    """

    state: ClassVar[tuple[str, ...]] = ("fit", "model", "found", "inertia", "lag", "is_on")

    def __init__(self, window: float, nominal: Nominal) -> None:
        self.fit = DynamicsFit(nominal, BLOCK_TIME, round(window / BLOCK_TIME), SETTLING)
        self.model = nominal.healthy_servo()
        self.step = nominal.step
        self.found = [0.0, 0.0]
        self.inertia = LowPass(FADE_CORNER, nominal.step)
        self.lag = LowPass(FADE_CORNER, nominal.step)
        self.is_on = False

    def observe(self, angle: float, feedback: float, last_demand: float, is_on: bool) -> None:
        if is_on != self.is_on:
            self.is_on, self.found = is_on, [0.0, 0.0]
            self.fit.restart(self.model.angle)
        elif is_on and self.fit.update(angle, feedback, last_demand):
            found, healthy, worst = self.fit.estimate(), self.fit.healthy, self.fit.points[-1]
            self.found = [
                _trusted(found.inertia - healthy.inertia, found.inertia_variance, worst.inertia),
                _trusted(found.lag - healthy.lag, found.lag_variance, worst.lag),
            ]

    def demand(self, wanted: float) -> float:
        angle, rate = self.model.angle, self.model.rate
        travel = self.model.advance(wanted) - angle
        inertia, lag = self.inertia.update(self.found[0]), self.lag.update(self.found[1])
        return wanted + (inertia * (self.model.rate - rate) + lag * travel) / self.step


def _trusted(estimate: float, variance: float, most: float) -> float:
    """Shrink an estimate that its noise could have made, and keep it near the worst fault's."""
    share = estimate * estimate / (estimate * estimate + variance + 1e-300)
    return clamp(share * estimate, 0.0, most)


class VirtualActuators(Compensator):
    """Each switches in at an alarm that blames no sensor, before the fault has a name."""

    state: ClassVar[tuple[str, ...]] = ("blades", "converter", "window", "offset")

    def __init__(
        self, settings: VirtualActuatorsSettings, nominal: Nominal, diagnosers: list[Diagnoser]
    ) -> None:
        super().__init__(nominal, diagnosers)
        self.blades = [VirtualPitchActuator(settings.window, nominal) for _ in range(BLADES)]
        self.converter = ConverterModel(nominal)
        block_time = settings.torque_window / TORQUE_BLOCKS
        self.window = SlidingSums(2, block_time, TORQUE_BLOCKS, nominal.step)
        self.most_offset = 0.25 * nominal.rated_torque
        self.offset = 0.0

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.blades[blade].model.angle = measured.pitch[blade]

    def observe(self, measured: Signals, last: Demands) -> None:
        for blade in range(BLADES):
            is_on = self._is_suspect(blade, HYDRAULIC_LEAKAGE) and self.faulty_sensor(blade) == 0
            angle, feedback = measured.pitch[blade], measured.readings[blade].mean()
            self.blades[blade].observe(angle, feedback, last.pitch[blade], is_on)
        error = measured.generator_torque - self.converter.update(last.torque)
        if not self._is_suspect(CONVERTER, CONVERTER_OFFSET):
            self.offset = 0.0
            self.window.clear()
        elif self.window.add([1.0, error]):
            count, errors = self.window.total(TORQUE_BLOCKS)
            self.offset = clamp(errors / count, -self.most_offset, self.most_offset)

    def _is_suspect(self, place: int, last_treated: int) -> bool:
        """Say whether there is an alarm, and no name for it past those that are treated here."""
        worst = HEALTHY
        for diagnoser in self.diagnosers:
            worst = max(worst, diagnoser.findings[place].verdict)
        return UNKNOWN <= worst <= last_treated

    def compensate(self, demands: Demands) -> None:
        for blade in range(BLADES):
            demands.pitch[blade] = self.blades[blade].demand(demands.pitch[blade])
        demands.torque -= self.offset

    def channels(self) -> list[Channel]:
        stems = (("VaFreq", "rad/s"), ("VaDamp", "-"))
        pitch = [(f"{stem}{blade + 1}", unit) for blade in range(BLADES) for stem, unit in stems]
        return [*pitch, ("VaOffset", "kN-m")]

    def log(self, values: list[float]) -> None:
        for blade in self.blades:
            frequency = 1.0 / math.sqrt(blade.fit.healthy.inertia + blade.inertia.value)
            values.append(frequency)
            values.append(0.5 * frequency * (blade.fit.healthy.lag + blade.lag.value))
        values.append(self.offset / KILO)
