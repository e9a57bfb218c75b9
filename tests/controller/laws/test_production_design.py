"""The operating curve and the gains, against closed forms and docs/production.md."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import plain_rotor as rotor
from plain_rotor import GEAR, INERTIA, LIMITS, ONE_P, RATED, RATED_TORQUE, STEP, design_of, mode
from windftc.core.description import shipped_description
from windftc.core.errors import CaseError
from windftc.laws.production.schedule import Schedule

SPEED_PER_WIND = rotor.BEST_RATIO * GEAR / rotor.RADIUS
RATED_WIND = brentq(rotor.full_load_pitch, 8, 15)
PEAK_THRUST = rotor.thrust(RATED_WIND, RATED, 0)
FLOATER = {"platform": mode(0.15, mass=2e7, platform_pitch=0.01)}


@pytest.fixture(scope="module")
def plan():
    return design_of()


def test_the_best_ratio_lies_between_the_tables_rows_and_sets_the_torque_gain(plan):
    curve = plan.curve
    assert curve.best_ratio == pytest.approx(7.7, abs=1e-3)
    gain = 0.5 * 1.225 * math.pi * 63**5 * 0.47 / (7.7 * GEAR) ** 3
    assert curve.torque_gain == pytest.approx(gain, rel=1e-3)
    assert curve.rated_wind == pytest.approx(RATED_WIND, abs=1e-3)


@pytest.mark.parametrize("wind", [4, 8, 11, 11.6, 18, 39])
def test_a_steady_state_is_that_of_the_closed_form(plan, wind):
    speed = np.clip(SPEED_PER_WIND * wind, 1.2 * 2.0 / 3 * GEAR, RATED)
    pitch = max(rotor.full_load_pitch(wind), 0)
    loads = (load(wind, speed, pitch) for load in (rotor.torque, rotor.thrust))
    assert plan.curve.at(wind) == pytest.approx((wind, speed, pitch, *loads), rel=1e-3, abs=2e-5)


def test_a_wind_too_light_to_turn_the_rotor_gives_no_negative_torque(plan):
    assert plan.curve.at(3.0).torque == 0 > rotor.torque(3.0, plan.curve.least_speed, 0)


def test_peak_shaving_holds_the_thrust_at_its_share_and_delays_the_rated_wind():
    def shaved(wind):
        return brentq(lambda pitch: rotor.thrust(wind, RATED, pitch) - 0.8 * PEAK_THRUST, 0, 1)

    curve = design_of(peak_shaving=0.8).curve
    assert curve.least_pitch(8) == 0
    assert curve.least_pitch(11) == pytest.approx(shaved(11), rel=1e-3)
    rated_wind = brentq(lambda wind: shaved(wind) - rotor.full_load_pitch(wind), 11, 25)
    assert curve.rated_wind == pytest.approx(rated_wind, rel=1e-3)


def test_on_the_real_rotor_the_table_of_the_best_pitch_agrees_with_a_search():
    plan = design_of({"rotor": shipped_description("onshore").rotor.model_dump()})
    pitches, curve = np.radians(np.arange(0, 8.01, 0.05)), plan.curve
    assert len(plan.best_pitches) == 81  # each half m/s up to 40
    for wind in (2, 3, 3.5, 4, 5, 6, 9, 20):
        turning = max(wind, 3)
        speed = max(curve.speed_per_wind * turning, curve.least_speed)
        best = max(pitches, key=lambda pitch: curve.torque(turning, speed, pitch))
        assert plan.best_pitches[round(2 * wind)] == pytest.approx(best, abs=math.radians(0.5))
    assert plan.best_pitches[8] > math.radians(1)  # the least speed is too fast for 4 m/s


@pytest.mark.parametrize("fine_deg", [-3, 2])
def test_the_curve_starts_from_the_turbines_own_fine_pitch(fine_deg):
    fine = math.radians(fine_deg)
    curve = design_of(case={"limits": LIMITS | {"pitch_min_deg": fine_deg}}).curve
    assert curve.best_ratio == pytest.approx(
        (rotor.CQ[0] + rotor.CQ[2] * fine) / -2 / rotor.CQ[1], 1e-4
    )
    assert curve.rated_wind == pytest.approx(wind_at(fine), abs=1e-3)
    assert (curve.at(8).pitch, curve.at(20).pitch) == pytest.approx(
        (fine, rotor.full_load_pitch(20)), 1e-3
    )


def test_a_rotor_that_needs_over_twenty_metres_a_second_is_refused():
    def rated_at(wind):
        power = 0.944 * RATED * rotor.torque(wind, RATED, 0)
        ratings = {"power": power, "efficiency": 0.944, "generator_speed": RATED}
        return design_of(case={"ratings": ratings, "limits": LIMITS | {"torque_max": 1e6}})

    assert rated_at(19.8).curve.rated_wind == pytest.approx(19.8, abs=1e-3)
    with pytest.raises(CaseError, match="rated power at the rated speed in 20 m/s"):
        rated_at(20.2)


@pytest.mark.parametrize(
    ("tower", "least", "band"),
    [
        (1.4, 1.2 * 1.4 / 3, 0),  # 3P stays 20% above the tower
        (1.74, 1.2 * 1.74 / 3, 0),
        (1.76, 0.4, 1.76 / 3),  # that would be over 70% of the rated speed, so 3P crosses it
        (0.8, 0.4, 0.8),  # 1P crosses it
        (0.42, 0.4, 0),  # the band would reach under the least speed
        (0.95, 0.4, 0),  # or over the rated one
    ],
)
def test_the_speeds_keep_clear_of_the_tower(tower, least, band):
    """The tower's frequency and the speeds are shares of the rotor's rated speed."""
    curve = design_of({"tower": mode(tower * ONE_P)}).curve
    assert curve.least_speed == pytest.approx(least * RATED)
    assert curve.excluded == pytest.approx((0.92 * band * RATED, 1.08 * band * RATED))


def test_given_speeds_are_kept_and_a_steady_state_takes_the_bands_nearer_edge():
    curve = design_of(speed_min=60, excluded_speeds=[80, 100]).curve
    speeds = [curve.speed(wanted / SPEED_PER_WIND) for wanted in (50, 70, 89, 91, 110, 130)]
    assert speeds == pytest.approx([60, 70, 80, 100, 110, RATED], rel=1e-3)
    assert design_of({"tower": mode(2.3)}, excluded_speeds=[]).curve.excluded == (0, 0)
    assert design_of(speed_min=60, excluded_speeds=[60, RATED]).curve.excluded == (60, RATED)


SLOW_DRIVE = {"actuators": {"natural_frequency": 3.0, "damping_ratio": 0.9}}
SLOW_LAG = math.atan2(2 * 0.9 * 0.1 * ONE_P, 1 - (0.1 * ONE_P) ** 2) / (0.3 * ONE_P) + STEP


@pytest.mark.parametrize(
    ("model", "case", "frequency"),
    [
        ({}, {}, 0.3 * ONE_P),
        ({"tower": mode(1.2)}, {}, 1.2 / 4),
        ({}, SLOW_DRIVE, 0.3 / SLOW_LAG / 2),  # it crosses over at twice its frequency
        ({}, {"limits": LIMITS | {"pitch_rate_deg_s": 2}}, 4.5 * math.radians(2)),
        (FLOATER, {}, 0.6 * 0.15),
        ({"platform": mode(0.5, mass=2e7, platform_pitch=0.01)}, {}, 0.12),
    ],
)
def test_the_speed_loop_is_as_fast_as_its_tightest_limit(model, case, frequency):
    plan = design_of(model, case, bandwidth=0.5, tower_damping=0)
    assert plan.frequency == pytest.approx(0.5 * frequency)


def wind_slope(load, wind, pitch):
    return (load(wind + 0.01, RATED, pitch) - load(wind - 0.01, RATED, pitch)) / 0.02


def test_the_slopes_are_the_rotors_derivatives(plan):
    point = plan.curve.at(17.0)
    for load, slopes in zip((rotor.torque, rotor.thrust), plan.slopes(point), strict=True):
        by_speed = load(17, RATED + 1, point.pitch) - load(17, RATED, point.pitch)
        by_pitch = load(17, RATED, 1) - load(17, RATED, 0)
        expected = (wind_slope(load, 17, point.pitch), by_speed, by_pitch)
        assert slopes == pytest.approx(expected, rel=1e-3)


def wind_at(pitch):
    return brentq(lambda wind: rotor.full_load_pitch(wind) - pitch, 9, 40)


@pytest.mark.parametrize("pitch_deg", [0, 8, 15, 21])
@pytest.mark.parametrize("model", [{}, FLOATER])
def test_the_gains_damp_the_speed_loop_critically_and_are_lower_on_a_floater(pitch_deg, model):
    """J·s² + S·Kp·s + S·Ki = J·(s + ω)². S counts as at least half of that at 1.5 rated winds."""
    plan, pitch = design_of(model, feedforward=0.4), math.radians(pitch_deg)
    wind, frequency = wind_at(pitch), 0.09 if model else 0.3 * ONE_P
    shed = max(rotor.sensitivity(wind), 0.5 * rotor.sensitivity(1.5 * RATED_WIND))
    pitch_per_wind = wind_slope(rotor.torque, wind, pitch) / shed
    thrust_per_pitch = rotor.thrust(wind, RATED, 0) - rotor.thrust(wind, RATED, 1)
    negative = max(thrust_per_pitch * pitch_per_wind - wind_slope(rotor.thrust, wind, pitch), 0)
    ratio = negative / (2 * 0.15 * 2e7) if model else 0
    kp = 2 * frequency * INERTIA / shed / (1 + 2.5 * ratio)
    ki = frequency**2 * INERTIA / shed / (1 + 10 * ratio)
    expected = (kp, ki, 0.4 * pitch_per_wind, 1 / thrust_per_pitch, negative)
    assert plan.gains(pitch) == pytest.approx(expected, rel=0.015)


def test_the_schedule_starts_at_fine_pitch_and_is_flat_beyond_its_ends(plan):
    assert plan.gains(-0.2) == plan.gains(0) == plan.schedule[0] != plan.schedule[1]
    assert plan.gains(1.5) == plan.schedule[-1] == plan.schedule[-15]
    assert plan.schedule[-1].kp == pytest.approx(
        0.6 * ONE_P * INERTIA / rotor.sensitivity(39.4), 0.01
    )
    raised = design_of(case={"limits": LIMITS | {"pitch_min_deg": 3}})
    assert raised.gains(math.radians(15)) == pytest.approx(plan.gains(math.radians(15)), rel=0.01)
    values = [3.0, 5.0, 4.0, 9.0]
    for argument in np.arange(0.1, 5, 0.3):
        expected = np.interp(argument, [1.2, 1.9, 2.6, 3.3], values)
        assert Schedule(values, 1.2, 0.7).at(argument) == pytest.approx(expected, abs=0.006)


def test_the_torque_loop_crosses_over_at_a_tenth_of_1p(plan):
    assert plan.torque_kp / INERTIA == pytest.approx(0.1 * ONE_P)
    assert plan.torque_ki / plan.torque_kp == pytest.approx(0.15 * ONE_P)
    assert plan.curve.rated_torque == pytest.approx(RATED_TORQUE)


def test_a_pitch_damper_has_the_gain_of_its_damping_ratio_and_leads_by_the_drives_lag(plan):
    assert plan.tower == pytest.approx((2.0, 2 * 0.04 * 2.0 * 4e5, 2.0 * STEP))
    drive = {"actuators": {"natural_frequency": 5.0, "damping_ratio": 0.7}}
    lag = math.atan2(2 * 0.7 * 0.4, 1 - 0.4**2) + 2.0 * STEP
    assert design_of(case=drive).tower.lead == pytest.approx(lag)
    assert design_of(tower_damping=0).tower is plan.platform is None
    assert design_of(FLOATER).platform.gain == pytest.approx(2 * 0.1 * 0.15 * 2e7)


def test_a_damper_is_left_off_with_a_notice_if_its_actuator_lags_by_sixty_degrees(monkeypatch):
    notices = []
    monkeypatch.setattr("windftc.laws.production.design.notify", notices.append)
    shaft = {"shaft": {"frequency_hz": 2.0, "damping_ratio": 0.05, "inertia": 400.0}}
    frequency = 4 * math.pi

    def shaft_damper(lag_deg, **converter):
        own = math.atan(frequency / converter["converter_bandwidth"]) if converter else 0
        step = (math.radians(lag_deg) - own) / frequency
        return design_of(shaft, {"actuators": converter or "ideal"}, step, tower_damping=0).shaft

    for converter in ({}, {"converter_bandwidth": 30}):
        assert shaft_damper(59, **converter) == pytest.approx((frequency, 40 * frequency, 0))
        assert notices == []
        assert shaft_damper(61, **converter) == (frequency, 0, 0)
        assert "drivetrain_damping: this damper is off" in notices.pop()
    assert design_of({"shaft": None}, step=math.radians(59) / 2).tower is not None
    assert design_of({"shaft": None}, step=math.radians(63) / 2).tower is None
    assert "the pitch actuator lags its mode by 63°" in notices.pop()
