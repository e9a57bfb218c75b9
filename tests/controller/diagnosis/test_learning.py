"""`likelihood` on drives that are not its data sheet's."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig import STEP, fly, steady, verdicts
from windftc import assembly
from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.errors import CaseError
from windftc.core.hydraulics import FAULTY, extra_inertia_and_lag
from windftc.core.part import restore, snapshot
from windftc.diagnosis.base import STATUSES
from windftc.diagnosis.isolation.hydraulic import SURE, Identifier, remaining_kinds
from windftc.diagnosis.likelihood.learning.slowing import _inverse
from windftc.diagnosis.likelihood.noise_floor import NoiseFloor
from windftc.estimation.window_fit import Estimate

SLOW_STEP = 0.05  # s, which makes these long runs quick
SENSOR = {"noise_deg": 0.02, "correlation_time": 0.05, "resolution_deg": 0.01}
REAL = {
    "actuators": {"delay": 0.04, "backlash_deg": 0.04, "frequency_error": -0.1},
    "sensors": {"pitch": SENSOR | {"zero_error_deg": [0.2, -0.15, 0.1]}},
}
LEARN = 90
LEARNER = {"kind": "likelihood", "learn": LEARN, "watch": "pitch"}


def turbulent(time, strength=1.0):
    tones = ((2.2, 0.23), (1.6, 0.61), (0.9, 1.37), (0.3, 2.9), (0.1, 4.3))
    return 122.9096 + strength * sum(size * math.cos(rate * time) for size, rate in tones)


def learnt(faults, seconds, speed=turbulent, pitch_deg=15.0, **changes):
    case = REAL | {"diagnosis": [LEARNER], "faults": faults} | changes
    return fly(case, seconds, speed, pitch_deg, step=SLOW_STEP)


def told(run, place):
    return [name for _, name in verdicts(run, f"LkVerdict{place}")]


def status(run):
    return STATUSES[round(run["LkStatus"][-1])]


def test_a_learnt_drive_raises_no_alarm_in_motion_that_it_never_saw():
    run = learnt([], 200, lambda time: turbulent(time, 1.0 if time < 100 else 4.0))
    assert np.diff(run["Pitch1"])[2000:].std() > 3 * np.diff(run["Pitch1"])[:1800].std()
    assert [told(run, blade) for blade in "123"] == [[], [], []]
    assert STATUSES[round(run["LkStatus"][1000])] == "learning" and status(run) == "watching"


def test_three_faults_at_once_are_found_sized_and_cleared():
    faults = [{"kind": k, "blade": b, "start": 100, "end": 170} for b, k in enumerate(FAULTY, 1)]
    run = learnt(faults, 200)
    for blade, kind in enumerate(FAULTY, 1):
        assert 100 < verdicts(run, f"LkVerdict{blade}")[0][0] < 125
        assert set(told(run, blade)) <= {"unknown", "slow_actuator", kind, "healthy"}
        assert told(run, blade).index("healthy") == len(told(run, blade)) - 1
        lag = extra_inertia_and_lag(10.0, 0.6, kind, 1.0)[1]
        assert run[f"LkLag{blade}"][3380] == pytest.approx(lag, rel=0.2, abs=0.02)
        assert kind in remaining_kinds(round(run[f"LkKinds{blade}"][3380]))
    assert "hydraulic_leakage" in told(run, 3)


def test_a_slowly_growing_fault_is_not_learnt_as_health():
    run = learnt([{"kind": "pump_wear", "blade": 2, "start": LEARN, "ramp": 400}], 450)
    assert told(run, 2)[-1] == "slow_actuator" and told(run, 1) == told(run, 3) == []


def test_a_blade_that_leaks_while_it_is_learnt_is_found_by_the_others():
    run = learnt([{"kind": "hydraulic_leakage", "blade": 1}], 120)
    assert verdicts(run, "LkVerdict1")[0][0] < LEARN + 10 and told(run, 2) == []


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "pitch_bias", "bias_deg": 0.5},
        {"kind": "stuck_blade"},
        {"kind": "effectiveness_loss"},
        {"kind": "sensor_stuck"},
        {"kind": "sensor_offset", "offset_deg": 2},
    ],
    ids=lambda fault: fault["kind"],
)
def test_a_static_fault_gets_its_own_name(fault):
    run = learnt([fault | {"blade": 2, "start": 100}], 140)
    assert verdicts(run, "LkVerdict2")[0][0] < 103
    assert [name for name in told(run, 2) if name != "unknown"] == [fault["kind"]]


def test_more_backlash_is_found_and_takes_no_other_faults_name():
    run = learnt([{"kind": "backlash", "blade": 3, "backlash_deg": 0.3, "start": 100}], 160)
    assert told(run, 3) == ["unknown"]


@pytest.mark.parametrize(
    ("size_deg", "frequency", "sensor", "latest"),
    [(0.12, 9.0, SENSOR, 120), (0.19, 0.6, {"noise_deg": 0.04, "correlation_time": 2}, 150)],
    ids=["hunts", "strays"],
)
def test_a_blade_that_swings_by_itself_is_found(size_deg, frequency, sensor, latest, tmp_path):
    """No published fault has this shape. The fast swing raises the whitened residual's variance.
    The slow one hides in the sensor's colour, and shows only beside the other blades."""
    (tmp_path / "swing.py").write_text(
        "import math\n"
        "class Swing:\n"
        "    def __init__(self, turbine): pass\n"
        "    def step(self, time, level, demand):\n"
        f"        return demand + level * math.radians({size_deg}) * math.sin({frequency} * time)\n"
    )
    fault = {"python": f"{tmp_path}/swing.py:Swing", "blade": 2, "start": 100, "ramp": 5}
    run = learnt([fault], latest, sensors={"pitch": sensor})
    assert [told(run, blade) for blade in "123"] == [[], ["unknown"], []]
    assert verdicts(run, "LkVerdict2")[0][0] > 100


