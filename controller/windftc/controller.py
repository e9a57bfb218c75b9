"""One turbine's controller, with its simulated hardware."""

import math
from typing import ClassVar

from windftc.case import ControllerCase
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.base import Diagnoser, Nominal
from windftc.filters import LowPass
from windftc.hardware import FAULTS
from windftc.hardware.actuators import Actuators
from windftc.hardware.faults import FaultSchedule
from windftc.hardware.sensors import Sensors
from windftc.laws import PITCH_LAWS, TORQUE_LAWS
from windftc.laws.base import Law
from windftc.limiter import Limiter
from windftc.part import Channel, Part
from windftc.signals import BLADES, Demands, Signals
from windftc.units import DEGREE, KILO


class Controller(Part):
    """Turns the turbine's true signals into the pitch and torque that act on it."""

    state: ClassVar[tuple[str, ...]] = (
        "started",
        "sensors",
        "diagnosers",
        "speed_filter",
        "pitch_law",
        "torque_law",
        "demands",
        "actuators",
    )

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
        self.speed_filter = LowPass(2.0 * math.pi * case.control.speed_filter_hz, step)
        pitch, torque = case.control.pitch, case.control.torque
        self.pitch_law: Law = PITCH_LAWS[type(pitch)](pitch, case.ratings, case.limits, step)
        self.torque_law: Law = TORQUE_LAWS[type(torque)](torque, case.ratings, case.limits, step)
        self.limiter = Limiter(case.limits, step)
        self.demands = Demands()

    def step(self, time: float, truth: Signals) -> Demands:
        """Advance one step, and return what the actuators deliver now."""
        self.faults.apply(time)
        if self.started:
            measured = self.sensors.measure(self.actuators.refine(truth))
        else:
            measured = self._start(truth)
        for diagnoser in self.diagnosers:
            diagnoser.update(measured, self.demands)
        speed = self.speed_filter.update(measured.generator_speed)
        pitch = self.pitch_law.demand(speed, measured, self.demands)
        torque = self.torque_law.demand(speed, measured, self.demands)
        self.limiter.move(self.demands, pitch, torque)
        return self.actuators.drive(self.demands, measured)

    def _start(
        self,
        truth: Signals,
    ) -> Signals:
        """Take the turbine over as it is, without a bump, and return the first measurements."""
        self.started = True
        self.actuators.rest_at(truth)
        measured = self.sensors.measure(truth)
        speed = self.speed_filter.value = measured.generator_speed
        self.demands.pitch = [self.limiter.pitch_in_range(angle) for angle in measured.pitch]
        self.pitch_law.start(speed, measured, self.demands)
        self.torque_law.start(speed, measured, self.demands)
        torque = self.torque_law.demand(speed, measured, self.demands)
        self.demands.torque = self.limiter.torque_in_range(torque)
        self.actuators.converter.torque = self.demands.torque
        for diagnoser in self.diagnosers:
            diagnoser.start(measured)
        return measured

    def channels(self) -> list[Channel]:
        channels = [(f"PitchDem{blade + 1}", "deg") for blade in range(BLADES)]
        channels.append(("GenTqDem", "kN-m"))
        channels += self.sensors.channels()
        for diagnoser in self.diagnosers:
            channels += diagnoser.channels()
        return channels

    def log(self, values: list[float]) -> None:
        for angle in self.demands.pitch:
            values.append(angle / DEGREE)
        values.append(self.demands.torque / KILO)
        self.sensors.log(values)
        for diagnoser in self.diagnosers:
            diagnoser.log(values)
