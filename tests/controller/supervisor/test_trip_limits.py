"""Each trip of docs/supervisor.md, just inside and just outside its limit.

The times are those of a first-order average: it covers the share x of a step in -T·ln(1 - x).
"""

import math

import numpy as np
import pytest

from rig import RATED, fly, steady
from rigid_rotor import STEP, entered, spin, states, trips
from windftc.core.signals import Signals
from windftc.supervisor.settings import SupervisorSettings
from windftc.supervisor.weather import Weather

SUPERVISED = {"supervisor": True}


def after(start, value, before=0.0):
    return lambda time: value if time >= start else before


def causes(run):
    return [cause for _, cause in trips(run)]


@pytest.mark.parametrize("bearing", [0, 45, 90, 180, 240])
def test_the_tower_trips_at_the_same_acceleration_in_any_direction(bearing):
    def shaken(size):
        along, across = (size * f(math.radians(bearing)) for f in (math.cos, math.sin))
        signals = {"fore_aft": after(1, along), "sideways": after(1, across)}
        return spin(SUPERVISED, 2, **{f"{way}_acceleration": s for way, s in signals.items()})

    assert causes(shaken(2.9)) == []
    run = shaken(3.1)
    assert causes(run) == ["tower acceleration"] and 1 < entered(run, "emergency stop") < 1.4


def test_one_wild_reading_of_the_tower_trips_nothing():
    assert not trips(fly(SUPERVISED, 2, steady, fore_aft_acceleration=lambda t: 12.0 * (t == 1)))


@pytest.mark.parametrize(("keys", "limit"), [(True, 1.2), ({"overspeed": 1.1}, 1.1)])
def test_the_speed_trips_at_its_limit(keys, limit):
    def raced(top):
        return fly({"supervisor": keys}, 8, lambda t: RATED * min(1 + t / 30, top), step=STEP)

    assert causes(raced(limit - 0.01)) == []
    assert trips(raced(limit + 0.01)) == [(pytest.approx(30 * (limit - 1), abs=0.2), "overspeed")]


def test_a_lasting_wind_over_cut_out_stops_it_though_no_gust_is_high_enough():
    """From 25 to 36 m/s, which is under the gust's limit of 37.5. The mean's limit is 28."""
    run = spin(SUPERVISED, 100, lambda time: min(25 + 11 * time, 36), pitch_deg=25)
    assert trips(run) == [(pytest.approx(0.5 - 300 * math.log(1 - 3 / 11), abs=0.5), "storm")]
    assert states(run) == ["production", "normal stop"]


def watched(flag, *spells, **keys):
    """Return the times at which a flag changes. A spell is a time, a wind and a yaw error."""
    weather, measured, flags = Weather(SupervisorSettings(**keys), 0.25), Signals(), [False]
    for seconds, measured.wind_speed, error_deg in spells:
        measured.yaw_error = math.radians(error_deg)
        if len(flags) == 1:
            weather.start(measured)
        for _ in range(4 * seconds):
            weather.update(measured)
            flags.append(getattr(weather, flag))
    return pytest.approx(list(0.25 * np.flatnonzero(np.diff(flags))), abs=0.3)


def test_a_storm_begins_at_the_limit_of_either_average():
    assert watched("is_storm", (2000, 27.9, 0)) == []
    assert watched("is_storm", (1200, 28.1, 0)) == [300 * math.log(3.1 / 0.1)]
    assert watched("is_storm", (1, 15, 0), (60, 37.4, 0)) == []
    assert watched("is_storm", (1, 15, 0), (30, 45, 0)) == [1 + 10 * math.log(30 / 7.5)]
    assert watched("is_storm", (30, 32, 0), cut_out_wind=20) == [10 * math.log(12 / 2)]
    assert watched("is_storm", (600, 60, 0), cut_out_wind=None) == []


def test_a_storm_ends_when_both_averages_are_under_cut_out():
    mean = 45 - 20 * math.exp(-100 / 300)
    begins, ends = 10 * math.log(20 / 7.5), 100 + 300 * math.log((mean - 15) / 10)
    assert watched("is_storm", (100, 45, 0), (200, 15, 0)) == [begins, ends]
    gust = 50 - 40 * math.exp(-2)  # the mean stays far under cut-out
    begins, ends = 1 + 10 * math.log(40 / 12.5), 21 + 10 * math.log((gust - 10) / 15)
    assert watched("is_storm", (1, 10, 0), (20, 50, 0), (30, 10, 0)) == [begins, ends]


@pytest.mark.parametrize("side", [1, -1])
def test_a_yaw_error_trips_at_its_limit_and_clears_at_half_of_it(side):
    """The mean wind vector turns through a right angle, so its tangent is a ratio of weights."""
    begins, ends = 10 * math.log(2), 90 + 10 * math.log(1 + 1 / math.tan(math.pi / 8))
    assert watched("is_askew", (90, 12, side * 90), (30, 12, 0)) == [begins, ends]
    assert watched("is_askew", (90, 12, side * 44)) == []
    begins = 10 * math.log(1 + math.tan(math.pi / 6))
    assert watched("is_askew", (9, 12, side * 90), yaw_error_deg=30) == [begins]


def test_a_yaw_error_in_a_light_wind_trips_nothing():
    assert watched("is_askew", (60, 7.9, 90)) == []
    assert watched("is_askew", (60, 8.1, 90)) == [10 * math.log(2)]