def test_learning_at_rest_says_so_and_stays_cautious():
    def speed(time):
        return 110.0 if time < 100 else turbulent(time) + 4 * math.exp((100 - time) / 10)

    run = learnt([], 180, speed, pitch_deg=0.0)
    assert run["Pitch1"][:1900].max() < 0.05 < 3 < run["Pitch1"].max()
    assert status(run) == "learnt_without_motion"
    assert [told(run, blade) for blade in "123"] == [[], [], []]


def test_the_probe_gives_a_resting_blade_the_motion_to_learn_from():
    fault = {"kind": "pump_wear", "blade": 1, "start": 100}
    run = learnt([fault], 130, steady, diagnosis=[LEARNER | {"probe": True}])
    assert status(run) == "watching" and told(run, 1) and not told(run, 2)


def test_the_noise_of_the_other_sensors_is_learnt_too():
    colour = {"correlation_time": 0.2}
    sensors = {
        "duplicated": True,
        "pitch": SENSOR | {"zero_error_deg": 0.2},
        "generator_speed": {"noise": 0.2, "zero_error": 0.3} | colour,
        "generator_torque": {"noise": 50, "zero_error": 200} | colour,
        "assumed": {name: {"noise": 0} for name in ("generator_speed", "generator_torque")},
    }
    faults = [
        {"kind": "converter_offset", "start": 120},
        {"kind": "sensor_stuck", "blade": 1, "number": 2, "value_deg": 5, "start": 120},
    ]
    run = learnt(faults, 135, sensors=sensors, diagnosis=[LEARNER | {"watch": "all"}])
    assert all(time >= 120 for place in "123RGC" for time, _ in verdicts(run, f"LkVerdict{place}"))
    assert (told(run, 1)[-1], told(run, "C")[-1]) == ("second_sensor_stuck", "converter_offset")


def test_a_checkpoint_in_or_after_the_learning_changes_nothing():
    def relay(old):
        new = Controller(old.case, SLOW_STEP)
        return restore(new, json.loads(json.dumps(snapshot(old), allow_nan=False)))

    fault = {"kind": "hydraulic_leakage", "blade": 1, "start": 34}
    case = REAL | {"diagnosis": [LEARNER | {"learn": 30}], "faults": [fault]}
    runs = [fly(case, 50, turbulent, step=SLOW_STEP, relay=each) for each in (None, relay)]
    assert runs[0]["LkLag1"][-1] > 0.1
    assert all(np.array_equal(runs[0][name], runs[1][name]) for name in runs[0])


def test_virtual_actuators_make_up_for_a_leak_of_a_learnt_drive():
    faults = [{"kind": "hydraulic_leakage", "blade": 1, "start": 95}]
    runs = [learnt(faults, 160, tolerance=each) for each in ([], ["virtual_actuators"])]
    without, treated = (np.std((run["Pitch1"] - run["Pitch2"])[2400:]) for run in runs)
    assert treated < 0.3 * without


