"""Short matrices that really run."""

import json
import re

import pandas as pd
import pytest

from command import windftc
from own_files import FIGURES, copy_small_deck
from windftc_tools import api
from windftc_tools.formats.input_file import InputFile

PARTS = '''
class Freeze:
    def __init__(self, turbine):
        self.held = None

    def step(self, time, level, demand):
        self.held = self.held if level else demand
        return self.held - 0.1 * level


class Crash(Freeze):
    def step(self, time, level, demand):
        return 1 / (1 - level) * demand


class Hasty:
    """Blames blade 1 for any blade's error, and the converter too."""

    def __init__(self, turbine):
        pass

    def step(self, time, measured, last):
        if max(abs(a - b) for a, b in zip(measured.pitch, last.pitch)) > 0.05:
            return {"blade 1": "stuck_blade", "converter": "converter_offset"}
        return {}
'''
CASE = """
wind: {turbulence: 0, generator: builtin}
faults:
  - {python: parts.py:Freeze, blade: 1}
  - {python: parts.py:Crash, blade: 2}
diagnosis: [python: parts.py:Hasty]
"""
SHORT = {"winds": [18], "start": 4, "watch": 10, "workers": 1}


def test_a_matrix_of_a_users_parts_and_its_resumption(tmp_path):
    (tmp_path / "parts.py").write_text(PARTS)
    (case := tmp_path / "<i>mine.yaml").write_text(CASE)
    faults, out = ["freeze", "crash", "grid_loss"], tmp_path / "out"
    with pytest.warns(UserWarning, match="Failed runs: 2"):
        table = api.fmea(case, faults=faults, out=out, **SHORT)
    assert list(table.fault) == ["crash", "grid_loss", "grid_loss", "freeze"]
    crash, lost, _, freeze = (row for _, row in table.iterrows())
    assert (crash.outcome, lost.outcome, lost.past_limits) == ("failed", "stopped", "")
    assert lost.energy_kept == pytest.approx((lost.start - 4) / 10, abs=0.02)
    assert lost.top_speed == pytest.approx(lost.speed_of_limit * 1.2 * 1173.7)
    assert 1.05 < lost.speed_of_healthy < lost.top_speed / 1173.7
    assert (freeze.diagnosis, freeze.blamed) == ("isolated", "converter")
    assert freeze.time_to_isolate < 1 and freeze.hub_of_healthy > 1.5 and freeze.hub_added == 0
    assert freeze.azimuth == pytest.approx(freeze.start * 12.1 * 6 % 360, abs=5)

    again = ["--wind=18", "--start=4", "--watch=10", "--workers=1"]
    result = windftc("fmea", case, *again, *(f"--fault={each}" for each in faults), "--out", out)
    assert result.returncode == 1 and "Runs: 10. Finished before: 8." in result.stderr
    assert "Of 4 rows: 1 failed" in result.stdout
    pd.testing.assert_series_equal(pd.read_csv(out / "table.csv").top_speed, table.top_speed)
    assert json.loads((out / "fmea.json").read_text())["figures"] == table.attrs["figures"]
    page = (out / "report.html").read_text()
    assert "ZeroDivisionError" in page and "<i>" not in page and "verdict good" not in page


@pytest.mark.openfast
def test_openfast_confirms_the_worst_rows_that_it_can_run(tmp_path):
    steady = {"wind.turbulence": 0, "wind.generator": "builtin"}
    faults = ["pitch_cap", "added_mass"]
    table = api.fmea("baseline", faults=faults, changes=steady, confirm=True, out=tmp_path, **SHORT)
    (again,) = table.attrs["confirmed"]
    first = table.set_index("fault").loc["pitch_cap"]
    assert (again["engine"], again["outcome"]) == ("openfast", first.outcome)
    assert first.hub_peak != again["hub_peak"] == pytest.approx(first.hub_peak, rel=0.2)
    assert len(pd.read_csv(tmp_path / "confirmed.csv")) == 1
    assert "1 with the same outcome" in (tmp_path / "report.html").read_text()


def test_a_deck_that_cannot_be_supervised_is_refused_before_any_run(tmp_path, case_file):
    case = case_file(f"turbine: {copy_small_deck(tmp_path / 'deck' / 'mine.fst')}{FIGURES}")
    servo = InputFile(tmp_path / "deck" / "mine.fst").file("ServoFile")
    servo.write_text(re.sub(r"\S+(\s+HSSBrMode)", r"0\1", servo.read_text()))
    changes = {"supervisor": True, "wind.turbulence": 0}
    with pytest.raises(api.WindftcError, match="HSSBrMode"):
        api.fmea(case, faults="grid_loss", changes=changes, out=tmp_path / "out", **SHORT)
    assert not (tmp_path / "out").exists()
