"""Logs in every format: reading, exporting, and damage."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from command import windftc
from leak_log import assert_finds_the_leak
from studies import log_forms as forms
from windftc.core.errors import WindftcError
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.formats.logs import text
from windftc_tools.formats.logs.export import export
from windftc_tools.formats.outb import Series, read_outb, write_outb
from windftc_tools.replay import summary
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player


@pytest.mark.parametrize("form", forms.FORMS)
def test_a_leak_written_in_any_way_gives_one_alarm_on_its_blade(table, replay, tmp_path, form):
    for module in ("pyarrow", "openpyxl", "matio", "weio") * (form in forms.HEAVY):
        pytest.importorskip(module)
    player = replay(forms.FORMS[form](table, tmp_path))
    assert player.step == 0.1
    assert_finds_the_leak(player)
    if form not in forms.FLAWS:
        clean = replay(forms.saved(forms.framed(table), tmp_path, "clean.txt"))
        assert player.raised[0][1] - player.survey.first == pytest.approx(
            clean.raised[0][1], abs=1e-5
        )
        assert player.survey.slots == len(table)


@pytest.mark.parametrize(
    "form", ["a gap in the fault", "2% of rows dropped", "clock put back", "jitter"]
)
def test_the_size_of_the_blocks_changes_nothing(table, replay, tmp_path, monkeypatch, form):
    whole = replay(path := forms.FORMS[form](table, tmp_path))
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 700)
    parts = replay(path)
    assert parts.alarms == whole.alarms and parts.tracks[0].judged == whole.tracks[0].judged


@pytest.mark.parametrize("name", ["a.csv", "a.csv.gz", "a.parquet", "a.mat"])
def test_an_export_is_read_back_whole(run, tmp_path, name):
    if name.endswith("parquet"):
        pytest.importorskip("pyarrow")
    write_outb(
        source := tmp_path / "run.outb",
        Series(
            {"Time": forms.seconds(run)[:50]} | {n: run[n].to_numpy()[:50] for n in run},
            run.attrs["units"],
        ),
        "",
    )
    export(read_outb(source), tmp_path / name)
    original, copy = api.read(source), api.read(tmp_path / name)
    pd.testing.assert_frame_equal(copy, original, atol=1e-9, rtol=0)
    assert copy.attrs["units"] == original.attrs["units"]
    with pytest.raises(WindftcError, match="this file exists"):
        export(read_outb(source), tmp_path / name)


def test_the_commands_export_and_replay_a_part(table, site, tmp_path):
    assert (
        windftc("export", forms.openfast(table, tmp_path), "--out", tmp_path / "a.csv").returncode
        == 0
    )
    result = windftc("replay", "a.csv", "--case", site, "--from", "20", "--to", "40", cwd=tmp_path)
    assert "201 rows in steps of 0.1 s, from 20 to 40 s" in result.stdout, result.stderr
    assert "likelihood raised 1 alarm. It judged 8" in result.stdout


def test_read_opens_a_log_with_its_units_and_its_start(table, tmp_path, case_file):
    found = api.read(forms.toa5(table, tmp_path))
    pd.testing.assert_frame_equal(found[forms.PITCH], table, check_names=False)
    assert (found.attrs["start"], found.attrs["units"]["PitchMeas1"]) == (
        "2024-03-04 12:00:00",
        "deg",
    )
    swift = (
        "datetime,torque_[N_m],flap_[N_m],state\n00:00:00,7.5,NaN,on\n00:00:00.100000,7,NaN,on\n"
    )
    with pytest.warns(UserWarning, match="the column state holds no numbers"):
        found = api.read(case_file(swift, "swift.csv"))
    assert found.attrs["units"] == {"Time": "s", "torque": "N_m", "flap": "N_m"}
    assert found["torque"].to_dict() == {0.0: 7.5, 0.1: 7.0}


@pytest.mark.parametrize(
    "name", ["dayfirst", "us", "german", "matlab_dt", "matlab_duration", "excel_serial", "toa5"]
)
def test_the_shared_examples_hold_the_clean_files_rows(shared, name):
    folder = shared / "inputs" / "logs"
    found, clean = api.read(next(folder.glob(f"{name}.*"))), api.read(folder / "clean.csv")
    np.testing.assert_allclose(found.index, clean.index[: len(found)], atol=1e-5)
    np.testing.assert_array_equal(found[forms.PITCH], clean[: len(found)])


DAMAGE = st.sampled_from(
    [b"", b'"', b",", b":", b"/", b"\n", b"\0", b"e99", b"-", b"9" * 9]
) | st.binary(max_size=3)
DAMAGED_CASE = load_case("baseline", ["diagnosis=deviation"])
OURS = ["US", "two columns", "MATLAB duration", "pandas duration", "Excel serial", "Excel minutes"]


@pytest.mark.parametrize("form", [*OURS, "clock put back, with its zone", "TOA5", "gzip", "zip"])
@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 4), DAMAGE), min_size=1, max_size=3))
def test_a_damaged_log_is_read_or_refused_by_name(table, tmp_path_factory, form, damages):
    path = forms.FORMS[form](table.iloc[:6], tmp_path_factory.mktemp("damaged"))
    data = bytearray(path.read_bytes())
    for place, length, damage in damages:
        data[place : place + length] = damage
    path.write_bytes(data)
    try:
        assert summary.extent(Player([path], DAMAGED_CASE, ChannelMap(None)))
    except WindftcError as error:
        assert str(error).startswith(str(path))  # noqa: PT017
