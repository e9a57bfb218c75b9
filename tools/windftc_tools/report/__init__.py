"""The report of a run: one self-contained page, with the verdict first."""

from collections.abc import Sequence
from pathlib import Path

from windftc_tools.case import Case
from windftc_tools.compare import Run, comparison_table
from windftc_tools.outb import Series
from windftc_tools.report.verdict import diagnosis_rows, headline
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

CHANNELS = {
    "Wind1VelX": "Wind at the hub",
    "GenPwr": "Electrical power",
    "GenSpeed": "Generator speed",
    "GenTq": "Generator torque",
    **{f"BldPitch{blade}": f"Pitch, blade {blade}" for blade in (1, 2, 3)},
    **{f"RootMyb{blade}": f"Flapwise root moment, blade {blade}" for blade in (1, 2, 3)},
    **{f"RootMxb{blade}": f"Edgewise root moment, blade {blade}" for blade in (1, 2, 3)},
    "RotTorq": "Shaft torque",
    "TwrBsMyt": "Tower base, fore-aft moment",
    "TwrBsMxt": "Tower base, sideways moment",
    "PtfmPitch": "Platform pitch",
}


def render_report(name: str, case: Case, series: Series, summary: Summary) -> str:
    from windftc_tools.report.plots import draw_figures

    return render_page(
        "report.html",
        name=name,
        case=case,
        summary=summary,
        headline=headline(summary),
        rows=diagnosis_rows(summary),
        figures=draw_figures(case, series),
        indices=INDICES,
        channels=CHANNELS,
    )


def render_comparison(runs: Sequence[Run]) -> str:
    from windftc_tools.report.plots import draw_overlay

    first = runs[0]
    return render_page(
        "comparison.html",
        name="Comparison",
        case=first.case,
        summary=first.summary,
        table=comparison_table(runs),
        figures=[draw_overlay(first.case, {run.label: run.series for run in runs})],
    )


def render_page(template: str, **values: object) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["figure"] = four_figures
    return environment.get_template(template).render(values)


def four_figures(value: float) -> str:
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.4g}"
