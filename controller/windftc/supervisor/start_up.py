"""From idling to production."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.limiter import Limiter
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, Demands, Signals, clamp
from windftc.core.units import DEGREE
from windftc.laws.base import PITCHING
from windftc.laws.control import Control
from windftc.supervisor.governor import Governor

LEAD: Final = 0.2  # of the rated speed, by which the set point may be ahead of the rotor
FASTEST_DESCENT: Final = 0.4  # of the pitch rate's limit
# The blade stalls if its pitch is more than this below the inflow's angle at SECTION of its radius.
ANGLE_OF_ATTACK: Final = 14.0 * DEGREE
SECTION: Final = 0.75
WIND_CORNER: Final = 0.3  # rad/s
CONNECTION_SPEED: Final = 0.9  # of the rated one
LOADING_TIME: Final = 20.0  # s, from no torque to the rated one
GUARD_SPEED: Final = 1.06  # of the rated one: above the law's, so that the law winds up
PROVING_TIME: Final = 2.0  # s for which the law must have the turbine to itself
ROUNDING: Final = 1e-6  # rad


class StartUp(Part):
    """Runs the rotor up with the generator off, and then hands over to the laws.

    The governor lowers the pitch, but never into stall. Once the generator is connected the laws
    run, under a rising ceiling on the torque and above a floor on the pitch, which the governor
    sets. So a law that has wound down to fine pitch meanwhile cannot overspeed the rotor.
    """

    state: ClassVar[tuple[str, ...]] = ("wind", "floor", "ceiling", "is_connected", "proven")

    def __init__(self, governor: Governor, nominal: Nominal) -> None:
        self.governor = governor
        self.limiter = Limiter(nominal.limits, nominal.step)
        self.step = nominal.step
        self.section_speed = (
            SECTION * nominal.drivetrain.rotor_radius * nominal.rated_speed / nominal.gear_ratio
        )
        self.torque_rise = nominal.rated_torque / LOADING_TIME * nominal.step
        self.wind = LowPass(WIND_CORNER, nominal.step)
        self.floor = 0.0
        self.ceiling = 0.0
        self.is_connected = False
        self.proven = 0.0  # s
        self.before = Demands()
        self.offsets = [0.0] * BLADES

    def begin(self, measured: Signals, last: Demands) -> None:
        self.wind.value = abs(measured.wind_speed)
        self.floor = last.mean_pitch()
        self.ceiling, self.is_connected, self.proven = 0.0, False, 0.0

    def is_done(self) -> bool:
        return self.proven > PROVING_TIME

    def steer(self, measured: Signals, control: Control) -> None:
        if self.is_connected:
            self._load(control)
        else:
            control.stand_by()
            self._run_up(measured, control)

    def _run_up(self, measured: Signals, control: Control) -> None:
        speed, limiter = self.governor.speed, self.limiter
        wind = self.wind.update(abs(measured.wind_speed))
        stall = math.atan2(wind, max(speed, 0.0) * self.section_speed) - ANGLE_OF_ATTACK
        self._govern(min(speed + LEAD, 1.0), stall)
        limiter.move(control.loop.last, self.floor, self.offsets, 0.0)
        is_at_fine_pitch = max(self.floor, stall) < max(limiter.pitch_min, 0.0) + PITCHING
        if speed > CONNECTION_SPEED or is_at_fine_pitch:
            self.is_connected = True
            control.resume()

    def _load(self, control: Control) -> None:
        self.before.copy(control.loop.last)
        wanted = control.update()
        self._govern(GUARD_SPEED, self.limiter.pitch_min)
        self.ceiling += self.torque_rise
        lift = self.floor - wanted.mean_pitch()
        is_free = self.floor == self.limiter.pitch_min or lift <= 0.0
        torque = min(wanted.torque, self.ceiling)
        self.limiter.move(self.before, 0.0 if is_free else lift, wanted.pitch, torque)
        gap = abs(self.before.mean_pitch() - wanted.mean_pitch())
        is_free = is_free and gap < ROUNDING and self.before.torque == wanted.torque
        self.proven = self.proven + self.step if is_free else 0.0
        wanted.copy(self.before)

    def _govern(self, set_point: float, lowest: float) -> None:
        travel = self.limiter.pitch_travel
        change = self.step * self.governor.pitch_rate(set_point, self.floor)
        change = clamp(max(change, lowest - self.floor), -FASTEST_DESCENT * travel, travel)
        self.floor = self.limiter.pitch_in_range(self.floor + change)
