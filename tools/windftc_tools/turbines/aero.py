"""Blade-element momentum theory for the rotor, and the steady operating points that follow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windftc.assembly import setup_for
from windftc.case.schema import ControllerCase
from windftc.core.cache import cached
from windftc.core.signals import BLADES, Signals
from windftc.core.units import DEGREE
from windftc.laws.base import Loop
from windftc.laws.baseline_torque import BaselineTorque
from windftc.laws.production.operating_curve import OperatingCurve
from windftc.own.control_settings import OWN_LAWS
from windftc_tools.arrays import Array
from windftc_tools.turbines.model import Model

# An element's inflow ratio is axial / (axial + tangential) speed: 0 in still air, 1 at standstill.
INFLOW_RATIOS = np.linspace(0.0, 1.0, 161)
PITCHES = np.linspace(-5.0, 90.0, 96) * DEGREE
ANGLES = np.linspace(-180.0, 180.0, 721) * DEGREE  # of the inflow, less the pitch

TYPICAL_SKEW = 0.1  # rad
# AeroDyn's defaults: separation lags by T_p + T_f0 half chords, and not at all in deep stall.
SEPARATION_LAG = 1.7 + 3.0
DEEP_STALL = (40.0 * DEGREE, 45.0 * DEGREE)
# AeroDyn lets the chordwise force reverse by this share of that of attached flow.
CHORDWISE_OFFSET = 0.2
FASTEST_IDLING = 2.0  # tip-speed ratio; a rotor that turns faster has a wake


@dataclass(frozen=True)
class Elements:
    """The blade's elements. With an equilibrium wake, their forces depend on two numbers alone.

    `forces[element, pitch, inflow ratio]` holds the normal and the tangential force, their change
    per radian of the wake's skew, and their gain from separated to attached flow, all over the
    squared relative speed of the free air. Then come the steady share of attached flow, and a 0.

    `wake` has the same shape. It holds the axial and the tangential speed that the wake induces,
    and the first one's change per radian of skew, over the relative speed. The rest are 0.
    """

    radii: Array
    forces: NDArray[np.float32]
    wake: NDArray[np.float32]


@dataclass(frozen=True)
class OperatingPoint:
    rotor_speed: float
    pitch: float
    thrust: float


class Airflow(NamedTuple):
    """An airfoil's steady coefficients. In Øye's model of dynamic stall, the share of the flow that
    is attached lags its steady value, and the lift changes by the difference times `lift_gain`."""

    lift: Array
    drag: Array
    lift_gain: Array
    attached: Array


@lru_cache(maxsize=16)
def blade_elements(model: Model) -> Elements:
    # The root and the tip carry no load, and the other nodes share the span between them.
    nodes = model.figures.rotor.hub_radius + model.blade_aero["span"]

    def make(folder: Path, _: Path) -> None:
        forces, wake = zip(
            *(_tables(model, node) for node in range(1, len(nodes) - 1)), strict=True
        )
        np.save(folder / "forces.npy", np.array(forces, np.float32))
        np.save(folder / "wake.npy", np.array(wake, np.float32))

    folder = cached("rotor", [Path(__file__), model.rotor_digest], make)
    return Elements(
        nodes[1:-1], np.load(folder / "forces.npy"), np.load(folder / "wake.npy", mmap_mode="r")
    )


def bare_polars(model: Model, rotor_speed: float = 0.0) -> Array:
    """Return `[element, angle]`: the four values of `Airflow`, with forces over the squared speed.

    They have no wake, and serve where momentum theory fails: for a slow rotor, or reversed flow.
    `rotor_speed` gives the Mach number.
    """
    sections = model.blade_aero
    polars = []
    for node in range(1, len(sections) - 1):
        attack = (ANGLES - sections[node]["twist_deg"] * DEGREE + np.pi) % (2 * np.pi) - np.pi
        *forces, attached = _steady_airflow(model, node, attack, rotor_speed)
        polars.append(np.transpose([*np.multiply(forces, _force_factor(model, node)), attached]))
    return np.array(polars)


def unsteady_areas(model: Model) -> list[float]:
    """Return half the air's density times each element's area, or 0 where its lift is steady."""
    names, airfoils = model.blade_aero["airfoil"], model.figures.airfoils
    return [
        _force_factor(model, node) * (airfoils[names[node]]["C_nalpha"] != 0)
        for node in range(1, len(names) - 1)
    ]


def _force_factor(model: Model, node: int) -> float:
    """Return half the air's density, times the area of the element around a node."""
    before, section, after = model.blade_aero[node - 1 : node + 2]
    width = (after["span"] - before["span"]) / 2 / np.cos(model.blade_line()[1][node])
    return float(0.5 * model.figures.air.density * section["chord"] * width)


