"""The figures of a summary that need no diagnoser, on channels whose figures are known."""

import math
import re

import numpy as np
import pytest
import rainflow

from made_up_run import TIME, summary_of
from places import ROOT
from twice_the_size import MODEL, UNTUNED
from windftc.core.description import shipped_description
from windftc_tools.case.schema import Case
from windftc_tools.scoring import limits
from windftc_tools.scoring.metrics import MEASURES
from windftc_tools.scoring.performance import damage_equivalent_load

WAVE = np.cos(2 * np.pi * TIME / 4)  # it has its peaks on the samples


def test_rainflow_counts_a_closed_loop_whole_and_the_residue_by_halves():
    """Only -1 to 3 closes. Each other range between reversals is half a cycle."""
    load = np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])
    damage = 0.5 * 3**4 + 1.5 * 4**4 + 0.5 * 6**4 + 1.0 * 8**4 + 0.5 * 9**4
    assert damage_equivalent_load(load, 3, 4) == pytest.approx((damage / 3) ** 0.25)


@pytest.mark.parametrize("seed", range(8))
def test_dropping_the_points_on_slopes_changes_no_cycle(seed):
    load = 0.3 * np.random.default_rng(seed).integers(-2, 3, 60).cumsum()  # with plateaus
    damage = sum(count * size**3 for size, count in rainflow.count_cycles(load))
    assert damage_equivalent_load(load, 1, 3) ** 3 == pytest.approx(damage)


def test_the_figures_leave_out_the_lead_in_and_each_measure_reads_its_own():
    def channel(mean, amplitude):
        return mean + amplitude * WAVE + 1e6 * (TIME < 200)

    channels = {f"RootMyb{blade}": channel(9000, 100 * blade) for blade in (1, 2, 3)}
    channels |= {f"BldPitch{blade}": channel(9, blade) for blade in (1, 2, 3)}
    channels |= {"GenPwr": channel(4900, 20), "GenSpeed": channel(1100, 30)}
    channels |= {"GenTq": channel(40, 2), "RotTorq": channel(4000, 50), "RootMxb2": channel(0, 7)}
    summary = summary_of({"scoring": {"skip": 200}}, **channels, TwrBsMyt=channel(5e4, 600))
    expected = {
        "power": 4900,
        "power_std": 20 / math.sqrt(2),
        "JP1": 0.1 * 400,
        "Jw1": (122.9096 - 1100 * math.pi / 30) * 400,
        "top_speed": 1130,
        "top_torque": 42,
        "flap_std": 200 / math.sqrt(2),
        "tower_fatigue": 1200 * 0.25 ** (1 / 4),
        "shaft_fatigue": 100 * 0.25 ** (1 / 4),
        "travel": 4 * 2 * 100,
    }
    assert {key: MEASURES[key].read(summary) for key in expected} == pytest.approx(expected, 1e-3)
    assert summary["indices"]["JP2"] == pytest.approx(1e5)
    blade = {"load": 14 * 0.25 ** (1 / 10), "slope": 10}
    assert summary["damage_equivalent_loads"]["RootMxb2"] == pytest.approx(blade)
    assert set(summary["stats"]) == {*channels, "TwrBsMyt"} and summary["format"] == 1


def test_each_gauge_of_the_tower_has_its_index():
    names = ["TwHt1ALxt", "TwHt2ALxt", "YawBrTAxp", "TwHt1ALyt", "TwHt2ALyt", "YawBrTAyp"]
    gauges = {name: {0: -size} for size, name in enumerate(names, 1)}
    found = summary_of({"scoring": {"skip": 100}}, **gauges, PtfmPitch={0: 2})["indices"]
    means = dict(zip(["Jx1", "Jx2", "Jx3", "Jy1", "Jy2", "Jy3"], range(1, 7), strict=True))
    assert found == pytest.approx(means | {"J1": 1500, "J2": 3000, "J3": math.radians(1000)})


@pytest.mark.parametrize(
    ("rpm", "torque", "at"), [(-24, 0.87, 70), (-23, 0.87, None), (-24, 0.85, None), (24, 9, None)]
)
def test_motoring_counts_from_two_percent_of_both_ratings(rpm, torque, at):
    """That is 23.5 rpm and 0.862 kN·m."""
    assert summary_of({}, GenSpeed={60: rpm}, GenTq={70: torque})["motored_at"] == at
    assert summary_of({}, GenSpeed={60: rpm})["motored_at"] is None


