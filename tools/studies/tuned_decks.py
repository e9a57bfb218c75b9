"""Measures `windftc tune` on users' decks, and the older methods on the cases that it writes."""

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import typer

from windftc.core.units import RPM
from windftc_tools.case.law_aliases import law_overrides
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.engines.openfast import program_for
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import read_outb
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise
from windftc_tools.tuning.runner import tune_deck
from windftc_tools.turbines.own_deck import OwnDeck

from . import print_table

app = typer.Typer()

WIND = ["wind={speed: 16, turbulence: B, generator: builtin}"]
LAWS = ("baseline", "sta", "chattering", "hysteresis", "ipc", "mpc", "joint_mpc")
DIAGNOSERS = ("likelihood", "interval_bank", "gradient", "disturbance", "uio", "smo", "zonotope")
COMPENSATORS = ("virtual_actuators", "disturbance_compensator", "uio_compensation")
LEAK = "{kind: hydraulic_leakage, blade: 2, start: 60}"
SPEED_NOISE = 0.002  # of the rated speed
CYCLES = 3.5  # of a free decay


@app.command()
def margins(decks: list[Path]) -> None:
    """Tune each deck, whose ROSCO file must state its ratings."""

    def row(deck: Path) -> list[str]:
        start = time.process_time()
        tuning = tune_deck(deck)
        seconds, points = time.process_time() - start, tuning.analysis.points
        loops = [each for point in points for each in point.loops.values()]
        gain, phase, modulus, _ = np.min(loops, axis=0)
        poor = ", ".join(f"{point.steady.wind:g}" for point in points if not point.is_sound)
        stable = "yes" if tuning.analysis.is_stable else "no"
        figures = [f"{gain:.1f}", f"{phase:.0f}", f"{modulus:.2f}", poor or "–", f"{seconds:.0f}"]
        return [deck.stem, f"{tuning.analysis.rated_wind:.1f}", stable, *figures]

    header = ["Rated wind, m/s", "Stable", "Gain, dB", "Phase, deg", "Modulus", "Poor at, m/s"]
    print_table(["Deck", *header, "CPU, s"], map(row, decks))


@app.command()
def modes(cases: list[Path]) -> None:
    """Set the slowest fore-aft mode of each tuned case beside a free decay in OpenFAST."""

    def row(path: Path) -> list[str]:
        case = load_case(str(path))
        assert case.model is not None
        ours = (case.model.platform or case.model.tower).frequency_hz
        theirs = _free_decay(case, CYCLES / ours)
        name = "Platform pitch" if case.model.platform else "Tower"
        return [Path(case.turbine).stem, name, f"{ours:.4g}", f"{theirs:.4g}"]

    print_table(["Deck", "Mode", "`tune`, Hz", "OpenFAST, Hz"], map(row, cases))


def _free_decay(case: Case, duration: float) -> float:
    """Release the turbine in still air and water, with its rotor held and feathered."""
    deck = OwnDeck(Path(case.turbine))
    main, structure = deck.main, deck.structure
    main.move_paths(r"(SeaSt|Hydro|Sub|Mooring|BDBld)File(\(\d\)|\d)?", Path.joinpath)
    structure.move_paths(r"(Bld|Furl|Twr)File(\(\d\)|\d)?", Path.joinpath)
    changes = {"CompAero": 0, "CompInflow": 0, "CompServo": 0, "TStart": 0, "OutFileFmt": 4}
    for name, value in (changes | {"TMax": round(duration)}).items():
        main.set(name, value)
    channel, start = ("PtfmPitch", {"PtfmPitch": 2}) if deck.floats else ("TTDspFA", {"TTDspFA": 1})
    feathered = {f"BlPitch({blade})": 90 for blade in (1, 2, 3)}
    for name, value in (
        start | feathered | {"RotSpeed": 0, "GenDOF": False, "YawDOF": False}
    ).items():
        structure.set(name, value)
    structure.add_outputs([channel])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "CompSeaSt" in main and main.number("CompSeaSt"):
            sea = InputFile(main.file("SeaStFile"))
            sea.set("WaveMod", 0)
            main.set("SeaStFile", sea.write(folder, "sea.dat").name)
        main.set("EDFile", structure.write(folder, "structure.dat").name)
        command = [str(program_for(case).path), main.write(folder, "decay.fst").name]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        series = read_outb(folder / "decay.outb")
    return _frequency(series["Time"], series[channel])


