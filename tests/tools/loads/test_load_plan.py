"""The runs that a load file asks for, against the table in docs/loads.md."""

from collections import Counter, defaultdict
from dataclasses import FrozenInstanceError

import pytest

import openfast_cases
from made_up_loads import TWO_BINS
from windftc.core.errors import CaseError
from windftc_tools.loads.dlcs import DLCS
from windftc_tools.loads.plan import load_plan
from windftc_tools.loads.settings import LoadSettings
from windftc_tools.loads.site import Site

EXAMPLES = openfast_cases.FOLDER / "loads"
BINS = [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24]
AROUND_RATED = [9.4, 13.4, 25]
QUARTERS, TWELFTHS = [0, 90, 180, 270], list(range(0, 360, 30))


@pytest.fixture(scope="module")
def whole():
    return load_plan(EXAMPLES / "onshore.yaml")


def found(plan, dlc, what):
    """The different values of something in the cases of one load case."""
    return sorted({what(entry.case) for entry in plan.entries if entry.dlc == dlc})


def test_the_whole_set_has_the_runs_of_each_load_case(whole):
    runs = Counter(entry.dlc for entry in whole.entries for _ in entry.seeds)
    assert runs == {
        **{"1.2": 198, "1.3": 198, "1.4": 24, "1.5": 176, "2.1": 132, "2.2": 336, "2.3": 36},
        **{"2.4": 66, "3.1": 12, "4.1": 12, "4.2": 72, "5.1": 36},
    }
    assert whole.runs == whole.settings.runs == 1298
    assert whole.hours == pytest.approx((462 * 630 + 12 * 330 + 824 * 130) / 3600)
    assert (whole.controllers, whole.settings.lifetime) == (["baseline"], 20)


@pytest.mark.parametrize(
    ("dlc", "speeds", "turbulence", "directions", "duration", "factor", "statistic"),
    [
        ("1.2", BINS, "ntm", [-10, 0, 10], 630, None, None),
        ("1.3", BINS, "etm", [-10, 0, 10], 630, 1.35, "mean"),
        ("1.4", [9.4, 11.4, 13.4], 0, [0], 130, 1.35, "maximum"),
        ("1.5", BINS, 0, [0], 130, 1.35, "maximum"),
        ("2.1", BINS, "ntm", [-10, 0, 10], 130, 1.35, "mean of the upper half"),
        ("2.2", BINS[4:], "ntm", [0], 130, 1.1, "mean of the upper half"),
        ("2.3", AROUND_RATED, 0, [0], 130, 1.1, "maximum"),
        ("2.4", BINS, "ntm", [-20, 20], 630, None, None),
        ("3.1", [4, 11.4, 25], 0, [0], 330, None, None),
        ("4.1", [4, 11.4, 25], 0, [0], 130, None, None),
        ("4.2", AROUND_RATED, 0, [0], 130, 1.35, "maximum"),
        ("5.1", AROUND_RATED, "ntm", [0], 130, 1.35, "mean of the upper half"),
    ],
)
def test_each_load_case_has_its_winds_and_its_factor(
    whole, dlc, speeds, turbulence, directions, duration, factor, statistic
):
    assert found(whole, dlc, lambda case: case.wind.speed) == speeds
    assert found(whole, dlc, lambda case: case.wind.turbulence) == [turbulence]
    assert found(whole, dlc, lambda case: case.wind.direction_deg) == directions
    assert found(whole, dlc, lambda case: (case.duration, case.skip)) == [(duration, 30)]
    assert found(whole, dlc, lambda case: case.start) == ["rest" if dlc == "3.1" else "production"]
    drive = 0 if len(directions) > 1 else 0.3
    assert found(whole, dlc, lambda case: case.supervisor.yaw_rate_deg_s) == [drive]
    assert (DLCS[dlc].factor, factor and DLCS[dlc].statistic) == (factor, statistic)


def events_in(case):
    gust, events = case.wind.event, []
    if gust:
        events.append(" ".join(map(str, filter(None, (gust.kind, gust.plane, gust.sign)))))
        events.append(gust.start)
    for fault in case.faults:
        parts = (fault.kind, getattr(fault, "blade", None), getattr(fault, "to", None))
        events += [" ".join(map(str, filter(None, parts))), fault.start]
    for command in case.supervisor.commands:
        events += [command.kind, command.at]
    return tuple(events)


