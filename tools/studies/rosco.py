"""ROSCO inside windftc, on the decks of the `rosco` wheel: the figures of docs/your_own.md."""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from windftc.core.errors import WindftcError
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.environment.wind import kaimal
from windftc_tools.environment.wind.box import WindBox
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import Series, read_outb
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise
from windftc_tools.system.programs import require_program, run_program

from . import print_table

# Each turbine's main file, and the figures of its DISCON.IN.
DECKS = {
    "NREL 5 MW": "NREL-5MW/NREL-5MW.fst",
    "IEA 15 MW": "IEA-15-240-RWT/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile.fst",
}
FIGURES: dict[str, dict[str, Any]] = {
    "NREL 5 MW": {
        "ratings": {"power": 5e6, "generator_speed": 122.90967},
        "drivetrain": {"inertia": 43.7e6},
        "limits": {"pitch_rate_deg_s": 10, "torque_max": 47402.9, "torque_rate": 40000},
    },
    "IEA 15 MW": {
        "ratings": {"power": 15e6, "generator_speed": 0.79168},
        "drivetrain": {"inertia": 312.5e6},
        "limits": {"pitch_rate_deg_s": 2, "torque_max": 21.7654e6, "torque_rate": 4.5e6},
    },
}

# The wheel's monopile is a little older than OpenFAST 5.0: each new line, by the input before it.
ADDED_IN_5_0 = {"WaveStMod": "0 WvCrntMod", "PtfmCOByt": "0 NAddDOF", "AMMod": "1 HstMod"}


def wheel_folder() -> Path:
    try:
        return Path(str(distribution("rosco").locate_file("")))
    except PackageNotFoundError:
        raise WindftcError("ROSCO was not found: pip install --no-deps rosco==2.10.6") from None


def copy_deck(turbine: str, folder: Path) -> Path:
    """Copy a deck of the wheel, make it one that runs under ROSCO, and write a case beside it."""
    control = {"discon": copy_files(DECKS[turbine], folder)}
    keys = {"turbine": DECKS[turbine], "control": control} | FIGURES[turbine]
    (folder / "case.yaml").write_text(yaml.safe_dump(keys), encoding="utf-8")
    return folder / "case.yaml"


def copy_files(main_file: str, folder: Path) -> dict[str, str]:
    """Copy a deck of the wheel for OpenFAST 5.0, and return the `control.discon` of its ROSCO."""
    wheel, top = wheel_folder(), Path(main_file).parts[0]
    unused = ["linearizations", "wamit*", *["HydroData"] * ("Semi" not in main_file)]
    source = wheel / "Examples" / "Test_Cases" / top
    shutil.copytree(source, folder / top, ignore=shutil.ignore_patterns(*unused))
    main = InputFile(folder / main_file)
    if main.number("CompSub"):
        for path in (main.file("SeaStFile"), main.file("HydroFile")):
            text = path.read_text(encoding="utf-8")
            for before, line in ADDED_IN_5_0.items():
                text = re.sub(rf"(?m)^\s*\S+\s+{before}\s.*$", rf"\g<0>\n{line}", text)
            path.write_text(text, encoding="utf-8")
    library, servo = wheel / "rosco" / "lib" / "libdiscon.so", main.file("ServoFile")
    edit(servo, DLL_FileName=library)
    return {"library": str(library), "input": str(InputFile(servo).file("DLL_InFile"))}


def edit(path: Path, **values: str | Path | float) -> None:
    file = InputFile(path)
    for name, value in values.items():
        file.set(name, value)
    file.write(path.parent, path.name)


def alone_and_wrapped(case_file: Path, duration: float) -> tuple[Series, Series]:
    """Run the deck with plain OpenFAST, and then through windftc with ideal hardware."""
    case = load_case(str(case_file), [f"duration={duration}", "actuators=ideal"])
    main = Path(case.turbine)
    edit(main, TMax=duration, OutFileFmt=4, DT_Out="default", TStart=0)
    run_program([require_program("openfast"), main], main.parent, main.with_suffix(".log"), "ROSCO")
    return read_outb(main.with_suffix(".outb")), simulate(case, "openfast")


def identity_rows() -> Iterator[Sequence[object]]:
    for turbine in DECKS:
        with tempfile.TemporaryDirectory() as folder:
            alone, wrapped = alone_and_wrapped(copy_deck(turbine, Path(folder)), 20)
        names = [name for name, unit in alone.units.items() if unit != "INVALID"]
        largest = max(np.abs(alone[name] - wrapped[name]).max() for name in names)
        yield turbine, len(names), len(alone["Time"]), f"{largest:g}"


def leaking_case(turbine: str, folder: Path, overrides: Sequence[str]) -> Case:
    """Return a case in turbulence at 18 m/s, in which blade 3 leaks from 20 s."""
    case_file = copy_deck(turbine, folder)
    main = InputFile(folder / DECKS[turbine])
    edit(main.file("ServoFile"), Ptch_Cntrl=1)
    edit(main.file("EDFile"), **{f"BlPitch({blade})": 15.0 for blade in (1, 2, 3)})
    hub = {"NREL 5 MW": 90.0, "IEA 15 MW": 150.0}[turbine]
    kaimal.generate(WindBox(18.0, 0.15, 0.14, 1, hub, 2 * hub - 10, 15, 600), folder / "wind.bts")
    keys = ["duration=60", f"wind.file={folder / 'wind.bts'}", "sensors.pitch.noise_deg=0.01"]
    keys += ["faults=[{kind: hydraulic_leakage, blade: 3, start: 20}]", "diagnosis=[likelihood]"]
    return load_case(str(case_file), [*keys, *overrides])


def leakage_rows() -> Iterator[Sequence[object]]:
    for turbine in DECKS:
        for tolerance in ("", "virtual_actuators"):
            with tempfile.TemporaryDirectory() as folder:
                case = leaking_case(turbine, Path(folder), [f"tolerance=[{tolerance}]"])
                series = simulate(case, "openfast")
            summary, late = summarise(case, series, "openfast", ""), series.since(40)
            score = summary["faults"][0]["diagnosis"]["likelihood"]
            error = np.sqrt(np.mean((late["BldPitch3"] - late["BldPitch1"]) ** 2))
            yield (
                *(turbine, tolerance or "none", score["isolated_as"], score["time_to_isolate"]),
                *(summary["false_alarms"]["likelihood"], f"{error:.4f}"),
            )


if __name__ == "__main__":
    if sys.argv[1:] != ["leakage"]:
        print_table(["Deck", "Channels", "Steps", "Largest difference"], identity_rows())
    if sys.argv[1:] != ["identity"]:
        header = ["Deck", "Tolerance", "Named", "After, s", "False alarms", "Blade 3 less 1, deg"]
        print_table(header, leakage_rows())
