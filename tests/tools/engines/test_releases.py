"""Decks and programs of OpenFAST 3.5, 4 and 5."""

import os
import re

import numpy as np
import pytest

from older_decks import drop, rewrite_for
from own_files import FIGURES, copy_small_deck
from studies.rosco import edit
from windftc.core.errors import CaseError, WindftcError
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.cli.options import EngineName, announce_engine
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.formats.input_file import InputFile
from windftc_tools.runs.runner import run_case
from windftc_tools.runs.simulation import simulate
from windftc_tools.system import doctor
from windftc_tools.system.openfast import identify

SOLVER_OF_5 = ("ConvIter", "ConvError", "NumUJac")  # channels that it always writes
# Half a second. At first the solver of 5 gives the library other values than the earlier ones, and
# at 0.26 s release 4.1.2 has a spike of two steps in a root moment, under a smooth pitch.
FIRST_STEPS = 40


def load(deck, *overrides):
    (path := deck.with_name("own.yaml")).write_text(f"turbine: mine.fst{FIGURES}")
    return load_case(str(path), overrides)


def module(deck, name):
    return InputFile(deck).file(name) if name else deck


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make stand-ins that state these versions the only programs, in this order."""

    def write(*versions, body=""):
        paths = [tmp_path / f"bin{number}" / "openfast" for number in range(len(versions))]
        for path, version in zip(paths, versions, strict=True):
            path.parent.mkdir()
            path.write_text(f'#!/bin/sh\n[ "$1" = -v ] && echo OpenFAST-{version} && exit\n{body}')
            path.chmod(0o755)
        monkeypatch.setenv("OPENFAST", os.pathsep.join(map(str, paths)))
        return paths

    return write


@pytest.mark.parametrize(
    ("release", "chosen"), [("3.5", "3.5.3"), ("4.1", "4.0.5"), ("4.2", "4.2.1"), ("5.0", "5.1.0")]
)
@pytest.mark.parametrize("on_path", [False, True])
def test_each_deck_gets_the_first_program_that_reads_it(
    deck, install, monkeypatch, release, chosen, on_path
):
    paths = install("v3.4.1", "NOTFOUND", "v4.2.1", "v4.0.5", "v4.1.2", "v5.1.0", "v3.5.3")
    if on_path:
        monkeypatch.delenv("OPENFAST")
        monkeypatch.setenv("PATH", os.pathsep.join(str(path.parent) for path in paths))
    assert choose_engine("auto", load(rewrite_for(release, deck))).version == chosen
    assert choose_engine("auto", load_case("baseline")).version == "5.1.0"


@pytest.mark.parametrize(
    ("release", "version", "message"),
    [
        ("3.5", "5.0.0", r"for OpenFAST 3\.5, but \S+ is OpenFAST 5\.0\.0.*l openfast 3\.5"),
        ("4.1", "3.5.5", r"for OpenFAST 4\.0 or 4\.1, but \S+ is OpenFAST 3\.5\.5"),
        ("4.1", "4.2.0", r"is OpenFAST 4\.2\.0.*ElastoDyn\.dat lacks HubIner_Teeter.* Add the"),
        ("4.2", "4.1.2", r"for OpenFAST 4\.2, .* has HubIner_Teeter, which came with 4\.2"),
        ("5.0", "6.0.0", r"for OpenFAST 5\.0, but \S+ is OpenFAST 6\.0\.0"),
    ],
)
def test_a_mismatch_names_both_versions(deck, install, release, version, message):
    install(f"v{version}")
    with pytest.raises(CaseError, match=re.compile(message, re.S)):
        choose_engine("auto", load(rewrite_for(release, deck)))


def test_a_release_that_is_there_for_a_deck_leaves_our_turbines_to_the_builtin_engine(
    deck, install, monkeypatch, tmp_path, capsys
):
    (path,) = install("v4.1.2")
    monkeypatch.delenv("OPENFAST")
    monkeypatch.setenv("PATH", str(path.parent))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert choose_engine("auto", load_case("baseline")).name == "builtin"
    assert "4.1.2, so the built-in engine runs this turbine" in capsys.readouterr().err
    with pytest.raises(CaseError, match=r"'windftc install openfast 4\.2'"):
        choose_engine("auto", load(rewrite_for("4.2", deck)))


def test_with_no_openfast_a_deck_is_told_the_command_for_its_release(
    deck, monkeypatch, tmp_path, capsys
):
    for variable, value in {"OPENFAST": "", "PATH": tmp_path, "XDG_DATA_HOME": tmp_path}.items():
        monkeypatch.setenv(variable, str(value))
    assert announce_engine(EngineName.AUTO, load(rewrite_for("4.1", deck))).name == "builtin"
    assert "'windftc install openfast 4.1' brings it" in capsys.readouterr().out


def test_an_engine_that_was_chosen_without_the_deck_does_not_run_it(deck, install, tmp_path):
    install("v5.0.0", "v3.5.5")
    with pytest.raises(CaseError, match=r"for OpenFAST 3\.5, but \S+ is OpenFAST 5\.0\.0"):
        run_case(load(rewrite_for("3.5", deck)), choose_engine("openfast"), tmp_path / "run", "")


@pytest.mark.parametrize(
    ("release", "file", "dropped", "message"),
    [
        ("5.0", "EDFile", "PitchDOF", r"nearest to 5\.0, but:\n.*Dyn\.dat lacks PitchDOF"),
        ("5.0", "", "NRotors", r"nearest to 4\.2, but:\n.*has ModCoupling, which came with 5"),
        ("3.5", "InflowFile", "VelInterpCubic", r"lacks VelInterpCubic, which 3\.5 needs"),
        ("3.5", "", "MHK", r"for OpenFAST 3\.0 or older"),
        ("5.0", "", r"\w+", "not the main file of an OpenFAST deck"),
    ],
)
def test_a_deck_that_no_release_reads_is_refused(deck, release, file, dropped, message, tmp_path):
    drop(module(rewrite_for(release, deck), file), dropped)
    with pytest.raises(CaseError, match=message):
        export_deck(load(deck), tmp_path / "out")


def test_the_sea_tells_4_0_from_4_1(deck, install):
    install("v4.1.2")
    deck.with_name("hydro.dat").write_text("header\ntitle\n0 AMMod\n1 NPropSets\n")
    edit(rewrite_for("4.1", deck), CompHydro=1, HydroFile="hydro.dat")
    with pytest.raises(CaseError, match=r"(?s)for OpenFAST 4\.0, .*hydro\.dat lacks NPropSetsCyl"):
        choose_engine("auto", load(deck))


def test_beamdyns_actuator_counts_before_5_and_is_refused_in_5(deck, tmp_path):
    deck.with_name("BeamDyn.dat").write_text("header\ntitle\nTrue UsePitchAct - Pitch actuator")
    edit(deck, CompElast=2, **{f"BDBldFile({blade})": "BeamDyn.dat" for blade in "123"})
    with pytest.raises(CaseError, match=r"BeamDyn\.dat has UsePitchAct, which 5\.0 removed"):
        export_deck(load(deck, "actuators=host"), tmp_path / "out")
    with pytest.raises(CaseError, match=r"UsePitchAct: .* count twice"):
        prepare(load(rewrite_for("4.1", deck)), tmp_path / "log")


@pytest.mark.parametrize("version", ["HEAD-HASH-NOTFOUND", "v3.5.3-812-g1a2b3c4"])
def test_a_build_that_is_no_release_is_known_by_its_inputs(install, version):
    (path,) = install(version, body="# VelInterpCubic CompSeaSt NPropSetsCyl")
    assert identify(path).releases == ("4.1",)


def test_an_abort_while_reading_gets_a_cause(deck, install):
    install("v4.1.2", body="echo FAST encountered an error during module initialization.; exit 1")
    with pytest.raises(WindftcError, match=r"4\.1\.2 stopped while .* written for 4\.0 or 4\.1"):
        simulate(load(rewrite_for("4.1", deck)), "openfast")


def test_doctor_says_what_each_program_is_for(install, monkeypatch):
    monkeypatch.setattr(doctor, "_try_library", lambda: "")
    install("v4.1.2", "v5.0.0", "v4.1.0", "v3.4.1")
    lines = [(f.found, f.detail) for f in doctor.examine() if "OpenFAST" in f.subject]
    assert [(found, re.sub(r" at \S+", "", text)) for found, text in lines] == [
        (True, "5.0.0"),
        (True, "4.1.2 for your decks of 4.1"),
        (True, "4.1.0 is not used"),
        (False, "3.4.1 is not used: windftc runs 3.5 to 5.0"),
    ]


def test_a_campaign_over_decks_of_two_releases_is_refused(deck, install, case_file, tmp_path):
    install("v5.0.0", "v3.5.5")
    load(deck)
    rewrite_for("3.5", copy_small_deck(tmp_path / "old" / "old.fst"))
    grid = "case: deck/own.yaml\ngrid: {turbine: [deck/mine.fst, old/old.fst]}\nseeds: 1"
    with pytest.raises(CaseError, match=r"here 5\.0\.0, and \S+old\.fst needs 3\.5\.5"):
        api.campaign(case_file(grid), out=tmp_path / "out")


def test_what_changes_no_physics_is_mended_in_the_copy(deck, tmp_path, capsys):
    edit(module(deck, "ServoFile"), Ptch_Cntrl=0)
    edit(deck, Linearize=True)
    for overrides, expected in (([], 0), (["faults=pump_wear"], 1)):
        staged = export_deck(load(deck, *overrides), tmp_path / f"out{expected}")
        assert InputFile(module(staged, "ServoFile")).number("Ptch_Cntrl") == expected
        assert not InputFile(staged).flag("Linearize")
        notice = r"ServoDyn\.dat, line \d+: Ptch_Cntrl: .*pump_wear.* copy has 1"
        assert len(re.findall(notice, capsys.readouterr().err)) == expected
    assert InputFile(module(deck, "ServoFile")).number("Ptch_Cntrl") == 0


def test_the_origins_of_the_heading_and_the_azimuth_are_put_at_zero(deck, tmp_path, capsys):
    edit(module(deck, "ServoFile"), NacYaw_North=70)
    edit(module(deck, "EDFile"), AzimB1Up=90, Azimuth=30)
    staged = export_deck(load(deck), tmp_path / "out")
    structure = InputFile(module(staged, "EDFile"))
    assert InputFile(module(staged, "ServoFile")).number("NacYaw_North") == 0
    assert (structure.number("AzimB1Up"), structure.number("Azimuth")) == (0, 300)
    assert re.search(
        r"(?s)NacYaw_North: .*record 37.*AzimB1Up: .*record 60", capsys.readouterr().err
    )


def test_a_trial_run_and_a_tiny_step_get_a_notice(deck, capsys):
    edit(deck, TMax=1, DT=0.0003)
    edit(module(deck, "ServoFile"), DLL_DT="default")
    assert load(deck).time_step == 0.0012
    assert re.search(r"(?s)TMax: .* only 1 s.*DLL_DT: .* 0\.0012 s", capsys.readouterr().err)


@pytest.mark.parametrize(
    "release",
    [
        pytest.param("3.5", marks=pytest.mark.openfast("3.5")),
        pytest.param("4.1", marks=pytest.mark.openfast("4.0", "4.1")),
    ],
)
def test_an_older_release_runs_the_same_turbine_alike(deck, release):
    edit(module(deck, "ServoFile"), Ptch_Cntrl=0)
    keys = ["duration=6", "faults={kind: stuck_blade, blade: 2, start: 1}", "control.ipc={}"]
    keys += ["wind={speed: 18, turbulence: B, generator: builtin, grid_points: 9}"]
    new = simulate(load(deck, *keys), "openfast")
    old = simulate(load(rewrite_for(release, deck), *keys), "openfast")
    assert new.units.items() - old.units.items() == {(name, "-") for name in SOLVER_OF_5}
    assert np.ptp(old["BldPitch1"] - old["BldPitch2"]) > 0.5
    for name in ("Wind1VelX", "GenSpeed", "GenPwr", "BldPitch1", "RootMyb2", "TwrBsMyt"):
        assert np.abs(old[name] - new[name])[FIRST_STEPS:].max() < 0.05 * np.ptp(new[name]), name
