"""Derives the shipped turbines' descriptions and the MPC's plant, for `make plants`."""

import json
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from windftc.core import rotor_table
from windftc.core.description import shipped_path
from windftc.core.description_settings import Description
from windftc.core.turbines import MODELLED_TURBINES
from windftc.core.units import DEGREE
from windftc.laws.mpc.plant import PITCHES, PLANTS, RATIOS, mode_figures
from windftc_tools.case.loading import load_case
from windftc_tools.engines.builtin.sea import sea_loads
from windftc_tools.engines.builtin.structure import Structure
from windftc_tools.engines.job import prepare
from windftc_tools.tuning.describe import describe, rounded
from windftc_tools.turbines.aero import rotor_loads
from windftc_tools.turbines.barge import potential_flow
from windftc_tools.turbines.model import load_model

BARGE_FREQUENCY = 0.52  # rad/s; of its pitching, where its added mass and damping are taken


def plants() -> dict[str, Any]:
    model = load_model("onshore")
    structure, radius = Structure(model), model.figures.rotor.tip_radius
    ratio = model.figures.drivetrain.gear_ratio
    # The loads go with the square of the speeds, so they are tabled for wind + tip speed = 1.
    thrust, torque = np.transpose(
        [[rotor_loads(model, r, (1 - r) / radius, pitch) for r in RATIOS] for pitch in PITCHES],
        (2, 0, 1),
    )
    return {
        "gear_ratio": ratio,
        "radius": radius,
        "inertia": rounded(structure.mass[-2:, -2:].sum() / ratio**2),
        "modes": {name: rounded(mode_figures(_description(name))) for name in MODELLED_TURBINES},
        "ratios": rounded(RATIOS),
        "pitches": rounded(PITCHES),
        "loads": rounded([torque / ratio, thrust]),
    }


@cache
def _description(turbine: str) -> Description:
    with tempfile.TemporaryDirectory() as folder:
        case = load_case("baseline", [f"turbine={turbine}", "wind.turbulence=0"])
        job = prepare(case, Path(folder, "log"))
    if not job.waves:
        return describe(job.model)
    sea = sea_loads(job, -Structure(job.model).weight[2])
    if case.traits.floats:
        flow = potential_flow()
        nearest = np.abs(flow.frequencies - BARGE_FREQUENCY).argmin()
        sea.mass, sea.damping = flow.added_mass[nearest], flow.damping[nearest]
    support = np.array([sea.mass, sea.damping, sea.stiffness])
    return describe(job.model, lambda frequency: support, case.traits.floats)


def descriptions() -> dict[str, Any]:
    each = {name: _description(name).model_dump(exclude={"rotor"}) for name in MODELLED_TURBINES}
    return each | {"rotor": _description("onshore").rotor.model_dump()}


def torque_coefficients() -> list[list[float]]:
    """Return the table that `RotorTable` reads."""
    model, wind = load_model("onshore"), 10.0
    radius = model.figures.rotor.tip_radius
    unit = 0.5 * rotor_table.AIR_DENSITY * np.pi * radius**3 * wind**2
    pitches = np.arange(rotor_table.FIRST_PITCH_DEG, 90.5, rotor_table.PITCH_STEP_DEG) * DEGREE
    speeds = np.arange(0.0, 16.1, rotor_table.RATIO_STEP) * wind / radius
    return [[round(rotor_loads(model, wind, s, p)[1] / unit, 5) for p in pitches] for s in speeds]


if __name__ == "__main__":
    shipped_path().write_text(json.dumps(descriptions(), indent=1) + "\n", encoding="utf-8")
    PLANTS.write_text(json.dumps(plants()) + "\n", encoding="utf-8")
    text = json.dumps(torque_coefficients(), separators=(",", ":"))
    rotor_table.table_path().write_text(text + "\n", encoding="utf-8")
