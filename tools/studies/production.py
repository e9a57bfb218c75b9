"""The production controller beside ROSCO and NREL's baseline: docs/results/production.md.

Each run is kept under runs/production, and is not made again. So a study may be stopped and
resumed, or be shared among several processes. Delete that folder after a change of the controller.
"""

import json
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import typer
from filelock import FileLock, Timeout

from windftc_tools.arrays import Array
from windftc_tools.case import iec
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import Series, read_outb
from windftc_tools.runs.simulation import run_engine
from windftc_tools.scoring.performance import BLADE_SLOPE, STEEL_SLOPE, fatigue_loads, pitch_travel
from windftc_tools.tuning.runner import tune_into

from . import print_table
from .rosco import DECKS, copy_files, edit

FOLDER = Path("runs/production").resolve()
CUT_IN, CUT_OUT, FULL_LOAD = 3.0, 25.0, 14.0  # m/s
FLOATER = "IEA-15-240-RWT/IEA-15-240-RWT-UMaineSemi/IEA-15-240-RWT-UMaineSemi.fst"
MAIN_FILES = {"onshore": DECKS["NREL 5 MW"], "monopile": DECKS["IEA 15 MW"], "floater": FLOATER}

# Each figure, and the power to which it is raised before it is weighted.
FIGURES = {
    "Power, kW": 1,
    "σ power, kW": 1,
    "σ speed, %": 1,
    "Travel, deg": 1,
    "Blade DEL": BLADE_SLOPE,
    "Shaft DEL": STEEL_SLOPE,
    "Tower DEL": STEEL_SLOPE,
    "Sideways DEL": STEEL_SLOPE,
}
AT_FULL_LOAD = np.array([name.startswith("σ") for name in FIGURES])


@dataclass(frozen=True)
class Study:
    turbine: str
    engine: str
    winds: tuple[int, ...]
    seeds: tuple[int, ...]
    laws: tuple[str, ...] = ("rosco", "production")


ALL_LAWS = ("rosco", "baseline", "production")
STUDIES = {
    "builtin": Study("onshore", "builtin", tuple(range(4, 25, 2)), (101, 102), (*ALL_LAWS, "mpc")),
    "openfast": Study("onshore", "openfast", (6, 11, 17, 22), (101, 102), ALL_LAWS),
    "barge": Study("barge", "builtin", (8, 12, 18), (101, 102), ("baseline", "production")),
    "monopile": Study("monopile", "openfast", (8, 13, 20), (101,)),
    "floater": Study("floater", "openfast", (14,), (101,)),
}


@cache
def rosco_for(turbine: str) -> dict[str, str]:
    """Copy the wheel's deck once. The IEA 15 MW's gets its case from `windftc tune`."""
    folder = FOLDER / "decks" / turbine
    folder.mkdir(parents=True, exist_ok=True)
    main, keys = folder / MAIN_FILES[turbine], folder / "rosco.json"
    with FileLock(folder / "lock"):
        if not keys.exists():
            discon = copy_files(MAIN_FILES[turbine], folder)
            if turbine == "monopile":  # a fifth of the steps, which only tight coupling allows
                edit(main, DT=0.025, ModCoupling=3)
            if turbine != "onshore":
                for module in ("EDFile", "AeroFile"):
                    edit(InputFile(main).file(module), BldNd_BladesOut=0)
                tune_into(folder / "case.yaml", main, [])
            keys.write_text(json.dumps(discon), encoding="utf-8")
    return dict(json.loads(keys.read_bytes()))


def case_for(turbine: str, law: str, wind: int, seed: int) -> Case:
    keys = [f"wind={{speed: {wind}, turbulence: B, generator: builtin}}", f"seed={seed}"]
    if turbine in ("onshore", "barge"):
        name = "baseline"
        keys += [f"turbine={turbine}", "actuators=modelled", "supervisor=false"]
        keys += ["limits={pitch_rate_deg_s: 10, torque_rate: 40000}"]  # ROSCO's
        keys += ["control=production"] * (law == "production")
        keys += ["control={pitch: mpc, torque: mpc}"] * (law == "mpc")
    else:
        rosco_for(turbine)
        name = str(FOLDER / "decks" / turbine / "case.yaml")
        keys += [f"duration={460 if turbine == 'floater' else 330}", "scoring.skip=60"]
    if law == "rosco":
        keys += [f"control={{discon: {json.dumps(rosco_for(turbine))}}}", "supervisor=false"]
        keys += ["actuators=host"] * (turbine == "floater")  # its settings model the actuator
    return load_case(name, keys)


