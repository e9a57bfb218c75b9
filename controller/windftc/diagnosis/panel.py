"""The diagnosers of one case, side by side."""

from typing import ClassVar

from windftc.case import ControllerCase
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.base import Diagnoser
from windftc.nominal import Nominal
from windftc.own.diagnoser import PythonDiagnoser
from windftc.own.settings import OwnDiagnoserSettings
from windftc.part import Channel, Part
from windftc.signals import Demands, Signals


class Panel(Part):
    """Runs on measurements and sent demands alone, so recorded ones serve as well."""

    state: ClassVar[tuple[str, ...]] = ("diagnosers",)

    def __init__(self, case: ControllerCase, step: float) -> None:
        self.nominal = Nominal(
            case.actuators, case.sensors, case.limits, case.ratings, case.drivetrain, step
        )
        self.diagnosers: list[Diagnoser] = [
            PythonDiagnoser(settings, case, step)
            if isinstance(settings, OwnDiagnoserSettings)
            else DIAGNOSERS[type(settings)](settings, self.nominal)
            for settings in case.diagnosis
        ]

    def start(self, measured: Signals) -> None:
        for diagnoser in self.diagnosers:
            diagnoser.start(measured)

    def update(self, measured: Signals, last: Demands) -> None:
        """Take a step. In the first, `last` is the turbine's own pitch and the first torque."""
        for diagnoser in self.diagnosers:
            diagnoser.update(measured, last)

    def channels(self) -> list[Channel]:
        return [channel for diagnoser in self.diagnosers for channel in diagnoser.channels()]

    def log(self, values: list[float]) -> None:
        for diagnoser in self.diagnosers:
            diagnoser.log(values)
