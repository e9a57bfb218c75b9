"""The headline, the page, the pictures and the tables of a load set, on made-up runs."""

import csv
import html
import re

import pytest

from made_up_loads import RUNNING, TWO_BINS, confirm, results_of, stop, summary
from windftc_tools.loads import plots
from windftc_tools.loads.measure import Driver
from windftc_tools.loads.report import headline, overview, render_loads, widest_gap
from windftc_tools.report.palette import RUNS
from windftc_tools.report.plots import Picture

PAIR = f"controllers: {{a: , $b$: {{control.ipc: true}}}}\n{TWO_BINS}"
HUB = Driver("Hub", "resultant", "max")


@pytest.fixture(autouse=True)
def figures(monkeypatch):
    """Each picture's figure by its title. None is drawn, which would take most of the time."""
    kept = {}

    def keep(figure, title, caption):
        kept[title] = figure
        return Picture(title, caption, "")

    monkeypatch.setattr(plots, "as_picture", keep)
    return kept


def verdict(results):
    return headline(results).text, headline(results).is_good


def page_of(results):
    """Return the rows of cells under each heading, and each heading's whole text."""

    def plain(text):
        return " ".join(html.unescape(re.sub("<.*?>", " ", text)).replace("\u2011", "-").split())

    parts = re.split("<h2>(.*?)</h2>", render_loads(results))[1:]
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    tables = {
        title: [
            [plain(cell) for cell in re.findall("<t[dh].*?</t[dh]>", row, re.S)]
            for row in text.split("<tr>")[1:]
        ]
        for title, text in sections.items()
    }
    return tables, sections


def two_controllers(entry, number):
    """The second has 10% more of everything. DLC 2.3 drives the first, and 4.2 the second."""
    more = 1.0 if entry.controller == "a" else 1.1
    peak = {"2.3": 2000 * more, "4.2": 1000 * more**8}.get(entry.dlc, 1)
    return {
        "peak": peak if entry.case.start_azimuth_deg == 90 else 1,
        "power": 100 * more * entry.situation.speed,
        "damage": [1e12 * more**4],
        "azimuth": (entry.case.start_azimuth_deg or 0) + 300,
    }


@pytest.fixture
def pair(plan_of):
    return results_of(plan_of(f"dlcs: [4.2, 1.2, 2.3]\nseeds: 1\n{PAIR}"), two_controllers)


def test_the_overview_sets_controllers_beside_the_first(pair):
    # 8,766 h × (1,100 kW × 0.133219 + 1,300 kW × 0.108205), and 1.35 × 1,000 × 1.1⁸.
    loads = ["2,200, DLC 2.3", "2,894 (+31.5%), DLC 4.2"]
    sections = ("Blade root", "Hub", "Yaw bearing", "Tower base")
    assert overview(pair) == [
        ["", "a", "$b$"],
        ["Annual energy, MWh", "2,518", "2,769 (+10.0%)"],
        *([f"{section}, resultant, max, kN-m", *loads] for section in sections),
    ]
    assert verdict(pair) == ("All 228 runs finished.", True)


