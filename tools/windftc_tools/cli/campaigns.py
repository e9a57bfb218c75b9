"""The command `campaign`."""

from pathlib import Path
from typing import Annotated

import typer

from windftc_tools.cli.options import EngineName, EngineOption, announce_engine

Workers = Annotated[
    int | None, typer.Option(help="Runs at a time on this machine. By default one per core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Runs on this Dask cluster instead.")
]


def campaign(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The campaign file.")],
    engine: EngineOption = EngineName.AUTO,
    out: Annotated[
        Path | None, typer.Option(help="The campaign's folder. By default runs/NAME-campaign.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a grid of cases and seeds, for one table and one report. Run it again to resume."""
    from windftc_tools.campaign.grid import load_grid
    from windftc_tools.campaign.report import headline
    from windftc_tools.campaign.runner import run_campaign
    from windftc_tools.campaign.store import REPORT, TABLE

    grid = load_grid(file)
    results = run_campaign(
        grid, announce_engine(engine, grid.most_limited_case), out, workers, scheduler
    )
    failed = sum(1 for _ in results.failures())
    print(headline(grid.runs, failed, results.runs_past_limits()).text)
    print(f"Table: {results.store.folder / TABLE}")
    print(f"Report: {results.store.folder / REPORT}")
    if failed:
        raise typer.Exit(1)
