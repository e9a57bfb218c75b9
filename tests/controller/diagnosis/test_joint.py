"""The rules by which the diagnosers' verdicts become one."""

import numpy as np
import pytest

from rig import NOISY, fly
from told import Told, joined
from windftc.core.signals import CONVERTER, GENERATOR, POWER, TORQUE
from windftc.diagnosis.base import VERDICTS


def told(place, verdict, sensor=0):
    diagnoser = Told()
    diagnoser.findings[place].set(VERDICTS.index(verdict), sensor)
    return diagnoser


@pytest.mark.parametrize(
    ("said", "duplicated", "verdict", "sensor"),
    [
        ([("healthy",), ("unknown",)], False, "unknown", 0),
        ([("slow_actuator",), ("pump_wear",), ("unknown",)], False, "pump_wear", 0),
        ([("pitch_bias",), ("stuck_blade",)], False, "stuck_blade", 0),
        ([("unknown",), ("sensor_stuck", 1)], False, "sensor_stuck", 1),
        ([("stuck_blade",), ("sensor_stuck", 1)], False, "ambiguous", 0),
        ([("stuck_blade",), ("sensor_stuck", 2)], True, "second_sensor_stuck", 2),
        ([("sensor_scaled", 1), ("unknown", 2)], True, "ambiguous", 0),
    ],
)
def test_the_verdict_does_not_depend_on_the_order(said, duplicated, verdict, sensor):
    for order in (said, said[::-1]):
        finding = joined(*(told(1, *each) for each in order), duplicated=duplicated).findings[1]
        assert (VERDICTS[finding.verdict], finding.sensor) == (verdict, sensor)


@pytest.mark.parametrize(("duplicated", "stands"), [(False, True), (True, False)])
def test_only_a_twin_explains_a_stuck_blade_away(duplicated, stands):
    joint = joined(told(0, "stuck_blade"), told(0, "sensor_stuck", 1), duplicated=duplicated)
    assert (VERDICTS.index("stuck_blade") in joint.standing[0]) == stands


@pytest.mark.parametrize("liar", [TORQUE, POWER])
@pytest.mark.parametrize("place", [GENERATOR, CONVERTER])
def test_a_failed_torque_or_power_sensor_explains_the_alarms_of_those_who_trust_it(liar, place):
    misled, failed = told(place, "unknown"), told(liar, "sensor_stuck", 1)
    assert joined(misled).findings[place].verdict
    assert not joined(misled, failed).findings[place].verdict
    misled.trusts_torque_and_power = False
    assert joined(misled, failed).findings[place].verdict


def test_the_verdict_ends_with_the_last_alarm():
    joint = joined(only := told(2, "stuck_blade"))
    only.findings[2].set(0)
    joint.update()
    assert (joint.findings[2].verdict, joint.standing[2], joint.has_alarm) == (0, [], False)


def test_several_diagnosers_log_their_joint_verdict():
    fault = {"kind": "stuck_blade", "blade": 2, "start": 2}
    case = {"sensors": NOISY, "faults": [fault], "diagnosis": ["deviation", "likelihood"]}
    run = fly(case, 5, step=0.025)
    assert run["JtVd2"].any() and not run["JtVd1"].any()
    assert (run["JtVd2"] == np.maximum(run["LkVerdict2"], run["DvVerdict2"])).all()
    assert "JtVd2" not in fly(case | {"diagnosis": ["likelihood"]}, 0.1)
