"""The pages in a real headless browser, used as a reader would use them."""

import numpy as np
import pytest
from playwright.sync_api import expect

from studies.browser import chromium, find_chromium, open_report
from windftc.diagnosis.base import STUCK_BLADE
from windftc_tools import api
from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.report.run import render_report
from windftc_tools.runs.compare import Run
from windftc_tools.runs.comparison_report import render_comparison
from windftc_tools.scoring import summarise

pytestmark = pytest.mark.skipif(
    find_chromium() is None, reason="Chromium was not found; try 'apt install chromium'"
)

STEP, FAULT, ALARM, SPIKE = 0.01, 300.0, 300.03, 512.34
TEXT = '</script><img src=x onerror=alert(1)>"$$x$$ {{ 7*7 }} <!--'
LEFT, RIGHT = 62, 14  # pixels beside a plot's frame
# What Bokeh itself holds for each plot in a part of the page.
PLOTS = """part => Bokeh.index.roots
  .filter(view => view.model.x_range && view.el.closest(part)).map(({model}) => ({
    view: [model.x_range.start, model.x_range.end],
    ...model.renderers.find(each => each.data_source).data_source.data,
    labels: Object.fromEntries(model.center.filter(each => each.text).map(l => [l.text, l.x])),
}))"""


def made_up_run(label, duration=700.0, alarm=ALARM):
    """Make noise in as many channels as a real run has, with one spike and one alarm."""
    fault = {"kind": "stuck_blade", "blade": 2, "start": FAULT}
    keys = {"duration": duration, "time_step": STEP, "faults": [fault], "diagnosis": "deviation"}
    case = Case.model_validate(keys | {"description": TEXT})
    times, random = STEP * np.arange(case.steps + 1), np.random.default_rng(1)
    names = [f"{stem}{blade}" for stem in ("BldPitch", "PitchDem") for blade in "123"]
    channels = {"Time": times} | {name: 0 * times for name, _ in case.diagnosis[0].channels()}
    channels |= dict.fromkeys(names, np.sin(2 * np.pi * 0.2 * times))
    channels |= {f"Noise{n}": random.normal(size=len(times)) for n in range(45)}
    channels["RotSpeed"] = 12 + 0 * times
    channels["GenPwr"] = 5000 + random.normal(size=len(times)) + 77 * np.isclose(times, SPIKE)
    channels[TEXT] = 1e-9 * times
    verdict = case.diagnosis[0].verdict_channels()["blade 2"]
    channels[verdict] = STUCK_BLADE * (times > alarm - STEP / 2).astype(float)
    series = Series(channels, dict.fromkeys(channels, "deg") | {"GenPwr": "kW", TEXT: TEXT})
    return Run(label, case, summarise(case, series, "builtin", "0"), series)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def run():
    return made_up_run(TEXT)