def test_the_page_has_each_table(pair):
    tables, text = page_of(pair)
    each = ("blade root", "hub", "yaw bearing", "tower base", "stops", "azimuths")
    assert list(tables) == [
        *("Overview", "What sizes the turbine", "Power curve", "Lifetime fatigue"),
        "Extreme loads, side by side",
        *(f"{name}: {table}" for name in ("a", "$b$") for table in each),
    ]
    # 20 years hold 20 × 8,716 × 6 × 0.241424 = 252,510 runs, and (25,251e6)^¼ is 398.6.
    assert tables["Lifetime fatigue"][6] == ["Hub, thrust, m = 4, kN", "399", "438 (+10.0%)"]
    assert "20 years in 10⁷ cycles. It counts DLC 1.2 alone" in text["Lifetime fatigue"]
    assert len(tables["Extreme loads, side by side"]) == 25
    run = "DLC 2.3, 10 m/s, 2.5 s into the gust, started at 90°, seed 110001"
    header, *rows = tables["a: blade root"]
    assert header[2:] == [
        *("Design load", "Factor", "resultant, kN-m", "flapwise, kN-m", "edgewise, kN-m")
    ]
    assert [len(rows), *rows[2]] == [
        *(5, "flapwise, min", f"{run}, blade 2 at 47.3 s"),
        *("-2,200", "1.1", "1,100", "-2,200", "1,100"),
    ]
    assert [row[1] for row in tables["a: hub"][1:]] == [f"{run}, at 47.3 s"] * 9
    notes = ["design load is a statistic" in text[f"a: {table}"] for table in each[:4]]
    assert notes == [True, False, False, False]
    assert tables["$b$: azimuths"][1:] == [
        ["2.3 Grid loss in a gust", "4", "90°", "90°"],
        ["4.2 Normal stop in a gust", "4", "90°", "90°"],
    ]
    labels = {"Overview": 1, "Lifetime fatigue": 1, "Extreme loads, side by side": 1}
    for title, count in (labels | {"a: hub": 2, "a: stops": 2, "a: azimuths": 1}).items():
        assert text[title].count("<th>") == count


def test_a_page_leaves_out_what_its_load_cases_do_not_give(plan_of):
    tables = page_of(results_of(plan_of("dlcs: 4.1")))[0]
    assert list(tables) == ["Lifetime fatigue", "baseline: stops", "baseline: azimuths"]
    tables = page_of(results_of(plan_of(f"dlcs: 1.3\n{TWO_BINS}")))[0]
    assert list(tables)[:3] == ["Overview", "What sizes the turbine", "baseline: blade root"]
    assert (len(tables), len(tables["Overview"])) == (7, 5)


def test_a_controller_whose_runs_failed_has_no_figures(plan_of):
    plan = plan_of(f"dlcs: [1.2, 2.3]\nseeds: 3\n{PAIR}")
    results = results_of(plan, lambda e, _: None if e.controller == "a" else {"peak": 100})
    text = "54 of 108 runs failed, so the extremes may be too low."
    assert verdict(results) == (text, False)
    tables = page_of(results)[0]
    assert [row[1:] for row in tables["Overview"][1:3]] == [["–", "2,116"], ["–", "110, DLC 2.3"]]
    assert tables["Lifetime fatigue"][1][1] == "–"
    first = ["a: DLC 1.2, 11 m/s, yaw error -10°, seed 111001 seed.log", "It blew up."]
    assert (tables["Failed runs"][1], len(tables["Failed runs"])) == (first, 51)


def test_a_stop_in_production_is_in_the_headline(plan_of):
    def figures(entry, number):
        stops = {-10: stop(200), 10: stop(300, "storm"), 0: stop(400)}
        has_stop = entry.situation.speed == 13 or entry.dlc != "1.3"
        states = [RUNNING, stops.get(entry.situation.yaw_error, stop(50, "command"))]
        return {"states": states[: 1 + has_stop], "top_speed": entry.situation.speed + 0.04}

    results = results_of(plan_of(f"dlcs: [1.3, 1.4, 2.1, 4.1, 5.1]\nseeds: 1\n{TWO_BINS}"), figures)
    text, is_good = verdict(results)
    assert text.startswith("The turbine stopped in 3 of 6 production runs (overspeed: 2; storm: 1)")
    assert not is_good
    tables = page_of(results)[0]
    assert tables["Stops in production"][2] == [
        "baseline: DLC 1.3, 13 m/s, yaw error 10°, seed 113001 (builtin)",
        "storm at 300.0 s",
    ]
    assert tables["baseline: stops"][1:3] == [
        ["1.3 Extreme turbulence", "nothing: 3; overspeed: 2; storm: 1", "6", "13.0"],
        ["1.4 Coherent gust with a turn", "command: 24", "24", "14.0"],
    ]


