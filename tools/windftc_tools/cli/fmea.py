"""The command `fmea`."""

from pathlib import Path
from typing import Annotated

import typer

from windftc_tools.cli.campaigns import Scheduler, Workers
from windftc_tools.cli.options import (
    CaseName,
    EngineName,
    EngineOption,
    Overrides,
    Seed,
    announce_engine,
    changes_for,
    print_table,
)

WORST_SHOWN = 5
HEADS = ("Wind", "Outcome", "Diagnosis", "Energy", "Top speed", "Peak load")


def fmea(
    case: CaseName,
    wind: Annotated[
        list[float] | None,
        typer.Option(
            help="Applies every fault at this mean wind, m/s. May be repeated. By default each "
            "fault meets two of 8, 12, 18 and 24."
        ),
    ] = None,
    fault: Annotated[
        list[str] | None,
        typer.Option(
            help="Only this kind of fault, this sensor, or both, as in 'sensor_stuck power'. "
            "'sensor' is every sensor. May be repeated."
        ),
    ] = None,
    pairs: Annotated[
        int | None, typer.Option(help="Draws so many random pairs, in place of single faults.")
    ] = None,
    azimuths: Annotated[
        int, typer.Option(help="Begins each fault at so many points of a revolution.")
    ] = 1,
    scale: Annotated[float, typer.Option(help="Multiplies the sizes of the faults.")] = 1.0,
    start: Annotated[
        float | None,
        typer.Option(
            help="The healthy time before a fault, s. By default what the diagnosers need."
        ),
    ] = None,
    watch: Annotated[
        float | None, typer.Option(help="The time that follows it, s. By default 100.")
    ] = None,
    seed: Seed = None,
    overrides: Overrides = None,
    engine: EngineOption = EngineName.BUILTIN,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Repeats the ten worst rows in OpenFAST.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help="The matrix's folder. By default runs/NAME-fmea.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Apply every fault that a case's turbine can have, and list the effects, the worst first."""
    from windftc_tools.campaign.store import REPORT, TABLE
    from windftc_tools.fmea.figures import figure_table, sum_up
    from windftc_tools.fmea.plan import Choices, make_plan
    from windftc_tools.fmea.report import cells
    from windftc_tools.fmea.runner import run_fmea

    choices = Choices(wind or (), fault or (), pairs, azimuths, scale, start, watch)
    plan = make_plan(
        case, changes_for(seed, overrides), choices, lambda given: announce_engine(engine, given)
    )
    results = run_fmea(plan, out, workers, scheduler, confirm)
    worst = [cells(row) for row in results.rows[:WORST_SHOWN]]
    texts = [[" ".join(row["Fault"]), *(row[head].text for head in HEADS)] for row in worst]
    print_table([["The worst faults", *HEADS], *texts])
    print()
    print_table(figure_table(sum_up(results.rows)))
    for line in results.headlines():
        print(line.text)
    print(f"Table: {results.folder / TABLE}")
    print(f"Report: {results.folder / REPORT}")
    if results.failures:
        raise typer.Exit(1)
