"""The laws of one case, joined together and limited."""

import math
from typing import Any, ClassVar

from windftc.core.limiter import Limiter
from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, Demands, Signals, clamp
from windftc.laws import PITCH_LAWS, TORQUE_LAWS
from windftc.laws.base import TAPER_END, TAPER_START, TAPER_TOP, Law, Loop, Setup
from windftc.laws.control_settings import LawSettings
from windftc.laws.hysteresis import Hysteresis
from windftc.laws.ipc import IndividualPitch


class Control(Part):
    """Turns the measurements, which the sensors renew in place, into limited demands."""

    state: ClassVar[tuple[str, ...]] = ("loop", "hysteresis", "pitch_law", "torque_law", "ipc")

    def __init__(self, laws: LawSettings, setup: Setup, measured: Signals) -> None:
        self.loop = Loop(setup, measured, 2.0 * math.pi * laws.speed_filter_hz)
        self.hysteresis = Hysteresis(laws.hysteresis, setup) if laws.hysteresis else None
        self.pitch_law: Law = PITCH_LAWS[type(laws.pitch)](laws.pitch, setup)
        self.torque_law: Law = TORQUE_LAWS[type(laws.torque)](laws.torque, setup)
        self.ipc = IndividualPitch(laws.ipc, setup) if laws.ipc else None
        self.offsets = [0.0] * BLADES
        self.limiter = Limiter(setup.limits, setup.step)
        self.rated_speed = setup.ratings.generator_speed
        self.top_torque = min(setup.limits.torque_max, TAPER_TOP * setup.ratings.torque)
        self.is_overridden = False  # by the supervisor, whose demands then stand in `loop.last`

    def start(self) -> None:
        loop = self.loop
        loop.last.pitch = [self.limiter.pitch_in_range(angle) for angle in loop.measured.pitch]
        loop.start()
        self.torque_law.start(loop)
        loop.last.torque = self.limiter.torque_in_range(self._braking_torque())
        self.pitch_law.start(loop)

    def from_checkpoint(self, saved: Any) -> None:
        """`production` and `resume` read the set points before the hysteresis next moves them."""
        super().from_checkpoint(saved)
        if self.hysteresis is not None:
            self.hysteresis.put_set_points(self.loop)

    def stand_by(self) -> None:
        """Take a step in the place of `update`, while the supervisor has the turbine."""

    def resume(self) -> None:
        """Make ready to go on from the supervisor's last demands, without a bump."""
        self.loop.start()
        self.torque_law.start(self.loop)
        self.pitch_law.start(self.loop)

    def update(self) -> Demands:
        loop = self.loop
        loop.update()
        if self.hysteresis is not None:
            self.hysteresis.move_set_points(loop)
        pitch = self.pitch_law.demand(loop)
        torque = self._braking_torque()
        if self.ipc is not None:
            self.ipc.fill_offsets(self.offsets, pitch, loop)
        self.limiter.move(loop.last, pitch, self.offsets, torque)
        return loop.last

    def _braking_torque(self) -> float:
        torque = self.torque_law.demand(self.loop)
        speed = self.loop.measured.generator_speed / self.rated_speed
        if speed >= TAPER_START:
            return torque
        share = clamp((speed - TAPER_END) / (TAPER_START - TAPER_END), 0.0, 1.0)
        return min(torque, share * self.top_torque)

    def channels(self) -> list[Channel]:
        own = self.hysteresis.channels() if self.hysteresis else []
        return own + self.pitch_law.channels() + self.torque_law.channels()

    def log(self, values: list[float]) -> None:
        if self.hysteresis is not None:
            self.hysteresis.log(values)
        self.pitch_law.log(values)
        self.torque_law.log(values)
