"""Load sets on a user's deck."""

import numpy as np
import pytest

from made_up_loads import TWO_BINS
from own_files import FIGURES, copy_small_deck
from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.formats.input_file import InputFile
from windftc_tools.loads.measure import measure_loads
from windftc_tools.runs.simulation import simulate


@pytest.fixture
def deck(tmp_path, case_file):
    case_file(f"turbine: deck/mine.fst{FIGURES}supervisor: {{yaw_rate_deg_s: 0}}")
    return copy_small_deck(tmp_path / "deck" / "mine.fst")


@pytest.fixture
def plan(deck, plan_of):
    def load(dlc="2.4", structure=(), servo=(), wind=TWO_BINS):
        edit(InputFile(deck).file("EDFile"), **dict(structure))
        edit(InputFile(deck).file("ServoFile"), **dict(servo))
        return plan_of(f"dlcs: {dlc}\n{wind}", "case: case.yaml\n")

    return load


@pytest.mark.parametrize(
    ("structure", "servo", "directions"),
    [
        ({}, {"YCMode": 0}, [20, -20]),
        ({"NacYaw": 30}, {"YawNeut": 30}, [-10, -50]),
        ({"NacYaw": 170, "YawDOF": False}, {"YawSpr": 0}, [-150, 170]),
        ({"NacYaw": -100, "PtfmYaw": -60}, {"YawNeut": -100, "YawSpr": 1}, [180, 140]),
    ],
)
def test_the_winds_turn_to_the_decks_heading(plan, structure, servo, directions):
    entries = plan("2.4", structure, servo).entries[:2]
    assert [entry.situation.yaw_error for entry in entries] == [-20, 20]
    assert [entry.case.wind.direction_deg for entry in entries] == directions


@pytest.mark.parametrize(
    ("structure", "servo", "message"),
    [
        ({"NacYaw": 20}, {}, r"line \d+: YawNeut: .* Set it to 20"),
        ({"NacYaw": -20}, {}, "YawNeut: .* Set it to -20"),
        ({}, {"YawSpr": 0}, "YawSpr: nothing holds the nacelle"),
        ({}, {"YawSpr": -1}, "YawSpr: nothing holds the nacelle"),
        ({}, {"YCMode": 3}, "YCMode: the deck steers the nacelle"),
        ({}, {"HSSBrMode": 0}, "HSSBrMode: "),
    ],
)
def test_a_deck_that_would_not_do_as_labelled_is_refused(plan, structure, servo, message):
    with pytest.raises(CaseError, match=message):
        plan("2.4", structure, servo)


def test_a_deck_needs_its_rated_wind(plan):
    with pytest.raises(CaseError, match=r"wind\.rated: the default is the NREL 5 MW"):
        plan(wind="")


@pytest.mark.parametrize("blade", "123")
def test_beamdyn_must_give_each_blades_root_moments(deck, plan, blade):
    head = "header\ntitle\nOutList\n"
    deck.with_name("whole.dat").write_text(f'{head}"rootmxr, RootMyr"\nEND')
    deck.with_name("short.dat").write_text(f'{head}"RootMxr"\nEND\nOutList\n"RootMyr"\nEND')
    edit(deck, CompElast=2, **{f"BDBldFile({each})": "whole.dat" for each in "123"})
    assert plan().runs == 12
    edit(deck, **{f"BDBldFile({blade})": "short.dat"})
    with pytest.raises(CaseError, match=r"short\.dat: OutList: .* Add RootMyr to the first list"):
        plan()


@pytest.mark.parametrize(
    "engine", ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
)
def test_a_turned_deck_starts_at_its_azimuth_and_has_the_same_loads(plan, engine):
    def peaks(heading):
        case = plan("4.1", {"NacYaw": heading, "Azimuth": 33}, {"YawNeut": heading}).entries[9].case
        scoring = case.scoring.model_copy(update={"skip": 0})
        case = case.model_copy(update={"duration": 2, "scoring": scoring})
        series = simulate(case, engine)
        assert series["Azimuth"][0] == pytest.approx(90)
        found = measure_loads(case, series, engine, "")["extremes"]
        keys = ("Tower base/fore-aft/max", "Blade root/flapwise/max", "Hub/thrust/max")
        return np.array([found[key]["loads"][key.split("/")[1]] for key in keys])

    assert peaks(120) == pytest.approx(peaks(0), rel=0.03)
