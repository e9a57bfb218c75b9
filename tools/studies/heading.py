"""The tower's fatigue from several headings, beside its scatter between seeds."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import typer

from windftc.core.units import DEGREE, KILO
from windftc_tools.case.loading import load_case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.runs.simulation import run_engine
from windftc_tools.scoring import summarise
from windftc_tools.turbines.model import Model

from . import print_table

WIND = "wind={speed: 14, turbulence: B, generator: builtin}"
BARGE = ("turbine=barge", "waves.height=0")  # waves come from one side, whatever the heading
SUBJECTS = {
    "Barge, `production`": (*BARGE, "control=production"),
    "Barge, MPC": (*BARGE, "control={pitch: mpc, torque: mpc}"),
    "Onshore, `production`": ("control=production",),
}


@dataclass(frozen=True)
class Study:
    engine: str
    headings_deg: tuple[int, ...]
    seeds: tuple[int, ...]
    duration: float
    skip: float
    has_round_tower: bool = False  # with its fore-aft mode shapes sideways too


STUDIES = {
    "builtin": Study("builtin", (0, 45, 90, 179, -120), (101, 102, 103, 104), 630, 30),
    "openfast": Study("openfast", (0, 90, 179), (101,), 60, 10),
    "round": Study("openfast", (0, 90), (101,), 60, 10, has_round_tower=True),
}


def with_round_tower(model: Model) -> Model:
    tower = model.figures.tower
    tower = tower.model_copy(update={"side_modes": tower.fore_aft_modes})
    return replace(model, figures=model.figures.model_copy(update={"tower": tower}))


def tower_fatigue(study: Study, keys: Sequence[str], heading_deg: float, seed: int) -> float:
    """Return the DEL of the tower base's fore-aft moment, in MN·m."""
    span = [f"duration={study.duration}", f"scoring.skip={study.skip}"]
    case = load_case("baseline", [WIND, *keys, *span, f"seed={seed}"])
    with tempfile.TemporaryDirectory() as folder:
        job = prepare(case, Path(folder, "run.log"), heading_deg * DEGREE)
        if study.has_round_tower:
            vars(job)["model"] = with_round_tower(job.model)  # in the place of the cached one
        series = run_engine(job, choose_engine(study.engine, case), Path(folder))
    loads = summarise(case, series, study.engine, "")["damage_equivalent_loads"]
    return float(loads["TwrBsMyt"]["load"] / KILO)


def rows(study: Study) -> Iterator[Sequence[str]]:
    for label, keys in SUBJECTS.items():
        ahead, *turned = (
            np.array([tower_fatigue(study, keys, heading, seed) for seed in study.seeds])
            for heading in study.headings_deg
        )
        scatter = f"{ahead.std(ddof=1) / ahead.mean():.1%}" if len(ahead) > 1 else "–"
        changes = [f"{each.mean() / ahead.mean() - 1:+.1%}" for each in turned]
        yield label, f"{ahead.mean():.1f}", scatter, *changes


def main(name: str) -> None:
    """Print one of the STUDIES."""
    _, *others = STUDIES[name].headings_deg
    header = ["", "DEL at 0°, MN·m", "σ between seeds", *(f"{each}°" for each in others)]
    print_table(header, rows(STUDIES[name]))


if __name__ == "__main__":
    typer.run(main)