def _tables(model: Model, node: int) -> tuple[Array, Array]:
    """Solve the momentum balance for the inflow angle by bisection (Ning, 2014).

    As in AeroDyn, it has Prandtl's tip and hub losses, and Buhl's correction at high induction.
    Return the element's share of `Elements.forces` and of `Elements.wake`.
    """
    rotor, air, section = model.figures.rotor, model.figures.air, model.blade_aero[node]
    tip_radius = rotor.hub_radius + model.blade_aero["span"][-1] if model.deck else rotor.tip_radius
    polar = model.polars[section["airfoil"]]
    radius = rotor.hub_radius + section["span"]
    solidity = BLADES * section["chord"] / (2 * np.pi * radius)
    setting = PITCHES[:, None] + section["twist_deg"] * DEGREE
    axial = np.clip(INFLOW_RATIOS, 1e-3, 1 - 1e-3)
    tangential = 1 - axial
    tip = BLADES / 2 * (tip_radius - radius) / radius if air.tip_loss else np.inf
    has_hub_loss = air.hub_loss and rotor.hub_radius > 0
    hub = BLADES / 2 * (radius - rotor.hub_radius) / rotor.hub_radius if has_hub_loss else np.inf

    def coefficient(name: str, inflow: Array) -> Array:
        return np.asarray(np.interp((inflow - setting) / DEGREE, polar["angle_deg"], polar[name]))

    def balance(inflow: Array) -> tuple[Array, Array]:
        """Return the residual, and the relative speed after induction."""
        sin, cos, lift = np.sin(inflow), np.cos(inflow), coefficient("lift", inflow)
        drag = coefficient("drag", inflow) if air.drag_slows or air.drag_swirls else 0.0
        loss = (2 / np.pi) ** 2 * np.arccos(np.exp(-tip / sin)) * np.arccos(np.exp(-hub / sin))
        k = solidity * (lift * cos + air.drag_slows * drag * sin) / (4 * loss * sin**2)
        load = 2 * loss * np.maximum(k, 2 / 3)
        buhl = (load - 10 / 9 + loss - np.sqrt(load - loss * (4 / 3 - loss))) / (
            load - 25 / 9 + 2 * loss
        )
        slowing = np.where(k <= 2 / 3, 1 + k, 1 / (1 - buhl))  # 1/(1 - axial induction)
        driving = air.has_swirl * (lift - air.drag_swirls * drag * cos / sin)
        swirl = cos - solidity * driving / (4 * loss)  # cos/(1 + tangential induction)
        residual = tangential * sin * slowing - axial * swirl
        # Axial and tangential balance each give the speed. Least squares avoids either's 0/0.
        speed = (axial * sin * slowing + tangential * swirl) / ((sin * slowing) ** 2 + swirl**2)
        return residual, speed

    low = np.full((len(PITCHES), len(INFLOW_RATIOS)), 1e-4)
    high = np.full_like(low, 0.6 * np.pi)
    is_at_end = min(tip, hub) == 0
    if not air.has_wake or is_at_end:  # AeroDyn lets no air through where the loss is total
        through = np.broadcast_to(axial * (not air.has_wake), low.shape)
        along = np.broadcast_to(tangential, low.shape)
    else:
        for _ in range(30):
            inflow = (low + high) / 2
            residual, speed = balance(inflow)
            low, high = np.where(residual < 0, inflow, low), np.where(residual < 0, high, inflow)
        through, along = speed * np.sin(inflow), speed * np.cos(inflow)

    def airflow(through: Array, along: Array) -> Airflow:
        return _steady_airflow(model, node, np.arctan2(through, along) - setting, air.typical_speed)

    def forces(through: Array, along: Array, lift: Array, drag: Array | float) -> Array:
        """Return the normal and driving force in the wind after induction."""
        pressure = _force_factor(model, node) * np.hypot(through, along)
        parts = np.stack([lift * along + drag * through, lift * through - drag * along], axis=-1)
        return np.asarray(parts * (pressure / (axial**2 + tangential**2))[..., None])

    # In a skewed wake the downwind side of the disc has more induction (Pitt and Peters, 1981).
    induction = 1 - through / axial
    extra = air.skew_factor / 2 * radius / rotor.tip_radius * induction * (1 + 0.6 * induction)
    extra *= not is_at_end
    skewed = (through + sign * TYPICAL_SKEW * extra * axial for sign in (1, -1))
    less, more = (forces(each, along, *airflow(each, along)[:2]) for each in skewed)
    steady = airflow(through, along)
    columns = [
        forces(through, along, steady.lift, steady.drag),
        (more - less) / (2 * TYPICAL_SKEW),
        forces(through, along, steady.lift_gain, 0.0),
        np.stack([steady.attached, np.zeros_like(through)], axis=-1),
    ]
    table = np.concatenate(columns, axis=-1)
    wake = np.zeros_like(table)
    for column, induced in enumerate([axial - through, along - tangential, extra * axial]):
        wake[..., column] = induced / np.hypot(axial, tangential)
    return table, wake


