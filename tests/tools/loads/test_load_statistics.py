"""Extremes, energy and fatigue, on made-up runs."""

import math

import pytest

from made_up_loads import RUNNING, TWO_BINS, made_up, stop
from windftc_tools.loads.extremes import characteristic, extremes_by_dlc, worst
from windftc_tools.loads.lifetime import annual_energy, lifetime_fatigue, power_curve
from windftc_tools.loads.measure import Driver
from windftc_tools.loads.site import Site

HUB, LEAST = Driver("Hub", "resultant", "max"), Driver("Hub", "My", "min")
TOWER, BLADE = ("Tower base", "fore-aft"), ("Blade root", "flapwise")
# exp(-π/4·(V/10)²) is 0.455938, 0.322719 and 0.214514 at 10, 12 and 14 m/s.
SHARES = {11: 0.133219, 13: 0.108205}


@pytest.mark.parametrize(
    ("peaks", "largest", "mean", "upper"),
    [([3], 3, 3, 3), ([1, 8, 3], 8, 4, 8), ([1, 9, 2, 4], 9, 4, 6.5), ([1, 9, 2, 4, 4], 9, 4, 6.5)],
)
def test_the_statistics(peaks, largest, mean, upper):
    names = ("maximum", "mean", "mean of the upper half")
    assert [characteristic(peaks, name) for name in names] == [largest, mean, upper]


def test_each_load_case_takes_its_own_statistic_and_factor(plan_of):
    def figures(entry, number):
        return {"peak": number * (2 if entry.situation.speed > 12 else 1)}

    plan = plan_of(f"dlcs: [1.2, 1.3, 2.1, 2.2, 2.3, 5.1]\n{TWO_BINS}")
    found = extremes_by_dlc(made_up(plan, figures))
    designs = {dlc: extreme.design for dlc, extreme in found[HUB].items()}
    # The seeds give 2, 4 and so on: the mean of six, the upper half of four and twelve, one alone.
    assert designs == pytest.approx(
        {"1.3": 9.45, "2.1": 9.45, "2.2": 20.9, "2.3": 2.2, "5.1": 25.65}
    )
    least = worst(found[LEAST].values())
    assert (least.design, least.run.label) == (
        pytest.approx(-25.65),
        "DLC 5.1, 14 m/s, started at 240°, seed 114009",
    )
    others = dict.fromkeys(["resultant", "Mz", "torque", "thrust"], 12.15)
    assert least.simultaneous == pytest.approx({"My": -24.3} | others)


def test_each_pitch_fault_is_a_group_and_a_failed_run_is_left_out(plan_of):
    def figures(entry, number):
        if entry.situation.group != "blade 1 sticks":
            return {"peak": 20}
        return None if number > 4 else {"peak": [10, 30, 37, 2][number - 1]}

    extreme = extremes_by_dlc(made_up(plan_of(f"dlcs: 2.2\n{TWO_BINS}"), figures))[HUB]["2.2"]
    assert extreme.characteristic == 33.5


def test_the_driving_run_is_the_nearest_to_the_statistic(plan_of):
    peaks = [4, 50, 19, 1, 23.5, 22.5]  # whose mean is 20
    runs = made_up(plan_of(f"dlcs: 1.3\n{TWO_BINS}"), lambda _, n: {"peak": peaks[n - 1]})
    found = extremes_by_dlc(runs)
    assert [found[each]["1.3"].run.peak(each) for each in (HUB, LEAST)] == [19, -19]


def test_fatigue_cases_give_no_extremes_and_the_others_no_fatigue_or_energy(plan_of):
    assert extremes_by_dlc(made_up(plan_of("dlcs: 4.1"))) == {}
    runs = made_up(plan_of(f"dlcs: 1.3\n{TWO_BINS}"))
    assert (lifetime_fatigue(runs, 20), power_curve(runs)) == ({}, {})


def test_the_wind_is_rayleighs():
    assert [Site().share(speed) for speed in SHARES] == pytest.approx([*SHARES.values()], abs=1e-6)
    # With a mean of 7.5 m/s, exp(-π/16) - exp(-9π/16) lies between 3.75 and 11.25 m/s.
    site = Site(iec_class="IIIA", cut_out=18, bin_width=7.5)
    assert site.share(7.5) == pytest.approx(0.821725 - 0.170820, abs=1e-6)


