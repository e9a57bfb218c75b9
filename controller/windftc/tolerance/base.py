"""What a compensator must do."""

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import Demands, Signals
from windftc.diagnosis.joint import JointDiagnosis


class Compensator(Part):
    """Hides a fault from the laws. It is built from its settings, the `Nominal` and the
    diagnosis."""

    def __init__(self, nominal: Nominal, diagnosis: JointDiagnosis) -> None:
        self.diagnosis = diagnosis
        self.step = nominal.step

    def start(self, measured: Signals) -> None:
        """Take the first measurements as the state of a turbine at rest."""

    def mend(self, measured: Signals, last: Demands) -> None:
        """Change the measurements, before any compensator or law takes them."""

    def observe(self, measured: Signals, last: Demands) -> None:
        """Take the measurements, and the demands that led to them."""

    def compensate(self, demands: Demands) -> None:
        """Change the demands, which are limited afterwards."""