def _frequency(times: Any, values: Any) -> float:
    """Return the peak of the spectrum, above the first cycle's and so above a floater's drift."""
    swing = (values - np.polyval(np.polyfit(times, values, 1), times)) * np.hanning(len(values))
    frequencies = np.linspace(0.5, 2, 3001) * CYCLES / times[-1]
    every = max(len(times) // 1000, 1)
    waves = np.exp(-2j * np.pi * np.outer(frequencies, times[::every]))
    return float(frequencies[np.abs(waves @ swing[::every]).argmax()])


def _summary(path: str, changes: list[str], engine: str) -> tuple[Case, dict[str, Any]]:
    case = load_case(path, [*WIND, *changes])
    return case, summarise(case, simulate(case, engine), engine, "")


@app.command()
def laws(
    cases: list[str],
    law: list[str] = list(LAWS),  # noqa: B006
    engine: str = "builtin",
    duration: float = 230.0,
    seed: int = 41,
) -> None:
    """Fly each scaled law in the same wind."""

    def row(path: str, name: str) -> list[str]:
        changes = [f"duration={duration}", f"seed={seed}", *law_overrides(name)]
        case, found = _summary(path, changes, engine)
        stats, loads = found["stats"], found["damage_equivalent_loads"]
        speed, power = case.ratings.generator_speed / RPM, case.ratings.power / 1e3
        shares = [stats["GenSpeed"][key] / speed for key in ("std", "max")]
        shares += [stats["GenPwr"][key] / power for key in ("mean", "std")]
        travel = np.mean(found["pitch_travel_deg"]) / (duration - case.skip)
        fatigue = [f"{loads[channel]['load'] / 1e3:.3g}" for channel in ("RootMyb1", "TwrBsMyt")]
        return [Path(path).stem, name, *(f"{s:.1%}" for s in shares), f"{travel:.2f}", *fatigue]

    header = ["σ speed", "Top speed", "Mean power", "σ power", "Pitch travel, °/s"]
    header += ["Blade DEL, MN·m", "Tower DEL, MN·m"]
    print_table(["Case", "Law", *header], (row(path, name) for path in cases for name in law))


@app.command()
def diagnosers(cases: list[str], engine: str = "builtin", seed: int = 41) -> None:
    """A leak at 60 s, and at 90 s a converter's offset of 5% of the rated torque."""

    def rows(path: str) -> list[list[str]]:
        case = load_case(path)
        offset, speed = 0.05 * case.ratings.torque, case.ratings.generator_speed
        faults = f"[{LEAK}, {{kind: converter_offset, offset: {offset}, start: 90}}]"
        changes = ["duration=130", f"seed={seed}", f"faults={faults}", *law_overrides("baseline")]
        changes += [f"diagnosis=[{', '.join(DIAGNOSERS)}]"]
        changes += ["sensors={duplicated: true, pitch: {bound_deg: 0.004}}"]
        rated = {"generator_speed": speed, "rotor_speed": speed / case.drivetrain.gear_ratio}
        changes += [f"sensors.{name}.noise={SPEED_NOISE * size}" for name, size in rated.items()]
        return _scores(path, _summary(path, changes, engine)[1])

    header = ["Case", "Diagnoser", "Leak", "Offset", "False alarms"]
    print_table(header, (row for path in cases for row in rows(path)))


@app.command()
def compensators(cases: list[str], seed: int = 41) -> None:
    """Measure how far a leaking blade is from a sound one, from 30 s after the leak."""

    def gap(path: str, tolerance: str) -> str:
        changes = ["duration=130", f"seed={seed}", f"faults=[{LEAK}]", f"tolerance=[{tolerance}]"]
        changes += ["diagnosis=[likelihood]"] * (tolerance == "virtual_actuators")
        case = load_case(path, [*WIND, *changes, *law_overrides("baseline")])
        series = simulate(case, "builtin").since(90.0)
        return f"{np.sqrt(np.mean((series['BldPitch2'] - series['BldPitch1']) ** 2)):.3f}°"

    rows = ([Path(path).stem, *(gap(path, each) for each in ("", *COMPENSATORS))] for path in cases)
    print_table(["Case", "None", *COMPENSATORS], rows)


@app.command()
def leak(case: str, seeds: list[int], engine: str = "openfast") -> None:
    """A leak at 60 s, under the case's own controller and with a noisy pitch sensor."""

    def rows(seed: int) -> list[list[str]]:
        changes = ["duration=150", f"seed={seed}", f"faults=[{LEAK}]", "diagnosis=[likelihood]"]
        changes += ["sensors.pitch.noise_deg=0.02"]
        return _scores(f"Seed {seed}", _summary(case, changes, engine)[1])

    print_table(["Run", "Diagnoser", "Leak", "False alarms"], (r for s in seeds for r in rows(s)))


def _scores(label: str, summary: dict[str, Any]) -> list[list[str]]:
    def cell(score: dict[str, Any]) -> str:
        if score["time_to_detect"] is None:
            return "missed" if score["watched"] else "–"
        found, name = f"{score['time_to_detect']:.1f} s", score["isolated_as"]
        if name in (None, "unknown"):
            return found
        if score["time_to_isolate"] is None:
            return f"{found}, wrongly `{name}`"
        return f"{found}, `{name}` at {score['time_to_isolate']:.1f} s"

    return [
        [Path(label).stem, name, *(cell(f["diagnosis"][name]) for f in summary["faults"]), count]
        for name, count in summary["false_alarms"].items()
    ]


if __name__ == "__main__":
    app()