def test_half_of_production_has_no_yaw_error(plan_of):
    def figures(entry, number):
        power = {-10: 400, 0: 1000, 10: 800}.get(entry.situation.yaw_error, 9e9)
        return {"power": power * (entry.situation.speed - 10) + 10 * number}

    plan = plan_of(f"dlcs: [1.2, 2.4]\nseeds: 2\n{TWO_BINS}")
    curve = power_curve(made_up(plan, figures))
    assert curve == pytest.approx({11: 815, 13: 2415})
    energy = 8.766 * (815 * SHARES[11] + 2415 * SHARES[13])
    assert annual_energy(curve, plan.settings.wind) == pytest.approx(energy, rel=1e-5)


def test_fatigue_counts_each_run_as_often_as_it_happens(plan_of):
    def figures(entry, number):
        return {"damage": [entry.situation.length]}  # a range of 1 at 1 Hz

    runs = made_up(plan_of("dlcs: [1.2, 2.4, 3.1, 4.1]\nwind: {iec_class: IIA}"), figures)
    running = math.exp(-math.pi / 4 * (3 / 8.5) ** 2) - math.exp(-math.pi / 4 * (25 / 8.5) ** 2)
    seconds = {"1.2": 8716 * 3600 * running, "2.4": 50 * 3600 * running, "3.1": 330e3, "4.1": 110e3}
    year, fatigue = sum(seconds.values()), lifetime_fatigue(runs, 25)
    for load, slope in ((TOWER, 4), (BLADE, 10)):
        assert fatigue[load].load == pytest.approx((25 * year / 1e7) ** (1 / slope), rel=1e-9)
        assert fatigue[load].slope == slope
        assert fatigue[load].shares == pytest.approx({n: s / year for n, s in seconds.items()})


def test_most_stops_are_at_cut_in_and_the_worst_blade_counts(plan_of):
    def figures(entry, number):
        blades = {4: [1, 2, 0], 11.4: [0, 7, 1], 25: [30, 0, 1]}[entry.situation.speed]
        return {"damage": blades if entry.dlc == "4.1" else [0, 1, 0]}

    fatigue = lifetime_fatigue(made_up(plan_of("dlcs: [3.1, 4.1]"), figures), 10)[BLADE]
    # A year gives the blades 2,500, 2,350 + 1,100 and 100.
    assert fatigue.load == pytest.approx(0.00345**0.1)
    assert fatigue.shares == pytest.approx({"3.1": 1100 / 3450, "4.1": 2350 / 3450})


def test_a_load_that_never_moves_has_no_fatigue(plan_of):
    fatigue = lifetime_fatigue(made_up(plan_of("dlcs: 4.1"), lambda *_: {"damage": [0]}), 20)
    assert (fatigue[TOWER].load, fatigue[TOWER].shares) == (0, {"4.1": 0})


def test_a_failed_run_leaves_no_energy_and_no_fatigue(plan_of):
    runs = made_up(plan_of(f"dlcs: [1.2]\n{TWO_BINS}"))
    runs[7].summary.clear()
    assert (power_curve(runs), lifetime_fatigue(runs, 20)) == ({}, {})


IDLE = {"at": 0.0, "state": "idling", "cause": None}
EARLY = "stopped before its event"


@pytest.mark.parametrize(
    ("dlc", "states", "flaw"),
    [
        ("5.1", [RUNNING, stop(39.99)], EARLY),
        ("5.1", [RUNNING, stop(40 - 1e-9)], None),
        ("2.3", [RUNNING, stop(39.99)], EARLY),
        ("2.3", [RUNNING, stop(41)], None),  # in the gust, though before the grid's loss
        ("4.1", [IDLE, RUNNING], EARLY),
        ("4.1", [IDLE | {"state": "start-up"}, RUNNING], EARLY),
        ("1.2", [RUNNING, stop(29.99), stop(300)], "stopped in its lead-in"),
        ("1.2", [RUNNING, stop(30)], None),
        ("1.2", [RUNNING, IDLE | {"cause": "storm"}, stop(5, None)], None),
        ("3.1", [IDLE, IDLE | {"state": "start-up"}], "never reached production"),
        ("3.1", [IDLE, RUNNING], None),
    ],
)
def test_a_run_that_misses_its_event_says_so(plan_of, dlc, states, flaw):
    plan = plan_of(f"dlcs: {dlc}\n{TWO_BINS}")
    assert made_up(plan, lambda *_: {"states": states})[0].flaw == flaw
