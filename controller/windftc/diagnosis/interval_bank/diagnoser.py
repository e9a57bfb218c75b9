"""Detection and isolation of pitch actuator faults by a bank of interval observers."""

from typing import ClassVar, Final

from windftc.core.hydraulics import FAULTY, degrade
from windftc.core.nominal import Nominal
from windftc.core.part import Channel, Part
from windftc.core.sensor_settings import error_bound
from windftc.core.signals import BLADES, Demands, Signals
from windftc.core.units import DEGREE
from windftc.diagnosis.base import HEALTHY, UNKNOWN, VERDICTS, Diagnoser
from windftc.diagnosis.interval_bank.observer import IntervalObserver
from windftc.diagnosis.interval_bank.settings import IntervalBankSettings
from windftc.estimation.noise import SETTLING

# Gaussian noise has no bound. The narrowest interval is about 4 bounds to each side, so a bound
# of 1.5 standard deviations puts its edge at 6.
BOUND_PER_DEVIATION: Final = 1.5
SMALLEST_BOUND: Final = 1e-4 * DEGREE  # well above the rounding of a host's single precision
CLEAR_LEAD: Final = 25.0  # every other model's misfit must be this many times the best one's


class Hypothesis(Part):
    """One condition that an actuator may be in, and the evidence for it in seconds."""

    state: ClassVar[tuple[str, ...]] = ("observer", "evidence")

    def __init__(self, verdict: int, observer: IntervalObserver) -> None:
        self.verdict = verdict
        self.observer = observer
        self.evidence = 0.0


class BladeEvaluator(Part):
    """The verdict on one blade.

    The alarm is raised when the healthy model is rejected. The paper then names whichever fault
    model fits. But all models fit a still blade, and a growing leak passes through the lag of the
    two milder faults. So a name needs evidence: `confirm_time` seconds in which its model clearly
    leads the others, without once failing to enclose the measurement. Until then, and whenever the
    named model is rejected, the verdict is unknown. The all-clear needs evidence too.
    """

    state: ClassVar[tuple[str, ...]] = ("healthy", "faults", "verdict", "wait")

    def __init__(self, settings: IntervalBankSettings, nominal: Nominal) -> None:
        bound = _noise_bound(settings, nominal)
        frequency, damping = nominal.frequency, nominal.damping
        conditions = {"healthy": (frequency, damping)}
        for kind, faulty in FAULTY.items():
            conditions[kind] = degrade(frequency, damping, faulty, 1.0)
        self.hypotheses: list[Hypothesis] = []
        for name, (frequency, damping) in conditions.items():
            model = nominal.servo(frequency, damping)
            observer = IntervalObserver(model, bound, settings, nominal)
            self.hypotheses.append(Hypothesis(VERDICTS.index(name), observer))
        self.healthy = self.hypotheses[0]
        self.faults = self.hypotheses[1:]
        self.step = nominal.step
        self.confirm_time = settings.confirm_time
        self.verdict = HEALTHY
        self.wait = 0.0

    def resume(self, angle: float) -> None:
        self.wait = SETTLING
        for hypothesis in self.hypotheses:
            hypothesis.observer.resume(angle)
            if hypothesis.evidence < self.confirm_time:
                hypothesis.evidence = 0.0

    def update(self, measured: float, last_demand: float) -> None:
        if self.wait > 0.0:
            self.wait -= self.step
            for hypothesis in self.hypotheses:
                hypothesis.observer.follow(measured, last_demand)
            return
        for hypothesis in self.hypotheses:
            hypothesis.observer.update(measured, last_demand)
            if not hypothesis.observer.encloses():
                hypothesis.evidence = 0.0
        if self.verdict != HEALTHY:
            self._gather_evidence()
            self._revise()
        elif self.healthy.observer.is_rejected():
            self.verdict = UNKNOWN
            for hypothesis in self.hypotheses:
                hypothesis.evidence = 0.0

    def _gather_evidence(self) -> None:
        for fault in self.faults:
            if self._clearly_leads(fault):
                fault.evidence += self.step
        # Health shows in motion that would have revealed the suspected fault, and reveals nothing.
        for fault in self.faults:
            suspected = self.verdict == UNKNOWN or self.verdict == fault.verdict
            if suspected and not fault.observer.encloses():
                self.healthy.evidence += self.step
                break

    def _clearly_leads(self, candidate: Hypothesis) -> bool:
        bar = CLEAR_LEAD * candidate.observer.misfit.value
        for rival in self.hypotheses:
            if rival is not candidate and rival.observer.misfit.value <= bar:
                return False
        return True

    def _revise(self) -> None:
        if self.healthy.evidence >= self.confirm_time and not self.healthy.observer.is_rejected():
            self.verdict = HEALTHY
            return
        self.verdict = UNKNOWN
        for fault in self.faults:
            if fault.evidence >= self.confirm_time and not fault.observer.is_rejected():
                self.verdict = fault.verdict


class IntervalBank(Diagnoser):
    """A healthy model and three fault models on each blade (Tutivén et al., 2018)."""

    state: ClassVar[tuple[str, ...]] = ("blades",)

    def __init__(self, settings: IntervalBankSettings, nominal: Nominal) -> None:
        super().__init__()
        self.settings = settings
        self.blades = [BladeEvaluator(settings, nominal) for _ in range(BLADES)]

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            for hypothesis in self.blades[blade].hypotheses:
                hypothesis.observer.model.angle = measured.pitch[blade]

    def resume(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.blades[blade].resume(measured.pitch[blade])

    def update(self, measured: Signals, last: Demands) -> None:
        for blade in range(BLADES):
            evaluator = self.blades[blade]
            if self.has_channels[blade]:
                evaluator.update(measured.pitch[blade], last.pitch[blade])
            self.findings[blade].verdict = evaluator.verdict

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for evaluator in self.blades:
            values.append(float(evaluator.verdict))
            for hypothesis in evaluator.hypotheses:
                values.append(hypothesis.observer.residual.value)


def _noise_bound(settings: IntervalBankSettings, nominal: Nominal) -> float:
    if settings.noise_bound_deg is not None:
        return max(settings.noise_bound_deg * DEGREE, SMALLEST_BOUND)
    sensor = nominal.sensors.pitch
    return max(error_bound(sensor) + BOUND_PER_DEVIATION * sensor.noise, SMALLEST_BOUND)
