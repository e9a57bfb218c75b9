"""The production controller's loops and filters, against the linear theory of each."""

import cmath
import math

import numpy as np
import pytest
from scipy import signal

import plain_rotor as rotor
from plain_rotor import (
    GEAR,
    INERTIA,
    ONE_P,
    RATED,
    RATED_TORQUE,
    STEP,
    case_of,
    design_of,
    drive,
    mode,
)
from windftc.assembly import build_control
from windftc.core.signals import Signals
from windftc.laws.production.dampers import ForeAftDampers
from windftc.laws.production.pitch_loop import PeakShaver, PitchLoop
from windftc.laws.production.speed import Speed
from windftc.laws.production.torque_loop import SpeedExclusion, TorqueLoop
from windftc.laws.production.wind_estimator import WindSpeedEstimator

SPEED_PER_WIND = rotor.BEST_RATIO * GEAR / rotor.RADIUS
LEAST_SPEED = 1.2 * 2.0 / 3 * GEAR
FLOATER = {"platform": mode(0.2, mass=2e7, platform_pitch=0.0125)}
RIGID = {"shaft": None}


@pytest.fixture(scope="module")
def plan():
    return design_of(RIGID, feedforward=0.5)


def steady(wind):
    """Return the speed, the pitch and the torque."""
    speed = min(max(SPEED_PER_WIND * wind, LEAST_SPEED), RATED)
    pitch = max(rotor.full_load_pitch(wind), 0.0)
    return speed, pitch, rotor.torque(wind, speed, pitch)


@pytest.mark.parametrize("wind", [5, 9, 22])
def test_from_a_wrong_start_it_settles_on_the_curve_and_knows_the_wind(wind):
    speed, pitch, torque = steady(wind)
    run = drive(case_of(RIGID), 120, lambda time: wind, 0.95 * speed, 0.8 * pitch)
    found = [run[name][-1] for name in ("Speed", "Pitch", "Torque", "WindEst")]
    assert found == pytest.approx([speed, pitch, torque, wind], rel=3e-3)


@pytest.mark.parametrize("wind", [8, 12, 20])
def test_it_takes_over_a_steady_turbine_without_a_bump(wind):
    speed, pitch, torque = steady(wind)
    run = drive(case_of(), 8, lambda time: wind, speed, pitch)
    assert run["Torque"] == pytest.approx(torque, rel=0.01)
    assert run["Pitch"] == pytest.approx(pitch, abs=math.radians(0.02))
    assert run["WindEst"] == pytest.approx(wind, abs=0.03)


@pytest.mark.parametrize(
    ("share", "pitch_deg", "is_full_load"),
    [(1.05, 10, True), (0.91, 10, True), (0.89, 10, False), (0.95, 0.6, True), (0.95, 0.4, False)],
)
def test_it_begins_at_full_load_only_if_the_rotor_is_fast_and_pitched(
    share, pitch_deg, is_full_load
):
    measured, speed = Signals(), share * RATED
    measured.generator_speed, measured.pitch = speed, [math.radians(pitch_deg)] * 3
    control = build_control(case_of(RIGID, constant_power=0), STEP, measured, None)
    control.start()
    partial = rotor.torque(speed / SPEED_PER_WIND, speed, 0)
    expected = RATED_TORQUE if is_full_load else partial
    assert control.loop.last.torque == pytest.approx(expected, rel=1e-3)
    if is_full_load:  # and the speed's error makes no bump
        assert math.degrees(control.update().pitch[0]) == pytest.approx(pitch_deg, abs=0.1)


def test_the_shaver_holds_the_thrust_at_its_limit_from_the_first_step():
    limit = design_of(RIGID, peak_shaving=0.8).curve.thrust_limit
    pitch = (rotor.thrust(11.5, RATED, 0) - limit) / (1.3 * rotor.PRESSURE_AREA * 11.5**2)
    run = drive(case_of(RIGID, peak_shaving=0.8), 90, lambda time: 11.5, RATED, pitch)
    assert run["PitchMin"][-1] == pytest.approx(math.degrees(pitch), rel=0.01)
    assert run["Pitch"][-1] == pytest.approx(pitch, rel=0.01)
    wind = run["WindEst"][0]
    assert rotor.thrust(wind, RATED, math.radians(run["PitchMin"][0])) == pytest.approx(limit, 0.01)


