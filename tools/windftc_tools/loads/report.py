"""The report of a load set, and the short table that the command prints."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from windftc_tools.loads.dlcs import DLCS
from windftc_tools.loads.measure import RESULTANT, SECTIONS, drivers, unit_of
from windftc_tools.loads.outcomes import Outcome
from windftc_tools.loads.results import Findings, LoadResults
from windftc_tools.report.page import render_page
from windftc_tools.report.verdict import Headline

MOST_LISTED = 50  # runs that failed, missed their event or stopped
AGREEMENT = 0.15  # of a load's largest size, within which OpenFAST confirms its peak


class Table(NamedTuple):
    title: str
    note: str
    rows: list[list[str]]  # the first is the header
    labels: int  # columns of text, before those of numbers


def headline(results: LoadResults) -> Headline:
    runs = len(results.outcomes) + len(results.confirmations)
    doubts = []
    if failed := len(results.failures):
        doubts.append(f"{failed:,} of {runs:,} runs failed, so the extremes may be too low.")
    if flawed := len(results.flawed):
        doubts.append(f"{flawed:,} of {runs:,} runs did not test their load case.")
    if trips := results.trips:
        doubts.append(
            f"The turbine stopped in {len(trips):,} of {len(results.productions):,} production "
            f"runs ({_causes(trips)}), so their loads and energy may be too low."
        )
    if apart := sum(abs(error) > AGREEMENT for error in _errors(results)):
        doubts.append(f"OpenFAST differs by over {AGREEMENT:.0%} in {apart} of the extremes.")
    return Headline(" ".join(doubts) or f"All {runs:,} runs finished.", not doubts)


def overview(results: LoadResults) -> list[list[str]]:
    """Return the energy, and each section's largest moment, for all the controllers."""
    found = list(results.controllers.values())
    rows = [["", *results.controllers]]
    if any(each.energy is not None for each in found):
        rows.append(["Annual energy, MWh", *_beside([each.energy for each in found])])
    return rows + [row for row in _design_rows(found) if RESULTANT in row[0]]


def render_loads(results: LoadResults) -> str:
    from windftc_tools.loads.plots import draw_loads

    return render_page(
        "loads.html",
        name=results.plan.path.stem,
        results=results,
        headline=headline(results),
        tables=[table for table in _tables(results) if len(table.rows) > 1],
        figures=draw_loads(results),
        failures=[
            (run, run.log.read_text("utf-8").split("\n\n")[0], run.log.relative_to(results.folder))
            for run in results.failures[:MOST_LISTED]
        ],
        flawed=results.flawed[:MOST_LISTED],
        trips=results.trips[:MOST_LISTED],
    )


def _errors(results: LoadResults) -> Iterator[float]:
    """Yield each confirmed peak's error, over the larger of that load's two extremes."""
    for found in results.controllers.values():
        for driver, extreme in found.extremes.items():
            if (theirs := results.in_openfast(extreme)) is not None:
                both = (e for d, e in found.extremes.items() if d[:2] == driver[:2])
                size = max(abs(theirs), *(abs(results.in_openfast(e) or 0.0) for e in both))
                yield (extreme.run.peak(driver) - theirs) / size


def _beside(values: Sequence[float | None]) -> list[str]:
    """Write each controller's value, and after the first its change from that."""
    first, cells = values[0], list[str]()
    for value in values:
        if value is None:
            cells.append("–")
        else:
            change = f" ({value / first - 1:+.1%})" if cells and first else ""
            cells.append(f"{value:,.0f}{change}")
    return cells


def _design_rows(found: list[Findings]) -> Iterator[list[str]]:
    for driver in drivers() if any(each.extremes for each in found) else ():
        extremes = [each.extremes.get(driver) for each in found]
        cells = _beside([extreme.design if extreme else None for extreme in extremes])
        dlcs = [f", DLC {extreme.run.entry.dlc}" if extreme else "" for extreme in extremes]
        name = f"{driver.section}, {driver.load}, {driver.extreme}, {unit_of(driver.load)}"
        yield [name, *(cell + dlc for cell, dlc in zip(cells, dlcs, strict=True))]


