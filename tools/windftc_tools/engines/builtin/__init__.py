"""The built-in engine. Python derives the reduced model, and the C program here runs it."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windftc.core.errors import CaseError
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE, RPM
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.engines.builtin.blade_faults import blade_faults
from windftc_tools.engines.builtin.deck import open_deck, overrides, own_wind, servo_settings
from windftc_tools.engines.builtin.outputs import Outputs
from windftc_tools.engines.builtin.rotor import rotor_inputs
from windftc_tools.engines.builtin.sea import POLES, sea_loads
from windftc_tools.engines.builtin.structure import GENERATOR, ROTOR, Structure
from windftc_tools.engines.job import Job
from windftc_tools.environment.wind import first_wind
from windftc_tools.environment.wind.files import Wind
from windftc_tools.formats.uniform_wind import UniformWind
from windftc_tools.system.native import program_path, write_inputs
from windftc_tools.system.programs import run_program
from windftc_tools.turbines.model import GRAVITY
from windftc_tools.turbines.own_deck import OwnDeck

Inputs = dict[str, ArrayLike]

# The method is stable up to 2 rad of a vibration in a step. The margin is for the blades, whose
# bending takes most of the rotor's inertia out of the fast modes.
PHASE_PER_STEP = 0.6
FASTEST_RATE = 10_000.0  # rad/s


def simulate(job: Job, folder: Path, log: Path) -> Path:
    deck = open_deck(job.case) if job.case.has_own_turbine else None
    structure = Structure(job.model)
    outputs = Outputs(structure)
    channels, records = outputs.channels(), outputs.records()
    keeps_wind = job.case.keeps_deck_wind
    wind, of_deck = own_wind(deck, job.case.duration) if deck and keeps_wind else (job.wind, {})
    if deck:
        of_deck |= overrides(deck, job.case)
        records.rows.update(
            {n: value * outputs.one[0] for n, value in servo_settings(deck).items()}
        )
    inputs: Inputs = {
        "step": job.case.time_step,
        "steps": job.case.steps,
        "efficiency": job.case.ratings.efficiency,
        "air_density": job.model.figures.air.density,
        "quantities": outputs.one.size,
        "record_numbers": list(records.rows),
        **records.inputs("record"),
        **channels.inputs("output"),
        **blade_faults(job),
        **_structure(structure),
        **_sea(job, structure),
        **_start(job, structure, deck),
        **rotor_inputs(job.model),
        **_wind(job, wind),
        **of_deck,
    }
    write_inputs(folder / "inputs", inputs | {"substeps": _substeps(job, structure, inputs)})
    job.case.save(folder / "case.yaml")
    names = "".join(f"{name}:{unit};" for name, unit in channels.rows)
    command: list[str | Path] = [
        job.library,
        "case.yaml",
        "inputs",
        wind.path,
        "engine.outb",
        names,
    ]
    program = program_path("engine", Path(__file__).parent.glob("*.c"))
    run_program([program, *command], folder, log, "The built-in engine", job.case.duration)
    return folder / "engine.outb"


def _structure(structure: Structure) -> Inputs:
    shaft, drivetrain = structure.model.shaft_axis, structure.model.figures.drivetrain
    return {
        "mass": structure.mass,
        "damping": structure.damping,
        "stiffness": structure.stiffness,
        "weight": structure.weight,
        "first_position": np.zeros(structure.size),
        "gravity": GRAVITY,
        "gear_ratio": drivetrain.gear_ratio,
        "gear_efficiency": drivetrain.efficiency,
        "generator_inertia": drivetrain.generator_inertia * drivetrain.gear_ratio**2,
        "brake_torque": drivetrain.brake_torque,
        "brake_time": drivetrain.brake_time,
        "has_brake": True,
        "has_yaw_drive": True,
        "has_second_modes": structure.has_second_modes,
        "has_rigid_shaft": not structure.model.figures.freedoms.shaft,
        "locked": structure.locked,
        "rotor_inertia": shaft @ structure.rotor.inertia @ shaft,
        "hub_place": structure.hub.place,
        "hub_translation": structure.hub.translation.T,
        "hub_rotation": structure.hub.rotation.T,
        "drag_heights": [frame.place[2] for frame in structure.drag_frames],
        "drag_translation": [frame.translation.T for frame in structure.drag_frames],
        "drag_factors": structure.drag_factors,
    }


def _sea(job: Job, structure: Structure) -> Inputs:
    """Return the sea's inputs, and the structure's matrices with the sea's share in them."""
    if job.waves is None:
        return {"sea_record": []}
    sea = sea_loads(job, -structure.weight[2])
    spread = np.eye(structure.size, 6)
    record = np.broadcast_arrays(*(sea.waves + sea.steady[:, None]), sea.flow, job.waves.series())
    steps = math.ceil(job.case.duration / job.waves.time_step) + 2
    return {
        "mass": structure.mass + spread @ sea.mass @ spread.T,
        "damping": structure.damping + spread @ sea.damping @ spread.T,
        "first_position": spread[:, :3] @ [job.first_surge, 0, -sea.settlement],
        "sea_record": np.take(np.transpose(record), np.arange(steps), axis=0, mode="wrap"),
        "sea_stiffness": sea.stiffness,
        "sea_time_step": job.waves.time_step,
        "sea_drag_factor": sea.drag_factor,
        "sea_drag_height": sea.drag_height,
        "sea_poles": POLES[: len(sea.residues)].view(float),
        "sea_residues": sea.residues.view(float),
    }


