"""One turbine's controller, with its simulated hardware."""

from typing import ClassVar

from windftc.case import ControllerCase
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.base import Diagnoser, Nominal
from windftc.hardware import FAULTS
from windftc.hardware.actuators import Actuators
from windftc.hardware.faults import FaultSchedule
from windftc.hardware.sensors import Sensors
from windftc.laws.control import Control
from windftc.part import Channel, Part
from windftc.signals import BLADES, Demands, Signals
from windftc.units import DEGREE, KILO


class Controller(Part):
    """Turns the turbine's true signals into the pitch and torque that act on it."""

    state: ClassVar[tuple[str, ...]] = ("started", "sensors", "diagnosers", "control", "actuators")

    def __init__(self, case: ControllerCase, step: float) -> None:
        self.case = case
        self.time_step = step
        self.started = False
        self.sensors = Sensors(case.sensors, case.seed)
        self.actuators = Actuators(case.actuators, case.limits, step)
        faults = [FAULTS[type(fault)](fault, self.sensors, self.actuators) for fault in case.faults]
        self.faults = FaultSchedule(faults, self.sensors, self.actuators)
        nominal = Nominal(case.actuators, case.sensors, case.limits, step)
        self.diagnosers: list[Diagnoser] = [DIAGNOSERS[type(d)](d, nominal) for d in case.diagnosis]
        self.control = Control(case, self.sensors.measured, step)

    def step(self, time: float, truth: Signals) -> Demands:
        """Advance one step, and return what the actuators deliver now."""
        self.faults.apply(time)
        if self.started:
            measured = self.sensors.measure(self.actuators.refine(truth))
        else:
            measured = self._start(truth)
        for diagnoser in self.diagnosers:
            diagnoser.update(measured, self.control.loop.last)
        demands = self.control.update()
        return self.actuators.drive(demands, measured)

    def _start(self, truth: Signals) -> Signals:
        """Take the turbine over as it is, without a bump, and return the first measurements."""
        self.started = True
        self.actuators.rest_at(truth)
        measured = self.sensors.measure(truth)
        self.control.start()
        self.actuators.converter.torque = self.control.loop.last.torque
        for diagnoser in self.diagnosers:
            diagnoser.start(measured)
        return measured

    def channels(self) -> list[Channel]:
        channels = [(f"PitchDem{blade + 1}", "deg") for blade in range(BLADES)]
        channels.append(("GenTqDem", "kN-m"))
        channels += self.sensors.channels() + self.control.channels()
        for diagnoser in self.diagnosers:
            channels += diagnoser.channels()
        return channels

    def log(self, values: list[float]) -> None:
        demands = self.control.loop.last
        for angle in demands.pitch:
            values.append(angle / DEGREE)
        values.append(demands.torque / KILO)
        self.sensors.log(values)
        self.control.log(values)
        for diagnoser in self.diagnosers:
            diagnoser.log(values)
