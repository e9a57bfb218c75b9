"""The protection works whatever one sensor reads."""

import numpy as np
import pytest

from rig import NOISY, RATED, fly, steady
from windftc.supervisor.causes import CAUSES

STEP = 0.025
SUPERVISED = {"supervisor": True, "sensors": NOISY}
DIAGNOSED = SUPERVISED | {"diagnosis": ["likelihood"]}


def scaled(sensor, factor):
    return {"faults": [{"kind": "sensor_scaled", "sensor": sensor, "factor": factor, "start": 2}]}


def trip(run):
    row = (run["SafeStop"] > 0).argmax()
    return CAUSES[round(run["SafeStop"][row])], run["Time"][row]


def test_the_overspeed_switch_trips_though_both_speed_sensors_read_low():
    faults = [*scaled("generator_speed", 0.7)["faults"], *scaled("rotor_speed", 0.7)["faults"]]
    run = fly(SUPERVISED | {"faults": faults}, 5, lambda t: RATED * (1 + 0.05 * t), step=STEP)
    assert trip(run) == ("overspeed", pytest.approx(4.1, abs=0.05))


def test_an_accelerometer_that_lies_does_not_open_the_vibration_switch():
    fault = {"kind": "sensor_offset", "sensor": "fore_aft_acceleration", "offset": 5, "start": 1}
    assert not fly(SUPERVISED | {"faults": [fault]}, 3, step=STEP)["SafeStop"].any()


@pytest.mark.parametrize("sensor", ["generator_speed", "rotor_speed"])
@pytest.mark.parametrize(("factor", "trips"), [(0.85, True), (0.93, False), (1.15, True)])
def test_speeds_that_disagree_stop_the_turbine_without_a_diagnosis(sensor, factor, trips):
    cause, time = trip(fly(SUPERVISED | scaled(sensor, factor), 4, steady, step=STEP))
    assert cause == ("a mismatch of the speeds" if trips else "nothing")
    assert not trips or 2.3 < time < 2.8


@pytest.mark.parametrize("strategy", ["feather", "balanced"])
def test_a_stop_on_a_speed_in_doubt_feathers_at_full_rate_and_brakes(strategy):
    case = SUPERVISED | scaled("generator_speed", 0.7)
    run = fly(case | {"tolerance": [{"kind": "safe_stop", "strategy": strategy}]}, 5, step=STEP)
    assert np.diff(run["PitchDem1"][-40:]) / STEP == pytest.approx(8, rel=0.01)
    assert run["BrakeDem"][-1] >= 0.69 * 0.65 * 43.09


def test_a_failed_sensor_stops_the_turbine_only_if_the_law_needs_it_and_nothing_replaces_it():
    def cause(case):
        return trip(fly(case, 4, steady, step=STEP))[0]

    failed = DIAGNOSED | scaled("generator_speed", 0.95)
    assert cause(failed) == "a failed speed or pitch sensor"
    assert cause(failed | {"tolerance": ["virtual_sensors"]}) == "nothing"
    assert cause(DIAGNOSED | scaled("rotor_speed", 0.5)) == "nothing"
    assert cause(DIAGNOSED | scaled("power", 0.5)) == "nothing"


@pytest.mark.parametrize(
    ("loop", "expected"), [("measured", "a failed speed or pitch sensor"), ("true", "nothing")]
)
def test_a_pitch_sensor_is_needed_by_a_loop_that_closes_on_it(loop, expected):
    case = DIAGNOSED | {"faults": [{"kind": "sensor_stuck", "blade": 1, "start": 2}]}
    case |= {"actuators": {"position_loop": loop}} if loop == "measured" else {}
    assert trip(fly(case, 2.5, steady, step=STEP))[0] == expected


def test_the_generator_stays_off_when_the_grid_returns_during_the_stop():
    case = {"supervisor": True, "faults": [{"kind": "grid_loss", "start": 1, "end": 2}]}
    run = fly(case, 4, steady, step=STEP)
    assert run["Torque"][20] > 4e4 and np.abs(run["Torque"][run["Time"] > 1]).max() < 1
    balanced = case | {"tolerance": [{"kind": "safe_stop", "strategy": "balanced"}]}
    assert not fly(balanced, 4, steady, step=STEP)["GenTqDem"][41:].any()
