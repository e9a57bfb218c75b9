"""The trend of each drive's lag, backlash and zero error."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leak_log import WIND
from studies import log_forms as forms
from windftc_tools.case.loading import load_case
from windftc_tools.replay.trend import play
from windftc_tools.runs.simulation import simulate


@given(st.lists(st.floats(-2, 2), min_size=1, max_size=40), st.floats(0, 1))
def test_the_play_of_a_backlash_is_that_of_a_loop(demands, width):
    expected = [demands[0]]
    for demand in demands:
        expected.append(min(max(expected[-1], demand - width / 2), demand + width / 2))
    assert play(np.array(demands), np.array([width]))[0].tolist() == expected[1:]


def test_the_trend_gives_each_drives_lag_backlash_and_zero_error(site, replay, tmp_path, case_file):
    drive = "actuators: {backlash_deg: 0.2, delay: 0.05}\nduration: 120\n"
    sensors = "sensors: {pitch: {noise_deg: 0.02, zero_error_deg: [0.1, 0, -0.2]}}\n"
    series = simulate(
        load_case(str(case_file(WIND.split("duration")[0] + drive + sensors))), "builtin"
    )
    table = pd.DataFrame(series.channels).set_index("Time")[forms.PITCH].iloc[::4]
    points = replay(forms.FORMS["seconds"](table, tmp_path), ["diagnosis=deviation"]).trend.points()
    assert [point.lag for point in points] == pytest.approx([0.108 + 0.05] * 3, abs=0.015)
    assert [point.backlash_deg for point in points] == pytest.approx([0.2] * 3, abs=0.03)
    assert [point.zero_error_deg for point in points] == pytest.approx([0.1, 0, -0.2], abs=0.01)
