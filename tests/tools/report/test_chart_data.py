"""What a page keeps of a run: its thinning, its spectra and their marks."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import welch

from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series, write_outb
from windftc_tools.report.charts import source
from windftc_tools.report.charts.spectra import power_density
from windftc_tools.report.charts.thinning import plan_thinning
from windftc_tools.report.frequencies import spectra

STEP = 0.0125


@given(
    st.integers(2, 5000),
    st.integers(100, 1000),
    st.lists(st.integers(-10, 5000), max_size=60),
    st.integers(0, 200),
)
def test_thinning_fits_its_points_and_keeps_each_spans_peaks(rows, points, events, reach):
    values = np.random.default_rng(rows).normal(size=rows)
    thinning = plan_thinning(rows, points, events, reach)
    kept, _ = thinning.keep(values)
    # A span that holds an end of a whole stretch may add its own two.
    assert len(kept) <= points + 4 * len(thinning.exact) + 4
    for start in range(0, rows, thinning.span):
        span = values[start : start + thinning.span]
        assert {start + span.argmin(), start + span.argmax()} <= set(
            kept[kept >= start][: len(span)]
        )
    for first in [row for row in events if 0 <= row < rows][:1]:
        assert set(range(max(first - 8, 0), min(first + 9, rows))) <= set(kept)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 900)), min_size=1, max_size=15))
def test_a_verdict_loses_nothing(stretches):
    values = np.repeat(*np.transpose(stretches)).astype(float)
    kept, is_whole = plan_thinning(len(values), 100, [], 0).keep(values)
    assert is_whole
    assert np.array_equal(np.interp(range(len(values)), kept, values[kept]), values)


def test_a_file_is_thinned_block_by_block_with_its_peaks_and_gaps(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MOST_POINTS", 0)
    times = 50 + STEP * np.arange(40_000)
    values = np.random.default_rng(1).normal(size=len(times))
    values[[8191, 20_001, 20_002, 39_999]] = 9, np.nan, -9, 8
    write_outb(tmp_path / "a.outb", Series({"Time": times, "a": values}, {"a": "m"}), "")
    kept = source.from_file(tmp_path / "a.outb", [times[30_000]]).channels["a"]
    assert not kept.is_whole and len(kept.rows) < 4100 and (np.diff(kept.rows) > 0).all()
    assert {8191, 20_001, 20_002, 39_999, *range(29_840, 30_161)} <= set(kept.rows)
    np.testing.assert_array_equal(kept.values, values[kept.rows])


@pytest.mark.parametrize(("rows", "segment"), [(5 * 4096, 8192), (1000, 500)])
def test_the_spectrum_is_scipys(rows, segment):
    values = 1e6 + np.random.default_rng(2).normal(size=rows).cumsum()
    expected = welch(values, 1 / STEP, nperseg=segment)[1]
    assert power_density(values, STEP) == pytest.approx(expected, rel=1e-2)


def marks_of(rpm, **keys):
    times = STEP * np.arange(len(rpm))
    series = Series({"Time": times, "RotSpeed": rpm}, {"RotSpeed": "rpm"})
    found = spectra(Case().model_copy(update=keys), [("", series)])
    return {mark.label: mark.at for mark in found.stack.marks}, found.note


def test_marks_follow_the_running_rotor_and_none_is_guessed():
    marks, note = marks_of(np.repeat([9.0, 0.1], 8000))
    assert marks == pytest.approx({"1P": 0.15, "3P": 0.45, "tower": 0.324}, rel=0.02)
    assert "while it ran" in note
    marks, note = marks_of(np.zeros(16_000), turbine="/mine.fst")
    assert marks == {}
    assert "1P and 3P are not marked" in note and "tower's frequency is not marked" in note


def test_a_runs_report_imports_no_heavy_package():
    code = "import sys, windftc_tools.report.run; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"bokeh", "matplotlib", "pandas", "scipy"} & set(modules)
