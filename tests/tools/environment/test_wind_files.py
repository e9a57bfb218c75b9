"""Uniform and Bladed-style .wnd files."""

import struct
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from own_files import FIGURES, copy_small_deck
from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.environment.wind import turbsim
from windftc_tools.environment.wind.box import WindBox
from windftc_tools.environment.wind.files import open_wind
from windftc_tools.formats.bladed_wind import read_bladed
from windftc_tools.formats.bts import read_header, read_velocities
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.outb import read_outb
from windftc_tools.runs.simulation import simulate
from windftc_tools.system.programs import require_program

STEP = """\
! time speed direction ...
0 10 350 0 0 0.1 0 0
2, 10, 350, 0, 0, 0.1, 0, 0 % calm
4 12 10 1 0 0.1 0 2
"""
SUMMARY = """\
{clockwise} Clockwise rotation when looking downwind?
90 Hub height [m]
UBar   = 12.0 m/s
TI(u)  = 10.0 %
TI(v)  = 8.0 %
TI(w)  = 5.0 %
Height Offset = 0.0 m
{more}
"""
SIDE, STEPS = 3, 40
STORED = np.random.default_rng(1).integers(-2000, 2000, (STEPS, SIDE, SIDE, 3)).astype("<i2")


def case_in(path, *more):
    return load_case("baseline", [f"wind={{file: {path}}}", "duration=6", *more])


def bladed_file(
    folder, style="new", clockwise="F", more="Creating a PERIODIC output file.", spacing=30
):
    if style == "new":
        header = struct.pack("<2hi6f", -99, 4, 3, 0, 0, 90, 10, 8, 5)
        header += struct.pack("<3fif20x2i24x", spacing, spacing, 6, STEPS // 2, 12, SIDE, SIDE)
    else:
        header = struct.pack("<6h10x2h12x", -3, 30000, 30000, 6000, STEPS // 2, 120, 3000, 3000)
    (folder / "site.wnd").write_bytes(header + STORED.tobytes())
    (folder / "site.sum").write_text(SUMMARY.format(clockwise=clockwise, more=more))
    return folder / "site.wnd"


@pytest.mark.parametrize(
    "engine", ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
)
def test_a_uniform_wind_is_followed_and_turned(engine, tmp_path):
    (path := tmp_path / "step.wnd").write_text(STEP, encoding="utf-16")
    series = simulate(case_in(path, "wind.direction_deg=5"), engine)
    share = np.clip(series["Time"] / 2 - 1, 0, 1)
    wanted = (10 + 4 * share) * np.exp(-1j * np.radians(-10 + 20 * share + 5))
    assert series["Wind1VelX"] + 1j * series["Wind1VelY"] == pytest.approx(wanted, abs=1e-3)
    assert series["Wind1VelZ"] == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("! only a comment", "holds no wind"),
        ("0 10 0 0 0 0.2 0", "line 1: .*8 or 9 numbers"),
        ("0,0 10,5 0 0 0 0,2 0 0", "line 1: .*with decimal points"),
        ("0 10 0 0 0 0 0 0\n0 11 0 0 0 0 0 0", "line 2: .*the time must rise"),
        ("0 nan 0 0 0 0 0 0", "not finite"),
        ("0 1000 0 0 0 0 0 0", "no wind reaches 1000 m/s"),
    ],
)
def test_a_bad_uniform_wind_is_refused_by_its_line(text, message, tmp_path):
    (path := tmp_path / "bad.wnd").write_text(text)
    with pytest.raises(CaseError, match=f"bad.wnd.*{message}"):
        open_wind(path)


@pytest.mark.parametrize("style", ["new", "old"])
@pytest.mark.parametrize("clockwise", ["T", "F"])
def test_a_bladed_wind_is_scaled_and_laid_out(style, clockwise, tmp_path):
    wind = open_wind(bladed_file(tmp_path, style, clockwise, "Bladed left-hand rule"))
    assert (wind.bottom, wind.half_width, wind.time_step, wind.periodic) == (60, 30, 0.5, False)
    stored = STORED[:, :, ::-1] if clockwise == "T" else STORED
    wanted = 12 * (stored.reshape(STEPS, -1, 3) / 1000 * [0.1, -0.08, 0.05] + [1, 0, 0])
    assert read_velocities(wind) == pytest.approx(np.moveaxis(wanted, -1, 0), abs=1e-3)


