"""What release 3beaee7 wrote, and a script written against it. Never make these files again.

The archive leaves out the deck's library, and the pages that embed BokehJS or a machine's paths.
Each checkpoint was taken in a run of the built-in engine. NAME.next.json holds the true signals
of the 50 steps after it, what the release then delivered, and its channels at the last of them.
In own_parts.json, the folder of the user's file has been replaced. The two named full_stack are of
the shipped case fault_tolerant: during its leak, and in a stop after a runaway in the leak's place.
"""

import json
import math
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import yaml

from command import windftc
from public_names import public_names
from stored_cases import stored_keys_kept
from windftc.checkpoint import load_checkpoint, save_checkpoint
from windftc.core.signals import Signals
from windftc_tools import api
from windftc_tools.case.loading import load_case

HERE = Path(__file__).parent
# A later release may refine a law, but must not jolt a turbine that it takes over.
SAME_PITCH, SAME_TORQUE = math.radians(0.05), 100.0  # rad, N-m
# Each checkpoint, with channels that show what it is in the middle of.
CHECKPOINTS = {
    "learning": {"LkStatus": 1, "RtVd3": 18},
    "tolerating": {"LkVerdict2": 4, "LkVerdictG": 14, "RtVd3": 18, "VsSensorG": 2, "SupState": 2},
    "full_stack": {"LkVerdict2": 4, "LkVerdictG": 10, "VsSensorG": 1, "SupState": 2},
    "full_stack_stop": {"LkVerdict1": 17, "LkVerdictG": 10, "SafeStop": 3, "SupState": 4},
    "before_safe_stop": {"SafeStop": 3},
    "safe_stop": {"SafeStop": 3, "LkVerdict1": 17},
    "balanced_stop": {"SafeStop": 3, "SupState": 4},
    "start_up": {"SupState": 1},
    "normal_stop": {"SupState": 3},
    "own_parts": {"StrayVd2": 7},
}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("3beaee7")
    with zipfile.ZipFile(HERE / "3beaee7.zip") as files:
        files.extractall(folder)
    return folder


@pytest.fixture
def stored(archive, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(archive, tmp_path, dirs_exist_ok=True))
    return tmp_path


def test_every_public_name_is_still_there(archive):
    promised = set((archive / "public_names.txt").read_text().splitlines())
    assert len(promised) > 600
    assert promised - public_names() == set()


def resume(name, archive, tmp_path):
    """Open a checkpoint, save and open it again, and give it the signals that followed."""
    later = json.loads((archive / f"checkpoints/{name}.next.json").read_text())
    save_checkpoint(load_checkpoint(archive / f"checkpoints/{name}.json"), tmp_path / "again.json")
    controller, truth = load_checkpoint(tmp_path / "again.json"), Signals()
    for step in later["steps"]:
        for signal, value in step["truth"].items():
            setattr(truth, signal, value)
        delivered = controller.step(step["time"], truth)
        step["now"] = [*delivered.pitch, delivered.torque]
    return controller, truth, later


def channels_of(controller):
    values = []
    controller.log(values)
    return dict(zip((channel for channel, _ in controller.channels()), values, strict=True))


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_goes_on_as_it_did(name, archive, tmp_path):
    controller, _, later = resume(name, archive, tmp_path)
    for step in later["steps"]:
        assert step["now"][:3] == pytest.approx(step["delivered"][:3], abs=SAME_PITCH), step["time"]
        assert step["now"][3] == pytest.approx(step["delivered"][3], abs=SAME_TORQUE), step["time"]
    then, now = later["channels"], channels_of(controller)
    assert CHECKPOINTS[name].items() <= then.items()
    if name in ("full_stack_stop", "balanced_stop"):  # its full brake passed the shaft's limit
        then = then | {"BrakeDem": 0.7 * then["BrakeDem"]}
    assert {channel: now[channel] for channel in then} == pytest.approx(then, rel=0.01, abs=0.05)


