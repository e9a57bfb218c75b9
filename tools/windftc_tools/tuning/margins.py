"""The stability margins of the pitch and torque loops, by python-control.

The plant has the rotor's speed, the drivetrain's mode, the tower's and a floater's fore-aft modes,
the pitch actuator with its delay, and the converter. Its blades do not flap, and its wake is
always in balance. Each loop is broken at its actuator, with the other one closed.
"""

from typing import Any, NamedTuple

import numpy as np

from windftc.case.schema import ControllerCase
from windftc.core.description import Rotor
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.tuning.linear_law import (
    ACCELERATION,
    INPUTS,
    OUTPUTS,
    PITCH,
    PITCH_DEMAND,
    PLATFORM_RATE,
    SPEED,
    TORQUE,
    TORQUE_DEMAND,
    LinearLaw,
    Steady,
)

LOOPS = ("pitch", "torque")
# A margin under these is poor. The modulus margin is the least distance of L from -1, and 0.4 of
# it assures 4.4 dB and 23°.
LEAST_MODULUS = 0.4
LEAST_PHASE_DEG = 30.0
LEAST_GROWTH = 1e-4  # 1/s; slower growth is the rounding of a state that rests
LEAST_GAIN = 1e-3  # of a loop that acts at all
FREQUENCIES = np.geomspace(2e-3, 60.0, 500)  # rad/s
AROUND_A_MODE = np.linspace(0.9, 1.1, 81)


class Margins(NamedTuple):
    """Of one loop. The gain may change either way, and the phase too. Infinity is no limit."""

    gain_db: float
    phase_deg: float
    modulus: float
    frequency: float  # at which L comes nearest to -1, rad/s

    @property
    def is_poor(self) -> bool:
        return self.modulus < LEAST_MODULUS or self.phase_deg < LEAST_PHASE_DEG


class Stability(NamedTuple):
    steady: Steady
    growth: complex | None  # the closed loop's fastest growing pole, 1/s
    loops: dict[str, Margins]  # of those that act in this wind

    @property
    def is_sound(self) -> bool:
        return self.growth is None and not any(loop.is_poor for loop in self.loops.values())


def stability_of(case: ControllerCase, step: float, law: LinearLaw) -> Stability:
    import control

    assert case.known_model is not None
    model = case.known_model
    # The demands are counted in rad and in rated torques, which keeps the matrices well scaled.
    units = np.array([1.0, case.ratings.torque])
    plant = control.ss(*_plant(case, law.steady, units)).sample(step)
    delay = round(case.actuators.value_of("delay") / step) if case.actuators.kind != "host" else 0
    lags = (1 + delay, 1)  # a host applies a demand a step after its measurements
    waits = control.append(*(control.ss(control.tf([1], [1] + [0] * n, step)) for n in lags))
    laws = control.ss(law.a, law.b, law.c / units[:, None], law.d / units[:, None], step)
    around = _balanced(laws * plant * waits)

    poles = np.log(control.feedback(around, np.eye(OUTPUTS), sign=1).poles() + 1e-300j) / step
    fastest = poles[poles.real.argmax()]
    modes = [mode.frequency_hz for mode in (model.tower, model.platform, model.shaft) if mode]
    omega = np.union1d(FREQUENCIES, 2 * np.pi * np.outer(modes, AROUND_A_MODE))
    omega = omega[omega < np.pi / step]
    response = around(np.exp(1j * omega * step))
    loops = {}
    for one, name in enumerate(LOOPS):
        other = 1 - one
        through = response[one, other] * response[other, one] / (1 - response[other, other])
        loop = -(response[one, one] + through)
        if np.abs(loop).max() > LEAST_GAIN:
            loops[name] = _margins(loop, omega)
    return Stability(law.steady, complex(fastest) if fastest.real > LEAST_GROWTH else None, loops)


def _balanced(system: Any) -> Any:
    import control
    from scipy.linalg import matrix_balance

    a, (scale, _) = matrix_balance(system.A, permute=False, separate=True)
    return control.ss(a, system.B / scale[:, None], system.C * scale, system.D, system.dt)


