"""Sensors' resolution, timing, zero error and colour, and what diagnosis is told of them."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from rig import STEP
from windftc.assembly import nominal_for, setup_for
from windftc.case.schema import ControllerCase
from windftc.core.sensor_settings import SensorSettings
from windftc.core.signals import GENERATOR, ROTOR, Signals
from windftc.hardware.delay import Delay
from windftc.hardware.sensors import Sensors


def read(keys, count, change=lambda truth, time: None, seed=1):
    sensors, truth, rows = Sensors(SensorSettings(**keys), 1.0, seed, STEP), Signals(), []
    for index in range(count):
        change(truth, index * STEP)
        sensors.measure(truth)
        rows.append([])
        sensors.log(rows[-1])
    return dict(zip((name for name, _ in sensors.channels()), np.transpose(rows), strict=True))


def ramp(truth, time):
    truth.pitch = [math.radians(time)] * 3


def nominal(**case):
    return nominal_for(ControllerCase.model_validate(case), STEP)


@given(st.floats(0, 0.3), st.floats(0, 0.3), st.sampled_from([0.001, 0.0125, 0.1]))
def test_a_ramp_is_late_by_the_delay_and_half_the_averaging(delay, averaging, step):
    line, count = Delay(delay, averaging, step), round(0.8 / step)
    readings = [line.update(5.0 + index * step) for index in range(count + 1)]
    assert readings[0] == pytest.approx(5.0, abs=1e-5)
    assert readings[-1] == pytest.approx(5.8 - delay - averaging / 2, abs=1e-5)


def test_averaging_removes_a_wave_of_its_own_period():
    def wave(truth, time):
        truth.wind_speed = 10 + math.sin(2 * math.pi * time / 0.2)

    assert read({"wind": {"averaging": 0.2}}, 80, wave)["WindMeas"][20:] == pytest.approx(10)


def test_an_encoder_rounds_to_its_steps():
    steps = read({"pitch": {"resolution_deg": 0.1, "delay": 0.025}}, 200, ramp)["PitchMeas2"] / 0.1
    assert steps == pytest.approx(np.round(steps))
    assert np.abs(0.1 * steps - (np.arange(200) * STEP - 0.025))[2:].max() <= 0.05 + 1e-9


def test_coloured_noise_keeps_its_deviation_and_has_its_correlation():
    noise = read({"pitch": {"noise_deg": 0.02, "correlation_time": 0.05}}, 12_000)["PitchMeas1"]
    assert noise.std() == pytest.approx(0.02, rel=0.05)
    assert np.corrcoef(noise[4:], noise[:-4])[0, 1] == pytest.approx(math.exp(-1), abs=0.05)


def test_each_sensor_draws_its_own_zero_error_and_keeps_its_noise():
    noisy = {"noise_deg": 0.02}
    plain = read({"pitch": noisy, "duplicated": True}, 5)
    off = read({"pitch": noisy | {"zero_error_deg": 0.2}, "duplicated": True}, 5)
    zeros = np.array([off[name] - plain[name] for name in off if name.startswith("Pitch")])
    assert np.ptp(zeros, axis=1).max() < 1e-12
    assert len(set(zeros[:, 0].round(6))) == 6 and 0.05 < np.abs(zeros).max() <= 0.2
    given = read({"pitch": {"zero_error_deg": [0.1, 0, -0.2]}}, 1)
    assert [given[f"PitchMeas{b}"][0] for b in (1, 2, 3)] == pytest.approx([0.1, 0, -0.2])


def test_inexact_moments_and_accelerations_are_logged():
    def load(truth, time):
        truth.out_of_plane_moment, truth.in_plane_moment = [1e6, 2e6, 3e6], [4e6, 5e6, 6e6]
        truth.sideways_acceleration = 1.0

    assert not {"MycMeas1", "AzimMeas", "AccSSMeas"} & read({}, 1).keys()
    run = read({"root_moment": {"noise": 1e4}, "acceleration": {"noise": 0.01}}, 1000, load)
    moments = np.array([run[f"M{axis}cMeas{b}"] for axis in "yx" for b in (1, 2, 3)])
    assert moments.mean(axis=1) == pytest.approx(1000 * np.arange(1, 7), abs=2)
    assert np.cov(moments) == pytest.approx(100 * np.eye(6), abs=15)
    assert (run["AccSSMeas"].mean(), run["AccFAMeas"].std()) == pytest.approx((1, 0.01), rel=0.1)


def test_the_azimuth_is_averaged_across_its_jump():
    def turn(truth, time):
        truth.azimuth = math.radians(350 + 72 * time) % math.tau

    azimuth = read({"azimuth": {"averaging": 0.1}}, 40, turn)["AzimMeas"]
    assert azimuth[8:] == pytest.approx((350 + 72 * (np.arange(8, 40) * STEP - 0.05)) % 360)


def test_a_sensor_with_steps_is_not_exact():
    sheet = nominal(sensors={"pitch": {"resolution_deg": 0.1}, "rotor_speed": {"resolution": 0.01}})
    assert not sheet.pitch_is_exact and not sheet.is_exact_at(ROTOR)
    assert sheet.is_exact_at(GENERATOR)
    assert sheet.pitch_noise == pytest.approx(math.radians(0.1) / math.sqrt(12))


@pytest.mark.parametrize("kind", ["modelled", "hydraulic"])
def test_the_data_sheet_holds_no_hidden_value(kind):
    hidden = {"delay": 0.03, "averaging": 0.02, "correlation_time": 0.05}
    real = {
        "actuators": {"kind": kind, "delay": 0.05, "backlash_deg": 0.1, "frequency_error": 0.1},
        "sensors": {
            "pitch": hidden | {"noise_deg": 0.04, "zero_error_deg": [0.1, 0.2, 0.3]},
            "root_moment": hidden | {"noise": 1e4, "zero_error": 1e5},
            "wind": {"bias": 1.5},
            "assumed": {"pitch": {"noise_deg": 0.02}},
        },
    }
    told = {"actuators": kind, "sensors": {"pitch": {"noise_deg": 0.02}}}
    told["sensors"]["root_moment"] = {"noise": 1e4}
    sheets = [nominal(**case) for case in (real, told)]
    first, second = (vars(sheet) | {"scales": vars(sheet.scales)} for sheet in sheets)
    assert first == second
    setups = [setup_for(ControllerCase.model_validate(case), STEP) for case in (real, told)]
    assert setups[0].actuators == setups[1].actuators


def test_the_benchmarks_data_sheet_states_its_anemometers_bias():
    assert nominal(turbine="benchmark", sensors={"wind": {"bias": 3}}).sensors.wind.bias == 1.5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pitch": {"correlation_time": 0.1}}, "Set noise_deg"),
        ({"power": {"correlation_time": 0.1, "noise": 1, "bound": 1}}, "no bound"),
        ({"pitch": {"zero_error_deg": [0.1, 0.2]}}, "list of 3"),
        ({"pitch": {"zero_error_deg": -0.1}}, "is a bound"),
        ({"assumed": {"pitch": {"delay": 0.1}}}, "unknown key"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        SensorSettings(**keys)
