"""A log's times: its dates, its clock, and the period that is replayed."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies import log_forms as forms
from windftc.core.errors import WindftcError
from windftc_tools.formats.logs import times


@pytest.mark.parametrize(
    ("form", "date"),
    [
        ("day first", "04/03/2024 12:00:3"),
        ("US", "03/04/2024 12:00:2"),
        ("MATLAB datetime", "04-Mar-2024 12:00:3"),
        ("Excel serial", "2024-03-04 12:00:3"),
        ("month first, at midnight", "03/05/24 00:00:1"),
        ("time of day, at midnight", "00:00:1"),
        ("clock put back", "2024-10-27 02:00:1"),
        ("clock put forward", "2024-03-31 03:00:1"),
    ],
)
def test_an_alarm_has_the_logs_own_date(table, replay, tmp_path, form, date):
    assert replay(forms.FORMS[form](table, tmp_path)).alarms[0].date.startswith(date)


def test_day_and_month_are_asked_for_only_where_they_matter(table, replay, tmp_path, case_file):
    def days(*starts):
        frames = [
            forms.framed(table, Time=forms.dates(table, s).strftime("%d/%m/%Y %H:%M:%S.%f"))
            for s in starts
        ]
        return forms.saved(pd.concat(frames), tmp_path)

    with pytest.raises(
        WindftcError, match="04/03/2024 and 05/03/2024 may have the day or the month"
    ):
        replay(path := days("2024-03-04 12:00", "2024-03-05 12:00"))
    for stated, count in (("%d/%m/%Y", 1), ("%m/%d/%Y %H:%M:%S.%f", 30)):
        player = replay(path, channel_map=case_file(f"Time: {{format: '{stated}'}}"))
        assert player.survey.last == count * 86400 + 60
    assert replay(days("2024-03-04 12:00", "2024-03-13 12:00")).survey.last == 9 * 86400 + 60


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("10", "25"),
        ("12:00:10", "12:00:25"),
        ("04/03/2024 12:00:10", "25"),
        ("10", "2024-04-03T12:00:25"),
    ],
)
def test_from_and_to_take_seconds_or_the_logs_clock(table, replay, tmp_path, start, end):
    player = replay(forms.FORMS["day first"](table, tmp_path), start=start, end=end)
    assert (player.survey.first, player.survey.last, player.raised) == (10, 25, [])


def test_a_period_that_cannot_be_used_is_refused(table, replay, tmp_path):
    path = forms.FORMS["seconds"](table, tmp_path)
    for period, message in (
        ({"start": "12:00"}, "has no dates or clock"),
        ({"start": "90"}, "no row lies in this period"),
        ({"start": "9", "end": "8"}, "is not before"),
    ):
        with pytest.raises(WindftcError, match=message):
            replay(path, **period)


def test_runs_that_each_begin_at_zero_are_laid_end_to_end(table, replay, tmp_path):
    paths = [
        forms.saved(forms.framed(t), tmp_path, n)
        for t, n in ((table[:20.0], "b.csv"), (table, "a.csv"))
    ]
    player = replay(paths)
    assert [(target, round(time - 20.1) // 10) for target, time in player.raised] == [
        ("blade 2", 3)
    ]


@given(st.lists(st.text("0159:. PM", min_size=4, max_size=4), min_size=1, max_size=4))
def test_the_quick_reading_of_stamps_agrees_with_the_careful_one(ends):
    cells = [f"04/03/2024 1{row // 2}:00:0{end}" for row, end in enumerate(["1.25", *ends])]
    for some in (cells, [cell[:-2] + "50" for cell in cells]):
        dates, clocks, _ = times.split(some)
        for cell, date, clock in zip(some, dates, clocks, strict=True):
            (expected_date, _), (expected, _), _ = times.split([cell, ""])
            assert (date, clock) == (expected_date, pytest.approx(expected, nan_ok=True))
