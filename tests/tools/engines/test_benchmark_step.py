"""The benchmark's drivetrain is at peace at every step that it takes."""

import pytest

from windftc.core.errors import CaseError
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.engines.limits import LONGEST_BENCHMARK_STEP
from windftc_tools.runs.simulation import simulate

# Just below rated wind, where the torque law's slope is steepest.
STEADY = "turbine: benchmark\nduration: 200\nwind: {speed: 11.5, turbulence: 0}\n"


def test_the_longest_step_keeps_a_steady_speed(case_file):
    case = load_case(str(case_file(f"{STEADY}time_step: {LONGEST_BENCHMARK_STEP}")))
    assert simulate(case, "builtin").since(170)["GenSpeed"] == pytest.approx(1258.5, abs=3)


def test_a_longer_step_is_refused_and_by_a_campaign_before_its_first_run(case_file, tmp_path):
    case = load_case(str(case_file(f"{STEADY}time_step: 0.04")))
    with pytest.raises(CaseError, match=r"time_step: at 0\.04 s .* at most 0\.03"):
        simulate(case, "builtin")
    campaign = case_file("case: case.yaml\ngrid: {time_step: [0.01, 0.1]}", "steps.yaml")
    with pytest.raises(CaseError, match=r"time_step: at 0\.1 s"):
        api.campaign(campaign, engine="builtin", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
