"""The inputs of blade_faults.c: when each blade is heavy or rough, and the rough blades' tables."""

import math

from numpy.typing import ArrayLike

from windftc.hardware.rotor_fault_settings import (
    AddedMassSettings,
    BladeChangeSettings,
    RoughBladeSettings,
)
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.engines.builtin.rotor import force_tables
from windftc_tools.engines.job import Job
from windftc_tools.turbines.roughness import roughened


def blade_faults(job: Job) -> dict[str, ArrayLike]:
    blade = Blade(job.model)
    inputs: dict[str, ArrayLike] = {
        "blade_mass_moments": [blade.masses @ blade.radii**power for power in range(3)]
    }
    rows = []
    for fault in job.case.faults:
        if isinstance(fault, AddedMassSettings):
            rows.append([*_window(fault), fault.blade - 1, fault.fraction, 0.0])
        elif isinstance(fault, RoughBladeSettings):
            tables = force_tables(roughened(job.model, fault.lost_lift, fault.added_drag))
            for index in fault.blades:
                rows.append([*_window(fault), index, 0.0, 1.0])
                inputs[f"rough_forces_{index}"], inputs[f"rough_polars_{index}"] = tables
    return inputs | {"blade_faults": rows}


def _window(fault: BladeChangeSettings) -> list[float]:
    return [fault.start, math.inf if fault.end is None else fault.end, fault.ramp]