@pytest.fixture(scope="module")
def opened(browser, run, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(render_report(run.label, run.case, run.series, run.summary))
    assert path.stat().st_size < 5e6
    return open_report(browser, path, 1100, 1500)


@pytest.fixture
def page(opened):
    page, trouble = opened
    page.locator("#time").get_by_label("Show all").click()
    wait_for_view(page, 0, 700)
    yield page
    assert trouble == []


def wait_for_view(page, start, end, within=1e-6):
    """Wait until every plot over time shows this span."""
    near = f"Math.abs(view[0] - {start}) + Math.abs(view[1] - {end}) <= {2 * within}"
    page.wait_for_function(f"({PLOTS})('#time').every(({{view}}) => {near})")
    assert page.evaluate(f"({PLOTS})('#time').length") == page.locator("#time .panel").count() > 0


def panel(page, title):
    return page.locator("#time .panel").filter(has=page.locator("h3", has_text=title)).first


def point_at(page, plot, share):
    plot.scroll_into_view_if_needed()
    box = plot.locator(".plot").bounding_box()
    place = box["x"] + LEFT + share * (box["width"] - LEFT - RIGHT), box["y"] + 50
    page.mouse.move(*place, steps=2)
    return place


def power_line(page):
    return next(plot for plot in page.evaluate(PLOTS, "#time") if plot["y"][0] > 4000)


def test_a_spike_of_one_step_survives_thinning_and_the_page_says_that_it_thins(page, run):
    expect(page.locator("#time .resolution")).to_contain_text("Thinned to the lowest and highest")
    line, power = power_line(page), run.series["GenPwr"]
    assert line["x"][np.argmax(line["y"])] == pytest.approx(SPIKE)
    assert min(line["y"]) == pytest.approx(power.min(), abs=1e-3)
    # Every point is a real sample at its own time.
    assert line["y"] == pytest.approx(
        power[np.rint(np.divide(line["x"], STEP)).astype(int)], abs=1e-3
    )


def test_a_delay_of_three_hundredths_is_read_after_one_click(page, run):
    page.get_by_role("link", name="after 0.03 s").first.click()
    wait_for_view(page, 299.92, 300.11)
    expect(page.locator("#time .resolution")).to_contain_text("Every step is in this view")
    expect(page.locator("#time .position")).to_contain_text("0.03 s from 300 s to 300.03 s")
    lane, power = page.locator(".lane", has_text="deviation, blade 2"), panel(page, "Power")
    for time, verdict in ((300.02, "no alarm"), (300.03, "stuck blade")):
        point_at(page, power, (time - 299.92) / 0.19)
        expect(page.locator("#time .position")).to_contain_text(f"{time} s, ")
        expect(lane.locator("b")).to_have_text(verdict)
        value = float(power.locator(".legend b").inner_text())
        assert value == pytest.approx(run.series["GenPwr"][round(time / STEP)], abs=1e-3)


def test_a_click_on_a_fault_or_an_alarm_jumps_there(page):
    page.get_by_label("stuck blade, blade 2, from 300 s").click()
    wait_for_view(page, FAULT - 2, FAULT + 2)
    page.get_by_label("stuck blade, from 300.03 s").click()
    wait_for_view(page, ALARM - 2, ALARM + 2)
    assert np.diff(power_line(page)["x"]) == pytest.approx(STEP)


def test_one_drag_zooms_or_pans_every_plot(page):
    def drag(start, end):
        """Find the end first: Bokeh takes a button that rests for 0.3 s as a press."""
        goal = point_at(page, panel(page, "Power"), end)
        point_at(page, panel(page, "Power"), start)
        page.mouse.down()
        page.mouse.move(*goal, steps=2)
        page.mouse.up()

    drag(0.2, 0.4)
    wait_for_view(page, 140, 280, within=2)
    page.locator("#time").get_by_label("What a drag does").select_option("pan")
    drag(0.75, 0.25)
    wait_for_view(page, 210, 350, within=4)
    page.locator("#time").get_by_label("Zoom in").click()
    wait_for_view(page, 245, 315, within=4)
    page.keyboard.down("Control")
    point_at(page, panel(page, "Power"), 0.5)
    page.mouse.wheel(0, -300)
    page.keyboard.up("Control")
    page.wait_for_function(f"({PLOTS})('#time').every(({{view}}) => view[1] - view[0] < 60)")
    panel(page, "Power").locator(".plot").dblclick()
    wait_for_view(page, 0, 700)


def test_any_channel_can_be_added_and_users_text_stays_text(page, run):
    chooser = page.locator("#time").get_by_label("Add a channel")
    offered = chooser.locator("option").evaluate_all("all => all.map(option => option.value)")
    assert set(run.series.channels) - set(offered) == {"Time"}
    chooser.select_option(TEXT)
    added = page.locator("#time .panel").first
    expect(added.locator("h3")).to_have_text(f"{TEXT} {TEXT}")
    point_at(page, added, 0.5)
    assert float(added.locator(".legend b").inner_text().strip("≈")) == pytest.approx(
        3.5e-7, rel=0.01
    )
    expect(page.locator("h1")).to_have_text(TEXT)
    expect(page.locator("h1 + p")).to_have_text(TEXT)
    assert page.locator("img").count() == 0
    panel(page, "Pitch deg").get_by_label("Add a line").select_option("PitchDem2")
    expect(panel(page, "Pitch deg").locator(".legend button")).to_have_count(4)
    assert "Copyright (c) Anaconda, Inc., and Bokeh Contributors" in page.content()


def test_the_spectrum_peaks_at_its_marked_1p(page):
    (pitch,) = page.evaluate(PLOTS, "#spectra")
    assert pitch["labels"] == pytest.approx({"1P": 0.2, "3P": 0.6, "tower": 0.324}, rel=0.02)
    assert pitch["x"][np.argmax(pitch["y"])] == pytest.approx(0.2, abs=0.007)
    assert np.trapezoid(pitch["y"], pitch["x"]) == pytest.approx(0.5, rel=0.01)  # the variance


def test_a_comparison_fits_a_phone_and_jumps_to_each_runs_alarm(browser, tmp_path):
    runs = [made_up_run(TEXT, 310), made_up_run("late", 310, alarm=304)]
    (path := tmp_path / "comparison.html").write_text(render_comparison(runs))
    page, trouble = open_report(browser, path, 380, 800)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    expect(panel(page, "Power").locator(".legend button")).to_have_text([TEXT, "late"])
    page.get_by_role("link", name="after 4.0 s").first.click()
    wait_for_view(page, 299, 305)
    assert trouble == []


def test_a_replay_shows_its_gap_and_the_logs_clock(browser, tmp_path):
    header = "Time," + ",".join(f"{s}{b} (deg)" for s in ("PitchDem", "PitchMeas") for b in "123")
    rows = [
        f"2024-03-05 12:00:{tenth / 10:04.1f},10,10,10,10,{10 + 5 * (tenth >= 200)},10"
        for tenth in (*range(100), *range(150, 280))
    ]
    (log := tmp_path / "<img src=x>.csv").write_text("\n".join([header, *rows]))
    alarms = api.replay(
        log, case="baseline", changes={"diagnosis": "deviation"}, out=tmp_path / "r"
    )
    page, trouble = open_report(browser, tmp_path / "r" / "report.html", 1100, 900)
    expect(page.locator("h1")).to_have_text("Replay of <img src=x>.csv")
    gap = "not judged, from 9.8 s (2024-03-05 12:00:09.8) to 15.1 s"  # rows beside it go too
    expect(page.get_by_label(gap)).to_have_count(3)
    page.locator("td[data-column=Verdict] a").first.click()
    wait_for_view(page, alarms["time"][0] - 2, alarms["time"][0] + 2)
    assert trouble == []