def test_the_shaver_follows_a_gust_at_its_corner():
    plan = design_of(RIGID, peak_shaving=0.8)
    shaver, wind = PeakShaver(plan, STEP), WindSpeedEstimator(plan, STEP)
    wind.wind = wind.mean.value = 13.5
    for _ in range(4):
        shaver.start(wind, RATED)
    before, shaver.pitch = shaver.pitch, shaver.pitch - 1e-3
    shaver.update(wind, RATED)
    gain = 1.3 * rotor.PRESSURE_AREA * 13.5**2 * shaver.pitch_per_thrust.at(before)
    assert 1 - (before - shaver.pitch) / 1e-3 == pytest.approx(0.4 * ONE_P * STEP * gain, rel=0.01)


@pytest.mark.parametrize("wind", [8, 20])
def test_the_wind_estimate_answers_a_gust_alike_in_any_wind(wind):
    """Its error obeys s² + 2·0.7·Ω·s + Ω², with Ω the rotor's rated speed."""
    speed, pitch, _ = steady(wind)
    run = drive(case_of(RIGID), 16, lambda time: wind + 0.2 * (time >= 8), speed, pitch)
    _, expected = signal.step(([ONE_P**2], [1, 1.4 * ONE_P, ONE_P**2]), T=run["Time"][:160])
    assert (run["WindEst"][160:] - wind) / 0.2 == pytest.approx(expected, abs=0.05)


def test_the_wind_estimate_does_not_take_a_floaters_pitching_for_wind():
    plan, measured, (_, pitch, _) = design_of(RIGID | FLOATER), Signals(), steady(18)
    estimator, speed = WindSpeedEstimator(plan, STEP), Speed(plan, STEP)
    estimator.start(RATED, pitch, RATED_TORQUE)
    speed.rigid, measured.pitch = RATED, [pitch] * 3
    for hub_velocity in np.linspace(0, 1, 100):
        measured.platform_pitch_rate = 0.0125 * hub_velocity
        estimator.update(speed, measured, rotor.torque(18 - hub_velocity, RATED, pitch))
    assert estimator.wind == pytest.approx(18, abs=0.01)


@pytest.mark.parametrize(("wind", "pitch", "bound"), [(1, 0, 2), (45, 0.42, 40)])
def test_the_wind_estimate_stays_between_calm_and_storm(wind, pitch, bound):
    run = drive(case_of(RIGID), 12, lambda time: wind, RATED if pitch else 60, pitch)
    assert run["WindEst"][-1] == bound


def response(update, frequency, seconds=30.0, step=STEP):
    """Return the complex gain of a filter, once it has settled."""
    times = step * np.arange(round(seconds / step))
    outputs = np.array([update(math.cos(frequency * time)) for time in times])
    late = times > 0.6 * seconds
    basis = np.transpose([np.cos(frequency * times), -np.sin(frequency * times), times**0])[late]
    return complex(*np.linalg.lstsq(basis, outputs[late], rcond=None)[0][:2])


def band_pass(frequency, centre, width):
    s = 1j * frequency / centre
    return width * s / (s * s + width * s + 1)


@pytest.mark.parametrize("frequency", [1.0, 3 * ONE_P, 7.0, 4 * math.pi])
def test_the_speed_is_split_into_the_shafts_ringing_and_a_rest_without_3p(frequency):
    shaft = {"shaft": {"frequency_hz": 2.0, "damping_ratio": 0.05, "inertia": 400.0}}
    speed = Speed(design_of(shaft, step=0.01), 0.01)

    def gain(read):
        speed.start(RATED)
        return response(
            lambda x: speed.update(RATED + 0.01 * x) or 100 * read(), frequency, 10, 0.01
        )

    ringing, s = band_pass(frequency, 4 * math.pi, 0.6), 1j * frequency / (6 * ONE_P)
    filtered = (1 - ringing) * (1 - band_pass(frequency, 3 * ONE_P, 0.5)) / (s * s + 1.4 * s + 1)
    assert gain(lambda: speed.ringing) == pytest.approx(ringing, abs=0.01)
    assert gain(lambda: speed.filtered) == pytest.approx(filtered, abs=0.01)
    assert gain(lambda: speed.slow.value) == pytest.approx(filtered / (4 * s + 1), abs=0.01)