PITCH_FAULTS = ("pitch_runaway 1 feather", "pitch_runaway 1 fine", "pitch_runaway all fine")
SHEARS = ("ews horizontal -1", "ews horizontal 1", "ews vertical -1", "ews vertical 1")


@pytest.mark.parametrize(
    ("dlc", "events", "azimuths"),
    [
        *((dlc, [()], [None]) for dlc in ("1.2", "1.3", "2.4")),
        ("1.4", [("ecd -1", 40), ("ecd 1", 40)], QUARTERS),
        ("1.5", [(shear, 40) for shear in SHEARS], QUARTERS),
        ("2.1", [("grid_loss", 40)], QUARTERS),
        ("2.2", [(fault, 40) for fault in (*PITCH_FAULTS, "stuck_blade 1")], TWELFTHS),
        ("2.3", [("eog", 40, "grid_loss", at) for at in (42.5, 44, 45.25)], QUARTERS),
        ("3.1", [("start", 40)], QUARTERS),
        ("4.1", [("normal_stop", 40)], QUARTERS),
        ("4.2", [("eog", 40, "normal_stop", at) for at in (40.1, 42.5, 44, 45, 48, 50)], QUARTERS),
        ("5.1", [("emergency_stop", 40)], TWELFTHS),
    ],
)
def test_each_event_is_spread_over_the_revolution(whole, dlc, events, azimuths):
    assert found(whole, dlc, events_in) == events
    by_event = defaultdict(list)
    for case in (entry.case for entry in whole.entries if entry.dlc == dlc):
        by_event[case.wind, events_in(case)].append(case.start_azimuth_deg)
    assert all(each == azimuths for each in by_event.values())


@pytest.mark.parametrize(
    ("seeds", "runs"),
    [
        (1, [(1, 0), (1, 90), (1, 180), (1, 270)]),
        (3, [(1, 0), (2, 90), (3, 180), (1, 270)]),
        (7, [(n + 1, pytest.approx(n * 51.428571429, abs=6e-7)) for n in range(7)]),
    ],
)
def test_few_seeds_still_meet_four_azimuths(plan_of, seeds, runs):
    plan = plan_of(f"dlcs: [5.1]\nseeds: {seeds}")
    entries = [entry for entry in plan.entries if entry.situation.speed == 25]
    assert [(e.case.seed - 125_000, e.case.start_azimuth_deg) for e in entries] == runs
    assert all(entry.seeds == (entry.case.seed,) for entry in entries)
    assert [entry.share for entry in entries] == [1 / len(runs)] * len(runs)


def test_a_label_says_what_its_case_holds(whole):
    cases = {entry.label: entry.case for entry in whole.entries}
    assert len(cases) == len(whole.entries)
    gust = cases["DLC 2.3, 13.4 m/s, 4 s into the gust, started at 90°"]
    assert (gust.faults[0].start, gust.start_azimuth_deg, gust.wind.speed) == (44, 90, 13.4)
    assert cases["DLC 2.4, 12 m/s, yaw error 20°"].wind.direction_deg == -20
    assert cases["DLC 1.4, 9.4 m/s, clockwise, started at 0°"].wind.event.sign == 1
    assert cases["DLC 2.2, 12 m/s, blade 1 sticks, started at 330°"].faults[0].kind == "stuck_blade"


def test_each_speed_has_its_seeds_and_another_seed_gives_others(plan_of):
    text = f"dlcs: [1.2]\nseeds: 2\n{TWO_BINS}"
    assert {e.seeds for e in plan_of(text).entries} == {(111_001, 111_002), (113_001, 113_002)}
    first = plan_of(text, "case: baseline\nset: {seed: 30000}\n").entries[0]
    assert first.seeds == (3_000_011_001 - 2**31, 3_000_011_002 - 2**31)
    assert first.case.seed == first.seeds[0]