def _margins(loop: Any, omega: Array) -> Margins:
    import control

    found = control.stability_margins(control.frd(loop, omega, smooth=True), returnall=True)
    gains, phases = np.abs(20 * np.log10(found[0])), np.abs(found[1])
    nearest = np.abs(1 + loop).argmin()
    return Margins(
        float(gains.min(initial=np.inf)),
        float(phases.min(initial=np.inf)),
        float(np.abs(1 + loop[nearest])),
        float(omega[nearest]),
    )


def _plant(case: ControllerCase, steady: Steady, units: Array) -> tuple[Array, ...]:
    """Return A, B, C and D, from the two demands to the laws' measurements."""
    model, actuators, ratio = case.known_model, case.actuators, case.drivetrain.gear_ratio
    assert model is not None
    modes = [mode for mode in (model.tower, model.platform) if mode]
    is_ideal, has_converter = actuators.kind == "ideal", not actuators.passes_through
    size = 1 + 2 * (len(modes) + bool(model.shaft) + (not is_ideal)) + has_converter
    # Each quantity is a row over the states and the two demands. `rates` collects their slopes.
    rows = np.eye(size + OUTPUTS)
    states, rates = iter(rows[:size]), np.zeros((size, size + OUTPUTS))

    def swing(pair: tuple[Array, Array], frequency: float, damping: float, push: Array) -> Array:
        place, velocity = pair
        acceleration = push - 2 * damping * frequency * velocity - frequency**2 * place
        rates[place.argmax()], rates[velocity.argmax()] = velocity, acceleration
        return np.asarray(acceleration)

    pitch, torque = rows[size + PITCH_DEMAND], rows[size + TORQUE_DEMAND]
    if not is_ideal:
        pair, frequency = (next(states), next(states)), actuators.natural_frequency
        swing(pair, frequency, actuators.damping_ratio, frequency**2 * pitch)
        pitch = pair[0]
    if has_converter:
        demand, torque = torque, next(states)
        rates[torque.argmax()] = actuators.converter_bandwidth * (demand - torque)
    torque = units[TORQUE_DEMAND] * torque

    rotor_speed, pairs = next(states), [(next(states), next(states)) for _ in modes]
    wind = -sum(velocity for _, velocity in pairs)
    driving, thrust = _load_slopes(case, steady) @ np.array([wind, rotor_speed, pitch])
    rates[rotor_speed.argmax()] = (driving - ratio * torque) / case.drivetrain.inertia
    outputs = np.zeros((INPUTS, size + OUTPUTS))
    outputs[[SPEED, PITCH, TORQUE]] = ratio * rotor_speed, pitch, torque
    for mode, pair in zip(modes, pairs, strict=True):
        acceleration = swing(pair, mode.frequency, mode.damping_ratio, thrust / mode.mass)
        outputs[ACCELERATION] += mode.top_motion * acceleration
        outputs[PLATFORM_RATE] += mode.platform_pitch * pair[1]
    if shaft := model.shaft:
        pair = (next(states), next(states))
        swing(pair, 2 * np.pi * shaft.frequency_hz, shaft.damping_ratio, -torque / shaft.inertia)
        outputs[SPEED] += pair[1]
    return (*np.hsplit(rates, [size]), *np.hsplit(outputs, [size]))


def _load_slopes(case: ControllerCase, steady: Steady) -> Array:
    """Return the torque's and the thrust's slopes by the wind, the rotor's speed and the pitch."""
    assert case.known_model is not None
    rotor = Rotor(case.known_model, case.drivetrain.rotor_radius)
    point = np.array([steady.wind, steady.speed / case.drivetrain.gear_ratio, steady.pitch])
    nudges = np.diag([0.03 * point[0], 0.03 * point[1], DEGREE / 2])  # half a cell of the tables
    return np.array(
        [
            [(load(*point + nudge) - load(*point - nudge)) / (2 * nudge.sum()) for nudge in nudges]
            for load in (rotor.torque, rotor.thrust)
        ]
    )