def _tables(results: LoadResults) -> Iterator[Table]:
    found, settings = list(results.controllers.values()), results.plan.settings
    header = ["", *results.controllers]
    note = "The loads include their safety factors. The energy is that at full availability."
    yield Table("Overview", note, overview(results), 1)

    rows = [header]
    for name, section in SECTIONS.items() if any(each.fatigue for each in found) else ():
        for load in section.loads:
            loads = [each.fatigue[name, load].load if each.fatigue else None for each in found]
            rows.append([f"{name}, {load}, m = {section.slope}, {unit_of(load)}", *_beside(loads)])
    counted = ", ".join(name for name in sorted(settings.dlcs) if not DLCS[name].factor)
    note = f"The range that does the damage of {settings.lifetime:g} years in 10⁷ cycles."
    yield Table("Lifetime fatigue", f"{note} It counts DLC {counted} alone.", rows, 1)

    if len(found) > 1:
        yield Table("Extreme loads, side by side", "", [header, *_design_rows(found)], 1)
    for name, each in results.controllers.items():
        for section_name in SECTIONS:
            yield _section_table(results, name, section_name)
        yield _stops_table(name, each)
        yield _azimuths_table(name, each)


def _section_table(results: LoadResults, controller: str, section: str) -> Table:
    loads = [RESULTANT, *SECTIONS[section].loads]
    header = ["Extreme", "Driving run", "Design load", "Factor"]
    header += [f"{load}, {unit_of(load)}" for load in loads]
    rows = [header + ["In OpenFAST"] * bool(results.confirmed_by)]
    for driver, extreme in results.controllers[controller].extremes.items():
        if driver.section != section:
            continue
        at = extreme.run.extreme(driver)
        blade = f"blade {at['blade']} " if at["blade"] else ""
        row = [f"{driver.load}, {driver.extreme}"]
        row += [f"{extreme.run.label}, {blade}at {at['time']:.1f} s"]
        row += [f"{extreme.design:,.0f}", f"{extreme.factor:g}"]
        row += [f"{extreme.simultaneous[load]:,.0f}" for load in loads]
        if results.confirmed_by:
            theirs = results.in_openfast(extreme)
            again = None if theirs is None else extreme.factor * theirs
            row.append(_beside([extreme.simultaneous[driver.load], again])[1])
        rows.append(row)
    note = "The design load is a statistic of several runs. The loads after it act together in the "
    note += "run that is nearest to it, and have the same factor."
    is_first = section == next(iter(SECTIONS))
    return Table(f"{controller}: {section.lower()}", note if is_first else "", rows, 2)


def _stops_table(controller: str, found: Findings) -> Table:
    rows = [["Load case", "Stopped by", "Runs", "Top rotor speed, rpm"]]
    for number, dlc in DLCS.items():
        if runs := [run for run in found.outcomes if run.entry.dlc == number and run.summary]:
            top = max(run.summary["top_speed"] for run in runs)
            rows.append([f"{number} {dlc.title}", _causes(runs), str(len(runs)), f"{top:.1f}"])
    note = "A stop in a production run counts in its loads and its energy."
    return Table(f"{controller}: stops", note, rows, 2)


def _causes(runs: list[Outcome]) -> str:
    causes = Counter(run.stop[1] if run.stop else "nothing" for run in runs)
    return "; ".join(f"{cause}: {count}" for cause, count in causes.most_common())


def _azimuths_table(controller: str, found: Findings) -> Table:
    rows = [["Load case", "Azimuths of each event", "Step at the start", "Widest gap at the event"]]
    for number, dlc in DLCS.items():
        events: dict[object, list[float]] = defaultdict(list)
        for run in (runs := [run for run in found.outcomes if run.entry.dlc == number]):
            if run.azimuth is not None:
                each = run.entry.situation
                events[each.speed, each.group, each.detail].append(run.azimuth)
        if events:
            gap, share = max(map(widest_gap, events.values())), runs[0].entry.share
            cells = f"{1 / share:.0f}", f"{360 * share:.3g}°", f"{gap:.0f}°"
            rows.append([f"{number} {dlc.title}", *cells])
    note = "The runs of each event start with blade 1 at even steps around the revolution. "
    note += "Turbulence shifts them before the event comes, so the last column gives the widest "
    note += "arc in which an event never met blade 1. table.csv has each run's azimuth."
    return Table(f"{controller}: azimuths", note, rows, 1)


def widest_gap(azimuths: Sequence[float]) -> float:
    """Return the widest arc between neighbours, in degrees."""
    around = sorted(azimuth % 360 for azimuth in azimuths)
    return max(after - before for before, after in pairwise([*around, around[0] + 360]))
