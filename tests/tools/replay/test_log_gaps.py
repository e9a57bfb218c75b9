"""Logs with gaps, and records of several files."""

import numpy as np
import pandas as pd
import pytest

from leak_log import assert_finds_the_leak
from studies import log_forms as forms
from windftc.core.errors import WindftcError
from windftc_tools import api
from windftc_tools.formats.logs import text
from windftc_tools.replay import channel_file
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player


def test_the_share_that_was_judged_leaves_out_gaps_and_settling(table, replay, tmp_path):
    player = replay(forms.FORMS["a gap before the fault"](table, tmp_path))
    assert "Missing: 90 rows in 1 gap, the first before" in player.notes
    assert player.tracks[0].judged["blade 1"] == pytest.approx(601 - 90 - 2 * 30, abs=8)


def test_a_jump_of_the_demand_in_a_dropped_row_is_not_bridged(run, replay, tmp_path):
    """Two rows are dropped, and at the second the record skips 10 s."""
    rows = run[forms.PITCH].iloc[:2300].drop(run.index[900:1700])
    rows = rows.set_axis(0.0125 * np.arange(len(rows)))
    player = replay(forms.saved(forms.framed(rows.drop(rows.index[[500, 900]])), tmp_path))
    assert player.raised == [] and "Bridged from their neighbours: 2 rows" not in player.notes
    assert player.survey.rows_on_grid - player.survey.filled["PitchMeas1"] == 1


def test_a_blade_whose_column_is_empty_for_a_time_keeps_its_alarm(table, replay, tmp_path):
    table = table.copy()
    table.iloc[400:500, 4] = np.nan
    player = replay(forms.FORMS["seconds"](table, tmp_path))
    assert_finds_the_leak(player)
    assert player.tracks[0].judged["blade 1"] - player.tracks[0].judged["blade 2"] == 100


def test_a_drive_is_learnt_through_a_gap_and_several_files(table, replay, tmp_path):
    healthy = table.assign(PitchMeas2=table["PitchMeas1"])
    paths = [
        forms.saved(forms.framed(forms.without(healthy, 0.3, 0.4)), tmp_path, "a.csv"),
        forms.saved(forms.framed(table), tmp_path, "b.csv"),
    ]
    player = replay(paths, ["actuators.natural_frequency=8", "diagnosis.0.learn=50"])
    assert [(target, round(time - 60) // 10) for target, time in player.raised] == [("blade 2", 3)]
    assert player.tracks[0].judged["blade 1"] < 650  # none of the learning counts


OWN = """
class Count:
    channels = {"rows": "-"}
    def __init__(self, turbine):
        self.rows = 0
    def step(self, time, measured, last):
        self.rows += 1 + 0 * measured.%s
        return {"blade 1": "unknown"} if self.rows > 460 else {}
%s
"""


def test_a_users_diagnoser_begins_anew_after_a_gap_unless_it_can_resume(
    table, replay, tmp_path, case_file
):
    def raised(*parts):
        own = f"diagnosis={{python: {{file: {case_file(OWN % parts, 'own.py')}, name: Count}}}}"
        return replay(forms.FORMS["a gap before the fault"](table, tmp_path), [own]).raised

    assert raised("pitch[0]", "") == []
    assert raised("pitch[0]", "    def resume(self): pass") == [("blade 1", 55.0)]
    with pytest.raises(WindftcError, match="need the out-of-plane moment of blade 2"):
        raised("out_of_plane_moment[1]", "")


def test_a_long_records_channels_keep_their_peaks_and_their_gaps(
    table, site, tmp_path, monkeypatch
):
    path = forms.FORMS["a gap in the fault"](table, tmp_path)
    alarms = api.replay(path, case=site, out=tmp_path / "full")
    monkeypatch.setattr(channel_file, "MOST_ROWS", 100)
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 5000)
    pd.testing.assert_frame_equal(api.replay(path, case=site, out=tmp_path / "thin"), alarms)
    full, thin = (api.read(tmp_path / name / "channels.outb") for name in ("full", "thin"))
    assert full["LkVerdict2"].loc[45.5:50.5].isna().all() and full["LkVerdict2"].loc[53:59].all()
    np.testing.assert_array_equal(full.groupby(np.arange(len(full)) // 7).max(), thin)


def test_calibration_reads_several_files_with_gaps_and_the_pitch_alone(run, site, tmp_path):
    from windftc_tools.replay.calibrate import calibrated_case

    healthy = run[forms.PITCH].assign(PitchMeas2=run["PitchMeas1"]).iloc[::2]
    paths = [
        forms.saved(forms.framed(forms.without(healthy, 0.5, 0.55)), tmp_path, "a.csv.gz"),
        forms.saved(forms.framed(healthy), tmp_path, "b.csv"),
    ]
    case = calibrated_case(paths, str(site), ["diagnosis=zonotope"], None)
    assert sorted(case.diagnosis[0].residuals) == ["r10", "r5", "r6", "r7", "r8", "r9"]
    player = Player(
        [forms.FORMS["seconds"](run[forms.PITCH].iloc[::2], tmp_path)], case, ChannelMap(None)
    )
    assert {alarm.target for played in player.play() for alarm in played.alarms} == {"blade 2"}
