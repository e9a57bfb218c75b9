"""The thrust that the pitch should shed, to damp the tower and a floater's pitching."""

import math
from typing import ClassVar

from windftc.core.filters import Notch, SecondOrder
from windftc.core.part import Part
from windftc.core.signals import Signals
from windftc.laws.production import design
from windftc.laws.production.design import Damper, Design
from windftc.laws.production.schedule import scheduled


class ForeAftDampers(Part):
    """Each gives a force in step with the hub's velocity in its mode.

    At a second-order filter's own frequency, its band-pass is the input, and its low-pass times its
    width is the input a quarter of a period late. So no integrator is needed, and none can drift.
    A floater's damper also makes up for the negative damping of the speed loop.
    """

    state: ClassVar[tuple[str, ...]] = ("notch", "tower", "platform")

    def __init__(self, plan: Design, step: float) -> None:
        tower, platform = plan.tower or Damper(1.0, 0.0), plan.platform or Damper(1.0, 0.0)
        self.notch = Notch(design.BLADE_PASSING_WIDTH, step)
        self.tower = SecondOrder(tower.frequency, design.TOWER_WIDTH, step)
        self.platform = SecondOrder(platform.frequency, design.PLATFORM_WIDTH, step)
        # The tower's force is ahead by the actuator's lag.
        # The sensors read the tower top's acceleration, and the platform's rate of pitch.
        gain: float = tower.gain / (tower.frequency * plan.model.tower.top_motion)
        self.tower_late = gain * design.TOWER_WIDTH * math.cos(tower.lead)
        self.tower_prompt = gain * math.sin(tower.lead)
        mode = plan.model.platform
        self.hub_arm: float = 1.0 / mode.platform_pitch if mode and plan.platform else 0.0
        self.platform_gain: float = platform.gain
        self.negative_damping = scheduled(plan, "negative_damping")

    def update(self, measured: Signals, blade_passing: float, pitch: float) -> float:
        acceleration = measured.fore_aft_acceleration if measured.has_fore_aft else 0.0
        self.tower.update(self.notch.update(acceleration, blade_passing))
        self.platform.update(measured.platform_pitch_rate)
        tower = self.tower_late * self.tower.low_pass + self.tower_prompt * self.tower.band_pass
        gain = self.platform_gain + self.negative_damping.at(pitch)
        return tower + gain * self.hub_arm * self.platform.band_pass
