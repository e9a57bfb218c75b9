"""`rotor` and its tolerance on the built-in engine, in turbulence and with noisy sensors."""

import json

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from studies.rotor import hub_moment, run
from windftc.assembly import build_bank
from windftc.case.schema import ControllerCase
from windftc.core.part import restore, snapshot
from windftc.diagnosis.base import VERDICTS
from windftc.diagnosis.playback import INPUTS, Playback
from windftc.diagnosis.rotor.balance.evidence import OnsetTest, Series, against_the_others
from windftc.diagnosis.rotor.balance.history import LEAST, STRIDE
from windftc.diagnosis.rotor.errors import ErrorCheck, ErrorShape
from windftc_tools import api
from windftc_tools.case.schema import Case
from windftc_tools.scoring.performance import fatigue_loads

ROOT = {"sensor": "root_moment", "blade": 2}
SLIP = {"kind": "pitch_misalignment", "blade": 2, "offset_deg": -1.5, "start": 100}
UNTUNED = {
    "turbine": "mine.fst",
    "ratings": {"power": 5e6, "generator_speed": 123},
    "drivetrain": {"inertia": 4e7},
    "limits": {"pitch_rate_deg_s": 8, "torque_max": 5e4, "torque_rate": 1e4},
}


def fly(faults, speed=16, **keys):
    faults = [{"start": 100} | fault for fault in faults]
    return run(speed, 12, faults, **{"duration": 300, "time_step": 0.1} | keys)


@pytest.fixture(scope="module")
def slipped():
    return fly([SLIP], tolerance=["safe_stop"])


def test_a_misalignment_is_placed_named_and_sized_and_trips_nothing(slipped):
    series, score = slipped
    assert score.faults[0].held
    assert score.faults[0].size == pytest.approx(-1.5, abs=0.15)
    assert score.false_alarms == score.wrong_isolations == 0
    assert not series["SafeStop"].any()


def test_a_safe_stop_that_lists_the_verdict_trips_on_it():
    stop = {"kind": "safe_stop", "faults": ["pitch_misalignment"]}
    series, score = fly([SLIP], tolerance=[stop], duration=200)
    assert series["Time"][series["SafeStop"].argmax()] == pytest.approx(score.faults[0].isolated_at)


@pytest.mark.parametrize(
    ("fault", "size"),
    [
        ({"kind": "added_mass", "blade": 1, "fraction": 0.04}, 4),
        ({"kind": "sensor_scaled", "factor": 1.04, **ROOT}, 4),
        ({"kind": "ice", "blade": 3, "lost_lift": 0.25}, 20),
        ({"kind": "sensor_offset", "offset": 6e5, **ROOT}, 600),
        ({"kind": "sensor_offset", "sensor": "azimuth", "offset_deg": -40}, -40),
        ({"kind": "sensor_offset", "sensor": "generator_torque", "offset": 3000}, 3),
    ],
)
def test_faults_with_like_effects_are_told_apart(fault, size):
    _, score = fly([fault], duration=330)
    assert score.faults[0].isolated_as == fault["kind"]
    assert score.faults[0].size == pytest.approx(size, rel=0.3)
    assert score.false_alarms == score.wrong_isolations == 0


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "pitch_bias", "bias_deg": 0.7},
        {"kind": "stuck_blade"},
        {"kind": "converter_offset"},
        {"kind": "sensor_scaled", "sensor": "generator_speed", "factor": 1.1},
        {"kind": "sensor_scaled", "sensor": "fore_aft_acceleration"},
        {"kind": "ice", "blade": "all"},
    ],
)
def test_a_fault_that_it_cannot_see_is_unwatched_and_blamed_on_nothing(fault):
    _, score = fly([fault])
    assert not score.faults[0].watched
    assert score.false_alarms == 0


def test_the_tower_weighs_half_a_percent_of_a_blade_in_a_high_wind():
    _, score = fly([{"kind": "added_mass", "fraction": 0.005, "start": 0}], 20, duration=450)
    assert score.faults[0].size == pytest.approx(0.5, rel=0.3)