def _start(job: Job, structure: Structure, deck: OwnDeck | None) -> Inputs:
    if deck and not job.case.describes_wind:
        speed = deck.structure.number("RotSpeed") * RPM
        pitches = [
            deck.structure.number(f"BlPitch({blade + 1})") * DEGREE for blade in range(BLADES)
        ]
    else:
        speed, pitches = job.start.rotor_speed, [job.start.pitch] * BLADES
    return {
        "first_pitches": pitches,
        "first_velocity": speed * (structure.unit(ROTOR) + structure.unit(GENERATOR)),
        "first_azimuth": (job.case.start_azimuth_deg or 0.0) * DEGREE,
        "first_yaw": job.heading,
    }


def _substeps(job: Job, structure: Structure, inputs: Inputs) -> int:
    """A deck may have a stiffer shaft, yaw spring or base than the longest step can follow."""
    if job.model.deck is None:
        return job.substeps
    free, spread = structure.free, np.eye(structure.size, 6)
    base = spread @ np.asarray(inputs.get("sea_stiffness", np.zeros((6, 6)))) @ spread.T
    mass, damping, stiffness = (
        free.T @ np.asarray(matrix) @ free
        for matrix in (inputs["mass"], inputs["damping"], structure.stiffness + base)
    )
    squared, decay = (
        abs(np.linalg.eigvals(np.linalg.pinv(mass, rcond=1e-14) @ each)).max()
        for each in (stiffness, damping)
    )
    flexing = max(mode.stiffness / mode.mass for mode, _ in Blade(job.model).moving_modes())
    rate = max(math.sqrt(max(squared, flexing)), decay)
    if rate > FASTEST_RATE or np.linalg.matrix_rank(mass, rtol=1e-14) < len(mass):
        raise CaseError(
            f"{job.model.deck}: a freedom of this turbine is too stiff for its inertia, and the "
            "built-in engine cannot follow it. Lock it, or use '--engine openfast'."
        )
    return max(job.substeps, math.ceil(job.case.time_step * rate / PHASE_PER_STEP))


def _wind(job: Job, wind: Wind) -> Inputs:
    both: Inputs = {
        "wind_direction": job.wind_direction,
        "wind_speed": wind.speed,
        "first_wind": first_wind(job.case, wind),
        "mast": [0.0, 0.0, job.model.hub_height],
    }
    if isinstance(wind, UniformWind):
        lengths = {"wind_height": job.model.hub_height, "wind_length": job.model.diameter}
        return both | lengths | {"wind_table": wind.in_radians()}
    header = {f"wind_{name}": value for name, value in vars(wind).items() if name != "path"}
    return both | header | {"wind_table": [], "wind_lead": wind.lead(0.0)}