@pytest.mark.parametrize("empty", [b"", struct.pack("<3f2i4f", 30, 6, 60, STEPS, 0, 12, 1, 1, 1)])
def test_a_tower_file_without_points_adds_none(empty, tmp_path):
    path = bladed_file(tmp_path)
    path.with_suffix(".twr").write_bytes(empty)
    assert open_wind(path).tower_points == 0


@pytest.mark.parametrize(
    "engine", ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
)
def test_a_deck_reads_the_towers_wind_only_if_it_asks_for_it(engine, tmp_path, case_file):
    main = InputFile(copy_small_deck(tmp_path / "deck" / "mine.fst"))
    case = load_case(str(case_file(f"turbine: deck/mine.fst{FIGURES}")), ["duration=0.5"])
    path = bladed_file(main.path.parent, spacing=80)
    path.with_suffix(".twr").write_bytes(b"of another wind")
    edit(main.file("AeroFile"), TwrPotent=0, TwrAero=False)
    edit(main.file("InflowFile"), WindType=4, FileNameRoot="site", TowerFile=False)
    first = 12 * (1 + 1e-4 * STORED[0, 1, 1, 0])
    assert simulate(case, engine)["Wind1VelX"][0] == pytest.approx(first, abs=0.01)
    if engine == "builtin":
        edit(main.file("InflowFile"), TowerFile=True)
        with pytest.raises(CaseError, match=r"site\.twr: .* not of the same wind"):
            simulate(case, engine)
        path.with_suffix(".twr").unlink()
        with pytest.raises(CaseError, match="TowerFile: there is no file"):
            simulate(case, engine)
        edit(main.file("InflowFile"), TowerFile=False)
        bladed_file(main.path.parent)
        with pytest.raises(CaseError, match=r"site\.wnd: the grid is 60\.0 m wide"):
            simulate(case, engine)


def test_what_is_wrong_with_a_bladed_wind_names_the_users_file(tmp_path):
    path = bladed_file(tmp_path)
    with pytest.raises(CaseError, match=r"site\.wnd: wind\.file: the grid is too small"):
        simulate(case_in(path), "builtin")
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(CaseError, match=r"site\.wnd: .*holds 36 time steps"):
        open_wind(path)
    path.with_suffix(".sum").unlink()
    with pytest.raises(CaseError, match=r"site\.sum: .*needs this file"):
        open_wind(path)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(["new", "old"]), st.integers(0, 100), st.binary(min_size=1, max_size=4))
def test_a_damaged_bladed_header_is_read_or_refused(tmp_path_factory, style, place, damage):
    path = bladed_file(tmp_path_factory.getbasetemp(), style)
    raw = path.read_bytes()
    path.write_bytes(raw[:place] + damage + raw[place + len(damage) :])
    try:
        with np.errstate(all="ignore"):
            velocity, layout = read_bladed(path)
    except CaseError as error:
        assert "site." in str(error)  # noqa: PT017
    else:
        assert velocity.shape[2] == layout.rows * layout.columns


@pytest.mark.openfast
def test_turbsims_bladed_wind_is_what_inflowwind_reads(tmp_path):
    box = WindBox(12.0, 0.15, 0.2, 3, 90.0, 140.0, 9, 20.0)
    text = turbsim.INPUT.format(box=box, time_step=0.05, percent=15)
    (tmp_path / "site.inp").write_text(text.replace("False WrBLFF", "True WrBLFF"))
    subprocess.run([require_program("turbsim"), "site.inp"], cwd=tmp_path, capture_output=True)
    ours, twin = open_wind(tmp_path / "site.wnd"), read_header(tmp_path / "site.bts")
    assert (ours.periodic, ours.tower_points) == (twin.periodic, twin.tower_points)
    assert abs(read_velocities(ours) - read_velocities(twin)).max() < 0.01

    case = case_in(tmp_path / "site.wnd")
    main = export_deck(case, tmp_path / "deck")
    inflow = InputFile(InputFile(main).file("InflowFile"))
    for name, value in {"WindType": 4, "FileNameRoot": "../site", "TowerFile": "True"}.items():
        inflow.set(name, value)
    inflow.write(main.parent, inflow.path.name)
    subprocess.run([require_program("openfast"), main], check=True, capture_output=True)
    native, converted = read_outb(main.with_suffix(".outb")), simulate(case, "openfast")
    for name in ("Wind1VelX", "Wind1VelY", "RootMyb1", "TwrBsMyt"):
        assert converted[name] == pytest.approx(native[name], abs=1e-3 * np.ptp(native[name]))
