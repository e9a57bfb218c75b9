"""Load sets: their plan, their statistics on made-up runs, and a small one from end to end."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import openfast_cases
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines import choose_engine
from windftc_tools.loads.extremes import extremes_by_dlc, worst
from windftc_tools.loads.lifetime import annual_energy, lifetime_fatigue, power_curve
from windftc_tools.loads.measure import SECTIONS, Driver, damage, drivers
from windftc_tools.loads.outcomes import Outcome
from windftc_tools.loads.plan import load_plan
from windftc_tools.loads.report import headline
from windftc_tools.loads.runner import run_loads
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring.performance import damage_equivalent_load

EXAMPLES = openfast_cases.FOLDER / "loads"
BASE = "case: baseline\nset: {actuators: modelled}\n"
RUNNING = [{"at": 0.0, "state": "production", "cause": None}]
HUB = Driver("Hub", "resultant", "max")


@pytest.fixture
def plan_of(case_file):
    return lambda text, base=BASE: load_plan(case_file(base + text, "set.yaml"))


def made_up(plan, peak=lambda entry, index: 1.0, power=1.0, states=RUNNING):
    """Give each run the damage of a range of 1 at 1 Hz, and peaks of either sign."""
    return [
        Outcome(entry, "key", seed, summary, Path())
        for entry in plan.entries
        for seed in entry.seeds
        for index in [seed % 100 - 1]
        for summary in [
            {
                "power": power,
                "states": states,
                "extremes": {
                    d.key: {"loads": {d.load: d.sign * peak(entry, index), "other": index}}
                    for d in drivers()
                },
                "damage": {
                    f"{name}/{load}": [entry.situation.length]
                    for name, section in SECTIONS.items()
                    for load in section.loads
                },
            }
        ]
    ]


def test_the_whole_set_has_the_runs_of_each_load_case():
    plan = load_plan(EXAMPLES / "onshore.yaml")
    runs = Counter(entry.dlc for entry in plan.entries for _ in entry.seeds)
    assert runs == {
        **{"1.2": 198, "1.3": 198, "1.4": 24, "1.5": 176, "2.1": 132, "2.2": 336, "2.3": 36},
        **{"2.4": 66, "3.1": 12, "4.1": 12, "4.2": 72, "5.1": 36},
    }
    cases = {entry.label: entry.case for entry in plan.entries}
    gust = cases["DLC 2.3, 13.4 m/s, 4 s into the gust, started at 90°"]
    assert (gust.wind.event.start, gust.faults[0].start, gust.duration) == (40, 44, 130)
    askew = cases["DLC 2.4, 12 m/s, yaw error 20°"]
    assert (askew.wind.direction_deg, askew.supervisor.yaw_rate_deg_s) == (-20, 0)
    assert cases["DLC 3.1, 25 m/s, started at 0°"].start == "rest"


def test_controllers_meet_the_same_winds():
    plan = load_plan(EXAMPLES / "stops.yaml")
    one, other = (
        [(e.label, e.seeds, e.case.wind) for e in plan.entries if e.controller == name]
        for name in ("feather", "balanced")
    )
    assert one == other


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dlcs: [6.1]", "dlcs.0: there is no DLC 6.1"),
        ("dlcs: [2.3]\nseeds: 3", "seeds: has no effect"),
        ("dlcs: [2.3]\nlifetime: 25", "lifetime: has no effect"),
        ("wind: {bin_width: 3}", "must divide the 22 m/s"),
        ("controllers: {a: {wind.speed: 9}}", "each load case sets wind.speed"),
        ("controllers: {a: {supervisor: {commands: []}}}", "sets supervisor.commands"),
        ("controllers: {a: {turbine: barge}}", "must meet the same world"),
        ("controllers: {a: {supervisor: false}}", "the load cases need it"),
        ("controllers: {a: , b: }", "'a' and 'b' are the same"),
        ("controllers: {a: {control.pitch.kpp: 1}}", r"set\.yaml, line 3: control\.pitch\.kpp"),
    ],
)
def test_a_bad_load_file_is_refused(plan_of, text, message):
    with pytest.raises(CaseError, match=message):
        plan_of(text)


def test_the_benchmark_has_no_load_cases(plan_of):
    with pytest.raises(CaseError, match="need the turbine onshore, jacket or barge"):
        plan_of("", base="case: benchmark")


def test_each_load_case_takes_its_own_statistic_and_factor(plan_of):
    def peak(entry, index):
        return (index + 1.0) * (2 if entry.situation.speed > 20 else 1)

    found = extremes_by_dlc(made_up(plan_of("dlcs: [1.2, 1.3, 2.2, 2.3, 5.1]"), peak))
    designs = {dlc: extreme.design for dlc, extreme in found[HUB].items()}
    # The seeds give 2, 4 and so on: the mean of six, the upper half of twelve, and one alone.
    assert designs == pytest.approx(
        {"1.3": 1.35 * 7, "2.2": 1.1 * 19, "2.3": 2.2, "5.1": 1.35 * 19}
    )
    least = worst(found[Driver("Hub", "My", "min")].values())
    assert (least.design, least.run.entry.dlc) == (pytest.approx(-25.65), "5.1")
    assert least.simultaneous == pytest.approx({"My": -1.35 * 18, "other": 1.35 * 8})


def test_energy_and_fatigue_follow_the_rayleigh_wind(plan_of):
    plan = plan_of("dlcs: [1.2, 2.4, 4.1]\nwind: {iec_class: IIA}")
    runs = made_up(plan, power=1000.0)
    running = math.exp(-math.pi / 4 * (3 / 8.5) ** 2) - math.exp(-math.pi / 4 * (25 / 8.5) ** 2)
    assert annual_energy(power_curve(runs), plan.settings.wind) == pytest.approx(8766 * running)
    cycles = 20 * (8766 * 3600 * running + 1100 * 100)
    fatigue = lifetime_fatigue(runs, 20)
    assert fatigue["Tower base", "fore-aft"].load == pytest.approx((cycles / 1e7) ** (1 / 4))
    assert fatigue["Blade root", "flapwise"].load == pytest.approx((cycles / 1e7) ** (1 / 10))
    assert fatigue["Hub", "torque"].shares["4.1"] == pytest.approx(20 * 1100 * 100 / cycles)


def test_a_failed_run_leaves_no_energy_and_no_fatigue(plan_of):
    runs = made_up(plan_of("dlcs: [1.2]"))
    runs[7].summary.clear()
    assert (power_curve(runs), lifetime_fatigue(runs, 20)) == ({}, {})


def test_a_run_that_misses_its_event_says_so(plan_of):
    def flaws(dlc, at):
        stop = {"at": at, "state": "emergency stop", "cause": "overspeed"}
        return {run.flaw for run in made_up(plan_of(f"dlcs: [{dlc}]"), states=[*RUNNING, stop])}

    assert (flaws("5.1", 39.0), flaws("5.1", 40.0)) == ({"stopped before its event"}, {None})
    assert (flaws("1.2", 20.0), flaws("1.2", 300.0)) == ({"stopped in its lead-in"}, {None})
    idle = [{"at": 0.0, "state": "idling", "cause": None}]
    assert made_up(plan_of("dlcs: 3.1"), states=idle)[0].flaw == "never reached production"


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.integers(-4, 4), min_size=4, max_size=30))
def test_the_turning_points_do_the_damage_of_the_whole_series(values):
    load = np.array(values, float)
    assert damage(load, 4) == pytest.approx(damage_equivalent_load(load, 1.0, 4) ** 4)


def test_a_load_set_runs_resumes_and_names_a_run_that_repeats(plan_of, tmp_path, capfd):
    plan = plan_of("description: <b>\ndlcs: [2.3]\ncontrollers: {'=a': }")
    plan.entries[:] = plan.entries[16:18]
    results = run_loads(plan, choose_engine("builtin"), tmp_path / "out", 1, None)
    assert headline(results).is_good
    table = pd.read_csv(tmp_path / "out" / "extremes.csv").set_index(["section", "load", "extreme"])
    row = table.sort_index().loc["Tower base", "resultant", "max"]
    again = simulate(load_case(str(tmp_path / "out/cases" / row["case"] / "case.yaml")), "builtin")
    moments = again.since(30)["TwrBsMyt"] + 1j * again.since(30)["TwrBsMxt"]
    peak = moments[abs(moments).argmax()]
    assert row["design"] == pytest.approx(1.1 * abs(peak))
    assert row["with_sideways"] == pytest.approx(1.1 * peak.imag)
    assert row["controller"] == "'=a"
    assert "&lt;b&gt;" in (tmp_path / "out" / "report.html").read_text()

    capfd.readouterr()
    run_loads(plan, choose_engine("builtin"), tmp_path / "out", 1, None)
    assert "Finished before: 2." in capfd.readouterr().err
    assert (tmp_path / "out" / "earlier" / "extremes.csv").exists()


@pytest.mark.openfast
def test_the_driving_run_is_confirmed_in_openfast(plan_of, tmp_path):
    plan = plan_of("dlcs: [2.3]")
    plan.entries[:] = plan.entries[16:17]
    engines = choose_engine("builtin"), choose_engine("openfast")
    results = run_loads(plan, engines[0], tmp_path / "out", 1, None, engines[1])
    assert [run.summary["engine"] for run in results.confirmations.values()] == ["openfast"]
    rows = pd.read_csv(tmp_path / "out" / "extremes.csv").query("load == 'resultant'")
    assert rows["run_peak"].to_numpy() == pytest.approx(rows["openfast_peak"].to_numpy(), rel=0.15)
    assert (rows["run_peak"] != rows["openfast_peak"]).all()
