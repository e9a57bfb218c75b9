"""The loads on a platform's six freedoms, in the form that sea.c reads."""

from dataclasses import dataclass, field

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.jacket import ReducedSupport
from windftc_tools.engines.job import Job
from windftc_tools.environment.waves import WaveRecord
from windftc_tools.turbines.barge import PotentialFlow, hydrostatic_stiffness, potential_flow
from windftc_tools.turbines.deck.substructure import read_support
from windftc_tools.turbines.jacket import as_support
from windftc_tools.turbines.model import GRAVITY, WATER_DENSITY, Barge, Model
from windftc_tools.turbines.mooring import MooringSystem
from windftc_tools.turbines.own_deck import OwnDeck

# The radiation memory is a sum of decaying oscillations with these poles, in rad/s.
POLES = -0.35 + 1j * np.linspace(0.15, 4.0, 14)
MEMORY = 30.0  # s


@dataclass
class Sea:
    """The load is `steady + waves(t) - mass·q'' - damping·q' - stiffness·q`, drag and radiation."""

    mass: Array
    stiffness: Array
    steady: Array
    waves: Array  # a row for each freedom, over time
    damping: Array = field(default_factory=lambda: np.zeros((6, 6)))
    residues: Array = field(default_factory=lambda: np.zeros((0, 6, 6), complex))
    drag_factor: float = 0.0
    drag_height: float = 0.0
    flow: Array | float = 0.0  # downwind, at the drag's height
    settlement: float = 0.0  # under the weight


def sea_loads(job: Job, weight: float) -> Sea:
    """`weight` is that of the platform and all that it carries."""
    figures, record = job.model.figures, job.waves
    assert record and figures.platform
    if figures.barge:
        return _barge(figures.barge, job, record)
    base = fixed_base(job.model)
    heave, stiffness = np.eye(6)[2], base.stiffness
    settlement = figures.jacket.settlement if figures.jacket else weight / stiffness[2, 2]
    steady = heave * (weight - stiffness[2, 2] * settlement)
    forces = base.wave_loads(record)
    return Sea(base.mass, stiffness, steady, forces, base.damping, settlement=settlement)


def fixed_base(model: Model) -> ReducedSupport:
    """Reduce our jacket, or what a deck has in SubDyn."""
    figures = model.figures
    assert figures.platform
    if figures.jacket:
        return ReducedSupport(as_support(figures.jacket), figures.platform.reference_height)
    assert model.deck
    return ReducedSupport(read_support(OwnDeck(model.deck)), figures.platform.reference_height)


def _barge(barge: Barge, job: Job, record: WaveRecord) -> Sea:
    """The mooring is linearised, and the waves are taken, at the barge's mean offset."""
    flow, mooring = potential_flow(), MooringSystem.of(job.model)
    pose = np.array(job.first_offset) @ np.eye(2, 6)
    lines = mooring.stiffness(pose)
    buoyancy = WATER_DENSITY * GRAVITY * barge.displacement * np.eye(6)[2]
    forces = [np.interp(record.frequencies, flow.frequencies, force) for force in flow.forces.T]
    height = -barge.draft / 2
    return Sea(
        mass=flow.infinite_added_mass,
        stiffness=hydrostatic_stiffness(barge) + lines,
        steady=buoyancy + mooring.load(pose) + lines @ pose,
        waves=record.series(forces, pose[0]),
        residues=radiation_residues(flow),
        drag_factor=0.5
        * WATER_DENSITY
        * barge.drag_coefficient
        * barge.drag_diameter
        * barge.draft,
        drag_height=height,
        flow=record.series(record.velocity_transfer(height)[0], pose[0]),
    )


def radiation_residues(flow: PotentialFlow) -> Array:
    """Fit Re Σ residue·exp(pole·t) to the memory kernel, (2/π)∫ damping(ω)·cos(ωt) dω."""
    frequency = np.linspace(0.0, flow.frequencies[-1], 800)
    columns = flow.damping.reshape(-1, 36).T
    damping = np.transpose([np.interp(frequency, flow.frequencies, c, left=0) for c in columns])
    time = np.linspace(0.0, MEMORY, 600)
    cosines = np.cos(np.outer(time, frequency))
    cosines[:, [0, -1]] /= 2
    kernel = 2 / np.pi * frequency[1] * cosines @ damping
    modes = np.exp(np.outer(time, POLES))
    # One more row holds the damping at zero frequency to zero, which the slow surge depends on.
    basis = np.vstack([modes, -100 / POLES])
    parts = np.linalg.lstsq(
        np.hstack([basis.real, -basis.imag]), np.vstack([kernel, np.zeros(36)]), rcond=1e-6
    )[0]
    return np.asarray(parts[: len(POLES)] + 1j * parts[len(POLES) :]).reshape(-1, 6, 6)
