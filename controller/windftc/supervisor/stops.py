"""The normal stop, and the conventional emergency stop."""

from typing import ClassVar, Final

from windftc.core.limiter import Limiter
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, Demands, Signals, clamp
from windftc.supervisor.governor import Governor

NORMAL_RATE: Final = 0.25  # of the pitch rate's limit
UNLOAD_TIME: Final = 10.0  # s, in a normal stop
IDLING_SPEED: Final = 0.2  # of the rated one
# Of the rated speed. Between them the blades do the work, which spares the brake and the gears.
PARKING_SPEED: Final = 0.5
RACING_SPEED: Final = 1.05


class Stop(Part):
    """Takes the turbine to idling. This one feathers at the rate limit, as is the custom.

    The torque ramps down meanwhile, since dropping it at once would speed the rotor up.
    """

    state: ClassVar[tuple[str, ...]] = ("torque", "elapsed")

    def __init__(self, unload_time: float, governor: Governor, nominal: Nominal) -> None:
        self.unload_time = unload_time
        self.governor = governor
        self.limiter = Limiter(nominal.limits, nominal.step)
        self.step = nominal.step
        self.offsets = [0.0] * BLADES
        self.torque = 0.0  # when it began
        self.elapsed = 0.0

    def observe(self, measured: Signals) -> None:
        """Take the measurements of every step, whatever the supervisor's state."""

    def begin(self, measured: Signals, last: Demands) -> None:
        self.torque, self.elapsed = last.torque, -self.step  # the first step is at 0

    def steer(self, measured: Signals, demands: Demands) -> float:
        """Move the last demands on by a step, and return the share of the brake that is wanted."""
        self.move(demands, self.limiter.pitch_max, self.ramp())
        is_coasting = PARKING_SPEED < self.governor.speed < RACING_SPEED
        return 0.0 if is_coasting and not self.governor.is_in_doubt else 1.0

    def is_done(self, demands: Demands) -> bool:
        is_feathered = demands.mean_pitch() > self.limiter.pitch_max - self.limiter.pitch_travel
        return is_feathered and demands.torque == 0.0 and abs(self.governor.speed) < IDLING_SPEED

    def ramp(self) -> float:
        self.elapsed += self.step
        return self.torque * max(1.0 - self.elapsed / self.unload_time, 0.0)

    def move(self, demands: Demands, pitch: float, torque: float) -> None:
        """The torque is gone by the idling speed, so that it cannot turn the rotor backwards."""
        share = clamp(self.governor.speed / IDLING_SPEED - 1.0, 0.0, 1.0)
        torque = min(torque, share * self.limiter.torque_max)
        self.limiter.move(demands, pitch, self.offsets, torque)


class NormalStop(Stop):
    """Feathers slowly, and faster only where the governor needs that in a gust. It never brakes."""

    state: ClassVar[tuple[str, ...]] = ("torque", "elapsed", "pitch")

    def __init__(self, governor: Governor, nominal: Nominal) -> None:
        super().__init__(UNLOAD_TIME, governor, nominal)
        self.pitch = 0.0

    def begin(self, measured: Signals, last: Demands) -> None:
        super().begin(measured, last)
        self.pitch = last.mean_pitch()

    def steer(self, measured: Signals, demands: Demands) -> float:
        travel = self.limiter.pitch_travel
        change = self.step * self.governor.pitch_rate(1.0, self.pitch)
        self.pitch += clamp(change, NORMAL_RATE * travel, travel)
        self.move(demands, self.pitch, self.ramp())
        return 0.0
