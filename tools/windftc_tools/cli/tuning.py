"""The command that makes a case for a user's turbine."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from windftc_tools.cli.options import Overrides, print_table


def tune(
    deck: Annotated[Path, typer.Argument(metavar="DECK.fst", help="An OpenFAST deck's main file.")],
    out: Annotated[Path, typer.Option(help="A new case file.")] = Path("case.yaml"),
    overrides: Overrides = None,
) -> None:
    """Write a case for your own turbine, with the production controller tuned for it."""
    from windftc_tools.tuning.report import mode_table, source_table
    from windftc_tools.tuning.runner import report_path, tune_into

    tuning = tune_into(out, deck, overrides or [], typer.prompt if sys.stdin.isatty() else None)
    print_table([[key, value, note] for key, note, value in source_table(tuning.draft)])
    print()
    print_table(mode_table(tuning.case))
    print()
    if not tuning.analysis.warnings():
        print(tuning.analysis.summary())
    for warning in tuning.warnings:
        print(f"WARNING: {warning}", file=sys.stderr)
    print(f"Report: {report_path(out)}", f"Case: {out}", sep="\n")
    if not tuning.analysis.is_stable:
        raise typer.Exit(1)
    print(f"Run it: windftc run {shlex.quote(str(out))}")