def test_the_tower_damper_sheds_thrust_with_the_velocity_and_ahead_by_the_drives_lag():
    plan = design_of(case={"actuators": {"natural_frequency": 5.0}}, tower_damping=0.1)
    dampers, measured = ForeAftDampers(plan, STEP), Signals()

    def shed(acceleration, blade_passing=1e3):
        measured.fore_aft_acceleration = 0.8 * acceleration  # the top moves less than the hub
        return dampers.update(measured, blade_passing, 0.3)

    per_velocity = 2 * 0.1 * 2.0 * 4e5 * cmath.exp(1j * plan.tower.lead)
    assert response(shed, 2.0) == pytest.approx(per_velocity / 2j, rel=0.02)
    assert abs(response(lambda x: shed(x, 3.8), 3.8)) < 0.01 * abs(per_velocity)
    measured.has_fore_aft = False
    assert abs(response(shed, 2.0)) < 1


def test_dampers_that_are_off_shed_nothing():
    dampers, measured = ForeAftDampers(design_of(tower_damping=0), STEP), Signals()
    measured.fore_aft_acceleration = measured.platform_pitch_rate = 1.0
    assert not any(dampers.update(measured, 3.8, 0.1) for _ in range(9))


@pytest.mark.parametrize("frequency", [0.2, 0.6])
def test_the_platform_damper_first_makes_up_for_the_speed_loop(frequency):
    plan = design_of(FLOATER, platform_damping=0.05)
    dampers, measured, pitch = ForeAftDampers(plan, 0.1), Signals(), math.radians(4)

    def shed(velocity):
        measured.platform_pitch_rate = 0.0125 * velocity
        return dampers.update(measured, 3.8, pitch)

    gain = 2 * 0.05 * 0.2 * 2e7 + plan.gains(pitch).negative_damping
    expected = gain * band_pass(frequency, 0.2, 3.0)
    assert response(shed, frequency, 150, 0.1) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("wind", "share"), [(9, 0), (18, 1)])
def test_the_tower_damper_pitches_against_the_velocity_and_only_above_rated_wind(wind, share):
    speed, pitch, _ = steady(wind)
    case = case_of(RIGID, bandwidth=0.01, feedforward=0)
    run = drive(
        case, 25, lambda t: wind, speed, pitch, fore_aft_acceleration=lambda t: math.cos(2 * t)
    )
    velocity = np.sin(2 * run["Time"][-126:]) / (2 * 0.8)
    shed = (run["Pitch"][-126:] - pitch) * 1.3 * rotor.PRESSURE_AREA * wind**2
    damping = np.mean(shed * velocity) / np.mean(velocity**2)
    assert damping / (2 * 2.0 * 4e5) == pytest.approx(0.04 * share, rel=0.15)


def test_the_pitch_loop_is_a_pi_law_that_does_not_wind_up(plan):
    loop, wind, pitch = PitchLoop(plan, STEP), WindSpeedEstimator(plan, STEP), math.radians(15)
    kp, ki, *_ = plan.gains(pitch)
    loop.start(pitch, 0.02)
    pitches = [loop.update(0.05, wind, 0.0) for _ in range(20)]
    assert pitches[-1] - pitch == pytest.approx(kp * 0.03 + ki * 0.05, rel=0.01)
    assert [loop.update(-30, wind, 0.1) for _ in range(400)][-1] == 0.1
    assert loop.update(0.01, wind, 0.1) > 0.1


@pytest.mark.parametrize(("of_rated", "share"), [(0.9, 0), (0.975, 0.25), (1.03, 0.8), (1.5, 1)])
def test_the_feedforward_fades_in_around_the_rated_wind(plan, of_rated, share):
    loop, wind, pitch = PitchLoop(plan, STEP), WindSpeedEstimator(plan, STEP), math.radians(15)
    wind.gust.value, wind.gust_change = of_rated * plan.curve.rated_wind, 0.3
    loop.start(pitch, 0.0)
    assert loop.update(0.0, wind, 0.0) - pitch == pytest.approx(
        share * 0.3 * plan.gains(pitch).feedforward
    )


def test_the_estimate_is_smoothed_for_the_feedforward_and_for_the_set_speed(plan):
    """On a ramp each lags by its time constant, and by the 3P notch's width over 3P."""
    estimator, speed, measured = WindSpeedEstimator(plan, STEP), Speed(plan, STEP), Signals()
    estimator.start(RATED, 0.0, rotor.torque(10, RATED, 0))
    speed.rigid = speed.slow.value = RATED
    for count in range(800):
        estimator.update(speed, measured, rotor.torque(10 + 0.1 * count * STEP, RATED, 0))
    lags = [(estimator.wind - each.value) / 0.1 for each in (estimator.gust, estimator.mean)]
    assert lags == pytest.approx([(1 / c + 0.5 / 3) / ONE_P for c in (1.5, 0.15)], abs=0.6 * STEP)
    assert estimator.gust_change == pytest.approx(0.1 * STEP, rel=0.01)


