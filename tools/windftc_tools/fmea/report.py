"""The page of a matrix: the verdict, the figures, and then the rows, the worst first."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from windftc_tools.fmea.figures import figure_table, is_harmed, load_share, loses_energy, sum_up
from windftc_tools.fmea.results import FmeaResults
from windftc_tools.fmea.rows import DELAYS, FAILED, Row, highest
from windftc_tools.report.page import render_page
from windftc_tools.report.verdict import spoken
from windftc_tools.scoring.limits import LOADS, load_limits, overspeed_limit

SHOWN = 10  # rows of a list that are open; the rest are a click away
MOST_FAILURES = 50


class Cell(NamedTuple):
    text: str
    note: str = ""


class Listing(NamedTuple):
    title: str
    note: str
    rows: list[tuple[str, dict[str, Cell]]]  # each one's outcome, and its cells by their heads


def render_fmea(results: FmeaResults) -> str:
    case, software = results.plan.case, results.matrix.software
    left_out = defaultdict(list)
    for label, reason in results.plan.left_out.items():
        left_out[reason].append(label)
    return render_page(
        "fmea.html",
        name=results.plan.path.stem,
        results=results,
        case=case,
        software=software,
        winds=sorted({row["wind"] for row in results.rows if row["wind"]}),
        overspeed=overspeed_limit(case),
        limits={LOADS[name].label: limit for name, limit in load_limits(case).items()},
        figures=figure_table(sum_up(results.rows)),
        listings=[listing for listing in _listings(results) if listing.rows],
        shown=SHOWN,
        left_out=left_out,
        failures=[
            (label, log.read_text("utf-8").split("\n\n")[0], log.relative_to(results.folder))
            for label, log in list(results.failures.items())[:MOST_FAILURES]
        ],
    )


def cells(row: Row) -> dict[str, Cell]:
    size = "" if row["size"] == "default" else row["size"]
    stop = "" if row["time_to_stop"] is None else f"after {row['time_to_stop']:.1f}\xa0s"
    delays = (row[f"time_to_{name}"] for name in reversed(DELAYS))
    delay = next((each for each in delays if each is not None), None)  # of the word that it shows
    found = "" if delay is None else f"after {delay:.{2 if delay < 1 else 1}f}\xa0s"
    blame = f"blames {row['blamed']}" if row["blamed"] else ""
    fatigue = [row[key] for key in row if key.endswith("_del_of_healthy") and row[key] is not None]
    return {
        "Fault": Cell(f"{spoken(row['fault'])}: {row['component']}", size),
        "Wind": Cell(
            "–" if row["wind"] is None else f"{row['wind']:g} m/s",
            "" if row["azimuth"] is None else f"at {row['azimuth']:.0f}°",
        ),
        "Outcome": Cell(row["outcome"], " ".join(filter(None, (row["stop_cause"], stop)))),
        "Diagnosis": Cell(row["diagnosis"] or "–", "; ".join(filter(None, (found, blame)))),
        "Energy": Cell(_percent(row["energy_kept"]), _bare(row["bare_energy_kept"])),
        "Top speed": Cell(_percent(row["speed_of_limit"]), _bare(row["bare_speed_of_limit"])),
        "Peak load": _load(row, "of_limit", ".0%"),
        "Load added": _load(row, "added", "+z.0%"),
        "Fatigue": Cell(f"×{max(fatigue):.2f}" if fatigue else "–"),
    }


def _listings(results: FmeaResults) -> Iterable[Listing]:
    rows = results.rows

    def listing(title: str, note: str, chosen: Iterable[Row]) -> Listing:
        return Listing(title, note, [(row["outcome"], cells(row)) for row in chosen])

    def having(holds: Callable[[Row], object]) -> list[Row]:
        return [row for row in rows if row["outcome"] != FAILED and holds(row)]

    note = (
        "Energy is against the healthy twin, and top speed and peak load are against their limits. "
        "Bare is the same fault without diagnosis and tolerance, and the load added is what those "
        "add. Fatigue is the highest damage-equivalent load over the healthy twin's."
    )
    yield listing("Every row, the worst first", note, rows)
    if again := results.confirmed:
        note = "Each row of the built-in engine is followed by its repeat in OpenFAST."
        if results.unconfirmed:
            note += f" {len(results.unconfirmed)} among the worst change a blade, which it cannot."
        pairs = [
            (row["outcome"], cells(row) | {"Engine": Cell(engine)})
            for trial, first in results.matrix.rows.items()
            if trial in again.rows
            for engine, row in (("built-in", first), ("OpenFAST", again.rows[trial]))
        ]
        yield Listing("Repeated in OpenFAST", note, pairs)
    harmed = sorted(having(is_harmed), key=lambda row: -(load_share(row, "added") or 0))
    yield listing("Tolerance does harm", "", harmed)
    yield listing("A sound component is blamed", "", having(lambda row: row["blamed"]))
    costly = having(lambda row: row["is_sensor"] and loses_energy(row))
    yield listing(
        "Sensor faults that cost energy", "", sorted(costly, key=lambda r: r["energy_kept"])
    )


def _load(row: Row, ending: str, form: str) -> Cell:
    load = highest(row, ending)
    return Cell(format(load[0], form), LOADS[load[1]].label) if load else Cell("–")


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:z.1%}"


def _bare(share: float | None) -> str:
    return "" if share is None else f"bare {share:z.1%}"