@pytest.mark.parametrize("name", [name for name in CHECKPOINTS if name.endswith("stop")])
def test_a_stop_that_was_under_way_ends_feathered(name, archive, tmp_path):
    controller, truth, later = resume(name, archive, tmp_path)
    time, step = later["steps"][-1]["time"], controller.time_step
    slowing = 1 - step / 8  # a rotor that runs down with a time constant of 8 s
    for count in range(1, round(40 / step)):
        delivered = controller.step(time + count * step, truth)
        truth.pitch, truth.generator_torque = list(delivered.pitch), delivered.torque
        truth.rotor_speed *= slowing
        truth.generator_speed *= slowing
        truth.power = 0.944 * delivered.torque * truth.generator_speed
    assert min(delivered.pitch[1:]) > math.radians(80)
    assert delivered.torque == pytest.approx(0, abs=SAME_TORQUE)


def test_every_case_opens_with_its_values(stored):
    names = ["tuned.yaml", "calibrated.yaml", *map(str, Path().glob("**/case.yaml"))]
    assert len(names) == 16
    for name in names:
        keys = yaml.safe_load(Path(name).read_text())
        now = load_case(name).model_dump(mode="json")
        if name == "tuned.yaml":  # its other keys name presets
            keys = {block: keys[block] for block in ("model", "drivetrain", "limits")}
        assert stored_keys_kept(keys | {"format": now["format"]}, now), name


def test_a_run_folder_is_read_replayed_and_repeated(stored):
    run = api.read("run")
    summary = run.attrs["summary"]
    alarms = api.replay("run")
    assert (
        alarms["time"].tolist()[0] == summary["faults"][0]["diagnosis"]["deviation"]["detected_at"]
    )
    again = api.run("run/case.yaml", engine="builtin", out="again")
    assert set(run) <= set(again)
    for channel in ("PitchMeas1", "GenSpdMeas"):
        assert again[channel].to_numpy() == pytest.approx(run[channel].to_numpy(), rel=0.02)
    assert again["SupState"].iloc[-1] == run["SupState"].iloc[-1] == 4
    result = windftc("compare", "run", "again", "--out", "both")
    assert result.returncode == 0, result.stderr


def test_a_tuned_case_holds_its_rated_power(stored):
    changes = {"duration": 15, "scoring.skip": 10, "wind.turbulence": 0}
    run = api.run("tuned.yaml", engine="builtin", changes=changes, out="tuned")
    assert run.loc[10:, "GenPwr"].mean() == pytest.approx(5000, rel=0.02)


def test_a_calibrated_case_finds_a_leak_without_learning_again(stored):
    fault = {"kind": "hydraulic_leakage", "blade": 3, "start": 15}
    changes = {"duration": 30, "faults": [fault], "scoring.skip": 5}
    run = api.run("calibrated.yaml", engine="builtin", changes=changes, out="faulty")
    summary = run.attrs["summary"]
    assert 15 < summary["faults"][0]["diagnosis"]["likelihood"]["detected_at"] < 25
    assert summary["false_alarms"]["likelihood"] == 0


def test_a_load_sets_folder_opens_and_loses_nothing(stored):
    kept = {path: path.read_bytes() for path in stored.glob("loads/cases/*/seed-*")}
    tables = {path.name: path.read_bytes() for path in stored.glob("loads/*.csv")}
    old = pd.read_csv("loads/table.csv", dtype={"dlc": str}).query("dlc == '4.1'")
    Path("stops.yaml").write_text(Path("loads.yaml").read_text().replace("2.3, ", ""))
    result = windftc("loads", "stops.yaml", "--out", "loads", "--workers", 1)
    assert result.returncode == 0, result.stderr
    assert len(kept) == 12 and {path: path.read_bytes() for path in kept} == kept
    assert {path.name: path.read_bytes() for path in stored.glob("loads/earlier/*.csv")} == tables
    new = pd.read_csv("loads/table.csv")
    assert set(old) <= set(new)
    peak = "Blade root/flapwise/max"
    assert new.groupby("wind_speed")[peak].max().tolist() == pytest.approx(
        list(old[peak]), rel=0.15
    )


def test_a_users_script_gives_its_results(archive, tmp_path):
    folder = shutil.copytree(HERE / "user_3beaee7", tmp_path / "user")
    command = [sys.executable, "script.py", archive / "deck/onshore.fst"]
    found = json.loads(subprocess.check_output(command, cwd=folder, text=True).splitlines()[-1])
    expected = json.loads((folder / "results.json").read_text())
    assert found["same"] == expected["same"]
    assert found["near"] == pytest.approx(expected["near"], rel=0.02)
    for table, columns in expected["columns"].items():
        assert set(columns) <= set(found["columns"][table]), table
