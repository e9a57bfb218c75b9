"""The compensators of one case, in the order in which they act."""

from collections.abc import Sequence
from typing import ClassVar

from windftc.core.limiter import Limiter
from windftc.core.part import Channel, Part
from windftc.core.signals import Demands, Signals, demand_channels
from windftc.diagnosis.bank import DiagnoserBank
from windftc.tolerance import COMPENSATORS
from windftc.tolerance.base import Compensator
from windftc.tolerance.settings import CompensatorSettings


class Tolerance(Part):
    """Stands between the laws and the hardware: test signals, compensation, and limits again."""

    state: ClassVar[tuple[str, ...]] = ("sent", "compensators")

    def __init__(self, parts: Sequence[CompensatorSettings], bank: DiagnoserBank) -> None:
        chosen = {type(settings): settings for settings in parts}
        self.compensators: list[Compensator] = [
            make(chosen[kind], bank.nominal, bank.joint)
            for kind, make in COMPENSATORS.items()
            if kind in chosen
        ]
        self.exciters = [diagnoser for diagnoser in bank.diagnosers if diagnoser.excites]
        self.is_idle = not parts and not self.exciters
        self.limiter = Limiter(bank.nominal.limits, bank.nominal.step)
        if any(settings.compensates_pitch for settings in parts):
            # A slow actuator needs a demand that runs ahead. The blade keeps its own rate limit.
            self.limiter.pitch_travel = 1e9
        self.reference = Demands()  # the laws' own
        self.wanted = Demands()
        self.sent = Demands()

    def start(self, measured: Signals, first: Demands) -> None:
        self.sent.copy(first)
        for compensator in self.compensators:
            compensator.start(measured)

    def observe(self, measured: Signals) -> None:
        for compensator in self.compensators:
            compensator.mend(measured, self.sent)
        for compensator in self.compensators:
            compensator.observe(measured, self.sent)

    def compensate(self, demands: Demands) -> Demands:
        """Return the demands that go to the actuators."""
        if self.is_idle:
            self.sent.copy(demands)
            return self.sent
        self.reference, wanted = demands, self.wanted
        wanted.copy(demands)
        for diagnoser in self.exciters:
            diagnoser.excite(wanted)
        for compensator in self.compensators:
            compensator.compensate(wanted)
        self.limiter.move(self.sent, 0.0, wanted.pitch, wanted.torque)
        return self.sent

    def channels(self) -> list[Channel]:
        own = [channel for part in self.compensators for channel in part.channels()]
        return [] if self.is_idle else demand_channels("Ref") + own

    def log(self, values: list[float]) -> None:
        if not self.is_idle:
            self.reference.log(values)
            for compensator in self.compensators:
                compensator.log(values)
