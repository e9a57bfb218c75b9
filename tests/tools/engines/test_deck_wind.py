"""A case's wind in the place of a deck's."""

import numpy as np
import pytest

from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.campaign.task import make_wind
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import with_wind
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.environment.wind.box import box_for
from windftc_tools.formats.bts import read_header
from windftc_tools.formats.input_file import InputFile
from windftc_tools.runs.simulation import simulate

STEADY = "wind={speed: 9, turbulence: 0}"
STEP = "wind={schedule: [[0, 10], [1, 10], [1.1, 14], [100, 14]], turbulence: 0}"
GUSTY = "wind={speed: 14, turbulence: B, generator: builtin, grid_points: 9}"


def module(deck, name):
    return InputFile(deck).file(name)


def staged_inflow(case, folder):
    return InputFile(module(export_deck(case, folder), "InflowFile"))


def test_the_field_is_sized_for_the_decks_rotor_and_reaches_the_ground(deck, load, tmp_path):
    edit(module(deck, "EDFile"), TipRad=120, TowerHt=147.6)
    edit(module(deck, "InflowFile"), FileName_BTS="gone.bts")
    wind = read_header(staged_inflow(load(STEADY), tmp_path / "out").file("FileName_BTS"))
    assert 120 < wind.half_width < 135 and wind.speed == 9
    assert (wind.bottom + wind.top) / 2 == pytest.approx(150, abs=0.01)
    assert wind.bottom - wind.tower_points * wind.row_spacing <= 0


@pytest.mark.parametrize(
    ("wind", "is_cubic"),
    [
        (STEADY, False),
        (STEP, False),
        (STEP.replace("turbulence: 0", "generator: builtin, grid_points: 9"), False),
        ("wind.file=steps.hh", False),
        (GUSTY, True),
        ("wind=null", True),
    ],
)
def test_only_turbulence_is_left_to_the_decks_splines(deck, load, wind, is_cubic, monkeypatch):
    monkeypatch.chdir(deck.parent)
    deck.with_name("steps.hh").write_text("0 10 0 0 0 0 0 0\n1 14 0 0 0 0 0 0\n")
    edit(module(deck, "InflowFile"), VelInterpCubic=True)
    assert staged_inflow(load(wind), deck.parent / "out").flag("VelInterpCubic") == is_cubic


@pytest.mark.openfast
def test_a_step_is_blown_as_scheduled_in_a_deck_with_splines(deck, load):
    edit(module(deck, "InflowFile"), VelInterpCubic=True)
    run = simulate(load(STEP), "openfast")
    scheduled = np.interp(run["Time"], [1, 1.1], [10, 14])
    assert run["Wind1VelX"] == pytest.approx(scheduled, abs=0.01)


def test_a_floater_gets_room_to_drift(deck, load):
    fixed = box_for(load(STEADY)).size
    edit(module(deck, "EDFile"), PtfmSwDOF=True)
    assert box_for(load(STEADY)).size > fixed + 20


@pytest.mark.parametrize("wind", ["wind=null", STEADY, "wind={schedule: [[0, 8]], turbulence: 0}"])
def test_a_saved_case_has_the_same_wind(deck, load, wind, tmp_path):
    edit(module(deck, "InflowFile"), PropagationDir=10)
    first = staged_inflow(load(wind), tmp_path / "first")
    again = staged_inflow(load_case(str(tmp_path / "first" / "case.yaml")), tmp_path / "again")
    assert first.lines == again.lines
    assert first.number("PropagationDir") == (10 if wind == "wind=null" else 0)


def test_a_file_keeps_the_decks_direction_even_in_a_case_that_had_a_speed(deck, load, tmp_path):
    edit(module(deck, "InflowFile"), PropagationDir=10)
    file = f"wind.file={deck.with_name('wind.bts')}"
    load(STEADY).save(saved := tmp_path / "saved.yaml")
    inflow = staged_inflow(load_case(str(saved), [file]), tmp_path / "out")
    assert inflow.number("PropagationDir") == 10
    with pytest.raises(CaseError, match=r"wind\.direction_deg: has no effect"):
        load(file, "wind.direction_deg=5")


def test_a_campaigns_shared_wind_is_staged_like_a_single_runs(deck, load, tmp_path):
    edit(module(deck, "InflowFile"), VFlowAng=8)
    case = load(STEADY, "wind.direction_deg=20")
    shared = with_wind(case, file=make_wind(case, False, tmp_path))
    one, other = (staged_inflow(c, tmp_path / n) for c, n in ((case, "a"), (shared, "b")))
    assert one.file("FileName_BTS").read_bytes() == other.file("FileName_BTS").read_bytes()
    assert (other.number("PropagationDir"), other.number("VFlowAng")) == (20, 0)
    assert make_wind(load(), False, tmp_path) is None


def test_the_seed_chooses_the_wind_and_is_idle_without_one(load, capsys):
    assert box_for(load(GUSTY, "seed=7")).seed == 7
    assert "is random" not in capsys.readouterr().err
    load("seed=7")
    assert "nothing in this case is random" in capsys.readouterr().err


def test_a_tidal_turbine_gets_no_wind(deck, load, tmp_path):
    edit(deck, MHK=1)
    with pytest.raises(CaseError, match="MHK: windftc makes wind, and no current"):
        prepare(load(STEADY), tmp_path / "log")


@pytest.mark.openfast
@pytest.mark.parametrize(
    "wind", [GUSTY, "wind={speed: 13, turbulence: 0, event: {kind: ecd, start: 0}}"]
)
def test_our_turbine_as_a_deck_meets_the_wind_that_it_meets_as_a_model(load, wind):
    own = simulate(load(wind, "seed=3"), "openfast")
    shipped = simulate(load_case("baseline", [wind, "seed=3", "duration=2"]), "openfast")
    assert np.ptp(own["Wind1VelX"]) > 0.5
    assert own["Wind1VelX"] == pytest.approx(shipped["Wind1VelX"], abs=0.01)
