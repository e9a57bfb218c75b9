"""Model predictive control of the pitch, or of the pitch and the torque together."""

from typing import Any, ClassVar

from windftc.core.part import Channel
from windftc.core.signals import samples_in
from windftc.laws.base import Law, Loop, Setup
from windftc.laws.baseline_torque import FullLoadTorque
from windftc.laws.gspi import Gspi
from windftc.laws.mpc.settings import MpcSettings, fallback_settings


class MpcPitch(Law):
    """Plans once in each `period`, and follows the planned rates in the steps between.

    Tutivén (2018), section 8.2. Below rated wind there is nothing to plan, and the blades rest at
    fine pitch. When a solve fails, GSPI and a constant power take over from the last demands until
    the next one succeeds, and the channel MpcFails counts it.
    """

    state: ClassVar[tuple[str, ...]] = (
        "estimate",
        "count",
        "speed_sum",
        "motion_sum",
        "pitch_before",
        "torque_before",
        "pitch_rate",
        "torque_rate",
        "has_failed",
        "failures",
        "fallback",
    )

    def __init__(self, settings: MpcSettings, setup: Setup) -> None:
        from windftc.laws.mpc.planner import Planner

        self.step = setup.step
        self.steps_per_plan = samples_in(settings.period, setup.step)
        self.planner: Any = Planner(settings, setup, self.steps_per_plan * setup.step)
        self.floats: bool = self.planner.plant.floats
        self.fallback = Gspi(fallback_settings(self.planner.plant.model, setup.scales), setup)
        self.estimate: list[float] = self.planner.first_estimate(1.0, 0.0, 0.0)
        self.count = 0
        self.speed_sum = 0.0
        self.motion_sum = 0.0
        self.pitch_before = 0.0
        self.torque_before = 0.0
        self.pitch_rate = 0.0
        self.torque_rate = 0.0
        self.has_failed = False
        self.failures = 0

    def start(self, loop: Loop) -> None:
        self.pitch_before, self.torque_before = loop.last.mean_pitch(), loop.last.torque
        self.estimate = self.planner.first_estimate(loop.speed, self.pitch_before, loop.last.torque)

    def demand(self, loop: Loop) -> float:
        # The estimator gets each period's mean, which keeps faster vibrations from aliasing.
        measured = loop.measured
        motion = measured.platform_pitch_rate if self.floats else measured.fore_aft_acceleration
        self.speed_sum += measured.generator_speed
        self.motion_sum += motion
        self.count += 1
        if self.count == self.steps_per_plan:
            self._plan(loop)
        if self.has_failed:
            gap = loop.set_power / max(loop.speed, 1e-3) - loop.last.torque
            loop.planned_torque = loop.last.torque + self.step * gap  # closes it within a second
            return self.fallback.demand(loop)
        loop.planned_torque = loop.last.torque + self.step * self.torque_rate
        return loop.last.mean_pitch() + self.step * self.pitch_rate

    def _plan(self, loop: Loop) -> None:
        pitch, torque = loop.last.mean_pitch(), loop.last.torque
        self.estimate = self.planner.observe(
            self.estimate,
            (pitch - self.pitch_before, torque - self.torque_before),
            (self.speed_sum / self.count, self.motion_sum / self.count),
            self.floats or loop.measured.has_fore_aft,
        )
        self.pitch_before, self.torque_before = pitch, torque
        self.count, self.speed_sum, self.motion_sum = 0, 0.0, 0.0
        rates: tuple[float, float] | None = self.planner.plan(self.estimate, loop)
        if rates is not None:
            self.pitch_rate, self.torque_rate = rates
        else:
            self.failures += 1
            if not self.has_failed:
                self.fallback.start(loop)
        self.has_failed = rates is None

    def channels(self) -> list[Channel]:
        return [("MpcWind", "m/s"), ("MpcFails", "-")]

    def log(self, values: list[float]) -> None:
        values.append(self.estimate[0])
        values.append(float(self.failures))


class MpcTorque(FullLoadTorque):
    """The torque that `MpcPitch` plans."""

    def full_load(self, loop: Loop) -> float:
        return loop.planned_torque
