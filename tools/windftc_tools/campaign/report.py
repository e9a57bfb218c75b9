"""The report of a campaign: means over the seeds, each with its confidence interval."""

import itertools
from collections.abc import Iterator, Sequence

from windftc_tools.campaign.grid import Grid, describe
from windftc_tools.campaign.intervals import CONFIDENCE, YES_OR_NO, Interval
from windftc_tools.campaign.section import Row, Section
from windftc_tools.campaign.table import FAILED, PAST_LIMIT, STOPPED, Estimates, Quantity, Results
from windftc_tools.report.page import render_page
from windftc_tools.report.verdict import Headline, spoken
from windftc_tools.scoring.metrics import MEASURES

# The page shows this much, and intervals.csv holds it all.
MOST_ROWS = 300
MOST_PLOTTED = 40
MOST_FAILURES = 50

PER_FAULT = {
    "detected": "Detected",
    "time_to_detect": "After, s",
    "isolated": "Correctly named",
    "time_to_isolate": "After, s",
}
PER_VERDICT = {
    "share_right": "Share of the time right",
    "held": "Held",
    "cleared": "Cleared",
    "time_to_clear": "After, s",
}
PER_DIAGNOSER = {
    "false_alarms": "False alarms",
    "wrong_isolations": "Wrong isolations",
    "watching": "Still watching",
}


def render_campaign(results: Results, estimates: list[Estimates]) -> str:
    from windftc_tools.campaign.interval_plots import draw_intervals

    grid = results.grid
    sections = [section for section in _sections(grid, estimates) if section.rows]
    failed = round(sum(point[FAILED].mean * point[FAILED].runs for point in estimates))
    failures = [
        (describe((*grid.axes, "seed"), (*point.labels, str(seed))), log)
        for point, seed, log in itertools.islice(results.failures(), MOST_FAILURES)
    ]
    return render_page(
        "campaign.html",
        name=grid.path.stem,
        grid=grid,
        software=results.store.software,
        confidence=CONFIDENCE,
        headline=headline(grid.runs, failed, results.runs_past_limits()),
        repeats=results.repeats()[:MOST_FAILURES],
        sections=[
            (section, draw_intervals(section) if 1 < len(section.rows) <= MOST_PLOTTED else None)
            for section in sections
        ],
        most_rows=MOST_ROWS,
        failed=failed,
        failures=[
            (which, log.read_text("utf-8").split("\n\n")[0], log.relative_to(results.store.folder))
            for which, log in failures
        ],
    )


def headline(runs: int, failed: int, past_limits: int = 0) -> Headline:
    past = f" The speed or a load passed its limit in {past_limits:,}." * bool(past_limits)
    if failed:
        text = f"{failed:,} of {runs:,} runs failed. The figures leave them out, and may be biased."
        return Headline(text + past, False)
    text = f"All {runs:,} runs finished." if runs > 1 else "The run finished."
    return Headline(text + past, not past)


def _sections(grid: Grid, estimates: list[Estimates]) -> Iterator[Section]:
    quantities = dict.fromkeys(q for point in estimates for q in point)
    shares = frozenset(q.measure for q in quantities if q.unit == YES_OR_NO)

    def section(title: str, note: str, keys: Sequence[str], columns: dict[str, str]) -> Section:
        rows: dict[tuple[str, ...], dict[str, Interval]] = {}
        for point, cells in zip(grid.points, estimates, strict=True):
            for quantity, cell in cells.items():
                if quantity.measure in columns:
                    labels = (*point.labels, *_subject(quantity))
                    rows.setdefault(labels, {})[quantity.measure] = cell
        listed = [Row(labels, cells) for labels, cells in rows.items()]
        filled = {m: head for m, head in columns.items() if any(m in row.cells for row in listed)}
        return Section(title, note, (*grid.axes, *keys), filled, listed, shares)

    delays = "A delay is the mean over the runs that detected the fault, or named it correctly."
    yield section("Faults", delays, ("Diagnoser", "Fault"), PER_FAULT)
    held = "A verdict held if the right name stood while the fault lasted, and then cleared."
    yield section("Verdicts", held, ("Diagnoser", "Fault"), PER_VERDICT)
    yield section(
        "Errors of diagnosis",
        "The number in a run, and whether the diagnoser was fit to watch at its end.",
        ("Diagnoser",),
        PER_DIAGNOSER,
    )
    moving = {q.measure for point in estimates for q, cell in point.items() if cell.mean}
    figures = {name: figure.label for name, figure in MEASURES.items() if name in moving}
    stops = {STOPPED.measure: "Safe stops"} if STOPPED in quantities else {}
    stops |= {PAST_LIMIT.measure: "Past a limit"} if PAST_LIMIT.measure in moving else {}
    yield section("Performance and loads", "", (), stops | figures)
    own = [q for q in quantities if "." in q.measure]  # such as RootMyb1.max
    yield section("Channels", "", (), {q.measure: f"{q.measure}, {q.unit}" for q in own})


def _subject(quantity: Quantity) -> list[str]:
    return list(filter(None, (quantity.diagnoser, spoken(quantity.fault))))
