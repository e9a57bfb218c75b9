"""One turbine's controller, with its simulated hardware."""

from typing import ClassVar

from windftc.case import ControllerCase
from windftc.diagnosis.panel import Panel
from windftc.hardware import FAULTS
from windftc.hardware.actuators import Actuators
from windftc.hardware.faults import FaultSchedule
from windftc.hardware.sensors import Sensors
from windftc.laws.control import Control
from windftc.part import Channel, Part
from windftc.signals import Demands, Signals, demand_channels
from windftc.tolerance.chain import Tolerance


class Controller(Part):
    """Turns the turbine's true signals into the pitch and torque that act on it."""

    state: ClassVar[tuple[str, ...]] = (
        "started",
        "sensors",
        "panel",
        "control",
        "tolerance",
        "actuators",
    )

    def __init__(self, case: ControllerCase, step: float) -> None:
        self.case = case
        self.time_step = step
        self.started = False
        self.sensors = Sensors(case.sensors, case.ratings.efficiency, case.seed)
        self.actuators = Actuators(case.actuators, case.limits, step)
        parts = [part for fault in case.faults for part in fault.parts()]
        faults = [FAULTS[type(part)](part, self.sensors, self.actuators) for part in parts]
        self.faults = FaultSchedule(faults, self.sensors, self.actuators)
        self.panel = Panel(case, step)
        self.control = Control(case, self.sensors.measured, step)
        self.tolerance = Tolerance(case, self.panel)

    def step(self, time: float, truth: Signals) -> Demands:
        """Advance one step, and return what the actuators deliver now."""
        self.faults.apply(time)
        if self.started:
            measured = self.sensors.measure(self.actuators.refine(truth))
        else:
            measured = self._start(truth)
        self.panel.update(measured, self.tolerance.sent)
        self.tolerance.observe(measured)
        demands = self.control.update()
        sent = self.tolerance.compensate(demands)
        return self.actuators.drive(sent, measured)

    def _start(self, truth: Signals) -> Signals:
        """Take the turbine over as it is, without a bump, and return the first measurements."""
        self.started = True
        self.actuators.rest_at(truth)
        measured = self.sensors.measure(truth)
        self.control.start()
        self.actuators.converter.torque = self.control.loop.last.torque
        self.panel.start(measured)
        self.tolerance.start(measured, self.control.loop.last)
        return measured

    def channels(self) -> list[Channel]:
        parts: list[Part] = [self.sensors, self.control, self.panel, self.tolerance]
        return demand_channels("Dem") + [channel for part in parts for channel in part.channels()]

    def log(self, values: list[float]) -> None:
        self.tolerance.sent.log(values)
        self.sensors.log(values)
        self.control.log(values)
        self.panel.log(values)
        self.tolerance.log(values)
