"""What the torque sensor should read."""

import math
from typing import ClassVar

from windftc.nominal import Nominal
from windftc.part import Part


class ConverterModel(Part):
    """A converter with `factor` times the healthy bandwidth. Hosts report it a step late."""

    state: ClassVar[tuple[str, ...]] = ("started", "torque", "expected")

    def __init__(self, nominal: Nominal, factor: float = 1.0) -> None:
        self.ideal = nominal.actuators.kind == "ideal"
        self.pole = math.exp(-factor * nominal.actuators.converter_bandwidth * nominal.step)
        self.started = False
        self.torque = 0.0
        self.expected = 0.0
        self.margin = 0.0  # covers a reading that is a step early, and an inexact bandwidth

    def update(self, last_demand: float) -> float:
        if not self.started:
            self.started = True
            self.torque = self.expected = last_demand
        earlier = self.expected
        self.expected = last_demand if self.ideal else self.torque
        self.torque = last_demand + self.pole * (self.expected - last_demand)
        self.margin = abs(self.torque - self.expected) + 0.2 * abs(self.expected - earlier)
        return self.expected
