"""The report of a run: one self-contained page, with the verdict first."""

from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.report import panels, tables, timeline
from windftc_tools.report.charts.embedding import embed
from windftc_tools.report.charts.layout import Stack
from windftc_tools.report.charts.source import from_series
from windftc_tools.report.frequencies import spectra
from windftc_tools.report.page import render_page
from windftc_tools.report.verdict import headline
from windftc_tools.scoring import Summary

INDICES = {
    "JP1": ("Accumulated power error", "J"),
    "JP2": ("Mean power error", "W"),
    "Jw1": ("Accumulated generator speed error", "rad"),
    "Jw2": ("Mean generator speed error", "rad/s"),
    "J1": ("Accumulated fore-aft acceleration, tower top", "m/s"),
    "J2": ("Accumulated sideways acceleration, tower top", "m/s"),
    "J3": ("Accumulated platform pitch", "rad·s"),
} | {
    f"J{axis}{number}": (f"Mean {direction} acceleration, tower {level}", "m/s²")
    for axis, direction in (("x", "fore-aft"), ("y", "sideways"))
    for number, level in enumerate(("bottom", "middle", "top"), start=1)
}


def render_report(name: str, case: Case, series: Series, summary: Summary) -> str:
    series = panels.as_shown(series, summary)
    over_frequency = spectra(case, [("", series)])
    return render_page(
        "report.html",
        name=name,
        case=case,
        summary=summary,
        headline=headline(summary),
        rows=tables.linked_diagnosis_rows(summary),
        main_figures=tables.main_figures(summary),
        limits=tables.limit_table(summary),
        charts=embed(time=_over_time(case, series), spectra=over_frequency.stack),
        spectra_note=over_frequency.note,
        indices=INDICES,
        channels=tables.CHANNELS,
    )


def _over_time(case: Case, series: Series) -> Stack:
    source = from_series("", series, timeline.event_times([(case, series)]))
    faults = timeline.fault_bands(case.faults, float(series["Time"][-1]))
    faulty = timeline.faulty_places(case)
    shown = [
        panel
        for diagnoser in case.diagnosis
        for panel in panels.diagnosis_panels(
            diagnoser, timeline.eventful_places(diagnoser, source, faulty), source
        )
    ]
    groups = panels.OPERATION | (panels.SUPERVISION if case.supervisor else {})
    groups |= panels.LOADS | (panels.AT_SEA if case.waves else {})
    return Stack(
        [source],
        [*shown, *panels.grouped(groups, source)],
        lanes=[
            *timeline.fault_lanes(faults),
            *timeline.verdict_lanes(case.diagnosis, source, faulty, timeline.FEW_LANES),
            *timeline.supervision_lanes(source),
        ],
        shading=faults,
        levels=timeline.levels(case.diagnosis),
        residuals=panels.residual_channels(case.diagnosis),
    )
