"""One step of the production controller."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.part import Part
from windftc.core.units import DEGREE
from windftc.laws.base import FADE_CORNER, PITCHING, Loop
from windftc.laws.production import design
from windftc.laws.production.dampers import ForeAftDampers
from windftc.laws.production.design import Design
from windftc.laws.production.pitch_loop import PeakShaver, PitchLoop
from windftc.laws.production.schedule import scheduled
from windftc.laws.production.speed import Speed
from windftc.laws.production.torque_loop import TorqueLoop
from windftc.laws.production.wind_estimator import WindSpeedEstimator

# The set-point smoother, as in ROSCO, keeps the two loops from fighting.
# Spare pitch lowers the torque loop's set speed, and spare torque raises the pitch loop's.
LOWERING: Final = 2.5  # of the set speed, per rad above the least pitch
RAISING: Final = 0.05  # of the set speed, with no torque at all
OFF_THE_FLOOR: Final = 0.2 * DEGREE  # from here the fore-aft dampers have room to work
NEAR_SET_SPEED: Final = 0.9  # a pitched rotor that is slower at the start is not at full load


class Production(Part):
    """Turns the measurements into a collective pitch and a torque."""

    state: ClassVar[tuple[str, ...]] = (
        "speed",
        "wind",
        "shaver",
        "smoother",
        "torque_loop",
        "pitch_loop",
        "dampers",
        "damping_share",
    )

    def __init__(self, plan: Design, step: float) -> None:
        self.speed = Speed(plan, step)
        self.wind = WindSpeedEstimator(plan, step)
        self.shaver = PeakShaver(plan, step)
        self.smoother = LowPass(design.SMOOTHER * plan.pace, step)
        self.torque_loop = TorqueLoop(plan, step)
        self.pitch_loop = PitchLoop(plan, step)
        self.dampers = ForeAftDampers(plan, step)
        self.damping_share = LowPass(FADE_CORNER, step)
        self.pitch_per_thrust = scheduled(plan, "pitch_per_thrust")
        self.shaft_gain: float = plan.shaft.gain if plan.shaft else 0.0
        self.pitch = 0.0
        self.torque = 0.0

    def start(self, loop: Loop) -> None:
        """Take the turbine as steady where it is."""
        speed, pitch = loop.measured.generator_speed, loop.measured.mean_pitch()
        top = self.torque_loop.full_load(speed, loop)
        is_fast = speed > NEAR_SET_SPEED * loop.set_speed
        is_pitched = pitch > self.shaver.best.at(self.pitch_loop.rated_wind) + 0.5 * PITCHING
        torque = top if is_fast and is_pitched else min(self.torque_loop.curve(speed), top)
        self.speed.start(speed)
        self.wind.start(speed, pitch, torque)
        self.shaver.start(self.wind, speed)
        self.torque_loop.start(speed, torque)
        error = speed - loop.set_speed
        self.pitch_loop.start(pitch, error if is_pitched or error > 0.0 else 0.0)
        self.smoother.value = LOWERING * max(pitch - self.shaver.pitch, 0.0) if is_fast else 0.0
        self.pitch, self.torque = pitch, torque

    def update(self, loop: Loop) -> None:
        measured, speed, wind = loop.measured, self.speed, self.wind
        speed.update(measured.generator_speed)
        wind.update(speed, measured, loop.last.torque)
        self.shaver.update(wind, speed.slow.value)

        floor, top = self.shaver.pitch, self.torque_loop.full_load(speed.slow.value, loop)
        spare_pitch, spare_torque = (
            self.pitch_loop.pitch - floor,
            1.0 - self.torque_loop.torque / top,
        )
        bias = self.smoother.update(LOWERING * spare_pitch - RAISING * spare_torque)
        torque = self.torque_loop.update(speed, wind.mean.value, max(bias, 0.0), top, loop)
        error = speed.filtered - loop.set_speed * (1.0 - min(bias, 0.0))
        pitch = self.pitch_loop.update(error, wind, floor)

        share = self.damping_share.update(1.0 if pitch > floor + OFF_THE_FLOOR else 0.0)
        mean_pitch = self.pitch_loop.mean_pitch.value
        thrust = share * self.dampers.update(measured, speed.blade_passing(), mean_pitch)
        self.pitch = pitch + thrust * self.pitch_per_thrust.at(mean_pitch)
        self.torque = torque + self.shaft_gain * speed.ringing
