"""What a compensator must do."""

from windftc.diagnosis.base import Diagnoser
from windftc.nominal import Nominal
from windftc.part import Part
from windftc.signals import Demands, Signals


class Compensator(Part):
    """Hides a fault from the laws. It is built from its settings, the `Nominal` and diagnosers."""

    def __init__(self, nominal: Nominal, diagnosers: list[Diagnoser]) -> None:
        self.diagnosers = diagnosers
        self.step = nominal.step

    def start(self, measured: Signals) -> None:
        """Take the first measurements as the state of a turbine at rest."""

    def observe(self, measured: Signals, last: Demands) -> None:
        """Take the measurements and the demands that led to them. It may mend the measurements."""

    def compensate(self, demands: Demands) -> None:
        """Change the demands, which are limited afterwards."""
