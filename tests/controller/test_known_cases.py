"""Whole runs on the built-in engine, in which the parts once misled each other."""

import numpy as np
import pytest

from windftc_tools.case.schema import Case
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import limits, performance, score_diagnosis, score_joint
from windftc_tools.scoring.supervision import first_trip


def fly(speed, duration, wind=None, **keys):
    wind = {"speed": speed, "turbulence": "B", "generator": "builtin", "grid_points": 9} | (
        wind or {}
    )
    case = Case.model_validate({"duration": duration, "time_step": 0.025, "wind": wind} | keys)
    return case, simulate(case, "builtin")


def test_a_speed_that_reads_zero_ends_in_a_stop_below_the_limit():
    fault = {"kind": "sensor_stuck", "sensor": "generator_speed", "value": 0, "start": 10}
    case, run = fly(22, 50, control="production", faults=[fault])
    assert limits.usage(limits.peaks(case, run))[limits.SPEED] < 1
    assert run["SupState"][-1] == 0 and abs(run["RotSpeed"][-1]) < 1
    assert performance.motored_at(run, case.ratings) is None


@pytest.mark.parametrize(
    "keys", [{}, {"diagnosis": ["likelihood"], "tolerance": ["virtual_sensors"]}]
)
def test_two_speeds_that_read_too_little_alike_end_in_a_stop(keys):
    fault = {"kind": "sensor_scaled", "sensor": "generator_speed", "start": 10}
    fault |= {"factor": 0.7, "rotor_factor": 0.7}
    case, run = fly(18, 20, control="production", faults=[fault], **keys)
    assert first_trip(run)["cause"] == "a mismatch of the speeds"
    assert limits.usage(limits.peaks(case, run))[limits.SPEED] < 1


def test_a_speed_that_reads_zero_from_the_start_is_replaced():
    fault = {"kind": "sensor_stuck", "sensor": "generator_speed", "value": 0}
    keys = {"diagnosis": ["likelihood"], "tolerance": ["virtual_sensors"]}
    _, run = fly(18, 25, faults=[fault], sensors={"generator_speed": {"noise": 0.05}}, **keys)
    assert run["VsSensorG"][-1] == 1 and run["GenSpeed"].max() < 1500


def test_an_exact_speed_that_freezes_puts_no_other_sensor_in_doubt():
    fault = {"kind": "sensor_stuck", "sensor": "generator_speed", "start": 30}
    keys = {"diagnosis": ["likelihood"], "tolerance": ["virtual_sensors"]}
    _, run = fly(18, 90, control="production", faults=[fault], **keys)
    assert run["LkVerdictG"].any() and not (run["LkVerdictR"].any() or run["LkVerdictP"].any())


def test_a_pitch_reading_that_jumps_is_not_blamed_on_the_drive():
    fault = {"kind": "sensor_offset", "blade": 2, "offset_deg": -6, "start": 10}
    keys = {"sensors": {"pitch": {"noise_deg": 0.05}}, "diagnosis": ["likelihood"]}
    case, run = fly(18, 30, control="production", faults=[fault], **keys)
    score = score_diagnosis(case, run)["likelihood"]
    assert score.faults[0].detected_at is not None and score.blamed == []


def test_a_failed_pitch_sensor_is_not_taken_for_a_misaligned_blade():
    fault = {"kind": "sensor_offset", "blade": 2, "offset_deg": 6, "start": 100}
    keys = {"sensors": {"duplicated": True}, "diagnosis": ["likelihood", "rotor"]}
    case, run = fly(16, 220, faults=[fault], **keys)
    score = score_joint(case, run)
    assert score.faults[0].isolated_as == "sensor_offset" and score.blamed == []


def test_blades_that_fitted_and_then_slow_down_do_not_discredit_the_data_sheet():
    kinds = ("high_air_content", "pump_wear", "hydraulic_leakage")
    faults = [
        {"kind": kind, "blade": blade, "start": 100, "severity": 0.72}
        for blade, kind in enumerate(kinds, 1)
    ]
    keys = {"sensors": {"pitch": {"noise_deg": 0.15}}, "time_step": 0.0125}
    _, run = fly(18, 500, faults=faults, diagnosis=[{"kind": "likelihood", "probe": True}], **keys)
    assert not run["LkStatus"].any() and all(run[f"LkVerdict{blade}"].any() for blade in "123")


def test_loads_beyond_the_learnt_ones_raise_no_alarm():
    keys = {"actuators": "hydraulic", "control": {"hysteresis": True, "pitch": "mpc"}}
    keys["diagnosis"] = [{"kind": "likelihood", "learn": 300}]
    _, run = fly(25, 400, {"event": {"kind": "ecd", "start": 320}}, **keys)
    assert run["LkStatus"][-1] == 0
    assert not np.any([run[f"LkVerdict{blade}"] for blade in "123"])
