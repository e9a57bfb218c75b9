"""Scores the diagnosers on the same runs of the onshore turbine, as the pitch noise grows."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from windftc.core.hydraulics import FAULTY
from windftc.hardware.fault_settings import ChangedDynamicsSettings
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring.diagnosis import DiagnoserScore, score_diagnoser
from windftc_tools.scoring.performance import pitch_travel

from . import in_parallel, print_table, quantile
from .oracle import oracle_delay

DIAGNOSERS = ("likelihood", "interval_bank", "zonotope", "gradient", "disturbance", "uio", "smo")
LIKELIHOOD = {"kind": "likelihood", "severities": "published"}
NOISES = (0.002, 0.01, 0.05, 0.15, 0.447)
FAULT_TIME = 600.0  # s, which a fault lasts in the strongest noise
# The real actuators' errors in frequency and damping: none, and the two worst corners.
ERRORS = {"exact": (0.0, 0.0), "slow": (-0.05, 0.05), "fast": (0.05, -0.05)}

Engine = Annotated[str, typer.Option()]
app = typer.Typer()


@dataclass(frozen=True)
class Outcome:
    scores: dict[str, DiagnoserScore]
    limits: list[float | None]


def _case(seed: int, noise: float, diagnosis: object, changes: Sequence[str]) -> Case:
    keys = [f"seed={seed}", f"sensors.pitch={{noise_deg: {noise}}}", "wind.turbulence=0.13"]
    keys += ["control.pitch=gspi", f"diagnosis={json.dumps(diagnosis)}"]
    return load_case("pitch_faults", [*keys, *changes])


def _errors(name: str) -> list[str]:
    frequency, damping = ERRORS[name]
    return [f"actuators={{frequency_error: {frequency}, damping_error: {damping}}}"]


def _wind(engine: str) -> list[str]:
    return ["wind.generator=builtin"] if engine == "builtin" else []


def _three_faults(
    engine: str, noise: float, diagnosis: object, changes: Sequence[str], seed: int
) -> Outcome:
    """Give each blade one of the faults, abruptly. The seed picks the blades and the time."""
    start = round(np.random.default_rng(seed).uniform(100, 160), 1)
    faults = [
        {"kind": kind, "blade": (seed + index) % 3 + 1, "start": start}
        for index, kind in enumerate(FAULTY)
    ]
    keys = [f"faults={json.dumps(faults)}", f"duration={160 + FAULT_TIME}", *_wind(engine)]
    case = _case(seed, noise, diagnosis, [*keys, *changes])
    series = simulate(case, engine)
    return Outcome(
        {d.kind: score_diagnoser(d, case.faults, series) for d in case.diagnosis},
        [
            oracle_delay(case, f, series)
            for f in case.faults
            if isinstance(f, ChangedDynamicsSettings)
        ],
    )


def _tally(scores: list[DiagnoserScore]) -> tuple[list[float], list[int]]:
    """Return each fault's median delay; and the missed, rightly and wrongly named, false alarms."""
    delays = [quantile([s.faults[i].time_to_detect for s in scores], 0.5) for i in range(3)]
    pairs = [pair for score in scores for pair in zip(score.faults, FAULTY, strict=True)]
    return delays, [
        sum(fault.detected_at is None for fault, _ in pairs),
        sum(fault.isolated_as == kind for fault, kind in pairs),
        sum(score.wrong_isolations for score in scores),
        sum(score.false_alarms for score in scores),
    ]


def _seconds(delay: float) -> str:
    return "–" if np.isinf(delay) else f"{delay:.2g}" if delay < 10 else f"{delay:.0f}"


@app.command()
def compare(plot: Path, engine: Engine = "builtin", first_seed: int = 201, seeds: int = 20) -> None:
    """Print the table of all diagnosers, and draw it."""
    diagnosis = [LIKELIHOOD, *DIAGNOSERS[1:]]
    results = {}
    for noise in NOISES:
        run = partial(_three_faults, engine, noise, diagnosis, ())
        outcomes = in_parallel(run, range(first_seed, first_seed + seeds))
        for name in DIAGNOSERS:
            results[noise, name] = _tally([outcome.scores[name] for outcome in outcomes])
    header = ["Noise σ", "Diagnoser", "Air, s", "Pump wear, s", "Leakage, s"]
    print_table(
        [*header, "Missed", "Named", "Wrong names", "False alarms"],
        (
            [f"{noise}°", f"`{name}`", *map(_seconds, delays), *counts]
            for (noise, name), (delays, counts) in results.items()
        ),
    )
    _draw(results, 3 * seeds, engine, plot)


def _draw(
    results: dict[tuple[float, str], tuple[list[float], list[int]]],
    faults: int,
    engine: str,
    path: Path,
) -> None:
    from matplotlib.figure import Figure

    from windftc_tools.report.palette import RUNS

    figure = Figure(figsize=(10, 5.6), layout="constrained")
    axes = figure.subplots(2, 3, sharex=True).ravel()
    titles = [f"Median delay, {kind.replace('_', ' ')} (s)" for kind in FAULTY]
    titles += [f"Missed, of {faults}", f"Rightly named, of {faults}", "Wrong names + false alarms"]
    for name, colour, marker in zip(DIAGNOSERS, RUNS[::-1], "os^vx+d", strict=False):
        rows = [results[noise, name] for noise in NOISES]
        table = np.array([[*d, *counts[:2], sum(counts[2:])] for d, counts in rows])
        for panel, values in zip(axes, table.T, strict=True):
            panel.plot(
                NOISES, values, marker=marker, ms=5, mfc="none", color=colour, lw=1, label=name
            )
    for index, (panel, title) in enumerate(zip(axes, titles, strict=True)):
        panel.set(xscale="log", yscale="log" if index < 3 else "linear")
        panel.set_title(title, fontsize=10)
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    axes[5].yaxis.get_major_locator().set_params(integer=True)
    figure.supxlabel(f"Pitch noise σ (deg). Engine: {engine}", fontsize=10)
    figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=7, frameon=False)
    figure.savefig(path, dpi=100, metadata={"Software": None})