def test_the_first_trip_is_no_command_and_each_change_of_state_or_cause_is_listed():
    states = {0: 0, 5: 1, 50: 2, 60: 3, 70: 0, 80: 1, 90: 4}
    summary = summary_of({}, SupState=states, SafeStop={60: 8, 80: 0, 90: 4, 95: 2})
    assert summary["safe_stop"] == {"at": 90, "cause": "grid loss"}
    assert [tuple(each.values()) for each in summary["supervisor"]] == [
        (0, "idling", None),
        (5, "start-up", None),
        (50, "production", None),
        (60, "normal stop", "command"),
        (70, "idling", "command"),
        (80, "start-up", None),
        (90, "emergency stop", "grid loss"),
        (95, "emergency stop", "overspeed"),
    ]
    quiet = summary_of({}, SafeStop={60: 8})
    assert quiet["safe_stop"] is quiet["supervisor"] is quiet["board"] is None


@pytest.mark.parametrize("paced", [True, False])
def test_the_boards_round_trips_are_those_of_the_answers_that_were_used(paced):
    serial = {"port": "/nowhere/board", "paced": paced, "timeout": 0.008}
    states = {500.5: 1, 502: 2, 502.5: 3, 599: 4, 600: 5}
    lags = {10: 12.5, 20: 13, 22: 30, 22.5: 0}  # ms, in steps of 12.5
    case = {"control": {"serial": serial}, "time_step": 0.0125}
    board = summary_of(case, BoardState=states, BoardTrip=TIME / 100, BoardLag=lags)["board"]
    trips = {"median": 2.5, "p95": 4.75, "p99": 4.95, "max": 5}
    assert board.pop("round_trip_ms") == pytest.approx(trips)
    held = {"late": 3, "damaged": 1, "disconnected": 193, "restarted": 2, "wrong_version": 1}
    assert board == {
        "paced": paced,
        "steps": 1201,
        "deadline_ms": 8,
        "missed_deadlines": 3,
        "held_steps": held,
        "steps_behind_clock": 5 if paced else None,
        "largest_lag_ms": 30 if paced else None,
    }


@pytest.mark.parametrize(("yaws", "heading"), [((0.3, 0.3), 0), ((25, 35), 30), ((160, -170), 175)])
def test_the_towers_loads_are_turned_to_the_mean_heading(yaws, heading):
    """A thrust bends the tower about the axis that lies to the left of the heading."""
    along, across = math.cos(math.radians(heading)), math.sin(math.radians(heading))
    moments = {"TwrBsMxt": {0: -700 * across}, "TwrBsMyt": {0: 700 * along}, "PtfmSurge": {0: 3}}
    summary = summary_of(
        {"scoring": {"skip": 100}}, NacYaw={0: 90, 100: yaws[0], 350: yaws[1]}, **moments
    )
    assert summary["scored_heading_deg"] == heading
    assert [summary["stats"][name]["mean"] for name in moments] == pytest.approx(
        [0, 700, 3], 0, 1e-9
    )
    assert summary_of({})["scored_heading_deg"] == 0


@pytest.mark.parametrize("turbine", ["onshore", "jacket", "barge"])
def test_the_default_load_limits_are_the_manuals(turbine):
    row = re.search(rf"^\| {turbine} \|(.*)\|", (ROOT / "docs/scoring.md").read_text(), re.M)[1]
    names, figures = ("blade_root", "hub", "shaft", "tower_base"), map(float, row.split("|"))
    expected = {name: 1000 * figure for name, figure in zip(names, figures, strict=True)}
    assert limits.load_limits(Case(turbine=turbine)) == pytest.approx(expected)


def test_a_decks_limits_follow_from_similarity():
    def ratios(**keys):
        found, land = (
            limits.load_limits(Case.model_validate(UNTUNED | keys)),
            limits.load_limits(Case()),
        )
        return pytest.approx({name: limit / land[name] for name, limit in found.items()})

    assert ratios() == {"shaft": 8}
    assert ratios(model=MODEL) == {"shaft": 8, "blade_root": 8, "hub": 8, "tower_base": 6}
    floater = MODEL | {"platform": shipped_description("barge").platform.model_dump()}
    assert ratios(model=floater) == {"shaft": 8, "blade_root": 8, "hub": 8}


@pytest.mark.parametrize(
    ("share", "exceeded", "unsafe"),
    [
        (1.0, [], []),
        (1.01, ["speed", "hub"], ["hub"]),
        (1.1, ["speed", "hub"], ["hub"]),
        (1.11, ["speed", "hub"], ["speed", "hub"]),
    ],
)
def test_only_the_speed_may_pass_its_limit_by_a_tenth_and_be_safe(share, exceeded, unsafe):
    peaks = {name: {"peak": 1000 * share, "limit": 1000} for name in ("speed", "hub")}
    peaks |= {"shaft": {"peak": None, "limit": 1}, "tower_base": {"peak": 9, "limit": None}}
    assert (limits.exceeded(peaks), limits.unsafe(peaks)) == (exceeded, unsafe)
