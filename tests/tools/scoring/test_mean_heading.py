"""The mean heading, and the channels that are turned to it."""

import numpy as np
import pytest

from windftc_tools.formats.outb import Series
from windftc_tools.scoring.heading import mean_heading, turned_to


def series_of(**channels):
    return Series({name: np.array(values, float) for name, values in channels.items()}, {})


@pytest.mark.parametrize(
    ("yaws", "mean"), [([0.4, 0.3], 0), ([20, 40], 30), ([170, -174], 178), ([440, 460], 90)]
)
def test_the_mean_heading_is_a_direction_in_whole_degrees(yaws, mean):
    assert mean_heading(series_of(NacYaw=yaws)) == mean


def test_a_run_without_a_nacelle_faces_ahead():
    assert mean_heading(series_of(GenSpeed=[1])) == 0


def test_after_a_quarter_turn_to_the_left_y_is_downwind():
    # The thrust along y pushes the top that way, and bends the tower about -x.
    pushed = series_of(TTDspFA=[0], TTDspSS=[2], TwrBsMxt=[-5], TwrBsMyt=[0], PtfmPitch=[3])
    turned = {name: values[0] for name, values in turned_to(pushed, 90).channels.items()}
    expected = {"TTDspFA": 2, "TTDspSS": 0, "TwrBsMxt": 0, "TwrBsMyt": 5, "PtfmPitch": 3}
    assert turned == pytest.approx(expected)
    assert pushed["TTDspSS"][0] == 2
