"""Runs our deck and NREL's own in OpenFAST, under the same controller and the same wind."""

import re
import shutil
import tempfile
from pathlib import Path

import typer

from windftc.units import DEGREE, RPM
from windftc_tools.case import Case, load_case
from windftc_tools.engines.job import prepare
from windftc_tools.outb import Series, read_outb
from windftc_tools.programs import require_program, run_program
from windftc_tools.studies import print_table, simulate

CHANNELS = ("GenPwr", "GenSpeed", "BldPitch1", "RootMyb1", "TwrBsMyt")


def set_inputs(path: Path, values: dict[str, object]) -> None:
    """Replace the values of named inputs in an OpenFAST input file."""
    text = path.read_text(encoding="utf-8")
    for name, value in values.items():
        pattern = rf"^\s*\S+(?=\s+{re.escape(name)}\s)"
        text, count = re.subn(pattern, str(value), text, count=1, flags=re.MULTILINE)
        if count == 0:
            raise ValueError(f"{path} has no input {name}")
    path.write_text(text, encoding="utf-8")


def run_nrel_deck(decks: Path, case: Case) -> Series:
    """Run a copy of NREL's deck, with its own solver, time step and physics."""
    with tempfile.TemporaryDirectory() as name:
        root, turbine = Path(name), case.turbine
        for part in ("common", turbine):
            shutil.copytree(decks / part, root / part, copy_function=shutil.copyfile)
            (root / part).chmod(0o755)
        folder, job = root / turbine, prepare(case, root / "log")
        job.case.save(folder / "DISCON.IN")
        shutil.copy(job.library, folder)
        shutil.copyfile(job.wind.path, root / "common" / "TurbSim.bts")
        set_inputs(root / "common" / "InflowWind.dat", {"WindType": 3})
        set_inputs(folder / f"{turbine}.fst", {"TMax": case.duration, "OutFileFmt": 4})
        start: dict[str, object] = {f"BlPitch({b})": job.start.pitch / DEGREE for b in (1, 2, 3)}
        start["RotSpeed"] = job.start.rotor_speed / RPM
        set_inputs(folder / f"{turbine}_ElastoDyn.dat", start)
        command: list[str | Path] = [require_program("openfast"), f"{turbine}.fst"]
        run_program(command, folder, root / "log", "NREL's deck", case.duration)
        return read_outb(folder / f"{turbine}.outb")


def main(decks: Path, case: str = "baseline") -> None:
    """DECKS holds the folders common/ and onshore/ of NREL's decks for OpenFAST v5."""
    settings = load_case(case)
    theirs = run_nrel_deck(decks, settings).since(settings.skip)
    ours = simulate(settings, "openfast").since(settings.skip)
    rows = []
    for name in CHANNELS:
        row = [f"`{name}`, {ours.units[name]}"]
        for our, their in (
            (ours[name].mean(), theirs[name].mean()),
            (ours[name].std(), theirs[name].std()),
        ):
            row += [f"{their:.5g}", f"{our / their - 1:+.2%}"]
        rows.append(row)
    print_table(("Channel", "NREL's mean", "Ours", "NREL's std. dev.", "Ours"), rows)


if __name__ == "__main__":
    typer.run(main)
