"""The balanced stop."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.signals import BLADES, ROTOR, Demands, Signals, clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.base import STUCK_BLADE
from windftc.supervisor.governor import Governor
from windftc.supervisor.stops import Stop
from windftc.supervisor.trips import Trips

# Tuned on the built-in engine, onshore, from 12 to 24 m/s and on seeds below 100, for the lowest
# peak at the tower's base. A moment is counted in rated torques of the rotor.
TARGET_MOMENT: Final = 0.18  # a little thrust is left, so the tower is not pulled upwind
STUCK_TARGET_MOMENT: Final = 0.8  # beside a stuck blade, which keeps its thrust and bends the hub
MOMENT_GAIN: Final = 3.5 * DEGREE
MOMENT_RATE_GAIN: Final = 3.5 * DEGREE  # per s
ACCELERATION_GAIN: Final = 10.0 * DEGREE  # per s, for 1 m/s²
VELOCITY_GAIN: Final = 10.0 * DEGREE  # per s, for 1 m/s
MOMENT_CORNER: Final = 10.0  # rad/s
VELOCITY_CORNER: Final = 0.3  # rad/s; the integral of the acceleration forgets at this rate

TOP_TORQUE: Final = 1.2  # of the rated one, in the place of a torque_max that limits nothing
# Of the rated torque, by the generator and the brake together. More passes the shaft's design load.
MOST_BRAKING: Final = 1.55
LEAST_BRAKE: Final = 0.7  # of its torque, since a stronger brake has a stronger shaft
GUARD_SPEED: Final = 1.05  # of the rated one
# A slow rotor bears little, so from this speed the blades go on to feather whatever the loads.
FINAL_SPEED: Final = 0.5  # of the rated one
FINAL_SPAN: Final = 0.1  # of the rated speed, over which that sets in
FINAL_TIME: Final = 20.0  # s; from then on too, in case a sensor misleads
FINAL_RATE: Final = 0.5  # of the pitch rate's limit


class BalancedStop(Stop):
    """Slows the rotor with the generator and the brake, and pitches only to shed the thrust.

    Feathering at once reverses the thrust of the sound blades. That bends the hub against a blade
    that is left behind, and throws the tower upwind. Here, with M the blades' mean out-of-plane
    moment, and a and v the tower top's acceleration and velocity downwind,

        β = k₁·(M - M₀) + ∫ max(k₂·(M - M₀) + k₃·a + k₄·v, the governor's rate, 0) dt.

    The sound blades never lag behind a blade that is known to be faulty, so one that runs to
    feather is followed. A stop on a faulty speed sensor or converter cannot lean on either, and
    feathers at the rate limit.
    """

    state: ClassVar[tuple[str, ...]] = ("elapsed", "pitch", "moment", "drift", "is_suspect")

    def __init__(self, trips: Trips, brake: float, governor: Governor, nominal: Nominal) -> None:
        super().__init__(FINAL_TIME, governor, nominal)
        self.is_faulty = trips.is_faulty  # by place; the trips renew it in each step
        self.verdicts = trips.diagnosis.findings[:BLADES]
        scales = nominal.scales
        self.pace = scales.pace
        # The rotor's rated torque, but on a tuned deck in step with the thrust's moment.
        moment_per_torque = scales.thrust * scales.radius * scales.rotor_speed
        moment_per_torque /= scales.torque * scales.generator_speed
        self.unit = nominal.rated_torque * nominal.gear_ratio * moment_per_torque
        self.top_torque = min(nominal.limits.torque_max, TOP_TORQUE * nominal.rated_torque)
        self.full_brake = brake
        self.most_braking = MOST_BRAKING * nominal.rated_torque
        self.moment = LowPass(MOMENT_CORNER, nominal.step)
        self.drift = LowPass(VELOCITY_CORNER * self.pace, nominal.step)  # velocity times corner
        self.is_suspect = [False] * len(self.is_faulty)  # at any time in this stop
        self.pitch = 0.0  # the integral

    def observe(self, measured: Signals) -> None:
        moments = measured.out_of_plane_moment
        self.moment.update((moments[0] + moments[1] + moments[2]) / (BLADES * self.unit))
        self.drift.update(measured.fore_aft_acceleration)

    def begin(self, measured: Signals, last: Demands) -> None:
        self.pitch, self.elapsed = last.mean_pitch(), 0.0
        self.is_suspect = [False] * len(self.is_faulty)

    def steer(self, measured: Signals, demands: Demands) -> float:
        self.elapsed += self.step
        governor, fastest = self.governor, self.limiter.pitch_travel / self.step
        final = clamp((FINAL_SPEED - governor.speed) / FINAL_SPAN, 0.0, 1.0)
        final = 1.0 if self.elapsed * self.pace > FINAL_TIME else final
        has_stuck = any(finding.verdict == STUCK_BLADE for finding in self.verdicts)
        excess = self.moment.value - (STUCK_TARGET_MOMENT if has_stuck else TARGET_MOMENT)
        rate = self.pace * MOMENT_RATE_GAIN * excess
        rate += ACCELERATION_GAIN * measured.fore_aft_acceleration
        rate += VELOCITY_GAIN * self.drift.value / VELOCITY_CORNER
        rate = max(rate, governor.pitch_rate(GUARD_SPEED, self.pitch))
        rate = clamp(rate, final * FINAL_RATE * fastest, fastest)
        self.pitch = max(self.pitch + self.step * rate, self._least_pitch(measured))
        self.pitch = self.limiter.pitch_in_range(self.pitch)
        self.move(demands, self.pitch + (1.0 - final) * MOMENT_GAIN * excess, self.top_torque)
        room = self.most_braking - demands.torque
        return 1.0 if room >= self.full_brake else max(room / self.full_brake, LEAST_BRAKE)

    def _least_pitch(self, measured: Signals) -> float:
        least = self.limiter.pitch_min
        for place in range(len(self.is_faulty)):
            self.is_suspect[place] = self.is_suspect[place] or self.is_faulty[place]
            if self.is_suspect[place]:
                least = max(
                    least, measured.pitch[place] if place < ROTOR else self.limiter.pitch_max
                )
        return least