@pytest.fixture
def loop():
    return build_control(case_of(RIGID), STEP, Signals(), None).loop


@pytest.mark.parametrize(("share", "counts_as"), [(0.8, 0.92), (0.98, 0.98), (1.4, 1.3)])
def test_at_full_load_the_torque_lies_between_constant_torque_and_power(loop, share, counts_as):
    """A constant power is linearised: the torque falls by as much as the speed rises."""
    law = TorqueLoop(design_of(RIGID, constant_power=0.6), STEP)
    loop.set_speed, loop.set_power = 110.0, 4.4e6
    assert law.full_load(110 * share, loop) == pytest.approx(4e4 * (1 + 0.6 * (1 - counts_as)))


def test_the_torque_loop_integrates_only_while_a_limit_holds_the_speed(plan, loop):
    def surplus(speed_now, wind, lowering=0.0, begins_with=0.0):
        """Return the torque beyond K·ω² after 2 s."""
        law, speed = TorqueLoop(plan, STEP), Speed(plan, STEP)
        optimal = rotor.torque(speed_now / SPEED_PER_WIND, speed_now, 0)
        speed.filtered = speed.slow.value = speed_now
        law.start(speed_now, optimal + begins_with)
        return [law.update(speed, wind, lowering, 5e4, loop) for _ in range(40)][-1] - optimal

    kp, reset, wind = 0.1 * ONE_P * INERTIA, 0.15 * ONE_P, 100 / SPEED_PER_WIND
    assert surplus(103, wind) == pytest.approx(3 * kp, rel=0.01)
    assert surplus(100, wind, 0, 2000) == pytest.approx(2000 * math.exp(-2 * reset), rel=0.01)
    held = kp * (1 + 2 * reset)
    assert surplus(LEAST_SPEED - 3, 4) == pytest.approx(-3 * held, rel=0.01)
    assert surplus(RATED + 2, 12) == pytest.approx(2 * held, rel=0.01)
    assert surplus(100, wind, 0.02) == pytest.approx(0.02 * RATED * held, rel=0.01)


@pytest.mark.parametrize(("start", "stays", "crosses"), [(89, 94.9, 95.1), (91, 85.1, 84.9)])
def test_the_set_point_crosses_a_band_in_two_turns_once_three_quarters_are_passed(
    start, stays, crosses
):
    exclusion = SpeedExclusion(design_of(RIGID, excluded_speeds=[80, 100]), STEP)
    exclusion.start(start)
    near, far = (80, 100) if start < 90 else (100, 80)
    assert [exclusion.update(stays) for _ in range(200)][-1] == pytest.approx(near)
    speeds = np.array([exclusion.update(crosses) for _ in range(250)])
    assert speeds[-1] == pytest.approx(far)
    turns = np.count_nonzero(abs(speeds - far) > 1e-6) * STEP * ONE_P / math.tau
    assert turns == pytest.approx(1.9, abs=0.05)


def test_only_one_loop_acts_at_a_time():
    def run(wind):
        case = case_of(RIGID, constant_power=0)
        flown = drive(case, 70, lambda time: wind + 0.25 * math.sin(time), *steady(wind)[:2])
        return {name: values[-400:] for name, values in flown.items()}

    below, above = run(10.7), run(15)
    assert not below["Pitch"].any() and below["Speed"].max() > RATED + 0.2
    assert above["Torque"] == pytest.approx(RATED_TORQUE) and above["Speed"].min() < RATED - 0.2


@pytest.mark.parametrize("pitch_deg", [0, 10])
def test_spare_pitch_lowers_one_set_speed_and_spare_torque_raises_the_other(pitch_deg):
    """By 2.5 of the set speed for a radian, and by 5% for all of the torque."""
    measured, case = Signals(), case_of(RIGID, feedforward=0, constant_power=0)
    control = build_control(case, STEP, measured, None)
    measured.generator_speed, measured.pitch = RATED, [math.radians(pitch_deg)] * 3
    control.start()
    for _ in range(300):
        torque = control.update().torque
    expected = 2.5 * math.radians(pitch_deg) - 0.05 * (1 - torque / RATED_TORQUE)
    assert control.production.smoother.value == pytest.approx(expected, rel=0.02) != 0
