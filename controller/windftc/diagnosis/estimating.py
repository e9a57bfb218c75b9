"""The diagnosers that judge an estimate of the fault: `disturbance`, `uio` and `smo`."""

import math
from collections.abc import Callable
from typing import ClassVar, Final

from windftc.diagnosis import settings as keys
from windftc.diagnosis.base import HEALTHY, UNKNOWN, Diagnoser
from windftc.diagnosis.converter_namer import ConverterNamer
from windftc.diagnosis.estimate_judge import CLEAR_TIME, EstimateJudge
from windftc.estimation.base import FaultEstimator
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.disturbance import DisturbanceEstimator
from windftc.estimation.smo import SlidingModeObserver, SmoDesign, TorqueObserver
from windftc.estimation.uio import UnknownInputObserver
from windftc.estimation.window import SlidingSums
from windftc.filters import Smoother
from windftc.nominal import Nominal
from windftc.part import Channel, Part
from windftc.signals import BLADES, CONVERTER, Demands, Signals
from windftc.units import DEGREE, KILO

TORQUE_CORNER: Final = 10.0  # rad/s, twice over
TORQUE_DEVIATIONS: Final = 7.0


class Estimating(Diagnoser):
    """An estimator and its judge on each blade."""

    state: ClassVar[tuple[str, ...]] = ("blades",)

    def __init__(
        self,
        settings: keys.EstimatingSettings,
        make: Callable[[], FaultEstimator],
        nominal: Nominal,
    ) -> None:
        super().__init__()
        self.settings = settings
        self.blades = [EstimateJudge(make, settings.threshold_deg, nominal) for _ in range(BLADES)]

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.blades[blade].rest_at(measured.pitch[blade])

    def update(self, measured: Signals, last: Demands) -> None:
        for blade in range(BLADES):
            judge, angle = self.blades[blade], measured.pitch[blade]
            judge.update(angle, angle, last.pitch[blade])
            self.findings[blade].verdict = judge.verdict

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for blade in range(BLADES):
            self.log_blade(values, blade)

    def log_blade(self, values: list[float], blade: int) -> None:
        judge = self.blades[blade]
        values.append(float(judge.verdict))
        values.append(judge.residual())
        values.append(judge.fault / DEGREE)


def disturbance(settings: keys.DisturbanceSettings, nominal: Nominal) -> Diagnoser:
    gain = settings.estimator_gain
    return Estimating(settings, lambda: DisturbanceEstimator(nominal, gain), nominal)


def uio(settings: keys.UioSettings, nominal: Nominal) -> Diagnoser:
    return Estimating(settings, lambda: UnknownInputObserver(nominal, settings), nominal)


class Severity(Part):
    """A leak's severity, by least squares on eq. 46. The plain ratio is 0/0 at every turn."""

    state: ClassVar[tuple[str, ...]] = ("window", "value")

    def __init__(self, window: float, step: float) -> None:
        self.window = SlidingSums(2, window / 8.0, 8, step)
        self.value = 0.0

    def update(self, judge: EstimateJudge) -> None:
        if judge.verdict == HEALTHY:
            self.value = 0.0
            self.window.clear()
        elif self.window.add([judge.fault * judge.leak_fault, judge.leak_fault**2]):
            products, squares = self.window.total(8)
            if squares > judge.threshold * self.window.block_samples:  # else the blade is still
                self.value = products / squares


class TorqueJudge(Part):
    """The reconstructed torque fault, against a threshold that follows the noise."""

    state: ClassVar[tuple[str, ...]] = ("model", "observer", "smooth", "namer", "verdict", "quiet")

    def __init__(self, design: SmoDesign, nominal: Nominal) -> None:
        self.model = ConverterModel(nominal)
        self.observer = TorqueObserver(nominal, design)
        noise = nominal.sensors.generator_torque.noise + nominal.sensors.generator_torque.bound
        self.smooth = Smoother(TORQUE_CORNER, 2 if noise > 0.0 else 0, nominal.step)
        share = math.sqrt(TORQUE_CORNER * nominal.step / 4.0)
        least = 1e-3 * nominal.ratings.torque
        self.threshold = max(TORQUE_DEVIATIONS * share * nominal.torque_noise, least)
        self.namer = ConverterNamer(nominal)
        self.step = nominal.step
        self.fault = 0.0
        self.verdict = HEALTHY
        self.quiet = 0.0

    def update(self, reading: float, last_demand: float) -> None:
        is_first = not self.model.started  # the host has had no torque to report yet
        deviation = reading - self.model.update(last_demand)
        self.fault = self.smooth.update(self.observer.update(0.0 if is_first else deviation))
        self.quiet = 0.0 if abs(self.fault) > self.threshold else self.quiet + self.step
        if self.verdict == HEALTHY and self.quiet == 0.0:
            self.verdict = UNKNOWN
            self.namer.restart()
        self.namer.follow(last_demand)
        if self.quiet >= CLEAR_TIME:
            self.verdict = HEALTHY
        elif self.verdict != HEALTHY:
            self.verdict = self.namer.update(reading, self.model.expected)


class Smo(Estimating):
    """Reconstructs each blade's leakage severity, and the torque fault (Taouil et al.)."""

    state: ClassVar[tuple[str, ...]] = ("blades", "severities", "torque")

    def __init__(self, settings: keys.SmoSettings, nominal: Nominal) -> None:
        design = SmoDesign(settings, nominal)
        super().__init__(settings, lambda: SlidingModeObserver(nominal, design), nominal)
        self.severities = [Severity(settings.window, nominal.step) for _ in range(BLADES)]
        self.torque = TorqueJudge(design, nominal)

    def update(self, measured: Signals, last: Demands) -> None:
        super().update(measured, last)
        for blade in range(BLADES):
            self.severities[blade].update(self.blades[blade])
        self.torque.update(measured.generator_torque, last.torque)
        self.findings[CONVERTER].verdict = self.torque.verdict

    def log(self, values: list[float]) -> None:
        for blade in range(BLADES):
            self.log_blade(values, blade)
            values.append(self.severities[blade].value)
        values.append(float(self.torque.verdict))
        values.append(abs(self.torque.fault) / self.torque.threshold)
        values.append(self.torque.fault / KILO)
