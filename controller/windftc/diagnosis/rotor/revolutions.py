"""The means and the once-per-revolution parts of the loads, for each revolution."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass, Notch
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADE_SPACING, BLADES, TURN, Demands, Signals, wrapped
from windftc.diagnosis.rotor.aerodynamics import model_of

# The columns of a revolution's row. The first five have one for each blade.
OUT_OF_PLANE: Final = 0
IN_PLANE: Final = 3
PITCH: Final = 6
DEMAND: Final = 9
FLUCTUATION: Final = 12  # the square of the out-of-plane moment's fast part
WEIGHT: Final = 15  # the amplitude that gravity gives a blade's in-plane moment
SPEED: Final = 16  # the rotor's
MEAN_TORQUE: Final = 17
# The others are phasors, as a real and an imaginary part: A·sin(ψ + φ) gives A·exp(iφ). A blade b
# (from 0) whose weight has an amplitude w too much adds w·exp(i·b·120°) to the first and the third.
UNEVEN_IN_PLANE: Final = 18
UNEVEN_OUT_OF_PLANE: Final = 20
TORQUE: Final = 22  # on the rotor: the generator's, and what accelerates the drivetrain
THRUST_MOMENT: Final = 24  # the sum of the out-of-plane moments
TILT_MOMENT: Final = 26
COLLECTIVE: Final = 28
FORE_AFT: Final = 30  # the two accelerations have passed a notch at the tower's own frequency
SIDEWAYS: Final = 32
COLUMNS: Final = 34

FLUCTUATION_CORNER: Final = 0.4  # of the rated speed; it keeps once per revolution, not slow gusts
NOTCH_WIDTH: Final = 1.4  # what is left is the motion of a tower with a damping ratio of 0.7


class Revolutions(Part):
    """Averages over the azimuth, under a triangle that spans two revolutions.

    That rejects every harmonic of the rotor, as one revolution would. It also lets far less of
    the blades' own ringing through. The uneven phasor of moments M_b is the mean of
    Σ 2·M_b·(sin θ_b - i·cos θ_b), with θ_b = ψ + b·240°. It is 0 for what the blades do alike.
    """

    state: ClassVar[tuple[str, ...]] = (
        *("closing", "opening", "closing_weight", "opening_weight", "progress", "closed"),
        *("azimuth", "speed", "slow", "fore_aft", "sideways"),
    )

    def __init__(self, nominal: Nominal, step: float) -> None:
        model = model_of(nominal)
        self.gear_ratio = nominal.gear_ratio
        self.inertia_per_step = nominal.drivetrain.inertia / step
        corner = FLUCTUATION_CORNER * nominal.rated_speed / nominal.gear_ratio
        self.slow = [LowPass(corner, step) for _ in range(BLADES)]
        self.fore_aft, self.sideways = Notch(NOTCH_WIDTH, step), Notch(NOTCH_WIDTH, step)
        self.fore_aft_frequency = model.tower.frequency
        self.sideways_frequency = TURN * model.sideways_hz
        # The sums of the row that ends with this revolution, and of the row that begins with it.
        self.closing, self.opening = [0.0] * COLUMNS, [0.0] * COLUMNS
        self.closing_weight = self.opening_weight = 0.0
        self.falling = self.rising = 0.0  # this sample's weight in each
        self.progress = 0.0  # through this revolution, from 0 to 1
        self.closed = 0  # revolutions since the last `restart`
        self.azimuth = self.speed = 0.0  # of the sample before

    def restart(self, measured: Signals) -> None:
        self.progress, self.closed = 0.0, 0
        self.azimuth, self.speed = measured.azimuth, measured.generator_speed / self.gear_ratio
        for blade in range(BLADES):
            self.slow[blade].value = measured.out_of_plane_moment[blade]
        if self.opening_weight != 0.0:
            self.opening, self.opening_weight = [0.0] * COLUMNS, 0.0

    def update(self, measured: Signals, last: Demands, torque: float) -> list[float] | None:
        """Take the generator's torque from a source that is sound. Return a row when one ends."""
        turned = wrapped(measured.azimuth - self.azimuth)
        speed = measured.generator_speed / self.gear_ratio
        self.progress += turned / TURN
        row = self._close() if self.progress >= 1.0 else None
        self.rising = speed * max(self.progress, 0.0)
        self.falling = speed - self.rising
        self.opening_weight += self.rising
        self.closing_weight += self.falling

        torque = self.gear_ratio * torque + self.inertia_per_step * (speed - self.speed)
        midway = self.azimuth + 0.5 * turned  # to which that change of speed belongs
        self._add(SPEED, speed)
        self._add(MEAN_TORQUE, torque)
        self._add_phasor(TORQUE, torque, math.sin(midway), math.cos(midway))
        self._add_loads(measured, last)
        self.azimuth, self.speed = measured.azimuth, speed
        return row

    def _close(self) -> list[float] | None:
        is_whole = self.closed > 0 and self.closing_weight > 0.0
        row = [total / self.closing_weight for total in self.closing] if is_whole else None
        self.closing, self.closing_weight = self.opening, self.opening_weight
        self.opening, self.opening_weight = [0.0] * COLUMNS, 0.0
        self.progress -= 1.0
        self.closed += 1
        return row

    def _add_loads(self, measured: Signals, last: Demands) -> None:
        azimuth = measured.azimuth
        weight = thrust = tilt = 0.0
        for blade in range(BLADES):
            out, within = measured.out_of_plane_moment[blade], measured.in_plane_moment[blade]
            fast = out - self.slow[blade].update(out)
            self._add(OUT_OF_PLANE + blade, out)
            self._add(IN_PLANE + blade, within)
            self._add(PITCH + blade, measured.pitch[blade])
            self._add(DEMAND + blade, last.pitch[blade])
            self._add(FLUCTUATION + blade, fast * fast)
            angle = azimuth + blade * BLADE_SPACING
            weight += 2.0 / BLADES * within * math.sin(angle)
            tilt += out * math.cos(angle)
            thrust += out
            angle += blade * BLADE_SPACING
            sine, cosine = math.sin(angle), math.cos(angle)
            self._add_phasor(UNEVEN_IN_PLANE, within, sine, -cosine)
            self._add_phasor(UNEVEN_OUT_OF_PLANE, out, sine, -cosine)
        fore_aft = self.fore_aft.update(measured.fore_aft_acceleration, self.fore_aft_frequency)
        sideways = self.sideways.update(measured.sideways_acceleration, self.sideways_frequency)
        sine, cosine = math.sin(azimuth), math.cos(azimuth)
        self._add(WEIGHT, weight)
        self._add_phasor(THRUST_MOMENT, thrust, sine, cosine)
        self._add_phasor(TILT_MOMENT, tilt, sine, cosine)
        self._add_phasor(COLLECTIVE, measured.mean_pitch(), sine, cosine)
        self._add_phasor(FORE_AFT, fore_aft, sine, cosine)
        self._add_phasor(SIDEWAYS, sideways, sine, cosine)

    def _add_phasor(self, column: int, value: float, sine: float, cosine: float) -> None:
        self._add(column, 2.0 * value * sine)
        self._add(column + 1, 2.0 * value * cosine)

    def _add(self, column: int, value: float) -> None:
        self.opening[column] += self.rising * value
        self.closing[column] += self.falling * value
