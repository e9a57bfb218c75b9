"""Users' own OpenFAST decks."""

import re

import numpy as np
import pytest

from own_files import FIGURES, copy_small_deck
from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.environment.wind import kaimal
from windftc_tools.environment.wind.box import WindBox
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import read_outb
from windftc_tools.runs.runner import run_case
from windftc_tools.runs.simulation import simulate


@pytest.fixture
def deck(tmp_path):
    return copy_small_deck(tmp_path / "my deck" / "mine.fst")


@pytest.fixture
def load(deck, case_file):
    path = case_file(f"turbine: my deck/mine.fst{FIGURES}")
    return lambda *overrides: load_case(str(path), overrides)


def module(deck, name):
    return InputFile(deck).file(name) if name else deck


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.openfast
def test_a_deck_runs_as_it_is_and_is_left_untouched(deck, load, tmp_path):
    edit(deck, OutFileFmt=1, DT_Out=0.5, TStart=1, Echo=True)
    edit(module(deck, "ServoFile"), DLL_FileName="C:/elsewhere/DISCON.dll")
    edit(module(deck, "InflowFile"), NWindVel=0)
    structure = module(deck, "EDFile")
    structure.write_text(re.sub(r'"(GenSpeed|BldPitch.)".*\n', "", structure.read_text()))
    before = contents(deck.parent)
    run_case(load("actuators=ideal"), choose_engine("openfast"), tmp_path / "run", "mine")
    assert contents(deck.parent) == before
    own = read_outb(tmp_path / "run" / "timeseries.outb")
    shipped = simulate(load_case("baseline", ["duration=2", "wind.turbulence=0"]), "openfast")
    for name in ("GenSpeed", "BldPitch2", "GenPwr", "TwrBsMyt"):
        assert np.array_equal(own[name], shipped[name]), name
    assert own["Wind1VelX"] == pytest.approx(shipped["Wind1VelX"])
    assert "The deck mine.fst" in (tmp_path / "run" / "report.html").read_text()

    saved = load_case(str(tmp_path / "run" / "case.yaml"))
    prepare(saved, tmp_path / "log")
    edit(InputFile(structure).file("TwrFile"), AdjTwMa=1.1)
    with pytest.raises(CaseError, match=r"tower\.dat has changed"):
        prepare(saved, tmp_path / "log")


def test_the_case_takes_its_defaults_from_the_deck(deck, load):
    edit(module(deck, "ServoFile"), GenEff=95.756, DLL_DT=0.025)
    case = load()
    assert (case.duration, case.time_step, case.ratings.efficiency) == (2, 0.025, 0.95756)
    assert (case.drivetrain.gear_ratio, case.drivetrain.rotor_radius) == (97, 63)


def test_only_the_named_lines_change_in_the_copies(deck, load, tmp_path):
    staged = export_deck(load("duration=1"), tmp_path / "out")
    before, after = (InputFile(module(path, "ServoFile")) for path in (deck, staged))
    changed = {new.split()[1] for new in after.lines if new not in before.lines}
    assert {name for name in changed if name.startswith("DLL_")} and len(changed) <= 8
    assert len(before.lines) == len(after.lines)
    assert InputFile(staged).file("AeroFile").parent == staged.with_name("files")


@pytest.mark.parametrize(
    ("file", "values", "override", "message"),
    [
        ("EDFile", {"PitchDOF": True}, "", r"line \d+: PitchDOF: .* count twice"),
        ("ServoFile", {"DLL_Ramp": ".TRUE."}, "", "DLL_Ramp: .* count twice"),
        ("ServoFile", {"BPCutoff": 2}, "", "BPCutoff: .* count twice"),
        ("ServoFile", {"PCMode": 0}, "", "PCMode: the library's pitch would be ignored"),
        ("ServoFile", {"VSContrl": 1}, "", "VSContrl: .* Set it to 5"),
        ("ServoFile", {"GenEff": "high"}, "", "GenEff: should be a number, not 'high'"),
        ("EDFile", {"NumBl": 2}, "", "NumBl: windftc needs three blades"),
        ("", {"CompServo": 0}, "", "CompServo: the library runs in ServoDyn"),
        ("", {"AeroFile": "/home/other/AD.dat"}, "", "AeroFile: there is no file /home/other"),
        ("", {}, "ratings.efficiency=0.9", "GenEff: the case has ratings.efficiency: 0.9"),
        ("", {}, "time_step=0.02", "DT: the case's time_step, 0.02 s, must be a whole multiple"),
        ("", {}, "limits={}", "5 MW turbine's. For your own, set limits.pitch_rate_deg_s"),
        ("", {}, "diagnosis=zonotope", "model the NREL 5 MW rotor. Calibrate them"),
        ("", {}, "wind.shear=0.1", "wind.shear: your deck keeps its own wind until"),
        ("", {}, "waves.height=1", "waves: your own deck brings its sea"),
        ("", {}, "turbine=gone.fst", "gone.fst: cannot read"),
        ("EDFile", {"TipRad": 120}, "", "the rotor 239.8 m wide"),
    ],
)
def test_a_trap_is_refused_before_the_run(deck, load, tmp_path, file, values, override, message):
    edit(module(deck, file), **values)
    with pytest.raises(CaseError, match=message):
        prepare(load(*filter(None, [override])), tmp_path / "log")


def test_a_deck_may_have_the_actuator_if_the_case_has_none(deck, load, tmp_path):
    edit(module(deck, "EDFile"), PitchDOF=True)
    assert prepare(load("actuators=ideal"), tmp_path / "log").case.checksums


def test_a_wind_that_is_too_short_is_refused(load, tmp_path):
    kaimal.generate(WindBox(18, 0.1, 0.2, 1, 90, 150, 9, 20), path := tmp_path / "short.bts")
    path.write_bytes(b"\7" + path.read_bytes()[1:])  # not periodic
    with pytest.raises(CaseError, match=r"short\.bts: the wind lasts 15\.5 s, and the case 30 s"):
        prepare(load(f"wind.file={path}", "duration=30"), tmp_path / "log")


def test_inputs_are_read_as_people_write_them(case_file):
    lines = ["\ufeffheader", "1 DT in the title", "! 2 DT", "5d-3\tdt\tstep", "-1, -2 List - of DT"]
    file = InputFile(case_file("\r\n".join([*lines, "'a b.dat' File ! é", "94,4 Eff"]).encode()))
    assert (file.number("DT"), file.text("list"), file.text("FILE")) == (0.005, "-1", "a b.dat")
    with pytest.raises(CaseError, match="line 7: Eff: should be one number"):
        file.number("Eff")
