"""Runs the commands of the tutorial and of the examples, as their pages give them."""

import re
import shutil

import pandas as pd
import pytest

from places import ROOT
from studies.tutorial import blocks, follow
from windftc_tools import api

pytestmark = pytest.mark.usefixtures("library")


def words(text):
    """The figures may change in their last digits, and the columns in their widths."""
    return " ".join(re.sub(r"\d*\.\d+|\d+%", "#", text).split())


def follow_and_check(page, folder):
    text = page.read_text()
    printed = follow(text, folder)
    for language, block in blocks(text):
        if language == "text":
            assert words(block) in words(printed)
    named = re.findall(r"`(runs/\S+\.\w+)`", text)
    assert named and [name for name in named if not (folder / name).exists()] == []


def copy_example(name, tmp_path):
    source = ROOT / "examples" / name
    return shutil.copytree(source, tmp_path / name, ignore=shutil.ignore_patterns("runs"))


def test_the_tutorial(tmp_path):
    follow_and_check(ROOT / "docs" / "tutorial.md", tmp_path)
    runs = {name: api.read(tmp_path / "runs" / name) for name in ("leak", "tolerant", "mine")}
    leak, tolerant, mine = (run.loc[70:] for run in runs.values())
    apart = [(run["BldPitch3"] - run["BldPitch1"]).std() for run in (leak, tolerant)]
    assert apart[1] < 0.2 * apart[0]
    assert mine["GenPwr"].std() > 3 * leak["GenPwr"].std()


def test_the_example_of_load_cases(tmp_path):
    folder = copy_example("load_cases", tmp_path)
    file = folder / "loads.yaml"
    # Twelve normal stops in steady wind for each controller, in the place of the 48 runs.
    file.write_text(file.read_text().replace("[1.2, 2.3]", "[4.1]").replace("seeds: 1\n", ""))
    follow_and_check(folder / "README.md", folder)
    table = pd.read_csv(folder / "runs/loads/table.csv")
    assert table["controller"].value_counts().to_dict() == {"collective": 12, "individual": 12}


def test_the_example_of_a_turbine(tmp_path):
    folder = copy_example("own_turbine", tmp_path)
    follow_and_check(folder / "README.md", folder)
    assert api.read(folder / "runs/leak")["GenPwr"].mean() == pytest.approx(5000, rel=0.03)


def test_the_example_of_logs(tmp_path):
    folder = copy_example("own_logs", tmp_path)
    follow_and_check(folder / "README.md", folder)
    alarms = pd.read_csv(folder / "runs/replay/alarms.csv")
    assert set(alarms["target"]) == {"blade 2"}
    assert 300 < alarms["time"].min() < 320
