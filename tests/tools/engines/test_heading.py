"""A turbine that faces another way, with the wind turned likewise, does and scores the same."""

import pytest

from windftc.core.units import DEGREE
from windftc_tools.case.loading import load_case
from windftc_tools.report.panels import as_shown
from windftc_tools.report.run import render_report
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise

WIND = "wind={speed: 15, turbulence: B, generator: builtin}"
BARGE = ["turbine=barge", "waves.height=0"]
MPC = "control={pitch: mpc, torque: mpc}"


def run(keys, heading_deg, engine="builtin", duration=20):
    case = load_case("baseline", [WIND, f"duration={duration}", *keys])
    series = simulate(case, engine, heading_deg * DEGREE)
    return case, series, summarise(case, series, engine, "")


def assert_alike(one, other, share):
    for _, series, summary in (one, other):
        series.channels.update(as_shown(series, summary).channels)
    for name in ("Wind1VelX", "BldPitch1", "TwrBsMyt", "TwrBsMxt", "YawBrTAxp", "PtfmPitch"):
        assert (one[1][name] - other[1][name]).std() <= share * one[1][name].std(), name
    assert other[2]["indices"] == pytest.approx(one[2]["indices"], rel=share)
    for name, fatigue in one[2]["damage_equivalent_loads"].items():
        assert other[2]["damage_equivalent_loads"][name] == pytest.approx(fatigue, rel=share), name


@pytest.mark.parametrize(
    ("keys", "heading"),
    [
        (["control=production"], -125),
        (["control={pitch: sta, torque: sta}"], 179),
        # The barge is square, so only quarter turns leave its moorings the same.
        ([*BARGE, "control=production"], 180),
        ([*BARGE, MPC], 90),
    ],
)
def test_the_heading_changes_nothing(keys, heading):
    ahead, turned = run(keys, 0), run(keys, heading)
    assert abs(turned[2]["scored_heading_deg"]) == abs(heading)
    assert_alike(ahead, turned, 0.01)


def test_a_report_says_that_it_has_turned_the_channels():
    case, series, summary = run([], 90, duration=4)
    assert "mean yaw, 90°" in render_report("turned", case, series, summary)
    assert summary["stats"]["TwrBsMyt"]["mean"] == pytest.approx(
        -series.since(case.skip)["TwrBsMxt"].mean()
    )


@pytest.mark.openfast
def test_the_heading_changes_nothing_in_openfast():
    """A half turn, since OpenFAST's tower has other mode shapes sideways than fore and aft."""
    keys = [*BARGE, "control=production"]
    assert_alike(*(run(keys, heading, "openfast", 6) for heading in (0, 180)), 0.01)