def test_a_stop_after_a_start_is_one_in_production(plan_of):
    results = results_of(plan_of("dlcs: 3.1"), lambda *_: {"states": [RUNNING, stop(90)]})
    assert "12 of 12 production runs" in headline(results).text


def test_runs_that_missed_their_event_are_counted_and_listed(plan_of):
    results = results_of(plan_of("dlcs: 4.2"), lambda *_: {"states": [RUNNING, stop(5)]})
    assert verdict(results) == ("72 of 72 runs did not test their load case.", False)
    listed = page_of(results)[0]["Runs that did not test their load case"]
    assert (len(listed), listed[0][1]) == (50, "stopped before its event: overspeed at 5.0 s")


def test_the_report_shows_the_event_whose_azimuths_bunch(plan_of):
    def figures(entry, number):
        azimuth = entry.case.start_azimuth_deg
        return {"azimuth": 16 + azimuth / 10 if "sticks" in entry.situation.group else azimuth}

    tables = page_of(results_of(plan_of(f"dlcs: 2.2\n{TWO_BINS}"), figures))[0]
    assert tables["baseline: azimuths"][1] == ["2.2 Pitch faults", "12", "30°", "327°"]
    gaps = [widest_gap(each) for each in ([7], [350, 380, 200], [100, 10, 300])]
    assert gaps == [360, 180, 200]


@pytest.mark.parametrize(("theirs", "apart"), [(88, 0), (86, 24), (117, 0), (119, 24), (300, 24)])
def test_openfast_confirms_a_peak_within_15_percent(plan_of, theirs, apart):
    results = results_of(plan_of("dlcs: 4.2"), lambda *_: {"peak": 100})
    (run,) = results.driving_runs()
    confirm(results, run, summary(theirs))
    text = f"OpenFAST differs by over 15% in {apart} of the extremes."
    assert verdict(results) == ((text, False) if apart else ("All 73 runs finished.", True))


def test_a_small_minimum_is_judged_by_its_own_loads_large_maximum(plan_of):
    results = results_of(plan_of("dlcs: 2.3"), lambda *_: {"peak": 100})
    (run,), again = results.driving_runs(), summary(100)
    for each, least in ((run.summary, -2), (again, -16)):
        each["extremes"]["Hub/My/min"]["loads"]["My"] = least
    again["extremes"]["Hub/torque/max"]["loads"]["torque"] = 900
    confirm(results, run, again)
    assert "in 1 of the extremes" in headline(results).text
    again["extremes"]["Hub/My/min"]["loads"]["My"] = -18
    assert "in 2 of the extremes" in headline(results).text
    hub = page_of(results)[0]["baseline: hub"]
    assert (hub[0][-1], hub[6][0], hub[6][-1]) == ("In OpenFAST", "torque, max", "990 (+800.0%)")


def test_a_confirmation_that_fails_or_stops_is_in_the_headline(plan_of):
    results = results_of(plan_of(f"dlcs: 1.3\nseeds: 1\n{TWO_BINS}"))
    (run,) = results.driving_runs()
    confirm(results, run, {})
    assert headline(results).text.startswith("1 of 7 runs failed")
    assert page_of(results)[0]["baseline: hub"][1][-1] == "–"
    confirm(results, run, summary(states=[RUNNING, stop(9)]))
    assert re.match("1 of 7 runs did not test.* in 1 of 7 production", headline(results).text)


