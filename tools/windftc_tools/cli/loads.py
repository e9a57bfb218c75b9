"""The command `loads`."""

from pathlib import Path
from typing import Annotated

import typer

from windftc.core.errors import WindftcError
from windftc_tools.cli.campaigns import Scheduler, Workers
from windftc_tools.cli.options import EngineName, EngineOption, announce_engine, print_table


def loads(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The load file.")],
    engine: EngineOption = EngineName.BUILTIN,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Repeats each extreme's driving run in OpenFAST.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help="The load set's folder. By default runs/NAME-loads.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run IEC design load cases, for energy, fatigue and extreme loads. Run it again to resume."""
    from windftc_tools.campaign.store import REPORT
    from windftc_tools.engines import choose_engine
    from windftc_tools.loads.dlcs import DLCS
    from windftc_tools.loads.plan import load_plan
    from windftc_tools.loads.report import headline, overview
    from windftc_tools.loads.runner import run_loads

    plan = load_plan(file)
    print(f"Load set: {plan.runs:,} runs, of {plan.hours:,.1f} simulated hours in all.", flush=True)
    chosen = announce_engine(engine, plan.entries[0].case)
    if confirm and chosen.name == "openfast":
        raise WindftcError("--confirm: every run is in OpenFAST already. Use '--engine builtin'.")
    if confirm and not any(DLCS[name].factor for name in plan.settings.dlcs):
        raise WindftcError(f"--confirm: no load case in {file} gives an extreme load.")
    openfast = choose_engine("openfast", plan.entries[0].case) if confirm else None
    results = run_loads(plan, chosen, out, workers, scheduler, openfast)
    if len(table := overview(results)) > 1:
        print_table(table)
    print(headline(results).text)
    print(f"Report: {results.folder / REPORT}")
    if results.failures:
        raise typer.Exit(1)
