"""What plain OpenFAST runs, we run. What a deck does behind the controller's back is refused."""

import re
import shlex
import shutil

import numpy as np
import pytest

from command import windftc
from own_files import FIGURES
from studies.rosco import edit, wheel_folder
from windftc.core.errors import CaseError, WindftcError
from windftc_tools.case.checksums import with_checksums
from windftc_tools.case.loading import load_case
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import write_deck
from windftc_tools.engines.own_deck.events import check_rosco_faults
from windftc_tools.formats.bts import write_bts
from windftc_tools.formats.input_file import InputFile
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise
from windftc_tools.system.openfast import identify, openfast_for_our_turbines


def load(deck, *overrides):
    (path := deck.with_name("own.yaml")).write_text(f"turbine: mine.fst{FIGURES}")
    return load_case(str(path), overrides)


def module(deck, name):
    return InputFile(deck).file(name)


def include_lines(path, first, last, directive):
    """Move the lines from the input `first` to `last` into another file, after two others."""
    file = InputFile(path)
    start, end = (file.entries[name.lower()].line for name in (first, last))
    path.with_name("parts").mkdir(exist_ok=True)
    part = path.with_name("parts") / f"{first}.inc"
    part.write_text("\n".join(["! one", "! two", *file.lines[start : end + 1], ""]))
    file.lines[start : end + 1] = [directive.format(f"parts/{part.name}")]
    file.write(path.parent, path.name)
    return part


def wind(path, hub=90.0, spacing=20.0, tower_points=0):
    """Four periodic seconds."""
    velocity = np.zeros((3, 4, 81 + tower_points), np.float32)
    velocity[0] = np.array([[16], [18], [17], [15]])
    write_bts(path, velocity, 9, spacing, 1.0, 16.5, hub)
    return f"wind.file={path}"


@pytest.mark.openfast
def test_odd_folders_includes_and_letter_case_give_the_clean_result(deck, tmp_path):
    def summary(main_file):
        case = load(main_file, wind(main_file.with_name("w.bts"), tower_points=2), "duration=5")
        return summarise(case, simulate(case, "openfast"), "openfast", "")

    odd = shutil.copytree(deck.parent, tmp_path / "Bob's run #2, TI 15% é!") / deck.name
    for name, pattern, spelling in (
        ("ServoFile", "GenPwr", "GENPWR"),
        ("ServoFile", '"GenTq"', "#GenTq"),
        ("EDFile", "RootMyb1", "RootMYb1"),
        ("EDFile", "BldPitch2", "bldpitch2"),
    ):
        path = module(odd, name)
        path.write_text(path.read_text().replace(pattern, spelling))
    include_lines(module(odd, "ServoFile"), "DLL_FileName", "DLL_DT", '@"{}"')
    include_lines(module(odd, "InflowFile"), "WindType", "VFlowAng", "@3-5 in {} ! wind")
    assert summary(odd) == summary(deck)


def test_a_run_reaches_an_odd_folder_through_a_link(deck, tmp_path):
    odd = deck.parent.rename(tmp_path / "run #2") / deck.name
    staged = InputFile(write_deck(prepare(load(odd), tmp_path / "log"), tmp_path / "out"))
    assert "#" not in staged.text("AeroFile")
    assert staged.file("AeroFile").resolve() == module(odd, "AeroFile")


@pytest.mark.parametrize("directive", ["@{}", "  @ '{}' # c", "@3 in {}", '@1-0 IN "{}"'])
def test_an_included_input_is_checked_recorded_and_blamed_at_its_line(deck, directive, tmp_path):
    edit(module(deck, "ServoFile"), TPCOn=1)
    part = include_lines(module(deck, "ServoFile"), "PCMode", "TPCOn", directive)
    assert part in [checksum.file for checksum in with_checksums(load(deck)).checksums]
    with pytest.raises(CaseError, match=r"PCMode\.inc, line 4: TPCOn"):
        prepare(load(deck), tmp_path / "log")


@pytest.mark.parametrize(("other", "message"), [("a.dat", "each other"), ("b.dat", "no file")])
def test_a_bad_include_is_refused(case_file, other, message):
    with pytest.raises(CaseError, match=rf"a\.dat, line 3: .*{message}"):
        InputFile(case_file(f"header\ntitle\n@{other}\n", "a.dat"))


@pytest.mark.parametrize(
    "values",
    [
        {"TPCOn": 10},
        {"TimGenOn": 1},
        {"TimGenOf": 5},
        {"TPitManS(2)": 20},
        {"TYawManS": 5},
        {"THSSBrDp": 5, "HSSBrMode": 1},
        {"GenTiStr": False},
        {"GenTiStp": False},
    ],
    ids=lambda values: next(iter(values)),
)
def test_a_timed_event_is_refused(deck, values, tmp_path):
    edit(module(deck, "ServoFile"), **values)
    with pytest.raises(CaseError, match=rf"line \d+: {re.escape(next(iter(values)))}: "):
        prepare(load(deck, "duration=20"), tmp_path / "log")


