"""The older methods on a turbine that `model` describes."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.description import Rotor, shipped_description
from windftc.core.errors import CaseError
from windftc.core.settings import Drivetrain, Limits, Ratings
from windftc.core.signals import Signals


def enlarged(size=1.0, gear=97.0, like="onshore"):
    """Return a case for the 5 MW turbine with every length times `size`, and its tip speed."""
    model = shipped_description(like).model_dump()
    for mode in filter(None, (model["tower"], model["platform"])):
        mode["frequency_hz"] /= size
        mode["mass"] *= size**3
        mode["platform_pitch"] /= size
    model["blade"]["edge_hz"] /= size
    torque, nrel = size**3 * 97 / gear, Limits()
    return {
        "turbine": "mine.fst",
        "model": model,
        "ratings": {
            "power": 5e6 * size**2,
            "efficiency": 0.944,
            "generator_speed": Ratings().generator_speed * gear / 97 / size,
        },
        "drivetrain": {
            "gear_ratio": gear,
            "inertia": Drivetrain().inertia * size**5,
            "rotor_radius": 63 * size,
        },
        "limits": {
            "pitch_rate_deg_s": 8 / size,
            "torque_max": nrel.torque_max * torque,
            "torque_rate": nrel.torque_rate * torque / size,
        },
        "actuators": {"natural_frequency": 11.11 / size},
    }


def gust_response(size, gear, control):
    """Return the relative speed of a rigid rotor, in a time that is stretched by `size`."""
    case = ControllerCase.model_validate(enlarged(size, gear) | {"control": control})
    step, rated = 0.05 * size, case.ratings.generator_speed
    controller, rotor = Controller(case, step), Rotor(case.model, 63 * size)
    truth, speeds = Signals(), [1.0]
    truth.pitch = [math.radians(12)] * 3
    for count in range(700):
        truth.generator_speed, truth.rotor_speed = speeds[-1] * rated, speeds[-1] * rated / gear
        delivered = controller.step(count * step, truth)
        truth.pitch, truth.generator_torque = list(delivered.pitch), delivered.torque
        driving = rotor.torque(16 + 3 * (count > 100), truth.rotor_speed, truth.pitch[0])
        change = step * (driving - gear * delivered.torque) / case.drivetrain.inertia
        speeds.append(speeds[-1] + change * gear / rated)
    return np.array(speeds)


@pytest.mark.parametrize("turbine", ["onshore", "barge"])
@pytest.mark.parametrize("law", ["sta", "mpc"])
def test_the_5_mw_description_gives_back_the_presets(turbine, law):
    control = {"control": {"pitch": law, "torque": law, "ipc": True, "hysteresis": True}}
    shipped = ControllerCase.model_validate({"turbine": turbine} | control).control
    scaled = ControllerCase.model_validate(enlarged(like=turbine) | control).control
    for key in ("pitch", "torque", "ipc", "hysteresis"):
        expected, found = getattr(shipped, key).model_dump(), getattr(scaled, key).model_dump()
        if key == "torque":  # from our table, where NREL's is from theirs
            assert found.pop("region2_gain") == pytest.approx(expected.pop("region2_gain"), rel=0.1)
        for name in (name for name, value in expected.items() if isinstance(value, float)):
            assert found[name] == pytest.approx(expected[name], rel=1e-3), name


@settings(max_examples=3, deadline=None)
@given(st.floats(1.1, 2.3), st.sampled_from([1.0, 50.0]), st.sampled_from(["gspi", "sta"]))
def test_a_larger_turbine_meets_a_gust_alike(size, gear, law):
    speeds, nrel = (gust_response(*each, {"pitch": law}) for each in ((size, gear), (1, 97)))
    assert np.ptp(nrel) > 0.03
    assert speeds == pytest.approx(nrel, abs=0.004)


def test_the_mpc_holds_the_speed_of_a_direct_drive():
    speeds = gust_response(2.0, 1.0, {"pitch": "mpc", "torque": "mpc"})
    assert 1.01 < speeds.max() < 1.15
    assert speeds[-1] == pytest.approx(1, abs=0.015)


def test_a_floater_s_speed_loop_is_slower_than_its_pitching():
    case = ControllerCase.model_validate(enlarged(2.5, like="barge") | {"supervisor": True})
    fixed = ControllerCase.model_validate(enlarged(2.5))
    frequency = 0.6 / 2.5 * math.sqrt(case.control.pitch.ki / fixed.control.pitch.ki)
    assert frequency == pytest.approx(0.6 * case.model.platform.frequency, rel=0.01)
    assert (case.control.torque.kind, case.supervisor.overspeed) == ("constant", 1.55)


def test_ipc_leaves_a_slow_drive_half_of_its_rate():
    keys = enlarged(2) | {"control": {"ipc": True}}
    keys["limits"]["pitch_rate_deg_s"] = 2
    case = ControllerCase.model_validate(keys)
    rotor_speed = case.ratings.generator_speed / 97
    assert case.control.ipc.amplitude_max_deg * rotor_speed == pytest.approx(1, rel=1e-3)


def test_the_interval_observers_suit_a_slow_actuator():
    keys = enlarged(2) | {"actuators": {"natural_frequency": 1.57}, "diagnosis": "interval_bank"}
    Controller(ControllerCase.model_validate(keys), 0.01)
    keys["diagnosis"] = {"kind": "interval_bank", "slow_pole": -2.64, "fast_pole": -17.7}
    with pytest.raises(CaseError, match="grow without bound"):
        Controller(ControllerCase.model_validate(keys), 0.01)


def test_a_key_that_is_given_is_not_scaled():
    case = ControllerCase.model_validate(enlarged(2) | {"control": {"pitch": {"kp": 0.5}}})
    assert case.control.pitch.kp == 0.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"control": {"pitch": "benchmark_pi"}}, "do not scale"),
        ({"ratings": {"power": 5e9, "efficiency": 0.9, "generator_speed": 120}}, "no wind gives"),
    ],
)
def test_what_cannot_scale_is_refused(change, cause):
    with pytest.raises(ValidationError, match=cause):
        ControllerCase.model_validate(enlarged() | change)