def read(results, name):
    results.write_tables()
    with (results.folder / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_table_of_runs(plan_of):
    def figures(entry, number):
        states = [RUNNING, stop(38)][:number]
        return None if number == 3 else {"peak": 7.0, "states": states, "azimuth": 33.0}

    rows = read(
        results_of(plan_of(f"dlcs: [1.2, 2.2]\nseeds: 3\n{TWO_BINS}"), figures), "table.csv"
    )
    assert list(rows[19].values())[:15] == [
        *("baseline", "2.2", "13.0", "blade 1 runs to fine pitch", "key", "113002", "0"),
        *("stopped before its event", "38", "overspeed", "1000.0", "12.1", "7.0", "7.0", "-7.0"),
    ]
    columns = ("situation", "failed", "stopped_at", "Hub/Mz/min", "event_azimuth_deg")
    assert [[rows[n][name] or "" for name in columns] for n in (0, 2, 18)] == [
        ["yaw error -10°", "0", "", "-7.0", ""],
        ["yaw error -10°", "1", "", "", ""],
        ["blade 1 runs to fine pitch", "0", "", "-7.0", "33.0"],
    ]


def test_the_tables_of_extremes_fatigue_and_energy(pair):
    confirm(pair, pair.controllers["a"].extremes[HUB].run, summary(1900.0))
    rows = read(pair, "extremes.csv")
    driving, other = (row for row in rows[:48] if (row["load"], row["extreme"]) == ("Mz", "min"))
    assert list(driving.values()) == [
        *("a", "Hub", "Mz", "min", "kN-m", "2.3", "1", "-2200.0", "1.1", "-2000.0"),
        *("DLC 2.3, 10 m/s, 2.5 s into the gust, started at 90°", "key", "110001", "47.3", ""),
        *("-2000.0", "-1900.0", "1100.0", "", "", "1100.0", "-2200.0", "1100.0", "1100.0"),
        *("", "", "", ""),
    ]
    assert [other[name] for name in ("dlc", "drives", "openfast_peak")] == ["4.2", "0", ""]
    *labels, load, share = read(pair, "fatigue.csv")[15].items()
    assert [value for _, value in labels] == ["$b$", "Hub", "thrust", "kN", "4"]
    assert (float(load[1]), share) == (pytest.approx(438.5, abs=0.05), ("share_1.2", "1.0"))
    name, *numbers = read(pair, "energy.csv")[1].values()
    assert name == "a"
    assert [*map(float, numbers)] == pytest.approx([13, 0.108205, 1300, 1233.08], rel=1e-5)


def test_the_bars_stand_side_by_side_over_their_load_case(pair, figures):
    from matplotlib.colors import to_rgba

    plots.draw_loads(pair)
    figure = figures["What sizes the turbine"]
    assert [panel.get_title() for panel in figure.axes] == [
        *("Blade root", "Hub", "Yaw bearing", "Tower base")
    ]
    panel = figure.axes[1]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["2.3", "4.2"]
    assert [bar.get_center()[0] for bar in panel.patches] == pytest.approx([-0.2, 0.8, 0.2, 1.2])
    assert [bar.get_width() for bar in panel.patches] == pytest.approx([0.4] * 4)
    heights = [bar.get_height() for bar in panel.patches]
    assert heights == pytest.approx([2.2, 1.35, 2.42, 2.894], rel=1e-3)  # MN·m
    assert [bar.get_facecolor() for bar in panel.patches[::2]] == [*map(to_rgba, RUNS[1:3])]
    assert panel.get_xlim() == (-1.5, 2.5)  # room for four
    names = [(text.get_text(), text.get_parse_math()) for text in figure.legends[0].get_texts()]
    assert names == [("a", False), ("$b$", False)]
    assert panel.get_axisbelow() is True and not panel.spines["top"].get_visible()


def test_many_load_cases_fill_their_panel(plan_of, figures):
    plots.draw_loads(results_of(plan_of(f"dlcs: [1.3, 1.4, 1.5, 2.1, 2.3]\n{TWO_BINS}")))
    assert figures["What sizes the turbine"].axes[0].get_xlim() == (-0.5, 4.5)


def test_the_power_curves_start_from_zero_in_the_bars_colours(pair, figures):
    plots.draw_loads(pair)
    (panel,) = figures["Power curve"].axes
    assert [*panel.lines[1].get_xydata().flat] == pytest.approx([11, 1210, 13, 1430])
    assert [line.get_color() for line in panel.lines] == [*RUNS[1:3]]
    assert panel.get_ylim()[0] == 0
