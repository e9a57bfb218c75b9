"""The commands `run`, `compare` and `deck`."""

from pathlib import Path
from typing import Annotated

import typer

from windftc_tools.cli.options import (
    CaseName,
    EngineName,
    EngineOption,
    NewFolder,
    Overrides,
    Seed,
    announce_engine,
    changes_for,
    load_changed_case,
    print_table,
)


def run(
    case: CaseName = "pitch_faults",
    engine: EngineOption = EngineName.AUTO,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="The run's folder. By default a new one under runs/.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Run a case, score it and write its report."""
    from windftc_tools.report import tables
    from windftc_tools.report.verdict import headline
    from windftc_tools.runs.runner import new_folder, run_case

    settings, name = load_changed_case(case, seed, overrides), Path(case).stem
    chosen = announce_engine(engine, settings)
    folder = out or new_folder(Path("runs"), name)
    summary = run_case(settings, chosen, folder, name)
    print_table(tables.main_figures(summary))
    print()
    if rows := tables.linked_diagnosis_rows(summary):
        print_table(tables.as_text(rows))
    for line in headline(summary):
        print(line.text)
    print(f"Report: {folder / 'report.html'}")


def compare(
    items: Annotated[
        list[str],
        typer.Argument(metavar="CASE | RUN...", help="Cases to run, or finished runs' folders."),
    ],
    law: Annotated[
        list[str] | None,
        typer.Option(
            help="baseline, production, sta, chattering, mpc, joint_mpc, ipc, hysteresis or own. "
            "Join them with +, and end with :published for that preset. May be repeated."
        ),
    ] = None,
    vary: Annotated[
        str | None, typer.Option(metavar="KEY.PATH=A,B", help="Runs the case for each value.")
    ] = None,
    engine: EngineOption = EngineName.AUTO,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="The comparison's folder. By default a new one under runs/.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Compare laws, cases or runs on identical wind and waves: their loads and their detection."""
    from windftc_tools.report.tables import as_text
    from windftc_tools.runs import compare as comparing
    from windftc_tools.runs.comparison_report import check_page, write_comparison
    from windftc_tools.runs.runner import new_folder, run_case

    planned = comparing.plan_comparison(items, changes_for(seed, overrides), law or [], vary)
    runs = {label: run for label, run in planned.items() if isinstance(run, comparing.Run)}
    cases = {label: case for label, case in planned.items() if not isinstance(case, comparing.Run)}
    if runs and engine == EngineName.AUTO:  # cases join finished runs on those runs' engine
        engine = EngineName(next(iter(runs.values())).summary["engine"])
    comparing.check_comparable(planned, engine)
    chosen = announce_engine(engine, next(iter(cases.values()))) if cases else None
    name = f"{Path(items[0]).stem}-comparison" if len(items) == 1 else "comparison"
    folder = out or new_folder(Path("runs"), name)
    check_page(folder)
    places = comparing.places_for(cases, folder, items)
    for number, (label, case) in enumerate(cases.items(), start=1):
        assert chosen is not None
        print(f"Run {number} of {len(cases)}: {label}", flush=True)
        run_case(case, chosen, places[label], label)
        runs[label] = comparing.load_run(places[label], label)
    ordered = [runs[label] for label in planned]
    print_table(comparing.comparison_table(ordered))
    if rows := comparing.detection_rows(ordered):
        print()
        print_table(as_text(rows))
    for line in comparing.headlines(ordered):
        print(line.text)
    print(f"Report: {write_comparison(ordered, folder)}")


def deck(
    case: CaseName = "pitch_faults",
    seed: Seed = None,
    out: NewFolder = None,
    overrides: Overrides = None,
) -> None:
    """Write a movable deck that plain `openfast` runs, with the library and the wind in it."""
    from windftc_tools.engines.openfast.deck import export_deck
    from windftc_tools.runs.runner import new_folder

    settings = load_changed_case(case, seed, overrides)
    print(export_deck(settings, out or new_folder(Path("runs"), f"{Path(case).stem}-deck")))
