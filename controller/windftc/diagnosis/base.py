"""What a diagnoser must do, what it may know, and the verdicts that it can give."""

from typing import Final

from windftc.hardware.settings import ActuatorSettings, SensorSettings
from windftc.part import Part
from windftc.settings import Limits
from windftc.signals import Demands, Signals

# A verdict is logged as its place in this list, so stored runs need new ones to go at the end.
VERDICTS: Final = ("healthy", "unknown", "high_air_content", "pump_wear", "hydraulic_leakage")
HEALTHY: Final = 0
UNKNOWN: Final = 1


class Nominal:
    """The data sheet of the healthy hardware: all of the case that a diagnoser gets to see."""

    def __init__(
        self, actuators: ActuatorSettings, sensors: SensorSettings, limits: Limits, step: float
    ) -> None:
        self.actuators = actuators
        self.sensors = sensors
        self.limits = limits
        self.step = step


class Diagnoser(Part):
    """Judges the hardware from measurements and demands, and logs its verdicts."""

    def start(self, measured: Signals) -> None:
        """Take the first measurements as the state of a turbine at rest."""

    def update(self, measured: Signals, last: Demands) -> None:
        """Take this step's measurements, and the demands that led to them."""
        raise NotImplementedError
