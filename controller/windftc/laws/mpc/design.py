"""The MPC's Kalman filter and quadratic programme, for one wind speed."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm, solve_discrete_are

from windftc.core.units import DEGREE
from windftc.laws.base import Setup
from windftc.laws.mpc.plant import (
    DEMAND,
    HUB,
    HUB_VELOCITY,
    SIZE,
    SPEED,
    TORQUE,
    WAVE,
    WIND,
    Array,
    Plant,
)
from windftc.laws.mpc.settings import MpcSettings

# The filter's noises, as standard deviations: of each state's change in a second, and of the
# measurements. Those of the measurements stand mostly for the modes that the plant leaves out.
# They are the 5 MW turbine's, and the forces and the speed scale with another's thrust and speed.
WAVE_CHANGE = 1.5e5  # N, on the barge
FORCE_NOISE = 3e4  # N
SPEED_NOISE = 0.15  # rad/s
PLATFORM_RATE_NOISE = 5e-4  # rad/s
ACCELERATION_NOISE = 0.05  # m/s²

BLOCKS = 9  # of the horizon; the rates are held within each, and the first is one period long
SLACK_WEIGHT = 1e3  # on passing an output's limit, against 1 on the relative speed error
UNBOUNDED = 1e30

# A programme's parameters are the state, and then these.
REMAINDERS, SET_SPEED, SET_POWER = slice(SIZE, SIZE + 2), SIZE + 2, SIZE + 3
PARAMETERS = SIZE + 4
FIXED_WAVE_SHARE = 0.1  # of FORCE_NOISE; a fixed tower hardly feels the waves


def discretise(a: Array, b: Array, period: float) -> tuple[Array, Array]:
    whole = expm(period * np.block([[a, b], [np.zeros((b.shape[1], SIZE + b.shape[1]))]]))
    return whole[:SIZE, :SIZE], whole[:SIZE, SIZE:]


class Design:
    def __init__(
        self, plant: Plant, wind: float, settings: MpcSettings, setup: Setup, period: float
    ) -> None:
        self.plant, self.settings, self.setup, self.period = plant, settings, setup, period
        self.slopes = plant.load_slopes(plant.operating_state(wind))
        self.a, self.b = plant.linearise(self.slopes, settings.wave_period)
        self.transition, self.forcing = discretise(self.a, self.b, period)
        # The speed and the motion, from the state and the remainders.
        pick = np.eye(SIZE + 2)
        acceleration = np.append(self.a[HUB_VELOCITY], self.b[HUB_VELOCITY, 2:])
        motion = (
            plant.platform_pitch * pick[HUB_VELOCITY]
            if plant.floats
            else plant.top_motion * acceleration
        )
        self.sensing = np.array([pick[SPEED], motion])
        self.gain = self._kalman_gain()

    def remainder(self, state: Array) -> Array:
        return self.plant.air_loads(state) - self.slopes @ state

    @cached_property
    def programme(self) -> "Programme":
        return Programme(self)

    def _kalman_gain(self) -> Array:
        """Return the steady gain. The pitch and the torque are known, so it leaves them alone."""
        thrust, speed = self.setup.scales.thrust, self.setup.scales.generator_speed
        force, wave = thrust * FORCE_NOISE, thrust * WAVE_CHANGE
        change = np.zeros(SIZE)
        change[WIND] = self.settings.wind_change
        change[HUB_VELOCITY] = force / self.plant.mass
        change[WAVE] = wave if self.plant.floats else FIXED_WAVE_SHARE * force
        motion_noise = PLATFORM_RATE_NOISE if self.plant.floats else ACCELERATION_NOISE
        unknown = [WIND, SPEED, HUB, HUB_VELOCITY, WAVE, WAVE + 1]
        scale = np.array([1, speed, 1, 1, wave, wave])  # keeps the equation well posed
        transition = self.transition[np.ix_(unknown, unknown)] * scale / scale[:, None]
        sensing = self.sensing[:, unknown] * scale
        noise = np.diag([speed * SPEED_NOISE, motion_noise]) ** 2
        disturbance = self.period * np.diag(change[unknown] / scale) ** 2
        spread = solve_discrete_are(transition.T, sensing.T, disturbance, noise)
        gain = np.zeros((SIZE, 2))
        gain[unknown] = (
            scale[:, None]
            * np.linalg.solve(sensing @ spread @ sensing.T + noise, sensing @ spread).T
        )
        return gain


class Programme:
    """Minimise z'Hz/2 + (gradient·p)'z, with lower ≤ [z; constraints·z] + shift·p ≤ upper.

    Tutivén (2018), eqs. 8.6 to 8.8. z holds the pitch rate in each block, then the torque rate if
    that is planned too, each over its limit, and last a slack for each limited output. The limits
    on the demands are hard. Those on the outputs are soft, since a gust can break any of them.
    """

    def __init__(self, design: Design) -> None:
        plant, settings, limits = design.plant, design.settings, design.setup.limits
        self.rated_speed, self.rated_torque = plant.ratings.generator_speed, plant.rated_torque
        self.plans_torque = design.setup.torque_law == "mpc"
        self.rate_limits = (limits.pitch_rate, limits.torque_rate)
        lengths = _block_lengths(max(round(settings.horizon / design.period), BLOCKS))
        moves = BLOCKS * (1 + self.plans_torque)
        size = moves + 2

        # Below, a row stands for a quantity that is linear in [z, p].
        states = self._predict(design, np.repeat(np.arange(BLOCKS), lengths), size)
        pick = np.eye(size + PARAMETERS)
        speed = states[:, SPEED] / self.rated_speed
        platform_rate = plant.platform_pitch * states[:, HUB_VELOCITY]
        speed_error = speed - pick[size + SET_SPEED] + settings.platform_gain * platform_rate
        power_error = speed + states[:, TORQUE] / self.rated_torque - pick[size + SET_POWER]
        outputs = [(1.0, speed_error), (settings.motion_weight, states[:, HUB_VELOCITY])]
        outputs += [(settings.power_weight, power_error)] * self.plans_torque
        spans = np.ones(len(states))
        spans[-1] += settings.terminal_weight / design.period
        cost = sum(weight * rows.T @ (spans[:, None] * rows) for weight, rows in outputs)
        rate_weights = [settings.pitch_rate_weight, settings.torque_rate_weight]
        effort = np.outer(rate_weights, lengths).ravel()[:moves]
        cost += np.diag([*effort, SLACK_WEIGHT, SLACK_WEIGHT, *np.zeros(PARAMETERS)])
        cost = cost / cost[0, 0]
        self.hessian = np.ascontiguousarray(cost[:size, :size])
        self.gradient = cost[:size, size:]

        ends = np.cumsum(lengths) - 1
        bounded = [(states[ends, DEMAND], limits.pitch_min, limits.pitch_max)]
        if self.plans_torque:
            highest = limits.torque_max / self.rated_torque
            bounded.append((states[ends, TORQUE] / self.rated_torque, 0.0, highest))
        bounded.append((speed[1::2] - pick[moves], -UNBOUNDED, settings.speed_max))
        if plant.floats:
            lean, most = (
                plant.platform_pitch * states[1::2, HUB],
                settings.platform_max_deg * DEGREE,
            )
            bounded.append((lean - pick[moves + 1], -UNBOUNDED, most))
            bounded.append((lean + pick[moves + 1], -most, UNBOUNDED))
        rows = np.vstack([rows for rows, _, _ in bounded])
        counts = [len(rows) for rows, _, _ in bounded]
        self.constraints = np.ascontiguousarray(rows[:, :size])
        self.shift = np.vstack([np.zeros((moves, PARAMETERS)), rows[:, size:]])
        # The slacks have no bounds of their own, so the simple bounds stop before them.
        self.lower = np.append(-np.ones(moves), np.repeat([b[1] for b in bounded], counts))
        self.upper = np.append(np.ones(moves), np.repeat([b[2] for b in bounded], counts))

    def parameters(self, state: Array, remainder: Array, speed: float, power: float) -> Array:
        """The relative power is taken as the sum of speed and torque, made exact at `state`."""
        spin, torque = state[SPEED] / self.rated_speed, state[TORQUE] / self.rated_torque
        wanted = power / (self.rated_speed * self.rated_torque) + spin + torque - spin * torque
        return np.array([*state, *remainder, speed / self.rated_speed, wanted])

    def first_rates(self, moves: Array) -> tuple[float, float]:
        torque = moves[BLOCKS] if self.plans_torque else 0.0
        return float(moves[0] * self.rate_limits[0]), float(torque * self.rate_limits[1])

    def _predict(self, design: Design, blocks: NDArray[np.int_], size: int) -> Array:
        """Return the state after each period of the horizon."""
        a, b = design.a.copy(), design.b.copy()
        if design.setup.torque_law not in ("mpc", "constant"):  # the torque law holds the power
            a[TORQUE], b[TORQUE] = (
                -self.rated_torque / self.rated_speed * m[SPEED] for m in (a, b)
            )
        transition, forcing = discretise(a, b, design.period)
        pick = np.eye(size + PARAMETERS)
        state, states = pick[size : size + SIZE], []
        for block in blocks:
            torque_rate = self.plans_torque * pick[block + BLOCKS]
            rates = np.array([pick[block], torque_rate]) * np.array(self.rate_limits)[:, None]
            state = transition @ state + forcing @ np.vstack([rates, pick[size:][REMAINDERS]])
            states.append(state)
        return np.array(states)


def _block_lengths(periods: int) -> NDArray[np.int_]:
    """Split the horizon into blocks that grow steadily from one period."""
    shares = np.cumsum(np.arange(BLOCKS)) / np.arange(BLOCKS).sum()
    ends: NDArray[np.int_] = np.rint(shares * (periods - BLOCKS)).astype(int) + np.arange(
        1, BLOCKS + 1
    )
    return np.diff(ends, prepend=0)
