"""What release 42f363a wrote, and a script written against it. Never make these files again."""

import json
import shutil
import subprocess
import sys
import zipfile
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd
import pytest
import yaml

from command import windftc
from stored_cases import stored_keys_kept
from windftc_tools import api
from windftc_tools.case.loading import load_case

HERE = Path(__file__).parent
CASES = [n for n in zipfile.ZipFile(HERE / "42f363a.zip").namelist() if fnmatch(n, "cases/*.yaml")]


@pytest.fixture
def stored(tmp_path, monkeypatch):
    with zipfile.ZipFile(HERE / "42f363a.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_filled_in_case_opens_with_its_values(stored):
    assert len(CASES) > 15
    for name in CASES:
        keys = yaml.safe_load((stored / name).read_text())
        now = load_case(name).model_dump(mode="json")
        assert stored_keys_kept(keys | {"format": now["format"]}, now), name


def test_a_run_folder_is_read_replayed_and_compared(stored):
    run = api.read("run")
    score = run.attrs["summary"]["faults"][0]["diagnosis"]["likelihood"]
    alarms = api.replay("run")
    assert alarms["time"].tolist() == [score["detected_at"], score["isolated_at"]]
    assert alarms["verdict"].tolist() == ["unknown", "pitch_bias"]
    again = api.run("run/case.yaml", engine="builtin", out="again")
    for channel in ("PitchMeas2", "GenSpdMeas", "LkVerdict2"):
        assert again[channel].to_numpy() == pytest.approx(run[channel].to_numpy(), rel=0.01)
    noises = [table["PitchMeas1"] - table["BldPitch1"] for table in (run, again)]
    assert (noises[0] - noises[1]).abs().max() < 1e-4 < noises[0].std()
    result = windftc("compare", "run", "again", "--out", "both")
    assert result.returncode == 0, result.stderr


def test_a_campaign_folder_opens_and_loses_nothing(stored):
    kept = {path: path.read_bytes() for path in stored.glob("campaign/cases/*/seed-*")}
    old = pd.read_csv("campaign/table.csv")
    new = api.campaign("campaign.yaml", engine="builtin", out="campaign", workers=1)
    assert len(kept) == 4 and {path: path.read_bytes() for path in kept} == kept
    keys = ["wind.speed", "seed", "measure"]
    both = old.merge(new, on=keys, how="left").query("measure in ('power', 'isolated')")
    assert len(both) == 8
    assert both["value_y"].to_numpy() == pytest.approx(both["value_x"].to_numpy(), rel=0.01)


def test_a_calibrated_case_finds_a_fault(stored):
    fault = {"kind": "sensor_stuck", "blade": 1, "value_deg": 5, "start": 20}
    run = api.run("calibrated.yaml", changes={"duration": 30, "faults": [fault]}, out="faulty")
    summary = run.attrs["summary"]
    assert summary["faults"][0]["diagnosis"]["zonotope"]["isolated_as"] == "sensor_stuck"
    assert summary["false_alarms"]["zonotope"] == 0


def test_a_channel_map_gives_the_stored_alarms(stored):
    alarms = api.replay("site.csv", case="replay/case.yaml", channel_map="columns.yaml")
    expected = pd.read_csv("replay/alarms.csv")
    assert len(expected) == 2
    assert alarms[expected.columns].to_numpy().tolist() == expected.to_numpy().tolist()


def test_a_users_script_gives_its_results(tmp_path):
    folder = shutil.copytree(HERE / "user", tmp_path / "user")
    output = subprocess.check_output([sys.executable, "script.py"], cwd=folder, text=True)
    found = json.loads(output.splitlines()[-1])
    expected = json.loads((folder / "results.json").read_text())
    assert found.pop("power") == pytest.approx(expected.pop("power"), rel=0.01)
    # A threshold is passed in the built-in engine's response, which improves between releases.
    assert found["alarms"][0].pop(0) == pytest.approx(expected["alarms"][0].pop(0), abs=0.013)
    assert found == expected
