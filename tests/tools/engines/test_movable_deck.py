"""An exported deck holds all that it needs."""

import shutil
import subprocess

import numpy as np
import pytest

from command import openfast
from places import DATA
from studies.rosco import edit
from windftc_discon.toolchain import c_compiler
from windftc_tools.case.loading import load_case
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.engines.own_deck.gather import Gatherer
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import read_outb
from windftc_tools.runs.simulation import simulate

LAW = """
from gains.pitch import PITCH

class Law:
    def __init__(self, turbine):
        pass

    def step(self, time, measured, last):
        return [PITCH] * 3, last.torque
"""


def write(folder, **files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


def exported_and_moved(case, home):
    """Export, move the export, and take away all that it was made from."""
    main = export_deck(case, home / "out")
    moved = main.parent.rename(home.with_name(f"{home.name} moved")) / main.name
    shutil.rmtree(home)
    for path in moved.parent.rglob("*"):
        assert not path.is_symlink()
        assert path.is_dir() or str(home).encode() not in path.read_bytes(), path
    return moved


@pytest.mark.parametrize(
    "engine", ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
)
@pytest.mark.parametrize("wind", ["wind=null", "wind.file=deck/wind.bts"])
def test_it_runs_after_a_move_without_the_originals(engine, wind, deck, load, monkeypatch):
    home = deck.parent.parent
    monkeypatch.chdir(home)
    structure = InputFile(deck).file("EDFile")
    tower = InputFile(structure).file("TwrFile").rename(home / "onshore_AeroDyn.dat")
    edit(structure, TwrFile=tower)  # by its absolute path, and with another file's name
    write(home, **{"law.py": LAW, "gains/__init__.py": "", "gains/pitch.py": "PITCH = 0.27"})
    case = load(wind, "duration=0.5", "control={python: law.py:Law}")
    before = simulate(case, engine)
    moved = exported_and_moved(case, home)
    monkeypatch.chdir(moved.parent.parent)
    if engine == "openfast":
        assert openfast(moved, cwd=moved.parent.parent)[0] == 0
        after = read_outb(moved.with_suffix(".outb"))
    else:
        after = simulate(load_case(str(moved.with_name("case.yaml"))), engine)
    for name in ("BldPitch1", "TwrBsMyt"):
        assert np.array_equal(after[name], before[name]), name


@pytest.mark.parametrize("needs_its_place", [False, True])
def test_a_wrapped_library_goes_with_our_own_turbines_deck(needs_its_place, tmp_path, capsys):
    library = tmp_path / "counter.so"
    command = [*c_compiler(), "-shared", "-fPIC", DATA / "counter.c", "-o", library]
    subprocess.run(command + ["-Wl,-rpath,$ORIGIN"] * needs_its_place, check=True)
    write(tmp_path, **{"DISCON.IN": '"tables/cp.txt" ! PerfFileName\n', "tables/cp.txt": "1 2"})
    control = f"control={{discon: {{library: {library}, input: {tmp_path}/DISCON.IN}}}}"
    main = export_deck(load_case("baseline", [control, "wind.turbulence=0"]), tmp_path / "out")
    discon = load_case(str(main.with_name("case.yaml"))).control.discon
    assert discon.input.read_text() == '"cp.txt" ! PerfFileName\n'
    assert discon.input.with_name("cp.txt").read_text() == "1 2"
    assert discon.library.read_bytes() == library.read_bytes()
    assert (discon.library == library) == needs_its_place
    assert ("needs this file where it is" in capsys.readouterr().err) == needs_its_place


def test_files_are_found_however_they_are_named(tmp_path):
    lines = {
        "../data/hull  PotFile - a root": "hull  PotFile - a root",
        "rope 0.1 20 curves/ea.txt|2e8 -0.8": "rope 0.1 20 ea.txt|2e8 -0.8",
        "1 1 1 \"../data/ea.txt\" 'curves/ea.txt'": "1 1 1 \"2_ea.txt\" 'ea.txt'",
        "@3-4 in parts/a part.inc ! c": "@3-4 in a_part.inc ! c",
        "@../data/ea.txt NumCoords": "@2_ea.txt NumCoords",
        '"" WvKinFile - see curves/notes.txt': '"" WvKinFile - see curves/notes.txt',
        "main.dat itself": "main.dat itself",
    }
    files = {"deck/main.dat": "\r\n".join(lines), "deck/parts/a part.inc": '"curves/b.txt" File'}
    files |= {"deck/curves/ea.txt": "1", "data/ea.txt": "2", "deck/curves/b.txt": "3"}
    files |= dict.fromkeys(("deck/curves/notes.txt", "deck/.hidden", "data/hull.outb"), "")
    write(tmp_path, **files, **{"data/hull.1": "4", "data/hull.hst": "5"})
    assert str(Gatherer(tmp_path).place(tmp_path / "deck", "main.dat")) == "files/main.dat"
    assert {path.name: path.read_bytes().decode() for path in tmp_path.glob("files/*")} == {
        "main.dat": "\r\n".join(lines.values()),
        "a_part.inc": '"b.txt" File',
        **{"ea.txt": "1", "2_ea.txt": "2", "b.txt": "3", "hull.1": "4", "hull.hst": "5"},
    }