@app.command()
def limit(
    engine: Engine = "builtin", first_seed: int = 201, seeds: int = 40, errors: str = "exact"
) -> None:
    """Give the median delays of `likelihood`, each with that of the limit in brackets."""

    def rows() -> Iterator[list[object]]:
        for noise, probe in ((0.05, False), (0.447, False), (0.447, True)):
            diagnosis = LIKELIHOOD | {"probe": probe}
            run = partial(_three_faults, engine, noise, diagnosis, _errors(errors))
            outcomes = in_parallel(run, range(first_seed, first_seed + seeds))
            delays, counts = _tally([outcome.scores["likelihood"] for outcome in outcomes])
            limits = [quantile([o.limits[i] for o in outcomes], 0.5) for i in range(3)]
            cells = [f"{_seconds(a)} ({_seconds(b)})" for a, b in zip(delays, limits, strict=True)]
            yield [f"{noise}°{', probe' * probe}", *cells, 3 * seeds, *counts]

    header = ["Noise σ", "Air", "Pump wear", "Leakage", "Faults", "Missed", "Named"]
    print_table([*header, "Wrong names", "False alarms"], rows())


def _partial_faults(seed: int) -> DiagnoserScore:
    """The seed draws the severities, and picks the noise and the actuators' errors."""
    severities = np.random.default_rng(seed).uniform(0.3, 1.0, 3).round(2).tolist()
    faults = [
        {"kind": kind, "blade": (seed + index) % 3 + 1, "start": 100, "severity": severities[index]}
        for index, kind in enumerate(FAULTY)
    ]
    keys = [f"faults={json.dumps(faults)}", "duration=400", "wind.grid_points=9", *_wind("builtin")]
    noise, errors = NOISES[seed % 4], list(ERRORS)[seed // 4 % 3]
    case = _case(seed, noise, "likelihood", [*keys, *_errors(errors)])
    return score_diagnoser(case.diagnosis[0], case.faults, simulate(case, "builtin"))


@app.command()
def names(first_seed: int = 401, seeds: int = 72) -> None:
    """Count the names that `likelihood` gives to faults of severity 0.3 to 1."""
    chosen = range(first_seed, first_seed + seeds)
    scores = dict(zip(chosen, in_parallel(_partial_faults, chosen), strict=True))

    def row(index: int) -> list[object]:
        runs = [score for seed, score in scores.items() if seed % 4 == index]
        pairs = [pair for run in runs for pair in zip(run.faults, FAULTY, strict=True)]
        given = [
            ("right" if fault.isolated_as == kind else fault.isolated_as) for fault, kind in pairs
        ]
        counts = [given.count(word) for word in (None, "unknown", "slow_actuator", "right")]
        return [f"{NOISES[index]}°", len(pairs), *counts, sum(run.wrong_isolations for run in runs)]

    header = ["Noise σ", "Faults", "Missed", "Unknown", "Slow", "Named", "Wrong names"]
    print_table(header, map(row, range(4)))


def _healthy_hour(seed: int) -> int:
    """The seed picks the wind from 5 to 25 m/s, and the noise, errors, law and probe."""
    pick = np.random.default_rng(seed)
    keys = ["faults=[]", "duration=3600", "wind.grid_points=9", f"wind.speed={5 + seed % 21}"]
    keys += [*_errors(pick.choice(list(ERRORS))), f"control.ipc={pick.random() < 0.3}"]
    keys += [f"sensors.duplicated={pick.random() < 0.3}", "sensors.generator_speed.noise=0.2"]
    keys += ["sensors.rotor_speed.noise=0.01", "sensors.generator_torque.noise=10"]
    diagnosis = {"kind": "likelihood", "probe": pick.random() < 0.3}
    case = _case(seed, pick.choice([0.002, 0.05, 0.447]), diagnosis, [*keys, *_wind("builtin")])
    return score_diagnoser(case.diagnosis[0], (), simulate(case, "builtin")).false_alarms


@app.command()
def healthy(first_seed: int = 301, hours: int = 105) -> None:
    """Count the false alarms of `likelihood` on the built-in engine."""
    seeds = range(first_seed, first_seed + hours)
    counts = dict(zip(seeds, in_parallel(_healthy_hour, seeds), strict=True))
    print(f"{sum(counts.values())} in {hours} hours", [seed for seed in seeds if counts[seed]])


@app.command()
def probe(speeds: list[float], engine: Engine = "openfast", seed: int = 201) -> None:
    """Give the probe's cost, at 0.447° of noise, where it is always on."""

    def row(speed: float) -> list[str]:
        runs = []
        for is_on in (False, True):
            keys = ["faults=[]", "duration=330", f"wind.speed={speed}", *_wind(engine)]
            case = _case(seed, 0.447, {"kind": "likelihood", "probe": is_on}, keys)
            runs.append(simulate(case, engine).since(case.skip))
        travel = [f"{np.mean(pitch_travel(run)) / 300:.2f}" for run in runs]
        mean, spread = (f(runs[1]["GenPwr"]) / f(runs[0]["GenPwr"]) - 1 for f in (np.mean, np.std))
        return [f"{speed:g}", " → ".join(travel), f"{mean:+.2%}", f"{spread:+.1%}"]

    print_table(["Wind, m/s", "Pitch travel, °/s", "Mean power", "σ power"], map(row, speeds))


if __name__ == "__main__":
    app()
