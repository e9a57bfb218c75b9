"""The governor, the start-up and the yaw control, against docs/supervisor.md."""

import math

import numpy as np
import pytest

import twice_the_size
from rig import RATED, during, fly
from rigid_rotor import STEP, entered, spin, states
from windftc.assembly import nominal_for
from windftc.case.schema import ControllerCase
from windftc.core.signals import Signals
from windftc.supervisor.governor import Governor
from windftc.supervisor.yaw import YawControl


def observed(speed, seconds):
    governor = Governor(nominal_for(ControllerCase(), STEP))
    for count in range(round(seconds / STEP) + 1):
        governor.observe(speed(count * STEP), False)
    return governor


@pytest.mark.parametrize(("pitch_deg", "scheduled"), [(-2, 0), (0, 0), (15, 15), (60, 25)])
def test_on_the_5_mw_turbine_the_governor_has_nrels_gains(pitch_deg, scheduled):
    """They are the defaults of `gspi`. The schedule ends at 25°."""
    pitch, schedule = math.radians(pitch_deg), 1 / (1 + scheduled / 6.302336)
    fast = observed(lambda time: RATED + 3, 0)
    assert fast.pitch_rate(1.0, pitch) == pytest.approx(3 * 0.008068634 * schedule, rel=0.01)
    rising = observed(lambda time: RATED + 2 * time, 4)
    expected = 2 * 0.01882681 * schedule
    assert rising.pitch_rate(rising.speed, pitch) == pytest.approx(expected, rel=0.01)


def test_on_a_turbine_of_twice_the_size_the_governor_is_half_as_fast():
    sheets = [nominal_for(ControllerCase(**keys), STEP) for keys in ({}, twice_the_size.TUNED)]
    small, large = (Governor(sheet).pitch_rate(0.1, 0.2) for sheet in sheets)
    assert large == pytest.approx(small / 2, rel=1e-3)
    sheets[0].scales.torque_sensitivity = 3.0
    assert Governor(sheets[0]).pitch_rate(0.1, 0.2) == pytest.approx(small / 3)


def test_the_governors_speed_is_half_a_second_late_and_free_of_the_shafts_ringing():
    assert observed(lambda t: RATED * t, 4).speed == pytest.approx(3.5, abs=1.1 * STEP)
    ringing = [observed(lambda t: RATED * math.sin(10.5 * t), s).speed for s in (3, 3.15)]
    assert math.hypot(*ringing) < 0.15


def started(seconds, share, wind, pitch_deg=90, **case):
    """`share` is the prescribed speed over the rated one, or a function of time."""
    speed = share if callable(share) else lambda time: share
    case = {"supervisor": True} | case
    return fly(
        case, seconds, lambda t: RATED * speed(t), pitch_deg, STEP, wind_speed=lambda t: wind
    )


@pytest.mark.parametrize(("share", "wind"), [(0, 10), (0.1, 12), (0.3, 20)])
def test_the_run_up_stops_short_of_stall(share, wind):
    """The angle of attack at three quarters of the radius is then 14°."""
    run = started(30, share, wind)
    inflow = math.degrees(math.atan2(wind, share * 1.2671 * 0.75 * 63))
    assert run["PitchDem1"][-1] == run["PitchDem1"].min() == pytest.approx(inflow - 14, abs=0.01)
    assert not run["GenTqDem"].any()


def test_the_run_up_lowers_the_pitch_by_the_governor_and_never_faster_than_its_limit():
    """The set point leads by a fifth of the rated speed, and stops at the rated speed."""

    def descent(share, **case):
        return -np.diff(started(2, share, 10, **case)["PitchDem1"]) / STEP

    gain = math.degrees(0.008068634 / (1 + 25 / 6.302336)) * RATED
    assert descent(0.3) == pytest.approx(0.2 * gain, rel=0.01)
    assert descent(0.85) == pytest.approx(0.15 * gain, rel=0.01)
    assert descent(0.3, limits={"pitch_rate_deg_s": 2}) == pytest.approx(0.4 * 2)


def test_the_generator_is_connected_at_nine_tenths_of_the_speed_and_loaded_in_twenty_seconds():
    assert not started(5, 0.89, 18)["GenTqDem"].any()
    assert started(5, 0.91, 18)["GenTqDem"][-1] == pytest.approx(43.09 / 4, rel=0.02)
    run = started(24, 1.0, 18, pitch_deg=50)
    assert np.diff(during(run, 1, 19)["GenTqDem"]) / STEP == pytest.approx(43.09 / 20, rel=1e-3)
    assert entered(run, "production") == pytest.approx(20 + 2, abs=0.2)


def test_in_a_light_wind_the_generator_is_connected_at_fine_pitch():
    run = started(45, 0.6, 5, pitch_deg=46)
    assert 0.8 < run["PitchDem1"][np.argmax(run["GenTqDem"] > 0) - 1] < 1


def test_a_second_start_is_as_gentle_as_the_first():
    commands = [{"kind": "emergency_stop", "at": 80}, {"kind": "start", "at": 85}]
    run = spin({"supervisor": {"commands": commands}}, 180, rpm=0.0, pitch_deg=90.0)
    assert states(run)[2:] == ["emergency stop", "idling", "start-up", "production"]
    starting = (run["SupState"] == 1)[1:]
    assert np.diff(run["GenTqDem"])[starting].max() / STEP == pytest.approx(43.09 / 20, rel=1e-3)
    assert np.diff(run["PitchDem1"])[starting & (run["Torque"] == 0)[1:]].min() / STEP > -3.21


def yawed(direction_deg, seconds, has_grid=lambda time: True):
    """Return the times, and the headings in degrees, of a nacelle that turns at 0.5°/s."""
    control, measured, headings = YawControl(math.radians(0.5), 0.2), Signals(), [0.0]
    times = 0.2 * np.arange(5 * seconds)
    for time in times:
        measured.yaw_error = math.radians((direction_deg(time) - headings[-1] + 180) % 360 - 180)
        measured.has_grid = has_grid(time)
        control.update(measured)
        headings.append(headings[-1] + 0.2 * math.degrees(control.rate))
    return times, np.array(headings[1:])


@pytest.mark.parametrize("direction", [8.5, -20, 170])
def test_the_nacelle_turns_once_the_mean_error_passes_the_dead_band_and_stops_in_the_wind(
    direction,
):
    times, headings = yawed(lambda time: direction, 400)
    waits = -30 * math.log(1 - 8 / abs(direction))
    expected = np.sign(direction) * np.clip(0.5 * (times - waits), 0, abs(direction))
    assert headings == pytest.approx(expected, abs=0.4)


def test_a_small_error_and_a_passing_one_leave_the_nacelle_alone():
    assert not yawed(lambda time: 7.9, 300)[1].any()
    assert not yawed(lambda time: 25 * math.sin(time / 5), 300)[1].any()


def test_a_vane_that_flips_about_half_a_turn_does_not_average_to_nothing():
    times, headings = yawed(lambda time: 179 if time < 100 else 179 + 10 * math.sin(time), 500)
    assert np.diff(headings[times < 330]).min() >= 0 and headings[-1] == pytest.approx(179, abs=3)


def test_the_yaw_drive_stands_while_the_grid_is_gone():
    times, headings = yawed(lambda time: 40, 40, lambda time: not 20 < time < 30)
    assert np.diff(np.interp([10, 20, 29.8, 39.8], times, headings)) == pytest.approx([5, 0, 5])
