"""The diagnosers of one case, side by side."""

from typing import Any, ClassVar

from windftc.core.nominal import Nominal
from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, PLACES, Demands, Signals
from windftc.diagnosis.base import Diagnoser
from windftc.diagnosis.joint import JointDiagnosis


class DiagnoserBank(Part):
    """Runs on measurements and sent demands alone, so recorded ones serve as well."""

    state: ClassVar[tuple[str, ...]] = ("diagnosers", "is_producing", "findings")

    def __init__(self, diagnosers: list[Diagnoser], nominal: Nominal) -> None:
        self.diagnosers = diagnosers
        self.nominal = nominal
        self.is_producing = True
        self.findings = [part.findings for part in diagnosers]  # which stand where none is renewed
        self.joint = JointDiagnosis(diagnosers, nominal.duplicated)
        for diagnoser in diagnosers:
            diagnoser.joint = self.joint.findings

    def from_checkpoint(self, saved: Any) -> None:
        super().from_checkpoint(saved)
        self.joint.update()

    def start(self, measured: Signals) -> None:
        for diagnoser in self.diagnosers:
            diagnoser.start(measured)

    def resume(self, measured: Signals) -> None:
        for diagnoser in self.diagnosers:
            diagnoser.resume(measured)

    def follow_operation(self, is_producing: bool, measured: Signals) -> None:
        """Watch the blades alone while the turbine starts, stops, idles or has no grid.

        The models of the shafts and the converter know no brake and no contactor. Their verdicts
        stand as they were, and the diagnosers resume with production.
        """
        if is_producing and self.is_producing:
            return
        self.is_producing = is_producing
        for diagnoser in self.diagnosers:
            diagnoser.is_producing = is_producing
            for place in range(BLADES, len(PLACES)):
                diagnoser.has_channels[place] = is_producing
        if is_producing:
            self.resume(measured)

    def update(self, measured: Signals, last: Demands) -> None:
        """Take a step. In the first, `last` is the turbine's own pitch and the first torque."""
        for diagnoser in self.diagnosers:
            diagnoser.update(measured, last)
        self.joint.update()

    def channels(self) -> list[Channel]:
        return [channel for diagnoser in self.diagnosers for channel in diagnoser.channels()]

    def log(self, values: list[float]) -> None:
        for diagnoser in self.diagnosers:
            diagnoser.log(values)
