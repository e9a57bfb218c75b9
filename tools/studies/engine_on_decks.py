"""Measures the built-in engine's error on a user's deck, against the deck's own OpenFAST.

Both engines have the same controller, start, wind and waves.
"""

import re
from pathlib import Path

import typer
import yaml

from windftc_tools.case.loading import load_case
from windftc_tools.formats.outb import Series, read_outb, write_outb
from windftc_tools.runs.simulation import simulate
from windftc_tools.turbines.own_deck import OwnDeck

from . import print_table
from .rosco import DECKS, copy_deck, wheel_folder

MEANS = ("GenPwr", "GenSpeed", "BldPitch1", "RotThrust", "RootMyb1", "TwrBsMyt")
DEVIATIONS = (*MEANS, "RootMxb1", "RotTorq", "TTDspFA", "TwrBsMxt")
AT_REST_DEG = 0.5  # a pitch that moves less than this rests at fine pitch, but for a gust or two
LEAD_IN = 40.0  # s
# What ROSCO 2.10 needs and an older file lacks, with the values that its own tuning writes.
NEW_IN_ROSCO = {"F_VSRefSpdCornerFreq": 0.20944}

app = typer.Typer(add_completion=False)


def write_case(deck: Path, path: Path) -> Path:
    """Take the ratings and the limits from ROSCO's own file, so that ours never act."""
    own, discon = OwnDeck(deck).servo.file("DLL_InFile"), path.with_suffix(".IN").absolute()
    text = own.read_text(encoding="utf-8")
    stated = {name: value for value, name in re.findall(r"(?m)^\s*(\S+)\s*!\s*(\w+)", text)}
    table = own.parent / stated["PerfFileName"].strip('"')
    added = [f"{value} ! {name}" for name, value in NEW_IN_ROSCO.items() if name not in stated]
    text = "\n".join([text.replace(stated["PerfFileName"], f'"{table}"'), *added, ""])
    discon.write_text(text, encoding="utf-8")
    library = wheel_folder() / "rosco" / "lib" / "libdiscon.so"
    keys = {
        "turbine": str(deck),
        "control": {"discon": {"library": str(library), "input": str(discon)}},
        "actuators": "host" if int(stated.get("PA_Mode", 0)) else "ideal",
        "ratings": {
            "power": float(stated["VS_RtPwr"]),
            "generator_speed": float(stated["PC_RefSpd"]),
        },
        "drivetrain": {"inertia": float(stated["WE_Jtot"])},
        "limits": {
            "pitch_rate_deg_s": 60 * float(stated["PC_MaxRat"]),
            "torque_max": float(stated["VS_MaxTq"]),
            "torque_rate": float(stated["VS_MaxRat"]),
        },
    }
    path.write_text(yaml.safe_dump(keys), encoding="utf-8")
    return path


def errors(builtin: Series, openfast: Series) -> list[str]:
    cells = []
    for names, statistic in ((MEANS, "mean"), (DEVIATIONS, "std")):
        for name in names:
            ours, theirs = (getattr(each[name], statistic)() for each in (builtin, openfast))
            if name == "BldPitch1" and abs(theirs) < AT_REST_DEG:
                cells.append(f"{ours - theirs:+.2f}°")
            else:
                cells.append(f"{ours / theirs - 1:+.1%}" if theirs else "–")
    return cells


@app.command()
def rosco(
    deck: Path,
    speeds: list[float],
    seed: int = 11,
    duration: float = 200.0,
    keep: Path = Path("runs/engine_on_decks"),
) -> None:
    """Run DECK under ROSCO with its own DISCON.IN: a main file, or the wheel's 'IEA 15 MW'.

    OpenFAST's results stay in KEEP, and are used again. Empty it when the deck changes.
    """
    keep.mkdir(parents=True, exist_ok=True)
    if (name := str(deck)) in DECKS and not (deck := keep / DECKS[name]).exists():
        copy_deck(name, keep)
    case_file = write_case(deck.absolute(), keep / f"{deck.stem}.yaml")
    columns = []
    for speed in speeds:
        settings = [f"wind.speed={speed}", "wind.turbulence=B", "wind.generator=builtin"]
        case = load_case(str(case_file), [*settings, f"duration={duration}", f"seed={seed}"])
        kept = keep / f"{deck.stem}-{speed:g}-{seed}-{duration:g}.outb"
        if not kept.exists():
            write_outb(kept, simulate(case, "openfast"), "OpenFAST")
        ours = simulate(case, "builtin")
        write_outb(kept.with_suffix(".builtin.outb"), ours, "The built-in engine")
        columns.append(errors(ours.since(LEAD_IN), read_outb(kept).since(LEAD_IN)))
    _print([f"{speed:g} m/s" for speed in speeds], columns)


@app.command()
def repeat(folders: list[Path]) -> None:
    """Repeat runs of OpenFAST in the built-in engine: those of `windftc run`, or of a study."""
    columns = []
    for folder in folders:
        saved = min(folder.rglob("case.yaml"), key=lambda path: len(path.parts))
        case = load_case(str(saved))
        both = (simulate(case, "builtin"), read_outb(folder / "timeseries.outb"))
        columns.append(errors(*(each.since(case.skip) for each in both)))
    _print([folder.name for folder in folders], columns)


def _print(titles: list[str], columns: list[list[str]]) -> None:
    names = [f"Mean `{name}`" for name in MEANS] + [f"σ `{name}`" for name in DEVIATIONS]
    print_table(["", *titles], zip(names, *columns, strict=True))


if __name__ == "__main__":
    app()