def test_controllers_meet_the_same_winds():
    plan = load_plan(EXAMPLES / "stops.yaml")
    one, other = (
        [(e.label, e.seeds, e.case.wind) for e in plan.entries if e.controller == name]
        for name in ("feather", "balanced")
    )
    assert one == other and plan.runs == plan.settings.runs == 2 * (336 + 36)


def test_the_case_keeps_its_faults_its_shear_and_its_lead_in(plan_of, case_file):
    case_file(
        "description: mine\nchannels: NacYaw\nstart_azimuth_deg: 7\nscoring: {skip: 55}\n"
        "wind: {shear: 0.1, grid_points: 9}\nactuators: modelled\n"
        "faults: [{kind: pump_wear, blade: 2, start: 5}]"
    )
    text = f"dlcs: [2.3, 2.1, 1.2]\nwind: {{iec_class: iiic, {TWO_BINS[7:]}"
    plan = plan_of(text, "case: case.yaml\n")
    first, last = plan.entries[0].case, plan.entries[-1].case
    assert events_in(last) == ("eog", 65, "pump_wear 2", 5, "grid_loss", 70.25)
    assert (first.duration, first.start_azimuth_deg, first.channels) == (655, None, ())
    assert (first.wind.generator, first.wind.grid_points) == ("builtin", 9)
    assert [(each.wind.shear, each.wind.iec_class) for each in (first, last)] == [(0.1, "IIIC")] * 2


@pytest.mark.parametrize(
    ("own", "text", "cut_outs", "is_told"),
    [
        ("true", "wind: {cut_out: 33}", [33], False),
        ("{cut_out_wind: 25}", "wind: {cut_out: 21}", [21], False),
        ("{cut_out_wind: 28}", "", [28], False),
        ("{cut_out_wind: null}", "", [None], False),
        ("true", "", [25], False),
        ("{cut_out_wind: 20}", "", [20], True),
        ("true", "wind: {cut_out: 27}\nset: {supervisor.cut_out_wind: 29}", [29], False),
        (
            "true",
            "wind: {cut_out: 27}\ncontrollers: {a: , b: {supervisor: {cut_out_wind: 22}}}",
            [27, 22],
            True,
        ),
    ],
)
def test_the_sets_cut_out_reaches_the_supervisor(
    plan_of, case_file, capsys, own, text, cut_outs, is_told
):
    case_file(f"supervisor: {own}")
    plan = plan_of(f"dlcs: [4.1]\n{text}", "case: case.yaml\n")
    assert [*dict.fromkeys(e.case.supervisor.cut_out_wind for e in plan.entries)] == cut_outs
    assert ("may stop the turbine for a storm" in capsys.readouterr().err) == is_told


def test_the_pitch_faults_take_the_bins_from_rated_or_else_the_cut_out():
    def speeds(**site):
        return sorted({each.speed for each in DLCS["2.2"].situations(Site(**site))})

    assert speeds(cut_in=9, rated=12, cut_out=15) == [12, 14]
    assert speeds(cut_in=9, rated=14.5, cut_out=15) == [15]


def test_a_sites_bins_are_free_of_rounding():
    site = Site(cut_in=3.1, rated=5.1, cut_out=5.2, bin_width=0.7)
    assert (site.speeds, site.near_rated) == ([3.45, 4.15, 4.85], [3.1, 7.1])
    assert Site(rated=5, bin_width=0.5).speeds[:2] == [3.25, 3.75]
    assert Site(rated=38, cut_out=39).near_rated == [36, 40]


