"""The built-in engine. Python derives the reduced model, and the C program in `native` runs it."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windftc.units import DEGREE
from windftc_tools.aero import INFLOW_RATIOS, PITCHES, blade_elements
from windftc_tools.engines.builtin.blade import blade_properties
from windftc_tools.engines.builtin.outputs import Outputs, sparse
from windftc_tools.engines.builtin.structure import GENERATOR, ROTOR, Structure
from windftc_tools.engines.job import Job
from windftc_tools.model import GRAVITY, Model, mode_polynomial
from windftc_tools.native import program_path, write_inputs
from windftc_tools.programs import run_program
from windftc_tools.wind.bts import WindFile

Inputs = dict[str, ArrayLike]


def simulate(job: Job, folder: Path, log: Path) -> Path:
    structure = Structure(job.model)
    outputs = Outputs(structure)
    channels = outputs.channels()
    run: Inputs = {
        "step": job.case.time_step,
        "steps": job.case.steps,
        "substeps": job.substeps,
        "efficiency": job.case.ratings.efficiency,
        "hub_height": job.model.hub_height,
        "first_pitch": job.start.pitch,
        "first_position": np.zeros(structure.size),
        "first_velocity": job.start.rotor_speed
        * (structure.unit(ROTOR) + structure.unit(GENERATOR)),
        "record_map": sparse(outputs.records()),
        "output_map": sparse(dict(enumerate(channels.values()))),
        "linear_channels": len(channels),
    }
    write_inputs(
        folder / "inputs", run | _structure(structure) | _rotor(job.model) | _wind(job.wind)
    )
    job.case.save(folder / "case.yaml")
    names = "".join(f"{name}:{unit};" for name, unit in channels)
    command: list[str | Path] = [
        job.library,
        "case.yaml",
        "inputs",
        job.wind.path,
        "engine.outb",
        names,
    ]
    run_program(
        [program_path("engine"), *command], folder, log, "The built-in engine", job.case.duration
    )
    return folder / "engine.outb"


def _structure(structure: Structure) -> Inputs:
    shaft = structure.model.shaft_axis
    return {
        "mass": structure.mass,
        "damping": structure.damping,
        "stiffness": structure.stiffness,
        "weight": structure.weight,
        "gravity": GRAVITY,
        "gear_ratio": structure.model.figures.drivetrain.gear_ratio,
        "rotor_inertia": shaft @ structure.rotor.inertia @ shaft,
        "hub_place": structure.hub.place,
        "hub_translation": structure.hub.translation.T,
        "hub_rotation": structure.hub.rotation.T,
        "drag_heights": [frame.place[2] for frame in structure.drag_frames],
        "drag_translation": [frame.translation.T for frame in structure.drag_frames],
        "drag_factors": structure.drag_factors,
    }


def _rotor(model: Model) -> Inputs:
    rotor, elements = model.figures.rotor, blade_elements(model)
    fractions = (elements.radii - rotor.hub_radius) / (rotor.tip_radius - rotor.hub_radius)
    return {
        **blade_properties(model),
        "shaft_axis": model.shaft_axis,
        "cone": rotor.cone_deg * DEGREE,
        "hub_radius": rotor.hub_radius,
        "overhang": -model.hub[0],
        "tower_radius": np.mean(model.figures.tower.diameters) / 2,
        "element_radii": elements.radii,
        "element_modes": mode_polynomial(model.figures.blade.flap_modes[0])(fractions),
        "element_forces": elements.forces,
        "table_pitches": PITCHES,
        "table_ratios": len(INFLOW_RATIOS),
    }


def _wind(wind: WindFile) -> Inputs:
    header = {f"wind_{name}": value for name, value in vars(wind).items() if name != "path"}
    return header | {"wind_lead": wind.lead(0.0)}
