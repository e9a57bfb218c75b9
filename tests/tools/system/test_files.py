"""No command replaces a user's file, or leaves half of its own on a full disk."""

import os
import resource
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from own_files import copy_small_deck
from windftc.core.errors import WindftcError
from windftc_tools.case.loading import load_case
from windftc_tools.cli import recordings, runs
from windftc_tools.cli.options import EngineName
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.formats.logs.export import export
from windftc_tools.formats.outb import Series
from windftc_tools.replay import calibrate
from windftc_tools.system.files import whole_folder, write_new, write_whole

SHORT = ["duration=2", "wind.turbulence=0"]


@contextmanager
def full_disk(room):
    """Let no file grow beyond `room` bytes, and expect the error of that."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        with pytest.raises(OSError, match="File too large") as caught:
            yield caught
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def compare(items, out, laws=()):
    changes = SHORT if laws else None
    runs.compare(list(map(str, items)), list(laws), None, EngineName.BUILTIN, None, out, changes)


def test_a_full_disk_leaves_the_old_file_and_is_named(tmp_path):
    path = tmp_path / "table.csv"
    for each in (path, tmp_path / "table.csv.partial"):
        each.write_text("mine")
    before = contents(tmp_path)
    with full_disk(10) as caught:
        write_whole(path, "x" * 11)
    assert contents(tmp_path) == before and str(path) in str(caught.value)


def test_new_files_come_together_or_not_at_all(tmp_path):
    report, case = tmp_path / "report", tmp_path / "case"
    with full_disk(10):
        write_new({report: "fits", case: "x" * 11})
    assert not os.listdir(tmp_path)
    case.symlink_to("nowhere")
    with pytest.raises(WindftcError, match="case: this file exists"):
        write_new({report: "new", case: "new"})
    assert os.listdir(tmp_path) == ["case"] and case.is_symlink()


def test_a_folder_whose_last_file_cannot_arrive_gets_none(tmp_path):
    def fill():
        with whole_folder(tmp_path, last="a") as work:
            for name in "abc":
                (work / name).write_text(name)
            (tmp_path / "a").mkdir()

    with pytest.raises(IsADirectoryError):
        fill()
    assert os.listdir(tmp_path) == ["a"]


def test_calibrate_leaves_no_case_on_a_full_disk(tmp_path, monkeypatch):
    case = load_case("baseline")
    monkeypatch.setattr(calibrate, "calibrated_case", lambda *_: case)
    with full_disk(100):
        recordings.calibrate([Path("log.csv")], out=tmp_path / "learnt.yaml")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("name", ["a.csv", "a.csv.gz"])
def test_export_leaves_no_file_on_a_full_disk(tmp_path, name):
    series = Series({"Time": np.arange(999.0)}, {"Time": "s"})
    with full_disk(100):
        export(series, tmp_path / name)
    assert not os.listdir(tmp_path)


def test_deck_leaves_no_folder_on_a_full_disk(tmp_path):
    copy_small_deck(tmp_path / "warm" / "mine.fst")  # so that the cache is filled
    case = load_case("baseline", SHORT)
    with full_disk(5000):
        export_deck(case, tmp_path / "deck")
    assert os.listdir(tmp_path) == ["warm"]


@pytest.mark.parametrize("name", ["comparison.html", "2-ipc/report.html"])
def test_compare_refuses_a_users_file_before_any_run(tmp_path, name):
    (mine := tmp_path / name).parent.mkdir(exist_ok=True)
    mine.write_text("<title>Comparison</title>")
    with pytest.raises(WindftcError, match=f"{name}: .* would replace this file"):
        compare(["baseline"], tmp_path, ["baseline", "ipc"])
    assert contents(tmp_path) == {mine: b"<title>Comparison</title>"}


def test_compare_replaces_only_its_own_page_and_only_with_a_whole_one(tmp_path, case_file, capsys):
    compare(["baseline"], out := tmp_path / "out", ["baseline", "ipc"])
    before, finished = contents(out), [out / "1-baseline", out / "2-ipc"]
    with full_disk(5000):
        compare(finished[::-1], out)
    same_name = case_file(before[out / "2-ipc/case.yaml"], "baseline.yaml")
    with pytest.raises(WindftcError, match="1-baseline: a new run would replace this one"):
        compare([finished[0], same_name], out)
    assert contents(out) == before
    compare(finished[::-1], out)
    assert [path.name for path, now in contents(out).items() if now != before[path]] == [
        "comparison.html"
    ]