@pytest.mark.parametrize(
    ("fault", "is_watched", "verdict"),
    [
        ({"kind": "sensor_scaled", "sensor": "wind", "factor": 0.6}, True, "unknown"),
        ({"kind": "sensor_scaled", "sensor": "wind", "factor": 1.5}, True, "power_deficit"),
        ({"kind": "vane_offset", "offset_deg": 50}, False, "power_deficit"),
    ],
)
def test_the_anemometer_is_blamed_only_for_too_little_wind(fault, is_watched, verdict):
    yaw = {} if is_watched else {"supervisor": {"yaw_rate_deg_s": 2, "yaw_error_deg": None}}
    series, score = fly([fault | {"start": 0}], 12, duration=320, **yaw)
    assert VERDICTS[round(series["RtVdW"][-1])] == verdict
    assert score.faults[0].watched == is_watched
    assert score.false_alarms == score.wrong_isolations == 0


def test_the_verdict_clears_when_the_fault_has_gone():
    _, score = fly([SLIP | {"end": 200}])
    assert score.faults[0].cleared
    assert score.false_alarms == 0


def test_a_stuck_yaw_drive_is_found_and_derates_the_turbine():
    keys = {"supervisor": {"derating": 0.7}, "wind": {"direction_deg": 20}}
    series, score = fly([{"kind": "stuck_yaw", "start": 0}], 18, duration=200, **keys)
    assert score.faults[0].held
    assert series.since(140)["GenPwr"].mean() == pytest.approx(3500, rel=0.03)
    assert series.since(140)["RotSpeed"].mean() == pytest.approx(12.1 * 0.7 ** (1 / 3), rel=0.03)


@pytest.mark.parametrize(("speed", "ipc"), [(8, False), (16, True)])
def test_rebalance_removes_the_moment_on_the_hub(speed, ipc):
    fault, keys = SLIP | {"offset_deg": 1.5}, {"control": {"ipc": ipc}, "duration": 400}
    sound, faulty, trimmed = (
        hub_moment(fly(faults, speed, tolerance=tolerance, **keys)[0], 250)
        for faults, tolerance in (([], []), ([fault], []), ([fault], ["rebalance"]))
    )
    assert abs(trimmed - sound) < 0.2 * abs(faulty - sound)


def test_ipc_goes_on_with_a_rebuilt_moment_and_fades_out_without_two():
    def flown(blades, tolerance):
        faults = [{"kind": "sensor_stuck", "value": 0, **ROOT, "blade": b} for b in blades]
        keys = {"control": {"ipc": True}, "tolerance": tolerance, "duration": 220}
        return fly(faults, **keys)[0].since(115)

    def load(series):
        return max(
            load["load"] for name, load in fatigue_loads(series).items() if "RootMyb" in name
        )

    rebuilt, faded = flown([2], ["virtual_sensors"]), flown([1, 2], ["virtual_sensors"])
    assert not rebuilt["MycMeas2"].any()  # the log keeps the reading
    assert np.std(rebuilt["PitchDem1"] - rebuilt["PitchDem2"]) > 0.5
    assert faded["PitchDem1"] == pytest.approx(faded["PitchDem2"])
    assert load(rebuilt) < min(load(faded), load(flown([2], [])))


@pytest.mark.parametrize("law", ["sta", "mpc"])
def test_a_law_drops_a_failed_accelerometer(law):
    fault = {"kind": "sensor_stuck", "sensor": "fore_aft_acceleration", "value": 3, "start": 20}
    keys = {"control": {"pitch": law}, "duration": 70}
    errors = [
        np.abs(fly([fault], 18, tolerance=each, **keys)[0].since(45)["RotSpeed"] - 12.1).mean()
        for each in ([], ["virtual_sensors"])
    ]
    assert errors[1] < min(0.5, 0.7 * errors[0])


def test_a_replay_finds_it_too_and_says_what_the_tower_alone_cannot_tell(tmp_path):
    series, score = fly([SLIP | {"offset_deg": 4}])
    table = pd.DataFrame({f"{n} ({series.units[n]})": v for n, v in series.channels.items()})
    table.to_csv(tmp_path / "whole.csv", index=False)
    tower = [name for name in table if not name.startswith(("Root", "Myc", "Mxc"))]
    table[tower].to_csv(tmp_path / "tower.csv", index=False)
    whole, alone = (
        api.replay(tmp_path / name, case="misaligned_blade", out=tmp_path / name[:5])
        for name in ("whole.csv", "tower.csv")
    )
    assert set(whole["target"]) == {"rotor blade 2"}
    assert whole["time"].iloc[-1] == pytest.approx(score.faults[0].isolated_at, abs=15)
    assert "pitch misalignment, sized at" in whole.attrs["summary"][0]
    assert alone[["target", "verdict"]].values.tolist() == [["rotor", "imbalance"]]
    assert "cannot tell its blade or kind" in alone.attrs["summary"][0]


