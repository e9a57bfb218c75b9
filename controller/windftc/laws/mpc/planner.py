"""The MPC's work in each period: one step of a Kalman filter, and one quadratic programme."""

import daqp
import numpy as np

from windftc.laws.base import Loop, Setup
from windftc.laws.mpc.design import Design
from windftc.laws.mpc.plant import DEMAND, HUB, PITCH, SIZE, SPEED, TORQUE, WIND, Plant
from windftc.laws.mpc.settings import MpcSettings

WIND_SPACING = 0.5  # m/s between the designs
LOWEST_WIND, HIGHEST_WIND = 2.0, 32.0
UNSCHEDULED_WIND = 18.0  # the mean wind of the thesis's experiments

Pair = tuple[float, float]


class Planner:
    """It keeps no state of the run. The estimate is a list in the order of `mpc.plant`."""

    def __init__(self, settings: MpcSettings, setup: Setup, period: float) -> None:
        self.settings, self.setup, self.period = settings, setup, period
        self.plant = Plant(setup)
        # Near rated wind the pitch hardly moves the torque, and a plan for there would be timid.
        self.lowest_planned = self.plant.rated_wind + 1.0
        self.designs: dict[int, Design] = {}

    def first_estimate(self, speed: float, pitch: float, torque: float) -> list[float]:
        state = np.zeros(SIZE)
        state[[SPEED, PITCH, DEMAND, TORQUE]] = speed, pitch, pitch, torque
        state[WIND] = self.plant.balancing_wind(speed, pitch, torque)
        state[HUB] = self.plant.air_loads(state)[1] / self.plant.stiffness
        return [float(value) for value in state]

    def observe(
        self, estimate: list[float], moves: Pair, measurements: Pair, has_motion: bool = True
    ) -> list[float]:
        """Predict with the nonlinear rotor, and correct with the gain for the present wind."""
        state = np.array(estimate)
        design = self._design(state[WIND])
        remainder = design.remainder(state)
        after = design.transition @ state + design.forcing @ (
            *np.divide(moves, self.period),
            *remainder,
        )
        expected = design.sensing @ (*(state + after) / 2, *remainder)
        surprise = measurements - expected
        if not has_motion:  # its sensor has failed
            surprise[1] = 0.0
        after += design.gain @ surprise
        after[WIND] = min(max(after[WIND], LOWEST_WIND), 2 * HIGHEST_WIND)
        return [float(value) for value in after]

    def plan(self, estimate: list[float], loop: Loop) -> Pair | None:
        """Return the rates of the pitch and the torque, or None if the solve fails."""
        state, limits = np.array(estimate), self.setup.limits
        wind = state[WIND]
        at_fine_pitch = state[DEMAND] < limits.pitch_min + 1e-6
        if at_fine_pitch and wind < self.plant.rated_wind and state[SPEED] < loop.set_speed:
            return 0.0, 0.0
        scheduled = max(wind, self.lowest_planned) if self.settings.scheduled else UNSCHEDULED_WIND
        design = self._design(scheduled)
        programme = design.programme
        known = programme.parameters(state, design.remainder(state), loop.set_speed, loop.set_power)
        shift = programme.shift @ known
        moves, _, outcome, _ = daqp.solve(
            programme.hessian,
            programme.gradient @ known,
            programme.constraints,
            programme.upper - shift,
            programme.lower - shift,
            iter_limit=self.settings.max_iterations,
        )
        if outcome < 1 or not np.isfinite(moves).all():
            return None
        return programme.first_rates(moves)

    def _design(self, wind: float) -> Design:
        """Each design is made when it is first needed."""
        index = round(min(wind, HIGHEST_WIND) / WIND_SPACING)
        if index not in self.designs:
            self.designs[index] = Design(
                self.plant, index * WIND_SPACING, self.settings, self.setup, self.period
            )
        return self.designs[index]
