"""The design's tables, as a time step reads them."""

from windftc.core.signals import clamp
from windftc.laws.production import design
from windftc.laws.production.design import Design


class Schedule:
    """A value at even steps from `first`: linear between them, and flat beyond the ends."""

    def __init__(self, values: list[float], first: float, step: float) -> None:
        self.values = values
        self.first = first
        self.step = step
        self.last_place = len(values) - 1.001

    def at(self, argument: float) -> float:
        place = clamp((argument - self.first) / self.step, 0.0, self.last_place)
        index = int(place)
        low = self.values[index]
        return low + (place - index) * (self.values[index + 1] - low)


def scheduled(plan: Design, gain: str) -> Schedule:
    values = [float(getattr(gains, gain)) for gains in plan.schedule]
    return Schedule(values, plan.curve.fine_pitch, design.PITCH_STEP)
