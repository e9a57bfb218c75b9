"""Discrete filters."""

import math
from typing import ClassVar

from windftc.core.part import Part


class LowPass(Part):
    """Exponential smoothing: a single pole at `corner` rad/s."""

    state: ClassVar[tuple[str, ...]] = ("value",)

    def __init__(self, corner: float, step: float) -> None:
        self.weight = 1.0 - math.exp(-corner * step)
        self.value = 0.0

    def update(self, sample: float) -> float:
        # The floor keeps a decaying value out of the subnormal range, where arithmetic is slow.
        value = self.value + self.weight * (sample - self.value)
        self.value = value if abs(value) > 1e-30 else 0.0
        return self.value


class Notch(Part):
    """(s² + ω²)/(s² + width·ω·s + ω²), for an ω that may change at every step.

    It is a state-variable filter with trapezoidal integrators, so it is stable at any ω.
    """

    state: ClassVar[tuple[str, ...]] = ("band", "low")

    def __init__(self, width: float, step: float) -> None:
        self.width = width
        self.step = step
        self.band = 0.0
        self.low = 0.0

    def rest_at(self, value: float) -> None:
        self.band, self.low = 0.0, value

    def update(self, sample: float, frequency: float) -> float:
        if self.width == 0.0:
            return sample
        gain = math.tan(min(abs(frequency) * self.step / 2.0, 1.5))
        band = (self.band + gain * (sample - self.low)) / (1.0 + gain * (gain + self.width))
        self.band = 2.0 * band - self.band
        self.low += 2.0 * gain * band
        return sample - self.width * band


class SecondOrder(Part):
    """`low_pass` is ω²/D and `band_pass` is width·ω·s/D, with D = s² + width·ω·s + ω².

    It is the filter of `Notch` at a fixed ω. With ω = 0 the band-pass stays at 0.
    """

    state: ClassVar[tuple[str, ...]] = ("band", "low")

    def __init__(self, frequency: float, width: float, step: float) -> None:
        self.gain = math.tan(min(frequency * step / 2.0, 1.5))
        self.width = width if frequency > 0.0 else 0.0
        self.scale = 1.0 / (1.0 + self.gain * (self.gain + width))
        self.band = 0.0
        self.low = 0.0
        self.low_pass = 0.0
        self.band_pass = 0.0

    def rest_at(self, value: float) -> None:
        self.band, self.low = 0.0, value

    def update(self, sample: float) -> None:
        band = (self.band + self.gain * (sample - self.low)) * self.scale
        if abs(band) < 1e-30:  # stay clear of subnormals
            band = 0.0
        self.low_pass = self.low + self.gain * band
        self.band_pass = self.width * band
        self.band = 2.0 * band - self.band
        self.low += 2.0 * self.gain * band


class Smoother(Part):
    """`order` equal low-pass poles in a row. With none it passes the samples through."""

    state: ClassVar[tuple[str, ...]] = ("stages",)

    def __init__(self, corner: float, order: int, step: float) -> None:
        self.stages = [LowPass(corner, step) for _ in range(order)]

    def rest_at(self, value: float) -> None:
        for stage in self.stages:
            stage.value = value

    def update(self, sample: float) -> float:
        for stage in self.stages:
            sample = stage.update(sample)
        return sample


class ThirdOrder(Part):
    """A discrete transfer function with three poles, in transposed direct form II."""

    state: ClassVar[tuple[str, ...]] = ("first", "second", "third")

    def __init__(self, numerator: list[float], denominator: list[float]) -> None:
        self.b0, self.b1, self.b2, self.b3 = numerator
        _, self.a1, self.a2, self.a3 = denominator
        self.first = 0.0
        self.second = 0.0
        self.third = 0.0

    def rest_at(self, sample: float) -> None:
        gain = (self.b0 + self.b1 + self.b2 + self.b3) / (1.0 + self.a1 + self.a2 + self.a3)
        self.third = (self.b3 - self.a3 * gain) * sample
        self.second = (self.b2 - self.a2 * gain) * sample + self.third
        self.first = (self.b1 - self.a1 * gain) * sample + self.second

    def update(self, sample: float) -> float:
        output = self.b0 * sample + self.first
        if abs(output) < 1e-30:  # stay clear of subnormals
            output = 0.0
        self.first = self.b1 * sample - self.a1 * output + self.second
        self.second = self.b2 * sample - self.a2 * output + self.third
        self.third = self.b3 * sample - self.a3 * output
        return output


class Derivatives(Part):
    """A signal with its central differences. All three belong to the step before the last."""

    state: ClassVar[tuple[str, ...]] = ("latest", "value")

    def __init__(self, step: float) -> None:
        self.per_step = 1.0 / step
        self.latest = 0.0
        self.value = 0.0
        self.rate = 0.0
        self.acceleration = 0.0

    def rest_at(self, value: float) -> None:
        self.latest = self.value = value

    def update(self, sample: float) -> None:
        before, after = self.latest - self.value, sample - self.latest
        self.rate = 0.5 * (before + after) * self.per_step
        self.acceleration = (after - before) * self.per_step * self.per_step
        self.value = self.latest
        self.latest = sample