@pytest.mark.parametrize(
    "hardware",
    [
        {"actuators": {"delay": 0.04}},
        {"actuators": {"backlash_deg": 0.1}},
        {"sensors": {"pitch": {"noise_deg": 0.02, "zero_error_deg": [0.1, 0.1, -0.1]}}},
        {"sensors": {"pitch": {"noise_deg": 0.02, "correlation_time": 0.05}}},
    ],
    ids=["delay", "backlash", "zero error", "colour"],
)
def test_a_data_sheet_that_does_not_fit_is_given_up(hardware):
    case = {"sensors": {"pitch": {"noise_deg": 0.02}}, "diagnosis": ["likelihood"]} | hardware
    run = fly(case, 80, turbulent)
    assert status(run) == "data_sheet_does_not_fit"
    assert not any(run[f"LkVerdict{blade}"][run["LkStatus"] > 0].any() for blade in "123")


def test_three_early_faults_of_blades_that_had_fitted_are_faults():
    faults = [{"kind": kind, "blade": blade, "start": 12} for blade, kind in enumerate(FAULTY, 1)]
    case = {
        "sensors": {"pitch": {"noise_deg": 0.02}},
        "diagnosis": ["likelihood"],
        "faults": faults,
    }
    run = fly(case, 25, turbulent)
    assert status(run) == "watching" and all(run[f"LkVerdict{blade}"][-1] for blade in "123")


@pytest.mark.parametrize("speed", [turbulent, steady])
def test_coarse_steps_that_were_not_stated_raise_no_alarm(speed):
    sensors = {"pitch": {"resolution_deg": 0.1}}
    sensors["assumed"] = {"pitch": {"noise_deg": 0.02, "resolution_deg": 0}}
    run = fly({"sensors": sensors, "diagnosis": ["likelihood"]}, 25, speed)
    assert status(run) == "watching" and [told(run, blade) for blade in "123"] == [[], [], []]


def test_a_partial_fault_takes_no_other_faults_name():
    faults = [
        {"kind": k, "blade": b, "start": 8, "severity": 0.76} for b, k in enumerate(FAULTY, 1)
    ]
    case = {"sensors": {"pitch": {"noise_deg": 0.1}}, "diagnosis": ["likelihood"], "faults": faults}
    run = fly(case, 60, lambda time: turbulent(time, 2.0))
    for blade, kind in enumerate(FAULTY, 1):
        assert set(told(run, blade)) <= {"unknown", "slow_actuator", kind}
    assert "slow_actuator" in told(run, 3)
    assert "hydraulic_leakage" in remaining_kinds(round(run["LkKinds3"][-1]))


@given(st.sampled_from(list(FAULTY)), st.floats(0.3, 1.0), st.floats(1e-4, 0.1))
def test_a_true_estimate_never_rules_its_own_kind_out(kind, severity, doubt):
    nominal = assembly.nominal_for(ControllerCase(), STEP)
    inertia, lag = extra_inertia_and_lag(nominal.frequency, nominal.damping, kind, severity)
    estimate = Estimate(nominal.inertia + inertia, nominal.lag + lag)
    estimate.inertia_variance, estimate.lag_variance = doubt**2, (0.1 * doubt) ** 2
    found = Identifier.for_data_sheet(False, nominal).identify(estimate)
    assert kind in remaining_kinds(found.kinds)
    assert found.probability < SURE or remaining_kinds(found.kinds) == [kind]


@given(st.integers(0, 2**32), st.floats(1e-6, 1.0))
def test_the_small_inverse_is_numpys(seed, ridge):
    root = np.random.default_rng(seed).normal(size=(4, 6))
    expected = np.linalg.inv(root @ root.T + ridge * np.eye(4))
    assert np.allclose(_inverse((root @ root.T).tolist(), ridge), expected, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("repeats", [1, 10])
def test_a_noise_floor_counts_colour_as_more_noise(repeats):
    floor = NoiseFloor(True, STEP)
    for value in np.repeat(np.random.default_rng(3).normal(5.0, 2.0, 40_000 // repeats), repeats):
        floor.add(float(value))
    assert floor.learnt().deviation == pytest.approx(2.0 * math.sqrt(repeats), rel=0.1)
    assert 5.0 < floor.learnt().margin < 8.0


def test_too_short_a_time_to_learn_is_refused(case_file):
    from windftc_tools.case.loading import load_case

    with pytest.raises(CaseError, match=r"diagnosis.0.learn.*30"):
        load_case(str(case_file("diagnosis: [{kind: likelihood, learn: 5}]")))
