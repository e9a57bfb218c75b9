"""`likelihood` blames the component of the drivetrain that is at fault, and no other."""

import pytest

from rig import NOISY, fly, verdicts
from windftc.diagnosis.likelihood.suspects import suspects, unexplained

SENSORS = NOISY | {"power": {"noise": 5000}}
LETTERS = {"rotor_speed": "R", "generator_speed": "G", "generator_torque": "Q", "power": "P"}
CONVERTER = {"kind": "converter_offset", "start": 4}


def scaled(sensor, factor, start=4, **keys):
    return {"kind": "sensor_scaled", "sensor": sensor, "factor": factor, "start": start} | keys


def alarms(faults, seconds=8, sensors=SENSORS, **keys):
    case = {"sensors": sensors, "diagnosis": ["likelihood"], "faults": faults} | keys
    run = fly(case, seconds, step=0.025)
    found = {letter: verdicts(run, f"LkVerdict{letter}") for letter in "RGCQP"}
    return {letter: changes for letter, changes in found.items() if changes}


@pytest.mark.parametrize("duplicated", [False, True])
@pytest.mark.parametrize("sensor", LETTERS)
@pytest.mark.parametrize("factor", [0.0, 0.8, 1.4])
def test_only_the_sensor_that_lies_is_blamed(sensor, factor, duplicated):
    fault = scaled(sensor, factor)
    if factor == 0.0:
        fault = {"kind": "sensor_stuck", "sensor": sensor, "value": 0, "start": 4}
    found = alarms([fault], 6, SENSORS | {"duplicated": duplicated})
    assert list(found) == [LETTERS[sensor]]
    assert 4 <= found[LETTERS[sensor]][0][0] < 5


@pytest.mark.parametrize("sensors", [{}, SENSORS], ids=["exact", "noisy"])
@pytest.mark.parametrize(
    ("fault", "letter"),
    [
        (CONVERTER | {"offset": 200}, "C"),
        (CONVERTER | {"offset": -4000}, "C"),
        ({"kind": "sensor_offset", "sensor": "generator_torque", "offset": 200, "start": 4}, "Q"),
        (scaled("power", 0.985), "P"),
        (scaled("generator_speed", 0.98), "G"),
    ],
)
def test_a_fault_too_small_to_fail_all_its_relations_is_isolated(fault, letter, sensors):
    assert list(alarms([fault], sensors=sensors)) == [letter]


def test_where_the_power_is_too_noisy_to_decide_both_components_remain():
    sensors, fault = SENSORS | {"power": {"noise": 1e5}}, CONVERTER | {"offset": 100}
    found = alarms([fault], 9, sensors)
    assert {letter: [name for _, name in found[letter]] for letter in found} == {
        "C": ["ambiguous"],
        "Q": ["ambiguous"],
    }
    case = {"sensors": sensors, "diagnosis": ["likelihood"], "faults": [fault]}
    run = fly(case | {"tolerance": ["virtual_actuators", "safe_stop"]}, 9, step=0.025)
    assert not run["VaOffset"].any() and not run["SafeStop"].any()


def test_the_alarm_ends_with_the_fault_and_the_next_fault_is_another_components():
    found = alarms([scaled("power", 0.8, end=6), scaled("generator_speed", 1.1, 13)], 15)
    assert found["P"][-1][1] == "healthy" and found["P"][-1][0] < 12
    assert list(found) == ["G", "P"] and 13 <= found["G"][0][0] < 14


def test_a_torque_sensor_that_failed_without_a_grid_is_blamed_when_it_returns():
    faults = [{"kind": "grid_loss", "start": 2, "end": 4}, scaled("generator_torque", 0.8, 3)]
    assert list(alarms(faults, 9)) == ["Q"]


def test_with_the_power_gone_single_speed_sensors_cannot_be_told_apart():
    found = alarms([scaled("power", 0.5), scaled("rotor_speed", 1.2, 8)], 13)
    assert [name for _, name in found["R"] + found["G"]] == ["ambiguous", "ambiguous"]


def test_twins_that_agree_on_a_wrong_speed_raise_an_alarm():
    faults = [scaled("generator_speed", 0.9, number=number) for number in (1, 2)]
    found = alarms(faults, sensors=SENSORS | {"duplicated": True})
    assert list(found) == ["G"] and found["G"][-1][1] == "unknown"


def test_suspects_explain_every_conflict_that_known_faults_do_not():
    conflicts = [[1, 2], [2, 3, 4], [4, 5]]
    assert suspects(conflicts[:2]) == [2]
    assert suspects(conflicts) == [1, 2, 3, 4, 5]
    assert suspects(unexplained(conflicts, [2])) == [4, 5]
