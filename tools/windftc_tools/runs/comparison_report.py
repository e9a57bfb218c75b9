"""The page that sets several runs side by side."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from windftc.core.errors import WindftcError
from windftc_tools.report import panels, timeline
from windftc_tools.report.charts.embedding import embed
from windftc_tools.report.charts.layout import Band, Lane, Stack
from windftc_tools.report.charts.source import Source, from_series
from windftc_tools.report.frequencies import spectra
from windftc_tools.report.page import render_page
from windftc_tools.runs.compare import Run, comparison_table, detection_rows, headlines
from windftc_tools.system.files import write_whole

PAGE, TITLE = "comparison.html", "Comparison"
HEAD_SIZE = 1000  # bytes, within which a page of ours has its title
OVERLAID = {
    "GenPwr": "Power",
    "GenSpeed": "Generator speed",
    "GenTq": "Torque",
    "BldPitch1": "Pitch, blade 1",
    "RootMyb1": "Flapwise moment, blade 1",
    "TwrBsMyt": "Tower base",
}


def check_page(folder: Path) -> None:
    """A comparison may replace an earlier one's page, and no other file."""
    if not os.path.lexists(path := folder / PAGE):
        return
    if path.is_file():
        with path.open("rb") as file:
            if f"<title>{TITLE} · windftc</title>".encode() in file.read(HEAD_SIZE):
                return
    raise WindftcError(
        f"{path}: the comparison would replace this file, which is not an earlier comparison. "
        "Choose another folder with --out."
    )


def write_comparison(runs: Sequence[Run], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / PAGE, render_comparison(runs))
    return folder / PAGE


def render_comparison(runs: Sequence[Run]) -> str:
    runs = [replace(run, series=panels.as_shown(run.series, run.summary)) for run in runs]
    first = runs[0]
    over_frequency = spectra(first.case, [(run.label, run.series) for run in runs])
    return render_page(
        "comparison.html",
        name=TITLE,
        case=first.case,
        summary=first.summary,
        is_turned=any(run.summary.get("scored_heading_deg") for run in runs),
        table=comparison_table(runs),
        headline=headlines(runs),
        rows=detection_rows(runs),
        charts=embed(time=_over_time(runs), spectra=over_frequency.stack),
        spectra_note=over_frequency.note,
    )


def _over_time(runs: Sequence[Run]) -> Stack:
    case = runs[0].case
    # Every run stays whole near the events of all, so that they can be compared there.
    events = timeline.event_times([(run.case, run.series) for run in runs])
    sources = [from_series(run.label, run.series, events, len(runs)) for run in runs]
    faults = [timeline.fault_bands(run.case.faults, case.duration) for run in runs]
    shared = [band for band in faults[0] if all(band in others for others in faults)]
    lanes = timeline.fault_lanes(shared)
    for index, (run, source, bands) in enumerate(zip(runs, sources, faults, strict=True)):
        own = _own_lanes(run, source, [band for band in bands if band not in shared])
        lanes += [replace(lane, label=f"{run.label}: {lane.label}", source=index) for lane in own]
    titles = OVERLAID | ({"PtfmPitch": "Platform pitch"} if case.waves else {})
    diagnosers = [diagnoser for run in runs for diagnoser in run.case.diagnosis]
    return Stack(
        sources,
        [*panels.grouped({"Wind": ("Wind1VelX",)}, sources[0]), *panels.overlaid(titles, sources)],
        lanes=lanes,
        shading=shared,
        levels=timeline.levels(diagnosers),
        residuals=panels.residual_channels(diagnosers),
    )


def _own_lanes(run: Run, source: Source, faults: Sequence[Band]) -> list[Lane]:
    faulty = timeline.faulty_places(run.case)
    return [
        *timeline.fault_lanes(faults),
        *timeline.verdict_lanes(run.case.diagnosis, source, faulty, most=0),
        *timeline.supervision_lanes(source),
    ]