def measure(study: Study, law: str, wind: int, seed: int, wait: bool = True) -> Array:
    folder = FOLDER / f"{study.turbine}_{study.engine}_{law}_{wind}_{seed}"
    case, output = case_for(study.turbine, law, wind, seed), folder / "timeseries.outb"
    with FileLock(f"{folder}.lock", timeout=-1 if wait else 0):
        if not output.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            run_engine(prepare(case, folder / "run.log"), choose_engine(study.engine, case), folder)
    return figures(read_outb(output).since(case.skip), case)


def figures(series: Series, case: Case) -> Array:
    loads = {name: each["load"] / 1000 for name, each in fatigue_loads(series).items()}
    blades = np.mean([loads[f"RootMyb{blade}"] ** BLADE_SLOPE for blade in (1, 2, 3)])
    speed = 100 * series["GenSpeed"].std() * np.pi / 30 / case.ratings.generator_speed
    control = [
        series["GenPwr"].mean(),
        series["GenPwr"].std(),
        speed,
        np.mean(pitch_travel(series)),
    ]
    fatigue = [loads[name] for name in ("RotTorq", "TwrBsMyt", "TwrBsMxt")]
    return np.array([*control, blades ** (1 / BLADE_SLOPE), *fatigue])


def weighted(runs: Array, weights: Array) -> Array:
    """Combine rows of figures. `weights` has a row for each, or one number."""
    powers = np.array(list(FIGURES.values()))
    return np.asarray(
        (np.sum(weights * runs**powers, axis=0) / weights.sum(axis=0)) ** (1 / powers)
    )


def over_a_life(by_wind: Array, winds: Sequence[int]) -> Array:
    """Each wind stands for the speeds nearest to it, by Rayleigh's distribution for class I."""
    edges = np.array([CUT_IN, *np.convolve(winds, [0.5, 0.5], "valid"), CUT_OUT])
    shares = -np.diff(np.exp(-np.pi / 4 * (edges / iec.annual_mean("IB")) ** 2))
    counts = ~AT_FULL_LOAD | (np.array(winds) >= FULL_LOAD)[:, None]
    return weighted(by_wind, shares[:, None] * counts)


def results(study: Study, law: str) -> Array:
    """Return a row of figures for each wind, over all seeds."""
    runs = [[measure(study, law, wind, seed) for seed in study.seeds] for wind in study.winds]
    return np.array([weighted(np.array(each), np.ones((len(each), 1))) for each in runs])


def rows(study: Study) -> Iterator[Sequence[object]]:
    tables = {law: results(study, law) for law in study.laws}
    labels: list[object] = list(study.winds)
    if study.turbine in ("onshore", "monopile"):
        labels.append("Life")
        tables = {law: np.vstack([t, over_a_life(t, study.winds)]) for law, t in tables.items()}
    for index, label in enumerate(labels):
        first = tables[study.laws[0]][index]
        yield label, study.laws[0], *(f"{value:.4g}" for value in first)
        for law in study.laws[1:]:
            pairs = zip(tables[law][index], first, strict=True)
            yield "", law, *(f"{a / b - 1:+.1%}" if b > 1e-3 else f"{a:.2g}" for a, b in pairs)


def main(name: str, law: str = "") -> None:
    """Print one of the STUDIES. With --law, only make that law's runs that nobody is making."""
    study = STUDIES[name]
    FOLDER.mkdir(parents=True, exist_ok=True)
    if not law:
        print_table(["m/s", "Law", *FIGURES], rows(study))
        return
    for seed in study.seeds:
        for wind in study.winds:
            try:
                print(wind, seed, measure(study, law, wind, seed, wait=False).round(2), flush=True)
            except Timeout:
                continue


if __name__ == "__main__":
    typer.run(main)