def test_a_long_run_may_not_reach_a_time_that_stands_for_never(deck, tmp_path):
    edit(module(deck, "ServoFile"), TimGenOf=9999.9)
    edit(module(deck, "InflowFile"), WindType=1)
    prepare(load(deck, "duration=9000"), tmp_path / "log")
    with pytest.raises(CaseError, match=r"at 9999\.9 s, .* duration of 12000 s"):
        prepare(load(deck, "duration=12000"), tmp_path / "log")


@pytest.mark.parametrize(
    ("mode", "offset", "stuck", "fault"),
    [(0, 1, 5, ""), (1, 0, 5, ""), (1, 0.1, 99, "pitch_bias"), (2, 1, 99, ""), (2, 0, 5, "stuck")],
)
def test_roscos_own_pitch_fault_is_refused_if_it_acts(case_file, mode, offset, stuck, fault):
    lines = ["! PF_Mode 2 is not used", f"{mode}\t!pf_mode - mode", f"0 {offset} 0 ! PF_Offsets"]
    path = case_file("\r\n".join([*lines, f"99, 99, {stuck} ! PF_TimeStuck"]))
    if not fault:
        return check_rosco_faults(path, 60)
    with pytest.raises(CaseError, match=f"line 2: PF_Mode: .*{fault}"):
        check_rosco_faults(path, 60)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"hub": 110.0, "tower_points": 2}, r"from 30\.0 to 190\.0 m high, .* from 27\.5 to"),
        ({"hub": 75.0, "spacing": 17.0, "tower_points": 1}, r"to 143\.0 m high, .* to 152\.9 m"),
        ({}, r"TwrPotent: .* along the tower .* none below 10\.0 m"),
    ],
)
def test_a_wind_must_hold_the_whole_rotor_and_the_tower(deck, grid, message, tmp_path):
    with pytest.raises(CaseError, match=message):
        prepare(load(deck, wind(tmp_path / "w.bts", **grid)), tmp_path / "log")


def test_a_tower_that_meets_no_wind_needs_none(deck, tmp_path, capsys):
    edit(module(deck, "AeroFile"), TwrPotent=0, TwrShadow=0, TwrAero=False)
    prepare(load(deck, wind(tmp_path / "w.bts"), "duration=9"), tmp_path / "log")
    assert "repeats every 4 s" in capsys.readouterr().err


def stand_in(path, banner, rest=""):
    path.write_text(f'#!/bin/sh\n[ "$1" = -v ] && echo {banner} && exit\n{rest}\n')
    path.chmod(0o755)
    return path


def test_two_builds_without_a_version_are_told_apart(tmp_path):
    builds = [
        stand_in(tmp_path / name, "OpenFAST-HEAD-HASH-NOTFOUND", f"# {name}") for name in "ab"
    ]
    assert len({identify(build).version for build in builds}) == 2


@pytest.mark.openfast
def test_a_build_without_a_version_runs_with_a_notice(tmp_path):
    real = f'exec {shlex.quote(str(openfast_for_our_turbines().path))} "$@"'
    program = stand_in(tmp_path / "openfast", "OpenFAST-HEAD-HASH-NOTFOUND", real)
    short = ("--set", "duration=1", "--set", "wind.turbulence=0")
    result = windftc("run", "baseline", *short, cwd=tmp_path, OPENFAST=program)
    assert result.returncode == 0 and "Engine: openfast unversioned" in result.stdout
    assert "states no version" in result.stderr


@pytest.mark.openfast
def test_a_feathered_rotor_at_rest_is_not_driven_backwards(deck):
    edit(module(deck, "EDFile"), RotSpeed=0, **{f"BlPitch({blade})": 90 for blade in "123"})
    edit(module(deck, "InflowFile"), WindType=1, HWindSpeed=12, RefHt=90)
    series = simulate(load(deck, "duration=15"), "openfast")
    assert series["GenSpeed"].min() > -5 and series["GenPwr"].min() >= 0


@pytest.mark.openfast
def test_roscos_2p8_mw_deck_runs_as_shipped_to_a_report(case_file, tmp_path):
    """It spells a channel Wind1Velx."""
    try:
        wheel = wheel_folder()
    except WindftcError as error:
        pytest.skip(str(error))
    stem = wheel / "Examples/Test_Cases/NREL_2p8_127/NREL-2p8-127"
    case = case_file(f"""
turbine: {stem}.fst
duration: 2
ratings: {{power: 2.8e6, generator_speed: 122.90967}}
drivetrain: {{inertia: 66.3e6}}
limits: {{pitch_min_deg: -5, pitch_rate_deg_s: 10, torque_max: 26673.4, torque_rate: 22000}}
control:
  discon: {{library: {wheel}/rosco/lib/libdiscon.so, input: {stem}_DISCON.IN}}
""")
    result = windftc("run", case, "--out", tmp_path / "run")
    assert result.returncode == 0, result.stderr
    report = (tmp_path / "run" / "report.html").read_text()
    assert all(name in report for name in ("Wind1VelX", "GenPwr", "RootMyb3", "JP1"))