def _steady_airflow(model: Model, node: int, attack: Array, rotor_speed: float) -> Airflow:
    """Return the coefficients at which AeroDyn's Beddoes-Leishman model comes to rest.

    They are not quite the polar's. The normal force cannot pass that of attached flow, and attached
    flow gains from compressibility. This is worth 4% of the power below rated wind.
    """
    section = model.blade_aero[node]
    polar, constants = model.polars[section["airfoil"]], model.figures.airfoils[section["airfoil"]]
    lift, drag = (
        np.interp(attack / DEGREE, polar["angle_deg"], polar[c]) for c in ("lift", "drag")
    )
    attached = constants["C_nalpha"] * (attack - constants["alpha0"] * DEGREE)
    normal = lift * np.cos(attack) + (drag - constants["Cd0"]) * np.sin(attack)
    ratio = np.divide(normal, attached, out=np.ones_like(normal), where=attached != 0)
    share_attached = np.clip(2 * np.sqrt(np.maximum(ratio, 0)) - 1, 0, 1) ** 2
    mach = rotor_speed * (model.figures.rotor.hub_radius + section["span"])
    mach /= model.figures.air.sound_speed
    change = attached * (share_attached * ((1 - mach**2) ** -0.5 - 1) - np.maximum(ratio - 1, 0))
    least_drag = np.minimum(drag, constants["Cd0"])
    # Kirchhoff's flow gives ratio = ((1 + √share)/2)², and the gain is (1 - ratio)/(1 - share).
    root = np.sqrt(np.clip(ratio, 0.25, 1))
    gain = attached * np.where(ratio > 0.25, (1 + root) / (4 * root), 1 - ratio)
    unsteady = np.interp(np.abs(attack), DEEP_STALL, [1, 0])
    if model.deck is None:
        lift = lift + change * np.cos(attack)
        drag = np.maximum(drag + change * np.sin(attack), least_drag)
    elif model.figures.air.is_leishman and constants["C_nalpha"]:
        circulatory = attached / np.sqrt(1 - mach**2)
        changes = _leishman_limits(attack, lift, drag - constants["Cd0"], circulatory)
        lift, drag = lift + unsteady * changes[0], drag + unsteady * changes[1]
    return Airflow(lift, drag, gain * unsteady, share_attached)


def _leishman_limits(
    attack: Array, lift: Array, drag: Array, circulatory: Array
) -> tuple[Array, Array]:
    """Return the changes of lift and drag when the normal force is held to that of attached flow,
    `circulatory`, and the chordwise force to the suction that goes with it.

    Our own rotor's tables estimate this from the normal force alone, which suits its airfoils.
    Others, and above all those whose Cd0 is 0, need both limits.
    """
    sin, cos = np.sin(attack), np.cos(attack)
    normal, chordwise = lift * cos + drag * sin, lift * sin - drag * cos
    suction = circulatory * np.tan(attack)
    normal_share, chordwise_share = (
        np.divide(force, limit, out=np.ones_like(force), where=limit != 0)
        for force, limit in ((normal, circulatory), (chordwise, suction))
    )
    more_normal = np.where((normal_share > 1) | (normal_share < 0), circulatory - normal, 0)
    kept = np.minimum(np.abs(chordwise_share + CHORDWISE_OFFSET) - CHORDWISE_OFFSET, 1)
    more_chordwise = kept * suction - chordwise
    return more_normal * cos + more_chordwise * sin, more_normal * sin - more_chordwise * cos


def rotor_loads(model: Model, wind: float, speed: float, pitch: float) -> tuple[float, float]:
    """Return the thrust and the torque of a rigid rotor in uniform wind."""
    elements, rotor = blade_elements(model), model.figures.rotor
    prebend, curve = (np.cos(pitch) * each[1:-1] for each in model.blade_line())
    cone = rotor.cone_deg * DEGREE
    facing, arms = np.cos(cone - curve), elements.radii * np.cos(cone) + prebend * np.sin(cone)
    axial = wind * facing * np.cos(rotor.tilt_deg * DEGREE)
    tangential = speed * arms
    row, to_next_row = _locate(np.asarray(pitch), PITCHES)
    columns, to_next_column = _locate(axial / (axial + tangential), INFLOW_RATIOS)
    each, forces = np.arange(len(columns)), elements.forces[..., :2]
    left, right = (
        (1 - to_next_row) * forces[each, row, side] + to_next_row * forces[each, row + 1, side]
        for side in (columns, columns + 1)
    )
    table = left + to_next_column[:, None] * (right - left)
    normal, driving = BLADES * table.T * (axial**2 + tangential**2)
    return float(normal @ facing), float(driving @ arms)