def test_a_checkpoint_keeps_the_evidence():
    time = np.arange(0, 200, 0.1)
    azimuth = 1.267 * time
    columns = dict.fromkeys(INPUTS, 0 * time) | {"Azimuth": azimuth % (2 * np.pi)}
    columns |= {"GenSpdMeas": 0 * time + 122.9, "RotSpdMeas": 0 * time + 1.267}
    columns["GenTqMeas"] = columns["GenTqDem"] = 0 * time + 43e3
    for blade in range(3):
        turn = azimuth + blade * 2 * np.pi / 3
        columns[f"RootMxc{blade + 1}"] = 3.6e6 * np.sin(turn)
        columns[f"RootMyc{blade + 1}"] = 6e6 + 5e5 * np.cos(turn) + 6e5 * (blade == 0)
    case = ControllerCase.model_validate({"diagnosis": "rotor"})
    first, second = Playback(build_bank(case, 0.1)), Playback(build_bank(case, 0.1))
    first.run([columns[name][:1234].tolist() for name in INPUTS])
    restore(second.bank, json.loads(json.dumps(snapshot(first.bank))))
    second.has_started = True
    rest = [columns[name][1234:].tolist() for name in INPUTS]
    logged = first.run(rest)
    assert logged == second.run(rest)
    assert logged[1] == pytest.approx(-1, abs=0.15)  # RtPitch1; a degree is about 600 kN·m


@pytest.mark.parametrize("seed", range(3))
def test_a_burst_of_noise_is_no_step(seed):
    values = np.random.default_rng(seed).normal(size=(200, 3))
    values[150:160] *= 6.0
    values, test = against_the_others(values), OnsetTest()
    for count in range(LEAST, 201, STRIDE):
        test.update(Series(values[:count][::-1], 0.01), 0.0)
        assert not test.has_alarm


@pytest.mark.parametrize("seed", range(3))
def test_the_onset_test_finds_a_steps_blade_and_time_and_nothing_before(seed):
    values = np.random.default_rng(seed).normal(size=(200, 3))
    values[150:, seed] += 3.0
    values, test = against_the_others(values), OnsetTest()
    for count in range(LEAST, 201, STRIDE):
        test.update(Series(values[:count][::-1], 0.01), 0.0)
        assert test.blade < 0 or count > 150
    assert test.blade == seed
    assert test.window == pytest.approx(50, abs=6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"diagnosis": "rotor", "turbine": "benchmark"}, "needs blades and a tower"),
        (UNTUNED | {"diagnosis": "rotor"}, "`windftc tune` writes it"),
        ({"tolerance": "rebalance"}, "Add 'diagnosis: .rotor.'"),
        ({"tolerance": "rebalance", "diagnosis": {"kind": "rotor", "root_moments": False}}, "root"),
        ({"supervisor": {"derating": 0.8}}, "rotor's verdicts switch it on"),
    ],
)
def test_what_cannot_work_is_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        Case.model_validate(keys)


def test_the_shipped_case_reports_the_size_and_its_iec_turbulence(tmp_path):
    wind = {"wind.generator": "builtin", "wind.grid_points": 9}
    changes = wind | {"time_step": 0.1, "duration": 300}
    api.run("misaligned_blade", engine="builtin", changes=changes, out=tmp_path / "run")
    page = (tmp_path / "run" / "report.html").read_text()
    assert "IEC B turbulence" in page
    assert "sized at -0." in page


def test_an_error_that_swings_to_both_sides_is_no_sensor_fault():
    def verdict(errors):
        check = ErrorCheck(ErrorShape(1.0, 24))
        for error in errors:
            check.add(error, 0.0)
        return check.verdict

    assert verdict([2.0, -2.0, -2.0, 2.0, 2.0, -2.0]) == verdict([0.0])
    assert verdict([2.0, 2.0, 2.0]) != verdict([0.0])