SIX = ", ".join(f"c{n}: {{control.speed_filter_hz: 0.{n + 2}}}" for n in range(6))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dlcs: [6.1]", "dlcs.0: there is no DLC 6.1"),
        ("dlcs: [2.3, 1.2, 2.3]", "dlcs.2: 2.3 is listed twice"),
        ("dlcs: []", "dlcs: "),
        ("format: 2", "reads up to format 1"),
        ("format: 0", "format: "),
        ("dlcs: [2.3]\nseeds: 3", "seeds: has no effect"),
        ("seeds: 0", "seeds: "),
        ("seeds: 100", "seeds: "),
        ("dlcs: [2.3]\nlifetime: 25", "lifetime: has no effect"),
        ("lifetime: 0", "lifetime: "),
        ("lifetime: 100.5", "lifetime: "),
        (f"description: {'a' * 1001}", "description: "),
        ("wind: {bin_width: 3}", "must divide the 22 m/s"),
        ("wind: {bin_width: 0.25}", "bin_width: "),
        ("wind: {rated: 4.9}", "rated: "),
        ("wind: {rated: 38.1, cut_out: 39}", "rated: "),
        ("wind: {rated: 25}", "must lie between"),
        ("wind: {rated: 26}", "must lie between"),
        ("wind: {cut_in: 11, rated: 11}", "must lie between"),
        ("wind: {cut_in: 13}", "must lie between"),
        ("controllers: {a: {wind.speed: 9}}", "each load case sets wind.speed"),
        ("controllers: {a: {start_azimuth_deg: 9}}", "each load case sets start_azimuth_deg"),
        ("controllers: {a: {supervisor: {commands: []}}}", "sets supervisor.commands"),
        ("controllers: {a: {turbine: barge}}", "must meet the same world"),
        ("controllers: {a: {wind.shear: 0.1}}", "must meet the same world"),
        ("controllers: {a: {seed=2: }}", "write it as 'key.path: value'"),
        ("controllers: {a: {channels: NacYaw}}", "keeps no channels"),
        ("controllers: {a: {supervisor: false}}", "line 3: supervisor: the load cases need it"),
        ("controllers: {a: , b: }", "'a' and 'b' are the same"),
        (f"controllers: {{{SIX}, c6: }}", "controllers: "),
        ("controllers: {a: {control.pitch.kpp: 1}}", r"set\.yaml, line 3: control\.pitch\.kpp"),
        (f"seeds: 99\nwind: {{bin_width: 0.5}}\ncontrollers: {{{SIX}}}", "line 3: seeds: this "),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_load_file_is_refused(plan_of, text, message):
    with pytest.raises(CaseError, match=message):
        plan_of(text)


@pytest.mark.parametrize(
    ("case", "text", "message"),
    [
        ("turbine: benchmark", "", "need the turbine onshore, jacket or barge"),
        ("", "set: {duration: 9}", "each load case sets duration"),
        ("", "set: {sensors.assumed.wind.bias: 1, wind: {event: {}}}", "sets wind.event"),
        ("scoring: {skip: 35990}\nduration: 36000", "", "DLC 1.2 cannot run with 'case': Input"),
        (None, "", r"set\.yaml, line 1: case: "),
    ],
)
def test_a_case_that_the_load_cases_cannot_use_is_refused(plan_of, case_file, case, text, message):
    if case is not None:
        case_file(case)
    with pytest.raises(CaseError, match=message):
        plan_of(text, base="case: case.yaml\n")


def test_the_limit_counts_every_run_before_any_case_is_made():
    # 25 bins with 3 + 3 + 2 yaw errors, for five controllers, are 1,000 runs for each seed.
    keys = {"case": "none", "dlcs": ["1.2", "1.3", "2.4"], "seeds": 99}
    keys |= {"wind": {"cut_out": 28, "bin_width": 1}}
    assert LoadSettings(**keys, controllers=dict.fromkeys("abcde")).runs == 99_000
    with pytest.raises(ValueError, match="makes 118,800 runs, and a load set may have 100,000"):
        LoadSettings(**keys, controllers=dict.fromkeys("abcdef"))


def test_a_file_may_go_to_each_bound_and_leave_blocks_empty():
    keys = {"format": 1, "description": "a" * 1000, "set": None, "controllers": None}
    for lifetime, case in ((0.5, "a"), (100, "a" * 1000)):
        settings = LoadSettings(**keys, case=case, dlcs="1.2", seeds=1, lifetime=lifetime)
        assert (settings.set, settings.controllers, settings.runs) == ({}, {}, 33)


def test_the_table_of_load_cases_cannot_be_changed_by_a_plan(whole):
    for shared, name in ((DLCS["1.3"], "factor"), (whole.entries[0].situation, "speed")):
        with pytest.raises(FrozenInstanceError):
            setattr(shared, name, 1)