def _locate(values: Array, grid: Array) -> tuple[NDArray[np.intp], Array]:
    """Return the interval of `grid` that holds each value, and the fraction of the way along it."""
    index = np.searchsorted(grid[1:-1], values)
    return index, (values - grid[index]) / (grid[index + 1] - grid[index])


def operating_point(model: Model, case: ControllerCase, wind: float) -> OperatingPoint:
    """Return the steady state on the case's torque curve, where both engines start a run."""
    ratio, limits = model.figures.drivetrain.gear_ratio, case.limits
    if case.control.production and (described := case.known_model):
        point = OperatingCurve(case.control.production, setup_for(case, 1.0), described).at(wind)
        return OperatingPoint(point.speed / ratio, point.pitch, point.thrust)
    rated = case.ratings.generator_speed / ratio
    # Another's law on another's turbine has no curve that we know of, and starts on the ideal one.
    is_unknown = model.deck is not None and case.control.torque.kind in OWN_LAWS
    demand = (lambda _: case.ratings.torque) if is_unknown else _baseline_curve(case)

    def surplus(speed: float, pitch: float) -> float:
        torque = model.figures.drivetrain.efficiency * rotor_loads(model, wind, speed, pitch)[1]
        return torque - ratio * demand(speed * ratio)

    pitch = _last_surplus(lambda pitch: surplus(rated, pitch), limits.pitch_min, limits.pitch_max)
    speed = rated
    if pitch == limits.pitch_min and is_unknown:
        speeds = np.linspace(0.3 * rated, rated, 71).tolist()
        speed = max(speeds, key=lambda speed: speed * rotor_loads(model, wind, speed, pitch)[1])
    elif pitch == limits.pitch_min:
        speed = _last_surplus(lambda speed: surplus(speed, pitch), 0.3 * rated, rated)
    return OperatingPoint(speed, pitch, rotor_loads(model, wind, speed, pitch)[0])


def _baseline_curve(case: ControllerCase) -> Callable[[float], float]:
    setup = setup_for(case, 1.0)
    law, loop = BaselineTorque(case.control.torque, setup), Loop(setup, Signals(), 1.0)

    def demand(generator_speed: float) -> float:
        loop.speed = generator_speed
        return law.demand(loop)

    return demand


def feathered(model: Model, pitch: float, wind: float, is_turning: bool) -> OperatingPoint:
    """Return the state of a feathered rotor, at rest or at the speed at which it idles.

    One that would creep backwards starts at rest, since ElastoDyn refuses a negative speed.
    """
    radii, polars = blade_elements(model).radii, bare_polars(model)

    def loads(speed: float) -> tuple[float, float]:
        along = speed * radii
        angles = np.arctan2(wind, along) - pitch
        lift, drag = np.hypot(wind, along) * np.transpose(
            [
                [np.interp(angle, ANGLES, column, period=2 * np.pi) for column in polar.T[:2]]
                for angle, polar in zip(angles, polars, strict=True)
            ]
        )
        thrust, driving = lift * along + drag * wind, lift * wind - drag * along
        return BLADES * float(thrust.sum()), BLADES * float(driving @ radii)

    fastest = FASTEST_IDLING * abs(wind) / model.figures.rotor.tip_radius
    speed = _last_surplus(lambda speed: loads(speed)[1], 0.0, fastest) if is_turning else 0.0
    return OperatingPoint(speed, pitch, loads(speed)[0])


def _last_surplus(surplus: Callable[[float], float], low: float, high: float) -> float:
    """Return the highest argument with a surplus of torque, or `low` if there is none.

    A scan comes first, because stalled blades give a second, unstable balance.
    """
    grid = np.linspace(low, high, 31)
    last = max((i for i, value in enumerate(grid) if surplus(value) > 0), default=None)
    if last is None:
        return low
    if last == len(grid) - 1:
        return high
    low, high = float(grid[last]), float(grid[last + 1])
    for _ in range(45):  # bisection takes less time than the import of scipy.optimize
        middle = (low + high) / 2
        low, high = (middle, high) if surplus(middle) > 0 else (low, middle)
    return high
