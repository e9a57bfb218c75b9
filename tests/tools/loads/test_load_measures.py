"""What is kept of a run, from channels that are short enough to work through by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.loads.measure import damage, drivers, measure_loads, unit_of
from windftc_tools.scoring.performance import damage_equivalent_load

TIME = np.array([0, 20, 30, 35, 40, 45.1234567, 50])  # of which the last five are scored
CASE = Case.model_validate({"duration": 50, "scoring": {"skip": 30}})
# OpenFAST's channel of each load, by its list of outputs.
CHANNELS = {
    "Blade root/flapwise": "RootMyb2",
    "Blade root/edgewise": "RootMxb3",
    "Hub/My": "LSSTipMya",
    "Hub/Mz": "LSSTipMza",
    "Hub/torque": "RotTorq",
    "Hub/thrust": "RotThrust",
    "Yaw bearing/tilt": "YawBrMyn",
    "Yaw bearing/yaw": "YawBrMzn",
    "Tower base/fore-aft": "TwrBsMyt",
    "Tower base/sideways": "TwrBsMxt",
}
ROOTS = [f"RootM{axis}b{blade}" for axis in "xy" for blade in "123"]
OTHERS = ("GenPwr", "RotSpeed", "Azimuth", "NacYaw", "SafeStop")


def measured(without=(), time=TIME, **channels):
    names = {*CHANNELS.values(), *ROOTS, *OTHERS} - set(without)
    values = dict.fromkeys(names, 0) | {"Time": time, "SupState": 2} | channels
    series = Series({name: each + 0.0 * time for name, each in values.items()}, {})
    return measure_loads(CASE, series, "an engine", "7")


@pytest.mark.parametrize(("load", "channel"), CHANNELS.items())
def test_each_load_comes_from_its_own_channel(load, channel):
    found = measured(**{channel: [0, 99, 0, 5, -3, 0, 0]})
    name, blade = load.partition("/")[2], int(channel[-1]) if channel in ROOTS else None
    for extreme, time, value in (("max", 35, 5), ("min", 40, -3)):
        at = found["extremes"][f"{load}/{extreme}"]
        assert (at["time"], at["blade"], at["loads"][name]) == (time, blade, value)
    # Half cycles of 5, 8 and 3.
    done = (5**10 + 8**10 + 3**10) / 2 if blade else (5**4 + 8**4 + 3**4) / 2
    expected = [done * (each == blade) for each in (1, 2, 3)] if blade else [done]
    assert found["damage"].pop(load) == pytest.approx(expected)
    assert not any(map(any, found["damage"].values()))
    assert unit_of(name) == ("kN" if channel == "RotThrust" else "kN-m")


@pytest.mark.parametrize(
    ("section", "one", "other"),
    [
        ("Blade root", "RootMyb1", "RootMxb1"),
        ("Hub", "LSSTipMya", "LSSTipMza"),
        ("Yaw bearing", "YawBrMyn", "YawBrMzn"),
        ("Tower base", "TwrBsMyt", "TwrBsMxt"),
    ],
)
def test_the_resultant_peaks_where_neither_of_its_parts_does(section, one, other):
    found = measured(RotTorq=50, **{one: [0, 0, 4.5, 0, 0, -3, 0], other: [0, 0, 0, 4.5, 0, 4, 0]})
    at = found["extremes"][f"{section}/resultant/max"]
    assert (at["time"], list(at["loads"].values())[:3]) == (45.123457, [5, -3, 4])
    assert list(found["extremes"]) == [driver.key for driver in drivers()]
    assert len(found["extremes"]) == 4 + 2 * 10


def test_power_speed_and_azimuth_leave_out_the_lead_in_and_the_states_do_not():
    found = measured(
        GenPwr=[900, 900, 1, 2, 3, 4, 10],
        RotSpeed=[20, 20, 11, 13, 12, 11, 11],
        Azimuth=[0, 10, 20, 30, 40, 50, 60],
        SupState=[2, 4, 4, 4, 4, 4, 4],
        SafeStop=[0, 2, 2, 2, 2, 2, 2],
    )
    assert [found[key] for key in ("power", "top_speed", "azimuth")] == [4, 13, 40]
    assert found["states"][1] == {"at": 20, "state": "emergency stop", "cause": "overspeed"}
    assert [found[key] for key in ("format", "engine", "engine_version")] == [1, "an engine", "7"]


def test_a_run_that_ends_before_any_event_is_measured_too():
    assert measured(time=np.array([0, 30, 31, 32, 33]), Azimuth=[1, 2, 3, 4, 5])["azimuth"] == 5


def test_the_towers_fore_aft_is_along_the_first_heading():
    # The nacelle's downwind is +y, so thrust bends the tower about -x.
    found = measured(NacYaw=[90, 80, 70, 60, 50, 40, 30], TwrBsMxt=-7, TwrBsMyt=2)
    loads = found["extremes"]["Tower base/fore-aft/max"]["loads"]
    assert (loads["fore-aft"], loads["sideways"]) == pytest.approx((7, 2))


def test_beamdyns_root_moments_stand_in_for_elastodyns():
    theirs = {f"B{blade}rootm{axis}R": 0 for blade in "123" for axis in "xy"}
    theirs |= {"B2rootmyR": 4500, "B2rootmxR": -6000}
    at = measured(ROOTS, **theirs)["extremes"]["Blade root/resultant/max"]
    assert (at["blade"], at["loads"]) == (2, {"resultant": 7.5, "flapwise": 4.5, "edgewise": -6})


def test_the_damage_of_the_standards_example():
    """ASTM E1049, figure 6: ranges of 3, 4, 6, 8 and 9 come 0.5, 1.5, 0.5, 1 and 0.5 times."""
    load = np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2], float)
    assert damage(load, 2) == pytest.approx(4.5 + 24 + 18 + 64 + 40.5)
    assert damage(np.array([1.0, 2, 2, 4]), 3) == pytest.approx(27 / 2)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.integers(-4, 4), min_size=4, max_size=30))
def test_the_turning_points_do_the_damage_of_the_whole_series(values):
    load = np.array(values, float)
    assert damage(load, 4) == pytest.approx(damage_equivalent_load(load, 1.0, 4) ** 4)
